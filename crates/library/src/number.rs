//! Exact complex numbers, as people write them.

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use mso_engine::{BigInt, BigRational, BigUint, Complex};
use num_traits::{One, Pow, Signed, Zero};

use crate::error::quoted;
use crate::{Error, Result};

const MAX_LENGTH: usize = 100_000;
const MAX_EXPONENT: u64 = 10_000;
/// The significant digits of a decimal that does not end.
const DIGITS: u64 = 20;

/// A complex number with rational parts.
///
/// It is read exactly from `12`, `-7/3`, `0.1`, `2.5e-3`, `1.5+2i` or `-i`. A real one prints as an
/// integer or a fraction. Any other prints in decimals: in full where they end, and otherwise to
/// at least 20 significant digits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number(pub(crate) Complex<BigRational>);

impl Number {
    /// The real and imaginary parts.
    pub fn value(&self) -> &Complex<BigRational> {
        &self.0
    }

    pub(crate) fn whole(count: BigUint) -> Self {
        Number(BigRational::from_integer(count.into()).into())
    }

    pub(crate) fn real(&self, purpose: &str) -> Result<&BigRational> {
        let complaint = || Error::input(format!("{purpose} needs real weights"));
        self.0.im.is_zero().then_some(&self.0.re).ok_or_else(complaint)
    }
}

impl FromStr for Number {
    type Err = Error;

    fn from_str(written: &str) -> Result<Self> {
        if written.len() > MAX_LENGTH {
            return Err(Error::limit(format!(
                "a number is beyond the limit of {MAX_LENGTH} characters"
            )));
        }
        let text: Cow<str> =
            if written.is_ascii() { written.into() } else { written.replace('−', "-").into() };
        let (real, imaginary) = match text.strip_suffix(['i', 'j']) {
            None => return Ok(Number(rational(&text, written)?.into())),
            Some(both) => {
                let starts_part = |&at: &usize| at > 0 && !both[..at].ends_with(['e', 'E']);
                let sign = both.rmatch_indices(['+', '-']).map(|found| found.0).find(starts_part);
                let (real, imaginary) = sign.map_or(("0", both), |at| both.split_at(at));
                match imaginary {
                    "" | "+" => (real, "1"),
                    "-" => (real, "-1"),
                    _ => (real, imaginary),
                }
            }
        };
        Ok(Number(Complex::new(rational(real, written)?, rational(imaginary, written)?)))
    }
}

fn rational(text: &str, written: &str) -> Result<BigRational> {
    let Some((numerator, denominator)) = text.split_once('/') else {
        return decimal(text, written);
    };
    let (numerator, denominator) = (decimal(numerator, written)?, decimal(denominator, written)?);
    if denominator.is_zero() {
        return Err(Error::input(format!("{} divides by zero", quoted(written))));
    }
    Ok(numerator / denominator)
}

fn decimal(text: &str, written: &str) -> Result<BigRational> {
    let malformed = || {
        Error::input(format!(
            "{} is not a number like 3, -2/5, 0.25, 1e-3 or 1.5+2i",
            quoted(written)
        ))
    };
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (significand, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = significand.split_once('.').unwrap_or((significand, ""));
    let digits = || whole.bytes().chain(fraction.bytes());
    if digits().next().is_none() || !digits().all(|byte| byte.is_ascii_digit()) {
        return Err(malformed());
    }
    let exponent: i64 = exponent.parse().map_err(|_| malformed())?;
    if exponent.unsigned_abs() > MAX_EXPONENT {
        return Err(Error::limit(format!(
            "the exponent of {} is beyond the limit of {MAX_EXPONENT}",
            quoted(written)
        )));
    }
    let shift = exponent - fraction.len() as i64;
    let short = digits()
        .try_fold(0_u64, |high, digit| high.checked_mul(10)?.checked_add((digit - b'0').into()));
    let magnitude = short.and_then(|digits| short_decimal(digits, shift)).unwrap_or_else(|| {
        let digits: BigInt = [whole, fraction].concat().parse().expect("they are digits");
        match shift {
            0.. => (digits * power_of_ten(shift as u64)).into(),
            _ => BigRational::new(digits, power_of_ten(shift.unsigned_abs())),
        }
    });
    Ok(if text.starts_with('-') { -magnitude } else { magnitude })
}

/// `digits` times a power of ten that is not positive, if machine words can put that in lowest terms. A table
/// of weights is mostly such numbers.
fn short_decimal(mut digits: u64, shift: i64) -> Option<BigRational> {
    let mut denominator = 10_u128.checked_pow((-shift).try_into().ok()?)?;
    for prime in [2, 5] {
        while digits.is_multiple_of(prime) && denominator.is_multiple_of(prime.into()) {
            (digits, denominator) = (digits / prime, denominator / u128::from(prime));
        }
    }
    Some(BigRational::new_raw(digits.into(), denominator.into()))
}

fn power_of_ten(exponent: u64) -> BigInt {
    Pow::pow(BigInt::from(10), exponent)
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Complex { re, im } = &self.0;
        if im.is_zero() {
            return re.fmt(out);
        }
        let first = if re.is_negative() { "-" } else { "" };
        let second = if im.is_negative() { "-" } else { "+" };
        write!(out, "{first}{}{second}{}i", in_decimals(&re.abs()), in_decimals(&im.abs()))
    }
}

fn in_decimals(magnitude: &BigRational) -> String {
    let (numerator, denominator) = (magnitude.numer(), magnitude.denom());
    if denominator.is_one() {
        return numerator.to_string();
    }
    // A decimal that ends has fewer places than its denominator has bits.
    let ends = (power_of_ten(denominator.bits()) % denominator).is_zero();
    let leading_zeros = denominator.bits().saturating_sub(numerator.bits()).div_ceil(3);
    let places = if ends { denominator.bits() } else { DIGITS + leading_zeros };
    let rounded: BigInt = (numerator * power_of_ten(places) + denominator / 2) / denominator;
    let digits = rounded.to_string();
    let digits = "0".repeat((places as usize + 1).saturating_sub(digits.len())) + &digits;
    let (whole, fraction) = digits.split_at(digits.len() - places as usize);
    format!("{whole}.{}", if ends { fraction.trim_end_matches('0') } else { fraction })
}
