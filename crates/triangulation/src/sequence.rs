//! Short sequences of distinct vertices, packed in a word.

use std::cmp::Ordering;
use std::fmt;

/// A sequence of distinct vertex numbers: the `p` of `f <=[p] g`.
///
/// It prints as its digits (`021`, with `a` for 10). Sequences are ordered
/// lexicographically.
// Four bits a vertex, the first lowest; the top four bits hold the length.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct VertexSequence(u64);

const CAPACITY: usize = 15;
/// Sequences up to this length, as all in dimension 3 are, take no loop whose end could be mispredicted.
const SHORT: usize = 4;

impl VertexSequence {
    /// Returns `None` unless the vertices are distinct and below 15.
    pub fn new(vertices: impl IntoIterator<Item = usize>) -> Option<Self> {
        let (mut sequence, mut seen) = (Self::default(), 0);
        for vertex in vertices {
            if vertex >= CAPACITY || seen >> vertex & 1 == 1 {
                return None;
            }
            seen |= 1 << vertex;
            sequence.push(vertex);
        }
        Some(sequence)
    }

    /// Reads the printed form. Returns `None` unless the digits are distinct.
    pub fn from_digits(digits: &str) -> Option<Self> {
        Self::new(digits.chars().map(|c| c.to_digit(16).map_or(CAPACITY, |v| v as usize)))
    }

    /// The number of vertices.
    #[inline]
    pub fn len(self) -> usize {
        (self.0 >> 60) as usize
    }

    /// Whether there are no vertices.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The vertices in order.
    #[inline]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        (0..self.len()).map(move |position| self.at(position))
    }

    /// Like [`Self::new`], for vertices known to be distinct and small.
    #[inline]
    pub(crate) fn from_distinct(vertices: impl IntoIterator<Item = usize>) -> Self {
        let mut sequence = Self::default();
        vertices.into_iter().for_each(|vertex| sequence.push(vertex));
        sequence
    }

    /// 0, 1, … of this length, which is at most 15.
    #[inline]
    pub(crate) fn ascending(len: usize) -> Self {
        Self(0x0edc_ba98_7654_3210 & ((1 << (4 * len)) - 1) | (len as u64) << 60)
    }

    #[inline]
    pub(crate) fn push(&mut self, vertex: usize) {
        self.0 += (vertex as u64) << (4 * self.len()) | 1 << 60;
    }

    #[inline]
    pub(crate) fn at(self, position: usize) -> usize {
        debug_assert!(position < self.len());
        (self.0 >> (4 * position) & 15) as usize
    }

    /// The bits that `bits` gives for any position and the vertex there.
    #[inline(always)]
    fn union(self, bits: impl Fn(usize, usize) -> u64) -> u64 {
        let at = |position: usize| bits(position, (self.0 >> (4 * position) & 15) as usize);
        if self.len() > SHORT {
            return (0..self.len()).fold(0, |all, position| all | at(position));
        }
        (0..SHORT).fold(0, |all, position| {
            all | at(position) & u64::from(position < self.len()).wrapping_neg()
        })
    }

    /// The vertices at the given positions.
    #[inline]
    pub(crate) fn select(self, positions: Self) -> Self {
        let moved = positions.union(|new, old| (self.0 >> (4 * old) & 15) << (4 * new));
        Self(moved | positions.0 & 15 << 60)
    }

    /// Where the given vertices stand in `self`, which must hold them all.
    #[inline]
    pub(crate) fn positions_of(self, vertices: Self) -> Self {
        Self(self.union(|position, vertex| (position as u64) << (4 * vertex))).select(vertices)
    }

    /// The set of vertices, one bit each.
    #[inline]
    pub(crate) fn mask(self) -> usize {
        self.union(|_, vertex| 1 << vertex) as usize
    }

    /// Whether a face along this sequence has a positive *incidence sign* in a face of this dimension:
    /// whether the other vertices, ascending, and then these are an even permutation.
    pub(crate) fn is_positive_in(self, dimension: usize) -> bool {
        let above: usize = self.iter().map(|vertex| dimension - vertex).sum();
        let among_these = self.len() * self.len().saturating_sub(1) / 2;
        self.is_even() == (above - among_these).is_multiple_of(2)
    }

    /// Whether an even number of swaps sorts the sequence.
    pub(crate) fn is_even(self) -> bool {
        let (mut seen, mut inversions) = (0u32, 0);
        for vertex in self.iter() {
            inversions += (seen >> vertex).count_ones();
            seen |= 1 << vertex;
        }
        inversions % 2 == 0
    }
}

impl Ord for VertexSequence {
    fn cmp(&self, other: &Self) -> Ordering {
        self.iter().cmp(other.iter())
    }
}

impl PartialOrd for VertexSequence {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for VertexSequence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|vertex| write!(f, "{vertex:x}"))
    }
}

impl fmt::Debug for VertexSequence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{self}]")
    }
}
