//! Limits on dimension and size, checked before anything is allocated.

use crate::error::{Error, Result, bail};

/// The largest dimension of a triangulation. The smallest is 1.
pub const MAX_DIMENSION: usize = 10;

/// The most faces in a [`Complex`](crate::Complex). Nothing else limits its dimension.
pub const MAX_COMPLEX_FACES: usize = 1 << 23;

/// The most simplices in a triangulation of this dimension: 2^(25 − d), so
/// 4,194,304 tetrahedra.
///
/// A simplex has nearly 2^(d + 1) faces, so this keeps the number of faces
/// below 2^26 in every dimension.
pub const fn max_size(dimension: usize) -> usize {
    if dimension > MAX_DIMENSION { 0 } else { 1 << (25 - dimension) }
}

pub(crate) fn check_dimension(dimension: usize) -> Result<()> {
    if dimension == 0 {
        bail!("the dimension must be at least 1");
    }
    if dimension > MAX_DIMENSION {
        return Err(Error::limit(format!(
            "dimension {dimension} is beyond the limit of {MAX_DIMENSION}"
        )));
    }
    Ok(())
}

pub(crate) fn check_size(dimension: usize, size: usize) -> Result<()> {
    check_dimension(dimension)?;
    let limit = max_size(dimension);
    if size > limit {
        return Err(Error::limit(format!(
            "{size} simplices are beyond the limit of {limit} in dimension {dimension}"
        )));
    }
    Ok(())
}
