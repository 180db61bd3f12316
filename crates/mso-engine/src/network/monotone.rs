//! Turns a circuit into [gates](Gates) without negation. A table becomes clauses, each of which rules
//! out a box of tuples that is as large as it can be.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::circuit::{GateHome, Operation, Wire};
use super::clauses::Builder;
use super::function::Function;
use crate::base::{NONE, Short, SumTest, for_each_tuple, members, strides, summable};
use crate::flat::{Gates, Literal};
use crate::query::{Attempt, GiveUp};
use crate::strategy::{MAX_FLAT_CELLS, MAX_FLAT_GATES, MAX_FLAT_MODULUS};

/// A set of letters for each argument of a table.
type LetterBox = Vec<u64>;

#[derive(Default)]
pub(super) struct Monotone {
    pub(super) gates: Gates,
    known: FxHashMap<Wire, u32>,
    /// By function and value: boxes that cover just the tuples with that value.
    boxes: FxHashMap<(u32, bool), Vec<LetterBox>>,
}

impl Monotone {
    /// Begins on a new circuit.
    pub(super) fn start(&mut self) {
        (self.gates, self.known) = Default::default();
    }

    pub(super) fn gate(&mut self, builder: &Builder, wire: Wire) -> Attempt<u32> {
        if let Some(known) =
            wire.as_constant().map(u32::from).or_else(|| self.known.get(&wire).copied())
        {
            return Ok(known);
        }
        if self.gates.len() > MAX_FLAT_GATES + 64 * builder.database.element_count() {
            return Err(GiveUp::NotLocal);
        }
        let (circuit, inputs) = (&builder.circuit, builder.circuit.inputs(wire).iter().copied());
        let home =
            if let GateHome::At(element) = circuit.gate(wire).place { element } else { NONE };
        let gate = match circuit.gate(wire).operation {
            Operation::Table(function) => self.table(builder, function, wire)?,
            Operation::Tally(test) => self.sum(
                builder,
                (test.into(), wire.is_negated()),
                &inputs.map(|input| (input, 1)).collect_vec(),
                home,
            )?,
            Operation::Sum(number) => {
                let (test, weights) = &circuit.sums[number as usize];
                self.sum(
                    builder,
                    (*test, wire.is_negated()),
                    &inputs.zip(weights.iter().copied()).collect_vec(),
                    home,
                )?
            }
        };
        self.known.insert(wire, gate);
        Ok(gate)
    }

    fn table(&mut self, builder: &Builder, number: u32, wire: Wire) -> Attempt<u32> {
        let (function, value) = (builder.cache.function(number), wire.is_negated());
        if function.values.len() > MAX_FLAT_CELLS || function.sizes.iter().any(|&size| size > 64) {
            return Err(GiveUp::NotLocal);
        }
        let boxes =
            self.boxes.entry((number, value)).or_insert_with(|| cover(function, value.into()));
        let mut clause = |own: &LetterBox| {
            let arguments = builder.circuit.variables(wire).iter().zip(own).zip(&function.sizes);
            let narrow = arguments.filter(|((_, letters), size)| letters.count_ones() < **size);
            let literals = narrow
                .map(|((&variable, &letters), _)| {
                    self.gates.literal(!Literal { variable, letters })
                })
                .collect_vec();
            self.gates.any(literals)
        };
        let clauses = boxes.iter().map(&mut clause).collect_vec();
        Ok(self.gates.all(clauses))
    }

    fn sum(
        &mut self,
        builder: &Builder,
        (test, is_negated): (SumTest, bool),
        inputs: &[(Wire, i64)],
        home: u32,
    ) -> Attempt<u32> {
        summable(inputs.iter().map(|input| i128::from(input.1).abs()).sum())?;
        let sign = if is_negated { -1 } else { 1 };
        let mut at_least = |sign: i64, mut bound: i64| {
            let mut own = Vec::new();
            for &(wire, weight) in inputs {
                own.push((self.gate(builder, wire.negated_if(sign * weight < 0))?, weight.abs()));
                bound -= (sign * weight).min(0);
            }
            Ok::<_, GiveUp>(self.gates.at_least(bound, own, home))
        };
        Ok(match test {
            SumTest::AtLeast(bound) => at_least(sign, if is_negated { 1 - bound } else { bound })?,
            SumTest::Exactly(bound) => {
                let sides = [
                    at_least(1, bound + i64::from(is_negated))?,
                    at_least(-1, i64::from(is_negated) - bound)?,
                ];
                self.gates.at_least(
                    if is_negated { 1 } else { 2 },
                    sides.map(|side| (side, 1)).into(),
                    home,
                )
            }
            SumTest::Modulo { modulus, .. } if modulus > MAX_FLAT_MODULUS => {
                return Err(GiveUp::NotLocal);
            }
            SumTest::Modulo { remainder, modulus } => {
                let others = self.other_remainders(builder, inputs, modulus)?.into_iter().zip(0..);
                self.gates.all(
                    others.filter(|each| (each.1 == remainder) == is_negated).map(|each| each.0),
                )
            }
        })
    }

    /// For each remainder, the gate that says that the sum has another one.
    fn other_remainders(
        &mut self,
        builder: &Builder,
        inputs: &[(Wire, i64)],
        modulus: i64,
    ) -> Attempt<Vec<u32>> {
        let mut gates = vec![Gates::TRUE; modulus as usize];
        match *inputs {
            [(wire, weight)] if weight % modulus != 0 => {
                (gates[0], gates[weight.rem_euclid(modulus) as usize]) =
                    (self.gate(builder, wire)?, self.gate(builder, !wire)?);
            }
            [] | [_] => gates[0] = Gates::FALSE,
            _ => {
                let (front, back) = inputs.split_at(inputs.len() / 2);
                let (front, back) = (
                    self.other_remainders(builder, front, modulus)?,
                    self.other_remainders(builder, back, modulus)?,
                );
                for total in 0..gates.len() {
                    let ways = (0..gates.len())
                        .map(|first| {
                            self.gates.any([
                                front[first],
                                back[(total + gates.len() - first) % gates.len()],
                            ])
                        })
                        .collect_vec();
                    gates[total] = self.gates.all(ways);
                }
            }
        }
        Ok(gates)
    }
}

/// Grows a box around each tuple with this value that none has yet, one argument after another.
fn cover(function: &Function, value: u32) -> Vec<LetterBox> {
    let (strides, mut boxes, mut is_covered) =
        (strides(&function.sizes), Vec::new(), vec![false; function.values.len()]);
    let mut cell = 0;
    for_each_tuple(&function.sizes, |tuple| {
        if function.values[cell] == value && !is_covered[cell] {
            let (mut cells, mut own) = (vec![cell], LetterBox::new());
            for ((&letter, &size), &stride) in tuple.iter().zip(&function.sizes).zip(&strides) {
                let moved =
                    |cell: usize, to: u32| cell + to as usize * stride - letter as usize * stride;
                let fits: Short = (0..size)
                    .filter(|&to| {
                        cells.iter().all(|&cell| function.values[moved(cell, to)] == value)
                    })
                    .collect();
                own.push(fits.iter().map(|letter| 1 << letter).sum());
                cells = members(own[own.len() - 1])
                    .cartesian_product(&cells)
                    .map(|(to, &cell)| moved(cell, to))
                    .collect();
            }
            cells.into_iter().for_each(|cell| is_covered[cell] = true);
            boxes.push(own);
        }
        cell += 1;
    });
    boxes
}
