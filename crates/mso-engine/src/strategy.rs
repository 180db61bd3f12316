//! Every choice of strategy, stage by stage, with its reason. None of them changes an answer, other
//! than a float's last bits or which witness is given. Times are nanoseconds on a current core.

// ---- Memory

/// Asking the system for its memory takes longer than a run that needs less than this.
pub(crate) const TRIFLING_BYTES: f64 = 32e6;
/// A cache within a pass is dropped once it takes more than one in this many parts of the memory.
pub(crate) const CACHE_PARTS: f64 = 4.0;
/// What all formulas together keep between passes is at most one in this many parts of the memory,
/// and this many bytes. Larger tables take far longer to use than to make again.
pub(crate) const IDLE_PARTS: f64 = 8.0;
pub(crate) const MAX_IDLE_BYTES: usize = 256 << 20;
/// Scratch space up to this size is kept for the next use; for more, allocating is no large part.
pub(crate) const MAX_SCRATCH_BYTES: usize = 1 << 18;
/// A census meets few variants of one formula. This bounds what a contrived one can pile up.
pub(crate) const MEMO_ENTRIES: usize = 64;
/// Row operations between looks at the memory and the cancellation hook: well under a millisecond.
pub(crate) const WORK_BETWEEN_CHECKS: usize = 1 << 14;

// ---- Compiling

/// Wider relations cost more to match in an automaton than their definitions do.
pub(crate) const MAX_QUERY_ARITY: usize = 4;
/// A query is split into at most this many joins, as nested disjunctions multiply.
pub(crate) const MAX_JOINS: usize = 4096;
/// Each revision looks one level deeper for queries. After this many it only writes them out.
pub(crate) const MAX_POSING_REVISIONS: u32 = 16;

/// Clauses are reworded up to this size, in programs of up to so many nodes. People write far less,
/// and the paper's translations, which are larger, gain nothing.
pub(crate) const MAX_REWORDED_SIZE: u64 = 400;
pub(crate) const MAX_REWORDED_NODES: usize = 5000;
/// A rewording splits a term into at most this many cases.
pub(crate) const MAX_WAYS: usize = 32;
/// Each defined set doubles the letters of an element, and each singleton the rows of a table.
pub(crate) const MAX_SINGLETONS: usize = 6;
pub(crate) const MAX_DEFINED_SETS: usize = 16;
/// The side conditions that are true take a few dozen steps, with a witness or two.
pub(crate) const MAX_PROOF_STEPS: usize = 600;
pub(crate) const MAX_PROOF_VARIABLES: usize = 8;

// ---- Queries

/// A list longer than this is a hub's, or a whole sort.
pub(crate) const SHORT_LIST: usize = 64;
/// Trying this many values costs less than looking inside a subformula for fewer.
pub(crate) const FEW_VALUES: usize = 12;
/// A join starts from its best connected variable, unless another has this many times fewer values.
pub(crate) const FIRST_VARIABLE_BIAS: usize = 4;
/// Links this sparse are always accepted, and so are those within a factor of the relations that
/// they come from. Paths of length two in a grid have degeneracy 6, and three times the grid's.
pub(crate) const FREE_DEGENERACY: usize = 12;
pub(crate) const DEGENERACY_GROWTH: usize = 3;

/// The steps that a search may take on an input of this size: in all, and through long lists at one
/// place in the formula. Going through the input twice there means that a long list is nested in
/// another. The constant terms let small inputs finish whatever the formula.
pub(crate) fn search_steps(size: usize) -> [u64; 2] {
    [256 * size as u64 + (1 << 20), 2 * size as u64 + (1 << 15)]
}

// ---- The network

