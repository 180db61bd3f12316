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
    pub(crate) has_machines: bool,
}

impl OrderSearch {
    /// Whether to try one more order, with a best `cost` that is infinite until there is a tree.
    pub(crate) fn goes_on(&self, tried: usize, cost: f64) -> bool {
        // An order takes about 1.5 µs for each leaf and each node. The first four are one of each heuristic.
        let (spent, has_tried_all) =
            (tried.max(1) as f64 * 1500.0 * (self.leaves + self.nodes) as f64, tried >= 4);
        // A first order seldom gains much on the greedy tree, and a machine meets far fewer states
        // than the estimate allows for.
        let is_overrated = tried == 0 || has_tried_all && self.has_machines;
        let share = if is_overrated { 0.02 } else { 0.25 };
        // Annealing does better than further orders on a small network without states.
        let is_annealing_next =
            self.is_stateless && self.leaves <= 128 && cost.is_finite() && tried >= 2;
        let is_futile =
            has_tried_all && (cost > 1e3 * hopeless_cost(self.is_stateless) || spent > 3e8);
        spent <= share * cost && !is_annealing_next && !is_futile && tried < 256
    }
}

/// The sweeps of the first trial of annealing and of the longest. Short trials come first, so that
/// a cheap plan is not kept waiting.
pub(crate) const FIRST_SWEEPS: usize = 20;
pub(crate) const MAX_SWEEPS: usize = 1 << 12;

/// Annealing takes 6% of the estimated time, at about 45 ns for a rotation.
pub(crate) fn annealing_rotations(cost: f64) -> f64 {
    0.06 * cost / 45.0
}

/// Whether to stop early: a long search, at a third of its share, whose last three quarters have
/// gained under 2%. `last_gain` is in rotations too.
pub(crate) fn annealing_has_settled(rotations: f64, last_gain: f64, cost: f64) -> bool {
    rotations > (4.0 * last_gain).max(annealing_rotations(cost) / 3.0).max(1e6)
}
pub(crate) const MAX_COST_AFTER_GAIN: f64 = 0.98;

/// None if not even one trial fits. Otherwise two seconds' worth, but far fewer where the estimates
/// are rough or the work is hopeless anyway. Counters make an estimate about five times too high.
pub(crate) fn max_rotations(joins: usize, cost: f64, is_stateless: bool) -> f64 {
    let cost = if is_stateless { cost } else { 0.2 * cost };
    match is_stateless && cost < 1e3 * hopeless_cost(true) {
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

/// Work estimated as hopeless may be far sparser, so it runs until a step takes this many row
/// operations, which is about a second.
pub(crate) const TRIAL_WORK: u64 = 1 << 23;

/// Whether a table is large enough, and near enough to its estimate, to bear out a hopeless one.
pub(crate) fn confirms_estimate(rows: usize, log_rows: f32) -> bool {
    rows >= 1 << 17 && rows.ilog2() as f32 >= 0.8 * log_rows
}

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
pub(crate) const MAX_RIVALS: usize = 512;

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

/// Counting in prime fields takes several passes, and each pairs the rows again. With states that
/// costs more than big integers do.
pub(crate) fn max_prime_passes(is_stateless: bool) -> f64 {
    if is_stateless { 4.0 } else { 1.0 }
}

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
/// Unpacking this many tiles takes about as long as memory does to answer.
pub(crate) const LOOKAHEAD: usize = 8;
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
