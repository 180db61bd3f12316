use std::collections::BTreeSet;

use courcelle_draw::{Arc, Diagram, DrawError, Node};
use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_pcg::Pcg32;

use crate::picture::{Picture, Point};

fn diagram(nodes: usize, arcs: &[(usize, usize)]) -> Diagram {
    let mut diagram = Diagram::new("");
    for node in 0..nodes {
        diagram.add_node(Node::new(node.to_string()));
    }
    arcs.iter().for_each(|&(a, b)| diagram.add_arc(Arc::new(a, b)));
    diagram
}

fn has_crossing(picture: &Picture, arcs: &[(usize, usize)]) -> bool {
    let turn = |a: Point, b: Point, c: Point| (b.0 - a.0) * (c.1 - a.1) - (b.1 - a.1) * (c.0 - a.0);
    let separates = |(a, b), (c, d)| turn(a, b, c) * turn(a, b, d) < 0.0;
    let ends: Vec<_> =
        arcs.iter().map(|&(a, b)| (picture.boxes[a].0, picture.boxes[b].0)).collect();
    ends.iter().any(|&a| ends.iter().any(|&b| separates(a, b) && separates(b, a)))
}

#[test]
fn random_multigraphs_show_every_node_and_arc_apart() {
    let mut rng = Pcg32::seed_from_u64(0);
    for nodes in 0..30 {
        let arcs: Vec<_> = (0..nodes * (nodes % 4))
            .map(|_| (rng.random_range(0..nodes), rng.random_range(0..nodes)))
            .collect();
        let diagram = diagram(nodes, &arcs);
        let layers: Vec<_> = (0..3).map(|row| ("row", (row..nodes).step_by(3).collect())).collect();
        assert_eq!(diagram.to_svg(), diagram.to_svg());
        for svg in [diagram.to_svg(), diagram.to_layered_svg(&layers)] {
            let picture = Picture::read(&svg.unwrap());
            assert_eq!(picture.boxes.len(), nodes);
            assert!(picture.boxes_are_apart());
            assert_eq!(BTreeSet::from_iter(&picture.paths).len(), arcs.len());
        }
    }
}

#[test]
fn a_large_star_has_room_for_its_leaves() {
    let arcs: Vec<_> = (1..200).map(|leaf| (0, leaf)).collect();
    assert!(Picture::read(&diagram(200, &arcs).to_svg().unwrap()).boxes_are_apart());
}

#[test]
fn a_grid_is_drawn_flat() {
    let across = (0..40).filter(|node| node % 8 != 7).map(|node| (node, node + 1));
    let arcs: Vec<_> = across.chain((0..32).map(|node| (node, node + 8))).collect();
    assert!(!has_crossing(&Picture::read(&diagram(40, &arcs).to_svg().unwrap()), &arcs));
}

#[test]
fn a_shuffled_tree_is_layered_without_crossings() {
    let arcs: Vec<_> = (1..31).map(|node| (node, (node - 1) / 2)).collect();
    let mut layers: Vec<(String, Vec<usize>)> = (0..5)
        .map(|depth| (format!("depth {depth}"), ((1 << depth) - 1..(2 << depth) - 1).collect()))
        .collect();
    let mut rng = Pcg32::seed_from_u64(1);
    layers.iter_mut().for_each(|(_, nodes)| nodes.shuffle(&mut rng));
    let picture = Picture::read(&diagram(31, &arcs).to_layered_svg(&layers).unwrap());
    assert!(!has_crossing(&picture, &arcs));
    assert!(picture.place("depth 0").1 > picture.place("depth 1").1);
    for (label, nodes) in &layers {
        assert!(
            nodes.iter().all(|node| picture.place(&node.to_string()).1 == picture.place(label).1)
        );
    }
}

#[test]
fn used_classes_get_distinct_strokes_and_a_legend() {
    let mut diagram = diagram(2, &[]);
    diagram.add_class("unused");
    diagram.name_marks("critical", "matched");
    for number in 0..36 {
        let class = diagram.add_class(format!("class {number}"));
        diagram.add_arc(Arc::new(0, 1).class(class).marked(number == 3));
    }
    let picture = Picture::read(&diagram.to_svg().unwrap());
    assert_eq!(BTreeSet::from_iter(picture.paths[..35].iter().map(|path| &path.1)).len(), 35);
    assert_eq!(
        ["class 35", "matched", "critical", "unused"].map(|name| picture.count(name)),
        [1, 1, 0, 0]
    );
}

#[test]
fn dot_lists_every_node_and_arc() {
    let mut diagram = diagram(2, &[(0, 1), (1, 1)]);
    let class = diagram.add_class("01");
    diagram.add_arc(Arc::new(1, 0).class(class).marked(true));
    let expected = r##"graph {
  0 [label="0"];
  1 [label="1"];
  0 -- 1;
  1 -- 1;
  1 -- 0 [label="01", color="#1f6fc4", penwidth=4];
}
"##;
    assert_eq!(diagram.to_dot().unwrap(), expected);
}

#[test]
fn bad_diagrams_are_refused() {
    for large in
        [diagram(Diagram::MAX_NODES + 1, &[]), diagram(1, &vec![(0, 0); Diagram::MAX_ARCS + 1])]
    {
        assert!(matches!(large.to_svg(), Err(DrawError::TooLarge { .. })));
        assert!(large.to_dot().is_ok());
    }
    assert_eq!(diagram(2, &[(0, 2)]).to_svg(), Err(DrawError::UnknownNode(2)));
    let mut pair = diagram(2, &[]);
    let layered = |nodes: &[usize]| pair.to_layered_svg(&[("", nodes.to_vec())]);
    assert_eq!(layered(&[0]), Err(DrawError::Unlayered(1)));
    assert_eq!(layered(&[0, 1, 0]), Err(DrawError::Unlayered(0)));
    assert_eq!(layered(&[0, 1, 2]), Err(DrawError::UnknownNode(2)));
    pair.add_arc(Arc::new(0, 1).class(0));
    assert_eq!(pair.to_dot(), Err(DrawError::UnknownClass(0)));
}
