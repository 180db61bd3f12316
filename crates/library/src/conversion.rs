//! Writing triangulations, and changing them first.

use triangulation::{Triangulation, formats};

use crate::{Error, Result, Subject};

/// The canonical signature is found when that takes at most about this many steps.
const CANONICAL_STEPS: f64 = 1e7;
/// The tries for a small branching, times the simplices.
const BRANCHING_WORK: usize = 512;

/// A signature in linear time. It is the canonical one for up to 645 tetrahedra.
pub fn quick_signature(triangulation: &Triangulation) -> String {
    let labellings: f64 = (1..=triangulation.dimension() + 1).map(|factor| factor as f64).product();
    let is_cheap = labellings * (triangulation.size() as f64).powi(2) <= CANONICAL_STEPS;
    let canonical = is_cheap.then(|| triangulation.canonical_signature().ok()).flatten();
    canonical.unwrap_or_else(|| triangulation.signature())
}

/// A way to write a triangulation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// An isomorphism signature.
    Signature,
    /// A SnapPea file.
    SnapPea,
    /// A gluing table.
    Table,
}

impl Notation {
    /// A signature is the canonical one, which takes quadratic time. Only a SnapPea file has a name.
    ///
    /// # Errors
    /// If the notation cannot express the triangulation.
    pub fn write(self, triangulation: &Triangulation, name: Option<&str>) -> Result<String> {
        Ok(match self {
            Notation::Signature => triangulation.canonical_signature()?,
            Notation::SnapPea => formats::write_snappea(triangulation, name.unwrap_or("unnamed"))?,
            Notation::Table => formats::write_gluing_table(triangulation),
        })
    }

    /// As [`write`](Self::write), but with a [`quick_signature`].
    ///
    /// # Errors
    /// As for that.
    pub fn write_quickly(
        self,
        triangulation: &Triangulation,
        name: Option<&str>,
    ) -> Result<String> {
        match self {
            Notation::Signature => Ok(quick_signature(triangulation)),
            _ => self.write(triangulation, name),
        }
    }
}

/// What is done to a triangulation before it is written, in this order.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Changes {
    /// Whether to [`truncate`] it.
    pub truncate: bool,
    /// Whether to reverse its orientation.
    pub reverse: bool,
    /// Whether to [branch](Triangulation::branched) it.
    pub branch: bool,
}

impl Changes {
    /// The changed triangulation, in this notation.
    ///
    /// # Errors
    /// If a change is impossible or is stopped, or the notation would lose it.
    pub fn write(
        self,
        subject: &Subject,
        (notation, name): (Notation, Option<&str>),
        is_cancelled: &dyn Fn() -> bool,
    ) -> Result<String> {
        let mut own = subject.gluings()?.clone();
        if notation == Notation::Signature && self.notation() != notation {
            return Err(Error::input(
                "a signature keeps neither a branching nor an orientation; a gluing table keeps both",
            ));
        } else if self.reverse && !own.is_orientable() {
            return Err(Error::input(
                "the triangulation is not orientable, so it cannot be reversed",
            ));
        }
        if self.truncate {
            own = truncate(&own, is_cancelled)?;
        }
        if self.reverse != (subject.is_mirrored() && (self.reverse || self.branch)) {
            own = own.mirrored();
        }
        notation.write(&if self.branch { branched(&own)? } else { own }, name)
    }

    /// The shortest that keeps the changes.
    pub fn notation(self) -> Notation {
        if self.branch || self.reverse { Notation::Table } else { Notation::Signature }
    }
}

/// The best of a few branchings, if they are quick to find.
fn branched(triangulation: &Triangulation) -> Result<Triangulation> {
    let badness = |own: &Triangulation| (own.skeleton().face_count(0), own.size());
    let mut best = triangulation.branched(0)?;
    for seed in 1..(BRANCHING_WORK / triangulation.size().max(16)) as u64 {
        if best.size() == triangulation.size() {
            break;
        }
        best = std::cmp::min_by_key(best, triangulation.branched(seed)?, badness);
    }
    Ok(best)
}

/// The triangulation with its ideal vertices [cut off](Triangulation::truncated), and then
/// simplified. One without ideal vertices stays as it is.
///
/// # Errors
/// As for that, or if `is_cancelled` stops the work.
pub fn truncate(
    triangulation: &Triangulation,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Triangulation> {
    match triangulation.truncated()? {
        same if same == *triangulation => Ok(same),
        truncated => simplify(&truncated, 0, is_cancelled),
    }
}

/// A [simplified](Triangulation::simplified) triangulation, which depends only on the arguments.
///
/// # Errors
/// As for that, or if `is_cancelled` stops the work.
pub fn simplify(
    triangulation: &Triangulation,
    seed: u64,
    is_cancelled: &dyn Fn() -> bool,
) -> Result<Triangulation> {
    let simplified = triangulation.simplified_until(seed, is_cancelled)?;
    if is_cancelled() { Err(mso_engine::Error::Cancelled.into()) } else { Ok(simplified) }
}
