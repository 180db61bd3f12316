//! Cuts a join's result into tiles, so that each lies in one group of the next join.

use std::ops::Range;

use super::account::{Account, value_bytes};
use super::layout::Layout;
use super::tiles::{Page, Tile};
use crate::base::{Buckets, Halt, NONE, Packer, Result, RowSet};
use crate::numbers::Semiring;
use crate::strategy::{PAGE_VALUES, suits_tiles};

/// The keys of a matrix's rows or of its columns, sorted by their bits of the group.
#[derive(Default)]
struct Axis {
    groups: RowSet,
    group_of: Vec<u32>,
    ranges: Buckets,
    order: Vec<u32>,
}

impl Axis {
    fn sort(&mut self, keys: &[u64], mask: u64) {
        let Axis { groups, group_of, ranges, order } = self;
        groups.reset(Packer::full(1), keys.len().min(256));
        group_of.clear();
        group_of.extend(keys.iter().map(|key| groups.row(&[key & mask])));
        ranges.count(groups.len(), group_of.iter().map(|&group| group as usize));
        order.resize(keys.len(), 0);
        group_of.iter().zip(0..).for_each(|(&group, at)| order[ranges.place(group as usize)] = at);
    }

    /// The bits of each group, and where it is in the order.
    fn groups(&self) -> impl Iterator<Item = (u64, Range<usize>)> {
        self.groups.keys.iter().enumerate().map(|(group, &bits)| (bits, self.ranges.range(group)))
    }

    /// Appends `items` in this order, and returns where they start.
    fn append<T: Clone>(&self, items: &[T], to: &mut Vec<T>) -> usize {
        to.extend(self.order.iter().map(|&at| items[at as usize].clone()));
        to.len() - self.order.len()
    }
}

/// What an [`Output`] needs only while it is open.
#[derive_where::derive_where(Default)]
pub(super) struct OutputScratch<V> {
    axes: [Axis; 2],
    /// Entries that belong to no matrix. They are sorted into tiles of one row, a batch at a time.
    loose_keys: Vec<u64>,
    loose_values: Vec<V>,
}

/// Collects entries in pages, keeping account of their memory and range.
pub(super) struct Output<'t, S: Semiring> {
    account: &'t Account<'t, S>,
    scratch: &'t mut OutputScratch<S::Value>,
    group_mask: u64,
    open: Page<S::Value>,
    full: Vec<Page<S::Value>>,
}

impl<'t, S: Semiring> Output<'t, S> {
    pub(super) fn new(
        account: &'t Account<'t, S>,
        layout: &Layout,
        scratch: &'t mut OutputScratch<S::Value>,
        expected_values: usize,
    ) -> Self {
        let open = Page { values: account.room(expected_values), ..Page::default() };
        let group_mask = layout.group_mask(layout.split);
        Output { account, scratch, group_mask, open, full: Vec::new() }
    }

    pub(super) fn finish(mut self) -> Result<Vec<Page<S::Value>>> {
        self.tile_loose()?;
        self.close_page(0)?;
        Ok(self.full)
    }

    /// Adds one entry, unless it is zero.
    #[inline]
    pub(super) fn push(&mut self, key: u64, value: S::Value) -> Result<()> {
        if !self.account.semiring.is_zero(&value) {
            self.scratch.loose_keys.push(key);
            self.scratch.loose_values.push(value);
        }
        if self.scratch.loose_keys.len() >= PAGE_VALUES { self.tile_loose() } else { Ok(()) }
    }

    fn tile_loose(&mut self) -> Result<()> {
        if self.scratch.loose_keys.is_empty() {
            return Ok(());
        }
        self.make_room(self.scratch.loose_keys.len())?;
        let OutputScratch { axes: [axis, _], loose_keys, loose_values } = &mut *self.scratch;
        let Page { tiles, groups, keys, values, entries, .. } = &mut self.open;
        axis.sort(loose_keys, self.group_mask);
        keys.push(0);
        let (columns, values) = (axis.append(loose_keys, keys), axis.append(loose_values, values));
        groups.extend_from_slice(&axis.groups.keys);
        tiles.extend(axis.groups().map(|(_, range)| Tile {
            rows: columns as u32 - 1,
            columns: (columns + range.start) as u32,
            height: 1,
            width: range.len() as u32,
            values: (values + range.start) as u32,
            factors: NONE,
        }));
        *entries += loose_keys.len();
        loose_keys.clear();
        loose_values.clear();
        Ok(())
    }

    /// Sorts both axes, and returns the one to lay along the tiles' rows: that of the longer runs.
    fn sort(&mut self, keys: [&[u64]; 2]) -> usize {
        let [a, b] = &mut self.scratch.axes;
        a.sort(keys[0], self.group_mask);
        b.sort(keys[1], self.group_mask);
        usize::from(keys[0].len() * b.groups.len() <= keys[1].len() * a.groups.len())
    }

