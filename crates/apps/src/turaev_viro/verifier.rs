//! The test that an exact value has to pass, and why a wrong one almost never does.
//!
//! A [`Point`] is a prime ideal of the cyclotomic field. A wrong candidate has the right image there
//! only if the ideal divides the candidate's error, or one of its denominators. Their norms are
//! bounded, so few ideals above 2⁵⁹ do. The points are drawn with the operating system's random bits,
//! since for any fixed seed some number would pass for another.
//!
//! The candidates do not depend on those bits, and the right one passes at every point. So the bits
//! change the result only by letting a wrong candidate through.

use mso_engine::BigRational;
use mso_engine::semiring::PrimeField;

use super::point::{Point, horner};
use crate::cyclotomic::units;
use crate::error::{Error, Result};

/// The chance that any wrong candidate is accepted is below 2 to minus this power.
const CONFIDENCE_BITS: f64 = 100.0;
/// The primes lie between 2 to this power and twice that.
const PRIME_BITS: u32 = 59;
/// There are about 2⁵⁹/ln 2⁶⁰ points whatever the order, which is three times 2 to this power.
const POINT_BITS: f64 = 52.0;
/// One pass over the input serves this many points.
const BATCH: usize = 4;

pub(super) struct Verifier {
    order: u32,
    /// Bounds the bits of the true value's denominator, and of the conjugates of its numerator.
    height: f64,
    candidates: u32,
    /// The points drawn so far, with the true image at each.
    known: Vec<(Point, u64)>,
}

impl Verifier {
    pub(super) fn new(order: u32, height: f64) -> Self {
        Verifier { order, height, candidates: 0, known: Vec::new() }
    }

    /// Whether the polynomial in q has the true value's `images` at enough random points.
    pub(super) fn accepts(
        &mut self,
        candidate: &[BigRational],
        images: impl Fn(&[Point]) -> Result<Vec<u64>>,
    ) -> Result<bool> {
        self.candidates += 1;
        let bits: u64 =
            candidate.iter().map(|each| each.numer().bits() + each.denom().bits()).sum();
        for test in 0..self.test_count(candidate.len(), bits)? {
            if test == self.known.len() {
                let points: Vec<Point> =
                    (0..BATCH).map(|_| random_point(self.order)).collect::<Result<_>>()?;
                self.known.extend(points.iter().copied().zip(images(&points)?));
            }
            let (point, image) = self.known[test];
            let coefficients = candidate.iter().map(|each| point.image(each));
            if horner(point.field, coefficients, point.q) != image {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// How many points the latest candidate has to pass, if its coefficients have `bits` in all.
    fn test_count(&self, degree: usize, bits: u64) -> Result<usize> {
        // Cleared of denominators, the error has conjugates of at most `height + bits` bits. The
        // candidate's denominators have at most `bits` more.
        let norm_bits = degree as f64 * (self.height + 2.0 * bits as f64);
        let bits_per_test = POINT_BITS - (norm_bits / f64::from(PRIME_BITS)).max(1.0).log2();
        if bits_per_test < 1.0 {
            return Err(Error::TooHard(
                "the exact value may be too long for primes of 60 bits to confirm it".into(),
            ));
        }
        // The nth candidate gets 1/n(n + 1) of the chance of error, and these shares add up to 1.
        let n = f64::from(self.candidates);
        Ok(((CONFIDENCE_BITS + (n * (n + 1.0)).log2()) / bits_per_test).ceil() as usize)
    }
}

/// Uniform among the primes that are 1 modulo `order`, and among the images of q in each.
fn random_point(order: u32) -> Result<Point> {
    let step = u64::from(order);
    let (first, end) = ((1 << PRIME_BITS) / step + 1, (2 << PRIME_BITS) / step);
    let exponents: Vec<u32> = units(order).collect();
    loop {
        if let Some(field) = PrimeField::new((first + random_below(end - first)?) * step + 1) {
            let exponent = exponents[random_below(exponents.len() as u64)? as usize];
            return Ok(Point::new(field, order).conjugate(exponent));
        }
    }
}

fn random_below(bound: u64) -> Result<u64> {
    loop {
        let bits = getrandom::u64().map_err(|cause| {
            Error::Input(format!("the system gave no random bits to test an exact value: {cause}"))
        })?;
        let number = bits % bound.next_power_of_two();
        if number < bound {
            return Ok(number);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LARGE_R: u32 = 4001;

    #[test]
    fn a_longer_value_takes_more_tests_until_it_is_refused() {
        let count = |degree, height| {
            Verifier { candidates: 1, ..Verifier::new(0, height) }.test_count(degree, 1000).ok()
        };
        // A census manifold at r = 7 takes one pass.
        assert_eq!(count(6, 4000.0), Some(3));
        // At that r, 2¹², 2²⁶ and 2⁴⁰ faces. The second is past the largest triangulation.
        let per_face = f64::from(2 * LARGE_R + 8) * 12.0;
        let counts = [12, 26, 40].map(|bits| count(4000, per_face * 2_f64.powi(bits)));
        assert_eq!(counts, [Some(6), Some(31), None]);
    }

    #[test]
    fn one_wrong_coefficient_is_noticed_at_a_large_order() {
        let order = 2 * LARGE_R;
        let mut polynomial: Vec<BigRational> =
            units(order).map(|n| BigRational::new(n.into(), LARGE_R.into())).collect();
        let truth = polynomial.clone();
        let images = |points: &[Point]| {
            let image = |at: &Point| horner(at.field, truth.iter().map(|c| at.image(c)), at.q);
            Ok(points.iter().map(image).collect())
        };
        polynomial.swap(17, 3000);
        let mut verifier = Verifier::new(order, 1e9);
        assert!(!verifier.accepts(&polynomial, images).unwrap());
        assert!(verifier.accepts(&truth, images).unwrap());
        assert!(verifier.known.len() > BATCH);
    }
}
