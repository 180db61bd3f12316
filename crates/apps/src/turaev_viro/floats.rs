//! The state sum in floating point, with its rounding error measured.
//!
//! Each sum is run twice side by side, the second time with every constant disturbed by about ten
//! times its rounding error. Whatever magnifies rounding errors magnifies the disturbance too.

use std::f64::consts::PI;

use mso_engine::semiring::{Semiring, TwinFloats, Wide, WideTwins};
use rand::{Rng, SeedableRng};

use super::approximation::Approximation;
use super::long::Attempt;
use super::state_sum::{StateSum, times_power};
use super::weights::Weights;
use crate::error::Error;

type Result<T, E = Error> = std::result::Result<T, E>;

/// Gaps are relative to the larger of 1 and the value, like the tolerance of 10⁻⁹. One gap this
/// small is trusted; one up to the second bound has to be repeated with another disturbance.
const TRUSTED_GAP: f64 = 2e-12;
const MAX_GAP: f64 = 2e-11;
/// Up to here, no weight can leave the range of plain floats while it is being computed.
const MAX_PLAIN_R: u32 = 64;

/// sin(π·`numerator`/`r`), with a small relative error even near its zeros.
fn sine(numerator: u32, r: u32) -> f64 {
    let reduced = numerator % r;
    let magnitude = (PI * f64::from(reduced.min(r - reduced)) / f64::from(r)).sin();
    if (numerator / r).is_multiple_of(2) { magnitude } else { -magnitude }
}

fn disturbed_weights(r: u32, root: u32, seed: u64) -> Weights<WideTwins> {
    let integers = (0..r).map(|n| [Wide::from(sine(n * root, r) / sine(root, r)); 2]).collect();
    let vertex = [Wide::from(2.0 * sine(root, r).powi(2) / f64::from(r)); 2];
    let mut weights =
        Weights::new(WideTwins::default(), integers, [Wide::from(-1.0); 2], vertex, |value| {
            value.map(Wide::recip)
        });
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
    let size = 8.0 * f64::EPSILON * f64::from(r).sqrt();
    let Weights { integers, factorials, inverse_factorials, vertex, .. } = &mut weights;
    for value in [integers, factorials, inverse_factorials].into_iter().flatten().chain([vertex]) {
        value[1] = value[1] * Wide::from(1.0 + size * random.random_range(-1.0..1.0));
    }
    weights
}

fn narrowed(wide: &Weights<WideTwins>) -> Weights<TwinFloats> {
    let narrow = |value: &[Wide; 2]| value.map(Wide::to_f64);
    let all = |values: &[[Wide; 2]]| values.iter().map(narrow).collect();
    Weights {
        semiring: TwinFloats::default(),
        integers: all(&wide.integers),
        factorials: all(&wide.factorials),
        inverse_factorials: all(&wide.inverse_factorials),
        minus_one: narrow(&wide.minus_one),
        vertex: narrow(&wide.vertex),
        partial_sums: Vec::new(),
    }
}

/// `factor` times the sum, and its gap from the disturbed one.
fn sample(sum: &StateSum, root: u32, factor: Wide, seed: u64) -> Result<(Wide, Wide)> {
    let r = sum.palette.r;
    let weights = disturbed_weights(r, root, seed);
    let plain =
        if r <= MAX_PLAIN_R { sum.evaluate(&narrowed(&weights)) } else { Err(Error::OutOfRange) };
    let (total, vertices) = match plain {
        Err(Error::OutOfRange) => sum.evaluate(&weights)?,
        plain => plain.map(|(total, vertices)| (total.map(Wide::from), vertices))?,
    };
    let [value, disturbed] = weights
        .semiring
        .mul(&times_power(&weights.semiring, total, &weights.vertex, vertices), &[factor; 2]);
    Ok((value, value - disturbed))
}

/// `factor` times the sum, or what is known of it if double precision is not enough.
pub(super) fn approximate(
    sum: &StateSum,
    root: u32,
    factor: Wide,
) -> Result<Result<Approximation, Attempt>> {
    let (value, mut gap) = sample(sum, root, factor, 0)?;
    let relative = |gap: Wide| (gap.ln_abs() - value.ln_abs().max(0.0)).exp();
    if relative(gap) > TRUSTED_GAP && relative(gap) <= MAX_GAP {
        let second = sample(sum, root, factor, 1)?.1;
        gap = if second.ln_abs() > gap.ln_abs() { second } else { gap };
    }
    // A small value that is not just noise around zero deserves its own digits.
    let is_vague = (1e-8..0.25).contains(&(gap.ln_abs() - value.ln_abs()).exp());
    let error = gap * Wide::from(4.0);
    Ok((relative(gap) <= MAX_GAP && !is_vague)
        .then(|| Approximation::new(value, error))
        .ok_or(Attempt { value, error, bits: 53.0 }))
}
