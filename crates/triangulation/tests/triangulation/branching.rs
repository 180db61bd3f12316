//! Branchings. That they keep the orientation is tested by the state sums, which can see it.

use triangulation::formats::is_mirrored_by_decoration;
use triangulation::{Triangulation, families};

use crate::{decode, reference_rows};

fn invariants(triangulation: &Triangulation) -> impl PartialEq + std::fmt::Debug {
    let skeleton = triangulation.skeleton();
    let betti = [2, 3].map(|prime| skeleton.betti_numbers(prime).unwrap());
    (betti, triangulation.is_orientable(), triangulation.boundary_facets().next().is_some())
}

#[test]
fn any_triangulation_without_a_folded_face_gets_a_branching_of_the_same_space() {
    let mut branched_count = 0;
    for (seed, (original, row)) in (0..).zip(reference_rows()) {
        let original = original.randomly_relabelled(seed);
        match original.branched(seed) {
            Ok(branched) => {
                assert!(branched.is_branched(), "{row:?}");
                assert_eq!(invariants(&branched), invariants(&original), "{row:?}");
                assert_eq!(branched.branched(seed + 1).unwrap(), branched);
                branched_count += 1;
            }
            Err(_) => assert!(original.skeleton().first_self_identified().is_some(), "{row:?}"),
        }
    }
    assert!(branched_count > 40);
}

#[test]
fn a_long_triangulation_grows_by_a_constant_factor() {
    let bundle = families::punctured_torus_bundle(&"LLRLR".repeat(2000)).unwrap();
    let branched = bundle.randomly_relabelled(1).branched(0).unwrap();
    assert!(branched.is_branched() && branched.size() <= 8 * bundle.size());
}

/// SnapPy's Chern-Simons invariant has opposite signs on the two of each pair.
#[test]
fn a_decoration_tells_the_orientation() {
    for (kept, mirrored) in [
        ("dLQbcccdero_aBba", "dLQbcccdero_aBBa"),
        ("eLPkbdcddhgggb_BaaBBaaB", "eLPkbdcddhgggb_BaabBaab"),
        ("dLQacccjnbs_BartB", "dLQacccjnbs_BaRtb(0,0)"),
    ] {
        let own = decode(kept.split('_').next().unwrap(), 3);
        assert_eq!(
            [kept, mirrored].map(|text| is_mirrored_by_decoration(text, &own)),
            [false, true]
        );
    }
    assert!(!is_mirrored_by_decoration("file_aBBa", &decode("dLQbcccdero", 3)));
}
