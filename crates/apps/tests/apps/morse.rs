use apps::triangulation::{Skeleton, Triangulation, VertexLink, families};
use apps::{Error, Face, Morse, MorseMatching, Options, Settings};
use itertools::Itertools;
use mso_engine::Optimisation;

use crate::shapes::{double, handlebody, scrambled, union};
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

/// The fewest edges that yield all the others, by trying every set.
fn fewest_generators(skeleton: &Skeleton) -> usize {
    let triangles = (0..skeleton.face_count(2))
        .map(|triangle| skeleton.positions(1, 2, triangle).map(|side| side.lower).collect_vec())
        .collect_vec();
    let yields_all = |known: &Vec<usize>| {
        let mut known = known.clone();
        while let Some(&edge) = triangles.iter().find_map(|sides| {
            let last = sides.iter().filter(|side| !known.contains(side)).exactly_one().ok();
            last.filter(|&&edge| !skeleton.is_self_identified(1, edge))
        }) {
            known.push(edge);
        }
        known.len() == skeleton.face_count(1)
    };
    (0..skeleton.face_count(1)).powerset().find(yields_all).unwrap().len()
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
    let mut kinds = [0; 5];
    for seed in 0..420 {
        let (dimension, size) = [(1, 5), (2, 6), (3, 2), (3, 3), (3, 4), (4, 2), (4, 1)][seed % 7];
        let boundary = [0, 0, 2, 4, 6][seed % 5];
        let triangulation = Triangulation::random(dimension, size, boundary, seed as u64).unwrap();
        assert_eq!(
            fewest(&triangulation, &Settings::default()),
            fewest(&triangulation, &plain()),
            "seed {seed}"
        );
        let skeleton = triangulation.skeleton();
        let is_ideal = |link: &VertexLink| matches!(link, VertexLink::Ideal { .. });
        let traits = [
            skeleton.face_count(0) > 3,
            !triangulation.is_orientable(),
            triangulation.components().len() > 1,
            skeleton.first_self_identified().is_some(),
            dimension == 3 && skeleton.vertex_links().iter().any(is_ideal),
        ];
        kinds.iter_mut().zip(traits).for_each(|(count, has)| *count += usize::from(has));
    }
    assert!(kinds.iter().all(|&count| count >= 20), "{kinds:?}");
}

#[test]
fn connected_sums_with_many_vertices_meet_their_betti_numbers() {
    for [signature, critical, what] in reference("morse-sums.tsv") {
        for seed in 0..5 {
            let sum = three_manifold(&signature).randomly_relabelled(seed);
            assert_eq!(fewest(&sum, &Settings::default()).to_string(), critical, "{what}");
        }
    }
}

#[test]
fn handlebodies_and_their_doubles_need_a_critical_face_for_each_handle() {
    for (seed, (dimension, genus)) in (0..).zip((2..=5).cartesian_product([0, 1, 2, 5, 9, 14, 24]))
    {
        let body = handlebody(dimension, genus, seed);
        for (shape, handles) in [(double(&body), 2 * genus + 2), (body, genus + 1)] {
            let shape = scrambled(&shape, if dimension <= 3 { 4 * genus } else { genus }, seed);
            let case = format!("dimension {dimension}, genus {genus}, {} simplices", shape.size());
            assert_eq!(fewest(&shape, &Settings::default()), handles, "{case}");
        }
    }
}

/// So many places can go wrong that no fresh start gets them all right.
#[test]
fn greedy_collapsing_alone_solves_large_scrambled_handlebodies() {
    let no_engine = Settings::default().options(Options::default().memory(1));
    for seed in 0..3 {
        let body = scrambled(&handlebody(3, 40, seed), 700, seed);
        assert_eq!(fewest(&body, &no_engine), 41, "seed {seed}");
    }
}

/// No lower bound may exceed a checked matching of the same triangulation, however it is labelled.
#[test]
fn bounds_hold_on_large_random_gluings() {
    let stopped = Settings::default().options(Options::default().cancel_when(|| true));
    for (seed, (dimension, boundary)) in (0..).zip((1..=5).cartesian_product([0, 2, 40, 150])) {
        let glued = Triangulation::random(dimension, 200, boundary, seed).unwrap();
        let outcomes = [glued.randomly_relabelled(seed), glued]
            .map(|each| Morse::new(&each, &stopped).unwrap().optimise().unwrap());
        for (one, other) in outcomes.iter().cartesian_product(&outcomes) {
            assert!(one.lower_bound() <= other.matching().critical().len(), "seed {seed}");
        }
        assert!(dimension > 2 || outcomes[0].is_optimal(), "seed {seed}");
    }
}

