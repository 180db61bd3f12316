//! GraphML. Nodes are labelled by their ids.

use std::borrow::Cow;

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;

use super::attributes::Attributes;
use super::builder::Builder;
use super::{Attribute, Graph, Scope, is_colour};
use crate::Content;
use crate::document::Part;
use crate::error::{Error, Result, bail, quoted};
use crate::limits::MAX_DOCUMENT_BYTES;
use crate::text::line_at;

const MAX_COLOUR_KEYS: usize = 16;

/// Each graph has its own copy of the defaults, so a file could ask for many times its size.
const MAX_COPIED_BYTES: usize = MAX_DOCUMENT_BYTES;

const DOMAINS: [(&str, Scope); 3] =
    [("graph", Scope::Graph), ("node", Scope::Node), ("edge", Scope::Arc)];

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
    /// The name of every id.
    names: FxHashMap<String, String>,
    /// The defaults for each of [`DOMAINS`].
    defaults: [Attributes; 3],
    default_bytes: usize,
}

fn document(xml: &mut Xml, graphs: &mut Vec<Part>) -> Result<()> {
    if child(xml)?.is_none_or(|root| root.local_name().as_ref() != b"graphml") {
        bail!("the root element is not `graphml`");
    }
    let mut keys = Keys::default();
    while let Some(element) = child(xml)? {
        match element.local_name().as_ref() {
            b"key" => key(xml, &element, &mut keys)?,
            b"graph" if graphs.len() * keys.default_bytes > MAX_COPIED_BYTES => {
                return Err(Error::limit("the graphs' defaults", MAX_COPIED_BYTES, "bytes"));
            }
            b"graph" => graphs.push(graph(xml, &element, &keys)?),
            _ => skip(xml, &element)?,
        }
    }
    Ok(())
}

fn key(xml: &mut Xml, element: &BytesStart, keys: &mut Keys) -> Result<()> {
    let id = attribute(element, "id")?.unwrap_or_default();
    let name = attribute(element, "attr.name")?.unwrap_or_else(|| id.clone());
    let domain = attribute(element, "for")?;
    let is_for = |wanted| domain.as_ref().is_none_or(|domain| domain == wanted || domain == "all");
    let is_colour = is_for("edge") && is_colour(&name);
    while let Some(inner) = child(xml)? {
        if inner.local_name().as_ref() != b"default" {
            skip(xml, &inner)?;
            continue;
        }
        let value = if is_colour { content(xml)? } else { Some(value(xml, &inner)?) };
        let text = value.as_deref().unwrap_or_default();
        for (defaults, _) in keys.defaults.iter_mut().zip(DOMAINS).filter(|each| is_for(each.1.0)) {
            defaults.set_default(&name, text)?;
            keys.default_bytes += size_of::<Attribute>() + name.len() + text.len();
        }
        if is_colour {
            keys.default_colour = value;
        }
    }
    if is_colour {
        if keys.colours.len() == MAX_COLOUR_KEYS {
            return Err(Error::limit("the number of colour attributes", MAX_COLOUR_KEYS, "keys"));
        }
        keys.colours.push(id.clone());
    }
    keys.names.insert(id, name);
    Ok(())
}

/// The value of an attribute. Markup that is not well formed, such as an entity that the file
/// declares for itself, is kept as written: it matters only if a formula names the attribute.
fn value(xml: &mut Xml, element: &BytesStart) -> Result<String> {
    let written = xml.read_text(element.name()).map_err(damaged)?;
    if !written.contains(['<', '&']) {
        return Ok(written.trim().into());
    }
    let wrapped = format!("<v>{written}</v>");
    let mut inner = Reader::from_str(&wrapped);
    let text = child(&mut inner).and_then(|_| content(&mut inner));
    Ok(text.map_or_else(|_| written.trim().into(), Option::unwrap_or_default))
}

/// An error is a fault in the XML. One in this graph alone is the part's content.
fn graph(xml: &mut Xml, graph: &BytesStart, keys: &Keys) -> Result<Part> {
    let mut partial = Partial {
        builder: Builder::declared(),
        is_declared: Vec::new(),
        is_directed: attribute(graph, "edgedefault")?.and_then(|value| is_directed(&value)),
    };
    for (defaults, (_, scope)) in keys.defaults.iter().zip(DOMAINS) {
        *partial.builder.attributes(scope) = defaults.clone();
    }
    let name_of = |key: String| keys.names.get(&key).map_or(Cow::Owned(key), Cow::from);
    let mut outcome = Ok(());
    while let Some(element) = child(xml)? {
        let (mut colour, mut is_nested, mut values) = (None, false, Vec::new());
        if element.local_name().as_ref() == b"data" {
            let name = name_of(attribute(&element, "key")?.unwrap_or_default());
            partial.builder.attributes(Scope::Graph).set(0, &name, &value(xml, &element)?)?;
            continue;
        }
        while let Some(inner) = child(xml)? {
            is_nested |= inner.local_name().as_ref() == b"graph";
            match attribute(&inner, "key")? {
                Some(key) if keys.colours.contains(&key) => {
                    let text = colour.insert(content(xml)?);
                    values.push((name_of(key), text.clone().unwrap_or_default()));
                }
                Some(key) => values.push((name_of(key), value(xml, &inner)?)),
                None => skip(xml, &inner)?,
            }
        }
        let colour = colour.as_ref().unwrap_or(&keys.default_colour).as_deref();
        outcome = outcome.and_then(|()| {
            let (scope, index) = match element.local_name().as_ref() {
                _ if is_nested => bail!("graphs nested in nodes or edges are not read"),
                b"hyperedge" => bail!("hyperedges are not read"),
                b"locator" => bail!("the graph is kept in another file, which is not read"),
                b"node" => (Scope::Node, partial.declare(&element)?),
                b"edge" => (Scope::Arc, partial.arc(&element, colour)?),
                _ => return Ok(()),
            };
            let attributes = partial.builder.attributes(scope);
            values.iter().try_for_each(|(name, value)| attributes.set(index, name, value))
        });
    }
    let content = outcome.and_then(|()| partial.finish()).map(Content::Graph);
    Ok(Part::new(attribute(graph, "id")?, content))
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

    fn declare(&mut self, element: &BytesStart) -> Result<usize> {
        let node = self.node(element, "id")?;
        if std::mem::replace(&mut self.is_declared[node], true) {
            bail!("node {} is declared twice", quoted(&self.builder.so_far().label(node)));
        }
        Ok(node)
    }

    fn arc(&mut self, element: &BytesStart, colour: Option<&str>) -> Result<usize> {
        let (u, v) = (self.node(element, "source")?, self.node(element, "target")?);
        let stated = attribute(element, "directed")?.and_then(|value| is_directed(&value));
        match stated.or(self.is_directed) {
            Some(is_directed) => self.builder.stated_arc([u, v], colour, is_directed),
            None => self.builder.arc(u, v, colour),
        }
    }

    fn finish(self) -> Result<Graph> {
        if let Some(node) = self.is_declared.iter().position(|is_declared| !is_declared) {
            bail!(
                "an edge ends at {}, which is not a node",
                quoted(&self.builder.so_far().label(node))
            );
        }
        let mut graph = self.builder.finish();
        // With no `edgedefault`, opposite edges may have been meant as parallel ones.
        graph.ignored.has_direction |= graph.listed.is_some();
        Ok(graph)
    }
}
