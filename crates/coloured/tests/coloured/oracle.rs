//! Compares a solver with evaluation by definition. The tests of `tri-mso` use this too.

use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

use itertools::Itertools;
use mso::{Direction, Problem, Structure, Value, by_definition};
use mso_engine::semiring::Ring;
use mso_engine::{BigInt, Given, Mode, Site, Solver};
use rustc_hash::FxBuildHasher;

use enumeration::Enumeration;

#[path = "../../../mso-engine/tests/engine/enumeration.rs"]
mod enumeration;

/// The few problems with more solutions would take most of the time.
const MAX_ENUMERATED: usize = 300;

/// Every solution of a problem, and what each element is called.
pub(crate) struct Oracle<'a, E> {
    problem: &'a Problem,
    structure: &'a Structure,
    elements: &'a [E],
    solutions: Vec<Vec<Value>>,
}

/// Arbitrary, sometimes missing, and defined on every site, so that a stray site shows.
fn weight<E: Hash>(site: Site<E>) -> Option<BigInt> {
    let hash = match site {
        Site::Member(name, element) => FxBuildHasher.hash_one((name, element)),
        Site::Label(name, element, label) => FxBuildHasher.hash_one((name, element, label)),
        Site::Tuple(table, labels) => FxBuildHasher.hash_one((table, labels)),
        _ => unreachable!(),
    };
    [None, Some(2), Some(3), Some(-5), Some(7)][(hash % 5) as usize].map(BigInt::from)
}

impl<'a, E: Clone + Ord + Hash + Debug> Oracle<'a, E> {
    /// `elements` names the elements of `structure`, in order.
    pub(crate) fn new(problem: &'a Problem, structure: &'a Structure, elements: &'a [E]) -> Self {
        let solutions = by_definition::solutions(problem, structure);
        Oracle { problem, structure, elements, solutions }
    }

    /// Asks every question. `case` describes the input.
    pub(crate) fn check(&self, solver: &Solver<E>, case: &str) {
        let case = &format!("{case}\n{}", self.problem);
        let solver = solver.clone().with_given(&self.given()).expect(case);
        assert_eq!(solver.count().expect(case), self.solutions.len().into(), "count, {case}");

        let witness = solver.decide().expect(case);
        assert_eq!(witness.is_some(), !self.solutions.is_empty(), "decision, {case}");
        witness.iter().for_each(|witness| drop(self.enumeration().solution(witness, case)));

        if let Some(objective) = self.problem.objective() {
            let value = |values: &[_]| {
                by_definition::objective_value_in(self.problem, self.structure, values).unwrap()
            };
            let values = self.solutions.iter().map(|values| value(values));
            let minimise = objective.direction() == Direction::Minimise;
            let best = if minimise { values.min() } else { values.max() };
            let found = solver.optimise().expect(case);
            assert_eq!(found.as_ref().map(|found| found.value()), best.as_ref(), "optimum, {case}");
            let reached =
                found.map(|found| value(&self.enumeration().solution(found.witness(), case)));
            assert_eq!(reached, best, "optimal witness, {case}");
        }

        let weights = self.solutions.iter().map(|values| self.weights(values)).collect_vec();
        let sums: BigInt = weights.iter().flatten().sum();
        let products = weights.iter().map(|each| each.iter().product::<BigInt>()).sum();
        for (mode, expected) in [(Mode::Sum, sums), (Mode::Product, products)] {
            let found = solver.evaluate(&Ring::default(), mode, weight).expect(case);
            assert_eq!(found, expected, "{mode:?}, {case}");
        }
        if self.solutions.len() <= MAX_ENUMERATED {
            self.enumeration().check(&solver, case);
        }
    }

    /// What the structure gives the problem, in terms of the named elements.
    fn given(&self) -> Given<E> {
        let named = |number: u32| self.elements[number as usize].clone();
        let mut given = Given::new();
        for binder in self.problem.given() {
            let name = binder.name().clone();
            given = match self.structure.given(binder).unwrap() {
                Value::Element(element) => given.element(name, named(element)),
                Value::Set(members) => given.set(name, members.into_iter().map(named)),
                Value::Labelling(pairs) => {
                    given.labelling(name, pairs.into_iter().map(|(x, label)| (named(x), label)))
                }
                _ => unreachable!(),
            };
        }
        self.problem.attribute_names().into_iter().fold(given, |given, name| {
            let values = self.structure.attribute(name).unwrap();
            given.attribute(name.clone(), self.elements.iter().cloned().zip(values))
        })
    }

    fn enumeration(&self) -> Enumeration<'_, E> {
        let Oracle { problem, structure, elements, solutions } = self;
        Enumeration { problem, structure, elements, solutions }
    }

    fn weights(&self, values: &[Value]) -> Vec<BigInt> {
        let tuples = by_definition::weighed_tuples(self.problem, self.structure, values);
        let mut sites = self.enumeration().sites(values);
        sites.extend(tuples.iter().map(|(table, labels)| Site::Tuple(table, labels)));
        sites.into_iter().filter_map(weight).collect()
    }
}
