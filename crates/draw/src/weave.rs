//! The curves of a link diagram. Each crossing, strand and region is a node of a triangulation. A circle packing
//! places those, and the curves round off the ways through the nodes of the crossings and strands.
//!
//! The *end* 2a of the arc a is its start, and 2a + 1 its finish. The *slot* 4n + p is the place p of the node n.

use std::collections::HashMap;
use std::f64::consts::TAU;

use crate::geometry::{Point, bounds, point};
use crate::packing::pack;
use crate::spread::spread;

/// The segments of a curve from one node halfway to the next.
const SEGMENTS: usize = 8;
/// A piece is scaled so that its shortest way from a crossing has this length, within these bounds on its size.
const SHORTEST_WAY: f64 = 16.0;
const SIZES: [f64; 2] = [260.0, 2400.0];
/// How firmly a curve resists bending, beside the triangles that want to be even.
const CROSSING_STIFFNESS: f64 = 400.0;
const STRAND_STIFFNESS: f64 = 100.0;
/// A picture with a shorter way is refused.
const VISIBLE_WAY: f64 = 1.0;
const LOOP_RADIUS: f64 = 45.0;
const SPACING: f64 = 40.0;

pub(crate) struct Weave {
    pub(crate) crossings: Vec<Point>,
    /// Each arc from its start to its finish.
    pub(crate) curves: Vec<Vec<Point>>,
}

/// The Bézier curve with these control points, without its start.
fn bezier([a, b, c, d]: [Point; 4], segments: usize) -> impl Iterator<Item = Point> {
    (1..=segments).map(move |step| {
        let t = step as f64 / segments as f64;
        let s = 1.0 - t;
        a * (s * s * s) + b * (3.0 * s * s * t) + c * (3.0 * s * t * t) + d * (t * t * t)
    })
}

/// The triangles that fill the regions, which go round their nodes anticlockwise, and the rim of the first.
fn triangulate(regions: &[Vec<usize>], count: &mut usize) -> (Vec<[usize; 3]>, Vec<usize>) {
    let (mut triangles, mut rim) = (Vec::new(), Vec::new());
    for (number, region) in regions.iter().enumerate() {
        let (length, mut border) = (region.len(), region.clone());
        let after = |own: &[usize], at: usize| own[(at + 1) % length];
        // A ring of new nodes parts a region from a crossing that it meets twice.
        if number == 0 || (1..length).any(|at| region[..at].contains(&region[at])) {
            border = (*count..*count + length).collect();
            *count += length;
            for at in 0..length {
                triangles.push([region[at], after(region, at), border[at]]);
                triangles.push([border[at], after(region, at), after(&border, at)]);
            }
        }
        if number == 0 {
            rim = border;
        } else {
            triangles.extend((0..length).map(|at| [border[at], after(&border, at), *count]));
            *count += 1;
        }
    }
    (triangles, rim)
}

/// `ends` has the end at each slot, and `slots` the slot of each end of an arc that has any.
/// `None` if some part comes out too small to see.
pub(crate) fn weave(ends: &[usize], slots: &[Option<usize>]) -> Option<Weave> {
    let mut weave = Weave {
        crossings: vec![Point::default(); ends.len() / 4],
        curves: vec![Vec::new(); slots.len() / 2],
    };
    let across = |slot: usize| slots[ends[slot] ^ 1].expect("an arc has both ends or neither");
    let (mut is_seen, mut left) = (vec![false; ends.len()], 0.0);
    for arc in 0..weave.curves.len() {
        let Some(first) = slots[2 * arc] else {
            let centre = point(left + LOOP_RADIUS, 0.0);
            let at = |step| centre + Point::at_angle(-TAU * f64::from(step) / 48.0) * LOOP_RADIUS;
            weave.curves[arc] = (0..=48).map(at).collect();
            left += 2.0 * LOOP_RADIUS + SPACING;
            continue;
        };
        // The regions of one connected piece, each as the slots by which one leaves its corners.
        let (mut regions, mut waiting) = (Vec::new(), vec![first]);
        while let Some(mut slot) = waiting.pop() {
            let mut region = Vec::new();
            while !std::mem::replace(&mut is_seen[slot], true) {
                region.push(slot);
                waiting.push(across(slot));
                slot = across(slot) / 4 * 4 + (across(slot) + 3) % 4;
            }
            regions.extend((!region.is_empty()).then_some(region));
        }
        if !regions.is_empty() {
            regions.sort_by_key(|region| std::cmp::Reverse(region.len()));
            left = weave.add_piece(&regions, ends, &across, left)? + SPACING;
        }
    }
    Some(weave)
}

