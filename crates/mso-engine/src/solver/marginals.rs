//! How much of all solutions has each element in each free variable.

use itertools::Itertools;
use mso::{Binder, Kind};

use super::posed::Solver;
use super::request::Site;
use crate::base::Result;
use crate::numbers::Wide;
use crate::record::Asked;
use crate::search::{Aim, Job};

/// For each member that a free set or element can have, and each label that a free labelling can
/// give, a value `V` for the solutions that have it. `T` is for all solutions.
#[derive(Clone, Debug, PartialEq)]
pub struct Marginals<E, V, T = V> {
    total: T,
    free: Vec<Binder>,
    /// Ascending by the free variable's number, the element and the label.
    entries: Vec<((usize, E, u32), V)>,
}

impl<E: Ord, V, T> Marginals<E, V, T> {
    /// The number, or the weight, of all solutions.
    pub fn total(&self) -> &T {
        &self.total
    }

    /// The free variables, in the order of their declaration.
    pub fn variables(&self) -> &[Binder] {
        &self.free
    }

    /// The value of one member or label.
    pub fn get(&self, site: &Site<E>) -> Option<&V> {
        let (name, element, label) = match *site {
            Site::Member(name, element) => (name, element, 1),
            Site::Label(name, element, label) => (name, element, label),
            Site::Tuple(..) | Site::Counted(_) => return None,
        };
        let variable = self.free.iter().position(|binder| **binder.name() == *name)?;
        let wanted = (variable, element, label);
        let at = self.entries.binary_search_by(|(key, _)| (key.0, &key.1, key.2).cmp(&wanted));
        at.ok().map(|at| &self.entries[at].1)
    }

    /// Every member and label with its value: by variable, then by element, then by label.
    pub fn iter(&self) -> impl Iterator<Item = (Site<'_, E>, &V)> {
        self.entries.iter().map(|((variable, element, label), value)| {
            let binder = &self.free[*variable];
            match binder.kind() {
                Kind::Labelling(_) => (Site::Label(binder.name(), element, *label), value),
                _ => (Site::Member(binder.name(), element), value),
            }
        })
    }
}

impl<E, V> Marginals<E, V> {
    /// Converts the total and every value.
    pub fn map<W>(self, mut convert: impl FnMut(V) -> W) -> Marginals<E, W> {
        let entries = self.entries.into_iter().map(|(key, value)| (key, convert(value))).collect();
        Marginals { entries, total: convert(self.total), free: self.free }
    }
}

/// The chance of each member and label in a random solution. The total is the number or the weight
/// of all solutions, which is often past the range of a float.
pub type Probabilities<E> = Marginals<E, f64, Wide>;

impl<E> Marginals<E, Wide> {
    /// Each value over the total, which is not 0.
    pub(super) fn into_shares(self) -> Probabilities<E> {
        let (whole, exponent) = self.total.parts();
        let share =
            |(part, own): (f64, i64)| Wide::new(part / whole, own - exponent).to_f64().min(1.0);
        let entries =
            self.entries.into_iter().map(|(key, part)| (key, share(part.parts()))).collect();
        Marginals { total: self.total, free: self.free, entries }
    }
}

impl<E: Clone + Ord> Solver<E> {
    /// Asks `find` about every member and label, and names what it finds.
    pub(super) fn marginals_by<V>(
        &self,
        job: &Job,
        find: impl FnOnce(&[Asked]) -> Result<Vec<V>>,
    ) -> Result<Marginals<E, V>> {
        let (planned, free) = (job.plan(Aim::Sum)?, self.problem().free());
        let program = &planned.plan.network.program;
        let named = job.labelled(program).filter_map(|(variable, element, labels)| {
            let first = u32::from(!matches!(free[variable].kind(), Kind::Labelling(_)));
            let asked = Asked { set: program.outer[variable], element, labels: first..labels };
            Some(((variable, self.element(variable, element)?), asked))
        });
        let (names, asked): (Vec<_>, Vec<_>) = named.sorted_by(|a, b| a.0.cmp(&b.0)).unzip();
        let mut values = find(&asked)?;
        let total = values.pop().expect("the total comes last");
        let keys = names.into_iter().zip(&asked).flat_map(|((variable, name), asked)| {
            asked.labels.clone().map(move |label| (variable, name.clone(), label))
        });
        Ok(Marginals { total, free: free.into(), entries: keys.zip(values).collect() })
    }
}
