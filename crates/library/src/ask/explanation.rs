//! What a question should cost, before it is asked.

use std::fmt;

use super::{Posed, Question, Work};
use crate::Result;

/// How each clause is compiled, the width and the estimated cost. It prints as a report for people,
/// whose wording may change.
#[derive(Clone, Debug)]
pub struct Explanation {
    /// The tetrahedra or crossings that a sum is taken on and those of the input, if they differ.
    sizes: Option<[usize; 2]>,
    unit: &'static str,
    plan: std::result::Result<mso_engine::Explanation, mso_engine::Error>,
}

impl Explanation {
    /// The engine's plan. An application may have none, and yet be answered by a shortcut.
    pub fn plan(&self) -> Option<&mso_engine::Explanation> {
        self.plan.as_ref().ok()
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some([size, given]) = self.sizes {
            writeln!(f, "{}: {size}, in place of the {given} given", self.unit)?;
        }
        match &self.plan {
            Ok(plan) => write!(f, "{plan}"),
            Err(error) => write!(f, "no plan: {error}"),
        }
    }
}

impl Posed<'_> {
    /// Compiles and plans for a question, which may try the start of the work.
    ///
    /// # Errors
    /// If a formula has no plan within the limits.
    pub fn explain(&self, question: &Question) -> Result<Explanation> {
        let (kind, mut sizes) = (question.kind(), None);
        let plan = match &self.work {
            Work::Formula(solver, _) => Ok(solver.explain(kind)?),
            Work::Jones(jones) => {
                sizes = self.subject.link().map(|link| [jones.size(), link.crossings().len()]);
                jones.explain()
            }
            Work::Taut(taut) => taut.explain(kind),
            Work::Morse(morse) => morse.explain(kind),
            Work::TuraevViro { invariant, .. } => {
                sizes = Some([invariant.size(), self.subject.gluings()?.size()]);
                invariant.explain(kind)
            }
            Work::StateSum(sum) => {
                sizes = Some([sum.size(), self.subject.gluings()?.size()]);
                sum.explain()
            }
            Work::Homomorphisms(homomorphisms) => {
                sizes = Some([homomorphisms.size(), self.subject.gluings()?.size()]);
                homomorphisms.explain()
            }
        };
        let unit = if matches!(self.work, Work::Jones(_)) { "crossings" } else { "tetrahedra" };
        Ok(Explanation { unit, sizes: sizes.filter(|[size, given]| size != given), plan })
    }
}