impl Weave {
    /// Puts it to the right of `left`, and returns where it ends.
    fn add_piece(
        &mut self,
        regions: &[Vec<usize>],
        ends: &[usize],
        across: &dyn Fn(usize) -> usize,
        left: f64,
    ) -> Option<f64> {
        // The nodes of the packing that one meets from each slot: its crossing, and then those along the arc.
        let mut numbers = HashMap::new();
        let mut way_from = |slot: usize| {
            let beads = if across(slot) / 4 == slot / 4 { 3 } else { 2 };
            let along = (0..beads).map(|bead| {
                (
                    ends[slot] / 2,
                    1 + if ends[slot].is_multiple_of(2) { bead } else { beads - 1 - bead },
                )
            });
            let number = |key| {
                let next = numbers.len();
                *numbers.entry(key).or_insert(next)
            };
            [(slot / 4, 0)].into_iter().chain(along).map(number).collect::<Vec<_>>()
        };
        let slots = || regions.iter().flatten().copied();
        let ways: HashMap<_, _> = slots().map(|slot| (slot, way_from(slot))).collect();
        let borders: Vec<Vec<_>> = regions
            .iter()
            .map(|own| own.iter().flat_map(|slot| ways[slot].clone()).collect())
            .collect();
        let (drawn, mut count) = (numbers.len(), numbers.len());
        let (triangles, rim) = triangulate(&borders, &mut count);
        let mut petals = vec![Vec::new(); count];
        for [a, b, c] in triangles {
            [[a, b, c], [b, c, a], [c, a, b]]
                .into_iter()
                .for_each(|[own, a, b]| petals[own].push([a, b]));
        }
        let mut places = pack(&petals, &rim)?;
        let mut bends = Vec::new();
        for slot in slots() {
            let (way, beyond) = (&ways[&slot], ways[&across(slot)][0]);
            if slot & 2 == 0 {
                bends.push(([ways[&(slot + 2)][1], way[0], way[1]], CROSSING_STIFFNESS));
            }
            if ends[slot].is_multiple_of(2) {
                let chain = [&way[..], &[beyond]].concat();
                bends.extend(chain.array_windows().map(|&three| (three, STRAND_STIFFNESS)));
            }
        }
        spread(&mut places, &petals, &bends).then_some(())?;

        let (low, high) = bounds(places[..drawn].iter().copied());
        let size = (high.x - low.x).max(high.y - low.y);
        let lengths =
            slots().map(|slot| (places[ways[&slot][1]] - places[ways[&slot][0]]).length());
        let shortest = lengths.fold(f64::INFINITY, f64::min);
        let scale = (size * SHORTEST_WAY / shortest).clamp(SIZES[0], SIZES[1]) / size;
        (shortest * scale >= VISIBLE_WAY).then_some(())?;
        let placed = |node: usize| {
            (places[node] - point(low.x, (low.y + high.y) / 2.0)) * scale + point(left, 0.0)
        };
        let at = |slot: usize, step: usize| placed(ways[&slot][step]);
        // From the crossing halfway to the next node, leaving in line with the strand opposite.
        let half = |slot: usize| {
            let (centre, way) = (at(slot, 0), at(slot, 1) - at(slot, 0));
            let ahead = (way.unit() - (at(slot ^ 2, 1) - centre).unit()).unit();
            let controls = [
                centre,
                centre + ahead * (way.length() / 6.0),
                centre + way * (1.0 / 3.0),
                centre + way * 0.5,
            ];
            [centre].into_iter().chain(bezier(controls, SEGMENTS)).collect::<Vec<_>>()
        };
        for slot in slots().filter(|&slot| ends[slot].is_multiple_of(2)) {
            let chain: Vec<_> =
                ways[&slot].iter().copied().map(placed).chain([at(across(slot), 0)]).collect();
            let rounded = chain.windows(3).flat_map(|own| {
                let towards = |other: Point, share: f64| own[1] + (other - own[1]) * share;
                bezier(
                    [
                        towards(own[0], 0.5),
                        towards(own[0], 0.2),
                        towards(own[2], 0.2),
                        towards(own[2], 0.5),
                    ],
                    2 * SEGMENTS,
                )
            });
            let last = half(across(slot)).into_iter().rev().skip(1);
            self.curves[ends[slot] / 2] =
                half(slot).into_iter().chain(rounded).chain(last).collect();
            self.crossings[slot / 4] = chain[0];
        }
        Some(left + (high.x - low.x) * scale)
    }
}
