//! Four large prime fields side by side, for the dense kernels.

use super::prime_field::PrimeField;
use super::semiring::Semiring;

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
            (u128::from(residues[lane]) * u128::from(self.one[lane])
                % u128::from(self.primes[lane])) as u64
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
    fn reduce_strip(&self, lane: usize, wide: u128) -> u64 {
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

    fn multiply_matrices(
        &self,
        left: &[Self::Value],
        right: &[Self::Value],
        product: &mut [Self::Value],
        depth: usize,
    ) {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = pulp::x86::V3::try_new().filter(|_| depth >= 6) {
            return simd.vectorize(super::residue_matrix::ResidueProduct {
                simd,
                add_reduced: |cell: &mut Self::Value, sums: [u128; LANES]| {
                    for lane in 0..LANES {
                        let residue = self.reduce_strip(lane, sums[lane]);
                        cell[lane] = self.add_lane(lane, cell[lane], residue);
                    }
                },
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

    use num_bigint::BigUint;

    use super::*;
    use crate::numbers::{Residues, random_primes};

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
