//! Optimal Morse matchings in any dimension.
//!
//! A Morse matching pairs faces with facets of theirs, along arcs of the coloured Hasse diagram,
//! so that no cycle alternates between matched and unmatched arcs. The rest are *critical*.
//!
//! Unless the settings are plain, each component is taken alone. Greedy collapsing gives an upper
//! bound and homology a lower one, and the engine runs only to close a gap. In dimension 3 it then
//! optimises only the pairs of an edge with a triangle, which spanning trees complete.
//! `docs/applications.md` says why each of these steps is sound.

mod bounds;
mod component;
mod formula;
mod greedy;
mod matching;

use std::sync::Arc;

use mso::{Problem, Value};
use mso_engine::{BigInt, BigRational, BigUint, Explanation, Optimum, Question};
use num_traits::ToPrimitive;
use tri_mso::Face;
use triangulation::{Skeleton, Triangulation};

use crate::statement::{Statement, Topic};
use crate::{Encoding, Error, Result, Settings};
use bounds::{Bounds, face_total, fewest_critical_simplices};
use component::Component;
use greedy::Collapser;
pub use matching::MorseMatching;

/// The paper's formula has (d + 1)! sets for the top dimension alone.
const MAX_PAPER_DIMENSION: usize = 4;

/// The Morse matchings of a triangulation.
#[derive(Clone)]
pub struct Morse {
    triangulation: Triangulation,
    skeleton: Skeleton,
    settings: Settings,
    matchings: Arc<Statement>,
    /// The smaller formula for dimension 3.
    generators: Option<Arc<Statement>>,
}

/// The best matching found, and how good it is known to be.
#[derive(Clone, Debug)]
pub struct MorseOutcome {
    matching: MorseMatching,
    lower_bound: usize,
    stopped_by: Option<Error>,
}

impl MorseOutcome {
    /// Checks the matching. A limit matters only if it left a gap, and nothing else may leave one.
    fn new(skeleton: &Skeleton, bounds: Bounds, limit: Option<Error>) -> Result<Self> {
        let matching = MorseMatching::checked(skeleton, bounds.pairs)?;
        let (lower_bound, critical) = (bounds.lower, matching.critical().len());
        let stopped_by = limit.filter(|_| lower_bound < critical);
        if stopped_by.is_none() && lower_bound != critical {
            return Err(Error::Input(format!(
                "internal error: the optimum is {lower_bound}, but its matching has {critical} critical faces"
            )));
        }
        Ok(MorseOutcome { matching, lower_bound, stopped_by })
    }

    /// The matching with the fewest critical faces found.
    pub fn matching(&self) -> &MorseMatching {
        &self.matching
    }

    /// No matching has fewer critical faces than this.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// Whether the matching is proved optimal, which is when it meets the lower bound.
    pub fn is_optimal(&self) -> bool {
        self.matching.critical().len() == self.lower_bound
    }

    /// The limit that ended the search before a proof; `None` exactly if the matching is optimal.
    pub fn stopped_by(&self) -> Option<&Error> {
        self.stopped_by.as_ref()
    }
}

impl Morse {
    /// Takes any triangulation, though the paper's encoding stops at dimension 4.
    pub fn new(triangulation: &Triangulation, settings: &Settings) -> Result<Self> {
        let dimension = triangulation.dimension();
        let write = match settings.encoding {
            Encoding::Labellings => formula::with_labellings,
            Encoding::Paper if dimension <= MAX_PAPER_DIMENSION => formula::with_sets,
            Encoding::Paper => {
                return Err(Error::TooHard(format!(
                    "dimension {dimension} is past the limit of {MAX_PAPER_DIMENSION} for the paper's encoding"
                )));
            }
        };
        let matchings = settings.statement(Topic::Matchings { dimension }, || write(dimension));
        let generators = (dimension == 3 && settings.takes_shortcuts())
            .then(|| settings.statement(Topic::Generators, formula::generators));
        Ok(Morse {
            triangulation: triangulation.clone(),
            skeleton: triangulation.skeleton(),
            settings: settings.clone(),
            matchings,
            generators,
        })
    }

    /// The formula that is run for optimising ([`Question::Existence`]) or for counting.
    pub fn problem(&self, question: Question) -> &Problem {
        &self.statement(question).problem
    }

    fn statement(&self, question: Question) -> &Statement {
        self.generators
            .as_ref()
            .filter(|_| question == Question::Existence)
            .unwrap_or(&self.matchings)
    }

    /// How it is compiled.
    pub fn explain(&self, question: Question) -> Result<Explanation> {
        self.settings.solver(&self.skeleton, self.statement(question))?.explain(question)
    }

    /// The number of Morse matchings, the empty one included.
    pub fn count(&self) -> Result<BigUint> {
        self.settings.solver(&self.skeleton, &self.matchings)?.count()
    }

