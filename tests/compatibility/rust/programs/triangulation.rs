use triangulation::formats::{self, Item};
use triangulation::{
    Gluing, MAX_DIMENSION, Perm, Subface, Triangulation, VertexLink, VertexSequence, families,
    max_size,
};

use super::{FIGURE_EIGHT, Outcome};

// Limits may rise.
const _: () = assert!(MAX_DIMENSION >= 10 && max_size(3) >= 1 << 22);

#[test]
fn permutations_and_sequences() {
    let cycle = Perm::new([1, 2, 0]).unwrap();
    assert_eq!((cycle.degree(), cycle.apply(2), cycle.is_even()), (3, 0, true));
    assert_eq!((cycle * cycle.inverse(), Perm::new([0, 0])), (Perm::identity(3), None));
    assert_eq!((cycle * Perm::new([1, 0, 2]).unwrap()).to_string(), "210");

    let images = cycle.images();
    assert_eq!(
        [VertexSequence::new([1, 2, 0]), VertexSequence::from_digits("120")],
        [Some(images); 2]
    );
    let vertices = images.iter();
    assert!(vertices.len() == images.len() && vertices.clone().rev().eq([0, 2, 1]));
    assert!(VertexSequence::default().is_empty() && images.to_string() == "120");
}

#[test]
fn gluings() -> Outcome {
    let gluing = Gluing { simplex: 0, facet: 2, neighbour: 1, perm: Perm::identity(3) };
    let square = Triangulation::from_gluings(2, 2, [gluing])?;
    assert_eq!((square.dimension(), square.size(), square.is_orientable()), (2, 2, true));
    assert!(square.gluings().eq([gluing]) && square.dual_arcs().eq([(0, 1)]));
    assert!(square.boundary_facets().eq([(0, 0), (0, 1), (1, 0), (1, 1)]));
    assert_eq!((square.adjacent(1, 2), square.adjacent(1, 0)), (Some((0, gluing.perm)), None));
    assert_eq!(square.components(), [[0, 1]]);

    let canonical = square.canonical_signature()?;
    let swapped = square.relabelled(&[(1, gluing.perm), (0, gluing.perm)])?;
    let decoded = Triangulation::from_signature(&square.signature(), 2)?;
    for same in [swapped, decoded, square.randomly_relabelled(3)] {
        assert_eq!(same.canonical_signature()?, canonical);
    }
    let split = square.pachner_move(0, VertexSequence::from_digits("012").unwrap()).unwrap();
    assert_eq!([split.size(), square.random_pachner_move(2, 1).unwrap().size()], [4, 4]);
    assert_eq!(Triangulation::random(3, 5, 2, 1)?.boundary_facets().count(), 2);
    assert!(Triangulation::random(3, max_size(3) + 1, 0, 1).unwrap_err().is_beyond_limit());
    Ok(())
}

#[test]
fn faces() -> Outcome {
    let skeleton = Triangulation::from_signature(FIGURE_EIGHT, 3)?.skeleton();
    skeleton.check_valid()?;
    let digits = |text| VertexSequence::from_digits(text).unwrap();
    assert_eq!((skeleton.dimension(), skeleton.face_count(2)), (3, 4));
    assert_eq!(skeleton.face_counts(), [1, 2, 4, 2]);
    assert_eq!(skeleton.first_appearance(1, 0), (0, digits("01")));
    assert_eq!(skeleton.face_at(1, digits("10")), Some(0));
    assert_eq!((&*skeleton.name(1, 0), skeleton.face_named("0(01)")), ("0(01)", Some((1, 0))));
    assert!(!skeleton.is_self_identified(1, 0) && skeleton.first_self_identified().is_none());

    let first = Subface { lower: 0, upper: 0, sequence: digits("01") };
    assert!(skeleton.subfaces(1, 3).any(|subface| subface == first));
    assert_eq!([skeleton.subfaces(1, 3).count(), skeleton.positions(1, 3, 0).count()], [12, 6]);
    assert_eq!(skeleton.subfaces_by(first.sequence, 3).next(), Some((0, 0)));
    assert_eq!(skeleton.subface_pairs(1, 3), [(0, 0), (1, 0), (0, 1), (1, 1)]);

    assert_eq!(skeleton.vertex_links(), [VertexLink::Ideal { euler_characteristic: 0 }]);
    assert_eq!(VertexLink::Invalid { euler_characteristic: -1 }.euler_characteristic(), -1);
    let (lens, torus) =
        (families::lens_space(7, 2)?.skeleton(), families::layered_solid_torus(1, 2)?.skeleton());
    assert_eq!(
        [lens.vertex_links(), torus.vertex_links()],
        [[VertexLink::Sphere], [VertexLink::Disc]]
    );
    assert_eq!([lens.betti_numbers(7)?, lens.betti_numbers(2)?], [[1, 1, 1, 1], [1, 0, 0, 1]]);
    assert!(torus.is_boundary(0, 0) && !lens.is_boundary(0, 0));
    Ok(())
}

#[test]
fn each_family() -> Outcome {
    for (built, signature) in [
        (families::layered_solid_torus(3, 5), "dHKcbcchqj"),
        (families::lens_space(7, 2), "cMcabbjqw"),
        (families::layered_loop(6, true), "gLMzQbcdefffhhhhhxq"),
        (families::punctured_torus_bundle("LR"), FIGURE_EIGHT),
        (families::orientable_surface(2), "gLwPbcffeccf"),
        (families::non_orientable_surface(3), "eLMcbdcdd"),
        (families::sphere(4), "cPkbbbbaaaaaaaa"),
        (families::simplex_boundary(3), "fvPQccdedeegovcfb"),
    ] {
        assert_eq!(built?.canonical_signature()?, signature);
    }
    Ok(())
}

#[test]
fn each_format() -> Outcome {
    let only =
        |mut items: Vec<Item>| items.pop().filter(|_| items.is_empty()).unwrap().triangulation;
    let knot = Triangulation::from_signature(FIGURE_EIGHT, 3)?;
    let (table, snappea) =
        (formats::write_gluing_table(&knot), formats::write_snappea(&knot, "m004")?);
    assert!(table.lines().any(formats::is_gluing_table_header));
    assert_eq!(formats::read_snappea(&snappea)[0].label, Some("m004".to_string()));

    let (poincare, sphere) = ("fvPQcdecedekrsnrs", "evQcddcfb");
    for (read, signature) in [
        (only(formats::read_gluing_tables(&table)), FIGURE_EIGHT),
        (only(formats::read_snappea(&snappea)), FIGURE_EIGHT),
        (formats::read_dehydration("cabbbbaei"), FIGURE_EIGHT),
        (formats::read_suffixed_signature("cPcbbbiht_12", 3), FIGURE_EIGHT),
        (
            only(formats::read_regina(include_str!("../../../data/files/second-generation.rga"))),
            poincare,
        ),
        (
            only(formats::read_source(include_str!("../../../data/files/source-python.txt"))),
            poincare,
        ),
        (only(formats::read_facet_lists("[[1,2,3],[1,2,4],[1,3,4],[2,3,4]]")), sphere),
        (formats::read_polymake("FACETS\n{0 1 2}\n{0 1 3}\n{0 2 3}\n{1 2 3}\n"), sphere),
    ] {
        assert_eq!(read?.canonical_signature()?, signature);
    }
    Ok(())
}
