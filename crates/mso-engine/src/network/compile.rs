//! Chooses how each clause enters the network: as tables and counters while that stays sparse,
//! and as an automaton otherwise.

use itertools::Itertools;
use mso::{Formula, Problem, Structure};
use smallvec::SmallVec;

use super::circuit::{Circuit, Wire};
use super::clause::{Emitter, Templates};
use super::{Grounder, Item, NOWHERE, Network, Parts, Role, Variables};
use crate::error::{Error, Result};
use crate::interner::Interner;
use crate::logic::{Clause, Logic, Lowered, PathClause, PathKind, Term, Weighing, lower};
use crate::machine::{Blueprint, automaton::AutomatonBlueprint};
use crate::options::{Optimisation, Options};
use crate::query::{Attempt, Database, Queries, Search, Stop, joins};

/// The most tuples tried for a weighing whose guard is not sparse.
const MAX_WEIGHING_STEPS: u64 = 1 << 24;

/// How part of a clause was compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// Settled by queries alone.
    Query(bool),
    /// Built into the variables' letters.
    Letters,
    Local {
        tables: usize,
        counters: usize,
    },
    Paths(PathKind),
    /// An automaton, because of a set quantifier or else because tables would not be sparse.
    Automaton {
        set_quantifier: bool,
    },
}

/// How one outer conjunct was compiled.
pub(crate) struct Report {
    pub(crate) source: Formula,
    pub(crate) methods: Vec<Method>,
}

/// Compiles a checked problem. `lift` is sound only where solutions are not counted. `case` gives
/// values to the [`free_parities`](Parts::free_parities) of the whole network, or to none.
pub(crate) fn compile(
    problem: &Problem,
    structure: &Structure,
    options: &Options,
    lift: bool,
    case: &[(u32, u32)],
) -> Result<Network> {
    let Lowered { mut logic, mut database, outer, mut clauses, mut paths, weighings } =
        lower(problem, structure, options, lift)?;
    if options.uses(Optimisation::Queries) {
        let mut queries = Queries::new(&mut logic, &mut database, options);
        let marks = |path: &'_ mut PathClause, queries: &mut Queries| -> Result<()> {
            for term in path.marks.iter_mut().map(|mark| &mut mark.1).chain([&mut path.step]) {
                *term = queries.answer(*term)?;
            }
            Ok(())
        };
        paths.iter_mut().try_for_each(|path| marks(path, &mut queries))?;
        for clause in &mut clauses {
            clause.term = queries.answer(clause.term)?;
        }
    }
    let fusable = clauses
        .iter()
        .flat_map(|clause| logic.conjuncts(clause.term))
        .filter(|_| options.uses(Optimisation::Fusing));
    let (variables, absorbed) = Variables::new(&logic, &database, &outer, &fusable.collect_vec());
    let contradictory = (0..variables.len() as u32).any(|variable| variables.size(variable) == 0);
    let parts =
        Parts { home_count: database.element_count() as u32, contradictory, ..Parts::default() };
    let mut compiler = Compiler {
        network: Network { logic, database, outer, variables, parts, reports: Vec::new() },
        options,
        templates: Templates::default(),
        done: absorbed.into_iter().map(|term| (term, Method::Letters)).collect(),
    };
    if !contradictory {
        clauses.into_iter().try_for_each(|clause| compiler.clause(clause))?;
        paths.into_iter().try_for_each(|path| compiler.path(path))?;
        weighings.iter().try_for_each(|weighing| compiler.weighing(weighing))?;
        if options.uses(Optimisation::Parities) {
            super::parity::narrow(&mut compiler.network, case);
        }
    }
    Ok(compiler.network)
}

struct Compiler<'a> {
    network: Network,
    options: &'a Options,
    templates: Templates,
    done: rustc_hash::FxHashMap<Term, Method>,
}

