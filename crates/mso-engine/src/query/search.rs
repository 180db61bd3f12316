//! Finds the few values of a variable that can make a formula true, within a linear budget.

use std::borrow::Cow;
use std::ops::Range;

use itertools::Either;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::Database;
use crate::error::{Error, Result};
use crate::logic::{Logic, Node, Term, Var, Vars};
use crate::options::Options;

pub(crate) const UNBOUND: u32 = u32::MAX;
/// A list longer than this is a hub's, or a whole sort.
const SHORT_LIST: usize = 64;

/// Why a search ended early.
pub(crate) enum Stop {
    /// The work would not be linear, so an automaton has to do it.
    NotLocal,
    Failed(Error),
}

pub(crate) type Attempt<T> = std::result::Result<T, Stop>;

impl Stop {
    /// Tells "not local" from real failures.
    pub(crate) fn caught<T>(attempt: Attempt<T>) -> Result<Option<T>> {
        match attempt {
            Ok(value) => Ok(Some(value)),
            Err(Stop::NotLocal) => Ok(None),
            Err(Stop::Failed(error)) => Err(error),
        }
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Stop::Failed(error)
    }
}

/// Every `stride`th element of a slice.
#[derive(Clone, Copy)]
enum Source<'a> {
    One(u32),
    Strided(&'a [u32], usize),
}

/// A union of sources, with its length counting repeats.
struct Sources<'a>(SmallVec<[Source<'a>; 2]>, usize);

/// Values to try for a variable.
pub(crate) struct Candidates<'a>(Either<Range<u32>, Sources<'a>>);

impl<'a> Candidates<'a> {
    pub(crate) fn len(&self) -> usize {
        self.0.as_ref().either(ExactSizeIterator::len, |sources| sources.1)
    }

    /// The values, ascending and without repeats.
    pub(crate) fn values(self) -> impl Iterator<Item = u32> + 'a {
        self.0.map_right(|Sources(sources, _)| {
            let list: Cow<'a, [u32]> = match sources[..] {
                [Source::Strided(list, 1)] => list.into(),
                _ => {
                    let mut list = Vec::new();
                    for source in sources {
                        match source {
                            Source::One(element) => list.push(element),
                            Source::Strided(items, stride) => {
                                list.extend(items.iter().step_by(stride))
                            }
                        }
                    }
                    list.sort_unstable();
                    list.dedup();
                    list.into()
                }
            };
            (0..list.len()).map(move |index| list[index])
        })
    }
}

/// An assignment of element variables, with the budget left for changing it.
pub(crate) struct Search<'a> {
    pub(crate) logic: &'a Logic,
    pub(crate) database: &'a Database,
    options: &'a Options,
    values: Vec<u32>,
    steps: u64,
    max_steps: u64,
    /// Steps through long lists, by the place in the formula that took them.
    long_steps: FxHashMap<u32, u64>,
    max_long_steps: u64,
}

impl<'a> Search<'a> {
    pub(crate) fn new(logic: &'a Logic, database: &'a Database, options: &'a Options) -> Self {
        let size = database.size() as u64;
        Search {
            logic,
            database,
            options,
            values: vec![UNBOUND; logic.var_count()],
            steps: 0,
            max_steps: 256 * size + (1 << 20),
            long_steps: FxHashMap::default(),
            max_long_steps: 2 * size + (1 << 15),
        }
    }

    /// Allows `steps` steps of any kind, for work that no automaton can take over.
    pub(crate) fn allowing(self, steps: u64) -> Self {
        let steps = steps.max(self.max_steps);
        Search { max_steps: steps, max_long_steps: steps, ..self }
    }

    #[inline]
    pub(crate) fn value(&self, var: Var) -> u32 {
        self.values[var.0 as usize]
    }

    /// Sets `var` and returns what it was.
    #[inline]
    pub(crate) fn bind(&mut self, var: Var, element: u32) -> u32 {
        std::mem::replace(&mut self.values[var.0 as usize], element)
    }

    /// Pays for one value tried at `place`, out of a list of `length`.
    #[inline]
    pub(crate) fn step(&mut self, place: u32, length: usize) -> Attempt<()> {
        self.steps += 1;
        if self.steps.is_multiple_of(4096) && self.options.is_cancelled() {
            return Err(Error::Cancelled.into());
        }
        if length > SHORT_LIST {
            let steps = self.long_steps.entry(place).or_default();
            *steps += 1;
            if *steps > self.max_long_steps {
                return Err(Stop::NotLocal);
            }
        }
        if self.steps > self.max_steps { Err(Stop::NotLocal) } else { Ok(()) }
    }

