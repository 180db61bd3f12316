//! Circuits without negation: each gate is a literal, or asks that the weights of its true inputs
//! reach a bound.

use super::literal::Literal;
use crate::base::NONE;

#[derive(Clone)]
pub(super) enum FlatGate {
    Literal(Literal),
    AtLeast {
        bound: i64,
        inputs: Vec<(u32, i64)>,
        /// The element that it belongs to, or [`NONE`].
        home: u32,
    },
}

/// A gate comes after its inputs.
#[derive(Clone)]
pub(crate) struct Gates {
    pub(super) all: Vec<FlatGate>,
    /// How many gates read each.
    pub(super) uses: Vec<u32>,
}

impl Default for Gates {
    fn default() -> Self {
        let constant = |bound| FlatGate::AtLeast { bound, inputs: Vec::new(), home: NONE };
        Gates { all: vec![constant(1), constant(0)], uses: vec![0; 2] }
    }
}

impl Gates {
    pub(crate) const FALSE: u32 = 0;
    pub(crate) const TRUE: u32 = 1;

    pub(crate) fn len(&self) -> usize {
        self.all.len()
    }

    fn push(&mut self, gate: FlatGate) -> u32 {
        self.all.push(gate);
        self.uses.push(0);
        self.all.len() as u32 - 1
    }

    pub(crate) fn literal(&mut self, literal: Literal) -> u32 {
        self.push(FlatGate::Literal(literal))
    }

    /// The weights are positive.
    pub(crate) fn at_least(
        &mut self,
        mut bound: i64,
        mut inputs: Vec<(u32, i64)>,
        home: u32,
    ) -> u32 {
        bound -=
            inputs.iter().filter(|input| input.0 == Self::TRUE).map(|input| input.1).sum::<i64>();
        inputs.retain(|input| input.0 > Self::TRUE);
        match inputs[..] {
            _ if bound <= 0 => Self::TRUE,
            _ if inputs.iter().map(|input| input.1).sum::<i64>() < bound => Self::FALSE,
            [(only, _)] => only,
            _ => {
                inputs.iter().for_each(|input| self.uses[input.0 as usize] += 1);
                self.push(FlatGate::AtLeast { bound, inputs, home })
            }
        }
    }

    pub(crate) fn any(&mut self, inputs: impl IntoIterator<Item = u32>) -> u32 {
        self.at_least(1, inputs.into_iter().map(|input| (input, 1)).collect(), NONE)
    }

    pub(crate) fn all(&mut self, inputs: impl IntoIterator<Item = u32>) -> u32 {
        let inputs: Vec<_> = inputs.into_iter().map(|input| (input, 1)).collect();
        self.at_least(inputs.len() as i64, inputs, NONE)
    }

    /// The variable of each literal.
    pub(crate) fn variables_mut(&mut self) -> impl Iterator<Item = &mut u32> {
        self.all.iter_mut().filter_map(|gate| {
            if let FlatGate::Literal(own) = gate { Some(&mut own.variable) } else { None }
        })
    }

    /// What is left of the gate `root` if `known` gives each literal a value, or else another literal.
    pub(super) fn given(
        &self,
        root: u32,
        known: &impl Fn(Literal) -> Result<bool, Literal>,
    ) -> (Gates, u32) {
        fn visit(
            from: &Gates,
            gate: u32,
            known: &impl Fn(Literal) -> Result<bool, Literal>,
            to: &mut Gates,
            made: &mut [u32],
        ) -> u32 {
            if made[gate as usize] == NONE {
                made[gate as usize] = match &from.all[gate as usize] {
                    &FlatGate::Literal(own) => {
                        known(own).map_or_else(|other| to.literal(other), u32::from)
                    }
                    FlatGate::AtLeast { bound, inputs, home } => {
                        let mut spare = inputs.iter().map(|input| input.1).sum::<i64>() - bound;
                        let (mut needed, mut open) = (*bound, Vec::new());
                        for &(input, weight) in inputs {
                            match visit(from, input, known, to, made) {
                                Gates::TRUE => needed -= weight,
                                Gates::FALSE => spare -= weight,
                                rest => open.push((rest, weight)),
                            }
                            if needed <= 0 || spare < 0 {
                                break;
                            }
                        }
                        if spare < 0 { Gates::FALSE } else { to.at_least(needed, open, *home) }
                    }
                };
            }
            made[gate as usize]
        }
        let mut rest = Gates::default();
        let root = visit(self, root, known, &mut rest, &mut vec![NONE; self.all.len()]);
        (rest, root)
    }

    /// The gates under `root`, counted as a tree.
    pub(super) fn size(&self, root: u32) -> usize {
        let mut sizes = Vec::with_capacity(root as usize + 1);
        for gate in &self.all[..=root as usize] {
            let inputs =
                if let FlatGate::AtLeast { inputs, .. } = gate { &inputs[..] } else { &[] };
            sizes.push(
                inputs
                    .iter()
                    .fold(1, |size: usize, input| size.saturating_add(sizes[input.0 as usize])),
            );
        }
        sizes[root as usize]
    }
}
