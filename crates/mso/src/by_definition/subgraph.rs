//! Subgraphs with loops and parallel arcs, judged by counting components.

pub(super) struct Subgraph {
    nodes: Vec<u32>,
    /// The ends of each arc. A loop has one.
    arcs: Vec<Vec<u32>>,
}

impl Subgraph {
    /// The ends of the arcs are nodes too.
    pub(super) fn new(mut nodes: Vec<u32>, arcs: Vec<Vec<u32>>) -> Self {
        nodes.extend(arcs.iter().flatten());
        nodes.sort_unstable();
        nodes.dedup();
        Subgraph { nodes, arcs }
    }

    pub(super) fn components(&self) -> Vec<Vec<u32>> {
        let mut components: Vec<Vec<u32>> = self.nodes.iter().map(|&node| vec![node]).collect();
        for ends in &self.arcs {
            let is_met = |component: &Vec<u32>| ends.iter().any(|end| component.contains(end));
            let (met, apart): (Vec<_>, _) = components.into_iter().partition(is_met);
            components = apart;
            components.push(met.concat());
        }
        components.iter_mut().for_each(|members| members.sort_unstable());
        components
    }

    /// Each arc of a forest joins two components.
    pub(super) fn is_forest(&self) -> bool {
        self.arcs.len() + self.components().len() == self.nodes.len()
    }
}
