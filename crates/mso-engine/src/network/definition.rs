//! A network: its indices, and the factors on them.

use std::fmt;
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use super::domain::Domain;
use super::function::Function;
use crate::base::{Interner, Lists, Shared};
use crate::compile::{Program, Set};
use crate::states::AnyKind;

/// A program laid over a structure.
#[derive(Clone, Default)]
pub(crate) struct Network {
    pub(crate) program: Arc<Program>,
    /// The elements of each sort.
    pub(super) sorts: Vec<Range<u32>>,
    /// For each outer set, what to add to an element for the index of its variable.
    pub(super) offsets: Vec<u32>,
    pub(crate) indices: Vec<Index>,
    pub(crate) factors: Vec<Factor>,
    /// The indices of each factor: its variables, then any state, then the boundary
    /// elements that it shows to the state. Only a weight may read a variable twice.
    pub(crate) scopes: Lists,
    /// These two are numbered by first use, so nothing shows which cache they came from.
    pub(crate) domains: Vec<Domain>,
    pub(crate) functions: Vec<Shared<Function>>,
    pub(crate) scenes: Interner,
    /// The elements, and then homes made up for counters that belong to several.
    pub(crate) home_count: u32,
    /// Whether some clause is false whatever the variables are.
    pub(crate) contradictory: bool,
    /// Whether [`GatheredLeaves`](crate::Optimisation::GatheredLeaves) is on.
    pub(crate) may_gather: bool,
    pub(crate) methods: Vec<Conjunct>,
    /// The budgets that have been taken out of it. Only a search that prices them may run it.
    pub(crate) allowances: Vec<Allowance>,
}

/// A budget that is not in the keys: what the letters spend may not pass the cap.
#[derive(Clone)]
pub(crate) struct Allowance {
    /// By index, what each of its letters spends. Most lists are empty.
    pub(crate) spends: Vec<Vec<i64>>,
    pub(crate) cap: i64,
}

/// What became of a conjunct.
#[derive(Clone)]
pub(crate) struct Conjunct {
    /// The paths are numbered after the other clauses.
    pub(crate) clause: usize,
    pub(crate) method: Method,
    /// Those that were made for it.
    pub(crate) indices: Range<u32>,
}

#[derive(Clone, Copy, Debug, Hash)]
pub(crate) struct Index {
    pub(crate) domain: u32,
    /// [`NONE`](crate::base::NONE) if it belongs to the whole structure.
    pub(crate) home: u32,
}

/// What a factor does with the variables that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Role {
    /// Rules out the letters at which its function is 0.
    Constraint,
    /// Adds its function's value to a counter, or the amount with that code to a total.
    Increment,
    /// Adds the amount with its function's code to the component of an element.
    Amount,
    /// Tells a state whether there is a link between two elements, which is a step of a path.
    Link,
    /// Tells it whether an element is a member or a source; and whether it is a target.
    Mark,
    SecondMark,
    /// Shows an automaton one of the [`Network::scenes`].
    Scene,
    /// Is an instance of one of the program's weighings.
    Weight,
}

impl Role {
    /// By discriminant.
    pub(crate) const ALL: [Role; 8] = {
        use Role::*;
        [Constraint, Increment, Amount, Link, Mark, SecondMark, Scene, Weight]
    };

