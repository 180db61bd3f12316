//! The network's variables: one for each element and each group of outer sets.

use std::ops::Range;

use itertools::Itertools;

use super::circuit::Slot;
use super::letters::{Known, letters, unary_condition};
use crate::interner::ListMap;
use crate::logic::{Logic, Set, Term, components};
use crate::query::Database;

/// Sets are fused only into variables with at most this many letters.
const MAX_FUSED_LETTERS: usize = 1 << 13;

/// The values of a variable. Each letter gives one label for each set of the variable's group.
pub(crate) struct Alphabet {
    width: usize,
    labels: Vec<u32>,
    /// For each position, the label that all letters give it.
    fixed: Vec<Option<u32>>,
}

impl Alphabet {
    fn new(width: usize, labels: Vec<u32>) -> Self {
        let fixed = (0..width).map(|position| {
            labels.iter().skip(position).step_by(width).copied().all_equal_value().ok()
        });
        Alphabet { width, fixed: fixed.collect(), labels }
    }

    pub(crate) fn len(&self) -> usize {
        self.labels.len() / self.width
    }

    #[inline]
    pub(crate) fn label(&self, letter: u32, position: u32) -> u32 {
        self.labels[letter as usize * self.width + position as usize]
    }
}

/// Sets that share their variables, which are numbered consecutively along the sort.
pub(crate) struct Group {
    pub(crate) sets: Vec<Set>,
    pub(crate) elements: Range<u32>,
    pub(crate) first_variable: u32,
}

pub(crate) struct Variables {
    pub(crate) groups: Vec<Group>,
    /// For each set of the logic, if it is an outer one: its group and its position there.
    positions: Vec<Option<(u32, u32)>>,
    alphabets: Vec<Alphabet>,
    alphabet_of: Vec<u32>,
    element_of: Vec<u32>,
}

/// The alphabet of the yes-or-no variables that stand for shared gates.
const TRUTH_VALUES: u32 = 0;

impl Variables {
    /// Makes the variables of the `outer` sets, and returns the `clauses` that they satisfy by
    /// construction.
    pub(crate) fn new(
        logic: &Logic,
        database: &Database,
        outer: &[Set],
        clauses: &[Term],
    ) -> (Self, Vec<Term>) {
        let mut variables = Variables {
            groups: Vec::new(),
            positions: vec![None; logic.set_count()],
            alphabets: vec![Alphabet::new(1, vec![0, 1])],
            alphabet_of: Vec::new(),
            element_of: Vec::new(),
        };
        let unary = clauses
            .iter()
            .copied()
            .filter(|&clause| unary_condition(logic, clause).is_some())
            .collect();
        let outer: Vec<Set> = outer.iter().copied().sorted_unstable().collect();
        let mut absorbed = Vec::new();
        for (sets, clauses) in components(&outer, unary, |clause| logic.sets(clause)).1 {
            let conditions: Vec<Term> = clauses
                .iter()
                .filter_map(|&clause| Some(unary_condition(logic, clause)?.1))
                .collect();
            if variables.add_group(logic, database, sets, &conditions, MAX_FUSED_LETTERS) {
                absorbed.extend(clauses);
            }
        }
        for set in outer {
            if variables.positions[set.0 as usize].is_none() {
                variables.add_group(
                    logic,
                    database,
                    vec![set],
                    &[],
                    logic.label_count(set) as usize,
                );
            }
        }
        (variables, absorbed)
    }

