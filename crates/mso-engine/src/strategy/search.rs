//! When to slice, race, bound and refuse.

use super::budget::ROW_STEPS;
use super::plan::hopeless_cost;

/// The fixed cost of a join, which many slices multiply.
pub(crate) const JOIN_OVERHEAD: f64 = 1000.0;
/// Fixing a variable has to leave at most this part of the peak, or it only multiplies the work.
pub(crate) const MAX_PEAK_AFTER_FIXING: f64 = 0.9;
/// Choosing the variables takes at most this many estimates, about a third of a second, and stops at
/// more slices than could ever run.
pub(crate) const MAX_SLICING_ESTIMATES: usize = 1 << 21;
pub(crate) const MAX_SLICES: f64 = 1e9;
/// Past these bytes a variable is fixed unasked, if that multiplies the estimated time by no more
/// than this. Getting the memory from the system would take longer than the repeated work does.
pub(crate) const COMFORTABLE_BYTES: f64 = 512e6;
pub(crate) const CHEAP_SLICING: f64 = 1.5;
/// At its peak, a contraction holds no more rows than this many of its largest table.
pub(crate) const PEAK_TABLES: f64 = 8.0;

/// To fit in memory, slicing may make the work a thousand times as long, or take ten seconds.
pub(crate) fn max_sliced_cost(unsliced: f64) -> f64 {
    (1e3 * unsliced).max(1e10)
}

/// Work that looks hopeless may be far sparser, so it gets about a second to show that: this many
/// steps in all if it has states, and otherwise that many for each join.
pub(crate) const DOUBTED_STEPS: u64 = ROW_STEPS << 26;
pub(crate) const DOUBTED_JOIN_STEPS: u64 = ROW_STEPS << 23;

/// Whether a table is large enough, and near enough to its estimate, to bear out a hopeless one.
pub(crate) fn confirms_estimate(rows: usize, log_rows: f32) -> bool {
    rows >= 1 << 17 && rows.ilog2() as f32 >= 0.8 * log_rows
}

/// What a join counts for in a forecast, beside the next one of its class.
pub(crate) const FORECAST_MEMORY: f64 = 0.8;
/// The real work of a join is taken to grow like its estimate to a power between these.
pub(crate) const FORECAST_POWERS: [f64; 2] = [0.5, 1.5];
/// Work that is estimated below this is over before a forecast could be of use.
pub(crate) const MIN_FORECAST_COST: f64 = 1e6;

/// Whether a pass with states should stop. A forecast of hours is believed if the estimate was
/// hopeless too, and otherwise one of days.
pub(crate) fn is_beyond_reach(estimate: f64, forecast: f64) -> bool {
    forecast > if estimate > hopeless_cost(true) { 2e13 } else { 1e16 }
}

/// An explanation says what would help from a second on.
pub(crate) const MIN_ADVISED_COST: f64 = 1e9;

/// A trial ends at this much memory, whatever the limit, so that the plan does not depend on that.
pub(crate) const TRIAL_BYTES: f64 = (48 << 20) as f64;

/// Whether a forecast leaves room to build, plan and try other candidates, at 10 µs for each leaf of each.
pub(crate) fn is_worth_racing(forecast: f64, leaves: usize) -> bool {
    forecast > 3e6 + 3e4 * leaves as f64
}

/// The steps of a plan's next trial, which has four times as many as the `last`.
pub(crate) fn trial_steps(last: u64, leaves: usize) -> u64 {
    (4 * last).max(ROW_STEPS * ((1 << 16) + 64 * leaves.min(1 << 13) as u64))
}

/// The steps past which a race starts no more trials. Searches get half as much.
pub(crate) fn race_steps(forecast: f64) -> f64 {
    (0.3 * forecast).min(if forecast > 1e13 { 1e9 } else { 4e9 })
}

/// A further plan enters a race if its estimate is this many times lower than the others'.
pub(crate) const MIN_CANDIDATE_GAIN: f64 = 1.2;

/// Whether the leader's forecast rests on too little of its work. One that runs
/// alone is tried only to learn how long to plan. Trials use one thread, so long work gets less.
pub(crate) fn needs_longer_trial(tried: f64, forecast: f64, is_alone: bool) -> bool {
    tried * if is_alone || forecast > 1e9 { 100.0 } else { 30.0 } < forecast
}

/// Each search takes three times as long as those before it, and at first 20 µs for each leaf.
pub(crate) fn next_planning_steps(searched: f64, leaves: usize) -> f64 {
    (3.0 * searched).max(2e4 * leaves as f64)
}

