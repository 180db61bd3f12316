//! Where a state is in the keys of a table or of a join.

use crate::base::{Field, Moves, Packer};

/// The columns of one state in a key.
#[derive(Clone, Debug, Default)]
pub(crate) struct Place {
    pub(crate) own: Field,
    /// By position, if its boundary elements have columns.
    pub(crate) boundary: Box<[Field]>,
    /// From those columns to one word that has them side by side, if they fit one.
    packed: Option<Box<Moves>>,
}

impl Place {
    pub(crate) fn new(own: Field, boundary: impl Iterator<Item = Field>) -> Self {
        let boundary: Box<[_]> = boundary.filter(|field| field.bits > 0).collect();
        let (mut word, mut moves) = (Packer::default(), Moves::default());
        boundary.iter().for_each(|&field| moves.push(field, word.place(field.bits)));
        let packed = (!boundary.is_empty() && word.words() == 1).then(|| moves.into());
        Place { own, boundary, packed }
    }

    /// The boundary's columns as one word. They have to fit one.
    #[inline(always)]
    pub(crate) fn get_boundary(&self, key: &[u64]) -> u64 {
        let mut word = [0];
        self.packed.iter().for_each(|moves| moves.apply(key, &mut word));
        word[0]
    }

    #[inline(always)]
    pub(crate) fn set_boundary(&self, key: &mut [u64], word: u64) {
        if let Some(moves) = &self.packed {
            moves.0.iter().for_each(|each| each.from.set(key, each.to.get(&[word])));
        }
    }
}

/// The columns of one state in a join. Each triple has a column of the left table, of the right one
/// and of the result. A column that the result lacks *closes*: no other table has it.
pub(crate) struct JoinColumns {
    pub(crate) own: [Option<Field>; 3],
    /// For each boundary element of either table, in the order that all three keep.
    pub(crate) boundary: Vec<[Option<Field>; 3]>,
    /// The [lookahead](super::kind::Kind::lookahead) of the result.
    pub(crate) lookahead: u32,
    pub(crate) seals: Vec<Seal>,
}

impl JoinColumns {
    pub(crate) fn all(&self) -> impl Iterator<Item = [Option<Field>; 3]> {
        self.boundary.iter().copied().chain([self.own])
    }

    /// Whether only one table has the state, and the result has it unchanged.
    pub(crate) fn is_copy(&self) -> bool {
        let is_copied = |[a, b, out]: [Option<Field>; 3]| a.and(b).is_none() && out.is_some();
        self.seals.is_empty() && self.all().all(is_copied)
    }
}

/// Says when the boundary element at `position` is *sealed*, which means that it can take no more
/// links. That is when the result's `counter` is in one of the `states`, which have a bit each.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Seal {
    pub(crate) position: u32,
    pub(crate) counter: Field,
    pub(crate) states: u32,
}

/// Pairs of rows on their way through a join, each with the key that it makes. The columns of the
/// states that are still to be merged are zero.
#[derive(Default)]
pub(crate) struct Batch {
    pub(crate) pairs: Vec<[u32; 2]>,
    pub(crate) keys: Vec<u64>,
}

impl Batch {
    /// Copies a pair, with its key of so many `words`, over an earlier one.
    #[inline(always)]
    pub(crate) fn move_back(&mut self, from: usize, to: usize, words: usize) {
        let Batch { pairs, keys } = self;
        pairs[to] = pairs[from];
        match words {
            1 => keys[to] = keys[from],
            2 => (keys[2 * to], keys[2 * to + 1]) = (keys[2 * from], keys[2 * from + 1]),
            _ => keys.copy_within(from * words..(from + 1) * words, to * words),
        }
    }

    pub(crate) fn truncate(&mut self, pairs: usize, words: usize) {
        self.pairs.truncate(pairs);
        self.keys.truncate(pairs * words);
    }
}
