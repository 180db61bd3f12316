//! Keys as numbers in mixed radix, with a digit for each column. Such numbers have few gaps, and
//! so can index arrays.

use smallvec::SmallVec;

use crate::base::Field;

/// A column of a key, and how many values it has.
#[derive(Clone, Copy)]
pub(super) struct Digit {
    pub(super) field: Field,
    pub(super) radix: u64,
}

/// Gives a key's number by looking up each of its bytes.
///
/// The number is a sum over the key's bits. So that of an entry is that of its row plus that of its column.
#[derive(Default)]
pub(super) struct KeyEncoder(Vec<[[u64; 256]; 4]>);

impl KeyEncoder {
    /// Each of the `columns` counts with its weight, and any other not at all.
    pub(super) fn reset(&mut self, columns: impl Iterator<Item = (Field, u64)>) {
        let (mut weights, mut bits) = ([0_u64; 64], 1);
        for (field, weight) in columns {
            (0..field.bits).for_each(|bit| weights[usize::from(field.shift + bit)] = weight << bit);
            bits = bits.max(usize::from(field.shift + field.bits));
        }
        self.0.resize(bits.div_ceil(32), [[0; 256]; 4]);
        for (table, weights) in self.0.as_flattened_mut().iter_mut().zip(weights.chunks(8)) {
            for (bit, &weight) in weights.iter().enumerate() {
                let (known, new) = table.split_at_mut(1 << bit);
                new.iter_mut().zip(known).for_each(|(new, old)| *new = old.wrapping_add(weight));
            }
        }
    }

    #[inline(always)]
    pub(super) fn number(&self, key: u64) -> u64 {
        let half = |tables: &[[u64; 256]; 4], half: u32| {
            let byte = |at: usize| tables[at][usize::from(half.to_le_bytes()[at])];
            byte(0) + byte(1) + byte(2) + byte(3)
        };
        match &self.0[..] {
            [low, high] => half(low, key as u32) + half(high, (key >> 32) as u32),
            all => half(&all[0], key as u32),
        }
    }
}

/// Gives the key that has a number, by looking up a few digits at a time.
#[derive(Default)]
pub(super) struct KeyDecoder {
    parts: SmallVec<[Part; 3]>,
    keys: Vec<u64>,
}

/// Some neighbouring digits.
struct Part {
    radix: u64,
    source: PartSource,
}

enum PartSource {
    /// Where their keys are listed.
    Listed(usize),
    /// One digit with too many values to list, by its place in the key.
    Shifted(u8),
}

impl KeyDecoder {
    /// The least significant of the `digits` comes first. No list gets longer than `most`.
    pub(super) fn reset(&mut self, digits: impl Iterator<Item = Digit>, most: u64) {
        let KeyDecoder { parts, keys } = self;
        parts.clear();
        keys.clear();
        for Digit { field, radix } in digits {
            if radix > most {
                parts.push(Part { radix, source: PartSource::Shifted(field.shift) });
                continue;
            }
            let has_room = |last: &Part| {
                matches!(last.source, PartSource::Listed(_)) && last.radix * radix <= most
            };
            if !parts.last().is_some_and(has_room) {
                parts.push(Part { radix: 1, source: PartSource::Listed(keys.len()) });
                keys.push(0);
            }
            let last = parts.last_mut().expect("it was just made sure of");
            let known = keys.len() - last.radix as usize..keys.len();
            for value in 1..radix {
                let start = keys.len();
                keys.extend_from_within(known.clone());
                keys[start..].iter_mut().for_each(|key| *key |= value << field.shift);
            }
            last.radix *= radix;
        }
    }

    #[inline(always)]
    pub(super) fn key(&self, mut number: u64) -> u64 {
        let Some((last, others)) = self.parts.split_last() else { return 0 };
        let of_part = |part: &Part, value: u64| match part.source {
            PartSource::Listed(start) => self.keys[start + value as usize],
            PartSource::Shifted(shift) => value << shift,
        };
        let mut key = 0;
        for part in others {
            key |= of_part(part, number % part.radix);
            number /= part.radix;
        }
        key | of_part(last, number)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::{Packer, for_each_tuple};

    #[test]
    fn each_key_has_its_own_number_and_comes_back_from_it() {
        let radices = [3, 1, 5, 300, 2];
        let mut packer = Packer::default();
        let digits = radices.map(|radix| Digit { field: packer.place(11), radix: radix.into() });
        let (mut encoder, mut decoder, mut weight) =
            (KeyEncoder::default(), KeyDecoder::default(), 1);
        encoder.reset(digits.iter().map(|own| {
            weight *= own.radix;
            (own.field, weight / own.radix)
        }));
        for most in [2, 16, 10_000] {
            decoder.reset(digits.into_iter(), most);
            for_each_tuple(&radices, |values| {
                let mut key = [0];
                digits.iter().zip(values).for_each(|(own, &v)| own.field.put(&mut key, v.into()));
                assert!(encoder.number(key[0]) < weight);
                assert_eq!(decoder.key(encoder.number(key[0])), key[0]);
            });
        }
    }
}
