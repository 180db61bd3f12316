//! Improves a solution by regions: it holds all variables but some that lie together, and solves for
//! those exactly. A region grows while that is quick and shrinks when it is not.
//!
//! Holding takes time for the whole network. So in a large one, several regions are taken from one
//! *district*, which is cut out in the same way.

use std::sync::Arc;

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::instance::Planned;
use super::job::{Job, PlannedJob};
use super::nearness::Nearness;
use super::passes::Slices;
use crate::base::{Halt, Result};
use crate::contract::{Best, Weighed};
use crate::flat::{FlatNetwork, Literal, reduce};
use crate::network::Assembler;
use crate::plan::{Effort, Plan, ThinningCache};
use crate::strategy::{
    DISTRICT_REGIONS, FIRST_REGION_SIZE, FIRST_REGION_STEPS, MAX_REGION_STEPS, next_region_size,
};

pub(super) struct Regions {
    /// The solution that is being improved, with its cost.
    pub(super) current: Option<(i64, Vec<u32>)>,
    nearness: Nearness,
    solver: RegionSolver,
}

/// What is kept from one region to the next.
struct RegionSolver {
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
    /// `None` if the network has a quantified clause, which the dynamic program cannot take from it.
    pub(super) fn new(network: &FlatNetwork) -> Option<Self> {
        let (idle, assembler, cache) = Default::default();
        let (size, steps, random) =
            (FIRST_REGION_SIZE, FIRST_REGION_STEPS, Pcg64Mcg::seed_from_u64(0));
        let solver = RegionSolver { size, steps, idle, random, assembler, cache };
        network.quantified.is_empty().then(|| Regions {
            current: None,
            nearness: Nearness::new(network),
            solver,
        })
    }

    /// Solves one region or one district. If there are `favoured` letters, it lets the variables take
    /// those everywhere instead.
    pub(super) fn advance(
        &mut self,
        job: &Job,
        network: &FlatNetwork,
        favoured: Option<&[u64]>,
    ) -> Result<()> {
        let (Some((cost, letters)), solver) = (&mut self.current, &mut self.solver) else {
            return Ok(());
        };
        let district_size = DISTRICT_REGIONS * solver.size as usize;
        if let Some(favoured) = favoured {
            let all = (0..letters.len() as u32).collect_vec();
            let other = |variable: u32| favoured[variable as usize];
            let held = self.nearness.held(network, letters, (&all, other), job.budget)?;
            let found = solver.solve(job, held.network.clone(), 80.0 * solver.steps)?;
            let found = found.map(|found| held.lift(&found));
            found
                .filter(|found| network.cost(found) <= *cost)
                .into_iter()
                .for_each(|found| *letters = found);
        } else if 2 * district_size < letters.len() {
            let district =
                self.nearness.region(network, letters, district_size, &mut solver.random);
            let other = |variable: u32| network.variables[variable as usize].all_letters();
            let held = self.nearness.held(network, letters, (&district, other), job.budget)?;
            let mut own = held.nearest(
                district.iter().map(|&variable| Literal::is(variable, letters[variable as usize])),
            );
            let nearness = Nearness::new(&held.network);
            for _ in 0..DISTRICT_REGIONS {
                solver.improve(job, (&held.network, &nearness), &mut own)?;
            }
            *letters = held.lift(&own);
        } else {
            solver.improve(job, (network, &self.nearness), letters)?;
        }
        let old = std::mem::replace(cost, network.cost(letters));
        if *cost < old {
            solver.idle = 0;
        } else if solver.idle > 4 * letters.len() {
            (solver.steps, solver.idle) = ((1.3 * solver.steps).min(MAX_REGION_STEPS), 0);
        }
        Ok(())
    }
}

impl RegionSolver {
    /// Changes a solution within one region, at no greater cost.
    fn improve(
        &mut self,
        job: &Job,
        (network, nearness): (&FlatNetwork, &Nearness),
        letters: &mut Vec<u32>,
    ) -> Result<()> {
        let region = nearness.region(network, letters, self.size as usize, &mut self.random);
        let other = |variable: u32| network.variables[variable as usize].all_letters();
        let mut held = nearness.held(network, letters, (&region, other), job.budget)?;
        let before = job.budget.spent();
        let found = self.solve(job, std::mem::take(&mut held.network), 4.0 * self.steps)?;
        let is_quick = found.as_ref().map(|_| ((job.budget.spent() - before) as f64) < self.steps);
        self.size = next_region_size(self.size, is_quick).clamp(2.0, 2.0 + letters.len() as f64);
        self.idle += region.len();
        if let Some(found) = found
            .map(|found| held.lift(&found))
            .filter(|found| network.cost(found) <= network.cost(letters))
        {
            *letters = found;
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
    fn solve(
        &mut self,
        job: &Job,
        mut network: FlatNetwork,
        steps: f64,
    ) -> Result<Option<Vec<u32>>> {
        self.break_ties(&mut network);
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
