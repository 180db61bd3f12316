//! All that a dense join does with values. It is the only part that is compiled for each semiring.

use rayon::ThreadPool;

use super::prefetch::Prefetcher;
use super::spares::Spares;
use super::tiles::{Page, Tile};
use crate::base::{Budget, Halt, NONE, Result, parallel};
use crate::numbers::Semiring;
use crate::strategy::{
    LOOKAHEAD, PAGE_VALUES, PANEL_WORK, SAMPLED_VALUES, is_mostly_zero, suits_kernel,
};

/// Where the entries of some tiles go among so many `cells`. Those whose place is past them are left out.
#[derive(Clone, Copy)]
pub(super) struct Placement<'a> {
    pub(super) tiles: &'a [Tile],
    pub(super) places: &'a [u32],
    pub(super) cells: usize,
    /// Whether several may have one place, where they then add.
    pub(super) repeats: bool,
}

/// Two matrices by where they start, and their height, depth and width.
pub(super) struct Product {
    pub(super) starts: [u32; 2],
    pub(super) shape: [u32; 3],
}

/// Holds the left and the right matrices of a piece, and the values of the pages made so far.
pub(super) trait Arithmetic {
    /// Fills the matrices of one side from its table.
    fn lay_out(&mut self, side: usize, placement: Placement) -> Result<()>;

    /// Appends the products to the open page, which then has so many `values`.
    fn multiply(&mut self, products: &[Product], values: usize) -> Result<()>;

    /// Appends so many cells of the left matrices, and then of the right ones.
    fn keep_factors(&mut self, cells: [usize; 2]);

    /// Extends the open page to so many `values`. Each triple has one of those, and a left and a
    /// right cell whose product is added to it.
    fn add_pairs(&mut self, triples: &[[u32; 3]], values: usize);

    fn has_many_zeros(&self) -> bool;

    /// Turns the open page into a list of its entries that are not zero.
    fn list(&mut self, page: &Page) -> Result<Page>;

    /// Returns the bytes of its values.
    fn close_page(&mut self) -> Result<usize>;
}

/// The bytes of `values`, judged by a few of them.
pub(in crate::contract) fn value_bytes<S: Semiring>(semiring: &S, values: &[S::Value]) -> usize {
    let sample = [values.first(), values.get(values.len() / 2), values.last()];
    let owned = sample.into_iter().flatten().map(|value| semiring.heap_bytes(value)).max();
    values.len() * (size_of::<S::Value>() + owned.unwrap_or(0))
}

/// Adds to `cells` those of a `placement`, whose places are counted from the start of `cells`.
#[inline(never)]
pub(super) fn lay_out<S: Semiring>(
    semiring: &S,
    pages: &[Vec<S::Value>],
    Placement { tiles, mut places, cells: len, repeats }: Placement,
    cells: &mut Vec<S::Value>,
) -> Result<()> {
    // Whether an entry is left out is too random to branch on, so a spare cell takes it.
    cells.resize(len + 1, semiring.zero());
    let (all, prefetcher, mut has_products) = (&mut cells[..], Prefetcher::new(), false);
    for (at, tile) in tiles.iter().enumerate() {
        if let Some(near) = tiles.get(at + LOOKAHEAD) {
            let page = &pages[near.page as usize];
            prefetcher.fetch(page, near.values);
            prefetcher.fetch(page, near.values + near.width.min(4));
            let second_row = near.values + near.stride;
            prefetcher.fetch(page, if near.factors == NONE { second_row } else { near.factors });
        }
        let (page, width) = (&pages[tile.page as usize], tile.width as usize);
        let mut own = places.split_off(..tile.len()).unwrap_or_default();
        let values = &page[tile.values as usize..];
        let mut next_row =
            || own.split_off(..width).unwrap_or_default().iter().map(|&own| own as usize);
        let factors = page.get(tile.factors as usize..).filter(|_| tile.factors != NONE);
        has_products |= factors.is_some();
        if repeats || std::mem::needs_drop::<S::Value>() {
            for row in 0..tile.height as usize {
                let run = next_row().zip(&values[row * tile.stride as usize..]);
                run.filter(|own| own.0 < len).for_each(|(place, value)| match factors {
                    Some(factors) => semiring.add_product(&mut all[place], &factors[row], value),
                    None => semiring.add(&mut all[place], value),
                });
            }
        } else if let Some(factors) = factors {
            let values = &values[..width];
            for factor in factors[..tile.height as usize].iter().cloned() {
                for (place, value) in next_row().zip(values) {
                    all[place] = semiring.mul(&factor, value);
                }
            }
        } else if tile.stride == tile.width {
            for (&place, value) in own.iter().zip(values) {
                all[place as usize] = value.clone();
            }
        } else {
            for row in 0..tile.height as usize {
                for (place, value) in next_row().zip(&values[row * tile.stride as usize..]) {
                    all[place] = value.clone();
                }
            }
        }
    }
    cells.pop();
    let is_in_range = !(has_products || repeats) || semiring.in_range(cells);
    is_in_range.then_some(()).ok_or(Halt::OutOfRange)
}

