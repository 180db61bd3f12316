//! Every route against evaluation by definition (Lemma 4.7 and Theorem 4.8).

use itertools::Itertools;
use tri_mso::mso::{Vocabulary, by_definition, random};
use tri_mso::treewidth::TreeDecomposition;
use tri_mso::triangulation::{Triangulation, families};
use tri_mso::{Error, Problem, Route, Value, dual_graph};

use crate::faces::Faces;
use crate::oracle::Oracle;
use crate::{ORIENTABLE, random_triangulation};

fn check(triangulation: &Triangulation, problem: &Problem) {
    let (faces, skeleton) = (Faces::new(triangulation), triangulation.skeleton());
    let mut structure = faces.structure(problem);
    let problem = &random::supply(problem, &mut structure, faces.names.len() as u64);
    let Some(problem) = problem else { return };
    let oracle = Oracle::new(problem, &structure, &faces.names);
    let decomposition = TreeDecomposition::decompose(&dual_graph(&skeleton)).unwrap();
    for &route in Route::ALL {
        for supplied in [None, Some(&decomposition)] {
            let solver = tri_mso::solver(&skeleton, problem, route, supplied).unwrap();
            oracle.check(&solver, &format!("{route} on {triangulation:?} along {supplied:?}"));
        }
    }
}

/// Returns the share of the triangulations that had a self-identified face.
fn check_random_problems(dimension: usize, max_size: usize, cases: u64) -> f64 {
    let has_symmetry = |&seed: &u64| {
        let triangulation = random_triangulation(dimension, max_size, seed);
        let small_sorts = Faces::new(&triangulation).small_sorts();
        let limits = random::Limits::default().cheap_sorts(&small_sorts).effort(16);
        let limits = limits.shorthands(seed % 2 == 1).given(seed % 2 == 1).measures(seed % 4 == 3);
        let vocabulary = Vocabulary::Triangulation(dimension as u8);
        check(&triangulation, &random::problem(vocabulary, seed, &limits));
        triangulation.skeleton().first_self_identified().is_some()
    };
    let seeds = random::seeds(0..cases);
    seeds.clone().filter(has_symmetry).count() as f64 / seeds.count() as f64
}

#[test]
fn random_problems_in_dimension_1() {
    check_random_problems(1, 4, 32);
}

#[test]
fn random_problems_in_dimension_2() {
    check_random_problems(2, 4, 32);
}

#[test]
fn random_problems_in_dimension_3() {
    assert!(check_random_problems(3, 3, 48) >= 0.25);
}

/// Every atom between dimensions i and j, or one in `stride` of those that name vertices.
fn atoms(i: usize, j: usize, stride: usize) -> impl Iterator<Item = String> {
    let sequences = (0..=j).permutations(i + 1).map(|p| format!("[{}]", p.iter().join("")));
    let sets = (0..=j).combinations(i + 1).map(|p| format!("{{{}}}", p.iter().join("")));
    let sets = sets
        .chain(["".into()])
        .cartesian_product(["", "+", "-"])
        .map(|(set, sign)| format!("{sign}{set}"));
    let placements = sequences.step_by(stride).chain(sets).chain(["!".into()]);
    placements.map(move |placement| format!("free f: face{i}, g: face{j}; f <={placement} g"))
}

#[test]
fn each_atom_holds_of_the_right_faces() {
    for (dimension, stride, seed) in [(1, 1, 3), (2, 1, 3), (3, 1, 1), (3, 1, 3), (4, 7, 3)] {
        let triangulation = random_triangulation(dimension, 2, seed);
        let (faces, skeleton) = (Faces::new(&triangulation), triangulation.skeleton());
        let pairs = (0..=dimension).tuple_combinations();
        for text in pairs.flat_map(|(i, j)| atoms(i, j, stride)) {
            let problem = text.parse().unwrap();
            let named = |value: Value| match value {
                Value::Element(number) => Value::Element(faces.names[number as usize]),
                _ => unreachable!(),
            };
            let expected = by_definition::solutions(&problem, &faces.structure(&problem));
            let expected =
                expected.into_iter().map(|pair| pair.into_iter().map(named).collect_vec());
            for &route in &Route::ALL[..if dimension <= 3 { 3 } else { 2 }] {
                let solver = tri_mso::solver(&skeleton, &problem, route, None).unwrap();
                let found = solver.solutions().unwrap().map(|witness| witness.values().to_vec());
                assert!(found.sorted().eq(expected.clone()), "{text}: {route}, {triangulation:?}");
            }
        }
    }
}

#[test]
fn a_labelling_has_no_weight_or_label_outside_its_sort() {
    let problem = "free c: vertex -> 2, k: simplex -> 3, E: set edge;
        forall e: edge, t: triangle. e <=[01] t -> (e in E <-> k(t) = 0)";
    check(&families::sphere(2).unwrap(), &problem.parse().unwrap());
}

#[test]
fn the_gallery_formula_decides_orientability() {
    let problem = ORIENTABLE.parse().unwrap();
    let named = [families::orientable_surface(6), families::non_orientable_surface(7)];
    let random = (0..60).map(|seed| random_triangulation(2, 6, seed));
    for surface in named.into_iter().map(Result::unwrap).chain(random) {
        for &route in Route::ALL {
            let solver = tri_mso::solver(&surface.skeleton(), &problem, route, None).unwrap();
            let found = solver.decide().unwrap().is_some();
            assert_eq!(found, surface.is_orientable(), "{route} on {surface:?}");
        }
    }
}

#[test]
fn the_gallery_formula_refuses_other_dimensions() {
    let problem = ORIENTABLE.parse().unwrap();
    for (dimension, &route) in [1, 3, 4].into_iter().cartesian_product(Route::ALL) {
        let sphere = families::sphere(dimension).unwrap().skeleton();
        let Err(Error::Formula(error)) = tri_mso::solver(&sphere, &problem, route, None) else {
            panic!("{route} takes dimension {dimension}");
        };
        let cause = format!("dimension 2, but the input has dimension {dimension}");
        assert!(error.message().ends_with(&cause), "{error}");
    }
}

#[test]
fn the_hasse_route_reaches_high_dimensions_and_the_simple_route_says_its_limit() {
    let problem = "free v: vertex; forall s: simplex. v <= s".parse().unwrap();
    for dimension in [5, 8] {
        let sphere = families::sphere(dimension).unwrap().skeleton();
        let solver = tri_mso::solver(&sphere, &problem, Route::Hasse, None).unwrap();
        assert_eq!(solver.count().unwrap(), (dimension + 1).into());
    }
    let sphere = families::sphere(5).unwrap().skeleton();
    let refused = tri_mso::solver(&sphere, &problem, Route::Simple, None);
    assert!(matches!(refused, Err(Error::TooHard(limit)) if limit.contains("256 colours")));
}

#[test]
fn bad_input_is_refused_on_every_route() {
    let sphere = families::sphere(2).unwrap().skeleton();
    let apart = TreeDecomposition::new([[0], [1]], [(0, 1)]);
    for &route in Route::ALL {
        let solver =
            |text: &str, given| tri_mso::solver(&sphere, &text.parse().unwrap(), route, given);
        assert!(matches!(solver("exists t: tetrahedron. true", None), Err(Error::Formula(_))));
        assert!(matches!(solver("true", Some(&apart)), Err(Error::Input(_))));
        assert_eq!(route.to_string().parse::<Route>().unwrap(), route);
    }
    assert!("scenic".parse::<Route>().is_err());
}
