//! The points and primes at which a polynomial is evaluated, and the way back from its values.
//!
//! Each variable runs through the powers of a root of unity, whose order is at least the number of its
//! exponents. In a number field it runs instead through the roots of the field's polynomial, if there are
//! enough primes that have them all. Lane `l` is point `l % n` of prime `l / n`, for n points.

use std::convert::Infallible;
use std::hash::BuildHasher;
use std::sync::LazyLock;

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Pow;

use super::factors::Factors;
use crate::base::{Budget, Halt, Lists, Memo, Result, parallel};
use crate::limits::{MAX_COEFFICIENT_BITS, MAX_POINTS};
use crate::numbers::modular::{self, prime_factors};
use crate::numbers::{
    Degrees, Exponents, Laurent, NumberField, PrimeField, Remainders, Semiring, random_primes,
};
use crate::search::Substitutions;
use crate::strategy::{MAX_PRIMES_PER_SPLIT, MAX_SPLIT_DEGREE};

/// What is proved of a polynomial before it is known.
pub(super) struct PolynomialBounds {
    /// By variable.
    pub(super) degrees: Vec<Degrees>,
    /// A multiple of the coefficients' denominators.
    pub(super) denominator: BigInt,
    /// The magnitudes of the coefficients add up to at most 2 to this power.
    pub(super) size_bits: f64,
}

impl PolynomialBounds {
    /// Of the numerators, with a bit for the sign and one for the rounding of the size.
    pub(super) fn bits(&self) -> f64 {
        (self.size_bits + self.denominator.bits() as f64).max(0.0) + 2.0
    }

    pub(super) fn terms(&self) -> f64 {
        self.degrees.iter().map(|own| own.count() as f64).product()
    }
}

struct Prime {
    field: PrimeField,
    /// For each variable, the values that it takes.
    points: Vec<Vec<u64>>,
}

pub(super) struct Points<'a> {
    factors: Factors<'a>,
    bounds: PolynomialBounds,
    /// The field whose roots are the points, if they are not roots of unity.
    roots_of: Option<&'a NumberField>,
    primes: Vec<Prime>,
    count: usize,
    /// Whether the primes are below 2³¹.
    pub(super) is_small: bool,
}

/// The least order that tells these exponents apart, or one a little larger that transforms faster.
fn order_for(degrees: Degrees) -> usize {
    let mut best = (usize::MAX, 0);
    for order in (degrees.count() as usize..)
        .filter(|order| order.gcd(&(degrees.stride.max(1) as usize)) == 1)
        .take(256)
    {
        if order * 400 >= best.0 {
            break;
        }
        best = best.min((order * (400 + prime_factors(order).sum::<usize>()), order));
    }
    best.1
}

/// On a small input, the search for a prime would be a tenth of the work.
static LARGEST_SMALL_PRIMES: LazyLock<Memo<u64, Option<PrimeField>>> =
    LazyLock::new(|| Memo::with_capacity(64));

/// Odd primes that are 1 modulo `order`.
fn candidates(order: usize, is_small: bool) -> Box<dyn Iterator<Item = PrimeField>> {
    let step = order.lcm(&2) as u64;
    match is_small {
        true => {
            let below = move |end: u64| {
                ((1 << 20) / step + 1..end / step)
                    .rev()
                    .filter_map(move |times| PrimeField::new(times * step + 1))
            };
            let Ok(first) = LARGEST_SMALL_PRIMES
                .get_or_make(step, |_| Ok::<_, Infallible>(below(1 << 31).next()));
            Box::new(
                first
                    .into_iter()
                    .flat_map(move |first| [first].into_iter().chain(below(first.prime()))),
            )
        }
        false => Box::new(random_primes(step as u32)),
    }
}

fn modulus_in(field: PrimeField, number_field: &NumberField) -> Vec<u64> {
    modular::monic(
        field,
        &number_field.coefficients().iter().map(|each| field.reduce_signed(each)).collect_vec(),
    )
}

/// Primes whose product has so many `bits`, among those that have `points`. `None` if too few do.
fn enough_primes(
    candidates: impl Iterator<Item = PrimeField>,
    bits: f64,
    points: impl Fn(PrimeField) -> Result<Option<Vec<Vec<u64>>>>,
) -> Result<Option<Vec<Prime>>> {
    if bits > MAX_COEFFICIENT_BITS {
        return Err(Halt::TooHard(format!(
            "a coefficient may have {bits:.0} bits, beyond the limit of {MAX_COEFFICIENT_BITS}"
        )));
    }
    let (mut primes, mut covered) = (Vec::new(), 0.0);
    for (tried, field) in candidates.enumerate() {
        if let Some(points) = points(field)? {
            primes.push(Prime { field, points });
            covered += (field.prime() as f64).log2();
        }
        if covered > bits || tried > MAX_PRIMES_PER_SPLIT * (primes.len() + 1) {
            break;
        }
    }
    Ok((covered > bits).then_some(primes))
}

