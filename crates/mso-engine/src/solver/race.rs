//! Chooses among the programs of a problem, and among plans for each, by trying them.
//!
//! A trial of a contender gives a forecast, which is as a rule too low while the trial is short. So
//! whichever leads is tried for longer, until a fair part of its work bears it out. Meanwhile a
//! share of the leader's forecast goes to searching for more contenders. Everything is counted in
//! steps, so a race always ends alike.

use std::sync::Arc;

use itertools::Itertools;
use mso::Direction;

use super::instance::Instance;
use crate::base::{Error, Optimisation, Options, Result};
use crate::contract::{Cache, Trial, Weights, try_counting, try_optimising};
use crate::network::Network;
use crate::plan::{Effort, Plan};
use crate::strategy::{self, MIN_RIVAL_GAIN, OPERATION_TIME};

struct Contender {
    plan: Plan,
    /// Whether its forecast would stay as it is.
    is_settled: bool,
    is_sweep: bool,
    /// The row operations of its last trial.
    work: u64,
}

impl Contender {
    /// An automaton's work lies in a few places that no estimate points to.
    fn handicapped(&self) -> f64 {
        let is_doubtful = !self.is_settled && self.plan.network.has_automaton();
        self.plan.forecast * if is_doubtful { strategy::AUTOMATON_HANDICAP } else { 1.0 }
    }
}

struct Race<'a> {
    instance: &'a Instance,
    is_sum: bool,
    options: &'a Options,
    contenders: Vec<Contender>,
    /// Why the first contender could not start, if it could not.
    refusal: Option<Error>,
    /// Nanoseconds.
    spent: f64,
    /// The longest trial of an automaton. The states that it found are most of that work, and serve again.
    states: Option<(u64, Cache)>,
}

/// The plan that looks fastest, for a sum or else for an optimum.
pub(super) fn fastest(
    instance: &Instance,
    first: Result<Arc<Network>>,
    is_sum: bool,
    options: &Options,
) -> Result<Plan> {
    if let Ok(network) = &first
        && network.is_stateless()
        && !network.program.has_other_wordings
    {
        return instance.planned(network.clone(), Effort::Full, options);
    }
    let mut race = Race {
        instance,
        is_sum,
        options,
        contenders: Vec::new(),
        refusal: None,
        spent: 0.0,
        states: None,
    };
    race.enter(first, Effort::Draft)?;
    let leaves = race.contenders.first().map_or(0, |first| first.plan.schedule.leaf_columns.len());
    let is_trifling = |first: &Contender| !strategy::is_worth_racing(first.handicapped(), leaves);
    let is_blind = |first: &Contender| {
        first.plan.network.has_machine() && leaves > strategy::MAX_GREEDY_LEAVES
    };
    if race
        .contenders
        .first()
        .is_some_and(|first| !first.is_settled && (is_blind(first) || !is_trifling(first)))
    {
        race.extend(0)?;
    }
    if !race.contenders.first().is_some_and(|first| {
        is_trifling(first)
            && (first.is_settled || first.work == 0 || !first.plan.network.has_automaton())
    }) {
        options.took_effect(Optimisation::Racing);
        for program in instance.rivals(!is_sum, options) {
            race.enter(instance.network_of(program, options), Effort::Draft)?;
        }
        race.run()?;
    }
    let Some(leader) = race.leader() else {
        return Err(race.refusal.expect("the first contender either starts or is refused"));
    };
    let plan = race.contenders.swap_remove(leader).plan;
    if plan.is_stateless() && strategy::is_worth_racing(plan.cost, plan.schedule.leaf_columns.len())
    {
        return instance.planned(plan.network, Effort::Full, options);
    }
    if let Some((_, cache)) = race.states.filter(|_| plan.network.has_automaton()) {
        instance.compiled.caches(options).contract = cache;
    }
    Ok(plan)
}

