//! How an automaton keeps its states, and what it has found out about them.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::base::{Budget, Halt, Interner, Result, Test};
use crate::compile::{Logic, Node, Program, Term, Vars};
use crate::states::machine::{Transitions, numbered};
use crate::strategy::WORK_BETWEEN_CHECKS;

pub(super) const FALSE: u32 = 0;
pub(super) const TRUE: u32 = 1;

pub(super) type Words = SmallVec<[u32; 32]>;

/// The state of `term`, from that of its node.
#[inline]
pub(super) fn signed(term: Term, state: u32) -> u32 {
    state ^ u32::from(state <= TRUE && term.is_negated())
}

/// Whether `term` is a closed existential whose witnesses always lie within one fact.
fn is_local(logic: &Logic, term: Term) -> bool {
    pub(super) fn is_covered(logic: &Logic, term: Term, vars: usize) -> bool {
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
pub(super) struct BodyStates {
    /// How many forgotten elements satisfy it.
    pub(super) settled: u64,
    /// Its state for an element that is not in this part.
    pub(super) absent: u32,
    /// Its state at each position.
    pub(super) boundary: Words,
    /// Its undecided states at forgotten elements, and how often each occurs.
    pub(super) forgotten: SmallVec<[(u32, u32); 8]>,
}

impl BodyStates {
    pub(super) fn forget(&mut self, state: u32, times: u32) {
        match state {
            FALSE => {}
            TRUE => self.settled += u64::from(times),
            _ => self.forgotten.push((state, times)),
        }
    }
}

/// A [`BodyStates`] as it is stored after its node:
///
/// ```text
/// | settled | absent | n | boundary 1 … boundary n | state | times | state | times | …
/// ```
pub(super) struct Stored<'a>(pub(super) &'a [u32]);

impl Stored<'_> {
    pub(super) fn settled(&self) -> u64 {
        u64::from(self.0[0])
    }

    pub(super) fn at(&self, position: Option<u8>) -> u32 {
        self.0[position.map_or(1, |position| 3 + position as usize)]
    }

    pub(super) fn forgotten(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        debug_assert!((self.0.len() - 3 - self.0[2] as usize).is_multiple_of(2));
        self.0[3 + self.0[2] as usize..].chunks_exact(2).map(|pair| (pair[0], pair[1]))
    }
}

/// All that an automaton has found out so far.
#[derive(Default)]
pub(super) struct Store {
    /// The nodes that, if they hold, are seen to hold in one leaf. Their state is a single bit.
    pub(super) local: FxHashSet<u32>,
    pub(super) states: Interner,
    /// One element's labels in the sets of a quantifier; and lists of those, by position.
    pub(super) labels: Interner,
    pub(super) transitions: Transitions,
    pub(super) choice_merges: Transitions,
    /// Whether one state of a node implies another.
    pub(super) implications: FxHashMap<(u32, u32), bool>,
    /// By merge and side, then by choice: the part of the choice that the other side shares.
    pub(super) overlaps: Vec<Vec<u32>>,
    pub(super) work: usize,
    /// The bytes that the pass has in its account.
    pub(super) accounted: usize,
}

impl Store {
    pub(super) fn new(logic: &Logic, term: Term) -> Self {
        let local = logic.descendants(term).into_iter().filter(|&node| is_local(logic, node));
        let mut memory = Store { local: local.map(Term::node).collect(), ..Store::default() };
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

/// Finds the states of subformulas, and stores them.
pub(super) struct Explorer<'a> {
    pub(super) program: &'a Program,
    pub(super) memory: &'a mut Store,
    pub(super) budget: &'a Budget<'a>,
}

impl Explorer<'_> {
    /// A single state can be huge, so limits are checked while it is built.
    pub(super) fn worked(&mut self, amount: usize) -> Result<()> {
        let memory = &mut *self.memory;
        memory.work += amount;
        if memory.work < WORK_BETWEEN_CHECKS {
            return Ok(());
        }
        self.budget.spend_rows(std::mem::take(&mut memory.work))?;
        if !self.budget.affords_cache(memory.transitions.bytes()) {
            // A warm pass is run again cold, so that it never holds less than a cold one would.
            if self.budget.is_warm {
                return Err(Halt::Memory(self.budget.options.exhausted()));
            }
            memory.transitions = Transitions::default();
        }
        numbered((memory.states.len() + WORK_BETWEEN_CHECKS) as u32)?;
        self.budget.fits(memory.bytes().saturating_sub(memory.accounted))
    }
}
