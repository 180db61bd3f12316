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

mod leaf;
mod merge;

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{STATE_BITS, Transitions};
use crate::count::{Residue, Test};
use crate::error::{Error, Result};
use crate::interner::Interner;
use crate::logic::{Logic, Node, Set, Term, Var, Vars};
use crate::network::{DEAD, Known, Network, settled, unary_condition};
use crate::watch::Watch;

const FALSE: u32 = 0;
const TRUE: u32 = 1;

type Words = SmallVec<[u32; 32]>;

/// The state of `term`, from that of its node.
#[inline]
fn signed(term: Term, state: u32) -> u32 {
    state ^ u32::from(state <= TRUE && term.is_negated())
}

/// A set quantifier, with the conditions on single elements taken out of its body: a choice
/// that breaks one is never made.
struct Choice {
    sets: Vec<Set>,
    conditions: Vec<(Var, Term)>,
    body: Term,
    /// Whether every element surely has a label that meets the conditions.
    always_possible: bool,
}

pub(crate) struct AutomatonBlueprint {
    term: Term,
    choices: FxHashMap<u32, Choice>,
    /// The nodes that, if they hold, are seen to hold in one leaf. Their state is a single bit.
    local: FxHashSet<u32>,
    sorts: Vec<Range<u32>>,
    relations: Vec<u32>,
}

impl AutomatonBlueprint {
    pub(crate) fn new(logic: &mut Logic, term: Term, fusing: bool) -> Self {
        let mut choices = FxHashMap::default();
        let mut sorts = Vec::new();
        for node in logic.descendants(term) {
            match logic.node(node).clone() {
                Node::Count(_, var, _) if !sorts.contains(&logic.var_sort(var)) => {
                    sorts.push(logic.var_sort(var))
                }
                Node::Choose(sets, body) => {
                    let is_condition = |&conjunct: &Term| {
                        let mentions_own =
                            logic.sets(conjunct).iter().any(|set| sets.binary_search(set).is_ok());
                        fusing && mentions_own && unary_condition(logic, conjunct).is_some()
                    };
                    let (conditions, rest): (Vec<Term>, Vec<Term>) =
                        logic.conjuncts(body).into_iter().partition(is_condition);
                    let conditions: Vec<(Var, Term)> = conditions
                        .iter()
                        .filter_map(|&term| unary_condition(logic, term))
                        .collect();
                    let all_zero = Known {
                        fact: &|_, _| None,
                        label: &|set| sets.binary_search(&set).ok().map(|_| 0),
                    };
                    let always_possible = conditions
                        .iter()
                        .all(|&(_, term)| settled(logic, term, &all_zero) == Some(true));
                    choices.insert(
                        node.node(),
                        Choice { conditions, body: logic.and(rest), sets, always_possible },
                    );
                }
                _ => {}
            }
        }
        let local = logic
            .descendants(term)
            .into_iter()
            .filter(|&node| is_local(logic, node))
            .map(Term::node)
            .collect();
        AutomatonBlueprint { term, choices, local, sorts, relations: logic.relations(term) }
    }

    /// The elements that the formula can talk about.
    pub(crate) fn sorts(&self) -> &[Range<u32>] {
        &self.sorts
    }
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

/// A [`Census`] as it is stored: `settled`, `absent`, the number of positions, then the lists.
struct Stored<'a>(&'a [u32]);

impl Stored<'_> {
    fn settled(&self) -> u64 {
        u64::from(self.0[0])
    }

    fn at(&self, position: Option<u8>) -> u32 {
        self.0[position.map_or(1, |position| 3 + position as usize)]
    }

    fn forgotten(&self) -> impl Iterator<Item = (u32, u32)> + '_ {
        self.0[3 + self.0[2] as usize..].chunks_exact(2).map(|pair| (pair[0], pair[1]))
    }
}