/// An automaton's work lies in a few places that no estimate points to. Beside other plans, one that
/// has not finished is taken to last this many times its forecast.
pub(crate) const GUESS_HANDICAP: f64 = 20.0;

/// Progress is reported when it has moved by this part of the whole.
pub(crate) const MIN_PROGRESS: f64 = 0.002;

/// The steps that a relaxation may take, if that is enough to matter. A lower forecast rests on one
/// short trial, and bounds then often cost more than they save.
pub(crate) fn bounding_steps(forecast: f64, is_eager: bool) -> Option<u64> {
    let forecast = if is_eager { forecast.max(1e9) } else { forecast };
    (forecast > 3e8).then_some((0.4 * forecast).min(6e9) as u64)
}

/// Whether to give up a pass that is `allowed` so many steps, by those so far and those still to
/// come. An early forecast is not believed.
pub(crate) fn will_overrun([done, rest]: [f64; 2], allowed: u64) -> bool {
    done > allowed as f64 / 8.0 && done + rest > allowed as f64
}

/// The rows that a beam keeps in each table, to take an eighth of those steps. A row is read or
/// paired about ten times.
pub(crate) fn beam_width(steps: u64, joins: usize, is_eager: bool) -> usize {
    if is_eager { 2 } else { ((steps / ROW_STEPS) as usize / (80 * joins)).clamp(16, 1 << 12) }
}

/// A count with states that is forecast above this is not first tried in single words.
pub(crate) const MAX_REPEATED_COST: f64 = 1e6;

/// A count in prime fields takes a pass for every 236 bits. Past this many, one pass with long
/// integers is faster.
pub(crate) const MAX_PRIME_PASSES: f64 = 4.0;

/// Whether residues beat long integers for a weighted sum that takes so many passes in large primes. Each prime has
/// to repay the search for it and the weights' residues, and only sweeps make up for many passes.
pub(crate) fn suits_residues(forecast: f64, passes: f64, weights: usize, sweeps: bool) -> bool {
    passes <= if sweeps { 400.0 } else { 12.0 } && forecast >= (1e6 + 2e3 * weights as f64) * passes
}

/// Whether to keep the pairs of rows for a sum that would otherwise take so many passes. Without
/// states, joins of many `rows` go faster in dense blocks, and their pairs would fill the memory.
pub(crate) fn suits_sweeps(forecast: f64, rows: f64, passes: f64, is_stateless: bool) -> bool {
    let is_thin = forecast < if rows <= f64::from(1 << 17) { MAX_RECORD_STEPS } else { 3e8 };
    if is_stateless { passes > 4.0 && is_thin } else { passes > 2.0 }
}

/// Rough bounds on a polynomial are good enough if they ask for no more passes than this.
pub(crate) const MAX_ROUGH_PASSES: f64 = 4.0;

/// Primes in which a polynomial of at most this degree has all its roots are looked for, while one
/// in so many is of that kind.
pub(crate) const MAX_SPLIT_DEGREE: usize = 16;
pub(crate) const MAX_PRIMES_PER_SPLIT: usize = 400;

/// Plain doubles may have to be given up half way. That is worth the risk where dense joins cost this much each.
pub(crate) const MIN_TWIN_COST: f64 = 1e4;

/// Past this precision, an exact sum is cheaper than one in floats.
pub(crate) const MAX_INEXACT_BITS: f64 = 1024.0;

/// The steps that a relaxation may take to bound what is still to be spent of a budget, if that pays.
pub(crate) fn budget_bounding_steps(forecast: f64, is_eager: bool) -> Option<u64> {
    let forecast = if is_eager { forecast.max(1e9) } else { forecast };
    (forecast > 5e7).then_some((0.3 * forecast).min(3e9) as u64)
}

/// A longer pass would leave a record of more than about a gigabyte.
pub(crate) const MAX_RECORD_STEPS: f64 = 3e9;

/// What a record and the search for its prices take together, from what a pass takes.
pub(crate) fn pricing_steps(pass: f64) -> f64 {
    3.0 * pass
}

/// Each price is changed in so many rounds, and so many times in each. One budget seldom needs ten.
pub(crate) const MAX_PRICING_ROUNDS: usize = 4;
pub(crate) const MAX_PRICE_CHANGES: usize = 24;

/// With several budgets, an outlay is compared with this many of its neighbours.
pub(crate) const MAX_COMPARED_OUTLAYS: usize = 12;

