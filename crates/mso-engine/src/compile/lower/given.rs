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
        let given: Vec<_> =
            labels.iter().copied().filter(|label| self.given.contains_key(&label.0)).collect();
        let (sizes, mut cases) =
            (given.iter().map(|x| self.label_count(x.0)).collect::<Vec<_>>(), Vec::new());
        for_each_tuple(&sizes, |values| {
            let rest = self.table_with(table, &labels, &is_given, values);
            let facts = given.iter().zip(values).map(|(&(set, var), &x)| self.label(set, var, x));
            let conjuncts: Vec<Term> = facts.chain([rest]).collect();
            cases.push(self.and(conjuncts));
        });
        self.or(cases)
    }

    /// A table atom whose known positions have these values, in order.
    pub(in crate::compile) fn table_with(
        &mut self,
        mut table: u32,
        labels: &[(Set, Var)],
        is_known: &[bool],
        values: &[u32],
    ) -> Term {
        let open: Vec<_> =
            labels.iter().zip(is_known).filter(|each| !each.1).map(|each| *each.0).collect();
        if open.len() < labels.len() {
            let sizes = open.iter().map(|x| self.label_count(x.0)).collect();
            let whole = &self.tables[table as usize];
            if open.is_empty() {
                return Term::constant(whole.allows(values));
            }
            self.tables.push(slice(whole, is_known, values, sizes));
            table = self.tables.len() as u32 - 1;
        }
        self.add(Node::Allowed(table, open))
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
