//! Takes apart a clause that denies the existence of a set.

use itertools::Itertools;

use super::alternatives::{Alternative, product};
use crate::base::Test;
use crate::compile::logic::{Logic, Node, Set, Term, Var, Vars};
use crate::compile::miniscope::components;
use crate::compile::program::Clause;

/// No choice of `set` meets all these conditions. The simple ones are sorted by what they say of
/// the elements `x` and `y`, and the terms for them do not mention the set.
pub(super) struct Denial {
    /// The clause that says so.
    pub(super) clause: Clause,
    pub(super) set: Set,
    pub(super) x: Var,
    pub(super) y: Var,
    /// Elements that are not in the set, and elements that are.
    pub(super) barred: Term,
    pub(super) forced: Term,
    /// If x is in the set, so is y.
    pub(super) steps: Vec<Term>,
    /// Each term of `inside` holds of some member of the set, and each of `outside` of some element
    /// that is not a member.
    pub(super) inside: Vec<Term>,
    pub(super) outside: Vec<Term>,
    /// The original conditions from which `steps` and `forced` were read.
    pub(super) closing: Vec<Term>,
    /// Those from which `inside` was read.
    pub(super) filling: Vec<Term>,
    /// Those of no simple form.
    pub(super) others: Vec<Term>,
}

/// A way for a condition to hold or fail: elements in or out of the set, and the rest.
struct Piece {
    members: Vec<(Var, bool)>,
    vars: Vars,
    rest: Vec<Term>,
}

impl Denial {
    /// The denial that `clause` is, and then the same about the complement of its set.
    pub(super) fn of(logic: &mut Logic, clause: &Clause) -> Option<[Denial; 2]> {
        let plain = logic.chooses(clause.term).then(|| logic.written_out(clause.term))??;
        let mut vars = Vars::new();
        let mut conjuncts = logic.open_existentials(&mut vars, !plain, Logic::chooses);
        let choice = conjuncts.swap_remove(conjuncts.iter().position(|&term| logic.chooses(term))?);
        let Node::Choose(mut sets, body) = logic.node(choice).clone() else { return None };
        let is_table = |&term: &Term| {
            matches!(logic.node(term), Node::Allowed(..))
                && sets.iter().any(|&set| logic.mentions(term, set))
        };
        if choice.is_negated()
            || sets.iter().any(|&set| logic.label_count(set) != 2)
            || logic.descendants(body).iter().any(is_table)
        {
            return None;
        }
        let mut body = logic.exists_and(&vars, conjuncts.into_iter().chain([body]));
        while sets.len() > 1 {
            let (at, rest) = (0..sets.len())
                .rev()
                .find_map(|at| Some((at, without_determined(logic, body, sets[at])?)))?;
            (_, body) = (sets.remove(at), rest);
        }
        let x = logic.new_var(logic.set_sort(sets[0]));
        let outsider = logic.label(sets[0], x, 0);
        let complement = logic.with_set(body, sets[0], (x, outsider));
        Some([body, complement].map(|body| Denial::sorted(logic, clause.clone(), sets[0], x, body)))
    }

    fn sorted(logic: &mut Logic, clause: Clause, set: Set, x: Var, body: Term) -> Denial {
        let (steps, inside, outside, closing, filling, others) = Default::default();
        let (y, barred, forced) = (logic.like(x), Term::FALSE, Term::FALSE);
        let mut denial = Denial {
            clause,
            set,
            x,
            y,
            barred,
            forced,
            steps,
            inside,
            outside,
            closing,
            filling,
            others,
        };
        let mut others = logic.conjuncts(body);
        others.retain(|&term| denial.add_ban(logic, term).is_none());
        others.retain(|&term| denial.add_demand(logic, term).is_none());
        Denial { others, ..denial }
    }

    /// What a piece says of the elements that it puts in or out of the set, named x and y.
    fn condition(&self, logic: &mut Logic, Piece { members, vars, rest }: Piece) -> Term {
        let names = members.iter().map(|member| member.0).zip([self.x, self.y]).collect_vec();
        let hidden: Vars =
            vars.into_iter().filter(|&var| names.iter().all(|name| name.0 != var)).collect();
        let rest = logic.exists_and(&hidden, rest);
        logic.renamed(rest, &names)
    }

    /// Records `term` if it only forbids things: an element in the set, an element outside it, or a
    /// step that leaves it.
    fn add_ban(&mut self, logic: &mut Logic, term: Term) -> Option<()> {
        let pieces = pieces(logic, !term, self.set)?;
        let kind = |piece: &Piece| piece.members.iter().map(|member| member.1).collect_vec();
        let kinds = pieces.iter().map(kind).collect_vec();
        if !kinds.iter().all(|kind| matches!(kind[..], [_] | [true, false])) {
            return None;
        }
        for (piece, kind) in pieces.into_iter().zip(&kinds) {
            let condition = self.condition(logic, piece);
            match kind[..] {
                [true] => self.barred = logic.or([self.barred, condition]),
                [false] => self.forced = logic.or([self.forced, condition]),
                _ => self.steps.push(condition),
            }
        }
        self.closing.extend(kinds.iter().any(|kind| kind[..] != [true]).then_some(term));
        Some(())
    }

