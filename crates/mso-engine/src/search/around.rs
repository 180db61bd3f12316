//! The search round the dynamic program, on the [flat](crate::flat) form of the problem.
//!
//! The network is first reduced. Then four methods take turns: the dynamic program on what is left, clause
//! learning, prices on the inequalities, and regions. Whenever the bounds rule out enough letters, the
//! network is reduced and planned again.

use std::sync::Arc;

use super::dynamic::{DynamicProgram, LetteredNetwork};
use super::job::Job;
use super::known::Standing;
use super::race::Aim;
use super::regions::Regions;
use crate::base::{Budget, Halt, Optimisation, Result};
use crate::contract::{Weighed, Weights};
use crate::flat::{Cores, Dual, FlatNetwork, Lead, Literal, Narrowed, reduce};
use crate::network::{Assembler, Network};
use crate::strategy::{self, MIN_SHRINKAGE, OVERRUN};

pub(super) struct Around<'a> {
    /// What the letters of the flat form stand for.
    names: Arc<Network>,
    flat: FlatNetwork,
    reduced: Narrowed,
    /// What is left of the reduced network within the limit, and the dynamic program on that.
    program: Option<(Narrowed, DynamicProgram<'a>)>,
    /// The letters of the reduced network that are not ruled out, and how many there were when it was last planned.
    allowed: (Vec<u64>, usize),
    cores: Option<Cores>,
    dual: Dual,
    regions: Option<Regions>,
    /// The steps that clause learning, the prices and the regions have had, each over its share.
    turns: [f64; 3],
    /// Each has a smaller share while its turns bring nothing.
    shares: [f64; 3],
}

impl<'a> Around<'a> {
    /// `None` if the problem has no flat form.
    pub(super) fn new(
        job: &Job<'a>,
        costs: Weights<i64>,
        standing: &mut Standing<LetteredNetwork>,
    ) -> Result<Option<Self>> {
        let flattened = super::relaxation::unless_too_large(
            job.instance.flatten(costs, job.budget),
            "flat form",
        )?;
        let Some((names, flat)) = flattened.flatten() else { return Ok(None) };
        job.budget.took_effect(Optimisation::Search);
        let reduced = reduced(
            &flat,
            flat.variables.iter().map(|own| own.all_letters()).collect(),
            job.budget,
        )?;
        let network = &reduced.network;
        log::debug!("reduces a flat form of size {} to size {}", flat.size(), network.size());
        standing.raise(if network.contradictory { standing.limit + 1 } else { network.floor() });
        let has_costs =
            network.variables.iter().any(|own| own.costs.iter().any(|&cost| cost != own.costs[0]));
        Ok(Some(Around {
            names: names.into(),
            program: None,
            allowed: (network.variables.iter().map(|own| own.all_letters()).collect(), usize::MAX),
            cores: None,
            dual: Dual::new(network),
            regions: Regions::new(network).filter(|_| has_costs),
            turns: [0.0, if has_costs { 0.0 } else { f64::INFINITY }, 0.0],
            shares: [1.0; 3],
            flat,
            reduced,
        }))
    }

    /// Checks a solution of the reduced network against the whole one.
    fn offer(&mut self, letters: Vec<u32>, standing: &mut Standing<LetteredNetwork>) -> Result<()> {
        let cost = self.reduced.network.cost(&letters);
        if cost <= standing.limit {
            let whole = self.reduced.lift(&letters);
            if !self.flat.allows(&whole) || self.flat.cost(&whole) != cost {
                return Err(Halt::Input("the search made a solution that fails its check, which is a fault of this program".into()));
            }
            standing.offer(cost, || (self.names.clone(), whole));
        }
        if let Some(regions) = self
            .regions
            .as_mut()
            .filter(|own| own.current.as_ref().is_none_or(|current| cost < current.0))
        {
            regions.current = Some((cost, letters));
        }
        Ok(())
    }

    /// Gives one method a turn. `searched` is what the search has had so far.
    pub(super) fn advance(
        &mut self,
        job: &Job<'a>,
        standing: &mut Standing<LetteredNetwork>,
        searched: f64,
    ) -> Result<()> {
        if self.replan(job, standing)? || self.advance_program(job, standing, searched)? {
            return Ok(());
        }
        let has_solution = self.regions.as_ref().is_some_and(|regions| regions.current.is_some());
        let method = (0..if has_solution { 3 } else { 2 })
            .min_by(|&a, &b| self.turns[a].total_cmp(&self.turns[b]))
            .unwrap_or(0);
        let (before, known) = (
            job.budget.spent(),
            (standing.limit, self.cores.as_ref().map(|own| own.least), self.dual.value()),
        );
        let until = before + strategy::turn_steps(searched, self.reduced.network.size());
        match method {
            0 => self.learn(job, standing, until)?,
            1 => self.price(job, standing, until)?,
            _ => {
                while job.budget.spent() < until && !standing.is_closed() {
                    self.improve(job, standing, None)?;
                }
            }
        }
        let gap = standing.limit.saturating_sub(standing.least) as f64;
        let has_gained = standing.limit < known.0
            || self
                .cores
                .as_ref()
                .is_some_and(|own| Some(own.least) > known.1 && own.least >= standing.least)
            || self.dual.value() - known.2
                > (0.002 * gap).min(0.002 * self.dual.value().abs()).max(0.01);
        self.shares[method] = strategy::next_share(self.shares[method], has_gained, method == 1);
        self.turns[method] += (job.budget.spent() - before) as f64 / self.shares[method];
        // Regions start late, and must not then have all the turns.
        self.turns[2] = if has_solution { self.turns[2] } else { self.turns[0].min(self.turns[1]) };
        log::trace!(
            "method {method} leaves the cost between {} and {}",
            standing.least,
            standing.limit + 1
        );
        Ok(())
    }

