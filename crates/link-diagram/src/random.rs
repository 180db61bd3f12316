//! Random diagrams, and random Reidemeister moves on them.

use itertools::Itertools;
use rand::Rng;
use rand::seq::IndexedRandom;

use crate::{End, Link};

/// The closure of a braid whose letters are drawn evenly.
///
/// # Panics
/// If it has letters and fewer than two strands, or is beyond the [limits](crate::limits).
pub fn braid(strands: usize, length: usize, random: &mut impl Rng) -> Link {
    let mut letter =
        || random.random_range(1..strands as i64) * if random.random() { 1 } else { -1 };
    Link::from_braid(strands, &(0..length).map(|_| letter()).collect_vec())
        .expect("the letters are in range")
}

/// The diagram after Reidemeister's first, second or third move, at a random place. The first two add
/// crossings. `None` if that place has no such move.
pub fn moved(link: &Link, kind: u8, random: &mut impl Rng) -> Option<Link> {
    let (mut code, mut signs, components) = (link.gauss_code(), link.signs(), link.components());
    // The component of a strand, and the position of the pass at which it ends.
    let locate = |strand: usize| {
        let within = |(number, own): (usize, &Vec<usize>)| {
            Some((number, own.iter().position(|&each| each == strand)?))
        };
        components.iter().enumerate().find_map(within).expect("each strand is in a component")
    };
    let (new, regions) = (signs.len() as i64 + 1, link.regions());
    let mut insertions = Vec::new();
    match kind {
        1 => {
            let pass = if random.random() { new } else { -new };
            insertions.push((locate(random.random_range(0..link.strand_count())), [pass, -pass]));
            signs.push(random.random());
        }
        2 => {
            let [above, below] = regions.choose(random)?.choose_multiple_array(random)?;
            let runs_along = |end: End| !link.crossings[end.crossing()].is_entered_at(end.place());
            let passes = if runs_along(above) == runs_along(below) {
                [-new - 1, -new]
            } else {
                [-new, -new - 1]
            };
            insertions.push((locate(link.strand_at(above)), [new, new + 1]));
            insertions.push((locate(link.strand_at(below)), passes));
            signs.extend([runs_along(below), !runs_along(below)]);
        }
        _ => {
            let stays_level = |&end: &End| end.place() % 2 == link.across(end).place() % 2;
            let is_free = |own: &&Vec<End>| {
                own.len() == 3
                    && own.iter().map(|end| end.crossing()).all_unique()
                    && own.iter().any(stays_level)
            };
            for &end in *regions.iter().filter(is_free).collect_vec().choose(random)? {
                let (component, position) = locate(link.strand_at(end));
                let length = code[component].len();
                code[component].swap(position, (position + length - 1) % length);
            }
        }
    }
    for ((component, position), passes) in insertions.into_iter().sorted().rev() {
        code[component].splice(position..position, passes);
    }
    Some(Link::from_signed_gauss(&code, &signs).expect("a move keeps the diagram planar"))
}

/// The diagram after so many tries at a move, most of them of the third kind.
pub fn scrambled(link: &Link, tries: usize, random: &mut impl Rng) -> Link {
    (0..tries).fold(link.clone(), |link, _| {
        let kind = [1, 2, 2, 3, 3, 3, 3, 3][random.random_range(0..8)];
        moved(&link, kind, random).unwrap_or(link)
    })
}
