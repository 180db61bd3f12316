//! The keys of a table, rearranged for the join that will read it.

use smallvec::SmallVec;

use crate::base::Field;
use crate::plan::JoinPattern;
use crate::strategy::split_bits;

/// For each bit of a word, where it goes, or [`DROPPED`].
type Places = [u8; 64];

const DROPPED: u8 = 64;

/// The lowest `bits` bits.
pub(super) fn low_bits(bits: u32) -> u64 {
    ((1_u128 << bits) - 1) as u64
}

/// Moves the bits of a word. Those that go equally far are one mask with one rotation.
#[derive(Default)]
pub(super) struct Remap(SmallVec<[(u64, u32); 12]>);

impl Remap {
    fn new(moves: impl Iterator<Item = (u8, u8)>) -> Self {
        let mut remap = Remap::default();
        for (from, to) in moves.filter(|&(from, to)| from != DROPPED && to != DROPPED) {
            let rotation = u32::from(to.wrapping_sub(from) % 64);
            match remap.0.iter_mut().rfind(|known| known.1 == rotation) {
                Some(known) => known.0 |= 1 << from,
                None => remap.0.push((1 << from, rotation)),
            }
        }
        remap
    }

    #[inline]
    pub(super) fn apply(&self, key: u64) -> u64 {
        self.0.iter().fold(0, |image, &(mask, rotation)| image | (key & mask).rotate_left(rotation))
    }
}

/// How many of the highest inner or outer bits divide a block into smaller groups.
#[derive(Clone, Copy, Default)]
pub(super) struct Split {
    pub(super) inner: u32,
    pub(super) outer: u32,
}

/// The order of a key's bits. The starred ones are the same throughout a group.
///
/// ```text
/// | 0 … 0 | block | inner | outer |
///           *****   **      *
/// ```
#[derive(Clone)]
pub(super) struct Layout {
    /// From the key that the plan gives the table, which has `bits` bits.
    places: Places,
    bits: u8,
    pub(super) outer: u32,
    pub(super) inner: u32,
    block: u32,
    pub(super) split: Split,
}

fn bits_of(field: Field) -> std::ops::Range<u8> {
    field.shift..field.shift + field.bits
}

impl Layout {
    /// The plan's own keys, in one group.
    pub(super) fn plain(bits: u32) -> Self {
        let (places, split) = (std::array::from_fn(|bit| bit as u8), Split::default());
        Layout { places, bits: bits as u8, outer: bits, inner: 0, block: 0, split }
    }

    /// For one `side` of `pattern`, with a group for each block.
    pub(super) fn new(pattern: &JoinPattern, side: usize) -> Self {
        let (mut places, mut next) = ([DROPPED; 64], 0);
        let mut place = |fields: &mut dyn Iterator<Item = Field>| {
            let start = next;
            for bit in fields.flat_map(bits_of) {
                places[usize::from(bit)] = next;
                next += 1;
            }
            u32::from(next - start)
        };
        let outer = place(&mut pattern.carried[side].0.iter().map(|each| each.from));
        let [inner, block] = [false, true].map(|stays| {
            let shared = pattern.shared.iter().filter(|shared| shared.out.is_some() == stays);
            place(&mut shared.map(|shared| shared.sides[side]))
        });
        let bits = pattern.keys[side].bits() as u8;
        Layout { places, bits, outer, inner, block, split: Split::default() }
    }

    /// Divides the blocks of a table of about so many `rows`, along their longer dimension.
    pub(super) fn split_for(&mut self, rows: usize) {
        self.split = match self.inner > self.outer {
            true => Split { inner: split_bits(rows, self.block, self.inner), outer: 0 },
            false => Split { inner: 0, outer: split_bits(rows, self.block, self.outer) },
        };
    }

    /// Whether some bits of the plan's keys have no place.
    pub(super) fn drops_bits(&self) -> bool {
        self.places[..self.bits.into()].contains(&DROPPED)
    }

    /// The bits that the keys of a group have in common.
    pub(super) fn group_mask(&self, split: Split) -> u64 {
        let outer = low_bits(self.outer) & !low_bits(self.outer - split.outer);
        !low_bits(self.outer + self.inner - split.inner) | outer
    }

    /// The bits of a key that both sides of the join agree on within a group.
    #[inline]
    pub(super) fn block(&self, key: u64, split: Split) -> u64 {
        key.unbounded_shr(self.outer + self.inner - split.inner)
    }

    /// From the plan's keys to these.
    pub(super) fn inward(&self) -> Remap {
        Remap::new((0..self.bits).zip(self.places))
    }

    /// From these keys to the plan's.
    pub(super) fn backward(&self) -> Remap {
        Remap::new(self.places.into_iter().zip(0..self.bits))
    }

    /// From these keys, which are of one `side` of `pattern`, to the `result`'s.
    pub(super) fn outward(&self, pattern: &JoinPattern, side: usize, result: &Layout) -> Remap {
        let carried = pattern.carried[side].0.iter().map(|each| (each.from, each.to));
        let shared = pattern.shared.iter().filter_map(|each| Some((each.sides[side], each.out?)));
        let bits = carried.chain(shared).flat_map(|(from, to)| bits_of(from).zip(bits_of(to)));
        Remap::new(
            bits.map(|(from, to)| (self.places[usize::from(from)], result.places[usize::from(to)])),
        )
    }
}
