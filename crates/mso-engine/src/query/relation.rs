//! Relations, indexed by each column on demand.

use std::borrow::Cow;
use std::cell::OnceCell;

use itertools::Itertools;
use smallvec::SmallVec;

use crate::base::Lists;

/// A set of tuples of elements.
pub(crate) struct Relation<'s> {
    is_empty: bool,
    /// End to end. Those of the structure, which are pairs at most, may be unsorted and repeated.
    tuples: Cow<'s, [u32]>,
    columns: SmallVec<[ColumnIndex; 2]>,
    pub(super) degeneracy: OnceCell<usize>,
}

struct ColumnIndex {
    least: u32,
    span: usize,
    /// The elements that occur, ascending, and for each element from `least` on whether it does.
    distinct: OnceCell<(Vec<u32>, Vec<bool>)>,
    /// For each element from `least` on, the rest of each tuple that it is in.
    rests: OnceCell<Lists>,
}

impl<'s> Relation<'s> {
    pub(super) fn base(arity: usize, tuples: &'s [u32]) -> Self {
        debug_assert!(matches!(arity, 1 | 2));
        Self::indexed(arity, tuples.into(), tuples.is_empty())
    }

    /// `is_empty` tells the two relations without arguments apart.
    pub(super) fn new(arity: usize, mut tuples: Vec<u32>, is_empty: bool) -> Self {
        if arity > 2 {
            tuples = tuples.chunks(arity).sorted_unstable().dedup().flatten().copied().collect();
        }
        Self::indexed(arity, tuples.into(), is_empty)
    }

    fn indexed(arity: usize, tuples: Cow<'s, [u32]>, is_empty: bool) -> Self {
        let column = |position: usize| {
            let elements = tuples.chunks_exact(arity).map(|tuple| tuple[position]);
            let (least, most) = elements.fold((u32::MAX, 0), |(a, b), c| (c.min(a), c.max(b)));
            let span = (most as usize + 1).saturating_sub(least as usize);
            ColumnIndex { least, span, distinct: OnceCell::new(), rests: OnceCell::new() }
        };
        let columns = (0..arity).map(column).collect();
        Relation { is_empty, tuples, columns, degeneracy: OnceCell::new() }
    }

    pub(crate) fn arity(&self) -> usize {
        self.columns.len()
    }

    /// Its truth value, if that is the same for all arguments.
    pub(super) fn constant(&self) -> Option<bool> {
        (self.is_empty || self.arity() == 0).then_some(!self.is_empty)
    }

    /// Perhaps with repeats.
    pub(crate) fn tuples(&self) -> std::slice::ChunksExact<'_, u32> {
        self.tuples.chunks_exact(self.arity().max(1))
    }

    /// The elements at `position`.
    pub(super) fn distinct(&self, position: usize) -> &(Vec<u32>, Vec<bool>) {
        let ColumnIndex { least, span, distinct, .. } = &self.columns[position];
        distinct.get_or_init(|| {
            let mut present = vec![false; *span];
            self.tuples().for_each(|tuple| present[(tuple[position] - least) as usize] = true);
            let mut elements = Vec::with_capacity(self.tuples().len().min(*span));
            elements.extend(present.iter().positions(|&is| is).map(|offset| least + offset as u32));
            (elements, present)
        })
    }

    /// The tuples with `element` at `position`, that position left out, sorted and end to end.
    #[inline(always)]
    pub(super) fn rests(&self, position: usize, element: u32) -> &[u32] {
        let column = &self.columns[position];
        let rests = column.rests.get_or_init(|| self.group_by(position));
        let offset = element.wrapping_sub(column.least);
        if (offset as usize) < column.span { &rests[offset] } else { &[] }
    }

    #[inline(never)]
    fn group_by(&self, position: usize) -> Lists {
        let ColumnIndex { least, span, .. } = self.columns[position];
        if self.arity() == 2 {
            let pairs = self.tuples.as_chunks::<2>().0.iter();
            let pairs = pairs.map(|pair| (pair[position] - least, pair[1 - position]));
            if pairs.clone().map(|pair| pair.0).eq(0..span as u32) {
                return Lists::of_singletons(pairs.map(|pair| pair.1).collect());
            }
            return Lists::grouped(span, pairs).into_sets();
        }
        let rests = self.tuples().flat_map(|tuple| {
            let others = tuple[..position].iter().chain(&tuple[position + 1..]);
            others.map(move |&other| (tuple[position] - least, other))
        });
        Lists::grouped(span, rests)
    }

    /// Looks under the second element, where the faces of a triangulation have few partners.
    #[inline(always)]
    pub(super) fn has_pair(&self, first: u32, second: u32) -> bool {
        match self.rests(1, second) {
            [only] => *only == first,
            partners => partners.binary_search(&first).is_ok(),
        }
    }

    pub(crate) fn contains(&self, tuple: &[u32]) -> bool {
        match *tuple {
            [] => !self.is_empty,
            [only] => {
                self.distinct(0).1.get(only.wrapping_sub(self.columns[0].least) as usize)
                    == Some(&true)
            }
            [first, second] => self.has_pair(first, second),
            [first, b, c] => self.rests(0, first).as_chunks().0.binary_search(&[b, c]).is_ok(),
            [first, b, c, d] => {
                self.rests(0, first).as_chunks().0.binary_search(&[b, c, d]).is_ok()
            }
            _ => unreachable!("no query has more arguments"),
        }
    }
}
