//! Polynomials whose variables have names.

use std::fmt;

use itertools::Itertools;
use mso_engine::semiring::{Laurent, NumberField, PrimeField, Semiring};
use mso_engine::{BigInt, BigRational};
use num_traits::{One, Signed, ToPrimitive};

use crate::error::quoted;
use crate::expression::{Expression, Meanings, RESERVED};
use crate::{Error, Result};

/// Even with just two exponents each, more would have too many terms.
const MAX_VARIABLES: usize = 24;

/// The variables that weights may use, and what else makes up the ring of a sum.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Variables {
    pub(crate) names: Vec<String>,
    pub(crate) field: Option<NumberField>,
    modulus: Option<PrimeField>,
}

impl Variables {
    /// Those of a Laurent polynomial with rational coefficients.
    ///
    /// # Errors
    /// Unless the names are at most 24 different words, other than `i`, `j` and `pi`.
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Result<Self> {
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        if names.len() > MAX_VARIABLES {
            return Err(Error::limit(format!(
                "{} variables are beyond the limit of {MAX_VARIABLES}",
                names.len()
            )));
        }
        for (number, name) in names.iter().enumerate() {
            let fault = match name.parse::<Expression>() {
                _ if RESERVED.contains(&&**name) => "it is a number",
                _ if names[..number].contains(name) => "it is declared twice",
                Ok(expression) if expression.attributes(&[]) == [name] => continue,
                _ => "it has to be a word",
            };
            return Err(Error::input(format!("{} cannot be a variable: {fault}", quoted(name))));
        }
        Ok(Variables { names, ..Variables::default() })
    }

    /// Makes the one variable a root of a polynomial, such as `z^2+z+1` or `z^2 = 2`.
    ///
    /// # Errors
    /// Unless there is just one variable, and that is a polynomial in it of a degree from 1 to 256.
    pub fn with_root_of(self, text: &str) -> Result<Self> {
        if self.names.len() != 1 {
            return Err(Error::input(format!(
                "--where needs exactly one variable, not {}",
                self.names.len()
            )));
        }
        let unknown =
            |name: &str| Err(Error::input(format!("{} is not the variable", quoted(name))));
        let meanings = Meanings { variables: &self.names, field: None, attribute: &unknown };
        let side = |text: &str| text.parse::<Expression>()?.value(&meanings)?.into_polynomial();
        let (left, right) = text.split_once('=').unwrap_or((text, "0"));
        let field = || Ok(NumberField::new(&(side(left)? + -side(right)?))?);
        Ok(Variables {
            field: Some(field().map_err(|error: Error| error.about("--where"))?),
            ..self
        })
    }

    /// Takes the coefficients of the sum modulo a prime.
    #[must_use]
    pub fn modulo(self, field: PrimeField) -> Self {
        Variables { modulus: Some(field), ..self }
    }

    pub(crate) fn polynomial(&self, mut value: Laurent) -> Result<Polynomial> {
        if let Some(field) = self.modulus {
            let unit =
                residue(field, &BigRational::new_raw(1.into(), value.denominator().clone()))?;
            let term = |(exponents, own): (_, &BigInt)| {
                Ok((exponents, field.mul(&residue(field, &own.clone().into())?, &unit).into()))
            };
            value =
                Laurent::new(value.numerators().map(term).collect::<Result<Vec<_>>>()?, 1.into());
        }
        Ok(Polynomial { variables: self.names.clone(), value, has_halves: false })
    }
}

pub(crate) fn residue(field: PrimeField, fraction: &BigRational) -> Result<u64> {
    let [numerator, denominator] =
        [fraction.numer(), fraction.denom()].map(|part| field.reduce(part.magnitude()));
    if denominator == 0 {
        return Err(Error::input(format!(
            "the weight's denominator is 0 modulo {}",
            field.prime()
        )));
    }
    let magnitude = field.mul(&numerator, &field.inverse(denominator));
    Ok(if fraction.is_negative() { field.sub(0, magnitude) } else { magnitude })
}

/// A Laurent polynomial with rational coefficients. It prints as a weight is written, such as
/// `x^2 - 3/2*x*y^-1 + 1`, with a half as in `t^(5/2)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomial {
    variables: Vec<String>,
    value: Laurent,
    has_halves: bool,
}

impl Polynomial {
    /// From a polynomial in the square root of this one variable.
    pub(crate) fn of_square_root(variable: &str, value: Laurent) -> Self {
        let exponent = |exponents: &[i64]| exponents.first().copied().unwrap_or(0);
        let has_halves = value.numerators().any(|term| exponent(term.0) % 2 != 0);
        let halved =
            value.numerators().map(|(own, numerator)| ([exponent(own) / 2], numerator.clone()));
        let whole = (!has_halves).then(|| Laurent::new(halved, value.denominator().clone()));
        Polynomial { variables: vec![variable.into()], value: whole.unwrap_or(value), has_halves }
    }

    /// Whether some exponents are halves, as in the Jones polynomial of a link. Then [`value`](Self::value) and
    /// [`terms`](Self::terms) give every exponent doubled.
    pub fn has_halves(&self) -> bool {
        self.has_halves
    }

    /// The names of the variables.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The same with its variables numbered from 0.
    pub fn value(&self) -> &Laurent {
        &self.value
    }

    /// The terms that are not zero, each with an exponent for every variable, from the highest exponents down.
    pub fn terms(&self) -> Vec<(BigRational, Vec<i64>)> {
        let padded = |exponents: &[i64]| {
            let mut all = vec![0; self.variables.len().max(exponents.len())];
            all[..exponents.len()].copy_from_slice(exponents);
            all
        };
        let terms =
            self.value.terms().map(|(exponents, coefficient)| (coefficient, padded(exponents)));
        // They come nearly in ascending order, which this sort is quick on.
        terms.sorted_by(|a, b| a.1.cmp(&b.1)).rev().collect()
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (terms, unit) = (self.terms(), if self.has_halves { 2 } else { 1 });
        if terms.is_empty() {
            return out.write_str("0");
        }
        for (position, (coefficient, exponents)) in terms.into_iter().enumerate() {
            let signs = if position == 0 { ["", "-"] } else { [" + ", " - "] };
            out.write_str(signs[usize::from(coefficient.is_negative())])?;
            let size = if coefficient.is_negative() { -coefficient } else { coefficient };
            let mut times = "";
            if !size.is_one() || exponents.iter().all(|&exponent| exponent == 0) {
                // A machine word prints in a fraction of the time.
                match size.numer().to_u64().filter(|_| size.is_integer()) {
                    Some(word) => write!(out, "{word}"),
                    None => write!(out, "{size}"),
                }?;
                times = "*";
            }
            for (name, exponent) in
                self.variables.iter().zip(exponents).filter(|power| power.1 != 0)
            {
                match exponent / unit {
                    _ if exponent % unit != 0 => write!(out, "{times}{name}^({exponent}/2)"),
                    1 => write!(out, "{times}{name}"),
                    whole => write!(out, "{times}{name}^{whole}"),
                }?;
                times = "*";
            }
        }
        Ok(())
    }
}