    fn add_group(
        &mut self,
        logic: &Logic,
        database: &Database,
        sets: Vec<Set>,
        conditions: &[Term],
        limit: usize,
    ) -> bool {
        let relations: Vec<u32> = conditions
            .iter()
            .flat_map(|&term| logic.relations(term))
            .sorted_unstable()
            .dedup()
            .collect();
        let elements = logic.set_sort(sets[0]);
        let first_variable = self.alphabet_of.len();
        let mut by_facts = ListMap::default();
        let mut facts = Vec::new();
        for element in elements.clone() {
            let fact = |relation: u32, arity: usize| {
                database[relation]
                    .contains(&smallvec::SmallVec::<[u32; 4]>::from_elem(element, arity))
            };
            facts.clear();
            facts.extend(
                relations.iter().filter(|&&relation| fact(relation, database[relation].arity())),
            );
            let alphabet = by_facts.slot(&facts);
            if alphabet.is_none() {
                let known = Known {
                    fact: &|relation, arity| Some(fact(relation, arity)),
                    label: &|_| None,
                };
                let Some(labels) = letters(logic, &sets, conditions, &known, limit) else {
                    self.alphabet_of.truncate(first_variable);
                    return false;
                };
                *alphabet = Some(self.alphabets.len() as u32);
                self.alphabets.push(Alphabet::new(sets.len(), labels));
            }
            self.alphabet_of.extend(*alphabet);
        }
        self.element_of.extend(elements.clone());
        for (position, set) in sets.iter().enumerate() {
            self.positions[set.0 as usize] = Some((self.groups.len() as u32, position as u32));
        }
        self.groups.push(Group { sets, elements, first_variable: first_variable as u32 });
        true
    }

    pub(crate) fn len(&self) -> usize {
        self.alphabet_of.len()
    }

    /// Adds a yes-or-no variable for each of `homes`.
    pub(crate) fn add_auxiliary(&mut self, homes: &[u32]) {
        self.element_of.extend_from_slice(homes);
        self.alphabet_of.resize(self.element_of.len(), TRUTH_VALUES);
    }

    /// Leaves each of these variables only its even or its odd letters.
    pub(super) fn keep_parities(&mut self, parities: impl Iterator<Item = (u32, u32)>) {
        let mut halves = rustc_hash::FxHashMap::default();
        for (variable, parity) in parities {
            let number = &mut self.alphabet_of[variable as usize];
            *number = *halves.entry((*number, parity)).or_insert_with(|| {
                let Alphabet { width, labels, .. } = &self.alphabets[*number as usize];
                let kept = labels.chunks(*width).skip(parity as usize).step_by(2);
                self.alphabets.push(Alphabet::new(*width, kept.flatten().copied().collect()));
                self.alphabets.len() as u32 - 1
            });
        }
    }

    /// The variable and position that hold the label of `element` in the outer `set`.
    #[inline]
    pub(crate) fn slot(&self, set: Set, element: u32) -> Slot {
        let (group, position) =
            self.positions[set.0 as usize].expect("only outer sets are free in a clause");
        let group = &self.groups[group as usize];
        Slot { variable: group.first_variable + (element - group.elements.start), position }
    }

    /// The group that `variable` belongs to; none for an auxiliary variable.
    pub(crate) fn group(&self, variable: u32) -> Option<&Group> {
        let after = self.groups.partition_point(|group| {
            group.first_variable + group.elements.len() as u32 <= variable
        });
        self.groups.get(after)
    }

    pub(crate) fn home(&self, variable: u32) -> u32 {
        self.element_of[variable as usize]
    }

    /// Variables not yet added count as auxiliary.
    #[inline]
    pub(crate) fn alphabet_number(&self, variable: u32) -> u32 {
        self.alphabet_of.get(variable as usize).copied().unwrap_or(TRUTH_VALUES)
    }

    #[inline]
    pub(crate) fn alphabet(&self, variable: u32) -> &Alphabet {
        &self.alphabets[self.alphabet_number(variable) as usize]
    }

    #[inline]
    pub(crate) fn size(&self, variable: u32) -> u32 {
        self.alphabet(variable).len() as u32
    }

    pub(crate) fn fixed_label(&self, slot: Slot) -> Option<u32> {
        self.alphabet(slot.variable).fixed[slot.position as usize]
    }
}