/// Drops the `values` that are zero, with their `keys`.
pub(super) fn drop_zeros<S: Semiring>(
    semiring: &S,
    keys: &mut Vec<u64>,
    values: &mut Vec<S::Value>,
) {
    let mut kept = 0;
    for at in 0..values.len() {
        let is_zero = semiring.is_zero(&values[at]);
        keys[kept] = keys[at];
        values.swap(kept, at);
        kept += usize::from(!is_zero);
    }
    keys.truncate(kept);
    values.truncate(kept);
}

/// The [`Arithmetic`] of one semiring.
pub(super) struct Calculator<'a, S: Semiring> {
    pub(super) semiring: &'a S,
    pub(super) tables: [&'a [Vec<S::Value>]; 2],
    pub(super) budget: &'a Budget<'a>,
    /// For a product that is large enough to share out.
    pub(super) pool: Option<&'a ThreadPool>,
    /// Empty pages with room for [`PAGE_VALUES`].
    pub(super) rooms: &'a Spares<Vec<S::Value>>,
    pub(super) matrices: [Vec<S::Value>; 2],
    pub(super) open: Vec<S::Value>,
    pub(super) full: Vec<Vec<S::Value>>,
}

impl<S: Semiring> Calculator<'_, S> {
    /// Makes room for so many `values` in all in the open page.
    fn reserve(&mut self, values: usize) {
        let is_small = values < PAGE_VALUES / 8 && self.full.is_empty();
        if values > self.open.capacity() && values <= PAGE_VALUES && !is_small {
            let mut room = self.rooms.take();
            room.reserve_exact(PAGE_VALUES);
            room.append(&mut self.open);
            self.open = room;
        }
    }

    /// Gives the open page other `values`, and keeps its room.
    fn replace_open(&mut self, values: Vec<S::Value>) {
        self.rooms.keep_room(std::mem::replace(&mut self.open, values), self.budget);
    }
}

