//! Chooses the numbers in which an exact integer is worked out.
//!
//! Machine words are tried first where a failure costs little. Past them, prime fields reach the
//! dense kernels but take several passes, and long integers take one pass but no kernel.

use std::cell::RefCell;

use itertools::Itertools;
use num_bigint::{BigInt, BigUint, Sign};

use super::job::Job;
use super::passes::{Slices, for_each_record, run};
use super::race::Aim;
use super::sums::sum;
use crate::base::{Halt, Optimisation, Result};
use crate::contract::{Costs, LongCount, Weighed, Weights};
use crate::numbers::{
    CountedMinima, PrimeField, PrimeLanes, Remainders, Ring, SmallCounts, WholeCost, integer_bytes,
    random_primes,
};
use crate::record;
use crate::strategy::{MAX_REPEATED_COST, max_prime_passes};

/// One pass in prime fields yields more than this many bits.
const BITS_PER_PASS: f64 = 4.0 * 59.0;

/// The number of solutions.
pub(crate) fn count(job: &Job) -> Result<BigUint> {
    let summands = job.summands()?;
    if summands[0].plan.is_stateless() || summands[0].forecast <= MAX_REPEATED_COST {
        match sum(job, &SmallCounts, None, None) {
            Ok(count) if count < u64::MAX => return Ok(count.into()),
            Ok(_) | Err(Halt::OutOfRange) => log::debug!("the count outgrows a word"),
            Err(halt) => return Err(halt),
        }
    }
    if let Some(count) = in_prime_fields(job, None, 0)? {
        return Ok(count.into_parts().1);
    }
    log::debug!("counts in long integers");
    let counts =
        summands.iter().map(|planned| run(job, planned, Slices::AsNeeded, LongCount::default));
    counts.map(|(count, outcome)| outcome.map(|()| count.0)).sum()
}

/// The sum over all solutions of the product of their weights, which is at most 2 to the `bits`.
pub(crate) fn integer_sum(job: &Job, weights: Weights<BigInt>, bits: u64) -> Result<BigInt> {
    let integers = Ring::with_heap_bytes(|value: &BigInt| integer_bytes(value.bits()));
    in_prime_fields(job, weights, bits)?.map_or_else(|| sum(job, &integers, weights, None), Ok)
}

/// [`integer_sum`], unless prime fields would not pay.
fn in_prime_fields(
    job: &Job,
    weights: Weights<BigInt>,
    weight_bits: u64,
) -> Result<Option<BigInt>> {
    let (summands, is_weighted) = (job.summands()?, weights.is_some());
    let assignments = summands.iter().map(|planned| {
        planned.plan.network.letters().map(|letters| f64::from(letters.max(1)).log2()).sum::<f64>()
    });
    // A bit for each case is more than adding them up can need, and there is one for the sign.
    let bits = assignments.fold(0.0, f64::max) + (summands.len() + 1) as f64 + weight_bits as f64;
    let passes = (bits / BITS_PER_PASS).ceil();
    if !summands[0].plan.is_stateless()
        || passes > max_prime_passes(is_weighted)
        || is_weighted && summands[0].forecast < passes * MAX_REPEATED_COST
        || !job.budget.applies(Optimisation::PrimeFields)
    {
        return Ok(None);
    }
    let (fields, mut residues) =
        (random_primes(1).take(4 * passes as usize).collect_vec(), Vec::new());
    for &four in fields.as_chunks().0 {
        let lanes = PrimeLanes::new(four).expect("the primes are odd and of 60 bits");
        let residue = |weight: &BigInt, field: PrimeField| match field.reduce(weight.magnitude()) {
            residue if weight.sign() == Sign::Minus => field.sub(0, residue),
            residue => residue,
        };
        let weight = |part: Weighed| {
            weights?(part).map(|weight| lanes.encode(four.map(|field| residue(&weight, field))))
        };
        residues.extend(lanes.decode(sum(job, &lanes, is_weighted.then_some(&weight), None)?));
    }
    Ok(Some(Remainders::new(&fields, job.budget)?.integer(residues.into_iter())))
}

/// The number of solutions of least cost.
pub(crate) fn count_optima(job: &Job, costs: Costs) -> Result<BigUint> {
    let costs = match costs {
        Costs::Small(costs) => costs,
        Costs::Large(costs) => return count_optima_on_record(job, Some(costs)),
    };
    // A sum keeps no tables, and gives up as soon as a count outgrows a word.
    match sum(job, &CountedMinima, Some(&|part| Some((costs(part)?, 1))), None) {
        Ok((_, u64::MAX)) | Err(Halt::OutOfRange) => count_optima_on_record(job, Some(costs)),
        outcome => outcome.map(|(_, count)| count.into()),
    }
}

/// Long integers are spent on the rows of the optimal solutions alone.
fn count_optima_on_record<C: WholeCost>(job: &Job, costs: Weights<C>) -> Result<BigUint> {
    let (planned, found) = (job.plan(Aim::Sum)?, RefCell::new((None, BigUint::ZERO)));
    let integers = Ring::with_heap_bytes(|count: &BigUint| integer_bytes(count.bits()));
    for_each_record(job, &planned, &|record, budget| {
        let (cost, optimal) = record.optimal(&planned.plan, costs, budget)?;
        drop(record);
        let (least, count) = &mut *found.borrow_mut();
        if least.as_ref().is_none_or(|least| cost <= *least) {
            let own =
                record::total(&optimal, &integers, &|_| Vec::new(), &optimal.account(budget)?)?;
            *count = if least.as_ref() == Some(&cost) { &*count + own } else { own };
            *least = Some(cost);
        }
        Ok(())
    })?;
    Ok(found.into_inner().1)
}