pub(crate) struct Automaton<'a> {
    blueprint: &'a AutomatonBlueprint,
    network: &'a Network,
    watch: &'a Watch<'a>,
    states: Interner,
    /// One element's labels in the sets of a quantifier; and lists of those, by position.
    labels: Interner,
    transitions: Transitions,
    choice_merges: Transitions,
    /// By merge and side, then by choice: the part of the choice that the other side shares.
    overlaps: Vec<Vec<u32>>,
    work: usize,
    held: usize,
}

impl<'a> Automaton<'a> {
    pub(super) fn new(
        blueprint: &'a AutomatonBlueprint,
        network: &'a Network,
        watch: &'a Watch<'a>,
    ) -> Self {
        let mut states = Interner::default();
        assert_eq!([states.intern(&[]), states.intern(&[0])], [FALSE, TRUE]);
        let (labels, transitions, choice_merges, overlaps) = Default::default();
        Automaton {
            blueprint,
            network,
            watch,
            states,
            labels,
            transitions,
            choice_merges,
            overlaps,
            work: 0,
            held: 0,
        }
    }

    /// The state of the whole formula, with a false one dead.
    fn outward(&self, state: u32) -> u32 {
        match signed(self.blueprint.term, state) {
            FALSE => DEAD,
            _ => state,
        }
    }

    /// A single state can be huge, so limits are checked while it is built.
    fn worked(&mut self, amount: usize) -> Result<()> {
        self.work += amount;
        if self.work < 1 << 14 {
            return Ok(());
        }
        self.watch.worked(std::mem::take(&mut self.work))?;
        if !self.watch.options.affords(4.0 * self.transitions.bytes() as f64) {
            self.transitions = Transitions::default();
        }
        let bytes = self.states.bytes()
            + self.labels.bytes()
            + self.transitions.bytes()
            + self.choice_merges.bytes();
        self.watch.update(&mut self.held, bytes)?;
        if self.states.len() + (1 << 14) >= 1 << STATE_BITS {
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
            Residue::Open(_) => self.states.intern(words),
        }
    }

    fn element_quantifier(&mut self, node: u32, test: Test, mut census: Census) -> u32 {
        census.forgotten.sort_unstable();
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
        match test.after(known, if is_open { u64::MAX >> 1 } else { 0 }) {
            Residue::Decided(verdict) => u32::from(verdict),
            Residue::Open(_) => self.states.intern(&words),
        }
    }

    fn set_quantifier(&mut self, node: u32, choice: &Choice, mut members: Vec<[u32; 2]>) -> u32 {
        if members.is_empty() {
            return FALSE;
        }
        if choice.always_possible && members.iter().any(|member| member[1] == TRUE) {
            return TRUE;
        }
        members.sort_unstable_by_key(|&[choice, state]| u64::from(choice) << 32 | u64::from(state));
        members.dedup();
        self.states.intern(&[&[node], members.as_flattened()].concat())
    }

    pub(super) fn accepts(&self, state: u32) -> bool {
        self.verdict(
            self.blueprint.term,
            signed(self.blueprint.term, state),
            &mut FxHashMap::default(),
        )
    }

    /// The verdict of `term` once everything is forgotten.
    fn verdict(&self, term: Term, state: u32, known: &mut FxHashMap<u32, bool>) -> bool {
        if state <= TRUE {
            return state == TRUE;
        }
        if let Some(verdict) = known.get(&state) {
            return *verdict != term.is_negated();
        }
        let words = &self.states[state][1..];
        let mut verdict = |term: Term, state: u32| self.verdict(term, state, known);
        let holds = match self.network.logic.node(term) {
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
                .any(|member| verdict(self.blueprint.choices[&term.node()].body, member[1])),
            _ => unreachable!("an atom of forgotten elements is decided"),
        };
        known.insert(state, holds);
        holds != term.is_negated()
    }
}

impl Drop for Automaton<'_> {
    fn drop(&mut self) {
        self.watch.release(self.held);
    }
}
