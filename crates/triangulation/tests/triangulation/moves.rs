use triangulation::Triangulation;

use crate::reference_rows;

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
