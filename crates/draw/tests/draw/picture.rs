//! What an SVG document shows.

pub(crate) type Point = (f64, f64);

pub(crate) struct Picture {
    /// Each line of text with its anchor point.
    pub(crate) texts: Vec<(String, Point)>,
    /// The centre and size of each rectangle with an outline.
    pub(crate) boxes: Vec<(Point, Point)>,
    /// The data of each path, and its colour and dashes.
    pub(crate) paths: Vec<(String, String)>,
}

impl Picture {
    /// Also checks that the document is inert, and that its boxes are within its frame.
    pub(crate) fn read(svg: &str) -> Self {
        let document = roxmltree::Document::parse(svg).unwrap();
        let frame: Vec<f64> = document
            .root_element()
            .attribute("viewBox")
            .unwrap()
            .split(' ')
            .map(|word| word.parse().unwrap())
            .collect();
        let mut picture = Self { texts: Vec::new(), boxes: Vec::new(), paths: Vec::new() };
        for element in document.descendants().filter(|node| node.is_element()) {
            assert!(
                element
                    .attributes()
                    .all(|a| !a.value().contains("NaN") && !a.value().contains("inf"))
            );
            let word = |name| element.attribute(name).unwrap_or("0");
            let number = |name| word(name).parse::<f64>().unwrap();
            let (x, y) = (number("x"), number("y"));
            match element.tag_name().name() {
                "text" => picture.texts.push((element.text().unwrap_or("").into(), (x, y))),
                "rect" if element.has_attribute("stroke") => {
                    let (width, height) = (number("width"), number("height"));
                    assert!(frame[0] <= x && x + width <= frame[0] + frame[2]);
                    assert!(frame[1] <= y && y + height <= frame[1] + frame[3]);
                    picture.boxes.push(((x + width / 2.0, y + height / 2.0), (width, height)));
                }
                "path" => picture
                    .paths
                    .push((word("d").into(), [word("stroke"), word("stroke-dasharray")].concat())),
                other => assert!(["svg", "title", "rect"].contains(&other), "{other}"),
            }
        }
        picture
    }

    pub(crate) fn count(&self, text: &str) -> usize {
        self.texts.iter().filter(|(shown, _)| shown == text).count()
    }

    pub(crate) fn place(&self, text: &str) -> Point {
        self.texts.iter().find(|(shown, _)| shown == text).unwrap().1
    }

    pub(crate) fn boxes_are_apart(&self) -> bool {
        self.boxes.iter().enumerate().all(|(index, &(a, a_size))| {
            self.boxes[..index].iter().all(|&(b, b_size)| {
                2.0 * (a.0 - b.0).abs() > a_size.0 + b_size.0
                    || 2.0 * (a.1 - b.1).abs() > a_size.1 + b_size.1
            })
        })
    }
}
