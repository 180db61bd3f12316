//! Checks that a witness is a solution.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;

use mso::{Binder, Form, Formula, Kind, Step, Value, by_definition};
use mso_engine::semiring::Semiring;
use mso_engine::{Site, Solver, Witness};

use crate::case::Case;
use crate::options::standard;

/// The most steps that evaluation by definition may take in the worst case.
const MAX_STEPS: f64 = 2e7;

pub(crate) struct Checker<'a> {
    case: &'a Case,
    /// Most variants of a case find the same few witnesses.
    accepted: RefCell<BTreeSet<Vec<Value>>>,
    solver: OnceCell<Solver>,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(case: &'a Case) -> Self {
        Checker { case, accepted: RefCell::default(), solver: OnceCell::new() }
    }

    pub(crate) fn check(&self, witness: &Witness<u32>) {
        // A sentence's witness is empty, so checking it would only decide again.
        if !witness.values().is_empty()
            && self.accepted.borrow_mut().insert(witness.values().to_vec())
        {
            let Case { problem, structure, .. } = self.case;
            let holds = if self.steps(problem.formula()) <= MAX_STEPS {
                by_definition::holds(problem, structure, witness.values())
            } else {
                self.is_summed(witness)
            };
            assert!(holds, "{witness:?} is no solution");
        }
    }

    /// Where a quantified set rules out evaluation by definition, a sum decides. It shares neither
    /// lifting, pruning nor the tracing back of rows with the passes that find witnesses. Only the
    /// witness's sites have a weight, so no other solution can have as many.
    fn is_summed(&self, witness: &Witness<u32>) -> bool {
        let solver = self.solver.get_or_init(|| self.case.solver(standard()));
        let sites = sites(witness);
        let weight = |site: Site<u32>| match site {
            Site::Tuple(..) | Site::Counted(_) => None,
            _ => Some(sites.contains(&site).then_some(1)),
        };
        solver.sum_of_products(&Longest, weight).unwrap() == Some(sites.len())
    }

    fn steps(&self, formula: &Formula) -> f64 {
        let values = |binder: &Binder| {
            let elements = self.case.structure.elements(binder.sort()).len() as f64;
            match binder.kind() {
                Kind::Set => elements.exp2(),
                Kind::Labelling(labels) => f64::from(labels).powf(elements),
                _ => elements,
            }
        };
        let of_pairs = |step: &Step| values(step.from()).powi(2) * self.steps(step.holds());
        match formula.form() {
            Form::Not(inner) => self.steps(inner),
            Form::And(parts) | Form::Or(parts) => parts.iter().map(|part| self.steps(part)).sum(),
            Form::Implies(a, b) | Form::Iff(a, b) => self.steps(a) + self.steps(b),
            Form::Forall(binders, body) | Form::Exists(binders, body) => {
                binders.iter().map(values).product::<f64>() * self.steps(body)
            }
            Form::Counting(_, binder, body) | Form::Partition(_, Some((binder, body))) => {
                values(binder) * self.steps(body)
            }
            Form::Call(name, _) => self.steps(self.case.problem.definition(name).unwrap().body()),
            Form::Connected(step, Some(within)) => {
                of_pairs(step) + values(step.from()) * self.steps(within)
            }
            Form::Connected(step, None)
            | Form::Acyclic(step)
            | Form::Forest(step)
            | Form::Reachable(step, ..) => of_pairs(step),
            _ => 1.0,
        }
    }
}

/// The members and labels of a solution.
pub(crate) fn sites(witness: &Witness<u32>) -> Vec<Site<'_, u32>> {
    let mut sites = Vec::new();
    for (name, value) in witness.iter() {
        match value {
            Value::Element(element) => sites.push(Site::Member(name, element)),
            Value::Set(members) => {
                sites.extend(members.iter().map(|each| Site::Member(name, each)))
            }
            Value::Labelling(labels) => {
                sites.extend(labels.iter().map(|(each, label)| Site::Label(name, each, *label)));
            }
            _ => panic!("these tests do not know {value:?}"),
        }
    }
    sites
}

/// The greatest total weight of a solution, or `None` if there is no solution.
struct Longest;

impl Semiring for Longest {
    type Value = Option<usize>;

    fn zero(&self) -> Option<usize> {
        None
    }

    fn one(&self) -> Option<usize> {
        Some(0)
    }

    fn is_zero(&self, value: &Option<usize>) -> bool {
        value.is_none()
    }

    fn add(&self, sum: &mut Option<usize>, term: &Option<usize>) {
        *sum = (*sum).max(*term);
    }

    fn mul(&self, a: &Option<usize>, b: &Option<usize>) -> Option<usize> {
        Some((*a)? + (*b)?)
    }
}
