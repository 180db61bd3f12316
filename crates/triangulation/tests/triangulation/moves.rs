use triangulation::{Simplifier, Triangulation, VertexLink};

use crate::{data, decode, reference_rows};

fn invariants(t: &Triangulation) -> impl PartialEq + std::fmt::Debug + use<> {
    let skeleton = t.skeleton();
    let betti = [2, 3].map(|prime| skeleton.betti_numbers(prime).ok());
    (betti, skeleton.check_valid().is_ok(), t.is_orientable(), t.boundary_facets().count())
}

#[test]
fn pachner_moves_keep_the_topology() {
    let mut made = [0; 4];
    for (mut t, row) in reference_rows().into_iter().filter(|(t, _)| t.dimension() <= 4) {
        let (d, expected) = (t.dimension(), invariants(&t));
        for seed in 0..20 {
            let i = d - seed % (d + 1);
            let Some(moved) = t.random_pachner_move(i, seed as u64) else {
                continue;
            };
            assert_eq!(moved.size() + d + 1 - i, t.size() + i + 1);
            assert_eq!(invariants(&moved), expected, "{}", row[1]);
            if d == 3 {
                made[i] += 1;
            }
            t = moved;
        }
    }
    assert!(made.iter().all(|&count| count > 0), "{made:?}");
}

#[test]
fn truncation_turns_each_ideal_vertex_into_its_link() {
    let links = |t: &Triangulation| {
        let links = t.skeleton().vertex_links().into_iter();
        let mut ideal: Vec<_> = links
            .filter(|x| matches!(x, VertexLink::Ideal { .. }))
            .map(VertexLink::euler_characteristic)
            .collect();
        ideal.sort_unstable();
        ideal
    };
    let mut truncated_count = 0;
    let cusped = data("reference/veering.tsv");
    let cusped = cusped.lines().skip(1).map(|row| decode(row.split('\t').next().unwrap(), 3));
    for t in reference_rows().into_iter().map(|row| row.0).chain(cusped) {
        if t.dimension() != 3 || t.skeleton().check_valid().is_err() {
            assert!(t.truncated().is_err(), "{}", t.signature());
            continue;
        }
        let truncated = t.truncated().unwrap();
        assert!(truncated.skeleton().check_valid().is_ok() && links(&truncated).is_empty());
        assert_eq!(invariants(&truncated.coned().unwrap()), invariants(&t.coned().unwrap()));
        assert_eq!(
            links(&truncated.coned().unwrap()),
            links(&t.coned().unwrap()),
            "{}",
            t.signature()
        );
        assert_eq!(truncated == t, links(&t).is_empty());
        truncated_count += usize::from(truncated != t);
    }
    assert!(truncated_count > 5);
}

#[test]
fn a_descent_that_is_ruled_out_finds_no_move() {
    let (mut ruled_out, mut shrunk) = (0, 0);
    let known = reference_rows().into_iter().map(|row| row.0).filter(|t| t.dimension() == 3);
    for mut t in known.filter(|t| t.skeleton().check_valid().is_ok()) {
        for seed in 0..12 {
            let skeleton = t.skeleton();
            let mut simplifier = Simplifier::new(&t, &skeleton, seed).unwrap();
            simplifier.descend();
            if Simplifier::may_descend(&skeleton) {
                shrunk += usize::from(simplifier.size() < t.size());
            } else {
                assert_eq!(simplifier.size(), t.size());
                ruled_out += 1;
            }
            t = t.random_pachner_move([2, 2, 1, 3, 1][seed as usize % 5], seed).unwrap_or(t);
        }
    }
    assert!(ruled_out >= 10 && shrunk >= 10, "{ruled_out}, {shrunk}");
}
