use std::f64::consts::PI;

use apps::triangulation::{Triangulation, VertexLink, families};
use apps::{Options, Route, Settings, TuraevViro};
use itertools::Itertools;

use crate::shapes::{double, handlebody, scrambled, union};
use crate::{ROUTES, paper, plain, reference, three_manifold};

fn invariant(signature: &str, r: &str, root: &str, settings: &Settings) -> TuraevViro {
    TuraevViro::new(&three_manifold(signature), r.parse().unwrap(), root.parse().unwrap(), settings)
        .unwrap()
}

#[track_caller]
fn assert_close(invariant: &TuraevViro, expected: f64, case: impl std::fmt::Debug) {
    let value = invariant.value().unwrap().to_f64();
    assert!(
        (value - expected).abs() <= 1e-9 * expected.abs().max(1.0),
        "{case:?}: {value} is not {expected}"
    );
}

fn check_rows(settings: &Settings, wanted: impl Fn(u32) -> bool) {
    for row in
        reference::<5>("turaev-viro.tsv").iter().filter(|row| wanted(row[1].parse().unwrap()))
    {
        assert_close(&invariant(&row[0], &row[1], &row[2], settings), row[3].parse().unwrap(), row);
    }
}

#[test]
fn floats_and_exact_values_agree_with_regina() {
    for settings in [Settings::default(), plain()] {
        check_rows(&settings, |_| true);
        for [signature, r, root, _, coefficients] in reference("turaev-viro.tsv") {
            let exact = invariant(&signature, &r, &root, &settings).exact().unwrap();
            assert_eq!(
                exact.coefficients().iter().join(","),
                coefficients,
                "{signature} {r} {root}"
            );
        }
    }
}

#[test]
fn ideal_triangulations_agree_with_brute_force() {
    for (settings, row) in [Settings::default(), plain()]
        .iter()
        .cartesian_product(&reference::<4>("turaev-viro-ideal.tsv"))
    {
        assert_close(&invariant(&row[0], &row[1], &row[2], settings), row[3].parse().unwrap(), row);
    }
}

#[test]
fn census_manifolds_agree_with_regina_in_little_memory_and_on_any_threads() {
    for row in reference::<4>("turaev-viro-bench.tsv") {
        let with = |options: Options| {
            invariant(&row[0], &row[1], &row[2], &Settings::default().options(options))
        };
        assert_close(&with(Options::default().memory(3 << 20)), row[3].parse().unwrap(), &row);
        assert_eq!(
            with(Options::default().threads(1)).value().unwrap(),
            with(Options::default().threads(3)).value().unwrap()
        );
    }
}

#[test]
fn the_papers_encoding_agrees_on_every_route() {
    for route in ROUTES {
        check_rows(&paper(route), |r| r <= if route == Route::Simple { 4 } else { 5 });
    }
    assert_close(&invariant("cPcbbbiht", "5", "2", &paper(Route::Direct)), 3.6180339887, "ideal");
}

#[test]
fn the_reduction_chain_agrees() {
    for route in &ROUTES[1..] {
        check_rows(&Settings::default().route(*route), |r| r == 5);
    }
}

#[test]
fn relabelling_and_pachner_moves_keep_the_value() {
    for (seed, row) in (0..)
        .zip(reference::<5>("turaev-viro.tsv"))
        .filter(|(_, row)| row[0].len() < 20 && row[1].len() == 1)
    {
        let mut triangulation = three_manifold(&row[0]);
        for (step, face_dimension) in (0..).zip([3, 2, 2, 1]) {
            triangulation = triangulation
                .random_pachner_move(face_dimension, 4 * seed + step)
                .unwrap_or(triangulation);
        }
        let moved = TuraevViro::new(
            &triangulation.randomly_relabelled(seed),
            row[1].parse().unwrap(),
            row[2].parse().unwrap(),
            &Settings::default(),
        );
        assert_close(&moved.unwrap(), row[3].parse().unwrap(), &row);
    }
}

