//! The relations of a program on one input.

use std::fmt;
use std::ops::{Index, Range};
use std::sync::Arc;

use itertools::Itertools;

use super::relation::Relation;
use crate::compile::{Finding, Program, SortNumber};

/// A program, with the tuples of every relation that it mentions.
pub(crate) struct Database<'s> {
    pub(crate) program: Arc<Program>,
    /// The elements of each sort.
    pub(crate) sorts: Vec<Range<u32>>,
    /// By number: the tuples, or why they were not listed. `None` if nothing has needed them.
    pub(super) relations: Vec<Option<Result<Relation<'s>, Finding>>>,
    /// Elements and base tuples: the measure against which work counts as linear.
    pub(super) size: usize,
}

impl Database<'_> {
    /// So many elements of one sort, for a program that speaks of none.
    pub(crate) fn without_relations(program: Arc<Program>, elements: u32) -> Self {
        Database {
            program,
            sorts: Vec::from_iter(Some(0..elements)),
            relations: Vec::new(),
            size: elements as usize,
        }
    }

    pub(crate) fn element_count(&self) -> usize {
        self.sorts.last().map_or(0, |sort| sort.end as usize)
    }

    pub(crate) fn elements(&self, sort: SortNumber) -> Range<u32> {
        self.sorts[usize::from(sort)].clone()
    }
}

impl<'s> Index<u32> for Database<'s> {
    type Output = Relation<'s>;

    #[inline]
    fn index(&self, relation: u32) -> &Relation<'s> {
        match &self.relations[relation as usize] {
            Some(Ok(relation)) => relation,
            _ => unreachable!("a program mentions only relations that are listed"),
        }
    }
}

impl fmt::Display for Database<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.program.mentioned.iter().try_for_each(|&relation| {
            let tuples = self[relation].tuples().sorted().map(|tuple| tuple.iter().join(", "));
            writeln!(f, "R{relation} = {{({})}}", tuples.dedup().format("), ("))
        })
    }
}
