//! For labels of elements, the weight of the solutions that have them.

use std::num::Wrapping;
use std::ops::Range;

use itertools::Itertools;
use num_bigint::BigInt;
use num_complex::Complex;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::kernels::bit;
use super::lanes::{Lanes, Line, Reconstruction};
use super::sweep::{self, LeafValues, Sweep};
use super::{Job, Table, Ways, Weights, cleared, common_denominator, rational_bytes};
use crate::base::{Error, Field, Lists, Result, Watch, parallel};
use crate::compile::Set;
use crate::plan::Plan;
use crate::semiring::{Ring, Semiring, Wide};

pub(crate) type Gaussian = Complex<BigRational>;

/// Some labels of one element in an outer set. Each has a place in the answer, in the order asked,
/// and the weight of all solutions comes last.
pub(crate) struct Asked {
    pub(crate) set: Set,
    pub(crate) element: u32,
    pub(crate) labels: Range<u32>,
}

fn answer_len(asked: &[Asked]) -> usize {
    asked.iter().map(|each| each.labels.len()).sum::<usize>() + 1
}

/// Exact, from residues. A first pass on the weights' magnitudes shows how many are needed.
pub(crate) fn exact_marginals(
    job: &mut Job,
    weights: &Weights<Gaussian>,
    asked: &[Asked],
) -> Result<Vec<Gaussian>> {
    let (plan, options) = (job.plan, job.options);
    let mut sums: Option<Vec<Gaussian>> = None;
    Ways::in_slices(job, &mut |ways| {
        let watch = ways.watch(options)?;
        let bytes = |value: &Gaussian| rational_bytes(&value.re) + rational_bytes(&value.im);
        watch.hold(sums.iter().flatten().map(bytes).sum())?;
        let whole = WholeWeights::new(ways.weigh(plan, weights, &watch, bytes)?);
        let own = whole.marginals(&Reading::new(&ways, plan, asked, &watch)?, &watch)?;
        match &mut sums {
            Some(sums) => sums.iter_mut().zip(own).for_each(|(sum, term)| *sum += term),
            None => sums = Some(own),
        }
        Ok(())
    })?;
    Ok(sums.unwrap_or_else(|| vec![Gaussian::zero(); answer_len(asked)]))
}

/// In floats, for weights that are not negative. Nothing cancels then.
pub(crate) fn float_marginals(
    job: &mut Job,
    weights: &Weights<BigRational>,
    asked: &[Asked],
) -> Result<Vec<Wide>> {
    let (plan, options) = (job.plan, job.options);
    let mut sums = vec![Wide::default(); answer_len(asked)];
    let float = |weight: &BigRational| rounded(weight.numer()) * rounded(weight.denom()).recip();
    Ways::in_slices(job, &mut |ways| {
        let watch = ways.watch(options)?;
        let (leaves, constant) = ways.weigh(plan, weights, &watch, rational_bytes)?;
        let (reading, constant) = (Reading::new(&ways, plan, asked, &watch)?, float(&constant));
        watch.hold(reading.bytes::<Wide>())?;
        let own = reading.run(&Floats, &|leaf| leaves[leaf].iter().map(float).collect(), &watch)?;
        sums.iter_mut().zip(own).for_each(|(sum, term)| *sum = *sum + term * constant);
        Ok(())
    })?;
    Ok(sums)
}

/// Where the rows of the leaves go in the answer.
struct Reading<'a> {
    ways: &'a Ways,
    sweep: Sweep<'a>,
    /// For each table, pairs of a row and a place.
    places: Lists<(u32, u32)>,
    /// The places of labels that every solution has, and that of the total.
    certain: Vec<u32>,
    len: usize,
}

