//! From gates to inequalities. A gate among the inputs of another gets a yes-or-no variable, which may
//! say yes only if the gate holds.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::definition::FlatNetwork;
use super::gates::{FlatGate, Gates};
use super::literal::Literal;
use crate::base::NONE;
use crate::strategy::MAX_COPIED_LITERALS;

pub(crate) struct Encoder<'a> {
    network: &'a mut FlatNetwork,
    gates: &'a Gates,
    literals: FxHashMap<u32, Literal>,
}

impl<'a> Encoder<'a> {
    pub(crate) fn new(network: &'a mut FlatNetwork, gates: &'a Gates) -> Self {
        Encoder { network, gates, literals: FxHashMap::default() }
    }

    pub(crate) fn require(&mut self, gate: u32) {
        self.require_unless(gate, &[], NONE);
    }

    /// Literals that all hold exactly if `gate` does, whose negation is `opposite`.
    pub(crate) fn exactly(&mut self, gate: u32, opposite: u32) -> SmallVec<[Literal; 2]> {
        let mut literals = SmallVec::new();
        if self.as_conjunction(gate, &mut literals) {
            return literals;
        }
        let literal = self.literal(gate);
        self.require_unless(opposite, &[literal], NONE);
        SmallVec::from_slice(&[literal])
    }

    fn as_conjunction(&self, gate: u32, literals: &mut SmallVec<[Literal; 2]>) -> bool {
        match &self.gates.all[gate as usize] {
            &FlatGate::Literal(own) => {
                literals.push(own);
                true
            }
            FlatGate::AtLeast { bound, inputs, .. } => {
                needs_all(*bound, inputs)
                    && inputs.iter().all(|input| self.as_conjunction(input.0, literals))
            }
        }
    }

    fn literal(&mut self, gate: u32) -> Literal {
        let home = match self.gates.all[gate as usize] {
            FlatGate::Literal(own) => return own,
            FlatGate::AtLeast { home, .. } => home,
        };
        self.literals.get(&gate).copied().unwrap_or_else(|| {
            let literal = Literal::is(self.network.add_variable(2, home), 1);
            self.literals.insert(gate, literal);
            self.require_unless(gate, &[!literal], home);
            literal
        })
    }

    /// Says that `gate` or one of the `escapes` holds.
    fn require_unless(&mut self, gate: u32, escapes: &[Literal], home: u32) {
        let gates = self.gates;
        let (bound, inputs, mut home) = match &gates.all[gate as usize] {
            FlatGate::AtLeast { bound, inputs, home: own } => {
                (*bound, &inputs[..], if *own == NONE { home } else { *own })
            }
            FlatGate::Literal(_) => (1, &[(gate, 1)][..], home),
        };
        if inputs.len() != 1 && needs_all(bound, inputs) {
            for &(input, _) in inputs {
                self.require_part(input, escapes, if escapes.is_empty() { NONE } else { home });
            }
            return;
        }
        if inputs.iter().any(|input| input.1 < bound) {
            let weighted: Vec<_> =
                inputs.iter().map(|&(input, weight)| (self.literal(input), weight)).collect();
            return self.network.add_literals(
                weighted.into_iter().chain(escapes.iter().map(|&own| (own, bound))),
                bound,
                home,
            );
        }
        let (mut literals, mut large, mut pending) =
            (escapes.to_vec(), Vec::new(), inputs.to_vec());
        while let Some((input, _)) = pending.pop() {
            match &gates.all[input as usize] {
                &FlatGate::Literal(own) => literals.push(own),
                FlatGate::AtLeast { bound, inputs, home: own }
                    if gates.uses[input as usize] == 1
                        && inputs.iter().all(|each| each.1 >= *bound) =>
                {
                    home = home.min(*own);
                    pending.extend(inputs);
                }
                _ => large.push(input),
            }
        }
        match large[..] {
            [only] if literals.len() <= MAX_COPIED_LITERALS => {
                self.require_part(only, &literals, home)
            }
            _ => {
                literals.extend(large.into_iter().map(|input| self.literal(input)));
                self.network.add_literals(literals.into_iter().map(|own| (own, 1)), 1, home);
            }
        }
    }

    /// The same for an input, which is written out only once.
    fn require_part(&mut self, gate: u32, escapes: &[Literal], home: u32) {
        if self.gates.uses[gate as usize] <= 1 {
            return self.require_unless(gate, escapes, home);
        }
        let literals = escapes.iter().copied().chain([self.literal(gate)]);
        self.network.add_literals(literals.map(|own| (own, 1)), 1, home);
    }
}

fn needs_all(bound: i64, inputs: &[(u32, i64)]) -> bool {
    let spare = inputs.iter().map(|input| input.1).sum::<i64>() - bound;
    spare >= 0 && inputs.iter().all(|input| input.1 > spare)
}
