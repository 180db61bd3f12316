//! A set of small numbers from which a random member can be drawn.

use std::ops::Deref;

use crate::base::NONE;

/// It reads as the list of its members, in no useful order.
#[derive(Default)]
pub(super) struct Subset {
    members: Vec<u32>,
    /// Where each number stands among them.
    places: Vec<u32>,
}

impl Subset {
    pub(super) fn set(&mut self, number: u32, is_member: bool) {
        if self.places.len() <= number as usize {
            self.places.resize(number as usize + 1, NONE);
        }
        match (self.places[number as usize], is_member) {
            (NONE, true) => {
                self.places[number as usize] = self.members.len() as u32;
                self.members.push(number);
            }
            (NONE, false) | (_, true) => {}
            (place, false) => {
                self.places[self.members[self.members.len() - 1] as usize] = place;
                self.places[number as usize] = NONE;
                self.members.swap_remove(place as usize);
            }
        }
    }

    pub(super) fn pop(&mut self) -> Option<u32> {
        self.members.pop().inspect(|&number| self.places[number as usize] = NONE)
    }
}

impl Deref for Subset {
    type Target = [u32];

    fn deref(&self) -> &[u32] {
        &self.members
    }
}