/// Past this many letters, tables on a fused variable cost more than the constraints that it saves.
pub(crate) const MAX_FUSED_LETTERS: usize = 1 << 13;
/// The most cells of a table on three or more variables, which could as well be a counter.
pub(crate) const MAX_SMALL_CELLS: u64 = 1 << 12;
/// The most gates looked at to find that a quantified circuit is a small table.
pub(crate) const MAX_SMALL_GATES: u64 = 1 << 12;
/// Tallies share a counter while it has at most this many codes, and so can be minimised.
pub(crate) const MAX_SHARED_CODES: u64 = MAX_MINIMISED_CODES as u64;
/// More tallies than this under one would not fit those codes anyway, so each gets a stand-in.
pub(crate) const MAX_NESTED_TALLIES: usize = 6;
/// Minimising a counter, and its table of sums, grow with the square of its codes.
pub(crate) const MAX_MINIMISED_CODES: usize = 256;
/// Counters at one home are united if they are this few, their anchors have this few letters
/// together, and there are no more than so many codes, of which so many are reached.
pub(crate) const MAX_UNITED_COUNTERS: usize = 12;
pub(crate) const MAX_ANCHOR_CELLS: u32 = 256;
pub(crate) const MAX_UNITED_CODE_COUNT: u32 = 1 << 16;
pub(crate) const MAX_UNITED_CODES: usize = 1 << 11;
/// Elimination modulo 2 is cubic, so it stops at equations of this many words.
pub(crate) const PARITY_WORDS: usize = 8;
/// Wider tables seldom have a parity law.
pub(crate) const MAX_PARITY_ARITY: usize = 8;
/// Two cases take as long as the whole does, and too many take longer to plan.
pub(crate) const USEFUL_FREE_PARITIES: std::ops::RangeInclusive<usize> = 2..=3;
/// The estimated cost for each leaf that justifies one more case. Planning takes less than this,
/// but a first estimate is also above that of the final plan.
pub(crate) const CASE_COST: f64 = 10_000.0;
/// Past this many choices, an automaton's list of their overlaps would outgrow its states.
pub(crate) const MAX_LISTED_CHOICES: u32 = 1 << 16;

/// Longer lists of a quantifier's states are left alone, as comparing them all is quadratic.
pub(crate) const MAX_ANTICHAIN: usize = 256;

// ---- Leaves

/// Factors on the same nodes share a leaf until its letters take this many bits.
pub(crate) const MAX_LEAF_BITS: u32 = 12;
/// A factor looks at this many leaves for a host, which keeps the time linear between two hubs.
pub(crate) const MAX_HOSTS_TRIED: usize = 128;
/// For the same reason, a constraint is compared with this many earlier ones of its leaf.
pub(crate) const MAX_REPEATS_TRIED: usize = 16;

/// A variable's increments share a leaf if they go to at most this many counters, and all the
/// network's letters take so few bits that no table can be large. That ties the counters' homes
/// together, but leaves a sixth of the joins for an angle structure.
pub(crate) const MAX_GATHERED_COUNTERS: u32 = 8;
pub(crate) const MAX_GATHERING_BITS: u64 = 32;

// ---- The cost model

/// Nanoseconds for a row read, a row written and a pair multiplied.
pub(crate) struct Prices {
    pub(crate) read: f64,
    pub(crate) write: f64,
    pub(crate) pair: f64,
}

/// Measured: dense blocks pay for sorting their rows, and other joins for each pair.
#[inline(always)]
pub(crate) fn prices(is_stateless: bool) -> Prices {
    match is_stateless {
        true => Prices { read: 12.0, write: 12.0, pair: 0.7 },
        false => Prices { read: 5.0, write: 10.0, pair: 15.0 },
    }
}

/// The bits that one boundary element adds to the states of a machine, fitted on grids.
pub(crate) const PATH_BOUNDARY_BITS: f32 = 1.0;
pub(crate) const AUTOMATON_BOUNDARY_BITS: f32 = 0.7;
/// Those of a lane on its own, and beside a variable or counter. Representative sets leave 3^k rows.
pub(crate) const LANE_BITS: [f32; 2] = [1.6, 0.6];
/// Finding the states takes about this power of their number.
pub(crate) const BOUNDARY_WORK: f32 = 1.5;
/// The thinning curve is worked out for this many constraints on a variable, in so many rounds;
/// both are where it stops moving. It is not worth its time for larger tables or fewer leaves.
pub(crate) const THINNING_DEGREES: usize = 8;
pub(crate) const THINNING_ROUNDS: usize = 6;
pub(crate) const MAX_THINNING_CELLS: usize = 1 << 15;
pub(crate) const MIN_THINNED_LEAVES: usize = 5;

/// Eleven days; far more where counters and machines make the estimate an overestimate.
pub(crate) fn hopeless_cost(is_stateless: bool) -> f64 {
    if is_stateless { 1e15 } else { 1e17 }
}

