//! A real number of any magnitude, with a bound on its error.

use std::f64::consts::LN_10;
use std::fmt;

use num_rational::BigRational;

use super::long::LongFloats;
use super::semiring::{Semiring, power};
use super::wide::Wide;

const MAX_DIGITS: usize = 11;
const TOLERANCE: f64 = 1e-9;

/// A value within 10⁻⁹·max(1, |value|) of the true one, and usually far closer.
///
/// It prints with up to 11 significant digits: as many as its estimated error leaves certain, or as the
/// tolerance needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Float {
    value: Wide,
    /// Its sign means nothing.
    error: Wide,
}

impl Float {
    #[doc(hidden)]
    pub fn new(value: Wide, error: Wide) -> Self {
        let is_noise = value.ln_abs() <= error.ln_abs();
        Float { value: if is_noise { Wide::default() } else { value }, error }
    }

    /// The nearest float: infinite past about 10³⁰⁸.
    pub fn to_f64(self) -> f64 {
        self.value.to_f64()
    }

    /// The value at full precision, as a JSON number whatever its magnitude.
    pub fn to_json_number(self) -> String {
        match decimal(self.value) {
            (scaled, 0) => format!("{scaled:?}"),
            (scaled, exponent) => scientific(&format!("{scaled:e}"), exponent),
        }
    }

    /// How far the true value may be, by a measurement and not by a proof.
    pub fn error(self) -> Wide {
        self.error.abs()
    }

    /// The value, whatever its magnitude.
    pub fn to_wide(self) -> Wide {
        self.value
    }
}

/// A float that is taken to be right to the digits that print.
impl From<Wide> for Float {
    fn from(value: Wide) -> Self {
        Float::new(value, Wide::default())
    }
}

/// A float and a power of ten that multiply to `value`. The power is 0 within the floats' range.
fn decimal(value: Wide) -> (f64, i64) {
    if value.parts().1.abs() < 1000 {
        return (value.to_f64(), 0);
    }
    let (floats, shift) = (LongFloats::<[u64; 2]>::default(), (value.ln_abs() / LN_10) as i64);
    let ten = BigRational::from_integer(10.into());
    let base = floats.nearest(&if shift > 0 { ten.recip() } else { ten });
    let scaled = floats.mul(&floats.exactly(value), &power(&floats, &base, shift.unsigned_abs()));
    (scaled.rounded().to_f64(), shift)
}

/// Adds to the exponent of a float printed with `{:e}`.
fn scientific(printed: &str, shift: i64) -> String {
    let (digits, exponent) = printed.split_once('e').unwrap_or((printed, "0"));
    let digits = if digits.contains('.') {
        digits.trim_end_matches('0').trim_end_matches('.')
    } else {
        digits
    };
    format!("{digits}e{}", exponent.parse::<i64>().unwrap_or(0) + shift)
}

impl fmt::Display for Float {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (scaled, shift) = decimal(self.value);
        let error = (self.error.ln_abs() - self.value.ln_abs()).exp();
        let rounded = |decimals: usize, factor: f64| format!("{:.decimals$e}", scaled * factor);
        let agrees = |&decimals: &usize| {
            scaled != 0.0 && rounded(decimals, 1.0 - error) == rounded(decimals, 1.0 + error)
        };
        // Near a boundary between roundings so few digits are certain that they would spoil the tolerance.
        let room = TOLERANCE * (-self.value.ln_abs()).exp().max(1.0) - error;
        let is_close = |&decimals: &usize| {
            room <= 0.0
                || rounded(decimals, 1.0)
                    .parse()
                    .is_ok_and(|own: f64| (own / scaled - 1.0).abs() <= room)
        };
        let certain =
            (0..MAX_DIGITS).rev().find(agrees).or((room < 1.0 && room > 0.0).then_some(0));
        let agreed = certain.map(|least| {
            rounded((least..MAX_DIGITS).find(is_close).unwrap_or(MAX_DIGITS - 1), 1.0)
        });
        match agreed.map(|printed| (printed.parse::<f64>(), printed)) {
            None => f.pad("0"),
            Some((Ok(rounded), _)) if shift == 0 && (1e-5..1e9).contains(&rounded.abs()) => {
                f.pad(&rounded.to_string())
            }
            Some((_, printed)) => f.pad(&scientific(&printed, shift)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prints_only_the_digits_that_are_certain() {
        let printed = |value: f64, error: f64| Float::new(value.into(), error.into()).to_string();
        assert_eq!(printed(0.528_073_656_960_1, 1e-14), "0.52807365696");
        assert_eq!(printed(0.528_073_656_960_1, 1e-8), "0.528074");
        assert_eq!(printed(-0.249_999_999_999_999, 1e-14), "-0.25");
        assert_eq!(printed(1.000_000_004_485, 4e-11), "1.000000004");
        assert_eq!(printed(1.000_000_005_49, 6e-10), "1.0000000055");
        assert_eq!(printed(3e-16, 1e-15), "0");
        assert_eq!(printed(333_146_261_437_942.7, 0.0), "3.3314626144e14");
        let huge = Float::new(Wide::new(1.0, 4000), Wide::default());
        assert_eq!(huge.to_string(), "1.3182040934e1204");
        assert!(
            huge.to_json_number().starts_with("1.31820409343094")
                && huge.to_json_number().ends_with("e1204")
        );
    }
}
