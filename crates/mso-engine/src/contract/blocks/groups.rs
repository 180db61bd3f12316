//! Finds, for each group of the larger table, its tiles and those of its partners.

use std::ops::Range;

use super::layout::Split;
use super::tiles::{Group, Tile, Tiled};
use crate::base::{Buckets, NONE, Packer, RowSet};
use crate::strategy::FEW_TILES;

/// The tiles of a table by the number of their group, each with the number of its page.
/// They are copied, since fetching them from all over the table would take longer.
struct SortedTiles<'t, V> {
    table: &'t Tiled<V>,
    tiles: Vec<(u32, Tile)>,
    ranges: Buckets,
    entries: Vec<usize>,
}

/// A number for each tile, from the key of its group.
fn numbered<V: Clone>(table: &Tiled<V>, mut number: impl FnMut(u64) -> u32) -> Vec<u32> {
    let mut numbers = Vec::with_capacity(table.tile_count());

    for page in &table.pages {
        numbers.extend(page.groups.iter().map(|&key| number(key)));
    }
    numbers
}

impl<'t, V: Clone> SortedTiles<'t, V> {
    /// Each tile has one of the `numbers`, which is [`NONE`] if it is left out.
    fn new(table: &'t Tiled<V>, count: usize, numbers: &[u32]) -> Self {
        let (mut entries, mut ranges) = (vec![0; count], Buckets::default());
        let mut numbers = numbers.iter().map(|&number| number as usize);
        let mut kept = 0;
        ranges
            .count(count, numbers.clone().filter(|&number| number < count).inspect(|_| kept += 1));
        let mut tiles = vec![Default::default(); kept];
        for (page, at) in table.pages.iter().zip(0..) {
            for (tile, number) in page.tiles.iter().zip(&mut numbers) {
                if number < count {
                    entries[number] += tile.len();
                    tiles[ranges.place(number)] = (at, *tile);
                }
            }
        }
        SortedTiles { table, tiles, ranges, entries }
    }

    fn group(&self, number: u32, key: u64) -> Group<'_, V> {
        let tiles = &self.tiles[self.ranges.range(number as usize).start..];
        Group { key, len: self.entries[number as usize], pages: &self.table.pages, tiles }
    }
}

/// The groups of the larger table that have partners, in the order in which to work on them.
pub(super) struct Groups<'t, V> {
    sides: [SortedTiles<'t, V>; 2],
    /// The key of each, and the number of its partners' group.
    keys: Vec<(u64, u32)>,
}

impl<'t, V: Clone> Groups<'t, V> {
    /// The larger table comes first. `next` gives the bits that a key settles of the next join's block.
    pub(super) fn new(
        [large, small]: [&'t Tiled<V>; 2],
        split: Split,
        next: &dyn Fn(u64) -> u64,
    ) -> Self {
        let (mut blocks, mut groups) = (RowSet::default(), RowSet::default());
        let expected = small.tile_count().min(1 << 10);
        blocks.reset(Packer::full(1), expected);
        groups.reset(Packer::full(1), expected);
        let mut right = numbered(small, |key| blocks.row(&[small.layout.block(key, split)]));
        let mask = large.layout.group_mask(split);
        let mut left = numbered(large, |key| groups.row(&[key & mask]));

        let block = |key: u64| large.layout.block(key, split);

        let mut order: Vec<(u64, u32, u32)> = (groups.keys.iter().zip(0..))
            .filter_map(|(&key, number)| Some((key, number, blocks.find(&[block(key)])?)))
            .collect();
        if left.len() + right.len() > FEW_TILES {
            // What the next join reads together is written together. Within that, groups that read
            // the same products of the last join follow each other, and find them in the cache.
            order.sort_by_cached_key(|&(key, ..)| {
                [next(key & large.origin), next(key), key & large.origin, key]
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
        let sides = [
            SortedTiles::new(large, keys.len(), &left),
            SortedTiles::new(small, count as usize, &right),
        ];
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
