//! The values that an index takes.

use crate::base::{Field, Shared};
use crate::compile::Set;
use crate::states::{AnyKind, Monoid, Total};

/// States with a boundary are numbered within their network, which tells their boundaries apart.
/// Counters and totals all have the number [`NONE`](crate::base::NONE).
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Domain {
    Variable(Shared<Alphabet>),
    State(u32, AnyKind),
    /// An element on the boundary of that state.
    Boundary(u32, AnyKind),
}

impl Domain {
    pub(super) fn counter(monoid: Monoid) -> Self {
        Domain::State(crate::base::NONE, AnyKind::Counter(Shared::new(monoid)))
    }

    pub(crate) fn alphabet(&self) -> Option<&Alphabet> {
        if let Domain::Variable(alphabet) = self { Some(alphabet) } else { None }
    }

    pub(crate) fn kind(&self) -> Option<&AnyKind> {
        if let Domain::State(_, kind) = self { Some(kind) } else { None }
    }

    /// That of a counter.
    pub(crate) fn monoid(&self) -> Option<&Shared<Monoid>> {
        if let Domain::State(_, AnyKind::Counter(monoid)) = self { Some(monoid) } else { None }
    }

    pub(crate) fn total(&self) -> Option<&Total> {
        if let Domain::State(_, AnyKind::Total(total)) = self { Some(total) } else { None }
    }

    /// Whether it is a boundary element that has a column of its own.
    pub(crate) fn is_lane(&self) -> bool {
        matches!(self, Domain::Boundary(..)) && self.bits() > 0
    }

    /// The number of letters of a variable, and 0 for any other index.
    pub(crate) fn letters(&self) -> u32 {
        self.alphabet().map_or(0, |alphabet| alphabet.len)
    }

    /// The width of its column in the key of a leaf.
    pub(crate) fn bits(&self) -> u8 {
        match self {
            Domain::Variable(alphabet) => alphabet.len.next_power_of_two().ilog2() as u8,
            Domain::State(_, kind) => kind.bits(),
            Domain::Boundary(_, kind) => kind.boundary_bits(1),
        }
    }
}

/// The letters of a variable.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Alphabet {
    /// Ascending. A variable that only stands in for a subformula has none.
    pub(crate) sets: Vec<Set>,
    pub(crate) len: u32,
    /// Letter after letter, a label for each set.
    labels: Vec<u32>,
    /// The first label and the step to each next, if there is one set and all steps are equal.
    progression: Option<[u32; 2]>,
}

impl Alphabet {
    /// So many letters, which give no labels. Of two, letter 0 is "no" and letter 1 is "yes".
    pub(super) fn plain(len: u32) -> Domain {
        let (sets, labels, progression) = Default::default();
        Domain::Variable(Shared::new(Alphabet { sets, len, labels, progression }))
    }

    pub(super) fn domain(sets: Vec<Set>, labels: Vec<u32>) -> Domain {
        let first = labels.first().copied().unwrap_or(0);
        let step = labels.get(1).map_or(0, |second| second.saturating_sub(first));
        let has_equal_steps =
            labels.windows(2).all(|pair| pair[0].checked_add(step) == Some(pair[1]));
        let progression = (sets.len() == 1 && has_equal_steps).then_some([first, step]);
        let len = (labels.len() / sets.len()) as u32;
        Domain::Variable(Shared::new(Alphabet { len, sets, labels, progression }))
    }

    /// The label that each letter gives in `set`, if that is one of its sets.
    #[inline]
    pub(crate) fn labels(&self, set: Set) -> Option<impl Fn(u32) -> u32 + '_> {
        let place = self.sets.binary_search(&set).ok()?;
        Some(move |letter| self.labels[letter as usize * self.sets.len() + place])
    }

    /// For each of the `keys`, appends the label in `set` of its letter in `field` to its cell, as a
    /// digit in base `size`. The keys have so many `words`.
    #[inline(always)]
    pub(crate) fn append_labels(
        &self,
        (set, size): (Set, u32),
        (keys, words, field): (&[u64], usize, Field),
        cells: &mut [u32],
    ) {
        // Labels that need no lookup are worked out in vector registers.
        if let (Some([first, step]), 1) = (self.progression, words) {
            let letter = |key: &u64| (key >> field.shift) as u32 & field.mask() as u32;
            for (cell, key) in cells.iter_mut().zip(keys) {
                *cell = *cell * size + first + step * letter(key);
            }
            return;
        }
        let label = self.labels(set).expect("a weight reads the variables of its sets");
        for (cell, key) in cells.iter_mut().zip(keys.chunks_exact(words)) {
            *cell = *cell * size + label(field.get(key) as u32);
        }
    }

    /// Just the even or the odd letters.
    pub(super) fn halved(&self, parity: u32) -> Domain {
        if self.sets.is_empty() {
            return Alphabet::plain(1);
        }
        let kept = self.labels.chunks(self.sets.len()).skip(parity as usize).step_by(2);
        Alphabet::domain(self.sets.clone(), kept.flatten().copied().collect())
    }
}
