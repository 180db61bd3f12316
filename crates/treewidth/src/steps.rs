//! Effort, counted in steps so that results do not depend on the clock.

/// The steps that a search has left.
pub(crate) struct Steps<'a> {
    left: u64,
    is_cancelled: &'a dyn Fn() -> bool,
    /// The steps since the last look at `is_cancelled`.
    unchecked: u64,
}

impl<'a> Steps<'a> {
    /// About a millisecond.
    const BETWEEN_CHECKS: u64 = 1 << 16;

    pub(crate) fn new(left: u64, is_cancelled: &'a dyn Fn() -> bool) -> Self {
        Self { left, is_cancelled, unchecked: Self::BETWEEN_CHECKS }
    }

    pub(crate) fn left(&self) -> u64 {
        self.left
    }

    /// Takes `steps`, and tells whether any are left. A cancelled search has none.
    pub(crate) fn spend(&mut self, steps: u64) -> bool {
        self.left = self.left.saturating_sub(steps);
        self.unchecked = self.unchecked.saturating_add(steps);
        if self.unchecked >= Self::BETWEEN_CHECKS {
            self.unchecked = 0;
            if (self.is_cancelled)() {
                self.left = 0;
            }
        }
        self.left > 0
    }
}
