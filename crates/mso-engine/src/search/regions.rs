//! Improves a solution by regions: it holds all variables but some that lie together, and solves for
//! those exactly. A region grows while that is quick and shrinks when it is not.

use std::sync::Arc;

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::instance::Planned;
use super::job::{Job, PlannedJob};

use super::passes::Slices;
use crate::base::{Halt, Lists, NONE, Result};
use crate::contract::{Best, Weighed};
use crate::flat::{FlatNetwork, reduce};
use crate::network::Assembler;
use crate::plan::{Effort, Plan, ThinningCache};
use crate::strategy::{FIRST_REGION_SIZE, FIRST_REGION_STEPS, MAX_NEIGHBOURHOOD, MAX_REGION_STEPS};

pub(super) struct Regions {
    /// The solution that is being improved, with its cost.
    pub(super) current: Option<(i64, Vec<u32>)>,
    /// Sets of variables that lie together, and those that each variable is in.
    groups: Lists,
    groups_of: Lists,
    inequalities_of: Lists,
    /// Whether some inequality spreads over the input, so that far places can trade what they spend.
    has_budget: bool,
    size: f64,
    /// What one region should take.
    steps: f64,
    /// The variables that have been in a region since the last gain.
    idle: usize,
    random: Pcg64Mcg,
    assembler: Assembler,
    cache: ThinningCache,
}

impl Regions {
    /// `None` if what is held could not be put in few words.
    pub(super) fn new(network: &FlatNetwork) -> Option<Self> {
        (network.quantified.is_empty()
            && network.graphs.iter().all(|graph| graph.kind.is_undirected()))
        .then_some(())?;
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
        let (current, idle, assembler, cache) = Default::default();
        let (groups_of, inequalities_of, random) =
            (groups.inverse(count), terms.inverse(count), Pcg64Mcg::seed_from_u64(0));
        Some(Regions {
            current,
            groups,
            groups_of,
            inequalities_of,
            has_budget,
            size: FIRST_REGION_SIZE,
            steps: FIRST_REGION_STEPS,
            idle,
            random,
            assembler,
            cache,
        })
    }

    /// The variables near some random ones. Those that cost something are picked more often.
    fn region(&mut self, network: &FlatNetwork, letters: &[u32]) -> Vec<u32> {
        let (count, seeds) = (
            letters.len() as u32,
            if self.has_budget { self.random.random_range(1..=4) } else { 1 },
        );
        let (mut region, mut is_in, mut next) = (Vec::new(), vec![false; letters.len()], 0);
        let wanted = (self.size as usize).min(letters.len());
        while region.len() < wanted {
            if next == region.len() || region.len() < seeds {
                let mut tries = (0..4).map(|_| self.random.random_range(0..count));
                let is_costly = |&own: &u32| {
                    network.variables[own as usize].costs.iter().any(|&cost| {
                        cost < network.variables[own as usize].costs[letters[own as usize] as usize]
                    })
                };
                let seed =
                    tries.find(is_costly).unwrap_or_else(|| self.random.random_range(0..count));
                region
                    .extend((!std::mem::replace(&mut is_in[seed as usize], true)).then_some(seed));
                continue;
            }
            // A little disorder gives regions of many shapes.
            let ahead = self.random.random_range(next..region.len());
            region.swap(next, ahead);
            for &group in &self.groups_of[region[next]] {
                let members =
                    self.groups[group].choose_multiple(&mut self.random, MAX_NEIGHBOURHOOD);
                region.extend(
                    members.filter(|&&other| !std::mem::replace(&mut is_in[other as usize], true)),
                );
            }
            next += 1;
        }
        region.truncate(wanted);
        region
    }

