//! Checks a clause that has to hold for every choice of some sets, by looking for a choice that
//! refutes it. The clause for that one choice is then a condition that every solution has to meet.
//!
//! That condition is strongest if nearly all inner variables have the same letter. For a closure it
//! then names a small part of the input that nothing enters. Which letter that should be is found
//! by trying both the first and the last.

use batsat::Lit;
use itertools::Itertools;

use super::definition::{FlatNetwork, QuantifiedClause};
use super::encode::Encoder;
use super::gates::Gates;
use super::learning::{Learner, Reply};
use super::literal::Literal;
use crate::base::{Budget, NONE, Result};
use crate::strategy::MAX_FAULTS;

pub(super) struct Refuter {
    clause: QuantifiedClause,
    /// For the first and for the last letter.
    learners: [Learner; 2],
    /// How often the last letter has given the shorter condition, less how often the first has.
    lead: i32,
}

impl Refuter {
    pub(super) fn new(clause: &QuantifiedClause) -> Self {
        let mut network = FlatNetwork::default();
        clause.sizes.iter().for_each(|&size| _ = network.add_variable(size, NONE));
        Encoder::new(&mut network, &clause.gates).require(clause.fails);
        let learner = |side: u32| {
            let mut learner = Learner::new();
            learner.catch_up(&network, &|variable| {
                clause
                    .sizes
                    .get(variable as usize)
                    .map_or((1, false), |size| (side * (size - 1), true))
            });
            learner
        };
        Refuter { clause: clause.clone(), learners: [0, 1].map(learner), lead: 0 }
    }

    /// Conditions that `letters` fail; none if they meet the clause.
    pub(super) fn faults(&mut self, letters: &[u32], budget: &Budget) -> Result<Vec<(Gates, u32)>> {
        if self.lead.abs() >= 3 {
            return self.faults_on(usize::from(self.lead > 0), letters, budget);
        }
        let first = self.faults_on(0, letters, budget)?;
        let Some((gates, root)) = first.first() else { return Ok(first) };
        let last = self.faults_on(1, letters, budget)?;
        let is_last_better = last.first().is_some_and(|own| own.0.size(own.1) < gates.size(*root));
        self.lead += if is_last_better { 1 } else { -1 };
        Ok(if is_last_better { last } else { first })
    }

    /// Each further one comes from other inner variables than those before.
    fn faults_on(
        &mut self,
        side: usize,
        letters: &[u32],
        budget: &Budget,
    ) -> Result<Vec<(Gates, u32)>> {
        let (QuantifiedClause { gates, holds, outer, sizes, .. }, learner) =
            (&self.clause, &mut self.learners[side]);
        let usual = |variable: usize| side as u32 * (sizes[variable] - 1);
        let own = outer
            .iter()
            .zip(0..)
            .map(|(&variable, number)| Literal::is(number, letters[variable as usize]));
        let mut assumed: Vec<Lit> = own.map(|literal| learner.literal(literal)).collect();
        let usually = (0..sizes.len())
            .map(|variable| learner.literal(Literal::is(variable as u32, usual(variable))))
            .collect_vec();
        let mut faults = Vec::new();
        while faults.len() < MAX_FAULTS
            && let Reply::Solution(mut choice) = learner.solve(&assumed, u64::MAX, budget)?
        {
            let unusual = |choice: &[u32]| {
                (outer.len()..sizes.len())
                    .filter(|&variable| choice[variable] != usual(variable))
                    .collect_vec()
            };
            let (mut tried, mut odd) = (0, unusual(&choice));
            while let Some(&variable) =
                odd.get(tried).filter(|_| odd.len() > 1 && tried < MAX_FAULTS)
            {
                let settled = (outer.len()..sizes.len())
                    .filter(|other| *other == variable || odd.binary_search(other).is_err());
                let more = assumed
                    .iter()
                    .copied()
                    .chain(settled.map(|other| usually[other]))
                    .collect_vec();
                match learner.solve(&more, u64::MAX, budget)? {
                    Reply::Solution(better) => (odd, choice) = (unusual(&better), better),
                    _ => tried += 1,
                }
            }
            budget.spend_rows(gates.len() / 2)?;
            faults.push(gates.given(
                *holds,
                &|literal| match outer.get(literal.variable as usize) {
                    Some(&variable) => Err(Literal { variable, ..literal }),
                    None => Ok(literal.holds(&choice)),
                },
            ));
            assumed.extend(odd.iter().map(|&variable| usually[variable]));
            if odd.is_empty() {
                break;
            }
        }
        Ok(faults)
    }
}
