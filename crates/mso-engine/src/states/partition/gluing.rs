//! How a join unites two [partitions](super).
//!
//! All pairs of a join go through the same operations on words, and none of those branches. So each
//! operation is a loop over a *chunk* of pairs, which the compiler turns into vector instructions.

use smallvec::SmallVec;

use super::labels::{Blocks, DISCRETE, Labels, NARROW_LANES, lane, positions};
use crate::base::{Field, Moves, Result, vectorised};
use crate::states::columns::{JoinColumns, Seal};
use crate::states::machine::{BatchToMerge, Merger};

/// The most pairs in a chunk. Its working arrays stay in the nearest cache.
const CHUNK: usize = 128;

/// Some pairs of rows, and the keys that they make. Triples are of the two tables and the result.
struct PairChunk<'a> {
    tables: [&'a [u64]; 2],
    words: [usize; 3],
    pairs: &'a [[u32; 2]],
    /// They have their counters already.
    keys: &'a mut [u64],
}

/// One word of each pair's key in a table or the result, kept until another is asked for.
struct KeyWords {
    source: (usize, u16),
    words: [u64; CHUNK],
}

impl KeyWords {
    #[inline(always)]
    fn of(&mut self, chunk: &PairChunk, side: usize, field: Field) -> &[u64] {
        let (column, word) = (&mut self.words[..chunk.pairs.len()], usize::from(field.word));
        if std::mem::replace(&mut self.source, (side, field.word)) != (side, field.word) {
            let words = chunk.words[side];
            for (at, (to, pair)) in column.iter_mut().zip(chunk.pairs).enumerate() {
                *to = match chunk.tables.get(side) {
                    Some(table) => table[pair[side] as usize * words + word],
                    None => chunk.keys[at * words + word],
                };
            }
        }
        column
    }
}

impl PairChunk<'_> {
    /// Fills a field of each key that is still zero.
    #[inline(always)]
    fn put(&mut self, field: Field, values: &[u64], shift: u8) {
        let placed = |value: u64| (value >> shift & field.mask()) << field.shift;
        match self.words[2] {
            1 => zip(self.keys, values, |key, value| *key |= placed(value)),
            words => {
                for (key, &value) in self.keys.chunks_exact_mut(words).zip(values) {
                    key[usize::from(field.word)] |= placed(value);
                }
            }
        }
    }
}

#[inline(always)]
fn zip<T>(targets: &mut [T], values: &[u64], mut change: impl FnMut(&mut T, u64)) {
    for (target, &value) in targets.iter_mut().zip(values) {
        change(target, value);
    }
}

/// How one join glues two partitions. Triples are of the two tables and the result.
#[derive(Clone, Debug)]
pub(super) struct Gluing {
    is_forest: bool,
    finished: [Field; 3],
    /// By position among the lanes of both tables.
    lanes: Vec<[Option<Field>; 3]>,
    seals: Vec<Seal>,
    narrow: Option<Narrow>,
}

/// A gluing of few lanes, worked out for whole words. The links of the `minor` table, which has
/// fewer lanes, are added to the labels of the other.
#[derive(Clone, Debug, Default)]
struct Narrow {
    minor: usize,
    /// From each table's key to the common positions, and from those to the result's key.
    moves: [Moves; 3],
    /// The positions that the other table's labels have to skip, ascending.
    gaps: SmallVec<[u32; 4]>,
    /// For each of the minor table's labels its position, and for each position its own label.
    places: Labels,
    discrete: u64,
    /// Descending.
    closing: SmallVec<[u32; 4]>,
}

