//! What can only be checked across definitions: recursion, nesting, guards and expansion.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::require;
use crate::{Error, Formula, Name, Problem, Relation, Sort, Span, limits};

pub(super) struct Call {
    pub(super) definition: usize,
    /// The number of each argument's binder.
    pub(super) arguments: Vec<u32>,
    /// The level of nesting at which the call stands in its body.
    pub(super) level: usize,
    pub(super) span: Span,
}

/// A summary of a definition, a guard or the main formula.
#[derive(Default)]
pub(super) struct Body {
    /// The parameters are numbered from here.
    first_parameter: u32,
    pub(super) depth: usize,
    /// Its subformulas, binders and uses of variables.
    pub(super) size: usize,
    pub(super) calls: Vec<Call>,
    pub(super) relations: BTreeSet<Relation>,
    pub(super) attributes: BTreeSet<(Name, Sort)>,
    /// A place that binds a set or a labelling, or uses a free variable or a graph built-in.
    pub(super) beyond_elements: Option<Span>,
}

impl Body {
    pub(super) fn new(formula: &Formula, first_parameter: u32) -> Self {
        Body { first_parameter, depth: formula.depth, ..Body::default() }
    }
}

pub(crate) fn too_large(span: Span) -> Error {
    let limit = limits::EXPANSION;
    Error::new(span, format!("the formula expands beyond the limit of {limit} symbols"))
}

/// Bodies that call each other without recursion.
pub(crate) struct CallGraph {
    /// The definitions, then the guards, then the main formula.
    bodies: Vec<Body>,
    definitions: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    Waiting,
    Open,
    Done,
}

impl CallGraph {
    pub(super) fn new(problem: &Problem, bodies: Vec<Body>) -> Result<Self, Error> {
        let mut graph = CallGraph { bodies, definitions: problem.definitions().len() };
        let mut visits = vec![Visit::Waiting; graph.bodies.len()];
        for root in 0..graph.bodies.len() {
            if visits[root] == Visit::Waiting {
                graph.absorb_callees(problem, root, &mut visits)?;
            }
        }
        let guards = &graph.bodies[graph.definitions..graph.bodies.len() - 1];
        match guards.iter().find_map(|guard| guard.beyond_elements) {
            None => Ok(graph),
            Some(span) => Err(Error::new(
                span,
                "the guard of a weighing cannot use free variables, bound sets or labellings, or \
                 graph built-ins, even through a definition",
            )),
        }
    }

    /// Makes `depth` and `beyond_elements` take calls into account, by a depth-first search.
    fn absorb_callees(
        &mut self,
        problem: &Problem,
        root: usize,
        visits: &mut [Visit],
    ) -> Result<(), Error> {
        let mut path = vec![(root, 0)];
        while let Some((caller, next)) = path.pop() {
            let Some(&Call { definition, level, span, .. }) = self.bodies[caller].calls.get(next)
            else {
                visits[caller] = Visit::Done;
                continue;
            };
            visits[caller] = Visit::Open;
            require(visits[definition] != Visit::Open, span, || {
                let name = |position: usize| problem.definitions()[position].name();
                let through = if caller == definition {
                    String::new()
                } else {
                    format!(" through `{}`", name(caller))
                };
                format!("`{}` calls itself{through}; a definition cannot recurse", name(definition))
            })?;
            if visits[definition] == Visit::Waiting {
                path.extend([(caller, next), (definition, 0)]);
                continue;
            }
            let Body { depth, beyond_elements, .. } = self.bodies[definition];
            if level + depth > limits::NESTING {
                return Err(Error::too_deep(span));
            }
            let body = &mut self.bodies[caller];
            body.depth = body.depth.max(level + depth);
            body.beyond_elements = body.beyond_elements.or(beyond_elements.map(|_| span));
            path.push((caller, next + 1));
        }
        Ok(())
    }

    /// Measures the form that has each definition once for each distinct list of arguments.
    ///
    /// Without recursion no copy of a body lies inside another, so all can use the same binders.
    pub(crate) fn check_expansion(&self) -> Result<(), Error> {
        let roots = self.definitions..self.bodies.len();
        let mut size: usize = self.bodies[roots.clone()].iter().map(|body| body.size).sum();
        let mut pending: Vec<(usize, Box<[u32]>)> = roots.map(|root| (root, [].into())).collect();
        let mut seen = FxHashSet::default();
        while let Some((caller, passed)) = pending.pop() {
            let body = &self.bodies[caller];
            let origin = |&binder: &u32| {
                let parameter = binder.checked_sub(body.first_parameter);
                parameter.and_then(|i| passed.get(i as usize).copied()).unwrap_or(binder)
            };
            for call in &body.calls {
                let copy = (call.definition, call.arguments.iter().map(origin).collect());
                if seen.contains(&copy) {
                    continue;
                }
                size += self.bodies[call.definition].size;
                if size > limits::EXPANSION {
                    return Err(too_large(call.span));
                }
                require(seen.len() < limits::CALLS, call.span, || {
                    let limit = limits::CALLS;
                    format!("the formula expands beyond the limit of {limit} distinct calls")
                })?;
                seen.insert(copy.clone());
                pending.push(copy);
            }
        }
        Ok(())
    }

    /// The bodies that the problem uses.
    fn used(&self) -> Vec<&Body> {
        let mut reached = vec![false; self.definitions];
        let mut used: Vec<_> = self.bodies[self.definitions..].iter().collect();
        for next in 0.. {
            let Some(&body) = used.get(next) else { break };
            let new = body
                .calls
                .iter()
                .filter(|call| !std::mem::replace(&mut reached[call.definition], true));
            used.extend(new.map(|call| &self.bodies[call.definition]));
        }
        used
    }

    pub(crate) fn relations(&self) -> Vec<Relation> {
        BTreeSet::from_iter(self.used().into_iter().flat_map(|body| &body.relations))
            .into_iter()
            .cloned()
            .collect()
    }

    pub(crate) fn attributes(&self) -> Vec<(Name, Sort)> {
        BTreeSet::from_iter(self.used().into_iter().flat_map(|body| &body.attributes))
            .into_iter()
            .cloned()
            .collect()
    }
}
