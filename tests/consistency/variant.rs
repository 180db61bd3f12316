//! The ways to reach the same answers.

use itertools::Itertools;
use mso::Vocabulary;
use mso_engine::{Error, Optimisation, Options, Solver};
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use treewidth::{Heuristic, TreeDecomposition, eliminate};
use tri_mso::Route;

use crate::answers::Answers;
use crate::case::Case;
use crate::seeds::Random;
use crate::witnesses::Checker;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Variant {
    Relabelled,
    Without(Optimisation),
    /// With the bounds on optima that only large work gets otherwise.
    Eager,
    Routed(Route),
    /// Along a given tree decomposition.
    Guided,
    Sliced,
}

impl Variant {
    pub(crate) fn all(vocabulary: Vocabulary) -> Vec<Variant> {
        let mut all = vec![Self::Relabelled, Self::Eager, Self::Guided, Self::Sliced];
        match vocabulary {
            Vocabulary::Graph => all.push(Self::Routed(Route::Simple)),
            // Above dimension 3 the colour cliques alone take seconds.
            Vocabulary::Triangulation(..=3) => {
                all.extend([Route::Hasse, Route::Simple].map(Self::Routed))
            }
            _ => all.push(Self::Routed(Route::Hasse)),
        }
        all.extend(Optimisation::ALL.iter().copied().map(Self::Without));
        all
    }

    /// Each solver gets fresh `options`.
    pub(crate) fn answers(
        self,
        case: &Case,
        options: fn() -> Options,
        checker: &Checker,
        random: &mut Random,
    ) -> Result<Answers, Error> {
        let Case { problem, input, .. } = case;
        let ask = |solver: Solver| Ok(Answers::of(&solver, problem, checker)?.0);
        match self {
            Self::Relabelled => ask(relabelled(case, random).with_options(options())),
            Self::Without(optimisation) => ask(case.solver(options().without(optimisation))),
            Self::Eager => ask(case.solver(options().eager())),
            Self::Routed(route) => ask(input.solver(problem, route, None)?.with_options(options())),
            Self::Guided => {
                let given = decomposition(case, random);
                ask(input.solver(problem, Route::Direct, Some(&given))?.with_options(options()))
            }
            Self::Sliced => {
                let slices = case.solver(options()).slices(random.random_range(2..=4))?;
                slices.into_iter().try_fold(Answers::default(), |total, slice| {
                    // A solver of its own and a slice in text, as on another machine.
                    let part = case.solver(options()).with_slice(slice.to_string().parse()?);
                    Ok(total.merged(ask(part)?, problem))
                })
            }
        }
    }
}

/// Solves on a copy with each sort shuffled, and names the elements as the original does.
fn relabelled(case: &Case, random: &mut Random) -> Solver {
    let Case { problem, structure, .. } = case;
    let mut images = (0..structure.element_count() as u32).collect_vec();
    for sort in structure.vocabulary().sorts() {
        let elements = structure.elements(sort);
        images[elements.start as usize..elements.end as usize].shuffle(random);
    }
    let mut copy = structure.clone();
    for relation in problem.relations(structure.vocabulary()) {
        let mut tuples =
            structure.tuples(&relation).unwrap().chunks(relation.sorts().len()).collect_vec();
        tuples.shuffle(random);
        let moved = tuples.concat().into_iter().map(|element| images[element as usize]).collect();
        copy.insert(relation, moved).unwrap();
    }
    let original = |image: &u32| Some(images.iter().position(|each| each == image)? as u32);
    Solver::new(problem, copy).unwrap().map(original)
}

fn decomposition(case: &Case, random: &mut Random) -> TreeDecomposition {
    let graph = case.input.underlying();
    let heuristic = *[Heuristic::MinDegree, Heuristic::MinFill].choose(random).unwrap();
    let elimination = eliminate(&graph, heuristic, random.random(), graph.node_count()).unwrap();
    TreeDecomposition::from_order(&graph, elimination.order())
}
