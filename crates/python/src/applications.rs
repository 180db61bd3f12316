//! Taut angle structures, Morse matchings and Turaev-Viro invariants.

use apps::{
    Approximation, BigRational, BigUint, Cyclotomic, Face, Morse, MorseMatching, Taut, TuraevViro,
};
use pyo3::prelude::*;

use crate::data::{Data, Gluings};
use crate::many::drawn;
use crate::run::{Keywords, Result, Run};
use crate::stream::Stream;

/// The nearest float, which may be infinite, the growth rate, and the value in decimals.
type Value = (f64, Option<f64>, String);

fn value(approximation: Approximation, r: u32) -> Value {
    (approximation.to_f64(), approximation.growth_rate(r), approximation.to_json_number())
}

pub(crate) fn invariant(gluings: &Gluings, r: u32, root: u32, run: &Run) -> Result<TuraevViro> {
    Ok(TuraevViro::new(&gluings.build()?, r, root, &run.settings)?)
}

#[pyfunction]
pub(crate) fn turaev_viro(
    py: Python<'_>,
    gluings: Gluings,
    r: u32,
    root: u32,
    keywords: Keywords,
) -> PyResult<Value> {
    keywords.spawn(py, move |run| Ok(value(invariant(&gluings, r, root, run)?.value()?, r)))
}

/// The order of q, and the coefficients.
#[pyfunction]
pub(crate) fn turaev_viro_exact(
    py: Python<'_>,
    gluings: Gluings,
    r: u32,
    root: u32,
    keywords: Keywords,
    slice: String,
) -> PyResult<(u32, Vec<BigRational>)> {
    keywords.spawn(py, move |run| {
        let exact = invariant(&gluings, r, root, run)?.with_slice(slice.parse()?).exact()?;
        Ok((exact.order(), exact.coefficients().to_vec()))
    })
}

#[pyfunction]
pub(crate) fn turaev_viro_slices(
    py: Python<'_>,
    gluings: Gluings,
    r: u32,
    root: u32,
    keywords: Keywords,
    wanted: usize,
) -> PyResult<Vec<String>> {
    keywords.spawn(py, move |run| {
        Ok(invariant(&gluings, r, root, run)?
            .slices(wanted)?
            .iter()
            .map(ToString::to_string)
            .collect())
    })
}

#[pyfunction]
pub(crate) fn value_at_root(
    py: Python<'_>,
    order: u32,
    coefficients: Vec<BigRational>,
    r: u32,
    root: u32,
) -> PyResult<Value> {
    Keywords::default()
        .spawn(py, move |_| Ok(value(Cyclotomic::new(order, coefficients)?.at_root(r, root)?, r)))
}

/// Widened, since a `Vec<u8>` would become `bytes`.
fn pairs(structure: Vec<u8>) -> Vec<u32> {
    structure.into_iter().map(u32::from).collect()
}

#[pyfunction]
pub(crate) fn taut(
    py: Python<'_>,
    gluings: Gluings,
    keywords: Keywords,
) -> PyResult<Option<Vec<u32>>> {
    keywords
        .spawn(py, move |run| Ok(Taut::new(&gluings.build()?, &run.settings)?.find()?.map(pairs)))
}

#[pyfunction]
pub(crate) fn count_taut(
    py: Python<'_>,
    gluings: Gluings,
    keywords: Keywords,
) -> PyResult<BigUint> {
    keywords.spawn(py, move |run| Ok(Taut::new(&gluings.build()?, &run.settings)?.count()?))
}

#[pyfunction]
pub(crate) fn taut_structures(
    py: Python<'_>,
    gluings: Gluings,
    keywords: Keywords,
) -> PyResult<Stream> {
    keywords.spawn(py, move |run| {
        Ok(Stream::new(Taut::new(&gluings.build()?, &run.settings)?.structures()?.map(pairs)))
    })
}

#[pyfunction]
pub(crate) fn sample_taut(
    py: Python<'_>,
    gluings: Gluings,
    keywords: Keywords,
    count: usize,
    seed: u64,
) -> PyResult<Vec<Vec<u32>>> {
    keywords.spawn(py, move |run| {
        let samples = Taut::new(&gluings.build()?, &run.settings)?.samples(seed)?;
        drawn(samples.map(pairs), count, &run.options)
    })
}

#[pyfunction]
pub(crate) fn taut_marginals(
    py: Python<'_>,
    gluings: Gluings,
    keywords: Keywords,
) -> PyResult<Vec<[BigUint; 3]>> {
    keywords.spawn(py, move |run| Ok(Taut::new(&gluings.build()?, &run.settings)?.marginals()?.1))
}

/// Each tetrahedron has an angle from 0 to 2.
#[pyfunction]
pub(crate) fn census_string(py: Python<'_>, gluings: Gluings, angles: Vec<u8>) -> PyResult<String> {
    Keywords::default().spawn(py, move |_| {
        Ok(triangulation::formats::write_census_string(&gluings.build()?)?(&angles))
    })
}

#[derive(IntoPyObject)]
pub(crate) struct Matching {
    vector: Vec<usize>,
    critical: Vec<String>,
    pairs: Vec<(String, String)>,
    lower_bound: usize,
    stopped_by: Option<String>,
}

impl Matching {
    fn new(morse: &Morse, matching: &MorseMatching, lower_bound: usize) -> Self {
        let name = |face: &Face| morse.faces().name(face.dimension(), face.index());
        Matching {
            vector: matching.vector(),
            critical: matching.critical().iter().map(name).collect(),
            pairs: matching
                .pairs()
                .iter()
                .map(|(lower, upper)| (name(lower), name(upper)))
                .collect(),
            lower_bound,
            stopped_by: None,
        }
    }
}

#[pyfunction]
pub(crate) fn morse(py: Python<'_>, data: Data, keywords: Keywords) -> PyResult<Matching> {
    keywords.spawn(py, move |run| {
        let morse = data.build(false)?.morse(&run.settings)?.persisting(run.has_timeout);
        let outcome = morse.optimise()?;
        let stopped_by = outcome.stopped_by().map(ToString::to_string);
        Ok(Matching {
            stopped_by,
            ..Matching::new(&morse, outcome.matching(), outcome.lower_bound())
        })
    })
}

#[pyfunction]
pub(crate) fn sample_morse(
    py: Python<'_>,
    data: Data,
    keywords: Keywords,
    count: usize,
    seed: u64,
    is_optimal: bool,
) -> PyResult<Vec<Matching>> {
    keywords.spawn(py, move |run| {
        let morse = data.build(false)?.morse(&run.settings)?;
        let named = |matching: MorseMatching| {
            Matching::new(&morse, &matching, if is_optimal { matching.critical().len() } else { 0 })
        };
        let samples = morse.samples(seed, is_optimal)?.map(|sample| Ok(named(sample?)));
        drawn(samples, count, &run.options)?.into_iter().collect()
    })
}

#[pyfunction]
pub(crate) fn count_morse(py: Python<'_>, data: Data, keywords: Keywords) -> PyResult<BigUint> {
    keywords.spawn(py, move |run| Ok(data.build(false)?.morse(&run.settings)?.count()?))
}
