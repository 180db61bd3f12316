//! Closes the gap between the bounds of one connected space.
//!
//! The work goes in *rounds*. Each gives every method a larger budget than the last, so a cheap
//! proof is never kept waiting for long by one that fails.

use mso::Value;
use mso_engine::{BigInt, Solver};
use tri_mso::Face;
use tri_mso::treewidth::TreeDecomposition;
use triangulation::Faces;

use super::cells::Cells;
use super::effort::{Effort, optimum_within};
use super::formula::{self, count_of};
use super::pairing::Pairing;
use super::walk::Walk;
use super::{ceilings, group, level};
use crate::error::{Error, Result};
use crate::settings::Settings;
use crate::statement::Topic;

/// The rounds of a search that is not asked to persist. Budgets grow fourfold in these, and then
/// twofold.
pub(super) const ROUNDS: usize = 5;

// The budgets of the first round.
/// Steps of the walk, and the arcs that those may visit in all components together.
const WALK_STEPS: usize = 16;
const WALK_ARCS: usize = 1 << 19;
/// Operations on matrices and on words, besides a few for each arc.
const ALGEBRA_STEPS: usize = 1 << 16;
/// Steps of the engine: for one level and for the whole, each besides some for each arc.
const LEVEL_STEPS: u64 = 500_000;
const ENGINE_STEPS: u64 = 4_000_000;
/// A run of the engine that is cut short is lost, so the early rounds give it more than their share.
const EARLY_ENGINE_STEPS: u64 = 80_000_000;
const ENGINE_STEPS_PER_ARC: u64 = 10_000;

/// Past this many arcs, planning takes longer than two rounds of the walk, so those come first.
const QUICKLY_PLANNED_ARCS: usize = 2000;
/// Past this many arcs and this width, the engine would take long to refuse.
const SLOWLY_REFUSED_ARCS: usize = 1 << 14;
const HOPELESS_WIDTH: usize = 16;

pub(super) struct Search<'a> {
    faces: Faces<'a>,
    settings: &'a Settings,
    cells: Cells,
    walk: Walk,
    ceilings: Vec<usize>,
    /// The levels for which homology has yet to be worked out.
    unranked: Vec<usize>,
    lower_bound: usize,
    /// The engine on the whole, once it has been tried, or why it cannot finish.
    engine: Option<Result<Solver<Face>>>,
}

impl<'a> Search<'a> {
    pub(super) fn new(faces: Faces<'a>, settings: &'a Settings) -> Self {
        let cells = Cells::new(faces);
        let (walk, ceilings) = (Walk::new(&cells), ceilings::evident(&cells));
        let unranked = cells.middle.clone().filter(|_| faces.is_cell_complex()).collect();
        let lower_bound = ceilings::fewest_critical(&cells.counts, &ceilings);
        Search { faces, settings, cells, walk, ceilings, unranked, lower_bound, engine: None }
    }

    pub(super) fn bounds(&self) -> [usize; 2] {
        [self.lower_bound, self.walk.upper_bound()]
    }

