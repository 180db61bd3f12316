//! Permutations of the vertices of a simplex, and the ways files number them.

use std::fmt;
use std::ops::Mul;

use crate::VertexSequence;

/// A permutation of `0..n`, for a degree n up to 15, in one machine word.
///
/// It prints as its images (`0132`). `p * q` applies `q` first, and panics if
/// the degrees differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Perm(VertexSequence);

impl Perm {
    /// The permutation with these images of 0, 1, …, or `None` if they are not
    /// a permutation of degree at most 15.
    pub fn new(images: impl IntoIterator<Item = usize>) -> Option<Self> {
        VertexSequence::new(images).and_then(Self::from_images)
    }

    /// The identity on `0..degree`.
    ///
    /// # Panics
    /// If `degree` is above 15.
    pub fn identity(degree: usize) -> Self {
        Self::new(0..degree).expect("the degree is at most 15")
    }

    /// The number of points permuted.
    #[inline]
    pub fn degree(self) -> usize {
        self.0.len()
    }

    /// The image of `vertex`.
    ///
    /// # Panics
    /// Unless `vertex` is below the degree.
    #[inline]
    pub fn apply(self, vertex: usize) -> usize {
        assert!(vertex < self.degree(), "the vertex is out of range");
        self.0.at(vertex)
    }

    /// The images of 0, 1, … in order.
    #[inline]
    pub fn images(self) -> VertexSequence {
        self.0
    }

    /// The inverse permutation.
    #[inline]
    #[must_use]
    pub fn inverse(self) -> Self {
        Perm(self.0.positions_of(VertexSequence::ascending(self.degree())))
    }

    /// Whether this is a product of an even number of transpositions.
    pub fn is_even(self) -> bool {
        self.0.is_even()
    }

    pub(crate) fn from_images(images: VertexSequence) -> Option<Self> {
        (images.mask() + 1 == 1 << images.len()).then_some(Perm(images))
    }

    /// For images known to form a permutation.
    pub(crate) fn of(images: impl IntoIterator<Item = usize>) -> Self {
        Self::new(images).expect("the images form a permutation")
    }

    pub(crate) fn transposition(degree: usize, a: usize, b: usize) -> Self {
        Self::of((0..degree).map(|v| {
            if v == a {
                b
            } else if v == b {
                a
            } else {
                v
            }
        }))
    }

    /// The number of permutations of this degree.
    #[inline]
    pub(crate) fn count(degree: usize) -> u64 {
        (1..degree as u64 + 1).product()
    }

    /// The permutation of this rank in lexicographic order.
    #[inline]
    pub(crate) fn from_lex_index(degree: usize, index: u64) -> Option<Self> {
        // Dividing by constants is several times as fast.
        if degree == 4 { Self::unranked(4, index) } else { Self::unranked(degree, index) }
    }

    #[inline(always)]
    fn unranked(degree: usize, mut index: u64) -> Option<Self> {
        let mut block = Self::count(degree);
        if index >= block {
            return None;
        }
        let mut unused: u64 = 0xfedc_ba98_7654_3210;
        let mut images = VertexSequence::default();
        for left in (1..degree as u64 + 1).rev() {
            block /= left;
            let shift = 4 * (index / block);
            index %= block;
            let image = unused >> shift & 15;
            unused = unused & ((1 << shift) - 1) | unused >> (shift + 4) << shift;
            images.push(image as usize);
        }
        Some(Perm(images))
    }

    /// The rank in lexicographic order.
    pub(crate) fn lex_index(self) -> u64 {
        let mut unused = (1u32 << self.degree()) - 1;
        self.0.iter().fold(0, |index, image| {
            let smaller = (unused & ((1 << image) - 1)).count_ones();
            let choices = unused.count_ones();
            unused ^= 1 << image;
            index * u64::from(choices) + u64::from(smaller)
        })
    }

    /// From the images side by side in binary, the first lowest.
    pub(crate) fn from_image_pack(degree: usize, pack: u64) -> Option<Self> {
        let bits = degree.next_power_of_two().ilog2() as usize;
        let images = (0..degree).map(|i| (pack >> (bits * i)) as usize % (1 << bits));
        Self::new(images).filter(|_| pack >> (bits * degree) == 0)
    }

    /// From the lex index with its lowest bit replaced by the parity.
    pub(crate) fn from_sign_index(degree: usize, index: u64) -> Option<Self> {
        let perm = Self::from_lex_index(degree, index)?;
        if perm.is_even() == index.is_multiple_of(2) {
            Some(perm)
        } else {
            Self::from_lex_index(degree, index ^ 1)
        }
    }
}

impl Mul for Perm {
    type Output = Perm;

    #[inline]
    fn mul(self, first: Perm) -> Perm {
        assert_eq!(self.degree(), first.degree(), "the degrees differ");
        Perm(self.0.select(first.0))
    }
}

impl fmt::Display for Perm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
