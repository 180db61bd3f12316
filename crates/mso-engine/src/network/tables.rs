//! Tabulates the gates that read few variables.

use super::cache::Recipe;
use super::circuit::{Circuit, GateHome, Operation, Wire};
use super::clauses::Builder;
use super::function::Function;
use crate::base::Short;
use crate::limits::MAX_TABLE_CELLS;
use crate::strategy::{MAX_SMALL_CELLS, MAX_SMALL_GATES};

/// A function with the variables that it reads, ascending.
pub(super) type GateTable = (u32, Short);

/// A walk over a circuit that gives up once it is plainly no table.
#[derive(Default)]
struct Survey {
    scope: Short,
    homes: Short,
    cells: u64,
    gates: u64,
    quantified: bool,
}

impl Builder<'_> {
    /// `wire` as a table, if it should be one.
    pub(super) fn small(&mut self, wire: Wire) -> Option<GateTable> {
        let (wire, scope) = self.scope(wire).map(|scope| (wire, scope)).or_else(|| {
            let rest = self.without_shared(wire);
            (rest != wire).then(|| self.scope(rest))?.map(|scope| (rest, scope))
        })?;
        Some((self.tabulated(wire, &scope), scope))
    }

    /// `wire` with stand-ins for the large shared gates under its connectives. Those need one in
    /// any case, and what is left is often a table.
    fn without_shared(&mut self, wire: Wire) -> Wire {
        let gate = self.circuit.gate(wire);
        let (Operation::Tally(test), GateHome::Unquantified) = (gate.operation, gate.place) else {
            return wire;
        };
        let mut inputs = smallvec::SmallVec::<[Wire; 8]>::from_slice(self.circuit.inputs(wire));
        for input in &mut inputs {
            *input = match self.circuit.gate(*input).shared && !self.is_small(*input) {
                true => self.stand_in(*input),
                false => self.without_shared(*input),
            };
        }
        if inputs[..] == *self.circuit.inputs(wire) {
            return wire;
        }
        self.circuit.add(test, GateHome::Unquantified, &inputs).negated_if(wire.is_negated())
    }

    pub(super) fn is_small(&self, wire: Wire) -> bool {
        self.scope(wire).is_some()
    }

    /// The variables of `wire`, if they are few and close together. A quantifier over more than
    /// two homes is left to a counter, which does not tie those homes to each other.
    pub(super) fn scope(&self, wire: Wire) -> Option<Short> {
        if let Operation::Table(_) = self.circuit.gate(wire).operation {
            return Some(Short::from_slice(self.circuit.variables(wire)));
        }
        let mut survey = Survey { cells: 1, ..Survey::default() };
        self.survey(wire, &mut survey)?;
        survey.scope.sort_unstable();
        Some(survey.scope)
    }

    fn survey(&self, wire: Wire, survey: &mut Survey) -> Option<()> {
        let gate = self.circuit.gate(wire);
        survey.gates += 1;
        survey.quantified |= gate.place != GateHome::Unquantified;
        if let Operation::Tally(_) = gate.operation {
            return self
                .circuit
                .inputs(wire)
                .iter()
                .try_for_each(|&input| self.survey(input, survey));
        }
        for &variable in self.circuit.variables(wire) {
            if !survey.scope.contains(&variable) {
                survey.scope.push(variable);
                survey.cells = survey.cells.saturating_mul(u64::from(self.letter_count(variable)));
                let home = self.network.indices[variable as usize].home;
                if !survey.homes.contains(&home) {
                    survey.homes.push(home);
                }
            }
        }
        let fits = match survey.scope.len() {
            ..=2 => survey.cells.saturating_mul(survey.gates) <= MAX_TABLE_CELLS,
            _ => survey.cells <= MAX_SMALL_CELLS,
        };
        let is_spread =
            survey.quantified && (survey.homes.len() > 2 || survey.gates > MAX_SMALL_GATES);
        (fits && !is_spread).then_some(())
    }

    /// The function of `wire` on its `scope`.
    pub(super) fn tabulated(&mut self, wire: Wire, scope: &[u32]) -> u32 {
        let Builder { circuit, cache, network, .. } = self;
        if let (Operation::Table(function), false) =
            (circuit.gate(wire).operation, wire.is_negated())
        {
            return function;
        }
        cache.start(Recipe::Gate, []);
        write_template(circuit, wire, scope, &mut cache.key);
        cache.made(|cache| {
            let size =
                |&variable: &u32| cache.alphabet(network.indices[variable as usize].domain).len;
            let function = Function::new(scope.iter().map(size).collect(), |letters| {
                let letter = |variable| letters[scope.partition_point(|&other| other < variable)];
                u32::from(circuit.value(wire, &cache.functions, &letter))
            });
            cache.add_function(function)
        })
    }
}

/// Writes out a circuit with each variable as its position in `scope`.
fn write_template(circuit: &Circuit, wire: Wire, scope: &[u32], key: &mut Vec<u32>) {
    let sign = u32::from(wire.is_negated());
    match circuit.gate(wire).operation {
        Operation::Table(function) => {
            let position =
                |&variable: &u32| scope.partition_point(|&other| other < variable) as u32;
            key.extend([sign, function]);
            key.extend(circuit.variables(wire).iter().map(position));
        }
        Operation::Sum(_) => unreachable!("a sum is never part of a table"),
        Operation::Tally(test) => {
            key.extend([2 + sign, circuit.inputs(wire).len() as u32]);
            key.extend(test.words());
            circuit
                .inputs(wire)
                .iter()
                .for_each(|&input| write_template(circuit, input, scope, key));
        }
    }
}
