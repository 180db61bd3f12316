//! Simplification in dimension 3, by local moves that keep the manifold.
//!
//! A *descent* makes moves that remove tetrahedra until none is left near an earlier one. A *kick*
//! makes a few moves that add some, all in one place, and is followed by a descent that spares the
//! new edges for as long as it can. So the 4-4 move is a kick of one 2-3 move that a 3-2 move
//! follows, the 2-1 move is one that a 2-0 move follows, and closing a book is a layering and a
//! collapse.

mod classes;
mod flatten;
mod flips;
mod mesh;
mod star;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::error::{Result, bail};
use crate::{Skeleton, Triangulation, max_size};
use mesh::{EDGES, Frame, Mesh};
use star::MAX_DEGREE;

/// The most moves in a kick.
const MAX_KICK: usize = 8;
/// A descent or a search is repeated while it removes more than one tetrahedron in this many.
const LEAST_GAIN: usize = 64;

/// The kicks in a round of [`Simplifier::simplify`]. A small triangulation gets more than its
/// share, since each of its tetrahedra matters.
fn kicks_in_round(size: usize) -> usize {
    8 * size + (200 * size).min(5000)
}

/// A local change that keeps the manifold, its boundary and its ideal vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Move {
    /// The two tetrahedra beside a triangle become three round a new edge.
    TwoThree,
    /// The three tetrahedra round an edge become two.
    ThreeTwo,
    /// The two tetrahedra round an edge are flattened.
    TwoZero,
    /// An edge between two vertices shrinks to a point, and its tetrahedra are flattened. This
    /// covers the 4-1 move, and the 2-0 move on a vertex.
    Collapse,
    /// A tetrahedron is laid on two boundary triangles.
    Layer,
    /// A tetrahedron with two boundary triangles is taken off.
    Shell,
}

impl Move {
    /// Every move.
    pub const ALL: &[Self] =
        &[Self::TwoThree, Self::ThreeTwo, Self::TwoZero, Self::Collapse, Self::Layer, Self::Shell];
}

impl Triangulation {
    /// A triangulation of the same 3-manifold with fewer tetrahedra, or else this one.
    ///
    /// It keeps ideal vertices ideal, real boundary real, and the orientation, but no numbers.
    /// It takes near-linear time, depends only on `self` and `seed`, and need not be minimal.
    /// [`Simplifier`] gives more control.
    ///
    /// ```
    /// let sphere = triangulation::families::simplex_boundary(3)?;
    /// assert_eq!((sphere.size(), sphere.simplified(0)?.size()), (5, 1));
    /// # Ok::<(), triangulation::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless the triangulation has dimension 3 and is [valid](Skeleton::check_valid).
    pub fn simplified(&self, seed: u64) -> Result<Self> {
        self.simplified_until(seed, &|| false)
    }

    /// As [`simplified`](Self::simplified), but it gives what it has once `is_cancelled`.
    pub fn simplified_until(&self, seed: u64, is_cancelled: &dyn Fn() -> bool) -> Result<Self> {
        require_dimension_three(self)?;
        let mut simplifier = Simplifier::new(self, &self.skeleton(), seed)?;
        simplifier.simplify(is_cancelled);
        Ok(if simplifier.size() < self.size() { simplifier.triangulation() } else { self.clone() })
    }
}

fn require_dimension_three(triangulation: &Triangulation) -> Result<()> {
    match triangulation.dimension() {
        3 => Ok(()),
        other => {
            bail!("simplification needs dimension 3, and this triangulation has dimension {other}")
        }
    }
}

/// A triangulation of a 3-manifold that is changed by seeded random [moves](Move).
#[derive(Clone, Debug)]
pub struct Simplifier {
    mesh: Mesh,
    rng: Pcg64Mcg,
}

impl Simplifier {
    /// Starts from `triangulation`, in linear time. `skeleton` has to be its skeleton.
    ///
    /// # Errors
    /// As for [`Triangulation::simplified`].
    pub fn new(triangulation: &Triangulation, skeleton: &Skeleton, seed: u64) -> Result<Self> {
        require_dimension_three(triangulation)?;
        skeleton.check_valid().map_err(|error| error.at("the triangulation is invalid"))?;
        Ok(Self { mesh: Mesh::new(triangulation, skeleton), rng: Pcg64Mcg::seed_from_u64(seed) })
    }

    /// Whether [`descend`](Self::descend) might find a move in a triangulation of dimension 3 with
    /// this skeleton. It is several times as fast to ask this as to try.
    #[doc(hidden)]
    pub fn may_descend(skeleton: &Skeleton) -> bool {
        // With one vertex and no boundary, a move needs an edge of degree 2 or 3 in distinct tetrahedra.
        const REPEATED: u32 = 4;
        let mut degrees = vec![0_u32; skeleton.face_count(1)];
        for edges in skeleton.faces_by_simplex(1) {
            for (at, edge) in edges.iter().enumerate() {
                let repeats = edges[..at].iter().fold(false, |any, other| any | (other == edge));
                degrees[*edge as usize] += if repeats { REPEATED } else { 1 };
            }
        }
        skeleton.face_count(0) != 1
            || skeleton.is_boundary(0, 0)
            || degrees.iter().any(|own| (2..=3).contains(own))
    }

    /// A copy that makes other random choices.
    #[must_use]
    pub fn fork(&self, seed: u64) -> Self {
        Self { mesh: self.mesh.clone(), rng: Pcg64Mcg::seed_from_u64(seed) }
    }

