//! The gallery against Regina, closed forms and exhaustive search.

use itertools::Itertools;
use tri_mso::triangulation::{Skeleton, Triangulation, VertexSequence, families};
use tri_mso::{BigRational, Problem, Route, Value};

use crate::random_triangulation;

fn formula(name: &str, n: u32) -> Problem {
    let text = tri_mso::gallery().find(|entry| entry.0 == name).unwrap().1;
    text.parse::<Problem>().unwrap().with_numbers([("n", n)]).unwrap()
}

fn count(problem: &Problem, glued: &Triangulation, route: Route) -> usize {
    let solver = tri_mso::solver(&glued.skeleton(), problem, route, None).unwrap();
    solver.count().unwrap().try_into().unwrap()
}

/// Each triangulation, relabelled, with the last column.
fn reference(name: &str) -> Vec<(Triangulation, usize)> {
    let path = format!("{}/../../tests/data/reference/{name}", env!("CARGO_MANIFEST_DIR"));
    let row = |(line, seed): (&str, u64)| {
        let glued = Triangulation::from_signature(line.split('\t').next().unwrap(), 3).unwrap();
        (glued.randomly_relabelled(seed), line.rsplit('\t').next().unwrap().parse().unwrap())
    };
    std::fs::read_to_string(path).unwrap().lines().skip(1).zip(0..).map(row).collect()
}

/// The slower routes take turns on the first few cases.
fn route(case: usize) -> Route {
    Route::ALL[if case < 6 { case % 3 } else { 0 }]
}

fn face_at(
    skeleton: &Skeleton,
    simplex: usize,
    vertices: impl IntoIterator<Item = usize>,
) -> usize {
    skeleton.face_at(simplex, VertexSequence::new(vertices).unwrap()).unwrap()
}

#[test]
fn veering_and_s3_agree_with_regina() {
    for (name, table) in [("veering", "veering.tsv"), ("s3-connections", "s3.tsv")] {
        for (case, (glued, expected)) in reference(table).into_iter().enumerate() {
            assert_eq!(
                count(&formula(name, 0), &glued, route(case)),
                expected,
                "{name}, row {case}"
            );
        }
    }
    let gieseking = Triangulation::from_signature("bkaaid", 3).unwrap();
    assert!(!gieseking.is_orientable());
    assert_eq!(count(&formula("veering", 0), &gieseking, Route::Direct), 0);
}

#[test]
fn each_orientable_component_has_two_orientations() {
    let mut seen = [0; 2];
    for (case, dimension) in (0..80).zip([1, 2, 3, 2, 3, 4, 5, 9].into_iter().cycle()) {
        let random = Triangulation::random(
            dimension,
            1 + case % 3,
            [0, dimension + 1][case / 8 % 2],
            case as u64,
        );
        let sphere = families::sphere(dimension).unwrap().randomly_relabelled(case as u64);
        for glued in [random.unwrap(), sphere] {
            let expected = usize::from(glued.is_orientable()) << glued.components().len();
            seen[expected.min(1)] += 1;
            let route = if dimension < 4 { route(case % 16) } else { Route::Direct };
            assert_eq!(count(&formula("orientable", 0), &glued, route), expected, "{glued:?}");
        }
    }
    assert!(seen.iter().all(|&count| count >= 20), "{seen:?}");
}

#[test]
fn cocycles_follow_the_cohomology_of_lens_spaces_and_surfaces() {
    let gcd = |a: usize, b: usize| {
        (1..=b).rfind(|&d| a.is_multiple_of(d) && b.is_multiple_of(d)).unwrap()
    };
    for (case, (p, n)) in
        [2, 5, 6, 9, 12].into_iter().cartesian_product([2, 3, 4, 6, 15]).enumerate()
    {
        let lens = families::lens_space(p as _, 1).unwrap().randomly_relabelled(case as u64);
        let surface = families::non_orientable_surface(3).unwrap().randomly_relabelled(case as u64);
        for (glued, classes) in [(lens, gcd(p, n)), (surface, n * n * gcd(2, n))] {
            let expected = classes * n.pow(glued.skeleton().face_count(0) as u32 - 1);
            assert_eq!(
                count(&formula("cocycles", n as u32), &glued, route(case)),
                expected,
                "{p}, {n}"
            );
        }
    }
}

