//! Keeps an existential quantifier's states small. Of two witnesses that look the same on the
//! boundary, one is of no use if the other succeeds whenever it does.

use super::store::{Explorer, FALSE, Stored, TRUE, Words};
use crate::base::{Optimisation, Test};
use crate::compile::{Node, Term};
use crate::strategy::MAX_ANTICHAIN;

impl Explorer<'_> {
    /// Those distinct `states` of `term` that no other is strictly better than. Equivalent ones all
    /// stay, since their numbers must not decide anything.
    pub(super) fn strongest(&mut self, term: Term, states: Words) -> Words {
        if !(2..=MAX_ANTICHAIN).contains(&states.len())
            || !self.program.variant.uses(Optimisation::Antichains)
        {
            return states;
        }
        self.memory.work += states.len();
        let mut is_beaten = |weak: u32| {
            states.iter().any(|&other| {
                other != weak && self.implies(term, weak, other) && !self.implies(term, other, weak)
            })
        };
        let kept: Words = states.iter().copied().filter(|&state| !is_beaten(state)).collect();
        if kept.len() < states.len() {
            self.budget.took_effect(Optimisation::Antichains);
        }
        kept
    }

    /// Whether every completion that satisfies `term` from the state `weak` does so from `strong`.
    fn implies(&mut self, term: Term, weak: u32, strong: u32) -> bool {
        if weak == strong || weak.min(strong) <= TRUE {
            return weak == strong || weak == FALSE || strong == TRUE;
        }
        let pair = if term.is_negated() { (strong, weak) } else { (weak, strong) };
        if let Some(&known) = self.memory.implications.get(&pair) {
            return known;
        }
        let [a, b] =
            [pair.0, pair.1].map(|state| Words::from_slice(&self.memory.states[state][1..]));
        self.memory.work += 1;
        let holds = match self.program.logic.node(term) {
            Node::And(terms) | Node::Tally(Test::AtLeast(_), terms) => terms
                .iter()
                .zip(a.iter().zip(&b))
                .all(|(&child, (&a, &b))| self.implies(child, a, b)),
            &Node::Count(test @ Test::AtLeast(_), _, body) if !a.is_empty() && !b.is_empty() => {
                let (a, b) = (Stored(&a), Stored(&b));
                let mut places = (0..a.0[2] as u8).map(Some).chain([None]);
                a.settled() <= b.settled()
                    && a.0[2] == b.0[2]
                    && places.all(|at| self.implies(body, a.at(at), b.at(at)))
                    && a.forgotten().all(|(weak, times)| {
                        b.forgotten().any(|(strong, more)| match test {
                            Test::SOME => self.implies(body, weak, strong),
                            _ => weak == strong && times <= more,
                        })
                    })
            }
            Node::Choose(..) => {
                let (body, theirs) =
                    (self.program.set_quantifiers[&term.node()].body, b.as_chunks::<2>().0);
                a.as_chunks::<2>().0.iter().all(|&[choice, weak]| {
                    let same = theirs[theirs.partition_point(|member| member[0] < choice)..].iter();
                    same.take_while(|member| member[0] == choice)
                        .any(|member| self.implies(body, weak, member[1]))
                })
            }
            _ => false,
        };
        self.memory.implications.insert(pair, holds);
        holds
    }
}
