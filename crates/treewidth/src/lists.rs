//! Many short sorted lists in one allocation.

use crate::NONE;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lists {
    starts: Vec<usize>,
    items: Vec<u32>,
}

impl Lists {
    pub(crate) fn with_capacity(lists: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self { starts, items: Vec::new() }
    }

    /// Groups `(list, item)` pairs into `count` lists, dropping repeats.
    pub(crate) fn grouped(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0; count + 1];
        pairs.clone().for_each(|(list, _)| starts[list as usize] += 1);
        for list in 0..count {
            starts[list + 1] += starts[list];
        }
        let mut items = vec![0; starts[count]];
        pairs.for_each(|(list, item)| {
            starts[list as usize] -= 1;
            items[starts[list as usize]] = item;
        });
        Self { starts, items }.tidied(None)
    }

    /// Copies `rows` with each item `i` replaced by `names[i]`, or dropped if that is `NONE`.
    pub(crate) fn renamed<'a>(
        mut rows: impl ExactSizeIterator<Item = &'a [u32]>,
        names: &[u32],
    ) -> Self {
        let mut this = Self::with_capacity(rows.len());
        // Finding, copying and renaming in separate loops overlaps their cache misses.
        let mut batch = Vec::new();
        while rows.len() > 0 {
            batch.extend(rows.by_ref().take(256));
            for row in batch.drain(..) {
                this.items.extend_from_slice(row);
                this.starts.push(this.items.len());
            }
        }
        this.items.iter_mut().for_each(|item| *item = names[*item as usize]);
        this.tidied(Some(NONE))
    }

    /// Sorts each list and drops its repeats, and its last item if that is `unwanted`.
    fn tidied(mut self, unwanted: Option<u32>) -> Self {
        let mut end = 0;
        for list in 0..self.len() {
            let range = self.starts[list]..self.starts[list + 1];
            self.starts[list] = end;
            end = compact(&mut self.items, range, end);
            if end > self.starts[list] && Some(self.items[end - 1]) == unwanted {
                end -= 1;
            }
        }
        let count = self.len();
        self.starts[count] = end;
        self.items.truncate(end);
        self
    }

    /// Appends a list, sorting it and dropping repeats.
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        let start = self.items.len();
        self.items.extend(list);
        let range = start..self.items.len();
        let end = compact(&mut self.items, range, start);
        self.items.truncate(end);
        self.starts.push(end);
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// All lists, end to end.
    pub(crate) fn items(&self) -> &[u32] {
        &self.items
    }

    #[inline]
    pub(crate) fn get(&self, list: usize) -> &[u32] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }
}

/// Moves the distinct items of `range`, sorted, down to `start`, and returns their end.
fn compact(items: &mut [u32], range: std::ops::Range<usize>, start: usize) -> usize {
    items[range.clone()].sort_unstable();
    let mut end = start;
    for index in range {
        if end == start || items[end - 1] != items[index] {
            items[end] = items[index];
            end += 1;
        }
    }
    end
}
