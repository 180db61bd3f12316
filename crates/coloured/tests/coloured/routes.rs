//! Both routes against evaluation by definition (Lemma 3.4 and Theorem 3.5).

use coloured::mso::{Sort, Structure, Symbol, Vocabulary, random};
use coloured::treewidth::TreeDecomposition;
use coloured::{ColouredGraph, Element, Given, Problem, Route};
use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::oracle::Oracle;
use crate::{names, random_graph};

/// Tests every tuple against the meaning of its relation.
fn structure(graph: &ColouredGraph, problem: &Problem) -> Structure {
    let (nodes, arcs) = (graph.node_count(), graph.arcs());
    let mut structure = Structure::new(Vocabulary::Graph, &[nodes, arcs.len()]).unwrap();
    let arc = |e: u32| arcs[e as usize - nodes];
    let meets = |e, v| arc(e).0 == v || arc(e).1 == v;
    let has = |e, name| arc(e).2.is_some_and(|colour| &graph.colours()[colour as usize] == name);
    let relations = problem.relations(Vocabulary::Graph);
    for relation in &relations {
        let holds = |tuple: &Vec<u32>| match (relation.symbol(), &tuple[..]) {
            (Symbol::Incident, &[e, v]) => meets(e, v),
            (Symbol::Colour(name), &[e]) => has(e, name),
            (Symbol::Adjacent(name), &[v, w]) => structure.elements(Sort::Arc).any(|e| {
                [(v, w), (w, v)].contains(&(arc(e).0, arc(e).1))
                    && name.iter().all(|name| has(e, name))
            }),
            (Symbol::Tail, &[e, v]) => arc(e).0 == v,
            (Symbol::Head, &[e, v]) => arc(e).1 == v,
            (Symbol::To, &[v, w]) => arcs.iter().any(|arc| (arc.0, arc.1) == (v, w)),
            _ => unreachable!(),
        };
        let columns = relation.sorts().iter().map(|&sort| structure.elements(sort));
        let tuples = columns.multi_cartesian_product().filter(holds).concat();
        structure.insert(relation.clone(), tuples).unwrap();
    }
    structure
}

fn check(graph: &ColouredGraph, problem: &Problem) {
    let nodes = (0..graph.node_count() as u32).map(|node| Element::Node(node.into()));
    let arcs = (0..graph.arcs().len() as u32).map(|arc| Element::Arc(arc.into()));
    let (mut structure, elements) = (structure(graph, problem), nodes.chain(arcs).collect_vec());
    let Some(problem) = &random::supply(problem, &mut structure, elements.len() as u64) else {
        return;
    };
    let is_directed = problem.relations(Vocabulary::Graph).iter().any(|x| x.symbol().is_directed());
    let oracle = Oracle::new(problem, &structure, &elements);
    let decomposition = TreeDecomposition::decompose(&graph.underlying()).unwrap();
    for route in [Route::Direct, Route::Simple] {
        for supplied in [None, Some(&decomposition)] {
            match coloured::solver(graph, problem, route, supplied) {
                Err(error) if is_directed && route == Route::Simple => {
                    assert!(error.to_string().contains("loses the directions"), "{error}");
                }
                solver => {
                    let case = format!("{route:?} on {graph:?} along {supplied:?}");
                    oracle.check(&solver.unwrap(), &case);
                }
            }
        }
    }
}

#[test]
fn random_problems_on_random_graphs() {
    let palettes: [&[&str]; 4] = [&["red", "1 2"], &["1 2", "unused", "red"], &["red"], &[]];
    let limits = random::Limits::default().colours(palettes[0]).effort(17);
    for seed in random::seeds(0..80) {
        let graph = random_graph(5, palettes[seed as usize % 4], seed);
        check(&graph, &random::problem(Vocabulary::Graph, seed, &limits));
    }
}

#[test]
fn random_problems_with_given_values_on_random_multigraphs() {
    let limits =
        random::Limits::default().colours(&["red"]).effort(17).shorthands(true).given(true);
    for seed in random::seeds(0..90) {
        let mut rng = Pcg64::seed_from_u64(seed);
        let (nodes, arcs) = (rng.random_range(1..=4), 0..rng.random_range(0..=5));
        let arc = |_| {
            (
                rng.random_range(0..nodes),
                rng.random_range(0..nodes),
                Some(0).filter(|_| rng.random()),
            )
        };
        let graph = ColouredGraph::new(nodes as usize, names(&["red"]), arcs.map(arc)).unwrap();
        let limits = limits.clone().directed(seed % 4 == 0).measures(seed % 3 == 2);
        check(&graph, &random::problem(Vocabulary::Graph, seed, &limits));
    }
}

#[test]
fn a_given_value_of_the_wrong_sort_is_refused_on_either_route() {
    let path = ColouredGraph::new(2, Vec::new(), [(0, 1, None)]).unwrap();
    let problem = "given s: node; true".parse().unwrap();
    for route in [Route::Direct, Route::Simple] {
        let solver = coloured::solver(&path, &problem, route, None).unwrap();
        let refused = solver.with_given(&Given::new().element("s", Element::Arc(0.into())));
        assert!(refused.is_err_and(|error| error.to_string().contains("another sort")));
    }
}

#[test]
fn a_labelling_has_no_weight_or_label_outside_its_sort() {
    let problem = "free c: node -> 2, k: arc -> 3; forall e: arc. col[red](e) -> k(e) != 0";
    let path = ColouredGraph::new(3, names(&["red"]), [(0, 1, Some(0)), (1, 2, None)]).unwrap();
    check(&path, &problem.parse().unwrap());
}

#[test]
fn the_problems_own_names_never_clash_with_helpers() {
    let problem = "
        table incident(2) = {(1)};
        def is_node(x: node) = x in x';
        def is_node'(y: arc) = col[red](y);
        def in_clique = exists x: node -> 2, v: node. incident(x(v)) and is_node(v);
        free x, x': set node, y: arc;
        in_clique and partition(x, x') and is_node'(y) and forall v: node. inc(y, v) -> is_node(v)";
    for seed in 0..10 {
        check(&random_graph(4, &["red"], seed), &problem.parse().unwrap());
    }
}

#[test]
fn a_hub_with_thousands_of_arcs_takes_the_simple_route() {
    let leaves = 3000;
    let arcs = (1..=leaves).map(|leaf| (0, leaf, Some(leaf % 2)));
    let star = ColouredGraph::new(leaves as usize + 1, names(&["red", "blue"]), arcs).unwrap();
    let problem = "free S: set node; maximise |S|;
        forall v, w: node. adj[red](v, w) -> not (v in S and w in S)";
    let solver = coloured::solver(&star, &problem.parse().unwrap(), Route::Simple, None).unwrap();
    assert_eq!(solver.optimise().unwrap().unwrap().value().to_integer(), leaves.into());
}
