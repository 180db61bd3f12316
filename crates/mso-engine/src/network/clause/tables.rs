//! Tabulates the gates that read few variables.

use super::*;

/// A walk over a circuit that gives up once it is plainly no table.
#[derive(Default)]
struct Survey {
    scope: Scope,
    homes: Scope,
    cells: u64,
    gates: usize,
    quantified: bool,
}

impl Emitter<'_> {
    /// `wire` as a table, if it should be one.
    pub(super) fn small(&mut self, wire: Wire) -> Result<Option<Local>> {
        match self.circuit.gate(wire).operation {
            Operation::Tally(_) => {
                let small = self.scope(wire).map(|scope| (wire, scope)).or_else(|| {
                    let rest = self.without_shared(wire);
                    (rest != wire).then(|| self.scope(rest))?.map(|scope| (rest, scope))
                });
                Ok(small.map(|(wire, scope)| self.tabulated(wire, scope)))
            }
            _ => self.local(wire).map(Some),
        }
    }

    /// `wire` with stand-ins for the large shared gates under its connectives. Those need one in
    /// any case, and what is left is often a table.
    fn without_shared(&mut self, wire: Wire) -> Wire {
        let gate = self.circuit.gate(wire);
        if gate.place != Place::Unquantified {
            return wire;
        }
        let mut inputs = self.circuit.inputs(wire).to_vec();
        for input in &mut inputs {
            *input = match self.circuit.gate(*input).shared && !self.is_small(*input) {
                true => self.stand_in(*input),
                false => self.without_shared(*input),
            };
        }
        if inputs == self.circuit.inputs(wire) {
            return wire;
        }
        self.circuit.add(gate.operation, gate.place, &inputs).negated_if(wire.is_negated())
    }

    pub(in crate::network) fn is_small(&self, wire: Wire) -> bool {
        self.scope(wire).is_some()
    }

    /// An atom as a table.
    pub(super) fn local(&mut self, atom: Wire) -> Result<Local> {
        let too_large = || {
            Error::TooHard(format!(
                "a table in use has more than {MAX_ATOM_CELLS} tuples of labels"
            ))
        };
        let scope = self.scope(atom).ok_or_else(too_large)?;
        Ok(self.tabulated(atom, scope))
    }

    /// The variables of `wire`, if they are few and close together. A quantifier over more than
    /// two homes is left to a counter, which does not tie those homes to each other.
    pub(super) fn scope(&self, wire: Wire) -> Option<Scope> {
        let mut survey = Survey { cells: 1, ..Survey::default() };
        self.survey(wire, &mut survey)?;
        survey.scope.sort_unstable();
        Some(survey.scope)
    }

    fn survey(&self, wire: Wire, survey: &mut Survey) -> Option<()> {
        let gate = self.circuit.gate(wire);
        survey.gates += 1;
        survey.quantified |= gate.place != Place::Unquantified;
        let slots = match &gate.operation {
            Operation::Label(slot, _) => std::slice::from_ref(slot),
            Operation::Allowed(_, slots) => &self.circuit.slots[*slots],
            Operation::Tally(_) => {
                return self
                    .circuit
                    .inputs(wire)
                    .iter()
                    .try_for_each(|&input| self.survey(input, survey));
            }
        };
        for slot in slots {
            if self.variables.size(slot.variable) > 1 && !survey.scope.contains(&slot.variable) {
                survey.scope.push(slot.variable);
                survey.cells =
                    survey.cells.saturating_mul(u64::from(self.variables.size(slot.variable)));
                let home = self.home(slot.variable);
                if !survey.homes.contains(&home) {
                    survey.homes.push(home);
                }
            }
        }
        let max_cells = match survey.gates {
            1 => MAX_ATOM_CELLS,
            gates if survey.scope.len() <= 2 => MAX_ATOM_CELLS / gates as u64,
            _ => MAX_CELLS,
        };
        let is_spread = survey.quantified && (survey.homes.len() > 2 || survey.gates > MAX_GATES);
        (survey.cells <= max_cells && !is_spread).then_some(())
    }

    fn tabulated(&mut self, wire: Wire, scope: Scope) -> Local {
        let Emitter { circuit, variables, tables, templates, parts, .. } = self;
        let key = &mut templates.key;
        key.clear();
        key.push(scope.len() as u32);
        key.extend(scope.iter().map(|&variable| variables.alphabet_number(variable)));
        write_template(circuit, variables, wire, &scope, key);
        let function = *templates.gates.slot(key).get_or_insert_with(|| {
            let sizes: Scope = scope.iter().map(|&variable| variables.size(variable)).collect();
            parts.functions.tabulate(&sizes, |letters| {
                let label = |slot: Slot| {
                    let letter =
                        scope.binary_search(&slot.variable).map_or(0, |argument| letters[argument]);
                    variables.alphabet(slot.variable).label(letter, slot.position)
                };
                u32::from(circuit.value(wire, tables, &label))
            })
        });
        (function, scope)
    }
}

/// Writes out a circuit with each variable as its position in `scope`.
fn write_template(
    circuit: &Circuit,
    variables: &Variables,
    wire: Wire,
    scope: &[u32],
    key: &mut Vec<u32>,
) {
    let slot_words = |slot: &Slot| match scope.binary_search(&slot.variable) {
        Ok(argument) => [argument as u32, slot.position],
        Err(_) => [u32::MAX, variables.alphabet(slot.variable).label(0, slot.position)],
    };
    let sign = u32::from(wire.is_negated());
    match circuit.gate(wire).operation {
        Operation::Label(slot, label) => {
            key.extend([sign, label]);
            key.extend(slot_words(&slot));
        }
        Operation::Allowed(table, slots) => {
            key.extend([2 + sign, table]);
            key.extend(circuit.slots[slots].iter().flat_map(slot_words));
        }
        Operation::Tally(test) => {
            key.extend([4 + sign, circuit.inputs(wire).len() as u32]);
            key.extend(test.words());
            circuit
                .inputs(wire)
                .iter()
                .for_each(|&input| write_template(circuit, variables, input, scope, key));
        }
    }
}