impl Narrow {
    fn new(lanes: &[[Option<Field>; 3]]) -> Self {
        let own = |side: usize| {
            (0..lanes.len() as u32).filter(move |&at| lanes[at as usize][side].is_some())
        };
        let minor = usize::from(own(1).count() <= own(0).count());
        let mut narrow = Narrow { minor, ..Narrow::default() };
        for (at, fields) in lanes.iter().enumerate() {
            (0..2).for_each(|side| {
                fields[side].into_iter().for_each(|from| narrow.moves[side].push(from, lane(at)))
            });
            match fields[2] {
                Some(to) => narrow.moves[2].push(lane(at), to),
                None => narrow.closing.insert(0, at as u32),
            }
        }
        let last = own(1 - minor).next_back().unwrap_or(0);
        narrow.gaps = (0..last).filter(|&at| lanes[at as usize][1 - minor].is_none()).collect();
        for (at, label) in own(minor).zip(1..) {
            narrow.places.0 |= u64::from(at) << (4 * label);
            narrow.discrete |= label << (4 * at);
        }
        narrow
    }
}

impl Merger for Gluing {
    fn merge(
        &self,
        BatchToMerge { batch, tables: [a, b], words, budget, .. }: BatchToMerge,
    ) -> Result<()> {
        if self.narrow.is_none() {
            budget.note_rows(batch.pairs.len() * self.lanes.len());
        }
        let mut kept = 0;
        for start in (0..batch.pairs.len()).step_by(CHUNK) {
            let (end, mut faults) = (batch.pairs.len().min(start + CHUNK), [0; CHUNK]);
            let (pairs, keys) =
                (&batch.pairs[start..end], &mut batch.keys[start * words..end * words]);
            let (tables, words) = ([&a.keys[..], &b.keys[..]], [a.words, b.words, words]);
            vectorised!(self.glue(&mut PairChunk { tables, words, pairs, keys }, &mut faults));
            for (at, fault) in (start..end).zip(faults) {
                batch.move_back(at, kept, words[2]);
                kept += usize::from(fault == 0);
            }
        }
        batch.truncate(kept, words);
        Ok(())
    }
}

impl Gluing {
    pub(super) fn new(is_forest: bool, columns: JoinColumns) -> Self {
        let JoinColumns { own, boundary: lanes, seals, .. } = columns;
        // Sealed lanes are kept apart while gluing, which frees their label for one more position.
        let is_narrow = lanes.len() <= NARROW_LANES + 1
            && lanes.iter().flatten().flatten().all(|lane| lane.bits == 4);
        let narrow = is_narrow.then(|| Narrow::new(&lanes));
        Gluing { is_forest, finished: own.map(Option::unwrap_or_default), lanes, seals, narrow }
    }

    /// Writes the partition of each union into its key. `faults` start at zero, and stay so for the
    /// unions that can still be accepted.
    #[inline(always)]
    fn glue(&self, chunk: &mut PairChunk, faults: &mut [u64]) {
        if let Some(narrow) = &self.narrow {
            return self.in_words(narrow, chunk, faults);
        }
        let keys = chunk.keys.chunks_exact_mut(chunk.words[2]);
        for ((pair, out), fault) in chunk.pairs.iter().zip(keys).zip(faults) {
            let key = |side: usize| {
                &chunk.tables[side][pair[side] as usize * chunk.words[side]..][..chunk.words[side]]
            };
            *fault |= u64::from(!self.lane_by_lane([key(0), key(1)], out));
        }
    }