impl<'a> Points<'a> {
    /// The primes are below 2³¹ if that `is_small`, unless there are too few of those.
    pub(super) fn new(
        weights: &'a [Laurent],
        bounds: PolynomialBounds,
        number_field: Option<&'a NumberField>,
        is_small: bool,
        budget: &Budget,
    ) -> Result<Self> {
        let factors = Factors::new(weights);
        let denominators = factors.denominators.clone();
        let is_usable = |field: PrimeField, further: &[&BigInt]| {
            budget.spend(2000 + 20 * denominators.len() as u64)?;
            Result::Ok(
                denominators.iter().chain(further).all(|each| field.reduce_signed(each) != 0),
            )
        };
        let splitting = number_field.filter(|own| {
            bounds.terms() > own.degree() as f64
                && (own.degree() <= MAX_SPLIT_DEGREE || own.order().is_some())
        });
        if let Some(own) = splitting {
            let (order, coefficients) = (own.order(), own.coefficients());
            let roots = |field: PrimeField| {
                // No root is zero, since the weights may divide by it.
                if !is_usable(field, &[&coefficients[0], &coefficients[own.degree()]])? {
                    return Ok(None);
                }
                let modulus = modulus_in(field, own);
                let is_root = |&point: &u64| modular::value_at(field, &modulus, point) == 0;
                let among =
                    |order| field.roots_of_unity(order).into_iter().filter(is_root).collect();
                Ok(order
                    .map(among)
                    .or_else(|| modular::all_roots(field, &modulus))
                    .map(|roots| vec![roots]))
            };
            let Degrees { low, high, .. } = bounds.degrees[0];
            let bits = bounds.bits() + own.growth_bits(high.abs_diff(low) as usize, budget)?;
            if let Some(primes) =
                enough_primes(candidates(order.unwrap_or(1), is_small), bits, roots)?
            {
                return Ok(Points {
                    factors,
                    bounds,
                    roots_of: Some(own),
                    primes,
                    count: own.degree(),
                    is_small,
                });
            }
        }
        if bounds.terms() > MAX_POINTS as f64 {
            return Err(Halt::TooHard(format!(
                "the polynomial may have {:.1e} terms, beyond the limit of {MAX_POINTS}",
                bounds.terms()
            )));
        }
        let orders = bounds.degrees.iter().map(|&own| order_for(own)).collect_vec();
        let (count, order) =
            (orders.iter().product::<usize>(), orders.iter().fold(1, |all, own| own.lcm(&all)));
        budget.fits((count as f64 * (100.0 + bounds.bits())) as usize)?;
        let powers = |field: PrimeField| {
            Ok(is_usable(field, &[])?
                .then(|| orders.iter().map(|&order| field.roots_of_unity(order)).collect()))
        };
        for is_small in [is_small, false] {
            if let Some(primes) = enough_primes(candidates(order, is_small), bounds.bits(), powers)?
            {
                return Ok(Points { factors, bounds, roots_of: None, primes, count, is_small });
            }
        }
        Err(Halt::TooHard("the weights' denominators leave too few primes".into()))
    }

    pub(super) fn lanes(&self) -> usize {
        self.primes.len() * self.count
    }

    /// Two processes with the same one have the same lanes.
    pub(super) fn fingerprint(&self) -> u64 {
        let primes = self.primes.iter().map(|own| own.field.prime()).collect_vec();
        rustc_hash::FxBuildHasher.hash_one((primes, self.count, &self.bounds.degrees))
    }

