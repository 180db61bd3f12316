//! Stage 5, once for each question: from a plan and weights to a value.
//!
//! A table is a list of [keys](crate::base::Field), with a value for each. A [`Pass`] works out
//! which keys there are and how they pair, and an [`Evaluator`] computes the values beside them.
//! Counting the [example](crate::plan) takes these tables. The counter says whether node 1 is
//! dominated by what is in the table, and the arrow gives the value:
//!
//! ```text
//! leaf 0, 4       (out, no) → 1       (in, yes) → 1
//! leaf 0, 1       (out, in) → 1       (in, out) → 1       (in, in) → 1
//! join: 1, 4      (in, no) → 1        (in, yes) → 1       (out, yes) → 1
//! leaf 1, 4       (out, no) → 1       (in, yes) → 1
//! leaf 1, 2       (out, in) → 1       (in, out) → 1       (in, in) → 1
//! join: 1, 2, 4   (out, in, no) → 1   (in, out, yes) → 1  (in, in, yes) → 1
//! join: 2, 4      (out, yes) → 2      (in, yes) → 3
//! leaf 2, 4       (out, no) → 1       (in, yes) → 1
//! join            () → 5
//! leaf 3          (out) → 1           (in) → 1
//! join            () → 10
//! ```
//!
//! Nothing here recurses on the size of the input, and a table is freed once joined.

mod batch;
mod best;
mod blocks;
mod count;
mod forecast;
mod leaf;
mod pairing;
mod pass;
mod prune;
mod relax;
mod represent;
mod responses;
mod reuse;
mod rows;
mod share;
mod sieve;
mod sum;
mod trace;
mod ways;
mod weigh;

use crate::base::{Error, Options, Result, Watch};
use crate::plan::{Demand, Instruction, Plan};
use crate::strategy::{
    self, CHEAP_SLICING, COMFORTABLE_BYTES, MIN_FORECAST_COST, OPERATION_TIME, PEAK_TABLES,
    TRIAL_WORK,
};
pub(crate) use best::{Cost, try_optimising};
pub(crate) use count::count;
use forecast::Forecast;
use leaf::Leaf;
pub(crate) use pass::Cache;
use pass::Pass;
use rows::{Keys, Rows};
pub(crate) use sum::{sum, sum_sharing};
pub(crate) use ways::{
    Asked, Gaussian, Listing, Ranking, Sampler, WholeCost, count_optima, count_optima_in_words,
    exact_marginals, float_marginals,
};
pub(crate) use weigh::{LabelWeights, TupleWeights, Weights};

/// Variables with the letters that they are held at.
pub(crate) type Fixed = [(u32, u32)];

/// A plan, or a slice of it, with the resources to contract it.
pub(crate) struct Job<'a> {
    pub(crate) plan: &'a Plan,
    /// Plans of smaller networks that share out its solutions, if a sum is to be taken over those.
    pub(crate) cases: &'a [Plan],
    pub(crate) options: &'a Options,
    pub(crate) fixed: &'a Fixed,
    pub(crate) cache: &'a mut Cache,
}

/// What is computed alongside the keys.
trait Evaluator {
    type Table;

    /// About the bytes that a row takes.
    const ROW_BYTES: usize;

    fn leaf(&mut self, leaf: Leaf) -> Result<Self::Table>;

    /// `log_rows` is the estimated size of the result.
    fn join(
        &mut self,
        pass: &mut Pass,
        step: u32,
        log_rows: f32,
        tables: [Self::Table; 2],
    ) -> Result<Self::Table>;

    /// The rows and the bytes of a table.
    fn size(&self, table: &Self::Table) -> (usize, usize);

    /// Bytes that the slice keeps beside its tables.
    fn kept_bytes(&self) -> usize;

    /// Ends a slice, with its last table unless it has no solution or was abandoned. Returns
    /// whether the other slices are still needed.
    fn finish(&mut self, root: Option<Self::Table>) -> bool;

