//! One field that may be a signature or a dehydration.

use triangulation::formats::{read_dehydration, read_suffixed_signature};
use triangulation::{MAX_DIMENSION, Triangulation};

use crate::error::{Result, bail};
use crate::{Content, Format};

/// Shorter signatures, such as `a` and `baa`, are also likely names.
const EVIDENT_LENGTH: usize = 4;

/// Decodes a field in the given format, or else in the one that fits.
pub(crate) fn decode(field: &str, dimension: usize, format: Option<Format>) -> Result<Content> {
    decode_as(field, dimension, format)
        .map_err(|error| crate::snappy::conversion(field).unwrap_or(error))
}

fn decode_as(field: &str, dimension: usize, format: Option<Format>) -> Result<Content> {
    let triangulation = match format {
        Some(Format::Dehydration) => read_dehydration(field)?,
        None if has_one_case(field) => {
            match (read_suffixed_signature(field, dimension), read_dehydration(field)) {
                (Ok(_), Ok(_)) => bail!(
                    "it decodes both as a signature and as a dehydration; say which format is meant"
                ),
                (Ok(triangulation), _) | (_, Ok(triangulation)) => triangulation,
                (Err(error), _) => return Err(error.into()),
            }
        }
        _ => read_suffixed_signature(field, dimension)?,
    };
    Ok(Content::Triangulation(triangulation))
}

/// Dehydrations are written in one case. In mixed case, some signatures of two
/// tetrahedra would pass for them.
fn has_one_case(field: &str) -> bool {
    field.bytes().all(|byte| byte.is_ascii_lowercase())
        || field.bytes().all(|byte| byte.is_ascii_uppercase())
}

fn stem(field: &str) -> &str {
    field.split(['_', '(']).next().unwrap_or(field)
}

/// Whether the field is surely meant as a triangulation, though its dimension or
/// suffix may be wrong.
pub(crate) fn is_evident(field: &str, dimension: usize) -> bool {
    let stem = stem(field);
    let decodes = |dimension| Triangulation::from_signature(stem, dimension).is_ok();
    stem.len() >= EVIDENT_LENGTH
        && stem.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
        && (decodes(dimension)
            || has_one_case(field) && read_dehydration(field).is_ok()
            || has_room(stem) && (2..=MAX_DIMENSION).any(decodes))
}

/// Whether the text is longer than the size that its first character announces.
fn has_room(stem: &str) -> bool {
    match stem.bytes().next() {
        Some(letter @ b'b'..=b'z') => stem.len() > usize::from(letter - b'a') + 1,
        _ => stem.len() > 26,
    }
}

/// Whether the field looks more like a damaged signature than like a word.
pub(crate) fn resembles(field: &str) -> bool {
    let stem = stem(field);
    let has_capital = stem.bytes().skip(1).any(|byte| byte.is_ascii_uppercase());
    stem.len() >= EVIDENT_LENGTH
        && has_room(stem)
        && !stem.contains(' ')
        && (has_capital || stem.starts_with("bk"))
}
