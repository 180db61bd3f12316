//! Sums, and the choice of the numbers in which an exact integer is worked out.
//!
//! Machine words are tried first where a failure costs little. Past them, prime fields reach the
//! dense kernels but take several passes, and long integers take one pass but no kernel.

use std::cell::RefCell;

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};

use super::job::PlannedJob;
use super::passes::Slices;
use crate::base::{Halt, Optimisation, Result};
use crate::contract::{Costs, LongCount, SharedWeights, Sum, Weights};
use crate::numbers::{
    CountedMinima, PrimeLanes, Remainders, Ring, Semiring, SmallCounts, WholeCost, integer_bytes,
    random_primes,
};
use crate::record;
use crate::strategy::{MAX_PRIME_PASSES, MAX_REPEATED_COST};

/// One pass in prime fields yields more than this many bits.
pub(super) const BITS_PER_PASS: f64 = 4.0 * 59.0;

impl PlannedJob<'_> {
    /// The sum over all solutions of the product of their weights. Those of large tables are worked out
    /// in parallel if they are also given as `shared`.
    pub(crate) fn sum<S: Semiring>(
        self,
        semiring: &S,
        weights: Weights<S::Value>,
        shared: SharedWeights<S::Value>,
    ) -> Result<S::Value> {
        let new = || Sum::new((self.plan, self.job.budget), semiring, weights, shared);
        let (sum, outcome) = self.run(Slices::AsNeeded, new);
        outcome.and_then(|()| sum.total())
    }

    /// The number of solutions.
    pub(crate) fn count(self) -> Result<BigUint> {
        if self.plan.is_stateless() || self.planned.forecast <= MAX_REPEATED_COST {
            match self.sum(&SmallCounts, None, None) {
                Ok(count) if count < u64::MAX => return Ok(count.into()),
                Ok(_) | Err(Halt::OutOfRange) => log::debug!("the count outgrows a word"),
                Err(halt) => return Err(halt),
            }
        }
        if let Some(count) = self.count_in_prime_fields()? {
            return Ok(count.into_parts().1);
        }
        log::debug!("counts in long integers");
        let (count, outcome) = self.run(Slices::AsNeeded, LongCount::default);
        outcome.map(|()| count.0)
    }

    /// There are at most 2 to this many solutions.
    pub(crate) fn letter_bits(self) -> f64 {
        self.plan.network.letters().map(|count| f64::from(count.max(1)).log2()).sum()
    }

    /// The number of solutions, unless prime fields would not pay.
    fn count_in_prime_fields(self) -> Result<Option<BigInt>> {
        // One more bit is for the sign, and one for rounding.
        let passes = ((self.letter_bits() + 2.0) / BITS_PER_PASS).ceil();
        if !self.plan.is_stateless()
            || passes > MAX_PRIME_PASSES
            || !self.job.budget.applies(Optimisation::PrimeFields)
        {
            return Ok(None);
        }
        let (fields, mut residues) =
            (random_primes(1).take(4 * passes as usize).collect_vec(), Vec::new());
        for &four in fields.as_chunks().0 {
            let lanes = PrimeLanes::new(four).expect("the primes are odd and of 60 bits");
            residues.extend(lanes.decode(self.sum(&lanes, None, None)?));
        }
        Ok(Some(Remainders::new(&fields, self.job.budget)?.integer(residues.into_iter())))
    }

    /// The number of solutions of least cost.
    pub(crate) fn count_optima(self, costs: Costs) -> Result<BigUint> {
        let costs = match costs {
            Costs::Small(costs) => costs,
            Costs::Large(costs) => return self.count_optima_on_record(Some(costs)),
        };
        // A sum keeps no tables, and gives up as soon as a count outgrows a word.
        match self.sum(&CountedMinima, Some(&|part| Some((costs(part)?, 1))), None) {
            Ok((_, u64::MAX)) | Err(Halt::OutOfRange) => self.count_optima_on_record(Some(costs)),
            outcome => outcome.map(|(_, count)| count.into()),
        }
    }

    /// Long integers are spent on the rows of the optimal solutions alone.
    fn count_optima_on_record<C: WholeCost>(self, costs: Weights<C>) -> Result<BigUint> {
        let found = RefCell::new((None, BigUint::ZERO));
        let integers = Ring::with_heap_bytes(|count: &BigUint| integer_bytes(count.bits()));
        self.for_each_record(&|record, budget| {
            let (cost, optimal) = record.optimal(self.plan, costs, budget)?;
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
}