    #[inline(always)]
    fn in_words(&self, narrow: &Narrow, chunk: &mut PairChunk, faults: &mut [u64]) {
        let (len, mut arrays) = (chunk.pairs.len(), [[0; CHUNK]; 4]);
        let [labels, minor, sealed, finished] = &mut arrays;
        let (labels, minor) = (&mut labels[..len], &mut minor[..len]);
        let (sealed, finished, faults) =
            (&mut sealed[..len], &mut finished[..len], &mut faults[..len]);
        let mut column = KeyWords { source: (usize::MAX, 0), words: [0; CHUNK] };
        for (side, to) in [(1 - narrow.minor, &mut *labels), (narrow.minor, &mut *minor)] {
            for each in &narrow.moves[side].0 {
                zip(to, column.of(chunk, side, each.from), |to, word| *to |= each.moved(word));
            }
            let field = self.finished[side];
            if field.bits > 0 {
                zip(finished, column.of(chunk, side, field), |sum, word| {
                    *sum += field.get(&[word])
                });
            }
        }
        for at in 0..len {
            let (a, b) = (Labels(labels[at]).sealed(), Labels(minor[at]).sealed());
            finished[at] = distinct_components(finished[at], a & b != 0);
            sealed[at] = 15 * (a | b);
            (labels[at], minor[at]) = (labels[at] & !sealed[at], minor[at] & !sealed[at]);
        }
        for &gap in &narrow.gaps {
            for word in labels.iter_mut() {
                *word += Labels(*word).at_least(gap + 1);
            }
        }
        let mut followers = 0;
        for at in 0..len {
            let members = Labels(minor[at]).nonzero();
            labels[at] |= DISCRETE & (15 * (members & !Labels(labels[at]).nonzero()));
            followers |= members & Labels(minor[at] ^ narrow.discrete).nonzero();
        }
        for position in positions(followers) {
            let own = Labels(narrow.discrete).at(position);
            for at in 0..len {
                let (word, label) = (Labels(labels[at]), Labels(minor[at]).at(position));
                // A lane that follows no other is linked to itself, which changes nothing.
                let label = if label == 0 { own } else { label };
                let (a, b) = (word.at(position), word.at(narrow.places.at(label as u32) as u32));
                faults[at] |= u64::from(self.is_forest & (a == b) & (label != own));
                labels[at] ^= word.block(a.max(b)) * (a ^ b);
            }
        }
        for &Seal { position, counter, states } in &self.seals {
            let (counters, lane) = (column.of(chunk, 2, counter), 15 << (4 * position));
            let alone = if self.is_forest { DISCRETE & lane } else { 0 };
            for at in 0..len {
                let applies = u64::from(states) >> (counter.get(&[counters[at]]) & 63) & 1;
                let (mut word, chosen) = (Labels(labels[at]), applies.wrapping_neg());
                let is_member = !self.is_forest & (labels[at] & lane != 0);
                sealed[at] |= if is_member { lane & chosen } else { 0 };
                finished[at] += word.detach(position) & chosen;
                labels[at] ^= (labels[at] ^ (word.0 | alone)) & chosen;
            }
        }
        for &position in &narrow.closing {
            for at in 0..len {
                let mut word = Labels(labels[at]);
                finished[at] += word.detach(position);
                labels[at] = word.0;
            }
        }
        for &position in &narrow.closing {
            for word in labels.iter_mut() {
                *word -= Labels(*word).at_least(position + 2);
            }
        }
        if !self.is_forest {
            for at in 0..len {
                faults[at] |= (finished[at] + u64::from(labels[at] != 0)) >> 1;
                labels[at] |= sealed[at];
            }
            chunk.put(self.finished[2], finished, 0);
        }
        for each in &narrow.moves[2].0 {
            chunk.put(each.to, labels, each.from.shift);
        }
    }

