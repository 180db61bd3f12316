//! DOT, the language of Graphviz. Subgraphs only group nodes and confine defaults.

mod tokens;

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Scope;
use super::attributes::Setting;
use super::builder::Builder;
use crate::Content;
use crate::document::Part;
use crate::error::{Error, Result, bail};
use crate::limits::MAX_ARCS;
use crate::text::line_at;
use tokens::Tokens;

const MAX_DEPTH: usize = 64;

/// Each graph with its name. A fault ends the list with an error.
pub(crate) fn read_dot(text: &str) -> Vec<Part> {
    let (mut tokens, mut graphs) = (Tokens::new(text), Vec::new());
    let mut outcome = tokens.advance();
    while outcome.is_ok() && !tokens.is_finished() {
        outcome = graph(&mut tokens).map(|graph| graphs.push(graph));
    }
    if let Err(error) = outcome {
        graphs.push(Part::new(None, Err(error.at_line(line_at(text, tokens.offset)))));
    }
    graphs
}

/// Whether the text starts with the head of a graph, up to its `{`.
pub(crate) fn opens_dot(text: &str) -> bool {
    let mut tokens = Tokens::new(text);
    let Ok(Head { name, .. }) = tokens.advance().and_then(|()| head(&mut tokens)) else {
        return false;
    };
    // networkx writes `graph theory {}` for an arc from a node named `graph`.
    tokens.is_at("{") && !(name.is_some() && text[tokens.offset + 1..].starts_with(['}', '\'']))
}

struct Head {
    is_strict: bool,
    is_directed: bool,
    name: Option<String>,
}

fn head(tokens: &mut Tokens) -> Result<Head> {
    let is_strict = tokens.take("strict")?;
    let is_directed = tokens.take("digraph")?;
    if !is_directed && !tokens.take("graph")? {
        return Err(tokens.unexpected("`graph` or `digraph`"));
    }
    let name = tokens.take_id()?.filter(|name| !name.is_empty()).map(Cow::into_owned);
    Ok(Head { is_strict, is_directed, name })
}

fn graph(tokens: &mut Tokens) -> Result<Part> {
    let Head { is_strict, is_directed, name } = head(tokens)?;
    let mut parser = Parser {
        tokens,
        builder: Builder::typed(),
        is_strict,
        is_directed,
        subgraphs: vec![Subgraph::default()],
        open: vec![0],
        named_subgraphs: FxHashMap::default(),
        named_arcs: FxHashMap::default(),
        listed: 0,
    };
    parser.body()?;
    parser.tokens.take(";")?;
    Ok(Part::new(name, Ok(Content::Graph(parser.builder.finish_coloured(true)?))))
}

#[derive(Default)]
struct Subgraph {
    members: Vec<usize>,
    is_member: FxHashSet<usize>,
    /// For nodes and for arcs, by attribute.
    defaults: [FxHashMap<u32, Setting>; 2],
}

/// What stands at one end of an edge statement.
enum End {
    Node(usize),
    Nodes(Vec<usize>),
    Subgraph(usize),
}

type Pairs<'a> = Vec<(Cow<'a, str>, Cow<'a, str>)>;

struct Parser<'t, 'a> {
    tokens: &'t mut Tokens<'a>,
    builder: Builder,
    is_strict: bool,
    is_directed: bool,
    /// The first is the graph itself, whose members are not kept.
    subgraphs: Vec<Subgraph>,
    open: Vec<usize>,
    /// By parent and name, for they may be opened again.
    named_subgraphs: FxHashMap<(usize, Cow<'a, str>), usize>,
    /// The arcs that a later statement may mean again, by their ends and `key`.
    named_arcs: FxHashMap<([usize; 2], Option<Setting>), usize>,
    listed: usize,
}

impl<'a> Parser<'_, 'a> {
    fn innermost(&self) -> usize {
        self.open[self.open.len() - 1]
    }

