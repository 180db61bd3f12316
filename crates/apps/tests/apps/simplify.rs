//! Moves and simplification, against what they have to keep. Invariants are summed plainly.

use std::collections::BTreeSet;

use apps::triangulation::{Move, Simplifier, Triangulation, VertexLink, families};
use apps::{Cyclotomic, Options, Settings, TuraevViro};
use itertools::Itertools;

use crate::shapes::{double, handlebody, scrambled, union};
use crate::{plain, reference, three_manifold};

/// What no move changes, short of the invariant.
#[derive(Debug, PartialEq)]
struct Topology {
    betti_numbers: [Vec<usize>; 3],
    is_orientable: bool,
    ideal_links: Vec<i64>,
    /// The Euler characteristics of the components of the boundary.
    boundary: Vec<i64>,
}

fn topology(triangulation: &Triangulation) -> Topology {
    let skeleton = triangulation.skeleton();
    skeleton.check_valid().unwrap();
    let links = skeleton.vertex_links();
    let ideal = links.iter().filter(|link| matches!(link, VertexLink::Ideal { .. }));
    // The new vertices come last, as their tetrahedra do.
    let apexes = triangulation.coned().unwrap().skeleton().vertex_links().split_off(links.len());
    Topology {
        betti_numbers: [2, 3, 5].map(|prime| skeleton.betti_numbers(prime).unwrap()),
        is_orientable: triangulation.is_orientable(),
        ideal_links: ideal.map(|link| link.euler_characteristic()).sorted().collect(),
        boundary: apexes.iter().map(|link| link.euler_characteristic()).sorted().collect(),
    }
}

fn exact(triangulation: &Triangulation, r: u32, settings: &Settings) -> Cyclotomic {
    TuraevViro::new(triangulation, r, 1, settings).unwrap().exact().unwrap()
}

/// Small valid triangulations of every kind, with all sorts of self-gluings.
fn specimens() -> impl Iterator<Item = Triangulation> {
    let random = (0..).map(|seed: u64| {
        let (size, boundary) = (1 + seed % 4, [0, 0, 2, 4, 6][seed as usize % 5]);
        Triangulation::random(3, size as usize, boundary, seed).unwrap()
    });
    let known = ["dLQbcccajqs", "fvPQcdecedekrsnrs", "cPcbbbiht", "cMcabbgqw"].map(three_manifold);
    known.into_iter().chain(random.filter(|each| each.skeleton().check_valid().is_ok()))
}

#[test]
fn each_move_keeps_the_topology_and_the_invariant() {
    let (settings, mut seen) = (plain(), BTreeSet::new());
    for (seed, specimen) in (0..400).zip(specimens()) {
        let start = scrambled(&specimen, seed as usize % 4, seed);
        // The invariant takes far longer than the rest.
        let invariant = |triangulation: &Triangulation| {
            (seed < 4 || seed % 7 == 0)
                .then(|| exact(triangulation, 4 + seed as u32 % 2, &settings))
        };
        let expected = (topology(&specimen), invariant(&specimen));
        let Topology { is_orientable, ideal_links, boundary, .. } = &expected.0;
        let kinds = [
            ("closed", ideal_links.is_empty() && boundary.is_empty()),
            ("ideal", !ideal_links.is_empty()),
            ("bounded", !boundary.is_empty()),
            ("non-orientable", !is_orientable),
        ];
        let mut simplifier = Simplifier::new(&start, &start.skeleton(), seed).unwrap();
        for step in 0..24 {
            let index = (step * (1 + 4 * (seed as usize % 2)) + step / 6) % Move::ALL.len();
            if simplifier.make(Move::ALL[index]) {
                let moved = simplifier.triangulation();
                let found = (topology(&moved), invariant(&moved));
                assert_eq!(found, expected, "seed {seed}, step {step}: {:?}", Move::ALL[index]);
                seen.extend(
                    kinds
                        .iter()
                        .filter(|kind| kind.1 && found.1.is_some())
                        .map(|kind| (index, kind.0)),
                );
            }
        }
    }
    // All but the two moves on the boundary of a closed manifold.
    assert_eq!(seen.len(), 4 * Move::ALL.len() - 2, "{seen:?}");
}

