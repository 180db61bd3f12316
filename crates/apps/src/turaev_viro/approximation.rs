//! A real number of any magnitude, with a bound on its error.

use std::f64::consts::{LN_10, PI};
use std::fmt;

use mso_engine::semiring::Wide;
use mso_engine::{BigInt, BigRational};
use num_traits::{Pow, ToPrimitive};

const MAX_DIGITS: usize = 11;

/// A value within 10⁻⁹·max(1, |value|) of the true one, and usually far closer.
///
/// It prints with up to 11 significant digits: as many as its estimated error leaves certain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Approximation {
    value: Wide,
    /// Its sign means nothing.
    error: Wide,
}

impl Approximation {
    pub(super) fn new(value: Wide, error: Wide) -> Self {
        let is_noise = value.ln_abs() <= error.ln_abs();
        Approximation { value: if is_noise { Wide::default() } else { value }, error }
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

    /// 2π·log(value)/(r − 2), which the volume conjecture compares with the hyperbolic volume;
    /// `None` unless the value is positive.
    pub fn growth_rate(self, r: u32) -> Option<f64> {
        (self.value.parts().0 > 0.0 && r > 2)
            .then(|| 2.0 * PI * self.value.ln_abs() / f64::from(r - 2))
    }
}

/// A float that is taken to be right to the digits that print.
impl From<Wide> for Approximation {
    fn from(value: Wide) -> Self {
        Approximation::new(value, Wide::default())
    }
}

/// A float and a power of ten that multiply to `value`. The power is 0 within the floats' range.
fn decimal(value: Wide) -> (f64, i64) {
    let (significand, exponent) = value.parts();
    if exponent.abs() < 1000 {
        return (value.to_f64(), 0);
    }
    let power = (value.ln_abs() / LN_10) as i64;
    let raised = |base: u8, exponent: i64| Pow::pow(BigInt::from(base), exponent.max(0) as u64);
    let ratio = BigRational::new_raw(
        raised(2, exponent) * raised(10, -power),
        raised(2, -exponent) * raised(10, power),
    );
    (significand * ratio.to_f64().unwrap_or(f64::NAN), power)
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

impl fmt::Display for Approximation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (scaled, shift) = decimal(self.value);
        let error = (self.error.ln_abs() - self.value.ln_abs()).exp();
        let agreed = (0..MAX_DIGITS).rev().find_map(|decimals| {
            let [low, high] =
                [1.0 - error, 1.0 + error].map(|factor| format!("{:.decimals$e}", scaled * factor));
            (low == high && scaled != 0.0).then_some(low)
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
        let printed =
            |value: f64, error: f64| Approximation::new(value.into(), error.into()).to_string();
        assert_eq!(printed(0.528_073_656_960_1, 1e-14), "0.52807365696");
        assert_eq!(printed(0.528_073_656_960_1, 1e-8), "0.528074");
        assert_eq!(printed(-0.249_999_999_999_999, 1e-14), "-0.25");
        assert_eq!(printed(3e-16, 1e-15), "0");
        assert_eq!(printed(333_146_261_437_942.7, 0.0), "3.3314626144e14");
        let huge = Approximation::new(Wide::new(1.0, 4000), Wide::default());
        assert_eq!(huge.to_string(), "1.3182040934e1204");
        assert!(
            huge.to_json_number().starts_with("1.31820409343094")
                && huge.to_json_number().ends_with("e1204")
        );
    }
}
