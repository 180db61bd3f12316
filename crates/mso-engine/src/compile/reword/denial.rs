//! Takes apart a clause that denies the existence of a set.

use itertools::Itertools;

use super::chains::{Way, product};
use crate::base::Test;
use crate::compile::miniscope::components;
use crate::compile::{Logic, Node, Set, Term, Var, Vars};

/// No choice of `set` meets all these conditions. The simple ones are sorted by what they say of
/// the elements `x` and `y`, and the terms for them do not mention the set.
#[derive(Clone)]
pub(super) struct Denial {
    pub(super) set: Set,
    pub(super) x: Var,
    pub(super) y: Var,
    /// Elements that are not in the set, and elements that are.
    pub(super) barred: Term,
    pub(super) forced: Term,
    /// If x is in the set, so is y.
    pub(super) steps: Vec<Term>,
    /// For each of these some such element is in the set, and for each of those one is not.
    pub(super) inside: Vec<Term>,
    pub(super) outside: Vec<Term>,
    /// The conditions that gave the steps and `forced`, as they stand; likewise for `inside`.
    pub(super) closing: Vec<Term>,
    pub(super) filling: Vec<Term>,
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
    pub(super) fn of(logic: &mut Logic, clause: Term) -> Option<[Denial; 2]> {
        let mut vars = Vars::new();
        let mut conjuncts = logic.open_existentials(&mut vars, !clause, Logic::chooses);
        let choice = conjuncts.swap_remove(conjuncts.iter().position(|&term| logic.chooses(term))?);
        let (Node::Choose(mut sets, body), false) =
            (logic.node(choice).clone(), choice.is_negated())
        else {
            return None;
        };
        let is_table = |&term: &Term| {
            matches!(logic.node(term), Node::Allowed(..))
                && sets.iter().any(|&set| logic.mentions(term, set))
        };
        if sets.iter().any(|&set| logic.label_count(set) != 2)
            || logic.descendants(body).iter().any(is_table)
        {
            return None;
        }
        let body = logic.and(conjuncts.into_iter().chain([body]));
        let mut body = logic.exists(&vars, body);
        while sets.len() > 1 {
            let (at, rest) = (0..sets.len())
                .rev()
                .find_map(|at| Some((at, without_determined(logic, body, sets[at])?)))?;
            (_, body) = (sets.remove(at), rest);
        }
        let x = logic.new_var(logic.set_sort(sets[0]));
        let outsider = logic.label(sets[0], x, 0);
        let complement = logic.with_set(body, sets[0], (x, outsider));
        Some([body, complement].map(|body| Denial::sorted(logic, sets[0], x, body)))
    }

    fn sorted(logic: &mut Logic, set: Set, x: Var, body: Term) -> Denial {
        let (steps, inside, outside, closing, filling, others) = Default::default();
        let (y, barred, forced) = (logic.like(x), Term::FALSE, Term::FALSE);
        let mut denial =
            Denial { set, x, y, barred, forced, steps, inside, outside, closing, filling, others };
        let unsorted = logic
            .conjuncts(body)
            .into_iter()
            .filter(|&term| denial.add_ban(logic, term).is_none())
            .collect_vec();
        denial.others =
            unsorted.into_iter().filter(|&term| denial.add_demand(logic, term).is_none()).collect();
        denial
    }

    /// What a piece says of the elements that it puts in or out of the set, named x and y.
    fn condition(&self, logic: &mut Logic, Piece { members, vars, rest }: Piece) -> Term {
        let names = members.iter().map(|member| member.0).zip([self.x, self.y]).collect_vec();
        let hidden: Vars =
            vars.into_iter().filter(|&var| names.iter().all(|name| name.0 != var)).collect();
        let rest = logic.and(rest);
        let rest = logic.exists(&hidden, rest);
        logic.renamed(rest, &names)
    }

    fn add_ban(&mut self, logic: &mut Logic, term: Term) -> Option<()> {
        let pieces = pieces(logic, !term, self.set)?;
        let kinds = pieces
            .iter()
            .map(|piece| piece.members.iter().map(|member| member.1).collect_vec())
            .collect_vec();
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
            let met = logic.and([member, inside]);
            self.filling.push(logic.exists(&[self.x], met));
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
        if let (Node::Count(Test::SOME, var, broken), true) =
            (logic.node(term).clone(), term.is_negated())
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
    fn ways(logic: &mut Logic, term: Term, set: Set) -> Option<Vec<Way>> {
        match (logic.node(term).clone(), term.is_negated()) {
            _ if term == Term::FALSE => Some(Vec::new()),
            (node, _) if !logic.mentions(term, set) || matches!(node, Node::Label(..)) => {
                Some(vec![(Vars::new(), vec![term])])
            }
            (Node::Count(Test::SOME, var, body), false) => {
                let fresh = logic.like(var);
                let body = logic.renamed(body, &[(var, fresh)]);
                product(&[(Vars::from_slice(&[fresh]), Vec::new())], &ways(logic, body, set)?)
            }
            (Node::And(terms), false) => {
                terms.into_iter().try_fold(vec![Way::default()], |all, part| {
                    product(&all, &ways(logic, part, set)?)
                })
            }
            (Node::And(terms), true) => terms
                .into_iter()
                .map(|part| ways(logic, !part, set))
                .collect::<Option<Vec<_>>>()
                .map(|all| all.concat()),
            (Node::Tally(..), _) => {
                let is_own = |&atom: &Term| matches!(*logic.node(atom), Node::Label(own, var, _) if own == set && logic.vars(term).contains(&var));
                let atom = logic.descendants(term).into_iter().find(is_own)?;
                let [then, otherwise] =
                    [true, false].map(|value| logic.given_that(term, atom, value));
                (then != term).then_some(())?;
                let cases = logic.either(atom, then, otherwise);
                ways(logic, cases, set)
            }
            _ => None,
        }
    }
    let mut pieces = Vec::new();
    for (vars, terms) in ways(logic, term, set)? {
        let all = logic.and(terms);
        let (own, rest): (Vec<_>, Vec<_>) =
            logic.conjuncts(all).into_iter().partition(|&term| logic.mentions(term, set));
        let members = own.iter().map(|&atom| (logic.vars(atom)[0], !atom.is_negated()));
        let members = members.sorted_by_key(|member| !member.1).collect();
        if !logic.refutes(&rest) {
            pieces.push(Piece { members, vars, rest });
        }
    }
    Some(pieces)
}
