//! Matchings by collapsing: quick, always valid, and often optimal.
//!
//! *Level* i of a matching is its pairs of an i-face with an (i + 1)-face. An alternating cycle stays
//! within one level. The lowest and the highest level are forests, and are always made as large as
//! the levels between allow; only those are a matter of luck.

use itertools::Itertools;
use rand::Rng;
use rand::seq::SliceRandom;
use tri_mso::Face;
use triangulation::Skeleton;

use super::matching::facets;

/// The arcs of the Hasse diagram between the faces of one dimension and their facets. A facet that
/// lies in a face in several ways is listed more than once.
struct Level {
    facets: Vec<Vec<usize>>,
    cofaces: Vec<Vec<usize>>,
}

pub(super) struct Collapser {
    /// Level i joins the (i + 1)-faces to the i-faces.
    levels: Vec<Level>,
}

/// Pairs chosen so far.
#[derive(Clone)]
struct Partial {
    pairs: Vec<(Face, Face)>,
    is_matched: Vec<Vec<bool>>,
}

impl Partial {
    fn pair(&mut self, dimension: usize, lower: usize, upper: usize) {
        self.is_matched[dimension][lower] = true;
        self.is_matched[dimension + 1][upper] = true;
        self.pairs.push((Face::new(dimension, lower), Face::new(dimension + 1, upper)));
    }

    fn shuffled_unmatched(&self, dimension: usize, random: &mut impl Rng) -> Vec<usize> {
        let mut faces = self.is_matched[dimension].iter().positions(|&is| !is).collect_vec();
        faces.shuffle(random);
        faces
    }
}

impl Collapser {
    pub(super) fn new(skeleton: &Skeleton) -> Self {
        let level = |below: usize| {
            let ways = |facet: Face| {
                std::iter::repeat_n(
                    facet.index(),
                    1 + usize::from(skeleton.is_self_identified(below, facet.index())),
                )
            };
            let uppers =
                (0..skeleton.face_count(below + 1)).map(|upper| Face::new(below + 1, upper));
            let facets: Vec<Vec<usize>> =
                uppers.map(|upper| facets(skeleton, upper).flat_map(ways).collect()).collect();
            let mut cofaces = vec![Vec::new(); skeleton.face_count(below)];
            facets.iter().enumerate().for_each(|(upper, facets)| {
                facets.iter().for_each(|&lower| cofaces[lower].push(upper))
            });
            Level { facets, cofaces }
        };
        Collapser { levels: (0..skeleton.dimension()).map(level).collect() }
    }

    fn empty(&self) -> Partial {
        let counts = [self.levels[0].cofaces.len()]
            .into_iter()
            .chain(self.levels.iter().map(|level| level.facets.len()));
        Partial { pairs: Vec::new(), is_matched: counts.map(|count| vec![false; count]).collect() }
    }

    /// Collapses from the top dimension down, giving up a random face whenever none is free.
    pub(super) fn random_matching(&self, random: &mut impl Rng) -> Vec<(Face, Face)> {
        let mut partial = self.empty();
        for dimension in (1..self.levels.len()).rev() {
            let sacrifices = partial.shuffled_unmatched(dimension + 1, random);
            self.collapse(&mut partial, dimension, sacrifices);
        }
        self.span_vertices(partial)
    }

    /// Rebuilds one middle level of `pairs` from the faces that it left over, in a random order:
    /// first from the upper ones, then from the lower. Those suffice, so the level never shrinks, and
    /// unlike a fresh start this keeps what went well elsewhere. The dimension is at least 3.
    pub(super) fn varied(
        &self,
        pairs: &[(Face, Face)],
        random: &mut impl Rng,
    ) -> Vec<(Face, Face)> {
        let middle = 1..self.levels.len() - 1;
        let dimension = random.random_range(middle.clone());
        let (mut old, mut kept) = (self.empty(), self.empty());
        for (lower, upper) in pairs.iter().filter(|pair| middle.contains(&pair.0.dimension())) {
            old.pair(lower.dimension(), lower.index(), upper.index());
            if lower.dimension() != dimension {
                kept.pair(lower.dimension(), lower.index(), upper.index());
            }
        }
        let mut collapsed = kept.clone();
        self.collapse(&mut collapsed, dimension, old.shuffled_unmatched(dimension + 1, random));
        self.generate(&mut kept, dimension, collapsed.shuffled_unmatched(dimension, random));
        self.span_both(kept)
    }

