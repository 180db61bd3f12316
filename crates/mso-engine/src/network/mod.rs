//! Stage 3, once for each input: from a database to a [`Network`] of small factors that together
//! say what the formula says.
//!
//! An *index* is something that factors share: a variable, a counter, a machine, or a boundary
//! element of a machine. A variable stands for one element in a group of sets, and each of its
//! values, a *letter*, gives that element a label in every one of them. Most indices have a
//! *home*, the element that they belong to, and the planner keeps those of one home together.
//!
//! The [example](crate::compile) gives each node a variable with the letters "out" and "in". For
//! the ends of the path, the clause reads two variables and becomes a table. For node 1 it reads
//! three, and a table would tie nodes 0 and 2 together, so it becomes a counter at home at 1:
//!
//! ```text
//! Constraint [0, 1, 1, 1] on 0, 1
//! Increment [0, 1] on 0, 4
//! Increment [0, 1] on 1, 4
//! Increment [0, 1] on 2, 4
//! Constraint [0, 1, 1, 1] on 1, 2
//! ```

mod cache;
mod circuit;
mod clauses;
mod counters;
mod function;
mod ground;
mod monoid;
mod parity;
mod paths;
mod scenes;
mod tables;
mod unite;
mod variables;
mod verdict;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use crate::base::{Interner, Lists, Shared};
use crate::compile::{PathKind, Program, Set};
use crate::limits::STATE_BITS;
use crate::machine::{Blueprint, lane_bits};
pub(crate) use cache::Cache;
pub(crate) use clauses::build;
pub(crate) use function::Function;
pub(crate) use monoid::Monoid;
pub(crate) use scenes::StoredScene;
pub(crate) use variables::Alphabet;

/// A program laid over a structure.
#[derive(Clone)]
pub(crate) struct Network {
    pub(crate) program: Arc<Program>,
    /// The elements of each sort.
    sorts: Vec<Range<u32>>,
    /// For each outer set, what to add to an element for the index of its variable.
    offsets: Vec<u32>,
    pub(crate) indices: Vec<Index>,
    pub(crate) factors: Vec<Factor>,
    /// The indices of each factor: its variables, then any counter or machine, then the boundary
    /// elements that it shows to the machine. Only a weight may read a variable twice.
    pub(crate) scopes: Lists,
    /// These two are numbered by first use, so nothing shows which cache they came from.
    pub(crate) domains: Vec<Domain>,
    pub(crate) functions: Vec<Shared<Function>>,
    pub(crate) scenes: Interner,
    /// The elements, and then homes made up for counters that belong to several.
    pub(crate) home_count: u32,
    /// Whether some clause is false whatever the variables are.
    pub(crate) contradictory: bool,
    /// A few variables whose parities would settle many others. Each choice of them is a *case*.
    pub(crate) free_parities: Vec<u32>,
    pub(crate) methods: Vec<Conjunct>,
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

#[derive(Clone, Copy, Debug)]
pub(crate) struct Index {
    pub(crate) domain: u32,
    /// [`NONE`](crate::base::NONE) if it belongs to the whole structure.
    pub(crate) home: u32,
}

/// The values that an index takes. Machines are numbered within their network.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Domain {
    Variable(Shared<Alphabet>),
    Counter(Shared<Monoid>),
    Machine(u32, Blueprint),
    /// Connectedness or a forest. Its own column only says whether a component is finished.
    Partition(u32, PathKind),
    /// An element on the boundary of this machine or partition, whose states it multiplies. Only
    /// in a partition does it have a column, its lane.
    Boundary {
        machine: u32,
        kind: Option<PathKind>,
    },
}

impl Domain {
    pub(crate) fn alphabet(&self) -> Option<&Alphabet> {
        if let Domain::Variable(alphabet) = self { Some(alphabet) } else { None }
    }

    pub(crate) fn monoid(&self) -> Option<&Shared<Monoid>> {
        if let Domain::Counter(monoid) = self { Some(monoid) } else { None }
    }

    pub(crate) fn is_lane(&self) -> bool {
        matches!(self, Domain::Boundary { kind: Some(kind), .. } if kind.is_undirected())
    }

    /// The number of letters of a variable, and 0 for any other index.
    pub(crate) fn letters(&self) -> u32 {
        self.alphabet().map_or(0, |alphabet| alphabet.len)
    }

    /// The width of its column in a key. Lanes are wider in a table that has many.
    pub(crate) fn bits(&self) -> u8 {
        let size = match self {
            Domain::Variable(alphabet) => alphabet.len as usize,
            Domain::Counter(monoid) => monoid.len(),
            Domain::Machine(..) => 1 << STATE_BITS,
            Domain::Partition(_, kind) => 1 + usize::from(*kind == PathKind::Connected),
            Domain::Boundary { .. } if self.is_lane() => return lane_bits(1),
            Domain::Boundary { .. } => 1,
        };
        size.next_power_of_two().ilog2() as u8
    }
}

/// What a factor does with the variables that it reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    /// Rules out the letters at which its function is 0.
    Constraint,
    /// Adds its function's value to a counter.
    Increment,
    /// Tells a machine for paths whether there is a step between two elements.
    Step,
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
    pub(crate) const ALL: [Role; 7] = {
        use Role::*;
        [Constraint, Increment, Step, Mark, SecondMark, Scene, Weight]
    };

    pub(crate) fn has_function(self) -> bool {
        self < Role::Scene
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
        /// The most variables of one table.
        reach: usize,
    },
    Paths(PathKind),
    /// An automaton, because of a set quantifier or else because tables would not be sparse.
    Automaton {
        set_quantifier: bool,
    },
}

impl Network {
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

    pub(crate) fn has_machine(&self) -> bool {
        self.domains
            .iter()
            .any(|domain| matches!(domain, Domain::Machine(..) | Domain::Partition(..)))
    }

    pub(crate) fn has_automaton(&self) -> bool {
        self.domains
            .iter()
            .any(|domain| matches!(domain, Domain::Machine(_, Blueprint::Automaton(..))))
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
                Domain::Counter(monoid) => {
                    write!(f, "{index}: counter of {} states", monoid.len())?
                }
                Domain::Machine(machine, _) | Domain::Partition(machine, _) => {
                    write!(f, "{index}: machine {machine}")?
                }
                Domain::Boundary { machine, .. } => write!(f, "{index}: boundary of {machine}")?,
            }
            if *home < self.home_count { writeln!(f, " at {home}")? } else { writeln!(f)? }
        }
        for (&Factor { role, number }, scope) in self.factors.iter().zip(self.scopes.iter()) {
            match role.has_function() {
                true => write!(f, "{role:?} {:?}", self.functions[number as usize].values)?,
                false => write!(f, "{role:?} {number}")?,
            }
            writeln!(f, " on {}", scope.iter().format(", "))?;
        }
        Ok(())
    }
}
