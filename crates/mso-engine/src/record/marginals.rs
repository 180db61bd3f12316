//! For labels of elements, the weight of the solutions that have them.

use std::ops::Range;

use itertools::Itertools;
use num_bigint::BigInt;
use num_complex::Complex;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::sweep::{self, LeafValues, Sweep};
use super::tables::{Record, Recorded};
use crate::base::{Budget, Field, Halt, Lists, Result, parallel};
use crate::compile::Set;
use crate::contract::Weights;
use crate::numbers::{
    Gaussian, Line, Remainders, Semiring, SmallPrimes, Wide, WideFloats, cleared,
    common_denominator, rational_bytes,
};
use crate::plan::Plan;

/// Some labels of one element in an outer set. Each has a place in the answer, in the order asked,
/// and the weight of all solutions comes last.
pub(crate) struct Asked {
    pub(crate) set: Set,
    pub(crate) element: u32,
    pub(crate) labels: Range<u32>,
}

pub(crate) fn answer_len(asked: &[Asked]) -> usize {
    asked.iter().map(|each| each.labels.len()).sum::<usize>() + 1
}

/// Where the rows of the leaves go in the answer.
pub(crate) struct Places<'a> {
    record: &'a Record,
    plan: &'a Plan,
    budget: &'a Budget<'a>,
    sweep: Sweep<'a>,
    /// For each table, pairs of a row and a place.
    places: Lists<(u32, u32)>,
    /// The places of labels that every solution has, and that of the total.
    certain: Vec<u32>,
    len: usize,
}

