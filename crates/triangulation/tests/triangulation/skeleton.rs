use std::collections::BTreeSet;

use itertools::Itertools;
use triangulation::{Subface, Triangulation, VertexLink, VertexSequence};

use crate::{decode, gluing, reference_rows};

#[test]
fn skeleta_agree_with_regina() {
    let rows = reference_rows();
    assert_eq!(rows.len(), 99);
    for (decoded, row) in rows {
        for t in [decoded.randomly_relabelled(1), decoded] {
            let found = [
                t.skeleton().face_counts().iter().join(","),
                t.is_orientable().to_string(),
                t.boundary_facets().count().to_string(),
                t.components().len().to_string(),
            ];
            assert_eq!(found, row[2..], "{}", row[1]);
        }
    }
}

fn relations(t: &Triangulation, i: usize, j: usize) -> Vec<String> {
    let skeleton = t.skeleton();
    let show = |s: Subface| {
        format!("{} {} {}", skeleton.name(i, s.lower), s.sequence, skeleton.name(j, s.upper))
    };
    skeleton.subfaces(i, j).map(show).collect()
}

#[test]
fn the_papers_klein_bottle() {
    let gluings =
        [gluing(0, 1, 1, &[2, 1, 0]), gluing(0, 2, 0, &[1, 2, 0]), gluing(1, 2, 1, &[1, 2, 0])];
    let t = Triangulation::from_gluings(2, 2, gluings).unwrap();
    assert_eq!(t.skeleton().face_counts(), [1, 3, 2]);
    assert!(!t.is_orientable());
    assert_eq!(t.dual_arcs().collect_vec(), [(0, 0), (0, 1), (1, 1)]);
    let expected =
        ["0(01) 01 0", "0(02) 02 0", "0(01) 12 0", "1(01) 01 1", "0(02) 20 1", "1(01) 12 1"];
    assert_eq!(relations(&t, 1, 2), expected);
    assert_eq!(relations(&t, 0, 1).len(), 6);
    assert_eq!(t.skeleton().betti_numbers(2).unwrap(), [1, 2, 1]);
    assert_eq!(t.skeleton().betti_numbers(3).unwrap(), [1, 1, 0]);
}

#[test]
fn the_papers_solid_torus() {
    let t = Triangulation::from_gluings(3, 1, [gluing(0, 3, 0, &[1, 2, 3, 0])]).unwrap();
    let skeleton = t.skeleton();
    assert_eq!(skeleton.face_counts(), [1, 3, 3, 1]);
    assert_eq!(
        relations(&t, 2, 3),
        ["0(012) 012 0", "0(013) 013 0", "0(023) 023 0", "0(012) 123 0"]
    );
    let edges =
        ["0(01) 01 0", "0(02) 02 0", "0(03) 03 0", "0(01) 12 0", "0(02) 13 0", "0(01) 23 0"];
    assert_eq!(relations(&t, 1, 3), edges);
    assert_eq!(skeleton.vertex_links(), [VertexLink::Disc]);
    assert_eq!((0..3).map(|f| skeleton.is_boundary(2, f)).collect_vec(), [false, true, true]);
    assert_eq!(skeleton.betti_numbers(5).unwrap(), [1, 1, 0, 0]);
    assert_eq!(skeleton.face_named("0(32)"), Some((1, 0)));
    for name in ["", "1", "0()", "0(4)", "0(00)", "0(01", "(01)", "0(é)"] {
        assert_eq!(skeleton.face_named(name), None, "{name}");
    }
}

/// All the ordered faces that the gluings identify with this one.
fn orbit(t: &Triangulation, start: (usize, Vec<usize>)) -> BTreeSet<(usize, Vec<usize>)> {
    let (mut orbit, mut pending) = (BTreeSet::new(), vec![start]);
    while let Some((simplex, vertices)) = pending.pop() {
        if orbit.insert((simplex, vertices.clone())) {
            let across = (0..=t.dimension())
                .filter(|f| !vertices.contains(f))
                .filter_map(|f| t.adjacent(simplex, f));
            pending.extend(
                across
                    .map(|(next, perm)| (next, vertices.iter().map(|&v| perm.apply(v)).collect())),
            );
        }
    }
    orbit
}

