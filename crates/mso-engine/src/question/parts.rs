//! The parts of a solution that can carry a weight.

use crate::base::{Halt, Result, for_each_tuple};
use crate::compile::Program;
use crate::contract::Weighed;
use crate::limits::MAX_EXACT_TUPLES;
use crate::search::{Aim, Job};

/// The weights are read once for their size and again for their values, which have to agree.
pub(super) fn changed_weight() -> Halt {
    Halt::Input("a weight changed while the question was being answered".into())
}

/// The same for all parts of which a solution picks one.
pub(super) fn alternatives_of(part: Weighed) -> (usize, Option<u32>) {
    match part {
        Weighed::Label { variable, element, .. } => (variable, Some(element)),
        Weighed::Tuple(table, _) => (table, None),
        Weighed::Letter(..) => (usize::MAX, None),
    }
}

impl Job<'_> {
    /// The number of the free set that has this name.
    pub(super) fn free_set(&self, name: &str) -> Result<usize> {
        let mut free = self.instance.programs.problem.free().iter();
        let set =
            free.position(|binder| &**binder.name() == name && binder.kind() == mso::Kind::Set);
        set.ok_or_else(|| Halt::Input(format!("`{name}` is not a free set of the formula")))
    }

    /// Whether a part adds to the size of the free `set`.
    pub(super) fn is_member(&self, set: usize, part: Weighed) -> bool {
        matches!(part, Weighed::Label { variable, element, label: 1 } if variable == set && (self.ranges_over)(set, element))
    }

    /// Each free variable's number, with each element of its sort and its number of labels.
    pub(crate) fn labelled<'a>(
        &'a self,
        program: &'a Program,
    ) -> impl Iterator<Item = (usize, u32, u32)> + 'a {
        let free = self.instance.programs.problem.free().iter().zip(&program.outer).enumerate();
        free.flat_map(move |(variable, (binder, &set))| {
            let labels = program.logic.label_count(set);
            self.instance
                .structure
                .elements(binder.sort())
                .map(move |element| (variable, element, labels))
        })
    }

    /// Visits every label of every element, and every tuple of each table that weighs something. Each
    /// comes with how many times a solution picks one from among it and its alternatives.
    pub(super) fn for_each_part(
        &self,
        aim: Aim,
        mut visit: impl FnMut(Weighed, usize),
    ) -> Result<()> {
        let program = self.instance.program(!matches!(aim, Aim::Sum), self.budget)?;
        for (variable, element, labels) in self.labelled(&program) {
            (0..labels).for_each(|label| visit(Weighed::Label { variable, element, label }, 1));
        }
        for (variable, _, sort) in self.instance.programs.weighed_sets() {
            for (element, label) in
                itertools::iproduct!(self.instance.structure.elements(sort), 0..2)
            {
                visit(Weighed::Label { variable, element, label }, 1);
            }
        }
        if program.weighings.is_empty() {
            return Ok(());
        }
        let planned = self.plan(aim)?;
        for (number, table) in self.instance.programs.problem.tables().iter().enumerate() {
            let times =
                planned.plan.network.weighed_tables().filter(|&other| other == number).count();
            if times == 0 {
                continue;
            }
            if table.sizes().iter().map(|&size| f64::from(size)).product::<f64>() > MAX_EXACT_TUPLES
            {
                return Err(Halt::TooHard(format!(
                    "`{}` has more than {MAX_EXACT_TUPLES} tuples to take exact weights for",
                    table.name()
                )));
            }
            for_each_tuple(table.sizes(), |labels| visit(Weighed::Tuple(number, labels), times));
        }
        Ok(())
    }
}
