//! Finds which rows of two tables agree on their variables and counters, and the key that they
//! make. It reads only immutable tables: other states are merged on each batch afterwards.

use std::ops::Range;

use smallvec::SmallVec;

use super::partner_table::PartnerTable;
use crate::base::{Buckets, Budget, Field, Moves, Optimisation, Packer, RowSet, Rows};
use crate::plan::JoinPattern;
use crate::states::{Batch, Monoid};
use crate::strategy::{BATCH, suits_partner_table};

/// Buffers that outlast a small join.
#[derive(Default)]
pub(super) struct JoinScratch {
    pub(super) partners: Partners,
    pub(super) buffers: PieceBuffers,
}

#[derive(Default)]
pub(super) struct PieceBuffers {
    pub(super) batch: Batch,
    /// The result's keys so far, and the row that each pair of the batch makes.
    pub(super) made: RowSet,
    pub(super) rows: Vec<u32>,
}

/// The smaller table, sorted by its shared variables and then by the state of each counter, or
/// *level*. That makes it a flattened trie, in which a state that fails skips all rows below it.
#[derive(Default)]
pub(super) struct Partners {
    /// Numbers the values of the shared variables, and has the places of each number.
    groups: RowSet,
    places: Buckets,
    /// For each place: its row, and what that contributes to the result's key.
    rows: Vec<u32>,
    carried: Vec<u64>,
    /// For each place and level: the state, and the next place that differs up to that level.
    branches: Vec<[u32; 2]>,
    /// For each place, how many levels it has in common with the place before.
    common: Vec<u32>,
}

/// A join, ready to go through any rows of its larger table.
pub(super) struct Pairing<'a> {
    outer: &'a Rows,
    /// Which side that is, and how its keys give the shared variables and its part of the result.
    side: usize,
    matching: Moves,
    carried: Moves,
    /// The words of the shared variables, and of the result's key.
    words: [usize; 2],
    levels: Vec<Level<'a>>,
    partners: &'a Partners,
    partner_table: Option<PartnerTable>,
}

struct Level<'a> {
    monoid: &'a Monoid,
    own: Field,
    out: Field,
    more: u32,
}

impl<'a> Pairing<'a> {
    /// The bytes that it will take.
    pub(super) fn bytes(pattern: &JoinPattern, tables: [&Rows; 2]) -> usize {
        tables[0].len().min(tables[1].len())
            * (40 + 8 * (pattern.added.len() + pattern.keys[2].words()))
    }

