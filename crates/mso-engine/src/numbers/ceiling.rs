//! Short numbers that are always rounded up, and random choices that make up for the rounding
//! exactly. Tests shorten them further, so that it shows.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};
use rand::RngCore;

use crate::base::{Halt, Result};
use crate::strategy::TERMS_BETWEEN_MARKS;

/// `significand` times 2 to the `exponent`. The significand is 0 or has exactly `BITS` bits.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ceiling<const BITS: u32 = 32> {
    significand: u32,
    exponent: i32,
}

/// The exact product of two ceilings.
#[derive(Clone, Copy)]
pub(crate) struct CeilingProduct {
    significand: u64,
    exponent: i64,
}

impl CeilingProduct {
    /// In units of 2 to the `unit`, which is at least its exponent, rounded up.
    #[inline]
    fn units(self, unit: i64) -> u128 {
        let shift = (unit - self.exponent).clamp(0, 64);
        (u128::from(self.significand) + (1 << shift) - 1) >> shift
    }
}

/// How a sum is shared out among its terms, each of which takes a whole number of units.
pub(crate) struct Portions {
    unit: i64,
    /// The units of the terms before each multiple of [`TERMS_BETWEEN_MARKS`] other than 0.
    marks: Vec<u128>,
}

impl Portions {
    /// With the units of all the terms.
    #[inline]
    pub(crate) fn new(terms: impl Iterator<Item = CeilingProduct> + Clone) -> (Self, u128) {
        let present = terms.clone().filter(|term| term.significand > 0);
        let unit = present.map(|term| term.exponent).max().unwrap_or(0);
        let (mut marks, mut units) = (Vec::new(), 0);
        for (at, term) in terms.enumerate() {
            if at > 0 && at.is_multiple_of(TERMS_BETWEEN_MARKS) {
                marks.push(units);
            }
            units += term.units(unit);
        }
        (Portions { unit, marks }, units)
    }

    pub(crate) fn has_marks(&self) -> bool {
        !self.marks.is_empty()
    }
}

impl<const BITS: u32> Ceiling<BITS> {
    pub(crate) const ONE: Self =
        Ceiling { significand: 1 << (BITS - 1), exponent: 1 - BITS as i32 };

    pub(crate) fn is_zero(self) -> bool {
        self.significand == 0
    }

    #[inline]
    pub(crate) fn times(self, other: Self) -> CeilingProduct {
        CeilingProduct {
            significand: u64::from(self.significand) * u64::from(other.significand),
            exponent: i64::from(self.exponent) + i64::from(other.exponent),
        }
    }

    /// The least that is no less than `units` times 2 to the `unit`.
    #[inline]
    fn above(units: u128, unit: i64) -> Result<Self> {
        if units == 0 {
            return Ok(Ceiling::default());
        }
        let shift = i64::from(units.ilog2() + 1) - i64::from(BITS);
        let rounded = if shift > 0 { ((units - 1) >> shift) + 1 } else { units << -shift } as u64;
        let carry = rounded >> BITS;
        let exponent = (unit + shift + carry as i64).try_into().map_err(|_| Halt::OutOfRange)?;
        Ok(Ceiling { significand: (rounded >> carry) as u32, exponent })
    }

    #[inline]
    pub(crate) fn of_sum(portions: &Portions, units: u128) -> Result<Self> {
        Self::above(units, portions.unit)
    }

    pub(crate) fn of_weight(weight: &BigUint) -> Result<Self> {
        let shift = weight.bits().saturating_sub(64);
        let is_cut = weight.trailing_zeros().is_some_and(|zeros| zeros < shift);
        let top = (weight >> shift).to_u128().expect("it has 64 bits");
        Self::above(top + u128::from(is_cut), shift as i64)
    }

    /// One of the terms that this is the [sum](Self::of_sum) of, each with exactly the chance of
    /// its value over this; or with the chance that is left, none. They start at a given place.
    #[inline]
    pub(crate) fn choose<T: Iterator<Item = CeilingProduct>>(
        self,
        portions: &Portions,
        terms_from: impl FnOnce(usize) -> T,
        random: &mut impl RngCore,
    ) -> Option<usize> {
        let all = u128::from(self.significand) << (i64::from(self.exponent) - portions.unit);
        let drawn = below(all, random);
        let passed = portions.marks.partition_point(|&mark| mark <= drawn);
        let mut end = portions.marks[..passed].last().copied().unwrap_or(0);
        let first = passed * TERMS_BETWEEN_MARKS;
        let (term, place) = terms_from(first).zip(first..).find(|(term, _)| {
            end += term.units(portions.unit);
            drawn < end
        })?;
        // Its last unit is its own only in part.
        let is_own = drawn + 1 < end
            || is_in_last_unit(
                term.significand.into(),
                (portions.unit - term.exponent) as u64,
                random,
            );
        is_own.then_some(place)
    }

