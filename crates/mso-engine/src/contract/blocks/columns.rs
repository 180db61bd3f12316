//! What each column is to a join, and which columns cut it into pieces.

use smallvec::SmallVec;

use crate::base::Field;
use crate::contract::values::{KeyBits, TiledKeys};
use crate::plan::{JoinPattern, UnchangedColumn};
use crate::strategy::{MAX_PIECES, MIN_LOG_SHARE_OF_PIECE, PIECE_ENTRIES, log_piece_work};

/// The dimension that a column belongs to. Those that cut a join best come last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Dimension {
    /// Only one table has the column, and it closes.
    Dropped,
    Inner,
    /// Of the larger table, which is side 0, or of the smaller.
    Outer(usize),
    Block,
}

impl Dimension {
    fn of(fields: [Option<Field>; 3]) -> Self {
        match fields {
            [Some(_), Some(_), Some(_)] => Dimension::Block,
            [Some(_), Some(_), None] => Dimension::Inner,
            [_, _, None] => Dimension::Dropped,
            [first, ..] => Dimension::Outer(usize::from(first.is_none())),
        }
    }
}

/// A column that is not the same in all entries.
#[derive(Clone, Copy)]
pub(super) struct Column {
    /// In the larger table, the smaller one and the result.
    pub(super) fields: [Option<Field>; 3],
    pub(super) radix: u64,
    pub(super) dimension: Dimension,
    /// Whether it is the same throughout each piece.
    pub(super) cuts: bool,
}

impl Column {
    /// Its bits in one of the three tables.
    pub(super) fn mask(&self, table: usize) -> u64 {
        self.fields[table].map_or(0, |field| field.mask() << field.shift)
    }
}

pub(super) struct Columns {
    /// The next join's inner columns come first, and those of its blocks last. As digits in this
    /// order they sort the rows of a product so that the next join's pieces are long runs of them.
    pub(super) all: SmallVec<[Column; 16]>,
    /// What the other columns are in the result.
    constant: u64,
    /// The logarithm of the values that those could have had.
    log_constant: f32,
}

impl Columns {
    /// `larger` is a side of `pattern`, and its table is the first. `reader` is the next join, with
    /// the side that the result is there.
    pub(super) fn new(
        pattern: &JoinPattern,
        larger: usize,
        tables: [&TiledKeys; 2],
        reader: Option<(&JoinPattern, usize)>,
    ) -> Self {
        let mut columns = Columns { all: SmallVec::new(), constant: 0, log_constant: 0.0 };
        for &UnchangedColumn { fields, values: radix } in &pattern.unchanged {
            let fields = [fields[larger], fields[1 - larger], fields[2]];
            let mut values = (0..2).filter_map(|side| {
                let (field, bits) = (fields[side]?, tables[side].bits);
                Some((field.get(&[bits.varying]) == 0).then(|| field.get(&[bits.constant])))
            });
            let only = values.next().flatten().filter(|&one| values.all(|two| two == Some(one)));
            match (only, fields[2]) {
                (Some(value), Some(out)) => {
                    columns.constant |= value << out.shift;
                    columns.log_constant += (radix as f32).log2();
                }
                (Some(_), None) => {}
                (None, _) => {
                    let dimension = Dimension::of(fields);
                    columns.all.push(Column { fields, radix, dimension, cuts: false });
                }
            }
        }
        columns.all.sort_by_cached_key(|column| {
            let (pattern, side) = reader?;
            let out = column.fields[2]?;
            let next = pattern.unchanged.iter().find(|next| next.fields[side] == Some(out))?;
            Some((Dimension::of(next.fields), out.shift))
        });
        columns
    }

    pub(super) fn of(&self, dimension: Dimension) -> impl Iterator<Item = &Column> + Clone {
        self.all.iter().filter(move |column| column.dimension == dimension && !column.cuts)
    }

