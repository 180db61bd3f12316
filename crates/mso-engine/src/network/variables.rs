//! The network's variables: one for each element and each group of outer sets.

use super::cache::Recipe;
use super::clauses::Builder;
use super::{Domain, Index};
use crate::base::{NONE, Optimisation, Shared, Short};
use crate::compile::{Fusion, Known, Set, letters};
use crate::strategy::MAX_FUSED_LETTERS;

/// The letters of a variable.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Alphabet {
    /// Ascending. A variable that only stands in for a subformula has none.
    pub(crate) sets: Vec<Set>,
    pub(crate) len: u32,
    /// Letter after letter, a label for each set.
    labels: Vec<u32>,
}

impl Alphabet {
    /// Letter 0 is "no" and letter 1 is "yes".
    pub(super) fn truth_values() -> Domain {
        Domain::Variable(Shared::new(Alphabet { sets: Vec::new(), len: 2, labels: Vec::new() }))
    }

    /// A single letter, which says nothing.
    pub(super) fn settled() -> Domain {
        Domain::Variable(Shared::new(Alphabet { sets: Vec::new(), len: 1, labels: Vec::new() }))
    }

    fn domain(sets: Vec<Set>, labels: Vec<u32>) -> Domain {
        Domain::Variable(Shared::new(Alphabet {
            len: (labels.len() / sets.len()) as u32,
            sets,
            labels,
        }))
    }

    /// The label that each letter gives in `set`, if that is one of its sets.
    #[inline]
    pub(crate) fn labels(&self, set: Set) -> Option<impl Fn(u32) -> u32 + '_> {
        let place = self.sets.binary_search(&set).ok()?;
        Some(move |letter| self.labels[letter as usize * self.sets.len() + place])
    }

    /// Just the even or the odd letters.
    pub(super) fn halved(&self, parity: u32) -> Domain {
        if self.sets.is_empty() {
            return Alphabet::settled();
        }
        let kept = self.labels.chunks(self.sets.len()).skip(parity as usize).step_by(2);
        Alphabet::domain(self.sets.clone(), kept.flatten().copied().collect())
    }
}

impl Builder<'_> {
    /// Makes the variables of the outer sets, and says which of the program's fusions fit.
    pub(super) fn add_variables(&mut self) -> Vec<bool> {
        let program = &self.database.program;
        let fuse = |fusion| self.add_group(fusion, MAX_FUSED_LETTERS);
        let fused: Vec<bool> = program.fusions.iter().map(fuse).collect();
        if fused.contains(&true) {
            self.options.took_effect(Optimisation::Fusing);
        }
        for &set in &program.outer {
            if self.groups[set.0 as usize] == NONE {
                let (conjuncts, conditions, relations) = Default::default();
                let alone = Fusion { sets: vec![set], conjuncts, conditions, relations };
                self.add_group(&alone, program.logic.label_count(set) as usize);
            }
        }
        fused
    }

    /// Adds nothing if some element would have more than `limit` letters.
    fn add_group(&mut self, fusion: &Fusion, limit: usize) -> bool {
        let Builder { database, cache, network, .. } = self;
        let (logic, Fusion { sets, conditions, relations, .. }) = (&database.program.logic, fusion);
        let (elements, first) = (network.elements(sets[0]), network.indices.len());
        let mut domain = NONE;
        for element in elements.clone() {
            let fact = |relation: u32| {
                database[relation].contains(&Short::from_elem(element, database[relation].arity()))
            };
            if domain == NONE || !relations.is_empty() {
                cache.start(
                    Recipe::Alphabet,
                    [self.program_number, sets[0].0, conditions.len() as u32],
                );
                cache.key.extend(relations.iter().filter(|&&relation| fact(relation)));
                domain = cache.made(|cache| {
                    let known =
                        Known { fact: &|relation, _| Some(fact(relation)), label: &|_| None };
                    let labels = letters(logic, sets, conditions, &known, limit);
                    labels.map_or(NONE, |labels| {
                        cache.add_domain(Alphabet::domain(sets.clone(), labels))
                    })
                });
            }
            if domain == NONE {
                network.indices.truncate(first);
                return false;
            }
            network.indices.push(Index { domain, home: element });
        }
        let is_impossible = |index: &Index| cache.alphabet(index.domain).len == 0;
        network.contradictory |= network.indices[first..].iter().any(is_impossible);
        for set in sets {
            network.offsets[set.0 as usize] = (first as u32).wrapping_sub(elements.start);
            self.groups[set.0 as usize] = sets[0].0;
        }
        true
    }
}
