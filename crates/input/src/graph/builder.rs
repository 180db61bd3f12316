//! The checks that every graph passes, whatever its source.

use super::arcs::{Arcs, Merged, NO_COLOUR};
use super::attributes::Attributes;
use super::ignored::Ignored;
use super::labels::{Interner, Labels};
use super::{Graph, Scope, check_decoded, is_colour};
use crate::error::{Error, Result, bail, quoted};
use crate::fields::is_number;
use crate::limits::{MAX_ARCS, MAX_NODES};

/// The attribute of numbers that a format gives no name.
pub(super) const WEIGHT: &str = "weight";

const PARALLEL: &str = "write parallel arcs in the same direction";

/// A number in a header.
pub(super) fn count(word: &str) -> Result<u64> {
    match word.parse::<u64>() {
        Err(error) if *error.kind() == std::num::IntErrorKind::PosOverflow => {
            Err(Error::limit(quoted(word), 64, "bits"))
        }
        Err(_) => bail!("expected a count, found {}", quoted(word)),
        Ok(count) => Ok(count),
    }
}

pub(super) fn announced_arcs(word: &str) -> Result<u64> {
    let arcs = count(word)?;
    if arcs > MAX_ARCS as u64 {
        return Err(Error::limit(format_args!("a graph of {arcs} arcs"), MAX_ARCS, "arcs"));
    }
    Ok(arcs)
}

/// A graph whose arcs are as listed.
#[derive(Debug)]
pub(super) struct Builder {
    graph: Graph,
    /// For each arc, whether it is a whole edge and never one direction of another.
    is_whole: Vec<bool>,
}

impl Builder {
    fn new(labels: Labels, colours: Interner) -> Self {
        let graph = Graph {
            labels,
            arcs: Arcs::default(),
            listed: None,
            colours,
            node_attributes: Attributes::default(),
            own_attributes: Attributes::default(),
            decomposition: None,
            ignored: Ignored::default(),
        };
        Builder { graph, is_whole: Vec::new() }
    }

    /// Starts with no nodes; [`Self::node`] adds them. Labels and colours are exact strings.
    pub(super) fn exact() -> Self {
        Self::new(Labels::Named(Box::default()), Interner::default())
    }

    /// As [`Self::exact`], for colours that people type and ids that they declare.
    pub(super) fn declared() -> Self {
        Self::new(Labels::Named(Box::default()), Interner::composing())
    }

    /// As [`Self::exact`], for labels and colours that people type.
    pub(super) fn typed() -> Self {
        Self::new(Labels::Named(Interner::composing().into()), Interner::composing())
    }

    /// Starts with all its nodes, labelled from `first`.
    pub(super) fn numbered(first: usize, count: u64) -> Result<Self> {
        if count > MAX_NODES as u64 {
            return Err(Error::limit(format_args!("a graph of {count} nodes"), MAX_NODES, "nodes"));
        }
        Ok(Self::new(Labels::Numbered { first, count: count as usize }, Interner::composing()))
    }

    /// Takes the labels for numbers, from 0 if that is one of them and otherwise from 1. There are
    /// `count` nodes, or else as many as the labels need.
    pub(super) fn into_numbered(mut self, count: Option<u64>) -> Result<Self> {
        let labels = || (0..self.graph.node_count()).map(|node| self.graph.label(node));
        let numbers = || labels().filter_map(|label| label.parse::<u64>().ok());
        let first = numbers().min().map_or(1, |least| least.min(1));
        let needed = || numbers().max().map_or(0, |last| (last - first).saturating_add(1));
        let mut numbered = Self::numbered(first as usize, count.unwrap_or_else(needed))?;
        let nodes = labels().map(|label| numbered.node(&label)).collect::<Result<Vec<_>>>()?;
        self.graph.labels = numbered.graph.labels;
        for (u, v) in &mut self.graph.arcs.ends {
            [*u, *v] = [*u, *v].map(|end| nodes[end as usize] as u32);
        }
        self.graph.node_attributes.renumber(&nodes);
        Ok(self)
    }

    /// Goes on with a finished graph, to add nodes and their attributes.
    pub(super) fn resuming(graph: Graph) -> Self {
        Builder { graph, is_whole: Vec::new() }
    }

    /// Ends what [`Self::resuming`] began.
    pub(super) fn finish_nodes(mut self) -> Graph {
        self.graph.node_attributes.settle(false);
        self.graph
    }

    pub(super) fn so_far(&self) -> &Graph {
        &self.graph
    }

    /// The node with this label, which a named graph gains if it is new.
    pub(super) fn node(&mut self, label: &str) -> Result<usize> {
        match &mut self.graph.labels {
            Labels::Named(names) => match names.intern(check_decoded(label)?) {
                MAX_NODES.. => Err(Error::limit("the graph", MAX_NODES, "nodes")),
                node => Ok(node),
            },
            &mut Labels::Numbered { first, count } => {
                self.graph.labels.find(label).ok_or_else(|| {
                    Error::new(format!(
                        "{} is not one of the {count} nodes, which are numbered from {first}",
                        quoted(label)
                    ))
                })
            }
        }
    }

    pub(super) fn attributes(&mut self, scope: Scope) -> &mut Attributes {
        match scope {
            Scope::Graph => &mut self.graph.own_attributes,
            Scope::Node => &mut self.graph.node_attributes,
            Scope::Arc => &mut self.graph.arcs.attributes,
        }
    }

