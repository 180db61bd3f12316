//! Optimal Morse matchings in any dimension.
//!
//! A Morse matching pairs faces with facets of theirs, along arcs of the coloured Hasse diagram,
//! so that no cycle alternates between matched and unmatched arcs. The rest are *critical*.
//!
//! Unless the settings are plain, greedy collapsing gives an upper bound and homology a lower one,
//! and the engine runs only to close a gap. In dimension 3 it then runs a smaller formula: an
//! acyclic matching between edges and triangles always leaves the graph of edges and the dual graph
//! connected, so spanning trees complete it, and only that middle level has to be optimised.

mod formula;
mod greedy;
mod matching;

use mso::{Problem, Value};
use mso_engine::{BigInt, BigRational, BigUint, Explanation, Question};
use rand::SeedableRng;
use triangulation::{Skeleton, Triangulation};

use crate::{Encoding, Error, Result, Settings};
use greedy::Collapser;
pub use matching::MorseMatching;

/// The paper's formula has (d + 1)! sets for the top dimension alone.
const MAX_PAPER_DIMENSION: usize = 4;
/// Greedy collapsing is repeated until it has handled this many faces, or this many times.
const GREEDY_FACES: usize = 1 << 20;
const GREEDY_TRIES: usize = 1000;
/// Torsion of these orders can raise the lower bound.
const PRIMES: [u32; 6] = [2, 3, 5, 7, 11, 13];

/// The Morse matchings of a triangulation.
#[derive(Clone)]
pub struct Morse {
    skeleton: Skeleton,
    components: usize,
    settings: Settings,
    matchings: Problem,
    /// The smaller formula for dimension 3.
    generators: Option<Problem>,
}

/// The best matching found, and how good it is known to be.
#[derive(Clone, Debug)]
pub struct MorseOutcome {
    matching: MorseMatching,
    lower_bound: usize,
    stopped_by: Option<Error>,
}

impl MorseOutcome {
    /// The matching with the fewest critical faces found.
    pub fn matching(&self) -> &MorseMatching {
        &self.matching
    }

    /// No matching has fewer critical faces than this.
    pub fn lower_bound(&self) -> usize {
        self.lower_bound
    }

    /// Whether the matching is proved optimal.
    pub fn is_optimal(&self) -> bool {
        self.stopped_by.is_none()
    }

    /// The limit that ended the search before a proof.
    pub fn stopped_by(&self) -> Option<&Error> {
        self.stopped_by.as_ref()
    }
}

impl Morse {
    /// Takes any triangulation, though the paper's encoding stops at dimension 4.
    pub fn new(triangulation: &Triangulation, settings: &Settings) -> Result<Self> {
        let dimension = triangulation.dimension();
        let matchings = match settings.encoding {
            Encoding::Labellings => formula::with_labellings(dimension),
            Encoding::Paper if dimension <= MAX_PAPER_DIMENSION => formula::with_sets(dimension),
            Encoding::Paper => {
                return Err(Error::TooHard(format!(
                    "dimension {dimension} is past the limit of {MAX_PAPER_DIMENSION} for the paper's encoding"
                )));
            }
        };
        let generators = (dimension == 3 && settings.takes_shortcuts())
            .then(|| include_str!("generators.mso").parse())
            .transpose()?;
        Ok(Morse {
            skeleton: triangulation.skeleton(),
            components: triangulation.components().len(),
            settings: settings.clone(),
            matchings,
            generators,
        })
    }

    /// The formula that is run for optimising ([`Question::Existence`]) or for counting.
    pub fn problem(&self, question: Question) -> &Problem {
        self.generators
            .as_ref()
            .filter(|_| question == Question::Existence)
            .unwrap_or(&self.matchings)
    }

    /// How it is compiled.
    pub fn explain(&self, question: Question) -> Result<Explanation> {
        self.settings.solver(&self.skeleton, self.problem(question))?.explain(question)
    }