    /// Records `term` if it only asks for some element in the set, some element outside it, or both.
    fn add_demand(&mut self, logic: &mut Logic, term: Term) -> Option<()> {
        let mut pieces = pieces(logic, term, self.set)?;
        if let [Piece { members, vars, rest }] = &pieces[..]
            && let [(a, true), (b, false)] = members[..]
        {
            // Being on different sides makes the two distinct, and nothing else may link them.
            let distinct = !logic.equal(a, b);
            let rest = rest.iter().copied().filter(|&term| term != distinct).collect();
            let (closed, parts) = components(vars, rest, |term| logic.vars(term));
            let (first, second): (Vec<_>, Vec<_>) =
                parts.into_iter().partition(|part| part.0.contains(&a));
            if !closed.is_empty() || first.iter().any(|part| part.0.contains(&b)) {
                return None;
            }
            let [inside, outside] =
                [(first, members[0]), (second, members[1])].map(|(parts, member)| {
                    let rest = parts.into_iter().flat_map(|part| part.1).collect();
                    self.condition(logic, Piece { members: vec![member], vars: vars.clone(), rest })
                });
            self.inside.push(inside);
            self.outside.push(outside);
            let member = logic.label(self.set, self.x, 1);
            self.filling.push(logic.exists_and(&[self.x], [member, inside]));
            return Some(());
        }
        let mut sides = [Vec::new(), Vec::new()];
        while let Some(piece) = pieces.pop() {
            let &[(_, is_in)] = &piece.members[..] else { return None };
            let condition = self.condition(logic, piece);
            if !logic.implies(condition, if is_in { self.barred } else { self.forced }) {
                sides[usize::from(is_in)].push(condition);
            }
        }
        match sides.map(|side| logic.or(side)) {
            [outside, Term::FALSE] => self.outside.push(outside),
            [Term::FALSE, inside] => {
                self.inside.push(inside);
                self.filling.push(term);
            }
            _ => return None,
        }
        Some(())
    }

    /// The steps that `term`, which is about `x`, offers to a member of the set, if it is no more.
    pub(super) fn offered_steps(&self, logic: &mut Logic, term: Term) -> Option<Term> {
        let mut steps = Vec::new();
        for mut piece in pieces(logic, term, self.set)? {
            matches!(piece.members[..], [(var, true)] if var != self.x).then_some(())?;
            piece.members.insert(0, (self.x, true));
            steps.push(self.condition(logic, piece));
        }
        Some(logic.or(steps))
    }
}

/// The body without a set that its conditions on single elements determine, as in a partition.
fn without_determined(logic: &mut Logic, body: Term, set: Set) -> Option<Term> {
    let x = logic.new_var(logic.set_sort(set));
    let mut conditions = Vec::new();
    for term in logic.conjuncts(body) {
        if let Some((var, broken)) = logic.as_exists(!term)
            && logic.var_sort(var) == logic.var_sort(x)
        {
            let (condition, member) = (logic.renamed(!broken, &[(var, x)]), logic.label(set, x, 1));
            let both = [true, false].map(|value| logic.given_that(condition, member, value));
            conditions.extend(both.iter().all(|&term| !logic.mentions(term, set)).then_some(both));
        }
    }
    let [member, other] = [0, 1].map(|side| logic.and(conditions.iter().map(|both| both[side])));
    logic.refutes(&[member, other]).then(|| logic.with_set(body, set, (x, member)))
}

/// `term` as a union of pieces with their members first, if no universal quantifier sees the set.
fn pieces(logic: &mut Logic, term: Term, set: Set) -> Option<Vec<Piece>> {
    fn alternatives(logic: &mut Logic, term: Term, set: Set) -> Option<Vec<Alternative>> {
        match (logic.node(term).clone(), term.is_negated()) {
            _ if term == Term::FALSE => Some(Vec::new()),
            (node, _) if !logic.mentions(term, set) || matches!(node, Node::Label(..)) => {
                Some(vec![(Vars::new(), vec![term])])
            }
            (Node::Count(Test::SOME, var, body), false) => {
                let fresh = logic.like(var);
                let body = logic.renamed(body, &[(var, fresh)]);
                product(
                    &[(Vars::from_slice(&[fresh]), Vec::new())],
                    &alternatives(logic, body, set)?,
                )
            }
            (Node::And(terms), false) => {
                terms.into_iter().try_fold(vec![Alternative::default()], |all, part| {
                    product(&all, &alternatives(logic, part, set)?)
                })
            }
            (Node::And(terms), true) => {
                let each = terms.into_iter().map(|part| alternatives(logic, !part, set));
                Some(each.collect::<Option<Vec<_>>>()?.concat())
            }
            (Node::Tally(..), _) => {
                let is_own = |&atom: &Term| match *logic.node(atom) {
                    Node::Label(own, var, _) => own == set && logic.has_var(term, var),
                    _ => false,
                };
                let atom = logic.descendants(term).into_iter().find(is_own)?;
                let [then, otherwise] =
                    [true, false].map(|value| logic.given_that(term, atom, value));
                (then != term).then_some(())?;
                let cases = logic.either(atom, then, otherwise);
                alternatives(logic, cases, set)
            }
            _ => None,
        }
    }
    let mut pieces = Vec::new();
    for (vars, terms) in alternatives(logic, term, set)? {
        let all = logic.and(terms);
        let (own, rest) = logic.split(all, |term| logic.mentions(term, set));
        let members = own.iter().map(|&atom| (logic.vars(atom)[0], !atom.is_negated()));
        let members = members.sorted_by_key(|member| !member.1).collect();
        if !logic.refutes(&rest) {
            pieces.push(Piece { members, vars, rest });
        }
    }
    Some(pieces)
}
