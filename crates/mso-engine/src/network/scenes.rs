//! The factors of an automaton: *scenes* of a few elements, which together show it every fact.

use itertools::Itertools;

use super::clauses::Builder;
use super::definition::{Method, Role};
use super::domain::Domain;
use crate::base::{Interner, NONE, Short, for_each_tuple};
use crate::compile::{Node, Term};
use crate::states::{AnyKind, Automaton};

/// A scene as a network stores it, with its elements known by their positions in its factor:
///
/// ```text
/// | n | m | n sorts | for each of the m variables, its element | relation, cell | relation, cell | …
/// ```
///
/// The *cell* of a fact has the positions of its arguments as digits in base n.
pub(crate) struct StoredScene<'n> {
    pub(crate) sorts: &'n [u32],
    pub(crate) owners: &'n [u32],
    facts: &'n [[u32; 2]],
}

impl<'n> StoredScene<'n> {
    pub(crate) fn new(words: &'n [u32]) -> Self {
        let (sorts, rest) = words[2..].split_at(words[0] as usize);
        let (owners, facts) = rest.split_at(words[1] as usize);
        debug_assert!(facts.len().is_multiple_of(2) && owners.iter().all(|&at| at < words[0]));
        StoredScene { sorts, owners, facts: facts.as_chunks().0 }
    }

    pub(crate) fn holds(&self, relation: u32, positions: impl Iterator<Item = u32>) -> bool {
        self.facts.contains(&[relation, cell(self.sorts.len(), positions)])
    }
}

fn cell(base: usize, positions: impl Iterator<Item = u32>) -> u32 {
    positions.fold(0, |cell, position| cell * base as u32 + position)
}

/// A state with a boundary, which is being added.
pub(super) struct NewState {
    pub(super) index: u32,
    boundary_domain: u32,
    /// The index of each element as part of the boundary, once it has one.
    boundary: Vec<u32>,
}

impl Builder<'_> {
    pub(super) fn add_state(&mut self, kind: AnyKind) -> NewState {
        let number = self.state_count;
        self.state_count += 1;
        let domain = self.cache.add_domain(Domain::State(number, kind.clone()));
        NewState {
            index: self.add_index(domain, NONE),
            boundary_domain: self.cache.add_domain(Domain::Boundary(number, kind)),
            boundary: vec![NONE; self.database.element_count()],
        }
    }

    /// The index of an element on the state's boundary.
    pub(super) fn boundary(&mut self, state: &mut NewState, element: u32) -> u32 {
        let index = &mut state.boundary[element as usize];
        if *index == NONE {
            *index = self.add_index(state.boundary_domain, element);
        }
        *index
    }

    pub(super) fn add_automaton(&mut self, term: Term, relations: &[u32]) -> Method {
        let (database, logic) = (self.database, &self.database.program.logic);
        let kind = AnyKind::Automaton(Automaton(database.program.clone(), term));
        let (description, mut state) = (kind.description(), self.add_state(kind));
        let sets = logic.sets(term).iter().copied();
        let sets = sets.unique_by(|set| self.groups[set.0 as usize]).collect_vec();
        let (mut words, mut scope) = (Vec::new(), Vec::new());
        for elements in self.scene_elements(term, relations).lists().iter() {
            let sort =
                |element: &u32| database.sorts.partition_point(|sort| sort.end <= *element) as u32;
            words.clear();
            words.extend([elements.len() as u32, 0].into_iter().chain(elements.iter().map(sort)));
            for ((element, position), &set) in elements.iter().zip(0..).cartesian_product(&sets) {
                if self.network.elements(set).contains(element) {
                    scope.push(self.network.variable(set, *element));
                    words.push(position);
                }
            }
            words[1] = scope.len() as u32;
            for &relation in relations {
                for_each_tuple(
                    &Short::from_elem(words[0], database[relation].arity()),
                    |positions| {
                        let tuple: Short =
                            positions.iter().map(|&at| elements[at as usize]).collect();
                        if database[relation].contains(&tuple) {
                            words.extend([
                                relation,
                                cell(elements.len(), positions.iter().copied()),
                            ]);
                        }
                    },
                );
            }
            scope.push(state.index);
            scope.extend(elements.iter().map(|&element| self.boundary(&mut state, element)));
            let scene = self.network.scenes.intern(&words);
            self.network.add_factor(Role::Scene, scene, scope.drain(..));
        }
        Method::Automaton { set_quantifier: logic.chooses(term), description }
    }

    /// The elements of each scene. They cover every fact and every element that `term` can see.
    fn scene_elements(&self, term: Term, relations: &[u32]) -> Interner {
        let (database, logic) = (self.database, &self.database.program.logic);
        let mut scene_elements = Interner::default();
        let mut covered = vec![false; database.element_count()];
        for tuple in relations.iter().flat_map(|&relation| database[relation].tuples()) {
            let mut elements = Short::from_slice(tuple);
            elements.sort_unstable();
            elements.dedup();
            if elements.len() > 1 {
                scene_elements.intern(&elements);
                elements.iter().for_each(|&element| covered[element as usize] = true);
            }
        }
        let bound = |part| match logic.node(part) {
            Node::Count(_, var, _) => vec![*var],
            Node::Sum(_, summands, _) => {
                summands.iter().filter_map(|summand| summand.var).collect()
            }
            _ => Vec::new(),
        };
        let sorts = logic
            .descendants(term)
            .into_iter()
            .flat_map(bound)
            .map(|var| logic.var_sort(var))
            .unique();
        for element in sorts.flat_map(|sort| database.elements(sort)) {
            if !covered[element as usize] {
                scene_elements.intern(&[element]);
            }
        }
        // An automaton that sees nothing still has to accept.
        if scene_elements.len() == 0 {
            scene_elements.intern(&[]);
        }
        scene_elements
    }
}
