//! The words about faces, against the gluings.

use itertools::Itertools;
use tri_mso::mso::{Vocabulary, by_definition};
use tri_mso::triangulation::{Triangulation, VertexLink, families};
use tri_mso::{Face, Options, Problem, Route, Value};

use crate::faces::Faces;
use crate::random_triangulation;

fn solutions(glued: &Triangulation, text: &str, route: Route) -> Vec<Vec<Value<Face>>> {
    let problem: Problem = text.parse().unwrap();
    assert_eq!(problem.to_string().parse::<Problem>().unwrap(), problem);
    let solver = tri_mso::solver(&glued.skeleton(), &problem, route, None).unwrap();
    let solver = solver.with_options(Options::default().memory(1 << 28));
    solver.solutions().unwrap().map(|witness| witness.values().to_vec()).sorted().collect()
}

/// The label, the sign and the vertices of each appearance.
type Terms = [(i64, i64, Vec<u8>)];

type Meaning = fn(&Terms) -> bool;

fn total(terms: &Terms, term: impl Fn(i64, i64) -> i64) -> i64 {
    terms.iter().map(|each| term(each.0, each.1)).sum()
}

/// `FIRST` stands for the first place. The last ones need a bounded number of terms.
const SUMS: [(&str, Meaning); 9] = [
    ("sum(f, c) = 4", |x| total(x, |c, _| c) == 4),
    ("sum(f, c = 1) >= 3", |x| total(x, |c, _| (c == 1).into()) >= 3),
    ("7 - 2*sum(f, c = 2) > sum(f, c)", |x| total(x, |c, _| if c == 2 { 4 } else { c }) < 7),
    ("degree(f, c = 0) != 2", |x| total(x, |c, _| (c == 0).into()) != 2),
    ("signed(f, c) = 1 mod 3", |x| total(x, |c, sign| c * sign).rem_euclid(3) == 1),
    ("2*signed(f, c = 1) != sum(f, c) mod 6", |x| {
        total(x, |c, sign| if c == 1 { 2 * sign - c } else { -c }) % 6 != 0
    }),
    ("sum[FIRST](f, c) <= 1", |x| {
        x.iter()
            .filter(|each| each.2.iter().copied().eq(0..each.2.len() as u8))
            .map(|each| each.0)
            .sum::<i64>()
            <= 1
    }),
    ("signed(f, c) < 0", |x| total(x, |c, sign| c * sign) < 0),
    ("abs(signed(f, c = 2)) = 1", |x| total(x, |c, sign| i64::from(c == 2) * sign).abs() == 1),
];

fn terms(faces: &Faces, f: u32, labelled: &[(u32, i64)]) -> Vec<(i64, i64, Vec<u8>)> {
    let of_face = |&(other, label): &(u32, i64)| {
        let (lower, upper) = (f.min(other), f.max(other));
        let by_place = faces.sequences(lower, upper).into_iter();
        let by_place = by_place.into_group_map_by(|p| p.iter().copied().sorted().collect_vec());
        by_place.into_iter().map(move |(place, sequences)| {
            (label, if sequences.iter().any(|p| faces.sign(p, upper)) { 1 } else { -1 }, place)
        })
    };
    labelled.iter().flat_map(of_face).collect()
}

#[test]
fn sums_run_over_the_appearances_upwards_and_downwards() {
    let mut verdicts = [[0; 2]; SUMS.len()];
    for (seed, dimension) in (0..9).zip([1, 2, 3].into_iter().cycle()) {
        let glued = random_triangulation(dimension, 2, seed);
        let faces = Faces::new(&glued);
        for [i, j] in (0..=dimension).array_combinations().flat_map(|[i, j]| [[i, j], [j, i]]) {
            let others = faces.of_dimension(j);
            let sums = SUMS.iter().enumerate().take(if i < j { 7 } else { 9 });
            for (index, (sum, holds)) in sums.filter(|_| others.len() <= 4) {
                let sum = sum.replace("FIRST", &(0..=i.min(j)).join(""));
                let text = format!("free f: face{i}, c: face{j} -> 3; {sum}");
                let labellings =
                    others.iter().map(|&x| [(x, 0), (x, 1), (x, 2)]).multi_cartesian_product();
                let mut expected = Vec::new();
                for (f, labelled) in faces.of_dimension(i).into_iter().cartesian_product(labellings)
                {
                    let verdict = holds(&terms(&faces, f, &labelled));
                    verdicts[index][usize::from(verdict)] += 1;
                    let labels = labelled.iter().map(|&(x, c)| (faces.names[x as usize], c as u32));
                    let values = vec![
                        Value::Element(faces.names[f as usize]),
                        Value::Labelling(labels.collect()),
                    ];
                    expected.extend(verdict.then_some(values));
                }
                let route = Route::ALL[if dimension < 3 { (index + seed as usize) % 3 } else { 0 }];
                assert!(solutions(&glued, &text, route) == expected, "{text} on {glued:?}");
            }
        }
    }
    assert!(verdicts.as_flattened().iter().all(|&count| count > 20), "{verdicts:?}");
}

