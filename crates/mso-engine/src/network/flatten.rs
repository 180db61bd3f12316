//! Lays a program over a structure in the [flat](crate::flat) form.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::cache::NetworkCache;
use super::circuit::Wire;
use super::clauses::Builder;
use super::definition::{Network, Role};
use super::monotone::Monotone;
use crate::base::{Budget, NONE, Numbered, Result, Test, for_each_tuple};
use crate::compile::{Clause, Logic, Node, PathClause, Set, Term};
use crate::flat::{
    Encoder, FlatNetwork, FlatVariable, Gates, ItemKind, LinkGraph, LinkItem, Literal, MAX_LETTERS,
    QuantifiedClause,
};
use crate::query::{Attempt, Database, GiveUp, Matcher};
use crate::strategy::{MAX_FLAT_CELLS, MAX_FLAT_STEPS};

/// The cost of an element's label in an outer set, by that set's number; and of a tuple of a table.
pub(crate) type LabelCosts<'a> = &'a dyn Fn(usize, u32, u32) -> i64;
pub(crate) type TupleCosts<'a> = &'a dyn Fn(usize, &[u32]) -> i64;

struct Flattener<'a> {
    builder: Builder<'a>,
    flat: FlatNetwork,
    monotone: Monotone,
}

/// The flat form, unless it would be too large or some clause has no such form. Its first variables are
/// those of the network that comes with it, which tells what their letters stand for.
pub(crate) fn flatten(
    database: &Database,
    (of_label, of_tuple): (LabelCosts, TupleCosts),
    budget: &Budget,
) -> Result<Option<(Network, FlatNetwork)>> {
    let (program, mut cache) = (&database.program, NetworkCache::default());
    let mut builder = Builder::new(database, &mut cache, budget);
    (builder.choices, builder.readings) =
        (Some(Vec::new()), vec![NONE; program.logic.node_count()]);
    let fused = builder.add_variables(MAX_LETTERS as usize);
    let Network { home_count, contradictory, .. } = builder.network;
    let (flat, outer) = (
        FlatNetwork { home_count, contradictory, ..FlatNetwork::default() },
        builder.network.indices.len(),
    );
    let mut flattener = Flattener { builder, flat, monotone: Monotone::default() };
    let absorbed = program
        .fusions
        .iter()
        .zip(fused)
        .filter(|each| each.1)
        .flat_map(|each| each.0.conjuncts.clone())
        .collect_vec();
    let add_all = |this: &mut Flattener| {
        this.add_variables(of_label)?;
        program.clauses.iter().try_for_each(|clause| this.add_clause(clause, &absorbed))?;
        program.paths.iter().try_for_each(|path| this.add_path(path))?;
        this.add_weighings(of_tuple)
    };
    if !contradictory && GiveUp::caught(add_all(&mut flattener))?.is_none() {
        return Ok(None);
    }
    let Flattener { builder: Builder { mut network, .. }, flat, .. } = flattener;
    budget.spend_rows(10 * flat.size())?;
    network.indices.truncate(outer);
    (network.factors, network.scopes) = Default::default();
    cache.release(&mut network);
    Ok(Some((network, flat)))
}

/// Notes for each set quantifier in `term` whether it is universal. Fails if one is existential inside
/// a universal one, or is both.
fn note_quantifiers(
    logic: &Logic,
    term: Term,
    is_inside_universal: bool,
    found: &mut FxHashMap<u32, bool>,
) -> Option<()> {
    let mut each = |parts: &[Term], is_inside| {
        parts.iter().try_for_each(|&part| {
            note_quantifiers(logic, part.negated_if(term.is_negated()), is_inside, found)
        })
    };
    match logic.node(term) {
        _ if !logic.chooses(term) => Some(()),
        node @ (Node::And(_)
        | Node::Tally(Test::AtLeast(_), _)
        | Node::Count(Test::AtLeast(_), ..)) => each(node.children(), is_inside_universal),
        node @ Node::Choose(..) if term.is_negated() || !is_inside_universal => {
            each(node.children(), term.is_negated())?;
            (*found.entry(term.node()).or_insert(term.is_negated()) == term.is_negated())
                .then_some(())
        }
        _ => None,
    }
}

