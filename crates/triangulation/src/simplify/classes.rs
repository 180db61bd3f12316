//! Vertices or edges that merge as moves are made, and part again when those are undone.

/// A union-find structure whose classes are internal or not. An ideal vertex is not.
#[derive(Clone, Debug, Default)]
pub(super) struct Classes {
    members: Vec<Member>,
    /// What has been overwritten since the last commit.
    journal: Vec<(u32, Member)>,
    committed: usize,
}

#[derive(Clone, Copy, Debug)]
struct Member {
    parent: u32,
    rank: u8,
    is_internal: bool,
}

impl Classes {
    pub(super) fn new(are_internal: impl IntoIterator<Item = bool>) -> Self {
        let mut classes = Self::default();
        are_internal.into_iter().for_each(|is_internal| _ = classes.add(is_internal));
        classes.commit();
        classes
    }

    pub(super) fn len(&self) -> usize {
        self.members.len()
    }

    pub(super) fn add(&mut self, is_internal: bool) -> u32 {
        let member = self.members.len() as u32;
        self.members.push(Member { parent: member, rank: 0, is_internal });
        member
    }

    /// The member that stands for the class. Paths are not shortened, as that would have to be
    /// undone too.
    pub(super) fn find(&self, mut member: u32) -> u32 {
        while self.members[member as usize].parent != member {
            member = self.members[member as usize].parent;
        }
        member
    }

    pub(super) fn is_internal(&self, class: u32) -> bool {
        self.members[class as usize].is_internal
    }

    /// Whether the class was added since the last commit.
    pub(super) fn is_fresh(&self, class: u32) -> bool {
        class as usize >= self.committed
    }

    pub(super) fn set_internal(&mut self, class: u32, is_internal: bool) {
        self.edit(class).is_internal = is_internal;
    }

    pub(super) fn merge(&mut self, a: u32, b: u32) {
        let mut pair = [a, b].map(|member| self.find(member));
        pair.sort_by_key(|&class| self.members[class as usize].rank);
        let Member { rank, is_internal, .. } = self.members[pair[0] as usize];
        self.edit(pair[0]).parent = pair[1];
        let root = self.edit(pair[1]);
        root.rank = root.rank.max(rank + 1);
        root.is_internal &= is_internal;
    }

    fn edit(&mut self, member: u32) -> &mut Member {
        self.journal.push((member, self.members[member as usize]));
        &mut self.members[member as usize]
    }

    pub(super) fn commit(&mut self) {
        self.journal.clear();
        self.committed = self.members.len();
    }

    pub(super) fn undo(&mut self) {
        while let Some((member, old)) = self.journal.pop() {
            self.members[member as usize] = old;
        }
        self.members.truncate(self.committed);
    }

    /// Keeps just the classes of `used`, each as one member, and renumbers `used` to match.
    pub(super) fn compact<'a>(&mut self, used: impl Iterator<Item = &'a mut u32>) {
        let (mut kept, mut numbers) = (Self::default(), vec![None; self.len()]);
        for member in used {
            let class = self.find(*member);
            let number = &mut numbers[class as usize];
            *member = *number.get_or_insert_with(|| kept.add(self.is_internal(class)));
        }
        kept.commit();
        *self = kept;
    }
}
