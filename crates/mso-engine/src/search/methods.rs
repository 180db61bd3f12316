//! The methods of the search round the dynamic program, and whose turn it is.

use crate::strategy::{idle_share, settled_share};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum SearchMethod {
    /// [Local search](crate::flat::LocalSearch), for solutions.
    Moves,
    /// [Clause learning](crate::flat::Cores), for solutions and bounds.
    Learning,
    /// [Prices](crate::flat::Dual) on the inequalities, for bounds.
    Prices,
    /// [Regions](super::regions), for better solutions.
    Regions,
}

const METHODS: [SearchMethod; 4] =
    [SearchMethod::Moves, SearchMethod::Learning, SearchMethod::Prices, SearchMethod::Regions];

/// A method has a smaller share of the work while its turns bring nothing.
pub(super) struct Shares {
    /// The steps that each has had, over its share at the time.
    used: [f64; 4],
    /// The turns of each since it last gained.
    idle: [u32; 4],
    has_costs: bool,
}

impl Shares {
    pub(super) fn new(has_costs: bool) -> Self {
        Shares { used: [0.0; 4], idle: [0; 4], has_costs }
    }

    /// Clause learning is always ready.
    pub(super) fn next(&mut self, is_ready: impl Fn(SearchMethod) -> bool) -> SearchMethod {
        let is_ready =
            |method| is_ready(method) && (self.has_costs || method != SearchMethod::Prices);
        let ready = METHODS.into_iter().filter(|&method| is_ready(method));
        let next = ready.min_by(|&a, &b| self.used[a as usize].total_cmp(&self.used[b as usize]));
        let next = next.unwrap_or(SearchMethod::Learning);
        // A method that starts late must not then have all the turns.
        for late in METHODS.into_iter().filter(|&method| !is_ready(method)).collect::<Vec<_>>() {
            self.used[late as usize] = self.used[next as usize];
        }
        next
    }

    pub(super) fn note(&mut self, method: SearchMethod, steps: u64, has_gained: bool) {
        let idle = &mut self.idle[method as usize];
        *idle = if has_gained { 0 } else { *idle + 1 };
        let share =
            if method == SearchMethod::Prices { settled_share(*idle) } else { idle_share(*idle) };
        self.used[method as usize] += (steps + 1) as f64 / share;
    }

    pub(super) fn idle_turns(&self, method: SearchMethod) -> u32 {
        self.idle[method as usize]
    }
}
