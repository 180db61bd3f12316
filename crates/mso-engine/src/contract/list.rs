//! All solutions, one at a time. One pass keeps every way to make every row, and from the root
//! down each way leads to a solution, so the delay is linear.

use std::sync::Arc;

use super::reuse::Pairs;
use super::{Evaluator, Job, Keys, Leaf, Pass, run};
use crate::base::Result;
use crate::plan::Plan;

enum Ways {
    Leaf(Box<Leaf>),
    Join(Arc<Pairs>),
}

#[derive(Default)]
pub(crate) struct Listing {
    /// From the root down, once the pass is over.
    tables: Vec<Ways>,
    bytes: usize,
    /// The pair that the next solution takes at each table; absent if there is none.
    choices: Option<Vec<u32>>,
}

impl Listing {
    pub(crate) fn new(job: &mut Job) -> Result<Self> {
        run(job.plan, job, false, Listing::default)
    }
}

impl Evaluator for Listing {
    type Table = Keys;

    const ROW_BYTES: usize = 64;

    fn leaf(&mut self, leaf: Leaf) -> Result<Keys> {
        self.tables.push(Ways::Leaf(leaf.clone().into()));
        self.bytes += size_of::<Leaf>();
        Ok(leaf.keys)
    }

    fn join(
        &mut self,
        pass: &mut Pass,
        step: u32,
        _: f32,
        [left, right]: [Keys; 2],
    ) -> Result<Keys> {
        let pairs = match pass.kept_pairs(step, [&left, &right])? {
            Some(kept) => kept,
            None => {
                pass.all_pairs(step, [&left, &right], false)?.expect("there is no limit").into()
            }
        };
        self.bytes += if Arc::strong_count(&pairs) <= 2 {
            pairs.pairs.bytes() + pairs.keys.rows.bytes()
        } else {
            0
        };
        self.tables.push(Ways::Join(pairs.clone()));
        Ok(pairs.keys.clone())
    }

    fn size(&self, keys: &Keys) -> (usize, usize) {
        (keys.rows.len(), 0)
    }

    fn kept_bytes(&self) -> usize {
        self.bytes
    }

    fn finish(&mut self, root: Option<Keys>) -> bool {
        self.tables.reverse();
        self.choices = root.map(|_| vec![0; self.tables.len()]);
        false
    }
}

impl Listing {
    /// Each variable's letter in the next solution. The plan is the one that was listed.
    pub(crate) fn next(&mut self, plan: &Plan) -> Option<Vec<u32>> {
        let choices = self.choices.as_mut()?;
        let mut letters = vec![0; plan.network.indices.len()];
        let mut rows = vec![0];
        let mut last_open = None;
        for (table, ways) in self.tables.iter().enumerate() {
            let row = rows.pop().expect("each table is used once");
            match ways {
                Ways::Leaf(leaf) => leaf.write_letters(plan, row, &mut letters),
                Ways::Join(all) => {
                    let (pairs, choice) = (&all.pairs[row], choices[table] as usize);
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
