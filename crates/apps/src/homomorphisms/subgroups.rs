//! The numbers in which a sum tells the images of the homomorphisms.
//!
//! A value says how many labellings generate each subgroup. So the product of two subgroups is the
//! one that they generate together.

use std::sync::{Mutex, MutexGuard, PoisonError};

use mso::Group;
use mso_engine::BigUint;
use mso_engine::semiring::Semiring;
use num_traits::One;
use rustc_hash::FxHashMap;

/// The number of the trivial subgroup.
const TRIVIAL: usize = 0;

/// The numbers of some subgroups, ascending, each with a count that is not zero.
type Counts = Vec<(usize, BigUint)>;

pub(super) struct Subgroups<'a> {
    group: &'a Group,
    met: Mutex<Met>,
}

/// Subgroups are numbered as they are met.
struct Met {
    /// Whether each element is a member, and some generators.
    subgroups: Vec<(Vec<bool>, Vec<u32>)>,
    numbers: FxHashMap<Vec<bool>, usize>,
    /// What a subgroup generates with one more element.
    extensions: FxHashMap<(usize, u32), usize>,
}

impl Met {
    fn extended(&mut self, group: &Group, subgroup: usize, element: u32) -> usize {
        if self.subgroups[subgroup].0[element as usize] {
            return subgroup;
        }
        *self.extensions.entry((subgroup, element)).or_insert_with(|| {
            let generators = [&self.subgroups[subgroup].1[..], &[element]].concat();
            let (mut members, mut waiting) = (vec![false; group.order() as usize], vec![0]);
            members[0] = true;
            while let Some(member) = waiting.pop() {
                let products = generators.iter().map(|&own| group.times(own, member));
                waiting.extend(
                    products.filter(|&own| !std::mem::replace(&mut members[own as usize], true)),
                );
            }
            *self.numbers.entry(members).or_insert_with_key(|members| {
                self.subgroups.push((members.clone(), generators));
                self.subgroups.len() - 1
            })
        })
    }
}

impl<'a> Subgroups<'a> {
    pub(super) fn new(group: &'a Group) -> Self {
        let trivial = ((0..group.order()).map(|element| element == 0).collect(), Vec::new());
        let (numbers, extensions) = Default::default();
        Subgroups { group, met: Met { subgroups: vec![trivial], numbers, extensions }.into() }
    }

    fn met(&self) -> MutexGuard<'_, Met> {
        self.met.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn generated_by(&self, element: u32) -> Counts {
        vec![(self.met().extended(self.group, TRIVIAL, element), BigUint::one())]
    }

    pub(super) fn is_whole(&self, subgroup: usize) -> bool {
        !self.met().subgroups[subgroup].0.contains(&false)
    }
}

fn add_term(sum: &mut Counts, subgroup: usize, count: BigUint) {
    match sum.binary_search_by_key(&subgroup, |own| own.0) {
        Ok(at) => sum[at].1 += count,
        Err(at) => sum.insert(at, (subgroup, count)),
    }
}

impl Semiring for Subgroups<'_> {
    type Value = Counts;

    fn zero(&self) -> Counts {
        Vec::new()
    }

    fn one(&self) -> Counts {
        vec![(TRIVIAL, BigUint::one())]
    }

    fn is_zero(&self, value: &Counts) -> bool {
        value.is_empty()
    }

    fn add(&self, sum: &mut Counts, term: &Counts) {
        term.iter().for_each(|(subgroup, count)| add_term(sum, *subgroup, count.clone()));
    }

    fn mul(&self, a: &Counts, b: &Counts) -> Counts {
        let (mut product, mut met) = (Counts::new(), self.met());
        for (second, times) in b {
            let generators = met.subgroups[*second].1.clone();
            for (first, count) in a {
                let both = generators
                    .iter()
                    .fold(*first, |own, &more| met.extended(self.group, own, more));
                add_term(&mut product, both, count * times);
            }
        }
        product
    }

    fn heap_bytes(&self, value: &Counts) -> usize {
        value.iter().map(|own| 64 + own.1.bits() as usize / 8).sum()
    }
}
