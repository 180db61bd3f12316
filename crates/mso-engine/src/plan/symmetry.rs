//! Conjugation in a group, as a symmetry of a network.
//!
//! It is one if it permutes the letters of each variable that a law of the group reads, and every
//! constraint then allows the same as before. Both are checked for the group's generators.

use mso::Group;

use crate::base::{NONE, Short, for_each_tuple};
use crate::network::{Function, LawFactor, Network};

#[derive(Clone)]
pub(crate) struct Symmetry {
    group: Group,
    /// One element for each way to conjugate, with the identity first.
    pub(crate) elements: Vec<u32>,
    /// By domain: the element of each letter, unless conjugation leaves the letters alone.
    actions: Vec<Option<LawFactor>>,
}

impl Symmetry {
    /// `None` if there is none, or if it moves nothing.
    pub(crate) fn of(network: &Network) -> Option<Self> {
        let group = network.functions.iter().find_map(|own| own.law())?.group.clone();
        let constraints = (0..network.factors.len() as u32).filter_map(|factor| {
            let domain = |&own: &u32| network.indices[own as usize].domain;
            Some((network.constraint(factor)?, network.scopes[factor].iter().map(domain).collect()))
        });
        let mut constraints: Vec<(u32, Short)> = constraints.collect();
        constraints.sort_unstable();
        constraints.dedup();
        let mut actions = vec![None; network.domains.len()];
        for (function, domains) in &constraints {
            for factor in
                network.functions[*function as usize].law().iter().flat_map(|own| &own.factors)
            {
                if let Some(at) =
                    factor.argument.filter(|_| factor.letters.len() == group.order() as usize)
                {
                    actions[domains[at] as usize].get_or_insert_with(|| factor.clone());
                }
            }
        }
        let symmetry = Symmetry { elements: outside_centre(&group), group, actions };
        let is_symmetry = |&by: &u32| {
            let permutes = |domain: u32| {
                let mut letters = 0..network.domains[domain as usize].letters();
                letters.all(|letter| symmetry.image(domain, letter, by) != NONE)
            };
            (0..network.domains.len() as u32).all(permutes)
                && constraints.iter().all(|(function, domains)| {
                    symmetry.keeps(&network.functions[*function as usize], domains, by)
                })
        };
        let holds =
            symmetry.elements.len() > 1 && symmetry.group.generators().iter().all(is_symmetry);
        holds.then_some(symmetry)
    }

    pub(crate) fn moves(&self, domain: u32) -> bool {
        self.actions[domain as usize].is_some()
    }

    #[inline]
    fn conjugate(&self, element: u32, by: u32) -> u32 {
        self.group.times(self.group.times(by, element), self.group.inverse(by))
    }

    /// The letter that `by` takes this one to.
    #[inline]
    pub(crate) fn image(&self, domain: u32, letter: u32, by: u32) -> u32 {
        self.actions[domain as usize].as_ref().map_or(letter, |own| {
            own.letters[self.conjugate(own.elements[letter as usize], by) as usize]
        })
    }

    fn keeps(&self, function: &Function, domains: &[u32], by: u32) -> bool {
        if let Some(law) = function.law() {
            let follows = |own: &LawFactor| {
                own.elements.iter().zip(0..).all(|(&element, letter)| {
                    let image = own.argument.map_or(0, |at| self.image(domains[at], letter, by));
                    own.elements[image as usize] == self.conjugate(element, by)
                })
            };
            let stays = |&own: &u32| law.products.binary_search(&self.conjugate(own, by)).is_ok();
            return law.group == self.group
                && law.factors.iter().all(follows)
                && law.products.iter().all(stays);
        }
        let (mut values, mut is_kept) = (function.values.iter(), true);
        for_each_tuple(&function.sizes, |letters| {
            let images =
                letters.iter().zip(domains).map(|(&own, &domain)| self.image(domain, own, by));
            is_kept &= values.next() == Some(&function.at(images));
        });
        is_kept
    }
}

/// One element of each coset of the centre.
fn outside_centre(group: &Group) -> Vec<u32> {
    let is_central =
        |&a: &u32| group.generators().iter().all(|&b| group.times(a, b) == group.times(b, a));
    let centre: Vec<_> = (0..group.order()).filter(is_central).collect();
    let mut is_new = vec![true; group.order() as usize];
    let starts_coset = |&a: &u32| {
        is_new[a as usize] && {
            centre.iter().for_each(|&b| is_new[group.times(a, b) as usize] = false);
            true
        }
    };
    (0..group.order()).filter(starts_coset).collect()
}
