//! GML: keys with values, which are numbers, strings or further lists in brackets.

use std::borrow::Cow;
use std::ops::Range;

use super::builder::Builder;
use super::labels::Interner;
use super::{Graph, Scope, check_decoded};
use crate::Content;
use crate::document::Part;
use crate::error::{Error, Result, bail, quoted};
use crate::text::line_at;

/// Each top-level graph. A fault ends the list with an error.
pub(crate) fn read_gml(text: &str) -> Vec<Part> {
    let (mut scanner, mut graphs) = (Scanner { text, offset: 0 }, Vec::new());
    if let Err(error) = document(&mut scanner, &mut graphs) {
        graphs.push(Part::new(None, Err(error.at_line(line_at(text, scanner.offset)))));
    }
    graphs
}

/// Whether the text reaches `graph [` after nothing but keys with values.
pub(crate) fn opens_gml(text: &str) -> bool {
    let mut scanner = Scanner { text, offset: 0 };
    while let Ok(Some((key, value))) = scanner.pair() {
        if value.is_none() {
            // An arc may lead from `graph` to a node such as `[1]`.
            let body = &text[scanner.offset..];
            return key.eq_ignore_ascii_case("graph")
                && (body.contains('[') || !body.contains(']'));
        }
    }
    false
}

fn document(scanner: &mut Scanner, graphs: &mut Vec<Part>) -> Result<()> {
    while scanner.peek().is_some() {
        match scanner.pair()? {
            None => bail!("this `]` closes nothing"),
            Some((key, None)) if key.eq_ignore_ascii_case("graph") => {
                let listing = Listing::read(scanner)?;
                let end = scanner.offset;
                let graph = listing.graph(&mut scanner.offset)?;
                scanner.offset = end;
                let name = ["name", "label"].iter().find_map(|key| find(&listing.own, key));
                graphs.push(Part::new(name.map(Into::into), Ok(Content::Graph(graph))));
            }
            Some((_, None)) => scanner.skip_list()?,
            Some(_) => {}
        }
    }
    Ok(())
}

/// Text, or `None` for a list that has just been opened.
type Value<'a> = Option<Cow<'a, str>>;

struct Scanner<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Scanner<'a> {
    /// The next byte that is neither blank nor in a comment.
    fn peek(&mut self) -> Option<u8> {
        loop {
            let rest = self.text[self.offset..].trim_start();
            let start = self.text.len() - rest.len();
            match *rest.as_bytes().first()? {
                b'#' => self.offset = start + rest.find('\n').unwrap_or(rest.len()),
                byte => {
                    self.offset = start;
                    return Some(byte);
                }
            }
        }
    }

    fn word(&mut self) -> &'a str {
        let rest = &self.text[self.offset..];
        let is_end = |c: char| c.is_whitespace() || matches!(c, '[' | ']' | '"' | '#');
        let length = rest.find(is_end).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    /// The next key of the open list, or `None` once that has closed.
    fn pair(&mut self) -> Result<Option<(&'a str, Value<'a>)>> {
        match self.peek() {
            None => bail!("the GML ends before its last `]`"),
            Some(b']') => {
                self.offset += 1;
                return Ok(None);
            }
            Some(byte) if byte.is_ascii_alphabetic() || byte == b'_' => {}
            Some(_) => {
                let line = self.text[self.offset..].lines().next().unwrap_or_default();
                bail!("expected a key, found {}", quoted(line))
            }
        }
        let key = self.word();
        let value = match self.peek() {
            None | Some(b']') => bail!("the key {} has no value", quoted(key)),
            Some(b'[') => {
                self.offset += 1;
                None
            }
            Some(b'"') => {
                let Some((inside, _)) = self.text[self.offset + 1..].split_once('"') else {
                    bail!("a quotation mark is not closed")
                };
                self.offset += inside.len() + 2;
                Some(unescaped(inside))
            }
            Some(_) => Some(self.word().into()),
        };
        Ok(Some((key, value)))
    }

    fn skip_list(&mut self) -> Result<()> {
        let mut depth = 1usize;
        while depth > 0 {
            match self.pair()? {
                None => depth -= 1,
                Some((_, value)) => depth += usize::from(value.is_none()),
            }
        }
        Ok(())
    }
}

/// Replaces HTML's entities and numbered characters. Any other `&` stands for itself.
fn unescaped(text: &str) -> Cow<'_, str> {
    let Some((start, rest)) = text.split_once('&') else { return text.into() };
    let mut plain = start.to_owned();
    for piece in rest.split('&').map(|piece| format!("&{piece}")) {
        plain += &html_escape::decode_html_entities(&piece);
    }
    plain.into()
}

