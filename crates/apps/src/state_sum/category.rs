//! A fusion category, as the weights of its state sum.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use mso_engine::semiring::{Laurent, NumberField};
use mso_engine::{BigRational, Complex};
use num_traits::Zero;

use super::rules::{Labels, Rules};
use crate::cyclotomic::{Cyclotomic, least_polynomial, units};
use crate::error::{Error, Result};

/// A unitary fusion category. Cloning shares it, and with it the compiled formula.
#[derive(Clone)]
pub struct Category(Arc<(u64, Weights)>);

/// From the labels of a tetrahedron, and whether it is against the orientation, to a weight's number.
type Symbols = Box<dyn Fn(Labels, bool) -> usize + Send + Sync>;

/// The weight with the number 0 is zero, and 1 is that of a vertex. Those of the edges follow.
pub(super) struct Weights {
    pub(super) rules: Rules,
    pub(super) symbols: Symbols,
    pub(super) doubles: Vec<Complex<f64>>,
    /// What each part of those may be off by.
    pub(super) error: f64,
    pub(super) exact: Option<(Vec<Laurent>, RootField)>,
}

/// The rational polynomials in q = exp(2πi/`order`).
pub(super) struct RootField {
    pub(super) order: u32,
    pub(super) numbers: NumberField,
}

impl RootField {
    pub(super) fn new(order: u32) -> Result<Self> {
        let terms = least_polynomial(order).into_iter().zip(0..);
        let modulus = Laurent::new(terms.map(|(own, degree)| ([degree], own.into())), 1.into());
        Ok(RootField { order, numbers: NumberField::new(&modulus)? })
    }

    /// `reduced` has no higher degree than it needs.
    pub(super) fn element(&self, reduced: &Laurent) -> Result<Cyclotomic> {
        let mut coefficients = vec![BigRational::zero(); units(self.order).count()];
        for (exponents, coefficient) in reduced.terms() {
            coefficients[exponents.first().map_or(0, |&own| own as usize)] = coefficient;
        }
        Cyclotomic::new(self.order, coefficients)
    }
}

impl From<Weights> for Category {
    fn from(weights: Weights) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Category(Arc::new((MADE.fetch_add(1, Relaxed), weights)))
    }
}

impl Category {
    /// The number of simple objects.
    pub fn rank(&self) -> usize {
        self.rules().rank() as usize
    }

    /// Whether its symbols are known exactly, and not just to some digits.
    pub fn is_exact(&self) -> bool {
        self.0.1.exact.is_some()
    }

    /// It differs from that of any other category of this process.
    pub(super) fn number(&self) -> u64 {
        self.0.0
    }

    pub(super) fn rules(&self) -> &Rules {
        &self.0.1.rules
    }

    /// About by how much one more edge multiplies the rows of a table: the labels that a side of a
    /// triangle can have, and some more for the edges that close no triangle.
    pub(super) fn growth(&self) -> f64 {
        let rules = self.rules();
        let most = rules.objects().map(|a| rules.products(a, a).count()).max().unwrap_or(1);
        0.75 * (most as f64 * f64::from(rules.rank()).sqrt().sqrt()).min(rules.rank().into())
            * f64::from(rules.most_ways())
    }

    pub(super) fn in_doubles(&self) -> (&[Complex<f64>], f64) {
        (&self.0.1.doubles, self.0.1.error)
    }

    pub(super) fn exactly(&self) -> Result<&(Vec<Laurent>, RootField)> {
        let cause = "the symbols of this category are decimals, so it has no exact values";
        self.0.1.exact.as_ref().ok_or_else(|| Error::Input(cause.into()))
    }

    pub(super) fn vertex_weight(&self) -> usize {
        1
    }

    pub(super) fn edge_weight(&self, label: u32) -> usize {
        2 + label as usize
    }

    /// The `labels` may lack the ways, and for a group all but the first three.
    pub(super) fn tetrahedron_weight(&self, labels: &[u32], is_reversed: bool) -> usize {
        let mut all = Labels::default();
        all.iter_mut().zip(labels).for_each(|(own, &label)| *own = label as u8);
        (self.0.1.symbols)(all, is_reversed)
    }
}

impl fmt::Debug for Category {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Category").field("rank", &self.rank()).finish_non_exhaustive()
    }
}
