//! Pairs that multiply like complex numbers, or like a count with a total.

use super::semiring::Semiring;

/// The numbers a + b·u, as `[a, b]`, where u is new and its square is given.
pub(crate) struct Adjoined<'a, S: Semiring> {
    semiring: &'a S,
    /// `None` for zero.
    square: Option<S::Value>,
}

impl<'a, S: Semiring> Adjoined<'a, S> {
    /// With u² = 0, these are pairs of how many solutions there are and the total of their weights.
    pub(crate) fn totals(semiring: &'a S) -> Self {
        Adjoined { semiring, square: None }
    }

    pub(crate) fn complex(semiring: &'a S, minus_one: S::Value) -> Self {
        Adjoined { semiring, square: Some(minus_one) }
    }
}

impl<S: Semiring> Semiring for Adjoined<'_, S> {
    type Value = [S::Value; 2];

    #[inline]
    fn zero(&self) -> Self::Value {
        [self.semiring.zero(), self.semiring.zero()]
    }

    fn one(&self) -> Self::Value {
        [self.semiring.one(), self.semiring.zero()]
    }

    #[inline]
    fn is_zero(&self, value: &Self::Value) -> bool {
        value.iter().all(|part| self.semiring.is_zero(part))
    }

    #[inline]
    fn add(&self, sum: &mut Self::Value, term: &Self::Value) {
        sum.iter_mut().zip(term).for_each(|(sum, term)| self.semiring.add(sum, term));
    }

    #[inline]
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let semiring = self.semiring;
        let mut product = [semiring.mul(&a[0], &b[0]), semiring.mul(&a[0], &b[1])];
        semiring.add_product(&mut product[1], &a[1], &b[0]);
        if let Some(square) = &self.square {
            semiring.add_product(&mut product[0], &semiring.mul(&a[1], &b[1]), square);
        }
        product
    }

    /// Each cell of `right` becomes a block of two by two, which leaves one product for the kernel below.
    fn multiply_matrices(
        &self,
        left: &[Self::Value],
        right: &[Self::Value],
        product: &mut [Self::Value],
        depth: usize,
    ) {
        let (semiring, mut blocks) = (self.semiring, Vec::with_capacity(4 * right.len()));
        for row in right.chunks_exact(right.len() / depth) {
            blocks.extend_from_slice(row.as_flattened());
            for [a, b] in row {
                let turned = self.square.as_ref().map(|square| semiring.mul(b, square));
                blocks.extend([turned.unwrap_or_else(|| semiring.zero()), a.clone()]);
            }
        }
        semiring.multiply_matrices(
            left.as_flattened(),
            &blocks,
            product.as_flattened_mut(),
            2 * depth,
        );
    }

    fn in_range(&self, values: &[Self::Value]) -> bool {
        self.semiring.in_range(values.as_flattened())
    }

    fn heap_bytes(&self, value: &Self::Value) -> usize {
        value.iter().map(|part| self.semiring.heap_bytes(part)).sum()
    }
}
