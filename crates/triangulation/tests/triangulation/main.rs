//! Tests of the public interface.

mod branching;
mod families;
mod formats;
mod moves;
mod signatures;
mod skeleton;

use triangulation::{Gluing, Perm, Triangulation};

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/data");

fn data(path: &str) -> String {
    std::fs::read_to_string(format!("{DATA}/{path}")).unwrap()
}

fn decode(signature: &str, dimension: usize) -> Triangulation {
    Triangulation::from_signature(signature, dimension).unwrap()
}

fn gluing(simplex: usize, facet: usize, neighbour: usize, images: &[usize]) -> Gluing {
    Gluing { simplex, facet, neighbour, perm: Perm::new(images.iter().copied()).unwrap() }
}

/// The rows of Regina's table of skeleta, each with its triangulation.
fn reference_rows() -> Vec<(Triangulation, Vec<String>)> {
    let table = data("reference/skeleton.tsv");
    let rows =
        table.lines().skip(1).map(|line| line.split('\t').map(String::from).collect::<Vec<_>>());
    rows.map(|row| (decode(&row[1], row[0].parse().unwrap()), row)).collect()
}
