//! The fundamental group, as a graph that the formula reads.
//!
//! The manifold has the group of its dual 2-complex, which stays clear of ideal vertices and of the
//! boundary. That has a generator for each gluing outside a spanning tree, and a relator for each inner
//! face of codimension 2. Further generators, for the starts of a relator, cut it into relations ab = c.

use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use tri_mso::coloured::ColouredGraph;
use tri_mso::coloured::petgraph::unionfind::UnionFind;
use triangulation::Triangulation;

use crate::error::Result;

/// A relation is a node with a loop, and with an arc to each of its three generators. The identity
/// has a loop of its own colour.
const COLOURS: [&str; 5] = ["first", "second", "product", "relation", "identity"];
const RELATION: u32 = 3;
const IDENTITY: u32 = 4;

/// A gluing or a generator, and whether it is taken forwards.
type Letter = (u32, bool);

/// The gluings round each inner face of codimension 2.
fn relators(triangulation: &Triangulation) -> Vec<Vec<Letter>> {
    let corners = triangulation.dimension() + 1;
    let mut crossings = vec![(0, false); triangulation.size() * corners];
    for (gluing, number) in triangulation.gluings().zip(0..) {
        crossings[gluing.simplex * corners + gluing.facet] = (number, true);
        crossings[gluing.neighbour * corners + gluing.perm.apply(gluing.facet)] = (number, false);
    }
    // A face is met in a simplex, between the facet ahead and the facet behind.
    let (mut is_new, mut relators) = (vec![true; crossings.len() * corners], Vec::new());
    let pairs = (0..corners).tuple_combinations::<(_, _)>();
    for (simplex, (a, b)) in (0..triangulation.size()).cartesian_product(pairs) {
        let (start, mut word) = ((simplex, a, b), Vec::new());
        let (mut simplex, mut ahead, mut behind) = start;
        while std::mem::take(
            &mut is_new[(simplex * corners + ahead.min(behind)) * corners + ahead.max(behind)],
        ) && let Some((next, perm)) = triangulation.adjacent(simplex, ahead)
        {
            word.push(crossings[simplex * corners + ahead]);
            (simplex, ahead, behind) = (next, perm.apply(behind), perm.apply(ahead));
        }
        relators.extend((!word.is_empty() && (simplex, ahead, behind) == start).then_some(word));
    }
    relators
}

/// The graph of a connected, valid triangulation. The spanning tree depends on the `seed`. It takes
/// the gluings of short relators first, which leaves those to determine the rest.
pub(super) fn graph(triangulation: &Triangulation, seed: u64) -> Result<ColouredGraph> {
    let (mut relators, mut random) = (relators(triangulation), Pcg64Mcg::seed_from_u64(seed));
    relators.sort_by_cached_key(|word| 2 * word.len() + random.random_range(0..4));
    let arcs = triangulation.dual_arcs().collect_vec();
    let (mut parts, mut is_in_tree) =
        (UnionFind::new(triangulation.size()), vec![false; arcs.len()]);
    for gluing in relators.iter().flatten().map(|letter| letter.0 as usize).chain(0..arcs.len()) {
        is_in_tree[gluing] |= parts.union(arcs[gluing].0, arcs[gluing].1);
    }
    let mut graph = Relations { nodes: 1, arcs: vec![(0, 0, Some(IDENTITY))] };
    let generators = is_in_tree.iter().map(|&is| (!is).then(|| graph.node())).collect_vec();
    for word in relators {
        let letters = word
            .into_iter()
            .filter_map(|(gluing, sign)| Some((generators[gluing as usize]?, sign)));
        graph.add(letters.collect());
    }
    ColouredGraph::new(graph.nodes as usize, COLOURS.map(Into::into).into(), graph.arcs)
}

/// Node 0 is the identity.
struct Relations {
    nodes: u32,
    arcs: Vec<(u32, u32, Option<u32>)>,
}

impl Relations {
    fn node(&mut self) -> u32 {
        self.nodes += 1;
        self.nodes - 1
    }

    fn add(&mut self, mut word: Vec<Letter>) {
        if word.iter().all(|letter| !letter.1) {
            word = word.into_iter().rev().map(|letter| (letter.0, true)).collect();
        }
        // A word that starts with a and ends with the inverse of b leads from a to b.
        let turn = word.windows(2).position(|pair| !pair[0].1 && pair[1].1);
        word.rotate_left(turn.map_or(0, |at| at + 1));
        let (mut start, end, steps) = match word[..] {
            [(first, true), ref steps @ .., (last, false)] if !steps.is_empty() => {
                (first, last, steps)
            }
            [(first, true), ref steps @ ..] if !steps.is_empty() => (first, 0, steps),
            ref steps => (0, 0, steps),
        };
        for (count, &(generator, is_forwards)) in (1..).zip(steps) {
            let next = if count == steps.len() { end } else { self.node() };
            let three =
                if is_forwards { [start, generator, next] } else { [next, generator, start] };
            let relation = self.node();
            let ends = three.into_iter().zip(0..).chain([(relation, RELATION)]);
            self.arcs.extend(ends.map(|(node, colour)| (relation, node, Some(colour))));
            start = next;
        }
    }
}
