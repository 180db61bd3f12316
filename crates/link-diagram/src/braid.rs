//! Closures of braids.

use itertools::Itertools;

use crate::Link;
use crate::error::{Result, bail, check_limit};
use crate::limits::{MAX_CROSSINGS, MAX_LOOPS};

impl Link {
    /// The closure of a braid, in linear time. The letter i is a positive crossing of the strands i and
    /// i + 1, which count from 1, and −i a negative one. A strand that no letter touches is a component.
    ///
    /// # Errors
    /// If there is no strand, a letter is out of range, or beyond the [limits](crate::limits).
    pub fn from_braid(strands: usize, word: &[i64]) -> Result<Self> {
        check_limit(strands, MAX_LOOPS, "strands of a braid")?;
        check_limit(word.len(), MAX_CROSSINGS, "crossings")?;
        if strands == 0 {
            bail!("a braid needs at least one strand");
        }
        // For each position, the position at which the strand that is now there started.
        let (mut starts, mut passes) = ((0..strands).collect_vec(), vec![Vec::new(); strands]);
        for (crossing, &letter) in (1..).zip(word) {
            if !(1..strands as u64).contains(&letter.unsigned_abs()) {
                bail!("crossing {crossing}: a braid of {strands} strands has no letter {letter}");
            }
            let right = letter.unsigned_abs() as usize;
            passes[starts[right - 1]].push(crossing * letter.signum());
            passes[starts[right]].push(-crossing * letter.signum());
            starts.swap(right - 1, right);
        }
        let mut finishes = vec![None; strands];
        starts.iter().enumerate().for_each(|(finish, &start)| finishes[start] = Some(finish));
        let mut components = Vec::new();
        for first in 0..strands {
            let (mut position, mut component) = (first, None::<Vec<i64>>);
            while let Some(finish) = finishes[position].take() {
                component.get_or_insert_default().append(&mut passes[position]);
                position = finish;
            }
            components.extend(component);
        }
        Ok(Link::of_passes(&components, &word.iter().map(|&letter| letter > 0).collect_vec()))
    }
}
