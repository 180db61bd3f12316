//! Gathers the factors into the leaves of the contraction tree.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use crate::lists::Lists;
use crate::network::{NOWHERE, Network, Role};

/// The leaves, by number.
pub(crate) struct Leaves {
    pub(crate) factors: Lists,
    /// Ascending.
    pub(crate) variables: Lists,
    /// The variables whose weights each leaf carries.
    pub(crate) weighed: Lists,
    /// The nodes of the planning graph that each leaf touches.
    pub(super) nodes: Lists,
    pub(super) graph: Nodes,
}

/// Numbers the nodes of the planning graph. A node is a home within one independent part of the
/// network, so that unrelated problems on one structure do not multiply.
pub(super) struct Nodes {
    parts: UnionFind<u32>,
    /// The first node at each home.
    first: Vec<u32>,
    /// For each node: its home, its part, and the next node at that home.
    nodes: Vec<[u32; 3]>,
}

impl Nodes {
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn home(&self, node: u32) -> u32 {
        self.nodes[node as usize][0]
    }

    /// The node at `home` of the part that holds `index`.
    pub(super) fn node(&mut self, home: u32, index: u32) -> u32 {
        if home == NOWHERE {
            return NOWHERE;
        }
        let part = self.parts.find_mut(index);
        let first = self.first[home as usize];
        let mut node = first;
        while node != NOWHERE && self.nodes[node as usize][1] != part {
            node = self.nodes[node as usize][2];
        }
        if node == NOWHERE {
            node = self.nodes.len() as u32;
            self.nodes.push([home, part, first]);
            self.first[home as usize] = node;
        }
        node
    }
}

/// Variables, counters and machines are numbered together, in this order, as *indices*.
pub(super) fn state_index(network: &Network, role: Role) -> Option<u32> {
    let variables = network.variables.len() as u32;
    match role {
        Role::Increment { counter, .. } => Some(variables + counter),
        Role::Item { machine, .. } => {
            Some(variables + network.parts.counters.len() as u32 + machine)
        }
        Role::Constraint(_) | Role::Weight { .. } => None,
    }
}

impl Leaves {
    pub(crate) fn len(&self) -> usize {
        self.factors.len()
    }

    pub(super) fn new(network: &Network) -> Self {
        let factors = &network.parts.factors;
        let variable_count = network.variables.len();
        let scalar =
            (variable_count + network.parts.counters.len() + network.parts.machines.len()) as u32;
        let indices = |factor: u32| {
            factors.scopes[factor]
                .iter()
                .copied()
                .chain(state_index(network, factors.roles[factor as usize]))
        };
        let mut parts = UnionFind::new(scalar as usize + 1);
        for (a, b) in (0..factors.len() as u32).flat_map(|factor| indices(factor).tuple_windows()) {
            parts.union(a, b);
        }
        let mut graph = Nodes {
            parts,
            first: vec![NOWHERE; network.parts.home_count as usize],
            nodes: Vec::new(),
        };
        let mut nodes_of = Lists::default();
        for factor in 0..factors.len() as u32 {
            let index = indices(factor).next().unwrap_or(scalar);
            nodes_of.push(factors.homes[factor].iter().map(|&home| graph.node(home, index)));
        }
        let (groups, scopes) = groups(network, &nodes_of, graph.len());
        let (absorbed, additions) = absorb(network, &groups, &scopes);

        let (factors, variables, weighed, nodes) = Default::default();
        let mut leaves = Leaves { factors, variables, weighed, nodes, graph };
        let mut is_placed = vec![false; variable_count];
        for group in (0..groups.len() as u32).filter(|&group| !absorbed[group as usize]) {
            leaves.factors.push(groups[group].iter().chain(&additions[group]).copied());
            leaves.variables.push(scopes[group].iter().copied());
            leaves.weighed.push(
                scopes[group].iter().copied().filter(|&variable| {
                    !std::mem::replace(&mut is_placed[variable as usize], true)
                }),
            );
            leaves.nodes.push(nodes_of[groups[group][0]].iter().copied());
        }
        for variable in (0..variable_count as u32).filter(|&variable| {
            !is_placed[variable as usize] && network.variables.size(variable) > 1
        }) {
            leaves.push_bare(&[variable]);
        }
        // Every column is closed by a join, so there has to be one.
        while leaves.len() < 2 {
            leaves.push_bare(&[]);
        }
        leaves
    }

