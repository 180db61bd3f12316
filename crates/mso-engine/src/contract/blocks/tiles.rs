//! A table as dense tiles, which need no key for each entry.

use super::layout::Layout;
use super::prefetch::Prefetcher;
use crate::base::{Budget, Halt, NONE, Packer, Result, RowSet, Rows};
use crate::numbers::Semiring;
use crate::strategy::{FEW_TILES, LOOKAHEAD};

/// An entry for each of some rows with each of some columns, all in one group. An entry's key has
/// the bits of its row's and of its column's. Positions are within the tile's page.
///
/// ```text
///  stored    c₀  c₁  c₂       factored    c₀     c₁     c₂
///      r₀    v₀  v₁  v₂             r₀    f₀·v₀  f₀·v₁  f₀·v₂
///      r₁    v₃  v₄  v₅             r₁    f₁·v₀  f₁·v₁  f₁·v₂
/// ```
#[derive(Clone, Copy, Default)]
pub(super) struct Tile {
    pub(super) rows: u32,
    pub(super) columns: u32,
    pub(super) height: u32,
    pub(super) width: u32,
    pub(super) values: u32,
    /// [`NONE`] unless it is factored.
    pub(super) factors: u32,
}

impl Tile {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.height as usize * self.width as usize
    }
}

/// Some tiles, with the keys and values that they point to.
#[derive_where::derive_where(Default)]
pub(super) struct Page<V> {
    pub(super) tiles: Vec<Tile>,
    /// For each tile, the bits that its group's keys have in common.
    pub(super) groups: Vec<u64>,
    pub(super) keys: Vec<u64>,
    pub(super) values: Vec<V>,
    pub(super) entries: usize,
    /// With any memory that the values own. It is known once the page is full.
    pub(super) value_bytes: usize,
}

impl<V> Page<V> {
    #[inline(always)]
    fn prefetch(&self, tile: &Tile, prefetcher: Prefetcher) {
        prefetcher.fetch(&self.keys, tile.rows);
        prefetcher.fetch(&self.keys, tile.columns);
        let is_stored = tile.factors == NONE;
        let stored = if is_stored { tile.height } else { 1 }.wrapping_mul(tile.width);
        // The processor itself follows a longer run.
        let last = stored.min(256 / size_of::<V>().clamp(1, 256) as u32) - 1;
        for quarter in 0..4 {
            prefetcher.fetch(&self.values, tile.values + last * quarter / 3);
        }
        prefetcher.fetch(&self.values, if is_stored { tile.values } else { tile.factors });
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.tiles[..])
            + size_of_val(&self.groups[..])
            + size_of_val(&self.keys[..])
            + self.value_bytes
    }
}

/// A table whose keys are single words. Some of its entries may be zero.
pub(crate) struct Tiled<V> {
    pub(super) layout: Layout,
    /// The bits that are the same throughout each product that the tiles were cut from.
    pub(super) origin: u64,
    pub(super) pages: Vec<Page<V>>,
}

/// The first `len` entries of some tiles, each with the number of its page.
pub(super) struct Group<'t, V> {
    pub(super) key: u64,
    pub(super) len: usize,
    pub(super) pages: &'t [Page<V>],
    /// They go on to those of the next groups.
    pub(super) tiles: &'t [(u32, Tile)],
}

impl<V: Clone> Group<'_, V> {
    /// Visits each entry, and says whether any was a product that is still to be checked for range.
    #[inline(always)]
    pub(super) fn for_each<S: Semiring<Value = V>>(
        &self,
        semiring: &S,
        mut visit: impl FnMut(u64, V),
    ) -> bool {
        let find =
            |at: usize| self.tiles.get(at).map(|(page, tile)| (&self.pages[*page as usize], tile));
        let (prefetcher, mut next, mut waiting, mut has_products) =
            (Prefetcher::new(), 0, self.len, false);
        let is_large = self.pages.len() > 1 || self.tiles.len() > FEW_TILES;
        while waiting > 0
            && let Some((page, tile)) = find(next)
        {
            if is_large && let Some((page, near)) = find(next + LOOKAHEAD) {
                page.prefetch(near, prefetcher);
            }
            (next, waiting) = (next + 1, waiting - tile.len());
            let (height, width) = (tile.height as usize, tile.width as usize);
            let rows = &page.keys[tile.rows as usize..][..height];
            let columns = &page.keys[tile.columns as usize..][..width];
            let mut values = &page.values[tile.values as usize..];
            if tile.factors == NONE {
                for &row in rows {
                    for (column, value) in columns.iter().zip(&values[..width]) {
                        visit(row | column, value.clone());
                    }
                    values = &values[width..];
                }
            } else {
                has_products = true;
                for (&row, factor) in rows.iter().zip(&page.values[tile.factors as usize..]) {
                    let factor = factor.clone();
                    for (column, value) in columns.iter().zip(&values[..width]) {
                        visit(row | column, semiring.mul(&factor, value));
                    }
                }
            }
        }
        has_products
    }
}

