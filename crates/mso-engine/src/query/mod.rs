//! Stage 2, once for each input: from a program and a structure to a [`Database`].
//!
//! On the path 0 – 1 – 2 beside the lone node 3, the [example](crate::compile) has
//!
//! ```text
//! R0 = {(0, 1), (1, 0), (1, 2), (2, 1)}
//! R1 = {(0), (1), (2)}
//! ```
//!
//! Each query has a budget linear in the input. One that passes it, or whose answer is dense, is a
//! [`Finding`], and so is a constant one. The program is then revised and its new queries are
//! answered, until nothing more is found.

mod database;
mod matcher;
mod relation;
mod sparsity;

use std::sync::Arc;

use mso::{Structure, Symbol};

use crate::base::{Budget, Halt, Optimisation, Result};
use crate::compile::{Finding, Program, Query, Source};
pub(crate) use database::Database;
pub(crate) use matcher::{Attempt, GiveUp, Matcher};
use relation::Relation;

/// Answers the queries of `program`, or of the revision that suits `structure`.
pub(crate) fn answer<'s>(
    program: Arc<Program>,
    structure: &'s Structure,
    budget: &Budget,
) -> Result<Database<'s>> {
    let sorts = structure.vocabulary().sorts().into_iter().map(|sort| structure.elements(sort));
    let (relations, size) = (Vec::new(), structure.element_count());
    let mut database = Database { program, sorts: sorts.collect(), relations, size };
    for source in &database.program.logic.relations {
        let relation = match source {
            Source::Base(relation) => relation,
            Source::Digit(scale, sort, digit) => {
                let values = structure
                    .attribute(&scale.name)
                    .ok_or_else(|| Halt::without_value(&scale.name))?;
                let has_digit = |&element: &u32| scale.whole(&values[element as usize]).bit(*digit);
                let elements: Vec<_> = database.elements(*sort).filter(has_digit).collect();
                let is_empty = elements.is_empty();
                database.relations.push(Some(Ok(Relation::new(1, elements, is_empty))));
                continue;
            }
            Source::Query(_) => {
                database.relations.push(None);
                continue;
            }
        };
        let missing = || match relation.symbol() {
            Symbol::Given(name, _) => Halt::without_value(name),
            _ => Halt::Input(format!("the structure does not interpret {relation:?}")),
        };
        let (tuples, arity) =
            (structure.tuples(relation).ok_or_else(missing)?, relation.sorts().len());
        database.size += tuples.len() / arity;
        database.relations.push(Some(Ok(Relation::base(arity, tuples))));
    }
    loop {
        let program = database.program.clone();
        database.relations.resize_with(program.logic.relations.len(), || None);
        program.mentioned.iter().try_for_each(|&relation| database.list(relation, budget))?;
        let findings = database.findings();
        if !findings.iter().any(|found| program.mentioned.binary_search(&found.0).is_ok()) {
            return Ok(database);
        }
        database.program = program.revised(findings);
    }
}

impl Database<'_> {
    /// Lists a relation, after those that it is defined from.
    fn list(&mut self, relation: u32, budget: &Budget) -> Result<()> {
        if self.relations[relation as usize].is_some() {
            return Ok(());
        }
        let program = self.program.clone();
        let Source::Query(query) = &program.logic.relations[relation as usize] else {
            unreachable!("base relations are there from the start")
        };
        query.relations.iter().try_for_each(|&earlier| self.list(earlier, budget))?;
        let is_listed = |&earlier: &u32| matches!(self.relations[earlier as usize], Some(Ok(_)));
        self.relations[relation as usize] = Some(match query.relations.iter().all(is_listed) {
            true => self.matches(query, budget)?.ok_or(Finding::Dense),
            false => Err(Finding::Blocked),
        });
        Ok(())
    }

    /// The answer to `query`, unless it is dense or takes more than linear time.
    fn matches(&self, query: &Query, budget: &Budget) -> Result<Option<Relation<'static>>> {
        budget.took_effect(Optimisation::Queries);
        let mut matcher = Matcher::new(self, budget);
        let (mut tuples, mut is_empty) = (Vec::new(), true);
        let attempt = query.conjunctions.iter().try_for_each(|conjunction| {
            matcher.for_each_match(conjunction, &mut |matcher| {
                tuples.extend(query.vars.iter().map(|&var| matcher.value(var)));
                is_empty = false;
            })
        });
        let relation =
            GiveUp::caught(attempt)?.map(|()| Relation::new(query.vars.len(), tuples, is_empty));
        Ok(relation.filter(|relation| {
            let links = || relation.tuples().map(|tuple| tuple.iter().copied());
            relation.arity() < 2 || self.is_sparse(links(), &query.relations)
        }))
    }

    /// Constant relations count only where they are mentioned, so that more inputs share a revision.
    fn findings(&self) -> Vec<(u32, Finding)> {
        let finding = |number: u32| match self.relations[number as usize].as_ref()? {
            Ok(relation) => {
                self.program.mentioned.binary_search(&number).ok()?;
                Some((number, Finding::Constant(relation.constant()?)))
            }
            Err(finding) => Some((number, *finding)),
        };
        (0..self.relations.len() as u32).filter_map(finding).collect()
    }
}
