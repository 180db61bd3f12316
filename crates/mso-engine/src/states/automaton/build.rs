//! The state of a subformula, from those of its children.

use super::store::{BodyStates, Explorer, FALSE, TRUE, Words};
use crate::base::{Residue, Test};
use crate::compile::{SetQuantifier, Term};

impl Explorer<'_> {
    /// The state of a connective. `words` is its node, then its children's states.
    pub(super) fn connective(&mut self, test: Test, words: &[u32]) -> u32 {
        let count = |wanted: fn(u32) -> bool| {
            words[1..].iter().filter(|&&state| wanted(state)).count() as u64
        };
        match test.after(count(|state| state == TRUE), count(|state| state > TRUE)) {
            Residue::Decided(verdict) => u32::from(verdict),
            Residue::Open(_) => self.memory.states.intern(words),
        }
    }

    pub(super) fn element_quantifier(
        &mut self,
        node: u32,
        test: Test,
        mut counted: BodyStates,
    ) -> u32 {
        counted.forgotten.sort_unstable();
        if test == Test::SOME {
            counted.forgotten.dedup_by_key(|each| each.0);
            let body = self.program.logic.node(Term::positive(node as usize)).children()[0];
            let kept = self.strongest(body, counted.forgotten.iter().map(|each| each.0).collect());
            counted.forgotten.retain(|each| kept.contains(&each.0));
        }
        let (settled, open) = (test.reduce(counted.settled), counted.boundary.len() as u32);
        let mut words = Words::from_slice(&[node, settled, counted.absent, open]);
        words.extend_from_slice(&counted.boundary);
        for same in counted.forgotten.chunk_by(|a, b| a.0 == b.0) {
            let times = test.reduce(same.iter().map(|&(_, times)| u64::from(times)).sum());
            if times > 0 {
                words.extend([same[0].0, times]);
            }
        }
        let known = counted.settled
            + counted.boundary.iter().filter(|&&state| state == TRUE).count() as u64;
        let is_open = counted.absent != FALSE
            || !counted.forgotten.is_empty()
            || counted.boundary.iter().any(|&state| state > TRUE);
        match test.after(known, if is_open { Test::MANY } else { 0 }) {
            Residue::Decided(verdict) => u32::from(verdict),
            Residue::Open(_) => self.memory.states.intern(&words),
        }
    }

    pub(super) fn set_quantifier(
        &mut self,
        node: u32,
        choice: &SetQuantifier,
        mut members: Vec<[u32; 2]>,
    ) -> u32 {
        if members.is_empty() {
            return FALSE;
        }
        if choice.always_possible && members.iter().any(|member| member[1] == TRUE) {
            return TRUE;
        }
        members.sort_unstable_by_key(|&[choice, state]| u64::from(choice) << 32 | u64::from(state));
        members.dedup();
        let mut kept = Vec::with_capacity(members.len());
        for same in members.chunk_by(|a, b| a[0] == b[0]) {
            let states = self.strongest(choice.body, same.iter().map(|member| member[1]).collect());
            kept.extend(states.into_iter().map(|state| [same[0][0], state]));
        }
        self.memory.states.intern(&[&[node], kept.as_flattened()].concat())
    }
}
