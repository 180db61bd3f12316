//! Formulas, with the fewest parentheses that keep their tree.

use super::layout::{Breaks, Layout};
use crate::arithmetic::Condition;
use crate::shorthand::Short;
use crate::{Binder, Form, Formula, Step, Symbol, limits};

/// How tightly a construct holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Strength {
    Iff,
    Implies,
    Or,
    And,
    Operand,
}

/// Where a formula stands.
#[derive(Clone, Copy)]
struct Place {
    /// The loosest construct that can stand here bare.
    needs: Strength,
    /// Nothing follows that the body of a quantifier would swallow.
    last: bool,
    /// It starts a larger chain, whose connectives its own must not line up with.
    leads: bool,
    depth: usize,
}

impl Place {
    fn whole(depth: usize) -> Self {
        Place { needs: Strength::Iff, last: true, leads: false, depth }
    }
}

impl Layout {
    pub(super) fn formula(&mut self, formula: &Formula) {
        self.placed(formula, Place::whole(1));
    }

    pub(super) fn guard(&mut self, guard: &Formula) {
        self.guard_at(guard, 1);
    }

    /// `| ψ`. A quantifier at its end is enclosed, since another full stop follows.
    fn guard_at(&mut self, guard: &Formula, depth: usize) {
        self.space();
        self.text("| ");
        self.placed(guard, Place { last: false, ..Place::whole(depth) });
    }

    fn placed(&mut self, formula: &Formula, place: Place) {
        if place.depth > limits::NESTING {
            return self.text('…');
        }
        let bare = match formula.form() {
            Form::Iff(..) => place.needs <= Strength::Iff,
            Form::Implies(..) => place.needs <= Strength::Implies,
            Form::Or(_) => place.needs <= Strength::Or,
            Form::And(_) => place.needs <= Strength::And,
            Form::Forall(..) | Form::Exists(..) | Form::Counting(..) => place.last,
            Form::Shorthand(short)
                if matches!(*short.0, Short::Quantified(..) | Short::Range(..)) =>
            {
                place.last
            }
            _ => true,
        };
        if bare {
            self.form(formula.form(), place);
        } else {
            self.text('(');
            self.form(formula.form(), Place::whole(place.depth));
            self.text(')');
        }
    }

