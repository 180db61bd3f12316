//! Gathers the factors into the leaves of the contraction tree.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;
use treewidth::Graph;

use crate::base::{Lists, NONE};
use crate::network::{Network, Role};
use crate::states::LEAF_ELEMENTS;
use crate::strategy::{
    MAX_GATHERED_COUNTERS, MAX_GATHERING_BITS, MAX_HOSTS_TRIED, MAX_LEAF_BITS, MAX_REPEATS_TRIED,
};

type Few = SmallVec<[u32; 6]>;

/// The leaves, by number. Each is a clique of the *planning graph*. A node of that is a home within
/// one independent part of the network, so that unrelated problems on one structure do not multiply.
pub(super) struct Leaves {
    pub(super) factors: Lists,
    leaves: Vec<Gathered>,
    /// For each index, how many leaves have it. None has a variable with a single letter.
    pub(super) uses: Vec<u32>,
    /// For each index its node, or `NONE`; and for each node its home.
    pub(super) node_of: Vec<u32>,
    pub(super) homes: Vec<u32>,
    /// Whether some leaf has all the increments of one variable.
    pub(super) has_gathered: bool,
}

#[derive(Default)]
struct Gathered {
    /// Both ascending.
    indices: Few,
    nodes: Few,
    /// Whether it was made for a link.
    is_link: bool,
}

fn insert(set: &mut Few, item: u32) {
    let at = set.iter().take_while(|&&other| other < item).count();
    if set.get(at) != Some(&item) {
        set.insert(at, item);
    }
}

/// Leaves under construction.
struct Gatherer<'a> {
    network: &'a Network,
    /// For each index, as [`Domain::letters`].
    letters: Vec<u32>,
    node_of: Vec<u32>,
    leaves: Vec<Gathered>,
    /// (leaf, factor) pairs.
    members: Vec<(u32, u32)>,
    /// For each node, and last for none: how many leaves it is in, and where their `list` starts.
    heads: Vec<(u32, u32)>,
    /// A leaf, a bit for each of its nodes modulo 32, and the place of the next.
    list: Vec<[u32; 3]>,
}

impl Leaves {
    pub(super) fn len(&self) -> usize {
        self.leaves.len()
    }

    pub(super) fn indices(&self, leaf: u32) -> &[u32] {
        &self.leaves[leaf as usize].indices
    }

    pub(super) fn nodes(&self, leaf: u32) -> &[u32] {
        &self.leaves[leaf as usize].nodes
    }

    /// The most increments that one leaf has for one counter.
    pub(super) fn most_increments(&self, network: &Network) -> u32 {
        let most = |factors: &[u32]| {
            let increments = factors
                .iter()
                .filter(|&&each| network.factors[each as usize].role == Role::Increment);
            let mut counters: Few =
                increments.filter_map(|&each| network.scopes[each].last().copied()).collect();
            counters.sort_unstable();
            counters.chunk_by(|a, b| a == b).map(<[_]>::len).max()
        };
        self.factors.iter().filter(|factors| factors.len() > 1).filter_map(most).max().unwrap_or(1)
            as u32
    }

    pub(super) fn graph(&self) -> Graph {
        let arcs =
            self.leaves.iter().flat_map(|leaf| leaf.nodes.iter().copied().tuple_combinations());
        Graph::from_arcs(self.homes.len(), arcs)
    }