impl<'a> Flattener<'a> {
    fn matcher(&mut self) -> Matcher<'a> {
        self.builder.start_conjunct();
        self.monotone.start();
        Matcher::new(self.builder.database, self.builder.budget).allowing(MAX_FLAT_STEPS)
    }

    fn add_variables(&mut self, of_label: LabelCosts) -> Attempt<()> {
        let Builder { network, cache, database, .. } = &self.builder;
        let numbers: FxHashMap<Set, usize> =
            database.program.outer.iter().copied().zip(0..).collect();
        for index in &network.indices {
            let alphabet = cache.alphabet(index.domain);
            let cost = |letter| {
                alphabet
                    .sets
                    .iter()
                    .filter_map(|set| {
                        Some(of_label(numbers[set], index.home, alphabet.labels(*set)?(letter)))
                    })
                    .sum()
            };
            let costs = (alphabet.len <= MAX_LETTERS)
                .then(|| (0..alphabet.len).map(cost).collect())
                .ok_or(GiveUp::NotLocal)?;
            self.flat.variables.push(FlatVariable { costs, home: index.home });
        }
        Ok(())
    }

    fn add_clause(&mut self, clause: &Clause, absorbed: &[Term]) -> Attempt<()> {
        let mut terms =
            clause.conjuncts.iter().map(|each| each.0).filter(|term| !absorbed.contains(term));
        terms.try_for_each(|term| self.add_conjunct(term))
    }

    fn add_conjunct(&mut self, term: Term) -> Attempt<()> {
        let (mut search, mut is_universal) = (self.matcher(), FxHashMap::default());
        note_quantifiers(search.logic, term, false, &mut is_universal).ok_or(GiveUp::NotLocal)?;
        let first = self.builder.network.indices.len() as u32;
        let wire = self.builder.ground(&mut search, term)?;
        let holds = self.monotone.gate(&self.builder, wire)?;
        // The variables of existential sets join the network, and those of universal ones stay inside.
        let (mut numbers, mut inner) = (FxHashMap::default(), Vec::new());
        for (node, variables) in self.builder.choices.replace(Vec::new()).unwrap_or_default() {
            for variable in variables {
                let (letters, home) = (
                    self.builder.letter_count(variable),
                    self.builder.network.indices[variable as usize].home,
                );
                (letters <= MAX_LETTERS).then_some(()).ok_or(GiveUp::NotLocal)?;
                match is_universal[&node] {
                    true => inner.push(variable),
                    false => _ = numbers.insert(variable, self.flat.add_variable(letters, home)),
                }
            }
        }
        let fails = if inner.is_empty() {
            Gates::FALSE
        } else {
            self.monotone.gate(&self.builder, !wire)?
        };
        let mut gates = std::mem::take(&mut self.monotone.gates);
        let in_network = |variable: u32| {
            if variable < first { Some(variable) } else { numbers.get(&variable).copied() }
        };
        if inner.is_empty() {
            gates
                .variables_mut()
                .for_each(|variable| *variable = in_network(*variable).expect("none is universal"));
            Encoder::new(&mut self.flat, &gates).require(holds);
            return Ok(());
        }
        let read = gates
            .variables_mut()
            .map(|variable| *variable)
            .filter(|&variable| in_network(variable).is_some());
        let all: Numbered<u32> = read.sorted_unstable().chain(inner).collect();
        gates.variables_mut().for_each(|variable| {
            *variable = all.get_index_of(variable).expect("it is listed") as u32
        });
        let outer = all.iter().map_while(|&variable| in_network(variable)).collect();
        let sizes = all.iter().map(|&variable| self.builder.letter_count(variable)).collect();
        self.flat.quantified.push(QuantifiedClause {
            gates: Arc::new(gates),
            holds,
            fails,
            outer,
            sizes,
        });
        Ok(())
    }

    fn add_path(&mut self, path: &PathClause) -> Attempt<()> {
        let (mut search, program) = (self.matcher(), &self.builder.database.program);
        let mut terms = path.marks.iter().map(|mark| mark.1).chain([path.step]);
        if terms.any(|term| program.logic.chooses(term)) || !search.holds(path.precondition)? {
            return self.add_clause(&path.expansion, &[]);
        }
        let mut wires = Vec::<(ItemKind, [u32; 2], Wire)>::new();
        for (role, ends, wire) in self.builder.items(&mut search, path)? {
            let what = match role {
                Role::Link => ItemKind::Link,
                Role::Mark => ItemKind::Mark,
                // Any representative of a component will do, unless solutions are counted.
                _ if path.kind.is_undirected() => continue,
                _ => ItemKind::Target,
            };
            let ways =
                if path.kind.allows_repeats() { self.builder.ways(wire) } else { vec![wire] };
            wires.extend(ways.into_iter().map(|way| (what, ends, way)));
        }
        let (rules, contributions) = self.builder.contributions(&mut search, path)?;
        for (element, total, weights) in contributions {
            wires.extend(
                weights
                    .into_iter()
                    .map(|(wire, weight)| (ItemKind::Amount(total, weight), [element; 2], wire)),
            );
        }
        let mut gates = Vec::new();
        for &(.., wire) in &wires {
            gates.push([
                self.monotone.gate(&self.builder, wire)?,
                self.monotone.gate(&self.builder, !wire)?,
            ]);
        }
        let homes = self.builder.database.elements(program.logic.var_sort(path.from));
        let mut encoder = Encoder::new(&mut self.flat, &self.monotone.gates);
        let items = wires.into_iter().zip(gates).filter(|each| each.1[0] != Gates::FALSE).map(
            |((what, ends, _), [holds, fails])| LinkItem {
                what,
                ends: ends.map(|end| end - homes.start),
                when: encoder.exactly(holds, fails),
            },
        );
        let items = items.collect();
        self.flat.graphs.push(LinkGraph {
            kind: path.kind,
            rules: Arc::new(rules),
            homes: homes.collect(),
            items,
        });
        Ok(())
    }

    /// Each weighed tuple gets a variable with a letter for each cost that it can have.
    fn add_weighings(&mut self, of_tuple: TupleCosts) -> Attempt<()> {
        let program = &self.builder.database.program;
        program
            .weighings
            .iter()
            .zip(0..)
            .try_for_each(|(each, number)| self.builder.add_weighing(each, number))?;
        for factor in 0..self.builder.network.factors.len() {
            let Builder { network, cache, .. } = &self.builder;
            let (weighing, read) = (
                &program.weighings[network.factors[factor].number as usize],
                &network.scopes[factor as u32],
            );
            let scope = read.iter().copied().sorted_unstable().dedup().collect_vec();
            let sizes = self.builder.sizes(&scope);
            (sizes.iter().map(|&size| f64::from(size)).product::<f64>() <= MAX_FLAT_CELLS as f64)
                .then_some(())
                .ok_or(GiveUp::NotLocal)?;
            let mut cells = Vec::new();
            for_each_tuple(&sizes, |letters| {
                let label = |(&variable, &(set, _)): (&u32, &(Set, _))| {
                    Some(cache.alphabet(self.builder.domain(variable)).labels(set)?(
                        letters[scope.partition_point(|&other| other < variable)],
                    ))
                };
                let labels = read.iter().zip(&weighing.labels).filter_map(label).collect_vec();
                cells.push((letters.to_vec(), of_tuple(weighing.table as usize, &labels)));
            });
            let costs = cells.iter().map(|cell| cell.1).sorted_unstable().dedup().collect_vec();
            (costs.len() <= MAX_LETTERS as usize).then_some(()).ok_or(GiveUp::NotLocal)?;
            let own = self
                .flat
                .add_variable(costs.len() as u32, self.flat.variables[scope[0] as usize].home);
            self.flat.variables[own as usize].costs = costs.iter().copied().collect();
            for (letters, cost) in cells {
                let others = scope
                    .iter()
                    .zip(letters)
                    .map(|(&variable, letter)| !Literal::is(variable, letter));
                let literals = others.chain([Literal::with(own, &costs, |other| other == cost)]);
                self.flat.add_literals(literals.map(|literal| (literal, 1)), 1, NONE);
            }
        }
        Ok(())
    }
}
