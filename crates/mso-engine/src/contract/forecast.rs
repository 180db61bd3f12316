//! Corrects a plan's estimates by the work that its joins have really taken.
//!
//! How many states a formula meets cannot be told from its text. But joins with similar estimates
//! behave alike, and an estimate that is wrong is mostly wrong in its exponent.

use crate::plan::{Instruction, Plan};
use crate::strategy::{FORECAST_MEMORY, FORECAST_POWERS, OPERATION_TIME};

/// Joins are classed by the binary logarithm of their estimate.
const CLASSES: usize = 128;

pub(super) struct Forecast {
    /// The estimated nanoseconds of the joins still to come.
    left: [f64; CLASSES],
    /// The estimated and the real nanoseconds of those done, the recent ones counting most.
    seen: [[f64; 2]; CLASSES],
}

fn classed(cost: f32) -> (usize, f64) {
    let cost = cost.clamp(1.0, f32::MAX);
    ((cost.to_bits() >> 23) as usize - 127, cost.into())
}

impl Forecast {
    pub(super) fn new(plan: &Plan) -> Box<Self> {
        let mut left = [0.0; CLASSES];
        for instruction in &plan.schedule.instructions {
            if let Instruction::Join { cost, .. } = *instruction {
                let (class, cost) = classed(cost);
                left[class] += cost;
            }
        }
        Box::new(Forecast { left, seen: [[0.0; 2]; CLASSES] })
    }

    /// A join of this estimated cost took so many row operations.
    pub(super) fn note(&mut self, cost: f32, work: u64) {
        let (class, cost) = classed(cost);
        self.left[class] -= cost;
        let [estimated, real] = self.seen[class].map(|sum| FORECAST_MEMORY * sum);
        self.seen[class] = [estimated + cost, real + OPERATION_TIME * work as f64];
    }

    /// A join was stopped after so many, and is taken to have been half done at most.
    pub(super) fn note_unfinished(&mut self, cost: f32, work: u64) {
        let ((class, cost), least) = (classed(cost), 2.0 * OPERATION_TIME * work as f64);
        if self.ratio(class) * cost < least {
            self.seen[class] = [cost, least];
        }
    }

    /// Real over estimated time, going by the nearest class below that has been seen.
    fn ratio(&self, class: usize) -> f64 {
        let Some(known) = self.seen[..=class].iter().rposition(|seen| seen[0] > 0.0) else {
            return 1.0;
        };
        let ratio = self.seen[known][1] / self.seen[known][0];
        let log_operations = known as f64 + 0.5 - OPERATION_TIME.log2();
        // The time of a tiny join says nothing of how it grows.
        if log_operations < 6.0 {
            return if known + 2 < class { 1.0 } else { ratio };
        }
        // A table is seldom as full at first as it will be, so only half of a gain is believed.
        let error = ratio.log2() / log_operations;
        let power = (1.0 + error.max(0.5 * error)).clamp(FORECAST_POWERS[0], FORECAST_POWERS[1]);
        ratio * ((class - known) as f64 * (power - 1.0)).exp2()
    }

    /// The nanoseconds still to come.
    pub(super) fn rest(&self) -> f64 {
        let is_left = |&class: &usize| self.left[class] > (class as f64 - 1.0).exp2();
        (0..CLASSES)
            .filter(|&class| self.left[class] > 0.0)
            .filter(is_left)
            .map(|class| self.left[class] * self.ratio(class))
            .sum()
    }
}
