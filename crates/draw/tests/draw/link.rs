use courcelle_draw::{Arc, Diagram, DrawError, Node};
use link_diagram::{Link, random};
use rand::SeedableRng;

use crate::picture::{Picture, Point};

fn svg(link: &Link) -> Result<String, DrawError> {
    let (mut diagram, mut places) = (Diagram::new(""), vec![[0; 4]; link.crossings().len()]);
    link.crossings().iter().for_each(|_| _ = diagram.add_node(Node::new("")));
    for strand in 0..link.strand_count() {
        diagram.add_arc(Arc::new(0, 0));
        for (side, end) in link.ends(strand).into_iter().flatten().enumerate() {
            places[end.crossing()][end.place()] = 2 * strand + side;
        }
    }
    diagram.to_link_svg(&places)
}

/// The curve of each strand.
fn curves(link: &Link) -> Vec<Vec<Point>> {
    let point = |text: &str| {
        text.split_once(' ').map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap())).unwrap()
    };
    let paths = Picture::read(&svg(link).unwrap()).paths;
    paths.iter().step_by(2).map(|path| path.0[1..].split('L').map(point).collect()).collect()
}

/// Positive if `c` is on the left of the way from `a` to `b`, on a page whose y grows downwards.
fn side(a: Point, b: Point, c: Point) -> f64 {
    (b.1 - a.1) * (c.0 - a.0) - (b.0 - a.0) * (c.1 - a.1)
}

#[test]
fn strands_do_not_meet_and_each_crossing_has_its_sign() {
    let random = &mut rand_pcg::Pcg64Mcg::seed_from_u64(0);
    let named =
        ["[]", "[[1,1,2,2]]", "BR[5,{1,1,4}]", "BR[2,{1,1,1}]", "BR[6,{1,1,2,2,3,3,4,4,5,5}]"]
            .map(|code| code.parse().unwrap());
    let scrambled = (0..8).map(|_| random::scrambled(&random::braid(4, 7, random), 4, random));
    for link in named.into_iter().chain(scrambled) {
        let curves = curves(&link);
        assert_eq!(curves.len(), link.strand_count());
        let segments: Vec<_> = curves.iter().flat_map(|curve| curve.windows(2)).collect();
        let parts = |own: &[Point], other: &[Point]| {
            side(own[0], own[1], other[0]) * side(own[0], own[1], other[1]) < 0.0
        };
        for (number, own) in segments.iter().enumerate() {
            assert!(
                !segments[..number].iter().any(|other| parts(own, other) && parts(other, own)),
                "{link}"
            );
        }
        for crossing in link.crossings() {
            let (over, under) = (&curves[crossing.over()[1]], &curves[crossing.under()[1]]);
            assert_eq!(curves[crossing.over()[0]].last(), over.first());
            assert_eq!(side(over[0], over[2], under[0]) > 0.0, crossing.is_positive(), "{link}");
        }
    }
}

#[test]
fn unfit_places_are_refused() {
    let mut diagram = Diagram::new("");
    diagram.add_node(Node::new(""));
    (0..3).for_each(|_| diagram.add_arc(Arc::new(0, 0)));
    for places in [&[[0, 1, 2, 3]; 2][..], &[[0, 1, 2, 2]], &[[0, 1, 2, 4]], &[[0, 1, 2, 9]]] {
        assert_eq!(diagram.to_link_svg(places), Err(DrawError::UnfitPlaces));
    }
}

#[test]
fn a_spiral_that_would_shrink_to_a_dot_is_refused() {
    let spiral = Link::from_braid(40, &Vec::from_iter(1..40)).unwrap();
    assert_eq!(svg(&spiral), Err(DrawError::TooNested));
}