    /// In dimension 3: matches each edge that `generators` yield with the triangle that yields it,
    /// and fills in spanning trees below and above.
    pub(super) fn generated_by(
        &self,
        generators: impl Iterator<Item = usize>,
    ) -> Vec<(Face, Face)> {
        let mut partial = self.empty();
        self.generate(&mut partial, 1, generators);
        self.span_both(partial)
    }

    /// Fills the highest level with a spanning forest of the dual graph, then the lowest.
    fn span_both(&self, mut partial: Partial) -> Vec<(Face, Face)> {
        let top = self.levels.len() - 1;
        self.collapse(&mut partial, top, 0..self.levels[top].facets.len());
        self.span_vertices(partial)
    }

    /// Fills the lowest level with a spanning forest of the free edges. Collapsing would not do:
    /// the edge that it gives up may be a bridge.
    fn span_vertices(&self, mut partial: Partial) -> Vec<(Face, Face)> {
        self.generate(&mut partial, 0, 0..self.levels[0].cofaces.len());
        partial.pairs
    }

    /// Fills a level by taking away upper faces, each through a facet that lies in no other.
    fn collapse(
        &self,
        partial: &mut Partial,
        dimension: usize,
        sacrifices: impl IntoIterator<Item = usize>,
    ) {
        let Level { facets, cofaces } = &self.levels[dimension];
        let [taken, gone] =
            [dimension, dimension + 1].map(|dimension| partial.is_matched[dimension].clone());
        peel(cofaces, facets, gone, &taken, sacrifices, |lower, upper| {
            partial.pair(dimension, lower, upper)
        });
    }

    /// Fills a level by adding lower faces, each with a face whose other facets are there already.
    fn generate(
        &self,
        partial: &mut Partial,
        dimension: usize,
        generators: impl IntoIterator<Item = usize>,
    ) {
        let Level { facets, cofaces } = &self.levels[dimension];
        let [known, taken] =
            [dimension, dimension + 1].map(|dimension| partial.is_matched[dimension].clone());
        peel(facets, cofaces, known, &taken, generators, |upper, lower| {
            partial.pair(dimension, lower, upper)
        });
    }
}

/// Removes targets one by one. A handle that is not `taken` and touches just one remaining target,
/// once, is paired with it; when there is none, the next of `sacrifices` goes unpaired.
fn peel(
    targets_of: &[Vec<usize>],
    handles_of: &[Vec<usize>],
    mut gone: Vec<bool>,
    taken: &[bool],
    sacrifices: impl IntoIterator<Item = usize>,
    mut pair: impl FnMut(usize, usize),
) {
    let mut remaining: Vec<usize> = targets_of
        .iter()
        .map(|targets| targets.iter().filter(|&&target| !gone[target]).count())
        .collect();
    let mut free: std::collections::VecDeque<usize> =
        (0..remaining.len()).filter(|&handle| remaining[handle] == 1).collect();
    let mut sacrifices = sacrifices.into_iter();
    loop {
        let target = match free.pop_front() {
            Some(handle) => {
                let last =
                    targets_of[handle].iter().find(|&&target| !gone[target] && !taken[handle]);
                let Some(&target) = last else { continue };
                pair(handle, target);
                target
            }
            None => match sacrifices.find(|&target| !gone[target]) {
                Some(target) => target,
                None => return,
            },
        };
        gone[target] = true;
        for &handle in &handles_of[target] {
            remaining[handle] -= 1;
            free.extend((remaining[handle] == 1).then_some(handle));
        }
    }
}