// ---- The search for a tree

/// The greedy pass is quadratic, and past this many leaves takes longer than an elimination order.
/// It numbers its tables in a byte.
pub(crate) const MAX_GREEDY_LEAVES: usize = 64;
/// What a nanosecond of a join counts for in the greedy pass, beside a row gained.
pub(crate) const GREEDY_WORK_SHARE: f64 = 0.05;
/// Leaves are joined to each other first while that makes a table of at most so many bits.
pub(crate) const MAX_LOG_BUNDLE_ROWS: f32 = 6.0;
/// Under a given order, a made-up home with more leaves than this would crowd its first bucket.
pub(crate) const MAX_GATHERED_LEAVES: usize = 8;
/// A given order that costs more than this for each leaf has to compete with others. One of those
/// has to gain enough to outweigh the error of the estimates.
pub(crate) const MAX_GIVEN_COST: f64 = 50_000.0;
pub(crate) const MIN_GAIN_OVER_GIVEN: f64 = 4.0;
/// An order may be this much wider than the best and still be cheaper. It has to cost less than
/// this part of the best, so that ties go to the sweep, whose steps repeat.
pub(crate) const WIDTH_SLACK: usize = 2;
pub(crate) const MAX_RIVAL_COST: f64 = 0.98;

/// A network for which elimination orders are tried.
pub(crate) struct OrderSearch {
    pub(crate) leaves: usize,
    pub(crate) nodes: usize,
    pub(crate) is_stateless: bool,
    /// The nanoseconds that the whole search has, unless that follows the estimated cost.
    pub(crate) time: Option<f64>,
}

impl OrderSearch {
    /// Whether to try one more order, with a best `cost` that is infinite until there is a tree.
    pub(crate) fn goes_on(&self, tried: usize, cost: f64) -> bool {
        // An order takes about 1.5 µs for each leaf and each node. The first four are one of each heuristic.
        let (spent, has_tried_all) =
            (tried.max(1) as f64 * 1500.0 * (self.leaves + self.nodes) as f64, tried >= 4);
        // A first order seldom gains much on the greedy tree.
        let allowed = match self.time {
            _ if tried == 0 => 0.02 * cost,
            _ if self.is_stateless && self.time.is_none() || !has_tried_all => 0.25 * cost,
            time => time.unwrap_or(search_time(cost)) / 3.0,
        };
        // Annealing does better than further orders on a small network without states.
        let is_annealing_next =
            self.is_stateless && self.leaves <= 128 && cost.is_finite() && tried >= 2;
        let is_futile =
            has_tried_all && (cost > 1e3 * hopeless_cost(self.is_stateless) || spent > 3e8);
        spent <= allowed && !is_annealing_next && !is_futile && tried < 256
    }

    /// The nanoseconds for narrowing the best order, which pays only past 20 µs for each node.
    /// Annealing finds the tree of a small network without states by itself.
    pub(crate) fn narrowing_time(&self, cost: f64) -> f64 {
        let time = self.time.unwrap_or(search_time(cost)) / 3.0;
        if time < 2e4 * self.nodes as f64 || self.is_stateless && self.leaves <= 128 {
            0.0
        } else {
            time
        }
    }
}

/// The nanoseconds for a search that has only an estimate to go by. Work that looks hopeless gets
/// little, so that it is refused soon.
pub(crate) fn search_time(cost: f64) -> f64 {
    (0.05 * cost).min(if cost > hopeless_cost(true) { 5e8 } else { 3e9 })
}

/// A third of the time goes to rotations that are priced in full, at half a microsecond each, if
/// that covers the pricing of the whole tree before and after.
pub(crate) fn priced_rotations(time: f64, joins: usize) -> f64 {
    let rotations = time / 3.0 / 500.0;
    if joins < 2 || rotations < 4.0 * joins as f64 { 0.0 } else { rotations }
}

/// They are tried only where two joins cost at least this part of the average.
pub(crate) const COSTLY_JOIN_SHARE: f64 = 0.1;

/// The sweeps of the first trial of annealing and of the longest. Short trials come first, so that
/// a cheap plan is not kept waiting.
pub(crate) const FIRST_SWEEPS: usize = 20;
pub(crate) const MAX_SWEEPS: usize = 1 << 12;

