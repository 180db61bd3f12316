//! Given variables. They become relations of the input, so what speaks only of them is set-free.

use mso::{Binder, Name, Relation, Symbol, Table};

use super::lowering::{Binding, BoundTo, Lowering};
use crate::base::{Halt, Result, for_each_tuple};
use crate::compile::logic::{Logic, Node, Set, Singleton, Source, Term, Var};
use crate::limits::MAX_GIVEN_CASES;

impl Lowering<'_> {
    pub(super) fn declare_given(&mut self, binder: &Binder) -> Result<()> {
        let Binding { bound, sort } = self.new_binding(binder)?;
        let logic = &mut self.out.logic;
        let (set, bound) = match bound {
            BoundTo::Element(var) => {
                let set = logic.new_set(logic.var_sort(var), 2);
                logic.singletons.push(Singleton::Relation(logic.relations.len() as u32));
                (set, BoundTo::Singleton(set))
            }
            BoundTo::Set(set) | BoundTo::Singleton(set) => (set, bound),
        };
        logic.given.insert(set, logic.relations.len() as u32);
        let count = logic.label_count(set);
        for label in u32::from(count == 2)..count {
            let symbol = Symbol::Given(binder.name().clone(), label);
            logic.relations.push(Source::Base(Relation::new(symbol, vec![sort])));
        }
        self.free.insert(binder.name().clone(), Binding { bound, sort });
        Ok(())
    }

    /// Refuses a table atom for which [`Logic::allowed`] would make too many cases.
    pub(super) fn check_given_cases(&self, table: &Name, sets: &[Set]) -> Result<()> {
        let logic = &self.out.logic;
        let given = sets.iter().filter(|set| logic.given.contains_key(set));
        if given.map(|&set| f64::from(logic.label_count(set))).product::<f64>() > MAX_GIVEN_CASES {
            return Err(Halt::TooHard(format!(
                "`{table}` is applied to more than {MAX_GIVEN_CASES} tuples of given labels"
            )));
        }
        Ok(())
    }
}

impl Logic {
    /// A table atom, with a case for each tuple of labels that the input may give it.
    pub(super) fn allowed(&mut self, table: u32, labels: Vec<(Set, Var)>) -> Term {
        let is_given: Vec<bool> = labels.iter().map(|x| self.given.contains_key(&x.0)).collect();
        let (given, open): (Vec<_>, Vec<_>) =
            labels.into_iter().partition(|label| self.given.contains_key(&label.0));
        if given.is_empty() {
            return self.add(Node::Allowed(table, open));
        }
        let whole = self.tables[table as usize].clone();
        let [given_sizes, open_sizes] = [&given, &open]
            .map(|labels| labels.iter().map(|x| self.label_count(x.0)).collect::<Vec<_>>());
        let mut cases = Vec::new();
        for_each_tuple(&given_sizes, |values| {
            let rest = if open.is_empty() {
                Term::constant(whole.allows(values))
            } else {
                self.tables.push(slice(&whole, &is_given, values, open_sizes.clone()));
                self.add(Node::Allowed(self.tables.len() as u32 - 1, open.clone()))
            };
            let facts = given.iter().zip(values).map(|(&(set, var), &x)| self.label(set, var, x));
            let conjuncts: Vec<Term> = facts.chain([rest]).collect();
            cases.push(self.and(conjuncts));
        });
        self.or(cases)
    }
}

/// The table of the other positions, when the given ones have these values.
fn slice(whole: &Table, is_given: &[bool], values: &[u32], sizes: Vec<u32>) -> Table {
    let (whole, is_given, values) = (whole.clone(), is_given.to_vec(), values.to_vec());
    Table::from_fn(whole.name().clone(), sizes, move |open| {
        let mut sources = [open.iter(), values.iter()];
        let labels = is_given.iter().filter_map(|&given| sources[usize::from(given)].next());
        whole.allows(&labels.copied().collect::<Vec<_>>())
    })
}
