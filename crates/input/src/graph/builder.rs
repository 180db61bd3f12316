//! The checks that every graph passes, whatever its source.

use super::labels::{Interner, Labels};
use super::{Graph, NO_COLOUR, check_decoded};
use crate::error::{Error, Result, bail, quoted};
use crate::limits::{MAX_ARCS, MAX_NODES};

/// A graph whose arcs are as listed, repeats included.
pub(super) struct Builder(Graph);

impl Builder {
    fn new(labels: Labels) -> Self {
        Builder(Graph {
            labels,
            arcs: Vec::new(),
            arc_colours: Vec::new(),
            colours: Interner::default(),
        })
    }

    /// Starts with no nodes; [`Self::node`] adds them.
    pub(super) fn named() -> Self {
        Self::new(Labels::Named(Box::default()))
    }

    /// Starts with all its nodes, labelled from `first`.
    pub(super) fn numbered(first: usize, count: u64) -> Result<Self> {
        if count > MAX_NODES as u64 {
            return Err(Error::limit(format_args!("a graph of {count} nodes"), MAX_NODES, "nodes"));
        }
        Ok(Self::new(Labels::Numbered { first, count: count as usize }))
    }

    pub(super) fn so_far(&self) -> &Graph {
        &self.0
    }

    /// The node with this label, which a named graph gains if it is new.
    pub(super) fn node(&mut self, label: &str) -> Result<usize> {
        match &mut self.0.labels {
            Labels::Named(names) => match names.intern(check_decoded(label)?) {
                MAX_NODES.. => Err(Error::limit("the graph", MAX_NODES, "nodes")),
                node => Ok(node),
            },
            &mut Labels::Numbered { first, count } => self.0.labels.find(label).ok_or_else(|| {
                Error::new(format!(
                    "{} is not one of the {count} nodes, which are numbered from {first}",
                    quoted(label)
                ))
            }),
        }
    }

    pub(super) fn arc(&mut self, u: usize, v: usize, colour: Option<&str>) -> Result<()> {
        let graph = &mut self.0;
        if u.max(v) >= graph.node_count() {
            bail!("an arc ends at index {}, but there are {} nodes", u.max(v), graph.node_count());
        }
        if u == v {
            bail!(
                "node {} has a loop, which a simple or coloured graph cannot have",
                quoted(&graph.label(u))
            );
        }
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

    /// Keeps the first of an arc's two directions. The same direction twice may
    /// be a slip or may be a multigraph, so it is refused.
    pub(super) fn finish(self) -> Result<Graph> {
        let mut graph = self.0;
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
            if listings.len() > 2 || graph.arcs[first] == graph.arcs[second] {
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