    fn start(&mut self, _: &mut Pass, _fixed: &Fixed) -> Result<()> {
        Ok(())
    }
}

struct Run<'a, E> {
    pass: Pass<'a>,
    evaluator: E,
    /// How many variables of the plan's slicing have to be fixed, and whether more may be.
    min_depth: usize,
    may_slice: bool,
    /// The fraction of the work that is done.
    done: f64,
    /// For the current slice, unless the estimates are good enough. It starts at this much work.
    forecast: Option<(Box<Forecast>, u64)>,
    /// Whether it stops at a fixed amount of work.
    is_trial: bool,
    /// The work that it has to finish in, if it is of no use otherwise.
    allowance: Option<u64>,
    /// Whether it stops at the first large step.
    is_doubted: bool,
}

impl<'a, E> Run<'a, E> {
    fn new(pass: Pass<'a>, evaluator: E, is_trial: bool) -> Self {
        Run {
            pass,
            evaluator,
            min_depth: 0,
            may_slice: false,
            done: 0.0,
            forecast: None,
            is_trial,
            allowance: None,
            is_doubted: false,
        }
    }

    /// The nanoseconds that the current slice has taken, and those that it still needs.
    fn outlook(&self) -> Option<[f64; 2]> {
        let (forecast, start) = self.forecast.as_ref()?;
        Some([OPERATION_TIME * (self.pass.watch.work() - start) as f64, forecast.rest()])
    }
}

/// What the start of a pass showed, in nanoseconds.
pub(crate) struct Trial {
    pub(crate) spent: f64,
    /// For the whole pass.
    pub(crate) forecast: f64,
    /// Whether more work would show no more.
    pub(crate) is_final: bool,
    /// With the states that it found.
    pub(crate) cache: Cache,
}

/// Runs a pass for about so many row operations. It starts from nothing, so that the outcome does
/// not depend on earlier inputs.
fn trial(plan: &Plan, evaluator: impl Evaluator, work: u64, options: &Options) -> Result<Trial> {
    let (watch, mut cache) = (Watch::new(options, false), Cache::default());
    watch.allow(work);
    let mut run = Run::new(Pass::new(plan, &mut cache, &watch), evaluator, true);
    let outcome = run.instructions(&[], 1.0, &mut 0);
    let [spent, rest] = run.outlook().unwrap_or_default();
    drop(run);
    match outcome {
        Ok(_) => Ok(Trial { spent, forecast: spent, is_final: true, cache }),
        Err(Error::TooHard(_) | Error::Memory(_)) => {
            Ok(Trial { spent, forecast: spent + rest, is_final: watch.work() < work, cache })
        }
        Err(error) => Err(error),
    }
}

/// Runs a pass from nothing, unless it takes more row operations than `work`, or too much memory.
fn run_within<E: Evaluator>(
    plan: &Plan,
    evaluator: E,
    work: u64,
    is_relaxed: bool,
    options: &Options,
) -> Result<Option<E>> {
    let (watch, mut cache) = (Watch::new(options, false), Cache::default());
    watch.allow(work);
    let mut run = Run::new(Pass::new(plan, &mut cache, &watch), evaluator, true);
    (run.pass.is_relaxed, run.allowance) = (is_relaxed, is_relaxed.then_some(work));
    match run.slices(&mut Vec::new(), 0, 0.0) {
        Ok(_) => Ok(Some(run.evaluator)),
        Err(Error::TooHard(_) | Error::Memory(_)) => Ok(None),
        Err(error) => Err(error),
    }
}

/// [Tries](trial) counting.
pub(crate) fn try_counting(plan: &Plan, work: u64, options: &Options) -> Result<Trial> {
    trial(plan, count::Count::default(), work, options)
}

