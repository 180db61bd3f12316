//! Prime fields.

use num_bigint::{BigInt, BigUint, Sign};
use rand::{Rng, SeedableRng};

use super::semiring::{Semiring, power};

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
        power(&self, &base, exponent)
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
        let append = |high: u128, digit: u64| (high << 64 | u128::from(digit)) % u128::from(self.0);
        integer.iter_u64_digits().rev().fold(0, append) as u64
    }

    pub(crate) fn reduce_signed(self, integer: &BigInt) -> u64 {
        let residue = self.reduce(integer.magnitude());
        if integer.sign() == Sign::Minus { self.sub(0, residue) } else { residue }
    }

    /// Inverts values other than zero, with three products for each.
    pub(crate) fn invert_all(self, values: &mut [u64]) {
        let (mut before, mut product) = (Vec::with_capacity(values.len()), 1);
        for value in &*values {
            before.push(product);
            product = self.mul(&product, value);
        }
        let mut inverse = self.inverse(product);
        for (value, before) in values.iter_mut().zip(before).rev() {
            (*value, inverse) = (self.mul(&inverse, &before), self.mul(&inverse, value));
        }
    }

    /// The powers of an element of this `order`, which divides the prime less one.
    pub(crate) fn roots_of_unity(self, order: usize) -> Vec<u64> {
        let powers = |base: u64| {
            let root = self.pow(base, (self.0 - 1) / order as u64);
            let further =
                std::iter::successors(Some(root), move |power| Some(self.mul(power, &root)));
            Vec::from_iter([1].into_iter().chain(further.take_while(|&power| power != 1)))
        };
        (2..).map(powers).find(|powers| powers.len() == order).expect("the units are cyclic")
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
