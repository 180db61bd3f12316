//! The [`ValueStack`] of one semiring.

use rayon::ThreadPool;

use super::arithmetic::{Arithmetic, Placement, ValueStack};
use super::calculator::{Calculator, Workshop, drop_zeros, lay_out, value_bytes};
use crate::base::{Budget, Halt, Lists, Result, parallel};
use crate::numbers::Semiring;

pub(in crate::contract) struct StackIn<'a, S: Semiring> {
    workshop: Workshop<'a, S>,
    /// Those of all tables, end to end.
    pages: Vec<Vec<S::Value>>,
    /// Where each table starts.
    starts: Vec<usize>,
    /// Of the tables that were [added up](ValueStack::add_up).
    pub(in crate::contract) total: S::Value,
}

impl<'a, S: Semiring> StackIn<'a, S> {
    pub(in crate::contract) fn new(semiring: &'a S, budget: &'a Budget) -> Self {
        let (rooms, matrices, made) = Default::default();
        let workshop = Workshop { semiring, budget, rooms, matrices, made };
        StackIn { workshop, pages: Vec::new(), starts: Vec::new(), total: semiring.zero() }
    }

    /// Adds a table of one page.
    pub(in crate::contract) fn push(&mut self, values: Vec<S::Value>) {
        self.starts.push(self.pages.len());
        self.pages.push(values);
    }

    /// Those of the table that has so many above it.
    fn range(&self, depth: usize) -> std::ops::Range<usize> {
        let at = self.starts.len() - 1 - depth;
        self.starts[at]..self.starts.get(at + 1).copied().unwrap_or(self.pages.len())
    }

    /// Drops the last two tables, and starts one without pages.
    fn drop_two(&mut self) {
        let start = self.range(1).start;
        self.starts.pop();
        while self.pages.len() > start {
            self.workshop.keep_room(self.pages.pop().unwrap_or_default());
        }
    }

    fn push_checked(&mut self, values: Vec<S::Value>) -> Result<()> {
        let is_in_range = self.workshop.semiring.in_range(&values);
        self.pages.push(values);
        is_in_range.then_some(()).ok_or(Halt::OutOfRange)
    }
}

impl<S: Semiring> ValueStack for StackIn<'_, S> {
    fn clear(&mut self) {
        self.pages.clear();
        self.starts.clear();
        self.workshop.made.locked().clear();
    }

    fn owns_memory(&self) -> bool {
        std::mem::needs_drop::<S::Value>()
    }

    fn size(&self, depth: usize) -> (usize, usize) {
        let (mut values, mut bytes) = (0, 0);
        for page in &self.pages[self.range(depth)] {
            (values, bytes) =
                (values + page.len(), bytes + value_bytes(self.workshop.semiring, page));
        }
        (values, bytes)
    }

    fn rearrange(&mut self, depth: usize, page: usize, placement: Placement) -> Result<()> {
        let (at, mut moved) = (self.range(depth).start + page, Vec::new());
        lay_out(self.workshop.semiring, &self.pages[at..at + 1], placement, &mut moved)?;
        self.workshop.keep_room(std::mem::replace(&mut self.pages[at], moved));
        Ok(())
    }

    fn list(&mut self, depth: usize, placement: Placement, keys: &mut Vec<u64>) -> Result<()> {
        let (semiring, range, mut values) = (self.workshop.semiring, self.range(depth), Vec::new());
        lay_out(semiring, &self.pages[range.clone()], placement, &mut values)?;
        drop_zeros(semiring, keys, &mut values);
        for page in &mut self.pages[range] {
            self.workshop.keep_room(std::mem::replace(page, std::mem::take(&mut values)));
        }
        Ok(())
    }

    fn arithmetic<'s>(
        &'s self,
        depths: [usize; 2],
        pool: Option<&'s ThreadPool>,
    ) -> Box<dyn Arithmetic + 's> {
        let tables = [&self.pages[self.range(depths[0])], &self.pages[self.range(depths[1])]];
        Box::new(Calculator::new(&self.workshop, tables, pool))
    }

    fn replace_by_pages(&mut self) {
        self.drop_two();
        self.pages.append(&mut self.workshop.made.locked());
        // A table always has a page, which a list can take the place of.
        if self.range(0).is_empty() {
            self.pages.push(Vec::new());
        }
    }

    fn replace_by_list(&mut self) -> Result<()> {
        self.drop_two();
        let Workshop { semiring, budget, .. } = self.workshop;
        let mut made = self.workshop.made.locked();
        let values = match made.len() {
            0 | 1 => made.pop().unwrap_or_default(),
            _ => parallel::joined(budget.pool(), std::mem::take(&mut made), semiring.zero()),
        };
        drop(made);
        self.push_checked(values)
    }

    fn replace_by_sums(&mut self, pairs: &Lists<[u32; 2]>) -> Result<()> {
        let (semiring, mut sums) = (self.workshop.semiring, Vec::with_capacity(pairs.len()));
        let (left, right) =
            (&self.pages[self.range(1).start][..], &self.pages[self.range(0).start][..]);
        for pairs in pairs.iter() {
            let mut sum = semiring.mul(&left[pairs[0][0] as usize], &right[pairs[0][1] as usize]);
            for &[a, b] in &pairs[1..] {
                semiring.add_product(&mut sum, &left[a as usize], &right[b as usize]);
            }
            sums.push(sum);
        }
        self.drop_two();
        self.push_checked(sums)
    }

    fn add_up(&mut self) {
        for value in &self.pages[self.range(0).start] {
            self.workshop.semiring.add(&mut self.total, value);
        }
        self.clear();
    }
}
