//! A quick guess at whether a problem is trivial.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::supply::{supply_with, value};
use crate::by_definition::holds;
use crate::{Name, Problem, Relation, Structure, Symbol, Vocabulary};

/// Whether a few small structures and assignments make the formula both true and false.
pub(super) fn varies(
    problem: &Problem,
    vocabulary: Vocabulary,
    colours: &[Name],
    rng: &mut impl Rng,
) -> bool {
    let relations = problem.relations(vocabulary);
    let mut seen = [false; 2];
    for _ in 0..6 {
        let structure = match vocabulary {
            Vocabulary::Graph => graph(&relations, colours, rng),
            Vocabulary::Triangulation(_) => faces(&relations, vocabulary, rng),
            Vocabulary::Link => None,
        };
        let Some(mut structure) = structure else { continue };
        let Some(problem) = &supply_with(problem, &mut structure, rng) else { continue };
        for _ in 0..(6 * problem.free().len()).clamp(1, 12) {
            let free: Vec<_> = problem.free().iter().map(|x| value(x, &structure, rng)).collect();
            seen[usize::from(holds(problem, &structure, &free))] = true;
            if seen == [true; 2] {
                return true;
            }
        }
    }
    false
}

/// Three or four nodes, and one to four arcs.
fn graph(relations: &[Relation], colours: &[Name], rng: &mut impl Rng) -> Option<Structure> {
    let nodes = rng.random_range(3..=4);
    let pairs: Vec<_> = (0..nodes).flat_map(|v| (0..v).map(move |w| (v, w))).collect();
    let count = rng.random_range(1..=4);
    let ends = pairs.choose_multiple(rng, count);
    let arcs: Vec<_> =
        (nodes..).zip(ends).map(|(arc, &ends)| (arc, ends, colours.choose(rng))).collect();
    let mut graph = Structure::new(Vocabulary::Graph, &[nodes as usize, arcs.len()]).ok()?;
    for relation in relations {
        let tuples = arcs.iter().flat_map(|&(arc, (v, w), colour)| match relation.symbol() {
            Symbol::Incident => vec![arc, v, arc, w],
            Symbol::Adjacent(wanted) if wanted.is_none() || wanted.as_ref() == colour => {
                vec![v, w, w, v]
            }
            Symbol::Tail => vec![arc, v],
            Symbol::Head => vec![arc, w],
            Symbol::To => vec![v, w],
            Symbol::Colour(wanted) if Some(wanted) == colour => vec![arc],
            _ => Vec::new(),
        });
        graph.insert(relation.clone(), tuples.collect()).ok()?;
    }
    Some(graph)
}

/// Two or three faces of each dimension, related at random rather than by any gluing.
fn faces(relations: &[Relation], vocabulary: Vocabulary, rng: &mut impl Rng) -> Option<Structure> {
    let sizes: Vec<_> = vocabulary.sorts().iter().map(|_| rng.random_range(2..=3)).collect();
    let mut faces = Structure::new(vocabulary, &sizes).ok()?;
    for relation in relations {
        let [small, large] = [0, 1].map(|position| faces.elements(relation.sorts()[position]));
        let pairs = small.flat_map(|f| large.clone().map(move |g| [f, g]));
        let tuples = pairs.filter(|_| rng.random_bool(0.5)).flatten().collect();
        faces.insert(relation.clone(), tuples).ok()?;
    }
    Some(faces)
}
