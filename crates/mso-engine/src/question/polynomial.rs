//! Exact sums of products by their residues: bounds first, then values at enough points and primes.

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Pow, Zero};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::parts::alternatives_of;
use super::points::{Points, PolynomialBounds};
use crate::base::{Halt, Result};
use crate::limits::MAX_WEIGHT_EXPONENT;
use crate::numbers::{Degrees, Envelope, Envelopes, LANES, Laurent, NumberField, Semiring};
use crate::record::WeightNumbers;
use crate::search::{Aim, Job, RepeatedSum, prime_passes};
use crate::strategy::MAX_ROUGH_PASSES;

/// Polynomials, with the number of each part's weight among them.
#[derive(Clone, Copy)]
pub(crate) struct PolynomialWeights<'a> {
    pub(crate) values: &'a [Laurent],
    pub(crate) numbers: WeightNumbers<'a>,
    pub(crate) field: Option<&'a NumberField>,
}

impl PolynomialWeights<'_> {
    /// How many variables they have.
    pub(super) fn variables(self) -> Result<usize> {
        let variables = self.values.iter().map(Laurent::variables).max().unwrap_or(0);
        let exponents = self.values.iter().flat_map(Laurent::numerators).flat_map(|term| term.0);
        if exponents.into_iter().any(|each| each.unsigned_abs() > MAX_WEIGHT_EXPONENT) {
            return Err(Halt::TooHard(format!(
                "an exponent of a weight is beyond the limit of {MAX_WEIGHT_EXPONENT}"
            )));
        }
        if self.field.is_some() && variables > 1 {
            return Err(Halt::Input("a number field has only one variable".into()));
        }
        Ok(variables.max(1))
    }

    pub(super) fn reduced(self, sum: Laurent) -> Result<Laurent> {
        let Some(field) = self.field else { return Ok(sum) };
        field
            .reduced(&sum)
            .ok_or_else(|| Halt::Input("a weight divides by the variable, which may be 0".into()))
    }
}

/// The weights of some parts of which a solution picks one, so many `times`.
struct Choice {
    times: usize,
    /// `None` for 1.
    denominator: Option<BigInt>,
    degrees: SmallVec<[Degrees; 2]>,
    size_bits: f64,
}

impl<'a> Job<'a> {
    /// The sum over all solutions of the product of their weights.
    pub(super) fn polynomial_of_products(&self, weights: PolynomialWeights) -> Result<Laurent> {
        let (mut sum, points) = self.points(weights)?;
        let values = sum.residues(&points, 0..points.lanes())?;
        weights.reduced(points.polynomial(&values, self.budget)?)
    }

    /// A fingerprint of the points, and the values at one of `count` parts of them.
    pub(crate) fn polynomial_share(
        &self,
        weights: PolynomialWeights,
        index: usize,
        count: usize,
    ) -> Result<Vec<u64>> {
        let (mut sum, points) = self.points(weights)?;
        let start = |index| {
            let lines = points.lanes().div_ceil(LANES) as u128 * index as u128 / count as u128;
            (LANES * lines as usize).min(points.lanes())
        };
        let values = sum.residues(&points, start(index)..start(index + 1))?;
        Ok([&[points.fingerprint()], &values[..]].concat())
    }

    pub(crate) fn polynomial_from_shares(
        &self,
        weights: PolynomialWeights,
        shares: &[Vec<u64>],
    ) -> Result<Laurent> {
        let (points, mut values) = (self.points(weights)?.1, Vec::new());
        let fingerprint = points.fingerprint();
        shares
            .iter()
            .filter_map(|own| own.strip_prefix(&[fingerprint]))
            .for_each(|own| values.extend(own));
        if values.len() != points.lanes() {
            return Err(Halt::Input(
                "these are not all the shares of this sum, or a process has planned it differently"
                    .into(),
            ));
        }
        weights.reduced(points.polynomial(&values, self.budget)?)
    }

    fn points<'w>(
        &'w self,
        weights: PolynomialWeights<'w>,
    ) -> Result<(RepeatedSum<'w>, Points<'w>)> {
        let PolynomialWeights { values, numbers, field } = weights;
        let envelopes =
            |variable| values.iter().map(|value| Envelope::of(value, variable)).collect_vec();
        let envelopes = (0..weights.variables()?).map(envelopes).collect_vec();
        let mut bounds = self.rough_bounds(weights, &envelopes)?;
        let points = field.map_or(f64::INFINITY, |own| own.degree() as f64).min(bounds.terms());
        let passes = prime_passes(bounds.bits(), points);
        let mut sum = RepeatedSum::new(self.plan(Aim::Sum)?, numbers, values.len(), passes)?;
        if passes > MAX_ROUGH_PASSES {
            for (degrees, envelopes) in bounds.degrees.iter_mut().zip(&envelopes) {
                let envelope = sum.envelope(envelopes)?;
                *degrees = if Envelopes.is_zero(&envelope) {
                    Degrees::default()
                } else {
                    envelope.degrees
                };
                bounds.size_bits = envelope.size.log2();
            }
        }
        let points = Points::new(values, bounds, field, sum.has_small_primes(), self.budget)?;
        if !points.is_small {
            sum.give_up_sweeps();
        }
        log::debug!("evaluates in {} lanes", points.lanes());
        Ok((sum, points))
    }

    /// Bounds from the weights alone, as if every choice of labels were a solution.
    fn rough_bounds(
        &self,
        weights: PolynomialWeights,
        envelopes: &[Vec<Envelope>],
    ) -> Result<PolynomialBounds> {
        let sizes = envelopes[0].iter().map(|own| own.size.log2()).collect_vec();
        let mut choices = FxHashMap::<_, Choice>::default();
        self.for_each_part(Aim::Sum, |part, times| {
            let number = (weights.numbers)(part);
            let envelope =
                |own: &Vec<Envelope>| number.map_or(Envelopes.one(), |number| own[number]);
            let degrees = envelopes.iter().map(|own| envelope(own).degrees);
            let new = || Choice {
                times,
                denominator: None,
                degrees: degrees.clone().collect(),
                size_bits: f64::MIN,
            };
            let choice = choices.entry(alternatives_of(part)).or_insert_with(new);
            choice.degrees.iter_mut().zip(degrees).for_each(|(all, own)| *all = all.or(own));
            choice.size_bits = choice.size_bits.max(number.map_or(0.0, |number| sizes[number]));
            let own = number.map(|number| weights.values[number].denominator());
            if let Some(own) = own.filter(|own| !own.is_one()) {
                let common = choice.denominator.get_or_insert_with(|| own.clone());
                if !(&*common % own).is_zero() {
                    *common = common.lcm(own);
                }
            }
        })?;
        let (mut degrees, mut size_bits) =
            (vec![Degrees::default(); envelopes.len()], self.plan(Aim::Sum)?.letter_bits());
        for choice in choices.values() {
            degrees
                .iter_mut()
                .zip(&choice.degrees)
                .for_each(|(all, own)| *all = all.times(*own, choice.times as i64));
            size_bits += choice.times as f64 * choice.size_bits;
        }
        let powers =
            choices.values().filter_map(|own| Some(Pow::pow(own.denominator.as_ref()?, own.times)));
        let denominator = powers.tree_reduce(|a, b| a * b).unwrap_or_else(BigInt::one);
        Ok(PolynomialBounds { degrees, denominator, size_bits })
    }
}