    /// Solves one region. The variables may also take their `favoured` letters everywhere, if there are any.
    pub(super) fn advance(
        &mut self,
        job: &Job,
        network: &FlatNetwork,
        favoured: Option<&[u64]>,
    ) -> Result<()> {
        let Some((cost, letters)) = self.current.take() else { return Ok(()) };
        let mut allowed = letters.iter().map(|letter| 1 << letter).collect_vec();
        let region = if favoured.is_some() {
            (0..letters.len() as u32).collect()
        } else {
            self.region(network, &letters)
        };
        for &variable in &region {
            allowed[variable as usize] |= favoured
                .map_or(network.variables[variable as usize].all_letters(), |own| {
                    own[variable as usize]
                });
        }
        let touched = region
            .iter()
            .flat_map(|&variable| &self.inequalities_of[variable])
            .sorted_unstable()
            .dedup();
        let mut held = network
            .narrowed(&allowed, touched.map(|&number| &network.inequalities[number as usize]));
        self.current = Some((cost, letters));
        job.budget.spend_rows(
            network.variables.len()
                + 5 * network.graphs.iter().map(|graph| graph.items.len()).sum::<usize>()
                + 5 * held.network.size(),
        )?;
        self.break_ties(&mut held.network);
        let before = job.budget.spent();
        let steps = if favoured.is_some() { 20.0 * self.steps } else { self.steps };
        let found = self.solve(job, std::mem::take(&mut held.network), 4.0 * steps)?;
        if favoured.is_none() {
            let is_quick = found.is_some() && ((job.budget.spent() - before) as f64) < self.steps;
            self.size = (self.size
                * if is_quick {
                    1.1
                } else if found.is_some() {
                    0.95
                } else {
                    0.75
                })
            .clamp(2.0, 1.0 + network.variables.len() as f64);
            self.idle += region.len();
        }
        if let Some(letters) =
            found.map(|letters| held.lift(&letters)).filter(|letters| network.cost(letters) <= cost)
        {
            self.idle = if network.cost(&letters) < cost { 0 } else { self.idle };
            self.current = Some((network.cost(&letters), letters));
        }
        if self.idle > 4 * network.variables.len() {
            (self.steps, self.idle) = ((1.3 * self.steps).min(MAX_REGION_STEPS), 0);
        }
        Ok(())
    }

    /// Moving among equally good solutions is what lets a later region gain.
    fn break_ties(&mut self, network: &mut FlatNetwork) {
        let scale = 4 * network.variables.len() as i64;
        let extent: f64 =
            network.variables.iter().flat_map(|own| &own.costs).map(|cost| cost.abs() as f64).sum();
        network.constant = 0;
        if extent * (scale as f64) < 1e17 {
            let costs = network
                .variables
                .iter_mut()
                .filter(|own| !own.costs.iter().all_equal())
                .flat_map(|own| &mut own.costs);
            costs.for_each(|cost| *cost = *cost * scale + self.random.random_range(0..4));
        }
    }

    /// A best solution, unless that takes more than so many steps.
    fn solve(&mut self, job: &Job, network: FlatNetwork, steps: f64) -> Result<Option<Vec<u32>>> {
        let reduced = reduce(network, None, job.budget)?;
        let cost = |part: Weighed| {
            if let Weighed::Letter(variable, letter) = part {
                reduced
                    .network
                    .variables
                    .get(variable as usize)
                    .map(|own| own.costs[letter as usize])
            } else {
                None
            }
        };
        let outcome = job.budget.turn(steps as u64, |budget| {
            let network = Arc::new(self.assembler.network(&reduced.network, budget)?);
            let plan = Plan::new(network, None, Effort::Draft, &mut self.cache, budget)?;
            if plan.cost > 30.0 * steps {
                return Err(Halt::PartSpent);
            }
            let (planned, job) =
                (Arc::new(Planned { forecast: 0.0, plan }), Job { budget, ..*job });
            let job = PlannedJob { job: &job, planned: &planned, plan: &planned.plan };
            let (best, outcome) =
                job.run(Slices::Never, || Best::new(job.plan, budget, Some(&cost), None));
            outcome.map(|()| best.solution())
        });
        match outcome {
            Err(halt) if halt.is_too_large() => Ok(None),
            other => Ok(other?.flatten().map(|found| reduced.lift(&found.1))),
        }
    }
}
