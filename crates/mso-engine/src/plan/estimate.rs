//! Applies the cost model to a network of any size, with each table's indices in a list.

use itertools::Itertools;
use smallvec::SmallVec;

use super::cost::{Bulk, Measure, Model, Overlap, Size};
use super::leaves::Leaves;
use crate::base::Short;
use crate::network::Network;

pub(super) struct Estimator<'a> {
    pub(super) network: &'a Network,
    pub(super) leaves: &'a Leaves,
    pub(super) model: Model,
    /// By domain.
    measures: Vec<Measure>,
    /// By function.
    log_densities: Vec<f32>,
    /// If the model follows the rows: by function, the logarithms of its fan-outs.
    log_fan_outs: Vec<SmallVec<[f32; 4]>>,
    /// Variables to count as having one letter.
    pub(super) fixed: Short,
}

/// An estimated table.
#[derive(Clone, Debug, Default)]
pub(super) struct Estimate {
    /// Each open index, ascending, with how many of its leaves are still outside.
    pub(super) open: SmallVec<[(u32, u32); 8]>,
    /// The constraints applied, all of whose variables are open; ascending.
    constraints: SmallVec<[u32; 4]>,
    pub(super) size: Size,
    /// The steps that the last join takes.
    pub(super) cost: f64,
}

impl<'a> Estimator<'a> {
    pub(super) fn new(network: &'a Network, leaves: &'a Leaves, model: Model) -> Self {
        let functions = network.functions.iter();
        let densities = functions.map(|each| each.support.max(1) as f32 / each.values.len() as f32);
        let log_densities = densities.map(f32::log2).collect();
        let measures = network.domains.iter().map(|domain| Measure::of(domain, &model)).collect();
        let followed = network.functions.iter().filter(|_| model.follows_rows);
        let log = |&letters: &u32| (letters.max(1) as f32).log2();
        let log_fan_outs = followed.map(|own| own.fan_outs().iter().map(log).collect()).collect();
        Estimator {
            network,
            leaves,
            model,
            measures,
            log_densities,
            log_fan_outs,
            fixed: Short::new(),
        }
    }

    /// A proved bound on the ways to meet some `constraints` by letters for the variables that are `unknown`,
    /// whatever letters the others have. An average would not do, since the rows that are left favour the
    /// letters that go well together.
    pub(super) fn log_completions(
        &self,
        constraints: impl Iterator<Item = u32> + Clone,
        mut unknown: Short,
    ) -> f32 {
        let mut sum = 0.0;
        loop {
            let guessed =
                unknown.iter().enumerate().map(|(at, &own)| (self.measure(own).log_letters, at));
            let last_unknown = |factor: u32| {
                let places = self.network.scopes[factor]
                    .iter()
                    .map(|own| unknown.iter().position(|other| other == own));
                let (argument, at) = places
                    .enumerate()
                    .filter_map(|(argument, at)| Some((argument, at?)))
                    .exactly_one()
                    .ok()?;
                Some((
                    self.log_fan_outs[self.network.factors[factor as usize].number as usize]
                        [argument],
                    at,
                ))
            };
            let all = guessed.chain(constraints.clone().filter_map(last_unknown));
            let Some((log_ways, at)) = all.min_by(|a, b| a.0.total_cmp(&b.0)) else { return sum };
            sum += log_ways;
            unknown.swap_remove(at);
        }
    }

    #[inline]
    pub(super) fn measure(&self, index: u32) -> Measure {
        let measure = self.measures[self.network.indices[index as usize].domain as usize];
        if self.fixed.contains(&index) { Measure::default() } else { measure }
    }

    pub(super) fn log_density(&self, constraint: u32) -> f32 {
        self.log_densities[self.network.factors[constraint as usize].number as usize]
    }

    pub(super) fn constraints(&self, leaf: u32) -> impl Iterator<Item = u32> + Clone {
        self.leaves.factors[leaf]
            .iter()
            .copied()
            .filter(|&factor| self.network.constraint(factor).is_some())
    }

    pub(super) fn leaf_size(&self, leaf: u32) -> Size {
        let log_cells =
            self.leaves.indices(leaf).iter().map(|&index| self.measure(index).log_letters).sum();
        let log_density = self.constraints(leaf).map(|factor| self.log_density(factor)).sum();
        self.model.leaf(Bulk { log_cells, log_density })
    }

    pub(super) fn leaf(&self, leaf: u32) -> Estimate {
        let open = self
            .leaves
            .indices(leaf)
            .iter()
            .map(|&index| (index, self.leaves.uses[index as usize] - 1));
        let mut constraints: SmallVec<[u32; 4]> = self.constraints(leaf).collect();
        constraints.sort_unstable();
        Estimate { open: open.collect(), constraints, size: self.leaf_size(leaf), cost: 0.0 }
    }

    pub(super) fn join(&self, a: &Estimate, b: &Estimate) -> Estimate {
        let (mut joined, mut closed) = (Estimate::default(), Short::new());
        let (mut all, mut kept, mut overlap) =
            (Bulk::default(), Bulk::default(), Overlap::default());
        let mut shared_letters = 0.0;
        for entry in
            a.open.iter().copied().merge_join_by(b.open.iter().copied(), |a, b| a.0.cmp(&b.0))
        {
            let is_shared = entry.is_both();
            let (index, outside) =
                entry.reduce(|a, b| (a.0, a.1 + b.1 - self.leaves.uses[a.0 as usize]));
            let measure = self.measure(index);
            all.log_cells += measure.log_size;
            overlap.log_boundary += measure.log_boundary;
            if is_shared {
                overlap.log_mismatch += measure.log_mismatch;
                shared_letters += measure.log_letters;
            }
            if outside > 0 {
                joined.open.push((index, outside));
                kept.log_cells += match self.network.domain(index).kind() {
                    Some(kind) => {
                        kind.log_states(self.leaves.uses[index as usize] - outside, outside)
                    }
                    None => measure.log_size,
                };
            } else {
                closed.push(index);
            }
        }
        for &factor in a.constraints.iter().merge(&b.constraints).dedup() {
            all.log_density += self.log_density(factor);
            let mut scope = self.network.scopes[factor].iter();
            if !scope.any(|variable| closed.iter().any(|other| other == variable)) {
                joined.constraints.push(factor);
                kept.log_density += self.log_density(factor);
            }
        }
        kept.log_cells = kept.log_cells.max(0.0);
        joined.size = self.model.size([&a.size, &b.size], kept, || shared_letters);
        joined.cost = self.model.cost([&a.size, &b.size, &joined.size], || all, || overlap);
        if self.model.follows_rows {
            let unknown = b
                .open
                .iter()
                .map(|own| own.0)
                .filter(|&own| a.open.iter().all(|other| other.0 != own));
            let log_partners =
                self.log_completions(b.constraints.iter().copied(), unknown.collect());
            (joined.size, joined.cost) =
                self.model.followed([&a.size, &b.size, &joined.size], log_partners);
        }
        joined
    }
}