/// Annealing takes 6% of the estimated time, at about 45 ns for a rotation.
pub(crate) fn annealing_rotations(cost: f64) -> f64 {
    0.06 * cost / 45.0
}

/// Whether to stop early: a long search, at a quarter of its share, whose second half has gained
/// under 2%. `last_gain` is in rotations too.
pub(crate) fn annealing_has_settled(rotations: f64, last_gain: f64, cost: f64) -> bool {
    rotations > (2.0 * last_gain).max(annealing_rotations(cost) / 4.0).max(1e6)
}
pub(crate) const MAX_COST_AFTER_GAIN: f64 = 0.98;

/// None if not even one trial fits. Otherwise two seconds' worth, but far fewer where the work is
/// hopeless anyway.
pub(crate) fn max_rotations(joins: usize, cost: f64) -> f64 {
    match cost < 1e3 * hopeless_cost(true) {
        _ if joins < 2 || annealing_rotations(cost) < (2 * FIRST_SWEEPS * joins) as f64 => 0.0,
        true => 5e7,
        false => 1e6,
    }
}

/// A search that has taken milliseconds goes on in batches, whose size does not depend on the threads.
pub(crate) fn annealing_trials(rotations: f64) -> u64 {
    if rotations < 1e5 { 1 } else { 4 }
}

/// How many bits of cost a rotation may add, on average, as `warmth` falls from 1 to 0. The best tree on
/// the way is kept, so a trial gains nothing by freezing.
pub(crate) fn temperature(warmth: f32) -> f32 {
    0.3 * warmth * warmth + 0.1
}

// ---- Slicing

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
/// row operations in all if it has states, and otherwise that many for each step.
pub(crate) const TRIAL_WORK: u64 = 1 << 26;
pub(crate) const TRIAL_STEP_WORK: u64 = 1 << 23;

/// Whether a table is large enough, and near enough to its estimate, to bear out a hopeless one.
pub(crate) fn confirms_estimate(rows: usize, log_rows: f32) -> bool {
    rows >= 1 << 17 && rows.ilog2() as f32 >= 0.8 * log_rows
}

// ---- Forecasts and races

/// The nanoseconds of a row operation in a join with states.
pub(crate) const OPERATION_TIME: f64 = 20.0;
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
pub(crate) const TRIAL_BYTES: u64 = 48 << 20;

/// Whether a forecast leaves room to build, plan and try rivals, at 10 µs for each leaf of each.
pub(crate) fn is_worth_racing(forecast: f64, leaves: usize) -> bool {
    forecast > 3e6 + 3e4 * leaves as f64
}

/// The row operations of a plan's first trial. Each further one has four times as many.
pub(crate) fn first_trial_work(leaves: usize) -> u64 {
    (1 << 16) + 64 * leaves.min(1 << 13) as u64
}

/// The nanoseconds past which a race starts no more trials. Searches get half as much.
pub(crate) fn race_time(forecast: f64) -> f64 {
    (0.3 * forecast).min(if forecast > 1e13 { 1e9 } else { 4e9 })
}

/// A further plan enters a race if its estimate is this many times lower than the others'.
pub(crate) const MIN_RIVAL_GAIN: f64 = 1.2;

/// Whether the leader's forecast rests on too little of its work, in nanoseconds. One without
/// rivals is tried only to learn how long to search. Trials use one thread, so long work gets less.
pub(crate) fn needs_longer_trial(tried: f64, forecast: f64, is_alone: bool) -> bool {
    tried * if is_alone || forecast > 1e9 { 100.0 } else { 30.0 } < forecast
}

/// Each search takes three times as long as those before it, and at first 20 µs for each leaf.
pub(crate) fn next_search_time(searched: f64, leaves: usize) -> f64 {
    (3.0 * searched).max(2e4 * leaves as f64)
}

/// How many times its forecast an automaton's unfinished work is taken to last, beside other plans.
pub(crate) const AUTOMATON_HANDICAP: f64 = 20.0;

// ---- Joins

/// Pairs of rows are handed on in batches of this many, which stay in a core's cache.
pub(crate) const BATCH: usize = 1 << 12;
/// The most pairs kept for one step that recurs, and the most bytes for all such steps.
pub(crate) const MAX_KEPT_PAIRS: usize = 1 << 23;
pub(crate) const MAX_KEPT_BYTES: usize = 1 << 30;

