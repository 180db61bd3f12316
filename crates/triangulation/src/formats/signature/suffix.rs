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

/// Whether `text` is a signature of this triangulation, with a SnapPy decoration that stands for the
/// orientation opposite to that of its first tetrahedron. A decoration ends in a matrix for a cusp, whose determinant is
/// then negative.
#[doc(hidden)]
pub fn is_mirrored_by_decoration(text: &str, triangulation: &Triangulation) -> bool {
    let decoration = text.trim().split('(').next().and_then(|text| text.split('_').nth(1));
    let mut letters = decoration.unwrap_or_default().bytes();
    // A letter is a number up to 15, or tells how many digits follow. A capital makes it negative.
    let number = |letter: u8, digits: &mut dyn Iterator<Item = u8>| {
        let small = i128::from(letter.is_ascii_alphabetic().then_some(letter | 32)? - b'a');
        let digit = |place| Some(i128::from(value(digits.next()?)?) << (6 * place));
        let size =
            if small < 16 { small } else { (0..small - 16).map(digit).sum::<Option<_>>()? };
        Some(if letter.is_ascii_uppercase() { -size } else { size })
    };
    let numbers = std::iter::from_fn(|| letters.next().map(|letter| number(letter, &mut letters)));
    let numbers: Vec<i128> = numbers.collect::<Option<_>>().unwrap_or_default();
    numbers.last_chunk().is_some_and(|[a, b, c, d]| a * d - b * c == -1)
        && read_suffixed_signature(text.trim(), 3).as_ref() == Ok(triangulation)
}