    fn body(&mut self) -> Result<()> {
        self.tokens.expect("{")?;
        while !self.tokens.take("}")? {
            if !self.tokens.take(";")? {
                self.statement()?;
            }
        }
        Ok(())
    }

    fn statement(&mut self) -> Result<()> {
        for (keyword, scope) in
            [("node", Scope::Node), ("edge", Scope::Arc), ("graph", Scope::Graph)]
        {
            if self.tokens.take(keyword)? {
                if !self.tokens.is_at("[") {
                    return Err(self.tokens.unexpected(&format!("`[` after `{keyword}`")));
                }
                let pairs = self.pairs()?;
                return self.set_defaults(scope, &pairs);
            }
        }
        let first = match self.tokens.take_id()? {
            Some(name) if self.tokens.take("=")? => {
                let value = self.tokens.expect_id("a value")?;
                return self.set_defaults(Scope::Graph, &vec![(name, value)]);
            }
            name => self.end(name, "a statement or `}`")?,
        };
        let mut ends = vec![first];
        let (link, other, kind) =
            if self.is_directed { ("->", "--", "digraph") } else { ("--", "->", "graph") };
        while self.tokens.take(link)? {
            let name = self.tokens.take_id()?;
            ends.push(self.end(name, "a node")?);
        }
        if self.tokens.is_at(other) {
            bail!("the arcs of a `{kind}` are written `{link}`, not `{other}`");
        }
        let pairs = self.pairs()?;
        match &ends[..] {
            [End::Subgraph(_)] => Ok(()),
            [nodes] => {
                let settings = self.settings(Scope::Node, &pairs)?;
                let nodes = self.members(nodes).to_vec();
                nodes.into_iter().try_for_each(|node| self.assign(Scope::Node, node, &settings))
            }
            _ => self.join(&ends, &pairs),
        }
    }

