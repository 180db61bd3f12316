//! Directions for the edges, and a search for ones in which no triangle is a cycle.

use rand::Rng;
use rand_pcg::Pcg64Mcg;

use super::subdivide::Order;
use crate::{Skeleton, Subface};

/// A search turns so many edges for each one that there is, and some more.
const TURNS_PER_EDGE: usize = 4;
const SPARE_TURNS: usize = 100;

/// For each edge, whether it runs from its vertex 0 to its vertex 1.
#[derive(Clone)]
pub(super) struct Directions(Vec<bool>);

/// The edges of a triangle, each with the direction in which it goes round.
type Sides = [(usize, bool); 3];

fn sides(skeleton: &Skeleton, triangle: usize) -> Sides {
    let mut sides = skeleton.positions(1, 2, triangle);
    let side = |side: Subface| (side.lower, side.sequence.is_positive_in(2));
    [(); 3].map(|()| side(sides.next().expect("a triangle has three sides")))
}

impl Directions {
    /// From the lesser vertex to the greater, which suits any simplicial complex.
    pub(super) fn by_vertices(skeleton: &Skeleton) -> Self {
        let is_forward = |edge| skeleton.positions(0, 1, edge).map(|end| end.lower).is_sorted();
        Directions((0..skeleton.face_count(1)).map(is_forward).collect())
    }

    /// As the `orders` of the first simplices have them.
    pub(super) fn following(skeleton: &Skeleton, orders: impl Iterator<Item = Order>) -> Self {
        let mut directions = Self::by_vertices(skeleton);
        for (simplex, order) in orders.enumerate() {
            for Subface { lower, sequence, .. } in
                skeleton.positions(1, skeleton.dimension(), simplex)
            {
                directions.0[lower] = order.precedes(sequence.at(0), sequence.at(1));
            }
        }
        directions
    }

    pub(super) fn in_simplex(&self, skeleton: &Skeleton, simplex: usize) -> Order {
        let ends = |Subface { lower, sequence, .. }| {
            let tail = usize::from(!self.0[lower]);
            (sequence.at(tail), sequence.at(1 - tail))
        };
        skeleton.positions(1, skeleton.dimension(), simplex).map(ends).collect()
    }

    fn is_cycle(&self, sides: &Sides) -> bool {
        let [a, b, c] = sides.map(|(edge, round)| self.0[edge] == round);
        a == b && b == c
    }

    /// The triangles that are cycles.
    pub(super) fn cycles(&self, skeleton: &Skeleton) -> Vec<usize> {
        let is_cycle = |&triangle: &usize| self.is_cycle(&sides(skeleton, triangle));
        (0..triangle_count(skeleton)).filter(is_cycle).collect()
    }

    /// Keeps turning a side of some cycle, as a rule the one that leaves the fewest cycles, and ends
    /// with the best directions that it met.
    pub(super) fn improved(mut self, skeleton: &Skeleton, random: &mut Pcg64Mcg) -> Self {
        let triangles: Vec<_> =
            (0..triangle_count(skeleton)).map(|each| sides(skeleton, each)).collect();
        let mut around = vec![Vec::new(); self.0.len()];
        for (triangle, sides) in triangles.iter().enumerate() {
            for &(edge, _) in sides {
                if around[edge].last() != Some(&triangle) {
                    around[edge].push(triangle);
                }
            }
        }
        let cycles_at = |own: &Self, edge: usize| {
            around[edge].iter().filter(|&&each| own.is_cycle(&triangles[each])).count()
        };
        // It has every cycle, and some triangles that no longer are.
        let mut suspects = self.cycles(skeleton);
        let mut is_suspect = vec![false; triangles.len()];
        suspects.iter().for_each(|&triangle| is_suspect[triangle] = true);
        let (mut count, mut fewest, mut since_best) = (suspects.len(), suspects.len(), Vec::new());
        // In triangles looked at, so that an edge of huge degree keeps the time linear.
        let mut work = 16 * (TURNS_PER_EDGE * self.0.len() + SPARE_TURNS);
        while count > 0 && work > 0 {
            let at = random.random_range(0..suspects.len());
            let own = &triangles[suspects[at]];
            if !self.is_cycle(own) {
                is_suspect[suspects.swap_remove(at)] = false;
                continue;
            }
            let outcomes = own.map(|(edge, _)| {
                let before = cycles_at(&self, edge);
                self.0[edge] ^= true;
                let after = cycles_at(&self, edge);
                self.0[edge] ^= true;
                work = work.saturating_sub(2 * around[edge].len());
                (count + after - before, random.random::<u32>(), edge)
            });
            let best = outcomes.into_iter().min().expect("there are three");
            let is_blind = best.0 >= count && random.random_ratio(1, 4);
            let (left, _, edge) = if is_blind { outcomes[random.random_range(0..3)] } else { best };
            (self.0[edge], count) = (!self.0[edge], left);
            for &triangle in &around[edge] {
                if !std::mem::replace(&mut is_suspect[triangle], true) {
                    suspects.push(triangle);
                }
            }
            since_best.push(edge);
            if count <= fewest {
                fewest = count;
                since_best.clear();
            }
        }
        since_best.into_iter().for_each(|edge| self.0[edge] ^= true);
        self
    }
}

fn triangle_count(skeleton: &Skeleton) -> usize {
    if skeleton.dimension() < 2 { 0 } else { skeleton.face_count(2) }
}
