//! The meaning of arithmetic on measures and attributes, in exact fractions.

use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::evaluate::State;
use super::resolve::{Amount, Graph, Operand};
use crate::arithmetic::{Comparator, Condition, Expression, Operation, Unknown};
use crate::shorthand::Ends;
use crate::{Kind, Value};

type Values = [(Unknown, BigRational)];

fn whole(number: impl Into<i128>) -> BigRational {
    BigRational::from_integer(number.into().into())
}

fn remainder(number: BigRational, modulus: &BigRational) -> BigRational {
    &number - (&number / modulus).floor() * modulus
}

fn value(expression: &Expression, values: &Values) -> BigRational {
    match expression {
        Expression::Literal(number) => whole(*number),
        Expression::Unknown(unknown) => {
            values.iter().find(|each| each.0 == *unknown).expect("it was resolved").1.clone()
        }
        Expression::Negated(inner) => -value(inner, values),
        Expression::Absolute(inner) => value(inner, values).abs(),
        Expression::Chain(first, rest) => {
            rest.iter().fold(value(first, values), |left, (operation, right)| {
                let right = value(right, values);
                match operation {
                    Operation::Add => left + right,
                    Operation::Subtract => left - right,
                    Operation::Multiply => left * right,
                    Operation::Remainder => remainder(left, &right),
                }
            })
        }
    }
}

impl State<'_> {
    pub(super) fn compares(
        &mut self,
        left: &Expression,
        right: &Condition,
        operands: &[(Unknown, Operand)],
    ) -> bool {
        let values: Vec<_> = operands
            .iter()
            .map(|(unknown, operand)| (unknown.clone(), self.operand(operand)))
            .collect();
        let mut difference = value(left, &values) - value(&right.bound, &values);
        if let Some(modulus) = &right.modulus {
            difference = remainder(difference, &value(modulus, &values));
        }
        match right.comparator {
            Comparator::AtLeast => !difference.is_negative(),
            Comparator::AtMost => !difference.is_positive(),
            Comparator::Unequal => !difference.is_zero(),
            Comparator::Equal => difference.is_zero(),
            Comparator::Less => difference.is_negative(),
            Comparator::Greater => difference.is_positive(),
        }
    }

    pub(super) fn operand(&mut self, operand: &Operand) -> BigRational {
        let total = |amount: &Amount, elements: Vec<u32>| match amount {
            Some(values) => elements.iter().map(|&element| &values[element as usize]).sum(),
            None => whole(elements.len() as u32),
        };
        match operand {
            Operand::Label(label) => whole(self.digit(*label)),
            Operand::Members(amount, (slot, _)) if self.program.slots[*slot].0 == Kind::Element => {
                total(amount, vec![self.element(*slot)])
            }
            Operand::Members(amount, class) => total(amount, self.class(*class)),
            Operand::Described(amount, slot, body) => {
                let all = self.program.slots[*slot].1.clone().enumerate();
                total(
                    amount,
                    all.filter(|each| self.holds_at(*slot, each.0, body))
                        .map(|each| each.1)
                        .collect(),
                )
            }
            Operand::Components(graph, condition) => {
                let components = self.components(graph);
                let counts = |members: &&Vec<u32>| {
                    condition.as_ref().is_none_or(|(set, body)| {
                        self.clear(*set);
                        self.assign(*set, &Value::Set(members.to_vec()));
                        self.holds(body)
                    })
                };
                whole(components.iter().filter(counts).count() as u32)
            }
            Operand::Ends { node, ends, terms } => {
                let (node, mut sum) = (self.element(*node), 0);
                for &(counted, relations, sign) in ends {
                    for arc in self.program.arcs.clone() {
                        let [near, far] = relations.map(|relation| self.ends(relation, arc));
                        let (times, other) = match (counted, &near[..]) {
                            _ if !near.contains(&node) => continue,
                            (Ends::Both, [_]) => (2, node),
                            (Ends::Both, _) => (1, near[0] + near[1] - node),
                            _ => (1, far[0]),
                        };
                        let term = terms.map_or(1, |(slot, wanted)| {
                            let own = &self.program.slots[slot].1;
                            let element = if own.contains(&arc) { arc } else { other };
                            let digit = self.run(slot)[(element - own.start) as usize];
                            wanted.map_or(digit, |wanted| (digit == wanted).into())
                        });
                        sum += sign * times * i64::from(term);
                    }
                }
                whole(sum)
            }
        }
    }

    /// The elements of each, ascending.
    fn components(&mut self, graph: &Graph) -> Vec<Vec<u32>> {
        match graph {
            Graph::Subgraph(incident, nodes, arcs) => {
                self.subgraph(*incident, *nodes, *arcs).components()
            }
            Graph::Steps(steps, within) => {
                let elements = self.program.slots[steps.from].1.clone();
                let takes_part: Vec<_> =
                    (0..elements.len()).map(|i| self.admits(within, i)).collect();
                let numbered = |positions: Vec<usize>| {
                    positions.iter().map(|&i| elements.start + i as u32).collect()
                };
                self.digraph(steps).components_on(&takes_part).into_iter().map(numbered).collect()
            }
        }
    }
}
