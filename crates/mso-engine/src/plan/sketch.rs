//! The network as the planner sees it, and estimates of the tables that joins would make.

use itertools::Itertools;
use smallvec::SmallVec;

use super::leaves::{Leaves, state_index};
use super::thinning::Thinning;
use crate::lists::Lists;
use crate::machine::Blueprint;
use crate::network::{NOWHERE, Network, Role};

/// Something that stays open in a table until all the leaves that have it are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Index {
    Variable(u32),
    Counter(u32),
    Machine(u32),
    /// A boundary element of a machine. It is no column, but it multiplies the machine's states.
    Position {
        machine: u32,
        element: u32,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct IndexSketch {
    pub(super) index: Index,
    pub(super) node: u32,
    pub(super) leaves: u32,
    /// Logarithms here are to base 2.
    pub(super) log_size: f32,
    /// Of the pairs of rows that both have the index, how few pair up.
    pub(super) log_mismatch: f32,
}

#[derive(Clone)]
pub(super) struct Sketch {
    pub(super) indices: Vec<IndexSketch>,
    /// Ascending, for each leaf.
    pub(super) leaf_indices: Lists,
    /// Factor numbers, ascending.
    pub(super) leaf_constraints: Lists,
    /// For each factor, the logarithm of the fraction of rows that it allows.
    pub(super) log_densities: Vec<f32>,
    pub(super) thinning: Thinning,
    /// Whether there are only variables.
    pub(super) is_stateless: bool,
}

/// An estimated table.
#[derive(Clone, Debug, Default)]
pub(super) struct Estimate {
    /// Each open index, ascending, with how many of its leaves are in.
    pub(super) open: SmallVec<[(u32, u32); 6]>,
    /// The constraints applied, all of whose variables are open.
    constraints: SmallVec<[u32; 4]>,
    pub(super) log_rows: f32,
    /// The logarithm of the number of ways to give letters to all the variables inside.
    log_letters: f32,
    /// The nanoseconds that the last join takes.
    pub(super) cost: f64,
}

/// Nanoseconds for a row read, a row written and a pair multiplied.
pub(super) struct Prices {
    pub(super) read: f32,
    pub(super) write: f32,
    pub(super) pair: f32,
}

impl Sketch {
    pub(super) fn new(network: &Network, leaves: &mut Leaves) -> Self {
        let parts = &network.parts;
        let mut indices = Vec::new();
        let mut add = |index, home, owner: Option<u32>, log_size: f32, log_mismatch| {
            let number = indices.len() as u32;
            let node = leaves.graph.node(home, owner.unwrap_or(number));
            indices.push(IndexSketch { index, node, leaves: 0, log_size, log_mismatch });
            number
        };
        for variable in 0..network.variables.len() as u32 {
            let size = network.variables.size(variable);
            let home = if size > 1 { network.variables.home(variable) } else { NOWHERE };
            add(Index::Variable(variable), home, None, (size as f32).log2(), (size as f32).log2());
        }
        for (counter, number) in parts.counters.iter().zip(0..) {
            let monoid = &parts.monoids[counter.monoid as usize];
            add(
                Index::Counter(number),
                counter.home,
                None,
                (monoid.len() as f32).log2(),
                -0.5 * monoid.acceptance().log2(),
            );
        }
        for machine in 0..parts.machines.len() as u32 {
            add(Index::Machine(machine), NOWHERE, None, 1.0, 0.0);
        }
        let mut positions =
            vec![vec![NOWHERE; network.database.element_count()]; parts.machines.len()];
        let (mut leaf_indices, mut leaf_constraints) = (Lists::default(), Lists::default());
        let mut list = Vec::new();
        for (factors, variables) in leaves.factors.iter().zip(leaves.variables.iter()) {
            variables.clone_into(&mut list);
            for &factor in factors {
                let role = parts.factors.roles[factor as usize];
                list.extend(state_index(network, role));
                let Role::Item { machine, .. } = role else { continue };
                let log_size = if matches!(parts.machines[machine as usize], Blueprint::Paths(_)) {
                    1.0
                } else {
                    0.7
                };
                for &element in &parts.factors.elements[factor] {
                    let position = &mut positions[machine as usize][element as usize];
                    if *position == NOWHERE {
                        *position = add(
                            Index::Position { machine, element },
                            element,
                            state_index(network, role),
                            log_size,
                            0.0,
                        );
                    }
                    list.push(*position);
                }
            }
            list.sort_unstable();
            leaf_indices.push(list.iter().copied().dedup());
            list.clear();
            // A clause often says the same thing twice, once for each order of its elements.
            let mut seen = SmallVec::<[(u32, &[u32]); 8]>::new();
            for &factor in factors {
                if let Role::Constraint(function) = parts.factors.roles[factor as usize]
                    && !seen.contains(&(function, &parts.factors.scopes[factor]))
                {
                    seen.push((function, &parts.factors.scopes[factor]));
                    list.push(factor);
                }
            }
            list.sort_unstable();
            leaf_constraints.push(list.iter().copied());
        }
        indices.shrink_to_fit();
        leaf_indices.shrink_to_fit();
        leaf_indices.items().iter().for_each(|&index| indices[index as usize].leaves += 1);
        let mut known = rustc_hash::FxHashMap::default();
        let log_density = |role: &Role| match *role {
            Role::Constraint(function) => *known.entry(function).or_insert_with(|| {
                let values = parts.functions.values(function);
                (values.iter().sum::<u32>() as f32 / values.len() as f32).log2()
            }),
            _ => 0.0,
        };
        let log_densities = parts.factors.roles.iter().map(log_density).collect();
        let constraints = parts.factors.roles.iter().filter_map(|role| match *role {
            Role::Constraint(function) => Some(function),
            _ => None,
        });
        let constraints =
            constraints.filter(|&function| parts.functions.sizes(function).iter().all_equal());
        let commonest = constraints
            .sorted_unstable()
            .dedup_with_count()
            .max_by_key(|&(count, function)| count * parts.functions.values(function).len())
            .filter(|_| leaves.len() > 4);
        let thinning = commonest
            .map(|(_, function)| Thinning::new(&parts.functions, function))
            .unwrap_or_default();
        let is_stateless = parts.counters.is_empty() && parts.machines.is_empty();
        Sketch { indices, leaf_indices, leaf_constraints, log_densities, thinning, is_stateless }
    }

    pub(super) fn prices(&self) -> Prices {
        if self.is_stateless {
            Prices { read: 12.0, write: 12.0, pair: 0.7 }
        } else {
            Prices { read: 5.0, write: 10.0, pair: 15.0 }
        }
    }

    /// The pairs of rows that combine, given the cells and constraints of both tables together.
    #[inline(always)]
    pub(super) fn log_pairs(
        &self,
        [a, b]: [f32; 2],
        log_cells: f32,
        log_density: f32,
        log_mismatch: f32,
    ) -> f32 {
        match self.is_stateless {
            true => self.thinning.log_rows(log_cells, log_density).min(a + b),
            false => a + b - log_mismatch.min(a).min(b),
        }
    }

    fn log_density(&self, constraints: &[u32]) -> f32 {
        constraints.iter().map(|&factor| self.log_densities[factor as usize]).sum()
    }

    pub(super) fn leaf(&self, leaf: u32) -> Estimate {
        let sketches = self.leaf_indices[leaf].iter().map(|&index| &self.indices[index as usize]);
        let log_letters: f32 = sketches
            .filter(|sketch| matches!(sketch.index, Index::Variable(_)))
            .map(|sketch| sketch.log_size)
            .sum();
        Estimate {
            open: self.leaf_indices[leaf].iter().map(|&index| (index, 1)).collect(),
            constraints: self.leaf_constraints[leaf].into(),
            log_rows: self
                .thinning
                .log_rows(log_letters, self.log_density(&self.leaf_constraints[leaf])),
            log_letters,
            cost: 0.0,
        }
    }

    pub(super) fn join(&self, network: &Network, a: &Estimate, b: &Estimate) -> Estimate {
        let mut joined = Estimate::default();
        let mut closed = SmallVec::<[u32; 8]>::new();
        let (mut log_cells, mut log_mismatch, mut log_boundary) = (0.0, 0.0, 0.0);
        let mut all_cells = 0.0;
        joined.log_letters = a.log_letters + b.log_letters;
        for entry in a.open.iter().merge_join_by(&b.open, |a, b| a.0.cmp(&b.0)) {
            let is_shared = entry.is_both();
            let (index, seen) = entry.map_any(|a| *a, |b| *b).reduce(|a, b| (a.0, a.1 + b.1));
            let sketch = &self.indices[index as usize];
            log_mismatch += if is_shared { sketch.log_mismatch } else { 0.0 };
            all_cells += sketch.log_size;
            match sketch.index {
                Index::Variable(_) if is_shared => joined.log_letters -= sketch.log_size,
                Index::Position { .. } => log_boundary += sketch.log_size,
                _ => {}
            }
            if seen < sketch.leaves {
                joined.open.push((index, seen));
                log_cells += sketch.log_size;
            } else {
                closed.push(index);
            }
        }
        let mut all_density = 0.0;
        for &factor in a.constraints.iter().merge(&b.constraints).dedup() {
            all_density += self.log_densities[factor as usize];
            if !network.parts.factors.scopes[factor]
                .iter()
                .any(|variable| closed.contains(variable))
            {
                joined.constraints.push(factor);
            }
        }
        // The pairs would bound the rows too, but errors compound along such a chain of bounds.
        let bound = joined.log_letters.min(a.log_rows + b.log_rows);
        joined.log_rows = self
            .thinning
            .log_rows(log_cells, self.log_density(&joined.constraints))
            .min(bound)
            .max(0.0);
        let log_pairs =
            self.log_pairs([a.log_rows, b.log_rows], all_cells, all_density, log_mismatch);
        let Prices { read, write, pair } = self.prices();
        let price = |each: f32, log_count: f32| f64::from(each) * rough_exp2(log_count);
        joined.cost = price(read, a.log_rows)
            + price(read, b.log_rows)
            + price(write, joined.log_rows)
            + price(pair, log_pairs);
        // The states of a machine grow with its boundary even where the rows do not.
        joined.cost += price(pair, 1.5 * log_boundary);
        joined
    }
}

/// 2 to a power, to within 1%, by arithmetic that is the same on every machine.
#[inline]
pub(super) fn rough_exp2(power: f32) -> f64 {
    let power = power.clamp(0.0, 900.0);
    let whole = power as u32;
    let fraction = f64::from(power - whole as f32);
    f64::from_bits(u64::from(1023 + whole) << 52) * (1.0 + fraction * (0.66 + 0.34 * fraction))
}
