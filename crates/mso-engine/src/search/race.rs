//! Chooses among the wordings of a problem, and among plans for each, by trying them.
//!
//! A *trial* runs the start of a candidate and gives a forecast, which is as a rule too low while the
//! trial is short. So whichever leads is tried for longer, until a fair part of its work bears it out.
//! Meanwhile a share of the leader's forecast goes to planning more candidates. Everything is counted
//! in steps, so a race always ends alike.

use std::cell::Cell;
use std::sync::Arc;

use itertools::Itertools;
use mso::{Direction, Problem};

use super::forecast::Forecast;
use super::instance::{Instance, Planned};
use crate::base::{Budget, Halt, Optimisation, Result};
use crate::contract::{Best, LongCount, Pass, TableCache, Task, Weighed, Weights};
use crate::network::Network;
use crate::plan::{Effort, Plan};
use crate::strategy::{self, GUESS_HANDICAP, MAX_GREEDY_LEAVES, MIN_CANDIDATE_GAIN};

/// What a plan is chosen for.
#[derive(Clone, Copy)]
pub(crate) enum Aim<'a> {
    Sum,
    /// Deciding, or optimising under any costs.
    Optimum,
    /// Optimising under these costs, within this bound. A tight bound can drop most rows, and so
    /// change which plan is fastest.
    Within(Weights<'a, i64>, i64),
}

impl Aim<'_> {
    pub(super) fn number(self) -> usize {
        match self {
            Aim::Sum => 0,
            Aim::Optimum => 1,
            Aim::Within(..) => 2,
        }
    }
}

struct Candidate {
    plan: Plan,
    forecast: f64,
    effort: Effort,
    /// Whether its forecast would stay as it is.
    is_settled: bool,
    /// The steps that its last trial was given.
    tried: u64,
}

impl Candidate {
    fn handicapped(&self) -> f64 {
        let is_doubtful = !self.is_settled && self.plan.network.is_unpredictable();
        self.forecast * if is_doubtful { GUESS_HANDICAP } else { 1.0 }
    }

    fn leaves(&self) -> usize {
        self.plan.joins() + 1
    }

    fn is_trifling(&self) -> bool {
        !strategy::is_worth_racing(self.handicapped(), self.leaves())
    }
}

pub(super) struct Race<'a> {
    instance: &'a Instance,
    aim: Aim<'a>,
    candidates: Vec<Candidate>,
    /// Why the first candidate could not start, if it could not.
    refusal: Option<Halt>,
    /// On trials.
    spent: f64,
    /// The longest trial of an automaton. The states that it found are most of that work, and serve again.
    states: Option<(u64, TableCache)>,
    /// The steps of the searches for plans so far, and their number.
    planning: (f64, u64),
    /// The networks for which the narrowest order has been tried.
    narrowed: Vec<*const Network>,
    is_over: bool,
}

/// The plan that looks fastest. If the race is stopped, the one that leads is left in `leader`.
pub(super) fn fastest(
    instance: &Instance,
    aim: Aim,
    budget: &Budget,
    leader: &Cell<Option<Arc<Planned>>>,
) -> Result<Planned> {
    let lift = !matches!(aim, Aim::Sum);
    if let Ok(network) = instance.network(lift, budget)
        && network.is_stateless()
        && !network.program.has_other_wordings
        && budget.uses(Optimisation::Racing)
    {
        return instance.planned(network, Effort::Full, budget);
    }
    let mut race = Race::of_wordings(instance, aim, lift, &|network| network, budget)?;
    loop {
        match race.advance(budget) {
            Ok(true) => {}
            Ok(false) => return race.finish(budget),
            Err(halt) => {
                leader.set(race.into_leader().ok().map(Arc::new));
                return Err(halt);
            }
        }
    }
}

impl<'a> Race<'a> {
    fn new(instance: &'a Instance, aim: Aim<'a>) -> Self {
        let (candidates, refusal, spent, states, planning, narrowed, is_over) = Default::default();
        Race { instance, aim, candidates, refusal, spent, states, planning, narrowed, is_over }
    }