#[test]
fn connections_on_invalid_gluings_do_not_depend_on_the_numbering() {
    for (seed, name) in (0..20).cartesian_product(["cocycles", "s3-connections"]) {
        let glued = random_triangulation(3, 3, seed);
        let counts =
            (0..3).map(|x| count(&formula(name, 4), &glued.randomly_relabelled(x), Route::Direct));
        assert!(counts.collect_vec().iter().all_equal(), "{name} on {glued:?}");
    }
}

/// The cube of the generator modulo 2 is non-zero just when p is twice an odd number.
#[test]
fn the_twisted_invariant_tells_lens_spaces_by_their_order_modulo_four() {
    for (case, (p, q)) in
        [(2, 1), (3, 1), (4, 1), (6, 1), (8, 3), (10, 3), (12, 5), (13, 5)].into_iter().enumerate()
    {
        let lens = families::lens_space(p, q).unwrap().random_pachner_move(3, case as u64).unwrap();
        let solver =
            tri_mso::solver(&lens.skeleton(), &formula("dijkgraaf-witten", 0), route(case), None);
        let weight = |value: &Value<_>| match value {
            Value::Set(members) => members
                .iter()
                .map(|face: &tri_mso::Face| match face.dimension() {
                    0 => BigRational::new(1.into(), 2.into()),
                    _ => BigRational::from_integer((-1).into()),
                })
                .product::<BigRational>(),
            _ => unreachable!(),
        };
        let terms = solver
            .unwrap()
            .solutions()
            .unwrap()
            .map(|x| x.values().iter().map(weight).product::<BigRational>());
        assert_eq!(
            terms.sum::<BigRational>().to_string(),
            ["1", "1/2", "0", "1/2"][p as usize % 4],
            "{p}"
        );
    }
}

#[test]
fn transverse_taut_structures_agree_with_trying_every_coorientation() {
    let census = reference("veering.tsv").into_iter().take(8).map(|row| row.0);
    let mut total = 0;
    for (case, glued) in
        census.chain((0..30).map(|x| Triangulation::random(3, 3, 0, x).unwrap())).enumerate()
    {
        let (skeleton, gluings) = (glued.skeleton(), glued.gluings().collect_vec());
        let is_taut = |choice: &u32| {
            let mut upper = vec![Vec::new(); glued.size()];
            for (bit, x) in gluings.iter().enumerate() {
                let sides = [(x.simplex, x.facet), (x.neighbour, x.perm.apply(x.facet))];
                let (simplex, facet) = sides[(choice >> bit & 1) as usize];
                upper[simplex].push(facet);
            }
            let mut angles = vec![0; skeleton.face_count(1)];
            for (t, facets) in upper.iter().enumerate().filter(|each| each.1.len() == 2) {
                angles[face_at(&skeleton, t, facets.iter().copied())] += 1;
                angles[face_at(&skeleton, t, (0..4).filter(|x| !facets.contains(x)))] += 1;
            }
            upper.iter().all(|facets| facets.len() == 2) && angles.iter().all(|&angle| angle == 2)
        };
        let expected = (0..1 << gluings.len()).filter(is_taut).count();
        assert_eq!(
            count(&formula("transverse-taut", 0), &glued, route(case)),
            expected,
            "{glued:?}"
        );
        total += expected;
    }
    assert!(total >= 10, "{total}");
}

#[test]
fn normal_surfaces_agree_with_the_matching_equations() {
    for case in 0..16 {
        let glued = random_triangulation(3, 2, case as u64);
        // The low bits are the triangles. Quadrilateral k leaves vertices together if their xor is k.
        let arcs = |discs: usize, facet: usize, corner: usize| {
            (discs >> corner & 1) + usize::from(discs >> 4 == facet ^ corner)
        };
        let matches = |discs: &Vec<usize>| {
            glued.gluings().all(|x| {
                (0..4).filter(|&corner| corner != x.facet).all(|corner| {
                    let there =
                        arcs(discs[x.neighbour], x.perm.apply(x.facet), x.perm.apply(corner));
                    arcs(discs[x.simplex], x.facet, corner) == there
                })
            })
        };
        let choices = itertools::repeat_n(0..64, glued.size()).multi_cartesian_product();
        let found = count(&formula("normal-surfaces", 0), &glued, route(case));
        assert_eq!(found, choices.filter(matches).count(), "{glued:?}");
    }
}
