//! The keys of a table that is held as dense tiles, which need no key for each entry.

use std::borrow::Cow;
use std::sync::Arc;

use crate::base::{NONE, Rows};

/// An entry for each of some rows with each of some columns. An entry's key has the bits of its
/// row's key and of its column's. Positions are within the tile's page.
///
/// ```text
///  stored    c₀  c₁  c₂       factored    c₀     c₁     c₂
///      r₀    v₀  v₁  v₂             r₀    f₀·v₀  f₀·v₁  f₀·v₂
///      r₁    v₃  v₄  v₅             r₁    f₁·v₀  f₁·v₁  f₁·v₂
/// ```
#[derive(Clone, Copy, Default)]
pub(super) struct Tile {
    /// Its page among those that it is read with. A page's own tiles all have 0.
    pub(super) page: u32,
    pub(super) rows: u32,
    pub(super) columns: u32,
    pub(super) height: u32,
    pub(super) width: u32,
    pub(super) values: u32,
    /// From the values of one row to those of the next.
    pub(super) stride: u32,
    /// [`NONE`] unless it is factored.
    pub(super) factors: u32,
}

impl Tile {
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.height as usize * self.width as usize
    }
}

/// Some tiles, with the keys that they point to.
#[derive(Default)]
pub(super) struct Page {
    pub(super) tiles: Vec<Tile>,
    pub(super) keys: Vec<u64>,
    pub(super) entries: usize,
}

impl Page {
    /// One tile of one row, whose values are in the order of these `keys`.
    pub(super) fn of_list(mut keys: Vec<u64>) -> Self {
        let (entries, width) = (keys.len(), keys.len() as u32);
        keys.push(0);
        let tile = Tile { rows: width, height: 1, width, factors: NONE, ..Tile::default() };
        Page { tiles: vec![Tile { stride: width, ..tile }], keys, entries }
    }

    #[inline]
    pub(super) fn rows(&self, tile: &Tile) -> &[u64] {
        &self.keys[tile.rows as usize..][..tile.height as usize]
    }

    #[inline]
    pub(super) fn columns(&self, tile: &Tile) -> &[u64] {
        &self.keys[tile.columns as usize..][..tile.width as usize]
    }

    /// The key of each entry.
    pub(super) fn listed(&self) -> Vec<u64> {
        let mut keys = Vec::with_capacity(self.entries + 1);
        self.list_in(&mut keys);
        keys
    }

    /// Appends those keys.
    pub(super) fn list_in(&self, keys: &mut Vec<u64>) {
        for tile in &self.tiles {
            for row in self.rows(tile) {
                keys.extend(self.columns(tile).iter().map(|column| row | column));
            }
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.tiles[..]) + size_of_val(&self.keys[..])
    }
}

/// What is known of all the keys of a table, as sets of their bits.
#[derive(Clone, Copy, Default)]
pub(super) struct KeyBits {
    /// Those that may differ between entries, and the values of the others.
    pub(super) varying: u64,
    pub(super) constant: u64,
    /// Those that are the same throughout each tile.
    pub(super) by_tile: u64,
    /// Those that change along the rows of stored tiles.
    pub(super) across: u64,
}

/// The keys of a table. They are single words.
pub(super) struct TiledKeys {
    pub(super) pages: Vec<Page>,
    pub(super) bits: KeyBits,
    /// Whether several entries may have one key. The table then has their sum.
    pub(super) repeats: bool,
}

impl TiledKeys {
    pub(super) fn of_rows(rows: Arc<Rows>) -> Self {
        let keys = Arc::try_unwrap(rows).map(|own| own.keys).unwrap_or_else(|shared| {
            let mut keys = Vec::with_capacity(shared.keys.len() + 1);
            keys.extend_from_slice(&shared.keys);
            keys
        });
        let (any, all) = keys.iter().fold((0, u64::MAX), |(any, all), key| (any | key, all & key));
        let bits = KeyBits { varying: any ^ all, constant: all, ..KeyBits::default() };
        TiledKeys { pages: vec![Page::of_list(keys)], bits, repeats: false }
    }

    pub(super) fn len(&self) -> usize {
        self.pages.iter().fold(0, |len, page| len.saturating_add(page.entries))
    }

    pub(super) fn bytes(&self) -> usize {
        self.pages.iter().map(Page::bytes).sum()
    }

    /// Those of all pages.
    pub(super) fn tiles(&self) -> Cow<'_, [Tile]> {
        if let [only] = &self.pages[..] {
            return only.tiles[..].into();
        }
        let pages = self.pages.iter().zip(0..);
        pages
            .flat_map(|(own, page)| own.tiles.iter().map(move |&tile| Tile { page, ..tile }))
            .collect()
    }
}
