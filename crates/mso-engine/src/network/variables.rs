//! The network's variables: one for each element and each group of outer sets.

use super::cache::Recipe;
use super::clauses::Builder;
use super::definition::Index;
use super::domain::Alphabet;
use crate::base::{NONE, Optimisation, Short};
use crate::compile::{Fusion, Known, Set, letters};

impl Builder<'_> {
    /// Makes the variables of the outer sets, and says which of the program's fusions fit.
    pub(super) fn add_variables(&mut self, most_letters: usize) -> Vec<bool> {
        let program = &self.database.program;
        let fuse = |fusion| self.add_group(fusion, most_letters);
        let fused: Vec<bool> = program.fusions.iter().map(fuse).collect();
        if fused.contains(&true) {
            self.budget.took_effect(Optimisation::Fusing);
        }
        for &set in &program.outer {
            if self.groups[set.0 as usize] == NONE {
                self.add_alone(set);
            }
        }
        fused
    }

    pub(super) fn add_alone(&mut self, set: Set) {
        let (conjuncts, conditions, relations) = Default::default();
        let alone = Fusion { sets: vec![set], conjuncts, conditions, relations };
        self.add_group(&alone, self.database.program.logic.label_count(set) as usize);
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