/// How far above the bound to put the next cap on the cost, from the last two such gaps and what their
/// passes took. The work should grow about four times.
pub(crate) fn next_gap(gaps: [f64; 2], steps: [u64; 2], widest: f64) -> f64 {
    let (last, growth) = (gaps[1] - gaps[0], steps[1] as f64 / steps[0].max(1) as f64);
    let factor = if growth < 1.3 {
        3.0
    } else if growth < 2.5 {
        1.7
    } else if growth < 6.0 {
        1.0
    } else {
        0.5
    };
    gaps[1] + if steps[0] == 0 { (widest / 300.0).min(8.0) } else { factor * last }.max(1.0)
}

/// The search round the dynamic program ends after so many steps, unless the caller gives it more.
pub(crate) const SEARCH_STEPS: u64 = 10_000_000_000;

/// What the dynamic program may take on so many elements before a search would pay for starting.
pub(crate) fn head_start(elements: usize) -> f64 {
    5e7 + 5e4 * elements as f64
}

/// Whether a dynamic program that has had `spent` steps should go on, beside a search that has had
/// `searched`. It runs once that is a third of its own work. Until then it gets a little time to plan.
pub(crate) fn is_due(
    spent: f64,
    forecast: f64,
    is_racing: bool,
    searched: f64,
    elements: usize,
) -> bool {
    spent + forecast <= head_start(elements) + 3.0 * searched
        || is_racing && forecast < 1e13 && spent <= (head_start(elements) + searched) / 3.0
}

/// Whether a dynamic program is so soon due that a second plan of the same size would not pay.
pub(crate) fn is_soon_due(forecast: f64, elements: usize) -> bool {
    forecast <= 4.0 * head_start(elements)
}

/// A network that the search has made gets only short trials, so a far higher estimate still counts.
pub(crate) fn hedged(forecast: f64, estimate: f64) -> f64 {
    forecast.max((forecast * estimate).sqrt() / 10.0)
}

/// A piece of the dynamic program is stopped at this many times what was expected, and waits its turn again.
pub(crate) const OVERRUN: f64 = 5.0;

/// The steps of one method's turn in a search that has had so many, on a network of this size.
pub(crate) fn turn_steps(searched: f64, size: usize) -> u64 {
    (searched / 8.0).clamp(2e6 + 300.0 * size as f64, 1e8 + 3000.0 * size as f64) as u64
}

/// A method's share of the search after so many turns without a gain. It may yet gain in a leap.
pub(crate) fn idle_share(turns: u32) -> f64 {
    0.8_f64.powi(turns.min(20) as i32).max(0.15)
}

/// The same for prices, which stay as they are once they have settled.
pub(crate) fn settled_share(turns: u32) -> f64 {
    0.25_f64.powi(turns.min(20) as i32).max(0.01)
}

/// The terms at which local search on a network of this size ends.
pub(crate) fn max_local_size(size: usize) -> usize {
    (1 << 18) + 20 * size
}

/// The search plans again when only this part of the letters is left.
pub(crate) const MIN_SHRINKAGE: f64 = 0.7;

/// The variables and the steps of the first region, and the most steps. Longer ones gain too seldom.
pub(crate) const FIRST_REGION_SIZE: f64 = 40.0;
pub(crate) const FIRST_REGION_STEPS: f64 = 2e6;
pub(crate) const MAX_REGION_STEPS: f64 = 1e8;

/// The size after a region that was quick, or slow, or given up.
pub(crate) fn next_region_size(size: f64, is_quick: Option<bool>) -> f64 {
    size * is_quick.map_or(0.75, |is_quick| if is_quick { 1.1 } else { 0.95 })
}

/// A district has the variables of this many regions, and as many are solved in it.
pub(crate) const DISTRICT_REGIONS: usize = 6;

/// Whether a turn has raised a bound by enough of the `gap` that it might yet close that.
pub(crate) fn is_promising(gain: f64, gap: f64) -> bool {
    gain > 0.0 && gain >= gap / 100.0
}

/// A region takes at most this many neighbours by one inequality.
pub(crate) const MAX_NEIGHBOURHOOD: usize = 24;

/// The search has these steps before the dynamic program if the caller has given it a start.
pub(crate) const EARLY_SEARCH_STEPS: f64 = 1e8;

/// Measured: what the methods of the search take together for each unit of a flat network's size.
pub(crate) const SEARCH_BYTES: usize = 400;
