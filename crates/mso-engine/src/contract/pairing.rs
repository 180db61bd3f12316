//! Finds which rows of two tables combine, and into which row. No value is looked at.

use itertools::Itertools;
use smallvec::SmallVec;

use super::rows::{RowSet, Rows};
use crate::error::{Error, Result};
use crate::machine::{Machine, Merge, STATE_BITS};
use crate::network::{DEAD, Monoid};
use crate::plan::{Merged, Move, Rule, Step, layout, push_move};
use crate::watch::Watch;

/// A row of each table, and the row of the result that they make.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Triple {
    pub(crate) sides: [u32; 2],
    pub(crate) out: u32,
}

/// Takes triples in batches, with the number of result rows so far. Returns the bytes that it holds.
pub(crate) type Sink<'s> = dyn FnMut(&[Triple], usize) -> Result<usize> + 's;

const BATCH: usize = 1 << 12;

type Key = SmallVec<[u64; 4]>;

/// What combining states takes.
pub(super) struct Algebra<'a, 'm> {
    pub(super) monoids: &'a [Monoid],
    pub(super) merges: &'a [Merge],
    pub(super) machines: &'m mut [Machine<'a>],
    pub(super) watch: &'a Watch<'a>,
}

#[inline]
fn apply(moves: &[Move], from: &[u64], to: &mut [u64]) {
    moves.iter().for_each(|each| each.to.put(to, each.from.get(from)));
}

/// The smaller table, as a tree that branches on the shared variables and then on each merged
/// column. A state that fails prunes all the rows below it.
struct Trie {
    /// The words of the shared variables of each branch at the top.
    matches: Rows,
    /// For each level, where each branch's children start in the next, or in `rows` after the last.
    starts: Vec<Vec<u32>>,
    /// For each level after the first, the state of each branch.
    states: Vec<Vec<u32>>,
    rows: Vec<u32>,
    /// What each of `rows` contributes to the result's key.
    carried: Vec<u64>,
}

struct Pairing<'a, 'm, 'p> {
    algebra: Algebra<'a, 'm>,
    step: &'p Step,
    /// The side of the table that is walked.
    outer: usize,
    trie: &'p Trie,
    row: u32,
    states: Vec<u32>,
    key: Key,
    out: RowSet,
    triples: Vec<Triple>,
    work: usize,
    sink: &'p mut Sink<'p>,
}

/// Feeds `sink` the triples of a step, and returns the result's rows.
pub(super) fn pair<'p>(
    algebra: Algebra,
    step: &Step,
    tables: [&Rows; 2],
    sink: &mut Sink<'p>,
) -> Result<Rows> {
    let outer = usize::from(tables[1].len() > tables[0].len());
    let (fields, words) = layout(step.shared.iter().map(|shared| shared.sides[0].bits));
    let matching = [0, 1].map(|side| {
        let mut moves = Vec::new();
        step.shared
            .iter()
            .zip(&fields)
            .for_each(|(shared, &to)| push_move(&mut moves, Move { from: shared.sides[side], to }));
        moves
    });
    let mut carried = step.carried[outer].clone();
    carried.extend(
        step.shared
            .iter()
            .filter_map(|shared| Some(Move { from: shared.sides[outer], to: shared.out? })),
    );
    let identity = |merged: &Merged| match merged.rule {
        Rule::Machine { machine, .. } if merged.sides.contains(&None) => {
            algebra.machines[machine as usize].identity()
        }
        _ => Ok(0),
    };
    let identities = step.merged.iter().map(identity).collect::<Result<Vec<u32>>>()?;
    let state = |side: usize, level: usize, key: &[u64]| {
        step.merged[level].sides[side].map_or(identities[level], |field| field.get(key) as u32)
    };

    let inner = 1 - outer;
    algebra
        .watch
        .fits(tables[inner].len() * 8 * (2 * (words + step.merged.len()) + step.words[2] + 1))?;
    let trie = Trie::new(tables[inner], words, step, inner, &matching[inner], |level, key| {
        state(inner, level, key)
    });
    let out_bits = step
        .carried
        .iter()
        .flatten()
        .map(|each| each.to)
        .chain(step.shared.iter().filter_map(|shared| shared.out));
    let out_bits = out_bits
        .chain(step.merged.iter().filter_map(|merged| merged.out))
        .map(|field| field.shift + field.bits)
        .max();
    let mut sink = |triples: &[Triple], rows: usize| sink(triples, rows);
    let mut pairing = Pairing {
        algebra,
        step,
        outer,
        trie: &trie,
        row: 0,
        states: identities.clone(),
        key: Key::from_elem(0, step.words[2]),
        out: RowSet::new(step.words[2], out_bits.unwrap_or(0), tables[outer].len()),
        triples: Vec::new(),
        work: 0,
        sink: &mut sink,
    };
    let mut wanted = Key::from_elem(0, words);
    for (key, row) in tables[outer].iter().zip(0..) {
        wanted.iter_mut().for_each(|word| *word = 0);
        apply(&matching[outer], key, &mut wanted);
        let Some(branch) = trie.find(&wanted) else { continue };
        pairing.row = row;
        pairing.key.iter_mut().for_each(|word| *word = 0);
        apply(&carried, key, &mut pairing.key);
        pairing
            .states
            .iter_mut()
            .enumerate()
            .for_each(|(level, slot)| *slot = state(outer, level, key));
        pairing.descend(0, branch)?;
    }
    pairing.flush()?;
    Ok(pairing.out.rows)
}

