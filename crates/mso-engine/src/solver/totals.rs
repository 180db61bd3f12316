//! Sums in the engine's own number types. They are not generic, so they are compiled only once.

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};
use num_complex::Complex;

use super::Mode;
use crate::base::{Error, Result};
use crate::contract::{Job, LabelWeights, TupleWeights, Weights, sum};
use crate::plan::Plan;
use crate::semiring::{
    CountsAndSums, Polynomials, PrimeLanes, Residues, Ring, Semiring, SmallCounts, random_primes,
};
use crate::strategy::{MAX_PRIME_PASSES, MAX_REPEATED_COST};

/// One pass in prime fields yields more than this many bits.
const BITS_PER_PASS: f64 = 4.0 * 59.0;

fn integer_bytes(bits: u64) -> usize {
    16 + bits as usize / 8
}

/// In one word if that holds it, else in prime fields if a few do, else in long counts. Only the
/// last needs a single pass, which matters most where rows have to be paired.
pub(super) fn count(job: &mut Job) -> Result<BigUint> {
    let is_stateless = job.plan.is_stateless();
    if !is_stateless && job.plan.forecast > MAX_REPEATED_COST {
        return crate::contract::count(job);
    }
    match sum(job, &SmallCounts, Weights::NEUTRAL) {
        Ok(count) if count < u64::MAX => return Ok(count.into()),
        Ok(_) | Err(Error::OutOfRange) => {}
        Err(error) => return Err(error),
    }
    let log_bound =
        |plan: &Plan| plan.network.letters().map(|size| f64::from(size.max(1)).log2()).sum::<f64>();
    // A bit for each case is more than adding them up can need.
    let bits = job.cases.iter().map(log_bound).fold(log_bound(job.plan), f64::max)
        + job.cases.len() as f64;
    if !is_stateless || bits + 1.0 > MAX_PRIME_PASSES * BITS_PER_PASS {
        return crate::contract::count(job);
    }
    let mut count = Residues::default();
    for (a, b, c, d) in
        random_primes(1).tuples().take(((bits + 1.0) / BITS_PER_PASS).ceil() as usize)
    {
        let lanes = PrimeLanes::new([a, b, c, d]).expect("the primes are odd and of 60 bits");
        let residues = lanes.decode(sum(job, &lanes, Weights::NEUTRAL)?);
        [a, b, c, d]
            .into_iter()
            .zip(residues)
            .for_each(|(field, residue)| count.push(field, residue));
    }
    Ok(count.value().clone())
}

/// The number of solutions for each number of labels that are counted.
pub(super) fn by_size(
    job: &mut Job,
    is_counted: &dyn Fn(usize, u32, u32) -> bool,
) -> Result<Vec<BigUint>> {
    let label = |variable, element, label| {
        is_counted(variable, element, label).then(|| vec![BigUint::ZERO, 1_u8.into()])
    };
    sum(job, &Polynomials, Weights { label: Some(&label), tuple: None })
}

pub(super) fn gaussian_integers(
    job: &mut Job,
    mode: Mode,
    is_real: bool,
    label: LabelWeights<Complex<BigInt>>,
    tuple: TupleWeights<Complex<BigInt>>,
) -> Result<Complex<BigInt>> {
    if is_real {
        let integers = Ring::with_heap_bytes(|value: &BigInt| integer_bytes(value.bits()));
        let label = |variable, element, each| Some(label(variable, element, each)?.re);
        return in_mode(job, &integers, mode, &label, &|table, labels| {
            Some(tuple(table, labels)?.re)
        })
        .map(Into::into);
    }
    let bytes =
        |value: &Complex<BigInt>| integer_bytes(value.re.bits()) + integer_bytes(value.im.bits());
    in_mode(job, &Ring::with_heap_bytes(bytes), mode, label, tuple)
}

pub(super) fn in_mode<S: Semiring>(
    job: &mut Job,
    semiring: &S,
    mode: Mode,
    label: LabelWeights<S::Value>,
    tuple: TupleWeights<S::Value>,
) -> Result<S::Value> {
    if mode == Mode::Product {
        return sum(job, semiring, Weights { label: Some(label), tuple: Some(tuple) });
    }
    let once = |weight| [semiring.one(), weight];
    let label = |variable, element, each| label(variable, element, each).map(once);
    let tuple = |table, labels: &[u32]| tuple(table, labels).map(once);
    let [_, total] =
        sum(job, &CountsAndSums(semiring), Weights { label: Some(&label), tuple: Some(&tuple) })?;
    Ok(total)
}
