//! What an invariant of 3-manifolds asks of its input.

use std::borrow::Cow;

use triangulation::{Skeleton, Triangulation};

use crate::error::{Error, Result};
use crate::settings::require_dimension_three;

/// The skeleton of a triangulation that is valid and not empty. `subject` is plural.
pub(crate) fn valid(triangulation: &Triangulation, subject: &str) -> Result<Skeleton> {
    let refuse =
        |cause: String| Error::Input(format!("{cause}; {subject} need a valid triangulation"));
    if triangulation.size() == 0 {
        return Err(refuse("the triangulation is empty".into()));
    }
    let skeleton = triangulation.skeleton();
    skeleton
        .check_valid()
        .map_err(|error| refuse(format!("the triangulation is invalid: {error}")))?;
    Ok(skeleton)
}

/// A [`valid`] triangulation of dimension 3 with its boundary coned off, and the skeleton of that.
pub(crate) fn coned<'t>(
    triangulation: &'t Triangulation,
    subject: &str,
) -> Result<(Cow<'t, Triangulation>, Skeleton)> {
    require_dimension_three(triangulation, subject)?;
    let skeleton = valid(triangulation, subject)?;
    if triangulation.boundary_facets().next().is_none() {
        return Ok((Cow::Borrowed(triangulation), skeleton));
    }
    let coned = triangulation.coned().map_err(from_triangulation)?;
    let skeleton = coned.skeleton();
    Ok((Cow::Owned(coned), skeleton))
}

pub(crate) fn from_triangulation(error: triangulation::Error) -> Error {
    if error.is_beyond_limit() {
        Error::TooHard(error.to_string())
    } else {
        Error::Input(error.to_string())
    }
}
