//! The questions about many solutions at once: optima, samples and marginals.

use courcelle_library::{Element, Subject};
use mso::Kind;
use mso_engine::{BigRational, BigUint, Error, Marginals, Options, Site};
use pyo3::prelude::*;

use crate::formulas::{Instance, Line, Member, Posed, Solution, solution};
use crate::run::Result;
use crate::stream::Stream;

#[pyfunction]
pub(crate) fn count_optima(py: Python<'_>, posed: Posed, lines: Vec<Line>) -> PyResult<BigUint> {
    posed.ask(py, move |instance| {
        instance.weights(&lines)?.count_optima(&instance.subject, &instance.solver)
    })
}

#[pyfunction]
pub(crate) fn best(py: Python<'_>, posed: Posed, lines: Vec<Line>) -> PyResult<Stream> {
    posed.ask(py, move |instance| {
        let ranked = instance.weights(&lines)?.ranked(&instance.subject, &instance.solver)?;
        Ok(Stream::fallible(ranked.map(move |next| {
            let next = next?;
            Ok((next.value().clone(), solution(&instance.subject, next.witness())))
        })))
    })
}

/// The first `count` of some samples, unless the time runs out.
pub(crate) fn drawn<T>(
    samples: impl Iterator<Item = T>,
    count: usize,
    options: &Options,
) -> Result<Vec<T>> {
    let in_time =
        |sample| if options.is_cancelled() { Err(Error::Cancelled.into()) } else { Ok(sample) };
    samples.take(count).map(in_time).collect()
}

#[pyfunction]
pub(crate) fn sample(
    py: Python<'_>,
    posed: Posed,
    lines: Vec<Line>,
    count: usize,
    seed: u64,
    is_optimal: bool,
) -> PyResult<Vec<Solution>> {
    posed.ask(py, move |instance| {
        let (weights, Instance { subject, solver, options, .. }) =
            (instance.weights(&lines)?, &instance);
        let samples = match is_optimal {
            true => weights.optimal_samples(subject, solver, seed)?,
            false => weights.samples(subject, solver, seed)?,
        };
        drawn(samples.map(|witness| solution(subject, &witness)), count, options)
    })
}

/// Each variable's name, whether it is a labelling, and its elements' values, label after label.
type Variables<V> = Vec<(String, bool, Vec<(Member, V)>)>;
/// The real and imaginary parts.
type Parts = (BigRational, BigRational);

fn variables<V: Clone, T>(subject: &Subject, marginals: &Marginals<Element, V, T>) -> Variables<V> {
    let mut entries = marginals.iter().peekable();
    let variable = |binder: &mso::Binder| {
        let mut values = Vec::new();
        while let Some((Site::Member(name, element) | Site::Label(name, element, _), value)) =
            entries.peek()
            && **name == **binder.name()
        {
            values.push((Member::new(subject, element), V::clone(value)));
            entries.next();
        }
        (binder.name().to_string(), matches!(binder.kind(), Kind::Labelling(_)), values)
    };
    marginals.variables().iter().map(variable).collect()
}

#[pyfunction]
pub(crate) fn marginals(
    py: Python<'_>,
    posed: Posed,
    lines: Vec<Line>,
) -> PyResult<(Parts, Variables<Parts>)> {
    posed.ask(py, move |instance| {
        let exact = instance.weights(&lines)?.marginals(&instance.subject, &instance.solver)?;
        let parts = exact.map(|number| (number.value().re.clone(), number.value().im.clone()));
        Ok((parts.total().clone(), variables(&instance.subject, &parts)))
    })
}

#[pyfunction]
pub(crate) fn probabilities(
    py: Python<'_>,
    posed: Posed,
    lines: Vec<Line>,
) -> PyResult<Variables<f64>> {
    posed.ask(py, move |instance| {
        let Instance { subject, solver, .. } = &instance;
        Ok(variables(subject, &instance.weights(&lines)?.probabilities(subject, solver)?))
    })
}
