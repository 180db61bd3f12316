//! The signatures here are those of Regina 7.4's examples and SnapPy's bundles.

use triangulation::families::*;
use triangulation::{Error, Triangulation, VertexLink};

fn signature(built: Result<Triangulation, Error>) -> String {
    built.unwrap().canonical_signature().unwrap()
}

#[test]
fn layered_families_are_reginas() {
    for (a, b, expected) in [(1, 2, "bGaj"), (1, 1, "cHibbak"), (1, 0, "dHKcbcchas")] {
        assert_eq!(signature(layered_solid_torus(a, b)), expected);
    }
    let lens_spaces = [
        (0, 1, "cMcabbjaj"),
        (1, 0, "bkaagj"),
        (2, 1, "cMcabbgqw"),
        (3, 1, "cMcabbjak"),
        (5, 2, "bkaajn"),
        (7, 2, "cMcabbjqw"),
        (8, 13, "cMcabbjqs"),
    ];
    for (p, q, expected) in lens_spaces {
        assert_eq!(signature(lens_space(p, q)), expected);
    }
    let loops = [
        ["bkaagb", "bkaajj"],
        ["cPcbbbahh", "cPcbbbqxh"],
        ["dLQbccchhgb", "dLQbccchhrw"],
        ["eLMkbcdddhhhah", "eLMkbcdddhhhqx"],
    ];
    for (length, expected) in (1..).zip(loops) {
        assert_eq!([false, true].map(|twisted| signature(layered_loop(length, twisted))), expected);
    }
}

#[test]
fn bundles_are_snappys() {
    for (word, expected) in [
        ("LR", "cPcbbbiht"),
        ("-rl", "cPcbbbdxm"),
        ("b++LLR", "dLQbccchhfo"),
        ("b+-LLR", "dLQbccchhsj"),
    ] {
        assert_eq!(signature(punctured_torus_bundle(word)), expected);
    }
    let long = punctured_torus_bundle("LLRLRRRLLLR").unwrap().skeleton();
    assert_eq!(long.vertex_links(), [VertexLink::Ideal { euler_characteristic: 0 }]);
}

#[test]
fn lens_spaces_have_cyclic_homology() {
    for p in 2..40u32 {
        for lens in (1..p).filter_map(|q| lens_space(p.into(), q.into()).ok()) {
            for prime in [2, 3, 5, 7] {
                let rank = usize::from(p % prime == 0);
                assert_eq!(lens.skeleton().betti_numbers(prime).unwrap(), [1, rank, rank, 1]);
            }
        }
    }
}

#[test]
fn long_loops_have_the_homology_of_their_groups() {
    for (length, rank) in [(10_000, 2), (10_001, 1)] {
        let skeleton = layered_loop(length, true).unwrap().randomly_relabelled(0).skeleton();
        assert_eq!(skeleton.betti_numbers(2).unwrap(), [1, rank, rank, 1]);
    }
}

#[test]
fn surfaces_and_spheres_have_their_homology() {
    for genus in 0..8 {
        let orientable = orientable_surface(genus).unwrap();
        assert_eq!(orientable.skeleton().betti_numbers(3).unwrap(), [1, 2 * genus, 1]);
        let other = non_orientable_surface(genus + 1).unwrap();
        assert_eq!(other.skeleton().betti_numbers(2).unwrap(), [1, genus + 1, 1]);
        assert!(!other.is_orientable());
        assert!(orientable.dual_arcs().chain(other.dual_arcs()).all(|(a, b)| a.abs_diff(b) <= 2));
    }
    for dimension in 1..=triangulation::MAX_DIMENSION {
        let expected: Vec<_> = (0..=dimension).map(|i| usize::from(i % dimension == 0)).collect();
        assert_eq!(sphere(dimension).unwrap().skeleton().betti_numbers(3).unwrap(), expected);
        let simplicial = simplex_boundary(dimension).unwrap().skeleton();
        assert_eq!(simplicial.betti_numbers(3).unwrap(), expected);
        assert_eq!(simplicial.face_count(0), dimension + 2);
    }
}

#[test]
fn bad_parameters_are_refused() {
    let huge = [
        lens_space(u64::MAX, 1),
        layered_solid_torus(u64::MAX, 1),
        layered_loop(usize::MAX, true),
        orientable_surface(usize::MAX),
        sphere(11),
    ];
    assert!(huge.into_iter().all(|built| built.unwrap_err().is_beyond_limit()));
    let wrong = [
        lens_space(6, 3),
        layered_solid_torus(0, 0),
        layered_loop(0, true),
        punctured_torus_bundle("LL"),
        punctured_torus_bundle("LRX"),
        non_orientable_surface(0),
        sphere(0),
    ];
    assert!(wrong.into_iter().all(|built| !built.unwrap_err().is_beyond_limit()));
}