impl<S: Semiring> Arithmetic for Calculator<'_, S> {
    fn lay_out(&mut self, side: usize, placement: Placement) -> Result<()> {
        self.matrices[side].clear();
        lay_out(self.semiring, self.tables[side], placement, &mut self.matrices[side])
    }

    fn multiply(&mut self, products: &[Product], values: usize) -> Result<()> {
        self.reserve(values);
        let Calculator { semiring, budget, pool, .. } = *self;
        let (start, mut work) = (self.open.len(), 0);
        self.open.resize(values, semiring.zero());
        let mut rest = &mut self.open[start..];
        for &Product { starts, shape } in products {
            let shape @ [height, depth, width] =
                [shape[0] as usize, shape[1] as usize, shape[2] as usize];
            let left = &self.matrices[0][starts[0] as usize..][..height * depth];
            let right = &self.matrices[1][starts[1] as usize..][..depth * width];
            let product = rest.split_off_mut(..height * width).unwrap_or_default();
            if !suits_kernel(shape) {
                multiply_small(semiring, [left, right], product, shape);
            } else if left.len() * width <= 2 * PANEL_WORK {
                semiring.multiply_matrices(left, right, product, depth);
            } else {
                let rows = (PANEL_WORK / right.len()).next_multiple_of(24).max(24);
                let panels = left.chunks(rows * depth).zip(product.chunks_mut(rows * width));
                parallel::map(pool, panels, |(left, product)| {
                    semiring.multiply_matrices(left, right, product, depth);
                    budget.spend_rows(left.len() * width / 64)
                })?;
                continue;
            }
            work += left.len() * width;
            if work > PANEL_WORK {
                budget.spend_rows(std::mem::take(&mut work) / 64)?;
            }
        }
        budget.spend_rows(work / 64)
    }

    fn keep_factors(&mut self, cells: [usize; 2]) {
        self.reserve(self.open.len() + cells[0] + cells[1]);
        self.open.reserve(cells[0] + cells[1]);
        self.matrices.iter_mut().for_each(|own| self.open.append(own));
    }

    fn add_pairs(&mut self, triples: &[[u32; 3]], values: usize) {
        self.reserve(values);
        let Calculator { semiring, matrices: [left, right], open, .. } = self;
        open.resize(values, semiring.zero());
        for triple in triples {
            let [sum, a, b] = triple.map(|own| own as usize);
            semiring.add_product(&mut open[sum], &left[a], &right[b]);
        }
    }

    fn has_many_zeros(&self) -> bool {
        // The golden ratio spreads the samples over every row and column.
        let sample = |step: u64| {
            (u64::from(step.wrapping_mul(0x9E37_79B9) as u32) * self.open.len() as u64) >> 32
        };
        let samples = (0..SAMPLED_VALUES).map(|step| &self.open[sample(step) as usize]);
        is_mostly_zero(samples.filter(|value| self.semiring.is_zero(value)).count() as u64)
    }

    fn list(&mut self, page: &Page) -> Result<Page> {
        let (mut keys, places, mut values) =
            (page.listed(), &Vec::from_iter(0..page.entries as u32), Vec::new());
        let placement =
            Placement { tiles: &page.tiles, places, cells: page.entries, repeats: false };
        lay_out(self.semiring, std::slice::from_ref(&self.open), placement, &mut values)?;
        drop_zeros(self.semiring, &mut keys, &mut values);
        keys.shrink_to(keys.len() + 1);
        values.shrink_to_fit();
        self.replace_open(values);
        Ok(Page::of_list(keys))
    }

    fn close_page(&mut self) -> Result<usize> {
        if !self.semiring.in_range(&self.open) {
            return Err(Halt::OutOfRange);
        }
        if self.open.capacity() == PAGE_VALUES && self.open.len() < PAGE_VALUES / 2 {
            let mut fitted = Vec::new();
            fitted.append(&mut self.open);
            self.replace_open(fitted);
        }
        let bytes = value_bytes(self.semiring, &self.open);
        self.full.push(std::mem::take(&mut self.open));
        Ok(bytes)
    }
}

/// For matrices that would not repay setting up the kernel.
#[inline(always)]
fn multiply_small<S: Semiring>(
    semiring: &S,
    [left, right]: [&[S::Value]; 2],
    product: &mut [S::Value],
    [_, depth, width]: [usize; 3],
) {
    let (mut row, mut column) = (0, 0);
    for cell in product {
        let mut sum = semiring.mul(&left[row], &right[column]);
        for middle in 1..depth {
            semiring.add_product(&mut sum, &left[row + middle], &right[middle * width + column]);
        }
        *cell = sum;
        (row, column) = std::hint::select_unpredictable(
            column + 1 == width,
            (row + depth, 0),
            (row, column + 1),
        );
    }
}
