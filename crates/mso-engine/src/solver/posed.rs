//! A problem on one structure, with names for its elements.

use std::sync::Arc;

use bitvec::vec::BitVec;
use mso::{Kind, Name, Problem, Sort};

use super::request::Site;
use crate::base::{Error, Options};
use crate::contract::Weighed;
use crate::search::{Instance, Slice};

/// A problem on one structure, whose elements the caller knows as `E`.
///
/// A question goes in as a [`Request`](crate::Request) to [`answer`](Self::answer), or by the method
/// named for it. The work is planned at the first question, and the plan is kept for later ones.
/// Every question takes time linear in the structure for a fixed formula and treewidth,
/// apart from the growth of big numbers. Clones share the plan.
#[derive(Clone)]
pub struct Solver<E = u32> {
    pub(super) instance: Arc<Instance>,
    /// What each element of the structure stands for, if anything.
    pub(super) elements: Arc<[Option<E>]>,
    /// For a free or given variable that is confined, the elements that it still ranges over.
    domains: Vec<Option<Arc<BitVec>>>,
    /// After a reduction: each attribute, with the elements that need a value for it.
    pub(super) needs: Option<Arc<[(Name, BitVec)]>>,
    pub(super) options: Options,
    pub(super) slice: Slice,
}

impl Solver {
    pub(super) fn of(instance: Instance) -> Self {
        let elements = (0..instance.structure.element_count() as u32).map(Some).collect();
        let (domains, needs, options, slice) = Default::default();
        Solver { instance: instance.into(), elements, domains, needs, options, slice }
    }

    /// Follows the tree decomposition that this elimination order of all the elements gives,
    /// unless that looks expensive and the engine finds a far cheaper one.
    pub fn with_elimination_order(self, order: Vec<u32>) -> Result<Self, Error> {
        let mut sorted = order.clone();
        sorted.sort_unstable();
        if !sorted.into_iter().eq(0..self.elements.len() as u32) {
            return Err(Error::Input("an elimination order has to list every element once".into()));
        }
        let Instance { programs, structure, .. } = &*self.instance;
        let instance = Instance::new(programs.clone(), structure.clone(), Some(order));
        Ok(Solver { instance: instance.into(), ..self })
    }
}

impl<E: Clone + Ord> Solver<E> {
    /// Renames the elements, as a reduction does on the way back up. Those that get no name take
    /// no weight and are left out of witnesses.
    pub fn map<F>(self, mut name: impl FnMut(&E) -> Option<F>) -> Solver<F> {
        let elements =
            self.elements.iter().map(|element| element.as_ref().and_then(&mut name)).collect();
        let Solver { instance, domains, needs, options, slice, .. } = self;
        Solver { instance, elements, domains, needs, options, slice }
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

    /// Says which elements need each of these attributes, where a reduction has put several sorts into one.
    #[doc(hidden)]
    #[must_use]
    pub fn needing(self, attributes: &[(Name, Sort)], is_of: impl Fn(Sort, &E) -> bool) -> Self {
        let needs = |(name, sort): &(Name, Sort)| {
            (
                name.clone(),
                self.elements
                    .iter()
                    .map(|each| each.as_ref().is_some_and(|each| is_of(*sort, each)))
                    .collect(),
            )
        };
        Solver { needs: Some(attributes.iter().map(needs).collect()), ..self }
    }

    /// What an element stands for in the variable of this number.
    pub(super) fn element(&self, variable: usize, element: u32) -> Option<&E> {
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
        &self.instance.programs.problem
    }

    /// Confines every question to one of the [`slices`](Self::slices).
    #[must_use]
    pub fn with_slice(self, slice: Slice) -> Self {
        Solver { slice, ..self }
    }

    /// A part of a solution in the caller's terms, unless it can take no weight.
    pub(super) fn site<'a>(&'a self, part: Weighed<'a>) -> Option<Site<'a, E>> {
        match part {
            Weighed::Letter(..) => None,
            Weighed::Tuple(table, labels) => {
                Some(Site::Tuple(self.problem().tables()[table].name(), labels))
            }
            Weighed::Label { variable, label, .. } if variable >= self.problem().free().len() => {
                let mut weighed = self.instance.programs.weighed_sets();
                Some(Site::Counted(weighed.find(|own| own.0 == variable && label == 1)?.1))
            }
            Weighed::Label { variable, element, label } => {
                let (binder, element) =
                    (self.problem().free().get(variable)?, self.element(variable, element)?);
                match binder.kind() {
                    Kind::Labelling(_) => Some(Site::Label(binder.name(), element, label)),
                    _ => (label == 1).then(|| Site::Member(binder.name(), element)),
                }
            }
        }
    }
}
