//! Boolean circuits over the network's variables: what is left of a clause once its element
//! quantifiers are unrolled.

use crate::count::{Residue, Test};
use crate::lists::Lists;
use crate::signed::Signed;

/// Marks references into a [`Circuit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct InCircuit;

pub(crate) type Wire = Signed<InCircuit>;

/// One set's share of a variable's letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Default)]
pub(crate) struct Slot {
    pub(crate) variable: u32,
    pub(crate) position: u32,
}

/// Where in the structure an unrolled quantifier sits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Place {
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
pub(crate) enum Operation {
    Label(Slot, u32),
    /// A table, applied to a list of [`Circuit::slots`].
    Allowed(u32, u32),
    /// A test on how many of the inputs are true.
    Tally(Test),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Gate {
    pub(crate) operation: Operation,
    pub(crate) place: Place,
    /// Whether several gates read this one.
    pub(crate) shared: bool,
}

pub(crate) struct Circuit {
    gates: Vec<Gate>,
    inputs: Lists<Wire>,
    pub(crate) slots: Lists<Slot>,
}

impl Default for Circuit {
    fn default() -> Self {
        let mut circuit =
            Circuit { gates: Vec::new(), inputs: Lists::default(), slots: Lists::default() };
        circuit.add(Operation::Tally(Test::AtLeast(0)), Place::Unquantified, &[]);
        circuit
    }
}

impl Circuit {
    pub(crate) fn len(&self) -> usize {
        self.gates.len()
    }

    /// Forgets all gates but the first `len`.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.gates.truncate(len);
        self.inputs.truncate(len);
    }

    pub(crate) fn gate(&self, wire: Wire) -> Gate {
        self.gates[wire.node() as usize]
    }

    pub(crate) fn inputs(&self, wire: Wire) -> &[Wire] {
        &self.inputs[wire.node()]
    }

    pub(crate) fn share(&mut self, wire: Wire) {
        self.gates[wire.node() as usize].shared = true;
    }

    pub(crate) fn add(&mut self, operation: Operation, place: Place, inputs: &[Wire]) -> Wire {
        self.gates.push(Gate { operation, place, shared: false });
        Wire::positive(self.inputs.push(inputs.iter().copied()) as usize)
    }

    /// A test on `known` true things and the `inputs`, none of which is constant.
    pub(crate) fn tally(&mut self, test: Test, known: u64, inputs: &[Wire], place: Place) -> Wire {
        match test.after(known, inputs.len() as u64) {
            Residue::Decided(verdict) => Wire::constant(verdict),
            Residue::Open(test) if inputs.len() == 1 => inputs[0].negated_if(test.admits(0)),
            Residue::Open(Test::Exactly(0)) => {
                !self.add(Operation::Tally(Test::SOME), place, inputs)
            }
            Residue::Open(test) => self.add(Operation::Tally(test), place, inputs),
        }
    }

    /// Whether the gate behind `wire` is a disjunction of its inputs.
    pub(crate) fn is_or(&self, wire: Wire) -> bool {
        matches!(self.gate(wire).operation, Operation::Tally(Test::SOME))
    }

    /// The value of `wire` when each slot has the label that `label` gives.
    pub(crate) fn value(
        &self,
        wire: Wire,
        tables: &[mso::Table],
        label: &impl Fn(Slot) -> u32,
    ) -> bool {
        let value = match self.gate(wire).operation {
            Operation::Label(slot, wanted) => label(slot) == wanted,
            Operation::Allowed(table, slots) => {
                let labels: smallvec::SmallVec<[u32; 8]> =
                    self.slots[slots].iter().map(|&slot| label(slot)).collect();
                tables[table as usize].allows(&labels)
            }
            Operation::Tally(Test::SOME) => {
                self.inputs(wire).iter().any(|&input| self.value(input, tables, label))
            }
            Operation::Tally(test) => test.admits(
                self.inputs(wire).iter().filter(|&&input| self.value(input, tables, label)).count()
                    as u64,
            ),
        };
        value != wire.is_negated()
    }
}
