//! What a table has apart from its values.

use std::sync::Arc;

use crate::base::{Field, Lists, Rows};
use crate::plan::Plan;

/// Variables with the letters that they are held at.
pub(crate) type Fixed = [(u32, u32)];

/// Tables with the same number have the same keys in the same order. Numbers last for one pass.
#[derive(Clone, Debug)]
pub(crate) struct Keys {
    pub(crate) rows: Arc<Rows>,
    pub(super) number: Option<u32>,
}

impl From<Rows> for Keys {
    fn from(rows: Rows) -> Self {
        Keys { rows: rows.into(), number: None }
    }
}

/// For each row of a join, the pairs of rows that make it.
pub(crate) type PairLists = Arc<Lists<[u32; 2]>>;

/// The outcome of a join, kept for later joins of the same rows.
pub(super) struct KeptJoin {
    pub(super) keys: Keys,
    pub(super) pairs: PairLists,
    /// The most pairs of one row.
    pub(super) widest: usize,
}

/// The rows of all leaves that differ only in their indices and weights.
pub(super) struct Shape {
    pub(super) rows: Arc<Rows>,
    /// By column.
    pub(super) fields: Vec<Field>,
}

/// A leaf of the plan, with its rows.
#[derive(Clone)]
pub(crate) struct Leaf {
    pub(super) number: u32,
    pub(super) pattern: u32,
    pub(super) shape: Arc<Shape>,
    /// Whether the slice keeps only some of the shape's rows; and the keys of those that it keeps.
    pub(crate) is_cut: bool,
    pub(crate) keys: Keys,
}

impl Leaf {
    /// Each column's index and field.
    pub(crate) fn columns<'p>(&'p self, plan: &'p Plan) -> impl Iterator<Item = (u32, Field)> {
        plan.schedule.leaf_columns[self.number]
            .iter()
            .copied()
            .zip(self.shape.fields.iter().copied())
    }

    /// Notes each variable's letter in one of the rows kept.
    pub(crate) fn write_letters(&self, plan: &Plan, row: u32, letters: &mut [u32]) {
        let key = self.keys.rows.key(row as usize);
        self.columns(plan)
            .for_each(|(index, field)| letters[index as usize] = field.get(key) as u32);
    }
}
