//! The cost model, and the effort that goes into a plan.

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

/// Steps for a row read, a row written and a pair multiplied.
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

/// The same for acyclicity and strong connectivity.
pub(crate) const ORDER_BOUNDARY_BITS: f32 = 2.0;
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

/// Eleven days; far more where states make the estimate an overestimate.
pub(crate) fn hopeless_cost(is_stateless: bool) -> f64 {
    if is_stateless { 1e15 } else { 1e17 }
}

/// The greedy pass is quadratic, and past this many leaves takes longer than an elimination order.
/// It numbers its tables in a byte.
pub(crate) const MAX_GREEDY_LEAVES: usize = 64;
/// What a step of a join counts for in the greedy pass, beside a row gained.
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
/// this part of the best, so that ties go to the sweep, whose joins repeat.
pub(crate) const WIDTH_SLACK: usize = 2;
pub(crate) const MAX_NEW_ORDER_COST: f64 = 0.98;

/// A network for which elimination orders are tried.
pub(crate) struct OrderSearch {
    pub(crate) leaves: usize,
    pub(crate) nodes: usize,
    pub(crate) is_stateless: bool,
    /// The steps that the whole search has, unless that follows the estimated cost.
    pub(crate) time: Option<f64>,
}

impl OrderSearch {
    /// What one order takes.
    pub(crate) fn order_steps(&self) -> f64 {
        1500.0 * (self.leaves + self.nodes) as f64
    }

    /// Whether to try one more order, with a best `cost` that is infinite until there is a tree.
    pub(crate) fn goes_on(&self, tried: usize, cost: f64) -> bool {
        // The first four are one of each heuristic.
        let (spent, has_tried_all) = (tried.max(1) as f64 * self.order_steps(), tried >= 4);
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

    /// The steps for narrowing the best order, which pays only past 20 µs for each node.
    /// Annealing finds the tree of a small network without states by itself.
    pub(crate) fn narrowing_steps(&self, cost: f64) -> f64 {
        let time = self.time.unwrap_or(search_time(cost)) / 3.0;
        if time < 2e4 * self.nodes as f64 || self.is_stateless && self.leaves <= 128 {
            0.0
        } else {
            time
        }
    }
}

/// The steps for a search that has only an estimate to go by. Work that looks hopeless gets
/// little, so that it is refused soon.
pub(crate) fn search_time(cost: f64) -> f64 {
    (0.05 * cost).min(if cost > hopeless_cost(true) { 5e8 } else { 3e9 })
}

/// What a rotation of the tree takes.
pub(crate) const ROTATION_STEPS: f64 = 45.0;

/// The sweeps of the first cooling of annealing and of the longest. Short coolings come first, so that
/// a cheap plan is not kept waiting.
pub(crate) const FIRST_SWEEPS: usize = 20;
pub(crate) const MAX_SWEEPS: usize = 1 << 12;

/// Annealing takes 6% of the estimated time.
pub(crate) fn annealing_rotations(cost: f64) -> f64 {
    0.06 * cost / ROTATION_STEPS
}

/// Whether to stop early: a long search, at a quarter of its share, whose second half has gained
/// under 2%. `last_gain` is in rotations too.
pub(crate) fn annealing_has_settled(rotations: f64, last_gain: f64, cost: f64) -> bool {
    rotations > (2.0 * last_gain).max(annealing_rotations(cost) / 4.0).max(1e6)
}
pub(crate) const MAX_COST_AFTER_GAIN: f64 = 0.98;

/// None if not even one cooling fits. Otherwise two seconds' worth, but far fewer where the work is
/// hopeless anyway.
pub(crate) fn max_rotations(joins: usize, cost: f64) -> f64 {
    match cost < 1e3 * hopeless_cost(true) {
        _ if joins < 2 || annealing_rotations(cost) < (2 * FIRST_SWEEPS * joins) as f64 => 0.0,
        true => 5e7,
        false => 1e6,
    }
}

/// A search that has taken milliseconds goes on in batches, whose size does not depend on the threads.
pub(crate) fn coolings_at_once(rotations: f64) -> u64 {
    if rotations < 1e5 { 1 } else { 4 }
}

/// How many bits of cost a rotation may add, on average, as `warmth` falls from 1 to 0. The best tree on
/// the way is kept, so a cooling gains nothing by freezing.
pub(crate) fn temperature(warmth: f32) -> f32 {
    0.3 * warmth * warmth + 0.1
}

/// What a derivation takes for each row: to look up one constraint, to find one weight, and to keep
/// the row for the next guess.
pub(crate) const LOOKUP_STEPS: f64 = 2.5;
pub(crate) const WEIGHT_STEPS: f64 = 40.0;
pub(crate) const KEPT_ROW_STEPS: f64 = 60.0;
/// A guess is one of this many that have waited longest, which keeps the front of a long input short.
pub(crate) const GUESS_CHOICES: usize = 16;

/// Whether to try one more derivation, when each takes `steps` and the best so far has this `cost`.
pub(crate) fn tries_derivation(tried: u64, steps: f64, cost: f64) -> bool {
    (tried + 1) as f64 * steps < (cost / 4.0).min(1e8).min(2000.0 * steps)
}

/// A derivation that takes less than this for each factor is over before a plan could be made.
pub(crate) const PLANNING_STEPS_PER_FACTOR: f64 = 3000.0;
/// It gets this many times its estimate, or what the plan would take, before the plan takes over.
pub(crate) const DERIVATION_PATIENCE: f64 = 30.0;

/// A plan is made to follow a derivation from this cost on. Its rows are sparse, so it has to look
/// cheaper than a dense one, though its estimate is an upper bound.
pub(crate) const MIN_PROPAGATED_COST: f64 = 2e9;
pub(crate) const MIN_PROPAGATION_GAIN: f64 = 2.0;

/// A tree that is this many times dearer than such an order is not worth annealing.
pub(crate) const MAX_ANNEALING_GAIN: f64 = 100.0;

/// A plan that costs less is over before distances could shorten it.
pub(crate) const MIN_DISTANCE_COST: f64 = 3e7;

/// A walk takes longer than a plan and its joins once it has more rows than this, each with each
/// letter of the next variable. It is not tried on more factors, or on larger tables of weights.
pub(crate) const MAX_WALKED_ROWS: usize = 512;
pub(crate) const MAX_WALKED_FACTORS: usize = 256;
pub(crate) const MAX_WALKED_WEIGHT_CELLS: u32 = 1 << 12;
/// What it takes to apply one factor to one row.
pub(crate) const WALKED_ROW_STEPS: u64 = 3;
