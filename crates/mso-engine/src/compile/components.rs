//! Conditions on each component, as tests on a few totals over its elements.

use itertools::Itertools;

use super::logic::{Logic, Node, Set, Summand, Term, Var};
use crate::base::SumTest;
use crate::strategy::MAX_COMPONENT_TESTS;

/// A Boolean combination of tests that every component has to pass.
#[derive(Clone)]
pub(crate) struct ComponentRule {
    pub(crate) tests: Vec<ComponentTest>,
    /// For each outcome of the tests, with bit i for test i.
    pub(crate) verdicts: Vec<bool>,
}

#[derive(Clone)]
pub(crate) struct ComponentTest {
    pub(crate) test: SumTest,
    /// What an element of the component adds if it meets a condition. The conditions call it by
    /// the first variable of their clause.
    pub(crate) amounts: Vec<(i64, Term)>,
    /// What the input alone adds.
    pub(crate) fixed: Vec<(Summand, Term)>,
}

impl ComponentRule {
    /// The rules that say `term` of the component `set`, if it asks only for such totals. They call
    /// an element `x`.
    pub(super) fn of(logic: &mut Logic, term: Term, set: Set, x: Var) -> Option<Vec<Self>> {
        logic.vars(term).is_empty().then_some(())?;
        let conjuncts = logic.conjuncts(term);
        let rule = |conjunct| {
            let mut atoms = Vec::new();
            collect_atoms(logic, conjunct, set, &mut atoms);
            (atoms.len() <= MAX_COMPONENT_TESTS).then_some(())?;
            let verdicts = (0..1 << atoms.len())
                .map(|outcome| value(logic, conjunct, &atoms, outcome))
                .collect();
            let tests = atoms
                .iter()
                .map(|&atom| ComponentTest::of(logic, atom, set, x))
                .collect::<Option<_>>()?;
            Some(ComponentRule { tests, verdicts })
        };

        conjuncts.into_iter().map(rule).collect()
    }

    pub(super) fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.tests.iter_mut().flat_map(|test| {
            test.amounts
                .iter_mut()
                .map(|each| &mut each.1)
                .chain(test.fixed.iter_mut().map(|each| &mut each.1))
        })
    }

    /// The same rule, which calls an element by the second of the `names` in place of the first.
    pub(super) fn renamed(mut self, logic: &mut Logic, names: (Var, Var)) -> Self {
        for (_, term) in self.tests.iter_mut().flat_map(|test| &mut test.amounts) {
            *term = logic.renamed(*term, &[names]);
        }
        self
    }
}

/// The largest parts of `term` that are no connectives around `set`.
fn collect_atoms(logic: &Logic, term: Term, set: Set, atoms: &mut Vec<Term>) {
    match logic.node(term) {
        Node::True => {}
        Node::And(terms) | Node::Tally(_, terms) if logic.mentions(term, set) => {
            terms.iter().for_each(|&part| collect_atoms(logic, part, set, atoms));
        }
        _ if atoms.contains(&term.unsigned()) => {}
        _ => atoms.push(term.unsigned()),
    }
}

fn value(logic: &Logic, term: Term, atoms: &[Term], outcome: usize) -> bool {
    let parts = logic.node(term).children().iter().map(|&part| value(logic, part, atoms, outcome));
    let own = match (atoms.iter().position(|&atom| atom == term.unsigned()), logic.node(term)) {
        (Some(at), _) => outcome >> at & 1 == 1,
        (None, Node::Tally(test, _)) => test.admits(parts.map(u64::from).sum()),
        (None, _) => !parts.into_iter().contains(&false),
    };
    own != term.is_negated()
}

impl ComponentTest {
    fn of(logic: &mut Logic, atom: Term, set: Set, x: Var) -> Option<Self> {
        let (test, parts) = match logic.node(atom).clone() {
            _ if logic.chooses(atom) => return None,
            // A component has an element, so this total shows whether the atom holds.
            _ if !logic.mentions(atom, set) => {
                return Some(ComponentTest {
                    test: SumTest::AtLeast(1),
                    amounts: vec![(1, atom)],
                    fixed: Vec::new(),
                });
            }
            Node::Count(test, var, body) => {
                (test.into(), vec![(Summand { var: Some(var), weight: 1 }, body)])
            }
            Node::Sum(test, summands, bodies) => (test, summands.into_iter().zip(bodies).collect()),
            _ => return None,
        };
        let (mut amounts, mut fixed) = (Vec::new(), Vec::new());
        for (summand, body) in parts {
            let mut outside = body;
            if logic.mentions(body, set) {
                let var = summand.var.filter(|&var| logic.var_sort(var) == logic.var_sort(x))?;
                let member = logic.label(set, var, 1);
                let inside = logic.given_that(body, member, true);
                outside = logic.given_that(body, member, false);
                (!logic.mentions(inside, set)).then_some(())?;
                // Every element adds what it would outside, and those inside add the difference.
                for (sign, term) in [(1, inside), (-1, outside)] {
                    amounts.push((sign * summand.weight, logic.renamed(term, &[(var, x)])));
                }
            }
            logic.is_set_free(outside).then(|| fixed.push((summand, outside)))?;
        }
        amounts.retain(|each| each.1 != Term::FALSE);
        fixed.retain(|each| each.1 != Term::FALSE);
        Some(ComponentTest { test, amounts, fixed })
    }
}
