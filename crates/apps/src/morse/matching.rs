//! Morse matchings, and the checker that every one of them has passed.

use tri_mso::Face;
use triangulation::{Faces, Skeleton};

use crate::error::{Error, Result};

/// Pairs of a face and one of its facets, disjoint and with no alternating cycle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MorseMatching {
    dimension: usize,
    pairs: Vec<(Face, Face)>,
    critical: Vec<Face>,
}

impl MorseMatching {
    /// Confirms, in linear time, that these (lower, upper) pairs are a Morse matching.
    ///
    /// # Errors
    /// Names a face at which they are not.
    pub fn checked(skeleton: &Skeleton, pairs: Vec<(Face, Face)>) -> Result<Self> {
        Self::checked_on(skeleton.into(), pairs)
    }

    /// As [`checked`](Self::checked), on a triangulation or a simplicial complex.
    pub fn checked_on(space: Faces, mut pairs: Vec<(Face, Face)>) -> Result<Self> {
        let counts = space.counts();
        let refuse = |face: Face, cause: &str| {
            Err(Error::Input(format!(
                "not a Morse matching: the {}-face {} {cause}",
                face.dimension(),
                space.name(face.dimension(), face.index())
            )))
        };
        let mut partners: Vec<Vec<Option<Face>>> =
            counts.iter().map(|&count| vec![None; count]).collect();
        for &(lower, upper) in &pairs {
            if [lower, upper]
                .iter()
                .any(|face| counts.get(face.dimension()).is_none_or(|&count| face.index() >= count))
            {
                return Err(Error::Input(
                    "not a Morse matching: it has a face that the triangulation lacks".into(),
                ));
            }
            if upper.dimension() != lower.dimension() + 1
                || facets(space, upper).filter(|&facet| facet == lower).count() != 1
                || space.is_self_identified(lower.dimension(), lower.index())
            {
                return refuse(lower, "is not a facet of its partner in exactly one way");
            }
            for (face, partner) in [(lower, upper), (upper, lower)] {
                if partners[face.dimension()][face.index()].replace(partner).is_some() {
                    return refuse(face, "is in two pairs");
                }
            }
        }
        // Each pair leads to the other facets of its upper face. Remove faces that nothing leads to.
        let onward = |face: Face| {
            let upper = partners[face.dimension()][face.index()]
                .filter(|partner| partner.dimension() > face.dimension());
            upper
                .into_iter()
                .flat_map(|upper| facets(space, upper))
                .filter(move |&facet| facet != face)
        };
        let faces = || {
            counts.iter().enumerate().flat_map(|(dimension, &count)| {
                (0..count).map(move |index| Face::new(dimension, index))
            })
        };
        let mut incoming: Vec<Vec<usize>> = counts.iter().map(|&count| vec![0; count]).collect();
        faces().flat_map(onward).for_each(|face| incoming[face.dimension()][face.index()] += 1);
        let mut ready: Vec<Face> =
            faces().filter(|face| incoming[face.dimension()][face.index()] == 0).collect();
        while let Some(face) = ready.pop() {
            for next in onward(face) {
                incoming[next.dimension()][next.index()] -= 1;
                ready.extend((incoming[next.dimension()][next.index()] == 0).then_some(next));
            }
        }
        if let Some(face) = faces().find(|face| incoming[face.dimension()][face.index()] > 0) {
            return refuse(face, "is on or after an alternating cycle");
        }
        pairs.sort_unstable();
        let critical =
            faces().filter(|face| partners[face.dimension()][face.index()].is_none()).collect();
        Ok(MorseMatching { dimension: space.dimension(), pairs, critical })
    }

    /// The (lower, upper) pairs, ascending.
    pub fn pairs(&self) -> &[(Face, Face)] {
        &self.pairs
    }

    /// The faces in no pair, ascending.
    pub fn critical(&self) -> &[Face] {
        &self.critical
    }

    /// The number of critical faces of each dimension.
    pub fn vector(&self) -> Vec<usize> {
        (0..=self.dimension)
            .map(|dimension| {
                self.critical.iter().filter(|face| face.dimension() == dimension).count()
            })
            .collect()
    }
}

/// The facet at each position of `face`.
fn facets(space: Faces, face: Face) -> impl Iterator<Item = Face> {
    let facets = space.facets(face.dimension(), face.index());
    facets.map(move |(facet, _)| Face::new(face.dimension() - 1, facet))
}
