//! Solutions, in the caller's terms.

use itertools::Itertools;
use mso::{Kind, Name, Value};
use num_rational::BigRational;

use super::posed::Solver;
use crate::network::Network;
use crate::question::Valued;

/// Values for the free variables, in the order of their declaration.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Witness<E> {
    names: Vec<Name>,
    values: Vec<Value<E>>,
}

impl<E> Witness<E> {
    /// The value of the free variable `name`.
    pub fn get(&self, name: &str) -> Option<&Value<E>> {
        self.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    /// Each free variable's name and value.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value<E>)> {
        self.names.iter().map(|name| &**name).zip(&self.values)
    }

    /// The values alone.
    pub fn values(&self) -> &[Value<E>] {
        &self.values
    }
}

/// The best value of the objective, and a solution that has it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Optimum<E> {
    value: BigRational,
    witness: Witness<E>,
}

impl<E> Optimum<E> {
    /// The value of the objective.
    pub fn value(&self) -> &BigRational {
        &self.value
    }

    /// A solution with that value.
    pub fn witness(&self) -> &Witness<E> {
        &self.witness
    }
}

impl<E: Clone + Ord> Solver<E> {
    pub(super) fn valued(&self, network: &Network, (value, letters): Valued) -> Optimum<E> {
        Optimum { value, witness: self.witness(network, &letters) }
    }

    /// The solution in which each variable of the network has its letter.
    pub(super) fn witness(&self, network: &Network, letters: &[u32]) -> Witness<E> {
        let free = self.problem().free();
        let value = |(variable, binder): (usize, &mso::Binder)| {
            let set = network.program.outer[variable];
            let labelled = network.elements(set).filter_map(|element| {
                let index = network.variable(set, element);
                let label = network.domain(index).alphabet()?.labels(set)?(letters[index as usize]);
                Some((self.element(variable, element)?, label))
            });
            if let Kind::Labelling(_) = binder.kind() {
                return Value::Labelling(
                    labelled.map(|(element, label)| (element.clone(), label)).sorted().collect(),
                );
            }
            let mut members = labelled
                .filter(|&(_, label)| label == 1)
                .map(|(element, _)| element.clone())
                .sorted()
                .collect_vec();
            match members.pop_if(|_| binder.kind() == Kind::Element) {
                Some(element) => Value::Element(element),
                None => Value::Set(members),
            }
        };
        Witness {
            names: free.iter().map(|binder| binder.name().clone()).collect(),
            values: free.iter().enumerate().map(value).collect(),
        }
    }
}

/// The label that a value gives an element, where to be a member is 1. Its lists are sorted.
pub(super) fn label_in<E: Ord>(value: &Value<E>, element: &E) -> Option<u32> {
    match value {
        Value::Element(own) => Some((own == element).into()),
        Value::Set(members) => Some(members.binary_search(element).is_ok().into()),
        Value::Labelling(labels) => {
            labels.binary_search_by(|each| each.0.cmp(element)).ok().map(|at| labels[at].1)
        }
        _ => None,
    }
}