    pub(super) fn new(network: &Network) -> Self {
        let letters = network.letters().collect_vec();
        let (node_of, homes) = nodes(network, &letters);
        let (leaves, heads) = (Vec::with_capacity(32), vec![(0, NONE); homes.len() + 1]);
        let (members, list) =
            (Vec::with_capacity(2 * network.factors.len()), Vec::with_capacity(128));
        let mut gatherer = Gatherer { network, letters, node_of, leaves, members, heads, list };
        let mut gathered = gatherer.gathering_variables();
        // A factor can go into a leaf only once that is there, so those that may be hosts go first.
        let rank = |(scope, factor): (&[u32], &crate::network::Factor)| match factor.role {
            Role::Link => 8 - scope.len().min(8) as u32,
            Role::Mark | Role::SecondMark => 27,
            _ => {
                let has_state =
                    scope.last().is_some_and(|&last| gatherer.letters[last as usize] == 0);
                (if has_state { 17 } else { 26 }) - scope.len().min(8) as u32
            }
        };
        let order =
            Lists::grouped(28, network.scopes.iter().zip(&network.factors).map(rank).zip(0..));
        order.items().iter().for_each(|&factor| gatherer.place(factor, &mut gathered));

        let Gatherer { mut leaves, members, letters, node_of, .. } = gatherer;
        let mut uses = vec![0; letters.len()];
        leaves.iter().flat_map(|leaf| &leaf.indices).for_each(|&index| uses[index as usize] += 1);
        for variable in (0..letters.len()).filter(|&variable| letters[variable] > 1) {
            if uses[variable] == 0 {
                uses[variable] = 1;
                leaves.push(Gathered {
                    indices: Few::from_slice(&[variable as u32]),
                    ..Gathered::default()
                });
            }
        }
        // Every column is closed by a join, so there has to be one.
        leaves.resize_with(leaves.len().max(2), Gathered::default);
        let factors =
            without_repeats(network, Lists::grouped(leaves.len(), members.iter().copied()));
        let has_gathered = gathered.iter().flatten().any(|&leaf| leaf != NONE);
        Leaves { factors, leaves, uses, node_of, homes, has_gathered }
    }
}

/// The node of each index, and the home of each node.
fn nodes(network: &Network, letters: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let mut parts = UnionFind::new(letters.len());
    for scope in network.scopes.iter() {
        let open = scope.iter().copied().filter(|&index| letters[index as usize] != 1);
        open.tuple_windows().for_each(|(a, b)| _ = parts.union(a, b));
    }
    // The nodes at one home form a list: each has its part, and the next.
    let (mut first, mut others) = (vec![NONE; network.home_count as usize], Vec::<[u32; 2]>::new());
    let mut homes = Vec::with_capacity(letters.len());
    let node = |index: u32| {
        let home = network.indices[index as usize].home;
        if home == NONE || letters[index as usize] == 1 {
            return NONE;
        }
        let (part, mut node) = (parts.find_mut(index), first[home as usize]);
        while node != NONE && others[node as usize][0] != part {
            node = others[node as usize][1];
        }
        if node == NONE {
            node = homes.len() as u32;
            homes.push(home);
            others.push([part, std::mem::replace(&mut first[home as usize], node)]);
        }
        node
    };
    ((0..letters.len() as u32).map(node).collect(), homes)
}

/// A clause often says the same thing twice, once for each order of its elements.
fn without_repeats(network: &Network, factors: Lists) -> Lists {
    let same = |a: u32, b: u32| {
        network.factors[a as usize] == network.factors[b as usize]
            && network.scopes[a].iter().eq(&network.scopes[b])
    };
    factors.retained(|earlier, &factor| {
        network.constraint(factor).is_none()
            || !earlier.iter().rev().take(MAX_REPEATS_TRIED).any(|&other| same(other, factor))
    })
}

