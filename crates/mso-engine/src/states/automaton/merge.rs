//! The state of the union of two parts, from theirs.

use smallvec::SmallVec;

use super::leaf::connective_test;
use super::store::{BodyStates, Explorer, FALSE, Stored, TRUE, Words, signed};
use super::sum::{Bodies, settled_total};
use crate::base::{DEAD, Result};
use crate::compile::{Node, Term};
use crate::states::machine::{Merge, Position};
use crate::strategy::MAX_LISTED_CHOICES;

impl Explorer<'_> {
    /// Takes and gives states of `term`, not of its node.
    #[inline]
    pub(super) fn unite(&mut self, merge: &Merge, term: Term, states: [u32; 2]) -> Result<u32> {
        let [left, right] = states;
        // A verdict holds in every completion. Two differ only where one side dropped an
        // element of the wrong sort as false, and that side is right.
        if left.min(right) <= TRUE {
            return Ok(left.min(right));
        }
        let state = match self.memory.transitions.get(merge, left, right) {
            Some(known) => known,
            None => self.unite_anew(merge, term, left, right)?,
        };
        Ok(signed(term, state))
    }

    fn unite_anew(&mut self, merge: &Merge, term: Term, left: u32, right: u32) -> Result<u32> {
        let node = term.node();
        let definition = self.program.logic.node(term);
        // A state that is its node alone only says "not seen yet".
        if self.memory.states[left].len() == 1 {
            return Ok(left);
        }
        self.worked(12)?;
        let [a, b] = [left, right].map(|state| Words::from_slice(&self.memory.states[state][1..]));
        let state = match definition {
            Node::Fact(..) => {
                let mask = |words: &[u32]| u64::from(words[0]) | u64::from(words[1]) << 32;
                let placed =
                    merge.spread(mask(&a), |at| at.left) | merge.spread(mask(&b), |at| at.right);
                let kept = merge.gather(placed);
                // Every fact about a forgotten element has been seen.
                if kept.count_ones() < placed.count_ones() {
                    FALSE
                } else {
                    self.open_fact(node, kept)
                }
            }
            Node::Allowed(table, _) => {
                let known = a.iter().zip(&b).map(|(&a, &b)| a.max(b));
                self.table_atom(*table, &[node].into_iter().chain(known).collect::<Words>())
            }
            &Node::Count(test, _, body) => {
                let counted = self.bodies(merge, body, [Stored(&a), Stored(&b)])?;
                self.element_quantifier(node, test, counted)
            }
            Node::Sum(test, summands, bodies) => {
                let mut parts = Vec::new();
                for ((&summand, &body), (&a, &b)) in
                    summands.iter().zip(bodies).zip(a[2..].iter().zip(&b[2..]))
                {
                    parts.push((
                        summand,
                        match summand.var {
                            Some(_) => {
                                let [a, b] = [a, b]
                                    .map(|list| Words::from_slice(&self.memory.states[list][1..]));
                                Bodies::Each(self.bodies(merge, body, [Stored(&a), Stored(&b)])?)
                            }
                            None => Bodies::Once(self.unite(merge, body, [a, b])?),
                        },
                    ));
                }
                self.weighted_sum(node, *test, settled_total(&a) + settled_total(&b), parts)?
            }
            Node::Choose(..) => self.unite_choices(merge, node, &a, &b)?,
            _ => {
                let mut words = Words::from_slice(&[node]);
                for (&child, (&a, &b)) in definition.children().iter().zip(a.iter().zip(&b)) {
                    words.push(self.unite(merge, child, [a, b])?);
                }
                self.connective(connective_test(definition).0, &words)
            }
        };
        self.memory.transitions.insert(merge, left, right, state);
        Ok(state)
    }

    /// The states of a quantifier's `body` in the union.
    fn bodies(&mut self, merge: &Merge, body: Term, [a, b]: [Stored; 2]) -> Result<BodyStates> {
        let absent = self.unite(merge, body, [a.at(None), b.at(None)])?;
        let mut counted =
            BodyStates { settled: a.settled() + b.settled(), absent, ..BodyStates::default() };
        for position in &merge.positions {
            let state = self.unite(merge, body, [a.at(position.left), b.at(position.right)])?;
            match position.kept {
                Some(_) => counted.boundary.push(state),
                None => counted.forget(state, 1),
            }
        }
        for (state, times) in a.forgotten() {
            counted.forget(self.unite(merge, body, [state, b.at(None)])?, times);
        }
        for (state, times) in b.forgotten() {
            counted.forget(self.unite(merge, body, [a.at(None), state])?, times);
        }
        Ok(counted)
    }

    fn unite_choices(&mut self, merge: &Merge, node: u32, a: &[u32], b: &[u32]) -> Result<u32> {
        let choice = &self.program.set_quantifiers[&node];
        let mut rights: SmallVec<[[u32; 3]; 16]> = b
            .chunks_exact(2)
            .map(|member| [self.overlap(merge, false, member[0]), member[0], member[1]])
            .collect();
        rights.sort_unstable_by_key(|member| member[0]);
        let mut members = Vec::with_capacity(a.len());
        for left in a.chunks_exact(2) {
            let overlap = self.overlap(merge, true, left[0]);
            let first = rights.partition_point(|right| right[0] < overlap);
            let before = members.capacity();
            for right in rights[first..].iter().take_while(|right| right[0] == overlap) {
                let state = self.unite(merge, choice.body, [left[1], right[2]])?;
                if state != FALSE {
                    members.push([self.joint_choice(merge, left[0], right[1]), state]);
                }
                self.worked(1)?;
            }
            if members.capacity() != before {
                self.budget.fits(24 * members.capacity())?;
            }
        }
        Ok(self.set_quantifier(node, choice, members))
    }

    #[inline]
    fn overlap(&mut self, merge: &Merge, is_left: bool, choice: u32) -> u32 {
        let side = 2 * merge.number as usize + usize::from(is_left);
        if let Some(&known) =
            self.memory.overlaps.get(side).and_then(|known| known.get(choice as usize))
            && known != DEAD
        {
            return known;
        }
        let shared = merge.positions.iter().filter_map(|at| at.left.zip(at.right));
        let labels: Words = shared
            .map(|(left, right)| {
                self.memory.labels[choice][usize::from(if is_left { left } else { right })]
            })
            .collect();
        let overlap = self.memory.labels.intern(&labels);
        if choice < MAX_LISTED_CHOICES {
            self.memory.overlaps.resize_with(self.memory.overlaps.len().max(side + 1), Vec::new);
            let known = &mut self.memory.overlaps[side];
            known.resize(known.len().max(choice as usize + 1), DEAD);
            known[choice as usize] = overlap;
        }
        overlap
    }

    #[inline]
    fn joint_choice(&mut self, merge: &Merge, left: u32, right: u32) -> u32 {
        if let Some(known) = self.memory.choice_merges.get(merge, left, right) {
            return known;
        }
        let label = |at: &Position| match at.left {
            Some(position) => self.memory.labels[left][usize::from(position)],
            None => {
                self.memory.labels[right]
                    [usize::from(at.right.expect("a position comes from a side"))]
            }
        };
        let labels: Words =
            merge.positions.iter().filter(|at| at.kept.is_some()).map(label).collect();
        let joint = self.memory.labels.intern(&labels);
        self.memory.choice_merges.insert(merge, left, right, joint);
        joint
    }
}
