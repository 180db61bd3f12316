//! Warnings of answers that are right for the formula as written, and likely to mislead.

use mso::{Sort, Value};
use mso_engine::Options;
use triangulation::VertexLink;

use crate::error::quoted;
use crate::{Formula, Result, Route, Subject};

impl Subject {
    /// The formula has its numbers, and suits this input.
    pub(super) fn warnings(&self, formula: &Formula, options: &Options) -> Result<Vec<String>> {
        let pitfalls = formula.pitfalls(self.vocabulary(formula.problem())?);
        let mut warnings = Vec::new();
        if pitfalls.adds_round_triangles && self.has_ideal_vertex() {
            warnings.push(
                "the formula multiplies or sums round triangles, and the triangulation is ideal, so \
                 the answer is for the space with each cusp coned off to a point; for the cusped \
                 manifold, truncate it first (`convert --truncate`, or `truncate` in Python)"
                    .into(),
            );
        }
        for search in &pitfalls.unweighed {
            let search = search.with_given_of(formula);
            warnings.extend(self.unweighed(&search, options));
        }
        Ok(warnings)
    }

    fn has_ideal_vertex(&self) -> bool {
        self.triangulation().is_ok_and(|(_, skeleton)| {
            let is_ideal = |link: &VertexLink| matches!(link, VertexLink::Ideal { .. });
            skeleton.dimension() == 3 && skeleton.vertex_links().iter().any(is_ideal)
        })
    }

    /// A search that fails must not cost the user an answer, so it becomes a warning too.
    fn unweighed(&self, search: &Formula, options: &Options) -> Option<String> {
        let sort = search.problem().free()[0].sort();
        let solver = self.solver(search, Route::Direct, None);
        let found =
            match solver.and_then(|solver| Ok(solver.with_options(options.clone()).decide()?)) {
                Ok(found) => found?,
                Err(_) if options.is_cancelled() => return None,
                Err(error) => {
                    return Some(format!("cannot tell whether every {sort} is weighed: {error}"));
                }
            };
        let [Value::Set(missed)] = found.values() else { return None };
        let example = quoted(&self.name(*missed.first()?));
        let advice = match sort {
            Sort::Node | Sort::Arc | Sort::Crossing | Sort::Strand => "",
            _ => "; `a <=[01] t` holds only if `a` runs from 0 to 1, and `a <={01} t` either way",
        };
        Some(format!(
            "not every {sort} is weighed: the guards of `weigh` pass over {} of {}, such as {example}{advice}",
            missed.len(),
            self.elements(sort).count(),
        ))
    }
}
