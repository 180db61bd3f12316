//! Many small prime fields side by side.
//!
//! Exact marginals take a product of two long numbers for each row. On residues that is linear in
//! their length, and primes of 31 bits let vector instructions do it.

use std::array::from_fn;

use itertools::Itertools;
use num_bigint::{BigInt, Sign};

use super::prime_field::PrimeField;
use super::semiring::Semiring;

/// With half as many, going through the pairs takes as long as the arithmetic does.
pub(crate) const LANES: usize = 32;

/// A residue for each prime, in Montgomery form. Aligning it to a cache line is slower, as the
/// allocator then seldom hands out a block that is still in the cache.
#[derive(Clone, Copy)]
pub(crate) struct Line([u32; LANES]);

/// Fields whose primes are below 2³¹.
pub(crate) struct SmallPrimes {
    pub(crate) fields: [PrimeField; LANES],
    primes: [u32; LANES],
    /// Of each prime, modulo 2³².
    inverses: [u32; LANES],
    one: Line,
    /// The number 2³².
    radix: Line,
}

impl SmallPrimes {
    /// Enough of them for the product of the primes to have more than `bits` bits, unless there are
    /// too few primes. Each has a square root of −1.
    pub(crate) fn covering(bits: u64) -> Option<Vec<SmallPrimes>> {
        let candidates = (1 << 28..1 << 29).rev().map(|quarter| 4 * quarter + 1);
        let (mut primes, mut all, mut covered) =
            (candidates.filter_map(PrimeField::new), Vec::new(), 0.0);
        while covered <= bits as f64 + 1.0 {
            let fields: [PrimeField; LANES] = primes.next_array()?;
            covered += fields.iter().map(|field| (field.prime() as f64).log2()).sum::<f64>();
            all.push(SmallPrimes::new(fields));
        }
        Some(all)
    }

    /// The primes are odd and below 2³¹, and need not differ.
    pub(crate) fn new(fields: [PrimeField; LANES]) -> Self {
        let primes = fields.map(|field| field.prime() as u32);
        let inverse = |prime: u32| {
            let closer =
                |guess: u32, _| guess.wrapping_mul(2_u32.wrapping_sub(prime.wrapping_mul(guess)));
            (0..4).fold(prime, closer)
        };
        let (mut inverses, mut one, mut radix) = ([0; LANES], Line([0; LANES]), Line([0; LANES]));
        let mut own = (0, 0, 0);
        for (lane, &prime) in primes.iter().enumerate() {
            if lane == 0 || prime != primes[lane - 1] {
                let unit = (1 << 32) % u64::from(prime);
                own = (inverse(prime), unit as u32, (unit * unit % u64::from(prime)) as u32);
            }
            (inverses[lane], one.0[lane], radix.0[lane]) = own;
        }
        SmallPrimes { fields, primes, inverses, one, radix }
    }

    /// The value with these residues, which need not be reduced.
    #[inline(always)]
    pub(crate) fn encode(&self, residues: [u32; LANES]) -> Line {
        self.mul(&Line(residues), &self.radix)
    }

    /// The residue in each field.
    pub(crate) fn decode(&self, value: &Line) -> [u64; LANES] {
        self.mul(value, &Line([1; LANES])).0.map(u64::from)
    }

    pub(crate) fn integer(&self, integer: &BigInt) -> Line {
        let append = |high: Line, digit: u32| {
            let mut sum = self.encode([digit; LANES]);
            self.add_product(&mut sum, &high, &self.radix);
            sum
        };
        let magnitude = integer.iter_u32_digits().rev().fold(self.zero(), append);
        if integer.sign() == Sign::Minus { self.negated(&magnitude) } else { magnitude }
    }

    pub(crate) fn negated(&self, value: &Line) -> Line {
        Line(from_fn(|lane| (self.primes[lane] - value.0[lane]) % self.primes[lane]))
    }

    pub(crate) fn half(&self) -> Line {
        self.encode(self.primes.map(|prime| prime.div_ceil(2)))
    }

    /// A square root of −1.
    pub(crate) fn imaginary_unit(&self) -> Line {
        self.encode(self.fields.map(|field| {
            let mut roots = (2..).map(|base| field.pow(base, field.prime() / 4));
            roots.find(|root| field.mul(root, root) != 1).expect("half of all bases do") as u32
        }))
    }
}

// Plain loops over the lanes are the form that is vectorised in every profile.
#[allow(clippy::needless_range_loop)]
impl Semiring for SmallPrimes {
    type Value = Line;

    #[inline(always)]
    fn zero(&self) -> Line {
        Line([0; LANES])
    }

    #[inline(always)]
    fn one(&self) -> Line {
        self.one
    }

    fn is_zero(&self, value: &Line) -> bool {
        value.0 == [0; LANES]
    }

    #[inline(always)]
    fn add(&self, sum: &mut Line, term: &Line) {
        let mut lanes = sum.0;
        for at in 0..LANES {
            lanes[at] += term.0[at];
            lanes[at] = lanes[at].min(lanes[at].wrapping_sub(self.primes[at]));
        }
        sum.0 = lanes;
    }

    /// Two lanes share a word, as they do in the processors' widening multiplications.
    #[inline(always)]
    fn mul(&self, a: &Line, b: &Line) -> Line {
        const LOW: u64 = u32::MAX as u64;
        /// The product less a multiple of the prime that clears its low half.
        #[inline(always)]
        fn reduced(a: u64, b: u64, inverse: u64, prime: u64) -> u64 {
            (a * b).wrapping_sub(((((a * b) & LOW) * inverse) & LOW) * prime)
        }
        let [a, b, inverses, primes]: [[u64; LANES / 2]; 4] =
            pulp::cast([a.0, b.0, self.inverses, self.primes]);
        let mut words = [0; LANES / 2];
        for at in 0..LANES / 2 {
            let low = reduced(a[at] & LOW, b[at] & LOW, inverses[at] & LOW, primes[at] & LOW);
            let high = reduced(a[at] >> 32, b[at] >> 32, inverses[at] >> 32, primes[at] >> 32);
            words[at] = low >> 32 | high;
        }
        let mut lanes: [u32; LANES] = pulp::cast(words);
        for at in 0..LANES {
            lanes[at] = lanes[at].min(lanes[at].wrapping_add(self.primes[at]));
        }
        Line(lanes)
    }

    #[inline(always)]
    fn add_product(&self, sum: &mut Line, a: &Line, b: &Line) {
        self.add(sum, &self.mul(a, b));
    }
}
