//! A formula with all that its inputs can share.

use std::fmt;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use itertools::Itertools;
use mso::{Problem, Relation, Structure, Vocabulary};

use super::{Instance, Solver};
use crate::base::{Error, Memo, Optimisation, Options, Result};
use crate::compile::{PairFacts, Program, Variant, Wording, compile};
use crate::strategy::{IDLE_PARTS, MAX_IDLE_BYTES};

/// A problem, compiled once for any number of structures and threads. Clones share it.
///
/// It keeps the automata, letters and tables that its inputs have needed so far, one set for each
/// thread that is at work. What all compiled problems keep between questions stays within an eighth
/// of the [memory](Options::memory). No answer or witness depends on which inputs came before.
///
/// ```
/// use mso::{Problem, Structure, Vocabulary};
/// use mso_engine::Compiled;
///
/// let problem: Problem = "free S: set node; |S| = 2".parse()?;
/// let compiled = Compiled::new(&problem, Vocabulary::Graph)?;
/// for (nodes, pairs) in [(3, "3"), (10, "45")] {
///     let solver = compiled.solver(Structure::new(Vocabulary::Graph, &[nodes, 0])?)?;
///     assert_eq!(solver.count()?.to_string(), pairs);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Compiled(Arc<Shared>);

struct Shared {
    problem: Problem,
    vocabulary: Vocabulary,
    relations: Vec<Relation>,

    programs: Memo<Variant, Arc<Program>>,
    idle: Mutex<Vec<(Box<Caches>, Claim)>>,
}

/// What each stage has made so far.
#[derive(Default)]
pub(super) struct Caches {
    pub(super) network: crate::network::Cache,
    pub(super) plan: crate::plan::Cache,
    pub(super) contract: crate::contract::Cache,
}

/// Memory is the whole process's, so the account of idle caches is too.
static IDLE_BYTES: AtomicUsize = AtomicUsize::new(0);

/// Bytes in [`IDLE_BYTES`].
struct Claim(usize);

impl Drop for Claim {
    fn drop(&mut self) {
        IDLE_BYTES.fetch_sub(self.0, Relaxed);
    }
}

/// Caches that one thread has to itself, and hands back if there is room.
pub(super) struct Loan<'a> {
    caches: Option<Box<Caches>>,
    owner: &'a Shared,
    options: &'a Options,
}

impl Compiled {
    /// Checks the problem against the vocabulary and expands its shorthands, in time linear in the
    /// problem. Its given numbers have to [have values](Problem::with_numbers).
    pub fn new(problem: &Problem, vocabulary: Vocabulary) -> Result<Self> {
        let problem = &problem.expanded(vocabulary)?;

        Ok(Compiled(Arc::new(Shared {
            problem: problem.clone(),
            vocabulary,
            relations: problem.relations(vocabulary),

            programs: Memo::default(),
            idle: Mutex::default(),
        })))
    }

    /// The problem that was compiled, with its shorthands expanded.
    pub fn problem(&self) -> &Problem {
        &self.0.problem
    }

    /// The relations that a structure has to interpret.
    pub fn relations(&self) -> &[Relation] {
        &self.0.relations
    }

    /// Poses the problem on a structure of its vocabulary.
    pub fn solver(&self, structure: Structure) -> Result<Solver> {
        let (own, other) = (self.0.vocabulary, structure.vocabulary());
        if own != other {
            return Err(Error::Input(format!(
                "the problem was compiled for {own:?}, not {other:?}"
            )));
        }
        Ok(Solver::of(Instance::new(self.clone(), structure.into(), None)))
    }

    pub(super) fn program(
        &self,
        structure: &Structure,
        lift: bool,
        options: &Options,
    ) -> Result<Arc<Program>> {
        let is_empty =
            self.0.vocabulary.sorts().into_iter().map(|sort| structure.elements(sort).is_empty());
        let empty_sorts =
            is_empty.zip(0..).map(|(is_empty, sort)| u64::from(is_empty) << sort).sum();
        let program = self.variant(Variant::new(empty_sorts, lift, options), options)?;
        if !program.asks_for_pair_facts {
            return Ok(program);
        }
        let mut variant = program.variant;
        variant.pair_facts = PairFacts { symmetric: true, irreflexive: true };
        for relation in
            self.relations().iter().filter(|relation| matches!(relation.sorts(), [a, b] if a == b))
        {
            let pairs = structure.tuples(relation).unwrap_or_default().as_chunks::<2>().0;
            let sorted = |[a, b]: [usize; 2]| {
                pairs.iter().map(move |pair| [pair[a], pair[b]]).sorted_unstable().dedup()
            };
            variant.pair_facts.symmetric &= sorted([0, 1]).eq(sorted([1, 0]));
            variant.pair_facts.irreflexive &= pairs.iter().all(|[a, b]| a != b);
        }
        self.variant(variant, options)
    }

    /// The rewordings of `program` that differ from it and from each other.
    pub(super) fn rivals(&self, program: &Program, options: &Options) -> Vec<Arc<Program>> {
        let reworded = |rival| {
            let mut variant = program.variant;
            variant.wording = rival;
            self.variant(variant, options).ok().filter(|program| program.reworded == rival)
        };
        Wording::ALL.into_iter().filter_map(reworded).collect()
    }

    fn variant(&self, variant: Variant, options: &Options) -> Result<Arc<Program>> {
        let Shared { problem, vocabulary, programs, .. } = &*self.0;
        programs.get_or_make(variant, |&variant| {
            Ok(compile(problem, *vocabulary, variant, options)?.into())
        })
    }

    pub(super) fn caches<'a>(&'a self, options: &'a Options) -> Loan<'a> {
        let idle = || self.0.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let kept = options.uses(Optimisation::Caching).then(idle).flatten();
        let kept = kept.inspect(|_| options.took_effect(Optimisation::Caching));
        Loan {
            caches: Some(kept.map_or_else(Box::default, |kept| kept.0)),
            owner: &self.0,
            options,
        }
    }
}

impl fmt::Debug for Compiled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compiled").field("vocabulary", &self.0.vocabulary).finish_non_exhaustive()
    }
}

impl Deref for Loan<'_> {
    type Target = Caches;

    fn deref(&self) -> &Caches {
        self.caches.as_ref().expect("they are there until the loan ends")
    }
}

impl DerefMut for Loan<'_> {
    fn deref_mut(&mut self) -> &mut Caches {
        self.caches.as_mut().expect("they are there until the loan ends")
    }
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        let is_wanted = self.options.uses(Optimisation::Caching) && !std::thread::panicking();
        let Some(mut caches) = self.caches.take().filter(|_| is_wanted) else { return };
        let claim = Claim(caches.network.bytes() + caches.contract.bytes());
        let total = IDLE_BYTES.fetch_add(claim.0, Relaxed) + claim.0;
        if total <= MAX_IDLE_BYTES && self.options.affords(IDLE_PARTS * total as f64) {
            self.owner.idle.lock().unwrap_or_else(PoisonError::into_inner).push((caches, claim));
        }
    }
}