impl Compiler<'_> {
    fn grounder(&self) -> Grounder<'_> {
        let Network { logic, database, variables, .. } = &self.network;
        Grounder::new(Search::new(logic, database, self.options), Some(variables))
    }

    fn clause(&mut self, clause: Clause) -> Result<()> {
        let mut methods = Vec::new();
        for term in self.network.logic.conjuncts(clause.term) {
            let method = match (self.done.get(&term), term.as_constant()) {
                (Some(&method), _) => method,
                (_, Some(holds)) => Method::Query(holds),
                _ => match self.local(term)? {
                    Some(method) => method,
                    None => self.automaton(term)?,
                },
            };
            self.network.parts.contradictory |= method == Method::Query(false);
            self.done.insert(term, method);
            methods.push(method);
        }
        if methods.is_empty() {
            methods.push(Method::Query(true));
        }
        self.network.reports.push(Report { source: clause.source, methods });
        Ok(())
    }

    fn local(&mut self, term: Term) -> Result<Option<Method>> {
        if self.network.logic.chooses(term) || !self.options.uses(Optimisation::Grounding) {
            return Ok(None);
        }
        let mut grounder = self.grounder();
        let Some(wire) = Stop::caught(grounder.ground(term))? else { return Ok(None) };
        if let Some(holds) = wire.as_constant() {
            return Ok(Some(Method::Query(holds)));
        }
        let circuit = grounder.circuit;
        self.emit_if_sparse(circuit, term, |emitter| emitter.assert(wire))
    }

    /// Runs `emit`, and takes its factors back if they are denser than the relations of `term`.
    fn emit_if_sparse(
        &mut self,
        circuit: Circuit,
        term: Term,
        emit: impl FnOnce(&mut Emitter) -> Result<()>,
    ) -> Result<Option<Method>> {
        let Network { logic, database, variables, parts, .. } = &mut self.network;
        let (factors, counters, homes) =
            (parts.factors.len(), parts.counters.len(), parts.home_count);
        let mut emitter =
            Emitter::new(circuit, parts, variables, &logic.tables, &mut self.templates);
        emit(&mut emitter)?;
        let auxiliary = emitter.finish()?;
        let links =
            (factors..parts.factors.len()).map(|factor| &parts.factors.homes[factor as u32]);
        if !database.is_sparse(links, &logic.relations(term)) {
            parts.factors.truncate(factors);
            parts.counters.truncate(counters);
            parts.home_count = homes;
            return Ok(None);
        }
        variables.add_auxiliary(&auxiliary);
        let tables = parts.factors.roles[factors..]
            .iter()
            .filter(|role| matches!(role, Role::Constraint(_)))
            .count();
        Ok(Some(Method::Local { tables, counters: parts.counters.len() - counters }))
    }

    fn automaton(&mut self, term: Term) -> Result<Method> {
        let Network { logic, database, variables, parts, .. } = &mut self.network;
        let blueprint =
            AutomatonBlueprint::new(logic, term, self.options.uses(Optimisation::Fusing));
        let items = substructures(logic, database, &blueprint, term);
        let machine = parts.machines.len() as u32;
        parts.machines.push(Blueprint::Automaton(blueprint));
        let mut emitter =
            Emitter::new(Circuit::default(), parts, variables, &logic.tables, &mut self.templates);
        for elements in items.lists().iter() {
            let read = itertools::iproduct!(elements, logic.sets(term))
                .filter(|(element, set)| logic.set_sort(**set).contains(element));
            let read = read.map(|(&element, &set)| variables.slot(set, element).variable);
            let mut scope: SmallVec<[u32; 8]> =
                read.filter(|&variable| variables.size(variable) > 1).collect();
            scope.sort_unstable();
            scope.dedup();
            emitter.factor(
                Role::Item { machine, item: Item::Substructure },
                &scope,
                elements,
                NOWHERE,
            );
        }
        Ok(Method::Automaton { set_quantifier: logic.chooses(term) })
    }

    fn path(&mut self, mut path: PathClause) -> Result<()> {
        if self.direct_states(&path)? {
            self.network.reports.push(Report {
                source: path.expansion.source,
                methods: vec![Method::Paths(path.kind)],
            });
            return Ok(());
        }
        if self.options.uses(Optimisation::Queries) {
            let Network { logic, database, .. } = &mut self.network;
            path.expansion.term =
                Queries::new(logic, database, self.options).answer(path.expansion.term)?;
        }
        self.clause(path.expansion)
    }

    fn direct_states(&mut self, path: &PathClause) -> Result<bool> {
        let joins = joins(&mut self.network.logic, path.step, &[path.from, path.to]);
        let sort = self.network.logic.var_sort(path.from);
        let mut grounder = self.grounder();
        let mut ground = || -> Attempt<Vec<PathItem>> {
            let mut pairs = Vec::new();
            for (open, conjuncts) in &joins {
                grounder.for_each_match(open, conjuncts, &mut |grounder| {
                    pairs.push([path.from, path.to].map(|var| grounder.search.value(var)));
                    Ok(())
                })?;
            }
            let mut items = Vec::new();
            for pair in pairs.into_iter().sorted_unstable().dedup() {
                items.push((
                    None,
                    pair,
                    grounder.ground_at(path.step, &[(path.from, pair[0]), (path.to, pair[1])])?,
                ));
            }
            for (&(var, term), mark) in path.marks.iter().zip(0..) {
                for element in sort.clone() {
                    items.push((
                        Some(mark),
                        [element; 2],
                        grounder.ground_at(term, &[(var, element)])?,
                    ));
                }
            }
            Ok(items)
        };
        let Some(mut items) = Stop::caught(ground())? else { return Ok(false) };
        let mut circuit = grounder.circuit;
        items.retain(|item| item.2 != Wire::FALSE);
        if matches!(path.kind, PathKind::Forest | PathKind::Connected) {
            items = undirected(items, &mut circuit);
        }
        let machine = self.network.parts.machines.len() as u32;
        let logic = &mut self.network.logic;
        let all = logic.and(path.marks.iter().map(|mark| mark.1).chain([path.step]));
        let emitted = self.emit_if_sparse(circuit, all, |emitter| {
            for (mark, pair, wire) in items {
                // Parallel steps do no harm, except that they would close a cycle in a forest.
                let splits = mark.is_none()
                    && path.kind != PathKind::Forest
                    && !wire.is_negated()
                    && emitter.circuit.is_or(wire);
                let ways = if splits && !emitter.is_small(wire) {
                    emitter.circuit.inputs(wire).to_vec()
                } else {
                    vec![wire]
                };
                for way in ways {
                    let (function, scope) = emitter.condition(way)?;
                    let item = mark.map_or(Item::Step(function), |mark| Item::Mark(mark, function));
                    emitter.factor(Role::Item { machine, item }, &scope, &pair, NOWHERE);
                }
            }
            Ok(())
        })?;
        if emitted.is_some() {
            self.network.parts.machines.push(Blueprint::Paths(path.kind));
        }
        Ok(emitted.is_some())
    }

    fn weighing(&mut self, weighing: &Weighing) -> Result<()> {
        let Network { logic, database, variables, .. } = &self.network;
        let mut grounder = Grounder::new(
            Search::new(logic, database, self.options).allowing(MAX_WEIGHING_STEPS),
            None,
        );
        let mut slots = Vec::new();
        let attempt = grounder.for_each_match(
            &weighing.vars,
            &logic.conjuncts(weighing.guard),
            &mut |grounder| {
                let slot = |&(set, var)| variables.slot(set, grounder.search.value(var));
                slots.push(weighing.labels.iter().map(slot).collect::<SmallVec<[_; 6]>>());
                Ok(())
            },
        );
        let name = logic.tables[weighing.table as usize].name();
        Stop::caught(attempt)?
            .ok_or_else(|| Error::TooHard(format!("too many tuples are weighed by `{name}`")))?;
        let Network { logic, variables, parts, .. } = &mut self.network;
        let mut emitter =
            Emitter::new(Circuit::default(), parts, variables, &logic.tables, &mut self.templates);
        for slots in slots {
            let mut scope = SmallVec::<[u32; 8]>::new();
            for slot in &slots {
                if variables.size(slot.variable) > 1 && !scope.contains(&slot.variable) {
                    scope.push(slot.variable);
                }
            }
            let slots = emitter.parts.slots.push(slots);
            emitter.factor(Role::Weight { table: weighing.table, slots }, &scope, &[], NOWHERE);
        }
        Ok(())
    }
}

