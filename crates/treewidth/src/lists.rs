//! Many short sorted lists in one allocation.

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lists {
    starts: Vec<usize>,
    items: Vec<u32>,
}

impl Lists {
    pub(crate) fn with_capacity(lists: usize, items: usize) -> Self {
        let mut starts = Vec::with_capacity(lists + 1);
        starts.push(0);
        Self {
            starts,
            items: Vec::with_capacity(items),
        }
    }

    /// Groups `(list, item)` pairs into `count` lists, dropping repeats.
    pub(crate) fn grouped(count: usize, pairs: impl Iterator<Item = (u32, u32)> + Clone) -> Self {
        let mut starts = vec![0; count + 1];
        pairs
            .clone()
            .for_each(|(list, _)| starts[list as usize] += 1);
        for list in 0..count {
            starts[list + 1] += starts[list];
        }
        let mut items = vec![0; starts[count]];
        pairs.for_each(|(list, item)| {
            starts[list as usize] -= 1;
            items[starts[list as usize]] = item;
        });
        let mut kept = 0;
        for list in 0..count {
            let range = starts[list]..starts[list + 1];
            starts[list] = kept;
            kept = compact(&mut items, range, kept);
        }
        starts[count] = kept;
        items.truncate(kept);
        Self { starts, items }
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

    pub(crate) fn item_count(&self) -> usize {
        self.items.len()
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
