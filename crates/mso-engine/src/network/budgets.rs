//! Takes the budgets out of a network, so that they can be priced as the objective is.

use super::definition::{Allowance, Index, Network, Role};
use super::domain::Alphabet;
use crate::base::{Lists, NONE};

impl Network {
    /// The indices of the totals that belong to no element.
    pub(crate) fn budgets(&self) -> Vec<u32> {
        let has_totals = self.domains.iter().any(|domain| domain.total().is_some());
        let all = 0..if has_totals { self.indices.len() as u32 } else { 0 };
        all.filter(|&index| {
            self.indices[index as usize].home == NONE && self.domain(index).total().is_some()
        })
        .collect()
    }

    /// The same network with each budget as one of its [`allowances`](Self::allowances).
    pub(crate) fn without_budgets(&self) -> Network {
        let budgets = self.budgets();
        let mut network = Network { factors: Vec::new(), scopes: Lists::default(), ..self.clone() };
        for &index in &budgets {
            let total = self.domain(index).total().expect("a budget is a total");
            let cap = if total.is_least { -(total.bound as i64) } else { total.bound as i64 };
            network
                .allowances
                .push(Allowance { spends: vec![Vec::new(); self.indices.len()], cap });
            network.indices[index as usize] =
                Index { domain: self.domains.len() as u32, home: NONE };
        }
        network.domains.push(Alphabet::plain(1));
        for (factor, scope) in self.factors.iter().zip(self.scopes.iter()) {
            let budget = scope
                .last()
                .filter(|_| factor.role == Role::Increment)
                .and_then(|last| budgets.binary_search(last).ok());
            let (Some(budget), &[variable, index]) = (budget, scope) else {
                network.add_factor(factor.role, factor.number, scope.iter().copied());
                continue;
            };
            let (total, allowance) = (
                self.domain(index).total().expect("a budget is a total"),
                &mut network.allowances[budget],
            );
            let amounts = self.functions[factor.number as usize]
                .values
                .iter()
                .map(|&code| total.amounts[code as usize] as i64);
            // A lower bound is a cap on what the letters fall short of their most.
            let most = amounts.clone().max().unwrap_or(0);
            let spends = &mut allowance.spends[variable as usize];
            spends.resize(amounts.len(), 0);
            spends.iter_mut().zip(amounts).for_each(|(spend, amount)| {
                *spend += if total.is_least { most - amount } else { amount }
            });
            allowance.cap += if total.is_least { most } else { 0 };
        }
        // The planner asks what kinds of domain there are, so those that are no longer used have to go.
        let is_used =
            |domain: usize| network.indices.iter().any(|index| index.domain as usize == domain);
        for domain in (0..network.domains.len())
            .filter(|&domain| network.domains[domain].total().is_some() && !is_used(domain))
            .collect::<Vec<_>>()
        {
            network.domains[domain] = Alphabet::plain(1);
        }
        network
    }
}
