//! The node-link and adjacency JSON of networkx, and a bare list of edges as pandas writes records.
//!
//! Values are kept as raw JSON, so that numbers stay exactly as written.

use std::borrow::Cow;
use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use serde_json::value::RawValue;

use super::builder::Builder;
use super::{Graph, Scope};
use crate::Content;
use crate::document::Part;
use crate::error::{Error, Result, bail, quoted};

type Object<'a> = BTreeMap<String, &'a RawValue>;

/// Whether text that starts like JSON is meant for this reader, rather than polymake's or a facet list.
pub(crate) fn is_json_graph(text: &str) -> bool {
    let opening: String = text.chars().filter(|c| !c.is_whitespace()).take(3).collect();
    let has_key = |key: &str| text.contains(&format!("\"{key}\""));
    match &*opening {
        "[{\"" => has_key("source"),
        _ => {
            opening.starts_with('{') && !["FACETS", "INPUT_FACES", "_type"].into_iter().any(has_key)
        }
    }
}

pub(crate) fn read_json(text: &str) -> Vec<Part> {
    let graph = graph(&with_quoted_constants(text));
    let name = graph
        .as_ref()
        .ok()
        .and_then(|graph| Some(graph.attribute(Scope::Graph, "name").ok()??.get(0)?.to_owned()));
    vec![Part::new(name, graph.map(Content::Graph))]
}

/// Python writes `NaN` and `Infinity`, which are not JSON.
fn with_quoted_constants(text: &str) -> Cow<'_, str> {
    if !text.contains("NaN") && !text.contains("Infinity") {
        return text.into();
    }
    let (mut json, mut rest, mut is_in_string) = (String::new(), text, false);
    while let Some(c) = rest.chars().next() {
        let constant = ["NaN", "Infinity", "-Infinity"].into_iter().find(|x| rest.starts_with(x));
        let length = match (constant, c) {
            (Some(constant), _) if !is_in_string => {
                json.extend(["\"", constant, "\""]);
                rest = &rest[constant.len()..];
                continue;
            }
            (_, '\\') if rest[1..].starts_with(['"', '\\']) => 2,
            _ => c.len_utf8(),
        };
        is_in_string ^= c == '"';
        json.push_str(&rest[..length]);
        rest = &rest[length..];
    }
    json.into()
}

fn list(value: &RawValue) -> Result<Vec<&RawValue>> {
    serde_json::from_str(value.get())
        .map_err(|_| Error::new(format!("expected a list, found {}", quoted(value.get()))))
}

fn object(value: &RawValue) -> Result<Object<'_>> {
    serde_json::from_str(value.get())
        .map_err(|_| Error::new(format!("expected an object, found {}", quoted(value.get()))))
}

/// A string without its quotation marks, nothing for `null`, and anything else as written.
fn text(value: &RawValue) -> Cow<'_, str> {
    match value.get() {
        "null" => "".into(),
        json if json.starts_with('"') => serde_json::from_str(json).map_or(json.into(), Cow::Owned),
        json => json.into(),
    }
}

/// A list was a tuple, and is named as Python prints one: `(0, 1)`.
fn label(value: &RawValue) -> Result<Cow<'_, str>> {
    if !value.get().starts_with('[') {
        return Some(text(value))
            .filter(|label| !label.is_empty())
            .ok_or_else(|| Error::new("a node has no name"));
    }
    let parts = list(value)?.into_iter().map(|part| match part.get().starts_with('"') {
        true => format!("'{}'", text(part)),
        false => part.get().split_whitespace().collect(),
    });
    Ok(format!("({})", parts.collect::<Vec<_>>().join(", ")).into())
}

fn flag(top: &Object, key: &str) -> Result<Option<bool>> {
    let Some(value) = top.get(key) else { return Ok(None) };
    let unfit = |_| Error::new(format!("`{key}` is {}, not true or false", quoted(value.get())));
    serde_json::from_str(value.get()).map_err(unfit)
}

