//! GraphML. Nodes are labelled by their ids, and directions are ignored.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::Graph;
use super::builder::Builder;
use crate::error::{Error, Result, bail, quoted};
use crate::text::line_at;

type Xml<'a> = Reader<&'a [u8]>;

/// Each top-level graph with its id. Damaged XML ends the list with an error.
pub(crate) fn read_graphml(text: &str) -> Vec<(Option<String>, Result<Graph>)> {
    let mut xml = Reader::from_str(text);
    xml.config_mut().expand_empty_elements = true;
    let mut graphs = Vec::new();
    if let Err(error) = document(&mut xml, &mut graphs) {
        graphs.push((None, Err(error.at_line(line_at(text, xml.buffer_position() as usize)))));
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

/// The text of an element, or `None` if it is blank.
fn content(xml: &mut Xml, element: &BytesStart) -> Result<Option<String>> {
    let raw = xml.read_text(element.name()).map_err(damaged)?;
    let text = match raw.trim().strip_prefix("<![CDATA[").and_then(|rest| rest.strip_suffix("]]>"))
    {
        Some(literal) => literal.into(),
        None => quick_xml::escape::unescape(&raw).map_err(damaged)?,
    };
    Ok(Some(text.trim().to_owned()).filter(|text| !text.is_empty()))
}

/// The keys of the arcs' colour. networkx declares one for each type of value.
#[derive(Default)]
struct ColourKeys {
    ids: Vec<String>,
    default: Option<String>,
}

fn document(xml: &mut Xml, graphs: &mut Vec<(Option<String>, Result<Graph>)>) -> Result<()> {
    if child(xml)?.is_none_or(|root| root.local_name().as_ref() != b"graphml") {
        bail!("the root element is not `graphml`");
    }
    let mut keys = ColourKeys::default();
    while let Some(element) = child(xml)? {
        match element.local_name().as_ref() {
            b"key" => key(xml, &element, &mut keys)?,
            b"graph" => graphs.push((attribute(&element, "id")?, graph(xml, &keys)?)),
            _ => skip(xml, &element)?,
        }
    }
    Ok(())
}

fn key(xml: &mut Xml, element: &BytesStart, keys: &mut ColourKeys) -> Result<()> {
    let id = attribute(element, "id")?.unwrap_or_default();
    let name = attribute(element, "attr.name")?.unwrap_or_else(|| id.clone()).to_lowercase();
    let is_for_arcs =
        attribute(element, "for")?.is_none_or(|domain| domain == "edge" || domain == "all");
    if !is_for_arcs || name != "colour" && name != "color" {
        return skip(xml, element);
    }
    if keys.ids.len() == 16 {
        return Err(Error::limit("the number of colour attributes", 16, "keys"));
    }
    keys.ids.push(id);
    while let Some(inner) = child(xml)? {
        match inner.local_name().as_ref() {
            b"default" => keys.default = content(xml, &inner)?,
            _ => skip(xml, &inner)?,
        }
    }
    Ok(())
}

/// The outer error is a fault in the XML, the inner one in this graph alone.
fn graph(xml: &mut Xml, keys: &ColourKeys) -> Result<Result<Graph>> {
    let mut partial = Partial { builder: Builder::named(), is_declared: Vec::new() };
    let mut outcome = Ok(());
    while let Some(element) = child(xml)? {
        let (mut colour, mut is_nested) = (keys.default.clone(), false);
        while let Some(inner) = child(xml)? {
            is_nested |= inner.local_name().as_ref() == b"graph";
            if attribute(&inner, "key")?.is_some_and(|key| keys.ids.contains(&key)) {
                colour = content(xml, &inner)?;
            } else {
                skip(xml, &inner)?;
            }
        }
        outcome = outcome.and_then(|()| match element.local_name().as_ref() {
            _ if is_nested => bail!("graphs nested in nodes or edges are not read"),
            b"hyperedge" => bail!("hyperedges are not read"),
            b"node" => partial.declare(&element),
            b"edge" => partial.arc(&element, colour.as_deref()),
            _ => Ok(()),
        });
    }
    Ok(outcome.and_then(|()| partial.finish()))
}

/// An edge may mention a node before it is declared.
struct Partial {
    builder: Builder,
    is_declared: Vec<bool>,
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
        self.builder.arc(u, v, colour)
    }

    fn finish(self) -> Result<Graph> {
        if let Some(node) = self.is_declared.iter().position(|is_declared| !is_declared) {
            bail!(
                "an edge ends at {}, which is not a node",
                quoted(&self.builder.so_far().label(node))
            );
        }
        self.builder.finish()
    }
}