#[test]
fn subfaces_follow_their_definition() {
    for seed in 0..60 {
        let d = 1 + seed % 5;
        let t = Triangulation::random(d, 1 + seed % 3, seed % 4, seed as u64).unwrap();
        let skeleton = t.skeleton();
        let orbit_of = |i, face| {
            let (simplex, vertices) = skeleton.first_appearance(i, face);
            let orbit = orbit(&t, (simplex, vertices.iter().collect()));
            let sets = orbit
                .iter()
                .map(|(s, v)| (*s, v.iter().copied().sorted().collect_vec()))
                .collect::<BTreeSet<_>>();
            assert_eq!(sets.first(), Some(&(simplex, vertices.iter().collect())));
            assert_eq!(skeleton.is_self_identified(i, face), sets.len() < orbit.len());
            assert_eq!(skeleton.face_named(&skeleton.name(i, face)), Some((i, face)));
            orbit
        };
        let orbits = (0..=d)
            .map(|i| (0..skeleton.face_count(i)).map(|f| orbit_of(i, f)).collect_vec())
            .collect_vec();
        for (i, j) in (0..=d).tuple_combinations() {
            let mut expected = Vec::new();
            for p in (0..=j).permutations(i + 1) {
                let sequence = VertexSequence::new(p.iter().copied()).unwrap();
                let mut pairs = BTreeSet::new();
                for (upper, appearances) in orbits[j].iter().enumerate() {
                    for (simplex, vertices) in appearances {
                        let part = (*simplex, p.iter().map(|&v| vertices[v]).collect());
                        pairs.extend(
                            orbits[i]
                                .iter()
                                .position(|orbit| orbit.contains(&part))
                                .map(|lower| (lower, upper)),
                        );
                    }
                }
                assert_eq!(
                    skeleton.subfaces_by(sequence, j).sorted().collect_vec(),
                    Vec::from_iter(pairs.clone())
                );
                expected.extend(pairs.into_iter().map(|(lower, upper)| Subface {
                    lower,
                    upper,
                    sequence,
                }));
            }
            expected.sort();
            assert_eq!(skeleton.subfaces(i, j).sorted().collect_vec(), expected);
            let pairs = expected.iter().map(|s| (s.lower, s.upper)).dedup().collect_vec();
            assert_eq!(skeleton.subface_pairs(i, j).into_iter().sorted().collect_vec(), pairs);
        }
    }
}

#[test]
fn invalid_faces_are_named() {
    let reversed =
        Triangulation::from_gluings(3, 1, [gluing(0, 2, 0, &[1, 0, 3, 2])]).unwrap().skeleton();
    assert_eq!(
        reversed.check_valid().unwrap_err().to_string(),
        "edge 0(01) is identified with itself in reverse"
    );
    assert!(reversed.betti_numbers(2).is_err());
    let pinched =
        Triangulation::from_gluings(3, 1, [gluing(0, 3, 0, &[0, 2, 3, 1])]).unwrap().skeleton();
    assert!(pinched.check_valid().unwrap_err().to_string().contains("link of vertex 0(0)"));
}

#[test]
fn homology_of_named_manifolds() {
    let poincare = decode("fvPQcdecedekrsnrs", 3).skeleton();
    assert_eq!(poincare.betti_numbers(5).unwrap(), [1, 0, 0, 1]);
    assert!(poincare.betti_numbers(6).is_err());
    let lens_4_1 = decode("bkaajj", 3).skeleton();
    assert_eq!(lens_4_1.betti_numbers(2).unwrap(), [1, 1, 1, 1]);
    assert_eq!(lens_4_1.betti_numbers(4_294_967_291).unwrap(), [1, 0, 0, 1]);
    assert_eq!(decode("a", 2).skeleton().betti_numbers(2).unwrap(), [0, 0, 0]);
}

#[test]
fn bad_gluings_are_refused() {
    let message = |gluings: &[_]| {
        Triangulation::from_gluings(2, 2, gluings.to_vec()).unwrap_err().to_string()
    };
    assert!(message(&[gluing(0, 0, 0, &[0, 2, 1])]).contains("to itself"));
    assert!(message(&[gluing(0, 0, 2, &[0, 2, 1])]).contains("no simplex 2"));
    assert!(message(&[gluing(0, 3, 1, &[0, 2, 1])]).contains("no facet 3"));
    assert!(message(&[gluing(0, 0, 1, &[0, 1])]).contains("does not permute"));
    assert!(
        message(&[gluing(0, 0, 1, &[0, 2, 1]), gluing(0, 1, 1, &[1, 0, 2])])
            .contains("two different ways")
    );
    assert!(Triangulation::from_gluings(3, usize::MAX, []).unwrap_err().is_beyond_limit());
    assert!(Triangulation::from_gluings(usize::MAX, 1, []).unwrap_err().is_beyond_limit());
}
