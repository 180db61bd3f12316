//! What solutions are compared by.

use num_bigint::BigInt;

use super::fractions::integer_bytes;
use super::semiring::Semiring;

/// The default is the cost of nothing.
pub(crate) trait Cost: Clone + Ord + Default + Send + Sync + 'static {
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;

    fn bytes(&self) -> usize {
        size_of::<Self>()
    }
}

/// A cost that is an integer.
pub(crate) trait WholeCost: Cost + Into<BigInt> + TryFrom<BigInt> {}

impl WholeCost for i64 {}
impl WholeCost for BigInt {}

/// For deciding, where every solution is as good as any other.
impl Cost for () {
    fn plus(&self, (): &()) {}
    fn minus(&self, (): &()) {}
}

/// For objectives in which no sum of costs reaches 2⁶⁰.
impl Cost for i64 {
    #[inline]
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }
}

impl Cost for BigInt {
    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + integer_bytes(self.bits())
    }
}

/// Pairs of a least cost and how often it occurs. A count that sticks at the top is out of range.
pub(crate) struct CountedMinima;

impl Semiring for CountedMinima {
    type Value = (i64, u64);

    /// All costs together stay below 2⁶⁰, so a product with this still loses to any of them.
    fn zero(&self) -> Self::Value {
        (i64::MAX, 0)
    }

    fn one(&self) -> Self::Value {
        (0, 1)
    }

    fn is_zero(&self, value: &Self::Value) -> bool {
        value.1 == 0
    }

    #[inline]
    fn add(&self, sum: &mut Self::Value, term: &Self::Value) {
        let least = sum.0.min(term.0);
        let count = |value: &Self::Value| value.1 * u64::from(value.0 == least);
        *sum = (least, count(sum).saturating_add(count(term)));
    }

    #[inline]
    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        (a.0.saturating_add(b.0), a.1.saturating_mul(b.1))
    }

    fn in_range(&self, values: &[Self::Value]) -> bool {
        values.iter().all(|value| value.1 < u64::MAX)
    }
}

/// For each size from 0, the least cost of that size if there is one. The last is never missing.
pub(crate) struct LeastBySize<C>(pub(crate) std::marker::PhantomData<C>);

impl<C: Cost> Semiring for LeastBySize<C> {
    type Value = Vec<Option<C>>;

    fn zero(&self) -> Self::Value {
        Vec::new()
    }

    fn one(&self) -> Self::Value {
        vec![Some(C::default())]
    }

    fn is_zero(&self, value: &Self::Value) -> bool {
        value.is_empty()
    }

    fn add(&self, sum: &mut Self::Value, term: &Self::Value) {
        self.add_product(sum, term, &self.one());
    }

    fn mul(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        let mut product = Vec::new();
        self.add_product(&mut product, a, b);
        product
    }

    fn add_product(&self, sum: &mut Self::Value, a: &Self::Value, b: &Self::Value) {
        if a.is_empty() || b.is_empty() {
            return;
        }
        sum.resize(sum.len().max(a.len() + b.len() - 1), None);
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        for (size, first) in
            short.iter().enumerate().filter_map(|(size, cost)| Some((size, cost.as_ref()?)))
        {
            for (least, cost) in sum[size..]
                .iter_mut()
                .zip(long)
                .filter_map(|(least, cost)| Some((least, first.plus(cost.as_ref()?))))
            {
                if least.as_ref().is_none_or(|least| cost < *least) {
                    *least = Some(cost);
                }
            }
        }
    }

    fn heap_bytes(&self, value: &Self::Value) -> usize {
        size_of_val(&value[..])
    }
}
