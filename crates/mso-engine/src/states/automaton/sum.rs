//! The state of a weighted sum: its node, the total that is settled, and a state for each summand.
//!
//! ```text
//! | node | total, low half | total, high half | summand 1 | summand 2 | …
//! ```
//!
//! That of a summand with a variable is a [`Stored`] list whose settled elements are in the total.

use super::store::{BodyStates, Explorer, FALSE, Stored, TRUE, Words};
use crate::base::{Result, SumTest, summable};
use crate::compile::Summand;

/// What is known of a summand's body.
#[expect(clippy::large_enum_variant, reason = "it is kept on the stack, to spare an allocation")]
pub(super) enum Bodies {
    Once(u32),
    Each(BodyStates),
}

/// The settled total in the words after the node.
pub(super) fn settled_total(words: &[u32]) -> i128 {
    ((u64::from(words[1]) << 32 | u64::from(words[0])) as i64).into()
}

impl Explorer<'_> {
    pub(super) fn weighted_sum(
        &mut self,
        node: u32,
        test: SumTest,
        mut total: i128,
        parts: Vec<(Summand, Bodies)>,
    ) -> Result<u32> {
        const UNBOUNDED: i128 = 1 << 100;
        // What is sure to be added, and how far the rest can move that down and up.
        let (mut words, mut sure, mut open) = (Words::from_slice(&[node, 0, 0]), 0, [0; 2]);
        for (Summand { weight, .. }, bodies) in parts {
            let (weight, side) = (i128::from(weight), usize::from(weight > 0));
            let mut counted = match bodies {
                Bodies::Each(counted) => counted,
                Bodies::Once(state) => {
                    sure += weight * i128::from(state == TRUE);
                    open[side] += weight * i128::from(state > TRUE);
                    words.push(state);
                    continue;
                }
            };
            total += weight * i128::from(counted.settled);
            sure +=
                weight * counted.boundary.iter().filter(|&&state| state == TRUE).count() as i128;
            if counted.absent != FALSE
                || !counted.forgotten.is_empty()
                || counted.boundary.iter().any(|&state| state > TRUE)
            {
                open[side] = weight.signum() * UNBOUNDED;
            }
            counted.forgotten.sort_unstable();
            let mut own =
                Words::from_slice(&[node, 0, counted.absent, counted.boundary.len() as u32]);
            own.extend_from_slice(&counted.boundary);
            for same in counted.forgotten.chunk_by(|a, b| a.0 == b.0) {
                own.extend([same[0].0, same.iter().map(|each| each.1).sum()]);
            }
            words.push(self.memory.states.intern(&own));
        }
        if let Some(verdict) = test.settled(total + sure + open[0], total + sure + open[1]) {
            return Ok(verdict.into());
        }
        if let SumTest::Modulo { modulus, .. } = test {
            total = total.rem_euclid(modulus.into());
        }
        let total = summable(total)? as u64;
        (words[1], words[2]) = (total as u32, (total >> 32) as u32);
        Ok(self.memory.states.intern(&words))
    }
}

/// The whole total once everything is forgotten, where `holds` judges the state of a summand's body.
pub(super) fn final_total<'s>(
    words: &[u32],
    summands: &[Summand],
    list: impl Fn(u32) -> &'s [u32],
    mut holds: impl FnMut(usize, u32) -> bool,
) -> i128 {
    let mut total = settled_total(words);
    for (at, (summand, &state)) in summands.iter().zip(&words[2..]).enumerate() {
        let count = match summand.var {
            None => holds(at, state).into(),
            Some(_) => Stored(&list(state)[1..])
                .forgotten()
                .filter(|each| holds(at, each.0))
                .map(|each| i128::from(each.1))
                .sum::<i128>(),
        };
        total += count * i128::from(summand.weight);
    }
    total
}
