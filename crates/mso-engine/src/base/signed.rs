//! References to Boolean nodes that carry their own negation.

use std::marker::PhantomData;
use std::ops::Not;

/// A node of the store `S`, or its negation. Node 0 of every store is the constant true.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Clone, Copy)]
pub(crate) struct Signed<S>(u32, PhantomData<S>);

impl<S: Copy> Signed<S> {
    pub(crate) const TRUE: Self = Signed(0, PhantomData);
    pub(crate) const FALSE: Self = Signed(1, PhantomData);

    pub(crate) fn positive(node: usize) -> Self {
        Signed((node as u32) << 1, PhantomData)
    }

    pub(crate) fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub(crate) fn as_constant(self) -> Option<bool> {
        (self.0 < 2).then_some(self.0 == 0)
    }

    pub(crate) fn node(self) -> u32 {
        self.0 >> 1
    }

    pub(crate) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub(crate) fn unsigned(self) -> Self {
        Signed(self.0 & !1, PhantomData)
    }

    pub(crate) fn negated_if(self, negate: bool) -> Self {
        Signed(self.0 ^ u32::from(negate), PhantomData)
    }
}

impl<S: Copy> Not for Signed<S> {
    type Output = Self;

    fn not(self) -> Self {
        self.negated_if(true)
    }
}