    /// Whether a fact holds of bound variables.
    #[inline]
    pub(crate) fn holds(&self, relation: u32, arguments: &[Var]) -> bool {
        let tuple: SmallVec<[u32; 4]> = arguments.iter().map(|&var| self.value(var)).collect();
        self.database[relation].contains(&tuple)
    }

    /// A list that has every value of the unbound `var` under which all `conjuncts` can hold.
    pub(crate) fn candidates(&mut self, var: Var, conjuncts: &[Term]) -> Candidates<'a> {
        let sort = self.logic.var_sort(var);
        Candidates(match self.shortest(var, conjuncts) {
            Some(sources) if sources.1 < sort.len() => Either::Right(sources),
            _ => Either::Left(sort),
        })
    }

    fn shortest(&mut self, var: Var, conjuncts: &[Term]) -> Option<Sources<'a>> {
        let mut best: Option<Sources> = None;
        for &term in conjuncts {
            match self.sources(var, term) {
                Some(found) if found.1 <= 1 => return Some(found),
                Some(found) if best.as_ref().is_none_or(|best| found.1 < best.1) => {
                    best = Some(found)
                }
                _ => {}
            }
        }
        best
    }

    /// `None` stands for the whole sort.
    fn sources(&mut self, var: Var, term: Term) -> Option<Sources<'a>> {
        let logic = self.logic;
        let nothing = || Sources(SmallVec::new(), 0);
        match logic.node(term) {
            Node::Fact(relation, arguments)
                if arguments.iter().all(|&other| self.value(other) != UNBOUND) =>
            {
                (self.holds(*relation, arguments) == term.is_negated()).then(nothing)
            }
            Node::Fact(relation, arguments) if !term.is_negated() => {
                let wanted = arguments.iter().position(|&other| other == var)?;
                let relation = &self.database[*relation];
                let stride = relation.arity() - 1;
                let bound = arguments
                    .iter()
                    .map(|&other| self.value(other))
                    .enumerate()
                    .filter(|&(_, value)| value != UNBOUND);
                let rests =
                    bound.map(|(position, value)| (position, relation.rests(position, value)));
                Some(match rests.min_by_key(|(_, rests)| rests.len()) {
                    Some((_, [])) => nothing(),
                    Some((position, rests)) => {
                        let column = &rests[wanted - usize::from(position < wanted)..];
                        Sources(smallvec![Source::Strided(column, stride)], rests.len() / stride)
                    }
                    None => Sources(
                        smallvec![Source::Strided(relation.distinct(wanted), 1)],
                        relation.distinct(wanted).len(),
                    ),
                })
            }
            &Node::Equal(x, y) if !term.is_negated() && (x == var || y == var) => {
                let other = self.value(if x == var { y } else { x });
                (other != UNBOUND).then(|| Sources(smallvec![Source::One(other)], 1))
            }
            Node::And(terms) if !term.is_negated() => self.shortest(var, terms),
            Node::And(terms) => terms.iter().try_fold(nothing(), |mut union, &term| {
                let branch = self.sources(var, !term)?;
                union.0.extend(branch.0);
                Some(Sources(union.0, union.1 + branch.1))
            }),
            &Node::Count(test, inner, body)
                if test.admits(0) == term.is_negated() && logic.vars(term).contains(&var) =>
            {
                let outer = self.bind(inner, UNBOUND);
                let found = self.sources(var, body);
                self.bind(inner, outer);
                found
            }
            _ => None,
        }
    }
}

/// `term` as a union of joins: each has variables to bind, `vars` among them, and conjuncts.
pub(crate) fn joins(logic: &mut Logic, term: Term, vars: &[Var]) -> Vec<(Vars, Vec<Term>)> {
    /// Splitting stops here, so that nested disjunctions cannot multiply without bound.
    const MAX_JOINS: usize = 4096;
    let mut pending = vec![(Vars::from_slice(vars), term)];
    let mut joins = Vec::new();
    while let Some((mut open, term)) = pending.pop() {
        let conjuncts =
            logic.open_existentials(&mut open, term, |logic, term| logic.vars(term).len() > 1);
        let body = logic.and(conjuncts);
        match logic.branches(body) {
            Some(branches) if pending.len() + joins.len() < MAX_JOINS => {
                pending.extend(branches.into_iter().map(|branch| (open.clone(), branch)));
            }
            _ => {
                // A variable that only another branch used would multiply the matches for nothing.
                open.retain(|var| vars.contains(var) || logic.vars(body).contains(var));
                joins.push((open, logic.conjuncts(body)));
            }
        }
    }
    joins
}
