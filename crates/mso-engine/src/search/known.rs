//! What is known of an optimum while several methods work on it.

/// The best solution so far, in the form `S`, and the bound from below.
pub(super) struct Standing<S> {
    pub(super) best: Option<(i64, S)>,
    /// Only solutions that cost at most this are still of interest.
    pub(super) limit: i64,
    /// None of those costs less.
    pub(super) least: i64,
}

/// No sum of costs comes near this.
pub(super) const UNBOUNDED: i64 = 1 << 61;

impl<S> Standing<S> {
    pub(super) fn new(limit: i64) -> Self {
        Standing { best: None, limit, least: -UNBOUNDED }
    }

    /// Keeps a solution if it is of interest.
    pub(super) fn offer(&mut self, cost: i64, solution: impl FnOnce() -> S) {
        if cost <= self.limit {
            (self.best, self.limit) = (Some((cost, solution())), cost - 1);
        }
    }

    pub(super) fn raise(&mut self, least: i64) {
        self.least = self.least.max(least);
    }

    /// Notes that nothing is left within the limit.
    pub(super) fn close(&mut self) {
        self.raise(self.limit + 1);
    }

    pub(super) fn is_closed(&self) -> bool {
        self.least > self.limit
    }

    /// Takes in what a method has found, which started with this limit or a higher one.
    pub(super) fn absorb<T>(&mut self, other: Standing<T>, convert: impl FnOnce(T) -> S) {
        self.raise(other.least.min(other.limit + 1));
        other
            .best
            .into_iter()
            .zip(Some(convert))
            .for_each(|((cost, solution), convert)| self.offer(cost, || convert(solution)));
    }
}
