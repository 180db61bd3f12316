//! Reasons to refuse a picture.

/// Why a picture could not be drawn.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DrawError {
    /// The picture would be too large to read.
    #[error("too large to draw: {count} {items}, and the limit is {limit}")]
    TooLarge {
        /// What there are too many of.
        items: &'static str,
        /// How many there are.
        count: usize,
        /// How many there may be.
        limit: usize,
    },
    /// Something refers to a node that was never added.
    #[error("the diagram has no node {0}")]
    UnknownNode(usize),
    /// Something refers to a class that was never added.
    #[error("the diagram has no class {0}")]
    UnknownClass(usize),
    /// A node is in no layer, or is listed twice.
    #[error("node {0} must be in exactly one layer")]
    Unlayered(usize),
    /// The places of a link's crossings are not the ends of its arcs.
    #[error("each crossing needs four ends of arcs, and each arc both its ends or neither")]
    UnfitPlaces,
    /// Some of a link's crossings would be too small to see.
    #[error("cannot draw the link: its parts lie too deep inside each other")]
    TooNested,
    /// The bags do not form a tree decomposition of the labelled nodes.
    #[error("cannot draw the decomposition: {0}")]
    Decomposition(treewidth::Violation),
    /// A value is not a number, is past ±10³⁰⁰, or is under 10⁻³⁰⁰ on a log scale.
    #[error("cannot plot the value {value:e} of {series:?}: {cause}")]
    Unplottable {
        /// The name of the series or reference line.
        series: String,
        /// The value.
        value: f64,
        /// What is wrong with it.
        cause: &'static str,
    },
}

pub(crate) fn check_size(items: &'static str, count: usize, limit: usize) -> Result<(), DrawError> {
    if count > limit {
        return Err(DrawError::TooLarge { items, count, limit });
    }
    Ok(())
}