    pub(super) fn new(
        pattern: &'a JoinPattern,
        tables: [&'a Rows; 2],
        partners: &'a mut Partners,
        budget: &Budget,
    ) -> Self {
        let side = usize::from(tables[1].len() > tables[0].len());
        let (mut shared, mut matching) = (Packer::default(), <[Moves; 2]>::default());
        let mut carried = pattern.carried[side].clone();
        for column in &pattern.shared {
            let to = shared.place(column.sides[0].bits);
            (0..2).for_each(|each| matching[each].push(column.sides[each], to));
            column.out.into_iter().for_each(|to| carried.push(column.sides[side], to));
        }
        partners.arrange(pattern, tables[1 - side], 1 - side, shared, &matching[1 - side]);
        let levels = pattern.added.iter().map(|column| Level {
            monoid: &column.monoid,
            own: column.sides[side],
            out: column.out,
            more: column.more,
        });
        let (matching, words) =
            (std::mem::take(&mut matching[side]), [shared.words(), pattern.keys[2].words()]);
        let (outer, levels, partner_table) = (tables[side], levels.collect(), None);
        let mut pairing =
            Pairing { outer, side, matching, carried, words, levels, partners, partner_table };
        let letters = pattern.shared.iter().map(|column| (column.sides[side], u32::MAX));
        let states = pairing.levels.iter().map(|level| (level.own, level.monoid.len() as u32));
        let read = letters.chain(states).filter(|each| each.0.bits > 0);
        let bits = read.clone().map(|each| u32::from(each.0.bits)).sum();
        if suits_partner_table(bits, tables[side].len(), tables[1 - side].len())
            && budget.applies(Optimisation::PartnerTables)
        {
            pairing.partner_table =
                Some(PartnerTable::new(read, tables[side].words, side, |samples| {
                    let (mut all, mut rows) = (Batch::default(), 0..samples.len() as u32);
                    while !rows.is_empty() {
                        pairing.walk_trie(samples, &mut rows, &mut all);
                    }
                    all
                }));
        }
        pairing
    }

    /// The larger table.
    pub(super) fn outer(&self) -> &Rows {
        self.outer
    }

    /// The columns of the larger table that go into the result as they are.
    pub(super) fn carried(&self) -> &Moves {
        &self.carried
    }

    /// Takes `rows` until there has been a batch's worth of work, and says how much. They are
    /// positions in `list`, if there is one.
    pub(super) fn fill(
        &self,
        list: Option<&[u32]>,
        rows: &mut Range<u32>,
        batch: &mut Batch,
    ) -> usize {
        batch.pairs.clear();
        batch.keys.clear();
        let rows = &mut rows.map(|at| list.map_or(at, |list| list[at as usize]));
        match &self.partner_table {
            Some(partner_table) => {
                partner_table.fill(self.outer, &self.carried, self.words[1], rows, batch)
            }
            None => self.walk_trie(self.outer, rows, batch),
        }
    }

    /// Adds to `batch` what the trie has for some `rows` of `outer`.
    fn walk_trie(
        &self,
        outer: &Rows,
        rows: &mut impl Iterator<Item = u32>,
        batch: &mut Batch,
    ) -> usize {
        match (outer.words, self.words) {
            (1, [1, 1]) => self.walk_trie_with((&outer.keys, 1), rows, batch, &mut [0], &mut [0]),
            (2, [1, 2]) => {
                self.walk_trie_with((&outer.keys, 2), rows, batch, &mut [0], &mut [0; 2])
            }
            (words, lengths) => {
                let [mut wanted, mut key] = lengths.map(|len| vec![0; len]);
                self.walk_trie_with((&outer.keys, words), rows, batch, &mut wanted, &mut key)
            }
        }
    }

    /// Inlined for each length, so that short keys stay in registers.
    #[inline(always)]
    fn walk_trie_with(
        &self,
        (outer, words): (&[u64], usize),
        rows: &mut impl Iterator<Item = u32>,
        batch: &mut Batch,
        wanted: &mut [u64],
        key: &mut [u64],
    ) -> usize {
        let (partners, levels, mut work) = (self.partners, &self.levels[..], 0);
        while work < BATCH
            && let Some(row) = rows.next()
        {
            let own = &outer[row as usize * words..][..words];
            wanted.fill(0);
            self.matching.apply(own, wanted);
            work += 1;
            let Some(group) = partners.groups.find(wanted) else { continue };
            key.fill(0);
            self.carried.apply(own, key);
            let mut emit = |key: &[u64], place: usize| {
                let partner = partners.rows[place];
                batch.pairs.push(if self.side == 0 { [row, partner] } else { [partner, row] });
                let carried = &partners.carried[place * key.len()..][..key.len()];
                key.iter().zip(carried).for_each(|(own, other)| batch.keys.push(own | other));
            };
            let Range { start: mut place, end } = partners.places.range(group as usize);
            if levels.is_empty() {
                work += end - place;
                (place..end).for_each(|place| emit(key, place));
                continue;
            }
            'places: while place < end {
                work += 1;
                let branches = &partners.branches[place * levels.len()..][..levels.len()];
                for level in partners.common[place] as usize..levels.len() {
                    let (Level { monoid, own: field, out, more }, [other, next]) =
                        (&levels[level], branches[level]);
                    let state = monoid.add(field.get(own) as u32, other);
                    if !monoid.can_accept(state, *more) {
                        place = next as usize;
                        continue 'places;
                    }
                    out.set(key, u64::from(state));
                }
                emit(key, place);
                place += 1;
            }
        }
        work
    }
}

impl Partners {
    fn arrange(
        &mut self,
        pattern: &JoinPattern,
        table: &Rows,
        side: usize,
        shared: Packer,
        matching: &Moves,
    ) {
        let Partners { groups, places, rows, carried, branches, common } = self;
        let (levels, words) = (pattern.added.len(), pattern.keys[2].words());
        groups.reset(shared, table.len());
        // The groups wait in `common` until the rows are sorted.
        common.clear();
        let wanted = &mut SmallVec::<[u64; 4]>::from_elem(0, shared.words())[..];
        common.extend(table.iter().map(|key| {
            wanted.iter_mut().for_each(|word| *word = 0);
            matching.apply(key, wanted);
            groups.row(wanted)
        }));
        places.count(groups.len(), common.iter().map(|&group| group as usize));
        rows.resize(table.len(), 0);
        common.iter().zip(0..).for_each(|(&group, row)| rows[places.place(group as usize)] = row);

        let state = |row: u32, level: usize| {
            pattern.added[level].sides[side].get(table.key(row as usize)) as u32
        };
        let first_difference =
            |a: u32, b: u32| (0..levels).find(|&level| state(a, level) != state(b, level));
        branches.resize(levels * table.len(), [0; 2]);
        for Range { start, end } in
            (0..if levels > 0 { groups.len() } else { 0 }).map(|group| places.range(group))
        {
            let states = |&a: &u32, &b: &u32| {
                first_difference(a, b).map_or(a.cmp(&b), |at| state(a, at).cmp(&state(b, at)))
            };
            rows[start..end].sort_unstable_by(states);
            for place in (start..end).rev() {
                let same = if place > start {
                    first_difference(rows[place - 1], rows[place])
                } else {
                    Some(0)
                };
                common[place] = same.unwrap_or(levels) as u32;
                for level in 0..levels {
                    let continues = place + 1 < end && common[place + 1] as usize > level;
                    let next = if continues {
                        branches[(place + 1) * levels + level][1]
                    } else {
                        place as u32 + 1
                    };
                    branches[place * levels + level] = [state(rows[place], level), next];
                }
            }
        }
        carried.clear();
        carried.resize(words * table.len(), 0);
        for (&row, key) in rows.iter().zip(carried.chunks_exact_mut(words)) {
            pattern.carried[side].apply(table.key(row as usize), key);
        }
    }
}
