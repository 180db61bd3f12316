//! A table of a sum, in either of its forms.

use super::tiles::TiledKeys;
use super::values::{Placement, drop_zeros, lay_out, value_bytes};
use crate::base::{Budget, Packer, Result, RowSet, Rows};
use crate::contract::table::Keys;
use crate::numbers::Semiring;

pub(crate) enum SumTable<V> {
    Rows(Keys, Vec<V>),
    /// As dense blocks leave it. Some of its entries may be zero.
    Tiles(Tiled<V>),
}

pub(crate) struct Tiled<V> {
    pub(super) keys: TiledKeys,
    /// By page.
    pub(super) values: Vec<Vec<V>>,
    /// With any memory that the values own.
    pub(super) value_bytes: usize,
}

impl<V> Tiled<V> {
    pub(super) fn new<S>(semiring: &S, keys: TiledKeys, values: Vec<Vec<V>>) -> Self
    where
        S: Semiring<Value = V>,
    {
        let value_bytes = values.iter().map(|page| value_bytes(semiring, page)).sum();
        Tiled { keys, values, value_bytes }
    }

    pub(super) fn value_count(&self) -> usize {
        self.values.iter().map(Vec::len).sum()
    }
}

impl<V: Clone> SumTable<V> {
    pub(in crate::contract) fn len(&self) -> usize {
        match self {
            SumTable::Rows(_, values) => values.len(),
            SumTable::Tiles(tiled) => tiled.keys.len(),
        }
    }

    pub(in crate::contract) fn bytes<S: Semiring<Value = V>>(&self, semiring: &S) -> usize {
        match self {
            SumTable::Rows(keys, values) => keys.rows.bytes() + value_bytes(semiring, values),
            SumTable::Tiles(tiled) => tiled.keys.bytes() + tiled.value_bytes,
        }
    }

    pub(super) fn into_tiles<S: Semiring<Value = V>>(self, semiring: &S) -> Tiled<V> {
        match self {
            SumTable::Rows(keys, values) => {
                Tiled::new(semiring, TiledKeys::of_rows(keys.rows), vec![values])
            }
            SumTable::Tiles(tiled) => tiled,
        }
    }

    pub(in crate::contract) fn into_rows<S: Semiring<Value = V>>(
        self,
        semiring: &S,
        budget: &Budget,
    ) -> Result<(Keys, Vec<V>)> {
        let tiled = match self {
            SumTable::Rows(keys, values) => return Ok((keys, values)),
            SumTable::Tiles(tiled) => tiled,
        };
        Rows::check_count(tiled.keys.len())?;
        budget.fits(tiled.keys.len() * (12 + size_of::<V>()))?;
        budget.spend_rows(tiled.keys.len() / 4)?;
        let ((mut keys, places), mut values) = (distinct(&tiled.keys), Vec::new());
        let (tiles, repeats) = (&tiled.keys.tiles(), tiled.keys.repeats);
        let placement = Placement { tiles, places: &places, cells: keys.len(), repeats };
        lay_out(semiring, &tiled.values, placement, &mut values)?;
        drop_zeros(semiring, &mut keys, &mut values);
        Ok((Rows { words: 1, keys }.into(), values))
    }
}

/// Each key once, and the place among those of each entry.
fn distinct(table: &TiledKeys) -> (Vec<u64>, Vec<u32>) {
    let mut keys = Vec::with_capacity(table.len());
    table.pages.iter().for_each(|page| page.list_in(&mut keys));
    if !table.repeats {
        let places = (0..keys.len() as u32).collect();
        return (keys, places);
    }
    let mut set = RowSet::default();
    set.reset(Packer::full(1), 0);
    let places = keys.into_iter().map(|key| set.row(&[key])).collect();
    (set.keys, places)
}
