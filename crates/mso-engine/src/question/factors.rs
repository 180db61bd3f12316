//! Polynomial weights as sums of products of a coefficient and a monomial. Many weights share those, so
//! that each needs to be evaluated only once at a point.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::One;

use crate::base::{Lists, Numbered};
use crate::numbers::{Laurent, PrimeField, Semiring};

/// The factors are numbered: first 1, then the other coefficients, and then the monomials other than 1.
pub(super) struct Factors<'a> {
    /// Those other than 1.
    pub(super) denominators: Vec<&'a BigInt>,
    /// Each numerator, with the number of its denominator if it has one.
    coefficients: Vec<(&'a BigInt, Option<usize>)>,
    pub(super) monomials: Vec<&'a [i64]>,
    /// For each weight, the two factors of each term.
    pub(super) terms: Lists<[u32; 2]>,
}

impl<'a> Factors<'a> {
    pub(super) fn new(weights: &'a [Laurent]) -> Self {
        let (mut denominators, mut coefficients, mut monomials) =
            (Numbered::default(), Numbered::default(), Numbered::default());
        let mut numbered = Vec::new();
        for weight in weights {
            let denominator = Some(weight.denominator()).filter(|own| !own.is_one());
            let denominator = denominator.map(|own| denominators.insert_full(own).0);
            numbered.extend(weight.numerators().map(|(exponents, numerator)| {
                let is_one = denominator.is_none() && numerator.is_one();
                let coefficient =
                    (!is_one).then(|| coefficients.insert_full((numerator, denominator)).0);
                (coefficient, (!exponents.is_empty()).then(|| monomials.insert_full(exponents).0))
            }));
        }
        let number =
            |own: Option<usize>, before: usize| own.map_or(0, |own| (1 + before + own) as u32);
        let mut pairs =
            numbered.into_iter().map(|(a, b)| [number(a, 0), number(b, coefficients.len())]);
        let mut terms = Lists::default();
        for weight in weights {
            terms.push(pairs.by_ref().take(weight.numerators().len()));
        }
        Factors {
            denominators: denominators.into_iter().collect(),
            coefficients: coefficients.into_iter().collect(),
            monomials: monomials.into_iter().collect(),
            terms,
        }
    }

    pub(super) fn len(&self) -> usize {
        1 + self.coefficients.len() + self.monomials.len()
    }

    /// The residues of the factors before the monomials. The prime divides no denominator.
    pub(super) fn coefficients_in(&self, field: PrimeField) -> Vec<u64> {
        let mut inverses =
            self.denominators.iter().map(|own| field.reduce_signed(own)).collect_vec();
        if !inverses.is_empty() {
            field.invert_all(&mut inverses);
        }
        let residue = |&(numerator, denominator): &(&BigInt, Option<usize>)| {
            field.mul(&field.reduce_signed(numerator), &denominator.map_or(1, |own| inverses[own]))
        };
        [1].into_iter().chain(self.coefficients.iter().map(residue)).collect()
    }
}
