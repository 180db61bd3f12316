//! Boolean circuits over the network's variables: what is left of a clause once its element
//! quantifiers are unrolled.

use super::function::Function;
use crate::base::{Numbered, Residue, Shared, Signed, SumTest, Test};

/// Marks references into a [`Circuit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct InCircuit;

pub(super) type Wire = Signed<InCircuit>;

/// Where in the structure an unrolled quantifier sits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum GateHome {
    /// The gate is a plain connective.
    Unquantified,
    /// The quantifier has one free variable, with this value.
    At(u32),
    /// It has several.
    Between,
    /// It has none.
    Global,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    /// A function with the values 0 and 1, of some variables in ascending order.
    Table(u32),
    /// A test on how many of the inputs are true.
    Tally(Test),
    /// One of the circuit's weighted sums. Only a circuit that is to be flattened has them.
    Sum(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Gate {
    pub(super) operation: Operation,
    pub(super) place: GateHome,
    /// Whether several gates read this one.
    pub(super) shared: bool,
    /// The start and the end of its inputs or its variables.
    span: [usize; 2],
}

#[derive(Default)]
pub(super) struct Circuit {
    gates: Vec<Gate>,
    inputs: Vec<Wire>,
    variables: Vec<u32>,
    /// The inputs of the gates under construction.
    pub(super) pending: Vec<Wire>,
    /// Gates below this number may be remembered, and so have to stay.
    kept: usize,
    /// Each with the weight of each input.
    pub(super) sums: Vec<(SumTest, Vec<i64>)>,
}

/// A gate under construction.
pub(super) struct Open {
    test: Test,
    /// How many inputs were true.
    known: u64,
    /// The lengths of the circuit's lists at its start.
    lengths: [usize; 4],
}

impl Circuit {
    /// Leaves only the constant. The memory of a small circuit is kept for the next.
    pub(super) fn clear(&mut self) {
        if self.bytes() > crate::strategy::MAX_SCRATCH_BYTES {
            *self = Circuit::default();
        }
        self.truncate([0; 4]);
        self.kept = 0;
        self.sums.clear();
        self.add(Test::AtLeast(0), GateHome::Unquantified, &[]);
    }

    fn truncate(&mut self, [gates, inputs, variables, pending]: [usize; 4]) {
        self.gates.truncate(gates);
        self.inputs.truncate(inputs);
        self.variables.truncate(variables);
        self.pending.truncate(pending);
    }

    pub(super) fn bytes(&self) -> usize {
        self.gates.capacity() * size_of::<Gate>() + 4 * self.inputs.capacity()
    }

    #[inline]
    pub(super) fn gate(&self, wire: Wire) -> &Gate {
        &self.gates[wire.node() as usize]
    }

    /// None for a table.
    pub(super) fn inputs(&self, wire: Wire) -> &[Wire] {
        let Gate { operation, span: [start, end], .. } = *self.gate(wire);
        if let Operation::Table(_) = operation { &[] } else { &self.inputs[start..end] }
    }

    /// None for a tally.
    pub(super) fn variables(&self, wire: Wire) -> &[u32] {
        let Gate { operation, span: [start, end], .. } = *self.gate(wire);
        if let Operation::Table(_) = operation { &self.variables[start..end] } else { &[] }
    }

    /// Keeps all gates so far, since one of them is to be remembered.
    pub(super) fn keep(&mut self) {
        self.kept = self.gates.len();
    }

    pub(super) fn share(&mut self, wire: Wire) {
        self.gates[wire.node() as usize].shared = true;
    }

    fn push(&mut self, operation: Operation, place: GateHome, span: [usize; 2]) -> Wire {
        self.gates.push(Gate { operation, place, shared: false, span });
        Wire::positive(self.gates.len() - 1)
    }

    pub(super) fn table(
        &mut self,
        function: u32,
        variables: impl IntoIterator<Item = u32>,
    ) -> Wire {
        let start = self.variables.len();
        self.variables.extend(variables);
        debug_assert!(self.variables[start..].is_sorted());
        self.push(Operation::Table(function), GateHome::Unquantified, [start, self.variables.len()])
    }

    /// A tally as it is.
    pub(super) fn add(&mut self, test: Test, place: GateHome, inputs: &[Wire]) -> Wire {
        let start = self.inputs.len();
        self.inputs.extend_from_slice(inputs);
        self.push(Operation::Tally(test), place, [start, self.inputs.len()])
    }

    pub(super) fn add_sum(
        &mut self,
        test: SumTest,
        place: GateHome,
        inputs: &[(Wire, i64)],
    ) -> Wire {
        let start = self.inputs.len();
        self.inputs.extend(inputs.iter().map(|input| input.0));
        self.sums.push((test, inputs.iter().map(|input| input.1).collect()));
        self.push(Operation::Sum(self.sums.len() as u32 - 1), place, [start, self.inputs.len()])
    }

    pub(super) fn open(&self, test: Test) -> Open {
        let lengths =
            [self.gates.len(), self.inputs.len(), self.variables.len(), self.pending.len()];
        Open { test, known: 0, lengths }
    }

    /// Adds an input, and says whether the others no longer matter.
    #[inline]
    pub(super) fn feed(&mut self, open: &mut Open, input: Wire) -> bool {
        match input.as_constant() {
            None => self.pending.push(input),
            Some(true) => {
                open.known += 1;
                return matches!(open.test.after(open.known, Test::MANY), Residue::Decided(_));
            }
            Some(false) => {}
        }
        false
    }

    /// The gate, simplified. If it is constant, the gates made for it are dropped.
    pub(super) fn close(&mut self, Open { test, known, lengths }: Open, place: GateHome) -> Wire {
        let pending = std::mem::take(&mut self.pending);
        let inputs = &pending[lengths[3]..];
        let wire = match test.after(known, inputs.len() as u64) {
            Residue::Decided(verdict) => Wire::constant(verdict),
            Residue::Open(test) if inputs.len() == 1 => inputs[0].negated_if(test.admits(0)),
            Residue::Open(Test::Exactly(0)) => !self.add(Test::SOME, place, inputs),
            Residue::Open(test) => self.add(test, place, inputs),
        };
        self.pending = pending;
        self.pending.truncate(lengths[3]);
        if wire.as_constant().is_some() && lengths[0] >= self.kept {
            self.truncate(lengths);
        }
        wire
    }

    /// The disjunction of earlier wires.
    pub(super) fn or(&mut self, inputs: impl IntoIterator<Item = Wire>) -> Wire {
        self.or_at(GateHome::Unquantified, inputs)
    }

    pub(super) fn or_at(
        &mut self,
        place: GateHome,
        inputs: impl IntoIterator<Item = Wire>,
    ) -> Wire {
        let mut open = self.open(Test::SOME);
        inputs.into_iter().for_each(|input| _ = self.feed(&mut open, input));
        self.close(open, place)
    }

    /// Whether the gate behind `wire` is a disjunction of its inputs.
    pub(super) fn is_or(&self, wire: Wire) -> bool {
        matches!(self.gate(wire).operation, Operation::Tally(Test::SOME))
    }

    /// The value of `wire` when each variable has the letter that `letter` gives.
    pub(super) fn value(
        &self,
        wire: Wire,
        functions: &Numbered<Shared<Function>>,
        letter: &impl Fn(u32) -> u32,
    ) -> bool {
        let mut inputs =
            self.inputs(wire).iter().map(|&input| self.value(input, functions, letter));
        let value = match self.gate(wire).operation {
            Operation::Table(function) => {
                functions[function as usize]
                    .at(self.variables(wire).iter().map(|&each| letter(each)))
                    == 1
            }
            Operation::Tally(Test::SOME) => inputs.any(|value| value),
            Operation::Tally(test) => test.admits(inputs.map(u64::from).sum()),
            Operation::Sum(_) => unreachable!("a sum is never part of a table"),
        };
        value != wire.is_negated()
    }
}
