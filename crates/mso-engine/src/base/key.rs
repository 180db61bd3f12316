//! The packed keys of a table's rows.
//!
//! Columns fill 64-bit words from the low end, and none straddles two words. Unused bits are zero,
//! so keys compare and hash as plain words. Columns of 2, 3, 28, 28 and 5 bits lie like this:
//!
//! ```text
//!          63  61 60           33 32            5 4   2 1 0
//! word 0  | 000  |       d       |       c       |  b  | a |
//! word 1  | 0 … 0                                  |   e   |
//! ```

use smallvec::SmallVec;

/// Where a column sits in a key. The default has no bits, and reads as 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Field {
    pub(crate) word: u16,
    pub(crate) shift: u8,
    pub(crate) bits: u8,
}

impl Field {
    /// A number that tells it from any other.
    pub(crate) fn code(self) -> u32 {
        u32::from(self.word) << 16 | u32::from(self.shift) << 8 | u32::from(self.bits)
    }

    #[inline(always)]
    pub(crate) fn mask(self) -> u64 {
        ((1_u128 << (self.bits & 127)) - 1) as u64
    }

    #[inline(always)]
    pub(crate) fn get(self, key: &[u64]) -> u64 {
        self.word_of(key) >> self.shift & self.mask()
    }

    #[inline(always)]
    fn word_of(self, key: &[u64]) -> u64 {
        if let [only] = key { *only } else { key[usize::from(self.word)] }
    }

    /// Writes to a field that is still zero.
    #[inline(always)]
    pub(crate) fn put(self, key: &mut [u64], value: u64) {
        debug_assert!(value <= self.mask() && self.get(key) == 0);
        *self.word_in(key) |= value << self.shift;
    }

    /// Overwrites the field with as many bits of `value` as it has.
    #[inline(always)]
    pub(crate) fn set(self, key: &mut [u64], value: u64) {
        let word = self.word_in(key);
        *word ^= (*word ^ value << self.shift) & self.mask() << self.shift;
    }

    /// A key that is known to be one word can stay in a register.
    #[inline(always)]
    fn word_in(self, key: &mut [u64]) -> &mut u64 {
        if let [only] = key { only } else { &mut key[usize::from(self.word)] }
    }
}

/// Lays out the columns of a key, one after another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Packer {
    word: u16,
    used: u8,
}

impl Packer {
    /// A key with no particular columns, which fills these words.
    pub(crate) fn full(words: usize) -> Self {
        Packer { word: words as u16 - 1, used: 64 }
    }

    /// Past 65,535 words the fields are wrong, so the planner refuses that many columns.
    pub(crate) fn place(&mut self, bits: u8) -> Field {
        debug_assert!(bits <= 64);
        if self.used + bits > 64 {
            (self.word, self.used) = (self.word.saturating_add(1), 0);
        }
        self.used += bits;
        Field { word: self.word, shift: (self.used - bits) % 64, bits }
    }

    pub(crate) fn words(self) -> usize {
        usize::from(self.word) + 1
    }

    /// The length of a key so far, gaps included.
    pub(crate) fn bits(self) -> u32 {
        64 * u32::from(self.word) + u32::from(self.used)
    }
}

/// Copies a field to another key.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub(crate) from: Field,
    pub(crate) to: Field,
    /// The bits of `to` in its word.
    mask: u64,
}

impl Move {
    /// What the word of `from` adds to the word of `to`.
    #[inline(always)]
    pub(crate) fn moved(&self, word: u64) -> u64 {
        word.rotate_left(self.to.shift.wrapping_sub(self.from.shift).into()) & self.mask
    }
}

/// Copies several fields, neighbouring ones in one go.
#[derive(Clone, Debug, Default)]
pub(crate) struct Moves(pub(crate) SmallVec<[Move; 4]>);

impl Moves {
    pub(crate) fn push(&mut self, from: Field, to: Field) {
        debug_assert_eq!(from.bits, to.bits);
        let continues = |last: Field, next: Field| {
            last.word == next.word && last.shift + last.bits == next.shift
        };
        let mask = to.mask() << to.shift;
        match self.0.last_mut() {
            Some(last) if continues(last.from, from) && continues(last.to, to) => {
                last.from.bits += from.bits;
                last.to.bits += to.bits;
                last.mask |= mask;
            }
            _ => self.0.push(Move { from, to, mask }),
        }
    }

    #[inline(always)]
    pub(crate) fn apply(&self, from: &[u64], to: &mut [u64]) {
        for each in &self.0 {
            *each.to.word_in(to) |= each.moved(each.from.word_of(from));
        }
    }
}

/// The bits that are set in a word, ascending.
pub(crate) fn members(mut set: u64) -> impl Iterator<Item = u32> + Clone {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros())?;
        set &= set - 1;
        Some(member)
    })
}
