//! Prime fields, and the way back from residues to integers.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use rand::{Rng, SeedableRng};

use super::Semiring;

/// The integers modulo a prime, as `0..prime`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PrimeField(u64);

impl PrimeField {
    /// `None` unless `prime` is one.
    pub fn new(prime: u64) -> Option<Self> {
        primal_check::miller_rabin(prime).then_some(PrimeField(prime))
    }

    /// The number of elements.
    pub fn prime(self) -> u64 {
        self.0
    }

    /// `base` to the power `exponent`.
    pub fn pow(self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, &base) } else { square }
        })
    }

    /// The inverse of a value other than zero.
    pub fn inverse(self, value: u64) -> u64 {
        self.pow(value, self.0 - 2)
    }

    /// `a` minus `b`, both of them reduced.
    pub fn sub(self, a: u64, b: u64) -> u64 {
        if a >= b { a - b } else { self.0 - (b - a) }
    }

    /// The residue of an integer.
    pub fn reduce(self, integer: &BigUint) -> u64 {
        (integer % self.0).to_u64().unwrap_or_default()
    }
}

impl Semiring for PrimeField {
    type Value = u64;

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    fn is_zero(&self, value: &u64) -> bool {
        *value == 0
    }

    fn add(&self, sum: &mut u64, term: &u64) {
        *sum = ((u128::from(*sum) + u128::from(*term)) % u128::from(self.0)) as u64;
    }

    fn mul(&self, a: &u64, b: &u64) -> u64 {
        (u128::from(*a) * u128::from(*b) % u128::from(self.0)) as u64
    }
}

/// Distinct primes between 2⁵⁹ and 2⁶⁰ that are 1 modulo `order`, drawn uniformly from a fixed seed.
pub fn random_primes(order: u32) -> impl Iterator<Item = PrimeField> {
    let step = u64::from(order.max(1));
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(step);
    let mut seen = rustc_hash::FxHashSet::default();
    let candidates = std::iter::repeat_with(move || {
        random.random_range((1 << 59) / step + 1..(1 << 60) / step) * step + 1
    });
    let has_no_small_factor = |candidate: &u64| {
        [2, 3, 5, 7, 11, 13, 17, 19, 23].iter().all(|factor| !candidate.is_multiple_of(*factor))
    };
    candidates
        .filter(has_no_small_factor)
        .filter_map(PrimeField::new)
        .filter(move |field| seen.insert(field.0))
}

/// An integer known modulo a growing product of primes.
#[derive(Clone, Debug)]
pub struct Residues {
    value: BigUint,
    modulus: BigUint,
}

impl Default for Residues {
    fn default() -> Self {
        Residues { value: BigUint::ZERO, modulus: 1_u8.into() }
    }
}

impl Residues {
    /// Adds what the integer is in a field not used before.
    pub fn push(&mut self, field: PrimeField, residue: u64) {
        let gap = field.sub(residue, field.reduce(&self.value));
        self.value += &self.modulus * field.mul(&gap, &field.inverse(field.reduce(&self.modulus)));
        self.modulus *= field.0;
    }

    /// The least natural number with all the residues.
    pub fn value(&self) -> &BigUint {
        &self.value
    }

    /// The product of the primes.
    pub fn modulus(&self) -> &BigUint {
        &self.modulus
    }
}

const LANES: usize = 4;

/// Four prime fields side by side, so that one pass over the keys serves them all. Values are in
/// Montgomery form: make them with [`encode`](Self::encode).
#[derive(Clone, Debug)]
pub struct PrimeLanes {
    primes: [u64; LANES],
    /// Of each prime, modulo 2⁶⁴.
    inverses: [u64; LANES],
    one: [u64; LANES],
}

impl PrimeLanes {
    /// `None` unless each prime is odd and below 2⁶⁰. They need not differ.
    pub fn new(fields: [PrimeField; LANES]) -> Option<Self> {
        let primes = fields.map(PrimeField::prime);
        let inverse = |prime: u64| {
            (0..5).fold(prime, |guess, _| {
                guess.wrapping_mul(2_u64.wrapping_sub(prime.wrapping_mul(guess)))
            })
        };
        let lanes = PrimeLanes {
            primes,
            inverses: primes.map(inverse),
            one: primes.map(|prime| ((1 << 64) % u128::from(prime)) as u64),
        };
        primes.iter().all(|&prime| prime > 2 && prime < 1 << 60).then_some(lanes)
    }

    /// The value with these residues.
    pub fn encode(&self, residues: [u64; LANES]) -> [u64; LANES] {
        std::array::from_fn(|lane| {
            PrimeField(self.primes[lane]).mul(&residues[lane], &self.one[lane])
        })
    }

    /// The residues of a value.
    pub fn decode(&self, value: [u64; LANES]) -> [u64; LANES] {
        std::array::from_fn(|lane| self.reduce(lane, u128::from(value[lane])))
    }

