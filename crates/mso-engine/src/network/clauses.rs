//! Chooses how each clause enters the network: as tables and counters while that stays sparse,
//! and as an automaton otherwise.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::amounts::OpenTotal;
use super::cache::NetworkCache;
use super::circuit::{Circuit, Wire};
use super::definition::{Conjunct, Factor, Index, Method, Network, Role};
use super::domain::Domain;
use super::law::asserts_atoms;
use crate::base::{Budget, Halt, NONE, Optimisation, Result};
use crate::compile::{Clause, PathKind, Term, Weighing};
use crate::limits::MAX_WEIGHING_STEPS;
use crate::query::{Attempt, Database, GiveUp, Matcher};
use crate::strategy::{FACTOR_STEPS, MAX_FUSED_LETTERS};

/// A network under construction.
pub(super) struct Builder<'a> {
    pub(super) database: &'a Database<'a>,
    pub(super) budget: &'a Budget<'a>,
    pub(super) cache: &'a mut NetworkCache,
    pub(super) network: Network,
    pub(super) program_number: u32,
    /// For each outer set, the first set of its group.
    pub(super) groups: Vec<u32>,
    /// For each node, the number of its reading in the cache.
    pub(super) readings: Vec<u32>,
    pub(super) state_count: u32,
    /// The rest belongs to the current conjunct.
    pub(super) circuit: Circuit,
    /// Whether its atoms are only [asserted](asserts_atoms), so that none has to be written out.
    pub(super) asserts_atoms: bool,
    /// The gates of quantifiers that may recur.
    pub(super) known: FxHashMap<(u32, u32), Wire>,
    pub(super) stand_ins: FxHashMap<u32, Wire>,
    /// (stand-in, gate, home) still to be tied together.
    pub(super) undefined: Vec<(Wire, Wire, u32)>,
    pub(super) asserted: FxHashSet<Wire>,
    pub(super) open_totals: Vec<OpenTotal>,
    /// Only for the flat form: the node of each set quantifier met, with the variables that it got.
    pub(super) choices: Option<Vec<(u32, Range<u32>)>>,
}

/// Whether letters may be removed from a finished network, which renumbers the others.
#[derive(PartialEq)]
pub(super) enum Letters {
    Kept,
    MayGo,
}