/// Keeping a step's pairs costs about as much as pairing twice. In a short plan a step that comes
/// again seldom has the same rows.
pub(crate) fn recurs(uses: u32, instructions: usize) -> bool {
    uses >= 3 && instructions >= 64
}

/// Large tables often differ each time, so their pairs are kept only once the same rows come again.
pub(crate) const MAX_ROWS_KEPT_AT_ONCE: usize = 1 << 9;

/// Whether a step that recurs so often is better served by its kept pairs than by pruning its rows.
pub(crate) fn prefers_reuse(uses: u32, rows: usize) -> bool {
    uses >= 32 && rows <= 1 << 15
}

/// The shares of a paired join. Each row of the smaller table stands for many pairs.
pub(crate) fn paired_shares([a, b]: [usize; 2]) -> usize {
    let shares = (a.max(b) + 16 * a.min(b)) >> 12;
    if shares < 4 { 1 } else { shares.next_power_of_two().min(1 << 10) }
}

/// Whether to work out the response to each stimulus of so many `bits`. Most must recur, and all
/// must fit the cache.
pub(crate) fn suits_responses(bits: u32, rows: usize, partners: usize) -> bool {
    bits <= 14 && rows >= 256.max(4 << bits) && partners << bits <= 1 << 17
}

/// Rows whose pairs are known go to the threads this many at a time.
pub(crate) const TASK_ROWS: usize = 1 << 13;

/// The row operations that a relaxation may take, if that is enough to matter.
pub(crate) fn bounding_work(forecast: f64, is_eager: bool) -> Option<u64> {
    let forecast = if is_eager { forecast.max(1e9) } else { forecast };
    (forecast > 1e8).then_some((0.4 * forecast / OPERATION_TIME).min(3e8) as u64)
}

/// Whether to give up a pass with an `allowance` of row operations, by its nanoseconds so far and
/// still to come. An early forecast is not believed.
pub(crate) fn will_overrun([done, rest]: [f64; 2], allowance: u64) -> bool {
    let allowed = OPERATION_TIME * allowance as f64;
    done > allowed / 8.0 && done + rest > allowed
}

/// The rows that a beam keeps in each table, to take an eighth of that work. A row takes part in
/// about ten operations.
pub(crate) fn beam_width(work: u64, joins: usize, is_eager: bool) -> usize {
    if is_eager { 2 } else { (work as usize / (80 * joins)).clamp(16, 1 << 12) }
}

/// Traces are cleared of dead ends past these bytes, or sooner if memory is short.
pub(crate) const MIN_COLLECTED_BYTES: usize = 64 << 20;
/// Longer counts are multiplied by a method that is not quadratic.
pub(crate) const MAX_SCHOOLBOOK_WORDS: usize = 64;
/// An ordered counter with this many states is taken for a size bound.
pub(crate) const MIN_BOUND_STATES: usize = 6;

/// Whether a join of this many rows is best done in dense blocks. Setting them up takes a few
/// microseconds; and only on large tables do they beat pairs that are already known.
pub(crate) fn suits_blocks(rows: usize, recurs: bool, instructions: usize) -> bool {
    rows > if recurs && instructions >= 256 { 1 << 13 } else { 128 }
}

/// Keys of up to this many bits index a table directly. That is so for a table that fits the
/// nearest cache, and for one that is at most sixteen times the rows expected.
pub(crate) fn direct_bits(expected_rows: usize) -> u32 {
    (expected_rows.max(1).ilog2() + 4).clamp(12, 27)
}

/// Smaller tables gain more from keeping their rows, and so their pairs, than from pruning.
pub(crate) const MIN_PRUNED_ROWS: usize = 32;
/// A row is compared with at most this many survivors, the cheapest, so pruning stays linear.
pub(crate) const MAX_RIVALS: usize = 128;

/// Whether a table's weights are remembered by cell. Otherwise it is by row of each leaf.
pub(crate) fn lists_weights(cells: u64, leaf_rows: usize) -> bool {
    cells <= (leaf_rows as u64 / 2).max(1 << 12)
}