    /// A matching with the fewest critical faces. If a limit stops the search, the outcome has the
    /// best greedy matching and a lower bound, plain or not, and is optimal only if those meet.
    pub fn optimise(&self) -> Result<MorseOutcome> {
        let mut limit = None;
        if !self.settings.takes_shortcuts() {
            match self.search(&self.skeleton, face_total(&self.skeleton)) {
                Ok(found) => {
                    let optimum = found.expect("the empty matching is a solution");
                    return MorseOutcome::new(&self.skeleton, optimum, None);
                }
                Err(error) if error.is_resource_limit() => limit = Some(error),
                Err(error) => return Err(error),
            }
        }
        let (all_faces, options) = (face_total(&self.skeleton), &self.settings.options);
        let bounds = self.sum_over_components(|skeleton| {
            let known = Bounds::new(skeleton, all_faces, options);
            let upper = known.upper(skeleton);
            if upper <= known.lower || !self.settings.takes_shortcuts() {
                return Ok(known);
            }
            // Each pair takes two faces, so a better matching is better by two.
            let found = match options.is_cancelled() {
                true => Err(Error::Cancelled),
                false => self.search(skeleton, upper - 2),
            };
            match found {
                Ok(better) => Ok(better.unwrap_or(Bounds { lower: upper, ..known })),
                Err(error) if error.is_resource_limit() => {
                    limit.get_or_insert(error);
                    Ok(known)
                }
                Err(error) => Err(error),
            }
        })?;
        MorseOutcome::new(&self.skeleton, bounds, limit)
    }

    /// No pair or cycle leaves its component, so both bounds add up.
    fn sum_over_components(
        &self,
        mut solve: impl FnMut(&Skeleton) -> Result<Bounds>,
    ) -> Result<Bounds> {
        let components = self.triangulation.components();
        if components.len() == 1 {
            return solve(&self.skeleton);
        }
        let mut sum = Bounds { pairs: Vec::new(), lower: 0 };
        for simplices in &components {
            let component = Component::new(&self.triangulation, simplices);
            let Bounds { pairs, lower } = solve(&component.skeleton)?;
            let in_whole = |face| component.face_in(&self.skeleton, face);
            sum.pairs.extend(pairs.into_iter().map(|pair| (in_whole(pair.0), in_whole(pair.1))));
            sum.lower += lower;
        }
        Ok(sum)
    }

    /// The optimum, if it has at most `most` critical faces. The lower bound comes from the engine's
    /// value and the matching from its witness, so that each checks the other.
    fn search(&self, skeleton: &Skeleton, most: usize) -> Result<Option<Bounds>> {
        if let Some(generators) = &self.generators {
            return self.search_generators(generators, skeleton, most);
        }
        let solver = self.settings.solver(skeleton, &self.matchings)?;
        let optimum = match most < face_total(skeleton) {
            true => solver.optimise_within(&BigInt::from(most).into())?,
            false => solver.optimise()?,
        };
        Ok(optimum.map(|optimum| Bounds {
            pairs: formula::pairs(skeleton, optimum.witness()),
            lower: count_of(&optimum),
        }))
    }

    /// As [`search`](Self::search), on a connected triangulation of dimension 3.
    ///
    /// The edges that a matching does not pair with a triangle yield all the others. So a matching
    /// has at most a pair for each edge beyond the fewest such generators, besides two trees.
    fn search_generators(
        &self,
        generators: &Statement,
        skeleton: &Skeleton,
        most: usize,
    ) -> Result<Option<Bounds>> {
        let trees = (skeleton.face_count(0) - 1)
            + (skeleton.face_count(3) - fewest_critical_simplices(skeleton));
        let (faces, most_pairs) = (face_total(skeleton), trees + skeleton.face_count(1));
        let most_generators = BigInt::from(most_pairs) - (faces - most).div_ceil(2);
        let solver = self.settings.solver(skeleton, generators)?;
        Ok(solver.optimise_within(&BigRational::from(most_generators))?.map(|optimum| {
            let Some(Value::Set(edges)) = optimum.witness().get("S") else {
                unreachable!("the formula has the free set S")
            };
            Bounds {
                pairs: Collapser::new(skeleton).generated_by(edges.iter().map(|edge| edge.index())),
                lower: faces - 2 * (most_pairs - count_of(&optimum)),
            }
        }))
    }
}

fn count_of(optimum: &Optimum<Face>) -> usize {
    optimum.value().to_integer().to_usize().expect("the objective counts faces")
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Through `optimise`, greedy collapsing would leave the smaller formula little to do.
    #[test]
    fn generators_alone_give_the_optimum_of_the_full_formula() {
        for seed in 0..150 {
            let (size, boundary) = (1 + seed as usize % 4, 2 * (seed as usize % 5));
            let triangulation = Triangulation::random(3, size, boundary, seed).unwrap();
            let [morse, plain] = [false, true].map(|plain| {
                Morse::new(&triangulation, &Settings::default().plain(plain)).unwrap()
            });
            let bounds = morse.sum_over_components(|skeleton| {
                let found = morse.search(skeleton, face_total(skeleton))?.unwrap();
                assert!(morse.search(skeleton, found.lower)?.is_some(), "seed {seed}");
                assert!(morse.search(skeleton, found.lower - 1)?.is_none(), "seed {seed}");
                Ok(found)
            });
            let outcome = MorseOutcome::new(&morse.skeleton, bounds.unwrap(), None).unwrap();
            assert_eq!(outcome.lower_bound, plain.optimise().unwrap().lower_bound, "seed {seed}");
        }
    }
}
