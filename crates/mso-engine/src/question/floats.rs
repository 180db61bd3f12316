//! Evaluation in floats, for weights that are known to any precision.
//!
//! In doubles the sum has three lanes. The first has the weights as they are. In the second they are disturbed by a few
//! roundings, so it is rounded differently all along. But two large terms that cancel leave only a few units of their last
//! place, and both lanes may leave the same by chance. The third lane is disturbed a million times as much, which shows that.

use std::f64::consts::PI;
use std::hash::{BuildHasher, Hash};

use itertools::Itertools;
use num_complex::Complex;

use super::evaluate::Mode;
use crate::base::{Halt, Result};
use crate::contract::Weighed;
use crate::limits::MAX_FLOAT_BITS;
use crate::numbers::{
    Adjoined, Cancellation, Constant, Float, FloatSum, Limbs, LongFloat, LongFloats, Semiring,
    Triple, Triples, TwinFloats, Wide,
};
use crate::record::WeightNumbers;
use crate::search::{Aim, Job};
use crate::strategy::{MAX_INEXACT_BITS, MIN_TWIN_COST};

/// A weight is disturbed by so many roundings for each half turn of its argument, since terms that cancel
/// differ in the sum of their arguments.
const TURN_ROUNDINGS: f64 = 12.0;
/// It is also disturbed at random by up to so many, and so is each label of each element.
const RANDOM_ROUNDINGS: f64 = 2.0;
/// What one rounding of a disturbance comes to in each lane.
const ROUNDINGS: [f64; 3] = [0.0, f64::EPSILON, f64::EPSILON * COARSENESS];
const COARSENESS: f64 = (1 << 20) as f64;
/// The matrix kernel has only two lanes. There the third takes a pass of its own, if the first two differ by
/// less than this part. A sum with so much work seldom has one such place where all cancels.
const SUSPICIOUS_GAP: f64 = 16.0 * f64::EPSILON;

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
    /// Some roundings, at random by `key`. Where nothing cancels all are alike, so that they add up.
    fn disturbance(&self, key: impl Hash) -> f64 {
        let mixed = rustc_hash::FxBuildHasher.hash_one(key).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let random = f64::from((mixed >> 32) as i32) / f64::from(i32::MAX);
        if self.is_positive { 1.0 } else { RANDOM_ROUNDINGS * random }
    }

    /// Each part of each weight, in each lane.
    fn disturbed_weights(&self, seed: u64) -> Vec<[[Wide; 3]; 2]> {
        let disturbed = |(number, &(parts, error)): (usize, &([Wide; 2], Wide))| {
            let unit = parts[0].abs() + parts[1].abs();
            let [x, y] = parts.map(|part| {
                if part == Wide::default() { 0.0 } else { (part * unit.recip()).to_f64() }
            });
            // Whole roundings, so that all processors agree whatever their last bit of an angle.
            let turns = (y.atan2(x) / PI * TURN_ROUNDINGS).round() * (1 + seed) as f64;
            let lanes = |at: usize| {
                let roundings = self.disturbance((seed, number, at)) + turns;
                let mut lanes = ROUNDINGS.map(|size| parts[at] * (1.0 + size * roundings).into());
                lanes[1] = lanes[1] + if at == 0 { error } else { Wide::default() };
                lanes
            };
            [lanes(0), lanes(1)]
        };
        self.doubles.iter().enumerate().map(disturbed).collect()
    }

    fn noise(&self, seed: u64, part: Weighed) -> Option<[f64; 3]> {
        let Weighed::Label { variable, element, label } = part else { return None };
        let roundings = self.disturbance((seed, variable, element, label));
        Some(ROUNDINGS.map(|size| 1.0 + size * roundings))
    }

    /// The lanes of each part of the sum, by the matrix kernel. `None` if they leave the range of doubles.
    fn in_twins(&self, weights: &[[[Wide; 3]; 2]], seed: u64) -> Result<Option<[[Wide; 3]; 2]>> {
        if weights.as_flattened().as_flattened().iter().any(|own| own.parts().1.abs() >= 480) {
            return Ok(None);
        }
        let beside = |lane: usize| {
            let twins = weights
                .iter()
                .map(|parts| parts.map(|own| [own[0].to_f64(), own[lane].to_f64()]))
                .collect_vec();
            let sum = self.sum((&TwinFloats, [-1.0; 2]), &twins, &|part| {
                Some([1.0, self.noise(seed, part)?[lane]])
            });
            sum.map(|parts| parts.map(|twin| twin.map(Wide::from)))
        };
        let all = beside(1).and_then(|[re, im]| {
            let (size, gap) =
                (re[0].abs() + im[0].abs(), (re[0] - re[1]).abs() + (im[0] - im[1]).abs());
            let is_suspicious =
                !self.is_positive && gap.log2() < size.log2() + SUSPICIOUS_GAP.log2();
            let coarse =
                if is_suspicious { beside(2)?.map(|twin| twin[1]) } else { [re[0], im[0]] };
            Ok([[re[0], re[1], coarse[0]], [im[0], im[1], coarse[1]]])
        });
        match all {
            Err(Halt::OutOfRange) => Ok(None),
            all => all.map(Some),
        }
    }

    fn in_triples(&self, weights: &[[[Wide; 3]; 2]], seed: u64) -> Result<[[Wide; 3]; 2]> {
        let triples = weights.iter().map(|parts| parts.map(Triple::new)).collect_vec();
        let noise = |part: Weighed| Some(Triple::new(self.noise(seed, part)?.map(Wide::from)));
        Ok(self
            .sum((&Triples, Triple::new([Wide::from(-1.0); 3])), &triples, &noise)?
            .map(Triple::to_wide))
    }

    /// The real and the imaginary part of the sum. `noise` is a further factor for any part.
    fn sum<S: Semiring>(
        &self,
        (semiring, minus_one): (&S, S::Value),
        weights: &[[S::Value; 2]],
        noise: &dyn Fn(Weighed) -> Option<S::Value>,
    ) -> Result<[S::Value; 2]> {
        let job = self.job;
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
        let (weights, plan) = (self.disturbed_weights(seed), self.job.plan(Aim::Sum)?.plan);
        let is_dense = plan.is_stateless() && plan.cost > MIN_TWIN_COST * plan.joins() as f64;
        let twins = if is_dense { self.in_twins(&weights, seed)? } else { None };
        let farthest = |[value, fine, coarse]: [Wide; 3]| {
            let gap = (coarse - value) * COARSENESS.recip().into();
            [value, if gap.log2() > (fine - value).log2() { value + gap } else { fine }]
        };
        Ok(twins.map_or_else(|| self.in_triples(&weights, seed), Ok)?.map(farthest))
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
