//! Numbers the distinct values of a bit field, over and over, with little cost to start afresh.

const NONE: u32 = u32::MAX;
/// Fields up to this wide index a table directly.
const MAX_DIRECT_BITS: u32 = 12;

pub(super) struct Ranks {
    /// The values, by rank.
    pub(super) values: Vec<u64>,
    /// Ranks, by value or by hash with linear probing.
    slots: Vec<u32>,
    /// How far to shift a hash for its slot; 0 if the value is the slot.
    shift: u32,
    bits: u32,
}

impl Ranks {
    pub(super) fn new(bits: u32) -> Self {
        Ranks { values: Vec::new(), slots: Vec::new(), shift: 0, bits }
    }

    /// Forgets all values, and makes room for `most`.
    #[inline(always)]
    pub(super) fn reset(&mut self, most: usize) {
        match self.shift {
            0 => self.values.iter().for_each(|&value| self.slots[value as usize] = NONE),
            shift => self.slots[..1 << (64 - shift)].fill(NONE),
        }
        self.values.clear();
        let hashed_bits = (2 * most + 2).next_power_of_two().ilog2();
        let is_direct = self.bits <= MAX_DIRECT_BITS.max(hashed_bits + 2);
        self.shift = if is_direct { 0 } else { 64 - hashed_bits };
        let slots = 1 << if is_direct { self.bits } else { hashed_bits };
        if self.slots.len() < slots {
            self.slots.resize(slots, NONE);
        }
    }

    #[inline(always)]
    fn slot(&self, value: u64) -> usize {
        if self.shift == 0 {
            return value as usize;
        }
        let mut slot = (value
            .wrapping_mul(0x9E37_79B9_7F4A_7C15)
            .rotate_left(32)
            .wrapping_mul(0x9E37_79B9_7F4A_7C15)
            >> self.shift) as usize;
        while self.slots[slot] != NONE && self.values[self.slots[slot] as usize] != value {
            slot = (slot + 1) & (u64::MAX >> self.shift) as usize;
        }
        slot
    }

    #[inline(always)]
    pub(super) fn find(&self, value: u64) -> Option<u32> {
        Some(self.slots[self.slot(value)]).filter(|&rank| rank != NONE)
    }

    #[inline(always)]
    pub(super) fn rank(&mut self, value: u64) -> u32 {
        let slot = self.slot(value);
        if self.slots[slot] == NONE {
            self.slots[slot] = self.values.len() as u32;
            self.values.push(value);
        }
        self.slots[slot]
    }

    pub(super) fn len(&self) -> usize {
        self.values.len()
    }
}
