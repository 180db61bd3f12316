//! The automaton of an arbitrary formula.
//!
//! The state of a subformula, given where its free element variables are (on the boundary,
//! forgotten, or not in this part), is its verdict if no completion can change that. Otherwise
//! it is the subformula's node followed by:
//!
//! | Node | Words |
//! |---|---|
//! | connective | the state of each child |
//! | element quantifier | a [`Census`] |
//! | set quantifier | pairs of a choice on the boundary and the body's state, the false ones dropped |
//! | fact | the positions of the arguments placed so far |
//! | table | each label known so far, plus one |

mod antichain;
mod leaf;
mod merge;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Scene, Transitions};
use crate::base::{DEAD, Error, Interner, Residue, Result, Test, Watch};
use crate::compile::{Known, Logic, Node, Program, Set, SetQuantifier, Term, Var, Vars};
use crate::limits::STATE_BITS;
use crate::strategy::WORK_BETWEEN_CHECKS;

const FALSE: u32 = 0;
const TRUE: u32 = 1;

type Words = SmallVec<[u32; 32]>;

/// The state of `term`, from that of its node.
#[inline]
fn signed(term: Term, state: u32) -> u32 {
    state ^ u32::from(state <= TRUE && term.is_negated())
}

/// Whether `term` is a closed existential whose witnesses always lie within one fact.
fn is_local(logic: &Logic, term: Term) -> bool {
    fn is_covered(logic: &Logic, term: Term, vars: usize) -> bool {
        match logic.node(term) {
            Node::Fact(..) => !term.is_negated() && logic.vars(term).len() == vars,
            Node::And(terms) if term.is_negated() => {
                terms.iter().all(|&term| is_covered(logic, !term, vars))
            }
            Node::And(terms) => terms.iter().any(|&term| is_covered(logic, term, vars)),
            _ => false,
        }
    }
    if !matches!(logic.node(term), Node::Count(Test::SOME, ..)) || !logic.vars(term).is_empty() {
        return false;
    }
    let mut vars = Vars::new();
    let conjuncts = logic.open_existentials(&mut vars, term, |_, _| true);
    conjuncts.iter().all(|&term| !logic.is_quantified(term))
        && (vars.len() == 1 || conjuncts.iter().any(|&term| is_covered(logic, term, vars.len())))
}

/// What an element quantifier knows of its body.
#[derive(Default)]
struct Census {
    /// How many forgotten elements satisfy it.
    settled: u64,
    /// Its state for an element that is not in this part.
    absent: u32,
    /// Its state at each position.
    boundary: Words,
    /// Its undecided states at forgotten elements, and how often each occurs.
    forgotten: SmallVec<[(u32, u32); 8]>,
}

impl Census {
    fn forget(&mut self, state: u32, times: u32) {
        match state {
            FALSE => {}
            TRUE => self.settled += u64::from(times),
            _ => self.forgotten.push((state, times)),
        }
    }
}

/// A [`Census`] as it is stored after its node:
///
/// ```text
/// | settled | absent | n | boundary 1 … boundary n | state | times | state | times | …
/// ```
struct Stored<'a>(&'a [u32]);

impl Stored<'_> {
    fn settled(&self) -> u64 {
        u64::from(self.0[0])
    }

    fn at(&self, position: Option<u8>) -> u32 {
        self.0[position.map_or(1, |position| 3 + position as usize)]
    }

    fn forgotten(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        debug_assert!((self.0.len() - 3 - self.0[2] as usize).is_multiple_of(2));
        self.0[3 + self.0[2] as usize..].chunks_exact(2).map(|pair| (pair[0], pair[1]))
    }
}

/// All that an automaton has found out so far.
#[derive(Default)]
pub(super) struct Memory {
    /// The nodes that, if they hold, are seen to hold in one leaf. Their state is a single bit.
    local: FxHashSet<u32>,
    states: Interner,
    /// One element's labels in the sets of a quantifier; and lists of those, by position.
    labels: Interner,
    transitions: Transitions,
    choice_merges: Transitions,
    /// Whether one state of a node implies another.
    implications: FxHashMap<(u32, u32), bool>,
    /// By merge and side, then by choice: the part of the choice that the other side shares.
    overlaps: Vec<Vec<u32>>,
    work: usize,
    /// The bytes that the pass has in its account.
    pub(super) accounted: usize,
}

impl Memory {
    pub(super) fn new(logic: &Logic, term: Term) -> Self {
        let local = logic.descendants(term).into_iter().filter(|&node| is_local(logic, node));
        let mut memory = Memory { local: local.map(Term::node).collect(), ..Memory::default() };
        assert_eq!([memory.states.intern(&[]), memory.states.intern(&[0])], [FALSE, TRUE]);
        memory
    }

