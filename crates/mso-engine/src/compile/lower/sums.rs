//! Comparisons of sums, and what an objective counts.

use mso::linear::{Counted, Linear, Wanted};
use mso::{Formula, Name, Objective, Problem};
use num_bigint::BigInt;
use num_integer::Integer;

use super::lowering::{BoundTo, Lowering, Scope};
use crate::base::{Halt, Result, SumTest, summable};
use crate::compile::logic::{Node, Set, SortNumber, Source, Summand, Term, Var};
use crate::compile::program::{Clause, Reaching};
use crate::compile::variant::AttributeScale;
use crate::limits::MAX_SUMMANDS;

/// A number, as what it gains from each of some conditions.
type Number = Vec<(BigInt, Term)>;

fn small(number: &BigInt) -> Result<i64> {
    summable(number.try_into().unwrap_or(i128::MAX))
}

impl Lowering<'_> {
    #[inline(never)]
    pub(super) fn linear(
        &mut self,
        linear: &Linear,
        source: &Formula,
        scope: &mut Scope,
    ) -> Result<Term> {
        let denominator = |summand: &mso::linear::Summand| -> BigInt {
            let summed = summand.counted.as_ref().and_then(Counted::attribute);
            let names = summand.attributes.iter().map(|each| each.labelling().name()).chain(summed);
            names.map(|name| &self.scale(name).denominator).product()
        };
        let denominators: Vec<_> = linear.summands.iter().map(denominator).collect();
        let common = denominators.iter().fold(BigInt::from(1), |common, own| common.lcm(own));
        small(&common)?;
        // Components that no outer set stands for get a set that is chosen here.
        let (mut parts, mut chosen) = (Vec::new(), Vec::<(Set, Term)>::new());
        for (summand, denominator) in linear.summands.iter().zip(denominators) {
            let (var, body, mut factors) = match &summand.counted {
                None => (None, Term::TRUE, Vec::new()),
                Some(Counted::Elements(attribute, binder, body)) => {
                    self.binding([binder], scope, |this, scope, vars, _| {
                        let value = attribute
                            .as_ref()
                            .map(|name| this.attribute(name, BoundTo::Element(vars[0])));
                        Ok((Some(vars[0]), this.term(body, scope)?, Vec::from_iter(value)))
                    })?
                }
                Some(Counted::Components(components)) => {
                    let (set, condition) = self.representatives(components, source, scope)?;
                    chosen.extend(condition.map(|condition| (set, condition)));
                    let var = self.out.logic.new_var(self.out.logic.set_sort(set));
                    (Some(var), self.out.logic.label(set, var, 1), Vec::new())
                }
            };
            for value in &summand.attributes {
                factors.push(self.attribute(
                    value.labelling().name(),
                    self.look_up(value.element(), scope).bound,
                ));
            }
            for label in &summand.labels {
                let (set, element) = (
                    self.set(label.labelling(), scope),
                    self.look_up(label.element(), scope).bound,
                );
                let labels = 1..self.out.logic.label_count(set);
                factors.push(
                    labels
                        .map(|own| {
                            (
                                own.into(),
                                self.at(&[element], |logic, vars| logic.label(set, vars[0], own)),
                            )
                        })
                        .collect(),
                );
            }
            let mut product = vec![(&common / denominator * summand.coefficient, body)];
            for factor in factors {
                if parts.len() + product.len() * factor.len() > MAX_SUMMANDS {
                    return Err(Halt::TooHard(format!(
                        "a comparison has more than {MAX_SUMMANDS} summands"
                    )));
                }
                let pairs = itertools::iproduct!(&product, &factor);
                product =
                    pairs.map(|(a, b)| (&a.0 * &b.0, self.out.logic.and([a.1, b.1]))).collect();
            }
            for (weight, body) in product {
                parts.push((Summand { var, weight: small(&weight)? }, body));
            }
        }
        let test = match linear.total {
            Wanted::NotNegative => SumTest::AtLeast(0),
            Wanted::Zero => SumTest::Exactly(0),
            Wanted::MultipleOf(modulus) => {
                SumTest::Modulo { remainder: 0, modulus: small(&(common * modulus))? }
            }
        };
        let (logic, (sets, conditions)): (_, (Vec<_>, Vec<_>)) =
            (&mut self.out.logic, chosen.into_iter().unzip());
        let sum = logic.sum(test, parts);
        let body = logic.and(conditions.into_iter().chain([sum]));
        Ok(logic.choose(&sets, body))
    }

    fn scale(&self, name: &Name) -> &AttributeScale {
        self.out
            .scales
            .iter()
            .find(|scale| scale.name == *name)
            .expect("each compared attribute has a scale")
    }

    /// The attribute of an element, times its denominator.
    fn attribute(&mut self, name: &Name, element: BoundTo) -> Number {
        let (scale, logic) = (self.scale(name).clone(), &mut self.out.logic);
        let sort: SortNumber = match element {
            BoundTo::Element(var) => logic.var_sort(var),
            BoundTo::Singleton(set) | BoundTo::Set(set) => logic.set_sort(set),
        };
        // A digit past the limit is refused anyway, so one of those is enough.
        let count = (scale.digits + u64::from(scale.has_negatives))
            .min(u64::from(mso::limits::SUM_BITS) + 1);
        let first = *self.digits.entry((name.clone(), sort)).or_insert_with(|| {
            logic
                .relations
                .extend((0..count).map(|digit| Source::Digit(scale.clone(), sort, digit)));
            logic.relations.len() as u32 - count as u32
        });
        let digit = |digit: u64| {
            let fact = self.at(&[element], |logic, vars: &[Var]| {
                logic.add(Node::Fact(first + digit as u32, vars.into()))
            });
            (BigInt::from(if digit == scale.digits { -1 } else { 1 }) << digit, fact)
        };
        (0..count).map(digit).collect()
    }

    /// Gives each thing that the objective or a `weigh` item counts an outer set of that size, which the free
    /// variables determine.
    pub(super) fn counted_sets(&mut self, problem: &Problem) -> Result<()> {
        let in_objective =
            problem.objective().into_iter().flat_map(Objective::counted).map(|own| own.1);
        let all: Vec<_> = in_objective.chain(problem.weighed_counts().map(|own| own.1)).collect();
        let sets: Vec<_> = all.iter().map(|counted| self.set_like(counted.element())).collect();
        self.out.outer.extend(&sets);
        for (counted, set) in all.into_iter().zip(sets) {
            let (source, scope) = (counted.as_formula(), &mut Scope::default());
            match counted {
                Counted::Elements(_, binder, body) => {
                    self.binding([binder], scope, |this, scope, vars, _| {
                        let member = this.term(body, scope)?;
                        let reaching = if this.out.logic.chooses(member) {
                            this.with_stand_ins(body, scope)?
                        } else {
                            None
                        };
                        this.define(set, (vars[0], member), reaching, &source);
                        Ok(())
                    })?
                }
                Counted::Components(components) => self.represent(components, set, &source)?,
            }
        }
        Ok(())
    }

    /// A new set of the sort of `element`.
    pub(super) fn set_like(&mut self, element: &mso::Binder) -> Set {
        let sort = self.sort_number(element.sort());
        self.out.logic.new_set(sort, 2)
    }

    /// Says that `set` has just the elements `var` that satisfy `member`, which `reaching` has with stand-ins.
    pub(super) fn define(
        &mut self,
        set: Set,
        (var, member): (Var, Term),
        reaching: Option<Reaching>,
        source: &Formula,
    ) {
        let logic = &mut self.out.logic;
        let mut agrees = |member| {
            let label = logic.label(set, var, 1);
            let agrees = logic.iff(label, member);
            logic.forall(&[var], agrees)
        };
        let reaching = reaching.map(|own| Reaching { term: agrees(own.term), ..own });
        self.out.clauses.push(Clause { reaching, ..Clause::new(agrees(member), source.clone()) });
    }
}
