//! The state of a few elements, found by trying every placement of the variables among them.

use super::*;
use crate::network::{for_each_tuple, letters};

/// The most choices of one set quantifier on one leaf.
const MAX_CHOICES: usize = 1 << 22;

/// A leaf, with the variables assigned so far.
struct Scene<'s> {
    elements: &'s [u32],
    outer: &'s dyn Fn(Set, u32) -> u32,
    /// The position of each element variable that is in this leaf.
    places: Vec<Option<u8>>,
    /// The label of each position in each set that a quantifier has chosen.
    chosen: Vec<Option<SmallVec<[u32; 4]>>>,
}

impl Scene<'_> {
    fn place(&self, var: Var) -> Option<usize> {
        self.places[var.0 as usize].map(usize::from)
    }

    fn label(&self, set: Set, position: usize) -> u32 {
        match &self.chosen[set.0 as usize] {
            Some(labels) => labels[position],
            None => (self.outer)(set, self.elements[position]),
        }
    }
}

impl Automaton<'_> {
    /// Writes all that a leaf's state depends on, other than its variables' letters.
    pub(crate) fn write_leaf_key(&self, elements: &[u32], key: &mut Vec<u32>) {
        let Network { logic, database, variables, .. } = self.network;
        for element in elements {
            key.push(
                self.blueprint
                    .sorts
                    .iter()
                    .position(|sort| sort.contains(element))
                    .map_or(DEAD, |sort| sort as u32),
            );
            let sets = logic
                .sets(self.blueprint.term)
                .iter()
                .filter(|&&set| logic.set_sort(set).contains(element));
            key.extend(
                sets.map(|&set| variables.alphabet_number(variables.slot(set, *element).variable)),
            );
        }
        for &relation in &self.blueprint.relations {
            let mut cell = 0;
            for_each_tuple(
                &SmallVec::<[u32; 4]>::from_elem(elements.len() as u32, database[relation].arity()),
                |positions| {
                    let tuple: SmallVec<[u32; 4]> =
                        positions.iter().map(|&position| elements[position as usize]).collect();
                    if database[relation].contains(&tuple) {
                        key.extend([relation, cell]);
                    }
                    cell += 1;
                },
            );
        }
        key.push(DEAD);
    }

    /// The state of the part made of `elements`, to which `outer` gives labels.
    pub(crate) fn leaf(
        &mut self,
        elements: &[u32],
        outer: &dyn Fn(Set, u32) -> u32,
    ) -> Result<u32> {
        let logic = &self.network.logic;
        let mut scene = Scene {
            elements,
            outer,
            places: vec![None; logic.var_count()],
            chosen: vec![None; logic.set_count()],
        };
        let state =
            self.observe(Term::positive(self.blueprint.term.node() as usize), &mut scene)?;
        Ok(self.outward(state))
    }

    fn observe(&mut self, term: Term, scene: &mut Scene) -> Result<u32> {
        self.worked(1)?;
        let Network { logic, database, .. } = self.network;
        let node = term.node();
        let state = match logic.node(term) {
            Node::True => TRUE,
            Node::Equal(x, y) => match (scene.place(*x), scene.place(*y)) {
                (None, None) => self.states.intern(&[node]),
                (x, y) => u32::from(x == y),
            },
            Node::Label(set, var, label) => match scene.place(*var) {
                Some(position) => u32::from(scene.label(*set, position) == *label),
                None => self.states.intern(&[node]),
            },
            Node::Fact(relation, arguments) => {
                let placed = || arguments.iter().filter_map(|&var| scene.place(var));
                let tuple: SmallVec<[u32; 4]> =
                    placed().map(|position| scene.elements[position]).collect();
                if tuple.len() == arguments.len() {
                    u32::from(database[*relation].contains(&tuple))
                } else {
                    self.open_fact(node, placed().fold(0, |mask, position| mask | 1 << position))
                }
            }
            Node::Allowed(table, labels) => {
                let known = labels.iter().map(|&(set, var)| {
                    scene.place(var).map_or(0, |position| scene.label(set, position) + 1)
                });
                self.table_atom(*table, &[node].into_iter().chain(known).collect::<Words>())
            }
            Node::And(terms) | Node::Tally(_, terms) => {
                let (test, is_and) = connective_test(logic.node(term));
                let mut words = Words::from_slice(&[node]);
                for &child in terms {
                    words.push(self.observe(child, scene)?);
                    if is_and && words.last() == Some(&FALSE) {
                        return Ok(signed(term, FALSE));
                    }
                }
                self.connective(test, &words)
            }
            &Node::Count(test, var, body) => {
                let outer = scene.places[var.0 as usize].take();
                let mut census = Census { absent: self.observe(body, scene)?, ..Census::default() };
                for (element, position) in scene.elements.iter().zip(0..) {
                    scene.places[var.0 as usize] = Some(position);
                    census.boundary.push(if logic.var_sort(var).contains(element) {
                        self.observe(body, scene)?
                    } else {
                        FALSE
                    });
                }
                scene.places[var.0 as usize] = outer;
                match self.element_quantifier(node, test, census) {
                    state if state > TRUE && self.blueprint.local.contains(&node) => {
                        self.states.intern(&[node])
                    }
                    state => state,
                }
            }
            Node::Choose(..) => self.observe_choices(node, scene)?,
        };
        Ok(signed(term, state))
    }

    fn observe_choices(&mut self, node: u32, scene: &mut Scene) -> Result<u32> {
        let choice = &self.blueprint.choices[&node];
        let too_many = || {
            Error::TooHard(format!(
                "a set quantifier has more than {MAX_CHOICES} choices on neighbouring elements"
            ))
        };
        let options = (0..scene.elements.len())
            .map(|position| self.options(choice, scene, position).ok_or_else(too_many));
        let options = options.collect::<Result<Vec<_>>>()?;
        let counts: Vec<u32> = options.iter().map(|labels| labels.len() as u32).collect();
        if counts.iter().map(|&count| f64::from(count)).product::<f64>() > MAX_CHOICES as f64 {
            return Err(too_many());
        }
        let outer: Vec<_> =
            choice.sets.iter().map(|set| scene.chosen[set.0 as usize].take()).collect();
        let mut members = Vec::new();
        let mut outcome = Ok(());
        for_each_tuple(&counts, |picks| {
            if outcome.is_err() {
                return;
            }
            let picked: Words =
                picks.iter().zip(&options).map(|(&pick, options)| options[pick as usize]).collect();
            for (index, set) in choice.sets.iter().enumerate() {
                scene.chosen[set.0 as usize] =
                    Some(picked.iter().map(|&labels| self.labels[labels][index]).collect());
            }
            outcome = self.observe(choice.body, scene).map(|state| {
                if state != FALSE {
                    members.push([self.labels.intern(&picked), state]);
                }
            });
        });
        for (set, labels) in choice.sets.iter().zip(outer) {
            scene.chosen[set.0 as usize] = labels;
        }
        outcome.map(|()| self.set_quantifier(node, choice, members))
    }

    /// The ways to label the element at `position`, with 0 in the sets of other sorts.
    fn options(&mut self, choice: &Choice, scene: &Scene, position: usize) -> Option<Vec<u32>> {
        let Network { logic, database, .. } = self.network;
        let element = scene.elements[position];
        let sets: Vec<Set> = choice
            .sets
            .iter()
            .copied()
            .filter(|&set| logic.set_sort(set).contains(&element))
            .collect();
        let mut labels = vec![0; choice.sets.len()];
        if sets.is_empty() {
            return Some(vec![self.labels.intern(&labels)]);
        }
        let applies =
            choice.conditions.iter().filter(|(var, _)| logic.var_sort(*var).contains(&element));
        let conditions: Vec<Term> = applies.map(|&(_, term)| term).collect();
        let known = Known {
            fact: &|relation, arity| Some(database[relation].contains(&vec![element; arity])),
            label: &|set| Some(scene.label(set, position)),
        };
        let found = letters(logic, &sets, &conditions, &known, MAX_CHOICES >> 4)?;
        let intern = |letter: &[u32]| {
            let own = choice
                .sets
                .iter()
                .zip(&mut labels)
                .filter(|(set, _)| sets.binary_search(set).is_ok());
            own.zip(letter).for_each(|((_, slot), &label)| *slot = label);
            self.labels.intern(&labels)
        };
        Some(found.chunks(sets.len()).map(intern).collect())
    }

    pub(super) fn open_fact(&mut self, node: u32, positions: u64) -> u32 {
        self.states.intern(&[node, positions as u32, (positions >> 32) as u32])
    }

    pub(super) fn table_atom(&mut self, table: u32, words: &[u32]) -> u32 {
        match words[1..].iter().map(|label| label.checked_sub(1)).collect::<Option<Words>>() {
            Some(labels) => u32::from(self.network.logic.tables[table as usize].allows(&labels)),
            None => self.states.intern(words),
        }
    }
}

/// A connective as a test on its children, and whether it is a conjunction.
pub(super) fn connective_test(node: &Node) -> (Test, bool) {
    match node {
        Node::Tally(test, _) => (*test, false),
        _ => (Test::AtLeast(node.children().len() as u32), true),
    }
}
