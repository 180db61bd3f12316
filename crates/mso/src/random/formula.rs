//! Random connectives, quantifiers, built-ins and definitions.

use rand::Rng;

use super::scope::{Scope, effort};
use super::{Defined, Generator};
use crate::build::{all, any};
use crate::{Binder, Definition, Form, Formula, Kind, Label, Sort, Step};

#[derive(Clone, Copy, PartialEq)]
enum Quantifier {
    Forall,
    Exists,
}

impl Generator<'_> {
    /// One conjunct of the whole formula.
    pub(super) fn clause(&mut self, scope: &Scope, depth: usize) -> Formula {
        if self.limits.measures
            && self.chance(45)
            && let Some(clause) = self.about_measures(scope, depth - 1)
        {
            return clause;
        }
        if self.limits.shorthands
            && self.chance(25)
            && let Some(atom) = self.subgraph(scope)
        {
            return atom;
        }
        let clause = match self.rng.random_range(0..100) {
            0..40 => self.over_elements(Quantifier::Forall, scope, depth - 1),
            40..68 => self.built_in(scope, depth - 1),
            68..76 => self.set_atom(scope),
            76..80 => self.partition_of_domain(scope, depth - 1),
            _ => None,
        };
        clause.unwrap_or_else(|| self.formula(scope, depth))
    }

    pub(super) fn formula(&mut self, scope: &Scope, depth: usize) -> Formula {
        let Some(below) = depth.checked_sub(1) else {
            return self.literal(scope);
        };
        if self.limits.measures
            && self.chance(18)
            && let Some(formula) = self.about_measures(scope, below)
        {
            return formula;
        }
        if self.limits.shorthands
            && self.chance(15)
            && let Some(short) = self.ranging(scope, below)
        {
            return short;
        }
        // Until an element is bound, atoms have little to say.
        let has_element = scope.visible.last().is_some_and(|last| last.kind == Kind::Element);
        for _ in 0..6 {
            let quantifier = if self.chance(50) { Quantifier::Forall } else { Quantifier::Exists };
            let formula = match self.rng.random_range(0..if has_element { 130 } else { 85 }) {
                0..30 => self.over_elements(quantifier, scope, below),
                30..42 => self.counting(scope, below),
                42..55 if below > 0 => self.over_sets(quantifier, scope, below),
                55..63 => self.built_in(scope, below),
                63..65 => self.partition_of_domain(scope, below),
                65..75 if has_element || below > 0 => Some(self.call(scope, below)),
                75..115 if has_element || below > 0 => Some(self.connective(scope, below)),
                115.. => Some(self.literal(scope)),
                _ => None,
            };
            if let Some(formula) = formula {
                return if self.chance(12) { !formula } else { formula };
            }
        }
        self.literal(scope)
    }

    fn connective(&mut self, scope: &Scope, depth: usize) -> Formula {
        let shallower = self.rng.random_range(0..=depth);
        let mut parts = [self.formula(scope, depth), self.formula(scope, shallower)];
        if parts[0] == parts[1] {
            parts[1] = self.formula(scope, depth);
        }
        if self.chance(50) {
            parts.reverse();
        }
        let third = self.chance(20).then(|| self.literal(scope));
        let [left, right] = parts;
        match self.rng.random_range(0..10) {
            0..3 => all([left, right].into_iter().chain(third)),
            3..6 => any([left, right].into_iter().chain(third)),
            6..8 => left.implies(right),
            _ => left.iff(right),
        }
    }

    /// Binds one more element, and mostly adds a guard that relates it to an earlier one.
    pub(super) fn bind_element(
        &mut self,
        scope: &mut Scope,
        binders: &mut Vec<Binder>,
        guards: &mut Vec<Formula>,
    ) -> Option<()> {
        scope.effort.checked_sub(effort(Kind::Element))?;
        let guarded = self.chance(75);
        // The guards so far will stand under this binder, which must not hide what they use.
        let taken = if guards.is_empty() { binders.clone() } else { scope.visible.clone() };
        let mut binder = self.any_element(scope, &taken);
        let mut guard = None;
        for _ in 0..if guarded { 3 } else { 0 } {
            guard = self.link(&binder, scope);
            if guard.is_some() {
                break;
            }
            binder = self.any_element(scope, &taken);
        }
        guards.extend(guard);
        *scope = scope.with(&binder, self.vocabulary);
        binders.push(binder);
        Some(())
    }

    fn over_elements(
        &mut self,
        quantifier: Quantifier,
        scope: &Scope,
        depth: usize,
    ) -> Option<Formula> {
        let (mut inner, mut binders, mut guards) = (scope.clone(), Vec::new(), Vec::new());
        self.bind_element(&mut inner, &mut binders, &mut guards)?;
        for percent in [35, 6] {
            if self.chance(percent) {
                self.bind_element(&mut inner, &mut binders, &mut guards);
            }
        }
        let body = self.formula(&inner, depth);
        Some(self.quantify(quantifier, binders, guards, body))
    }

    fn over_sets(
        &mut self,
        quantifier: Quantifier,
        scope: &Scope,
        depth: usize,
    ) -> Option<Formula> {
        let mut binders = vec![self.quantified_set(scope, &[])?];
        let mut inner = scope.with(&binders[0], self.vocabulary);
        let mut guards = Vec::new();
        if self.chance(20) {
            self.bind_element(&mut inner, &mut binders, &mut guards);
        }
        // With a single condition, the empty or the full set tends to settle the matter.
        guards.push(self.clause(&inner, depth));
        let body = self.formula(&inner, depth);
        Some(self.quantify(quantifier, binders, guards, body))
    }

    fn quantify(
        &mut self,
        quantifier: Quantifier,
        binders: Vec<Binder>,
        mut guards: Vec<Formula>,
        body: Formula,
    ) -> Formula {
        if quantifier == Quantifier::Exists {
            guards.insert(if self.chance(20) { 0 } else { guards.len() }, body);
            return Form::Exists(binders, all(guards)).into();
        }
        let body = if guards.is_empty() || self.chance(20) {
            any(guards.into_iter().map(|guard| !guard).chain([body]))
        } else {
            all(guards).implies(body)
        };
        Form::Forall(binders, body).into()
    }

    fn counting(&mut self, scope: &Scope, depth: usize) -> Option<Formula> {
        let (mut inner, mut binders, mut parts) = (scope.clone(), Vec::new(), Vec::new());
        self.bind_element(&mut inner, &mut binders, &mut parts)?;
        if parts.is_empty() || self.chance(80) {
            parts.push(self.formula(&inner, depth));
        }
        Some(Form::Counting(self.quantity(), binders.pop()?, all(parts)).into())
    }

    fn partition_of_domain(&mut self, scope: &Scope, depth: usize) -> Option<Formula> {
        scope.effort.checked_sub(effort(Kind::Element))?;
        let (sort, parts) = self.parts(scope)?;
        let element = self.binder(sort, Kind::Element, scope, &[]);
        let mut inner = scope.with(&element, self.vocabulary);
        if self.chance(70) {
            inner.visible.retain(|binder| !parts.contains(&binder.variable));
        }
        let domain = self.formula(&inner, depth);
        Some(Form::Partition(parts, Some((element, domain))).into())
    }

    fn built_in(&mut self, scope: &Scope, depth: usize) -> Option<Formula> {
        if scope.is_guard || scope.effort < 2 * effort(Kind::Element) {
            return None;
        }
        let sort = self.sort(scope);
        let from = self.binder(sort, Kind::Element, scope, &[]);
        let at_from = scope.with(&from, self.vocabulary);
        let to = self.binder(sort, Kind::Element, &at_from, std::slice::from_ref(&from));
        let inner = at_from.with(&to, self.vocabulary);

        let choice = self.rng.random_range(0..4);
        let mut parts = Vec::new();
        if self.chance(85) {
            parts.extend(self.neighbours(&from, &to, sort, &inner));
        }
        if choice == 1 && self.chance(75) {
            parts.extend(self.direction(&from, &to, sort, &inner));
        }
        if parts.is_empty() || self.chance(55) {
            let depth = self.rng.random_range(0..=depth);
            parts.push(self.formula(&inner, depth));
        }
        let step = Step::new(from, to, all(parts));
        let ends =
            scope.matching(|end| end.sort == sort && !matches!(end.kind, Kind::Labelling(_)));
        let form = match choice {
            1 => Form::Acyclic(step),
            2 => Form::Forest(step),
            3 => return Some(self.reachable(step, sort, ends, scope)),
            _ => {
                let depth = self.rng.random_range(0..=depth.min(1));
                Form::Connected(step, self.chance(65).then(|| self.formula(&at_from, depth)))
            }
        };
        Some(form.into())
    }

    /// A condition that tells the ends of a step apart, since a symmetric step is a cycle at once.
    fn direction(
        &mut self,
        from: &Binder,
        to: &Binder,
        sort: Sort,
        scope: &Scope,
    ) -> Option<Formula> {
        let mut labellings = scope.labellings();
        labellings.retain(|(labelling, _)| labelling.sort == sort);
        let Some((labelling, size)) = self.pick(&labellings) else {
            let (start, end) = (self.about(from, scope)?, self.about(to, scope)?);
            return Some(if self.chance(70) { start & end } else { start & !end });
        };
        let labels = [from, to].map(|end| Label::new(labelling.variable(), end.variable()));
        if self.chance(40) {
            return Some(Form::Allowed(self.table(vec![size; 2], 0), labels.into()).into());
        }
        // With three labels, this has long cycles but none of length two.
        let [start, end] = labels;
        Some(any((0..size).map(|i| start.clone().is(i) & end.clone().is((i + 1) % size))))
    }

    /// Quantifies over an end for which the scope has no variable.
    fn reachable(
        &mut self,
        step: Step,
        sort: Sort,
        mut ends: Vec<Binder>,
        scope: &Scope,
    ) -> Formula {
        // The step may use any name in scope, so none can be hidden now.
        let mut taken = scope.visible.clone();
        while ends.len() < 2 {
            let end = self.binder(sort, Kind::Element, scope, &taken);
            taken.push(end.clone());
            ends.push(end);
        }
        let sources = ends.swap_remove(self.rng.random_range(0..ends.len()));
        let targets = self.pick(&ends).filter(|_| self.chance(97)).unwrap_or(sources.clone());
        let atom = Form::Reachable(step, sources.variable(), targets.variable()).into();
        Form::Forall(taken.split_off(scope.visible.len()), atom).into()
    }

    fn call(&mut self, scope: &Scope, depth: usize) -> Formula {
        if let Some(call) = self.repeated_call(scope) {
            return call;
        }
        let mut inner = if scope.is_guard { Scope::for_guard() } else { self.free.clone() };
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        for (position, argument) in scope.visible.iter().enumerate() {
            let is_innermost = position + 1 == scope.visible.len();
            if self.chance(if is_innermost { 85 } else { 55 }) {
                let parameter = self.binder(argument.sort, argument.kind, &inner, &parameters);
                inner = inner.with(&parameter, self.vocabulary);
                parameters.push(parameter);
                arguments.push(argument.variable());
            }
        }
        inner.effort = scope.effort;
        let before = self.set_quantifiers;
        // A definition sees no number of its caller.
        let indices = std::mem::take(&mut self.indices);
        let body = self.formula(&inner, depth);
        self.indices = indices;
        let name = format!("p{}", self.definitions.len());
        self.definitions.push(Defined {
            definition: Definition::new(name.as_str(), parameters, body),
            effort: scope.effort,
            set_quantifiers: before - self.set_quantifiers,
            fit_for_guards: scope.is_guard,
        });
        Form::Call(name.into(), arguments).into()
    }

    /// A call of an earlier definition, whose arguments may coincide.
    pub(super) fn repeated_call(&mut self, scope: &Scope) -> Option<Formula> {
        let position = self.rng.random_range(0..self.definitions.len().max(1));
        let defined = self.definitions.get(position)?;
        let left = self.set_quantifiers.checked_sub(defined.set_quantifiers)?;
        let too_costly = defined.effort > scope.effort + effort(Kind::Element);
        if too_costly || (scope.is_guard && !defined.fit_for_guards) {
            return None;
        }
        let definition = defined.definition.clone();
        let arguments = definition.parameters().iter().map(|parameter| {
            let fitting = scope.of_type(self.vocabulary.resolve(parameter.sort), parameter.kind);
            self.pick(&fitting).map(|argument| argument.variable())
        });
        let arguments = arguments.collect::<Option<_>>()?;
        self.set_quantifiers = left;
        Some(Form::Call(definition.name().clone(), arguments).into())
    }
}
