//! The state of a few elements, found by trying every placement of the variables among them.

use smallvec::SmallVec;

use super::store::{BodyStates, Explorer, FALSE, TRUE, Words, signed};
use super::sum::Bodies;
use crate::base::{Halt, Result, Test, for_each_tuple};
use crate::compile::{Known, Node, Set, SetQuantifier, Term, Var, letters};
use crate::limits::MAX_CHOICES;
use crate::states::scene::Scene;

/// A scene, with the variables assigned so far.
struct Assignment<'s> {
    scene: &'s Scene<'s>,
    /// The position of each element variable that is in this leaf.
    places: Vec<Option<u8>>,
    /// The label of each position in each set that a quantifier has chosen.
    chosen: Vec<Option<SmallVec<[u32; 4]>>>,
}

impl Assignment<'_> {
    fn place(&self, var: Var) -> Option<usize> {
        self.places[var.0 as usize].map(usize::from)
    }

    fn label(&self, set: Set, position: usize) -> u32 {
        match &self.chosen[set.0 as usize] {
            Some(labels) => labels[position],
            None => (self.scene.label)(set, position),
        }
    }
}

impl Explorer<'_> {
    pub(super) fn leaf(&mut self, term: Term, scene: &Scene) -> Result<u32> {
        let logic = &self.program.logic;
        let mut so_far = Assignment {
            scene,
            places: vec![None; logic.var_count()],
            chosen: vec![None; logic.set_count()],
        };
        self.observe(term, &mut so_far)
    }

    fn observe(&mut self, term: Term, so_far: &mut Assignment) -> Result<u32> {
        self.worked(1)?;
        let logic = &self.program.logic;
        let node = term.node();
        let state = match logic.node(term) {
            Node::True => TRUE,
            Node::Equal(x, y) => match (so_far.place(*x), so_far.place(*y)) {
                (None, None) => self.memory.states.intern(&[node]),
                (x, y) => u32::from(x == y),
            },
            Node::Label(set, var, label) => match so_far.place(*var) {
                Some(position) => u32::from(so_far.label(*set, position) == *label),
                None => self.memory.states.intern(&[node]),
            },
            Node::Fact(relation, arguments) => {
                let placed = || arguments.iter().filter_map(|&var| so_far.place(var));
                let tuple: SmallVec<[u32; 4]> = placed().map(|position| position as u32).collect();
                if tuple.len() == arguments.len() {
                    u32::from((so_far.scene.fact)(*relation, &tuple))
                } else {
                    self.open_fact(node, placed().fold(0, |mask, position| mask | 1 << position))
                }
            }
            Node::Allowed(table, labels) => {
                let known = labels.iter().map(|&(set, var)| {
                    so_far.place(var).map_or(0, |position| so_far.label(set, position) + 1)
                });
                self.table_atom(*table, &[node].into_iter().chain(known).collect::<Words>())
            }
            Node::And(terms) | Node::Tally(_, terms) => {
                let (test, is_and) = connective_test(logic.node(term));
                let mut words = Words::from_slice(&[node]);
                for &child in terms {
                    words.push(self.observe(child, so_far)?);
                    if is_and && words.last() == Some(&FALSE) {
                        return Ok(signed(term, FALSE));
                    }
                }
                self.connective(test, &words)
            }
            Node::Sum(test, summands, bodies) => {
                let mut parts = Vec::new();
                for (&summand, &body) in summands.iter().zip(bodies) {
                    parts.push((
                        summand,
                        match summand.var {
                            Some(var) => Bodies::Each(self.observe_each(var, body, so_far)?),
                            None => Bodies::Once(self.observe(body, so_far)?),
                        },
                    ));
                }
                self.weighted_sum(node, *test, 0, parts)?
            }
            &Node::Count(test, var, body) => {
                let counted = self.observe_each(var, body, so_far)?;
                match self.element_quantifier(node, test, counted) {
                    state if state > TRUE && self.memory.local.contains(&node) => {
                        self.memory.states.intern(&[node])
                    }
                    state => state,
                }
            }
            Node::Choose(..) => self.observe_choices(node, so_far)?,
        };
        Ok(signed(term, state))
    }

    /// The states of `body` for each place of `var`.
    fn observe_each(
        &mut self,
        var: Var,
        body: Term,
        so_far: &mut Assignment,
    ) -> Result<BodyStates> {
        let outer = so_far.places[var.0 as usize].take();
        let mut counted =
            BodyStates { absent: self.observe(body, so_far)?, ..BodyStates::default() };
        for (&sort, position) in so_far.scene.sorts.iter().zip(0..) {
            so_far.places[var.0 as usize] = Some(position);
            counted.boundary.push(if self.program.logic.var_sort(var) == sort {
                self.observe(body, so_far)?
            } else {
                FALSE
            });
        }
        so_far.places[var.0 as usize] = outer;
        Ok(counted)
    }

    fn observe_choices(&mut self, node: u32, so_far: &mut Assignment) -> Result<u32> {
        let choice = &self.program.set_quantifiers[&node];
        let too_many = || {
            Halt::TooHard(format!(
                "a set quantifier has more than {MAX_CHOICES} choices on neighbouring elements"
            ))
        };
        let options = (0..so_far.scene.sorts.len())
            .map(|position| self.options(choice, so_far, position).ok_or_else(too_many));
        let options = options.collect::<Result<Vec<_>>>()?;
        let counts: Vec<u32> = options.iter().map(|labels| labels.len() as u32).collect();
        if counts.iter().map(|&count| f64::from(count)).product::<f64>() > MAX_CHOICES as f64 {
            return Err(too_many());
        }
        let outer: Vec<_> =
            choice.sets.iter().map(|set| so_far.chosen[set.0 as usize].take()).collect();
        let mut members = Vec::new();
        let mut outcome = Ok(());
        for_each_tuple(&counts, |picks| {
            if outcome.is_err() {
                return;
            }
            let picked: Words =
                picks.iter().zip(&options).map(|(&pick, options)| options[pick as usize]).collect();
            for (index, set) in choice.sets.iter().enumerate() {
                so_far.chosen[set.0 as usize] =
                    Some(picked.iter().map(|&labels| self.memory.labels[labels][index]).collect());
            }
            outcome = self.observe(choice.body, so_far).map(|state| {
                if state != FALSE {
                    members.push([self.memory.labels.intern(&picked), state]);
                }
            });
        });
        for (set, labels) in choice.sets.iter().zip(outer) {
            so_far.chosen[set.0 as usize] = labels;
        }
        outcome.map(|()| self.set_quantifier(node, choice, members))
    }

    /// The ways to label the element at `position`, with 0 in the sets of other sorts.
    fn options(
        &mut self,
        choice: &SetQuantifier,
        so_far: &Assignment,
        position: usize,
    ) -> Option<Vec<u32>> {
        let logic = &self.program.logic;
        let sort = so_far.scene.sorts[position];
        let sets: Vec<Set> =
            choice.sets.iter().copied().filter(|&set| logic.set_sort(set) == sort).collect();
        let mut labels = vec![0; choice.sets.len()];
        if sets.is_empty() {
            return Some(vec![self.memory.labels.intern(&labels)]);
        }
        let applies = choice.conditions.iter().filter(|(var, _)| logic.var_sort(*var) == sort);
        let conditions: Vec<Term> = applies.map(|&(_, term)| term).collect();
        let known = Known {
            fact: &|relation, arity| {
                Some((so_far.scene.fact)(relation, &vec![position as u32; arity]))
            },
            label: &|set| Some(so_far.label(set, position)),
        };
        let found = letters(logic, &sets, &conditions, &known, MAX_CHOICES >> 4)?;
        let intern = |letter: &[u32]| {
            let own = choice
                .sets
                .iter()
                .zip(&mut labels)
                .filter(|(set, _)| sets.binary_search(set).is_ok());
            own.zip(letter).for_each(|((_, own), &label)| *own = label);
            self.memory.labels.intern(&labels)
        };
        Some(found.chunks(sets.len()).map(intern).collect())
    }

    pub(super) fn open_fact(&mut self, node: u32, positions: u64) -> u32 {
        self.memory.states.intern(&[node, positions as u32, (positions >> 32) as u32])
    }

    pub(super) fn table_atom(&mut self, table: u32, words: &[u32]) -> u32 {
        match words[1..].iter().map(|label| label.checked_sub(1)).collect::<Option<Words>>() {
            Some(labels) => u32::from(self.program.logic.tables[table as usize].allows(&labels)),
            None => self.memory.states.intern(words),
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
