//! Turns the circuit of a clause into tables and counters.

use itertools::Itertools;
use smallvec::SmallVec;

use super::cache::Recipe;
use super::circuit::{GateHome, Operation, Wire};
use super::clauses::Builder;
use super::definition::Role;
use super::domain::{Alphabet, Domain};
use super::function::Function;
use super::tables::GateTable;
use crate::base::{DEAD, Halt, NONE, Result, Short, Test};
use crate::limits::MAX_TABLE_CELLS;
use crate::states::Monoid;
use crate::states::{Digits, Verdict};
use crate::strategy::{MAX_NESTED_TALLIES, MAX_SHARED_CODES};

type Wires = SmallVec<[Wire; 16]>;

/// A counter under construction.
struct Draft {
    codes: u64,
    /// Each with the unit that it adds.
    increments: Vec<(GateTable, u32)>,
    place: GateHome,
}

impl Draft {
    /// Makes room for one more count, and returns its unit.
    fn digit(&mut self, test: Test) -> u64 {
        let unit = self.codes;
        self.codes = unit.saturating_mul(test.range());
        unit
    }
}

impl Builder<'_> {
    /// Ties each stand-in to its gate or its total. Only the factors from the first on read them.
    pub(super) fn define_stand_ins(&mut self, first_factor: usize) -> Result<()> {
        while let Some((stand_in, gate, home)) = self.undefined.pop() {
            let increments = vec![(self.condition(stand_in), 1)];
            let mut draft = Draft { codes: 2, increments, place: GateHome::Unquantified };
            let nested = vec![self.verdict(gate, &mut draft)?];
            let verdict = Verdict { test: Test::EVEN, negated: false, unit: 1, nested };
            self.counter(&verdict, draft.increments, home);
        }
        self.define_totals(first_factor)
    }

    /// Adds factors that hold exactly when `wire` is true.
    pub(super) fn assert(&mut self, wire: Wire) -> Result<()> {
        if self.circuit.gate(wire).shared && !self.asserted.insert(wire) {
            return Ok(());
        }
        if let Some((function, scope)) = self.small(wire) {
            match self.cache.function(function).range[..] {
                [value] => self.network.contradictory |= value == 0,
                _ => self.network.add_factor(Role::Constraint, function, scope),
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
        let mut draft =
            Draft { codes: 1, increments: Vec::with_capacity(16), place: GateHome::Unquantified };
        let verdict = self.verdict(wire, &mut draft)?;
        let home = self.home_for(draft.place);
        self.counter(&verdict, draft.increments, home);
        Ok(())
    }

    /// Turns "a small condition, or a whole conjunction" into one clause for each conjunct, which
    /// needs no counter of its own. Also gives the conjunction's place.
    fn distributed(&mut self, wire: Wire) -> Option<(Vec<Wire>, GateHome)> {
        if wire.is_negated() || !self.circuit.is_or(wire) {
            return None;
        }
        let (inputs, widest) = self.flat_inputs(wire);
        let conjunctions = inputs.iter().copied().filter(|&input| {
            input.is_negated() && self.circuit.is_or(input) && !self.circuit.gate(input).shared
        });
        let is_quantified =
            |&input: &Wire| self.circuit.gate(input).place != GateHome::Unquantified;
        let conjunction =
            match conjunctions.clone().filter(|&input| !self.is_small(input)).at_most_one() {
                Ok(Some(large)) => large,
                Ok(None) => conjunctions.filter(is_quantified).exactly_one().ok()?,
                Err(_) => return None,
            };
        let condition =
            self.circuit.or_at(widest, inputs.into_iter().filter(|&input| input != conjunction));
        self.scope(condition)?;
        let (count, place) =
            (self.circuit.inputs(conjunction).len(), self.circuit.gate(conjunction).place);
        let clause = |input: usize| {
            let inputs = [condition, !self.circuit.inputs(conjunction)[input]];
            self.circuit.add(Test::SOME, GateHome::Unquantified, &inputs)
        };
        Some(((0..count).map(clause).collect(), place))
    }

    /// The inputs of a gate, those of nested disjunctions included, and the widest place among them.
    fn flat_inputs(&self, wire: Wire) -> (Wires, GateHome) {
        let mut place = self.circuit.gate(wire).place;
        let mut flat = Wires::new();
        let mut pending: Wires = self.circuit.inputs(wire).iter().rev().copied().collect();
        while let Some(input) = pending.pop() {
            let gate = self.circuit.gate(input);
            if self.circuit.is_or(wire)
                && self.circuit.is_or(input)
                && !input.is_negated()
                && !gate.shared
            {
                place = wider(place, gate.place);
                pending.extend(self.circuit.inputs(input).iter().rev().copied());
            } else {
                flat.push(input);
            }
        }
        (flat, place)
    }

    fn verdict(&mut self, wire: Wire, draft: &mut Draft) -> Result<Verdict> {
        let Operation::Tally(test) = self.circuit.gate(wire).operation else {
            unreachable!("tables are small")
        };
        let (mut pending, place) = self.flat_inputs(wire);
        pending.reverse();
        draft.place = wider(draft.place, place);
        let (mut own, mut large) = (SmallVec::<[GateTable; 8]>::new(), Wires::new());
        while let Some(input) = pending.pop() {
            if self.is_better_counted(input, draft.place) {
                large.push(input);
            } else if let Some(table) = self.small(input) {
                own.push(table);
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
        let may_nest = large.len() <= MAX_NESTED_TALLIES;
        let mut nested = Vec::new();
        for input in large {
            let gate = self.circuit.gate(input);
            let fits = matches!(gate.operation, Operation::Tally(test) if draft.codes.saturating_mul(test.range()) <= MAX_SHARED_CODES);
            if may_nest && fits && !gate.shared {
                nested.push(self.verdict(input, draft)?);
            } else {
                own.push(self.condition(input));
            }
        }
        if unit == 0 && !own.is_empty() {
            unit = draft.digit(test);
        }
        if draft.codes > MAX_TABLE_CELLS {
            return Err(Halt::TooHard(format!("a count needs more than {MAX_TABLE_CELLS} states")));
        }
        draft.increments.extend(own.into_iter().map(|table| (table, unit as u32)));
        Ok(Verdict { test, negated: wire.is_negated(), unit: unit as u32, nested })
    }

    /// Whether `wire` is a quantifier at the `place` of a counter that is there anyway. As a table it
    /// would tie its variables together, and they have more letters than a count has states.
    fn is_better_counted(&self, wire: Wire, place: GateHome) -> bool {
        let own = self.circuit.gate(wire).place;
        let is_large = |all: Short| all.len() > 1 && all.iter().all(|&v| self.letter_count(v) > 3);
        matches!(own, GateHome::At(_))
            && [GateHome::Unquantified, own].contains(&place)
            && self.scope(wire).is_some_and(is_large)
    }

    pub(super) fn home_for(&mut self, place: GateHome) -> u32 {
        match place {
            GateHome::At(element) => element,
            GateHome::Global => NONE,
            GateHome::Between | GateHome::Unquantified => {
                self.network.home_count += 1;
                self.network.home_count - 1
            }
        }
    }

    /// `wire` as a small function, through a variable that stands in for it if need be.
    pub(super) fn condition(&mut self, wire: Wire) -> GateTable {
        self.small(wire).unwrap_or_else(|| {
            let stand_in = self.stand_in(wire);
            self.condition(stand_in)
        })
    }

    /// A *stand-in* is a new variable, or the one made before, that is true exactly when `wire` is.
    pub(super) fn stand_in(&mut self, wire: Wire) -> Wire {
        let stand_in = self.stand_ins.get(&wire.node()).copied().unwrap_or_else(|| {
            let home = self.home_for(self.flat_inputs(wire).1);
            let stand_in = self.new_truth_value(home);
            self.stand_ins.insert(wire.node(), stand_in);
            self.undefined.push((stand_in, Wire::positive(wire.node() as usize), home));
            stand_in
        });
        stand_in.negated_if(wire.is_negated())
    }

    /// The wire of a new yes-or-no variable.
    pub(super) fn new_truth_value(&mut self, home: u32) -> Wire {
        let domain = self.cache.add_domain(Alphabet::plain(2));
        let variable = self.add_index(domain, home);
        let identity = Function::new(Short::from_slice(&[2]), |letters| letters[0]);
        self.circuit.table(self.cache.add_function(identity), [variable])
    }

    pub(super) fn counter(
        &mut self,
        verdict: &Verdict,
        mut increments: Vec<(GateTable, u32)>,
        home: u32,
    ) {
        let Builder { cache, network, .. } = self;
        let mut words = SmallVec::<[u32; 64]>::new();
        verdict.write_key(&mut words);
        let (counter, first) = (network.indices.len() as u32, network.factors.len());
        let mut codes = SmallVec::<[u32; 32]>::new();
        // Increments on the same variables are added first, so that the minimised counter
        // knows which of them come together.
        increments.sort_by(|a, b| a.0.1.cmp(&b.0.1));
        for same in increments.chunk_by(|a, b| a.0.1.iter().eq(&b.0.1)) {
            cache.start(Recipe::Sum, words.iter().copied());
            cache.key.extend(same.iter().flat_map(|((function, _), unit)| [*function, *unit]));
            let sum = cache.made(|cache| {
                let digits = Digits::of(verdict);
                let sum = Function::new(cache.function(same[0].0.0).sizes.clone(), |letters| {
                    same.iter().fold(0, |code, ((function, _), unit)| {
                        digits
                            .add(code, cache.function(*function).at(letters.iter().copied()) * unit)
                    })
                });
                cache.add_function(sum)
            });
            for code in &cache.function(sum).range {
                codes.binary_search(code).unwrap_or_else(|at| (codes.insert(at, *code), at).1);
            }
            network.add_factor(Role::Increment, sum, same[0].0.1.iter().copied().chain([counter]));
        }
        cache.start(Recipe::Monoid, words.into_iter().chain(codes.iter().copied()));
        let domain = cache.made(|cache| match Monoid::new(verdict, &codes) {
            hopeless if hopeless.state(0) == DEAD => NONE,
            monoid => cache.add_domain(Domain::counter(monoid)),
        });
        if domain == NONE {
            network.contradictory = true;
            network.factors.truncate(first);
            network.scopes.truncate(first);
        } else {
            self.add_index(domain, home);
        }
    }
}

/// The place of a counter that has parts from both.
fn wider(a: GateHome, b: GateHome) -> GateHome {
    match (a, b) {
        // Quantifiers nested in one at an element still belong to that element.
        (GateHome::At(_), GateHome::At(_) | GateHome::Between) => a,
        _ => a.max(b),
    }
}