/// Runs a `new` evaluator over a plan, in slices if memory asks for that and `may_slice`.
fn run<E: Evaluator>(
    plan: &Plan,
    job: &mut Job,
    may_slice: bool,
    new: impl Fn() -> E,
) -> Result<E> {
    if plan.network.contradictory {
        return Ok(new());
    }
    let (options, is_hopeless) = (job.options, plan.is_stateless() && plan.is_hopeless(plan.cost));
    // Only the estimates of stateless networks are good enough to slice on in advance.
    let depth =
        if may_slice && plan.is_stateless() { depth(plan, options, E::ROW_BYTES) } else { Some(0) };
    let is_doubted = depth.is_none() || is_hopeless;
    let attempt = |is_warm: bool, cache: &mut Cache| {
        let watch = Watch::new(options, is_warm);
        let (min_depth, may_slice) =
            (depth.filter(|_| !is_doubted).unwrap_or(0), may_slice && !is_doubted && !is_warm);
        let mut run =
            Run { min_depth, may_slice, ..Run::new(Pass::new(plan, cache, &watch), new(), false) };
        run.is_doubted = is_doubted;
        run.slices(&mut job.fixed.to_vec(), 0, 1.0).map(|_| run.evaluator)
    };
    // The states that earlier inputs left take memory and save work, so they could change how this
    // one is sliced or whether it is refused. A pass that comes to either question starts afresh.
    let is_warm = job.cache.has_states() && !plan.is_stateless();
    if is_warm && !is_doubted {
        match attempt(true, job.cache) {
            Err(Error::Memory(_) | Error::TooHard(_)) => {}
            outcome => return outcome,
        }
    }
    if is_warm || is_doubted {
        *job.cache = Cache::default();
    }
    attempt(false, job.cache).map_err(|error| match error {
        Error::TooHard(_) | Error::Memory(_) if is_hopeless => {
            Error::TooHard(format!("the work is beyond reach: {}", plan.summary()))
        }
        Error::TooHard(message) if message == Watch::BEYOND_REACH && !is_doubted => {
            Error::TooHard(format!("{message}: {}", plan.summary()))
        }
        Error::TooHard(_) if is_doubted => {
            Error::Memory(format!("{}: {}", options.exhausted(), plan.summary()))
        }
        Error::Memory(message) => Error::Memory(format!("{message}: {}", plan.summary())),
        other => other,
    })
}

/// How many variables to fix from the start, or `None` if no number of them is enough.
fn depth(plan: &Plan, options: &Options, row_bytes: usize) -> Option<usize> {
    let bytes = |rows: f64| rows * row_bytes as f64;
    let most = bytes(PEAK_TABLES * plan.max_rows());
    if most <= COMFORTABLE_BYTES && options.affords(most) {
        return Some(0);
    }
    let demands = &plan.slicing().demands;
    let fitting = demands.iter().position(|demand| options.affords(bytes(demand.peak_rows)))?;
    let is_gain = |pair: &&[Demand]| {
        bytes(pair[0].peak_rows) > COMFORTABLE_BYTES && pair[1].cost <= CHEAP_SLICING * pair[0].cost
    };
    let voluntary = demands[fitting..].windows(2).take_while(is_gain).count();
    (fitting == 0 || is_worth_slicing(plan, fitting)).then_some(fitting + voluntary)
}

fn is_worth_slicing(plan: &Plan, depth: usize) -> bool {
    let demands = &plan.slicing().demands;
    let limit = strategy::max_sliced_cost(demands[0].cost);
    demands.get(depth).is_some_and(|demand| demand.cost <= limit && !plan.is_hopeless(demand.cost))
}