impl Gatherer<'_> {
    /// The variable of a factor that reads just one and adds to a counter.
    fn lone_variable(&self, scope: &[u32]) -> Option<usize> {
        let &[variable, last] = scope else { return None };
        self.network.domain(last).monoid().map(|_| variable as usize)
    }

    /// For each index, `Some` if all such factors of it make one leaf, whose number goes here.
    fn gathering_variables(&self) -> Vec<Option<u32>> {
        let bits =
            self.letters.iter().map(|&letters| u64::from(letters.next_power_of_two().ilog2()));
        if bits.sum::<u64>() > MAX_GATHERING_BITS || !self.network.may_gather {
            return Vec::new();
        }
        let mut counters = vec![0; self.letters.len()];
        self.network
            .scopes
            .iter()
            .filter_map(|scope| self.lone_variable(scope))
            .for_each(|variable| counters[variable] += 1);
        let gathers = |(count, &letters): (u32, &u32)| {
            (letters > 1 && count <= MAX_GATHERED_COUNTERS).then_some(NONE)
        };
        counters.into_iter().zip(&self.letters).map(gathers).collect()
    }

    fn place(&mut self, factor: u32, gathered: &mut [Option<u32>]) {
        let (network, scope) = (self.network, &self.network.scopes[factor]);
        let open = || scope.iter().copied().filter(|&index| self.letters[index as usize] != 1);
        let nodes =
            || open().map(|index| self.node_of[index as usize]).filter(|&node| node != NONE);
        let (nowhere, bits) =
            (self.heads.len() - 1, nodes().fold(0, |bits, node| bits | 1 << (node % 32)));
        let first =
            nodes().map(|node| self.heads[node as usize]).min().unwrap_or(self.heads[nowhere]).1;
        let list = std::iter::successors(self.list.get(first as usize), |link| {
            self.list.get(link[2] as usize)
        });
        let mut hosts =
            list.take(MAX_HOSTS_TRIED).filter(|link| link[1] & bits == bits).map(|link| link[0]);
        let role = network.factors[factor as usize].role;
        let is_mark = matches!(role, Role::Mark | Role::SecondMark);
        if is_mark || scope.last().is_none_or(|&last| self.letters[last as usize] > 0) {
            // A constraint or a mark saves rows in every leaf that has its indices.
            let (before, most) =
                (self.members.len(), if role == Role::Weight { 1 } else { usize::MAX });
            let has_all = |&host: &u32| {
                open().all(|index| self.leaves[host as usize].indices.contains(&index))
            };
            hosts
                .clone()
                .filter(has_all)
                .take(most)
                .for_each(|host| self.members.push((host, factor)));
            if self.members.len() > before {
                return;
            }
        }
        let mut own = Gathered { is_link: role == Role::Link, ..Gathered::default() };
        open().for_each(|index| insert(&mut own.indices, index));
        nodes().for_each(|node| insert(&mut own.nodes, node));
        let new = self.leaves.len() as u32;
        let host = match self
            .lone_variable(scope)
            .and_then(|variable| gathered.get_mut(variable)?.as_mut())
        {
            Some(host) => {
                *host = new.min(*host);
                Some(*host)
            }
            None => hosts.find(|&host| self.suits(&self.leaves[host as usize], &own, role)),
        };
        self.members.push((host.unwrap_or(new), factor));
        if let Some(host) = host.and_then(|host| self.leaves.get_mut(host as usize)) {
            own.indices.iter().for_each(|&index| insert(&mut host.indices, index));
            return own.nodes.iter().for_each(|&node| insert(&mut host.nodes, node));
        }
        let listed = own
            .nodes
            .iter()
            .map(|&node| node as usize)
            .chain(own.nodes.is_empty().then_some(nowhere));
        for node in listed.filter(|_| host.is_none()) {
            let (count, first) = &mut self.heads[node];
            self.list.push([new, bits, *first]);
            (*count, *first) = (*count + 1, self.list.len() as u32 - 1);
        }
        self.leaves.push(own);
    }

    /// A leaf takes a factor on the very same nodes, while its rows stay few. A link also takes those
    /// on some of its nodes, such as what it adds to the degree of an end.
    fn suits(&self, host: &Gathered, own: &Gathered, role: Role) -> bool {
        let bits = |index: &u32| self.letters[*index as usize].max(1).ilog2();
        let new = own.indices.iter().filter(|&&index| !host.indices.contains(&index));
        let (more, so_far): (u32, u32) = (new.map(bits).sum(), host.indices.iter().map(bits).sum());
        let is_part = host.is_link
            && role != Role::Scene
            && own.nodes.len() > 1
            && own.nodes.iter().all(|node| host.nodes.contains(node));
        (is_part || host.nodes == own.nodes)
            && (!matches!(role, Role::Link | Role::Mark) || host.nodes.len() <= LEAF_ELEMENTS)
            && (more == 0 || so_far == 0 || so_far + more <= MAX_LEAF_BITS)
    }
}
