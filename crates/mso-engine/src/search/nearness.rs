//! Which variables of a flat network lie together, for picking a region and holding the rest.

use itertools::Itertools;
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use crate::base::{Budget, Lists, NONE, Result};
use crate::flat::{FlatNetwork, Narrowed};
use crate::strategy::MAX_NEIGHBOURHOOD;

pub(super) struct Nearness {
    /// Sets of variables that lie together, and those that each variable is in.
    groups: Lists,
    groups_of: Lists,
    inequalities_of: Lists,
    /// Whether some inequality spreads over the input, so that far places can trade what they spend.
    has_budget: bool,
}

impl Nearness {
    pub(super) fn new(network: &FlatNetwork) -> Self {
        let (mut terms, mut groups, count) =
            (Lists::default(), Lists::default(), network.variables.len());
        for inequality in &network.inequalities {
            terms.push(inequality.terms.iter().map(|term| term.0));
            (inequality.home != NONE || inequality.terms.len() <= MAX_NEIGHBOURHOOD)
                .then(|| groups.push(inequality.terms.iter().map(|term| term.0)));
        }
        let has_budget = groups.len() < terms.len();
        for graph in &network.graphs {
            let read = graph.items.iter().flat_map(|item| {
                item.ends
                    .into_iter()
                    .cartesian_product(&item.when)
                    .map(|(end, own)| (end, own.variable))
            });
            Lists::grouped(graph.homes.len(), read)
                .into_sets()
                .iter()
                .for_each(|own| _ = groups.push(own.iter().copied()));
        }

        let (groups_of, inequalities_of) = (groups.inverse(count), terms.inverse(count));
        Nearness { groups, groups_of, inequalities_of, has_budget }
    }

    /// The variables near some random ones. Those that cost something are picked more often.
    pub(super) fn region(
        &self,
        network: &FlatNetwork,
        letters: &[u32],
        size: usize,
        random: &mut Pcg64Mcg,
    ) -> Vec<u32> {
        let (count, seeds) =
            (letters.len() as u32, if self.has_budget { random.random_range(1..=4) } else { 1 });
        let (mut region, mut is_in, mut next) = (Vec::new(), vec![false; letters.len()], 0);
        let wanted = size.min(letters.len());
        while region.len() < wanted {
            if next == region.len() || region.len() < seeds {
                let mut tries = (0..4).map(|_| random.random_range(0..count));
                let is_costly = |&own: &u32| {
                    network.variables[own as usize].costs.iter().any(|&cost| {
                        cost < network.variables[own as usize].costs[letters[own as usize] as usize]
                    })
                };
                let seed = tries.find(is_costly).unwrap_or_else(|| random.random_range(0..count));
                region
                    .extend((!std::mem::replace(&mut is_in[seed as usize], true)).then_some(seed));
                continue;
            }
            // A little disorder gives regions of many shapes.
            let ahead = random.random_range(next..region.len());
            region.swap(next, ahead);
            for &group in &self.groups_of[region[next]] {
                let members = self.groups[group].choose_multiple(random, MAX_NEIGHBOURHOOD);
                region.extend(
                    members.filter(|&&other| !std::mem::replace(&mut is_in[other as usize], true)),
                );
            }
            next += 1;
        }
        region.truncate(wanted);
        region
    }

    /// The network in which all variables keep their `letters`, which are a solution, but those of the
    /// `region` may also take their `other` ones.
    pub(super) fn held(
        &self,
        network: &FlatNetwork,
        letters: &[u32],
        (region, other): (&[u32], impl Fn(u32) -> u64),
        budget: &Budget,
    ) -> Result<Narrowed> {
        let mut allowed = letters.iter().map(|letter| 1 << letter).collect_vec();
        region.iter().for_each(|&variable| allowed[variable as usize] |= other(variable));
        let touched = region.iter().flat_map(|&variable| &self.inequalities_of[variable]);
        let touched = touched.sorted_unstable().dedup();
        let held = network
            .narrowed(&allowed, touched.map(|&number| &network.inequalities[number as usize]));
        let items: usize = network.graphs.iter().map(|graph| graph.items.len()).sum();
        budget.spend_rows(2 * letters.len() + 8 * items + 5 * held.network.size()).map(|()| held)
    }
}
