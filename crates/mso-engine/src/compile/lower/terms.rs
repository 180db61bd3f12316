//! The normal form of each construct.

use mso::{Binder, Form, Formula, Kind, Label, Name, Relation, Sort, Variable};

use super::lowering::{BoundTo, Lowering, Scope};
use crate::base::{Halt, Optimisation, Result, Test};
use crate::compile::logic::{Logic, Node, Set, Source, Term, Var, Vars};
use crate::limits::MAX_CALLS;

impl Lowering<'_> {
    pub(super) fn term(&mut self, formula: &Formula, scope: &mut Scope) -> Result<Term> {
        Ok(match formula.form() {
            Form::Constant(value) => Term::constant(*value),
            Form::Not(inner) => !self.term(inner, scope)?,
            Form::And(parts) | Form::Or(parts) => {
                let terms =
                    parts.iter().map(|part| self.term(part, scope)).collect::<Result<Vec<_>>>()?;
                match formula.form() {
                    Form::And(_) => self.out.logic.and(terms),
                    _ => self.out.logic.or(terms),
                }
            }
            Form::Implies(left, right) | Form::Iff(left, right) => {
                let (left, right) = (self.term(left, scope)?, self.term(right, scope)?);
                match formula.form() {
                    Form::Iff(..) => self.out.logic.iff(left, right),
                    _ => self.out.logic.or([!left, right]),
                }
            }
            Form::Exists(binders, body) | Form::Forall(binders, body) => {
                let universal = matches!(formula.form(), Form::Forall(..));
                self.binding(binders, scope, |this, scope, vars, sets| {
                    let body = this.term(body, scope)?.negated_if(universal);
                    let body = this.out.logic.exists(vars, body);
                    Ok(this.out.logic.choose(sets, body).negated_if(universal))
                })?
            }
            Form::Counting(quantity, binder, body) => {
                self.binding([binder], scope, |this, scope, vars, _| {
                    let body = this.term(body, scope)?;
                    Test::normal(*quantity, |test| this.out.logic.count(test, vars[0], body))
                        .ok_or_else(|| unknown(formula))
                })?
            }
            Form::Partition(parts, within) => self.partition(parts, within.as_ref(), scope)?,
            Form::Call(name, arguments) => self.call(name, arguments, scope)?,
            Form::Linear(linear) => self.linear(linear, formula, scope)?,
            Form::Reachable(step, sources, targets) if self.reaching.is_some() => {
                self.reaches(step, [sources, targets], scope)?
            }
            Form::Connected(..) | Form::Acyclic(_) | Form::Forest(_) | Form::Reachable(..) => {
                self.reachables += usize::from(matches!(formula.form(), Form::Reachable(..)));
                let kind = |variable: &Variable| match self.look_up(variable, scope).bound {
                    BoundTo::Set(_) => Kind::Set,
                    _ => Kind::Element,
                };
                let expansion = mso::expand(formula, &kind).ok_or_else(|| unknown(formula))?;
                self.term(&expansion, scope)?
            }
            _ => self.atom(formula, scope)?,
        })
    }

    #[inline(never)]
    fn atom(&mut self, formula: &Formula, scope: &Scope) -> Result<Term> {
        let bound = |variable: &Variable| self.look_up(variable, scope).bound;
        let labelled = |labels: &[&Label]| -> (Vec<Set>, Vec<BoundTo>) {
            let pair = |label: &Label| (self.set(label.labelling(), scope), bound(label.element()));
            labels.iter().copied().map(pair).unzip()
        };
        Ok(match formula.form() {
            Form::Equal(left, right) => match (bound(left), bound(right)) {
                (BoundTo::Element(x), BoundTo::Element(y)) => self.out.logic.equal(x, y),
                (BoundTo::Element(x), BoundTo::Singleton(set))
                | (BoundTo::Singleton(set), BoundTo::Element(x)) => self.out.logic.label(set, x, 1),
                _ => {
                    let (left, right) = (self.set(left, scope), self.set(right, scope));
                    self.everywhere(left, |logic, x| same_label(logic, (left, x), (right, x)))
                }
            },
            Form::Member(element, set) => {
                let set = self.set(set, scope);
                self.at(&[bound(element)], |logic, vars| logic.label(set, vars[0], 1))
            }
            Form::Subset(small, large) => {
                let (small, large) = (self.set(small, scope), self.set(large, scope));
                self.everywhere(small, |logic, x| {
                    let ways = [logic.label(small, x, 0), logic.label(large, x, 1)];
                    logic.or(ways)
                })
            }
            Form::Size(set, quantity) => {
                let set = self.set(set, scope);
                let logic = &mut self.out.logic;
                let x = logic.new_var(logic.set_sort(set));
                let member = logic.label(set, x, 1);
                Test::normal(*quantity, |test| logic.count(test, x, member))
                    .ok_or_else(|| unknown(formula))?
            }
            Form::Relation(symbol, arguments) => {
                let bindings = arguments.iter().map(|argument| self.look_up(argument, scope));
                let (bounds, sorts): (Vec<_>, Vec<Sort>) =
                    bindings.map(|b| (b.bound, b.sort)).unzip();
                let relation = self.relation(Relation::new(symbol.clone(), sorts));
                self.at(&bounds, |logic, vars| logic.add(Node::Fact(relation, vars.into())))
            }
            Form::LabelIs(label, value) => {
                let (sets, bounds) = labelled(&[label]);
                self.at(&bounds, |logic, vars| logic.label(sets[0], vars[0], *value))
            }
            Form::LabelsEqual(left, right) => {
                let (sets, bounds) = labelled(&[left, right]);
                self.at(&bounds, |logic, vars| {
                    same_label(logic, (sets[0], vars[0]), (sets[1], vars[1]))
                })
            }
            Form::Allowed(name, labels) => {
                let (sets, bounds) = labelled(&labels.iter().collect::<Vec<_>>());
                let table = self.table(name);
                let declared = &self.out.logic.tables[table as usize];
                if declared.is_full() || labels.is_empty() {
                    return Ok(Term::constant(declared.is_full() || declared.allows(&[])));
                }
                self.check_given_cases(name, &sets)?;
                self.at(&bounds, |logic, vars| {
                    logic.allowed(table, sets.into_iter().zip(vars.iter().copied()).collect())
                })
            }
            _ => return Err(unknown(formula)),
        })
    }

    /// An atom about elements, where a free element stands for the member of its singleton.
    pub(super) fn at(
        &mut self,
        elements: &[BoundTo],
        atom: impl FnOnce(&mut Logic, &[Var]) -> Term,
    ) -> Term {
        let logic = &mut self.out.logic;
        let (mut member_vars, mut conjuncts) = (Vars::new(), Vec::new());
        let var = |bound: &BoundTo| match *bound {
            BoundTo::Element(var) => var,
            BoundTo::Singleton(set) | BoundTo::Set(set) => {
                let var =
                    *self.members.entry(set).or_insert_with(|| logic.new_var(logic.set_sort(set)));
                if !member_vars.contains(&var) {
                    member_vars.push(var);
                    conjuncts.push(logic.label(set, var, 1));
                }
                var
            }
        };
        let vars: Vars = elements.iter().map(var).collect();
        let universal = self.is_asserting_atom && member_vars.len() == 1;
        conjuncts.push(atom(logic, &vars).negated_if(universal));
        logic.exists_and(&member_vars, conjuncts).negated_if(universal)
    }

    /// A condition on every element of the sort of `set`.
    fn everywhere(&mut self, set: Set, condition: impl FnOnce(&mut Logic, Var) -> Term) -> Term {
        let logic = &mut self.out.logic;
        let x = logic.new_var(logic.set_sort(set));
        let body = condition(logic, x);
        logic.forall(&[x], body)
    }

    #[inline(never)]
    fn partition(
        &mut self,
        parts: &[Variable],
        within: Option<&(Binder, Formula)>,
        scope: &mut Scope,
    ) -> Result<Term> {
        let parts: Vec<Set> = parts.iter().map(|part| self.set(part, scope)).collect();
        let divided = |logic: &mut Logic, x: Var, inside: Term| {
            let mut ways: Vec<Term> = parts.iter().map(|&part| logic.label(part, x, 1)).collect();
            // An element outside takes up the one place that a part would have.
            ways.push(!inside);
            logic.tally(Test::Exactly(1), ways)
        };
        match within {
            None => Ok(self.everywhere(parts[0], |logic, x| divided(logic, x, Term::TRUE))),
            Some((binder, inside)) => self.binding([binder], scope, |this, scope, vars, _| {
                let inside = this.term(inside, scope)?;
                let body = divided(&mut this.out.logic, vars[0], inside);
                Ok(this.out.logic.forall(vars, body))
            }),
        }
    }

    fn relation(&mut self, relation: Relation) -> u32 {
        let relations = &mut self.out.logic.relations;
        *self.relations.entry(relation).or_insert_with_key(|relation| {
            relations.push(Source::Base(relation.clone()));
            relations.len() as u32 - 1
        })
    }

    #[inline(never)]
    fn call(&mut self, name: &Name, arguments: &[Variable], scope: &Scope) -> Result<Term> {
        let (bindings, mut inner, body) = self.enter(name, arguments, scope);
        let key = (name.clone(), bindings);
        if let Some(&term) = self.calls.get(&key) {
            return Ok(term);
        }
        if self.calls.len() >= MAX_CALLS {
            let message = format!("the definitions expand to more than {MAX_CALLS} calls");
            return Err(Halt::TooHard(message));
        }
        let term = match self.defined_relation(name)? {
            Some((parameters, atom)) => {
                let bounds: Vec<BoundTo> = key.1.iter().map(|binding| binding.bound).collect();
                self.at(&bounds, |logic, vars| {
                    let Node::Fact(relation, formal) = logic.node(atom) else { return atom };
                    let position = |var| parameters.iter().position(|other| other == var);
                    let arguments =
                        formal.iter().map(|var| vars[position(var).expect("a parameter")]);
                    logic
                        .add(Node::Fact(*relation, arguments.collect()))
                        .negated_if(atom.is_negated())
                })
            }
            None => self.term(&body, &mut inner)?,
        };
        self.calls.insert(key, term);
        Ok(term)
    }

    /// Makes a set-free definition one query for all its uses. Gives its parameters and that fact.
    pub(super) fn defined_relation(&mut self, name: &Name) -> Result<Option<(Vars, Term)>> {
        if let Some(known) = self.defined.get(name) {
            return Ok(known.clone());
        }
        let definition = self.problem.definition(name).expect("the problem was checked");
        let parameters = definition.parameters();
        let mut answer = None;
        if self.out.variant.uses(Optimisation::Queries)
            && parameters.iter().all(|binder| binder.kind() == Kind::Element)
        {
            answer = self.binding(parameters, &mut Scope::default(), |this, scope, vars, _| {
                let body = this.term(definition.body(), scope)?;
                Ok(this.out.logic.as_fact(body).map(|atom| (vars.into(), atom)))
            })?;
        }
        self.defined.insert(name.clone(), answer.clone());
        Ok(answer)
    }
}

fn same_label(logic: &mut Logic, left: (Set, Var), right: (Set, Var)) -> Term {
    let both = |logic: &mut Logic, label| {
        [logic.label(left.0, left.1, label), logic.label(right.0, right.1, label)]
    };
    let counts = [logic.label_count(left.0), logic.label_count(right.0)];
    if counts == [2, 2] {
        let [left, right] = both(logic, 1);
        return logic.iff(left, right);
    }
    let mut ways = Vec::new();
    for label in 0..counts[0].min(counts[1]) {
        let pair = both(logic, label);
        ways.push(logic.and(pair));
    }
    logic.or(ways)
}

fn unknown(formula: &Formula) -> Halt {
    Halt::Input(format!("this version of the engine does not know the construct in `{formula}`"))
}
