//! Solutions and lower bounds by clause learning.
//!
//! It assumes that nothing costs anything. Each *core* of assumptions that cannot all hold raises the
//! bound, and is replaced by the assumption that just one of them fails. Graphs and quantified clauses are
//! checked on each solution, and add the conditions that it breaks.

use batsat::Lit;
use indexmap::IndexMap;
use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::definition::FlatNetwork;
use super::encode::Encoder;
use super::learning::{Learner, Reply, steps};
use super::literal::Literal;
use super::refute::Refuter;
use crate::base::{Budget, Result};
use crate::strategy::MAX_MINIMISED_CORE;

/// What a call has come to.
pub(crate) enum Lead {
    Solution(Vec<u32>),
    /// No solution costs as little as the limit.
    Exhausted,
    /// Its steps are spent.
    Pause,
}

pub(crate) struct Cores {
    /// With the variables and inequalities that quantified clauses have added.
    network: FlatNetwork,
    variables: usize,
    learner: Learner,
    refuters: Vec<Refuter>,
    /// No solution within the limits so far costs less.
    pub(crate) least: i64,
    /// The literals that cost something if they are true.
    costly: IndexMap<Lit, CostlyLiteral, FxBuildHasher>,
    /// For each core: its literals, and for each number from 2 a literal that is true if so many are.
    counts: Vec<(Vec<Lit>, Vec<Lit>)>,
    /// A core, a number and a cost for reaching it. They wait until the other assumptions hold together.
    delayed: Vec<(usize, usize, i64)>,
    /// Only literals that cost this much are assumed false.
    level: i64,
}

#[derive(Default)]
struct CostlyLiteral {
    cost: i64,
    /// The core and the number that it stands for, if any.
    count: Option<(usize, usize)>,
}

impl Cores {
    /// It tries the cheapest letters first, or else the dearest.
    pub(crate) fn new(network: &FlatNetwork, is_thrifty: bool) -> Self {
        let (mut learner, mut costly) = (Learner::new(), IndexMap::default());
        learner.catch_up(network, &|variable| {
            let costs = network.variables[variable as usize].costs.iter();
            (
                if is_thrifty { costs.position_min() } else { costs.position_max() }.unwrap_or(0)
                    as u32,
                false,
            )
        });
        for (own, variable) in network.variables.iter().zip(0..) {
            costly.extend(steps(variable, &own.costs).map(|(literal, cost)| {
                (learner.literal(literal), CostlyLiteral { cost, count: None })
            }));
        }
        Cores {
            refuters: network.quantified.iter().map(Refuter::new).collect(),
            variables: network.variables.len(),
            least: network.floor(),
            network: network.clone(),
            counts: Vec::new(),
            delayed: Vec::new(),
            level: i64::MAX,
            learner,
            costly,
        }
    }

    /// Says that no solution within the limits from now on has these letters.
    pub(crate) fn rule_out(&mut self, literal: Literal) {
        let literal = self.learner.literal(literal);
        self.learner.add_clause(vec![!literal]);
    }

    /// Works towards a solution that costs at most `limit`, until the budget has spent `until`. The limit
    /// never rises. A solution that it gives may cost more.
    pub(crate) fn advance(&mut self, limit: i64, until: u64, budget: &Budget) -> Result<Lead> {
        while self.least <= limit {
            for (&literal, own) in
                self.costly.iter_mut().filter(|each| each.1.cost > limit.saturating_sub(self.least))
            {
                self.learner.add_clause(vec![!literal]);
                own.cost = 0;
            }
            let assumed = self
                .costly
                .iter()
                .filter(|each| each.1.cost >= self.level)
                .map(|each| !*each.0)
                .collect_vec();
            match self.learner.solve(&assumed, until, budget)? {
                Reply::Core(core) if core.is_empty() => break,
                Reply::Core(core) => self.pay(core, budget)?,
                Reply::Solution(mut letters) => {
                    if !self.add_faults(&letters, budget)? {
                        letters.truncate(self.variables);
                        self.assume_more();
                        return Ok(Lead::Solution(letters));
                    }
                }
                Reply::Unknown => {}
            }
            if budget.spent() >= until {
                return Ok(Lead::Pause);
            }
        }
        Ok(Lead::Exhausted)
    }

    /// Whether the letters break anything.
    fn add_faults(&mut self, letters: &[u32], budget: &Budget) -> Result<bool> {
        let mut is_broken = false;
        for graph in &self.network.graphs {
            budget.spend_rows(3 * graph.items.len())?;
            for fault in graph.faults(letters) {
                let clause =
                    fault.into_iter().map(|literal| self.learner.literal(literal)).collect();
                self.learner.add_clause(clause);
                is_broken = true;
            }
        }
        for refuter in self.refuters.iter_mut().filter(|_| !is_broken).collect_vec() {
            for (gates, root) in refuter.faults(letters, budget)? {
                Encoder::new(&mut self.network, &gates).require(root);
                is_broken = true;
            }
        }
        self.learner.catch_up(&self.network, &|_| (0, false));
        Ok(is_broken)
    }

    fn pay(&mut self, mut core: Vec<Lit>, budget: &Budget) -> Result<()> {
        let mut needed = 0;
        while needed < core.len() && (2..=MAX_MINIMISED_CORE).contains(&core.len()) {
            let others = [&core[..needed], &core[needed + 1..]].concat();
            match self.learner.solve(&others, 0, budget)? {
                Reply::Core(smaller) => core.retain(|literal| smaller.contains(literal)),
                _ => needed += 1,
            }
        }
        let literals = core.into_iter().map(|literal| !literal).collect_vec();
        let cost = literals.iter().map(|literal| self.costly[literal].cost).min().unwrap_or(0);
        self.least += cost;
        for literal in &literals {
            let own = &mut self.costly[literal];
            own.cost -= cost;
            self.delayed.extend(own.count.map(|(core, number)| (core, number + 1, cost)));
        }
        self.learner.add_clause(literals.clone());
        self.delayed.push((self.counts.len(), 2, cost));
        self.counts.push((literals, Vec::new()));
        Ok(())
    }

    /// After a solution: the delayed counts, or else the next cheaper literals.
    fn assume_more(&mut self) {
        let mut is_new = false;
        for (core, number, cost) in std::mem::take(&mut self.delayed) {
            let (literals, reached) = &mut self.counts[core];
            if number > literals.len() {
                continue;
            }
            if reached.len() + 1 < number {
                let (own, false_ones) =
                    (self.learner.fresh(), (literals.len() - number + 1) as i64);
                self.learner.add_sum(
                    literals
                        .iter()
                        .map(|&literal| (!literal, 1))
                        .chain([(own, false_ones)])
                        .collect(),
                    false_ones,
                );
                reached.push(own);
            }
            let own = self.costly.entry(reached[number - 2]).or_default();
            *own = CostlyLiteral { cost: own.cost + cost, count: Some((core, number)) };
            is_new |= own.cost >= self.level;
        }
        if !is_new {
            let below =
                self.costly.values().map(|own| own.cost).filter(|&cost| cost < self.level).max();
            self.level = (below.unwrap_or(0) * 2 / 3).max(1);
        }
    }
}