/// The network of the database's program.
pub(crate) fn build(
    database: &Database,
    cache: &mut NetworkCache,
    budget: &Budget,
) -> Result<Network> {
    let mut builder = Builder::new(database, cache, budget);
    let fused = builder.add_variables(MAX_FUSED_LETTERS);
    let key = fused.iter().map(|&fits| u32::from(fits)).chain([builder.program_number]);
    let readings = builder.cache.readings_of.number(&key.collect::<Vec<_>>());
    let known = builder.cache.readings_of.at(readings).take();
    builder.readings = known.unwrap_or_else(|| vec![NONE; database.program.logic.node_count()]);
    let outcome = if builder.network.contradictory { Ok(()) } else { builder.add_all(&fused) };
    *builder.cache.readings_of.at(readings) = Some(std::mem::take(&mut builder.readings));
    outcome.and_then(|()| builder.finish(Letters::MayGo))
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        database: &'a Database,
        cache: &'a mut NetworkCache,
        budget: &'a Budget,
    ) -> Self {
        let program = &database.program;
        let network = Network {
            program: program.clone(),
            sorts: database.sorts.clone(),
            offsets: vec![0; program.logic.set_count()],
            indices: Vec::with_capacity(64),
            factors: Vec::with_capacity(120),
            home_count: database.element_count() as u32,
            may_gather: budget.uses(Optimisation::GatheredLeaves),
            ..Network::default()
        };
        let (readings, state_count, known, stand_ins, undefined, asserted, open_totals) =
            Default::default();
        Builder {
            choices: None,
            asserts_atoms: false,
            program_number: cache.program(program),
            groups: vec![NONE; program.logic.set_count()],
            circuit: std::mem::take(&mut cache.circuit),
            database,
            budget,
            cache,
            network,
            readings,
            state_count,
            known,
            stand_ins,
            undefined,
            asserted,
            open_totals,
        }
    }

    pub(super) fn finish(self, letters: Letters) -> Result<Network> {
        let Builder { mut network, mut circuit, cache, budget, .. } = self;
        circuit.clear();
        cache.circuit = circuit;
        budget.spend(FACTOR_STEPS * network.factors.len() as u64)?;
        if letters == Letters::MayGo
            && budget.uses(Optimisation::Parities)
            && !network.contradictory
        {
            super::parity::narrow(&mut network, cache, budget);
        }
        if budget.uses(Optimisation::UnitedCounters) && !network.contradictory {
            super::unite::unite(&mut network, cache, budget);
        }
        cache.release(&mut network);
        Ok(network)
    }

    fn add_all(&mut self, fused: &[bool]) -> Result<()> {
        let program = &self.database.program;
        let absorbed = program.fusions.iter().zip(fused).filter(|(_, fits)| **fits);
        let absorbed = absorbed.flat_map(|(fusion, _)| &fusion.conjuncts);
        let mut done = absorbed.map(|&term| (term, Method::Letters)).collect();
        for (clause, number) in program.clauses.iter().zip(0..) {
            self.add_clause(clause, number, &mut done)?;
        }
        for (path, number) in program.paths.iter().zip(program.clauses.len()..) {
            let first = self.network.indices.len();
            match self.add_path(path)? {
                Some(method) => self.note(number, method, first),
                None if path.kind == PathKind::Components && path.marks.len() > 1 => {
                    let message = "components cannot be counted here, since their steps relate too many pairs of elements";
                    return Err(Halt::TooHard(message.into()));
                }
                None => self.add_clause(&path.expansion, number, &mut done)?,
            }
        }
        program
            .weighings
            .iter()
            .zip(0..)
            .try_for_each(|(each, number)| self.add_weighing(each, number))
    }

    fn add_clause(
        &mut self,
        clause: &Clause,
        number: usize,
        done: &mut FxHashMap<Term, Method>,
    ) -> Result<()> {
        for (term, relations) in &clause.conjuncts {
            let first = self.network.indices.len();
            let method = match (done.get(term), term.as_constant()) {
                (Some(&method), _) => method,
                (_, Some(holds)) => Method::Query(holds),
                _ => match self.add_locally(*term, relations)? {
                    Some(method) => method,
                    None => self.add_automaton(*term, relations),
                },
            };
            self.network.contradictory |= method == Method::Query(false);
            done.insert(*term, method);
            self.note(number, method, first);
        }
        Ok(())
    }

    /// Records how a conjunct was added, with the indices from `first` on.
    fn note(&mut self, clause: usize, method: Method, first: usize) {
        let indices = first as u32..self.network.indices.len() as u32;
        self.network.methods.push(Conjunct { clause, method, indices });
    }

    fn add_locally(&mut self, term: Term, relations: &[u32]) -> Result<Option<Method>> {
        if self.database.program.logic.chooses(term) || !self.budget.uses(Optimisation::Grounding) {
            return Ok(None);
        }
        let (factors, indices) = (self.network.factors.len(), self.network.indices.len());
        let verdict = self.if_sparse(relations, |this, search| {
            this.asserts_atoms = this.choices.is_none() && asserts_atoms(search.logic, term);
            let wire = this.ground(search, term)?;
            if wire.as_constant().is_none() {
                this.assert(wire)?;
            }
            Ok(wire.as_constant())
        })?;
        let Builder { network, cache, budget, .. } = self;
        Ok(verdict.map(|verdict| {
            verdict.map(Method::Query).unwrap_or_else(|| {
                budget.took_effect(Optimisation::Grounding);
                let tables = (factors as u32..network.factors.len() as u32)
                    .filter(|&factor| network.constraint(factor).is_some());
                let reach =
                    tables.clone().map(|table| network.scopes[table].len()).max().unwrap_or(0);
                let domains = network.indices[indices..].iter();
                let domains = domains.map(|index| &cache.domains[index.domain as usize]);
                let (counters, totals) = (
                    domains.clone().filter_map(Domain::monoid).count(),
                    domains.filter_map(Domain::total).count(),
                );
                Method::Local { tables: tables.count(), counters, totals, reach }
            })
        }))
    }

    pub(super) fn start_conjunct(&mut self) {
        self.circuit.clear();
        (self.known, self.stand_ins, self.asserted, self.asserts_atoms) = Default::default();
    }

    /// Runs `add`, and takes back what it added if that is not local, or is denser than `relations`.
    pub(super) fn if_sparse<T>(
        &mut self,
        relations: &[u32],
        add: impl FnOnce(&mut Self, &mut Matcher) -> Attempt<T>,
    ) -> Result<Option<T>> {
        let Network { factors, indices, home_count, .. } = &self.network;
        let before = (factors.len(), indices.len(), *home_count);
        self.start_conjunct();
        let added = GiveUp::caught(add(self, &mut Matcher::new(self.database, self.budget)))?;
        self.define_stand_ins(before.0)?;
        let Network { factors, scopes, indices, home_count, .. } = &mut self.network;
        let links = (before.0 as u32..factors.len() as u32).map(|factor| {
            let homes = scopes[factor].iter().map(|&index| indices[index as usize].home);
            homes.filter(|&home| home != NONE)
        });
        if added.is_some() && self.database.is_sparse(links, relations) {
            return Ok(added);
        }
        factors.truncate(before.0);
        scopes.truncate(before.0);
        indices.truncate(before.1);
        *home_count = before.2;
        Ok(None)
    }

    pub(super) fn add_weighing(&mut self, weighing: &Weighing, number: u32) -> Result<()> {
        let logic = &self.database.program.logic;
        let mut search = Matcher::new(self.database, self.budget).allowing(MAX_WEIGHING_STEPS);
        let (network, mut scope) = (&mut self.network, Vec::new());
        let attempt = search.for_each_match(&weighing.conjunction, &mut |search| {
            let labels = weighing.labels.iter();
            scope.extend(labels.map(|&(set, var)| network.variable(set, search.value(var))));
            network.add_factor(Role::Weight, number, scope.drain(..));
        });
        let name = logic.tables[weighing.table as usize].name();
        GiveUp::caught(attempt)?
            .ok_or_else(|| Halt::TooHard(format!("too many tuples are weighed by `{name}`")))
    }

    pub(super) fn add_index(&mut self, domain: u32, home: u32) -> u32 {
        self.network.indices.push(Index { domain, home });
        self.network.indices.len() as u32 - 1
    }

    /// The domain of an index, by its number in the cache.
    pub(super) fn domain(&self, index: u32) -> u32 {
        self.network.indices[index as usize].domain
    }

    pub(super) fn letter_count(&self, variable: u32) -> u32 {
        Domain::letters(&self.cache.domains[self.domain(variable) as usize])
    }
}

impl Network {
    pub(super) fn add_factor(
        &mut self,
        role: Role,
        number: u32,
        scope: impl IntoIterator<Item = u32>,
    ) {
        self.factors.push(Factor { role, number });
        self.scopes.push(scope);
    }
}