fn graph(json: &str) -> Result<Graph> {
    let whole: &RawValue =
        serde_json::from_str(json).map_err(|error| Error::new(format!("damaged JSON: {error}")))?;
    let is_list = whole.get().starts_with('[');
    let top = if is_list { Object::from([("edges".into(), whole)]) } else { object(whole)? };
    let mut listings = ["edges", "links", "adjacency"].into_iter().filter(|&x| top.contains_key(x));
    let key = match (listings.next(), listings.next()) {
        (Some(key), None) => key,
        (Some(one), Some(other)) => bail!("this JSON has both `{one}` and `{other}`"),
        _ if top.contains_key("elements") => {
            bail!("this is Cytoscape's JSON, which is not read; save it as GraphML")
        }
        _ => bail!(
            "this JSON has neither the `edges`, `links` or `adjacency` of a graph, nor polymake's `FACETS`"
        ),
    };
    let mut reader = Reader {
        builder: Builder::declared(),
        is_directed: flag(&top, "directed")?,
        has_nodes: top.contains_key("nodes"),
        seen: (flag(&top, "multigraph")? == Some(false)).then(FxHashSet::default),
    };
    if let Some(own) = top.get("graph") {
        reader.own_attributes(own)?;
    }
    let about = |key: &'static str, index| {
        move |error: Error| error.prefixed(format_args!("{key}[{index}]: "))
    };
    let nodes = top.get("nodes").map_or(Ok(Vec::new()), |nodes| list(nodes))?;
    for (index, node) in nodes.iter().enumerate() {
        reader.node(index, node).map_err(about("nodes", index))?;
    }
    let entries = list(top[key])?;
    if key == "adjacency" && entries.len() != nodes.len() {
        bail!("there are {} nodes, but `adjacency` has {} lists", nodes.len(), entries.len());
    }
    let are_places = key != "adjacency" && reader.are_ends_places(&entries);
    for (index, entry) in entries.into_iter().enumerate() {
        let read = if key == "adjacency" {
            reader.neighbours(index, entry)
        } else {
            reader.edge(entry, are_places)
        };
        read.map_err(about(key, index))?;
    }
    let mut graph = reader.builder.finish_coloured(false)?;
    graph.ignored.has_direction = reader.is_directed == Some(true);
    graph.ignored.has_whole_edges = reader.is_directed == Some(false);
    Ok(graph)
}

struct Reader {
    builder: Builder,
    is_directed: Option<bool>,
    has_nodes: bool,
    /// The ends of the edges so far, unless parallel ones are allowed.
    seen: Option<FxHashSet<[usize; 2]>>,
}

impl Reader {
    fn set_all(&mut self, scope: Scope, index: usize, values: &Object) -> Result<()> {
        let attributes = self.builder.attributes(scope);
        values.iter().try_for_each(|(name, value)| attributes.set(index, name, &text(value)))
    }

    /// The adjacency form has them as a list of pairs.
    fn own_attributes(&mut self, own: &RawValue) -> Result<()> {
        let pairs = || serde_json::from_str::<Vec<(String, &RawValue)>>(own.get());
        let values = object(own).or_else(|error| pairs().map(Object::from_iter).map_err(|_| error));
        self.set_all(Scope::Graph, 0, &values.map_err(|error| error.prefixed("graph: "))?)
    }

    fn node(&mut self, index: usize, node: &RawValue) -> Result<()> {
        let mut values = if node.get().starts_with('{') {
            object(node)?
        } else {
            Object::from([("id".into(), node)])
        };
        let id = values.remove("id").or_else(|| values.get("name").copied());
        let label = id.map_or(Ok(index.to_string().into()), label)?;
        if self.builder.node(&label)? != index {
            bail!("two nodes are named {}", quoted(&label));
        }
        self.set_all(Scope::Node, index, &values)
    }

    fn end(&mut self, values: &mut Object, key: &str, is_place: bool) -> Result<usize> {
        let Some(value) = values.remove(key) else { bail!("it has no `{key}`") };
        let (label, graph) = (label(value)?, self.builder.so_far());
        let node = if is_place { label.parse().ok() } else { graph.node_labelled(&label) };
        match node.filter(|&node| node < graph.node_count()) {
            Some(node) => Ok(node),
            None if self.has_nodes => {
                bail!("its `{key}` is {}, which is not a node", quoted(&label))
            }
            None => self.builder.node(&label),
        }
    }

    /// D3 and networkx 1 give an end as its place among the nodes. That shows where no node has a
    /// number for its name, and the first end is one.
    fn are_ends_places(&self, edges: &[&RawValue]) -> bool {
        let graph = self.builder.so_far();
        let first = edges.first().and_then(|edge| object(edge).ok()?.remove("source"));
        self.has_nodes
            && first.is_some_and(|end| end.get().parse::<usize>().is_ok())
            && (0..graph.node_count()).all(|node| graph.label(node).parse::<i64>().is_err())
    }

    fn edge(&mut self, edge: &RawValue, are_places: bool) -> Result<()> {
        let mut values = object(edge)?;
        let [u, v] = ["source", "target"].map(|key| self.end(&mut values, key, are_places));
        let (u, v) = (u?, v?);
        let ends = if self.is_directed == Some(false) { [u.min(v), u.max(v)] } else { [u, v] };
        if self.seen.as_mut().is_some_and(|seen| !seen.insert(ends)) {
            bail!("it repeats an edge, but `multigraph` is false");
        }
        let arc = match self.is_directed {
            Some(is_directed) => self.builder.stated_arc([u, v], None, is_directed)?,
            None => self.builder.arc(u, v, None)?,
        };
        self.set_all(Scope::Arc, arc, &values)
    }

    /// An undirected edge is listed from both its ends, and the two become one arc.
    fn neighbours(&mut self, node: usize, neighbours: &RawValue) -> Result<()> {
        for neighbour in list(neighbours)? {
            let mut values = object(neighbour)?;
            let other = self.end(&mut values, "id", false)?;
            let arc = self.builder.arc(node, other, None)?;
            self.set_all(Scope::Arc, arc, &values)?;
        }
        Ok(())
    }
}
