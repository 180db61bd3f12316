//! Evens out the triangles of a drawing without turning any over. A circle packing needs that, since its
//! circles shrink exponentially towards a kink or a nested part.

use crate::geometry::Point;

const SWEEPS: usize = 1500;
/// Each step goes this many times as far as Newton's method asks, if that is still a gain.
const HASTE: f64 = 1.7;

/// The squares of the sides of a triangle, and twice its area if it goes anticlockwise on the page.
fn measures(own: Point, a: Point, b: Point) -> (f64, f64) {
    let sides = [a - own, b - own, b - a];
    (sides.iter().map(|side| side.dot(*side)).sum(), sides[0].dot(sides[1].perpendicular()))
}

/// Least for a triangle with sides of about 1, and without bound as it collapses.
fn strain((squares, area): (f64, f64)) -> f64 {
    if area > 0.0 { squares * (1.0 + 1.0 / (area * area)) } else { f64::INFINITY }
}

/// `petals` has for each node the other two corners of each of its triangles, anticlockwise.
/// Each of the `bends` is three nodes that should be evenly spaced on a line, with how much that matters.
/// It tells whether all triangles face up.
pub(crate) fn spread(
    places: &mut [Point],
    petals: &[Vec<[usize; 2]>],
    bends: &[([usize; 3], f64)],
) -> bool {
    // For each node, its bends with its own factor in their second differences.
    let mut bends_at = vec![Vec::new(); places.len()];
    for bend in bends {
        bend.0
            .into_iter()
            .zip([1.0, -2.0, 1.0])
            .for_each(|(node, factor)| bends_at[node].push((bend, factor)));
    }
    for _ in 0..SWEEPS {
        for (node, petals) in petals.iter().enumerate() {
            let corners = || petals.iter().map(|petal| petal.map(|other| places[other]));
            let (own, mut slope, mut stiffness) = (places[node], Point::default(), 0.0);
            for [a, b] in corners() {
                let ((squares, area), normal) = (measures(own, a, b), (a - b).perpendicular());
                let (weight, push) =
                    (1.0 + 1.0 / (area * area), 2.0 * squares / (area * area * area));
                slope = slope + (own * 2.0 - a - b) * (2.0 * weight) - normal * push;
                stiffness += 4.0 * weight + 1.5 * push / area * normal.dot(normal);
            }
            let bends = || {
                bends_at[node].iter().map(|&(&([a, b, c], weight), factor)| {
                    (places[a] + places[c] - places[b] * 2.0, factor, weight)
                })
            };
            for (difference, factor, weight) in bends() {
                slope = slope + difference * (2.0 * weight * factor);
                stiffness += 2.0 * weight * factor * factor;
            }
            let total = |at: Point| {
                let bent = bends().map(|(difference, factor, weight)| {
                    let moved = difference + (at - own) * factor;
                    weight * moved.dot(moved)
                });
                corners().map(|[a, b]| strain(measures(at, a, b))).chain(bent).sum::<f64>()
            };
            let before = total(own);
            let mut tries =
                [HASTE, 1.0, 0.3].into_iter().map(|share| own - slope * (share / stiffness));
            places[node] = tries.find(|&at| total(at) < before).unwrap_or(own);
        }
    }
    let faces_up =
        |node: usize, &[a, b]: &[usize; 2]| measures(places[node], places[a], places[b]).1 > 0.0;
    petals.iter().enumerate().all(|(node, petals)| petals.iter().all(|petal| faces_up(node, petal)))
}
