//! Turns the circuit of a clause into tables and counters.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::circuit::{Circuit, Operation, Place, Slot, Wire};
use super::function::{Function, strides};
use super::monoid::{DEAD, Digits, Monoid, Verdict};
use super::{Counter, NOWHERE, Parts, Role, Variables};
use crate::count::Test;
use crate::error::{Error, Result};
use crate::interner::ListMap;

/// The most cells of a table that could as well be a counter.
const MAX_CELLS: u64 = 1 << 12;
/// The same for a table on two variables, or of a single atom.
const MAX_ATOM_CELLS: u64 = 1 << 26;
/// The most gates looked at to find that a quantified circuit is a small table.
const MAX_GATES: usize = 1 << 12;
/// Tallies share a counter while it has at most this many codes.
const MAX_SHARED_CODES: u64 = 256;
const MAX_NESTED: usize = 6;

pub(super) type Scope = SmallVec<[u32; 4]>;

/// A function with the variables that it reads, ascending.
pub(super) type Local = (Function, Scope);

/// Caches that outlive one clause.
#[derive(Default)]
pub(super) struct Templates {
    gates: ListMap<Function>,
    sums: ListMap<Function>,
    monoids: ListMap<u32>,
    key: Vec<u32>,
}

/// Emits the factors of one clause.
pub(super) struct Emitter<'a> {
    pub(super) circuit: Circuit,
    pub(super) parts: &'a mut Parts,
    variables: &'a Variables,
    tables: &'a [mso::Table],
    templates: &'a mut Templates,
    /// The homes of the auxiliary variables made so far.
    auxiliary: Vec<u32>,
    stand_ins: FxHashMap<u32, Wire>,
    /// (stand-in, gate, home) still to be tied together.
    undefined: Vec<(Wire, Wire, u32)>,
    asserted: rustc_hash::FxHashSet<Wire>,
}

/// A counter under construction.
struct Draft {
    codes: u64,
    increments: Vec<(Local, u32)>,
    place: Place,
}

impl Draft {
    /// Makes room for one more count, and returns its unit.
    fn digit(&mut self, test: Test) -> u64 {
        let unit = self.codes;
        self.codes = unit.saturating_mul(test.range());
        unit
    }
}

impl<'a> Emitter<'a> {
    pub(super) fn new(
        circuit: Circuit,
        parts: &'a mut Parts,
        variables: &'a Variables,
        tables: &'a [mso::Table],
        templates: &'a mut Templates,
    ) -> Self {
        let (auxiliary, stand_ins, undefined, asserted) = Default::default();
        Emitter {
            circuit,
            parts,
            variables,
            tables,
            templates,
            auxiliary,
            stand_ins,
            undefined,
            asserted,
        }
    }

    /// Defines the stand-ins, and returns the homes of their variables.
    pub(super) fn finish(mut self) -> Result<Vec<u32>> {
        while let Some((stand_in, gate, home)) = self.undefined.pop() {
            let mut draft = Draft {
                codes: 2,
                increments: vec![(self.local(stand_in)?, 1)],
                place: Place::Unquantified,
            };
            let nested = vec![self.verdict(gate, &mut draft)?];
            self.counter(
                &Verdict { test: Test::EVEN, negated: false, unit: 1, nested },
                draft.increments,
                home,
            );
        }
        Ok(self.auxiliary)
    }

    fn home(&self, variable: u32) -> u32 {
        match (variable as usize).checked_sub(self.variables.len()) {
            Some(auxiliary) => self.auxiliary[auxiliary],
            None => self.variables.home(variable),
        }
    }

    pub(super) fn factor(&mut self, role: Role, scope: &[u32], elements: &[u32], also_at: u32) {
        let homes = scope
            .iter()
            .map(|&variable| self.home(variable))
            .chain(elements.iter().copied())
            .chain([also_at]);
        let mut homes: SmallVec<[u32; 8]> = homes.filter(|&home| home != NOWHERE).collect();
        homes.sort_unstable();
        homes.dedup();
        let factors = &mut self.parts.factors;
        factors.roles.push(role);
        factors.scopes.push(scope.iter().copied());
        factors.elements.push(elements.iter().copied());
        factors.homes.push(homes);
    }

