//! The simple graph of a coloured graph, and its tree decomposition.

use std::ops::Range;

use graph_mso::multigraph::{check_decomposition, check_limit};
use itertools::Itertools;

use crate::limits::{MAX_BAG_ENTRIES, MAX_CLIQUES, MAX_CONSTRUCTED_SIZE};
use crate::petgraph::graph::{EdgeIndex, NodeIndex, UnGraph};
use crate::treewidth::{Graph, TreeDecomposition};
use crate::{ColouredGraph, Element, Error};

/// The simple graph that encodes a coloured graph (Construction 3.1).
///
/// It has a node for each node, then a node for each arc, then a clique for each colour: of three
/// nodes for the first colour, four for the second, and so on. The node of an arc is joined to the
/// nodes of its ends and to the first node of its colour's clique. Arcs without a colour, if there
/// are any, share one further clique. The node of a loop is joined to its end once, and
/// direction is lost.
#[derive(Clone, Debug)]
pub struct SimpleGraph {
    source: ColouredGraph,
    graph: UnGraph<(), ()>,
}

impl SimpleGraph {
    /// Takes time linear in the result, which for k colours has |V| + 4|E| + C(k + 4, 3) − 4 nodes
    /// and arcs (Lemma 3.2), less one for each loop.
    ///
    /// # Errors
    /// Beyond [`MAX_CLIQUES`] or [`MAX_CONSTRUCTED_SIZE`].
    pub fn new(source: &ColouredGraph) -> Result<Self, Error> {
        let (arcs, uncoloured) = (source.arcs(), source.colours().len());
        let cliques = uncoloured + usize::from(arcs.iter().any(|arc| arc.2.is_none()));
        check_limit(cliques, MAX_CLIQUES, "colours in the reduction to a simple graph")?;
        let node_count = clique_nodes(source, cliques).start as usize;
        let clique_arcs: usize = (3..cliques + 3).map(|size| size * (size - 1) / 2).sum();
        let arc_count = 3 * arcs.len() + clique_arcs;
        let size = node_count + arc_count;
        check_limit(size, MAX_CONSTRUCTED_SIZE, "nodes and arcs in the simple graph")?;

        let mut graph = UnGraph::with_capacity(node_count, arc_count);
        for _ in 0..node_count {
            graph.add_node(());
        }
        for (arc, &(v, w, colour)) in (source.node_count() as u32..).zip(arcs) {
            let clique = clique_nodes(source, colour.map_or(uncoloured, |colour| colour as usize));
            graph.extend_with_edges([(arc, v), (arc, w), (arc, clique.start)].into_iter().dedup());
        }
        for colour in 0..cliques {
            graph.extend_with_edges(clique_nodes(source, colour).tuple_combinations::<(_, _)>());
        }
        Ok(SimpleGraph { source: source.clone(), graph })
    }

    /// The simple graph itself.
    pub fn graph(&self) -> &UnGraph<(), ()> {
        &self.graph
    }

    /// The node that stands for an element, unless the coloured graph lacks that element.
    pub fn node_of(&self, element: Element) -> Option<NodeIndex> {
        let nodes = self.source.node_count();
        match element {
            Element::Node(node) => (node.index() < nodes).then_some(node),
            Element::Arc(arc) => (arc < EdgeIndex::new(self.source.arcs().len()))
                .then(|| NodeIndex::new(nodes + arc.index())),
        }
    }

    /// The element of the coloured graph that a node stands for. A node of a clique has none.
    pub fn element_of(&self, node: NodeIndex) -> Option<Element> {
        let is_element = node.index() < clique_nodes(&self.source, 0).start as usize;
        is_element.then(|| self.source.0.element(node.index()))
    }

    /// The index of the colour whose clique holds a node, if one does. The clique of the arcs
    /// without a colour has the index after the last colour. Linear in the number of colours.
    pub fn clique_of(&self, node: NodeIndex) -> Option<usize> {
        let holds =
            |&colour: &usize| clique_nodes(&self.source, colour).contains(&(node.index() as u32));
        (0..=self.source.colours().len())
            .find(holds)
            .filter(|_| node.index() < self.graph.node_count())
    }

    /// Turns a decomposition of the coloured graph into one of this graph (Lemma 3.3), in time
    /// near-linear in the result. For k colours the width grows by less than C(k + 3, 2).
    ///
    /// Each arc gets a new bag, for its node and those of its ends, and every bag gains all the
    /// cliques.
    ///
    /// # Errors
    /// If `given` is not a decomposition of the coloured graph, or beyond [`MAX_BAG_ENTRIES`].
    pub fn decomposition(&self, given: &TreeDecomposition) -> Result<TreeDecomposition, Error> {
        let source = &self.source;
        check_decomposition(given, &source.underlying(), "the graph")?;
        let cliques = clique_nodes(source, 0).start..self.graph.node_count() as u32;
        let arc_bags = (source.node_count() as u32..).zip(source.arcs());
        let arc_bags = arc_bags.map(|(arc, &(v, w, _))| [v, w, arc]).collect_vec();
        let mut bags = given.bags().chain(arc_bags.iter().map(|bag| &bag[..])).collect_vec();
        if bags.is_empty() {
            bags.push(&[]);
        }
        let entries =
            bags.iter().map(|bag| bag.len() + cliques.len()).fold(0, usize::saturating_add);
        check_limit(entries, MAX_BAG_ENTRIES, "nodes in the bags for the simple graph")?;

        // Two subtrees that meet do so at the lower of their tops.
        let tops = top_bags(given, source.node_count());
        let meeting = |&[v, w, _]: &[u32; 3]| tops[v as usize].max(tops[w as usize]).1;
        let links = arc_bags.iter().map(meeting).zip(given.bag_count() as u32..);
        Ok(TreeDecomposition::new(
            bags.iter().map(|bag| bag.iter().copied().chain(cliques.clone())),
            given.tree_arcs().iter().copied().chain(links),
        ))
    }
}

/// The number of nodes in the clique of the colour with this index.
pub(crate) fn clique_size(colour: usize) -> usize {
    colour + 3
}

fn clique_nodes(source: &ColouredGraph, colour: usize) -> Range<u32> {
    let in_earlier_cliques = colour * (colour + 5) / 2;
    let start = source.node_count() + source.arcs().len() + in_earlier_cliques;
    start as u32..(start + clique_size(colour)) as u32
}

/// For each node, the depth and number of the highest bag that holds it, below the root 0.
fn top_bags(valid: &TreeDecomposition, node_count: usize) -> Vec<(u32, u32)> {
    let tree = Graph::from_arcs(valid.bag_count(), valid.tree_arcs().iter().copied());
    let mut tops = vec![(u32::MAX, 0); node_count];
    let mut pending = Vec::from_iter((valid.bag_count() > 0).then_some((0, 0, 0)));
    while let Some((depth, bag, parent)) = pending.pop() {
        for &node in valid.bag(bag) {
            tops[node as usize] = tops[node as usize].min((depth, bag));
        }
        let children = tree.neighbours(bag).iter().filter(|&&next| next != parent);
        pending.extend(children.map(|&child| (depth + 1, child, bag)));
    }
    tops
}
