//! The counters and tables that fix the parity of a sum, as a graph whose lengths a budget pays for.
//!
//! Each such *equation* is a node, and each yes-or-no variable is an arc between the two equations that
//! read it. Changing the parity of one equation alone is then impossible: the variables that say yes
//! form paths between the equations that are still odd. So the distances between those bound what is
//! still to be spent. The equations of a path are the degrees of its nodes.

use itertools::Itertools;

use super::definition::{Network, Role};
use crate::base::{DEAD, Lists, NONE, for_each_tuple};
use crate::states::Monoid;

pub(crate) struct Equations {
    /// The index of the budget, and its bound.
    pub(crate) budget: u32,
    pub(crate) bound: u64,
    pub(crate) equations: Vec<Equation>,
    /// By index. Other indices than variables have no ends.
    pub(crate) terms: Vec<EquationTerm>,
    /// The variables of each equation.
    pub(crate) variables: Lists,
}

pub(crate) struct Equation {
    /// Its counter, or [`NONE`] for a table.
    pub(crate) counter: u32,
    /// For each state of the counter, whether an odd number of variables still has to say yes. A table
    /// has just the state 0.
    pub(crate) is_odd: Vec<bool>,
}

#[derive(Clone, Copy)]
pub(crate) struct EquationTerm {
    /// Each with the factor by which it reads the variable. A path may end at a missing one.
    pub(crate) ends: [Option<(u32, u32)>; 2],
    /// What the letter 1 spends, and by which factor.
    pub(crate) amount: u64,
    pub(crate) spender: u32,
}

/// Variables, each with the factor that reads it.
type Read = Vec<(u32, u32)>;

impl Network {
    /// For the first budget with an upper bound, if most of what it pays for is in two equations.
    pub(crate) fn equations(&self) -> Option<Equations> {
        let total = |index: u32| self.domain(index).total().filter(|total| !total.is_least);
        let (budget, total) =
            self.budgets().into_iter().find_map(|own| Some((own, total(own)?)))?;
        let numbered = self.factors.iter().zip(self.scopes.iter()).zip(0..);
        let increments = numbered.filter(|each| each.0.0.role == Role::Increment);
        let fed = increments.map(|((_, scope), factor)| (scope[scope.len() - 1], factor));
        let feeding: Lists = Lists::grouped(self.indices.len(), fed);
        let mut terms =
            vec![EquationTerm { ends: [None; 2], amount: 0, spender: NONE }; self.indices.len()];
        for &factor in &feeding[budget] {
            if let (&[variable, _], &[_, code]) = (&self.scopes[factor], self.values(factor)) {
                let [no, yes] =
                    [self.values(factor)[0], code].map(|code| total.amounts[code as usize]);
                let term = &mut terms[variable as usize];
                (term.amount, term.spender) = (yes.saturating_sub(no), factor);
            }
        }
        let counters = (0..self.indices.len() as u32).filter_map(|index| {
            self.counter_equation(index, self.domain(index).monoid()?, &feeding[index])
        });
        let tables =
            (0..self.factors.len() as u32).filter_map(|factor| self.table_equation(factor));
        let tables = tables.sorted_by_key(|each| each.1.len() < 2);
        let (mut equations, mut variables) = (Vec::new(), Lists::default());
        // Leaving out an equation only lowers the bounds.
        for (equation, read) in counters.chain(tables) {
            let has_room = |&(variable, _): &(u32, u32)| terms[variable as usize].ends[1].is_none();
            if read.iter().all(has_room) && read.iter().map(|each| each.0).all_unique() {
                for &(variable, factor) in &read {
                    let ends = &mut terms[variable as usize].ends;
                    ends[usize::from(ends[0].is_some())] = Some((equations.len() as u32, factor));
                }
                variables.push(read.iter().map(|each| each.0));
                equations.push(equation);
            }
        }
        let paid = terms.iter().filter(|term| term.amount > 0);
        (2 * paid.clone().filter(|term| term.ends[1].is_some()).count() > paid.count())
            .then_some(Equations { budget, bound: total.bound, equations, terms, variables })
    }

    fn values(&self, factor: u32) -> &[u32] {
        &self.functions[self.factors[factor as usize].number as usize].values
    }

    /// Each variable has to add one and the same thing, and only for its letter 1.
    fn counter_equation(
        &self,
        counter: u32,
        monoid: &Monoid,
        factors: &[u32],
    ) -> Option<(Equation, Read)> {
        let (mut read, mut unit) = (Read::new(), None);
        for &factor in factors {
            let states = self.values(factor).iter().map(|&code| monoid.state(code)).collect_vec();
            match (&self.scopes[factor], &states[..]) {
                _ if states.iter().all(|&state| state == 0) => {}
                (&[variable, _], &[0, own]) if own != DEAD && *unit.get_or_insert(own) == own => {
                    read.push((variable, factor))
                }
                _ => return None,
            }
        }
        // The parity of the units in each state, and that of those which are accepted.
        let (mut parities, mut wanted, mut state) = (vec![None; monoid.len()], None, 0);
        for is_odd in [false, true].into_iter().cycle() {
            let Some(parity) = parities.get_mut(state as usize) else { break };
            if let Some(earlier) = parity.replace(is_odd) {
                (earlier == is_odd).then_some(())?;
                break;
            }
            (!monoid.can_accept(state, 0) || *wanted.get_or_insert(is_odd) == is_odd)
                .then_some(())?;
            state = monoid.add(state, unit?);
        }
        let wanted = wanted?;
        let is_odd = parities.into_iter().map(|parity| parity == Some(!wanted)).collect();
        Some((Equation { counter, is_odd }, read))
    }

    fn table_equation(&self, factor: u32) -> Option<(Equation, Read)> {
        let function = &self.functions[self.constraint(factor)? as usize];
        function.sizes.iter().all(|&size| size == 2).then_some(())?;
        let (mut values, mut parities) = (function.values.iter(), Vec::new());
        for_each_tuple(&function.sizes, |letters| {
            parities
                .extend((values.next() != Some(&0)).then(|| letters.iter().sum::<u32>() % 2 == 1));
        });
        let is_odd = vec![parities.into_iter().all_equal_value().ok()?];
        let read = self.scopes[factor].iter().map(|&variable| (variable, factor)).collect();
        Some((Equation { counter: NONE, is_odd }, read))
    }
}
