//! Many short lists in one allocation.

use std::ops::Index;

/// A sequence of lists, stored end to end.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T = u32> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Lists<T> {
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Appends a list and returns its number.
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) -> u32 {
        self.items.extend(list);
        self.starts.push(self.items.len());
        (self.len() - 1) as u32
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.starts.shrink_to_fit();
        self.items.shrink_to_fit();
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.starts.truncate(len + 1);
        self.items.truncate(self.starts[len]);
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }

    /// Where a list is among the [`items`](Self::items).
    #[inline]
    pub(crate) fn range(&self, list: u32) -> std::ops::Range<usize> {
        self.starts[list as usize]..self.starts[list as usize + 1]
    }

    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.starts[..]) + size_of_val(&self.items[..])
    }
}

impl<T: Copy + Default> Lists<T> {
    /// Sorts (list number, item) pairs into `len` lists, keeping their order.
    pub(crate) fn grouped(len: usize, pairs: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        let mut starts = vec![0; len + 2];
        pairs.clone().for_each(|(list, _)| starts[list as usize + 2] += 1);
        for list in 2..len + 2 {
            starts[list] += starts[list - 1];
        }
        let mut items = vec![T::default(); starts[len + 1]];
        pairs.for_each(|(list, item)| {
            let next = &mut starts[list as usize + 1];
            items[*next] = item;
            *next += 1;
        });
        starts.pop();
        Lists { starts, items }
    }
}

impl Lists {
    /// For each of the items `0..len`, the lists that hold it.
    pub(crate) fn inverse(&self, len: usize) -> Lists {
        let numbered = self.iter().zip(0..);
        Lists::grouped(
            len,
            numbered.flat_map(|(list, number)| list.iter().map(move |&item| (item, number))),
        )
    }
}

impl<T> Index<u32> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: u32) -> &[T] {
        &self.items[self.range(list)]
    }
}