    /// Among the networks of the problem's wordings, each as `changed` leaves it.
    pub(super) fn of_wordings(
        instance: &'a Instance,
        aim: Aim<'a>,
        lift: bool,
        changed: &dyn Fn(Arc<Network>) -> Arc<Network>,
        budget: &Budget,
    ) -> Result<Self> {
        let mut race = Race::new(instance, aim);
        if !budget.uses(Optimisation::Racing) {
            // Every rewording is then taken to help.
            let network = match instance.other_wordings(lift, budget).pop() {
                Some(program) => instance.ground(program, budget),
                None => instance.network(lift, budget),
            };
            race.is_over = true;
            return race.enter(network.map(changed), Effort::Full, budget).map(|()| race);
        }
        race.enter(instance.network(lift, budget).map(changed), Effort::Draft, budget)?;
        race.is_over = race.is_needless(budget)?;
        for program in if race.is_over { Vec::new() } else { instance.other_wordings(lift, budget) }
        {
            race.enter(instance.ground(program, budget).map(changed), Effort::Draft, budget)?;
        }
        (!race.is_over).then(|| budget.took_effect(Optimisation::Racing));
        Ok(race)
    }

    /// Among the plans for one network.
    pub(super) fn of_plans(
        instance: &'a Instance,
        aim: Aim<'a>,
        network: Arc<Network>,
        budget: &Budget,
    ) -> Result<Self> {
        let mut race = Race::new(instance, aim);
        race.enter(Ok(network), Effort::Draft, budget)?;
        race.is_over = race.is_needless(budget)?;
        Ok(race)
    }

    /// That of the leader so far.
    pub(super) fn forecast(&self) -> f64 {
        self.leader().map_or(f64::INFINITY, |leader| self.candidates[leader].forecast)
    }

    /// Whether every candidate has had a trial, if it needs one.
    pub(super) fn has_tried_all(&self) -> bool {
        self.is_over || self.candidates.iter().all(|each| each.is_settled || each.tried > 0)
    }

    /// The leader as it is.
    pub(super) fn into_leader(mut self) -> Result<Planned> {
        let leader = self.leader().ok_or_else(|| {
            self.refusal.take().expect("the first candidate either starts or is refused")
        })?;
        log::debug!("takes candidate {leader} of {}", self.candidates.len());
        let Candidate { plan, forecast, .. } = self.candidates.swap_remove(leader);
        Ok(Planned { plan, forecast })
    }

    /// The leader, ready to run.
    pub(super) fn finish(mut self, budget: &Budget) -> Result<Planned> {
        let (instance, states) = (self.instance, self.states.take());
        let Planned { plan, forecast } = self.into_leader()?;
        if plan.is_stateless()
            && budget.uses(Optimisation::Racing)
            && strategy::is_worth_racing(plan.cost, plan.joins() + 1)
        {
            return instance.planned(plan.network, Effort::Full, budget);
        }
        if let Some((_, cache)) = states.filter(|_| plan.network.is_unpredictable()) {
            instance.programs.caches(budget).contract = cache;
        }
        Ok(Planned { plan, forecast })
    }

    fn leader(&self) -> Option<usize> {
        self.candidates.iter().map(Candidate::handicapped).position_min_by(f64::total_cmp)
    }

    /// Whether the first candidate is too quick for a race to pay. It is tried if that is in doubt.
    fn is_needless(&mut self, budget: &Budget) -> Result<bool> {
        let Some(first) = self.candidates.first() else { return Ok(false) };
        let is_estimate_weak =
            first.plan.network.has_boundaries() && first.leaves() > MAX_GREEDY_LEAVES;
        if first.is_settled || first.is_trifling() && !is_estimate_weak {
            return Ok(first.is_trifling());
        }
        self.try_longer(0, budget)?;
        let first = &self.candidates[0];
        Ok(first.is_trifling() && (first.is_settled || !first.plan.network.is_unpredictable()))
    }

    /// Tries or plans one more thing, unless the race is over.
    pub(super) fn advance(&mut self, budget: &Budget) -> Result<bool> {
        let Some(leader) = self.leader().filter(|_| !self.is_over) else { return Ok(false) };
        let (all, own, (planning, round)) =
            (&self.candidates, &self.candidates[leader], self.planning);
        let is_contested = all.iter().any(|each| !each.plan.network.is_unpredictable());
        let forecast = if is_contested { own.handicapped() } else { own.forecast };
        let (network, more) =
            (own.plan.network.clone(), strategy::next_planning_steps(planning, own.leaves()));
        if let Some(untried) = all.iter().position(|each| !each.is_settled && each.tried == 0) {
            self.try_longer(untried, budget)?;
        } else if network.is_unpredictable() && !self.narrowed.contains(&Arc::as_ptr(&network)) {
            self.narrowed.push(Arc::as_ptr(&network));
            self.enter(Ok(network), Effort::Narrowest, budget)?;
        } else if !own.is_settled
            && self.spent < strategy::race_steps(forecast)
            && strategy::needs_longer_trial(own.tried as f64, forecast, all.len() == 1)
        {
            self.try_longer(leader, budget)?;
        } else if !network.is_stateless()
            && planning + more < strategy::race_steps(own.forecast) / 2.0
        {
            self.enter(Ok(network.clone()), Effort::Timed(0.7 * more, round), budget)?;
            self.enter(Ok(network), Effort::Sweeps(0.3 * more, round), budget)?;
            self.planning = (planning + more, round + 1);
        } else {
            self.is_over = true;
        }
        Ok(!self.is_over)
    }

