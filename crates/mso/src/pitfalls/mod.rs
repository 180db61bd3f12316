//! Signs that a formula may say something other than its author meant.

mod triangles;
mod weighings;

use rustc_hash::FxHashSet;

use crate::{Definition, Form, Formula, Problem};

impl Problem {
    /// The definitions that these formulas call, directly or through others.
    fn called_by<'a>(&'a self, mut pending: Vec<&'a Formula>) -> Vec<&'a Definition> {
        let (mut seen, mut called) = (FxHashSet::default(), Vec::new());
        while let Some(formula) = pending.pop() {
            pending.extend(formula.form().parts());
            if let Form::Call(name, _) = formula.form()
                && let Some(definition) = self.definition(name).filter(|_| seen.insert(name))
            {
                pending.push(definition.body());
                called.push(definition);
            }
        }
        called
    }
}