/// Past these bytes, a leaf's weights are multiplied in as they come, and worked out again for the
/// next leaf like it. Joining such a leaf takes about as long as that does.
pub(crate) const MAX_KEPT_WEIGHT_BYTES: usize = 64 << 20;
/// A weight may take a millisecond, so these many make one task and come between two checks.
pub(crate) const WEIGHTS_BETWEEN_CHECKS: usize = 64;
/// From this many rows on, a leaf's weights are worth starting threads for, a batch at a time.
pub(crate) const MIN_PARALLEL_WEIGHTS: usize = 1 << 13;
pub(crate) const WEIGHT_BATCH: usize = 1 << 14;
/// The values of a leaf with at most this many rows are kept for the next of its pattern, up to
/// these bytes. On a larger leaf, multiplying the weights again costs no more than copying.
pub(crate) const MAX_KEPT_LEAF_ROWS: usize = 1 << 8;
pub(crate) const MAX_KEPT_LEAF_BYTES: usize = 1 << 20;

/// Counting in prime fields takes a pass for every 236 bits, and past this many, one pass with long
/// counts is faster.
pub(crate) const MAX_PRIME_PASSES: f64 = 4.0;
/// Work with states that is estimated above this is not first tried in single words.
pub(crate) const MAX_REPEATED_COST: f64 = 1e6;

// ---- Samples and marginals

/// A row with more pairs than this keeps running totals, so that a sample need not go through all.
pub(crate) const TERMS_BETWEEN_MARKS: usize = 32;

/// The rows of a stretch of tables whose values are made again on the way down. This balances them
/// against those kept between stretches; but what fits the cache is not worth making twice.
pub(crate) fn stretch_rows(all_rows: usize, largest: usize) -> usize {
    ((all_rows as f64 * largest as f64).sqrt() as usize).max(1 << 14)
}

// ---- Dense blocks

/// The values of a full part of a table.
pub(crate) const PART_ROWS: usize = 1 << 15;
/// Scratch space that has held more rows than this is not kept for the next join.
pub(crate) const MAX_KEPT_GROUP_ROWS: usize = 1 << 18;
/// Unpacking this many small tiles takes longer than memory does to answer.
pub(crate) const LOOKAHEAD: usize = 24;
/// So few tiles stay in the cache in any order.
pub(crate) const FEW_TILES: usize = 1 << 12;
/// Smaller joins are not worth starting threads for.
pub(crate) const MIN_PARALLEL_ROWS: usize = 1 << 17;
/// Groups are dealt out in this many tasks whatever the threads, so that tiles come in one order.
pub(crate) const TASKS: usize = 32;
/// About the multiplications in a panel: the rows of a large product that are done in one go.
pub(crate) const PANEL_WORK: usize = 1 << 21;

/// How many of the `available` bits to add to the `block` bits, so that the groups of a table fit
/// a core's cache. Constraints leave most keys unused, so that aims at only a thousand rows.
pub(crate) fn split_bits(rows: usize, block: u32, available: u32) -> u32 {
    let wanted = if rows < 1 << 16 { 0 } else { rows.ilog2() - 10 };
    wanted.saturating_sub(block).min(available.saturating_sub(6))
}

/// On how many bits a join of `rows` can be split, if each piece takes time for `repeated` rows.
pub(crate) fn spare_bits(rows: usize, repeated: usize) -> u32 {
    (rows / repeated.max(1) / 4).checked_ilog2().unwrap_or(0)
}

/// The rows to prepare for, from a table of `rows`. The `estimate` knows nothing of slices.
pub(crate) fn expected_rows(estimate: usize, rows: usize) -> usize {
    estimate.min(rows.saturating_mul(8))
}

/// Whether a matrix is large and full enough to be kept without a key for each entry.
pub(crate) fn suits_tiles(cells: usize, zeros: usize) -> bool {
    cells >= 32 && 3 * zeros <= cells
}

/// Whether a block's right factor is too empty to be laid out as a matrix.
pub(crate) fn is_sparse_block(cells: usize, entries: usize) -> bool {
    cells > 8 * entries + 256
}

/// Whether the matrix kernel repays laying out the left factor too, which has so many `entries`.
pub(crate) fn suits_kernel([height, depth, width]: [usize; 3], entries: usize) -> bool {
    height.min(depth) >= 2 && width >= 4 && height * depth <= 4 * entries
}
