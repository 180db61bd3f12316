//! Evaluation in floats, for weights that are known to any precision.

use std::f64::consts::PI;
use std::hash::{BuildHasher, Hash};

use itertools::Itertools;
use num_complex::Complex;

use super::evaluate::Mode;
use crate::base::{Halt, Result};
use crate::contract::Weighed;
use crate::limits::MAX_FLOAT_BITS;
use crate::numbers::{
    Adjoined, Cancellation, Constant, Float, FloatSum, Limbs, LongFloat, LongFloats, ScaledTwin,
    ScaledTwins, Semiring, TwinFloats, Wide,
};
use crate::record::WeightNumbers;
use crate::search::{Aim, Job};
use crate::strategy::MAX_INEXACT_BITS;

/// A weight is disturbed by so many roundings for each half turn of its argument. Terms that cancel
/// differ in the sum of their arguments, so they cannot be disturbed alike by chance.
const TURN_ROUNDINGS: f64 = 12.0;
/// It is also disturbed at random by up to so many, and so is each label of each element.
const RANDOM_ROUNDINGS: f64 = 2.0;

type Parts<S> = [<S as Semiring>::Value; 2];

struct ConstantSum<'a> {
    job: &'a Job<'a>,
    mode: Mode,
    constants: &'a [Constant],
    doubles: Vec<([Wide; 2], Wide)>,
    numbers: WeightNumbers<'a>,
    is_real: bool,
    is_positive: bool,
    is_exact: bool,
}

impl Job<'_> {
    pub(crate) fn evaluate_in_floats(
        &self,
        mode: Mode,
        constants: &[Constant],
        numbers: WeightNumbers,
    ) -> Result<Complex<Float>> {
        let double = |own: &Constant| self.budget.spend(200).map(|()| own.in_doubles());
        let doubles: Vec<_> = constants.iter().map(double).try_collect()?;
        let is_real = constants.iter().all(Constant::is_real);
        let is_positive = is_real
            && doubles
                .iter()
                .all(|(parts, error)| parts[0].parts().0 >= 0.0 && *error == Wide::default());
        let is_exact = constants.iter().all(|own| own.exact().is_some());
        let sum = ConstantSum {
            job: self,
            mode,
            constants,
            doubles,
            numbers,
            is_real,
            is_positive,
            is_exact,
        };
        match sum.approximate()? {
            Some(value) => Ok(value),
            None if is_exact => {
                let exact = self.evaluate_exactly(
                    mode,
                    Some(&|part| constants[numbers(part)?].exact().cloned()),
                )?;
                Ok(Complex::new(Wide::of_ratio(&exact.re).into(), Wide::of_ratio(&exact.im).into()))
            }
            None => Err(Halt::TooHard(format!(
                "the terms cancel beyond the limit of {MAX_FLOAT_BITS} bits"
            ))),
        }
    }
}

impl ConstantSum<'_> {
    /// A factor near 1, at random by `key`. Where nothing cancels all are above 1, so that they add up.
    fn disturbance(&self, key: impl Hash) -> f64 {
        let mixed = rustc_hash::FxBuildHasher.hash_one(key).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let random = f64::from((mixed >> 32) as i32) / f64::from(i32::MAX);
        1.0 + f64::EPSILON * if self.is_positive { 1.0 } else { RANDOM_ROUNDINGS * random }
    }

    /// The real and the imaginary part of the sum. `noise` is a further factor for any part.
    fn sum<S: Semiring>(
        &self,
        (semiring, minus_one): (&S, S::Value),
        weights: &[[S::Value; 2]],
        noise: &dyn Fn(Weighed) -> Option<S::Value>,
    ) -> Result<[S::Value; 2]> {
        let job = self.job.plan(Aim::Sum)?;
        let weight = |part: Weighed| Some(&weights[(self.numbers)(part)?]);
        if self.mode == Mode::Product && self.is_real {
            let real = |part: Weighed| match (weight(part), noise(part)) {
                (Some(own), Some(noise)) => Some(semiring.mul(&own[0], &noise)),
                (own, noise) => noise.or_else(|| Some(own?[0].clone())),
            };
            return Ok([job.sum(semiring, Some(&real), None)?, semiring.zero()]);
        }
        let of_pairs = |pairs: Adjoined<S>, pair: &dyn Fn(&Parts<S>) -> Parts<S>| {
            let disturbed = |part: Weighed| match (weight(part).map(pair), noise(part)) {
                (own, Some(noise)) => {
                    Some(own.unwrap_or_else(|| pairs.one()).map(|each| semiring.mul(&each, &noise)))
                }
                (own, None) => own,
            };
            job.sum(&pairs, Some(&disturbed), None)
        };
        if self.mode == Mode::Product {
            return of_pairs(Adjoined::complex(semiring, minus_one), &Clone::clone);
        }
        let total = |at: usize| {
            of_pairs(Adjoined::totals(semiring), &|own| [semiring.one(), own[at].clone()])
                .map(|[_, total]| total)
        };
        Ok([total(0)?, if self.is_real { semiring.zero() } else { total(1)? }])
    }
}

