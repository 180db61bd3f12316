//! Finds the elements that weighings pass over.

use std::collections::BTreeMap;

use crate::build::any;
use crate::{Binder, Definition, Form, Formula, Kind, Problem, Sort, Vocabulary, Weighing};

/// A weighing, seen from the one element that its others lie in.
struct Reach {
    element: Binder,
    /// Holds if the weighing has a tuple for that element.
    condition: Formula,
}

impl Problem {
    /// For each sort that the weighings seem to be about, a problem with one free set and one
    /// solution: the elements of that sort which no weighing about it reaches.
    ///
    /// A weighing is about the sort of its largest element, where an arc is larger than a node,
    /// unless it has two of that sort. The largest may also be bound by an `exists` that opens the
    /// guard. A weighing of single elements helps to cover its sort, but is not expected to.
    pub fn unweighed(&self, vocabulary: Vocabulary) -> Vec<Problem> {
        let mut by_sort = BTreeMap::<Sort, (bool, Vec<Reach>)>::new();
        for weighing in self.weighings() {
            if let Some(reach) = Reach::of(weighing, vocabulary) {
                let entry = by_sort.entry(vocabulary.resolve(reach.element.sort)).or_default();
                entry.0 |= weighing.binders().len() > 1;
                entry.1.push(reach);
            }
        }
        let expected = by_sort.into_iter().filter(|(_, (is_expected, _))| *is_expected);
        expected.map(|(sort, (_, reaches))| self.beyond(sort, &reaches)).collect()
    }

    fn beyond(&self, sort: Sort, reaches: &[Reach]) -> Problem {
        let fresh = |mut name: String| {
            while self.definition(&name).is_some()
                || self.given().iter().any(|x| **x.name() == name)
            {
                name.push('\'');
            }
            name
        };
        let element = Binder::new(fresh("x".into()), sort, Kind::Element);
        let missed = Binder::new(fresh("Missed".into()), sort, Kind::Set);

        // The other definitions may use the free variables, which are left out.
        let called = self.called_by(reaches.iter().map(|reach| &reach.condition).collect());
        let problem = Problem::new(Form::Constant(true)).with_free(missed.clone());
        let problem = called.into_iter().cloned().fold(problem, Problem::with_definition);
        let problem = self.tables().iter().cloned().fold(problem, Problem::with_table);
        let problem =
            self.declared_attributes().iter().cloned().fold(problem, Problem::with_attribute);
        let mut problem = self.given().iter().cloned().fold(problem, Problem::with_given);
        let mut calls = Vec::new();
        for (number, reach) in reaches.iter().enumerate() {
            let (name, parameters) =
                (fresh(format!("reaches{number}")), vec![reach.element.clone()]);
            calls.push(Form::Call(name.as_str().into(), vec![element.variable()]).into());
            problem =
                problem.with_definition(Definition::new(name, parameters, reach.condition.clone()));
        }
        let is_missed = Formula::from(Form::Member(element.variable(), missed.variable()));
        problem.with_formula(Form::Forall(vec![element], is_missed.iff(!any(calls))))
    }
}

impl Reach {
    fn of(weighing: &Weighing, vocabulary: Vocabulary) -> Option<Self> {
        let sort = |binder: &Binder| vocabulary.resolve(binder.sort);
        let largest = |binders: &[Binder]| binders.iter().map(sort).max();
        let (mut binders, mut guard) = (weighing.binders().to_vec(), weighing.guard());
        if let Form::Exists(inner, body) = guard.form()
            && largest(inner) > largest(&binders)
        {
            binders.extend_from_slice(inner);
            guard = body;
        }
        let top = largest(&binders)?;
        let (tops, others): (Vec<_>, _) = binders.into_iter().partition(|each| sort(each) == top);
        let [element] = tops.try_into().ok()?;
        Some(Reach { element, condition: Form::Exists(others, guard.clone()).into() })
    }
}