/// The mark if it is one, the two ends, and when it holds.
type PathItem = (Option<u32>, [u32; 2], Wire);

/// Makes one step of the two between a pair, and drops loops.
fn undirected(mut items: Vec<PathItem>, circuit: &mut Circuit) -> Vec<PathItem> {
    items.retain(|&(mark, [from, to], _)| mark.is_some() || from != to);
    items.iter_mut().for_each(|item| item.1.sort_unstable());
    items.sort_by_key(|item| (item.0, item.1));
    let both_ways = |same: &[PathItem]| {
        let known = same.iter().filter(|item| item.2 == Wire::TRUE).count();
        let open: Vec<Wire> =
            same.iter().map(|item| item.2).filter(|&wire| wire != Wire::TRUE).collect();
        (
            same[0].0,
            same[0].1,
            circuit.tally(
                crate::count::Test::SOME,
                known as u64,
                &open,
                super::circuit::Place::Unquantified,
            ),
        )
    };
    items.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).map(both_ways).collect()
}

/// Sets of elements that cover every fact and every element that the automaton can see.
fn substructures(
    logic: &Logic,
    database: &Database,
    blueprint: &AutomatonBlueprint,
    term: Term,
) -> Interner {
    let mut items = Interner::default();
    let mut covered = vec![false; database.element_count()];
    for tuple in logic.relations(term).into_iter().flat_map(|relation| database[relation].tuples())
    {
        let mut elements = SmallVec::<[u32; 4]>::from_slice(tuple);
        elements.sort_unstable();
        elements.dedup();
        if elements.len() > 1 {
            items.intern(&elements);
            elements.iter().for_each(|&element| covered[element as usize] = true);
        }
    }
    for element in
        blueprint.sorts().iter().cloned().flatten().filter(|&element| !covered[element as usize])
    {
        items.intern(&[element]);
    }
    items
}