    /// Adds factors that hold exactly when `wire` is true.
    pub(super) fn assert(&mut self, wire: Wire) -> Result<()> {
        if self.circuit.gate(wire).shared && !self.asserted.insert(wire) {
            return Ok(());
        }
        if let Some((function, scope)) = self.small(wire)? {
            let values = self.parts.functions.values(function);
            if !values.contains(&1) {
                self.parts.contradictory = true;
            } else if values.contains(&0) {
                self.factor(Role::Constraint(function), &scope, &[], NOWHERE);
            }
            return Ok(());
        }
        if self.circuit.is_or(wire) && wire.is_negated() {
            return (0..self.circuit.inputs(wire).len())
                .try_for_each(|input| self.assert(!self.circuit.inputs(wire)[input]));
        }
        if let Some((clauses, _)) = self.distributed(wire) {
            return clauses.into_iter().try_for_each(|clause| self.assert(clause));
        }
        let mut draft = Draft { codes: 1, increments: Vec::new(), place: Place::Unquantified };
        let verdict = self.verdict(wire, &mut draft)?;
        let home = self.home_for(draft.place);
        self.counter(&verdict, draft.increments, home);
        Ok(())
    }

    /// Turns "a small condition, or a whole conjunction" into one clause for each conjunct, which
    /// needs no counter of its own. Also gives the conjunction's place.
    fn distributed(&mut self, wire: Wire) -> Option<(Vec<Wire>, Place)> {
        if wire.is_negated() || !self.circuit.is_or(wire) {
            return None;
        }
        let (inputs, _) = self.flat_inputs(wire);
        let conjunctions = inputs.iter().copied().filter(|&input| {
            input.is_negated() && self.circuit.is_or(input) && !self.circuit.gate(input).shared
        });
        let is_quantified = |&input: &Wire| self.circuit.gate(input).place != Place::Unquantified;
        let conjunction =
            match conjunctions.clone().filter(|&input| !self.is_small(input)).at_most_one() {
                Ok(Some(large)) => large,
                Ok(None) => conjunctions.filter(is_quantified).exactly_one().ok()?,
                Err(_) => return None,
            };
        let others: Vec<Wire> = inputs.into_iter().filter(|&input| input != conjunction).collect();
        let condition = self.circuit.tally(Test::SOME, 0, &others, Place::Unquantified);
        self.scope(condition)?;
        let (count, place) =
            (self.circuit.inputs(conjunction).len(), self.circuit.gate(conjunction).place);
        let clause = |input: usize| {
            let inputs = [condition, !self.circuit.inputs(conjunction)[input]];
            self.circuit.add(Operation::Tally(Test::SOME), Place::Unquantified, &inputs)
        };
        Some(((0..count).map(clause).collect(), place))
    }

    /// The inputs of a gate, those of nested disjunctions included, and the widest place among them.
    fn flat_inputs(&self, wire: Wire) -> (Vec<Wire>, Place) {
        let mut place = self.circuit.gate(wire).place;
        let mut flat = Vec::new();
        let mut pending: Vec<Wire> = self.circuit.inputs(wire).iter().rev().copied().collect();
        while let Some(input) = pending.pop() {
            let gate = self.circuit.gate(input);
            if self.circuit.is_or(wire)
                && self.circuit.is_or(input)
                && !input.is_negated()
                && !gate.shared
            {
                place = wider(place, gate.place);
                pending.extend(self.circuit.inputs(input).iter().rev());
            } else {
                flat.push(input);
            }
        }
        (flat, place)
    }

    fn verdict(&mut self, wire: Wire, draft: &mut Draft) -> Result<Verdict> {
        let Operation::Tally(test) = self.circuit.gate(wire).operation else {
            unreachable!("atoms are small")
        };
        let (mut pending, place) = self.flat_inputs(wire);
        pending.reverse();
        draft.place = wider(draft.place, place);
        let (mut own, mut large) = (Vec::new(), Vec::new());
        while let Some(input) = pending.pop() {
            if let Some(local) = self.small(input)? {
                own.push(local);
            } else if self.circuit.is_or(wire)
                && !self.circuit.gate(input).shared
                && let Some((clauses, place)) = self.distributed(!input)
            {
                draft.place = wider(draft.place, place);
                pending.extend(clauses.into_iter().rev().map(|clause| !clause));
            } else {
                large.push(input);
            }
        }
        let mut unit = if own.is_empty() { 0 } else { draft.digit(test) };
        let may_nest = large.len() <= MAX_NESTED;
        let mut nested = Vec::new();
        for input in large {
            let gate = self.circuit.gate(input);
            let fits = matches!(gate.operation, Operation::Tally(test) if draft.codes.saturating_mul(test.range()) <= MAX_SHARED_CODES);
            if may_nest && fits && !gate.shared {
                nested.push(self.verdict(input, draft)?);
            } else {
                own.push(self.condition(input)?);
            }
        }
        if unit == 0 && !own.is_empty() {
            unit = draft.digit(test);
        }
        if draft.codes > MAX_ATOM_CELLS {
            return Err(Error::TooHard(format!("a count needs more than {MAX_ATOM_CELLS} states")));
        }
        draft.increments.extend(own.into_iter().map(|local| (local, unit as u32)));
        Ok(Verdict { test, negated: wire.is_negated(), unit: unit as u32, nested })
    }

