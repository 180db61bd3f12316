//! Circle packings, which place a triangulated disc in the plane without crossings. The radii come from
//! Collins and Stephenson's iteration.

use std::collections::{HashMap, VecDeque};
use std::f64::consts::{PI, TAU};

use crate::geometry::{Point, point};

const MAX_SWEEPS: usize = 5000;
const TOLERANCE: f64 = 1e-11;
const MAX_RATIO: f64 = 1e14;
/// Each step goes this many times as far as the iteration asks, once the radii are nearly right.
const HASTE: f64 = 1.8;

/// The angle at the first of three circles that touch.
fn angle(own: f64, a: f64, b: f64) -> f64 {
    2.0 * (a * b / (own * (own + a + b))).sqrt().atan()
}

/// The centres of circles that touch as the triangles say, within a convex polygon that is the `rim`. The
/// largest radius is 1. `petals` has for each node the other two corners of each of its triangles, anticlockwise.
/// `None` if some circles are too small beside others for floats to place them.
pub(crate) fn pack(petals: &[Vec<[usize; 2]>], rim: &[usize]) -> Option<Vec<Point>> {
    let count = petals.len();
    let mut wanted = vec![TAU; count];
    rim.iter().for_each(|&node| wanted[node] = PI - TAU / rim.len() as f64);
    let mut radii = vec![1.0; count];
    for _ in 0..MAX_SWEEPS {
        let mut worst = 0.0_f64;
        for (node, petals) in petals.iter().enumerate() {
            let sum: f64 =
                petals.iter().map(|&[a, b]| angle(radii[node], radii[a], radii[b])).sum();
            // The radius that would be right if all the neighbours were equal.
            let [now, then] =
                [sum, wanted[node]].map(|all| (all / (2 * petals.len()) as f64).sin());
            let (factor, error) =
                (now / (1.0 - now) * (1.0 - then) / then, (sum - wanted[node]).abs());
            radii[node] *= if error < 0.1 { factor.powf(HASTE) } else { factor };
            worst = worst.max(error);
        }
        let (least, largest) = radii
            .iter()
            .fold((f64::INFINITY, 0.0), |(low, high), own| (own.min(low), own.max(high)));
        if largest > MAX_RATIO * least {
            return None;
        }
        if worst < TOLERANCE {
            break;
        }
    }
    let largest = radii.iter().copied().fold(0.0, f64::max);
    radii.iter_mut().for_each(|radius| *radius /= largest);

    let corners = petals
        .iter()
        .enumerate()
        .flat_map(|(own, all)| all.iter().map(move |&[a, b]| ([own, a], b)));
    let mut thirds: HashMap<_, _> = corners.collect();
    let (mut centres, a, b) = (vec![None; count], 0, petals[0][0][0]);
    centres[a] = Some(Point::default());
    let mut waiting = VecDeque::from([(a, b, 0.0)]);
    centres[b] = Some(point(radii[a] + radii[b], 0.0));
    // Directions are handed on, as those between small circles would magnify the errors of their centres.
    while let Some((a, b, direction)) = waiting.pop_front() {
        let (Some(c), Some(start)) = (thirds.remove(&[a, b]), centres[a]) else { continue };
        let onward = direction - angle(radii[a], radii[b], radii[c]);
        centres[c].get_or_insert(start + Point::at_angle(onward) * (radii[a] + radii[c]));
        waiting.extend([(a, c, onward), (c, a, onward + PI), (b, a, direction + PI)]);
    }
    centres.into_iter().collect()
}
