//! What a kind of state is shown of one row of a leaf.

use crate::compile::{Set, SortNumber};

/// The leaf's boundary elements are known by position. A kind reads the fields that its own
/// factors fill, and the others are empty.
pub(crate) struct Scene<'s> {
    /// How many boundary elements there are.
    pub(crate) elements: usize,
    /// From factors with the role `Increment`: the code that each adds.
    pub(crate) increments: &'s [u32],
    /// From those with the role `Amount`: an element, and the code that it adds.
    pub(crate) amounts: &'s [[u32; 2]],
    /// From those with the role `Link`: the two ends of each link that is there.
    pub(crate) links: &'s [[u32; 2]],
    /// From those with the roles `Mark` and `SecondMark`: the elements that have each mark.
    pub(crate) marks: [&'s [u32]; 2],
    /// From one with the role `Scene`: the elements' sorts, facts and labels.
    pub(crate) sorts: &'s [SortNumber],
    pub(crate) fact: &'s dyn Fn(u32, &[u32]) -> bool,
    pub(crate) label: &'s dyn Fn(Set, usize) -> u32,
}

impl Scene<'_> {
    pub(crate) const EMPTY: Scene<'static> = Scene {
        elements: 0,
        increments: &[],
        amounts: &[],
        links: &[],
        marks: [&[]; 2],
        sorts: &[],
        fact: &|_, _| false,
        label: &|_, _| 0,
    };
}
