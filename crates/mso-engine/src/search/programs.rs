//! A formula with all that its inputs can share: its programs, and the caches of later stages.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use itertools::Itertools;
use mso::{Direction, Name, Objective, Problem, Relation, Sort, Structure, Vocabulary};

use crate::base::{Budget, Memo, Optimisation, Result, Stage};
use crate::compile::{AttributeScale, PairFacts, Program, Variant, Wording, compile};
use crate::strategy::{IDLE_PARTS, MAX_IDLE_BYTES};

pub(crate) struct Programs {
    pub(crate) problem: Problem,
    pub(crate) vocabulary: Vocabulary,
    pub(crate) relations: Vec<Relation>,
    pub(crate) attributes: Vec<(Name, Sort)>,
    /// Those that a comparison may read.
    compared: Vec<Name>,
    variants: Memo<(Variant, Vec<AttributeScale>), Arc<Program>>,
    idle: Mutex<Vec<(Box<Caches>, Claim)>>,
}

/// What each stage has made so far.
#[derive(Default)]
pub(super) struct Caches {
    pub(super) network: crate::network::NetworkCache,
    pub(super) plan: crate::plan::ThinningCache,
    pub(super) contract: crate::contract::TableCache,
    pub(super) walk: crate::contract::WalkScratch,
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
    owner: &'a Programs,
    budget: &'a Budget<'a>,
}

impl Programs {
    /// The problem has no shorthands.
    pub(crate) fn new(problem: Problem, vocabulary: Vocabulary) -> Self {
        let (relations, (variants, idle)) = (problem.relations(vocabulary), Default::default());
        let attributes = if problem.attribute_names().is_empty() {
            Vec::new()
        } else {
            problem.attributes(vocabulary)
        };
        let mut compared = attributes.clone();
        if !attributes.is_empty()
            && problem.objective().is_some_and(|objective| objective.counted().next().is_none())
        {
            let nothing = Objective::new(Direction::Minimise, Vec::new(), Default::default());
            compared = problem.clone().with_objective(nothing).attributes(vocabulary);
        }
        let compared = compared.into_iter().map(|each| each.0).dedup().collect();
        Programs { problem, vocabulary, relations, attributes, compared, variants, idle }
    }

    /// For each thing that a `weigh` item counts, the number of its outer set, its name and its sort.
    pub(crate) fn weighed_sets(&self) -> impl Iterator<Item = (usize, &Name, Sort)> {
        let problem = &self.problem;
        let first =
            problem.free().len() + problem.objective().map_or(0, |own| own.counted().count());
        (first..)
            .zip(problem.weighed_counts())
            .map(|(set, (name, own))| (set, name, own.element().sort()))
    }

    pub(super) fn program(
        &self,
        structure: &Structure,
        lift: bool,
        budget: &Budget,
    ) -> Result<Arc<Program>> {
        let is_empty =
            self.vocabulary.sorts().into_iter().map(|sort| structure.elements(sort).is_empty());
        let empty_sorts =
            is_empty.zip(0..).map(|(is_empty, sort)| u64::from(is_empty) << sort).sum();
        let scales: Vec<_> =
            self.compared.iter().map(|name| AttributeScale::of(name, structure)).try_collect()?;
        let program = self.variant(Variant::new(empty_sorts, lift, budget), &scales, budget)?;
        if !program.asks_for_pair_facts {
            return Ok(program);
        }
        let mut variant = program.variant;
        variant.pair_facts = PairFacts { symmetric: true, irreflexive: true };
        for relation in
            self.relations.iter().filter(|relation| matches!(relation.sorts(), [a, b] if a == b))
        {
            let pairs = structure.tuples(relation).unwrap_or_default().as_chunks::<2>().0;
            let sorted = |[a, b]: [usize; 2]| {
                pairs.iter().map(move |pair| [pair[a], pair[b]]).sorted_unstable().dedup()
            };
            variant.pair_facts.symmetric &= sorted([0, 1]).eq(sorted([1, 0]));
            variant.pair_facts.irreflexive &= pairs.iter().all(|[a, b]| a != b);
        }
        self.variant(variant, &scales, budget)
    }

    /// The rewordings of `program` that differ from it and from each other.
    pub(super) fn other_wordings(&self, program: &Program, budget: &Budget) -> Vec<Arc<Program>> {
        let reworded = |wording| {
            let mut variant = program.variant;
            variant.wording = wording;
            self.variant(variant, &program.scales, budget)
                .ok()
                .filter(|program| program.reworded == wording)
        };
        Wording::ALL.into_iter().filter_map(reworded).collect()
    }

    fn variant(
        &self,
        variant: Variant,
        scales: &[AttributeScale],
        budget: &Budget,
    ) -> Result<Arc<Program>> {
        self.variants.get_or_make((variant, scales.to_vec()), |_| {
            let compile = || compile(&self.problem, self.vocabulary, (variant, scales), budget);
            budget.timed(Stage::Compile, compile).map(Arc::new)
        })
    }

    pub(super) fn caches<'a>(&'a self, budget: &'a Budget) -> Loan<'a> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let kept = budget.uses(Optimisation::Caching).then(idle).flatten();
        let kept = kept.inspect(|_| budget.took_effect(Optimisation::Caching));
        Loan { caches: Some(kept.map_or_else(Box::default, |kept| kept.0)), owner: self, budget }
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
        let is_wanted = self.budget.uses(Optimisation::Caching) && !std::thread::panicking();
        let Some(caches) = self.caches.take().filter(|_| is_wanted) else { return };
        let claim = Claim(caches.network.bytes() + caches.contract.bytes());
        let total = IDLE_BYTES.fetch_add(claim.0, Relaxed) + claim.0;
        if total <= MAX_IDLE_BYTES && self.budget.affords(IDLE_PARTS * total as f64) {
            self.owner.idle.lock().unwrap_or_else(PoisonError::into_inner).push((caches, claim));
        }
    }
}
