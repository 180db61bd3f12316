//! Random values for what a problem takes from its input.

use num_rational::BigRational;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{Binder, Kind, Problem, Structure, Value};

/// Inserts values for the given variables and the attributes of a random [`problem`](super::problem)
/// into a structure, and returns the problem with values for its numbers. `None` if a given element
/// has an empty sort.
pub fn supply(problem: &Problem, structure: &mut Structure, seed: u64) -> Option<Problem> {
    supply_with(problem, structure, &mut Pcg64Mcg::seed_from_u64(seed))
}

pub(super) fn supply_with(
    problem: &Problem,
    structure: &mut Structure,
    rng: &mut impl Rng,
) -> Option<Problem> {
    let numbers = problem.numbers().iter().map(|number| (&*number.name, rng.random_range(0..4)));
    let problem = problem.with_numbers(numbers).ok()?;
    for binder in problem.given() {
        if binder.kind == Kind::Element && structure.elements(binder.sort).is_empty() {
            return None;
        }
        structure.insert_given(binder, &value(binder, structure, rng)).ok()?;
    }
    for name in problem.attribute_names() {
        let number =
            |_| BigRational::new(rng.random_range(-3..9).into(), rng.random_range(1..4).into());
        let values = (0..structure.element_count()).map(number).collect();
        structure.insert_attribute(name.clone(), values).ok()?;
    }
    Some(problem)
}

pub(super) fn value(binder: &Binder, structure: &Structure, rng: &mut impl Rng) -> Value {
    let elements = structure.elements(binder.sort);
    match binder.kind {
        Kind::Element => Value::Element(rng.random_range(elements)),
        Kind::Set => Value::Set(elements.filter(|_| rng.random_bool(0.5)).collect()),
        Kind::Labelling(n) => {
            Value::Labelling(elements.map(|x| (x, rng.random_range(0..n))).collect())
        }
    }
}
