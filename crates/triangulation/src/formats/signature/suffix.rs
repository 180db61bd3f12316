//! Signatures as SnapPy and the veering census extend them.

use super::digits::value;
use crate::Triangulation;
use crate::error::{Result, bail, quoted};
use crate::formats::filling::check_unfilled;

/// Reads a signature that may have a suffix: SnapPy's `_decoration` and
/// fillings `(m,l)`, or the veering census's `_angles` and further `_` fields.
/// The suffix does not affect the gluings, and is discarded.
///
/// # Errors
/// As [`Triangulation::from_signature`], or if a Dehn filling is not `(0,0)`.
pub fn read_suffixed_signature(text: &str, dimension: usize) -> Result<Triangulation> {
    let (signature, suffix) = text.split_at(text.find(['_', '(']).unwrap_or(text.len()));
    let triangulation = Triangulation::from_signature(signature, dimension)?;
    let suffix = suffix.strip_prefix('_').unwrap_or(suffix);
    let (decoration, mut rest) =
        suffix.split_at(suffix.bytes().take_while(|&byte| value(byte).is_some()).count());
    if triangulation.size() == 0 && signature != text {
        bail!("the empty triangulation takes no suffix");
    }
    let is_angles = decoration.len() == triangulation.size()
        && decoration.bytes().all(|byte| matches!(byte, b'0'..=b'2'));
    if is_angles && rest.starts_with('_') {
        return Ok(triangulation);
    }
    let mut cusp = 0;
    while !rest.is_empty() {
        let parts = rest.strip_prefix('(').and_then(|inside| inside.split_once(')'));
        let Some(((meridian, longitude), after)) =
            parts.and_then(|(inside, after)| Some((inside.split_once(',')?, after)))
        else {
            bail!("{} is neither a decoration nor a Dehn filling", quoted(rest));
        };
        check_unfilled(cusp, meridian.trim(), longitude.trim())?;
        cusp += 1;
        rest = after;
    }
    Ok(triangulation)
}
