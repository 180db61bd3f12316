//! Tests of `tri-mso` through its public interface.

mod complexes;
mod faces;
mod gallery;
mod hasse;
#[path = "../../../coloured/tests/coloured/oracle.rs"]
mod oracle;
mod routes;
mod translation;
mod words;

use tri_mso::triangulation::Triangulation;

const ORIENTABLE: &str = include_str!("../../gallery/orientable-surface.mso");

/// May be empty or disconnected, and have boundary or self-identified faces.
fn random_triangulation(dimension: usize, max_size: usize, seed: u64) -> Triangulation {
    let size = if seed % 29 == 28 { 0 } else { 1 + seed as usize % max_size };
    let boundary = [0, 0, 1, 2, 3][seed as usize % 5];
    Triangulation::random(dimension, size, boundary, seed).unwrap()
}
