//! A problem on one structure, and the questions that can be asked of it.

mod compiled;
mod evaluate;
mod explain;
mod given;
mod instance;
mod marginals;
mod optimise;
mod race;
mod ranked;
mod samples;
mod slice;
mod totals;
mod witness;

use std::sync::Arc;

use bitvec::vec::BitVec;
use mso::{Binder, Kind, Problem, Structure};

use crate::base::{Error, Options, Result};
use crate::contract::{Cost, Job, Listing, Weights};
use crate::plan::Plan;
pub use compiled::Compiled;
pub use evaluate::Mode;
pub use explain::{Explanation, Question};
pub use given::{Exact, Given};
use instance::Instance;
pub use marginals::{Marginals, Probabilities};
pub use optimise::Optimum;
pub use ranked::Ranked;
pub use samples::Samples;
pub use slice::Slice;
pub use witness::Witness;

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
/// The work is planned at the first question, and the plan is kept for later ones. Every question takes time linear in the structure for a fixed formula and treewidth,
/// apart from the growth of big numbers. Clones share the plan.
#[derive(Clone)]
pub struct Solver<E = u32> {
    instance: Arc<Instance>,
    /// What each element of the structure stands for, if anything.
    elements: Arc<[Option<E>]>,
    /// For a free or given variable that is confined, the elements that it still ranges over.
    domains: Vec<Option<Arc<BitVec>>>,
    options: Options,
    slice: Slice,
}

impl Solver {
    /// Checks the problem against the structure's vocabulary. For many structures, a [`Compiled`]
    /// problem is faster.
    pub fn new(problem: &Problem, structure: Structure) -> Result<Self> {
        Compiled::new(problem, structure.vocabulary())?.solver(structure)
    }

    fn of(instance: Instance) -> Self {
        let elements = (0..instance.structure.element_count() as u32).map(Some).collect();
        let (domains, options, slice) = Default::default();
        Solver { instance: instance.into(), elements, domains, options, slice }
    }

    /// Follows the tree decomposition that this elimination order of all the elements gives,
    /// unless that looks expensive and the engine finds a far cheaper one.
    pub fn with_elimination_order(self, order: Vec<u32>) -> Result<Self> {
        let mut sorted = order.clone();
        sorted.sort_unstable();
        if !sorted.into_iter().eq(0..self.elements.len() as u32) {
            return Err(Error::Input("an elimination order has to list every element once".into()));
        }
        let Instance { compiled, structure, .. } = &*self.instance;
        let instance = Instance::new(compiled.clone(), structure.clone(), Some(order));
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

    /// Keeps each variable to the elements that `belongs` accepts. The others take no weight, need
    /// no given value, and are left out of labellings and marginals. A reduction needs this when it
    /// puts several sorts into one. Variables are numbered with the free ones first, and then the
    /// given ones.
    #[must_use]
    pub fn confine(self, belongs: impl Fn(usize, &E) -> bool) -> Self {
        let (free, given) = (self.problem().free(), self.problem().given());
        let domain = |variable| {
            let keeps = |element| {
                self.element(variable, element).is_some_and(|element| belongs(variable, element))
            };
            Some(Arc::new((0..self.elements.len() as u32).map(keeps).collect()))
        };
        let domains = (0..free.len() + given.len()).map(domain).collect();
        Solver { domains, ..self }
    }

    /// The number and the binder of a free variable that the objective names.
    fn free_variable(&self, name: &str) -> (usize, &Binder) {
        let mut free = self.problem().free().iter().enumerate();
        free.find(|(_, binder)| **binder.name() == *name).expect("the problem was checked")
    }

    /// What an element stands for in the variable of this number.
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
        self.instance.compiled.problem()
    }

    /// Values of the free variables that satisfy the formula, if there are any.
    pub fn decide(&self) -> Result<Option<Witness<E>>> {
        self.ask(Question::Existence, |job| {
            let found = <()>::best(job, Weights::NEUTRAL, None)?;
            Ok(found.map(|((), letters)| self.witness(&job.plan.network, &letters)))
        })
    }

    /// Every solution once, each in linear time after one pass. The pass keeps all its tables.
    pub fn solutions(&self) -> Result<impl Iterator<Item = Witness<E>> + use<E>> {
        let (mut listing, solver) = (self.ask(Question::Sum, Listing::new)?, self.clone());
        Ok(std::iter::from_fn(move || {
            let plan = solver.plan(Question::Sum).ok()?;
            Some(solver.witness(&plan.network, &listing.next(plan)?))
        }))
    }

    /// A slice is of the network for sums, whatever the question.
    fn lifts(&self, question: Question) -> bool {
        question == Question::Existence && self.slice.fixed().is_empty()
    }

    fn plan(&self, question: Question) -> Result<&Plan> {
        let plan = self.instance.plan(self.lifts(question), &self.options)?;
        self.slice.check(&plan.network).map(|()| plan)
    }

    fn ask<T>(&self, question: Question, work: impl FnOnce(&mut Job) -> Result<T>) -> Result<T> {
        self.contract(self.plan(question)?, &[], work)
    }

    /// As [`ask`](Self::ask), for work that only adds up, and so can go case by case.
    fn add_up<T>(&self, work: impl FnOnce(&mut Job) -> Result<T>) -> Result<T> {
        let cases =
            if self.slice.fixed().is_empty() { self.instance.cases(&self.options)? } else { &[] };
        self.contract(cases.first().map_or_else(|| self.plan(Question::Sum), Ok)?, cases, work)
    }

    fn contract<T>(
        &self,
        plan: &Plan,
        cases: &[Plan],
        work: impl FnOnce(&mut Job) -> Result<T>,
    ) -> Result<T> {
        let (options, fixed) = (&self.options, self.slice.fixed());
        let mut caches = self.instance.compiled.caches(options);
        work(&mut Job { plan, cases, options, fixed, cache: &mut caches.contract })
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
