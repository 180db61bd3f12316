//! The base-64 alphabet of signatures.

use crate::Perm;
use crate::error::{Result, bail};

/// The size character that announces a size of several characters.
pub(super) const LONG_SIZE: u64 = 63;

const ALPHABET: &[u8; 64] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-";

/// Appends a number as `count` characters, the lowest first.
pub(super) fn write(text: &mut Vec<u8>, number: u64, count: usize) {
    text.extend((0..count).map(|i| ALPHABET[(number >> (6 * i) & 63) as usize]));
}

#[inline]
pub(super) fn value(character: u8) -> Option<u8> {
    const VALUES: [Option<u8>; 256] = {
        let (mut values, mut value) = ([None; 256], 0);
        while value < ALPHABET.len() {
            values[ALPHABET[value] as usize] = Some(value as u8);
            value += 1;
        }
        values
    };
    VALUES[usize::from(character)]
}

/// The number of bits in the binary form of `value`.
pub(super) fn bit_length(value: u64) -> usize {
    (u64::BITS - value.leading_zeros()) as usize
}

/// The number of bits that the index of a gluing needs.
pub(super) fn perm_bits(dimension: usize) -> usize {
    bit_length(Perm::count(dimension + 1) - 1)
}

/// Reads a signature as a stream of bits, six a character, lowest first.
#[derive(Clone, Copy)]
pub(super) struct Bits<'a> {
    text: &'a [u8],
    position: usize,
}

impl<'a> Bits<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Bits { text: text.as_bytes(), position: 0 }
    }

    pub(super) fn remaining(&self) -> usize {
        6 * self.text.len() - self.position
    }

    /// Reads a number of at most 64 bits.
    #[inline]
    pub(super) fn read(&mut self, count: usize) -> Result<u64> {
        let (index, offset) = (self.position / 6, self.position % 6);
        match self.text.get(index).copied().and_then(value) {
            Some(digit) if offset + count <= 6 => {
                self.position += count;
                Ok(u64::from(digit >> offset) & ((1 << count) - 1))
            }
            _ => self.read_across(count),
        }
    }

    /// The same from any number of characters.
    fn read_across(&mut self, count: usize) -> Result<u64> {
        let (mut number, mut done) = (0, 0);
        while done < count {
            let (index, offset) = (self.position / 6, self.position % 6);
            let Some(&character) = self.text.get(index) else { bail!("it ends too early") };
            let Some(digit) = value(character) else {
                bail!("character {} is out of place", index + 1)
            };
            let taken = (6 - offset).min(count - done);
            number |= u64::from(digit >> offset & ((1 << taken) - 1)) << done;
            done += taken;
            self.position += taken;
        }
        Ok(number)
    }

    /// Skips a section, and returns a reader at its start.
    pub(super) fn section(&mut self, count: usize) -> Result<Self> {
        if count > self.remaining() {
            bail!("it ends too early");
        }
        let start = *self;
        self.position += count;
        Ok(start)
    }

    /// Moves to the next whole character, over bits that must be zero.
    pub(super) fn align(&mut self) -> Result<()> {
        if self.read(self.remaining() % 6)? != 0 {
            bail!("character {} has bits left over", self.position / 6);
        }
        Ok(())
    }

    /// Skips a `.` and the given number of bits of locks, if they come next.
    pub(super) fn skip_locks(&mut self, count: usize) -> Result<()> {
        if self.text.get(self.position / 6) == Some(&b'.') {
            self.position += 6;
            for _ in 0..count.div_ceil(6) {
                self.read(6)?;
            }
        }
        Ok(())
    }
}
