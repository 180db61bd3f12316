//! The graph built-ins in plain MSO.
//!
//! Subformulas are never renamed. To apply one to other elements, an expansion binds its variables
//! again: φ(u) is `exists x. x = u and φ`.

use rustc_hash::FxHashSet;

use crate::{Binder, Form, Formula, Kind, Quantity, Step, Variable};

/// The plain MSO that a `connected`, `acyclic`, `forest` or `reachable` formula stands for, with
/// one set quantifier; `None` for any other formula.
///
/// Only the outermost construct is expanded, and its subformulas are shared. `kind_of` is asked
/// whether the two arguments of `reachable` are elements or sets. Takes time linear in the formula.
pub fn expand(formula: &Formula, kind_of: &dyn Fn(&Variable) -> Kind) -> Option<Formula> {
    let (Form::Connected(step, _)
    | Form::Acyclic(step)
    | Form::Forest(step)
    | Form::Reachable(step, ..)) = formula.form()
    else {
        return None;
    };
    let mut taken = names_used(formula);
    taken.extend([&**step.from.name(), &**step.to.name()]);
    let fresh = |stem: &str, kind| {
        let (mut name, mut suffix) = (stem.to_owned(), 0);
        while taken.contains(name.as_str()) {
            suffix += 1;
            name = format!("{stem}{suffix}");
        }
        Binder::new(name, step.from.sort, kind)
    };
    let (set, other) = (&fresh("R", Kind::Set), &fresh("u", Kind::Element));
    let mut plain = match formula.form() {
        Form::Connected(_, within) => connected(step, within.as_ref(), set, other),
        Form::Reachable(_, sources, targets) => {
            let covered = |end: &Variable| match kind_of(end) {
                Kind::Element => Form::Member(end.clone(), set.variable()).into(),
                _ => Form::Subset(end.clone(), set.variable()).into(),
            };
            forall(set, implies(and([covered(sources), closed(step, set)]), covered(targets)))
        }
        Form::Forest(_) => no_core(step, set, two_neighbours(step, set, other)),
        _ => no_core(step, set, exists(&step.to, and([step.holds.clone(), member(&step.to, set)]))),
    };
    plain.span = formula.span;
    Some(plain)
}

/// No set splits the elements that take part without a step crossing it.
fn connected(step: &Step, within: Option<&Formula>, set: &Binder, other: &Binder) -> Formula {
    let (x, y, holds) = (&step.from, &step.to, step.holds.clone());
    let same_side = |y| Form::Iff(member(x, set), member(y, set)).into();
    let uncrossed = match within {
        None => forall_pairs(step, implies(holds, same_side(y))),
        Some(within) => {
            // A `y` in `within` is an outer variable, which binding `y` around it would capture.
            let (y, holds) = if names_used(within).contains(&**y.name()) {
                (other, rebind(y, other, holds))
            } else {
                (y, holds)
            };
            let joined = and([holds, rebind(x, y, within.clone())]);
            forall(x, implies(within.clone(), forall(y, implies(joined, same_side(y)))))
        }
    };
    let some = |side| exists(x, and(within.cloned().into_iter().chain([side])));
    not(exists(set, and([some(member(x, set)), some(not(member(x, set))), uncrossed])))
}

/// No step leaves the set.
fn closed(step: &Step, set: &Binder) -> Formula {
    let starts_inside = and([step.holds.clone(), member(&step.from, set)]);
    forall_pairs(step, implies(starts_inside, member(&step.to, set)))
}

/// There is no non-empty set in which every element, named `step.from`, meets the condition.
fn no_core(step: &Step, set: &Binder, condition: Formula) -> Formula {
    let x = &step.from;
    let core = and([exists(x, member(x, set)), forall(x, implies(member(x, set), condition))]);
    not(exists(set, core))
}

fn two_neighbours(step: &Step, set: &Binder, other: &Binder) -> Formula {
    let (x, y) = (&step.from, &step.to);
    let forwards = rebind(y, other, step.holds.clone());
    let backwards = rebind(y, x, rebind(x, other, step.holds.clone()));
    let joined = Form::Or(vec![forwards, backwards]).into();
    let neighbour = and([joined, not(equal(other, x)), member(other, set)]);
    Form::Counting(Quantity::AtLeast(2), other.clone(), neighbour).into()
}

/// The names of all variables used, whether free or bound.
fn names_used(formula: &Formula) -> FxHashSet<&str> {
    let mut names = FxHashSet::default();
    let mut pending = vec![formula];
    while let Some(formula) = pending.pop() {
        names.extend(formula.form.variables().into_iter().map(|variable| &*variable.name));
        pending.extend(formula.form.parts());
    }
    names
}

/// `body` with `bound` standing for the element `value`.
fn rebind(bound: &Binder, value: &Binder, body: Formula) -> Formula {
    exists(bound, and([equal(bound, value), body]))
}

fn forall_pairs(step: &Step, body: Formula) -> Formula {
    Form::Forall(vec![step.from.clone(), step.to.clone()], body).into()
}

fn forall(binder: &Binder, body: Formula) -> Formula {
    Form::Forall(vec![binder.clone()], body).into()
}

fn exists(binder: &Binder, body: Formula) -> Formula {
    Form::Exists(vec![binder.clone()], body).into()
}

fn member(element: &Binder, set: &Binder) -> Formula {
    Form::Member(element.variable(), set.variable()).into()
}

fn equal(left: &Binder, right: &Binder) -> Formula {
    Form::Equal(left.variable(), right.variable()).into()
}

fn and(parts: impl IntoIterator<Item = Formula>) -> Formula {
    Form::And(parts.into_iter().collect()).into()
}

fn implies(premise: Formula, conclusion: Formula) -> Formula {
    Form::Implies(premise, conclusion).into()
}

fn not(formula: Formula) -> Formula {
    Form::Not(formula).into()
}
