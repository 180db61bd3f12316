//! The keys of a table that is held as dense tiles, which need no key for each entry.

use std::borrow::Cow;
use std::sync::Arc;

use crate::base::{NONE, Packer, RowSet, Rows};

/// An entry for each of some rows with each of some columns. An entry's key has the bits of its
/// row's key and of its column's. Positions are within the tile's page.
///
/// ```text
///  stored    c₀  c₁  c₂       factored    c₀     c₁     c₂
///      r₀    v₀  v₁  v₂             r₀    f₀·v₀  f₀·v₁  f₀·v₂
///      r₁    v₃  v₄  v₅             r₁    f₁·v₀  f₁·v₁  f₁·v₂
/// ```
#[derive(Clone, Copy, Default)]
pub(in crate::contract) struct Tile {
    /// Its page among those that it is read with. A page's own tiles all have 0.
    pub(in crate::contract) page: u32,
    pub(in crate::contract) rows: u32,
    pub(in crate::contract) columns: u32,
    pub(in crate::contract) height: u32,
    pub(in crate::contract) width: u32,
    pub(in crate::contract) values: u32,
    /// From the values of one row to those of the next.
    pub(in crate::contract) stride: u32,
    /// [`NONE`] unless it is factored.
    pub(in crate::contract) factors: u32,
}

impl Tile {
    #[inline]
    pub(in crate::contract) fn len(&self) -> usize {
        self.height as usize * self.width as usize
    }
}

/// Some tiles, with the keys that they point to.
#[derive(Default)]
pub(in crate::contract) struct Page {
    pub(in crate::contract) tiles: Vec<Tile>,
    pub(in crate::contract) keys: Vec<u64>,
    pub(in crate::contract) entries: usize,
}

impl Page {
    /// One tile of one row, whose values are in the order of these `keys`.
    pub(in crate::contract) fn of_list(mut keys: Vec<u64>) -> Self {
        let (entries, width) = (keys.len(), keys.len() as u32);
        keys.push(0);
        let tile = Tile { rows: width, height: 1, width, factors: NONE, ..Tile::default() };
        Page { tiles: vec![Tile { stride: width, ..tile }], keys, entries }
    }

    #[inline]
    pub(in crate::contract) fn rows(&self, tile: &Tile) -> &[u64] {
        &self.keys[tile.rows as usize..][..tile.height as usize]
    }

    #[inline]
    pub(in crate::contract) fn columns(&self, tile: &Tile) -> &[u64] {
        &self.keys[tile.columns as usize..][..tile.width as usize]
    }

    /// The key of each entry.
    pub(in crate::contract) fn listed(&self) -> Vec<u64> {
        let mut keys = Vec::with_capacity(self.entries + 1);
        self.list_in(&mut keys);
        keys
    }

    /// Appends those keys.
    pub(in crate::contract) fn list_in(&self, keys: &mut Vec<u64>) {
        for tile in &self.tiles {
            for row in self.rows(tile) {
                keys.extend(self.columns(tile).iter().map(|column| row | column));
            }
        }
    }

    pub(in crate::contract) fn bytes(&self) -> usize {
        size_of_val(&self.tiles[..]) + size_of_val(&self.keys[..])
    }
}

/// What is known of all the keys of a table, as sets of their bits.
#[derive(Clone, Copy, Default)]
pub(in crate::contract) struct KeyBits {
    /// Those that may differ between entries, and the values of the others.
    pub(in crate::contract) varying: u64,
    pub(in crate::contract) constant: u64,
    /// Those that are the same throughout each tile.
    pub(in crate::contract) by_tile: u64,
    /// Those that change along the rows of stored tiles.
    pub(in crate::contract) across: u64,
}

/// The keys of a table. They are single words.
pub(in crate::contract) struct TiledKeys {
    pub(in crate::contract) pages: Vec<Page>,
    pub(in crate::contract) bits: KeyBits,
    /// Whether several entries may have one key. The table then has their sum.
    pub(in crate::contract) repeats: bool,
}

impl TiledKeys {
    pub(in crate::contract) fn of_rows(rows: Arc<Rows>) -> Self {
        let keys = Arc::try_unwrap(rows).map(|own| own.keys).unwrap_or_else(|shared| {
            let mut keys = Vec::with_capacity(shared.keys.len() + 1);
            keys.extend_from_slice(&shared.keys);
            keys
        });
        let (any, all) = keys.iter().fold((0, u64::MAX), |(any, all), key| (any | key, all & key));
        let bits = KeyBits { varying: any ^ all, constant: all, ..KeyBits::default() };
        TiledKeys { pages: vec![Page::of_list(keys)], bits, repeats: false }
    }

    pub(in crate::contract) fn len(&self) -> usize {
        self.pages.iter().fold(0, |len, page| len.saturating_add(page.entries))
    }

    pub(in crate::contract) fn bytes(&self) -> usize {
        self.pages.iter().map(Page::bytes).sum()
    }

    /// Each key once, and the place among those of each entry.
    pub(in crate::contract) fn distinct(&self) -> (Vec<u64>, Vec<u32>) {
        let mut keys = Vec::with_capacity(self.len());
        self.pages.iter().for_each(|page| page.list_in(&mut keys));
        if !self.repeats {
            let places = (0..keys.len() as u32).collect();
            return (keys, places);
        }
        let mut set = RowSet::default();
        set.reset(Packer::full(1), 0);
        let places = keys.into_iter().map(|key| set.row(&[key])).collect();
        (set.keys, places)
    }

    /// Those of all pages.
    pub(in crate::contract) fn tiles(&self) -> Cow<'_, [Tile]> {
        if let [only] = &self.pages[..] {
            return only.tiles[..].into();
        }
        let pages = self.pages.iter().zip(0..);
        pages
            .flat_map(|(own, page)| own.tiles.iter().map(move |&tile| Tile { page, ..tile }))
            .collect()
    }
}
