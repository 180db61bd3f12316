//! Many small prime fields side by side, and the way back from them to integers.
//!
//! Exact marginals take a product of two long numbers for each row. On residues that is linear in
//! their length, and primes of 31 bits let vector instructions do it.

use std::array::from_fn;

use itertools::Itertools;
use num_bigint::{BigInt, BigUint, Sign};

use crate::base::{Result, Watch};
use crate::semiring::{PrimeField, Semiring};

/// With half as many, going through the pairs takes as long as the arithmetic does.
const LANES: usize = 32;

/// A residue for each prime, in Montgomery form. Aligning it to a cache line is slower, as the
/// allocator then seldom hands out a block that is still in the cache.
#[derive(Clone, Copy)]
pub(super) struct Line([u32; LANES]);

/// Fields whose primes are below 2³¹, and have a square root of −1.
pub(super) struct Lanes {
    fields: [PrimeField; LANES],
    primes: [u32; LANES],
    /// Of each prime, modulo 2³².
    inverses: [u32; LANES],
    one: Line,
    /// The number 2³².
    radix: Line,
}

impl Lanes {
    /// Enough of them for the product of the primes to have more than `bits` bits, unless there are
    /// too few primes.
    pub(super) fn covering(bits: u64) -> Option<Vec<Lanes>> {
        let candidates = (1 << 28..1 << 29).rev().map(|quarter| 4 * quarter + 1);
        let (mut primes, mut all, mut covered) =
            (candidates.filter_map(PrimeField::new), Vec::new(), 0.0);
        while covered <= bits as f64 + 1.0 {
            let fields: [PrimeField; LANES] = primes.next_array()?;
            covered += fields.iter().map(|field| (field.prime() as f64).log2()).sum::<f64>();
            let primes = fields.map(|field| field.prime() as u32);
            let inverse = |prime: u32| {
                let closer = |guess: u32, _| {
                    guess.wrapping_mul(2_u32.wrapping_sub(prime.wrapping_mul(guess)))
                };
                (0..4).fold(prime, closer)
            };
            let [one, radix] =
                [32, 64].map(|power| Line(fields.map(|field| field.pow(2, power) as u32)));
            all.push(Lanes { fields, primes, inverses: primes.map(inverse), one, radix });
        }
        Some(all)
    }

    /// The value with these residues, which need not be reduced.
    fn encode(&self, residues: [u32; LANES]) -> Line {
        self.mul(&Line(residues), &self.radix)
    }

    pub(super) fn integer(&self, integer: &BigInt) -> Line {
        let append = |high: Line, digit: u32| {
            let mut sum = self.encode([digit; LANES]);
            self.add_product(&mut sum, &high, &self.radix);
            sum
        };
        let magnitude = integer.iter_u32_digits().rev().fold(self.zero(), append);
        if integer.sign() == Sign::Minus { self.negated(&magnitude) } else { magnitude }
    }

    pub(super) fn negated(&self, value: &Line) -> Line {
        Line(from_fn(|lane| (self.primes[lane] - value.0[lane]) % self.primes[lane]))
    }

    pub(super) fn half(&self) -> Line {
        self.encode(self.primes.map(|prime| prime.div_ceil(2)))
    }

    /// A square root of −1.
    pub(super) fn imaginary_unit(&self) -> Line {
        self.encode(self.fields.map(|field| {
            let mut roots = (2..).map(|base| field.pow(base, field.prime() / 4));
            roots.find(|root| field.mul(root, root) != 1).expect("half of all bases do") as u32
        }))
    }
}

// Plain loops over the lanes are the form that is vectorised in every profile.
#[allow(clippy::needless_range_loop)]
impl Semiring for Lanes {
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

/// Primes are put together this many at a time in 128 bits.
const GROUP: usize = 4;

/// The Chinese remainder theorem, set up for many numbers. With M the product of all primes, a
/// number is the sum over each prime p of a digit times M/p, and is added up along a tree.
pub(super) struct Reconstruction<'a> {
    lanes: &'a [Lanes],
    /// What turns residues into digits: the inverse of M/p, not in Montgomery form.
    factors: Vec<Line>,
    /// The products of the groups of primes, then of pairs of those, and so on up to M.
    levels: Vec<Vec<BigUint>>,
}

impl<'a> Reconstruction<'a> {
    pub(super) fn new(lanes: &'a [Lanes], watch: &Watch) -> Result<Self> {
        let primes = || lanes.iter().flat_map(|lanes| lanes.primes);
        let factor = |own: &Lanes| {
            watch.worked(LANES * lanes.len())?;
            let times = |product: Line, prime: u32| {
                own.mul(
                    &product,
                    &own.encode(own.primes.map(|own| if own == prime { 1 } else { prime })),
                )
            };
            let Line(others) = own.mul(&primes().fold(own.one, times), &Line([1; LANES]));
            Ok(Line(from_fn(|lane| own.fields[lane].inverse(others[lane].into()) as u32)))
        };
        let groups = lanes.iter().flat_map(|lanes| lanes.primes.chunks(GROUP));
        let mut levels = vec![groups.map(|group| group.iter().product()).collect_vec()];
        while let Some(level @ [_, _, ..]) = levels.last().map(Vec::as_slice) {
            levels.push(level.chunks(2).map(|pair: &[BigUint]| pair.iter().product()).collect());
        }
        Ok(Reconstruction {
            lanes,
            factors: lanes.iter().map(factor).collect::<Result<_>>()?,
            levels,
        })
    }

    /// The integer of least magnitude that has one value in each of the lanes.
    pub(super) fn integer(&self, values: impl Iterator<Item = Line>) -> BigInt {
        let mut sums: Vec<BigUint> = Vec::with_capacity(self.levels[0].len());
        for ((lanes, factor), value) in self.lanes.iter().zip(&self.factors).zip(values) {
            let Line(digits) = lanes.mul(&value, factor);
            for (digits, primes) in digits.chunks(GROUP).zip(lanes.primes.chunks(GROUP)) {
                let append = |(sum, product): (u128, u128), (&digit, &prime): (&u32, &u32)| {
                    (
                        sum * u128::from(prime) + product * u128::from(digit),
                        product * u128::from(prime),
                    )
                };
                sums.push(digits.iter().zip(primes).fold((0, 1), append).0.into());
            }
        }
        for level in &self.levels[..self.levels.len() - 1] {
            let merge = |(sums, moduli): (&[BigUint], &[BigUint])| match sums {
                [a, b] => a * &moduli[1] + b * &moduli[0],
                _ => sums[0].clone(),
            };
            sums = sums.chunks(2).zip(level.chunks(2)).map(merge).collect();
        }
        let modulus = &self.levels[self.levels.len() - 1][0];
        let residue = &sums[0] % modulus;
        let opposite = modulus - &residue;
        if opposite < residue { -BigInt::from(opposite) } else { residue.into() }
    }
}
