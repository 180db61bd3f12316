//! What one join does to the [keys](crate::base::Field) of its tables.

use smallvec::SmallVec;

use crate::base::{Field, Moves, Packer, Shared};
use crate::states::{JoinColumns, Kind, Merger, Merging, Monoid, Place};

/// A variable that both tables have. Rows pair only if they agree on it.
#[derive(Clone, Copy)]
pub(crate) struct SharedColumn {
    pub(crate) sides: [Field; 2],
    pub(crate) out: Option<Field>,
}

/// A column whose value stays as it is.
#[derive(Clone, Copy)]
pub(crate) struct UnchangedColumn {
    /// In each table and in the result.
    pub(crate) fields: [Option<Field>; 3],
    /// All its values are below this.
    pub(crate) values: u64,
}

/// A state that adds by a table. An empty field reads as 0, which is the identity.
pub(crate) struct AddedColumn {
    pub(crate) monoid: Shared<Monoid>,
    /// The sum has to be able to accept after at most this many further increments.
    pub(crate) more: u32,
    pub(crate) sides: [Field; 2],
    pub(crate) out: Field,
}

/// A join with its indices taken out. States are named by their domains in the network.
#[derive(Default)]
pub(crate) struct JoinPattern {
    /// The columns that each table alone contributes to the result.
    pub(crate) carried: [Moves; 2],
    pub(crate) shared: SmallVec<[SharedColumn; 8]>,
    /// All that is carried, shared or summed over, column by column.
    pub(crate) unchanged: Vec<UnchangedColumn>,
    /// The states that are merged while rows are paired. Those that close come first, as they are
    /// the most likely to fail.
    pub(crate) added: SmallVec<[AddedColumn; 6]>,
    /// Those that are merged afterwards.
    pub(crate) mergers: Vec<(u32, Box<dyn Merger>)>,
    /// Every state of the result, whether it changes or not.
    pub(crate) states: Vec<(u32, Place)>,
    /// The keys of each table and of the result.
    pub(crate) keys: [Packer; 3],
    /// Whether several pairs of rows may make one row.
    pub(crate) sums: bool,
    /// How many joins of the plan have this pattern.
    pub(crate) uses: u32,
}

impl JoinPattern {
    pub(super) fn add_unchanged(&mut self, column: UnchangedColumn) {
        let [left, right, out] = column.fields;
        self.unchanged.extend((column.values > 1).then_some(column));
        self.sums |= out.is_none();
        match (left, right, out) {
            (Some(left), Some(right), _) => {
                self.shared.push(SharedColumn { sides: [left, right], out })
            }
            (_, _, Some(Field { bits: 0, .. })) => {}
            (Some(from), None, Some(to)) => self.carried[0].push(from, to),
            (None, Some(from), Some(to)) => self.carried[1].push(from, to),
            _ => {}
        }
    }

    pub(super) fn add_state(&mut self, domain: u32, kind: &dyn Kind, columns: JoinColumns) {
        let [left, right, out] = columns.own;
        if let Some(own) = out {
            let boundary = columns.boundary.iter().filter_map(|fields| fields[2]);
            self.states.push((domain, Place::new(own, boundary)));
        }
        if columns.is_copy() {
            return columns.all().for_each(|fields| {
                let most = fields[2].map_or(0, Field::mask);
                self.add_unchanged(UnchangedColumn { fields, values: most.saturating_add(1) })
            });
        }
        self.sums = true;
        let more = columns.lookahead;
        match kind.merging(columns) {
            Merging::Sums(monoid) => {
                let at = if out.is_none() { 0 } else { self.added.len() };
                let [left, right, out] = [left, right, out].map(Option::unwrap_or_default);
                self.added.insert(at, AddedColumn { monoid, more, sides: [left, right], out });
            }
            Merging::Batches(merger) => self.mergers.push((domain, merger)),
        }
    }

    /// Whether no state has to be merged.
    pub(crate) fn is_stateless(&self) -> bool {
        self.added.is_empty() && self.mergers.is_empty()
    }
}
