//! What one join does to the packed keys of its tables. Steps name columns by position only,
//! so the steps of a long input repeat.

use itertools::Itertools;

use crate::machine::STATE_BITS;

/// Where a column sits in a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    pub(crate) word: u32,
    pub(crate) shift: u32,
    pub(crate) bits: u32,
}

impl Field {
    #[inline]
    pub(crate) fn mask(self) -> u64 {
        u64::MAX.checked_shr(64 - self.bits).unwrap_or(0)
    }

    #[inline]
    pub(crate) fn get(self, key: &[u64]) -> u64 {
        key[self.word as usize] >> self.shift & self.mask()
    }

    /// Writes to a field that is still zero.
    #[inline]
    pub(crate) fn put(self, key: &mut [u64], value: u64) {
        key[self.word as usize] |= value << self.shift;
    }
}

/// Packs columns of these widths, and says how many words that takes.
pub(crate) fn layout(widths: impl Iterator<Item = u32>) -> (Vec<Field>, usize) {
    let (mut word, mut shift) = (0, 0);
    let place = |bits| {
        if shift + bits > 64 {
            (word, shift) = (word + 1, 0);
        }
        shift += bits;
        Field { word, shift: (shift - bits) % 64, bits }
    };
    let fields = widths.map(place).collect();
    (fields, word as usize + 1)
}

/// The bits that tell `size` values apart.
pub(crate) fn bits_for(size: usize) -> u32 {
    size.next_power_of_two().ilog2()
}

/// How two values of a column combine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Rule {
    /// They must be equal.
    Variable {
        bits: u32,
    },
    Counter {
        bits: u32,
        monoid: u32,
    },
    Machine {
        machine: u32,
        merge: u32,
    },
}

impl Rule {
    fn bits(self) -> u32 {
        match self {
            Rule::Variable { bits } | Rule::Counter { bits, .. } => bits,
            Rule::Machine { .. } => STATE_BITS,
        }
    }
}

/// A column of either table, by its position in each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Column {
    pub(super) rule: Rule,
    pub(super) sides: [Option<u16>; 2],
    pub(super) kept: bool,
    /// Whether only one table has it, and its value carries over.
    pub(super) is_unchanged: bool,
}

/// Copies a field to another key.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub(crate) from: Field,
    pub(crate) to: Field,
}

/// A variable that both tables have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shared {
    pub(crate) sides: [Field; 2],
    pub(crate) out: Option<Field>,
}

/// A counter or machine whose state has to be computed. It is checked if it is not kept.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Merged {
    pub(crate) rule: Rule,
    pub(crate) sides: [Option<Field>; 2],
    pub(crate) out: Option<Field>,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    /// The columns that each table alone contributes to the result.
    pub(crate) carried: [Vec<Move>; 2],
    pub(crate) shared: Vec<Shared>,
    /// Those most likely to fail come first, and the costly machines last.
    pub(crate) merged: Vec<Merged>,
    /// The machines' columns in the result.
    pub(crate) machines: Vec<(u32, Field)>,
    /// The words in a key of each table and of the result.
    pub(crate) words: [usize; 3],
    /// Whether some column closes, so that several pairs may make one row.
    pub(crate) sums: bool,
    /// How often the plan takes this step.
    pub(crate) uses: u32,
}

impl Step {
    pub(super) fn new(columns: &[Column]) -> Self {
        let [left, right] = [0, 1].map(|side| {
            let present = columns.iter().filter(|column| column.sides[side].is_some());
            layout(
                present.sorted_by_key(|column| column.sides[side]).map(|column| column.rule.bits()),
            )
        });
        let (out, out_words) =
            layout(columns.iter().filter(|column| column.kept).map(|column| column.rule.bits()));
        let (carried, shared, merged, machines) = Default::default();
        let mut step = Step {
            carried,
            shared,
            merged,
            machines,
            words: [left.1, right.1, out_words],
            sums: columns.iter().any(|column| !column.kept),
            uses: 0,
        };
        let mut out = out.into_iter();
        for column in columns {
            let out = if column.kept { out.next() } else { None };
            let sides = [(0, &left.0), (1, &right.0)]
                .map(|(side, fields)| column.sides[side].map(|at| fields[usize::from(at)]));
            if let (Rule::Machine { machine, .. }, Some(field)) = (column.rule, out) {
                step.machines.push((machine, field));
            }
            match (column.rule, sides) {
                (Rule::Variable { .. }, [Some(left), Some(right)]) => {
                    step.shared.push(Shared { sides: [left, right], out })
                }
                _ if column.is_unchanged => {
                    let side = usize::from(sides[0].is_none());
                    if let Some((from, to)) = sides[side].zip(out) {
                        push_move(&mut step.carried[side], Move { from, to });
                    }
                }
                (rule, sides) => step.merged.push(Merged { rule, sides, out }),
            }
        }
        step.merged.sort_by_key(|merged| {
            (matches!(merged.rule, Rule::Machine { .. }), merged.out.is_some())
        });
        step
    }
}

/// Adds a move, as part of the last one if it continues that.
pub(crate) fn push_move(moves: &mut Vec<Move>, next: Move) {
    let continues =
        |last: Field, next: Field| last.word == next.word && last.shift + last.bits == next.shift;
    match moves.last_mut() {
        Some(last) if continues(last.from, next.from) && continues(last.to, next.to) => {
            last.from.bits += next.from.bits;
            last.to.bits += next.to.bits;
        }
        _ => moves.push(next),
    }
}