    /// Glues one pair, and says whether it can still be accepted.
    #[inline(never)]
    fn lane_by_lane(&self, keys: [&[u64]; 2], out: &mut [u64]) -> bool {
        let mut blocks = Blocks(SmallVec::from_elem(0, self.lanes.len()));
        let (mut has_cycle, mut finished, mut sealed) = (false, 0, [0_u64; 2]);
        for (side, key) in keys.into_iter().enumerate() {
            let mut places = SmallVec::<[usize; 32]>::new();
            for (at, fields) in self.lanes.iter().enumerate() {
                let Some(field) = fields[side] else { continue };
                places.push(at);
                match field.get(key) {
                    0 => {}
                    label if label == field.mask() => sealed[side] |= 1 << at,
                    label => {
                        let leader = places[label as usize - 1];
                        has_cycle |= !blocks.link(leader, at) && leader != at;
                    }
                }
            }
        }
        let (mut sealed, is_sealed_twice) = (sealed[0] | sealed[1], sealed[0] & sealed[1] != 0);
        // The other table can only have marked a sealed element.
        (0..self.lanes.len()).filter(|at| sealed >> at & 1 == 1).for_each(|at| blocks.0[at] = 0);
        for seal in self.seals.iter().filter(|seal| seal.states >> seal.counter.get(out) & 1 == 1) {
            let at = seal.position as usize;
            sealed |= u64::from(!self.is_forest && blocks.0[at] != 0) << at;
            finished += u64::from(blocks.detach(at));
            blocks.0[at] = if self.is_forest { at as u8 + 1 } else { 0 };
        }
        for (at, _) in self.lanes.iter().enumerate().filter(|(_, fields)| fields[2].is_none()) {
            finished += u64::from(blocks.detach(at));
        }
        let (mut renumbered, mut kept) = (SmallVec::<[u64; 32]>::from_slice(&[0]), 0);
        for (at, fields) in self.lanes.iter().enumerate() {
            kept += u64::from(fields[2].is_some());
            renumbered.push(kept);
            let label = if sealed >> at & 1 == 1 {
                u64::MAX
            } else {
                renumbered[usize::from(blocks.0[at])]
            };
            fields[2].unwrap_or_default().set(out, label);
        }
        if self.is_forest {
            return !has_cycle;
        }
        let earlier = self.finished[0].get(keys[0]) + self.finished[1].get(keys[1]);
        finished += distinct_components(earlier, is_sealed_twice);
        self.finished[2].set(out, finished);
        finished + u64::from(blocks.0.iter().any(|&label| label != 0)) <= 1
    }
}

/// How many of the two tables' `finished` components differ. An element that both have sealed has
/// no link in either, so each has counted it as a component of its own.
#[inline(always)]
fn distinct_components(finished: u64, is_sealed_twice: bool) -> u64 {
    finished - (u64::from(is_sealed_twice) & finished >> 1)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn whole_words_glue_as_single_lanes_do() {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        for round in 0..20_000 {
            let is_forest = round % 2 == 1;
            let (mut counts, mut keys, mut lanes, mut seals) = ([0; 3], [[0]; 2], vec![], vec![]);
            let mut leaders = [vec![], vec![]];
            for position in 0..random.random_range(0..=NARROW_LANES as u32 + 1) {
                let sides = random.random_range(1..4) | u32::from(random.random_bool(0.7)) << 2;
                let is_sealed = !is_forest && random.random_bool(0.1);
                let fields: [_; 3] = std::array::from_fn(|side| {
                    counts[side] += (sides >> side & 1) as usize;
                    (sides >> side & 1 == 1).then(|| lane(counts[side] - 1))
                });
                for side in 0..2 {
                    let Some(field) = fields[side] else { continue };
                    let label = match random.random_range(0..3) {
                        _ if is_sealed => 15,
                        0 if !is_forest => 0,
                        1 if !leaders[side].is_empty() => {
                            leaders[side][random.random_range(0..leaders[side].len())]
                        }
                        _ => {
                            leaders[side].push(counts[side] as u64);
                            counts[side] as u64
                        }
                    };
                    field.put(&mut keys[side], label);
                }
                if fields[2].is_some() && random.random_bool(0.2) {
                    seals.push(Seal { position, counter: Field::default(), states: 1 });
                }
                lanes.push(fields);
            }
            if counts.contains(&(NARROW_LANES + 1)) {
                continue;
            }
            let finished = Field { word: 0, shift: 60, bits: u8::from(!is_forest) };
            keys.iter_mut().for_each(|key| finished.set(key, random.random_bool(0.3).into()));
            let columns =
                JoinColumns { own: [Some(finished); 3], boundary: lanes, lookahead: 0, seals };
            let gluing = Gluing::new(is_forest, columns);
            let (tables, mut fast, mut slow) = ([&keys[0][..], &keys[1][..]], [0], [0]);
            let (mut chunk, mut faults) =
                (PairChunk { tables, words: [1; 3], pairs: &[[0; 2]], keys: &mut fast }, [0]);
            gluing.glue(&mut chunk, &mut faults);
            let is_accepted = gluing.lane_by_lane(tables, &mut slow);
            assert_eq!((faults == [0], fast), (is_accepted, slow), "{gluing:?}");
        }
    }
}
