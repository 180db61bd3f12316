//! GraphML. Nodes are labelled by their ids.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::Graph;
use super::builder::Builder;
use super::ignored::Ignored;
use crate::Content;
use crate::document::Part;
use crate::error::{Error, Result, bail, quoted};
use crate::text::line_at;

const MAX_COLOUR_KEYS: usize = 16;

type Xml<'a> = Reader<&'a [u8]>;

/// Each top-level graph with its id. Damaged XML ends the list with an error.
pub(crate) fn read_graphml(text: &str) -> Vec<Part> {
    let mut xml = Reader::from_str(text);
    xml.config_mut().expand_empty_elements = true;
    let mut graphs = Vec::new();
    if let Err(error) = document(&mut xml, &mut graphs) {
        let error = error.at_line(line_at(text, xml.buffer_position() as usize));
        graphs.push(Part::new(None, Err(error)));
    }
    graphs
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(format!("damaged XML: {error}"))
}

fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>> {
    let found = element.try_get_attribute(name).map_err(damaged)?;
    found.map(|found| Ok(found.unescape_value().map_err(damaged)?.into_owned())).transpose()
}

/// The next child of the open element, or `None` once that has closed.
fn child<'a>(xml: &mut Xml<'a>) -> Result<Option<BytesStart<'a>>> {
    loop {
        match xml.read_event().map_err(damaged)? {
            Event::Start(element) => return Ok(Some(element)),
            Event::End(_) => return Ok(None),
            Event::Eof => bail!("the GraphML ends too early"),
            _ => {}
        }
    }
}

fn skip(xml: &mut Xml, element: &BytesStart) -> Result<()> {
    xml.read_to_end(element.name()).map(drop).map_err(damaged)
}

/// The text within the open element, less comments and tags, or `None` if it is blank.
fn content(xml: &mut Xml) -> Result<Option<String>> {
    let (mut text, mut depth) = (String::new(), 1);
    while depth > 0 {
        match xml.read_event().map_err(damaged)? {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth -= 1,
            Event::Text(more) => text += &String::from_utf8_lossy(&more),
            Event::CData(more) => text += &String::from_utf8_lossy(&more),
            Event::GeneralRef(name) => {
                let reference = format!("&{};", String::from_utf8_lossy(&name));
                text += &quick_xml::escape::unescape(&reference).map_err(damaged)?;
            }
            Event::Eof => bail!("the GraphML ends too early"),
            _ => {}
        }
    }
    Ok(Some(text.trim().to_owned()).filter(|text| !text.is_empty()))
}

/// The attributes that are declared.
#[derive(Default)]
struct Keys {
    /// The ids of the arcs' colour. networkx declares one for each type of value.
    colours: Vec<String>,
    default_colour: Option<String>,
    /// The name of every other id.
    names: FxHashMap<String, String>,
    /// Their defaults.
    ignored: Ignored,
}

fn document(xml: &mut Xml, graphs: &mut Vec<Part>) -> Result<()> {
    if child(xml)?.is_none_or(|root| root.local_name().as_ref() != b"graphml") {
        bail!("the root element is not `graphml`");
    }
    let mut keys = Keys::default();
    while let Some(element) = child(xml)? {
        match element.local_name().as_ref() {
            b"key" => key(xml, &element, &mut keys)?,
            b"graph" => graphs.push(graph(xml, &element, &keys)?),
            _ => skip(xml, &element)?,
        }
    }
    Ok(())
}

fn key(xml: &mut Xml, element: &BytesStart, keys: &mut Keys) -> Result<()> {
    let id = attribute(element, "id")?.unwrap_or_default();
    let name = attribute(element, "attr.name")?.unwrap_or_else(|| id.clone());
    let is_for_arcs =
        attribute(element, "for")?.is_none_or(|domain| domain == "edge" || domain == "all");
    let is_colour = is_for_arcs && ["colour", "color"].contains(&&*name.to_lowercase());
    while let Some(inner) = child(xml)? {
        match inner.local_name().as_ref() {
            b"default" if is_colour => keys.default_colour = content(xml)?,
            b"default" => ignore(xml, &inner, &name, is_for_arcs, &mut keys.ignored)?,
            _ => skip(xml, &inner)?,
        }
    }
    if !is_colour {
        keys.names.insert(id, name);
    } else if keys.colours.len() < MAX_COLOUR_KEYS {
        keys.colours.push(id);
    } else {
        return Err(Error::limit("the number of colour attributes", MAX_COLOUR_KEYS, "keys"));
    }
    Ok(())
}

