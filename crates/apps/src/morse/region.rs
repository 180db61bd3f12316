//! Lets the engine match a small part of one level exactly.
//!
//! A *gradient path* goes from a face to an unmatched facet, from there to its partner above, and so
//! on. A *region* is a set of faces that no such path leaves and enters again. However it is matched
//! anew, no cycle can pass through the rest.

use std::sync::LazyLock;

use itertools::Itertools;
use mso::{Relation, Sort, Structure, Symbol, Value, Vocabulary};
use mso_engine::{BigInt, Compiled, Options};
use rand::seq::IndexedRandom;
use rustc_hash::FxHashSet;

use super::cells::Cells;
use super::effort::optimum_within;
use super::pairing::{Pairing, Side};
use super::random::Random;
use crate::error::Result;

/// Larger regions are seldom narrow.
const MAX_FACES: usize = 64;

static LARGEST_MATCHING: LazyLock<Compiled> = LazyLock::new(|| {
    let problem = include_str!("region.mso").parse().expect("the tests parse it");
    Compiled::new(&problem, Vocabulary::Graph).expect("the tests compile it")
});

type Node = (Side, u32);

/// The faces of a middle level that the other middle levels leave.
struct Piece<'a> {
    cells: &'a Cells,
    pairing: &'a Pairing,
    level: usize,
}

/// A matching with more pairs in a region around one critical face, if the engine finds one
/// under these options and within these steps.
pub(super) fn improved(
    cells: &Cells,
    pairing: &Pairing,
    level: usize,
    engine: (&Options, u64),
    random: &mut Random,
) -> Result<Option<Pairing>> {
    let Some(&centre) = pairing.critical(level + 1).choose(random) else { return Ok(None) };
    let mut pairing = pairing.clone();
    pairing.clear_forests_beside(cells, level);
    let piece = Piece { cells, pairing: &pairing, level };
    let mut regions = [1, 2, 4, 8].into_iter().map(|part| piece.region(centre, MAX_FACES / part));
    let Some(region) = regions.find(|region| region.len() <= MAX_FACES) else { return Ok(None) };
    let Some(pairs) = piece.larger_matching(&region, engine)? else { return Ok(None) };
    region
        .iter()
        .filter(|node| node.0 == Side::Lower)
        .for_each(|node| pairing.unpair(level, node.1));
    pairs.into_iter().for_each(|(lower, upper)| pairing.pair(level, lower, upper));
    pairing.span_forests(cells, random);
    Ok(Some(pairing))
}

impl Piece<'_> {
    fn neighbours(&self, (side, face): Node) -> Vec<Node> {
        let (&Piece { pairing, level, .. }, arcs) = (self, &self.cells.levels[self.level]);
        let facets = || arcs.facets.of(face).iter().filter(|&&x| pairing.below(level, x).is_none());
        let cofaces =
            || arcs.cofaces.of(face).iter().filter(|&&x| pairing.above(level + 1, x).is_none());
        match side {
            Side::Upper => facets().map(|&facet| (Side::Lower, facet)).collect(),
            Side::Lower => cofaces().map(|&coface| (Side::Upper, coface)).collect(),
        }
    }

    fn partner(&self, (side, face): Node) -> Option<Node> {
        match side {
            Side::Upper => self.pairing.below(self.level + 1, face).map(|x| (Side::Lower, x)),
            Side::Lower => self.pairing.above(self.level, face).map(|x| (Side::Upper, x)),
        }
    }

    /// The `size` faces nearest to the centre, their partners, and the gradient paths between them.
    fn region(&self, centre: u32, size: usize) -> Vec<Node> {
        let mut near = reached(vec![(Side::Upper, centre)], size, |node| self.neighbours(node));
        near.extend(near.iter().filter_map(|&node| self.partner(node)).collect_vec());
        let [later, earlier] = [Side::Upper, Side::Lower].map(|branching| {
            reached(near.clone(), usize::MAX, |node| match node.0 == branching {
                true => self.neighbours(node),
                false => self.partner(node).into_iter().collect(),
            })
        });
        let earlier = FxHashSet::from_iter(earlier);
        later.into_iter().filter(|node| earlier.contains(node)).collect()
    }

    fn larger_matching(
        &self,
        region: &[Node],
        (options, steps): (&Options, u64),
    ) -> Result<Option<Vec<(u32, u32)>>> {
        let pairs = region.iter().filter_map(|&node| self.partner(node)).count() / 2;
        let uppers = region.iter().positions(|node| node.0 == Side::Upper).collect_vec();
        if uppers.len().min(region.len() - uppers.len()) == pairs {
            return Ok(None);
        }
        let arcs_from = |&upper: &usize| {
            let facets = self.neighbours(region[upper]).into_iter();
            facets.filter_map(move |facet| Some([upper, region.iter().position(|&x| x == facet)?]))
        };
        let arcs = uppers.iter().flat_map(arcs_from).collect_vec();
        let mut graph = Structure::new(Vocabulary::Graph, &[region.len(), arcs.len()])?;
        for (symbol, ends) in [(Symbol::Tail, 0..1), (Symbol::Head, 1..2), (Symbol::Incident, 0..2)]
        {
            let numbered = arcs.iter().zip(region.len()..).cartesian_product(ends);
            let tuples = numbered.flat_map(|((nodes, arc), end)| [arc as u32, nodes[end] as u32]);
            graph.insert(Relation::new(symbol, vec![Sort::Arc, Sort::Node]), tuples.collect())?;
        }
        let solver = LARGEST_MATCHING.solver(graph)?.with_options(options.clone());
        Ok(optimum_within(&solver, BigInt::from(pairs + 1), steps)?.flatten().map(|optimum| {
            let [Value::Set(matched)] = optimum.witness().values() else {
                unreachable!("the formula has one free set")
            };
            let ends = matched.iter().map(|&arc| arcs[arc as usize - region.len()]);
            ends.map(|[upper, lower]| (region[lower].1, region[upper].1)).collect()
        }))
    }
}

/// Breadth first, until there are `most`.
fn reached(starts: Vec<Node>, most: usize, onward: impl Fn(Node) -> Vec<Node>) -> Vec<Node> {
    let mut seen = FxHashSet::default();
    let mut found = starts.into_iter().filter(|&node| seen.insert(node)).collect_vec();
    let mut next = 0;
    while next < found.len() && found.len() < most {
        found.extend(onward(found[next]).into_iter().filter(|&node| seen.insert(node)));
        next += 1;
    }
    found.truncate(most);
    found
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
    fn regions_alone_give_valid_matchings_with_few_critical_faces() {
        let gluings =
            (0..6).map(|seed| (Triangulation::random(3, 5, 2, seed).unwrap(), usize::MAX));
        for (space, most) in gluings.chain([(families::layered_loop(60, true).unwrap(), 40)]) {
            let (skeleton, mut random) = (space.skeleton(), Random::seed_from_u64(0));
            let cells = Cells::new((&skeleton).into());
            let mut pairing = Pairing::empty(&cells);
            for _ in 0..40 {
                let found =
                    improved(&cells, &pairing, 1, (&Options::default(), u64::MAX), &mut random)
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
