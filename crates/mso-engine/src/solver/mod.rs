//! A problem on one structure, and the questions that can be asked of it.

mod evaluate;
mod explain;
mod optimise;
mod slice;
mod totals;
mod witness;

use std::sync::{Arc, OnceLock};

use bitvec::vec::BitVec;
use mso::{Form, Formula, Kind, Problem, Structure};

use crate::contract::{Compiled, Cost, Job, Listing, Weights};
use crate::error::{Error, Result};
use crate::network::compile;
use crate::options::Options;
use crate::plan::Plan;
pub use evaluate::Mode;
pub use explain::{Explanation, Question};
pub use optimise::Optimum;
pub use slice::Slice;
pub use witness::Witness;

/// The estimated nanoseconds of contraction, for each leaf, that justify compiling one more case.
/// Compiling takes several times this, but networks with free parities are underestimated as much.
const CASE_COST: f64 = 10_000.0;

/// A part of a solution that can carry a weight.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Site<'a, E> {
    /// The element is in the free set of this name, or is the free element of this name.
    Member(&'a str, &'a E),
    /// The free labelling of this name gives the element this label.
    Label(&'a str, &'a E, u32),
    /// A `weigh` item meets these labels in the table of this name.
    Tuple(&'a str, &'a [u32]),
}

/// A problem on one structure, whose elements the caller knows as `E`.
///
/// The formula is compiled and planned at the first question, and that work is kept for later
/// ones. Every question takes time linear in the structure for a fixed formula and treewidth,
/// apart from the growth of big numbers. Clones share the compiled form.
#[derive(Clone)]
pub struct Solver<E = u32> {
    instance: Arc<Instance>,
    /// What each element of the structure stands for, if anything.
    elements: Arc<[Option<E>]>,
    /// For a free labelling that is confined, the elements that it still labels.
    domains: Vec<Option<Arc<BitVec>>>,
    options: Options,
    slice: Slice,
}

struct Instance {
    problem: Problem,
    structure: Arc<Structure>,
    order: Option<Vec<u32>>,
    /// Without and with outer existential sets lifted.
    compiled: [OnceLock<Compiled>; 2],
    cases: OnceLock<Vec<Compiled>>,
}

impl Instance {
    fn compile(&self, options: &Options, lift: bool, case: &[(u32, u32)]) -> Result<Compiled> {
        let network = compile(&self.problem, &self.structure, options, lift, case)?;
        let plan = Plan::new(&network, self.order.as_deref(), options)?;
        Ok(Compiled { network, plan })
    }
}

/// A failure, such as a cancellation, is not remembered.
fn get_or_make<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    cell.get().map_or_else(|| make().map(|made| cell.get_or_init(|| made)), Ok)
}

impl Solver {
    /// Checks the problem against the structure's vocabulary.
    pub fn new(problem: &Problem, structure: Structure) -> Result<Self> {
        problem.check(structure.vocabulary())?;
        let elements = (0..structure.element_count() as u32).map(Some).collect();
        let instance = Instance {
            problem: problem.clone(),
            structure: structure.into(),
            order: None,
            compiled: Default::default(),
            cases: OnceLock::new(),
        };
        Ok(Solver {
            instance: instance.into(),
            elements,
            domains: Vec::new(),
            options: Options::default(),
            slice: Slice::default(),
        })
    }

    /// Follows the tree decomposition that this elimination order of all the elements gives,
    /// unless that looks expensive and the engine finds a far cheaper one.
    pub fn with_elimination_order(self, order: Vec<u32>) -> Result<Self> {
        let mut sorted = order.clone();
        sorted.sort_unstable();
        if !sorted.into_iter().eq(0..self.elements.len() as u32) {
            return Err(Error::Input("an elimination order has to list every element once".into()));
        }
        let Instance { problem, structure, .. } = &*self.instance;
        let instance = Instance {
            problem: problem.clone(),
            structure: structure.clone(),
            order: Some(order),
            compiled: Default::default(),
            cases: OnceLock::new(),
        };
        Ok(Solver { instance: instance.into(), ..self })
    }
}

impl<E: Clone + Ord> Solver<E> {
    /// Renames the elements, as a reduction does on the way back up. Those that get no name take
    /// no weight and are left out of witnesses.
    pub fn map<F>(self, mut name: impl FnMut(&E) -> Option<F>) -> Solver<F> {
        let elements =
            self.elements.iter().map(|element| element.as_ref().and_then(&mut name)).collect();
        Solver {
            instance: self.instance,
            elements,
            domains: self.domains,
            options: self.options,
            slice: self.slice,
        }
    }

