//! All solutions, one at a time. One pass keeps every way to make every row, and from the root
//! down each way leads to a solution, so the delay is linear.

use std::sync::Arc;

use super::leaf::Leaf;
use super::symbolic::{Program, Symbolic};
use super::{Evaluator, Job, Rows};
use crate::error::Result;

enum Ways {
    Leaf(Box<Leaf>),
    Join(Arc<Program>),
}

/// Yields each variable's letter in each solution.
#[derive(Default)]
pub(crate) struct Listing {
    variable_count: usize,
    /// From the root down, once the pass is over.
    tables: Vec<Ways>,
    bytes: usize,
    /// The pair that the next solution takes at each table; absent if there is none.
    choices: Option<Vec<u32>>,
}

impl Listing {
    pub(crate) fn new(Job { compiled, options, fixed, .. }: Job) -> Result<Self> {
        let mut listing =
            Listing { variable_count: compiled.network.variables.len(), ..Listing::default() };
        compiled.run(options, fixed, false, &mut listing)?;
        Ok(listing)
    }
}

impl Evaluator for Listing {
    type Table = Arc<Rows>;

    const ROW_BYTES: usize = 64;

    fn leaf(&mut self, leaf: Leaf, rows: Arc<Rows>) -> Result<Arc<Rows>> {
        self.tables.push(Ways::Leaf(Box::new(leaf)));
        self.bytes += size_of::<Leaf>();
        Ok(rows)
    }

    fn join(
        &mut self,
        symbolic: &mut Symbolic,
        step: u32,
        _: f32,
        [left, right]: [Arc<Rows>; 2],
    ) -> Result<Arc<Rows>> {
        let program = match symbolic.reusable(step, [&left, &right])? {
            Some(program) => program,
            None => Arc::new(
                symbolic.program(step, [&left, &right], usize::MAX)?.expect("there is no limit"),
            ),
        };
        self.bytes += if Arc::strong_count(&program) <= 2 { program.pairs.bytes() } else { 0 };
        self.tables.push(Ways::Join(program.clone()));
        Ok(program.rows.clone())
    }

    fn size(&self, rows: &Arc<Rows>) -> (usize, usize) {
        (rows.len(), 0)
    }

    fn kept_bytes(&self) -> usize {
        self.bytes
    }

    fn finish(&mut self, root: Option<Arc<Rows>>) -> bool {
        self.tables.reverse();
        self.choices = root.map(|_| vec![0; self.tables.len()]);
        false
    }
}

impl Iterator for Listing {
    type Item = Vec<u32>;

    fn next(&mut self) -> Option<Vec<u32>> {
        let choices = self.choices.as_mut()?;
        let mut letters = vec![0; self.variable_count];
        let mut rows = vec![0];
        let mut last_open = None;
        for (table, ways) in self.tables.iter().enumerate() {
            let row = rows.pop().expect("each table is used once");
            match ways {
                Ways::Leaf(leaf) => leaf.write_letters(row, &mut letters),
                Ways::Join(program) => {
                    let (pairs, choice) = (&program.pairs[row], choices[table] as usize);
                    rows.extend(pairs[choice]);
                    last_open = if choice + 1 < pairs.len() { Some(table) } else { last_open };
                }
            }
        }
        match last_open {
            Some(table) => {
                choices[table] += 1;
                choices[table + 1..].fill(0);
            }
            None => self.choices = None,
        }
        Some(letters)
    }
}