impl<E: Evaluator> Run<'_, E> {
    /// Runs the part of the work, `share` of the whole, in which `fixed` holds. If it does not
    /// fit, it is split on one more variable. Returns whether to go on.
    fn slices(&mut self, fixed: &mut Vec<(u32, u32)>, depth: usize, share: f64) -> Result<bool> {
        let plan = self.pass.plan;
        if depth >= self.min_depth {
            let mut held = 0;
            let outcome = self.instructions(fixed, share, &mut held);
            self.pass.watch.release(held);
            match outcome {
                Err(Error::Memory(_)) if self.may_slice && is_worth_slicing(plan, depth + 1) => {
                    self.evaluator.finish(None)
                }
                outcome => {
                    self.done += share;
                    return Ok(self.evaluator.finish(outcome?));
                }
            };
        }
        let variable = plan.slicing().variables[depth];
        let letters = plan.network.domain(variable).letters();
        for letter in 0..letters {
            fixed.push((variable, letter));
            let goes_on = self.slices(fixed, depth + 1, share / f64::from(letters))?;
            fixed.pop();
            if !goes_on {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn instructions(
        &mut self,
        fixed: &Fixed,
        share: f64,
        held: &mut usize,
    ) -> Result<Option<E::Table>> {
        let (plan, watch) = (self.pass.plan, self.pass.watch);
        self.evaluator.start(&mut self.pass, fixed)?;
        let mut stack: Vec<(E::Table, usize)> = Vec::with_capacity(8);
        let (mut spent, mut reported, mut work, mut tables) = (0.0, 0.0, 0, 0);
        let (mut noted, mut next_look) = (watch.work(), 0);
        let forecasts = self.is_trial || !plan.is_stateless() && plan.forecast > MIN_FORECAST_COST;
        self.forecast = forecasts.then(|| (Forecast::new(plan), noted));
        for &instruction in &plan.schedule.instructions {
            if self.is_doubted {
                watch.allow(watch.work() + strategy::TRIAL_STEP_WORK);
            }
            let table = match instruction {
                Instruction::Leaf { leaf, pattern } => {
                    let leaf = self.pass.leaf(leaf, pattern, fixed)?;
                    watch.fits(leaf.keys.rows.len() * E::ROW_BYTES)?;
                    self.evaluator.leaf(leaf)?
                }
                Instruction::Join { step, cost, log_rows } => {
                    let (right, left) =
                        stack.pop().zip(stack.pop()).expect("a join follows two tables");
                    (spent, tables) =
                        (spent + f64::from(cost) / plan.cost, tables - left.1 - right.1);
                    let table =
                        self.evaluator.join(&mut self.pass, step, log_rows, [left.0, right.0]);
                    if let Some((forecast, _)) = &mut self.forecast {
                        watch.add(std::mem::take(&mut self.pass.unreported_work));
                        let own = watch.work() - std::mem::replace(&mut noted, watch.work());
                        if table.is_ok() {
                            forecast.note(cost, own)
                        } else {
                            forecast.note_unfinished(cost, own)
                        }
                    }
                    let table = table?;

                    if plan.is_stateless()
                        && plan.is_hopeless(plan.cost)
                        && strategy::confirms_estimate(self.evaluator.size(&table).0, log_rows)
                    {
                        return Err(Error::TooHard("the estimate holds".into()));
                    }
                    table
                }
            };
            let (rows, bytes) = self.evaluator.size(&table);
            if rows == 0 {
                return Ok(None);
            }
            stack.push((table, bytes));
            (tables, work) = (tables + bytes, work + rows + 16);
            self.pass.unreported_work += 8;
            watch.update(held, tables + self.evaluator.kept_bytes())?;
            if work >= strategy::BATCH {
                work = 0;
                self.pass.settle()?;
            }
            let mut fraction = if forecasts { reported } else { spent };
            if forecasts
                && (!self.is_trial || self.allowance.is_some())
                && watch.work() >= next_look
            {
                next_look = watch.work() + strategy::WORK_BETWEEN_CHECKS as u64;
                let [done, rest] = self.outlook().unwrap_or_default();
                fraction = done / (done + rest).max(1.0);
                watch.allow(match self.allowance {
                    Some(work) if strategy::will_overrun([done, rest], work) => 0,
                    Some(work) => work,
                    None if strategy::is_beyond_reach(plan.cost, rest) => TRIAL_WORK,
                    None => u64::MAX,
                });
            }
            if fraction > reported + 0.002 {
                reported = fraction;
                watch.options.report(self.done + share * fraction);
            }
        }
        Ok(stack.pop().map(|root| root.0))
    }
}