    pub(crate) fn has_function(self) -> bool {
        self < Role::Scene
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Factor {
    pub(crate) role: Role,
    /// Of its function, scene or weighing.
    pub(crate) number: u32,
}

/// How a conjunct entered the network.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// Settled by queries alone.
    Query(bool),
    /// Built into the variables' letters.
    Letters,
    Local {
        tables: usize,
        counters: usize,
        totals: usize,
        /// The most variables of one table.
        reach: usize,
    },
    /// A state made for clauses about paths, with its description.
    Direct(&'static str),
    /// An automaton, because of a set quantifier or else because tables would not be sparse.
    Automaton { set_quantifier: bool, description: &'static str },
}

impl Network {
    /// The variables that have a single letter, and so are known from the start.
    pub(crate) fn settled(&self) -> impl Iterator<Item = u32> {
        (0..self.indices.len() as u32).filter(|&own| self.domain(own).letters() == 1)
    }

    #[inline]
    pub(crate) fn domain(&self, index: u32) -> &Domain {
        &self.domains[self.indices[index as usize].domain as usize]
    }

    /// The number of letters of each index.
    pub(crate) fn letters(&self) -> impl Iterator<Item = u32> {
        self.indices.iter().map(|index| self.domains[index.domain as usize].letters())
    }

    /// Whether all indices are variables.
    pub(crate) fn is_stateless(&self) -> bool {
        self.domains.iter().all(|domain| matches!(domain, Domain::Variable(_)))
    }

    /// Whether the law of some group could not be written out as a table.
    pub(crate) fn has_tables_too_large(&self) -> bool {
        self.functions.iter().any(|own| own.values.len() as u64 > crate::limits::MAX_ATOM_CELLS)
    }

    /// Whether it has states other than counters.
    pub(crate) fn has_boundaries(&self) -> bool {
        self.domains.iter().any(|domain| matches!(domain, Domain::Boundary(..)))
    }

    /// Whether the number of some states is only [guessed](crate::states::Kind::growth).
    pub(crate) fn is_unpredictable(&self) -> bool {
        self.domains.iter().filter_map(Domain::kind).any(|kind| kind.growth(false).is_guess)
    }

    /// A hash of all that gives the variables and their letters a meaning.
    pub(crate) fn fingerprint(&self) -> u64 {
        let Network { indices, factors, scopes, domains, functions, scenes, .. } = self;
        let lists = [scopes.items(), scenes.lists().items()];
        rustc_hash::FxBuildHasher.hash_one((indices, factors, lists, domains, functions))
    }

    pub(crate) fn elements(&self, set: Set) -> Range<u32> {
        self.sorts[usize::from(self.program.logic.set_sort(set))].clone()
    }

    /// The variable that holds the label of `element` in the outer `set`.
    #[inline]
    pub(crate) fn variable(&self, set: Set, element: u32) -> u32 {
        self.offsets[set.0 as usize].wrapping_add(element)
    }

    /// The function of a factor, if it is a constraint.
    pub(crate) fn constraint(&self, factor: u32) -> Option<u32> {
        let Factor { role, number } = self.factors[factor as usize];
        (role == Role::Constraint).then_some(number)
    }

    /// The table of each weight in a solution.
    pub(crate) fn weighed_tables(&self) -> impl Iterator<Item = usize> {
        let weights = self.factors.iter().filter(|factor| factor.role == Role::Weight);
        weights.map(|factor| self.program.weighings[factor.number as usize].table as usize)
    }
}

impl fmt::Display for Network {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, Index { home, .. }) in (0..).zip(&self.indices) {
            match self.domain(index) {
                Domain::Variable(alphabet) => write!(f, "{index}: {} letters", alphabet.len)?,
                Domain::State(_, AnyKind::Counter(monoid)) => {
                    write!(f, "{index}: counter of {} states", monoid.len())?
                }
                Domain::State(number, _) => write!(f, "{index}: state {number}")?,
                Domain::Boundary(number, _) => write!(f, "{index}: boundary of {number}")?,
            }
            if *home < self.home_count { writeln!(f, " at {home}")? } else { writeln!(f)? }
        }
        for (&Factor { role, number }, scope) in self.factors.iter().zip(self.scopes.iter()) {
            match role.has_function() {
                true => write!(f, "{role:?} {:?}", &self.functions[number as usize].values[..])?,
                false => write!(f, "{role:?} {number}")?,
            }
            writeln!(f, " on {}", scope.iter().format(", "))?;
        }
        Ok(())
    }
}
