//! The Hasse diagram of a connected space, packed for the search.
//!
//! *Level* k is the arcs between the k-faces and the (k + 1)-faces. An alternating cycle stays within
//! one level. A level is a *forest level* if its matchings are the forests of a graph: the lowest
//! always, and the highest unless three simplices share a facet. The others are *middle* levels.

use std::ops::Range;

use triangulation::Faces;

/// A list of faces for each face.
pub(super) struct Lists {
    starts: Vec<usize>,
    entries: Vec<u32>,
}

impl Lists {
    pub(super) fn of(&self, face: u32) -> &[u32] {
        &self.entries[self.range(face)]
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn range(&self, face: u32) -> Range<usize> {
        self.starts[face as usize]..self.starts[face as usize + 1]
    }

    fn transposed(&self, len: usize) -> Self {
        let mut starts = vec![0; len + 1];
        self.entries.iter().for_each(|&entry| starts[entry as usize] += 1);
        (0..len).for_each(|face| starts[face + 1] += starts[face]);
        let mut entries = vec![0; self.entries.len()];
        for face in 0..self.len() as u32 {
            for &entry in self.of(face) {
                starts[entry as usize] -= 1;
                entries[starts[entry as usize]] = face;
            }
        }
        Lists { starts, entries }
    }
}

/// A facet that lies in a face in several ways is listed more than once.
pub(super) struct Level {
    pub(super) facets: Lists,
    pub(super) cofaces: Lists,
}

impl Level {
    pub(super) fn arcs(&self) -> usize {
        self.facets.entries.len()
    }
}

pub(super) struct Cells {
    pub(super) counts: Vec<usize>,
    pub(super) levels: Vec<Level>,
    pub(super) middle: Range<usize>,
}

impl Cells {
    pub(super) fn new(faces: Faces) -> Self {
        let level = |k: usize| {
            let mut facets = Lists { starts: vec![0], entries: Vec::new() };
            for upper in 0..faces.count(k + 1) {
                for (lower, _) in faces.facets(k + 1, upper) {
                    let ways = 1 + usize::from(faces.is_self_identified(k, lower));
                    facets.entries.extend(std::iter::repeat_n(lower as u32, ways));
                }
                facets.starts.push(facets.entries.len());
            }
            Level { cofaces: facets.transposed(faces.count(k)), facets }
        };
        let dimension = faces.dimension();
        let end = dimension - usize::from(dimension > 0 && !branches(faces));
        Cells {
            counts: faces.counts(),
            levels: (0..dimension).map(level).collect(),
            middle: 1..end.max(1),
        }
    }

    pub(super) fn arcs(&self) -> usize {
        self.levels.iter().map(Level::arcs).sum()
    }

    pub(super) fn is_forest(&self, level: usize) -> bool {
        level < self.levels.len() && !self.middle.contains(&level)
    }
}

/// Whether three simplices share a facet. The dimension is at least 1.
pub(super) fn branches(faces: Faces) -> bool {
    let top = faces.dimension();
    faces.complex().is_some() && {
        let mut degrees = vec![0; faces.count(top - 1)];
        (0..faces.count(top)).flat_map(|simplex| faces.facets(top, simplex)).any(|(facet, _)| {
            degrees[facet] += 1;
            degrees[facet] > 2
        })
    }
}
