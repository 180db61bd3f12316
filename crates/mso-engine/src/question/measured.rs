//! Evaluation in doubles, for weights that are known only to some digits.
//!
//! More bits would not help, so the result says how much the weights' errors and the rounding leave
//! of it. That is measured in a second lane, whose weights are disturbed as much as they may be wrong.

use num_complex::{Complex, Complex64};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::base::{Halt, Result};
use crate::contract::Weighed;
use crate::numbers::{Adjoined, Float, Semiring, Triple, Triples, TwinFloats, Wide};
use crate::record::WeightNumbers;
use crate::search::Job;

/// The least disturbance, which shows the rounding.
const MIN_ERROR: f64 = 8.0 * f64::EPSILON;
/// A disturbance may happen to change little. So there are this many, unless the first changes the
/// value by less than this part of the larger of 1 and itself.
const SAMPLES: u64 = 4;
const TRUSTED_GAP: f64 = 2e-13;
/// The largest gap is taken this many times.
const MARGIN: f64 = 4.0;

impl Job<'_> {
    /// Each part of each of the `weights` may be off by `error` times the larger of 1 and its size.
    /// A weight of 0 is exact.
    pub(crate) fn evaluate_measured(
        &self,
        weights: &[Complex64],
        error: f64,
        numbers: WeightNumbers,
    ) -> Result<Complex<Float>> {
        let (mut value, mut gap) = ([Wide::default(); 2], Wide::default());
        let is_real = weights.iter().all(|own| own.im == 0.0);
        for seed in 0..SAMPLES {
            let mut random = Pcg64Mcg::seed_from_u64(seed);
            let twins = |&own: &Complex64| {
                let size = own.norm_sqr().sqrt();
                let most =
                    if size == 0.0 { 0.0 } else { (error * size.max(1.0)).max(MIN_ERROR * size) };
                // Equal digits are rounded alike, so part of the disturbance adds up.
                let outward = if size == 0.0 { own } else { own * (most / size / 2.0) };
                let mut part = |own: f64, outward: f64| {
                    [own, own + outward + most * random.random_range(-1.0..1.0)]
                };
                [part(own.re, outward.re), part(own.im, outward.im)]
            };
            let twins: Vec<_> = weights.iter().map(twins).collect();
            let [re, im] =
                match self.complex_sum((&TwinFloats, [-1.0; 2]), &twins, is_real, numbers) {
                    Err(Halt::OutOfRange) => {
                        let wide =
                            |[own, other]: [f64; 2]| Triple::new([own, other, own].map(Wide::from));
                        let triples: Vec<_> = twins.iter().map(|own| own.map(wide)).collect();
                        let sum = self.complex_sum(
                            (&Triples, wide([-1.0; 2])),
                            &triples,
                            is_real,
                            numbers,
                        )?;
                        sum.map(Triple::to_wide).map(|[own, other, _]| [own, other])
                    }
                    sum => sum?.map(|twin| twin.map(Wide::from)),
                };
            let own = (re[0] - re[1]).abs() + (im[0] - im[1]).abs();
            (value, gap) = ([re[0], im[0]], if own.log2() > gap.log2() { own } else { gap });
            let size = (re[0].abs() + im[0].abs()).log2().max(0.0);
            if error < TRUSTED_GAP && gap.log2() < size + TRUSTED_GAP.log2() {
                break;
            }
        }
        let error = gap * MARGIN.into() + (value[0].abs() + value[1].abs()) * f64::EPSILON.into();
        Ok(Complex::new(Float::new(value[0], error), Float::new(value[1], error)))
    }

    fn complex_sum<S: Semiring>(
        &self,
        (semiring, minus_one): (&S, S::Value),
        weights: &[[S::Value; 2]],
        is_real: bool,
        numbers: WeightNumbers,
    ) -> Result<[S::Value; 2]> {
        if is_real {
            let real = |part: Weighed| Some(weights[numbers(part)?][0].clone());
            return Ok([self.sum(semiring, Some(&real), None)?, semiring.zero()]);
        }
        let whole = |part: Weighed| Some(weights[numbers(part)?].clone());
        self.sum(&Adjoined::complex(semiring, minus_one), Some(&whole), None)
    }
}
