//! Rearranges keys as block, inner and outer bits, and back into the result's layout.

use crate::base::{Field, Move};
use crate::plan::{SharedColumn, Step};
use crate::strategy::SPLIT_BITS;

/// Moves the bits of a word, by looking up each byte.
pub(super) struct Remap(Vec<[u64; 256]>);

impl Remap {
    fn new(moves: &[Move]) -> Self {
        let bytes = moves
            .iter()
            .map(|each| (each.from.shift + each.from.bits).div_ceil(8))
            .max()
            .unwrap_or(0);
        let mut images = [0; 64];
        for (each, bit) in
            moves.iter().flat_map(|each| (0..each.from.bits).map(move |bit| (each, bit)))
        {
            images[(each.from.shift + bit) as usize] = 1 << (each.to.shift + bit);
        }
        let mut tables = vec![[0; 256]; bytes as usize];
        for (table, images) in tables.iter_mut().zip(images.chunks(8)) {
            for (bit, image) in images.iter().enumerate() {
                let (low, high) = table.split_at_mut(1 << bit);
                high.iter_mut().zip(low).for_each(|(high, low)| *high = *low | image);
            }
        }
        Remap(tables)
    }

    #[inline]
    pub(super) fn apply(&self, key: u64) -> u64 {
        self.0
            .iter()
            .zip(key.to_le_bytes())
            .fold(0, |image, (table, byte)| image | table[usize::from(byte)])
    }

    pub(super) fn apply_to(&self, keys: &mut [u64]) {
        fn unrolled<const BYTES: usize>(tables: &[[u64; 256]], keys: &mut [u64]) {
            let tables = &tables[..BYTES];
            keys.iter_mut().for_each(|key| {
                *key = (0..BYTES).fold(0, |image, byte| {
                    image | tables[byte][usize::from((*key >> (8 * byte)) as u8)]
                })
            });
        }
        match self.0.len() {
            2 => unrolled::<2>(&self.0, keys),
            3 => unrolled::<3>(&self.0, keys),
            4 => unrolled::<4>(&self.0, keys),
            5 => unrolled::<5>(&self.0, keys),
            6 => unrolled::<6>(&self.0, keys),
            _ => keys.iter_mut().for_each(|key| *key = self.apply(*key)),
        }
    }
}

/// The rearranged keys of a join. Side 0 is the larger table. Both tables' keys become
///
/// ```text
/// | 0 … 0 | block | inner | outer |
/// ```
pub(super) struct Arrangement {
    pub(super) inward: [Remap; 2],
    pub(super) outer: [Field; 2],
    pub(super) inner: [Field; 2],
    pub(super) blocks: [Field; 2],
    /// To the result's key, from each side's outer bits and from the block's.
    pub(super) outward: [Remap; 3],
    /// Whether blocks are split on variables that close, so that their results have to be added.
    pub(super) repeats_keys: bool,
}

impl Arrangement {
    /// `shrinkage` is about how many times fewer rows the result has than the tables.
    pub(super) fn new(step: &Step, larger: usize, shares: usize, shrinkage: usize) -> Self {
        let sides = [larger, 1 - larger];
        let (mut blocks, mut inner): (Vec<&SharedColumn>, Vec<&SharedColumn>) =
            step.shared.iter().partition(|shared| shared.out.is_some());
        // A join that shrinks to almost nothing has few blocks, too large for any cache or to
        // share among threads. Splitting them costs only adding up the small results.
        let mut room = (shrinkage >> SPLIT_BITS).checked_ilog2().unwrap_or(0);
        let mut repeats_keys = false;
        while shares > 1
            && blocks.iter().map(|shared| u32::from(shared.sides[0].bits)).sum::<u32>()
                < shares.ilog2() + SPLIT_BITS
            && let Some(shared) = inner.pop_if(|shared| u32::from(shared.sides[0].bits) <= room)
        {
            room -= u32::from(shared.sides[0].bits);
            blocks.push(shared);
            repeats_keys = true;
        }
        let packed = |fields: &mut dyn Iterator<Item = Field>, start: u8, moves: &mut Vec<Move>| {
            let end = fields.fold(start, |shift, from| {
                moves.push(Move { from, to: Field { word: 0, shift, bits: from.bits } });
                shift + from.bits
            });
            Field { word: 0, shift: start % 64, bits: end - start }
        };
        let arranged = sides.map(|side| {
            let mut moves = Vec::new();
            let outer =
                packed(&mut step.carried[side].0.iter().map(|each| each.from), 0, &mut moves);
            let inner =
                packed(&mut inner.iter().map(|shared| shared.sides[side]), outer.bits, &mut moves);
            let block = packed(
                &mut blocks.iter().map(|shared| shared.sides[side]),
                outer.bits + inner.bits,
                &mut moves,
            );
            debug_assert!(outer.bits + inner.bits + block.bits <= 64);
            (moves, outer, inner, block)
        });
        let unpacked = |fields: &mut dyn Iterator<Item = Field>| {
            let mut moves = Vec::new();
            packed(fields, 0, &mut moves);
            Remap::new(
                &moves.iter().map(|each| Move { from: each.to, to: each.from }).collect::<Vec<_>>(),
            )
        };
        let [left, right] =
            sides.map(|side| unpacked(&mut step.carried[side].0.iter().map(|each| each.to)));
        Arrangement {
            inward: [0, 1].map(|side| Remap::new(&arranged[side].0)),
            outer: [0, 1].map(|side| arranged[side].1),
            inner: [0, 1].map(|side| arranged[side].2),
            blocks: [0, 1].map(|side| arranged[side].3),
            outward: [left, right, unpacked(&mut blocks.iter().filter_map(|shared| shared.out))],
            repeats_keys,
        }
    }
}
