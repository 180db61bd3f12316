//! The graphs and triangulations to measure, each with a name that has no comma.

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use tri_mso::HasseDiagram;
use tri_mso::coloured::ColouredGraph;
use tri_mso::triangulation::{Triangulation, families};

use crate::Result;

/// Half of the inputs are small enough for their treewidth to be found exactly.
fn random_size(small: usize, large: usize, rng: &mut Pcg64) -> usize {
    let most = if rng.random() { small } else { large };
    rng.random_range(1..=most)
}

/// Random graphs with several numbers of colours, and some Hasse diagrams.
pub(super) fn graphs(cases: u32, seed: u64) -> Result<Vec<(String, ColouredGraph)>> {
    let mut rng = Pcg64::seed_from_u64(seed);
    let mut graphs = Vec::new();
    for (colours, case) in [1, 2, 3, 5, 9].into_iter().cartesian_product(0..cases) {
        let nodes = random_size(7, 60, &mut rng) as u32;
        let attempts = rng.random_range(0..=3 * nodes);
        let mut below = |bound| rng.random_range(0..bound);
        let arcs = (0..attempts).map(|_| (below(nodes), below(nodes), Some(below(colours))));
        let arcs = arcs.filter(|(v, w, _)| v != w).unique_by(|&(v, w, c)| (v.min(w), v.max(w), c));
        let names = (1..=colours).map(|colour| colour.to_string().into()).collect();
        graphs.push((format!("random {case}"), ColouredGraph::new(nodes as usize, names, arcs)?));
    }
    for (name, triangulation) in named()?.into_iter().filter(|named| named.1.dimension() <= 3) {
        let hasse = HasseDiagram::new(&triangulation.skeleton())?.graph().clone();
        graphs.push((format!("Hasse diagram of {name}"), hasse));
    }
    Ok(graphs)
}

/// Named and random triangulations of dimension 1 to 5, and one of dimension 6 that passes the
/// bound of Lemma 4.5.
pub(super) fn triangulations(cases: u32, seed: u64) -> Result<Vec<(String, Triangulation)>> {
    let mut rng = Pcg64::seed_from_u64(seed);
    let mut triangulations = named()?;
    for (dimension, case) in (1..=5).cartesian_product(0..cases) {
        let size = random_size(4, 40, &mut rng);
        let boundary = if rng.random() { 0 } else { rng.random_range(0..=size * (dimension + 1)) };
        let triangulation = Triangulation::random(dimension, size, boundary, rng.random())?;
        triangulations.push((format!("random {case}"), triangulation));
    }
    Ok(triangulations)
}

fn named() -> Result<Vec<(String, Triangulation)>> {
    let mut named = Vec::new();
    for d in 1..=5 {
        named.push((format!("{d}-simplex"), Triangulation::from_gluings(d, 1, [])?));
        named.push((format!("{d}-sphere"), families::sphere(d)?));
        named.push((format!("boundary of the {}-simplex", d + 1), families::simplex_boundary(d)?));
    }
    let others = [
        ("torus", families::orientable_surface(1)?),
        ("Klein bottle", families::non_orientable_surface(2)?),
        ("surface of genus 10", families::orientable_surface(10)?),
        ("one-tetrahedron solid torus", families::layered_solid_torus(1, 2)?),
        ("lens space L(34;13)", families::lens_space(34, 13)?),
        ("twisted layered loop of 100", families::layered_loop(100, true)?),
        ("figure-eight knot complement", families::punctured_torus_bundle("LR")?),
        ("bIcaaa+0a4BatHa", Triangulation::from_signature("bIcaaa+0a4BatHa", 6)?),
    ];
    named.extend(others.map(|(name, triangulation)| (name.into(), triangulation)));
    Ok(named)
}
