//! Diagrams as Graphviz input.

use crate::{
    Diagram, DrawError,
    diagram::rank,
    shade::Scale,
    style::{Dash, MARK_FILL, Stroke},
    text::Plain,
};

/// Keeps a string, once escaped, under the 16 kB that Graphviz reads.
const LABEL_LIMIT: usize = 1000;

impl Diagram {
    /// The diagram as an undirected DOT graph whose node names are their numbers. An arc
    /// without a label shows the name of its class. Labels are cut at 1,000 characters.
    /// Takes near-linear time, and has no limit on size.
    ///
    /// # Errors
    /// On an unknown node or class.
    pub fn to_dot(&self) -> Result<String, DrawError> {
        self.dot(|node| node.to_string(), false)
    }

    /// As [`Self::to_dot`], for a program to read: each arc has the name of its class in the
    /// attribute `colour`, and the nodes are named by their whole labels if those `are_names`.
    #[doc(hidden)]
    pub fn to_readable_dot(&self, are_names: bool) -> Result<String, DrawError> {
        self.dot(
            |node| if are_names { identifier(&self.nodes[node].label) } else { node.to_string() },
            true,
        )
    }

    fn dot(&self, name: impl Fn(usize) -> String, has_colours: bool) -> Result<String, DrawError> {
        self.check_references()?;
        let (used, scale) = (self.used_classes(), Scale::of(self));
        let shade = |shade: Option<f64>| Some(scale?.colour(shade?));
        let quoted = |text: &str| Plain::new(text, LABEL_LIMIT).dot();
        let mut dot = String::from("graph {\n");
        if !self.title.is_empty() {
            dot += &format!("  label={};\n", quoted(&self.title));
        }
        for (number, node) in self.nodes.iter().enumerate() {
            let mut attributes = vec![format!("label={}", quoted(&node.label))];
            if let Some(class) = node.class {
                let colour = Stroke::of_class(rank(&used, node.class)).colour;
                attributes
                    .push(format!("color=\"{colour}\", tooltip={}", quoted(&self.classes[class])));
            }
            if let Some(fill) = shade(node.shade).or(node.marked.then_some(MARK_FILL)) {
                attributes.push(format!("style=filled, fillcolor=\"{fill}\""));
            }
            dot += &statement(&name(number), &attributes);
        }
        for arc in &self.arcs {
            let mut attributes = Vec::new();
            let own_label = Some(&arc.label).filter(|label| !label.is_empty());
            let label = own_label.or(arc.class.map(|class| &self.classes[class]));
            attributes.extend(label.map(|label| format!("label={}", quoted(label))));
            if let Some(class) = arc.class {
                if has_colours {
                    attributes.push(format!("colour={}", identifier(&self.classes[class])));
                }
                let stroke = Stroke::of_class(rank(&used, arc.class));
                attributes.push(format!("color=\"{}\"", stroke.colour));
                match stroke.dash {
                    Dash::Solid => {}
                    Dash::Dashed => attributes.push("style=dashed".into()),
                    Dash::Dotted => attributes.push("style=dotted".into()),
                }
            } else if let Some(colour) = shade(arc.shade) {
                attributes.push(format!("color=\"{colour}\""));
            }
            if arc.marked || arc.shade.is_some() {
                attributes.push("penwidth=4".into());
            }
            dot +=
                &statement(&format!("{} -- {}", name(arc.ends[0]), name(arc.ends[1])), &attributes);
        }
        Ok(dot + "}\n")
    }
}

/// The text as a name. A quoted one cannot have a lone backslash before a quotation mark.
fn identifier(text: &str) -> String {
    let quoted = format!("\"{}\"", text.replace('"', "\\\""));
    let unpaired = text.replace("\\\\", "");
    let is_misread =
        unpaired.ends_with('\\') || unpaired.contains("\\\"") || unpaired.contains("\\\n");
    if is_misread { format!("<{text}>") } else { quoted }
}

fn statement(subject: &str, attributes: &[String]) -> String {
    match attributes {
        [] => format!("  {subject};\n"),
        _ => format!("  {subject} [{}];\n", attributes.join(", ")),
    }
}
