//! Clause learning on the variables and inequalities of a flat network, by the crate `batsat`.

use std::cell::Cell;

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::definition::{FlatNetwork, Inequality};
use super::literal::Literal;
use super::weights::WeightedSums;
use crate::base::{Budget, Result, members};
use crate::strategy::{
    CONFLICT_STEPS, DECISIONS_BETWEEN_CHECKS, LEARNING_CALL_STEPS, PROPAGATION_STEPS,
};

/// Stops the solver after so many decisions.
struct Patience(Cell<u64>);

impl Callbacks for Patience {
    fn stop(&self) -> bool {
        self.0.replace(self.0.get().saturating_sub(1)) == 0
    }
}

pub(super) enum Reply {
    /// Each variable's letter.
    Solution(Vec<u32>),
    /// Assumptions that cannot all hold.
    Core(Vec<Lit>),
    Unknown,
}

pub(super) struct Learner {
    solver: Solver<Patience>,
    sums: WeightedSums,
    /// For each variable, the literal of each letter.
    letters: Vec<Vec<Lit>>,
    /// Those of sets of several letters.
    sets: FxHashMap<Literal, Lit>,
    truth: Lit,
    inequalities: usize,
    /// The steps that the budget has been told of.
    reported: u64,
}

/// Which letter of a variable to try first, and whether to go back to it at every decision.
pub(super) type FirstLetter<'a> = &'a dyn Fn(u32) -> (u32, bool);

impl Learner {
    pub(super) fn new() -> Self {
        let mut solver = Solver::new(SolverOpts::default(), Patience(Cell::new(0)));
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        let (sums, letters, sets, inequalities, reported) = Default::default();
        Learner { solver, sums, letters, sets, truth, inequalities, reported }
    }

