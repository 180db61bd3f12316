//! Random inputs of small width.

use std::ops::RangeInclusive;

use coloured::ColouredGraph;
use itertools::Itertools;
use mso::Vocabulary;
use rand::Rng;
use rand::seq::IndexedRandom;
use triangulation::{Triangulation, families};

use crate::input::Input;
use crate::seeds::Random;

pub(crate) const COLOURS: [&str; 2] = ["red", "blue"];
const ELEMENTS: RangeInclusive<usize> = 20..=200;

pub(crate) fn input(vocabulary: Vocabulary, random: &mut Random) -> Input {
    loop {
        let input = match vocabulary {
            Vocabulary::Triangulation(dimension) => {
                Input::Triangulation(triangulation(dimension.into(), random))
            }
            _ => graph(random),
        };
        if ELEMENTS.contains(&input.sizes().iter().sum()) {
            return input;
        }
    }
}

pub(crate) fn uncoloured(nodes: u32, arcs: impl IntoIterator<Item = (u32, u32)>) -> Input {
    let arcs = arcs.into_iter().map(|(v, w)| (v, w, None));
    Input::Graph(ColouredGraph::new(nodes as usize, Vec::new(), arcs).unwrap())
}

/// The arcs of a grid whose nodes are numbered column by column.
pub(crate) fn grid(height: u32, nodes: u32) -> Vec<(u32, u32)> {
    let down = (0..nodes).filter(|node| node % height > 0).map(|node| (node - 1, node));
    down.chain((height..nodes).map(|node| (node - height, node))).collect()
}

/// Each new node is joined to a clique of `width` older ones.
fn k_tree(width: u32, nodes: u32, random: &mut Random) -> Vec<(u32, u32)> {
    let mut cliques = vec![(0..width).collect_vec()];
    let mut arcs = (0..width).tuple_combinations().collect_vec();
    for node in width..nodes {
        let mut clique = cliques.choose(random).unwrap().clone();
        arcs.extend(clique.iter().map(|&older| (older, node)));
        clique[random.random_range(0..width as usize)] = node;
        cliques.push(clique);
    }
    arcs
}

/// Of width at most 4. Half have a hub or two, and half have colours.
fn graph(random: &mut Random) -> Input {
    let (nodes, hubs) = (random.random_range(10..=60), *[0, 0, 1, 2].choose(random).unwrap());
    let width = random.random_range(1..=3 - hubs / 2);
    let mut arcs = if random.random() { grid(width, nodes) } else { k_tree(width, nodes, random) };
    if random.random() {
        arcs.retain(|_| random.random_bool(0.85));
    }
    let spokes = (nodes..nodes + hubs).cartesian_product(0..nodes);
    arcs.extend(spokes.filter(|_| random.random_bool(0.8)));

    let palette: &[&[Option<u32>]] = if random.random() {
        &[&[None]]
    } else {
        &[&[None], &[Some(0)], &[Some(0)], &[Some(1)], &[Some(1)], &[Some(0), Some(1)]]
    };
    let arcs = arcs.into_iter().flat_map(|(v, w)| {
        palette.choose(random).unwrap().iter().map(move |&colour| (v, w, colour))
    });
    let colours = COLOURS.map(Into::into).into();
    Input::Graph(ColouredGraph::new((nodes + hubs) as usize, colours, arcs).unwrap())
}

fn triangulation(dimension: usize, random: &mut Random) -> Triangulation {
    let size = random.random_range(4..30);
    match (dimension, random.random_range(0..4)) {
        (2, 0) => disturbed(families::orientable_surface(size / 4).unwrap(), random),
        (2, 1) => disturbed(families::non_orientable_surface(size / 2).unwrap(), random),
        (3, 0) => closed_manifold(random),
        (3, 1) => ideal_manifold(random),
        (3, 2) => disturbed(families::layered_solid_torus(1, size as u64).unwrap(), random),
        // About as many gluings as simplices keep the width small. These are seldom manifolds.
        _ => {
            let unglued = (dimension - 1) * size - size / 3;
            Triangulation::random(dimension, size, unglued, random.random()).unwrap()
        }
    }
}

pub(crate) fn closed_manifold(random: &mut Random) -> Triangulation {
    let size = random.random_range(5..24);
    let manifold = if random.random_bool(0.7) {
        families::layered_loop(size, random.random())
    } else {
        families::lens_space(2 * size as u64 + 1, 2)
    };
    disturbed(manifold.unwrap(), random)
}

pub(crate) fn ideal_manifold(random: &mut Random) -> Triangulation {
    let letters = (0..random.random_range(3..20)).map(|_| ['L', 'R'].choose(random).unwrap());
    let word = format!("LR{}", letters.format(""));
    families::punctured_torus_bundle(&word).unwrap().randomly_relabelled(random.random())
}

/// The same manifold after a few Pachner moves, numbered afresh.
pub(crate) fn disturbed(mut manifold: Triangulation, random: &mut Random) -> Triangulation {
    for _ in 0..random.random_range(1..5) {
        let face_dimension = random.random_range(1..=manifold.dimension());
        manifold =
            manifold.random_pachner_move(face_dimension, random.random()).unwrap_or(manifold);
    }
    manifold.randomly_relabelled(random.random())
}