    /// The polynomial that has these values, one for each lane. In a number field it has yet to be reduced.
    pub(super) fn polynomial(&self, values: &[u64], budget: &Budget) -> Result<Laurent> {
        let (mut degrees, mut denominator) =
            (self.bounds.degrees.clone(), self.bounds.denominator.clone());
        if let Some(own) = self.roots_of {
            let Degrees { low, high, .. } = degrees[0];
            denominator *= Pow::pow(&own.coefficients()[own.degree()], high.abs_diff(low));
            degrees[0] = Degrees { low, high: low + own.degree() as i64 - 1, stride: 1 };
        }
        let pool = (values.len() > 1 << 12).then(|| budget.pool()).flatten();
        let residues = parallel::map(
            pool,
            self.primes.iter().zip(values.chunks(self.count)),
            |(prime, values)| {
                budget.spend(300 * values.len() as u64)?;
                Ok(self.coefficients(prime, values, prime.field.reduce_signed(&denominator)))
            },
        )?;
        let fields = self.primes.iter().map(|own| own.field).collect_vec();
        let remainders =
            (fields.len() > 1).then(|| Remainders::new(&fields, budget)).transpose()?;
        let integer = |place: usize| match &remainders {
            Some(remainders) => {
                remainders.integer(residues.iter().map(|own: &Vec<u64>| own[place]))
            }
            None => {
                let (residue, prime) = (residues[0][place] as i64, fields[0].prime() as i64);
                BigInt::from(if 2 * residue > prime { residue - prime } else { residue })
            }
        };
        let term = |number: usize| {
            let (mut exponents, mut rest, mut place, mut step) = (Exponents::new(), number, 0, 1);
            for (own, points) in degrees.iter().zip(&self.primes[0].points) {
                let nth = rest % own.count() as usize;
                exponents.push(own.low + nth as i64 * own.stride as i64);
                let cyclic =
                    exponents[exponents.len() - 1].rem_euclid(points.len() as i64) as usize;
                place += step * if self.roots_of.is_some() { nth } else { cyclic };
                (rest, step) = (rest / own.count() as usize, step * points.len());
            }
            budget.spend_rows(residues.len())?;
            Ok((exponents, integer(place)))
        };
        let terms = (0..degrees.iter().map(|own| own.count() as usize).product()).map(term);
        Ok(Laurent::new(terms.collect::<Result<Vec<_>>>()?, denominator))
    }

    /// The coefficients in one prime, each times `factor`.
    fn coefficients(
        &self,
        Prime { field, points }: &Prime,
        values: &[u64],
        factor: u64,
    ) -> Vec<u64> {
        let field = *field;
        if let Some(own) = self.roots_of {
            let lowered = |(value, &root): (&u64, &u64)| {
                field.mul(
                    &field.mul(value, &factor),
                    &raised(field, root, -self.bounds.degrees[0].low),
                )
            };
            let values = values.iter().zip(&points[0]).map(lowered).collect_vec();
            return modular::from_values_at_roots(
                field,
                &modulus_in(field, own),
                &points[0],
                &values,
            );
        }
        let factor = field.mul(&factor, &field.inverse(self.count as u64 % field.prime()));
        let mut values = values.iter().map(|value| field.mul(value, &factor)).collect_vec();
        // The first variable changes fastest. Each transform moves its variable to the end.
        for powers in points {
            let line = |own: &[u64]| modular::from_values_at_powers(field, powers, own.to_vec());
            let lines = values.chunks(powers.len()).map(line).collect_vec();
            values =
                (0..powers.len()).flat_map(|at| lines.iter().map(move |line| line[at])).collect();
        }
        values
    }
}

/// A power of a value other than zero.
fn raised(field: PrimeField, base: u64, exponent: i64) -> u64 {
    let power = field.pow(base, exponent.unsigned_abs());
    if exponent < 0 { field.inverse(power) } else { power }
}

impl Substitutions for Points<'_> {
    fn field(&self, lane: usize) -> PrimeField {
        self.primes[lane / self.count].field
    }

    fn terms(&self) -> &Lists<[u32; 2]> {
        &self.factors.terms
    }

    fn factors(&self, lanes: &[usize]) -> Vec<u64> {
        let (mut all, mut first) = (vec![1; self.factors.len() * lanes.len()], 0);
        for same in lanes.chunk_by(|a, b| a / self.count == b / self.count) {
            let Prime { field, points } = &self.primes[same[0] / self.count];
            let mut rows =
                all.chunks_mut(lanes.len()).map(|row| &mut row[first..first + same.len()]);
            for (residue, row) in self.factors.coefficients_in(*field).into_iter().zip(&mut rows) {
                row.fill(residue);
            }
            // For each variable, the number of its point in each lane.
            let mut rest = same.iter().map(|lane| lane % self.count).collect_vec();
            let digits = |base: usize| {
                rest.iter_mut().map(|own| std::mem::replace(own, *own / base) % base).collect_vec()
            };
            let numbers = points.iter().map(Vec::len).map(digits).collect_vec();
            for (exponents, row) in self.factors.monomials.iter().zip(rows) {
                for (variable, (&exponent, own)) in exponents.iter().zip(points).enumerate() {
                    let cyclic = exponent.rem_euclid(own.len() as i64) as usize;
                    for (product, &point) in row.iter_mut().zip(&numbers[variable]) {
                        let power = match self.roots_of {
                            Some(_) => raised(*field, own[point], exponent),
                            None => own[cyclic * point % own.len()],
                        };
                        *product = if variable == 0 { power } else { field.mul(product, &power) };
                    }
                }
            }
            first += same.len();
        }
        all
    }
}
