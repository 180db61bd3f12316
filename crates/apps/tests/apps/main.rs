//! The applications against Regina, clingo and brute force, and against topological invariance.

mod categories;
mod complexes;
mod formulas;
mod homomorphisms;
mod jones;
mod morse;
mod shapes;
mod simplify;
mod state_sums;
mod taut;
mod turaev_viro;

use apps::triangulation::Triangulation;
use apps::{Encoding, Route, Settings};

const ROUTES: [Route; 3] = [Route::Direct, Route::Hasse, Route::Simple];

/// The rows of a reference table, without its header.
fn reference<const COLUMNS: usize>(name: &str) -> Vec<[String; COLUMNS]> {
    let text = std::fs::read_to_string(format!(
        "{}/../../tests/data/reference/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap();
    let rows: Vec<_> = text
        .lines()
        .skip(1)
        .map(|line| line.split('\t').map(String::from).collect::<Vec<_>>().try_into().unwrap())
        .collect();
    assert!(!rows.is_empty());
    rows
}

fn three_manifold(signature: &str) -> Triangulation {
    Triangulation::from_signature(signature, 3).unwrap()
}

fn plain() -> Settings {
    Settings::default().plain(true)
}

fn paper(route: Route) -> Settings {
    Settings::default().encoding(Encoding::Paper).route(route)
}
