//! The sum over all solutions of the product of their weights.

use std::cell::OnceCell;

use super::blocks::{self, BlockJoin};
use super::join::{Fold, Join};
use super::pass::Pass;
use super::pieces::Paired;
use super::table::{Fixed, Keys, Leaf};
use super::task::{Evaluator, Observer, Task};
use super::values::{Arithmetic, Placement, StackIn, TiledKeys, ValueStack};
use super::weigh::{SharedWeights, Weigher, Weights};
use crate::base::{Budget, Optimisation, Result, Rows};
use crate::numbers::Semiring;
use crate::plan::{Instruction, Plan, Schedule};
use crate::strategy;

pub(crate) struct Sum<'a, S: Semiring, T> {
    semiring: &'a S,
    weigher: Weigher<'a, S::Value, T>,
    stack: StackIn<'a, S>,
    schedule: &'a Schedule,
}

impl<'a, S: Semiring> Sum<'a, S, ()> {
    /// The weights of large tables are worked out in parallel if they are also given as `shared`.
    pub(crate) fn new(
        (plan, budget): (&'a Plan, &'a Budget),
        semiring: &'a S,
        weights: Weights<'a, S::Value>,
        shared: SharedWeights<'a, S::Value>,
    ) -> Sum<'a, S, impl Fn(&S::Value, &S::Value) -> S::Value> {
        let times = |a: &S::Value, b: &S::Value| semiring.mul(a, b);
        let weigher = Weigher::new(plan, budget, weights, semiring.one(), times);
        let (weigher, stack) =
            (weigher.in_semiring(semiring, shared), StackIn::new(semiring, budget));
        Sum { semiring, weigher, stack, schedule: &plan.schedule }
    }
}

impl<S: Semiring, T: Fn(&S::Value, &S::Value) -> S::Value> Sum<'_, S, T> {
    /// Of all its slices.
    pub(crate) fn total(&self) -> Result<S::Value> {
        Ok(self.semiring.mul(&self.weigher.constant()?, &self.stack.total))
    }
}

impl<S: Semiring, T: Fn(&S::Value, &S::Value) -> S::Value> Task for Sum<'_, S, T> {
    fn row_bytes(&self) -> usize {
        8 + size_of::<S::Value>()
    }

    fn contract(&mut self, pass: &mut Pass, fixed: &Fixed, observer: Observer) -> Result<bool> {
        let (schedule, row_bytes) = (self.schedule, self.row_bytes());
        SumOfSlice { values: self, schedule, row_bytes, block_joins: OnceCell::new() }
            .run(pass, fixed, observer)
    }
}

/// A [`Sum`] in any semiring.
trait SumValues {
    /// Puts the values of a leaf on the stack.
    fn push(&mut self, leaf: &Leaf) -> Result<()>;
    fn kept_bytes(&self) -> usize;
    fn stack(&mut self) -> &mut dyn ValueStack;
}

impl<S: Semiring, T: Fn(&S::Value, &S::Value) -> S::Value> SumValues for Sum<'_, S, T> {
    fn push(&mut self, leaf: &Leaf) -> Result<()> {
        self.weigher.values(leaf).map(|values| self.stack.push(values))
    }

    fn kept_bytes(&self) -> usize {
        self.weigher.bytes()
    }

    fn stack(&mut self) -> &mut dyn ValueStack {
        &mut self.stack
    }
}

/// The keys of a table whose values are on the stack.
enum SumKeys {
    Rows(Keys),
    /// As dense blocks leave them. Some of the entries may be zero.
    Tiles(Box<TiledKeys>),
}

impl SumKeys {
    fn len(&self) -> usize {
        match self {
            SumKeys::Rows(keys) => keys.rows.len(),
            SumKeys::Tiles(tiled) => tiled.len(),
        }
    }

    fn into_tiles(self) -> TiledKeys {
        match self {
            SumKeys::Rows(keys) => TiledKeys::of_rows(keys.rows),
            SumKeys::Tiles(tiled) => *tiled,
        }
    }

    /// The values are at this `depth` of the stack.
    fn into_rows(self, stack: &mut dyn ValueStack, depth: usize, budget: &Budget) -> Result<Keys> {
        let tiled = match self {
            SumKeys::Rows(keys) => return Ok(keys),
            SumKeys::Tiles(tiled) => tiled,
        };
        Rows::check_count(tiled.len())?;
        budget.fits(tiled.len() * (12 + stack.bytes_of_each(depth)))?;
        budget.spend_rows(tiled.len() / 4)?;
        let ((mut keys, places), tiles) = (tiled.distinct(), &tiled.tiles());
        let placement =
            Placement { tiles, places: &places, cells: keys.len(), repeats: tiled.repeats };
        stack.list(depth, placement, &mut keys)?;
        Ok(Rows { words: 1, keys }.into())
    }
}

/// All of a sum that does not depend on its semiring.
struct SumOfSlice<'a> {
    values: &'a mut dyn SumValues,
    schedule: &'a Schedule,
    row_bytes: usize,
    block_joins: OnceCell<Vec<BlockJoin<'a>>>,
}

