//! Collects a join's result, keeping account of its memory and range.

use super::{Account, Part};
use crate::base::{Error, Result};
use crate::contract::sum::row_bytes;
use crate::semiring::Semiring;

/// The result's rows, collected in parts.
pub(super) struct Output<'t, S: Semiring> {
    semiring: &'t S,
    pub(super) account: &'t Account<'t>,
    open: Part<S::Value>,
    full: Vec<Part<S::Value>>,
}

impl<'t, S: Semiring> Output<'t, S> {
    pub(super) fn new(semiring: &'t S, account: &'t Account<'t>, expected_rows: usize) -> Self {
        let capacity = (2 * expected_rows).min(account.part_rows);
        let open =
            Part { keys: Vec::with_capacity(capacity), values: Vec::with_capacity(capacity) };
        Output { semiring, account, open, full: Vec::new() }
    }

    pub(super) fn finish(mut self) -> Result<Vec<Part<S::Value>>> {
        self.seal(0)?;
        Ok(self.full)
    }

    /// Adds `factor` times each row, with the bits of `key` set.
    #[inline]
    pub(super) fn push_products(
        &mut self,
        key: u64,
        factor: &S::Value,
        rows: (&[u64], &[S::Value]),
    ) {
        self.open.keys.extend(rows.0.iter().map(|own| key | own));
        self.open.values.extend(rows.1.iter().map(|value| self.semiring.mul(factor, value)));
    }

    /// Takes `value` unless it is zero, and leaves zero.
    #[inline]
    pub(super) fn push(&mut self, key: u64, value: &mut S::Value) {
        if !self.semiring.is_zero(value) {
            self.open.keys.push(key);
            self.open.values.push(std::mem::replace(value, self.semiring.zero()));
        }
    }

    /// [`push`](Self::push) for each of `values`, whose `keys` get the bits of `key` set.
    #[inline]
    pub(super) fn push_all(&mut self, key: u64, keys: &[u64], values: &mut [S::Value]) {
        if values.iter().fold(false, |any, value| any | self.semiring.is_zero(value)) {
            return values
                .iter_mut()
                .zip(keys)
                .for_each(|(value, own)| self.push(key | own, value));
        }
        self.open.keys.extend(keys.iter().map(|own| key | own));
        self.open
            .values
            .extend(values.iter_mut().map(|value| std::mem::replace(value, self.semiring.zero())));
    }

    /// Starts a new part unless the open one has room for `rows` more.
    #[inline]
    pub(super) fn make_room(&mut self, rows: usize) -> Result<()> {
        let most = self.account.part_rows;
        if self.open.keys.len() + rows > most { self.seal(most) } else { Ok(()) }
    }

    fn seal(&mut self, capacity: usize) -> Result<()> {
        let fresh =
            Part { keys: Vec::with_capacity(capacity), values: Vec::with_capacity(capacity) };
        let mut part = std::mem::replace(&mut self.open, fresh);
        part.keys.shrink_to_fit();
        part.values.shrink_to_fit();
        if !self.semiring.in_range(&part.values) {
            return Err(Error::OutOfRange);
        }
        self.account.watch.worked(part.keys.len() / 4)?;
        self.account.hold(part.keys.len() * row_bytes(self.semiring, &part.values))?;
        self.full.extend((!part.keys.is_empty()).then_some(part));
        Ok(())
    }
}
