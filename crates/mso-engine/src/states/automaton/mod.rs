//! The automaton of an arbitrary formula.
//!
//! The state of a subformula, given where its free element variables are (on the boundary,
//! forgotten, or not in this part), is its verdict if no completion can change that. Otherwise
//! it is the subformula's node followed by:
//!
//! | Node | Words |
//! |---|---|
//! | connective | the state of each child |
//! | element quantifier | a [`BodyStates`](store::BodyStates) |
//! | weighted sum | [its total and its summands](sum) |
//! | set quantifier | pairs of a choice on the boundary and the body's state, the false ones dropped |
//! | fact | the positions of the arguments placed so far |
//! | table | each label known so far, plus one |

mod antichain;
mod build;
mod leaf;
mod merge;
mod store;
mod sum;

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::{Budget, DEAD, Result};
use crate::compile::{Node, Program, Term};
use crate::states::kind::{Growth, Kind};
use crate::states::machine::{Machine, Memory, Merge};
use crate::states::scene::Scene;
use crate::strategy::AUTOMATON_BOUNDARY_BITS;
use store::{Explorer, FALSE, Store, Stored, TRUE, signed};

/// The automaton of a closed term.
#[derive(Clone)]
pub(crate) struct Automaton(pub(crate) Arc<Program>, pub(crate) Term);

impl PartialEq for Automaton {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) && self.1 == other.1
    }
}

impl Eq for Automaton {}

impl Hash for Automaton {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.1.hash(state);
    }
}

impl Kind for Automaton {
    fn description(&self) -> &'static str {
        match self.0.logic.chooses(self.1) {
            true => "an automaton, for a set quantifier",
            false => "an automaton, since tables would not be sparse",
        }
    }

    fn growth(&self, _: bool) -> Growth {
        Growth { own: 1.0, boundary: AUTOMATON_BOUNDARY_BITS, mismatch: 0.0, is_guess: true }
    }

    fn memory(&self) -> Option<Memory> {
        let Automaton(program, term) = self.clone();
        Some(Memory::new(FormulaMachine {
            memory: Store::new(&program.logic, term),
            program,
            term,
        }))
    }
}

/// Its states are those of the term's node, whatever the term's sign.
struct FormulaMachine {
    program: Arc<Program>,
    term: Term,
    memory: Store,
}

impl Machine for FormulaMachine {
    fn start(&mut self, scene: &Scene, budget: &Budget) -> Result<u32> {
        let mut explorer = Explorer { program: &self.program, memory: &mut self.memory, budget };
        explorer.leaf(self.term.unsigned(), scene).map(|state| self.unless_false(state))
    }

    fn merge(&mut self, merge: &Merge, states: [u32; 2], budget: &Budget) -> Result<u32> {
        let mut explorer = Explorer { program: &self.program, memory: &mut self.memory, budget };
        explorer.unite(merge, self.term.unsigned(), states).map(|state| self.unless_false(state))
    }

    fn accepts(&self, state: u32) -> bool {
        self.verdict(self.term, signed(self.term, state), &mut FxHashMap::default())
    }

    fn bytes(&mut self) -> usize {
        self.memory.accounted = self.memory.bytes();
        self.memory.accounted
    }
}

impl FormulaMachine {
    fn unless_false(&self, state: u32) -> u32 {
        if signed(self.term, state) == FALSE { DEAD } else { state }
    }

    /// The verdict of `term` once everything is forgotten.
    fn verdict(&self, term: Term, state: u32, known: &mut FxHashMap<u32, bool>) -> bool {
        if state <= TRUE {
            return state == TRUE;
        }
        if let Some(verdict) = known.get(&state) {
            return *verdict != term.is_negated();
        }
        let words = &self.memory.states[state][1..];
        let mut verdict = |term: Term, state: u32| self.verdict(term, state, known);
        let holds = match self.program.logic.node(term) {
            Node::And(terms) => terms.iter().zip(words).all(|(&term, &state)| verdict(term, state)),
            Node::Tally(test, terms) => test.admits(
                terms.iter().zip(words).filter(|&(&term, &state)| verdict(term, state)).count()
                    as u64,
            ),
            Node::Sum(test, summands, bodies) => test.admits(sum::final_total(
                words,
                summands,
                |list| &self.memory.states[list],
                |at, state| verdict(bodies[at], state),
            )),
            Node::Count(..) if words.is_empty() => false,
            Node::Count(test, _, body) => {
                let census = Stored(words);
                let more = census
                    .forgotten()
                    .filter(|&(state, _)| verdict(*body, state))
                    .map(|(_, times)| u64::from(times));
                test.admits(census.settled() + more.sum::<u64>())
            }
            Node::Choose(..) => words
                .chunks_exact(2)
                .any(|member| verdict(self.program.set_quantifiers[&term.node()].body, member[1])),
            _ => unreachable!("an atom of forgotten elements is decided"),
        };
        known.insert(state, holds);
        holds != term.is_negated()
    }
}