    /// Keeps each free labelling, given by its position among the free variables, to the elements
    /// that `belongs` accepts. The others take no weight and are left out of its value. A reduction
    /// needs this when it puts several sorts into one.
    #[must_use]
    pub fn confine(self, belongs: impl Fn(usize, &E) -> bool) -> Self {
        let domain = |(variable, binder): (usize, &mso::Binder)| {
            let keeps = |element| {
                self.element(variable, element).is_some_and(|element| belongs(variable, element))
            };
            matches!(binder.kind(), Kind::Labelling(_))
                .then(|| Arc::new((0..self.elements.len() as u32).map(keeps).collect()))
        };
        let domains = self.problem().free().iter().enumerate().map(domain).collect();
        Solver { domains, ..self }
    }

    /// What an element stands for in the free variable of this number.
    fn element(&self, variable: usize, element: u32) -> Option<&E> {
        let domain = self.domains.get(variable).and_then(Option::as_ref);
        self.elements[element as usize]
            .as_ref()
            .filter(|_| domain.is_none_or(|domain| domain[element as usize]))
    }

    /// Sets the resources and hooks. Optimisations that shape the compiled form take effect only
    /// before the first question.
    #[must_use]
    pub fn with_options(self, options: Options) -> Self {
        Solver { options, ..self }
    }

    /// The problem as the engine got it, after any translations.
    pub fn problem(&self) -> &Problem {
        &self.instance.problem
    }

    /// Values of the free variables that satisfy the formula, if there are any.
    pub fn decide(&self) -> Result<Option<Witness<E>>> {
        let job = self.job(Question::Existence)?;
        Ok(<()>::best(job, Weights::NEUTRAL, None)?
            .map(|((), letters)| self.witness(job.compiled, &letters)))
    }

    /// Every solution once, each in linear time after one pass. The pass keeps all its tables.
    pub fn solutions(&self) -> Result<impl Iterator<Item = Witness<E>> + use<E>> {
        let listing = Listing::new(self.job(Question::Sum)?)?;
        let solver = self.clone();
        Ok(listing.filter_map(move |letters| {
            Some(solver.witness(solver.compiled(Question::Sum).ok()?, &letters))
        }))
    }

    fn job(&self, question: Question) -> Result<Job<'_>> {
        Ok(Job {
            compiled: self.compiled(question)?,
            cases: &[],
            options: &self.options,
            fixed: self.slice.fixed(),
        })
    }

    /// A job for adding up. It has cases if the work is large enough to repay compiling them.
    fn sum_job(&self) -> Result<Job<'_>> {
        let job = self.job(Question::Sum)?;
        let free = &job.compiled.network.parts.free_parities;
        let (count, plan) = (1_u32 << free.len(), &job.compiled.plan);
        let overhead = CASE_COST * f64::from(count) * plan.leaves.len() as f64;
        if count == 1 || !job.fixed.is_empty() || plan.schedule.cost < overhead {
            return Ok(job);
        }
        let case = |case: u32| {
            let parities = free.iter().zip(0..).map(|(&variable, bit)| (variable, case >> bit & 1));
            self.instance.compile(&self.options, false, &parities.collect::<Vec<_>>())
        };
        let cases = get_or_make(&self.instance.cases, || (0..count).map(case).collect())?;
        Ok(Job { cases, ..job })
    }

    fn compiled(&self, question: Question) -> Result<&Compiled> {
        let Instance { problem, compiled, .. } = &*self.instance;
        let lift = question == Question::Existence
            && self.slice.fixed().is_empty()
            && quantifies_sets(problem);
        let cell = &compiled[usize::from(lift)];
        let compiled = get_or_make(cell, || self.instance.compile(&self.options, lift, &[]))?;
        self.slice.check(compiled)?;
        Ok(compiled)
    }

    /// The site of a label in the free variable of this number, if it has one.
    fn site(&self, variable: usize, element: u32, label: u32) -> Option<Site<'_, E>> {
        let binder = self.problem().free().get(variable)?;
        let element = self.element(variable, element)?;
        match binder.kind() {
            Kind::Labelling(_) => Some(Site::Label(binder.name(), element, label)),
            _ => (label == 1).then(|| Site::Member(binder.name(), element)),
        }
    }

    fn tuple_site<'a>(&'a self, table: usize, labels: &'a [u32]) -> Site<'a, E> {
        Site::Tuple(self.problem().tables()[table].name(), labels)
    }
}

/// Whether there may be an outer set quantifier to lift. If not, one compiled form serves all questions.
fn quantifies_sets(problem: &Problem) -> bool {
    fn at_top(formula: &Formula) -> bool {
        match formula.form() {
            Form::Exists(binders, _) | Form::Forall(binders, _) => {
                binders.iter().all(|binder| binder.kind() != Kind::Element)
            }
            Form::And(parts) | Form::Or(parts) => parts.iter().any(at_top),
            Form::Implies(premise, conclusion) => at_top(premise) || at_top(conclusion),
            Form::Not(inner) => at_top(inner),
            _ => false,
        }
    }
    at_top(problem.formula())
        || problem.definitions().iter().any(|definition| at_top(definition.body()))
}
