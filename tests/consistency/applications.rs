//! The three applications, whose tables are larger and sparser than those of other formulas.

use apps::{Cyclotomic, Morse, Route, Settings, Taut, TuraevViro};
use itertools::Itertools;
use mso_engine::Optimisation;
use rand::Rng;
use triangulation::Triangulation;
use triangulation::formats::write_gluing_table;

use crate::input::side_by_side;
use crate::options::standard;
use crate::seeds::{Context, for_each_seed, in_turn};
use crate::shapes::{closed_manifold, disturbed, ideal_manifold};

fn usual() -> Settings {
    Settings::default().options(standard())
}

/// Without queries or tables the applications are out of reach at this size.
fn other_settings() -> Vec<Settings> {
    let needed = [Optimisation::Queries, Optimisation::Grounding];
    let optional = Optimisation::ALL.iter().filter(|each| !needed.contains(each));
    let options = optional.map(|&each| standard().without(each)).chain([standard().threads(3)]);
    let routes = [Route::Hasse, Route::Simple].map(|route| usual().route(route));
    options
        .map(|options| usual().options(options))
        .chain(routes)
        .chain([usual().plain(true)])
        .collect()
}

/// Runs `check` with each of the other settings, and says which one failed.
fn for_other_settings(check: impl Fn(&Settings)) {
    for (position, settings) in other_settings().iter().enumerate() {
        let _context = Context(format!("other settings {position}: {settings:?}"));
        check(settings);
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() <= 1e-8 * expected.abs().max(1.0),
        "{found} is not {expected}"
    );
}

#[test]
fn turaev_viro_is_an_invariant_however_it_is_summed() {
    for_each_seed(4, |seed, random| {
        let r = *in_turn(&[5, 4, 6, 7, 3], seed);
        let manifold = if seed % 3 == 2 { ideal_manifold(random) } else { closed_manifold(random) };
        let _context = Context(format!("r = {r} on {}", write_gluing_table(&manifold)));
        let posed = |manifold: &Triangulation, settings: &Settings| {
            TuraevViro::new(manifold, r, 1, settings).unwrap()
        };
        let value = |manifold: &Triangulation, settings: &Settings| {
            posed(manifold, settings).value().unwrap().to_f64()
        };
        let whole = posed(&manifold, &usual());
        let exact = whole.exact().unwrap();
        let expected = exact.at_root(r, 1).unwrap().to_f64();

        assert_close(value(&manifold, &usual()), expected);
        for_other_settings(|settings| assert_close(value(&manifold, settings), expected));
        assert_eq!(posed(&disturbed(manifold.clone(), random), &usual()).exact().unwrap(), exact);

        let slices = whole.slices(3).unwrap().into_iter();
        let parts = slices.map(|slice| whole.clone().with_slice(slice).exact().unwrap());
        let total = parts.reduce(|a: Cyclotomic, b| a.checked_add(&b).unwrap());
        assert_eq!(total, Some(exact));

        let other = closed_manifold(random);
        let product = expected * value(&other, &usual());
        assert_close(value(&side_by_side(&manifold, &other), &usual()), product);
    });
}

/// Whether the angles round each edge add up to 2π.
fn is_taut(manifold: &Triangulation, angles: &[u8]) -> bool {
    let skeleton = manifold.skeleton();
    let straight_edges = angles.iter().enumerate().flat_map(|(tetrahedron, &angle)| {
        let edges = [["01", "23"], ["02", "13"], ["03", "12"]][usize::from(angle)];
        edges.map(|edge| skeleton.face_named(&format!("{tetrahedron}({edge})")).unwrap().1)
    });
    straight_edges.sorted().eq((0..skeleton.face_count(1)).flat_map(|edge| [edge; 2]))
}

#[test]
fn taut_structures_are_counted_alike_and_are_taut() {
    for_each_seed(4, |_, random| {
        let manifold = ideal_manifold(random);
        let _context = Context(write_gluing_table(&manifold));
        let count =
            |manifold: &Triangulation| Taut::new(manifold, &usual()).unwrap().count().unwrap();
        let expected = count(&manifold);

        let listed = Taut::new(&manifold, &usual()).unwrap().structures().unwrap().collect_vec();
        assert!(
            listed.iter().all_unique() && listed.iter().all(|angles| is_taut(&manifold, angles))
        );
        assert_eq!(expected, listed.len().into());
        for_other_settings(|settings| {
            let taut = Taut::new(&manifold, settings).unwrap();
            assert_eq!(taut.count().unwrap(), expected);
            assert!(listed.contains(&taut.find().unwrap().expect("a layered bundle is taut")));
        });
        assert_eq!(count(&manifold.randomly_relabelled(random.random())), expected);
        let other = ideal_manifold(random);
        assert_eq!(count(&side_by_side(&manifold, &other)), expected * count(&other));
    });
}

#[test]
fn morse_optima_agree_without_the_shortcuts() {
    for_each_seed(2, |_, random| {
        let chain =
            triangulation::families::layered_loop(random.random_range(5..12), true).unwrap();
        let fewest = |manifold: &Triangulation, settings: &Settings| {
            let outcome = Morse::new(manifold, settings).unwrap().optimise().unwrap();
            assert!(outcome.is_optimal(), "{:?}", outcome.stopped_by());
            outcome.matching().critical().len()
        };
        let relabelled = chain.randomly_relabelled(random.random());
        let _context = Context(write_gluing_table(&relabelled));
        let expected = fewest(&chain, &usual());
        let unpruned = usual().options(standard().without(Optimisation::Pruning));
        for settings in [usual(), usual().route(Route::Hasse), unpruned] {
            assert_eq!(fewest(&relabelled, &settings.plain(true)), expected);
        }
    });
}
