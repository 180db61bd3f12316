//! What one join does to the [keys](crate::base::Field) of its tables.

use smallvec::SmallVec;

use crate::base::{Field, Moves, Packer};
use crate::machine::{Gluing, Lanes};

/// How two values of a column combine.
#[derive(Clone, Copy, Debug)]
pub(super) enum Rule {
    /// Only one table has it, and its value carries over.
    Carry,
    /// They are letters, and must be equal.
    Match,
    /// They are states of a counter of this domain, which can get so many more increments.
    Add(u32, u32),
    /// They are states of a machine of this domain, and this is the merge of their boundaries.
    Merge(u32, u32),
}

/// A column, by its field in each table and in the result. It closes if the result lacks it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    pub(super) rule: Rule,
    pub(super) fields: [Option<Field>; 3],
}

/// A variable that both tables have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SharedColumn {
    pub(crate) sides: [Field; 2],
    pub(crate) out: Option<Field>,
}

/// A counter whose state has to be computed. An empty field reads as 0, which is its identity.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CounterColumn {
    pub(crate) domain: u32,
    /// The sum has to be able to accept after at most this many further increments.
    pub(crate) more: u32,
    pub(crate) sides: [Field; 2],
    pub(crate) out: Option<Field>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct MachineColumn {
    pub(crate) domain: u32,
    pub(crate) merge: u32,
    pub(crate) sides: [Option<Field>; 2],
    pub(crate) out: Option<Field>,
}

/// A state that closes has to be an accepting one.
#[derive(Clone, Debug, Default)]
pub(crate) struct Step {
    /// The columns that each table alone contributes to the result.
    pub(crate) carried: [Moves; 2],
    pub(crate) shared: SmallVec<[SharedColumn; 8]>,
    /// Those that close come first, as they are the most likely to fail.
    pub(crate) counters: SmallVec<[CounterColumn; 6]>,
    pub(crate) machines: Vec<MachineColumn>,
    pub(crate) gluings: Vec<Gluing>,
    /// The domain and the field of each counter and machine in the result, whether it changes or not.
    pub(crate) kept_states: SmallVec<[(u32, Field); 6]>,
    /// Likewise the partitions, if they are narrow.
    pub(crate) kept_partitions: Vec<Lanes>,
    /// The keys of each table and of the result.
    pub(crate) keys: [Packer; 3],
    /// Whether several pairs of rows may make one row.
    pub(crate) sums: bool,
    /// How often the plan takes this step.
    pub(crate) uses: u32,
}

impl Step {
    pub(super) fn add(&mut self, Column { rule, fields: [left, right, out] }: Column) {
        self.sums |= out.is_none() || matches!(rule, Rule::Add(..) | Rule::Merge(..));
        let sides = [left.unwrap_or_default(), right.unwrap_or_default()];
        match rule {
            Rule::Carry => {
                let side = usize::from(left.is_none());
                out.into_iter().for_each(|to| self.carried[side].push(sides[side], to));
            }
            Rule::Match => self.shared.push(SharedColumn { sides, out }),
            Rule::Add(domain, more) => {
                let at = if out.is_none() { 0 } else { self.counters.len() };
                self.counters.insert(at, CounterColumn { domain, more, sides, out });
            }
            Rule::Merge(domain, merge) => {
                self.machines.push(MachineColumn { domain, merge, sides: [left, right], out });
            }
        }
    }

    /// Whether no state has to be computed.
    pub(crate) fn is_stateless(&self) -> bool {
        self.counters.is_empty() && self.machines.is_empty() && self.gluings.is_empty()
    }
}