impl Trie {
    fn new(
        table: &Rows,
        words: usize,
        step: &Step,
        side: usize,
        matching: &[Move],
        state: impl Fn(usize, &[u64]) -> u32,
    ) -> Self {
        let levels = step.merged.len();
        let mut paths = Rows::new(words + levels, vec![0; (words + levels) * table.len()]);
        for (key, path) in table.iter().zip(paths.keys.chunks_exact_mut(words + levels)) {
            apply(matching, key, path);
            (0..levels).for_each(|level| path[words + level] = u64::from(state(level, key)));
        }
        let rows =
            (0..table.len() as u32).sorted_by_key(|&row| paths.key(row as usize)).collect_vec();
        let carried = vec![0; step.words[2] * rows.len()];
        let mut trie = Trie {
            matches: Rows::new(words, vec![]),
            starts: vec![vec![]; levels + 1],
            states: vec![vec![]; levels],
            rows,
            carried,
        };
        let mut previous: &[u64] = &[];
        for at in 0..=table.len() {
            let Some(&row) = trie.rows.get(at) else {
                (0..=levels).for_each(|level| trie.open_branch(level, at));
                break;
            };
            let path = paths.key(row as usize);
            let common = path.iter().zip(previous).take_while(|(a, b)| a == b).count();
            for level in (common + 1).saturating_sub(words)..=levels {
                match level {
                    0 => trie.matches.keys.extend_from_slice(&path[..words]),
                    _ => trie.states[level - 1].push(path[words + level - 1] as u32),
                }
                trie.open_branch(level, at);
            }
            apply(
                &step.carried[side],
                table.key(row as usize),
                &mut trie.carried[at * step.words[2]..],
            );
            previous = path;
        }
        trie
    }

    fn open_branch(&mut self, level: usize, row: usize) {
        let start = self.states.get(level).map_or(row, Vec::len);
        self.starts[level].push(start as u32);
    }

    #[inline]
    fn find(&self, wanted: &[u64]) -> Option<usize> {
        if let [only] = wanted {
            return self.matches.keys.binary_search(only).ok();
        }
        let (mut low, mut high) = (0, self.matches.len());
        while low < high {
            let middle = (low + high) / 2;
            if self.matches.key(middle) < wanted { low = middle + 1 } else { high = middle }
        }
        (low < self.matches.len() && self.matches.key(low) == wanted).then_some(low)
    }
}

impl Pairing<'_, '_, '_> {
    /// Pairs the current row with all the rows below a branch.
    fn descend(&mut self, level: usize, branch: usize) -> Result<()> {
        let trie = self.trie;
        let children = trie.starts[level][branch] as usize..trie.starts[level][branch + 1] as usize;
        self.work += children.len();
        let Some(merged) = self.step.merged.get(level) else {
            children.for_each(|at| self.emit(at));
            return if self.work < BATCH { Ok(()) } else { self.flush() };
        };
        for child in children {
            let mut states = [self.states[level], trie.states[level][child]];
            states.swap(0, self.outer);
            let state = self.algebra.combine(merged, states)?;
            if state != DEAD {
                if let Some(field) = merged.out {
                    self.key[field.word as usize] &= !(field.mask() << field.shift);
                    field.put(&mut self.key, u64::from(state));
                }
                self.descend(level + 1, child)?;
            }
        }
        if self.work < BATCH { Ok(()) } else { self.flush() }
    }

    #[inline]
    fn emit(&mut self, at: usize) {
        let out = match self.key[..] {
            [only] => self.out.row(&[only | self.trie.carried[at]]),
            _ => {
                let carried = &self.trie.carried[at * self.key.len()..];
                self.out.row(&self.key.iter().zip(carried).map(|(a, b)| a | b).collect::<Key>())
            }
        };
        let mut sides = [self.row, self.trie.rows[at]];
        sides.swap(0, self.outer);
        self.triples.push(Triple { sides, out });
    }

    fn flush(&mut self) -> Result<()> {
        let watch = self.algebra.watch;
        watch.worked(std::mem::take(&mut self.work))?;
        if self.out.rows.len() > (u32::MAX / 2) as usize {
            return Err(Error::Memory("a table has too many rows to number".into()));
        }
        let held = (self.sink)(&self.triples, self.out.rows.len())?;
        self.triples.clear();
        watch.fits(
            held + self.out.bytes()
                + self.algebra.machines.iter().map(Machine::bytes).sum::<usize>(),
        )
    }
}

impl Algebra<'_, '_> {
    #[inline]
    fn combine(&mut self, merged: &Merged, [left, right]: [u32; 2]) -> Result<u32> {
        let is_last = merged.out.is_none();
        Ok(match merged.rule {
            Rule::Counter { monoid, .. } => {
                let monoid = &self.monoids[monoid as usize];
                let state = monoid.add(left, right);
                if state != DEAD && is_last && !monoid.accepts(state) { DEAD } else { state }
            }
            Rule::Machine { machine, merge } => {
                let machine = &mut self.machines[machine as usize];
                match machine.merge(&self.merges[merge as usize], left, right)? {
                    DEAD => DEAD,
                    state if state >> STATE_BITS != 0 => {
                        return Err(Error::TooHard(format!(
                            "a condition needs more than 2^{STATE_BITS} states"
                        )));
                    }
                    state if is_last && !machine.accepts(state) => DEAD,
                    state => state,
                }
            }
            Rule::Variable { .. } => unreachable!("variables are matched, not merged"),
        })
    }
}