#[test]
fn kicks_and_searches_keep_the_topology_and_the_invariant() {
    let settings = plain();
    for (seed, specimen) in (0..200).zip(specimens()) {
        let start = scrambled(&union(&[specimen.clone(), specimen]), 20, seed);
        let mut simplifier = Simplifier::new(&start, &start.skeleton(), seed).unwrap();
        (0..30).for_each(|_| simplifier.kick());
        let size = simplifier.size();
        simplifier.search(100, &|| false);
        let found = simplifier.triangulation();
        assert!(found.size() <= size);
        assert_eq!(topology(&found), topology(&start), "seed {seed}");
        if seed % 5 == 0 {
            assert_eq!(exact(&found, 4, &settings), exact(&start, 4, &settings), "seed {seed}");
        }
    }
}

#[test]
fn scrambled_triangulations_come_back_to_their_size() {
    let minimal = [
        three_manifold("fvPQcdecedekrsnrs"),
        three_manifold("cPcbbbiht"),
        three_manifold("dLQbcccajqs"),
        families::lens_space(34, 13).unwrap(),
    ];
    for (seed, original) in (0..).zip(minimal) {
        let start = scrambled(&original, 200, seed);
        let found = start.simplified(seed).unwrap();
        assert_eq!((found.size(), topology(&found)), (original.size(), topology(&original)));
        assert_eq!(found, start.simplified(seed).unwrap());
    }
    // A handlebody of genus g needs 3g - 2 tetrahedra.
    assert_eq!(scrambled(&handlebody(3, 3, 0), 100, 0).simplified(0).unwrap().size(), 7);
}

#[test]
fn unsimplified_triangulations_have_their_values() {
    for [signature, r, root, value, what] in reference("turaev-viro-unsimplified.tsv") {
        let (r, root) = (r.parse().unwrap(), root.parse().unwrap());
        let invariant =
            TuraevViro::new(&three_manifold(&signature), r, root, &Settings::default()).unwrap();
        let error = invariant.value().unwrap().to_f64() - value.parse::<f64>().unwrap();
        assert!(error.abs() < 1e-9 && invariant.size() < 30, "{what}: {error}");
    }
}

/// A solid torus has the value 1, and a ball that of the sphere that it is half of.
#[test]
fn real_boundary_is_coned_off() {
    let (ball, torus) = (handlebody(3, 0, 0), families::layered_solid_torus(3, 5).unwrap());
    for (settings, r) in [Settings::default(), plain()].iter().cartesian_product(3..8) {
        assert_eq!(exact(&ball, r, settings), exact(&double(&ball), r, settings));
        assert_eq!(exact(&torus, r, settings).to_string(), "1");
    }
}

#[test]
fn an_expensive_sum_gets_a_cheaper_plan_whatever_the_resources() {
    let manifold = three_manifold("rvvvLvAQQQQPciliolhmpkjjonmopqqldgrowflnjjfgcolrn");
    let posed = |settings: Settings| TuraevViro::new(&manifold, 14, 1, &settings).unwrap();
    let plan = |settings| posed(settings).explain(apps::Question::Sum).unwrap();
    let chosen = plan(Settings::default());
    assert!(chosen.estimated_seconds() < plan(plain()).estimated_seconds());
    let scarce = Settings::default().options(Options::default().threads(1).memory(1 << 24));
    assert_eq!(plan(scarce).to_string(), chosen.to_string());

    let cancelled = Settings::default().options(Options::default().cancel_when(|| true));
    assert!(matches!(TuraevViro::new(&manifold, 14, 1, &cancelled), Err(apps::Error::Cancelled)));
}

#[test]
fn invalid_triangulations_are_refused() {
    let mut random = (0..).map(|seed| Triangulation::random(3, 3, 0, seed).unwrap());
    let invalid = random.find(|each| each.skeleton().check_valid().is_err()).unwrap();
    assert!(invalid.simplified(0).unwrap_err().to_string().contains("invalid"));
    assert_eq!(three_manifold("a").simplified(0).unwrap().size(), 0);
}