impl<'a> Places<'a> {
    pub(crate) fn new(
        record: &'a Record,
        plan: &'a Plan,
        asked: &[Asked],
        budget: &'a Budget,
    ) -> Result<Self> {
        let leaf = |(number, table): (usize, &'a Recorded)| match table {
            Recorded::Leaf(leaf) => Some((number, leaf)),
            Recorded::Join(..) => None,
        };
        let leaves = record.tables.iter().enumerate().filter_map(leaf).collect_vec();
        let (mut found, mut certain, mut first) = (Vec::new(), Vec::new(), 0);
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
                budget.spend_rows(leaf.keys.rows.len())?;
                budget.hold(32 * leaf.keys.rows.len())?;
                for (row, key) in leaf.keys.rows.iter().enumerate() {
                    if let Some(place) = place(field.get(key) as u32) {
                        found.push((table as u32, (row as u32, place)));
                    }
                }
            }
            first += labels.len() as u32;
        }
        certain.push(first);
        let places = Lists::grouped(record.tables.len(), found.iter().copied());
        let sweep = Sweep::new(record, places.iter().map(|own| !own.is_empty()).collect());
        Ok(Places { record, plan, budget, sweep, places, certain, len: answer_len(asked) })
    }

    /// The marginals, from residues. A first pass on the weights' magnitudes shows how many are needed.
    pub(crate) fn exactly(&self, weights: Weights<Gaussian>) -> Result<Vec<Gaussian>> {
        let bytes = |value: &Gaussian| rational_bytes(&value.re) + rational_bytes(&value.im);
        let weighed = self.record.weigh(self.plan, weights, self.budget, bytes)?;
        WholeWeights::new(weighed).marginals(self)
    }

    /// The marginals, for weights that are not negative. Nothing cancels then.
    pub(crate) fn in_floats(&self, weights: Weights<BigRational>) -> Result<Vec<Wide>> {
        let float = |weight: &BigRational| {
            Wide::of_magnitude(weight.numer()) * Wide::of_magnitude(weight.denom()).recip()
        };
        let (leaves, constant) =
            self.record.weigh(self.plan, weights, self.budget, rational_bytes)?;
        self.budget.hold(self.bytes::<Wide>())?;
        let sums = self.run(&WideFloats, &|leaf| leaves[leaf].iter().map(float).collect())?;
        let constant = float(&constant);
        Ok(sums.into_iter().map(|sum| sum * constant).collect())
    }

    /// What one [`run`](Self::run) needs.
    fn bytes<V>(&self) -> usize {
        (self.sweep.peak_rows + self.len) * size_of::<V>() + 64 * self.record.tables.len()
    }

    fn run<V: Copy>(
        &self,
        ring: &impl Semiring<Value = V>,
        leaves: LeafValues<V>,
    ) -> Result<Vec<V>> {
        let mut sums = vec![ring.zero(); self.len];
        let total = self.sweep.run(ring, leaves, self.budget, &mut |table, values| {
            for &(row, place) in &self.places[table as u32] {
                ring.add(&mut sums[place as usize], &values[row as usize]);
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
    is_real: bool,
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
        let leaves = leaves.into_iter().map(|weights| whole(&weights)).collect_vec();
        let is_real = leaves.iter().flatten().all(|weight| weight.im.is_zero());
        let constant = whole(&[constant]).remove(0);
        let radical = denominators.iter().unique().cloned().tree_reduce(|a, b| a.lcm(&b));
        let denominator = denominators.into_iter().tree_reduce(|a, b| a * b);
        let [denominator, radical] =
            [denominator, radical].map(|own| own.unwrap_or_else(BigInt::one));
        WholeWeights { leaves, constant, denominator, radical, is_real }
    }

    fn marginals(&self, places @ Places { budget, .. }: &Places) -> Result<Vec<Gaussian>> {
        let magnitude =
            |weight: &Complex<BigInt>| Wide::of_magnitude(&(weight.re.abs() + weight.im.abs()));
        let magnitudes = |leaf: usize| self.leaves[leaf].iter().map(magnitude).collect();
        let bound = sweep::total(places.record, &WideFloats, &magnitudes, budget)?;
        // One bit each for the significand, its rounding and the sign.
        let bits = bound.parts().1 as u64 + 3;
        // The answer is held as residues and then as fractions.
        let each = 300 + (2 * bits + self.denominator.bits()) as usize / 8;
        budget.hold(places.len.saturating_mul(if self.is_real { each } else { 2 * each }))?;
        let wholes = self.in_prime_fields(places, bits)?;
        let value = |whole: Complex<BigInt>| {
            budget.spend_rows(1)?;
            let whole = if self.constant.is_one() { whole } else { whole * &self.constant };
            Ok(Complex::new(self.fraction(whole.re), self.fraction(whole.im)))
        };
        wholes.into_iter().map(value).collect()
    }

    fn in_prime_fields(&self, places: &Places, bits: u64) -> Result<Vec<Complex<BigInt>>> {
        let primes = SmallPrimes::covering(bits)
            .ok_or_else(|| Halt::TooHard(format!("the marginals have about {bits} bits each")))?;
        let (budget, bytes) = (places.budget, places.bytes::<Line>());
        budget.fits(bytes)?;
        let pool = (primes.len() > 1).then(|| budget.pool()).flatten();
        let pool = pool.filter(|pool| budget.fits(bytes * pool.current_num_threads()).is_ok());
        let residues = parallel::map(pool, primes.iter(), |primes| self.residues(places, primes))?;
        let fields = primes.iter().flat_map(|own| own.fields).collect_vec();
        let remainders = Remainders::new(&fields, budget)?;
        let value = |place: usize| {
            budget.spend_rows(primes.len())?;
            let part = |part: usize| {
                let lines = primes.iter().zip(&residues);
                remainders.integer(lines.flat_map(|(primes, own)| primes.decode(&own[part][place])))
            };
            Ok(Complex::new(part(0), if self.is_real { BigInt::ZERO } else { part(1) }))
        };
        (0..places.len).map(value).collect()
    }

    /// The real parts, and the imaginary parts unless there are none.
    fn residues(&self, places: &Places, primes: &SmallPrimes) -> Result<[Vec<Line>; 2]> {
        let with_unit = |unit: Line| {
            let value = |weight: &Complex<BigInt>| {
                let mut value = primes.integer(&weight.re);
                primes.add_product(&mut value, &unit, &primes.integer(&weight.im));
                value
            };
            places.run(primes, &|leaf| self.leaves[leaf].iter().map(value).collect())
        };
        if self.is_real {
            return Ok([with_unit(primes.zero())?, Vec::new()]);
        }
        // A number and its conjugate give both parts.
        let (unit, half) = (primes.imaginary_unit(), primes.half());
        let (mut real, mut imaginary) = (with_unit(unit)?, with_unit(primes.negated(&unit))?);
        for (number, conjugate) in real.iter_mut().zip(&mut imaginary) {
            let negated = primes.negated(number);
            primes.add(number, conjugate);
            *number = primes.mul(number, &half);
            primes.add(conjugate, &negated);
            *conjugate = primes.mul(&primes.mul(conjugate, &half), &unit);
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
