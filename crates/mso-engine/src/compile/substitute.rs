//! Terms with variables, atoms or sets replaced.

use rustc_hash::FxHashMap;

use super::{Logic, Node, Set, Source, Term, Var, Vars};

impl Logic {
    /// `term` with the outermost nodes replaced for which `new` has something. It is given them
    /// without their sign.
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
            let done =
                known.get(&node).copied().or_else(|| new(logic, node)).unwrap_or_else(|| {
                    let mut children = logic.node(node).children().to_vec();
                    children.iter_mut().for_each(|child| *child = visit(logic, *child, new, known));
                    logic.with_children(node, children)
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
                Node::Allowed(table, labels) => logic.add(Node::Allowed(
                    table,
                    labels.into_iter().map(|(set, var)| (set, name(var))).collect(),
                )),
                Node::Count(test, var, body) => {
                    // A fresh variable cannot capture one of the new names.
                    let fresh = logic.like(var);
                    let body = logic.renamed(body, &[names, &[(var, fresh)]].concat());
                    logic.count(test, fresh, body)
                }
                _ => return None,
            })
        })
    }

    /// A new variable of the same sort.
    pub(super) fn like(&mut self, var: Var) -> Var {
        self.new_var(self.var_sort(var))
    }

    /// A fact, in one spelling if its relation is known to be symmetric.
    pub(super) fn fact(&mut self, relation: u32, mut vars: Vars) -> Term {
        if let (Source::Base(_), &[x, y]) = (&self.relations[relation as usize], &vars[..])
            && self.var_sort(x) == self.var_sort(y)
        {
            if x == y && self.pairs.irreflexive {
                return Term::FALSE;
            }
            if self.pairs.symmetric {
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
            false => {
                logic.vars(part).iter().any(|var| !logic.vars(node).contains(var)).then_some(node)
            }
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

    pub(super) fn mentions(&self, term: Term, set: Set) -> bool {
        self.sets(term).contains(&set)
    }
}