    pub(super) fn bytes(&self) -> usize {
        self.states.bytes()
            + self.labels.bytes()
            + self.transitions.bytes()
            + self.choice_merges.bytes()
            + 16 * self.implications.len()
    }
}

/// The automaton of `term`, at work.
pub(super) struct Automaton<'a> {
    pub(super) program: &'a Program,
    pub(super) term: Term,
    pub(super) memory: &'a mut Memory,
    pub(super) watch: &'a Watch<'a>,
}

impl Automaton<'_> {
    /// The state of the whole formula, with a false one dead.
    fn outward(&self, state: u32) -> u32 {
        match signed(self.term, state) {
            FALSE => DEAD,
            _ => state,
        }
    }

    /// A single state can be huge, so limits are checked while it is built.
    fn worked(&mut self, amount: usize) -> Result<()> {
        let memory = &mut *self.memory;
        memory.work += amount;
        if memory.work < WORK_BETWEEN_CHECKS {
            return Ok(());
        }
        self.watch.worked(std::mem::take(&mut memory.work))?;
        if self.watch.should_drop(memory.transitions.bytes())? {
            memory.transitions = Transitions::default();
        }
        self.watch.fits(memory.bytes().saturating_sub(memory.accounted))?;
        if memory.states.len() + WORK_BETWEEN_CHECKS >= 1 << STATE_BITS {
            return Err(Error::TooHard(format!(
                "an automaton needs more than 2^{STATE_BITS} states"
            )));
        }
        Ok(())
    }

    /// The state of a connective. `words` is its node, then its children's states.
    fn connective(&mut self, test: Test, words: &[u32]) -> u32 {
        let count = |wanted: fn(u32) -> bool| {
            words[1..].iter().filter(|&&state| wanted(state)).count() as u64
        };
        match test.after(count(|state| state == TRUE), count(|state| state > TRUE)) {
            Residue::Decided(verdict) => u32::from(verdict),
            Residue::Open(_) => self.memory.states.intern(words),
        }
    }

    fn element_quantifier(&mut self, node: u32, test: Test, mut census: Census) -> u32 {
        census.forgotten.sort_unstable();
        if test == Test::SOME {
            census.forgotten.dedup_by_key(|each| each.0);
            let body = self.program.logic.node(Term::positive(node as usize)).children()[0];
            let kept = self.strongest(body, census.forgotten.iter().map(|each| each.0).collect());
            census.forgotten.retain(|each| kept.contains(&each.0));
        }
        let mut words = Words::from_slice(&[
            node,
            test.reduce(census.settled),
            census.absent,
            census.boundary.len() as u32,
        ]);
        words.extend_from_slice(&census.boundary);
        for same in census.forgotten.chunk_by(|a, b| a.0 == b.0) {
            let times = test.reduce(same.iter().map(|&(_, times)| u64::from(times)).sum());
            if times > 0 {
                words.extend([same[0].0, times]);
            }
        }
        let known =
            census.settled + census.boundary.iter().filter(|&&state| state == TRUE).count() as u64;
        let is_open = census.absent != FALSE
            || !census.forgotten.is_empty()
            || census.boundary.iter().any(|&state| state > TRUE);
        match test.after(known, if is_open { Test::MANY } else { 0 }) {
            Residue::Decided(verdict) => u32::from(verdict),
            Residue::Open(_) => self.memory.states.intern(&words),
        }
    }

    fn set_quantifier(
        &mut self,
        node: u32,
        choice: &SetQuantifier,
        mut members: Vec<[u32; 2]>,
    ) -> u32 {
        if members.is_empty() {
            return FALSE;
        }
        if choice.always_possible && members.iter().any(|member| member[1] == TRUE) {
            return TRUE;
        }
        members.sort_unstable_by_key(|&[choice, state]| u64::from(choice) << 32 | u64::from(state));
        members.dedup();
        let mut kept = Vec::with_capacity(members.len());
        for same in members.chunk_by(|a, b| a[0] == b[0]) {
            let states = self.strongest(choice.body, same.iter().map(|member| member[1]).collect());
            kept.extend(states.into_iter().map(|state| [same[0][0], state]));
        }
        let members = kept;
        self.memory.states.intern(&[&[node], members.as_flattened()].concat())
    }

    pub(super) fn accepts(&self, state: u32) -> bool {
        self.verdict(self.term, signed(self.term, state), &mut FxHashMap::default())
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
