//! Small structures and walks over formulas.

use mso::{Form, Formula, Problem, Relation, Sort, Structure, Symbol, Vocabulary};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub(crate) const COLOURS: [&str; 2] = ["red", "blue"];

pub(crate) fn parse(source: &str) -> Problem {
    source.parse().unwrap_or_else(|error: mso::Error| panic!("{}", error.render(source, "test")))
}

/// Each arc is two nodes and a position in `COLOURS`.
pub(crate) fn graph(nodes: u32, arcs: &[(u32, u32, usize)]) -> Structure {
    let mut graph = Structure::new(Vocabulary::Graph, &[nodes as usize, arcs.len()]).unwrap();
    let mut insert = |symbol, sorts: &[Sort], tuples| {
        graph.insert(Relation::new(symbol, sorts.to_vec()), tuples).unwrap();
    };
    let numbered = || (nodes..).zip(arcs.iter().copied());
    let incidences = numbered().flat_map(|(arc, (v, w, _))| [arc, v, arc, w]);
    insert(Symbol::Incident, &[Sort::Arc, Sort::Node], incidences.collect());
    let ends =
        |end: fn((u32, u32, usize)) -> u32| numbered().flat_map(move |(e, arc)| [e, end(arc)]);
    insert(Symbol::Tail, &[Sort::Arc, Sort::Node], ends(|arc| arc.0).collect());
    insert(Symbol::Head, &[Sort::Arc, Sort::Node], ends(|arc| arc.1).collect());
    insert(Symbol::To, &[Sort::Node; 2], arcs.iter().flat_map(|arc| [arc.0, arc.1]).collect());
    for colour in [None, Some(0), Some(1)] {
        let chosen = || numbered().filter(|(_, arc)| colour.is_none_or(|colour| colour == arc.2));
        let name = colour.map(|colour| mso::Name::from(COLOURS[colour]));
        let pairs = chosen().flat_map(|(_, (v, w, _))| [v, w, w, v]).collect();
        insert(Symbol::Adjacent(name.clone()), &[Sort::Node; 2], pairs);
        if let Some(name) = name {
            insert(Symbol::Colour(name), &[Sort::Arc], chosen().map(|(arc, _)| arc).collect());
        }
    }
    graph
}

/// A simple graph with at most five arcs.
pub(crate) fn random_graph(nodes: u32, seed: u64) -> Structure {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let mut arcs: Vec<_> = (0..nodes).flat_map(|v| (0..v).map(move |w| (v, w, 0))).collect();
    let kept = rng.random_range(0..=8).clamp(0, 5);
    while arcs.len() > kept {
        arcs.swap_remove(rng.random_range(0..arcs.len()));
    }
    arcs.iter_mut().for_each(|arc| arc.2 = rng.random_range(0..COLOURS.len()));
    graph(nodes, &arcs)
}

/// One to four nodes and at most five arcs, among which are loops and parallel arcs.
pub(crate) fn random_multigraph(seed: u64) -> Structure {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let (nodes, arcs) = (rng.random_range(1..=4), rng.random_range(0..=5));
    let arc = |_| (rng.random_range(0..nodes), rng.random_range(0..nodes), rng.random_range(0..2));
    graph(nodes, &(0..arcs).map(arc).collect::<Vec<_>>())
}

/// Up to three elements of each sort, and arbitrary tuples for the problem's relations.
pub(crate) fn random_structure(problem: &Problem, vocabulary: Vocabulary, seed: u64) -> Structure {
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    let sizes: Vec<_> = vocabulary.sorts().iter().map(|_| rng.random_range(0..=3)).collect();
    let mut structure = Structure::new(vocabulary, &sizes).unwrap();
    for relation in problem.relations(vocabulary) {
        let mut tuples = vec![Vec::new()];
        for &sort in relation.sorts() {
            let extend = |tuple: Vec<u32>| {
                structure.elements(sort).map(move |element| [&tuple[..], &[element]].concat())
            };
            tuples = tuples.into_iter().flat_map(extend).collect();
        }
        tuples.retain(|_| rng.random_bool(0.5));
        structure.insert(relation, tuples.concat()).unwrap();
    }
    structure
}

/// The formula and all its subformulas.
pub(crate) fn subformulas(formula: &Formula) -> Vec<&Formula> {
    let parts = match formula.form() {
        Form::And(parts) | Form::Or(parts) => parts.iter().collect(),
        Form::Implies(left, right) | Form::Iff(left, right) => vec![left, right],
        Form::Not(body)
        | Form::Forall(_, body)
        | Form::Exists(_, body)
        | Form::Counting(_, _, body)
        | Form::Partition(_, Some((_, body))) => vec![body],
        Form::Connected(step, within) => within.iter().chain([step.holds()]).collect(),
        Form::Acyclic(step) | Form::Forest(step) | Form::Reachable(step, ..) => vec![step.holds()],
        _ => Vec::new(),
    };
    [formula].into_iter().chain(parts.into_iter().flat_map(subformulas)).collect()
}
