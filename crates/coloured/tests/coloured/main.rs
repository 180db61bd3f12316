//! Tests of `coloured` through its public interface.

mod construction;
mod oracle;
mod routes;
mod translation;

use coloured::ColouredGraph;
use coloured::mso::Name;
use itertools::Itertools;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

fn names(colours: &[&str]) -> Vec<Name> {
    colours.iter().map(|&colour| colour.into()).collect()
}

/// May be empty, and have isolated nodes, parallel arcs, unused colours and uncoloured arcs.
fn random_graph(max_size: u32, colours: &[&str], seed: u64) -> ColouredGraph {
    let mut rng = Pcg64::seed_from_u64(seed);
    let nodes = rng.random_range(0..=max_size).max(rng.random_range(0..=max_size));
    let palette = (0..colours.len() as u32).map(Some).chain(rng.random_bool(0.4).then_some(None));
    let mut arcs = (0..nodes)
        .tuple_combinations()
        .cartesian_product(palette)
        .map(|((v, w), colour)| if rng.random() { (v, w, colour) } else { (w, v, colour) })
        .collect_vec();
    arcs.shuffle(&mut rng);
    arcs.truncate(rng.random_range(0..=max_size + 1) as usize);
    ColouredGraph::new(nodes as usize, names(colours), arcs).unwrap()
}
