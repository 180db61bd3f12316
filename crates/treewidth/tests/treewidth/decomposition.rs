use rand::{Rng, seq::SliceRandom};
use treewidth::{Graph, TreeDecomposition, Violation};

use crate::graphs::*;

/// The axioms as stated, given that the arcs form a tree.
fn satisfies_axioms(decomposition: &TreeDecomposition, graph: &Graph) -> bool {
    let covered = |a, b| decomposition.bags().any(|bag| bag.contains(&a) && bag.contains(&b));
    graph.arcs().all(|(a, b)| covered(a, b))
        && (0..graph.node_count() as u32).all(|node| {
            let holds = |bag| decomposition.bag(bag).contains(&node);
            let arcs = decomposition.tree_arcs().iter().filter(|&&(a, b)| holds(a) && holds(b));
            decomposition.bags().filter(|bag| bag.contains(&node)).count() == arcs.count() + 1
        })
}

#[test]
fn orders_and_decompositions_convert_without_loss() {
    let mut rng = rng(4);
    for round in 0..400 {
        let graph = random(round % 20, rng.random_range(0.0..0.4), &mut rng);
        let mut order: Vec<u32> = (0..round % 20).collect();
        order.shuffle(&mut rng);
        let decomposition = TreeDecomposition::from_order(&graph, &order);
        assert_eq!(decomposition.validate(&graph), Ok(()));
        assert!(satisfies_axioms(&decomposition, &graph));
        assert_eq!(decomposition.width(), order_width(&graph, &order));
        assert!(
            order_width(&graph, &decomposition.elimination_order(order.len()))
                <= decomposition.width()
        );
    }
}

#[test]
fn validation_agrees_with_the_axioms_on_damaged_bags() {
    let mut rng = rng(5);
    let mut verdicts = [0; 2];
    for _ in 0..1000 {
        let graph = random(9, 0.25, &mut rng);
        let sound = TreeDecomposition::decompose(&graph).unwrap();
        let mut bags: Vec<Vec<u32>> = sound.bags().map(Vec::from).collect();
        let bag = &mut bags[rng.random_range(0..sound.bag_count())];
        if rng.random() {
            bag.push(rng.random_range(0..9));
        } else {
            bag.remove(rng.random_range(0..bag.len()));
        }
        let damaged = TreeDecomposition::new(bags, sound.tree_arcs().to_vec());
        let valid = satisfies_axioms(&damaged, &graph);
        assert_eq!(damaged.validate(&graph).is_ok(), valid);
        verdicts[usize::from(valid)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 100));
}

#[test]
fn each_violation_is_named() {
    let path = Graph::from_arcs(3, [(0, 1), (1, 2)]);
    let check = |bags: &[&[u32]], arcs: &[(u32, u32)]| {
        let decomposition =
            TreeDecomposition::new(bags.iter().map(|bag| bag.to_vec()), arcs.to_vec());
        assert_eq!(decomposition.elimination_order(3).len(), 3);
        decomposition.validate(&path).unwrap_err()
    };
    let sound: &[&[u32]] = &[&[0, 1], &[1, 2]];
    assert_eq!(check(sound, &[(0, 2)]), Violation::UnknownBag(2));
    assert_eq!(check(sound, &[]), Violation::DisconnectedTree(0, 1));
    assert_eq!(check(sound, &[(0, 1), (1, 0)]), Violation::Cycle(1, 0));
    assert_eq!(check(sound, &[(0, 1), (1, 1)]), Violation::Cycle(1, 1));
    assert_eq!(check(&[&[0, 1, 2, 3]], &[]), Violation::UnknownNode { bag: 0, node: 3 });
    assert_eq!(check(&[], &[]), Violation::UncoveredNode(0));
    assert_eq!(check(&[&[0, 1], &[2]], &[(0, 1)]), Violation::UncoveredArc(1, 2));
    let scattered = check(&[&[0, 1], &[0], &[1, 2]], &[(0, 1), (1, 2)]);
    assert_eq!(scattered, Violation::ScatteredNode { node: 1, bags: (0, 2) });
    assert!(format!("{scattered}").starts_with("node 1 is in bags 0 and 2"));
    assert!(format!("{scattered:#}").starts_with("node 2 is in bags 1 and 3"));
}