impl FloatSum for ConstantSum<'_> {
    type Error = Halt;

    fn cancellation(&self) -> Cancellation {
        if self.is_positive { Cancellation::Never } else { Cancellation::Possibly }
    }

    fn in_doubles(&self, seed: u64) -> Result<[[Wide; 2]; 2]> {
        let disturbed = |(number, &(parts, error)): (usize, &([Wide; 2], Wide))| {
            let unit = parts[0].abs() + parts[1].abs();
            let [x, y] = parts.map(|part| {
                if part == Wide::default() { 0.0 } else { (part * unit.recip()).to_f64() }
            });
            // Whole roundings, so that all processors agree whatever their last bit of an angle.
            let turns = (y.atan2(x) / PI * TURN_ROUNDINGS).round() * (1 + seed) as f64;
            let twin = |at: usize| {
                let factor = self.disturbance((seed, number, at)) + turns * f64::EPSILON;
                [
                    parts[at],
                    parts[at] * factor.into() + if at == 0 { error } else { Wide::default() },
                ]
            };
            [twin(0), twin(1)]
        };
        let wide = self.doubles.iter().enumerate().map(disturbed).collect_vec();
        let noise = |part: Weighed| match part {
            Weighed::Label { variable, element, label } => {
                Some([1.0, self.disturbance((seed, variable, element, label))])
            }
            _ => None,
        };
        // Plain doubles may have to be given up half way, and only dense blocks make that worth the risk.
        let is_narrow = |part: &Wide| part.parts().1.abs() < 480;
        if self.job.plan(Aim::Sum)?.plan.is_stateless()
            && wide.as_flattened().as_flattened().iter().all(is_narrow)
        {
            let narrow =
                wide.iter().map(|own| own.map(|twin| twin.map(Wide::to_f64))).collect_vec();
            match self.sum((&TwinFloats, [-1.0; 2]), &narrow, &noise) {
                Err(Halt::OutOfRange) => log::debug!("the sum leaves the range of doubles"),
                sum => return Ok(sum?.map(|twin| twin.map(Wide::from))),
            }
        }
        let scaled = wide.iter().map(|own| own.map(ScaledTwin::new)).collect_vec();
        let noise = |part: Weighed| Some(ScaledTwin::new(noise(part)?.map(Wide::from)));
        let sum =
            self.sum((&ScaledTwins, ScaledTwin::new([Wide::from(-1.0); 2])), &scaled, &noise)?;
        Ok(sum.map(ScaledTwin::to_wide))
    }

    fn in_long_floats<L: Limbs>(&self, floats: LongFloats<L>) -> Result<[LongFloat<L>; 2]> {
        let weight =
            |own: &Constant| self.job.budget.spend(2000).map(|()| own.in_long_floats(&floats));
        let weights: Vec<_> = self.constants.iter().map(weight).try_collect()?;
        self.sum((&floats, floats.one().negated()), &weights, &|_| None)
    }

    fn max_bits(&self) -> f64 {
        if self.is_exact { MAX_INEXACT_BITS } else { MAX_FLOAT_BITS }
    }
}
