use apps::triangulation::{Triangulation, families};
use apps::{Error, Face, Morse, MorseMatching, Options, Settings};
use itertools::Itertools;
use mso_engine::Optimisation;

use crate::{ROUTES, paper, plain, reference, three_manifold};

/// Each triangulation with its fewest critical faces and, if known, its number of matchings.
fn rows() -> impl Iterator<Item = (String, Triangulation, usize, Option<u64>)> {
    reference("morse.tsv").into_iter().map(|[dimension, signature, critical, matchings]| {
        let triangulation =
            Triangulation::from_signature(&signature, dimension.parse().unwrap()).unwrap();
        (signature, triangulation, critical.parse().unwrap(), matchings.parse().ok())
    })
}

fn fewest(triangulation: &Triangulation, settings: &Settings) -> usize {
    let outcome = Morse::new(triangulation, settings).unwrap().optimise().unwrap();
    assert!(outcome.is_optimal(), "{:?}", outcome.stopped_by());
    assert_eq!(outcome.lower_bound(), outcome.matching().vector().iter().sum::<usize>());
    outcome.matching().critical().len()
}

fn check_counted_rows(settings: &Settings, wanted: impl Fn(usize, u64) -> bool) {
    for (signature, triangulation, critical, matchings) in rows() {
        let Some(matchings) =
            matchings.filter(|&matchings| wanted(triangulation.dimension(), matchings))
        else {
            continue;
        };
        assert_eq!(fewest(&triangulation, settings), critical, "{signature}");
        assert_eq!(
            Morse::new(&triangulation, settings).unwrap().count().unwrap(),
            matchings.into(),
            "{signature}"
        );
    }
}

#[test]
fn optima_agree_with_clingo() {
    for (signature, triangulation, critical, _) in rows() {
        assert_eq!(fewest(&triangulation, &Settings::default()), critical, "{signature}");
    }
}

#[test]
fn plain_optima_and_counts_agree_with_clingo() {
    check_counted_rows(&plain(), |_, _| true);
    check_counted_rows(
        &plain().options(Options::default().without(Optimisation::Pruning)),
        |_, matchings| matchings < 30_000,
    );
}

#[test]
fn every_route_and_encoding_agrees_with_clingo() {
    for route in ROUTES {
        for settings in [plain().route(route), paper(route)] {
            check_counted_rows(&settings, |dimension, matchings| {
                dimension <= 3 && matchings < 3000
            });
        }
    }
}

#[test]
fn shortcuts_agree_with_the_formula_alone() {
    for seed in 0..200 {
        let (dimension, size) = [(1, 5), (2, 6), (3, 3), (3, 4), (4, 2)][seed as usize % 5];
        let triangulation =
            Triangulation::random(dimension, size, 2 * (seed as usize % 3 / 2), seed).unwrap();
        assert_eq!(
            fewest(&triangulation, &Settings::default()),
            fewest(&triangulation, &plain()),
            "seed {seed}"
        );
    }
}

#[test]
fn long_loops_and_high_spheres() {
    assert_eq!(fewest(&families::layered_loop(301, true).unwrap(), &plain()), 6);
    for dimension in 1..=8 {
        assert_eq!(fewest(&families::sphere(dimension).unwrap(), &Settings::default()), 2);
    }
}

/// With one vertex, a matching with 2 + 2k critical faces has k edges that yield all the others.
#[test]
fn census_optima_agree_with_a_search_over_critical_edges() {
    let weber_seifert = "xvLvvvwMvQPPQQQQcehpjtqksntrtvoupwpsuwsvwcgacalvucahatbhapaggjgfk";
    let census =
        reference::<4>("turaev-viro-bench.tsv").into_iter().map(|[signature, ..]| signature);
    for signature in
        census.chain([weber_seifert, "nLLLPzLMQkcdefghikmlkmlmhsdmgvpxhrrqju"].map(String::from))
    {
        let triangulation = three_manifold(&signature);
        let skeleton = triangulation.skeleton();
        assert_eq!(skeleton.face_count(0), 1);
        let triangles = (0..skeleton.face_count(2))
            .map(|triangle| skeleton.positions(1, 2, triangle).map(|side| side.lower).collect_vec())
            .collect_vec();
        let yields_all = |known: &Vec<usize>| {
            let mut known = known.clone();
            while let Some(&edge) = triangles.iter().find_map(|sides| {
                sides.iter().filter(|side| !known.contains(side)).exactly_one().ok()
            }) {
                known.push(edge);
            }
            known.len() == skeleton.face_count(1)
        };
        let fewest_edges = (0..skeleton.face_count(1)).powerset().find(yields_all).unwrap().len();
        assert_eq!(
            fewest(&triangulation, &Settings::default()),
            2 + 2 * fewest_edges,
            "{signature}"
        );
    }
}

#[test]
fn a_stopped_search_gives_both_bounds() {
    let stopped = Settings::default().options(Options::default().cancel_when(|| true));
    let outcome =
        Morse::new(&three_manifold("fvPQcdecedekrsnrs"), &stopped).unwrap().optimise().unwrap();
    assert!(matches!(outcome.stopped_by(), Some(Error::Cancelled)));
    assert!(outcome.lower_bound() == 2 && outcome.matching().critical().len() >= 6);
}

#[test]
fn the_checker_accepts_exactly_the_matchings() {
    let (_, triangulation, _, matchings) = rows().find(|row| row.0 == "cPbbac").unwrap();
    let skeleton = triangulation.skeleton();
    let pairs = |below| {
        skeleton
            .subface_pairs(below, below + 1)
            .into_iter()
            .map(move |(f, g)| (Face::new(below, f), Face::new(below + 1, g)))
    };
    let subsets = pairs(0).chain(pairs(1)).powerset();
    assert_eq!(
        Some(
            subsets.filter(|pairs| MorseMatching::checked(&skeleton, pairs.clone()).is_ok()).count()
                as u64
        ),
        matchings
    );
}