    /// Divides by 2⁶⁴ a number below 2⁶⁴ times the prime.
    #[inline]
    fn reduce(&self, lane: usize, wide: u128) -> u64 {
        let prime = self.primes[lane];
        let multiple =
            u128::from((wide as u64).wrapping_mul(self.inverses[lane])) * u128::from(prime);
        let difference = ((wide >> 64) as u64).wrapping_sub((multiple >> 64) as u64);
        difference.min(difference.wrapping_add(prime))
    }

    /// The same for a number up to four times as large.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    pub(super) fn reduce_strip(&self, lane: usize, wide: u128) -> u64 {
        let less = |high: u64, multiple: u64| high.min(high.wrapping_sub(multiple));
        let high = less(less((wide >> 64) as u64, 2 * self.primes[lane]), self.primes[lane]);
        self.reduce(lane, u128::from(high) << 64 | u128::from(wide as u64))
    }

    #[inline]
    fn add_lane(&self, lane: usize, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.primes[lane]))
    }
}

impl Semiring for PrimeLanes {
    type Value = [u64; LANES];

    fn zero(&self) -> Self::Value {
        [0; LANES]
    }

    fn one(&self) -> Self::Value {
        self.one
    }

    #[inline]
    fn is_zero(&self, value: &Self::Value) -> bool {
        value.iter().fold(0, |any, lane| any | lane) == 0
    }

    #[inline]
    fn add(&self, sum: &mut Self::Value, term: &Self::Value) {
        *sum = std::array::from_fn(|lane| self.add_lane(lane, sum[lane], term[lane]));
    }

    #[inline]
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        std::array::from_fn(|lane| self.reduce(lane, u128::from(a[lane]) * u128::from(b[lane])))
    }

    #[inline]
    fn multiply_matrices(
        &self,
        left: &[Self::Value],
        right: &[Self::Value],
        product: &mut [Self::Value],
        depth: usize,
    ) {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V3::try_new().filter(|_| depth >= 6) {
            let lanes = self;
            return simd.vectorize(super::modular_matrix::Product {
                simd,
                lanes,
                left,
                right,
                product,
                depth,
            });
        }
        // Sixteen products fit under one reduction.
        let width = right.len() / depth;
        for (start, column) in itertools::iproduct!((0..depth).step_by(16), 0..width) {
            let terms: smallvec::SmallVec<[Self::Value; 16]> =
                (start..depth.min(start + 16)).map(|row| right[row * width + column]).collect();
            for (factors, sums) in left.chunks_exact(depth).zip(product.chunks_exact_mut(width)) {
                let mut wide = [0_u128; LANES];
                for (factor, term) in factors[start..].iter().zip(&terms) {
                    (0..LANES).for_each(|lane| {
                        wide[lane] += u128::from(factor[lane]) * u128::from(term[lane])
                    });
                }
                self.add(
                    &mut sums[column],
                    &std::array::from_fn(|lane| self.reduce(lane, wide[lane])),
                );
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn matrix_products_of_the_largest_residues_match_the_definition() {
        let primes = [(1 << 60) - 93, (1 << 59) + 131, 1_000_000_007, 3];
        let lanes = PrimeLanes::new(primes.map(|prime| PrimeField::new(prime).unwrap())).unwrap();
        for (depth, width) in itertools::iproduct!([1, 5, 6, 8, 9, 64, 65, 200], 1..=7) {
            let matrix = |cells: u64| {
                (0..cells).map(|cell| primes.map(|p| p - 1 - cell * cell % 3)).collect_vec()
            };
            let (left, right) = (matrix(3 * depth as u64), matrix((depth * width) as u64));
            let (mut product, mut expected) = (matrix(3 * width as u64), matrix(3 * width as u64));
            lanes.multiply_matrices(&left, &right, &mut product, depth);
            for (row, middle, column) in itertools::iproduct!(0..3, 0..depth, 0..width) {
                let (factor, term) = (&left[row * depth + middle], &right[middle * width + column]);
                lanes.add_product(&mut expected[row * width + column], factor, term);
            }
            assert_eq!(product, expected, "{depth} by {width}");
        }
    }

    #[test]
    fn lanes_and_residues_recover_a_large_dot_product() {
        let fields: [PrimeField; LANES] = random_primes(14).next_array().unwrap();
        assert!(fields.iter().all(|field| field.prime() % 14 == 1 && field.prime().ilog2() == 59));
        let lanes = PrimeLanes::new(fields).unwrap();
        let numbers = (0..40)
            .map(|index| (BigUint::from(1_u8) << 100) - BigUint::from(3_u8).pow(index))
            .collect_vec();
        let values = numbers
            .iter()
            .map(|number| lanes.encode(fields.map(|field| field.reduce(number))))
            .collect_vec();
        let mut product = [lanes.one()];
        lanes.multiply_matrices(&values, &values, &mut product, values.len());
        let mut residues = Residues::default();
        fields
            .into_iter()
            .zip(lanes.decode(product[0]))
            .for_each(|(field, residue)| residues.push(field, residue));
        assert_eq!(
            *residues.value(),
            numbers.iter().map(|number| number * number).sum::<BigUint>() + 1_u8
        );
    }
}