    /// Adds a matrix, stored by rows, with the keys of its rows and of its columns.
    pub(super) fn push_matrix(&mut self, keys: [&[u64]; 2], matrix: &[S::Value]) -> Result<()> {
        let (semiring, width) = (self.account.semiring, keys[1].len());
        let panel = (PAGE_VALUES / width).max(1);
        for (rows, matrix) in keys[0].chunks(panel).zip(matrix.chunks(panel * width)) {
            let zeros = matrix.iter().filter(|value| semiring.is_zero(value)).count();
            if suits_tiles(matrix.len(), zeros) {
                self.push_stored([rows, keys[1]], matrix)?;
                continue;
            }
            for (row, values) in rows.iter().zip(matrix.chunks_exact(width)) {
                for (column, value) in keys[1].iter().zip(values) {
                    self.push(row | column, value.clone())?;
                }
            }
        }
        Ok(())
    }

    fn push_stored(&mut self, own_keys: [&[u64]; 2], matrix: &[S::Value]) -> Result<()> {
        self.make_room(matrix.len())?;
        let (along, strides) = (self.sort(own_keys), [own_keys[1].len(), 1]);
        let (down, across) = (&self.scratch.axes[1 - along], &self.scratch.axes[along]);
        let Page { tiles, groups, keys, values, entries, .. } = &mut self.open;
        let rows = down.append(own_keys[1 - along], keys);
        let columns = across.append(own_keys[along], keys);
        for (column_bits, column_range) in across.groups() {
            let (start, width) = (values.len(), column_range.len());
            let cells = &across.order[column_range.clone()];
            for &row in &down.order {
                let row = &matrix[row as usize * strides[1 - along]..];
                values
                    .extend(cells.iter().map(|&cell| row[cell as usize * strides[along]].clone()));
            }
            groups.extend(down.groups.keys.iter().map(|row_bits| row_bits | column_bits));
            tiles.extend(down.groups().map(|(_, row_range)| Tile {
                rows: (rows + row_range.start) as u32,
                columns: (columns + column_range.start) as u32,
                height: row_range.len() as u32,
                width: width as u32,
                values: (start + row_range.start * width) as u32,
                factors: NONE,
            }));
        }
        *entries += matrix.len();
        Ok(())
    }

    /// Adds the product of each entry of one list with each of the other, mostly without forming it.
    pub(super) fn push_products(
        &mut self,
        own_keys: [&[u64]; 2],
        factors: [&[S::Value]; 2],
    ) -> Result<()> {
        let count = own_keys[0].len() * own_keys[1].len();
        if !suits_tiles(count, 0) {
            for (row, factor) in own_keys[0].iter().zip(factors[0]) {
                for (column, value) in own_keys[1].iter().zip(factors[1]) {
                    self.push(row | column, self.account.semiring.mul(factor, value))?;
                }
            }
            return Ok(());
        }
        self.make_room(own_keys[0].len() + own_keys[1].len())?;
        let along = self.sort(own_keys);
        let (down, across) = (&self.scratch.axes[1 - along], &self.scratch.axes[along]);
        if count > PAGE_VALUES {
            self.account
                .budget
                .fits(down.groups.len() * across.groups.len() * (8 + size_of::<Tile>()))?;
        }
        let Page { tiles, groups, keys, values, entries, .. } = &mut self.open;
        let rows = down.append(own_keys[1 - along], keys);
        let columns = across.append(own_keys[along], keys);
        let row_values = down.append(factors[1 - along], values);
        let column_values = across.append(factors[along], values);
        for (column_bits, column_range) in across.groups() {
            groups.extend(down.groups.keys.iter().map(|row_bits| row_bits | column_bits));
            tiles.extend(down.groups().map(|(_, row_range)| Tile {
                rows: (rows + row_range.start) as u32,
                columns: (columns + column_range.start) as u32,
                height: row_range.len() as u32,
                width: column_range.len() as u32,
                values: (column_values + column_range.start) as u32,
                factors: (row_values + row_range.start) as u32,
            }));
        }
        *entries += count;
        Ok(())
    }

    /// Starts a new page unless the open one has room for so many more `values`.
    #[inline]
    fn make_room(&mut self, values: usize) -> Result<()> {
        let is_full =
            self.open.values.len() + values > PAGE_VALUES || self.open.tiles.len() > PAGE_VALUES;
        if is_full && self.open.entries > 0 { self.close_page(PAGE_VALUES) } else { Ok(()) }
    }

    fn close_page(&mut self, expected_values: usize) -> Result<()> {
        let Account { semiring, budget, .. } = *self.account;
        let mut page = std::mem::take(&mut self.open);
        if !semiring.in_range(&page.values) {
            return Err(Halt::OutOfRange);
        }
        if page.values.capacity() >= PAGE_VALUES && 2 * page.values.len() < PAGE_VALUES {
            let fitted = page.values.to_vec();
            self.account.keep_room(std::mem::replace(&mut page.values, fitted));
        }
        if expected_values > 0 {
            page.tiles.shrink_to_fit();
            page.groups.shrink_to_fit();
            page.keys.shrink_to_fit();
            self.open.tiles.reserve(page.tiles.len());
            self.open.groups.reserve(page.groups.len());
            self.open.keys.reserve(page.keys.len());
            self.open.values = self.account.room(expected_values);
        }
        budget.spend_rows(page.entries / 4)?;
        page.value_bytes = value_bytes(semiring, &page.values);
        self.account.holding.add(page.bytes())?;
        self.full.extend((page.entries > 0).then_some(page));
        Ok(())
    }
}
