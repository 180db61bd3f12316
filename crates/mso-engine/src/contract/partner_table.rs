//! Pairs a large table with a small one by looking the answers up.
//!
//! A row's partners depend only on its shared variables and on the counters that change. Rows that
//! agree on these *deciding* columns have the same partners. So if those columns have few bits, we
//! find the partners for each of their values once.

use crate::base::{Field, Moves, Packer, Rows, Short, for_each_tuple};
use crate::states::Batch;
use crate::strategy::BATCH;

pub(super) struct PartnerTable {
    /// Of the large table.
    side: usize,
    deciding: Moves,
    /// For each value of the deciding columns, where its partners start and how many they are.
    ranges: Vec<[u32; 2]>,
    /// Partners, and what each adds to the key. Padding lets a short list be copied blindly.
    partners: Vec<u32>,
    keys: Vec<u64>,
    widest: usize,
}

impl PartnerTable {
    /// The deciding columns are `fields`, each with a bound on its values, in keys of so many `words`.
    /// `pair` pairs a table that has a row for each of their values.
    pub(super) fn new(
        fields: impl Iterator<Item = (Field, u32)> + Clone,
        words: usize,
        side: usize,
        pair: impl FnOnce(&Rows) -> Batch,
    ) -> Self {
        let mut fields = Vec::from_iter(fields);
        fields.sort_unstable_by_key(|each| each.0.code());
        let (mut packer, mut deciding) = (Packer::default(), Moves::default());
        fields.iter().for_each(|&(field, _)| deciding.push(field, packer.place(field.bits)));
        let sizes: Short =
            fields.iter().map(|&(field, bound)| bound.min(1 << field.bits)).collect();
        let mut samples = Rows { words, keys: Vec::new() };
        for_each_tuple(&sizes, |values| {
            let start = samples.keys.len();
            samples.keys.resize(start + words, 0);
            for (&(field, _), &value) in fields.iter().zip(values) {
                field.put(&mut samples.keys[start..], value.into());
            }
        });
        let Batch { pairs, mut keys } = pair(&samples);
        let (mut ranges, mut start, mut widest) = (vec![[0; 2]; 1 << packer.bits()], 0, 0);
        for same in pairs.chunk_by(|a, b| a[side] == b[side]) {
            let mut number = [0];
            deciding.apply(samples.key(same[0][side] as usize), &mut number);
            ranges[number[0] as usize] = [start, same.len() as u32];
            (start, widest) = (start + same.len() as u32, widest.max(same.len()));
        }
        let partners = pairs.iter().map(|pair| pair[1 - side]).chain([0; BLIND]).collect();
        keys.extend([0; 2 * BLIND]);
        PartnerTable { side, deciding, ranges, partners, keys, widest }
    }

    /// As [`Pairing::fill`](super::pairing::Pairing::fill), for an empty batch of keys of so many `words`.
    pub(super) fn fill(
        &self,
        outer: &Rows,
        carried: &Moves,
        words: usize,
        rows: &mut impl Iterator<Item = u32>,
        batch: &mut Batch,
    ) -> usize {
        let keys = &outer.keys[..];
        match (outer.words, words, self.widest <= BLIND) {
            (1, 1, true) => self.fill_with::<BLIND>((keys, 1), carried, &mut [0], rows, batch),
            (2, 2, true) => self.fill_with::<BLIND>((keys, 2), carried, &mut [0; 2], rows, batch),
            (1, 1, false) => self.fill_with::<0>((keys, 1), carried, &mut [0], rows, batch),
            (own, ..) => {
                self.fill_with::<0>((keys, own), carried, &mut vec![0; words], rows, batch)
            }
        }
    }

    /// Copies `COPIED` partners for each row, or if that is 0 as many as it has.
    #[inline(always)]
    fn fill_with<const COPIED: usize>(
        &self,
        (outer, own_words): (&[u64], usize),
        carried: &Moves,
        key: &mut [u64],
        rows: &mut impl Iterator<Item = u32>,
        batch: &mut Batch,
    ) -> usize {
        let (words, most) = (key.len(), self.widest.max(1));
        let taken = BATCH.div_ceil(2 * most);
        batch.pairs.resize(taken * most + BLIND, [0; 2]);
        batch.keys.resize(batch.pairs.len() * words, 0);
        let (pairs, keys, mut len, mut work) = (&mut batch.pairs[..], &mut batch.keys[..], 0, 0);
        for row in rows.take(taken) {
            let (own, mut number) = (&outer[row as usize * own_words..][..own_words], [0]);
            self.deciding.apply(own, &mut number);
            key.fill(0);
            carried.apply(own, key);
            let [start, count] = self.ranges[number[0] as usize].map(|each| each as usize);
            let copied = if COPIED == 0 { count } else { COPIED };
            for (pair, &partner) in
                pairs[len..][..copied].iter_mut().zip(&self.partners[start..][..copied])
            {
                *pair = if self.side == 0 { [row, partner] } else { [partner, row] };
            }
            let added = &self.keys[start * words..][..copied * words];
            for (at, out) in keys[len * words..][..copied * words].iter_mut().enumerate() {
                *out = key[at % words] | added[at];
            }
            (len, work) = (len + count, work + 1);
        }
        batch.pairs.truncate(len);
        batch.keys.truncate(len * words);
        work + len
    }
}

/// Copying this many partners takes less time than a mispredicted branch on their number.
const BLIND: usize = 4;
