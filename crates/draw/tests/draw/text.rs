use courcelle_draw::{Arc, Diagram, Node, Plot, decomposition_svg};
use treewidth::TreeDecomposition;

use crate::picture::Picture;

fn labelled(text: &str) -> Diagram {
    let mut diagram = Diagram::new(text);
    let class = diagram.add_class(text);
    diagram.add_node(Node::new(text).marked(true));
    diagram.add_arc(Arc::new(0, 0).label(text).class(class).marked(true));
    diagram.name_marks(text, text);
    diagram
}

#[test]
fn labels_stay_text_everywhere_in_svg() {
    for (text, shown) in [
        ("</text><b a='\"'>&lt;]]>", "</text><b a='\"'>&lt;]]>"),
        ("a\0\n\u{1b}\u{85}", r"a\u{0}\n\u{1b}\u{85}"),
        ("é\u{202e}\u{ffff}", r"é\u{202e}\u{ffff}"),
    ] {
        let diagram = labelled(text);
        let plot = Plot::new(text, text, text).line(text, [(0.0, 0.0)]).reference(text, 1.0);
        for (svg, count) in [
            (diagram.to_svg(), 6),
            (diagram.to_layered_svg(&[(text, vec![0])]), 7),
            (plot.to_svg(), 5),
            (decomposition_svg(text, &TreeDecomposition::new([[0]], []), &[text]), 2),
        ] {
            assert_eq!(Picture::read(&svg.unwrap()).count(shown), count);
        }
    }
}

#[test]
fn labels_stay_text_in_dot() {
    let dot = labelled("\"];\n\\N&lt;\\").to_dot().unwrap();
    assert_eq!(dot.matches(r#"label="\"];\\n\\N&amp;lt;\\""#).count(), 3);
    assert_eq!(dot.lines().count(), 5);
}

#[test]
fn long_labels_are_shortened() {
    let svg = labelled(&"é".repeat(1_000_000)).to_svg().unwrap();
    assert!(svg.len() < 5000);
    assert_eq!(Picture::read(&svg).count(&("é".repeat(24) + "…")), 2);
}
