//! The strings of the veering census: a signature, `_`, and a digit for each tetrahedron.
//!
//! The digits 0, 1 and 2 put the angle π at the edges 01 and 23, 02 and 13, or 03 and 12.

use crate::Triangulation;
use crate::error::{Result, bail};

/// The digits of a census string such as `cPcbbbiht_12`, if `text` is one and its signature decodes
/// to this very triangulation.
pub fn read_census_angles(text: &str, triangulation: &Triangulation) -> Option<Vec<u8>> {
    let mut fields = text.trim().split('_');
    let (signature, digits) = (fields.next()?, fields.next()?);
    let angles = digits.chars().map(|digit| Some(digit.to_digit(3)? as u8));
    let angles: Vec<u8> = angles.collect::<Option<_>>()?;
    let fits = angles.len() == triangulation.size()
        && Triangulation::from_signature(signature, 3).as_ref() == Ok(triangulation);
    fits.then_some(angles)
}

/// A function from the angles of this triangulation to their census string. That has the canonical
/// signature, and the digits in its numbering. The function panics unless each tetrahedron has an
/// angle from 0 to 2.
///
/// # Errors
/// Unless the dimension is 3, or as for [`Triangulation::canonical_signature`].
pub fn write_census_string(
    triangulation: &Triangulation,
) -> Result<impl Fn(&[u8]) -> String + use<>> {
    if triangulation.dimension() != 3 {
        bail!("a census string needs dimension 3");
    }
    let (signature, origins) = triangulation.canonical_form()?;
    Ok(move |angles: &[u8]| {
        let digit = |&(simplex, vertices): &(usize, crate::Perm)| {
            // Two vertices span an edge of the pair k exactly if their exclusive or is k + 1.
            let moved = vertices.inverse();
            let pair = moved.apply(0) ^ moved.apply(usize::from(angles[simplex]) + 1);
            char::from(b'0' + pair as u8 - 1)
        };
        format!("{signature}_{}", origins.iter().map(digit).collect::<String>())
    })
}
