//! Goes through the instructions of a plan, once.

use super::join::Join;
use super::pass::Pass;
use super::table::{Fixed, Leaf};
use crate::base::{Budget, Result};
use crate::plan::Instruction;
use crate::strategy::BATCH;

/// What is computed alongside the keys. It adds up the outcomes of all the slices that it is given.
pub(crate) trait Evaluator {
    type Table;

    /// About the bytes that a row takes.
    fn bytes_of_row(&self) -> usize;

    /// Starts a slice. The one before may have been abandoned.
    fn start(&mut self, _: &mut Pass, _: &Fixed) -> Result<()> {
        Ok(())
    }

    fn leaf(&mut self, leaf: Leaf) -> Result<Self::Table>;

    fn join(&mut self, join: &mut Join, tables: [Self::Table; 2]) -> Result<Self::Table>;

    /// The rows and the bytes of a table.
    fn size(&self, table: &Self::Table) -> (usize, usize);

    /// Bytes that the slice keeps beside its tables.
    fn kept_bytes(&self) -> usize {
        0
    }

    /// Ends a slice that has a solution, and says whether the other slices are still needed.
    fn finish(&mut self, root: Self::Table, budget: &Budget) -> Result<bool>;
}

/// It is told of each instruction that is done, with the rows of its table, and may stop the pass.
pub(crate) type Observer<'o> = &'o mut dyn FnMut(Instruction, usize) -> Result<()>;

/// An [`Evaluator`] of any type, so that its callers are compiled only once.
pub(crate) trait Task {
    fn row_bytes(&self) -> usize;

    /// Contracts the slice in which `fixed` holds, and says whether the others are still needed.
    fn contract(&mut self, pass: &mut Pass, fixed: &Fixed, observer: Observer) -> Result<bool>;
}

impl<E: Evaluator> Task for E {
    fn row_bytes(&self) -> usize {
        self.bytes_of_row()
    }

    fn contract(&mut self, pass: &mut Pass, fixed: &Fixed, observer: Observer) -> Result<bool> {
        let (budget, holding) = (pass.budget, pass.budget.holding());
        self.start(pass, fixed)?;
        let mut stack: Vec<(E::Table, usize)> = Vec::with_capacity(8);
        let (mut joins, mut unchecked_rows, mut waiting_bytes) = (0, 0, 0);
        for &instruction in &pass.plan.schedule.instructions {
            let table = match instruction {
                Instruction::Leaf { leaf, pattern } => {
                    let leaf = pass.leaf(leaf, pattern, fixed)?;
                    budget.fits(leaf.keys.rows.len() * self.bytes_of_row())?;
                    self.leaf(leaf)?
                }
                Instruction::Join { pattern, cost, .. } => {
                    let (right, left) =
                        stack.pop().zip(stack.pop()).expect("a join follows two tables");
                    (joins, waiting_bytes) = (joins + 1, waiting_bytes - left.1 - right.1);
                    // The fixed costs of the join and of one leaf.
                    budget.note_rows(16);
                    pass.start_join(joins - 1, pattern, cost);
                    self.join(&mut Join { pass, position: joins - 1, pattern }, [left.0, right.0])?
                }
            };
            let (rows, bytes) = self.size(&table);
            budget.note_table(rows);
            observer(instruction, rows)?;
            if rows == 0 {
                return Ok(true);
            }
            stack.push((table, bytes));
            (waiting_bytes, unchecked_rows) = (waiting_bytes + bytes, unchecked_rows + rows + 16);
            holding.set(waiting_bytes + self.kept_bytes())?;
            if unchecked_rows >= BATCH {
                unchecked_rows = 0;
                pass.check()?;
            }
        }
        self.finish(stack.pop().expect("a plan has a root").0, budget)
    }
}
