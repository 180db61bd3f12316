//! The tetrahedra round an edge.

use smallvec::SmallVec;

use super::mesh::{Frame, Mesh};

/// Moves that depend on a whole star leave larger ones alone, so that each takes constant time.
/// Every finite vertex has an edge of degree at most 5.
pub(super) const MAX_DEGREE: usize = 48;

/// Frames with the same edge. The triangle of each is the [turned](Frame::turned) one of the next.
pub(super) type Star = SmallVec<[Frame; 8]>;

impl Mesh {
    /// The star of the frame's edge, unless it has more than `most` frames. That of a boundary edge
    /// goes from one boundary triangle to the other.
    pub(super) fn star(&self, frame: Frame, most: usize) -> Option<Star> {
        let mut star = Star::new();
        if self.walk(frame, most, &mut star)? {
            return Some(star);
        }
        let end = star.pop()?.turned();
        star.clear();
        self.walk(end, most, &mut star).map(|_| star)
    }

    /// Goes round until it is back, which it tells, or at the boundary.
    fn walk(&self, first: Frame, most: usize, star: &mut Star) -> Option<bool> {
        let mut frame = first;
        while star.len() < most {
            star.push(frame);
            let Some(next) = self.across(frame) else { return Some(false) };
            frame = next.turned();
            if frame == first {
                return Some(true);
            }
        }
        None
    }
}

pub(super) fn has_distinct_tetrahedra(star: &[Frame]) -> bool {
    (1..star.len()).all(|i| star[..i].iter().all(|other| other.tetrahedron != star[i].tetrahedron))
}
