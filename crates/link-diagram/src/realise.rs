//! The signs with which a Gauss code can be drawn in the plane, after Dehn.
//!
//! Smoothing every crossing in the right one of two ways leaves one closed curve for each connected
//! piece, which does not cross itself. Each crossing is then a chord on its left or on its right, and two
//! chords whose ends alternate lie on opposite sides. The side of a chord gives the sign of its crossing.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use crate::error::{Result, bail};
use crate::link::crossing_of;

/// The four ends of the crossing c are 4c plus these, in an order that is either clockwise or not.
const UNDER_IN: usize = 0;
const OVER_IN: usize = 1;

/// The signs, and the number of groups of two or more crossings that could be reflected on their own.
/// In each group, the link's second pass through its first crossing comes from the right of the first.
pub(crate) fn realise(components: &[Vec<i64>], count: usize) -> Result<(Vec<bool>, usize)> {
    let entry = |pass: i64| 4 * crossing_of(pass) + if pass > 0 { OVER_IN } else { UNDER_IN };
    let (mut across, mut curves) = (vec![0; 4 * count], UnionFind::new(4 * count));
    for (&from, &to) in components.iter().flat_map(|own| own.iter().circular_tuple_windows()) {
        (across[entry(from) + 2], across[entry(to)]) = (entry(to), entry(from) + 2);
    }
    for (end, &other) in across.iter().enumerate() {
        curves.union(end, other);
        curves.union(end, end ^ 3);
    }
    // The other smoothing joins two curves.
    let joins =
        (0..count).map(|crossing| curves.union(4 * crossing, 4 * crossing + 1)).collect_vec();
    let smoothed = |end: usize| end ^ if joins[end / 4] { 1 } else { 3 };

    // For each crossing: when the curve touches it, and the end by which it first comes.
    let (mut touches, mut arrivals, mut time) = (vec![[0; 2]; count], vec![None; count], 0_u32);
    for first in (0..4 * count).step_by(4) {
        let mut next = arrivals[first / 4].is_none().then_some(first);
        while let Some(end) = next {
            touches[end / 4][usize::from(arrivals[end / 4].is_some())] = time;
            arrivals[end / 4].get_or_insert(end);
            time += 1;
            next = Some(across[smoothed(end)]).filter(|&end| end != first);
        }
    }
    let is_positive_on_left = |crossing: usize| {
        let end = arrivals[crossing].expect("each crossing is on a curve");
        smoothed(end) % 4 != (end + 1) % 4
    };
    let alternate = |[a, b]: [u32; 2], other: [u32; 2]| {
        (a..b).contains(&other[0]) != (a..b).contains(&other[1])
    };

    let (mut is_left, mut factors) = (vec![None; count], 0);
    for &pass in components.iter().flatten() {
        let first = crossing_of(pass);
        if is_left[first].is_some() {
            continue;
        }
        is_left[first] = Some(is_positive_on_left(first) == (pass > 0));
        let (mut waiting, mut size) = (vec![first], 0);
        while let Some(own) = waiting.pop() {
            size += 1;
            for other in
                (0..count).filter(|&other| other != own && alternate(touches[own], touches[other]))
            {
                if is_left[other] == is_left[own] {
                    bail!("crossing {}: the code is not planar there", own.max(other) + 1);
                }
                if is_left[other].is_none() {
                    is_left[other] = is_left[own].map(|side| !side);
                    waiting.push(other);
                }
            }
        }
        factors += usize::from(size > 1);
    }
    Ok(((0..count).map(|own| is_left[own] == Some(is_positive_on_left(own))).collect(), factors))
}
