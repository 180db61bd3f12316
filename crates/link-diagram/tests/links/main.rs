//! Codes, moves and exteriors. The `apps` crate checks them further by their invariants.

mod codes;
mod exteriors;
mod moves;

use link_diagram::{Link, random};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

fn link(text: &str) -> Link {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Diagrams with kinks, split pieces, and components without crossings.
fn odd_diagrams(count: u64) -> impl Iterator<Item = Link> {
    (0..count).map(|seed| {
        let random = &mut Pcg64Mcg::seed_from_u64(seed);
        let braid = random::braid(random.random_range(2..7), random.random_range(0..14), random);
        random::scrambled(&braid, random.random_range(0..12), random)
    })
}