impl Race<'_> {
    fn leader(&self) -> Option<usize> {
        self.contenders.iter().map(Contender::handicapped).position_min_by(f64::total_cmp)
    }

    fn run(&mut self) -> Result<()> {
        let (mut searched, mut round, mut narrowed) = (0.0, 0, Vec::new());
        while let Some(leader) = self.leader() {
            let untried =
                self.contenders.iter().position(|each| !each.is_settled && each.work == 0);
            let Contender { plan, is_settled, work, .. } = &self.contenders[leader];
            let is_alone = self.contenders.len() == 1;
            let is_contested =
                self.contenders.iter().any(|each| !each.plan.network.has_automaton());
            let forecast =
                if is_contested { self.contenders[leader].handicapped() } else { plan.forecast };
            let (allowed, network) = (strategy::race_time(forecast), plan.network.clone());
            let (tried, search) = (
                OPERATION_TIME * *work as f64,
                strategy::next_search_time(searched, plan.schedule.leaf_columns.len()),
            );
            if let Some(untried) = untried {
                self.extend(untried)?;
            } else if network.has_automaton() && !narrowed.contains(&Arc::as_ptr(&network)) {
                narrowed.push(Arc::as_ptr(&network));
                self.enter(Ok(network), Effort::Narrowest)?;
            } else if !is_settled
                && self.spent < allowed
                && strategy::needs_longer_trial(tried, forecast, is_alone)
            {
                self.extend(leader)?;
            } else if !network.is_stateless()
                && searched + search < strategy::race_time(plan.forecast) / 2.0
            {
                self.enter(Ok(network.clone()), Effort::Timed(0.7 * search, round))?;
                self.enter(Ok(network), Effort::Sweeps(0.3 * search, round))?;
                (searched, round) = (searched + search, round + 1);
            } else {
                break;
            }
        }
        Ok(())
    }

    /// Adds a contender, unless it looks like another, or no better than one on its network.
    fn enter(&mut self, network: Result<Arc<Network>>, effort: Effort) -> Result<()> {
        let plan = match network
            .and_then(|network| self.instance.planned(network, effort, self.options))
        {
            Ok(plan) => plan,
            Err(error @ Error::TooHard(_)) => {
                self.refusal.get_or_insert(error);
                return Ok(());
            }
            Err(error) => return Err(error),
        };
        let is_sweep = matches!(effort, Effort::Sweeps(..));
        let outdoes = |other: &Contender| {
            let is_better = match effort {
                Effort::Narrowest => other.plan.width() <= plan.width(),
                _ => (other.is_sweep || !is_sweep) && other.plan.cost < MIN_RIVAL_GAIN * plan.cost,
            };
            other.plan.cost == plan.cost
                || Arc::ptr_eq(&other.plan.network, &plan.network) && is_better
        };
        if !self.contenders.iter().any(outdoes) {
            self.contenders.push(Contender {
                is_settled: plan.is_stateless() || plan.network.contradictory,
                plan,
                is_sweep,
                work: 0,
            });
        }
        Ok(())
    }

    /// Tries a contender for longer than before.
    fn extend(&mut self, contender: usize) -> Result<()> {
        let (problem, options) = (self.instance.compiled.problem(), &self.options.for_trial());
        // The weights are not known yet, and any with the right sign prune about as much.
        let objective = problem.objective();
        let sign =
            objective.map_or(
                0,
                |objective| if objective.direction() == Direction::Minimise { 1 } else { -1 },
            );
        let spread =
            objective.map_or(1, |objective| if objective.totals().is_empty() { 1 } else { 7 });
        let cost = |variable: usize, element: u32, label: u32| {
            (variable < problem.free().len() && label > 0)
                .then(|| sign * i64::from(1 + element.wrapping_mul(2_654_435_761) % spread))
        };
        let contender = &mut self.contenders[contender];
        let work = (4 * contender.work)
            .max(strategy::first_trial_work(contender.plan.schedule.leaf_columns.len()));
        let Trial { spent, forecast, is_final, cache } = match self.is_sum {
            true => try_counting(&contender.plan, work, options)?,
            false => try_optimising(
                &contender.plan,
                Weights { label: Some(&cost), tuple: None },
                work,
                options,
            )?,
        };
        (contender.plan.forecast, contender.is_settled, contender.work) =
            (forecast, is_final, work);
        let has_automaton = contender.plan.network.has_automaton();
        if has_automaton && self.states.as_ref().is_none_or(|known| known.0 <= work) {
            self.states = Some((work, cache));
        }
        self.spent += spent;
        Ok(())
    }
}
