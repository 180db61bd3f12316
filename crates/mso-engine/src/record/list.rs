//! All solutions, one at a time: the descents in lexicographic order, so the delay is linear.

use super::tables::{Fork, Record};
use crate::plan::Plan;

pub(crate) struct Listing {
    record: Record,
    /// The pair that the next solution takes at each table; absent if there is none.
    choices: Option<Vec<u32>>,
}

impl Listing {
    pub(crate) fn new(record: Record) -> Self {
        Listing {
            choices: (!record.tables.is_empty()).then(|| vec![0; record.tables.len()]),
            record,
        }
    }

    /// Each variable's letter in the next solution. The plan is the one that was listed.
    pub(crate) fn next(&mut self, plan: &Plan) -> Option<Vec<u32>> {
        let (choices, mut last_open) = (self.choices.as_mut()?, None);
        let letters = self.record.letters(plan, |Fork { table, pairs, .. }| {
            let choice = choices[table] as usize;
            last_open = if choice + 1 < pairs.len() { Some(table) } else { last_open };
            Some(choice)
        });
        match last_open {
            Some(table) => {
                choices[table] += 1;
                choices[..table].fill(0);
            }
            None => self.choices = None,
        }
        letters
    }
}
