//! Pairs of rows on their way through a join.

use super::rows::Rows;
use crate::machine::{Gluing, RUN, Run};

/// Pairs of rows, each with the key that it makes, in which the machines' fields are still zero.
#[derive(Default)]
pub(super) struct Batch {
    pub(super) pairs: Vec<[u32; 2]>,
    pub(super) keys: Vec<u64>,
}

impl Batch {
    /// Writes the partitions into the keys, and drops the pairs that one of them rejects.
    pub(super) fn glue(&mut self, gluings: &[Gluing], tables: [&Rows; 2], words: usize) {
        if !gluings.is_empty() {
            pulp::Arch::new().dispatch(Glue { batch: self, gluings, tables, words });
        }
    }
}

/// [`Batch::glue`], compiled for each instruction set.
struct Glue<'a> {
    batch: &'a mut Batch,
    gluings: &'a [Gluing],
    tables: [&'a Rows; 2],
    words: usize,
}

impl pulp::WithSimd for Glue<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        let Glue { batch: Batch { pairs, keys }, gluings, tables: [a, b], words } = self;
        let mut kept = 0;
        for start in (0..pairs.len()).step_by(RUN) {
            let (end, mut faults) = (pairs.len().min(start + RUN), [0; RUN]);
            let mut run = Run {
                tables: [&a.keys, &b.keys],
                words: [a.words, b.words, words],
                pairs: &pairs[start..end],
                keys: &mut keys[start * words..end * words],
            };
            for gluing in gluings {
                gluing.glue(&mut run, &mut faults);
            }
            for (at, fault) in (start..end).zip(faults) {
                pairs[kept] = pairs[at];
                match words {
                    1 => keys[kept] = keys[at],
                    2 => (keys[2 * kept], keys[2 * kept + 1]) = (keys[2 * at], keys[2 * at + 1]),
                    _ => keys.copy_within(at * words..(at + 1) * words, kept * words),
                }
                kept += usize::from(fault == 0);
            }
        }
        pairs.truncate(kept);
        keys.truncate(kept * words);
    }
}
