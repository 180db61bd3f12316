//! Tables of allowed tuples of labels.

use std::fmt;
use std::sync::Arc;

use crate::{Name, Span};

type Predicate = dyn Fn(&[u32]) -> bool + Send + Sync;

#[derive(Clone)]
enum Contents {
    Full,
    /// Ascending, without repeats.
    Listed(Arc<[Vec<u32>]>),
    Computed(Arc<Predicate>),
}

/// A named set of tuples of labels. Cloning shares it.
///
/// Position `i` of a tuple holds a label in `0..sizes[i]`.
#[derive(Clone)]
pub struct Table {
    name: Name,
    sizes: Arc<[u32]>,
    contents: Contents,
    pub(crate) span: Span,
}

impl Table {
    fn new(name: Name, sizes: Vec<u32>, contents: Contents) -> Self {
        Table { name, sizes: sizes.into(), contents, span: Span::default() }
    }

    /// `table differ(2, 2) = {(0, 1), (1, 0)};` allows the given tuples, in any order.
    ///
    /// A tuple that does not fit `sizes` is reported by [`Problem::check`](crate::Problem::check).
    pub fn listed<T: AsRef<[u32]>>(
        name: impl Into<Name>,
        sizes: Vec<u32>,
        tuples: impl IntoIterator<Item = T>,
    ) -> Self {
        let mut tuples: Vec<_> = tuples.into_iter().map(|tuple| tuple.as_ref().to_vec()).collect();
        tuples.sort_unstable();
        tuples.dedup();
        Table::new(name.into(), sizes, Contents::Listed(tuples.into()))
    }

    /// `table energy(3, 3);` allows every tuple, and serves to carry weights.
    pub fn full(name: impl Into<Name>, sizes: Vec<u32>) -> Self {
        Table::new(name.into(), sizes, Contents::Full)
    }

    /// Allows the tuples that `allows` accepts. It is only asked about tuples that fit `sizes`.
    ///
    /// Printing or comparing such a table tries every tuple.
    pub fn from_fn(
        name: impl Into<Name>,
        sizes: Vec<u32>,
        allows: impl Fn(&[u32]) -> bool + Send + Sync + 'static,
    ) -> Self {
        Table::new(name.into(), sizes, Contents::Computed(Arc::new(allows)))
    }

    /// The name that atoms and weighings use.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// The number of labels at each position.
    pub fn sizes(&self) -> &[u32] {
        &self.sizes
    }

    /// Whether the tuple fits the sizes and is allowed. A listed table takes a binary search.
    pub fn allows(&self, labels: &[u32]) -> bool {
        self.fits(labels)
            && match &self.contents {
                Contents::Full => true,
                Contents::Listed(tuples) => {
                    tuples.binary_search_by(|tuple| tuple.as_slice().cmp(labels)).is_ok()
                }
                Contents::Computed(allows) => allows(labels),
            }
    }

    /// Whether it was declared to allow everything; a list that happens to be complete is not.
    pub fn is_full(&self) -> bool {
        matches!(self.contents, Contents::Full)
    }

    /// The allowed tuples in ascending order, if the table was given as a list.
    pub fn listed_tuples(&self) -> Option<impl ExactSizeIterator<Item = &[u32]>> {
        match &self.contents {
            Contents::Listed(tuples) => Some(tuples.iter().map(Vec::as_slice)),
            _ => None,
        }
    }

    pub(crate) fn fits(&self, labels: &[u32]) -> bool {
        labels.len() == self.sizes.len()
            && labels.iter().zip(self.sizes()).all(|(label, size)| label < size)
    }

    /// The allowed tuples in ascending order.
    pub(crate) fn tuples(&self) -> Box<dyn Iterator<Item = Vec<u32>> + '_> {
        if let Contents::Listed(tuples) = &self.contents {
            return Box::new(tuples.iter().cloned());
        }
        let first = Some(vec![0; self.sizes.len()]).filter(|zeros| self.fits(zeros));
        let all = std::iter::successors(first, |tuple| {
            let position = (0..tuple.len()).rfind(|&i| tuple[i] + 1 < self.sizes[i])?;
            let mut next = tuple.clone();
            next[position] += 1;
            next[position + 1..].fill(0);
            Some(next)
        });
        Box::new(all.filter(|tuple| self.allows(tuple)))
    }
}

/// Tables are equal when they print alike.
impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
            && self.sizes == other.sizes
            && self.is_full() == other.is_full()
            && (self.is_full() || self.tuples().eq(other.tuples()))
    }
}

impl Eq for Table {}

impl fmt::Debug for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Table")
            .field("name", &self.name)
            .field("sizes", &self.sizes)
            .finish_non_exhaustive()
    }
}