    /// The number of Morse matchings, the empty one included.
    pub fn count(&self) -> Result<BigUint> {
        self.settings.solver(&self.skeleton, &self.matchings)?.count()
    }

    /// A matching with the fewest critical faces. If a limit stops the search, the outcome has the
    /// best greedy matching and says so, plain or not.
    pub fn optimise(&self) -> Result<MorseOutcome> {
        let known = self.settings.takes_shortcuts().then(|| self.bounds()).transpose()?;
        if let Some(known) =
            known.as_ref().filter(|known| known.matching.critical().len() == known.lower_bound)
        {
            return Ok(known.clone());
        }
        let matching = match (self.search(known.as_ref().map(|known| &known.matching)), known) {
            (Ok(Some(matching)), _) | (Ok(None), Some(MorseOutcome { matching, .. })) => matching,
            (Ok(None), None) => unreachable!("the empty matching is a solution"),
            (Err(error), known) if error.is_resource_limit() => {
                return Ok(MorseOutcome {
                    stopped_by: Some(error),
                    ..known.map_or_else(|| self.bounds(), Ok)?
                });
            }
            (Err(error), _) => return Err(error),
        };
        Ok(MorseOutcome { lower_bound: matching.critical().len(), matching, stopped_by: None })
    }

    /// The best greedy matching, with the best bound from homology.
    fn bounds(&self) -> Result<MorseOutcome> {
        let faces: usize = self.skeleton.face_counts().iter().sum();
        let collapser = Collapser::new(&self.skeleton);
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(0);
        let mut best = collapser.random_matching(&mut random);
        // Each pair takes two faces, so the critical ones have the parity of all.
        let mut lower_bound = self.components + (faces - self.components) % 2;
        let (mut primes, tries) =
            (PRIMES.iter(), (GREEDY_FACES / (faces + 1)).clamp(PRIMES.len(), GREEDY_TRIES));
        for tried in 0..tries {
            // The bounds are what a cancelled run reports, so a moment is spent on them even then.
            if faces - 2 * best.len() == lower_bound
                || tried * faces > GREEDY_FACES / 16 && self.settings.options.is_cancelled()
            {
                break;
            }
            // With a self-identified face there is no cell complex, and so no bound.
            if let Some(Ok(numbers)) =
                primes.next().map(|&prime| self.skeleton.betti_numbers(prime))
            {
                lower_bound = lower_bound.max(numbers.iter().sum());
            }
            best = std::cmp::max_by_key(collapser.random_matching(&mut random), best, Vec::len);
        }
        Ok(MorseOutcome {
            matching: MorseMatching::checked(&self.skeleton, best)?,
            lower_bound,
            stopped_by: None,
        })
    }

    /// An optimal matching, unless none is better than `rival`.
    fn search(&self, rival: Option<&MorseMatching>) -> Result<Option<MorseMatching>> {
        let solver = self.settings.solver(&self.skeleton, self.problem(Question::Existence))?;
        let below = |value: usize| BigRational::from(BigInt::from(value) - 1);
        let optimum = match rival {
            None => solver.optimise()?,
            Some(rival) if self.generators.is_none() => {
                solver.optimise_within(&below(rival.critical().len() - 1))?
            }
            // Greedy collapsing finds both spanning trees, so its middle level is what to beat.
            Some(rival) => {
                let yielded = rival.pairs().iter().filter(|pair| pair.0.dimension() == 1).count();
                solver.optimise_within(&below(self.skeleton.face_count(1) - yielded))?
            }
        };
        let Some(optimum) = optimum else { return Ok(None) };
        let pairs = match optimum.witness().get("S") {
            Some(Value::Set(edges)) => {
                Collapser::new(&self.skeleton).generated_by(edges.iter().map(|edge| edge.index()))
            }
            _ => formula::pairs(&self.skeleton, optimum.witness()),
        };
        MorseMatching::checked(&self.skeleton, pairs).map(Some)
    }
}
