//! Formats that are read whole, and the naming of their entries.

use triangulation::formats::{self, Item};

use crate::error::{Result, bail};
use crate::{Content, Entries, Entry, Format, graph};

/// A label and what it labels.
type Part = (Option<String>, Result<Content>);

pub(crate) fn entries(file: &str, text: &str, format: Format) -> Result<Entries<'static>> {
    let parts = parts(text, format);
    if parts.is_empty() {
        let wanted = if format == Format::GraphMl { "graph" } else { "triangulation" };
        bail!("read as {format}, it holds no {wanted}");
    }
    let (file, is_alone) = (file.to_owned(), parts.len() == 1);
    Ok(Entries::new((1..).zip(parts).map(move |(place, (name, content)): (usize, Part)| {
        let input = match &name {
            _ if is_alone => file.clone(),
            Some(label) => format!("{file}#{place} ({label})"),
            None => format!("{file}#{place}"),
        };
        Entry { input, name, content }
    })))
}

fn parts(text: &str, format: Format) -> Vec<Part> {
    let content =
        |result: std::result::Result<_, triangulation::Error>| Ok(Content::Triangulation(result?));
    let items: Vec<Item> = match format {
        Format::SnapPea => formats::read_snappea(text),
        Format::Regina => formats::read_regina(text),
        Format::Facets => formats::read_facet_lists(text),
        Format::Table => formats::read_gluing_tables(text),
        Format::Source => formats::read_source(text),
        Format::Polymake => return vec![(None, content(formats::read_polymake(text)))],
        Format::GraphMl => {
            return graph::read_graphml(text)
                .into_iter()
                .map(|(id, graph)| (id, graph.map(Content::Graph)))
                .collect();
        }
        _ => unreachable!("{format} is read line by line"),
    };
    items.into_iter().map(|item| (item.label, content(item.triangulation))).collect()
}
