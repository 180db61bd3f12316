//! Lets the engine's search improve the pairs of one level, while those of the others stay.

use std::sync::LazyLock;

use itertools::Itertools;
use mso::{Relation, Sort, Structure, Symbol, Value, Vocabulary};
use mso_engine::{Answer, BigInt, Compiled, Goal, Options, Request};

use super::cells::Cells;
use super::pairing::Pairing;
use super::random::Random;
use crate::error::Result;

static LARGEST_MATCHING: LazyLock<Compiled> = LazyLock::new(|| {
    let problem = include_str!("level.mso").parse().expect("the tests parse it");
    Compiled::new(&problem, Vocabulary::Graph).expect("the tests compile it")
});

/// A matching with more pairs at a middle `level`, if the engine finds one within these steps.
pub(super) fn improved(
    cells: &Cells,
    pairing: &Pairing,
    level: usize,
    (options, steps): (&Options, u64),
    random: &mut Random,
) -> Result<Option<Pairing>> {
    let mut pairing = pairing.clone();
    pairing.clear_forests_beside(cells, level);
    let [lowers, uppers] = [level, level + 1].map(|dimension| cells.counts[dimension] as u32);
    let mut arcs = Vec::new();
    for upper in (0..uppers).filter(|&upper| pairing.above(level + 1, upper).is_none()) {
        let facets = cells.levels[level].facets.of(upper).iter();
        arcs.extend(
            facets
                .filter(|&&lower| pairing.below(level, lower).is_none())
                .map(|&lower| [upper, lower]),
        );
    }
    let (nodes, numbered) = (lowers + uppers, arcs.iter().zip(lowers + uppers..));
    let mut graph = Structure::new(Vocabulary::Graph, &[nodes as usize, arcs.len()])?;
    for (symbol, ends) in [(Symbol::Tail, 0..1), (Symbol::Head, 1..2), (Symbol::Incident, 0..2)] {
        let tuples = numbered
            .clone()
            .cartesian_product(ends)
            .flat_map(|((&[upper, lower], arc), end)| [arc, [lowers + upper, lower][end]]);
        graph.insert(Relation::new(symbol, vec![Sort::Arc, Sort::Node]), tuples.collect())?;
    }
    let matched = numbered.filter(|(arc, _)| pairing.above(level, arc[1]) == Some(arc[0]));
    let start = [Value::Set(matched.unique_by(|each| each.0).map(|each| each.1).collect())];
    let request = Request::new(Goal::Optimise)
        .starting_from(&start)
        .at_least_as_good_as(BigInt::from(pairing.size(level) + 1).into())
        .within_steps(steps);
    let outcome = LARGEST_MATCHING
        .solver(graph)?
        .with_options(options.clone().with_fixed_formula())
        .answer(&request);
    let best = match (outcome.incumbent().cloned(), outcome.into_answer()) {
        (_, Ok(Answer::Optimum(optimum))) => optimum,
        (_, Err(error)) if !error.is_resource_limit() => return Err(error),
        (incumbent, _) => incumbent,
    };
    Ok(best.map(|best| {
        let [Value::Set(matched)] = best.witness().values() else {
            unreachable!("the formula has one free set")
        };
        (0..lowers).for_each(|lower| pairing.unpair(level, lower));
        for [upper, lower] in matched.iter().map(|&arc| arcs[(arc - nodes) as usize]) {
            pairing.pair(level, lower, upper);
        }
        pairing.span_forests(cells, random);
        pairing
    }))
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use triangulation::{Triangulation, families};

    use super::*;
    use crate::MorseMatching;

    /// Starting from no pairs at all, so that only the engine can have made them. With its two forests
    /// alone, the loop has 124 critical faces.
    #[test]
    fn levels_alone_give_valid_matchings_with_few_critical_faces() {
        let gluings =
            (0..6).map(|seed| (Triangulation::random(3, 5, 2, seed).unwrap(), usize::MAX));
        for (space, most) in gluings.chain([(families::layered_loop(60, true).unwrap(), 40)]) {
            let (skeleton, mut random) = (space.skeleton(), Random::seed_from_u64(0));
            let cells = Cells::new((&skeleton).into());
            let mut pairing = Pairing::empty(&cells);
            for _ in 0..2 {
                let found =
                    improved(&cells, &pairing, 1, (&Options::default(), 100_000_000), &mut random)
                        .unwrap();
                let Some(better) = found else { continue };
                assert!(better.size(1) > pairing.size(1));
                MorseMatching::checked(&skeleton, better.pairs().collect()).unwrap();
                pairing = better;
            }
            assert!(pairing.critical_count() <= most, "{}", pairing.critical_count());
        }
    }
}
