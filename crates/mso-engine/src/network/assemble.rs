//! From the flat form back to a network, for the dynamic program. The variables keep their numbers.

use std::sync::Arc;

use itertools::Itertools;

use super::amounts::Amounts;
use super::cache::NetworkCache;
use super::circuit::{GateHome, Wire};
use super::clauses::{Builder, Letters};
use super::definition::{Network, Role};
use super::domain::Alphabet;
use crate::base::{Budget, NONE, Result, Short, SumTest};
use crate::compile::Program;
use crate::flat::{FlatNetwork, Inequality, ItemKind, LinkGraph, Literal};
use crate::query::Database;
use crate::strategy::{MAX_IDLE_BYTES, MAX_LOCAL_TERMS};

/// Makes networks that belong to no formula.
#[derive(Default)]
pub(crate) struct Assembler {
    program: Arc<Program>,
    cache: NetworkCache,
}

impl Assembler {
    /// The flat network has no quantified clause.
    pub(crate) fn network(&mut self, flat: &FlatNetwork, budget: &Budget) -> Result<Network> {
        if self.cache.bytes() > MAX_IDLE_BYTES / 16 {
            self.cache = NetworkCache::default();
        }

        let database = Database::without_relations(self.program.clone(), flat.home_count);
        let mut builder = Builder::new(&database, &mut self.cache, budget);
        builder.start_conjunct();
        for variable in &flat.variables {
            let domain = builder.cache.add_domain(Alphabet::plain(variable.letters()));
            builder.add_index(domain, variable.home);
        }
        builder.network.contradictory = flat.contradictory;
        flat.inequalities.iter().try_for_each(|inequality| builder.add_inequality(inequality))?;
        flat.graphs.iter().try_for_each(|graph| builder.add_graph(graph))?;
        builder.define_stand_ins(0)?;
        budget.spend_rows(25 * flat.size())?;
        builder.finish(Letters::Kept)
    }
}

impl Builder<'_> {
    fn add_inequality(&mut self, Inequality { terms, bound, home }: &Inequality) -> Result<()> {
        let amounts = terms.iter().map(|(variable, amounts)| Amounts {
            scope: Short::from_slice(&[*variable]),
            values: amounts.to_vec(),
        });
        let place = match *home {
            NONE if terms.len() > MAX_LOCAL_TERMS => GateHome::Global,
            NONE => GateHome::Between,
            element => GateHome::At(element),
        };
        let wire = self.sum_of(SumTest::AtLeast(*bound), amounts.collect(), place)?;
        self.assert(wire)
    }

    fn conjunction(&mut self, literals: &[Literal]) -> Wire {
        let fails = |&literal: &Literal| {
            let values = (0..self.letter_count(literal.variable))
                .map(|letter| literal.allows(letter).into())
                .collect();
            let function = self.mapped(
                &Amounts { scope: Short::from_slice(&[literal.variable]), values },
                |allows| allows as u32,
            );
            !self.circuit.table(function, [literal.variable])
        };
        let fails = literals.iter().map(fails).collect_vec();
        !self.circuit.or(fails)
    }

    fn add_graph(&mut self, graph: &LinkGraph) -> Result<()> {
        let (mut items, mut contributions) = (Vec::new(), Vec::new());
        for item in &graph.items {
            let (ends, wire) =
                (item.ends.map(|end| graph.homes[end as usize]), self.conjunction(&item.when));
            match item.what {
                ItemKind::Link => items.push((Role::Link, ends, wire)),
                ItemKind::Mark => items.push((Role::Mark, ends, wire)),
                ItemKind::Target => items.push((Role::SecondMark, ends, wire)),
                ItemKind::Amount(total, amount) => {
                    contributions.push(((ends[0], total), (wire, amount)))
                }
            }
        }
        let grouped =
            contributions.into_iter().into_group_map().into_iter().sorted_by_key(|each| each.0);
        let amounts = self.tabulate_contributions(
            grouped.map(|((element, total), weights)| (element, total, weights)).collect(),
        )?;
        self.add_links(graph.kind, (*graph.rules).clone(), amounts, items);
        Ok(())
    }
}
