//! The R-matrix of the quantum group of sl₂ in its representation of dimension N, as polynomials in x = √t.
//!
//! These are the entries in Kirby and Melvin's form, whose variable is 1/t, each divided by the factor that a kink would bring.

use itertools::iproduct;
use mso_engine::semiring::Laurent;

/// The entries of the matrix for a positive crossing, and of its inverse.
pub(super) struct Matrices {
    colour: usize,
    pub(super) entries: Vec<Laurent>,
    /// By the sign and the three states. The entry 0 is zero.
    numbers: Vec<u32>,
}

/// Multiplies a polynomial in q by qᵏ − 1.
fn times_difference(coefficients: &mut Vec<i128>, k: usize) {
    coefficients.resize(coefficients.len() + k, 0);
    for degree in (0..coefficients.len()).rev() {
        coefficients[degree] =
            degree.checked_sub(k).map_or(0, |lower| coefficients[lower]) - coefficients[degree];
    }
}

/// Divides by qᵏ − 1, which has to be a factor.
fn over_difference(coefficients: &mut Vec<i128>, k: usize) {
    coefficients.truncate(coefficients.len() - k);
    for degree in 0..coefficients.len() {
        coefficients[degree] =
            degree.checked_sub(k).map_or(0, |lower| coefficients[lower]) - coefficients[degree];
    }
}

impl Matrices {
    /// The coefficients stay below 4 to the power of `colour`.
    pub(super) fn new(colour: u32) -> Self {
        let (colour, top) = (colour as usize, i64::from(colour) - 1);
        let mut matrices =
            Matrices { colour, entries: vec![monomial(0, 0)], numbers: vec![0; 2 * colour.pow(3)] };
        for (over_in, under_in) in iproduct!(0..=top, 0..=top) {
            // The quantum binomial of `under_in` and `moved`, times a quantum difference for each step of the upper state.
            let (mut coefficients, mut lowest) = (vec![1], 0);
            for moved in 0..=under_in.min(top - over_in) {
                let (over_out, under_out) = (over_in + moved, under_in - moved);
                if moved > 0 {
                    times_difference(&mut coefficients, (under_out + 1) as usize);
                    over_difference(&mut coefficients, moved as usize);
                    times_difference(&mut coefficients, (top - over_out + 1) as usize);
                    lowest -= top - over_out + 1;
                }
                let shift = 2 * over_out * under_out - top * (over_out + under_out + 1)
                    + moved * (over_out - under_out)
                    - moved * (moved + 1) / 2;
                for (is_positive, shift, sign) in
                    [(true, shift, 1), (false, -shift, 1 - moved % 2 * 2)]
                {
                    let exponents = (lowest - moved * under_out + shift..).step_by(2);
                    let terms = exponents
                        .zip(&coefficients)
                        .map(|(exponent, &own)| ([-exponent], own.into()));
                    let cell = matrices.cell(
                        is_positive,
                        &[over_in, over_out, under_in].map(|state| state as u32),
                    );
                    matrices.numbers[cell] = matrices.entries.len() as u32;
                    matrices.entries.push(Laurent::new(terms, sign.into()));
                }
            }
        }
        matrices
    }

    fn cell(&self, is_positive: bool, states: &[u32]) -> usize {
        states
            .iter()
            .fold(usize::from(is_positive), |cell, &state| cell * self.colour + state as usize)
    }

    /// That of the entry for the states that enter over, leave over and enter under.
    pub(super) fn number(&self, is_positive: bool, states: &[u32]) -> usize {
        self.numbers[self.cell(is_positive, states)] as usize
    }
}

pub(super) fn monomial(coefficient: i64, exponent: i64) -> Laurent {
    Laurent::new([([exponent], coefficient.into())], 1.into())
}

/// The exponent of x in the weight of one anticlockwise turn in this state.
pub(super) fn turn_exponent(colour: u32, state: u32) -> i64 {
    2 * i64::from(state) + 1 - i64::from(colour)
}
