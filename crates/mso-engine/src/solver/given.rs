//! What an input gives a problem: values for its given variables, and attributes.

use std::collections::BTreeMap;

use itertools::Itertools;
use mso::{Name, Structure, Value};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Pow;

use super::posed::Solver;
use crate::base::{Error, Halt};
use crate::search::Instance;

/// Values for the `given` variables of a problem, and its attributes.
/// Whatever the problem does not name is ignored.
#[derive_where::derive_where(Default)]
#[derive(Clone, Debug)]
pub struct Given<E> {
    values: BTreeMap<Name, Value<E>>,
    attributes: BTreeMap<Name, Vec<(E, Option<BigRational>)>>,
}

impl<E> Given<E> {
    /// Nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    fn with(mut self, name: impl Into<Name>, value: Value<E>) -> Self {
        self.values.insert(name.into(), value);
        self
    }

    /// The value of a given element.
    #[must_use]
    pub fn element(self, name: impl Into<Name>, element: E) -> Self {
        self.with(name, Value::Element(element))
    }

    /// The members of a given set, in any order.
    #[must_use]
    pub fn set(self, name: impl Into<Name>, members: impl IntoIterator<Item = E>) -> Self {
        self.with(name, Value::Set(members.into_iter().collect()))
    }

    /// The label of every element of a given labelling's sort, in any order.
    #[must_use]
    pub fn labelling(
        self,
        name: impl Into<Name>,
        labels: impl IntoIterator<Item = (E, u32)>,
    ) -> Self {
        self.with(name, Value::Labelling(labels.into_iter().collect()))
    }

    /// Adds to the numbers that `sum[name](X)` adds up, and that `name(x)` stands for. Every element of
    /// that sort needs one.
    #[must_use]
    pub fn attribute(
        mut self,
        name: impl Into<Name>,
        values: impl IntoIterator<Item = (E, impl Exact)>,
    ) -> Self {
        let values = values.into_iter().map(|(element, value)| (element, value.exactly()));
        self.attributes.entry(name.into()).or_default().extend(values);
        self
    }
}

/// A number that can be an attribute. A float counts as the decimal that it prints as.
pub trait Exact {
    /// Its value, unless it is infinite or not a number.
    fn exactly(&self) -> Option<BigRational>;
}

impl<T: Exact> Exact for &T {
    fn exactly(&self) -> Option<BigRational> {
        T::exactly(self)
    }
}

impl Exact for BigRational {
    fn exactly(&self) -> Option<BigRational> {
        Some(self.clone())
    }
}

macro_rules! exact {
    ($convert:expr, $($number:ty),*) => {$(
        impl Exact for $number {
            fn exactly(&self) -> Option<BigRational> {
                $convert(self)
            }
        }
    )*};
}

exact!(integer, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, BigInt);
exact!(decimal, f32, f64);

fn integer(number: &(impl Clone + Into<BigInt>)) -> Option<BigRational> {
    Some(BigRational::from(number.clone().into()))
}

/// A finite float prints as digits with at most a point and a sign.
fn decimal(float: &impl ToString) -> Option<BigRational> {
    let text = float.to_string();
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    let digits = [whole, fraction].concat().parse().ok()?;
    Some(BigRational::new(digits, Pow::pow(BigInt::from(10), fraction.len())))
}

impl<E: Clone + Ord> Solver<E> {
    /// Supplies what the problem takes from its input, in near-linear time. Such a problem answers
    /// no question before this.
    ///
    /// # Errors
    /// If a value is missing, has the wrong kind or sort, or names an element that is not there.
    pub fn with_given(mut self, given: &Given<E>) -> Result<Self, Error> {
        let problem = self.problem();
        let attributes = &self.instance.programs.attributes;
        if problem.given().is_empty() && attributes.is_empty() {
            return Ok(self);
        }
        let named = self.elements.iter().zip(0..).filter_map(|(name, x)| Some((name.as_ref()?, x)));
        let numbers: BTreeMap<&E, u32> = named.collect();
        let mut structure = Structure::clone(&self.instance.structure);
        for (binder, variable) in problem.given().iter().zip(problem.free().len()..) {
            let value = given
                .values
                .get(binder.name())
                .ok_or_else(|| Halt::without_value(binder.name()))?;
            let number = |element: &E| {
                let found = numbers.get(element).filter(|&&x| self.element(variable, x).is_some());
                found.copied().ok_or_else(|| {
                    Error::Input(format!(
                        "the value of `{}` has an element of another sort or another input",
                        binder.name()
                    ))
                })
            };
            let value = match value {
                Value::Element(element) => Value::Element(number(element)?),
                Value::Set(members) => {
                    Value::Set(members.iter().map(number).collect::<Result<_, Error>>()?)
                }
                Value::Labelling(pairs) => {
                    // A reduction labels its own elements 0.
                    let others = structure.elements(binder.sort());
                    let others = others.filter(|&x| self.element(variable, x).is_none());
                    let pairs = pairs.iter().map(|(element, label)| Ok((number(element)?, *label)));
                    Value::Labelling(
                        pairs.chain(others.map(|x| Ok((x, 0)))).collect::<Result<_, Error>>()?,
                    )
                }
                _ => unreachable!("`Given` makes no other value"),
            };
            structure
                .insert_given(binder, &value)
                .map_err(|error| Error::Input(error.to_string()))?;
        }
        for name in attributes.iter().map(|each| &each.0).dedup() {
            let mut values = vec![None; self.elements.len()];
            for (element, value) in
                given.attributes.get(name).ok_or_else(|| Halt::without_value(name))?
            {
                numbers.get(element).inspect(|&&x| values[x as usize].clone_from(value));
            }
            let mut needed: Vec<usize> = match &self.needs {
                Some(needs) => needs
                    .iter()
                    .filter(|each| each.0 == *name)
                    .flat_map(|each| each.1.iter_ones())
                    .collect(),
                None => attributes
                    .iter()
                    .filter(|each| each.0 == *name)
                    .flat_map(|each| structure.elements(each.1))
                    .map(|x| x as usize)
                    .collect(),
            };
            needed.retain(|&x| self.elements[x].is_some() && values[x].is_none());
            if !needed.is_empty() {
                return Err(Error::Input(format!(
                    "the attribute `{name}` needs a finite number for each element of the sort that it is taken on"
                )));
            }
            let values = values.into_iter().map(Option::unwrap_or_default).collect();
            structure.insert_attribute(name.clone(), values)?;
        }
        let Instance { programs, order, .. } = &*self.instance;
        self.instance = Instance::new(programs.clone(), structure.into(), order.clone()).into();
        Ok(self)
    }
}