/// Passes over the value of an attribute that formulas do not see.
fn ignore(
    xml: &mut Xml,
    element: &BytesStart,
    name: &str,
    is_of_arc: bool,
    ignored: &mut Ignored,
) -> Result<()> {
    let value = xml.read_text(element.name()).map_err(damaged)?;
    if is_of_arc {
        ignored.arc_attribute(name, value.trim())
    } else {
        ignored.node_attribute(name)
    }
    Ok(())
}

/// An error is a fault in the XML. One in this graph alone is the part's content.
fn graph(xml: &mut Xml, graph: &BytesStart, keys: &Keys) -> Result<Part> {
    let mut partial = Partial {
        builder: Builder::declared(),
        is_declared: Vec::new(),
        is_directed: attribute(graph, "edgedefault")?.and_then(|value| is_directed(&value)),
        ignored: keys.ignored.clone(),
    };
    let mut outcome = Ok(());
    while let Some(element) = child(xml)? {
        let (mut colour, mut is_nested) = (None, false);
        let is_arc = element.local_name().as_ref() == b"edge";
        while let Some(inner) = child(xml)? {
            is_nested |= inner.local_name().as_ref() == b"graph";
            match attribute(&inner, "key")? {
                Some(key) if keys.colours.contains(&key) => colour = Some(content(xml)?),
                Some(key) => {
                    let name = keys.names.get(&key).unwrap_or(&key);
                    ignore(xml, &inner, name, is_arc, &mut partial.ignored)?;
                }
                None => skip(xml, &inner)?,
            }
        }
        let colour = colour.as_ref().unwrap_or(&keys.default_colour).as_deref();
        outcome = outcome.and_then(|()| match element.local_name().as_ref() {
            _ if is_nested => bail!("graphs nested in nodes or edges are not read"),
            b"hyperedge" => bail!("hyperedges are not read"),
            b"locator" => bail!("the graph is kept in another file, which is not read"),
            b"node" => partial.declare(&element),
            b"edge" => partial.arc(&element, colour),
            _ => Ok(()),
        });
    }
    let mut warnings = Vec::new();
    let content = outcome.and_then(|()| partial.finish(&mut warnings)).map(Content::Graph);
    Ok(Part { name: attribute(graph, "id")?, content, warnings })
}

/// Reads a graph's `edgedefault` or an edge's `directed`.
fn is_directed(value: &str) -> Option<bool> {
    match &*value.trim().to_ascii_lowercase() {
        "directed" | "true" | "1" => Some(true),
        "undirected" | "false" | "0" => Some(false),
        _ => None,
    }
}

/// An edge may mention a node before it is declared.
struct Partial {
    builder: Builder,
    is_declared: Vec<bool>,
    /// Of the edges that do not say.
    is_directed: Option<bool>,
    ignored: Ignored,
}

impl Partial {
    fn node(&mut self, element: &BytesStart, name: &str) -> Result<usize> {
        let Some(id) = attribute(element, name)? else {
            bail!("a node or edge lacks the attribute `{name}`")
        };
        let node = self.builder.node(&id)?;
        self.is_declared.resize(self.builder.so_far().node_count(), false);
        Ok(node)
    }

    fn declare(&mut self, element: &BytesStart) -> Result<()> {
        let node = self.node(element, "id")?;
        if std::mem::replace(&mut self.is_declared[node], true) {
            bail!("node {} is declared twice", quoted(&self.builder.so_far().label(node)));
        }
        Ok(())
    }

    fn arc(&mut self, element: &BytesStart, colour: Option<&str>) -> Result<()> {
        let (u, v) = (self.node(element, "source")?, self.node(element, "target")?);
        let stated = attribute(element, "directed")?.and_then(|value| is_directed(&value));
        match stated.or(self.is_directed) {
            Some(false) => return self.builder.undirected_arc(u, v, colour),
            Some(true) => self.ignored.direction(),
            None => {}
        }
        self.builder.arc(u, v, colour)
    }

    fn finish(mut self, warnings: &mut Vec<String>) -> Result<Graph> {
        if let Some(node) = self.is_declared.iter().position(|is_declared| !is_declared) {
            bail!(
                "an edge ends at {}, which is not a node",
                quoted(&self.builder.so_far().label(node))
            );
        }
        let listed = self.builder.so_far().arcs().len();
        let graph = self.builder.finish()?;
        // With no `edgedefault`, opposite edges may have been meant as parallel ones.
        if graph.arcs().len() < listed {
            self.ignored.direction();
        }
        self.ignored.report(warnings);
        Ok(graph)
    }
}