impl<'a> SumOfSlice<'a> {
    /// It is not inlined, and so is compiled only once.
    #[inline(never)]
    fn run(mut self, pass: &mut Pass, fixed: &Fixed, observer: Observer) -> Result<bool> {
        self.contract(pass, fixed, observer)
    }

    /// The join as dense blocks would do it, if they suit it.
    fn in_blocks(&mut self, join: &Join, rows: usize) -> Option<BlockJoin<'a>> {
        let (schedule, budget) = (self.schedule, join.pass.budget);
        let suits = blocks::can_join(&schedule.joins[join.pattern as usize])
            && strategy::suits_blocks(rows, join.recurs(), schedule.instructions.len());
        let join =
            suits.then(|| self.block_joins.get_or_init(|| block_joins(schedule))[join.position])?;
        let all_rows = rows as f64 + f64::from(join.log_rows.ceil()).exp2();
        let pays = !self.values.stack().owns_memory()
            || strategy::suits_blocks_of_large_values(join.cost, all_rows);
        (pays && budget.applies(Optimisation::DenseBlocks)).then_some(join)
    }

    /// With the bytes of the table, whose values are the last.
    fn sized(&mut self, keys: SumKeys) -> (SumKeys, usize) {
        let own = match &keys {
            SumKeys::Rows(keys) => keys.rows.bytes(),
            SumKeys::Tiles(tiled) => tiled.bytes(),
        };
        (keys, own + self.values.stack().size(0).1)
    }
}

/// Each join of the plan, with the one that reads its result.
fn block_joins(schedule: &Schedule) -> Vec<BlockJoin<'_>> {
    let (mut joins, mut stack) = (Vec::<BlockJoin>::new(), Vec::<Option<usize>>::new());
    for instruction in &schedule.instructions {
        let &Instruction::Join { pattern, cost, log_rows } = instruction else {
            stack.push(None);
            continue;
        };
        let pattern = &schedule.joins[pattern as usize];
        for side in [1, 0] {
            stack.pop().flatten().inspect(|&join| joins[join].reader = Some((pattern, side)));
        }
        stack.push(Some(joins.len()));
        joins.push(BlockJoin { pattern, cost, log_rows, reader: None });
    }
    joins
}

impl Evaluator for SumOfSlice<'_> {
    type Table = (SumKeys, usize);

    fn bytes_of_row(&self) -> usize {
        self.row_bytes
    }

    fn start(&mut self, _: &mut Pass, _: &Fixed) -> Result<()> {
        self.values.stack().clear();
        Ok(())
    }

    fn leaf(&mut self, leaf: Leaf) -> Result<Self::Table> {
        self.values.push(&leaf)?;
        Ok(self.sized(SumKeys::Rows(leaf.keys)))
    }

    fn join(&mut self, join: &mut Join, [left, right]: [Self::Table; 2]) -> Result<Self::Table> {
        let (left, right, budget) = (left.0, right.0, join.pass.budget);
        let (in_blocks, stack) =
            (self.in_blocks(join, left.len().saturating_add(right.len())), self.values.stack());
        if let Some(own) = in_blocks {
            let (tables, spare) =
                ([left.into_tiles(), right.into_tiles()], &join.pass.cache.spare_keys);
            let tiled = blocks::join(own, tables, stack, spare, budget)?;
            return Ok(self.sized(SumKeys::Tiles(tiled.into())));
        }
        let tables = [&left.into_rows(stack, 1, budget)?, &right.into_rows(stack, 0, budget)?];
        if let Some(kept) = join.kept(tables)? {
            stack.replace_by_sums(&kept.pairs)?;
            return Ok(self.sized(SumKeys::Rows(kept.keys.clone())));
        }
        let fold = SumOfProducts(stack);
        let (rows, sums) = join.paired(tables, &fold)?;
        sums.into_iter().for_each(|sums| sums.hand_in());
        stack.replace_by_list()?;
        Ok(self.sized(SumKeys::Rows(rows.into())))
    }

    fn size(&self, (keys, bytes): &Self::Table) -> (usize, usize) {
        (keys.len(), *bytes)
    }

    fn kept_bytes(&self) -> usize {
        self.values.kept_bytes()
    }

    fn finish(&mut self, root: Self::Table, budget: &Budget) -> Result<bool> {
        root.0.into_rows(self.values.stack(), 0, budget)?;
        self.values.stack().add_up();
        Ok(true)
    }
}

struct SumOfProducts<'a>(&'a dyn ValueStack);

impl<'a> Fold for SumOfProducts<'a> {
    type Values = Option<Box<dyn Arithmetic + 'a>>;

    fn add(&self, sums: &mut Self::Values, Paired { pairs, rows, count }: Paired) -> Result<usize> {
        let sums = sums.get_or_insert_with(|| self.0.arithmetic([1, 0], None));
        Ok(sums.add_products(pairs, rows, count))
    }

    fn concatenated(&self, _: &Pass, pieces: Vec<Self::Values>) -> Self::Values {
        pieces.into_iter().flatten().for_each(|sums| sums.hand_in());
        None
    }
}