#[test]
fn splitting_odd_r_agrees_with_the_whole_sum() {
    let valid = (0..)
        .map(|seed| Triangulation::random(3, 1 + seed as usize % 4, 0, seed).unwrap())
        .filter(|each| each.skeleton().check_valid().is_ok());
    let pieces = valid.take(90).collect_vec();
    let mut kinds = [0; 4];
    for (seed, piece) in pieces.iter().enumerate() {
        let triangulation = match seed % 3 {
            0 => piece.clone(),
            1 => scrambled(piece, 4, seed as u64),
            _ => union(&pieces[seed - 1..=seed]),
        };
        let r = [5, 7, 5, 9, 5][seed % 5];
        for root in [1, 2] {
            let [split, whole] = [Settings::default(), plain()]
                .map(|settings| TuraevViro::new(&triangulation, r, root, &settings).unwrap());
            let exact = whole.exact().unwrap();
            assert_eq!(split.exact().unwrap(), exact, "seed {seed}, root {root}");
            assert_close(&split, exact.at_root(r, root).unwrap().to_f64(), (seed, root));
        }
        let links = triangulation.skeleton().vertex_links();
        let traits = [
            !triangulation.is_orientable(),
            links.len() > 2,
            links.iter().any(|link| *link != VertexLink::Sphere),
            links.iter().any(|link| link.euler_characteristic() % 2 != 0),
        ];
        kinds.iter_mut().zip(traits).for_each(|(count, has)| *count += usize::from(has));
    }
    assert!(kinds.iter().all(|&count| count >= 3), "{kinds:?}");
}

/// A sphere bundle over the circle has the value 1, and each connected sum divides by that of S³.
/// At genus 70 the factor at r = 3 no longer fits a word.
#[test]
fn connected_sums_with_many_vertices_have_their_known_values() {
    for (genus, root) in [0, 1, 3, 16, 70].into_iter().cartesian_product([1, 2]) {
        let sum = scrambled(&double(&handlebody(3, genus, root.into())), genus, 0);
        let sphere = 2.0 * (PI * f64::from(root) / 5.0).sin().powi(2) / 5.0;
        let invariant = TuraevViro::new(&sum, 5, root, &Settings::default()).unwrap();
        assert_close(&invariant, sphere.powi(1 - genus as i32), (genus, root));
    }
}

#[test]
fn cancelling_terms_do_not_spoil_the_value() {
    // L(8,3), by brute force at 80 digits. Plain floats go wrong in the fifth.
    for (root, value) in [("2", 0.067_783_817_344_433), ("4", 0.128_701_246_670_445)] {
        assert_close(&invariant("cMcabbjqs", "31", root, &Settings::default()), value, root);
    }
    // S²×S¹ is 1, and the 3-sphere has the vertex weight, at every r.
    for (r, root) in [(40, 3), (61, 2), (64, 31), (101, 2), (101, 1)] {
        let [r_text, root_text] = [r, root].map(|number: u32| number.to_string());
        assert_close(
            &invariant("cMcabbjaj", &r_text, &root_text, &Settings::default()),
            1.0,
            (r, root),
        );
        let vertex = 2.0 * (PI * f64::from(root) / f64::from(r)).sin().powi(2) / f64::from(r);
        assert_close(
            &invariant("bkaagj", &r_text, &root_text, &Settings::default()),
            vertex,
            (r, root),
        );
    }
}

#[test]
fn knots_at_large_r_agree_with_their_coloured_jones_polynomials() {
    // `cargo xtask compare large` has the slower rows.
    let quick = [["4_1", "301"], ["5_2", "101"], ["6_1", "51"]];
    let is_quick = |row: &&[String; 5]| quick.contains(&[&row[0], &row[2]]);
    let rows = reference::<5>("turaev-viro-large.tsv");
    let rows = rows.iter().filter(is_quick).collect_vec();
    assert_eq!(rows.len(), 3);
    for row in rows {
        let value = invariant(&row[1], &row[2], &row[3], &Settings::default()).value().unwrap();
        assert!((value.to_f64() / row[4].parse::<f64>().unwrap() - 1.0).abs() < 1e-13, "{row:?}");
    }
}

