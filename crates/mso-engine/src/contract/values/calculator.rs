//! The [`Arithmetic`] of one semiring.

use rayon::ThreadPool;

use super::arithmetic::{Arithmetic, Placement, Product};
use super::prefetch::Prefetcher;
use super::spares::Spares;
use crate::base::{Budget, Halt, NONE, Result, parallel};
use crate::numbers::Semiring;
use crate::strategy::{LOOKAHEAD, PAGE_VALUES, PANEL_WORK, suits_kernel};

/// The bytes of `values`, judged by a few of them.
pub(in crate::contract) fn value_bytes<S: Semiring>(semiring: &S, values: &[S::Value]) -> usize {
    let Some(last) = values.last() else { return 0 };
    let owned = semiring.heap_bytes(&values[0]).max(semiring.heap_bytes(&values[values.len() / 2]));
    values.len() * (size_of::<S::Value>() + owned.max(semiring.heap_bytes(last)))
}

/// Fills the empty `cells` with the entries of a `placement`.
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
        let (own, rest) = places.split_at(tile.len());
        let (values, stride, height) =
            (&page[tile.values as usize..], tile.stride as usize, tile.height as usize);
        let factors =
            if tile.factors == NONE { None } else { Some(&page[tile.factors as usize..]) };
        (places, has_products) = (rest, has_products || factors.is_some());
        if repeats || std::mem::needs_drop::<S::Value>() {
            for row in 0..height {
                for at in 0..width {
                    let (place, value) =
                        (own[row * width + at] as usize, &values[row * stride + at]);
                    match factors {
                        _ if place == len => {}
                        Some(factors) => {
                            semiring.add_product(&mut all[place], &factors[row], value)
                        }
                        None => semiring.add(&mut all[place], value),
                    }
                }
            }
        } else if let Some(factors) = factors {
            let values = &values[..width];
            for row in 0..height {
                let (factor, places) = (factors[row].clone(), &own[row * width..][..width]);
                for at in 0..width {
                    all[places[at] as usize] = semiring.mul(&factor, &values[at]);
                }
            }
        } else {
            let (runs, length) = if stride == width { (1, own.len()) } else { (height, width) };
            for run in 0..runs {
                let (places, values) =
                    (&own[run * length..][..length], &values[run * stride..][..length]);
                for at in 0..length {
                    all[places[at] as usize] = values[at].clone();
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

/// What all the calculators of a pass share.
pub(super) struct Workshop<'a, S: Semiring> {
    pub(super) semiring: &'a S,
    pub(super) budget: &'a Budget<'a>,
    /// Empty pages with room for [`PAGE_VALUES`].
    pub(super) rooms: Spares<Vec<S::Value>>,
    pub(super) matrices: Spares<Vec<S::Value>>,
    /// The pages that have been handed in.
    pub(super) made: Spares<Vec<S::Value>>,
}

impl<S: Semiring> Workshop<'_, S> {
    /// Keeps the room of a full page, while the memory allows.
    pub(super) fn keep_room(&self, mut room: Vec<S::Value>) {
        if room.capacity() == PAGE_VALUES {
            let mut rooms = self.rooms.locked();
            room.clear();
            if self.budget.affords_cache((rooms.len() + 1) * PAGE_VALUES * size_of::<S::Value>()) {
                rooms.push(room);
            }
        }
    }
}

pub(super) struct Calculator<'a, S: Semiring> {
    workshop: &'a Workshop<'a, S>,
    tables: [&'a [Vec<S::Value>]; 2],
    pool: Option<&'a ThreadPool>,
    matrices: [Vec<S::Value>; 2],
    open: Vec<S::Value>,
    full: Vec<Vec<S::Value>>,
}

impl<'a, S: Semiring> Calculator<'a, S> {
    pub(super) fn new(
        workshop: &'a Workshop<S>,
        tables: [&'a [Vec<S::Value>]; 2],
        pool: Option<&'a ThreadPool>,
    ) -> Self {
        let (matrices, open, full) = ([Vec::new(), Vec::new()], Vec::new(), Vec::new());
        Calculator { workshop, tables, pool, matrices, open, full }
    }

    /// Makes room for so many `values` in all in the open page.
    fn reserve(&mut self, values: usize) {
        let is_small = values < PAGE_VALUES / 8 && self.full.is_empty();
        if values > self.open.capacity() && values <= PAGE_VALUES && !is_small {
            let mut room = self.workshop.rooms.take();
            room.reserve_exact(PAGE_VALUES);
            room.append(&mut self.open);
            self.open = room;
        }
    }

    /// Gives the open page other `values`, and keeps its room.
    fn replace_open(&mut self, values: Vec<S::Value>) {
        self.workshop.keep_room(std::mem::replace(&mut self.open, values));
    }
}

impl<S: Semiring> Arithmetic for Calculator<'_, S> {
    fn lay_out(&mut self, side: usize, placement: Placement) -> Result<()> {
        let matrices = &mut self.matrices[side];
        if matrices.capacity() == 0 {
            *matrices = self.workshop.matrices.take();
        }
        matrices.clear();
        lay_out(self.workshop.semiring, self.tables[side], placement, matrices)
    }

    fn multiply(&mut self, products: &[Product], values: usize) -> Result<()> {
        self.reserve(values);
        let Workshop { semiring, budget, .. } = *self.workshop;
        let (mut start, mut work) = (self.open.len(), 0);
        self.open.resize(values, semiring.zero());
        for &Product { starts, shape } in products {
            let shape @ [height, depth, width] =
                [shape[0] as usize, shape[1] as usize, shape[2] as usize];
            let left = &self.matrices[0][starts[0] as usize..][..height * depth];
            let right = &self.matrices[1][starts[1] as usize..][..depth * width];
            let product = &mut self.open[start..][..height * width];
            start += product.len();
            if !suits_kernel(shape) {
                multiply_small(semiring, [left, right], product, shape);
            } else if left.len() * width <= 2 * PANEL_WORK {
                multiply_large(semiring, [left, right], product, depth);
            } else {
                let rows = (PANEL_WORK / right.len()).next_multiple_of(24).max(24);
                parallel::in_chunks(self.pool, product, rows * width, &|first, product| {
                    let left = &left[first / width * depth..][..product.len() / width * depth];
                    multiply_large(semiring, [left, right], product, depth);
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

    fn keep_factors(&mut self) {
        self.reserve(self.open.len() + self.matrices[0].len() + self.matrices[1].len());
        self.open.reserve(self.matrices[0].len() + self.matrices[1].len());
        self.open.append(&mut self.matrices[0]);
        self.open.append(&mut self.matrices[1]);
    }

    fn add_pairs(&mut self, triples: &[[u32; 3]], values: usize) {
        self.reserve(values);
        let (semiring, [left, right]) = (self.workshop.semiring, &self.matrices);
        self.open.resize(values, semiring.zero());
        for &[sum, a, b] in triples {
            semiring.add_product(
                &mut self.open[sum as usize],
                &left[a as usize],
                &right[b as usize],
            );
        }
    }

    fn add_products(&mut self, pairs: &[[u32; 2]], places: &[u32], values: usize) -> usize {
        let (semiring, places) = (self.workshop.semiring, &places[..pairs.len()]);
        self.open.resize(values, semiring.zero());
        let (sums, left, right) =
            (&mut self.open[..], &self.tables[0][0][..], &self.tables[1][0][..]);
        for (&[a, b], &place) in pairs.iter().zip(places) {
            semiring.add_product(&mut sums[place as usize], &left[a as usize], &right[b as usize]);
        }
        value_bytes(semiring, sums)
    }

    fn zeros(&self, places: &[u32]) -> usize {
        let mut zeros = 0;
        for &place in places {
            zeros += usize::from(self.workshop.semiring.is_zero(&self.open[place as usize]));
        }
        zeros
    }

    fn list(&mut self, placement: Placement, keys: &mut Vec<u64>) -> Result<()> {
        let (semiring, mut values) = (self.workshop.semiring, Vec::new());
        lay_out(semiring, std::slice::from_ref(&self.open), placement, &mut values)?;
        drop_zeros(semiring, keys, &mut values);
        values.shrink_to_fit();
        self.replace_open(values);
        Ok(())
    }

    fn close_page(&mut self) -> Result<usize> {
        if !self.workshop.semiring.in_range(&self.open) {
            return Err(Halt::OutOfRange);
        }
        if self.open.capacity() == PAGE_VALUES && self.open.len() < PAGE_VALUES / 2 {
            let mut fitted = Vec::new();
            fitted.append(&mut self.open);
            self.replace_open(fitted);
        }
        let bytes = value_bytes(self.workshop.semiring, &self.open);
        self.full.push(std::mem::take(&mut self.open));
        Ok(bytes)
    }

    fn release_matrices(&mut self, is_wanted: bool) {
        // The larger is taken first.
        for side in [1, 0] {
            let matrices = std::mem::take(&mut self.matrices[side]);
            if is_wanted && matrices.capacity() > 0 {
                self.workshop.matrices.keep(matrices);
            }
        }
    }

    fn hand_in(mut self: Box<Self>) {
        let mut made = self.workshop.made.locked();
        made.append(&mut self.full);
        if !self.open.is_empty() {
            made.push(self.open);
        }
    }
}

/// The kernel is large, and is compiled only here.
#[inline(never)]
fn multiply_large<S: Semiring>(
    semiring: &S,
    [left, right]: [&[S::Value]; 2],
    product: &mut [S::Value],
    depth: usize,
) {
    semiring.multiply_matrices(left, right, product, depth);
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
