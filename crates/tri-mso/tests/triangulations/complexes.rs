//! Formulas on simplicial complexes, against evaluation by definition on the sets of vertices.

use itertools::Itertools;
use tri_mso::mso::{Placement, Sort, Structure, Symbol, Vocabulary, random};
use tri_mso::treewidth::TreeDecomposition;
use tri_mso::triangulation::Complex;
use tri_mso::{Compiled, Face, Route};

use crate::oracle::Oracle;

/// They branch, are pinched, are not pure, or have a vertex that lies in nothing.
const LISTS: [&[&[u8]]; 5] = [
    &[&[1, 2], &[1, 3], &[1, 4], &[5]],
    &[&[1, 2, 3], &[1, 2, 4], &[1, 2, 5]],
    &[&[1, 2, 3], &[3, 4, 5]],
    &[&[2, 3, 4], &[1, 2], &[0]],
    &[&[1, 2, 3, 4], &[4, 5]],
];

#[test]
fn random_problems_agree_on_every_route() {
    for (seed, list) in (0..100).zip(LISTS.into_iter().cycle()) {
        let complex = Complex::from_facets(list.iter().copied()).unwrap();
        let faces = list.iter().flat_map(|facet| facet.iter().powerset().skip(1)).unique();
        let faces = faces.sorted_by_key(|face| (face.len(), face.clone())).collect_vec();
        let counts =
            faces.iter().dedup_by_with_count(|a, b| a.len() == b.len()).map(|x| x.0).collect_vec();
        let names =
            counts.iter().enumerate().flat_map(|(i, &n)| (0..n).map(move |x| Face::new(i, x)));
        let vocabulary = Vocabulary::Triangulation(complex.dimension() as u8);
        let small = counts.iter().positions(|&n| n <= 5).map(|i| Sort::Face(i as u8)).collect_vec();
        let limits = random::Limits::default().cheap_sorts(&small).effort(16);
        let problem = random::problem(vocabulary, seed, &limits);
        let mut structure = Structure::new(vocabulary, &counts).unwrap();
        for relation in problem.relations(vocabulary) {
            let holds = |pair: &Vec<u32>| {
                let [f, g] = [0, 1].map(|end| &faces[pair[end] as usize]);
                let place = f.iter().map(|v| Some(g.iter().position(|w| w == v)? as u8));
                match (relation.symbol(), place.collect::<Option<Vec<_>>>()) {
                    (
                        Symbol::Subface(Placement::Sequence(p) | Placement::Vertices(p)),
                        Some(own),
                    ) => *p == own,
                    (_, own) => own.is_some(),
                }
            };
            let columns = relation.sorts().iter().map(|&sort| structure.elements(sort));
            let tuples = columns.multi_cartesian_product().filter(holds).concat();
            structure.insert(relation, tuples).unwrap();
        }
        let names = names.collect_vec();
        let oracle = Oracle::new(&problem, &structure, &names);
        let given =
            TreeDecomposition::decompose(&tri_mso::underlying_graph((&complex).into())).unwrap();
        for &route in Route::ALL {
            let compiled = Compiled::new(&problem, complex.dimension(), route).unwrap();
            let solver = compiled.solver_on((&complex).into(), (seed % 2 == 0).then_some(&given));
            oracle.check(&solver.unwrap(), &format!("{route} on {list:?}"));
        }
    }
}

#[test]
fn signs_make_a_chain_complex_and_three_sheets_have_no_orientation() {
    let count = |list: &[&[u8]], text: &str| {
        let complex = Complex::from_facets(list.iter().copied()).unwrap();
        let counts = Route::ALL.iter().map(|&route| {
            let compiled =
                Compiled::new(&text.parse().unwrap(), complex.dimension(), route).unwrap();
            compiled.solver_on((&complex).into(), None).unwrap().count().unwrap().to_string()
        });
        counts.dedup().join(" or ")
    };
    // All five lists are contractible on each component, so the cocycles are the coboundaries.
    let cocycles = "free x: edge -> 3; forall t: triangle. signed(t, x) = 0 mod 3";
    assert_eq!([1, 2, 3, 4].map(|case| count(LISTS[case], cocycles)), ["81", "81", "27", "81"]);
    let orientations = "free R: set simplex; orientation(R)";
    assert_eq!([1, 2].map(|case| count(LISTS[case], orientations)), ["0", "4"]);
}