/// With one vertex and few edges, every set of critical edges can be tried.
#[test]
fn large_invalid_gluings_agree_with_a_search_over_critical_edges() {
    let glued = (0..).map(|seed| Triangulation::random(3, 150, 0, seed).unwrap());
    let is_suitable = |each: &Triangulation| {
        let skeleton = each.skeleton();
        skeleton.face_count(0) == 1 && skeleton.first_self_identified().is_some()
    };
    for triangulation in glued.filter(is_suitable).take(8) {
        let skeleton = triangulation.skeleton();
        let yielded = skeleton.face_count(1) - fewest_generators(&skeleton);
        let faces: usize = skeleton.face_counts().iter().sum();
        let pairs = yielded + triangulation.size() - 1;
        assert_eq!(fewest(&triangulation, &Settings::default()), faces - 2 * pairs);
    }
}

/// The parts need different primes, or the engine, or are no cell complexes.
#[test]
fn optima_add_over_disjoint_unions() {
    let known = rows().filter(|row| row.1.dimension() == 3).map(|row| (row.1, row.2));
    let random = (0..30).map(|seed| {
        let part = Triangulation::random(3, 3, 2 * (seed as usize % 3), seed).unwrap();
        let critical = fewest(&part, &plain());
        (part, critical)
    });
    let lenses = [2, 3, 5, 17].map(|p| (families::lens_space(p, 1).unwrap(), 4));
    let bodies = (0..6).map(|genus| (handlebody(3, genus, 0), genus + 1));
    let (parts, optima): (Vec<_>, Vec<_>) = known.chain(random).chain(lenses).chain(bodies).unzip();
    let whole = union(&parts).randomly_relabelled(0);
    assert_eq!(fewest(&whole, &Settings::default()), optima.iter().sum::<usize>());
}

/// Homology proves too little here, so the fundamental group has to.
#[test]
fn subdivided_spaces_keep_the_bound_from_their_fundamental_groups() {
    // The group of the Poincaré sphere is not cyclic, and that of L(17, 1) is not trivial.
    let spaces =
        [(three_manifold("fvPQcdecedekrsnrs"), 6), (families::lens_space(17, 1).unwrap(), 4)];
    let no_engine = Settings::default().options(Options::default().memory(1));
    for (seed, (space, critical)) in (0..6).cartesian_product(&spaces) {
        let subdivided = (0..30).fold(space.clone(), |current, step| {
            current.random_pachner_move(3, 3 * seed + step).unwrap()
        });
        assert_eq!(fewest(&subdivided, &no_engine), *critical, "seed {seed}");
    }
}

/// Whatever stops the search, the bounds enclose the optimum, and it is claimed only if they meet.
#[test]
fn a_stopped_search_is_optimal_exactly_if_its_bounds_meet() {
    let mut verdicts = [0; 2];
    for (signature, triangulation, critical, _) in rows() {
        for settings in [Settings::default(), plain()] {
            let stopped = settings.options(Options::default().cancel_when(|| true));
            let outcome = Morse::new(&triangulation, &stopped).unwrap().optimise().unwrap();
            let (lower, upper) = (outcome.lower_bound(), outcome.matching().critical().len());
            assert!((lower..=upper).contains(&critical), "{signature}");
            assert_eq!([outcome.is_optimal(), outcome.stopped_by().is_none()], [lower == upper; 2]);
            verdicts[usize::from(outcome.is_optimal())] += 1;
        }
    }
    assert!(!verdicts.contains(&0), "{verdicts:?}");
    let stopped = plain().options(Options::default().cancel_when(|| true));
    assert_eq!(fewest(&double(&handlebody(3, 6, 0)), &stopped), 14);
}

#[test]
fn the_empty_triangulation_has_no_critical_face() {
    for settings in [Settings::default(), plain()] {
        assert_eq!(fewest(&three_manifold("a"), &settings), 0);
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
        assert_eq!(
            fewest(&triangulation, &Settings::default()),
            2 + 2 * fewest_generators(&skeleton),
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

/// These loops have two vertices, so all three levels can have cycles. The first count is also that of
/// release d4d804f, whose tables tie the labels of neighbouring faces together. The second pins today's value.
#[test]
fn the_matchings_of_untwisted_loops_are_counted_in_small_tables() {
    let options = Options::default().on_statistics(|used| assert!(used.largest_table() < 300_000));
    let settings = Settings::default().options(options);
    for (length, matchings) in [(6, 125_358_089_u32), (7, 2_061_495_542)] {
        let untwisted = families::layered_loop(length, false).unwrap();
        assert_eq!(Morse::new(&untwisted, &settings).unwrap().count().unwrap(), matchings.into());
    }
}