    /// Reduces and plans what is left, at first and whenever that has become much less.
    fn replan(&mut self, job: &Job<'a>, standing: &mut Standing<LetteredNetwork>) -> Result<bool> {
        let letters =
            self.allowed.0.iter().map(|own| own.count_ones().saturating_sub(1) as usize).sum();
        if !self.reduced.network.quantified.is_empty()
            || letters as f64 >= MIN_SHRINKAGE * self.allowed.1 as f64
            || self.cores.is_none()
        {
            return Ok(false);
        }
        let left = reduced(&self.reduced.network, self.allowed.0.clone(), job.budget)?;
        log::debug!("plans a flat form of size {}", left.network.size());
        let network = Assembler::default().network(&left.network, job.budget)?;
        left.network.contradictory.then(|| standing.close());
        (self.allowed.1, self.program) =
            (letters, Some((left, DynamicProgram::new(job, Aim::Optimum, Some(network.into()))?)));
        Ok(true)
    }

    fn advance_program(
        &mut self,
        job: &Job<'a>,
        standing: &mut Standing<LetteredNetwork>,
        searched: f64,
    ) -> Result<bool> {
        let Some((left, program)) = &mut self.program else { return Ok(false) };
        let (network, others) = (&left.network, searched - program.spent);
        if !strategy::is_due(
            program.spent,
            program.forecast(),
            program.is_racing(),
            others / 2.0,
            network.variables.len(),
        ) {
            return Ok(false);
        }
        let cost = |part: Weighed| {
            if let Weighed::Letter(variable, letter) = part {
                Some(network.variables.get(variable as usize)?.costs[letter as usize])
            } else {
                None
            }
        };
        let mut found = Standing::new(standing.limit - network.constant);
        let outcome = program.advance(
            job,
            Some(&cost),
            &mut found,
            Some(OVERRUN * program.forecast().max(others).max(1e7)),
        );
        let (least, letters) = (
            found.least.min(found.limit + 1) + network.constant,
            found.best.map(|best| left.lift(&best.1.1)),
        );
        letters.map_or(Ok(()), |letters| self.offer(letters, standing))?;
        standing.raise(least);
        outcome.map(|()| true)
    }

    fn learn(
        &mut self,
        job: &Job,
        standing: &mut Standing<LetteredNetwork>,
        until: u64,
    ) -> Result<()> {
        let network = &self.reduced.network;
        // Where the cheapest letters lead nowhere, the dearest often are a solution as they are.
        if self.cores.is_some()
            && standing.best.is_none()
            && self.shares[0] == strategy::next_share(1.0, false, false)
        {
            job.budget.spend_rows(10 * network.size())?;
            if let Lead::Solution(letters) =
                Cores::new(network, false).advance(standing.limit, until, job.budget)?
            {
                return self.offer(letters, standing);
            }
        }
        while !standing.is_closed() {
            let cores = self.cores.get_or_insert_with(|| Cores::new(&self.reduced.network, true));
            let lead = cores.advance(standing.limit, until, job.budget);
            standing.raise(cores.least.min(standing.limit + 1));
            match lead? {
                Lead::Solution(letters) => self.offer(letters, standing)?,
                Lead::Exhausted => standing.close(),
                Lead::Pause => break,
            }
        }
        Ok(())
    }

    fn price(
        &mut self,
        job: &Job,
        standing: &mut Standing<LetteredNetwork>,
        until: u64,
    ) -> Result<()> {
        let outcome = self.dual.advance(standing.limit, until, job.budget);
        standing.raise(self.dual.least().min(standing.limit + 1));
        outcome?;
        if !standing.is_closed() && self.regions.is_some() {
            self.improve(job, standing, Some(&self.dual.favoured()))?;
        }
        Ok(())
    }

    fn improve(
        &mut self,
        job: &Job,
        standing: &mut Standing<LetteredNetwork>,
        favoured: Option<&[u64]>,
    ) -> Result<()> {
        let Some(regions) = &mut self.regions else { return Ok(()) };
        regions.advance(job, &self.reduced.network, favoured)?;
        let better = regions
            .current
            .as_ref()
            .filter(|current| current.0 <= standing.limit)
            .map(|current| current.1.clone());
        let has_news = better.is_some() || favoured.is_some();
        better.map_or(Ok(()), |letters| self.offer(letters, standing))?;
        if has_news && !standing.is_closed() {
            self.rule_out(standing.limit);
        }
        Ok(())
    }

    /// Drops the letters that the prices show to be too dear.
    fn rule_out(&mut self, limit: i64) {
        for ((own, affordable), variable) in
            self.allowed.0.iter_mut().zip(self.dual.affordable(limit as f64)).zip(0..)
        {
            if let Some(cores) = self.cores.as_mut().filter(|_| *own & !affordable != 0) {
                cores.rule_out(Literal { variable, letters: !affordable });
                *own &= affordable;
            }
        }
    }
}

fn reduced(network: &FlatNetwork, allowed: Vec<u64>, budget: &Budget) -> Result<Narrowed> {
    match budget.applies(Optimisation::Reduction) {
        true => reduce(network.clone(), Some(allowed), budget),
        false => Ok(network.narrowed(&allowed, &network.inequalities)),
    }
}