    pub(super) fn is_open(&self) -> bool {
        self.lower_bound < self.walk.upper_bound()
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (Face, Face)> {
        self.walk.best().pairs()
    }

    pub(super) fn arcs(&self) -> usize {
        self.cells.arcs()
    }

    /// Why the engine gave up on the whole, if it did.
    pub(super) fn refusal(&self) -> Option<&Error> {
        self.engine.as_ref()?.as_ref().err()
    }

    /// `all_arcs` are those of all open components. `report` gets the bounds after each step.
    pub(super) fn round(
        &mut self,
        round: usize,
        all_arcs: usize,
        report: &mut dyn FnMut([usize; 2]),
    ) -> Result<()> {
        let (options, arcs) = (&self.settings.options, self.arcs());
        let growth = 1 << (round + round.min(ROUNDS - 1)).min(40);
        let algebra = || Effort::new(growth * ALGEBRA_STEPS + 4 * (round + 1) * arcs, options);
        let steps = (growth * WALK_STEPS).min(growth * WALK_ARCS / all_arcs).max(2);
        let mut effort = Effort::new(usize::MAX, options);
        // Homology is cheaper on a better matching, but tells the walk where to work and when to stop.
        for step in 0..steps {
            if step == 1 {
                self.rank(&mut algebra());
            }
            report(self.bounds());
            if !self.is_open() || effort.spend(arcs).is_none() {
                break;
            }
            self.walk.step(&self.cells, &self.ceilings);
        }
        let goes_on = |search: &Self| {
            search.is_open() && search.settings.takes_shortcuts() && !options.is_cancelled()
        };
        if goes_on(self) && self.open_levels().contains(&1) {
            let ceiling =
                group::ceiling((self.faces, &self.cells), self.walk.best(), &mut algebra());
            ceiling.into_iter().for_each(|ceiling| self.lower_ceiling(1, ceiling));
        }
        report(self.bounds());
        if goes_on(self) && (round >= 2 || arcs <= QUICKLY_PLANNED_ARCS) {
            let rounds = round as u64 + 1;
            let extra = rounds * (EARLY_ENGINE_STEPS + arcs as u64 * ENGINE_STEPS_PER_ARC);
            self.solve_whole(ENGINE_STEPS.saturating_mul(growth as u64).saturating_add(extra))?;
        }
        for level in
            if round >= 2 && arcs <= SLOWLY_REFUSED_ARCS { self.open_levels() } else { Vec::new() }
        {
            report(self.bounds());
            if goes_on(self) {
                let steps = LEVEL_STEPS.saturating_mul(growth as u64);
                self.improve_level(
                    level,
                    steps.saturating_add(arcs as u64 * ENGINE_STEPS_PER_ARC),
                )?;
            }
        }
        report(self.bounds());
        Ok(())
    }

    fn open_levels(&self) -> Vec<usize> {
        let middle = self.cells.middle.clone();
        middle.filter(|&level| self.walk.best().size(level) < self.ceilings[level]).collect()
    }

    fn lower_ceiling(&mut self, level: usize, ceiling: usize) {
        self.ceilings[level] = self.ceilings[level].min(ceiling);
        let fewest = ceilings::fewest_critical(&self.cells.counts, &self.ceilings);
        self.lower_bound = self.lower_bound.max(fewest);
    }

    fn rank(&mut self, effort: &mut Effort) {
        for level in std::mem::take(&mut self.unranked) {
            match ceilings::by_homology((self.faces, &self.cells), self.walk.best(), level, effort)
            {
                Some(ceiling) => self.lower_ceiling(level, ceiling),
                None => self.unranked.push(level),
            }
        }
    }

    fn improve_level(&mut self, level: usize, steps: u64) -> Result<()> {
        let (best, engine) = (self.walk.best().clone(), (&self.settings.options, steps));
        let better = level::improved(&self.cells, &best, level, engine, &mut self.walk.random)?;
        better.into_iter().for_each(|pairing| self.walk.offer(pairing));
        Ok(())
    }

    fn solve_whole(&mut self, steps: u64) -> Result<()> {
        let Ok(solver) =
            self.engine.get_or_insert_with(|| posed(self.faces, &self.cells, self.settings))
        else {
            return Ok(());
        };
        let solver = solver.clone();
        let outcome = match formula::topic(self.faces, self.settings) {
            Topic::Generators { .. } => self.solve_generators(&solver, steps),
            _ => self.solve_matchings(&solver, steps),
        };
        match outcome {
            Ok(()) => {}
            Err(error) if error.is_resource_limit() => self.engine = Some(Err(error)),
            Err(error) => return Err(error),
        }
        Ok(())
    }

    /// The bound comes from the engine's value and the matching from its witness, so that each
    /// checks the other. A pair takes two faces, so a better matching is better by two.
    fn solve_matchings(&mut self, solver: &Solver<Face>, steps: u64) -> Result<()> {
        let bound = BigInt::from(self.walk.upper_bound()) - 2u32;
        let Some(better) = optimum_within(solver, bound, steps)? else { return Ok(()) };
        self.lower_bound = better.as_ref().map_or(self.walk.upper_bound(), count_of);
        if let Some(optimum) = better {
            let mut pairing = Pairing::empty(&self.cells);
            for (lower, upper) in formula::pairs(self.faces, optimum.witness()) {
                pairing.pair(lower.dimension(), lower.index() as u32, upper.index() as u32);
            }
            self.walk.offer(pairing);
        }
        Ok(())
    }

    /// The edges that a matching does not pair with a triangle yield all the others. So level 1 has
    /// at most a pair for each edge beyond the fewest such generators.
    fn solve_generators(&mut self, solver: &Solver<Face>, steps: u64) -> Result<()> {
        let edges = self.cells.counts[1];
        let known = edges - self.walk.best().size(1);
        let Some(better) = optimum_within(solver, BigInt::from(known) - 1u32, steps)? else {
            return Ok(());
        };
        self.lower_ceiling(1, edges - better.as_ref().map_or(known, count_of));
        if let Some(optimum) = better {
            let Some(Value::Set(edges)) = optimum.witness().get("S") else {
                unreachable!("the formula has the free set S")
            };
            let edges: Vec<_> = edges.iter().map(|edge| edge.index() as u32).collect();
            let pairing = Pairing::generated_by(&self.cells, &edges, &mut self.walk.random);
            self.walk.offer(pairing);
        }
        Ok(())
    }
}

fn posed(faces: Faces, cells: &Cells, settings: &Settings) -> Result<Solver<Face>> {
    if cells.arcs() > SLOWLY_REFUSED_ARCS {
        let decomposition = TreeDecomposition::decompose(&tri_mso::underlying_graph(faces));
        if !decomposition.is_ok_and(|found| found.width() <= HOPELESS_WIDTH) {
            return Err(Error::TooHard("the input is too wide for the engine".into()));
        }
    }
    settings.solver_on(faces, &formula::statement(formula::topic(faces, settings), settings))
}

#[cfg(test)]
mod tests {
    use triangulation::Triangulation;

    use super::*;
    use crate::{Morse, MorseMatching};

    /// Through `optimise`, the other methods would leave the engine little to do.
    #[test]
    fn the_engine_alone_gives_the_optimum_of_the_full_formula() {
        for seed in 0..150 {
            let (dimension, size) = [(3, 1), (3, 2), (3, 3), (3, 4), (3, 4), (4, 1)][seed % 6];
            let glued =
                Triangulation::random(dimension, size, 2 * (seed % 5), seed as u64).unwrap();
            if glued.components().len() > 1 {
                continue;
            }
            let (skeleton, settings) = (glued.skeleton(), Settings::default());
            let mut search = Search::new((&skeleton).into(), &settings);
            let mut forests = Pairing::empty(&search.cells);
            forests.span_forests(&search.cells, &mut search.walk.random);
            search.walk = Walk::from(forests);
            search.solve_whole(u64::MAX).unwrap();
            let matching = MorseMatching::checked(&skeleton, search.pairs().collect()).unwrap();
            let plain =
                Morse::new(&glued, &settings.clone().plain(true)).unwrap().optimise().unwrap();
            let found = [search.lower_bound, matching.critical().len()];
            assert_eq!(found, [plain.lower_bound(); 2], "seed {seed}");
        }
    }
}
