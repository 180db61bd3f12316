//! What a table has apart from its values.

use std::sync::Arc;

use crate::base::{Field, Lists, Rows};
use crate::network::Role;
use crate::plan::{Argument, Plan};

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

    /// The columns of the variables whose weights this leaf carries.
    pub(crate) fn carried<'p>(&'p self, plan: &'p Plan) -> impl Iterator<Item = (u32, Field)> {
        self.columns(plan).filter(|column| plan.schedule.carriers[column.0 as usize] == self.number)
    }

    /// What each row adds to the total at `index`.
    pub(crate) fn amounts(&self, plan: &Plan, index: u32) -> Vec<i64> {
        let (network, mut sums) = (&plan.network, vec![0; self.keys.rows.len()]);
        let (Some(total), Some(own)) = (
            network.domain(index).total(),
            self.columns(plan).position(|column| column.0 == index),
        ) else {
            return sums;
        };
        for (factor, arguments) in
            plan.schedule.factors(self.pattern).filter(|each| each.0.role == Role::Increment)
        {
            let mut columns: Vec<_> = arguments.map(Argument::column).collect();
            if columns.pop() == Some(Some(own)) {
                for (sum, key) in sums.iter_mut().zip(self.keys.rows.iter()) {
                    let letters = columns
                        .iter()
                        .map(|column| column.map_or(0, |at| self.shape.fields[at].get(key) as u32));
                    *sum += total.amounts
                        [network.functions[factor.number as usize].at(letters) as usize]
                        as i64;
                }
            }
        }
        sums
    }

    /// Notes each variable's letter in one of the rows kept.
    pub(crate) fn write_letters(&self, plan: &Plan, row: u32, letters: &mut [u32]) {
        let key = self.keys.rows.key(row as usize);
        self.columns(plan)
            .for_each(|(index, field)| letters[index as usize] = field.get(key) as u32);
    }
}
