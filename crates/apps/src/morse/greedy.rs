//! Matchings by collapsing: quick, always valid, and often optimal.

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
    pub(super) fn random_matching(&self, random: &mut impl rand::Rng) -> Vec<(Face, Face)> {
        let mut partial = self.empty();
        for (dimension, level) in self.levels.iter().enumerate().rev() {
            let mut sacrifices: Vec<usize> = (0..level.facets.len()).collect();
            sacrifices.shuffle(random);
            self.collapse(&mut partial, dimension, sacrifices);
        }
        partial.pairs
    }

    /// In dimension 3: matches each edge that `generators` yield with the triangle that yields it,
    /// and fills in spanning trees below and above.
    pub(super) fn generated_by(
        &self,
        generators: impl Iterator<Item = usize>,
    ) -> Vec<(Face, Face)> {
        let mut partial = self.empty();
        let level = &self.levels[1];
        let mut is_known = vec![false; level.cofaces.len()];
        generators.for_each(|edge| is_known[edge] = true);
        peel(
            &level.facets,
            &level.cofaces,
            is_known,
            &vec![false; level.facets.len()],
            [],
            |triangle, edge| partial.pair(1, edge, triangle),
        );
        self.collapse(&mut partial, 2, 0..self.levels[2].facets.len());
        let Level { facets, cofaces } = &self.levels[0];
        let taken = partial.is_matched[1].clone();
        peel(
            facets,
            cofaces,
            vec![false; cofaces.len()],
            &taken,
            0..cofaces.len(),
            |edge, vertex| partial.pair(0, vertex, edge),
        );
        partial.pairs
    }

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