    fn home_for(&mut self, place: Place) -> u32 {
        match place {
            Place::At(element) => element,
            Place::Global => NOWHERE,
            Place::Between | Place::Unquantified => {
                self.parts.home_count += 1;
                self.parts.home_count - 1
            }
        }
    }

    /// `wire` as a small function, through a variable that stands in for it if need be.
    pub(super) fn condition(&mut self, wire: Wire) -> Result<Local> {
        if let Some(local) = self.small(wire)? {
            return Ok(local);
        }
        let stand_in = self.stand_in(wire);
        self.local(stand_in)
    }

    /// A new variable, or the one made before, that is true exactly when `wire` is.
    fn stand_in(&mut self, wire: Wire) -> Wire {
        let stand_in = match self.stand_ins.get(&wire.node()) {
            Some(&known) => known,
            None => {
                let slot = Slot {
                    variable: (self.variables.len() + self.auxiliary.len()) as u32,
                    position: 0,
                };
                let stand_in =
                    self.circuit.add(Operation::Label(slot, 1), Place::Unquantified, &[]);
                let home = self.home_for(self.flat_inputs(wire).1);
                self.auxiliary.push(home);
                self.stand_ins.insert(wire.node(), stand_in);
                self.undefined.push((stand_in, Wire::positive(wire.node() as usize), home));
                stand_in
            }
        };
        stand_in.negated_if(wire.is_negated())
    }

    fn counter(&mut self, verdict: &Verdict, mut increments: Vec<(Local, u32)>, home: u32) {
        let mut digits = Digits::default();
        verdict.digits(&mut digits);
        let Templates { sums, monoids, key, .. } = &mut *self.templates;
        key.clear();
        verdict.write_key(key);
        let verdict_words = key.len();
        // Increments on the same variables are added first, so that the minimised counter
        // knows which of them come together.
        increments.sort_by(|a, b| a.0.1.cmp(&b.0.1));
        let functions = &mut self.parts.functions;
        let sum = |same: &[(Local, u32)]| {
            key.truncate(verdict_words);
            key.extend(same.iter().flat_map(|((function, _), unit)| [*function, *unit]));
            let function = *sums.slot(key).get_or_insert_with(|| {
                let sizes = functions.sizes(same[0].0.0).to_vec();
                let add = |code, ((function, _), unit): &(Local, u32), cell| {
                    digits.add(code, functions.values(*function)[cell] * unit)
                };
                let cells = 0..functions.values(same[0].0.0).len();
                let codes: Vec<u32> = cells
                    .map(|cell| same.iter().fold(0, |code, part| add(code, part, cell)))
                    .collect();
                let strides = strides(&sizes);
                functions.tabulate(&sizes, |tuple| {
                    codes[tuple.iter().zip(&strides).map(|(&l, s)| l as usize * s).sum::<usize>()]
                })
            });
            (function, same[0].0.1.clone())
        };
        let summed: Vec<Local> = increments.chunk_by(|a, b| a.0.1 == b.0.1).map(sum).collect();
        let distinct = summed.iter().map(|local| local.0).sorted_unstable().dedup();
        let codes =
            distinct.flat_map(|function| functions.values(function).iter().copied().dedup());
        key.truncate(verdict_words);
        key.extend(codes.sorted_unstable().dedup());
        let monoid = *monoids.slot(key).get_or_insert_with(|| {
            self.parts.monoids.push(Monoid::new(verdict, &key[verdict_words..]));
            self.parts.monoids.len() as u32 - 1
        });
        if self.parts.monoids[monoid as usize].state(0) == DEAD {
            self.parts.contradictory = true;
            return;
        }
        let counter = self.parts.counters.len() as u32;
        self.parts.counters.push(Counter { monoid, home });
        for (function, scope) in summed {
            self.factor(Role::Increment { counter, function }, &scope, &[], home);
        }
    }
}

/// The place of a counter that has parts from both.
fn wider(a: Place, b: Place) -> Place {
    match (a, b) {
        // Quantifiers nested in one at an element still belong to that element.
        (Place::At(_), Place::At(_) | Place::Between) => a,
        _ => a.max(b),
    }
}

mod tables;