    fn push_bare(&mut self, variables: &[u32]) {
        self.factors.push([]);
        self.variables.push(variables.iter().copied());
        self.weighed.push(variables.iter().copied());
        self.nodes.push([]);
    }
}

/// The factors that sit on the same nodes, and the variables of each such group.
fn groups(network: &Network, nodes_of: &Lists, node_count: usize) -> (Lists, Lists) {
    /// A group is split rather than let its rows pass about 2 to this power.
    const MAX_LOG_ROWS: u32 = 12;
    let first_nodes = nodes_of
        .iter()
        .zip(0..)
        .map(|(nodes, factor)| (nodes.first().copied().unwrap_or(node_count as u32), factor));
    let (mut groups, mut scopes) = (Lists::default(), Lists::default());
    let mut sorted = Vec::new();
    for bucket in Lists::grouped(node_count + 1, first_nodes).iter() {
        bucket.clone_into(&mut sorted);
        sorted.sort_by_key(|&factor| &nodes_of[factor]);
        for mut same in
            sorted.chunk_by(|&a, &b| nodes_of[a] == nodes_of[b] && !nodes_of[a].is_empty())
        {
            while !same.is_empty() {
                let mut scope = SmallVec::<[u32; 8]>::new();
                let fits = |&&factor: &&u32| {
                    let known = scope.len();
                    for variable in &network.parts.factors.scopes[factor] {
                        if !scope.contains(variable) {
                            scope.push(*variable);
                        }
                    }
                    let log_rows = || {
                        scope
                            .iter()
                            .map(|&variable| network.variables.size(variable).ilog2())
                            .sum::<u32>()
                    };
                    let fits = known == 0 || known == scope.len() || log_rows() <= MAX_LOG_ROWS;
                    scope.truncate(if fits { scope.len() } else { known });
                    fits
                };
                let (group, rest) = same.split_at(same.iter().take_while(fits).count());
                scope.sort_unstable();
                groups.push(group.iter().copied());
                scopes.push(scope);
                same = rest;
            }
        }
    }
    (groups, scopes)
}

/// Dissolves each stateless group whose variables another has too. Its constraints go to all such
/// groups, where they save rows; its weights go to one.
fn absorb(network: &Network, groups: &Lists, scopes: &Lists) -> (Vec<bool>, Lists) {
    let roles = &network.parts.factors.roles;
    let is_stateless = |&group: &u32| {
        groups[group].iter().all(|&factor| state_index(network, roles[factor as usize]).is_none())
    };
    let groups_of = scopes.inverse(network.variables.len());
    let mut absorbed = vec![false; groups.len()];
    let mut additions = Vec::new();
    for group in (0..groups.len() as u32)
        .filter(is_stateless)
        .sorted_by_key(|&group| std::cmp::Reverse(scopes[group].len()))
    {
        let Some(candidates) = scopes[group]
            .iter()
            .map(|&variable| &groups_of[variable])
            .min_by_key(|list| list.len())
        else {
            continue;
        };
        let is_host = |&&host: &&u32| {
            host != group
                && !absorbed[host as usize]
                && scopes[group].iter().all(|variable| scopes[host].contains(variable))
        };
        // A stateless host of equal size might itself be dissolved later.
        let is_larger =
            |&&host: &&u32| scopes[host].len() > scopes[group].len() || !is_stateless(&host);
        let before = additions.len();
        for (rank, &host) in candidates.iter().filter(is_host).filter(is_larger).enumerate() {
            let moves = |&&factor: &&u32| {
                rank == 0 || matches!(roles[factor as usize], Role::Constraint(_))
            };
            additions.extend(groups[group].iter().filter(moves).map(|&factor| (host, factor)));
        }
        absorbed[group as usize] = additions.len() > before;
    }
    (absorbed, Lists::grouped(groups.len(), additions.iter().copied()))
}