impl<'a> Reading<'a> {
    fn new(ways: &'a Ways, plan: &Plan, asked: &[Asked], watch: &Watch) -> Result<Self> {
        let leaf = |(number, table): (usize, &'a Table)| match table {
            Table::Leaf(leaf) => Some((number, leaf)),
            Table::Join(..) => None,
        };
        let leaves = ways.tables.iter().enumerate().filter_map(leaf).collect_vec();
        let (mut found, mut certain, mut first) = (Vec::new(), Vec::new(), 0);
        let mut wanted = vec![0; ways.tables.len()];
        for Asked { set, element, labels } in asked {
            let variable = plan.network.variable(*set, *element);
            let domain = plan.network.domain(variable);
            let label = domain.alphabet().and_then(|alphabet| alphabet.labels(*set));
            let label = label.expect("the variable is of this set");
            let place = |letter| {
                labels.contains(&label(letter)).then(|| first + label(letter) - labels.start)
            };
            if domain.letters() == 1 {
                certain.extend(place(0));
            } else {
                let (table, leaf) = leaves[plan.schedule.carriers[variable as usize] as usize];
                let column = leaf.columns(plan).find(|column| column.0 == variable);
                let field: Field = column.expect("a leaf has the variables that it carries").1;
                watch.worked(leaf.keys.rows.len())?;
                watch.hold(32 * leaf.keys.rows.len())?;
                for (row, key) in leaf.keys.rows.iter().enumerate() {
                    if let Some(place) = place(field.get(key) as u32) {
                        found.push((table as u32, (row as u32, place)));
                        wanted[table] |= bit(row);
                    }
                }
            }
            first += labels.len() as u32;
        }
        certain.push(first);
        let places = Lists::grouped(ways.tables.len(), found.iter().copied());
        Ok(Reading {
            ways,
            sweep: Sweep::new(ways, wanted),
            places,
            certain,
            len: answer_len(asked),
        })
    }

    /// What one [`run`](Self::run) needs.
    fn bytes<V>(&self) -> usize {
        (self.sweep.peak_rows + self.len) * size_of::<V>() + 64 * self.ways.tables.len()
    }

    fn run<S: Semiring<Value: Copy>>(
        &self,
        semiring: &S,
        leaves: LeafValues<S::Value>,
        watch: &Watch,
    ) -> Result<Vec<S::Value>> {
        let mut sums = vec![semiring.zero(); self.len];
        let total = self.sweep.run(semiring, leaves, watch, &mut |table, values| {
            for &(row, place) in &self.places[table as u32] {
                semiring.add(&mut sums[place as usize], &values[row as usize]);
            }
        })?;
        self.certain.iter().for_each(|&place| sums[place as usize] = total);
        Ok(sums)
    }
}

/// The weights of the leaves, with their denominators taken out.
struct WholeWeights {
    leaves: Vec<Vec<Complex<BigInt>>>,
    constant: Complex<BigInt>,
    denominator: BigInt,
    /// It has the denominator's prime factors, and is usually far smaller.
    radical: BigInt,
}

impl WholeWeights {
    fn new((leaves, constant): (Vec<Vec<Gaussian>>, Gaussian)) -> Self {
        let mut denominators = Vec::new();
        let mut whole = |weights: &[Gaussian]| {
            let common = common_denominator(weights.iter().flat_map(|each| [&each.re, &each.im]));
            let whole = |each: &Gaussian| {
                Complex::new(cleared(&each.re, &common), cleared(&each.im, &common))
            };
            let weights = weights.iter().map(whole).collect_vec();
            denominators.extend((!common.is_one()).then_some(common));
            weights
        };
        let leaves = leaves.into_iter().map(|weights| whole(&weights)).collect();
        let constant = whole(&[constant]).remove(0);
        let radical = denominators.iter().unique().cloned().tree_reduce(|a, b| a.lcm(&b));
        let denominator = denominators.into_iter().tree_reduce(|a, b| a * b);
        let [denominator, radical] =
            [denominator, radical].map(|own| own.unwrap_or_else(BigInt::one));
        WholeWeights { leaves, constant, denominator, radical }
    }

    fn marginals(&self, reading: &Reading, watch: &Watch) -> Result<Vec<Gaussian>> {
        let magnitude = |weight: &Complex<BigInt>| rounded(&(weight.re.abs() + weight.im.abs()));
        let magnitudes = |leaf: usize| self.leaves[leaf].iter().map(magnitude).collect();
        let bound = sweep::total(reading.ways, &Floats, &magnitudes, watch)?;
        // One bit each for the significand, its rounding and the sign.
        let bits = bound.parts().1 as u64 + 3;
        let is_real = self.leaves.iter().flatten().all(|weight| weight.im.is_zero());
        // The answer is held as residues and then as fractions.
        let each = 300 + (2 * bits + self.denominator.bits()) as usize / 8;
        watch.hold(reading.len.saturating_mul(if is_real { each } else { 2 * each }))?;
        let wholes = match is_real && bits <= u64::from(i128::BITS) {
            true => self.in_two_words(reading, watch)?,
            false => self.in_prime_fields(reading, bits, is_real, watch)?,
        };
        let value = |whole: Complex<BigInt>| {
            watch.worked(1)?;
            let whole = if self.constant.is_one() { whole } else { whole * &self.constant };
            Ok(Complex::new(self.fraction(whole.re), self.fraction(whole.im)))
        };
        wholes.into_iter().map(value).collect()
    }