    /// Any number of `[name=value, …]`.
    fn pairs(&mut self) -> Result<Pairs<'a>> {
        let mut pairs = Vec::new();
        while self.tokens.take("[")? {
            while !self.tokens.take("]")? {
                let name = self.tokens.expect_id("an attribute or `]`")?;
                self.tokens.expect("=")?;
                pairs.push((name, self.tokens.expect_id("a value")?));
                _ = self.tokens.take(",")? || self.tokens.take(";")?;
            }
        }
        Ok(pairs)
    }

    fn settings(&mut self, scope: Scope, pairs: &Pairs) -> Result<Vec<Setting>> {
        let attributes = self.builder.attributes(scope);
        pairs.iter().map(|(name, value)| attributes.setting(name, value)).collect()
    }

    fn assign(&mut self, scope: Scope, element: usize, settings: &[Setting]) -> Result<()> {
        let attributes = self.builder.attributes(scope);
        settings.iter().try_for_each(|&setting| attributes.assign(element, setting))
    }

    fn set_defaults(&mut self, scope: Scope, pairs: &Pairs) -> Result<()> {
        let subgraph = self.innermost();
        if scope == Scope::Graph && subgraph > 0 {
            return Ok(());
        }
        let settings = self.settings(scope, pairs)?;
        if scope == Scope::Graph {
            return self.assign(scope, 0, &settings);
        }
        let defaults = &mut self.subgraphs[subgraph].defaults[usize::from(scope == Scope::Arc)];
        defaults.extend(settings.into_iter().map(|setting| (setting.attribute, setting)));
        Ok(())
    }

    /// An element takes the defaults that hold where it first appears.
    fn apply_defaults(&mut self, scope: Scope, element: usize) -> Result<()> {
        let of_scope =
            |&open: &usize| &self.subgraphs[open].defaults[usize::from(scope == Scope::Arc)];
        let attributes = self.builder.attributes(scope);
        let mut settings = self.open.iter().flat_map(|open| of_scope(open).values());
        settings.try_for_each(|&setting| attributes.assign(element, setting))
    }

    /// The nodes from `name` on, or without one a subgraph.
    fn end(&mut self, name: Option<Cow<str>>, wanted: &str) -> Result<End> {
        let Some(name) = name else { return self.subgraph(wanted).map(End::Subgraph) };
        let first = self.node(&name)?;
        if !self.tokens.is_at(",") {
            return Ok(End::Node(first));
        }
        let mut nodes = vec![first];
        while self.tokens.take(",")? {
            let name = self.tokens.expect_id("a node")?;
            nodes.push(self.node(&name)?);
        }
        Ok(End::Nodes(nodes))
    }

    /// Also passes over the node's port.
    fn node(&mut self, name: &str) -> Result<usize> {
        let known = self.builder.so_far().node_count();
        let node = self.builder.node(name)?;
        if node == known {
            self.apply_defaults(Scope::Node, node)?;
        }
        for &open in self.open[1..].iter().rev() {
            if !self.subgraphs[open].is_member.insert(node) {
                break;
            }
            self.subgraphs[open].members.push(node);
        }
        while self.tokens.take(":")? {
            self.tokens.expect_id("a port")?;
        }
        Ok(node)
    }

    fn subgraph(&mut self, wanted: &str) -> Result<usize> {
        let has_keyword = self.tokens.take("subgraph")?;
        if !has_keyword && !self.tokens.is_at("{") {
            return Err(self.tokens.unexpected(wanted));
        }
        if self.open.len() > MAX_DEPTH {
            return Err(Error::limit("the nesting of subgraphs", MAX_DEPTH, "levels"));
        }
        let (parent, new) = (self.innermost(), self.subgraphs.len());
        let subgraph = match self.tokens.take_id()? {
            Some(name) => *self.named_subgraphs.entry((parent, name)).or_insert(new),
            None => new,
        };
        if subgraph == new {
            self.subgraphs.push(Subgraph::default());
        }
        self.open.push(subgraph);
        self.body()?;
        self.open.pop();
        Ok(subgraph)
    }

    fn members<'e>(&'e self, end: &'e End) -> &'e [usize] {
        match end {
            End::Node(node) => std::slice::from_ref(node),
            End::Nodes(nodes) => nodes,
            End::Subgraph(subgraph) => &self.subgraphs[*subgraph].members,
        }
    }

    /// Joins each node of an end to each node of the next.
    fn join(&mut self, ends: &[End], pairs: &Pairs) -> Result<()> {
        let settings = self.settings(Scope::Arc, pairs)?;
        let key = pairs.iter().rposition(|pair| pair.0 == "key").map(|place| settings[place]);
        for (tails, heads) in ends.iter().zip(&ends[1..]) {
            let width = self.members(heads).len();
            let count = self.members(tails).len().saturating_mul(width);
            self.listed = self.listed.saturating_add(count);
            if self.listed > MAX_ARCS {
                return Err(Error::limit("the graph", MAX_ARCS, "arcs"));
            }
            for place in 0..count {
                let ends = [self.members(tails)[place / width], self.members(heads)[place % width]];
                let arc = self.arc(ends, key)?;
                self.assign(Scope::Arc, arc, &settings)?;
            }
        }
        Ok(())
    }

    /// A new arc, unless the graph is strict or the `key` is that of an earlier one.
    fn arc(&mut self, [u, v]: [usize; 2], key: Option<Setting>) -> Result<usize> {
        let new = self.builder.so_far().arcs().len();
        if self.is_strict || key.is_some() {
            let ends = if self.is_directed { [u, v] } else { [u.min(v), u.max(v)] };
            let arc =
                *self.named_arcs.entry((ends, key.filter(|_| !self.is_strict))).or_insert(new);
            if arc < new {
                return Ok(arc);
            }
        }
        self.builder.stated_arc([u, v], None, self.is_directed)?;
        self.apply_defaults(Scope::Arc, new).map(|()| new)
    }
}
