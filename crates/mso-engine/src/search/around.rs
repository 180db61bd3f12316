//! The search round the dynamic program, on the [flat](crate::flat) form of the problem.
//!
//! The network is first reduced. Then the dynamic program on what is left takes turns with four other
//! [methods](SearchMethod). Whenever the bounds rule out enough letters, the network is reduced and planned again.

use std::sync::Arc;

use super::dynamic::{DynamicProgram, LetteredNetwork};
use super::job::Job;
use super::known::Standing;
use super::methods::{SearchMethod, Shares};
use super::race::Aim;
use super::regions::Regions;
use super::relaxation::unless_too_large;
use crate::base::{Budget, Halt, Optimisation, Result};
use crate::contract::{Weighed, Weights};
use crate::flat::{Cores, Dual, FlatNetwork, Lead, Literal, LocalSearch, Narrowed, reduce};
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
    local: Option<LocalSearch>,
    shares: Shares,
}

impl<'a> Around<'a> {
    /// `None` if the problem has no flat form.
    pub(super) fn new(
        job: &Job<'a>,
        costs: Weights<i64>,
        standing: &mut Standing<LetteredNetwork>,
    ) -> Result<Option<Self>> {
        let Some((names, flat)) = flat_form(job, costs)? else { return Ok(None) };
        job.budget.took_effect(Optimisation::Search);
        let reduced = reduced(
            &flat,
            flat.variables.iter().map(|own| own.all_letters()).collect(),
            job.budget,
        )?;
        let network = &reduced.network;
        log::debug!("reduces a flat form of size {} to size {}", flat.size(), network.size());
        standing.raise(if network.contradictory { standing.limit + 1 } else { network.floor() });
        let has_costs = network.variables.iter().any(|own| own.spread() > 0);
        let local = (network.quantified.is_empty()
            && job.budget.applies(Optimisation::LocalSearch))
        .then(|| LocalSearch::new(network, &reduced.nearest(starting_letters(job, &names))));
        Ok(Some(Around {
            names: names.into(),
            program: None,
            allowed: (network.variables.iter().map(|own| own.all_letters()).collect(), usize::MAX),
            cores: None,
            dual: Dual::new(network),
            regions: Regions::new(network).filter(|_| has_costs),
            local,
            shares: Shares::new(has_costs),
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
        self.local.iter_mut().for_each(|local| local.adopt(&self.reduced.network, cost, &letters));
        if let Some(regions) = self
            .regions
            .as_mut()
            .filter(|own| own.current.as_ref().is_none_or(|current| cost < current.0))
        {
            regions.current = Some((cost, letters));
        }
        Ok(())
    }

    /// Gives one method a turn. `searched` is what the search has had so far, and `forecast` what the
    /// dynamic program on the whole network still needs.
    pub(super) fn advance(
        &mut self,
        job: &Job<'a>,
        standing: &mut Standing<LetteredNetwork>,
        searched: f64,
        forecast: f64,
    ) -> Result<()> {
        if self.replan(job, standing, forecast)? || self.advance_program(job, standing, searched)? {
            return Ok(());
        }
        let size = self.reduced.network.size();
        // The faults of graphs must not pile up without end.
        self.local.take_if(|local| local.size() > strategy::max_local_size(size));
        let method = self.shares.next(|method| match method {
            SearchMethod::Moves => self.local.is_some(),
            SearchMethod::Learning => true,
            SearchMethod::Prices => {
                self.regions.is_some() || !self.reduced.network.quantified.is_empty()
            }
            SearchMethod::Regions => self.regions.as_ref().is_some_and(|own| own.current.is_some()),
        });
        let (before, known) = (
            job.budget.spent(),
            (standing.limit, self.cores.as_ref().map(|own| own.least), self.dual.value()),
        );
        let until = before + strategy::turn_steps(searched, size);
        match method {
            SearchMethod::Moves => self.change_letters(job, standing, until)?,
            SearchMethod::Learning => self.learn(job, standing, until)?,
            SearchMethod::Prices => self.price(job, standing, until)?,
            SearchMethod::Regions => {
                while job.budget.spent() < until && !standing.is_closed() {
                    self.improve(job, standing, None)?;
                }
            }
        }
        let gap = standing.limit.saturating_sub(standing.least) as f64;
        let has_gained = standing.limit < known.0
            || self.cores.as_ref().is_some_and(|own| {
                let gain = known.1.map_or(f64::INFINITY, |known| (own.least - known) as f64);
                own.least >= standing.least
                    && strategy::is_promising(gain, if standing.best.is_some() { gap } else { 0.0 })
            })
            || self.dual.value() - known.2
                > (0.002 * gap).min(0.002 * self.dual.value().abs()).max(0.01);
        self.shares.note(method, job.budget.spent() - before, has_gained);
        log::trace!(
            "a turn of {method:?} leaves the cost between {} and {}",
            standing.least,
            standing.limit + 1
        );
        Ok(())
    }

    /// Reduces and plans what is left, at first and whenever that has become much less.
    fn replan(
        &mut self,
        job: &Job<'a>,
        standing: &mut Standing<LetteredNetwork>,
        forecast: f64,
    ) -> Result<bool> {
        let letters =
            self.allowed.0.iter().map(|own| own.count_ones().saturating_sub(1) as usize).sum();
        let is_the_same = self.reduced.network.size() == self.flat.size() && self.program.is_none();
        if !self.reduced.network.quantified.is_empty()
            || is_the_same && strategy::is_soon_due(forecast, self.flat.variables.len())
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

    fn change_letters(
        &mut self,
        job: &Job,
        standing: &mut Standing<LetteredNetwork>,
        until: u64,
    ) -> Result<()> {
        let (network, Some(local)) = (&self.reduced.network, &mut self.local) else {
            return Ok(());
        };
        if let Some(letters) = local.advance(network, standing.least, until, job.budget)? {
            self.offer(letters, standing)?;
            self.rule_out(standing.limit);
        }
        Ok(())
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
            && self.shares.idle_turns(SearchMethod::Learning) == 1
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

/// With the network that tells what its letters stand for.
pub(super) fn flat_form(job: &Job, costs: Weights<i64>) -> Result<Option<(Network, FlatNetwork)>> {
    let flattened = job.instance.flatten(costs, job.budget).and_then(|found| {
        let size = found.as_ref().map_or(0, |found| found.1.size());
        job.budget.fits(strategy::SEARCH_BYTES * size).map(|()| found)
    });
    Ok(unless_too_large(flattened, "flat form")?.flatten())
}

fn reduced(network: &FlatNetwork, allowed: Vec<u64>, budget: &Budget) -> Result<Narrowed> {
    match budget.applies(Optimisation::Reduction) {
        true => reduce(network.clone(), Some(allowed), budget),
        false => Ok(network.narrowed(&allowed, &network.inequalities)),
    }
}

/// The letters that agree with the caller's start, if there is one.
fn starting_letters(job: &Job, names: &Network) -> Vec<Literal> {
    let free = names.program.outer.iter().take(job.instance.programs.problem.free().len());
    let places = free.enumerate().filter(|_| job.start.is_some()).flat_map(|(variable, &set)| {
        names.elements(set).map(move |element| (variable, set, element))
    });
    let literal = |(variable, set, element)| {
        let (label, index) = (job.start?(variable, element)?, names.variable(set, element));
        let alphabet = names.domain(index).alphabet()?;
        let labels = alphabet.labels(set)?;
        let letters = (0..alphabet.len).filter(|&letter| labels(letter) == label);
        Some(Literal { variable: index, letters: letters.map(|letter| 1 << letter).sum() })
    };
    places.filter_map(literal).collect()
}
