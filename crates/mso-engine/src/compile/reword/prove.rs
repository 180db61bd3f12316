//! A small tableau prover for the side conditions of the rules. It gives up soon, and then a rule
//! is just not applied.

use crate::base::Test;
use crate::compile::logic::{Logic, Node, Term, Var, Vars};
use crate::strategy::{MAX_PROOF_STEPS, MAX_PROOF_VARIABLES};

impl Logic {
    /// Whether the terms are proved never to hold together.
    pub(in crate::compile) fn refutes(&self, terms: &[Term]) -> bool {
        let is_plain = terms.iter().any(|&term| term == Term::FALSE || terms.contains(&!term));
        is_plain || {
            // The terms of a proof are of no later use.
            let mut logic = self.clone();
            logic.miniscoping = false;
            Prover { logic, steps: MAX_PROOF_STEPS }.refutes(ProofBranch::default(), terms.to_vec())
        }
    }

    pub(in crate::compile) fn implies(&self, premise: Term, conclusion: Term) -> bool {
        self.refutes(&[premise, !conclusion])
    }

    pub(in crate::compile) fn are_equivalent(&self, a: Term, b: Term) -> bool {
        self.implies(a, b) && self.implies(b, a)
    }

    /// The conjunction of `terms`, without those that the others imply. The largest go first.
    pub(super) fn tidy_and(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        let all = self.and(terms);
        let mut terms = self.conjuncts(all);
        terms.sort_by_key(|&term| self.tree_size(term));
        for at in (0..terms.len()).rev() {
            terms[at] = !terms[at];
            if terms.len() > 1 && self.refutes(&terms) {
                terms.remove(at);
            } else {
                terms[at] = !terms[at];
            }
        }
        self.and(terms)
    }
}

struct Prover {
    logic: Logic,
    steps: usize,
}

#[derive(Clone, Default)]
struct ProofBranch {
    known: Vec<Term>,
    /// The disjunctions and tallies that are still open.
    cases: Vec<Term>,
    vars: Vars,
    /// Each universal statement with each variable that it has been applied to.
    applied: Vec<(Term, Var)>,
}

impl Prover {
    fn refutes(&mut self, mut branch: ProofBranch, mut pending: Vec<Term>) -> bool {
        loop {
            while let Some(term) = pending.pop() {
                let Some(steps) = self.steps.checked_sub(1) else { return false };
                self.steps = steps;
                if term == Term::FALSE || branch.known.contains(&!term) {
                    return true;
                }
                if let (&Node::Equal(x, y), false) = (self.logic.node(term), term.is_negated()) {
                    return self.identified(branch, pending, (y, x));
                }
                if !branch.known.contains(&term) {
                    self.learn(&mut branch, term, &mut pending);
                }
            }
            self.propagate(&mut branch, &mut pending);
            if pending.is_empty() {
                self.instantiate(&mut branch, &mut pending);
            }
            if pending.is_empty() {
                return self.compare_counts(&branch) || self.split(branch);
            }
        }
    }

    fn learn(&mut self, branch: &mut ProofBranch, term: Term, pending: &mut Vec<Term>) {
        let logic = &mut self.logic;
        branch.known.push(term);
        let new: Vars =
            logic.vars(term).iter().copied().filter(|var| !branch.vars.contains(var)).collect();
        branch.vars.extend(new);
        match (logic.node(term).clone(), term.is_negated()) {
            (Node::And(terms), false) => pending.extend(terms),
            (Node::And(_) | Node::Tally(..), _) => branch.cases.push(term),
            (Node::Count(Test::AtLeast(_), var, body), false)
                if branch.vars.len() < MAX_PROOF_VARIABLES =>
            {
                let witness = logic.like(var);
                pending.push(logic.renamed(body, &[(var, witness)]));
            }
            (Node::Count(Test::Exactly(count), var, body), is_negated) if count < u32::MAX => {
                let [enough, more] =
                    [count, count + 1].map(|least| logic.count(Test::AtLeast(least), var, body));
                pending.push(logic.and([enough, !more]).negated_if(is_negated));
            }
            _ => {}
        }
    }

    /// Starts again with one variable in place of another, from what has not been taken apart.
    fn identified(&mut self, branch: ProofBranch, pending: Vec<Term>, names: (Var, Var)) -> bool {
        let is_whole = |&term: &Term| match self.logic.node(term) {
            Node::And(_) | Node::Tally(..) => false,
            Node::Count(Test::SOME, ..) => term.is_negated(),
            _ => true,
        };
        let terms: Vec<Term> =
            branch.known.into_iter().filter(is_whole).chain(branch.cases).chain(pending).collect();
        let terms = terms.into_iter().map(|term| self.logic.renamed(term, &[names])).collect();
        self.refutes(ProofBranch::default(), terms)
    }

    /// Simplifies the open cases by what is known.
    fn propagate(&mut self, branch: &mut ProofBranch, pending: &mut Vec<Term>) {
        let ProofBranch { known, cases, .. } = branch;
        let value = |term: Term| match (known.contains(&term), known.contains(&!term)) {
            (false, false) => term,
            (holds, _) => Term::constant(holds),
        };
        cases.retain(|&case| {
            let simpler = self.logic.map_children(case, |_, child| value(child));
            pending.extend((simpler != case).then_some(simpler));
            simpler == case
        });
    }

    /// Applies each universal statement to each variable that it has not been applied to yet.
    fn instantiate(&mut self, branch: &mut ProofBranch, pending: &mut Vec<Term>) {
        let ProofBranch { known, vars, applied, .. } = branch;
        for (&term, &value) in itertools::iproduct!(known.iter(), vars.iter()) {
            if let Some((var, body)) = self.logic.as_exists(!term)
                && self.logic.var_sort(var) == self.logic.var_sort(value)
                && !applied.contains(&(term, value))
            {
                applied.push((term, value));
                pending.push(!self.logic.renamed(body, &[(var, value)]));
            }
        }
    }

    /// Whether the branch says that at least k elements have one property and fewer than k another,
    /// although the first implies the second.
    fn compare_counts(&mut self, branch: &ProofBranch) -> bool {
        let bound = |&term: &Term| match *self.logic.node(term) {
            Node::Count(Test::AtLeast(least @ 2..), var, body) => {
                Some((term.is_negated(), least, var, body))
            }
            _ => None,
        };
        let (few, many): (Vec<_>, Vec<_>) =
            branch.known.iter().filter_map(bound).partition(|each| each.0);
        let atoms: Vec<Term> =
            branch.known.iter().copied().filter(|&term| !self.logic.is_quantified(term)).collect();
        itertools::iproduct!(many, few).any(|((_, least, x, this), (_, limit, y, that))| {
            least >= limit && self.logic.var_sort(x) == self.logic.var_sort(y) && {
                let any = self.logic.like(x);
                let both =
                    [self.logic.renamed(this, &[(x, any)]), !self.logic.renamed(that, &[(y, any)])];
                self.refutes(ProofBranch::default(), [&atoms[..], &both].concat())
            }
        })
    }

    /// Tries both truth values for a part of the earliest open case, which is the closest to the goal.
    fn split(&mut self, branch: ProofBranch) -> bool {
        let Some(&case) = branch.cases.first() else { return false };
        let part = self.logic.node(case).children()[0];
        self.refutes(branch.clone(), vec![part]) && self.refutes(branch, vec![!part])
    }
}