    /// The number of tetrahedra now.
    pub fn size(&self) -> usize {
        self.mesh.size()
    }

    /// The triangulation now, in linear time. It has the orientation of the first.
    pub fn triangulation(&self) -> Triangulation {
        self.mesh.triangulation()
    }

    /// Makes moves that remove tetrahedra for as long as it finds any, in near-linear time.
    pub fn descend(&mut self) {
        loop {
            let size = self.size();
            self.mesh.touched = self.shuffled_edges().into();
            // Nothing here is undone, so the journal is kept short.
            while let Some(frame) = self.mesh.touched.pop_front() {
                self.shrink_at(frame);
                self.mesh.commit();
            }
            self.mesh.compact();
            if !self.has_gained_on(size) {
                return;
            }
        }
    }

    /// Descends, and then searches until that hardly pays or `is_cancelled`. Near-linear time.
    pub fn simplify(&mut self, is_cancelled: &dyn Fn() -> bool) {
        self.descend();
        loop {
            let size = self.size();
            self.search(kicks_in_round(size), is_cancelled);
            if !self.has_gained_on(size) {
                return;
            }
        }
    }

    /// [Kicks](Self::kick) this many times, or until `is_cancelled`, and takes back each kick that
    /// leaves more tetrahedra than it found.
    pub fn search(&mut self, kicks: usize, is_cancelled: &dyn Fn() -> bool) {
        for _ in (0..kicks).take_while(|kick| kick % 256 != 0 || !is_cancelled()) {
            let size = self.size();
            self.kick_uncommitted();
            if self.size() > size {
                self.mesh.undo();
            }
            self.mesh.compact();
        }
    }

    /// Adds a few tetrahedra in one place, and removes what it then can, by other moves if
    /// possible. It takes about 10 µs, and may leave more tetrahedra than it found.
    pub fn kick(&mut self) {
        self.kick_uncommitted();
        self.mesh.compact();
    }

    /// Makes one move of this kind at a random place, and tells whether there was one. Linear time.
    pub fn make(&mut self, kind: Move) -> bool {
        let has_room = self.size() < max_size(3);
        let is_made = self.shuffled_edges().into_iter().any(|frame| {
            let Self { mesh, rng } = self;
            let Some(star) = mesh.star(frame, MAX_DEGREE) else { return false };
            match kind {
                Move::TwoThree => has_room && mesh.two_three(star[rng.random_range(0..star.len())]),
                Move::ThreeTwo => mesh.three_two(&star),
                Move::TwoZero => mesh.two_zero(&star),
                Move::Collapse => mesh.collapse(&star),
                Move::Layer => has_room && mesh.layer(frame),
                Move::Shell => mesh.shell(&star),
            }
        });
        self.mesh.compact();
        is_made
    }

    fn has_gained_on(&self, size: usize) -> bool {
        size - self.size() > size / LEAST_GAIN
    }

    /// A frame for each edge.
    fn shuffled_edges(&mut self) -> Vec<Frame> {
        let Self { mesh, rng } = self;
        let mut is_new = vec![true; mesh.edges.len()];
        let mut frames: Vec<Frame> = (mesh.present())
            .flat_map(|tetrahedron| EDGES.map(|corners| Frame { tetrahedron, corners }))
            .filter(|&frame| std::mem::take(&mut is_new[mesh.edge(frame, 0, 1) as usize]))
            .collect();
        frames.shuffle(rng);
        frames
    }

    fn kick_uncommitted(&mut self) {
        if self.size() == 0 || self.size() + MAX_KICK > max_size(3) {
            return;
        }
        // The first move is anywhere, and the others are on what the kick has added.
        let first_added = self.mesh.end();
        for _ in 0..MAX_KICK {
            let frame =
                self.random_frame(if self.mesh.end() > first_added { first_added } else { 0 });
            _ = self.mesh.two_three(frame)
                || self.mesh.across(frame).is_none() && self.mesh.layer(frame);
            if self.rng.random_ratio(1, 2) {
                break;
            }
        }
        self.mesh.touched.make_contiguous().shuffle(&mut self.rng);
        let mut spared = Vec::new();
        loop {
            while let Some(frame) = self.mesh.touched.pop_front() {
                if self.mesh.edges.is_fresh(self.mesh.edge(frame, 0, 1)) {
                    spared.push(frame);
                } else {
                    self.shrink_at(frame);
                }
            }
            let Some(frame) = spared.pop() else { return };
            self.shrink_at(frame);
        }
    }

    /// In a tetrahedron numbered `least` or more.
    fn random_frame(&mut self, least: u32) -> Frame {
        loop {
            let tetrahedron = self.rng.random_range(least..self.mesh.end());
            if self.mesh.contains(tetrahedron) {
                let frame = Frame { tetrahedron, corners: EDGES[self.rng.random_range(0..6)] };
                return if self.rng.random() { frame } else { frame.turned() };
            }
        }
    }

    /// Makes a move that removes the frame's edge, if the frame still exists and there is one.
    fn shrink_at(&mut self, frame: Frame) {
        let mesh = &mut self.mesh;
        if !mesh.contains(frame.tetrahedron) {
            return;
        }
        let is_loop = mesh.vertex(frame, 0) == mesh.vertex(frame, 1);
        if let Some(star) = mesh.star(frame, if is_loop { 3 } else { MAX_DEGREE }) {
            _ = mesh.collapse(&star)
                || mesh.two_zero(&star)
                || mesh.three_two(&star)
                || mesh.shell(&star);
        }
    }
}
