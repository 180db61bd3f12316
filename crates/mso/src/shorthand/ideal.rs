//! `ideal(v)` in terms of subfaces.
//!
//! The link of a vertex has an edge for each corner of a triangle there, a vertex for each end of an
//! edge, and a triangle for each corner of a tetrahedron. A closed link is a sphere exactly if each of
//! its cocycles modulo 2 is a coboundary.

use super::Measure;
use crate::{Error, Form, Formula, Problem, Symbol, Vocabulary};

/// `C0` to `C2` hold the triangles whose corner of that number is in the cocycle, and `E0` and `E1`
/// the edges whose end of that number is in a cochain.
fn definition() -> String {
    let each = |count: usize, separator: &str, part: &dyn Fn(usize) -> String| {
        format!("({})", (0..count).map(part).collect::<Vec<_>>().join(separator))
    };
    // The corner at vertex i of the facet that lacks the jth of the others.
    let corner = |i: usize, j: usize| {
        let [a, b] = [1, 2].map(|step| (i + 1 + (j + step) % 3) % 4);
        let ways = each(3, " or ", &|k| {
            let sequence = |mut others: Vec<usize>| {
                others.insert(k, i);
                format!("f <=[{}{}{}] t", others[0], others[1], others[2])
            };
            format!("f in C{k} and ({} or {})", sequence(vec![a, b]), sequence(vec![b, a]))
        });
        format!("(exists f: triangle. {ways})")
    };
    let is_cocycle = each(4, " and ", &|i| {
        format!("(v <=[{i}] t -> not {})", each(3, " <-> ", &|j| corner(i, j)))
    });
    let end = |k: usize, j: usize| {
        format!("(exists e: edge. e <=[{k}{j}] f and e in E0 or e <=[{j}{k}] f and e in E1)")
    };
    let is_coboundary = each(3, " and ", &|k| {
        let ends = each(2, " <-> ", &|step| end(k, (k + 1 + step) % 3));
        format!("(v <=[{k}] f -> (f notin C{k} <-> {ends}))")
    });
    format!(
        "def ideal(v: vertex) = not boundary(v) and exists C0, C1, C2: set triangle.
           (forall t: tetrahedron. {is_cocycle}) and
           not exists E0, E1: set edge. forall f: triangle. {is_coboundary};
         true"
    )
}

impl Problem {
    /// As [`expanded`](Self::expanded), and with a definition in place of [`Symbol::Ideal`], so that
    /// only subface relations are left.
    ///
    /// # Errors
    /// As for `expanded`, or if the guard of a weighing uses `ideal`, which is not first-order.
    pub fn in_subfaces(&self, vocabulary: Vocabulary) -> Result<Self, Error> {
        let (problem, mut is_used) = (self.expanded(vocabulary)?, false);
        let called = problem.with_bodies(|_, body| with_calls(body, &mut is_used))?.with_measures(
            |measure| match measure {
                Measure::Counted(counted) => counted
                    .with_parts(|_, part| with_calls(part, &mut is_used))
                    .map(Measure::Counted),
                other => Ok(other.clone()),
            },
        )?;
        if !is_used {
            return Ok(problem);
        }
        let template = definition().parse::<Problem>()?.expanded(vocabulary)?;
        called.with_definition(template.definitions()[0].clone()).expanded(vocabulary)
    }
}

fn with_calls(formula: &Formula, is_used: &mut bool) -> Result<Formula, Error> {
    let form = match formula.form() {
        Form::Relation(Symbol::Ideal, vertex) => {
            *is_used = true;
            Form::Call("ideal".into(), vertex.clone())
        }
        form => form.with_parts(|_, part| with_calls(part, is_used))?,
    };
    Ok(Formula::from(form).at(formula.span))
}