    fn form(&mut self, form: &Form, place: Place) {
        let depth = place.depth + 1;
        match form {
            Form::Not(denied) => match denied.form() {
                Form::Equal(x, y) => self.text(format_args!("{x} != {y}")),
                Form::Member(x, set) => self.text(format_args!("{x} notin {set}")),
                Form::LabelIs(label, value) => self.text(format_args!("{label} != {value}")),
                Form::LabelsEqual(left, right) => self.text(format_args!("{left} != {right}")),
                _ => {
                    self.text("not ");
                    self.placed(denied, Place { needs: Strength::Operand, depth, ..place });
                }
            },
            Form::And(_) => self.chain(form, "and ", [Strength::Operand; 2], place),
            Form::Or(_) => self.chain(form, "or ", [Strength::And; 2], place),
            Form::Implies(..) => self.chain(form, "-> ", [Strength::Or, Strength::Implies], place),
            Form::Iff(..) => self.chain(form, "<-> ", [Strength::Iff, Strength::Implies], place),
            Form::Forall(binders, body) => self.binding("forall ", binders, None, body, depth),
            Form::Exists(binders, body) => self.binding("exists ", binders, None, body, depth),
            Form::Counting(quantity, binder, body) => {
                let head = format!("exists{} ", Condition::from(*quantity).text(""));
                self.binding(&head, std::slice::from_ref(binder), None, body, depth);
            }
            Form::Partition(parts, domain) => {
                if let Some((binder, body)) = domain {
                    self.binding("partition[", std::slice::from_ref(binder), None, body, depth);
                    self.text(']');
                } else {
                    self.text("partition");
                }
                self.list('(', parts, ')');
            }
            Form::Connected(step, within) => self.step("connected[", step, within.as_ref(), depth),
            Form::Acyclic(step) => self.step("acyclic[", step, None, depth),
            Form::Forest(step) => self.step("forest[", step, None, depth),
            Form::Reachable(step, sources, targets) => {
                self.step("reachable[", step, None, depth);
                self.text(format_args!("({sources}, {targets})"));
            }
            Form::Shorthand(shorthand) => self.shorthand(&shorthand.0, depth),
            Form::Linear(linear) => {
                let (left, right) = linear.written();
                self.text(Short::Compare(left, right));
            }
            Form::Constant(value) => self.text(value),
            Form::Equal(x, y) => self.text(format_args!("{x} = {y}")),
            Form::Member(x, set) => self.text(format_args!("{x} in {set}")),
            Form::Subset(left, right) => self.text(format_args!("{left} subset {right}")),
            Form::Size(set, quantity) => {
                self.text(format_args!("|{set}| {}", Condition::from(*quantity).text(" ")));
            }
            Form::LabelIs(label, value) => self.text(format_args!("{label} = {value}")),
            Form::LabelsEqual(left, right) => self.text(format_args!("{left} = {right}")),
            Form::Relation(symbol @ Symbol::Subface(_), faces) if faces.len() == 2 => {
                self.text(format_args!("{} {symbol} {}", faces[0], faces[1]));
            }
            Form::Relation(symbol, arguments) => {
                self.text(symbol);
                self.list('(', arguments, ')');
            }
            Form::Allowed(table, labels) => {
                self.text(table);
                self.list('(', labels, ')');
            }
            Form::Call(name, arguments) => {
                self.text(name);
                if !arguments.is_empty() {
                    self.list('(', arguments, ')');
                }
            }
        }
    }

    /// The parts of a connective, of which the first needs `needs[0]` and the others `needs[1]`.
    fn chain(&mut self, form: &Form, connective: &str, needs: [Strength; 2], place: Place) {
        let count = form.parts().count();
        let only_literals = form.parts().all(|part| match part.form() {
            Form::Not(denied) => denied.depth == 1,
            _ => part.depth == 1,
        });
        let breaks = if only_literals { Breaks::AsNeeded } else { Breaks::All };
        self.group(if place.leads { 2 } else { 0 }, breaks, |layout| {
            for (position, part) in form.parts().enumerate() {
                let leads = position == 0;
                if !leads {
                    layout.space();
                    layout.text(connective);
                }
                let needs = needs[usize::from(!leads)];
                let last = place.last && position + 1 == count;
                layout.placed(part, Place { needs, last, leads, depth: place.depth + 1 });
            }
        });
    }

    fn shorthand(&mut self, short: &Short, depth: usize) {
        let (ranges, body) = match short {
            Short::Quantified(_, ranges, body) => (&ranges[..], body),
            Short::Range(_, _, _, body) => (&[][..], body),
            _ => return self.text(short),
        };
        self.group(2, Breaks::AsNeeded, |layout| {
            layout.text(short);
            layout.separated(ranges);
            layout.text('.');
            layout.space();
            layout.placed(body, Place::whole(depth));
        });
    }

    fn step(&mut self, head: &str, step: &Step, within: Option<&Formula>, depth: usize) {
        self.binding(head, &[step.from.clone(), step.to.clone()], within, &step.holds, depth);
        self.text(']');
    }

    fn binding(
        &mut self,
        head: &str,
        binders: &[Binder],
        guard: Option<&Formula>,
        body: &Formula,
        depth: usize,
    ) {
        self.group(2, Breaks::AsNeeded, |layout| {
            layout.text(head);
            layout.binders(binders);
            if let Some(guard) = guard {
                layout.guard_at(guard, depth);
            }
            layout.text('.');
            layout.space();
            layout.placed(body, Place::whole(depth));
        });
    }
}
