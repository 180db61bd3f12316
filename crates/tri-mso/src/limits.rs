//! Limits on the reduction to coloured graphs. Those of [`coloured::limits`] apply too.

use crate::Error;

/// The largest dimension that a complex can have, given the limit on its faces.
pub const MAX_DIMENSION: usize = triangulation::MAX_COMPLEX_FACES.ilog2() as usize - 1;

/// The largest dimension for which all the [`colours`](crate::colours) are listed. There are 46,233
/// in this one.
pub const MAX_LISTED_DIMENSION: usize = 7;

/// The most chains of faces that the helpers of one [translation](crate::translate()) spell out.
///
/// An atom that names vertices of a j-face takes j! or more, so those are for j up to 7 or 8.
pub const MAX_CHAINS: usize = 100_000;

pub(crate) fn check_dimension(dimension: usize) -> Result<(), Error> {
    let largest = MAX_DIMENSION;
    if !(1..=largest).contains(&dimension) {
        return Err(Error::Input(format!("dimension {dimension} is not between 1 and {largest}")));
    }
    Ok(())
}