/// Entries with a key each. The vectors may be longer, so that they are not filled twice.
#[derive_where::derive_where(Default)]
pub(super) struct Unpacked<V> {
    keys: Vec<u64>,
    values: Vec<V>,
    len: usize,
}

impl<V: Clone> Unpacked<V> {
    pub(super) fn keys(&self) -> &[u64] {
        &self.keys[..self.len]
    }

    pub(super) fn values(&self) -> &[V] {
        &self.values[..self.len]
    }

    /// Becomes the entries of `group`, each under the `new_key` for its own.
    #[inline(never)]
    pub(super) fn fill<S: Semiring<Value = V>>(
        &mut self,
        semiring: &S,
        group: &Group<V>,
        mut new_key: impl FnMut(u64) -> u64,
    ) -> Result<()> {
        self.len = group.len;
        if self.keys.len() < self.len {
            self.keys.resize(self.len, 0);
            self.values.resize(self.len, semiring.zero());
        }
        let (keys, values, mut at) =
            (&mut self.keys[..group.len], &mut self.values[..group.len], 0);
        let has_products = group.for_each(
            semiring,
            #[inline(always)]
            |key, value| {
                (keys[at], values[at]) = (new_key(key), value);
                at += 1;
            },
        );
        if has_products && !semiring.in_range(values) { Err(Halt::OutOfRange) } else { Ok(()) }
    }
}

impl<V: Clone> Tiled<V> {
    pub(in crate::contract) fn len(&self) -> usize {
        self.pages.iter().fold(0, |len, page| len.saturating_add(page.entries))
    }

    pub(super) fn tile_count(&self) -> usize {
        self.pages.iter().map(|page| page.tiles.len()).sum()
    }

    pub(in crate::contract) fn bytes(&self) -> usize {
        self.pages.iter().map(Page::bytes).sum()
    }

    /// The entries that are not zero, under the plan's keys.
    pub(in crate::contract) fn whole<S: Semiring<Value = V>>(
        self,
        semiring: &S,
        budget: &Budget,
    ) -> Result<(Rows, Vec<V>)> {
        budget.fits(self.len().saturating_mul(8 + size_of::<V>()))?;
        let backward = self.layout.backward();
        let (mut keys, mut values) =
            (Vec::with_capacity(self.len()), Vec::with_capacity(self.len()));
        for page in self.pages {
            let tiles: Vec<_> = page.tiles.iter().map(|&tile| (0, tile)).collect();
            let group = Group { key: 0, len: page.entries, pages: &[page], tiles: &tiles };
            group.for_each(semiring, |key, value| {
                if !semiring.is_zero(&value) {
                    keys.push(backward.apply(key));
                    values.push(value);
                }
            });
            budget.spend_rows(group.len / 4)?;
        }
        let rows = Rows { words: 1, keys };
        if semiring.in_range(&values) { Ok((rows, values)) } else { Err(Halt::OutOfRange) }
    }

    /// As [`whole`](Self::whole), and adds the entries that have the same key.
    pub(super) fn added_up<S: Semiring<Value = V>>(
        self,
        semiring: &S,
        budget: &Budget,
    ) -> Result<(Rows, Vec<V>)> {
        let (rows, terms) = self.whole(semiring, budget)?;
        let (mut set, mut sums) = (RowSet::default(), Vec::new());
        set.reset(Packer::full(1), 0);
        for (key, term) in rows.keys.into_iter().zip(terms) {
            match sums.get_mut(set.row(&[key]) as usize) {
                Some(sum) => semiring.add(sum, &term),
                None => sums.push(term),
            }
        }
        let rows = Rows { words: 1, keys: set.keys };
        if semiring.in_range(&sums) { Ok((rows, sums)) } else { Err(Halt::OutOfRange) }
    }
}