#[test]
fn boundaries_and_degrees_are_those_of_the_skeleton() {
    for (seed, dimension) in (0..20).zip((1..=4).cycle()) {
        let glued = random_triangulation(dimension, 4, seed);
        let skeleton = glued.skeleton();
        for i in 0..dimension {
            let simplices = (0..glued.size()).flat_map(|t| skeleton.positions(i, dimension, t));
            let degrees = simplices.map(|subface| subface.lower).counts();
            let wanted = degrees.get(&0).copied().unwrap_or(0);
            let faces = || 0..skeleton.face_count(i);
            let cases = [
                (
                    "boundary(f)".into(),
                    faces().filter(|&f| skeleton.is_boundary(i, f)).collect_vec(),
                ),
                (
                    format!("degree(f) = {wanted}"),
                    faces().filter(|f| degrees[f] == wanted).collect(),
                ),
            ];
            for (atom, expected) in cases {
                let expected = expected
                    .into_iter()
                    .map(|f| vec![Value::Element(Face::new(i, f))])
                    .collect_vec();
                let route = Route::ALL[usize::from(dimension < 4 && seed % 3 == 0)];
                assert_eq!(solutions(&glued, &format!("free f: face{i}; {atom}"), route), expected);
            }
        }
    }
}

#[test]
fn the_degree_of_a_free_face_is_found_on_a_long_input() {
    let bundle = families::punctured_torus_bundle(&"LR".repeat(200)).unwrap();
    assert_eq!(solutions(&bundle, "free e: edge; degree(e) = 6", Route::Direct).len(), 400);
}

#[test]
fn a_label_can_stand_beside_a_sum() {
    let torus = families::orientable_surface(1).unwrap();
    for (own, other, count) in [("edge", "triangle", 9), ("triangle", "edge", 27)] {
        let text = format!(
            "free c: {other} -> 3, d: {own} -> 3; forall f: {own}. signed(f, c) = d(f) mod 3"
        );
        assert_eq!(solutions(&torus, &text, Route::Direct).len(), count);
    }
}

#[test]
fn the_expansion_of_ideal_finds_the_links_that_are_not_spheres() {
    let (text, mut seen) = ("free v: vertex; ideal(v)", [0; 2]);
    let expansion =
        text.parse::<Problem>().unwrap().in_subfaces(Vocabulary::Triangulation(3)).unwrap();
    let random =
        (0..24).map(|seed| Triangulation::random(3, 1, 2 * usize::from(seed % 4 == 0), seed));
    for glued in random.chain([Triangulation::from_signature("cPcbbbiht", 3)]).map(Result::unwrap) {
        let links = glued.skeleton().vertex_links().into_iter();
        let ideal = links.positions(|link| matches!(link, VertexLink::Ideal { .. })).collect_vec();
        seen[ideal.len().min(1)] += 1;
        let expected = ideal.iter().map(|&v| vec![Value::Element(Face::new(0, v))]).collect_vec();
        for &route in &Route::ALL[..2] {
            assert_eq!(solutions(&glued, text, route), expected, "{route} on {glued:?}");
        }
        let found = by_definition::solutions(&expansion, &Faces::new(&glued).structure(&expansion));
        assert_eq!(found.len(), ideal.len(), "{glued:?}");
    }
    assert!(seen.iter().all(|&count| count >= 3), "{seen:?}");
}

/// The commuting pairs of a group are its order times its number of conjugacy classes.
#[test]
fn flat_connections_on_a_torus_are_commuting_pairs() {
    let torus = families::orientable_surface(1).unwrap();
    let groups =
        [("Z5", 5, 5), ("S4", 24, 5), ("A4", 12, 4), ("D5", 10, 4), ("Q8", 8, 5), ("Z2xS3", 12, 6)];
    for ((group, order, classes), seed) in groups.into_iter().zip(0..) {
        let text = format!(
            "table times = group {group}; free g: edge -> {order};
             forall t: triangle. product[times](t, g) = 0"
        );
        let found =
            solutions(&torus.randomly_relabelled(seed), &text, Route::ALL[seed as usize % 2]);
        assert_eq!(found.len(), order * classes, "{group}");
    }
    for (group, involutions) in [("Q8", 2), ("D4", 6)] {
        let problem: Problem = format!("table times = group {group}; true").parse().unwrap();
        assert_eq!((0..8).filter(|&a| problem.tables()[0].allows(&[a, a, 0])).count(), involutions);
    }
}

#[test]
fn misuse_is_refused_with_its_cause() {
    let cases = [
        ("free e: edge; degree(e)*degree(e) = 4", "not multiplied"),
        ("free t: simplex; degree(t) = 1", "and so have the faces"),
        ("free e: edge; degree[012](e) = 1", "needs length 2"),
        ("free e: edge; degree[01 10](e) = 1", "listed twice"),
        ("free e: edge; ideal(e)", "takes a vertex"),
        ("free E: set edge; orientation(E)", "takes `set tetrahedron`"),
        ("free p: pentachoron; true", "has dimension 3"),
        ("table m = group S8; true", "8192"),
        ("table m(2, 2, 2); free t: triangle, g: edge -> 2; product[m](t, g) = 0", "of a group"),
        ("table m = group S3; free t: triangle, g: edge -> 5; product[m](t, g) = 0", "`edge -> 6`"),
    ];
    for (text, cause) in cases {
        let checked = text.parse().and_then(|x: Problem| x.check(Vocabulary::Triangulation(3)));
        let error = checked.unwrap_err();
        assert!(error.message().contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_formula_may_use_the_words_as_its_own_names() {
    let sphere = families::sphere(2).unwrap();
    let text = "def boundary(e: edge) = true; def sum(a, b: edge) = a = b;
        free degree, signed: edge -> 2; # no ideal, just labels
        forall e: edge. boundary(e) and sum(e, e) and degree(e) + signed(e) = 1";
    assert_eq!(solutions(&sphere, text, Route::Direct).len(), 8);
}
