//! Merges two [orders](super::order): it lays their matrices of paths over each other, and closes the
//! result. A matrix has a fixed size, so that the compiler keeps a small one in vector registers.

use num_traits::{AsPrimitive, PrimInt};
use smallvec::SmallVec;

use super::columns::JoinColumns;
use super::machine::{BatchToMerge, Merger};
use crate::base::{Field, NONE, Result, vectorised};

/// A row of a matrix, with a bit for each position.
trait MatrixRow: PrimInt + AsPrimitive<u64> + Send + Sync {
    fn from_bits(bits: u64) -> Self;
}

impl<R: PrimInt + AsPrimitive<u64> + Send + Sync> MatrixRow for R
where
    u64: AsPrimitive<R>,
{
    #[inline(always)]
    fn from_bits(bits: u64) -> Self {
        bits.as_()
    }
}

/// The matrices of so many rows of each table are remembered, since a row meets many partners.
const REMEMBERED_ROWS: usize = 256;

/// For strong connectivity, or else for acyclicity.
pub(super) fn composing(is_strong: bool, columns: &JoinColumns) -> Box<dyn Merger> {
    match columns.boundary.len() {
        ..=8 => Box::new(Composing::<u16, 8>::new(is_strong, columns)),
        9..=16 => Box::new(Composing::<u16, 16>::new(is_strong, columns)),
        17..=32 => Box::new(Composing::<u32, 32>::new(is_strong, columns)),
        _ => Box::new(Composing::<u64, 64>::new(is_strong, columns)),
    }
}

/// The boundary of one of a join's three tables, among the elements of both its sides.
struct Side<R> {
    columns: Vec<(usize, Field)>,
    /// Runs of its own positions, each with how far up they are among all.
    runs: SmallVec<[(R, usize); 4]>,
    /// Its positions among all.
    mask: R,
}

impl<R: MatrixRow> Side<R> {
    fn new(all: &JoinColumns, side: usize) -> Self {
        // A longer boundary is refused before anything is joined.
        let fields = all.boundary.iter().take(64).enumerate();
        let columns: Vec<_> = fields.filter_map(|(at, own)| Some((at, own[side]?))).collect();
        let (mut runs, mut mask) = (SmallVec::<[(R, usize); 4]>::new(), R::zero());
        for (own, &(at, _)) in columns.iter().enumerate() {
            mask = mask | R::one() << at;
            match runs.last_mut() {
                Some((run, shift)) if *shift == at - own => *run = *run | R::one() << own,
                _ => runs.push((R::one() << own, at - own)),
            }
        }
        Side { columns, runs, mask }
    }

    #[inline(always)]
    fn read<const N: usize>(&self, key: &[u64]) -> [R; N] {
        let (mut own, mut rows) = ([R::zero(); N], [R::zero(); N]);
        self.columns.iter().for_each(|&(at, column)| own[at] = R::from_bits(column.get(key)));
        for &(run, shift) in &self.runs {
            (0..N).for_each(|at| rows[at] = rows[at] | (own[at] & run) << shift);
        }
        rows
    }

    #[inline(always)]
    fn write<const N: usize>(&self, rows: &[R; N], key: &mut [u64]) {
        let mut own = [R::zero(); N];
        for &(run, shift) in &self.runs {
            (0..N).for_each(|at| own[at] = own[at] | rows[at] >> shift & run);
        }
        self.columns.iter().for_each(|&(at, column)| column.put(key, own[at].as_()));
    }
}

struct Composing<R, const N: usize> {
    is_strong: bool,
    /// Each side has all its own paths, so a new one changes sides at one of these.
    shared: Vec<usize>,
    sides: [Side<R>; 3],
    finished: [Field; 3],
}

/// The union of what `part` makes of each row and of the bit of its position.
#[inline(always)]
fn union<R: MatrixRow, const N: usize>(rows: &[R; N], part: impl Fn(R, R) -> R) -> R {
    (0..N).fold(R::zero(), |all, at| all | part(rows[at], R::one() << at))
}

/// `row` if `condition` has any bit.
#[inline(always)]
fn only_if<R: MatrixRow>(condition: R, row: R) -> R {
    if condition.is_zero() { R::zero() } else { row }
}

impl<R: MatrixRow, const N: usize> Composing<R, N> {
    fn new(is_strong: bool, columns: &JoinColumns) -> Self {
        let sides = [0, 1, 2].map(|side| Side::<R>::new(columns, side));
        let both = sides[0].mask & sides[1].mask;
        let shared = (0..N).filter(|&at| both >> at & R::one() == R::one()).collect();
        Composing { is_strong, shared, sides, finished: columns.own.map(Option::unwrap_or_default) }
    }

    /// Whether a component is finished afterwards, unless the members can never all reach each other.
    #[inline(always)]
    fn finishes(&self, rows: &[R; N], members: R, finished_before: u64) -> Option<u64> {
        let (kept, has_members) = (self.sides[2].mask, u64::from(!members.is_zero()));
        if finished_before + has_members > 1 {
            return None;
        }
        if (members & kept).is_zero() {
            let missed = union(rows, |row, _| only_if(row, members & !row));
            return missed.is_zero().then_some(finished_before | has_members);
        }
        let reached = union(rows, |row, own| only_if(own & kept, row));
        let reaching = union(rows, |row, own| only_if(row & kept, own));
        (reached == members && reaching == members).then_some(0)
    }

    #[inline(always)]
    fn merge_all(&self, BatchToMerge { batch, tables, words, .. }: BatchToMerge) {
        let slots = batch.pairs.len().next_power_of_two().min(REMEMBERED_ROWS);
        let (mut known, mut kept) = (vec![[(NONE, [R::zero(); N]); 2]; slots], 0);
        for at in 0..batch.pairs.len() {
            let (pair, mut rows) = (batch.pairs[at], [R::zero(); N]);
            for side in 0..2 {
                let known = &mut known[pair[side] as usize & (slots - 1)][side];
                if known.0 != pair[side] {
                    *known =
                        (pair[side], self.sides[side].read(tables[side].key(pair[side] as usize)));
                }
                (0..N).for_each(|at| rows[at] = rows[at] | known.1[at]);
            }
            for &middle in &self.shared {
                let (onward, own) = (rows[middle % N], R::one() << middle);
                rows = rows.map(|row| row | only_if(row & own, onward));
            }
            let on_cycles = union(&rows, |row, own| row & own);
            let finished = if self.is_strong {
                let before =
                    |side: usize| self.finished[side].get(tables[side].key(pair[side] as usize));
                self.finishes(&rows, on_cycles, before(0) + before(1))
            } else {
                on_cycles.is_zero().then_some(0)
            };
            let Some(finished) = finished else { continue };
            batch.move_back(at, kept, words);
            let key = &mut batch.keys[kept * words..][..words];
            self.sides[2].write(&rows, key);
            self.finished[2].set(key, finished);
            kept += 1;
        }
        batch.truncate(kept, words);
    }
}

impl<R: MatrixRow, const N: usize> Merger for Composing<R, N> {
    fn merge(&self, batch: BatchToMerge) -> Result<()> {
        batch.budget.note_rows(batch.batch.pairs.len() * size_of::<[R; N]>().ilog2() as usize / 4);
        vectorised!(self.merge_all(batch));
        Ok(())
    }
}