    /// Adds a candidate, unless it looks like another, or no better than one on its network.
    fn enter(
        &mut self,
        network: Result<Arc<Network>>,
        effort: Effort,
        budget: &Budget,
    ) -> Result<()> {
        let Planned { plan, forecast } =
            match network.and_then(|own| self.instance.planned(own, effort, budget)) {
                Ok(planned) => planned,
                Err(halt @ Halt::TooHard(_)) => return Ok(_ = self.refusal.get_or_insert(halt)),
                Err(halt) => return Err(halt),
            };
        let outdoes = |other: &Candidate| {
            let is_better = match (effort, other.effort) {
                (Effort::Narrowest, _) => other.plan.width() <= plan.width(),
                // The estimates underrate a sweep, so only another sweep can keep it out.
                (Effort::Sweeps(..), own) if !matches!(own, Effort::Sweeps(..)) => false,
                _ => other.plan.cost < MIN_CANDIDATE_GAIN * plan.cost,
            };
            other.plan.cost == plan.cost
                || Arc::ptr_eq(&other.plan.network, &plan.network) && is_better
        };
        if !self.candidates.iter().any(outdoes) {
            let (number, rules) = (self.candidates.len(), &plan.network.program.reworded);
            log::debug!("enters candidate {number}, in {rules:?}");
            let is_settled = plan.is_stateless() || plan.network.contradictory;
            self.candidates.push(Candidate { plan, forecast, effort, is_settled, tried: 0 });
        }
        Ok(())
    }

    /// Tries a candidate for longer than before. A trial starts from nothing, so that its outcome
    /// does not depend on earlier inputs.
    fn try_longer(&mut self, number: usize, budget: &Budget) -> Result<()> {
        let candidate = &mut self.candidates[number];
        let (plan, steps) =
            (&candidate.plan, strategy::trial_steps(candidate.tried, candidate.leaves()));
        let (budget, mut cache) = (budget.trial(steps), TableCache::default());
        let typical = |part: Weighed| typical_cost(&self.instance.programs.problem, part);
        let task: &mut dyn Task = match self.aim {
            Aim::Sum => &mut LongCount::default(),
            Aim::Optimum => &mut Best::new(plan, &budget, Some(&typical), None),
            Aim::Within(costs, bound) => &mut Best::new(plan, &budget, costs, Some(&bound)),
        };
        let mut forecast = Forecast::new(plan, &budget);
        let outcome = task.contract(&mut Pass::new(plan, &mut cache, &budget), &[], &mut |_, _| {
            Ok(_ = forecast.advance())
        });
        match &outcome {
            Err(halt) if halt.is_too_large() => forecast.interrupt(),
            other => other.clone().map(drop)?,
        }
        let [spent, rest] = forecast.outlook();
        if plan.network.is_unpredictable()
            && self.states.as_ref().is_none_or(|known| known.0 <= steps)
        {
            self.states = Some((steps, cache));
        }
        let whole = if outcome.is_ok() { spent } else { spent + rest };
        candidate.forecast = whole;
        (candidate.is_settled, candidate.tried) = (!matches!(outcome, Err(Halt::PartSpent)), steps);
        log::debug!("tries candidate {number} for {spent:.1e} steps, and forecasts {whole:.1e}");
        self.spent += spent;
        Ok(())
    }
}

/// One plan serves all weights, and any costs with the right sign prune about as much.
fn typical_cost(problem: &Problem, part: Weighed) -> Option<i64> {
    let Weighed::Label { variable, element, label } = part else { return None };
    let objective = problem.objective().filter(|_| variable < problem.free().len() && label > 0)?;
    let spread = if objective.attributes().next().is_none() && objective.totals().is_empty() {
        1
    } else {
        7
    };
    let cost = i64::from(1 + element.wrapping_mul(2_654_435_761) % spread);
    Some(if objective.direction() == Direction::Minimise { cost } else { -cost })
}
