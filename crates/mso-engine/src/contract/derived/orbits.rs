//! The letters that a subgroup takes to each other by conjugation.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::base::{Interner, NONE};
use crate::plan::Symmetry;

/// A letter, and how many it stands for.
pub(super) type Choice = (u32, u32);

/// The number of the subgroup that moves nothing.
const TRIVIAL: u32 = 0;

pub(super) struct Orbits<'a> {
    symmetry: Option<&'a Symmetry>,
    /// Each is a list of the symmetry's elements.
    subgroups: Interner,
    /// By subgroup and domain, and the stabilisers by letter too.
    choices: FxHashMap<[u32; 2], Rc<[Choice]>>,
    stabilisers: FxHashMap<[u32; 3], u32>,
}

impl<'a> Orbits<'a> {
    pub(super) fn new(symmetry: Option<&'a Symmetry>) -> Self {
        let (mut subgroups, choices, stabilisers): (Interner, _, _) = Default::default();
        subgroups.intern(&[0]);
        Orbits { symmetry, subgroups, choices, stabilisers }
    }

    pub(super) fn whole(&mut self) -> u32 {
        self.symmetry.map_or(TRIVIAL, |own| self.subgroups.intern(&own.elements))
    }

    /// The first letter of each orbit.
    pub(super) fn of(&mut self, subgroup: u32, domain: Option<u32>, letters: u32) -> Rc<[Choice]> {
        let choices = || {
            let Some((symmetry, domain)) = self.symmetry.zip(domain) else {
                return (0..letters).map(|letter| (letter, 1)).collect();
            };
            let mut is_new = vec![true; letters as usize];
            let orbit = |letter: u32| {
                is_new[letter as usize].then(|| {
                    let images = self.subgroups[subgroup]
                        .iter()
                        .map(|&by| symmetry.image(domain, letter, by));
                    (
                        letter,
                        images.filter(|&own| std::mem::take(&mut is_new[own as usize])).count()
                            as u32,
                    )
                })
            };
            (0..letters).filter_map(orbit).collect()
        };
        self.choices.entry([subgroup, domain.unwrap_or(NONE)]).or_insert_with(choices).clone()
    }

    /// The part of a subgroup that leaves a letter alone.
    pub(super) fn stabiliser(&mut self, subgroup: u32, domain: u32, letter: u32) -> u32 {
        let Some(symmetry) = self.symmetry.filter(|_| subgroup != TRIVIAL) else { return TRIVIAL };
        *self.stabilisers.entry([subgroup, domain, letter]).or_insert_with(|| {
            let mut elements = self.subgroups[subgroup].to_vec();
            elements.retain(|&by| symmetry.image(domain, letter, by) == letter);
            self.subgroups.intern(&elements)
        })
    }
}
