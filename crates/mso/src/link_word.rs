//! The relations of a link diagram.

use std::fmt;

use crate::Sort;

/// A relation on the strands `s`, `t` and a crossing `x` of a link diagram. A strand runs from one
/// crossing to the next, or is a whole component that has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum LinkWord {
    /// `at[0](s, x)` to `at[3](s, x)`: the places of a PD code, which go anticlockwise from the
    /// strand that enters under.
    At(u8),
    /// `positive(x)`: the crossing is right-handed.
    Positive,
    /// `negative(x)`
    Negative,
    /// `under_in(s, x)`: the strand ends at the crossing, and the link passes under there.
    UnderIn,
    /// `under_out(s, x)`
    UnderOut,
    /// `over_in(s, x)`
    OverIn,
    /// `over_out(s, x)`
    OverOut,
    /// `under(s, x)`: either of the two that pass under.
    Under,
    /// `over(s, x)`
    Over,
    /// `enters(s, x)`: the strand ends at the crossing.
    Enters,
    /// `leaves(s, x)`
    Leaves,
    /// `next(s, t)`: the link goes on from the first strand, through a crossing, to the second.
    Next,
}

use LinkWord::*;

const SPELLINGS: [(LinkWord, &str); 11] = [
    (Positive, "positive"),
    (Negative, "negative"),
    (UnderIn, "under_in"),
    (UnderOut, "under_out"),
    (OverIn, "over_in"),
    (OverOut, "over_out"),
    (Under, "under"),
    (Over, "over"),
    (Enters, "enters"),
    (Leaves, "leaves"),
    (Next, "next"),
];

impl LinkWord {
    /// The one that is written as this word alone.
    pub(crate) fn spelt(word: &str) -> Option<Self> {
        SPELLINGS.iter().find(|own| own.1 == word).map(|own| own.0)
    }

    /// The sorts of its arguments, and the same in words.
    pub(crate) fn arguments(self) -> (&'static [Sort], &'static str) {
        match self {
            Positive | Negative => (&[Sort::Crossing], "a crossing"),
            Next => (&[Sort::Strand, Sort::Strand], "two strands"),
            _ => (&[Sort::Strand, Sort::Crossing], "a strand and then a crossing"),
        }
    }
}

impl fmt::Display for LinkWord {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            At(place) => write!(out, "at[{place}]"),
            _ => out.write_str(SPELLINGS.iter().find(|own| own.0 == *self).map_or("", |own| own.1)),
        }
    }
}
