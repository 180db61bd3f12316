//! Optimal Morse matchings in any dimension.
//!
//! A Morse matching pairs faces with facets of theirs, along arcs of the coloured Hasse diagram,
//! so that no cycle alternates between matched and unmatched arcs. The rest are *critical*.
//!
//! Unless the settings are plain, each component is taken alone. A random walk among matchings gives
//! an upper bound, homology and the fundamental group give a lower one, and the engine runs only to
//! close a gap. `docs/applications.md` says why each of these steps is sound.

mod ceilings;
mod cells;
mod effort;
mod formula;
mod group;
mod level;
mod matching;
mod pairing;
mod peeling;
mod random;
mod search;
mod smith;
mod space;
mod walk;

use std::sync::Arc;

use itertools::Itertools;
use mso::Problem;
use mso_engine::{BigUint, Explanation, Question};
use tri_mso::Face;
use triangulation::{Complex, Faces, Triangulation};

use crate::encoding::Encoding;
use crate::error::{Error, Result};
use crate::settings::Settings;
use crate::statement::{Statement, Topic};
pub use matching::MorseMatching;
use search::{ROUNDS, Search};
use space::Space;

/// The paper's formula has (d + 1)! sets for the top dimension alone.
const MAX_PAPER_DIMENSION: usize = 4;

/// The Morse matchings of a triangulation or a simplicial complex.
#[derive(Clone)]
pub struct Morse {
    space: Arc<Space>,
    settings: Settings,
    matchings: Arc<Statement>,
    /// The same, or a smaller formula.
    optima: Arc<Statement>,
    persists: bool,
    observer: Option<Arc<dyn Fn(usize, usize) + Send + Sync>>,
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
    fn new(
        faces: Faces,
        pairs: Vec<(Face, Face)>,
        lower_bound: usize,
        limit: Option<Error>,
    ) -> Result<Self> {
        let matching = MorseMatching::checked_on(faces, pairs)?;
        let critical = matching.critical().len();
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
        Self::on(Space::glued(triangulation.clone()), settings)
    }

    /// As [`new`](Self::new), for a complex that need not be made of gluings.
    pub fn of_complex(complex: &Complex, settings: &Settings) -> Result<Self> {
        Self::on(Space::Listed(complex.clone()), settings)
    }

    fn on(space: Space, settings: &Settings) -> Result<Self> {
        let dimension = space.faces().dimension();
        if settings.encoding == Encoding::Paper && dimension > MAX_PAPER_DIMENSION {
            return Err(Error::TooHard(format!(
                "dimension {dimension} is past the limit of {MAX_PAPER_DIMENSION} for the paper's encoding"
            )));
        }
        Ok(Morse {
            matchings: formula::statement(Topic::Matchings { dimension }, settings),
            optima: formula::statement(formula::topic(space.faces(), settings), settings),
            space: space.into(),
            settings: settings.clone(),
            persists: false,
            observer: None,
        })
    }

    /// Whether the search goes on until its bounds meet or it is
    /// [cancelled](mso_engine::Options::cancel_when). By default it ends after a bounded effort.
    #[must_use]
    pub fn persisting(self, persists: bool) -> Self {
        Morse { persists, ..self }
    }

    /// Reports the lower and the upper bound of the search, whenever one of them moves.
    #[must_use]
    pub fn on_bounds(self, observer: impl Fn(usize, usize) + Send + Sync + 'static) -> Self {
        Morse { observer: Some(Arc::new(observer)), ..self }
    }

