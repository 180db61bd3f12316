//! The way back from residues to integers, by the Chinese remainder theorem.

use itertools::Itertools;
use num_bigint::{BigInt, BigUint};

use super::prime_field::PrimeField;
use super::semiring::Semiring;
use crate::base::{Budget, Result};

/// Distinct primes, set up for many numbers. With M the product of them all, a number is the sum
/// over each prime p of a digit times M/p, and that sum is added up along a tree.
pub(crate) struct Remainders {
    /// Each field with the inverse of M/p, which turns a residue into a digit.
    fields: Vec<(PrimeField, u64)>,
    /// So many primes at a time are put together in 128 bits.
    group: usize,
    /// The products of those groups, then of pairs of them, and so on up to M.
    levels: Vec<Vec<BigUint>>,
}

impl Remainders {
    pub(crate) fn new(fields: &[PrimeField], budget: &Budget) -> Result<Self> {
        let bits = fields.iter().map(|field| field.prime().ilog2() as usize + 1).max();
        let group = (124 / bits.expect("there is a prime")).min(4);
        let product = |group: &[PrimeField]| group.iter().map(|field| field.prime()).product();
        let mut levels = vec![fields.chunks(group).map(product).collect_vec()];
        while let Some(level @ [_, _, ..]) = levels.last().map(Vec::as_slice) {
            levels.push(level.chunks(2).map(|pair: &[BigUint]| pair.iter().product()).collect());
        }
        let with_factor = |&field: &PrimeField| {
            budget.spend_rows(fields.len() / 4)?;
            Ok((
                field,
                field.inverse(field.reduce(&(&levels[levels.len() - 1][0] / field.prime()))),
            ))
        };
        Ok(Remainders {
            fields: fields.iter().map(with_factor).collect::<Result<_>>()?,
            group,
            levels,
        })
    }

    /// The integer of least magnitude that has these residues, one for each field.
    pub(crate) fn integer(&self, mut residues: impl Iterator<Item = u64>) -> BigInt {
        let append = |(sum, product): (u128, u128),
                      (&(field, factor), residue): (&(PrimeField, u64), u64)| {
            let (prime, digit) = (u128::from(field.prime()), field.mul(&residue, &factor));
            (sum * prime + product * u128::from(digit), product * prime)
        };
        let group = |fields: &[_]| fields.iter().zip(&mut residues).fold((0, 1), append).0.into();
        let mut sums: Vec<BigUint> = self.fields.chunks(self.group).map(group).collect();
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
