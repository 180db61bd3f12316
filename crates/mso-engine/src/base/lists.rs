//! Many short lists in one allocation, and the counting sort that fills them.

use std::ops::{Index, Range};

use smallvec::SmallVec;

/// A short list of numbers, which seldom needs the heap.
pub(crate) type Short = SmallVec<[u32; 8]>;

/// A counting sort: [`count`](Self::count) the items, then ask for the [`place`](Self::place) of
/// each in the same order. After that, each bucket has a [`range`](Self::range).
#[derive(Clone, Debug, Default)]
pub(crate) struct Buckets(Vec<usize>);

impl Buckets {
    #[inline]
    pub(crate) fn count(&mut self, len: usize, buckets: impl Iterator<Item = usize>) {
        // Bucket b is counted at b + 2. The sums put its start at b + 1, and placing moves that
        // to its end, which leaves its start at b.
        let starts = &mut self.0;
        starts.clear();
        starts.resize(len + 2, 0);
        buckets.for_each(|bucket| starts[bucket + 2] += 1);
        (2..len + 2).for_each(|bucket| starts[bucket] += starts[bucket - 1]);
    }

    #[inline(always)]
    pub(crate) fn place(&mut self, bucket: usize) -> usize {
        let next = &mut self.0[bucket + 1];
        *next += 1;
        *next - 1
    }

    #[inline(always)]
    pub(crate) fn range(&self, bucket: usize) -> Range<usize> {
        self.0[bucket]..self.0[bucket + 1]
    }
}

/// A sequence of lists, stored end to end.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T = u32> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    /// Has room for a small input, which would otherwise spend its time on growing.
    fn default() -> Self {
        let mut starts = Vec::with_capacity(64);
        starts.push(0);
        Lists { starts, items: Vec::with_capacity(1000 / size_of::<T>()) }
    }
}

impl<T> Lists<T> {
    /// A list for each of the `items`.
    pub(crate) fn of_singletons(items: Vec<T>) -> Self {
        Lists { starts: (0..=items.len()).collect(), items }
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Appends a list and returns its number.
    #[inline]
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) -> u32 {
        self.items.extend(list);
        self.starts.push(self.items.len());
        (self.len() - 1) as u32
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
    pub(crate) fn range(&self, list: u32) -> Range<usize> {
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
        let mut buckets = Buckets::default();
        buckets.count(len, pairs.clone().map(|pair| pair.0 as usize));
        let mut items = vec![T::default(); buckets.0[len + 1]];
        pairs.for_each(|(list, item)| items[buckets.place(list as usize)] = item);
        buckets.0.pop();
        Lists { starts: buckets.0, items }
    }
}

impl Lists {
    /// Drops from each list the items that `keeps` refuses. It also sees those kept before.
    pub(crate) fn retained(mut self, keeps: impl Fn(&[u32], &u32) -> bool) -> Self {
        let (mut start, mut kept) = (0, 0);
        for end in &mut self.starts[1..] {
            let first = kept;
            for at in start..*end {
                self.items[kept] = self.items[at];
                kept += usize::from(keeps(&self.items[first..kept], &self.items[kept]));
            }
            start = std::mem::replace(end, kept);
        }
        self.items.truncate(kept);
        self
    }

    /// Sorts each list and drops its repeats.
    pub(crate) fn into_sets(mut self) -> Self {
        self.starts.windows(2).for_each(|ends| self.items[ends[0]..ends[1]].sort_unstable());
        self.retained(|earlier, item| earlier.last() != Some(item))
    }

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

/// How far apart, in the order of [`for_each_tuple`], tuples are that differ by one in each place.
pub(crate) fn strides(sizes: &[u32]) -> SmallVec<[usize; 8]> {
    let mut strides = SmallVec::from_elem(1, sizes.len());
    for position in (1..sizes.len()).rev() {
        strides[position - 1] = strides[position] * sizes[position] as usize;
    }
    strides
}

/// The tuple at this place in the order of [`for_each_tuple`].
pub(crate) fn tuple_at(sizes: &[u32], place: u32) -> Short {
    let mut tuple = Short::from_slice(sizes);
    tuple.iter_mut().rev().fold(place, |rest, size| rest / std::mem::replace(size, rest % *size));
    tuple
}

/// Visits the tuples below `sizes` in lexicographic order.
pub(crate) fn for_each_tuple(sizes: &[u32], mut visit: impl FnMut(&[u32])) {
    if sizes.contains(&0) {
        return;
    }
    let tuple = &mut Short::from_elem(0, sizes.len())[..];
    loop {
        visit(tuple);
        let Some(position) = (0..sizes.len()).rfind(|&at| tuple[at] + 1 < sizes[at]) else {
            return;
        };
        tuple[position] += 1;
        tuple[position + 1..].iter_mut().for_each(|later| *later = 0);
    }
}
