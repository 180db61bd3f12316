use treewidth::{Graph, Heuristic, TreeDecomposition, Violation, best_elimination, eliminate};

use super::{Outcome, pentagon_arcs};

#[test]
fn decompositions_of_a_pentagon() -> Outcome {
    let graph = Graph::from_arcs(5, pentagon_arcs());
    assert_eq!([graph.node_count(), graph.arc_count(), graph.arcs().count()], [5; 3]);
    assert_eq!(graph.neighbours(0), [1, 4]);
    for heuristic in
        [Heuristic::MinDegree, Heuristic::MinFill, Heuristic::MaximumCardinality, Heuristic::Sweep]
    {
        assert!(Heuristic::ALL.contains(&heuristic));
        let elimination = eliminate(&graph, heuristic, 0, TreeDecomposition::MAX_WIDTH).unwrap();
        assert!(elimination.width() == 2 && elimination.cost(2.0) > 3.0);
        TreeDecomposition::from_order(&graph, elimination.order()).validate(&graph)?;
    }
    assert!(best_elimination(&graph, 1).is_none() && best_elimination(&graph, 2).is_some());
    assert_eq!(TreeDecomposition::exact(&graph)?.width(), 2);
    Ok(TreeDecomposition::decompose(&graph)?.validate(&graph)?)
}

#[test]
fn pace_files() -> Outcome {
    let text = "s td 2 2 3\nb 1 1 2\nb 2 2 3\n1 2\n";
    let path = TreeDecomposition::from_pace(text, 3)?;
    assert_eq!(path, TreeDecomposition::new([[0, 1], [1, 2]], [(0, 1)]));
    assert_eq!(path.to_pace(3), text);
    assert_eq!([path.bag_count(), path.bags().len(), path.elimination_order(3).len()], [2, 2, 3]);
    assert_eq!((path.bags().last(), path.tree_arcs()), (Some(path.bag(1)), &[(0, 1)][..]));

    let error = TreeDecomposition::from_pace("s td 1 1 1\nb 1 x\n", 1).unwrap_err();
    assert!(error.line() == 2 && !error.cause().is_empty());
    Ok(())
}

#[test]
fn each_violation() {
    let graph = Graph::from_arcs(2, [(0, 1)]);
    let violation = |bags: &[&[u32]], arcs: &[(u32, u32)]| {
        let bags = bags.iter().map(|bag| bag.to_vec());
        TreeDecomposition::new(bags, arcs.to_vec()).validate(&graph).unwrap_err()
    };
    let (all, line): (&[u32], _) = (&[0, 1], [(0, 1), (1, 2)]);
    assert_eq!(violation(&[all, all], &[(0, 7)]), Violation::UnknownBag(7));
    assert!(matches!(violation(&[all, all], &[]), Violation::DisconnectedTree(_, _)));
    assert!(matches!(violation(&[all; 3], &[(0, 1), (1, 2), (2, 0)]), Violation::Cycle(_, _)));
    assert_eq!(violation(&[&[0, 1, 2]], &[]), Violation::UnknownNode { bag: 0, node: 2 });
    assert_eq!(violation(&[&[0]], &[]), Violation::UncoveredNode(1));
    assert_eq!(violation(&[&[0], &[1]], &[(0, 1)]), Violation::UncoveredArc(0, 1));
    let scattered = violation(&[all, &[0], all], &line);
    assert!(matches!(scattered, Violation::ScatteredNode { node: 1, bags: (0, 2) | (2, 0) }));
}
