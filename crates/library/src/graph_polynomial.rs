//! Classical polynomials of multigraphs, as formulas of the gallery with weights.

use std::sync::OnceLock;

use itertools::Itertools;
use mso_engine::BigInt;
use mso_engine::semiring::Laurent;

use crate::{Error, Formula, Polynomial, Result, Variables, Weights};

/// A polynomial of a graph, which may have loops and parallel arcs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GraphPolynomial {
    /// In x and y.
    Tutte,
    /// The number of proper colourings with x colours.
    Chromatic,
    /// The number of nowhere-zero flows in an abelian group of order x.
    Flow,
    /// The chance that the graph stays connected if each arc works with probability p.
    Reliability,
}

/// A formula, its weights and their variables.
pub(crate) type Statement = (Formula, Weights, Variables);

impl GraphPolynomial {
    /// A formula of the gallery, its weights as for `--weight`, and their variables.
    fn definition(
        self,
    ) -> (&'static str, [(&'static str, &'static str); 2], &'static [&'static str]) {
        match self {
            GraphPolynomial::Tutte => ("random-cluster", [("q", "x*y"), ("A", "y")], &["x", "y"]),
            GraphPolynomial::Chromatic => ("random-cluster", [("q", "x"), ("A", "-1")], &["x"]),
            GraphPolynomial::Flow => ("random-cluster", [("q", "x"), ("A", "-x")], &["x"]),
            GraphPolynomial::Reliability => {
                ("all-terminal-reliability", [("up=1", "p"), ("up=0", "1-p")], &["p"])
            }
        }
    }

    /// It is compiled once for all inputs.
    pub(crate) fn statement(self) -> &'static Statement {
        static STATEMENTS: [OnceLock<Statement>; 4] = [const { OnceLock::new() }; 4];
        let (name, lines, variables) = self.definition();
        let new = || {
            let text =
                Formula::gallery().find(|own| own.0 == name).ok_or_else(|| Error::input(name))?.1;
            let formula = Formula::parse(text, name)?;
            let weights = Weights::from_fields(
                lines.map(|(target, weight)| (target, None, weight)),
                &formula,
            )?;
            Result::Ok((formula, weights, Variables::new(variables.iter().copied())?))
        };
        STATEMENTS[self as usize].get_or_init(|| new().expect("the tests ask for each"))
    }

    /// The polynomial, from the sum over the formula on a graph with so many nodes and arcs.
    pub(crate) fn of_sum(self, sum: &Polynomial, [nodes, arcs]: [usize; 2]) -> Result<Polynomial> {
        let exponent =
            |exponents: &[i64], variable: usize| exponents.get(variable).copied().unwrap_or(0);
        let terms = sum.value().numerators();
        let value = match self {
            GraphPolynomial::Chromatic | GraphPolynomial::Reliability => return Ok(sum.clone()),
            // A set of arcs with k components gives (−1)^|A| x^(k + |A|).
            GraphPolynomial::Flow => {
                let lowered = terms.map(|(own, coefficient)| {
                    ([exponent(own, 0) - nodes as i64], coefficient.clone())
                });
                Laurent::new(lowered, if arcs % 2 == 0 { 1 } else { -1 }.into())
            }
            // It gives x^k y^(k + |A|), and its term in Tutte's sum is (x − 1)^(k − least k) (y − 1)^(k + |A| − nodes).
            GraphPolynomial::Tutte => {
                let terms = terms
                    .map(|(own, coefficient)| ([0, 1].map(|at| exponent(own, at)), coefficient))
                    .collect_vec();
                let least = [terms.iter().map(|term| term.0[0]).min().unwrap_or(0), nodes as i64];
                let lowered = terms
                    .into_iter()
                    .map(|(own, each)| ([own[0] - least[0], own[1] - least[1]], each.clone()));
                Laurent::new(at_one_less(at_one_less(lowered.collect(), 0), 1), 1.into())
            }
        };
        self.statement().2.polynomial(value)
    }
}

/// Puts v − 1 in place of one variable v of two, which has no negative exponent.
fn at_one_less(terms: Vec<([i64; 2], BigInt)>, variable: usize) -> Vec<([i64; 2], BigInt)> {
    let mut shifted = Vec::new();
    for (other, line) in terms.into_iter().into_group_map_by(|term| term.0[1 - variable]) {
        let degree = line.iter().map(|term| term.0[variable]).max().unwrap_or(0) as usize;
        let mut coefficients = vec![BigInt::ZERO; degree + 1];
        line.into_iter()
            .for_each(|(own, coefficient)| coefficients[own[variable] as usize] = coefficient);
        for lowest in 0..degree {
            for at in (lowest..degree).rev() {
                let (lower, higher) = coefficients.split_at_mut(at + 1);
                lower[at] -= &higher[0];
            }
        }
        shifted.extend(
            (0..)
                .zip(coefficients)
                .map(|(own, each)| (if variable == 0 { [own, other] } else { [other, own] }, each)),
        );
    }
    shifted
}
