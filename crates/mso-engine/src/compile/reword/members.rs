//! Keeps the members of a connected set in an outer set of their own.

use mso::Formula;

use super::rewriter::Rewriter;
use crate::base::Optimisation;
use crate::compile::logic::{Term, Var};
use crate::compile::program::{Clause, PathClause, PathKind, Program};

/// Many connected sets may hold the marked elements. This says why only one of them is a solution,
/// which is needed to keep the number of solutions.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Extent {
    /// It is made to be closed under the steps.
    Component,
    /// The steps link only marked elements.
    Touched,
    /// It is made to hold no others.
    Marked,
}

impl Rewriter<'_> {
    /// Says that a new set is connected and holds the `marked` elements.
    pub(super) fn add_component(
        &mut self,
        [x, y]: [Var; 2],
        step: Term,
        marked: Term,
        extent: Extent,
        source: &Formula,
    ) {
        let Program { logic, variant, .. } = self.program;
        let [set, side] = [(); 2].map(|()| logic.new_set(logic.var_sort(x), 2));
        let [member, other] = [x, y].map(|var| logic.label(set, var, 1));
        let [here, there] = [x, y].map(|var| logic.label(side, var, 1));
        let mut clauses = Vec::new();
        if extent == Extent::Marked {
            let differs = !logic.iff(member, marked);
            clauses.push(!logic.exists_and(&[x], [differs]));
        } else {
            let reasons = logic.disjuncts(marked).unwrap_or(vec![marked]);
            for reason in reasons {
                clauses.push(!logic.exists_and(&[x], [reason, !member]));
            }
            if extent == Extent::Component {
                clauses.push(!logic.exists_and(&[x, y], [step, member, !other]));
            }
            if !variant.lifting {
                let needed = [!logic.exists_and(&[x], [member]), logic.exists_and(&[x], [marked])];
                clauses.push(logic.or(needed));
            }
        }
        // In plain MSO: no set `side` splits the members so that no step crosses.
        let crosses = !logic.iff(here, there);
        let cut = [
            logic.exists_and(&[x], [member, here]),
            logic.exists_and(&[x], [member, !here]),
            !logic.exists_and(&[x, y], [step, member, other, crosses]),
        ];
        let cut = logic.and(cut);
        let expansion = Clause::new(!logic.choose(&[side], cut), source.clone());
        let path =
            PathClause::new(PathKind::Connected, [x, y], step, expansion).among(logic, member);
        let clause = Clause::new(logic.and(clauses), source.clone());
        self.program.outer.push(set);
        self.program.clauses.push(clause);
        self.program.paths.push(path);
    }

    /// Guesses which elements take part before the steps show it. Two large tables then pair only
    /// the rows that agree on that. Undirected reachability from one element is treated alike.
    pub(super) fn with_members(&mut self, path: &PathClause) -> Option<()> {
        let is_asked_for = self.program.variant.wording.members;
        let (logic, [x, y]) = (&mut self.program.logic, [path.from, path.to]);
        let (step, marked, extent) = match (path.kind, &path.marks[..]) {
            (PathKind::Connected, &[(_, member)]) => {
                let bare = path.bare_step?;
                let (step, plain) = (logic.written_out(bare)?, logic.written_out(member)?);
                let (ends, distinct) =
                    ([plain, logic.renamed(plain, &[(x, y)])], !logic.equal(x, y));
                let is_enough = ends.into_iter().all(|end| logic.refutes(&[step, distinct, !end]));
                (bare, member, if is_enough { Extent::Touched } else { Extent::Marked })
            }
            (PathKind::Reachable, &[(_, sources), (_, targets)])
                if is_asked_for && logic.is_singleton(sources) =>
            {
                let step = logic.written_out(path.step)?;
                let (back, marked) =
                    (logic.renamed(step, &[(x, y), (y, x)]), logic.or([sources, targets]));
                logic.implies(step, back).then_some(())?;
                (path.step, marked, Extent::Component)
            }
            _ => return None,
        };
        // Every step asks about both its ends anyway, so naming the answer can only help.
        let is_sure = extent == Extent::Marked;
        (is_sure || is_asked_for).then_some(())?;
        self.add_component([x, y], step, marked, extent, &path.expansion.source);
        self.budget.took_effect(Optimisation::Members);
        self.program.reworded.members |= !is_sure;
        Some(())
    }
}
