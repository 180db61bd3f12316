//! `triangulation` and `apps`.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use apps::{Morse, MorseMatching, Settings, Taut, TuraevViro};
use triangulation::{Complex, Faces, Move, Simplifier, Triangulation, families, formats};

use super::BOOK;
use crate::programs::{FIGURE_EIGHT, Outcome};

#[test]
fn complexes_and_their_faces() -> Outcome {
    let book = Complex::from_facets(BOOK)?;
    assert_eq!((book.dimension(), book.face_counts(), book.face_count(1)), (2, vec![5, 7, 3], 7));
    let (dimension, spine) = book.face_named("1-2").unwrap();
    assert_eq!(book.face_on(book.vertices(dimension, spine)), Some(spine));
    assert_eq!((book.name(1, spine), book.labels().join("")), ("1-2".into(), "12345".into()));
    assert_eq!((book.maximal_faces().len(), book.components().len()), (3, 1));

    let knot = Triangulation::from_signature(FIGURE_EIGHT, 3)?.skeleton();
    for (faces, name) in [(Faces::from(&book), "1-2"), (Faces::from(&knot), "0(01)")] {
        // This enum and its match are exhaustive.
        let is_glued = match faces {
            Faces::Glued(_) => true,
            Faces::Listed(_) => false,
        };
        assert_eq!([faces.skeleton().is_some(), faces.complex().is_none()], [is_glued; 2]);
        assert_eq!((faces.named(name), &*faces.name(1, 0)), (Some((1, 0)), name));
        assert_eq!((faces.counts()[1], faces.is_self_identified(1, 0)), (faces.count(1), false));
    }
    assert_eq!(Faces::from(&book).facets(2, 0).count(), 3);
    let side = triangulation::Perm::identity(3).images();
    let appearances = |sign| knot.subfaces_with_sign(side, sign, 3).count();
    assert_eq!(appearances(true) + appearances(false), 2);

    let facets = BOOK.map(|facet| facet.map(|vertex| vertex.to_string()).to_vec());
    let polymake = formats::read_polymake_item("FACETS\n{0 1 2}\n{0 1 3}\n{0 1 4}\n");
    for item in [formats::read_facets(&facets), polymake] {
        assert_eq!(item.complex.unwrap().face_counts(), book.face_counts());
    }
    Ok(())
}

#[test]
fn triangulations_are_simplified_and_coned() -> Outcome {
    let sphere = families::simplex_boundary(3)?;
    assert!(sphere.simplified(0)?.size() <= 2);
    assert!(sphere.simplified_until(0, &|| false)?.size() <= 2);

    let mut simplifier = Simplifier::new(&sphere, &sphere.skeleton(), 1)?.fork(2);
    Move::ALL.iter().for_each(|&kind| _ = simplifier.make(kind));
    simplifier.kick();
    simplifier.descend();
    simplifier.search(3, &|| false);
    simplifier.simplify(&|| false);
    assert!(simplifier.size() <= 2);
    assert_eq!(simplifier.triangulation().skeleton().betti_numbers(2)?, [1, 0, 0, 1]);

    let coned = families::layered_solid_torus(1, 2)?.coned()?;
    assert_eq!((coned.size(), coned.boundary_facets().count()), (3, 0));
    assert!(TuraevViro::new(&sphere, 5, 1, &Settings::default().plain(true))?.size() == 5);
    Ok(())
}

#[test]
fn taut_structures_are_sampled_and_written() -> Outcome {
    let knot = Triangulation::from_signature(FIGURE_EIGHT, 3)?;
    let (taut, write) =
        (Taut::new(&knot, &Settings::default())?, formats::write_census_string(&knot)?);
    let found = BTreeSet::from_iter(taut.samples(3)?.take(100).map(|angles| write(&angles)));
    assert!(found.iter().eq(["cPcbbbiht_01", "cPcbbbiht_12", "cPcbbbiht_20"]));
    assert_eq!(formats::read_census_angles("cPcbbbiht_12", &knot), Some(vec![1, 2]));

    let (total, counts) = taut.marginals()?;
    assert_eq!(format!("{total} {counts:?}"), "3 [[1, 1, 1], [1, 1, 1]]");
    let (total, chances) = taut.probabilities()?;
    assert!(chances.iter().flatten().all(|chance| (chance * total.to_f64() - 1.0).abs() < 1e-9));
    Ok(())
}

#[test]
fn morse_matchings_of_a_complex() -> Outcome {
    let upper_bounds = Arc::new(Mutex::new(Vec::new()));
    let record = upper_bounds.clone();
    let morse = Morse::of_complex(&Complex::from_facets(BOOK)?, &Settings::default())?
        .persisting(true)
        .on_bounds(move |_, upper| record.lock().unwrap().push(upper));
    let best = morse.optimise()?;
    assert_eq!(upper_bounds.lock().unwrap().last(), Some(&1));
    let pairs = best.matching().pairs().to_vec();
    assert_eq!(MorseMatching::checked_on(morse.faces(), pairs)?.vector(), [1, 0, 0]);
    assert_eq!(morse.samples(1, true)?.next().unwrap()?.vector(), [1, 0, 0]);
    Ok(())
}
