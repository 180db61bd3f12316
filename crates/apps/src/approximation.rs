//! The value of an invariant.

use std::f64::consts::PI;
use std::fmt;

use mso_engine::semiring::{Float, Wide};

/// A value within 10⁻⁹·max(1, |value|) of the true one, and usually far closer.
///
/// It prints with up to 11 significant digits: as many as its estimated error leaves certain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Approximation(pub(crate) Float);

impl Approximation {
    /// The nearest float: infinite past about 10³⁰⁸.
    pub fn to_f64(self) -> f64 {
        self.0.to_f64()
    }

    /// The value at full precision, as a JSON number whatever its magnitude.
    pub fn to_json_number(self) -> String {
        self.0.to_json_number()
    }

    /// 2π·log(value)/(r − 2), which the volume conjecture compares with the hyperbolic volume;
    /// `None` unless the value is positive.
    pub fn growth_rate(self, r: u32) -> Option<f64> {
        let value = self.0.to_wide();
        (value.parts().0 > 0.0 && r > 2).then(|| 2.0 * PI * value.ln_abs() / f64::from(r - 2))
    }
}

/// A float that is taken to be right to the digits that print.
impl From<Wide> for Approximation {
    fn from(value: Wide) -> Self {
        Approximation(value.into())
    }
}

impl fmt::Display for Approximation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
