//! The checks that every graph passes, whatever its source.

use super::labels::{Interner, Labels};
use super::{Graph, NO_COLOUR, check_decoded};
use crate::error::{Error, Result, bail, quoted};
use crate::limits::{MAX_ARCS, MAX_NODES};

/// A graph whose arcs are as listed, repeats included.
pub(super) struct Builder {
    graph: Graph,
    /// The arcs, ascending, that are whole edges and never one direction of another.
    undirected: Vec<usize>,
}

impl Builder {
    fn new(labels: Labels, colours: Interner) -> Self {
        let graph = Graph { labels, arcs: Vec::new(), arc_colours: Vec::new(), colours };
        Builder { graph, undirected: Vec::new() }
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
        for (u, v) in &mut self.graph.arcs {
            [*u, *v] = [*u, *v].map(|end| nodes[end as usize] as u32);
        }
        // `1` and `01` have become one node.
        self.graph.arcs.iter().try_for_each(|&(u, v)| self.check_ends(u as usize, v as usize))?;
        Ok(self)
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

    fn check_ends(&self, u: usize, v: usize) -> Result<()> {
        let graph = &self.graph;
        if u.max(v) >= graph.node_count() {
            bail!("an arc ends at index {}, but there are {} nodes", u.max(v), graph.node_count());
        }
        if u == v {
            bail!(
                "node {} has a loop, which a simple or coloured graph cannot have",
                quoted(&graph.label(u))
            );
        }
        Ok(())
    }

    /// An arc to which a second listing is parallel, whichever way round that is written.
    pub(super) fn undirected_arc(
        &mut self,
        u: usize,
        v: usize,
        colour: Option<&str>,
    ) -> Result<()> {
        self.undirected.push(self.graph.arcs.len());
        self.arc(u, v, colour)
    }

    pub(super) fn arc(&mut self, u: usize, v: usize, colour: Option<&str>) -> Result<()> {
        self.check_ends(u, v)?;
        let graph = &mut self.graph;
        if graph.arcs.len() == MAX_ARCS {
            return Err(Error::limit("the graph", MAX_ARCS, "arcs"));
        }
        if let Some(colour) = colour {
            graph.arc_colours.resize(graph.arcs.len(), NO_COLOUR);
            graph.arc_colours.push(graph.colours.intern(check_decoded(colour)?) as u32);
        }
        graph.arcs.push((u as u32, v as u32));
        Ok(())
    }

    /// As [`Self::finish`], where a `header` may have announced the number of arcs. Files that list
    /// both directions count either lines or arcs.
    pub(super) fn finish_announced(
        self,
        announced: Option<u64>,
        header: &str,
        warnings: &mut Vec<String>,
    ) -> Result<Graph> {
        let listed = self.graph.arcs.len() as u64;
        let graph = self.finish()?;
        let kept = graph.arcs.len() as u64;
        match announced {
            Some(announced) if announced == kept => {}
            Some(announced) if announced != listed => {
                bail!("{header} announces {announced} arcs, but the file lists {listed}")
            }
            Some(_) if listed != 2 * kept => warnings.push(format!(
                "{header} announces {listed} arcs, but there are {kept}, since an arc listed once \
                 in each direction is one arc; parallel arcs need different colours"
            )),
            _ => {}
        }
        Ok(graph)
    }

    /// Keeps the first of an arc's two directions. The same direction twice may
    /// be a slip or may be a multigraph, so it is refused.
    pub(super) fn finish(self) -> Result<Graph> {
        let mut graph = self.graph;
        if !graph.arc_colours.is_empty() {
            graph.arc_colours.resize(graph.arcs.len(), NO_COLOUR);
        }
        let colour = |arc: u32| graph.arc_colours.get(arc as usize).copied();
        let keys =
            graph.arcs.iter().zip(0..).map(|(&(u, v), arc)| {
                ((u.min(v), u.max(v), colour(arc).unwrap_or(NO_COLOUR)), arc)
            });
        let mut keys: Vec<_> = keys.collect();
        keys.sort_unstable();
        let mut is_kept = vec![true; keys.len()];
        for listings in keys.chunk_by(|a, b| a.0 == b.0).filter(|listings| listings.len() > 1) {
            let [first, second] = [0, 1].map(|i| listings[i].1 as usize);
            let is_whole =
                [first, second].iter().any(|arc| self.undirected.binary_search(arc).is_ok());
            if listings.len() > 2 || graph.arcs[first] == graph.arcs[second] || is_whole {
                bail!(
                    "the arc {} is repeated; parallel arcs need different colours",
                    quoted(&graph.arc_name(first))
                );
            }
            is_kept[second] = false;
        }
        retain(&mut graph.arcs, &is_kept);
        retain(&mut graph.arc_colours, &is_kept);
        Ok(graph)
    }
}

fn retain<T>(items: &mut Vec<T>, is_kept: &[bool]) {
    let mut is_kept = is_kept.iter();
    items.retain(|_| is_kept.next() == Some(&true));
}
