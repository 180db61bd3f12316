//! One sum under many values of its weights: by sweeps over one record, or by a pass for each.

use itertools::Itertools;

use super::job::PlannedJob;
use super::sums::BITS_PER_PASS;
use crate::base::{Halt, Lists, Optimisation, Result, parallel, vectorised};
use crate::contract::Weighed;
use crate::numbers::{Envelope, Envelopes, LANES, PrimeField, PrimeLanes, Semiring, SmallPrimes};
use crate::record::{WeighedRecord, WeightNumbers};
use crate::strategy;

/// Progress is reported after this many sweeps.
const SWEEPS_BETWEEN_REPORTS: usize = 64;

/// Some numbered ways to give each weight a residue, called *lanes*.
pub(crate) trait Substitutions: Sync {
    fn field(&self, lane: usize) -> PrimeField;

    /// Each weight as a sum of products of two *factors*, which all weights share. The factor 0 is 1.
    fn terms(&self) -> &Lists<[u32; 2]>;

    /// For one factor after another, its residue in each of some ascending lanes.
    fn factors(&self, lanes: &[usize]) -> Vec<u64>;
}

/// The weight with these terms.
#[inline(always)]
fn sum_of_terms<S: Semiring>(semiring: &S, terms: &[[u32; 2]], factors: &[S::Value]) -> S::Value {
    let mut sum = semiring.zero();
    for &[a, b] in terms {
        match a.min(b) {
            0 => semiring.add(&mut sum, &factors[a.max(b) as usize]),
            _ => semiring.add_product(&mut sum, &factors[a as usize], &factors[b as usize]),
        }
    }
    sum
}

pub(crate) struct RepeatedSum<'a> {
    planned: PlannedJob<'a>,
    numbers: WeightNumbers<'a>,
    weights: usize,
    /// Whether sweeps were chosen, which need primes below 2³¹. This does not depend on the memory.
    has_small_primes: bool,
    record: Option<WeighedRecord>,
}

/// About the passes in large primes that so many bits at so many points would take.
pub(crate) fn prime_passes(bits: f64, points: f64) -> f64 {
    points * (4.0 * bits / BITS_PER_PASS).ceil().max(1.0) / 4.0
}

/// `None` if the memory ran out.
fn if_it_fits<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Halt::Memory(_)) => Ok(None),
        other => other.map(Some),
    }
}

/// The lanes from `first` on. Those past `end` repeat the last.
fn batch<const N: usize>(first: usize, end: usize) -> [usize; N] {
    std::array::from_fn(|lane| (first + lane).min(end - 1))
}

impl PlannedJob<'_> {
    fn suits_sweeps(self, passes: f64) -> bool {
        strategy::suits_sweeps(
            self.planned.forecast,
            self.plan.max_rows(),
            passes,
            self.plan.is_stateless(),
        )
    }

    /// Whether residues beat long integers, for so many different weights that add so many bits to the sum.
    pub(crate) fn suits_residues(self, weights: usize, bits: u64) -> bool {
        let passes = prime_passes(self.letter_bits() + bits as f64, 1.0).ceil();
        strategy::suits_residues(self.planned.forecast, passes, weights, self.suits_sweeps(passes))
    }
}

impl<'a> RepeatedSum<'a> {
    /// For about so many `passes`. `numbers` are below `weights`.
    pub(crate) fn new(
        planned: PlannedJob<'a>,
        numbers: WeightNumbers<'a>,
        weights: usize,
        passes: f64,
    ) -> Result<Self> {
        let PlannedJob { job, plan, .. } = planned;
        let sweeps = planned.suits_sweeps(passes) && job.budget.applies(Optimisation::StepReuse);
        let record = || WeighedRecord::new(planned.record()?, plan, numbers, weights, job.budget);
        let record = if sweeps { if_it_fits(record())? } else { None };
        log::debug!(
            "sums at many points by {}",
            if record.is_some() { "sweeps" } else { "passes" }
        );
        Ok(RepeatedSum { planned, numbers, weights, has_small_primes: sweeps, record })
    }

