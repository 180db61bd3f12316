//! Formats that are read whole, and the naming of their entries.

use triangulation::formats::{self, Item};

use crate::error::{Result, bail};
use crate::{Content, Entries, Entry, Format, graph};

/// One of the things in a file.
pub(crate) struct Part {
    pub(crate) name: Option<String>,
    pub(crate) content: Result<Content>,
}

impl Part {
    pub(crate) fn new(name: Option<String>, content: Result<Content>) -> Self {
        Part { name, content }
    }
}

pub(crate) fn entries(
    file: &str,
    text: &str,
    format: Format,
    is_recognised: bool,
) -> Result<Entries<'static>> {
    // The first line does not tell one kind of JSON from another.
    let may_be_json = is_recognised && matches!(format, Format::Polymake | Format::Facets);
    let format = if may_be_json && graph::is_json_graph(text) { Format::Json } else { format };
    let parts = parts(text, format);
    // A PD code passes for a facet list, though never for one that gluings express.
    if is_recognised
        && format == Format::Facets
        && !matches!(parts[..], [Part { content: Ok(Content::Triangulation(_)), .. }])
        && let Some(error) = crate::snappy::conversion(text)
    {
        return Err(error.prefixed("unless the format is given as `facets`, "));
    }
    if parts.is_empty() {
        let is_graph = matches!(format, Format::GraphMl | Format::Gml | Format::Dot);
        let wanted = if is_graph { "graph" } else { "triangulation" };
        bail!("read as {format}, it holds no {wanted}");
    }
    let (file, is_alone) = (file.to_owned(), parts.len() == 1);
    Ok(Entries::new((1..).zip(parts).map(move |(place, part): (usize, Part)| {
        let Part { name, content } = part;
        let input = match &name {
            _ if is_alone => file.clone(),
            Some(label) => format!("{file}#{place} ({label})"),
            None => format!("{file}#{place}"),
        };
        Entry::new(input, name, content)
    })))
}

fn parts(text: &str, format: Format) -> Vec<Part> {
    let items: Vec<Item> = match format {
        Format::SnapPea => formats::read_snappea(text),
        Format::Regina => formats::read_regina(text),
        Format::Facets => formats::read_facet_lists(text),
        Format::Table => formats::read_gluing_tables(text),
        Format::Source => formats::read_source(text),
        Format::Polymake => vec![formats::read_polymake_item(text)],
        Format::GraphMl => return graph::read_graphml(text),
        Format::Gml => return graph::read_gml(text),
        Format::Json => return graph::read_json(text),
        Format::Dot => return graph::read_dot(text),
        _ => unreachable!("{format} is read line by line"),
    };
    let part = |item: Item| {
        Part::new(
            item.label,
            match item.complex {
                Some(complex) => Ok(Content::Complex(complex)),
                None => item.triangulation.map(Content::Triangulation).map_err(Into::into),
            },
        )
    };
    items.into_iter().map(part).collect()
}
