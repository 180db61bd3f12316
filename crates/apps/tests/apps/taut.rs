use std::collections::BTreeSet;

use apps::triangulation::{Triangulation, VertexSequence, families};
use apps::{Route, Settings, Taut};
use itertools::Itertools;

use crate::{ROUTES, paper, plain, reference, three_manifold};

/// By the definition, with no formula.
fn is_taut(triangulation: &Triangulation, pairs: &[u8]) -> bool {
    let skeleton = triangulation.skeleton();
    let mut angles = vec![0; skeleton.face_count(1)];
    for (tetrahedron, &pair) in pairs.iter().enumerate() {
        for edge in [["01", "23"], ["02", "13"], ["03", "12"]][usize::from(pair)] {
            angles[skeleton
                .face_at(tetrahedron, VertexSequence::from_digits(edge).unwrap())
                .unwrap()] += 1;
        }
    }
    angles.iter().enumerate().all(|(edge, &angle)| angle == 2 || skeleton.is_boundary(1, edge))
}

fn check_rows(settings: &Settings, every: usize) {
    for [signature, count] in reference("taut.tsv").into_iter().step_by(every) {
        let triangulation = three_manifold(&signature);
        let taut = Taut::new(&triangulation, settings).unwrap();
        assert_eq!(taut.count().unwrap().to_string(), count, "{signature}");
        assert_eq!(
            taut.find().unwrap().map(|pairs| is_taut(&triangulation, &pairs)),
            (count != "0").then_some(true),
            "{signature}"
        );
    }
}

#[test]
fn counts_and_witnesses_agree_with_regina() {
    for settings in [Settings::default(), plain(), paper(Route::Direct)] {
        check_rows(&settings, 1);
    }
}

#[test]
fn every_route_agrees_with_regina() {
    for route in &ROUTES[1..] {
        check_rows(&Settings::default().route(*route), 1);
        check_rows(&paper(*route), 1);
    }
}

#[test]
fn the_list_has_each_structure_once() {
    for [signature, count] in reference("taut.tsv") {
        let triangulation = three_manifold(&signature);
        let listed: Vec<Vec<u8>> = Taut::new(&triangulation, &Settings::default())
            .unwrap()
            .structures()
            .unwrap()
            .collect();
        assert!(listed.iter().all(|pairs| is_taut(&triangulation, pairs)), "{signature}");
        assert_eq!(
            [listed.len(), listed.iter().collect::<BTreeSet<_>>().len()],
            [count.parse::<usize>().unwrap(); 2],
            "{signature}"
        );
    }
}

#[test]
fn random_gluings_agree_with_trying_every_choice() {
    let mut with_structures = 0;
    for seed in 0..300 {
        let (size, boundary) = (1 + seed % 5, [0, 2, 4][seed % 3]);
        let triangulation = Triangulation::random(3, size, boundary, seed as u64).unwrap();
        let choices = itertools::repeat_n(0..3, size).multi_cartesian_product();
        let expected = choices.filter(|pairs| is_taut(&triangulation, pairs)).count();
        let taut = Taut::new(&triangulation, &Settings::default()).unwrap();
        assert_eq!(taut.count().unwrap(), expected.into(), "seed {seed}");
        with_structures += usize::from(expected > 0);
    }
    assert!(with_structures >= 30, "{with_structures}");
}

#[test]
fn relabelling_keeps_the_count() {
    for (seed, [signature, count]) in (0..).zip(reference("taut.tsv")) {
        let relabelled = three_manifold(&signature).randomly_relabelled(seed);
        assert_eq!(
            Taut::new(&relabelled, &Settings::default()).unwrap().count().unwrap().to_string(),
            count,
            "{signature}"
        );
    }
}

#[test]
fn other_dimensions_are_refused() {
    let error = Taut::new(&families::sphere(4).unwrap(), &Settings::default()).err().unwrap();
    assert!(error.to_string().contains("dimension 4"), "{error}");
}