    pub(crate) fn has_small_primes(&self) -> bool {
        self.has_small_primes
    }

    pub(crate) fn give_up_sweeps(&mut self) {
        (self.has_small_primes, self.record) = (false, None);
    }

    fn pass<S: Semiring<Value: Copy>>(
        &self,
        semiring: &S,
        weights: &[S::Value],
    ) -> Result<S::Value> {
        self.planned.sum(
            semiring,
            Some(&|part: Weighed| Some(weights[(self.numbers)(part)?])),
            None,
        )
    }

    pub(crate) fn envelope(&self, weights: &[Envelope]) -> Result<Envelope> {
        let budget = self.planned.job.budget;
        let sweep = |record: &WeighedRecord| {
            if_it_fits(record.total(&Envelopes, weights, &record.account(budget)?))
        };
        let swept = self.record.as_ref().map(sweep).transpose()?.flatten();
        swept.map_or_else(|| self.pass(&Envelopes, weights), Ok)
    }

    /// The sum in each of these lanes.
    pub(crate) fn residues(
        &mut self,
        all: &dyn Substitutions,
        lanes: std::ops::Range<usize>,
    ) -> Result<Vec<u64>> {
        let mut sums = Vec::new();
        if let Some(record) = self.record.take() {
            if_it_fits(self.sweeps(&record, all, lanes.clone(), &mut sums))?;
        }
        for first in lanes.clone().skip(sums.len()).step_by(4) {
            let four = batch(first, lanes.end);
            let primes = PrimeLanes::new(four.map(|lane| all.field(lane)));
            let primes = primes.expect("the primes are odd and below 2⁶⁰");
            let factors = all
                .factors(&four)
                .as_chunks()
                .0
                .iter()
                .map(|&own| primes.encode(own))
                .collect_vec();
            let weights = all.terms().iter().map(|terms| sum_of_terms(&primes, terms, &factors));
            sums.extend(primes.decode(self.pass(&primes, &weights.collect_vec())?));
        }
        sums.truncate(lanes.len());
        Ok(sums)
    }

    fn sweeps(
        &self,
        record: &WeighedRecord,
        all: &dyn Substitutions,
        lanes: std::ops::Range<usize>,
        sums: &mut Vec<u64>,
    ) -> Result<()> {
        let (budget, count) = (&record.account(self.planned.job.budget)?, self.weights);
        let sweep = |first: usize| {
            let line = batch::<LANES>(first, lanes.end);
            let (primes, residues) =
                (SmallPrimes::new(line.map(|lane| all.field(lane))), all.factors(&line));
            let mut factors = Vec::with_capacity(residues.len() / LANES);
            let mut weights = vec![primes.zero(); count];
            budget.spend_rows(all.terms().items().len() / 8)?;
            vectorised!({
                for own in residues.as_chunks::<LANES>().0 {
                    let mut narrow = [0; LANES];
                    for lane in 0..LANES {
                        narrow[lane] = own[lane] as u32;
                    }
                    factors.push(primes.encode(narrow));
                }
                for (number, weight) in weights.iter_mut().enumerate() {
                    if record.uses(number) {
                        *weight = sum_of_terms(&primes, &all.terms()[number as u32], &factors);
                    }
                }
            });
            Ok(primes.decode(&record.total(&primes, &weights, budget)?))
        };
        for firsts in lanes.clone().step_by(LANES).collect_vec().chunks(SWEEPS_BETWEEN_REPORTS) {
            let pool = (firsts.len() > 1).then(|| budget.pool()).flatten();
            sums.extend(parallel::map(pool, firsts.iter().copied(), sweep)?.as_flattened());
            budget.options.report(sums.len() as f64 / lanes.len() as f64);
        }
        Ok(())
    }
}
