//! Definition 4.3, and Lemmas 4.5 and 4.6.

use insta::assert_snapshot;
use itertools::Itertools;
use tri_mso::treewidth::{Graph, TreeDecomposition};
use tri_mso::triangulation::{Gluing, Perm, Triangulation};
use tri_mso::{Error, Face, HasseDiagram, colours, dual_graph};

use crate::faces::Faces;
use crate::random_triangulation;

fn samples() -> impl Iterator<Item = Triangulation> {
    (1..=4).flat_map(|dimension| (0..30).map(move |seed| random_triangulation(dimension, 4, seed)))
}

fn arcs(hasse: &HasseDiagram) -> Vec<(u32, u32, String)> {
    let name = |colour: Option<u32>| hasse.graph().colours()[colour.unwrap() as usize].to_string();
    hasse.graph().arcs().iter().map(|&(f, g, colour)| (f, g, name(colour))).collect()
}

fn size(hasse: &HasseDiagram) -> usize {
    hasse.graph().node_count() + hasse.graph().arcs().len()
}

#[test]
fn klein_bottle() {
    let gluings = [(0, 1, 1, [2, 1, 0]), (0, 2, 0, [1, 2, 0]), (1, 2, 1, [1, 2, 0])];
    let gluings = gluings.map(|(simplex, facet, neighbour, images)| Gluing {
        simplex,
        facet,
        neighbour,
        perm: Perm::new(images).unwrap(),
    });
    let skeleton = Triangulation::from_gluings(2, 2, gluings).unwrap().skeleton();
    let hasse = HasseDiagram::new(&skeleton).unwrap();
    // The paper's names, in the order of the nodes.
    let names = ["v", "f", "e", "g", "Δ1", "Δ2", "∅"];
    let line = |(f, g, colour)| format!("{} <=[{colour}] {}", names[f as usize], names[g as usize]);
    assert_snapshot!(arcs(&hasse).into_iter().map(line).join("\n"));
}

#[test]
fn the_colours_are_the_sequences_of_a_facet() {
    assert_eq!(colours(2).unwrap().join(" "), "- 0 1 01 02 10 12 20 21");
    assert_eq!([1, 3, 4, 5].map(|dimension| colours(dimension).unwrap().len()), [3, 33, 153, 873]);
    assert!(matches!(colours(0), Err(Error::Input(_))));
    assert!(matches!(colours(10), Err(Error::TooHard(_))));
}

#[test]
fn the_arcs_are_the_subface_relations() {
    for triangulation in samples() {
        let (faces, skeleton) = (Faces::new(&triangulation), triangulation.skeleton());
        let hasse = HasseDiagram::new(&skeleton).unwrap();
        let empty_face = faces.names.len() as u32;
        let mut expected = Vec::new();
        for (g, &upper) in (0..).zip(&faces.names) {
            assert_eq!((hasse.face_of(g), hasse.node_of(upper)), (Some(upper), Some(g)));
            expected.extend((upper.dimension() == 0).then(|| (empty_face, g, "-".into())));
            for f in faces.names.iter().positions(|f| f.dimension() + 1 == upper.dimension()) {
                let sequences = faces.sequences(f as u32, g);
                expected.extend(sequences.iter().map(|p| (f as u32, g, p.iter().join(""))));
            }
        }
        assert!(arcs(&hasse).iter().sorted().eq(expected.iter().sorted()), "{triangulation:?}");
        assert_eq!((hasse.face_of(empty_face), hasse.node_of(Face::new(9, 0))), (None, None));
    }
}

#[test]
fn the_size_bound_holds_unless_a_face_is_self_identified() {
    for triangulation in samples().filter(|triangulation| triangulation.size() > 0) {
        let (d, skeleton) = (triangulation.dimension(), triangulation.skeleton());
        let within =
            size(&HasseDiagram::new(&skeleton).unwrap()) <= ((d + 3) << d) * triangulation.size();
        assert!(within || skeleton.first_self_identified().is_some(), "{triangulation:?}");
    }
    let beyond = Triangulation::from_signature("bIcaaa+0a4BatHa", 6).unwrap().skeleton();
    assert_eq!(size(&HasseDiagram::new(&beyond).unwrap()), 962);
}

#[test]
fn the_decomposition_is_valid_and_within_the_bound() {
    for triangulation in samples() {
        let skeleton = triangulation.skeleton();
        let glued = triangulation.dual_arcs().map(|(s, t)| (s as u32, t as u32));
        let dual = Graph::from_arcs(triangulation.size(), glued);
        assert!(dual_graph(&skeleton).arcs().eq(dual.arcs()));

        let (hasse, given) =
            (HasseDiagram::new(&skeleton).unwrap(), TreeDecomposition::exact(&dual).unwrap());
        let lifted = hasse.decomposition(&given).unwrap();
        lifted.validate(&hasse.graph().underlying()).unwrap();
        assert!(lifted.width() <= ((2 << triangulation.dimension()) - 1) * (given.width() + 1));
    }
}