#[test]
fn long_floats_agree_with_exact_values_of_every_size() {
    let knots = "cPcbbbiht".repeat(40);
    // Values of about 1, zero, a small one that takes two passes, and one that is left to primes.
    let cases = [
        ("cMcabbjqs", 67, 2),
        ("cMcabbjqs", 44, 3),
        ("cMcabbgqw", 59, 3),
        ("cMcabbjqsbkaagjbkaagjbkaagj", 53, 2),
        (&knots, 61, 2),
    ];
    for ((signature, r, root), options) in cases
        .into_iter()
        .cartesian_product([Options::default(), Options::default().memory(2 << 20)])
    {
        let invariant =
            TuraevViro::new(&three_manifold(signature), r, root, &plain().options(options))
                .unwrap();
        let exact = TuraevViro::new(&three_manifold(signature), r, root, &Settings::default())
            .unwrap()
            .exact()
            .unwrap();
        assert_eq!(
            invariant.value().unwrap().to_string(),
            exact.at_root(r, root).unwrap().to_string(),
            "{signature} {r}"
        );
    }
}

#[test]
fn long_inputs_neither_overflow_nor_underflow() {
    let twisted_loop = families::layered_loop(10_010, true).unwrap();
    assert_eq!(
        TuraevViro::new(&twisted_loop, 5, 1, &Settings::default())
            .unwrap()
            .value()
            .unwrap()
            .to_string(),
        "3.788854382"
    );
    // The invariant of a disjoint union is the product.
    for (component, value) in [
        ("cPcbbbiht", 7.048_917_339_522_305_f64),
        ("bkaagj", 2.0 * (2.0 * PI / 7.0).sin().powi(2) / 7.0),
    ] {
        for settings in [Settings::default(), plain()] {
            let growth = invariant(&component.repeat(600), "7", "2", &settings)
                .value()
                .unwrap()
                .growth_rate(7)
                .unwrap();
            assert!(
                (growth - 2.0 * PI * 600.0 * value.ln() / 5.0).abs() < 1e-8,
                "{component}: {growth}"
            );
        }
    }
}

#[test]
fn slices_add_up() {
    let whole =
        invariant("qLLLvMzMAQAkbcgijhjmklnnmonpptsmjaoqpdqwbgachr", "7", "2", &Settings::default());
    let slices = whole.slices(5).unwrap();
    assert!(slices.len() >= 5);
    let parts = slices.into_iter().map(|slice| whole.clone().with_slice(slice).exact().unwrap());
    assert_eq!(
        parts.reduce(|sum, part| sum.checked_add(&part).unwrap()),
        Some(whole.exact().unwrap())
    );
}

#[test]
fn unsuitable_input_is_refused_by_name() {
    let cases = [
        ("a", 5, 1, "empty"),
        ("bkaagj", 6, 2, "not coprime"),
        ("bkaagj", 2, 1, "at least 3"),
        ("bkaagj", 5, 11, "between"),
    ];
    for (signature, r, root, cause) in cases {
        let error = TuraevViro::new(&three_manifold(signature), r, root, &Settings::default())
            .err()
            .unwrap();
        assert!(error.to_string().contains(cause), "{error}");
    }
    let invalid = (0..)
        .map(|seed| Triangulation::random(3, 3, 0, seed).unwrap())
        .find(|each| each.skeleton().check_valid().is_err());
    let error = TuraevViro::new(&invalid.unwrap(), 5, 1, &Settings::default()).err().unwrap();
    assert!(error.to_string().contains("invalid"), "{error}");
}

/// Few labels suit a triangle on average, but the rows that are left have many that do. A plan that went by the
/// average would look a thousand times cheaper than it is.
#[test]
fn no_colour_is_taken_to_determine_another() {
    let weber_seifert = "xvLvvvwMvQPPQQQQcehpjtqksntrtvoupwpsuwsvwcgacalvucahatbhapaggjgfk";
    let plan = invariant(weber_seifert, "10", "1", &plain()).explain(apps::Question::Sum).unwrap();
    assert!((0.1..20.0).contains(&plan.estimated_seconds()), "{plan}");
}
