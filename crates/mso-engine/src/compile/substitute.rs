//! Terms with variables, atoms or sets replaced.

use rustc_hash::FxHashMap;

use super::logic::{Logic, Node, Set, Source, Term, Var, Vars};

impl Logic {
    /// `term` with each child replaced by `new` of it, simplified.
    pub(super) fn map_children(
        &mut self,
        term: Term,
        mut new: impl FnMut(&mut Logic, Term) -> Term,
    ) -> Term {
        let mut children = self.node(term).children().to_vec();
        children.iter_mut().for_each(|child| *child = new(self, *child));
        if self.node(term).children() == children {
            return term;
        }
        let rebuilt = match self.node(term).clone() {
            Node::And(_) => self.and(children),
            Node::Tally(test, _) => self.tally(test, children),
            Node::Count(test, var, _) => self.count(test, var, children[0]),
            Node::Sum(test, summands, _) => self.sum(test, summands.into_iter().zip(children)),
            Node::Choose(sets, _) => self.choose(&sets, children[0]),
            _ => unreachable!("atoms have no children to change"),
        };
        rebuilt.negated_if(term.is_negated())
    }

    /// Goes down from `term` and offers each node, without its sign, to `new`. If that returns a
    /// replacement, the children are not visited.
    pub(super) fn mapped(
        &mut self,
        term: Term,
        new: &mut dyn FnMut(&mut Logic, Term) -> Option<Term>,
    ) -> Term {
        fn visit(
            logic: &mut Logic,
            term: Term,
            new: &mut dyn FnMut(&mut Logic, Term) -> Option<Term>,
            known: &mut FxHashMap<Term, Term>,
        ) -> Term {
            let node = term.unsigned();
            let done = known.get(&node).copied().or_else(|| new(logic, node));
            let done = done.unwrap_or_else(|| {
                logic.map_children(node, |logic, child| visit(logic, child, new, known))
            });
            known.insert(node, done);
            done.negated_if(term.is_negated())
        }
        visit(self, term, new, &mut FxHashMap::default())
    }

    /// `term` under new `names` for its free variables. The last entry for a variable counts.
    pub(super) fn renamed(&mut self, term: Term, names: &[(Var, Var)]) -> Term {
        let name = |var: Var| names.iter().rfind(|name| name.0 == var).map_or(var, |name| name.1);
        self.mapped(term, &mut |logic, node| {
            if logic.vars(node).iter().all(|&var| name(var) == var) {
                return Some(node);
            }
            Some(match logic.node(node).clone() {
                Node::Equal(x, y) => logic.equal(name(x), name(y)),
                Node::Fact(relation, vars) => {
                    logic.fact(relation, vars.into_iter().map(name).collect())
                }
                Node::Label(set, var, label) => logic.add(Node::Label(set, name(var), label)),
                Node::Allowed(table, mut labels) => {
                    labels.iter_mut().for_each(|label| label.1 = name(label.1));
                    logic.add(Node::Allowed(table, labels))
                }
                Node::Count(test, var, body) => {
                    // A fresh variable cannot capture one of the new names.
                    let fresh = logic.like(var);
                    let body = logic.renamed(body, &[names, &[(var, fresh)]].concat());
                    logic.count(test, fresh, body)
                }
                Node::Sum(test, summands, bodies) => {
                    let mut names = names.to_vec();
                    let (outer, mut parts) = (names.len(), Vec::new());
                    for (mut summand, body) in summands.into_iter().zip(bodies) {
                        names.truncate(outer);
                        names.extend(summand.var.map(|var| (var, logic.like(var))));
                        summand.var = names.get(outer).map(|name| name.1);
                        parts.push((summand, logic.renamed(body, &names)));
                    }
                    logic.sum(test, parts)
                }
                _ => return None,
            })
        })
    }

    /// A new variable of the same sort.
    pub(super) fn like(&mut self, var: Var) -> Var {
        self.new_var(self.var_sort(var))
    }

    /// A fact, with its arguments sorted if its relation is known to be symmetric, so that both
    /// orders give the same term.
    pub(super) fn fact(&mut self, relation: u32, mut vars: Vars) -> Term {
        if let (Source::Base(_), &[x, y]) = (&self.relations[relation as usize], &vars[..])
            && self.var_sort(x) == self.var_sort(y)
        {
            if x == y && self.pair_facts.irreflexive {
                return Term::FALSE;
            }
            if self.pair_facts.symmetric {
                vars.sort_unstable();
            }
        }
        self.add(Node::Fact(relation, vars))
    }

    /// The definition of a fact about a query.
    pub(super) fn definition(&mut self, fact: Term) -> Option<Term> {
        let Node::Fact(relation, arguments) = self.node(fact) else { return None };
        let Source::Query(query) = &self.relations[*relation as usize] else { return None };
        let names: Vec<_> = query.vars.iter().copied().zip(arguments.iter().copied()).collect();
        Some(self.renamed(query.term, &names))
    }

    /// `term` with a truth value for a `part` whose variables are free in it.
    pub(super) fn given_that(&mut self, term: Term, part: Term, value: bool) -> Term {
        self.mapped(term, &mut |logic, node| match node == part.unsigned() {
            true => Some(Term::constant(value != part.is_negated())),
            false => logic.vars(part).iter().any(|&var| !logic.has_var(node, var)).then_some(node),
        })
    }

    /// `term` with `set` replaced by the elements `var` that satisfy `member`. No table may read it.
    pub(super) fn with_set(&mut self, term: Term, set: Set, (var, member): (Var, Term)) -> Term {
        self.mapped(term, &mut |logic, node| match *logic.node(node) {
            _ if !logic.mentions(node, set) => Some(node),
            Node::Label(_, element, _) => Some(logic.renamed(member, &[(var, element)])),
            _ => None,
        })
    }
}