    /// True with exactly the chance of `weight` over this, which is [its ceiling](Self::of_weight).
    pub(crate) fn accepts(self, weight: &BigUint, random: &mut impl RngCore) -> bool {
        let all = u128::from(self.significand);
        self.exponent <= 0
            || below(all, random) + 1 < all
            || is_in_last_unit(weight.clone(), self.exponent as u64, random)
    }
}

/// Exactly uniform, which `rand`'s ranges are only nearly.
#[inline]
fn below(bound: u128, random: &mut impl RngCore) -> u128 {
    let mask = u128::MAX >> bound.leading_zeros();
    loop {
        let high = if mask >> 64 == 0 { 0 } else { u128::from(random.next_u64()) << 64 };
        let drawn = (high | u128::from(random.next_u64())) & mask;
        if drawn < bound {
            return drawn;
        }
    }
}

/// Whether a random point of the last unit that a positive `value` reaches into is below `value`.
/// A unit is 2 to the `shift`, and the point's bits are drawn only until they settle that.
#[cold]
fn is_in_last_unit(value: BigUint, shift: u64, random: &mut impl RngCore) -> bool {
    let last = value - BigUint::one();
    let differing = (0..shift).rev().find(|&bit| last.bit(bit) != (random.next_u32() & 1 == 1));
    differing.is_none_or(|bit| last.bit(bit))
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    const DRAWS: usize = 200_000;
    type Coarse = Ceiling<2>;

    fn value(ceiling: Coarse) -> f64 {
        f64::from(ceiling.significand) * f64::from(ceiling.exponent).exp2()
    }

    #[track_caller]
    fn assert_has_chance(hits: usize, chance: f64) {
        let expected = chance * DRAWS as f64;
        let deviation = (expected * (1.0 - chance)).sqrt();
        assert!((hits as f64 - expected).abs() <= 4.5 * deviation, "{hits} for {expected}");
    }

    #[test]
    fn a_term_is_chosen_by_its_exact_value_however_coarse_the_units() {
        let mut random = rand_pcg::Pcg64::seed_from_u64(1);
        let long = (0..2 * TERMS_BETWEEN_MARKS as u32 + 5).map(|at| [at % 7, 3]).collect();
        for factors in [vec![[3, 3]], vec![[48, 2], [0, 96], [3, 3], [1, 1], [12, 3]], long] {
            let coarse = |weight: u32| Coarse::of_weight(&weight.into()).unwrap();
            let factors: Vec<_> = factors.into_iter().map(|pair| pair.map(coarse)).collect();
            let terms = |first: usize| factors[first..].iter().map(|&[a, b]| a.times(b));
            let (portions, units) = Portions::new(terms(0));
            let (sum, mut hits) =
                (Coarse::of_sum(&portions, units).unwrap(), vec![0; factors.len()]);
            let chosen = (0..DRAWS).filter_map(|_| sum.choose(&portions, terms, &mut random));
            chosen.for_each(|place| hits[place] += 1);
            for (hits, &[a, b]) in hits.into_iter().zip(&factors) {
                assert_has_chance(hits, value(a) * value(b) / value(sum));
            }
        }
    }

    #[test]
    fn a_weight_is_accepted_by_what_its_ceiling_added() {
        let mut random = rand_pcg::Pcg64::seed_from_u64(2);
        for weight in [1_u128, 3, 5, 7, 13, 24, 25, (1 << 100) + 1, 13 << 90] {
            let (whole, ceiling) = (weight.into(), Coarse::of_weight(&weight.into()).unwrap());
            let hits = (0..DRAWS).filter(|_| ceiling.accepts(&whole, &mut random)).count();
            assert_has_chance(hits, weight as f64 / value(ceiling));
        }
        assert_eq!(
            value(Coarse::of_weight(&((1_u128 << 100) + 1).into()).unwrap()),
            3.0 * 99_f64.exp2()
        );
    }
}
