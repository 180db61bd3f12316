//! Dehn fillings, which name a space other than the one triangulated.

use crate::error::{Result, bail, quoted};

pub(super) fn check_unfilled(cusp: usize, meridian: &str, longitude: &str) -> Result<()> {
    let coefficient = |text: &str| {
        let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
        match (numerator.parse::<f64>(), denominator.parse::<f64>()) {
            (Ok(numerator), Ok(denominator)) => Ok(numerator / denominator),
            _ => bail!("expected a Dehn filling coefficient, found {}", quoted(text)),
        }
    };
    let (meridian, longitude) = (coefficient(meridian)?, coefficient(longitude)?);
    if meridian != 0.0 || longitude != 0.0 {
        bail!(
            "cusp {cusp} has the Dehn filling ({meridian},{longitude}), which the triangulation does not carry; \
             use SnapPy's filled_triangulation(), or set the filling to (0,0) for the cusped manifold"
        );
    }
    Ok(())
}