    /// A new literal, which is false at first.
    pub(super) fn fresh(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    /// Takes in the variables and inequalities that the network has gained.
    pub(super) fn catch_up(&mut self, network: &FlatNetwork, first_letter: FirstLetter) {
        for (own, variable) in network.variables.iter().zip(0..).skip(self.letters.len()) {
            let (first, is_firm) = first_letter(variable);
            let mut new = |letter: u32| {
                let phase = if is_firm { lbool::FALSE } else { lbool::UNDEF };
                Lit::new(self.solver.new_var(phase, true), letter != first)
            };
            let letters = match own.letters() {
                2 => Some(new(0)).into_iter().flat_map(|zero| [zero, !zero]).collect(),
                count => (0..count).map(new).collect_vec(),
            };
            if letters.len() != 2 {
                self.add_sum(letters.iter().map(|&own| (own, 1)).collect(), 1);
                self.add_sum(
                    letters.iter().map(|&own| (!own, 1)).collect(),
                    letters.len() as i64 - 1,
                );
            }
            self.letters.push(letters);
        }
        for Inequality { terms, bound, .. } in &network.inequalities[self.inequalities..] {
            let steps = terms.iter().flat_map(|(variable, amounts)| steps(*variable, amounts));
            let weighted = steps.map(|(literal, weight)| (self.literal(literal), weight)).collect();
            self.add_sum(weighted, *bound);
        }
        self.inequalities = network.inequalities.len();
        network.contradictory.then(|| self.add_clause(Vec::new()));
    }

    pub(super) fn literal(&mut self, Literal { variable, letters }: Literal) -> Lit {
        let own = self.letters[variable as usize].clone();
        let all = u64::MAX >> (64 - own.len());
        match (letters & all, !letters & all) {
            (0, _) => !self.truth,
            (_, 0) => self.truth,
            (one, _) if one.is_power_of_two() => own[one.ilog2() as usize],
            (_, one) if one.is_power_of_two() => !own[one.ilog2() as usize],
            (inside, outside) if inside > outside => {
                !self.literal(Literal { variable, letters: outside })
            }
            (inside, outside) => self
                .sets
                .get(&Literal { variable, letters: inside })
                .copied()
                .unwrap_or_else(|| {
                    let set = self.fresh();
                    for (side, letters) in [(set, inside), (!set, outside)] {
                        members(letters)
                            .for_each(|letter| self.add_clause(vec![!own[letter as usize], side]));
                        self.add_clause(
                            members(letters)
                                .map(|letter| own[letter as usize])
                                .chain([!side])
                                .collect(),
                        );
                    }
                    *self.sets.entry(Literal { variable, letters: inside }).or_insert(set)
                }),
        }
    }

    pub(super) fn add_clause(&mut self, mut literals: Vec<Lit>) {
        self.sums.work += 10 * literals.len();
        self.solver.add_clause_reuse(&mut literals);
    }

    /// Says that the weights of the true literals reach `bound`. No two are on one of the solver's variables.
    pub(super) fn add_sum(&mut self, mut literals: Vec<(Lit, i64)>, mut bound: i64) {
        literals.retain(|&(literal, weight)| {
            let value = self.solver.value_lvl_0(literal);
            bound -= if value == lbool::TRUE { weight } else { 0 };
            value == lbool::UNDEF
        });
        literals.iter_mut().for_each(|each| each.1 = each.1.min(bound));
        let slack = literals.iter().map(|each| each.1).sum::<i64>() - bound;
        if bound <= 0 {
            return;
        }
        if slack < 0 {
            self.add_clause(Vec::new());
        } else if literals.iter().all(|each| each.1 == bound) {
            self.add_clause(literals.into_iter().map(|each| each.0).collect());
        } else if slack == 1 && literals.len() <= 8 && literals.iter().all(|each| each.1 == 1) {
            literals
                .into_iter()
                .tuple_combinations()
                .for_each(|(a, b)| self.add_clause(vec![a.0, b.0]));
        } else {
            self.sums.work += 10 * literals.len();
            self.sums.add(literals, bound);
        }
    }

    /// Looks for a solution in which the `assumptions` hold, until the budget has spent `until`.
    pub(super) fn solve(
        &mut self,
        assumptions: &[Lit],
        until: u64,
        budget: &Budget,
    ) -> Result<Reply> {
        let mut decisions = DECISIONS_BETWEEN_CHECKS + 3 * self.solver.num_vars() as u64;
        loop {
            self.solver.cb().0.set(decisions);
            let verdict = self.solver.solve_limited_th(&mut self.sums, assumptions);
            self.sums.work += assumptions.len() + self.letters.len();
            let moves = self.solver.num_propagations() + self.solver.num_decisions();
            let steps = PROPAGATION_STEPS * moves
                + CONFLICT_STEPS * self.solver.num_conflicts()
                + 5 * self.sums.work as u64;
            let new = steps - std::mem::replace(&mut self.reported, steps);
            budget.spend(new)?;
            if verdict == lbool::TRUE {
                let letter = |own: &Vec<Lit>| {
                    own.iter().position(|&literal| self.solver.value_lit(literal) == lbool::TRUE)
                };
                return Ok(Reply::Solution(
                    self.letters
                        .iter()
                        .map(|own| letter(own).expect("a variable has a letter") as u32)
                        .collect(),
                ));
            } else if verdict == lbool::FALSE {
                return Ok(Reply::Core(
                    self.solver.unsat_core().iter().map(|&literal| !literal).collect(),
                ));
            } else if budget.spent() >= until {
                return Ok(Reply::Unknown);
            }
            // Each call starts its restarts and its clean-ups afresh, so it should be as long as a stop allows.
            decisions += if new < LEARNING_CALL_STEPS { decisions } else { 0 };
        }
    }
}

/// Literals and weights that add up to a variable's number, less the least of those.
pub(super) fn steps(variable: u32, numbers: &[i64]) -> impl Iterator<Item = (Literal, i64)> {
    let distinct = numbers.iter().copied().sorted_unstable().dedup().tuple_windows();
    distinct.map(move |(below, own)| {
        (Literal::with(variable, numbers, |number| number >= own), own - below)
    })
}