    /// The faces that the matchings speak of.
    pub fn faces(&self) -> Faces<'_> {
        self.space.faces()
    }

    /// The formula that is run for optimising ([`Question::Existence`]) or for counting.
    pub fn problem(&self, question: Question) -> &Problem {
        &self.statement(question).problem
    }

    fn statement(&self, question: Question) -> &Statement {
        if question == Question::Existence { &self.optima } else { &self.matchings }
    }

    /// How it is compiled.
    pub fn explain(&self, question: Question) -> Result<Explanation> {
        self.settings.solver_on(self.faces(), self.statement(question))?.explain(question)
    }

    /// The number of Morse matchings, the empty one included.
    pub fn count(&self) -> Result<BigUint> {
        self.settings.solver_on(self.faces(), &self.matchings)?.count()
    }

    /// Independent matchings without end, each exactly as likely as any other: among all of them, or
    /// among the `optimal` ones. Either takes the formula for counting, and no shortcut.
    pub fn samples(
        &self,
        seed: u64,
        optimal: bool,
    ) -> Result<impl Iterator<Item = Result<MorseMatching>> + use<>> {
        let (solver, space) =
            (self.settings.solver_on(self.faces(), &self.matchings)?, self.space.clone());
        let samples = if optimal { solver.optimal_samples(seed) } else { solver.samples(seed) }?;
        Ok(samples.map(move |witness| {
            MorseMatching::checked_on(space.faces(), formula::pairs(space.faces(), &witness))
        }))
    }

    /// A matching with the fewest critical faces. If a limit stops the search, the outcome has the
    /// best matching found and a lower bound, plain or not, and is optimal only if those meet.
    pub fn optimise(&self) -> Result<MorseOutcome> {
        if self.settings.takes_shortcuts() {
            return self.search(None);
        }
        let faces = self.faces();
        match self.settings.solver_on(faces, &self.matchings).and_then(|solver| solver.optimise()) {
            Ok(found) => {
                let optimum = found.expect("the empty matching is a solution");
                let pairs = formula::pairs(faces, optimum.witness());
                MorseOutcome::new(faces, pairs, formula::count_of(&optimum), None)
            }
            Err(error) if error.is_resource_limit() => self.search(Some(error)),
            Err(error) => Err(error),
        }
    }

    /// No pair or cycle leaves its component, so both bounds add up. After a `limit`, there is just
    /// one round.
    fn search(&self, limit: Option<Error>) -> Result<MorseOutcome> {
        let components = self.space.components();
        let spaces = match &components {
            Some(parts) => parts.iter().map(|part| &part.space).collect(),
            None => vec![&*self.space],
        };
        let mut searches = spaces
            .into_iter()
            .map(|space| Search::new(space.faces(), &self.settings))
            .collect_vec();
        let limit = self.close_gaps(&mut searches, limit)?;
        let mut pairs = Vec::new();
        for (index, search) in searches.iter().enumerate() {
            let part = components.as_ref().map(|parts| &parts[index]);
            let in_whole = |face| part.map_or(face, |part| part.face_in(self.faces(), face));
            pairs.extend(search.pairs().map(|(lower, upper)| (in_whole(lower), in_whole(upper))));
        }
        MorseOutcome::new(self.faces(), pairs, total(&searches)[0], limit)
    }

    /// Gives what ended the rounds, unless every gap closed.
    fn close_gaps(&self, searches: &mut [Search], limit: Option<Error>) -> Result<Option<Error>> {
        let mut bounds = total(searches);
        let show = |[lower, upper]: [usize; 2]| self.observer.iter().for_each(|x| x(lower, upper));
        show(bounds);
        for round in 0.. {
            let arcs = searches.iter().filter(|each| each.is_open()).map(Search::arcs).sum();
            for search in searches.iter_mut().filter(|each| each.is_open()) {
                let mut own = search.bounds();
                search.round(round, arcs, &mut |moved| {
                    if moved != own {
                        bounds = [0, 1].map(|side| bounds[side] + moved[side] - own[side]);
                        own = moved;
                        show(bounds);
                    }
                })?;
            }
            if limit.is_some() || !searches.iter().any(Search::is_open) {
                break;
            }
            if self.settings.options.is_cancelled() {
                return Ok(Some(Error::Cancelled));
            }
            if round + 1 == ROUNDS && !self.persists {
                let mut refusals =
                    searches.iter().filter(|x| x.is_open()).filter_map(Search::refusal);
                let spent = "the search has used up its effort; with a timeout it goes on";
                let memory = refusals.find(|error| matches!(error, Error::Memory(_))).cloned();
                return Ok(memory.or(Some(Error::TooHard(spent.into()))));
            }
        }
        Ok(limit)
    }
}

fn total(searches: &[Search]) -> [usize; 2] {
    [0, 1].map(|side| searches.iter().map(|search| search.bounds()[side]).sum())
}