    /// Makes the colours an attribute too: the one of their column's `heading`, or failing that
    /// the weight if they are numbers.
    pub(super) fn name_colours(&mut self, heading: Option<&str>) -> Result<()> {
        let Graph { arcs, colours, ignored, .. } = &mut self.graph;
        let texts = (0..colours.len()).map(|colour| colours.get(colour));
        let name = heading.filter(|heading| !heading.is_empty());
        let Some(name) = name.or_else(|| texts.clone().all(is_number).then_some(WEIGHT)) else {
            return Ok(());
        };
        let settings = texts.map(|text| arcs.attributes.setting(name, text));
        let settings = settings.collect::<Result<Vec<_>>>()?;
        for arc in 0..arcs.colours.len() {
            if let Some(colour) = arcs.colour(arc) {
                arcs.attributes.assign(arc, settings[colour])?;
            }
        }
        ignored.colour_column = (!settings.is_empty()).then(|| name.into());
        Ok(())
    }

    /// Notes that the input gives its arcs a direction.
    pub(super) fn note_direction(&mut self) {
        self.graph.ignored.has_direction = true;
    }

    /// An arc to which a second listing is parallel, whichever way round that is written.
    pub(super) fn undirected_arc(
        &mut self,
        u: usize,
        v: usize,
        colour: Option<&str>,
    ) -> Result<usize> {
        let arc = self.arc(u, v, colour)?;
        self.is_whole[arc] = true;
        self.graph.ignored.has_whole_edges = true;
        Ok(arc)
    }

    /// An arc of an input that says whether it has a direction.
    pub(super) fn stated_arc(
        &mut self,
        [u, v]: [usize; 2],
        colour: Option<&str>,
        is_directed: bool,
    ) -> Result<usize> {
        self.graph.ignored.has_direction |= is_directed;
        if is_directed { self.arc(u, v, colour) } else { self.undirected_arc(u, v, colour) }
    }

    /// Lists an arc, and returns its index.
    pub(super) fn arc(&mut self, u: usize, v: usize, colour: Option<&str>) -> Result<usize> {
        let (nodes, arc) = (self.graph.node_count(), self.is_whole.len());
        if u.max(v) >= nodes {
            bail!("an arc ends at index {}, but there are {nodes} nodes", u.max(v));
        }
        if arc == MAX_ARCS {
            return Err(Error::limit("the graph", MAX_ARCS, "arcs"));
        }
        let Graph { arcs, colours, .. } = &mut self.graph;
        if let Some(colour) = colour {
            let colour = colours.intern(check_decoded(colour)?);
            arcs.colours.resize(arc, NO_COLOUR);
            arcs.colours.push(colour as u32);
        }
        arcs.ends.push((u as u32, v as u32));
        self.is_whole.push(false);
        Ok(arc)
    }

    /// As [`Self::finish`], where a `header` may have announced the number of arcs. Files that list
    /// both directions count either lines or arcs.
    pub(super) fn finish_announced(self, announced: Option<u64>, header: &str) -> Result<Graph> {
        let listed = self.graph.arcs().len() as u64;
        let mut graph = self.finish();
        let kept = graph.arcs().len() as u64;
        let loops = graph.arcs().iter().filter(|(u, v)| u == v).count() as u64;
        match announced {
            Some(announced) if announced == kept => {}
            Some(announced) if announced != listed => {
                bail!("{header} announces {announced} arcs, but the file lists {listed}")
            }
            Some(_) if listed + loops != 2 * kept => graph.ignored.merging.push(format!(
                "{header} announces {listed} arcs, but there are {kept}, since an arc listed once \
                 in each direction is one arc; {PARALLEL}"
            )),
            _ => {}
        }
        Ok(graph)
    }

    /// As [`Self::finish`], where an attribute gives the arcs their colours. If the last value of
    /// an attribute wins, two values are no conflict.
    pub(super) fn finish_coloured(mut self, last_wins: bool) -> Result<Graph> {
        self.settle(last_wins);
        let Graph { arcs, colours, .. } = &mut self.graph;
        // Beside `colour`, Graphviz's `color` is only for drawing.
        let named = || arcs.attributes.iter().find(|each| is_colour(each.0)).map(|each| each.1);
        if let Some(attribute) = arcs.attributes.find("colour").or_else(named) {
            arcs.colours = attribute.numbered(arcs.ends.len(), NO_COLOUR, |colour| {
                Ok(colours.intern(check_decoded(colour)?) as u32)
            })?;
        }
        Ok(self.finish())
    }

    fn settle(&mut self, last_wins: bool) {
        for scope in [Scope::Graph, Scope::Node, Scope::Arc] {
            self.attributes(scope).settle(last_wins);
        }
    }

    /// Makes one arc of each two that are opposite, and keeps the listing beside them.
    pub(super) fn finish(mut self) -> Graph {
        self.settle(false);
        let mut graph = self.graph;
        if !graph.arcs.colours.is_empty() {
            graph.arcs.colours.resize(graph.arcs.ends.len(), NO_COLOUR);
        }
        if let Some(Merged { arcs, doubtful }) = graph.arcs.merged(&self.is_whole) {
            if let Some(arc) = doubtful {
                graph.ignored.merging.push(format!(
                    "the arc {} is repeated in both directions, and each two opposite listings \
                     are read as one arc; {PARALLEL}",
                    quoted(&graph.arc_name(arc))
                ));
            }
            graph.listed = Some(std::mem::replace(&mut graph.arcs, arcs).into());
        }
        graph
    }
}
