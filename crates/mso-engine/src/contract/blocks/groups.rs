//! Finds, for each group of the larger table, its tiles and those of its partners.

use std::ops::Range;

use super::RowSet;
use super::layout::Split;
use super::tiles::{Group, Tiled};
use crate::base::{Lists, NONE, Packer};

/// The tiles of a table by the number of their group, each as its part and its number there.
struct Sorted<'t, V> {
    table: &'t Tiled<V>,
    tiles: Lists<[u32; 2]>,
    entries: Vec<usize>,
}

/// A number for each tile, from the key of its group.
fn numbered<V: Clone>(table: &Tiled<V>, mut number: impl FnMut(u64) -> u32) -> Vec<u32> {
    let mut numbers = Vec::with_capacity(table.tile_count());

    for part in &table.parts {
        numbers.extend(part.tiles.iter().map(|tile| number(tile.group)));
    }
    numbers
}

impl<'t, V: Clone> Sorted<'t, V> {
    /// Each tile has one of the `numbers`, which is [`NONE`] if it is left out.
    fn new(table: &'t Tiled<V>, count: usize, numbers: &[u32]) -> Self {
        let mut entries = vec![0; count + 1];
        let numbers = numbers.iter().map(|&number| number.min(count as u32));
        for (tile, number) in table.parts.iter().flat_map(|part| &part.tiles).zip(numbers.clone()) {
            entries[number as usize] += tile.len();
        }
        let places = table.parts.iter().zip(0..);
        let places =
            places.flat_map(|(part, at)| (0..part.tiles.len() as u32).map(move |tile| [at, tile]));
        Sorted { table, tiles: Lists::grouped(count + 1, numbers.zip(places)), entries }
    }

    fn group(&self, number: u32, key: u64) -> Group<'_, V> {
        let tiles = &self.tiles.items()[self.tiles.range(number).start..];
        Group { key, len: self.entries[number as usize], parts: &self.table.parts, tiles }
    }
}

/// The groups of the larger table that have partners, in the order in which to work on them.
pub(super) struct Groups<'t, V> {
    sides: [Sorted<'t, V>; 2],
    /// The key of each, and the number of its partners' group.
    keys: Vec<(u64, u32)>,
}

impl<'t, V: Clone> Groups<'t, V> {
    /// The larger table comes first.
    pub(super) fn new([large, small]: [&'t Tiled<V>; 2], split: Split) -> Self {
        let (mut blocks, mut groups) = (RowSet::default(), RowSet::default());
        let expected = small.tile_count().min(1 << 10);
        blocks.reset(Packer::full(1), expected);
        groups.reset(Packer::full(1), expected);
        let mut right = numbered(small, |key| blocks.row(&[small.layout.block(key, split)]));
        let mask = large.layout.group_mask(split);
        let mut left = numbered(large, |key| groups.row(&[key & mask]));

        // Groups that read the same products of earlier joins go together, to find them in cache.
        let block = |key: u64| large.layout.block(key, split);
        let origins = [block(large.origin), small.layout.block(small.origin, split)];
        let mut order: Vec<(u64, u32, u32)> = (groups.keys.iter().zip(0..))
            .filter_map(|(&key, number)| Some((key, number, blocks.find(&[block(key)])?)))
            .collect();
        if left.len() + right.len() > 1 << 12 {
            order.sort_unstable_by_key(|&(key, ..)| {
                [
                    block(key) & origins[0] & origins[1],
                    key & large.origin,
                    block(key) & origins[1],
                    key,
                ]
            });
        }
        let (mut new_left, mut new_right) = (vec![NONE; groups.len()], vec![NONE; blocks.len()]);
        let (mut keys, mut count) = (Vec::with_capacity(order.len()), 0);
        for (key, own, partners) in order {
            new_left[own as usize] = keys.len() as u32;
            if new_right[partners as usize] == NONE {
                (new_right[partners as usize], count) = (count, count + 1);
            }
            keys.push((key, new_right[partners as usize]));
        }
        left.iter_mut().for_each(|number| *number = new_left[*number as usize]);
        right.iter_mut().for_each(|number| *number = new_right[*number as usize]);
        let sides =
            [Sorted::new(large, keys.len(), &left), Sorted::new(small, count as usize, &right)];
        Groups { sides, keys }
    }

    /// The entries of each group, and of its partners.
    pub(super) fn entries(&self) -> impl Iterator<Item = [usize; 2]> + Clone {
        let both = self.sides[0].entries.iter().zip(&self.keys);
        both.map(|(&own, &(_, partners))| [own, self.sides[1].entries[partners as usize]])
    }

    /// A group and its partners. The result's keys take the bits of the block from the first.
    pub(super) fn pair(&self, number: usize) -> [Group<'_, V>; 2] {
        let (key, partners) = self.keys[number];
        [self.sides[0].group(number as u32, key), self.sides[1].group(partners, 0)]
    }

    /// Runs of groups that have about so many `entries` each.
    pub(super) fn tasks(&self, entries: usize) -> Vec<Range<usize>> {
        let (mut tasks, mut start, mut so_far) = (Vec::new(), 0, 0);
        for (end, [own, _]) in (1..).zip(self.entries()) {
            so_far += own;
            if so_far >= entries || end == self.keys.len() {
                tasks.push(start..end);
                (start, so_far) = (end, 0);
            }
        }
        tasks
    }
}
