//! Branchings: orders of the vertices of each simplex that agree wherever simplices meet.
//!
//! Directions for the edges give one unless the sides of some triangle form a cycle. A search looks
//! for such directions, and makes a Pachner move at a cycle whenever it is stuck. The cycles that
//! are left in the end are subdivided away.

mod directions;
mod subdivide;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::error::Result;
use crate::pachner::Moved;
use crate::{Skeleton, Triangulation, VertexSequence};
use directions::Directions;

/// A move and the search after it take linear time. These many, times the size, are allowed.
const MAX_WORK: usize = 1 << 18;
/// The moves stop after this many for each cycle at the start, and a few more.
const MOVES_PER_CYCLE: usize = 2;
const SPARE_MOVES: usize = 6;
/// A move that leaves as many cycles is made only after so many others have done no better.
const TRIES_PER_MOVE: usize = 3;

impl Triangulation {
    /// Whether each gluing keeps the order of the vertices of its facet. Linear time.
    pub fn is_branched(&self) -> bool {
        self.gluings().all(|gluing| {
            let images = (0..=self.dimension()).filter(|&vertex| vertex != gluing.facet);
            images.map(|vertex| gluing.perm.apply(vertex)).is_sorted()
        })
    }

    /// A [branched](Self::is_branched) triangulation of the same space, in near-linear time.
    ///
    /// It has the same orientation: that of the first simplex of each component. One that is
    /// branched stays as it is. Most others gain a few simplices, and seldom a vertex. The result
    /// depends only on `self` and `seed`.
    ///
    /// ```
    /// let knot = triangulation::Triangulation::from_signature("dLQbcccdero", 3)?;
    /// assert!(!knot.is_branched() && knot.branched(0)?.is_branched());
    /// # Ok::<(), triangulation::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a face is identified with itself, or the result is beyond [`max_size`](crate::max_size).
    pub fn branched(&self, seed: u64) -> Result<Self> {
        if self.is_branched() {
            return Ok(self.clone());
        }
        let (signs, is_orientable) = self.signs();
        let triangulation = self.turned(|simplex| !signs[simplex]);
        let skeleton = triangulation.skeleton();
        skeleton.check_no_self_identification().map_err(|error| error.at("it has no branching"))?;
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let directions = Directions::by_vertices(&skeleton).improved(&skeleton, &mut random);
        let start = Walk { triangulation, skeleton, directions, is_orientable };
        let end = start.walked(&mut random);
        subdivide::ordered(&end.triangulation, &end.orders(), is_orientable)
    }
}

/// A triangulation whose simplices all have its orientation, if it has one, on the way to a branching.
#[derive(Clone)]
struct Walk {
    triangulation: Triangulation,
    skeleton: Skeleton,
    directions: Directions,
    is_orientable: bool,
}

impl Walk {
    fn orders(&self) -> Vec<subdivide::Order> {
        let order = |simplex| self.directions.in_simplex(&self.skeleton, simplex);
        (0..self.triangulation.size()).map(order).collect()
    }

    /// Makes moves until it is branched. If it has to give up, it goes back to the last move that helped.
    fn walked(mut self, random: &mut Pcg64Mcg) -> Self {
        let (mut fewest, mut work) = (self.directions.cycles(&self.skeleton).len(), MAX_WORK);
        let mut best = self.clone();
        for _ in 0..MOVES_PER_CYCLE * fewest + SPARE_MOVES {
            let size = self.triangulation.size();
            let cycles = self.directions.cycles(&self.skeleton);
            let is_done = cycles.is_empty()
                && (!self.is_orientable
                    || subdivide::against_orientation(&self.triangulation, &self.orders())
                        .is_empty());
            if is_done {
                return self;
            } else if cycles.len() < fewest {
                (fewest, best) = (cycles.len(), self.clone());
            }
            if cycles.len().max(1) * size > work {
                break;
            }
            let mut next = None;
            for _ in 0..TRIES_PER_MOVE {
                work = work.saturating_sub(size);
                let anywhere = random.random_range(0..self.skeleton.face_count(2));
                let triangle = self.directions.cycles(&self.skeleton).choose(random).copied();
                let moved = triangle.and_then(|own| self.move_at(own, random));
                let Some(moved) = moved.or_else(|| self.move_at(anywhere, random)) else {
                    continue;
                };
                let found = next.insert(self.after(moved, random));
                if found.directions.cycles(&found.skeleton).len() < cycles.len().max(1) {
                    break;
                }
                // Other directions with as few cycles have them elsewhere.
                self.directions = self.directions.improved(&self.skeleton, random);
            }
            self = next.unwrap_or(self);
        }
        best
    }

    /// A move that keeps the vertices. It removes the triangle, or else lowers its degree.
    fn move_at(&self, triangle: usize, random: &mut Pcg64Mcg) -> Option<Moved> {
        let dimension = self.triangulation.dimension();
        let (simplex, own) = self.skeleton.first_appearance(2, triangle);
        let mut omitted: Vec<_> = (0..=dimension)
            .filter(|&vertex| dimension == 2 || own.mask() >> vertex & 1 == 0)
            .collect();
        omitted.shuffle(random);
        let facets = omitted.into_iter().map(|omitted| {
            VertexSequence::from_distinct((0..=dimension).filter(|&vertex| vertex != omitted))
        });
        let mut faces = (dimension > 3).then_some(own).into_iter().chain(facets);
        faces.find_map(|face| self.triangulation.moved(simplex, face))
    }

    fn after(&self, moved: Moved, random: &mut Pcg64Mcg) -> Self {
        let Moved { triangulation, removed, agreements } = moved;
        let kept = triangulation.size() - agreements.len();
        let triangulation =
            triangulation.turned(|simplex| simplex >= kept && !agreements[simplex - kept]);
        let skeleton = triangulation.skeleton();
        let stayed = (0..self.triangulation.size()).filter(|simplex| !removed.contains(simplex));
        let orders = stayed.map(|simplex| self.directions.in_simplex(&self.skeleton, simplex));
        let directions = Directions::following(&skeleton, orders).improved(&skeleton, random);
        Walk { triangulation, skeleton, directions, ..*self }
    }
}
