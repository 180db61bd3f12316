//! From a graph to the engine's structure. Shared with the `coloured` crate, and not a stable API.

use mso::{Name, Relation, Structure, Symbol, Vocabulary};
use petgraph::graph::{EdgeIndex, NodeIndex};
use rustc_hash::FxHashMap;
use treewidth::{Graph, TreeDecomposition};

use crate::{Element, Error, Solver};

/// The most nodes and arcs of a graph, taken together.
pub const MAX_SIZE: usize = 1 << 28;

/// A graph that may have loops and parallel arcs. Each arc leads from its first end to its second.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Multigraph {
    node_count: usize,
    colours: Vec<Name>,
    arcs: Vec<(u32, u32, Option<u32>)>,
}

impl Multigraph {
    /// Checks the arcs, each of which has two ends and perhaps an index into `colours`.
    pub fn new(
        node_count: usize,
        colours: Vec<Name>,
        arcs: Vec<(u32, u32, Option<u32>)>,
    ) -> Result<Self, Error> {
        check_limit(node_count.saturating_add(arcs.len()), MAX_SIZE, "nodes and arcs in a graph")?;
        colour_indices(&colours)?;
        let graph = Multigraph { node_count, colours, arcs };
        match graph.stray_arc() {
            Some(fault) => Err(Error::Input(fault)),
            None => Ok(graph),
        }
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.node_count
    }

    /// The names of the colours.
    pub fn colours(&self) -> &[Name] {
        &self.colours
    }

    /// The ends and the colour of each arc.
    pub fn arcs(&self) -> &[(u32, u32, Option<u32>)] {
        &self.arcs
    }

    /// The graph without its colours and loops, and with parallel arcs merged.
    pub fn underlying(&self) -> Graph {
        Graph::from_arcs(self.node_count, self.arcs.iter().map(|&(v, w, _)| (v, w)))
    }

    /// The element of this number, counting the nodes and then the arcs.
    pub fn element(&self, number: usize) -> Element {
        match number.checked_sub(self.node_count) {
            None => Element::Node(NodeIndex::new(number)),
            Some(arc) => Element::Arc(EdgeIndex::new(arc)),
        }
    }

    /// Poses a problem on this graph.
    pub fn solver(
        &self,
        compiled: &mso_engine::Compiled,
        decomposition: Option<&TreeDecomposition>,
    ) -> Result<Solver<Element>, Error> {
        let mut solver = compiled.solver(self.structure(compiled.relations())?)?;
        if let Some(decomposition) = decomposition {
            check_decomposition(decomposition, &self.underlying(), "the graph")?;
            solver = solver.with_elimination_order(self.elimination_order(decomposition))?;
        }
        Ok(solver.map(|&number| Some(self.element(number as usize))))
    }

    fn stray_arc(&self) -> Option<String> {
        let (nodes, colours) = (self.node_count, self.colours.len());
        self.arcs.iter().enumerate().find_map(|(arc, &(v, w, colour))| {
            if v.max(w) as usize >= nodes {
                Some(format!("arc {arc} ends at node {}, but there are {nodes} nodes", v.max(w)))
            } else {
                let colour = colour.filter(|&colour| colour as usize >= colours)?;
                Some(format!("arc {arc} has colour {colour}, but there are {colours} colours"))
            }
        })
    }

    /// Interprets only the given relations.
    fn structure(&self, relations: &[Relation]) -> Result<Structure, Error> {
        let mut structure = Structure::new(Vocabulary::Graph, &[self.node_count, self.arcs.len()])?;
        let numbered = || (self.node_count as u32..).zip(&self.arcs);
        let indices = colour_indices(&self.colours)?;
        let mut classes = vec![Vec::new(); self.colours.len()];
        for (arc, &(v, w, colour)) in numbered() {
            colour.into_iter().for_each(|colour| classes[colour as usize].push((arc, v, w)));
        }
        let class = |name| indices.get(name).into_iter().flat_map(|&index| &classes[index]);
        for relation in relations {
            let tuples = match relation.symbol() {
                Symbol::Incident => numbered().flat_map(|(e, &(v, w, _))| [e, v, e, w]).collect(),
                Symbol::Adjacent(None) => {
                    self.arcs.iter().flat_map(|&(v, w, _)| [v, w, w, v]).collect()
                }
                Symbol::Adjacent(Some(name)) => {
                    class(&**name).flat_map(|&(_, v, w)| [v, w, w, v]).collect()
                }
                Symbol::Tail => numbered().flat_map(|(e, &(v, ..))| [e, v]).collect(),
                Symbol::Head => numbered().flat_map(|(e, &(_, w, _))| [e, w]).collect(),
                Symbol::To => self.arcs.iter().flat_map(|&(v, w, _)| [v, w]).collect(),
                Symbol::Colour(name) => class(&**name).map(|&(arc, ..)| arc).collect(),
                other => return Err(Error::Input(format!("a graph has no relation `{other}`"))),
            };
            structure.insert(relation.clone(), tuples)?;
        }
        Ok(structure)
    }

    /// Each arc goes just before the first of its ends, which adds nothing to any bag but itself.
    fn elimination_order(&self, decomposition: &TreeDecomposition) -> Vec<u32> {
        let mut ranks = vec![0; self.node_count];
        for (rank, node) in (0u32..).zip(decomposition.elimination_order(self.node_count)) {
            ranks[node as usize] = rank;
        }
        let rank_of_arc = |&(v, w, _): &(u32, u32, _)| ranks[v as usize].min(ranks[w as usize]);
        let arcs = self.arcs.iter().map(rank_of_arc).zip(self.node_count as u32..);
        let mut ranked: Vec<_> = arcs.chain(ranks.iter().copied().zip(0..)).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.into_iter().map(|(_, element)| element).collect()
    }
}

/// The position of each colour, unless one is repeated.
pub fn colour_indices(colours: &[Name]) -> Result<FxHashMap<&str, usize>, Error> {
    let mut indices = FxHashMap::default();
    for (index, colour) in colours.iter().enumerate() {
        if indices.insert(&**colour, index).is_some() {
            return Err(Error::Input(format!("colour `{colour}` is listed twice")));
        }
    }
    Ok(indices)
}

/// Refuses a decomposition that is not one of `graph`, which is called `what`.
pub fn check_decomposition(
    decomposition: &TreeDecomposition,
    graph: &Graph,
    what: &str,
) -> Result<(), Error> {
    decomposition.validate(graph).map_err(|violation| {
        Error::Input(format!("not a tree decomposition of {what}: {violation}"))
    })
}

/// Refuses a `count` of `things` that is over `limit`.
pub fn check_limit(count: usize, limit: usize, things: &str) -> Result<(), Error> {
    if count > limit {
        return Err(Error::TooHard(format!("beyond the limit of {limit} {things}")));
    }
    Ok(())
}