    /// Whether nothing is summed over that both tables have, so that each entry of the result is one product.
    pub(super) fn is_outer_product(&self) -> bool {
        self.all.iter().all(|column| column.dimension != Dimension::Inner)
    }

    /// Whether the pieces may make the same keys.
    pub(super) fn cuts_inner(&self) -> bool {
        self.all.iter().any(|column| column.dimension == Dimension::Inner && column.cuts)
    }

    pub(super) fn result_bits(&self) -> KeyBits {
        let bits = |wanted: &dyn Fn(&Column) -> bool| {
            self.all.iter().filter(|own| wanted(own)).fold(0, |bits, own| bits | own.mask(2))
        };
        let is_across = |own: &Column| own.dimension == Dimension::Outer(1);
        KeyBits {
            varying: bits(&|_| true),
            constant: self.constant,
            by_tile: bits(&|own| own.cuts || own.dimension == Dimension::Block),
            across: if self.is_outer_product() { 0 } else { bits(&is_across) },
        }
    }

    /// Lets columns cut the join until its pieces should fit the cache, and says whether any does.
    /// The result was estimated at 2 to the `log_rows` rows, with no column constant.
    pub(super) fn cut(&mut self, tables: [&TiledKeys; 2], log_rows: f32) -> bool {
        let [mut large, mut small] = tables.map(|table| (table.len() as f32).log2());
        let log_radix = |column: &Column| (column.radix as f32).log2();
        let cells: f32 = self.all.iter().filter(|own| own.fields[0].is_some()).map(log_radix).sum();
        // Constraints leave only this share of each column's bits.
        let share = (large / cells.max(1.0)).min(1.0);
        let mut result =
            if self.is_outer_product() { 0.0 } else { log_rows - share * self.log_constant };
        let fits = |large, result| log_piece_work(large, result) <= PIECE_ENTRIES.ilog2() as f32;
        if fits(large, result) {
            return false;
        }
        let (mut pieces, mut order) = (1_u64, Vec::from_iter(self.all.iter_mut()));
        order.sort_by_key(|column| awkwardness(column, tables.map(|table| table.bits)));
        for column in order {
            // The first columns have few constraints among them.
            let gain = share.sqrt() * log_radix(column);
            // Each piece goes through the whole of a table that lacks the column.
            let repeated = match column.dimension {
                _ if fits(large, result) => break,
                _ if pieces.saturating_mul(column.radix) > MAX_PIECES => continue,
                Dimension::Block => f32::NEG_INFINITY,
                Dimension::Outer(0) => small,
                Dimension::Inner => result,
                Dimension::Outer(_) | Dimension::Dropped => continue,
            };
            if repeated > log_piece_work(large, result) - gain + MIN_LOG_SHARE_OF_PIECE {
                continue;
            }
            for (size, field) in
                [&mut large, &mut small, &mut result].into_iter().zip(column.fields)
            {
                *size -= field.map_or(0.0, |_| gain);
            }
            (column.cuts, pieces) = (true, pieces * column.radix);
            match column.dimension {
                Dimension::Inner => log::trace!("splits blocks along their inner dimension"),
                Dimension::Outer(_) => log::trace!("splits blocks along their outer dimension"),
                _ => {}
            }
        }
        pieces > 1
    }
}

/// It is less for a column that leaves the tiles of the larger table whole, or cuts them into long
/// runs of rows; and then for one that makes no piece repeat the work of another.
fn awkwardness(column: &Column, bits: [KeyBits; 2]) -> impl Ord + use<> {
    let has = |side: usize, bits: u64| column.mask(side) & bits != 0;
    let cuts_tiles = [0, 1].map(|side| !has(side, bits[side].by_tile));
    (
        column.dimension == Dimension::Inner && cuts_tiles[0],
        has(0, bits[0].across),
        std::cmp::Reverse(column.dimension),
        cuts_tiles[0],
        cuts_tiles[0] || cuts_tiles[1],
        std::cmp::Reverse(column.mask(0)),
    )
}
