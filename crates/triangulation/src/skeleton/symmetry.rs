//! The groups of maps by which faces are identified with themselves.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::VertexSequence;

/// A group can have thousands of members, so only generators are kept until
/// someone asks for more.
#[derive(Clone, Debug)]
pub(super) struct Symmetries {
    identity: VertexSequence,
    generators: Vec<(u32, VertexSequence)>,
    groups: OnceLock<Groups>,
}

/// Faces with equal groups share one sorted list.
#[derive(Clone, Debug, Default)]
struct Groups {
    of_face: FxHashMap<u32, usize>,
    members: Vec<Vec<VertexSequence>>,
}

impl Symmetries {
    pub(super) fn new(degree: usize) -> Self {
        Symmetries {
            identity: VertexSequence::from_distinct(0..degree),
            generators: Vec::new(),
            groups: OnceLock::new(),
        }
    }

    /// The generators of one face must be added together.
    pub(super) fn add_generator(&mut self, face: usize, generator: VertexSequence) {
        let entry = (face as u32, generator);
        if self.generators.last() != Some(&entry) {
            self.generators.push(entry);
        }
    }

    /// The group of a face in lexicographic order, so with the identity first.
    #[inline]
    pub(super) fn of(&self, face: usize) -> &[VertexSequence] {
        if !self.generators.is_empty() {
            let groups = self.groups.get_or_init(|| self.expand());
            if let Some(&group) = groups.of_face.get(&(face as u32)) {
                return &groups.members[group];
            }
        }
        std::slice::from_ref(&self.identity)
    }

    fn expand(&self) -> Groups {
        let mut groups = Groups::default();
        let mut known = FxHashMap::default();
        for of_one_face in self.generators.chunk_by(|a, b| a.0 == b.0) {
            let members = self.closure(of_one_face.iter().map(|entry| entry.1));
            let group = *known.entry(members).or_insert_with_key(|members| {
                groups.members.push(members.clone());
                groups.members.len() - 1
            });
            groups.of_face.insert(of_one_face[0].0, group);
        }
        groups
    }

    fn closure(&self, generators: impl Iterator<Item = VertexSequence>) -> Vec<VertexSequence> {
        let mut members = vec![self.identity];
        let mut seen = FxHashSet::from_iter([self.identity]);
        // Each generator kept at least doubles the group, so few are.
        let mut needed = Vec::new();
        for generator in generators {
            if seen.contains(&generator) {
                continue;
            }
            needed.push(generator);
            let mut next = 0;
            while let Some(&member) = members.get(next) {
                next += 1;
                members.extend(
                    needed
                        .iter()
                        .map(|&g| member.select(g))
                        .filter(|&product| seen.insert(product)),
                );
            }
        }
        members.sort_unstable();
        members
    }
}