    /// Modulo 2¹²⁸, which is exact for answers that are known to fit.
    fn in_two_words(&self, reading: &Reading, watch: &Watch) -> Result<Vec<Complex<BigInt>>> {
        watch.fits(reading.bytes::<i128>())?;
        let residue = |weight: &Complex<BigInt>| {
            let low = (&weight.re & BigInt::from(u128::MAX)).to_u128().expect("it has 128 bits");
            Wrapping(low.cast_signed())
        };
        let leaves = |leaf: usize| self.leaves[leaf].iter().map(residue).collect();
        let sums = reading.run(&Ring::default(), &leaves, watch)?;
        Ok(sums.into_iter().map(|Wrapping(sum)| BigInt::from(sum).into()).collect())
    }

    fn in_prime_fields(
        &self,
        reading: &Reading,
        bits: u64,
        is_real: bool,
        watch: &Watch,
    ) -> Result<Vec<Complex<BigInt>>> {
        let lanes = Lanes::covering(bits)
            .ok_or_else(|| Error::TooHard(format!("the marginals have about {bits} bits each")))?;
        let bytes = reading.bytes::<Line>();
        watch.fits(bytes)?;
        let pool = (lanes.len() > 1).then(|| watch.options.pool()).flatten();
        let pool = pool.filter(|pool| watch.fits(bytes * pool.current_num_threads()).is_ok());
        let residues = parallel::map(pool, lanes.iter(), |lanes| {
            self.residues(reading, lanes, is_real, watch)
        })?;
        let reconstruction = Reconstruction::new(&lanes, watch)?;
        let value = |place: usize| {
            watch.worked(lanes.len())?;
            let part =
                |part: usize| reconstruction.integer(residues.iter().map(|own| own[part][place]));
            Ok(Complex::new(part(0), if is_real { BigInt::ZERO } else { part(1) }))
        };
        (0..reading.len).map(value).collect()
    }

    /// The real parts, and the imaginary parts unless there are none.
    fn residues(
        &self,
        reading: &Reading,
        lanes: &Lanes,
        is_real: bool,
        watch: &Watch,
    ) -> Result<[Vec<Line>; 2]> {
        let with_unit = |unit: Line| {
            let value = |weight: &Complex<BigInt>| {
                let mut value = lanes.integer(&weight.re);
                lanes.add_product(&mut value, &unit, &lanes.integer(&weight.im));
                value
            };
            reading.run(lanes, &|leaf| self.leaves[leaf].iter().map(value).collect(), watch)
        };
        if is_real {
            return Ok([with_unit(lanes.zero())?, Vec::new()]);
        }
        // A number and its conjugate give both parts.
        let (unit, half) = (lanes.imaginary_unit(), lanes.half());
        let (mut real, mut imaginary) = (with_unit(unit)?, with_unit(lanes.negated(&unit))?);
        for (number, conjugate) in real.iter_mut().zip(&mut imaginary) {
            let negated = lanes.negated(number);
            lanes.add(number, conjugate);
            *number = lanes.mul(number, &half);
            lanes.add(conjugate, &negated);
            *conjugate = lanes.mul(&lanes.mul(conjugate, &half), &unit);
        }
        Ok([real, imaginary])
    }

    /// Over the denominator, in lowest terms. A greatest common divisor of the two would take
    /// quadratic time.
    fn fraction(&self, mut numerator: BigInt) -> BigRational {
        if numerator.is_zero() {
            return BigRational::zero();
        }
        let (mut denominator, mut common) = (self.denominator.clone(), self.radical.clone());
        while !common.is_one() {
            common = (&numerator % &common).gcd(&common);
            common = (&denominator % &common).gcd(&common);
            (numerator, denominator) = (numerator / &common, denominator / &common);
            common = &common * &common;
        }
        BigRational::new_raw(numerator, denominator)
    }
}

/// The magnitude, to the precision of a float.
fn rounded(integer: &BigInt) -> Wide {
    let shift = integer.bits().saturating_sub(64);
    let top = (integer.magnitude() >> shift).iter_u64_digits().next().unwrap_or(0);
    Wide::new(top as f64, shift as i64)
}

struct Floats;

impl Semiring for Floats {
    type Value = Wide;

    fn zero(&self) -> Wide {
        Wide::default()
    }

    fn one(&self) -> Wide {
        1.0.into()
    }

    fn is_zero(&self, value: &Wide) -> bool {
        *value == Wide::default()
    }

    #[inline]
    fn add(&self, sum: &mut Wide, term: &Wide) {
        *sum = *sum + *term;
    }

    #[inline]
    fn mul(&self, a: &Wide, b: &Wide) -> Wide {
        *a * *b
    }
}
