//! Corrects a plan's estimates by the work that its joins have really taken.
//!
//! How many states a formula meets cannot be told from its text. But joins with similar estimates
//! behave alike, and an estimate that is wrong is mostly wrong in its exponent.

use crate::base::Budget;
use crate::plan::{Instruction, Plan};
use crate::strategy::{FORECAST_MEMORY, FORECAST_POWERS, ROW_STEPS, WORK_BETWEEN_CHECKS};

/// Joins are classed by the binary logarithm of their estimate.
const CLASSES: usize = 128;

/// Follows one slice of a pass.
pub(super) struct Forecast<'a> {
    budget: &'a Budget<'a>,
    /// The instructions that are not done yet.
    waiting: &'a [Instruction],
    /// The budget's steps at the start, at the end of the last join, and when to look ahead again.
    start: u64,
    noted: u64,
    next_look: u64,
    /// The estimated steps of the joins still to come.
    left: [f64; CLASSES],
    /// The estimated and the real steps of those done, the recent ones counting most.
    seen: [[f64; 2]; CLASSES],
}

fn classed(cost: f32) -> (usize, f64) {
    let cost = cost.clamp(1.0, f32::MAX);
    ((cost.to_bits() >> 23) as usize - 127, cost.into())
}

impl<'a> Forecast<'a> {
    pub(super) fn new(plan: &'a Plan, budget: &'a Budget) -> Self {
        let mut left = [0.0; CLASSES];
        for instruction in &plan.schedule.instructions {
            if let Instruction::Join { cost, .. } = *instruction {
                let (class, cost) = classed(cost);
                left[class] += cost;
            }
        }
        let (waiting, start, seen) =
            (&plan.schedule.instructions[..], budget.spent(), [[0.0; 2]; CLASSES]);
        Forecast { budget, waiting, start, noted: start, next_look: 0, left, seen }
    }

    /// Notes that the next instruction is done. Every so many steps it gives the
    /// [`outlook`](Self::outlook).
    pub(super) fn advance(&mut self) -> Option<[f64; 2]> {
        if let Some(&Instruction::Join { cost, .. }) = self.waiting.split_off_first() {
            let ((class, cost), now) = (classed(cost), self.budget.spent());
            let steps = now - std::mem::replace(&mut self.noted, now);
            self.left[class] -= cost;
            let [estimated, real] = self.seen[class].map(|sum| FORECAST_MEMORY * sum);
            self.seen[class] = [estimated + cost, real + steps as f64];
        }
        (self.budget.spent() >= self.next_look).then(|| {
            self.next_look = self.budget.spent() + ROW_STEPS * WORK_BETWEEN_CHECKS as u64;
            self.outlook()
        })
    }

    /// Notes that the next instruction was stopped. A join is taken to have been half done at most.
    pub(super) fn interrupt(&mut self) {
        if let Some(&Instruction::Join { cost, .. }) = self.waiting.first() {
            let ((class, cost), least) =
                (classed(cost), 2.0 * (self.budget.spent() - self.noted) as f64);
            if self.ratio(class) * cost < least {
                self.seen[class] = [cost, least];
            }
        }
    }

    /// Real over estimated time, going by the nearest class below that has been seen.
    fn ratio(&self, class: usize) -> f64 {
        let Some(known) = self.seen[..=class].iter().rposition(|seen| seen[0] > 0.0) else {
            return 1.0;
        };
        let ratio = self.seen[known][1] / self.seen[known][0];
        let log_rows = known as f64 + 0.5 - (ROW_STEPS as f64).log2();
        // The time of a tiny join says nothing of how it grows.
        if log_rows < 6.0 {
            return if known + 2 < class { 1.0 } else { ratio };
        }
        // A table is seldom as full at first as it will be, so only half of a gain is believed.
        let error = ratio.log2() / log_rows;
        let power = (1.0 + error.max(0.5 * error)).clamp(FORECAST_POWERS[0], FORECAST_POWERS[1]);
        ratio * ((class - known) as f64 * (power - 1.0)).exp2()
    }

    /// The steps so far, and those still to come.
    pub(super) fn outlook(&self) -> [f64; 2] {
        // What is left of a finished class is only rounding.
        let classes =
            (0..CLASSES).filter(|&class| self.left[class] > (1_u128 << class) as f64 / 2.0);
        let rest = classes.map(|class| self.left[class] * self.ratio(class)).sum();
        [(self.budget.spent() - self.start) as f64, rest]
    }
}