type Pair<'a> = (&'a str, Cow<'a, str>);

fn find<'p>(pairs: &'p [Pair], key: &str) -> Option<&'p str> {
    pairs.iter().find(|pair| pair.0 == key).map(|pair| &*pair.1)
}

fn only<'p>(pairs: &'p [Pair], key: &str, owner: &str) -> Result<&'p str> {
    let mut values = pairs.iter().filter(|pair| pair.0 == key);
    match (values.next(), values.next()) {
        (Some((_, value)), None) => Ok(value),
        (None, _) => bail!("this {owner} has no `{key}`"),
        _ => bail!("this {owner} has more than one `{key}`"),
    }
}

/// A graph as written. Edges may come before their nodes, and `directed` after both.
#[derive(Default)]
struct Listing<'a> {
    own: Vec<Pair<'a>>,
    nodes: Vec<Element>,
    edges: Vec<Element>,
    pairs: Vec<Pair<'a>>,
}

struct Element {
    offset: usize,
    pairs: Range<usize>,
}

impl<'a> Listing<'a> {
    fn read(scanner: &mut Scanner<'a>) -> Result<Self> {
        let mut listing = Listing::default();
        while let Some((key, value)) = scanner.pair()? {
            let is_node = key.eq_ignore_ascii_case("node");
            let is_element = is_node || key.eq_ignore_ascii_case("edge");
            match value {
                Some(_) if is_element => bail!("expected `[` after `{key}`"),
                Some(value) => listing.own.push((key, value)),
                None if is_element => {
                    let element = listing.element(scanner)?;
                    if is_node { &mut listing.nodes } else { &mut listing.edges }.push(element);
                }
                None => _ = listing.element(scanner)?,
            }
        }
        Ok(listing)
    }

    fn element(&mut self, scanner: &mut Scanner<'a>) -> Result<Element> {
        let (offset, start) = (scanner.offset, self.pairs.len());
        while let Some((key, value)) = scanner.pair()? {
            match value {
                Some(value) => self.pairs.push((key, value)),
                None if ["graph", "node", "edge"].contains(&key) => {
                    bail!("this `{key}` is inside another list; nested graphs are not read")
                }
                None => scanner.skip_list()?,
            }
        }
        Ok(Element { offset, pairs: start..self.pairs.len() })
    }

    fn pairs(&self, element: &Element) -> &[Pair<'a>] {
        &self.pairs[element.pairs.clone()]
    }

    /// The nodes under their labels, if each has one of its own.
    fn labelled(&self) -> Option<Builder> {
        let mut builder = Builder::declared();
        for (index, node) in self.nodes.iter().enumerate() {
            let label = only(self.pairs(node), "label", "node").ok()?;
            (!label.is_empty() && builder.node(label).ok()? == index).then_some(())?;
        }
        Some(builder)
    }

    /// Leaves `offset` at the place of any error.
    fn graph(&self, offset: &mut usize) -> Result<Graph> {
        let is_directed = match find(&self.own, "directed") {
            None | Some("0") => false,
            Some("1") => true,
            Some(other) => bail!("the graph's `directed` is {}, not 0 or 1", quoted(other)),
        };
        let (labelled, mut ids) = (self.labelled(), Interner::default());
        let has_labels = labelled.is_some();
        let mut builder = labelled.unwrap_or_else(Builder::declared);
        for (key, value) in &self.own {
            builder.attributes(Scope::Graph).set(0, key, value)?;
        }
        for (index, node) in self.nodes.iter().enumerate() {
            *offset = node.offset;
            let id = check_decoded(only(self.pairs(node), "id", "node")?)?;
            if ids.intern(id) != index {
                bail!("two nodes have the id {}", quoted(id));
            }
            if !has_labels {
                builder.node(id)?;
            }
            for (key, value) in self.pairs(node).iter().filter(|pair| pair.0 != "id") {
                builder.attributes(Scope::Node).set(index, key, value)?;
            }
        }
        for edge in &self.edges {
            *offset = edge.offset;
            let (pairs, ends) = (self.pairs(edge), ["source", "target"]);
            let [u, v] = ends.map(|end| {
                let id = only(pairs, end, "edge")?;
                ids.find(id).ok_or_else(|| Error::new(format!("no node has the id {}", quoted(id))))
            });
            let arc = builder.stated_arc([u?, v?], None, is_directed)?;
            for (key, value) in pairs.iter().filter(|pair| !ends.contains(&pair.0)) {
                builder.attributes(Scope::Arc).set(arc, key, value)?;
            }
        }
        builder.finish_coloured(false)
    }
}
