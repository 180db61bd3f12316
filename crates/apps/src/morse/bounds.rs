//! Bounds on the fewest critical faces of a connected triangulation, found without the engine.

use mso_engine::Options;
use rand::SeedableRng;
use tri_mso::Face;
use triangulation::Skeleton;

use super::greedy::Collapser;

/// Greedy collapsing is repeated until it has handled this many faces, or this many times.
const GREEDY_FACES: usize = 1 << 20;
const GREEDY_TRIES: usize = 500;
/// Torsion of these orders can raise the lower bound.
const PRIMES: [u32; 6] = [2, 3, 5, 7, 11, 13];

/// A matching, yet to be checked, and a number of critical faces that none goes below.
pub(super) struct Bounds {
    pub(super) pairs: Vec<(Face, Face)>,
    pub(super) lower: usize,
}

impl Bounds {
    /// The best greedy matching, with the best bound from homology. The effort is shared among
    /// components with `all_faces` faces in all.
    pub(super) fn new(skeleton: &Skeleton, all_faces: usize, options: &Options) -> Self {
        let collapser = Collapser::new(skeleton);
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(0);
        let mut best =
            Bounds { pairs: collapser.random_matching(&mut random), lower: euler_bound(skeleton) };
        let mut primes = PRIMES.iter();
        for tried in 0..(GREEDY_FACES / all_faces).clamp(PRIMES.len(), GREEDY_TRIES) {
            // The bounds are what a cancelled run reports, so a moment is spent on them even then.
            if best.upper(skeleton) == best.lower
                || tried * all_faces > GREEDY_FACES / 16 && options.is_cancelled()
            {
                break;
            }
            // The Morse inequalities need a cell complex. With a self-identified face there is
            // none, and `betti_numbers` refuses.
            if let Some(Ok(numbers)) = primes.next().map(|&prime| skeleton.betti_numbers(prime)) {
                best.lower = best.lower.max(numbers.iter().sum());
            }
            let rival = if skeleton.dimension() >= 3 && tried % 2 == 1 {
                collapser.varied(&best.pairs, &mut random)
            } else {
                collapser.random_matching(&mut random)
            };
            // Taking an equal one lets the variations move on.
            if rival.len() >= best.pairs.len() {
                best.pairs = rival;
            }
        }
        best
    }

    /// The number of critical faces of the matching.
    pub(super) fn upper(&self, skeleton: &Skeleton) -> usize {
        face_total(skeleton) - 2 * self.pairs.len()
    }
}

pub(super) fn face_total(skeleton: &Skeleton) -> usize {
    skeleton.face_counts().iter().sum()
}

/// The fewest critical simplices: one unless there is boundary. If each simplex were matched with a
/// glued facet, going on through those facets would close a cycle.
pub(super) fn fewest_critical_simplices(skeleton: &Skeleton) -> usize {
    let below = skeleton.dimension() - 1;
    usize::from(!(0..skeleton.face_count(below)).any(|facet| skeleton.is_boundary(below, facet)))
}

/// A vertex is critical, and so may a simplex have to be. Other critical faces make up the Euler
/// characteristic, to which a pair adds nothing. This needs no cell complex.
fn euler_bound(skeleton: &Skeleton) -> usize {
    let simplices = fewest_critical_simplices(skeleton);
    let mut others = skeleton.face_counts();
    others[0] -= 1;
    others[skeleton.dimension()] -= simplices;
    let [even, odd] = [0, 1].map(|first| others[first..].iter().step_by(2).sum::<usize>());
    1 + simplices + even.abs_diff(odd)
}
