//! A solution of least cost, found by remembering how each row was best made.

use std::sync::Arc;

use super::prune::undominated;
use super::reuse::Pairs;
use super::weigh::{Weigher, Weights};
use super::{Evaluator, Fixed, Job, Keys, Leaf, Pass, run};
use crate::base::{Optimisation, Result};
use crate::plan::{Instruction, Plan};

/// A cost, and each variable's letter in a solution that has it.
type Solution<C> = (C, Vec<u32>);

/// What solutions are compared by.
pub(crate) trait Cost: Clone + Ord + Default {
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;

    /// [`best`], compiled in this crate rather than in each that calls it.
    fn best(
        job: &mut Job,
        weights: Weights<Self>,
        bound: Option<Self>,
    ) -> Result<Option<Solution<Self>>>;
}

/// Every solution is as good as any other.
impl Cost for () {
    fn plus(&self, (): &()) {}
    fn minus(&self, (): &()) {}

    #[inline(never)]
    fn best(
        job: &mut Job,
        weights: Weights<Self>,
        bound: Option<Self>,
    ) -> Result<Option<Solution<Self>>> {
        best(job, weights, bound)
    }
}

macro_rules! integer_cost {
    ($($integer:ty),*) => {$(
        impl Cost for $integer {
            #[inline]
            fn plus(&self, other: &Self) -> Self {
                self + other
            }

            fn minus(&self, other: &Self) -> Self {
                self - other
            }

            #[inline(never)]
            fn best(job: &mut Job, weights: Weights<Self>, bound: Option<Self>) -> Result<Option<Solution<Self>>> {
                best(job, weights, bound)
            }
        }
    )*};
}

integer_cost!(i64, num_bigint::BigInt);

/// The least cost, if it is at most `bound`.
fn best<C: Cost>(
    job: &mut Job,
    weights: Weights<C>,
    bound: Option<C>,
) -> Result<Option<Solution<C>>> {
    let (plan, options) = (job.plan, job.options);
    let weigher =
        || Weigher::new(plan, options, &weights, C::default(), C::plus as fn(&C, &C) -> C);
    let constant = weigher().constant()?;
    let best = run(plan, job, true, || {
        let (slack, traces, trace_bytes, found) = Default::default();
        let bound = bound.as_ref().map(|bound| bound.minus(&constant));
        Best { plan, weigher: weigher(), bound, slack, traces, trace_bytes, found }
    })?;
    let within =
        best.found.filter(|found| best.bound.as_ref().is_none_or(|bound| found.0 <= *bound));
    Ok(within.map(|(cost, letters)| (cost.plus(&constant), letters)))
}

/// How the rows of one table were made.
enum Trace {
    Leaf(Box<Leaf>),
    /// Which of each row's pairs is best; the first where there is no entry.
    Choices(Arc<Pairs>, Box<[u8]>),
    Pairs(Vec<[u32; 2]>),
}

impl Trace {
    fn pair(&self, row: u32) -> [u32; 2] {
        match self {
            Trace::Choices(kept, choices) => {
                kept.pairs[row][choices.get(row as usize).map_or(0, |&choice| usize::from(choice))]
            }
            Trace::Pairs(pairs) => pairs[row as usize],
            Trace::Leaf(_) => unreachable!("a leaf is not made of pairs"),
        }
    }
}

struct Table<C> {
    keys: Keys,
    costs: Vec<C>,
    /// The sum of its leaves' least costs.
    floor: C,
}

struct Best<'a, C> {
    plan: &'a Plan,
    weigher: Weigher<'a, C, fn(&C, &C) -> C>,
    bound: Option<C>,
    /// By how much a row may pass its table's floor and still lead to a solution within the bound.
    slack: Option<C>,
    traces: Vec<Trace>,
    trace_bytes: usize,
    found: Option<Solution<C>>,
}

impl<C: Cost> Best<'_, C> {
    fn pair_up(
        &mut self,
        pass: &mut Pass,
        step: u32,
        [left, right]: &[Table<C>; 2],
    ) -> Result<(Keys, Vec<C>, Trace)> {
        let cost = |&[a, b]: &[u32; 2]| left.costs[a as usize].plus(&right.costs[b as usize]);
        if let Some(kept) = pass.kept_pairs(step, [&left.keys, &right.keys])? {
            let rows = kept.keys.clone();
            // Pairs that the pass has dropped live on in the trace.
            self.trace_bytes += if Arc::strong_count(&kept) == 2 { kept.pairs.bytes() } else { 0 };
            if size_of::<C>() == 0 {
                return Ok((
                    rows,
                    vec![C::default(); kept.pairs.len()],
                    Trace::Choices(kept, Box::default()),
                ));
            }
            let least = |pairs: &[[u32; 2]]| {
                let others = pairs.iter().map(cost).enumerate().skip(1);
                others.fold(
                    (0, cost(&pairs[0])),
                    |best, next| if next.1 < best.1 { next } else { best },
                )
            };
            if kept.widest <= 256 {
                let (choices, costs): (Vec<u8>, _) =
                    kept.pairs.iter().map(least).map(|(choice, cost)| (choice as u8, cost)).unzip();
                return Ok((rows, costs, Trace::Choices(kept, choices.into())));
            }
            let (pairs, costs) = kept
                .pairs
                .iter()
                .map(|pairs| (pairs, least(pairs)))
                .map(|(pairs, (choice, cost))| (pairs[choice], cost))
                .unzip();
            return Ok((rows, costs, Trace::Pairs(pairs)));
        }
        let (mut costs, mut best) = (Vec::new(), Vec::new());
        let rows =
            pass.pair(step, [&left.keys.rows, &right.keys.rows], &mut |pairs, rows, count| {
                costs.reserve(count - costs.len());
                best.reserve(count - best.len());
                for (pair, &row) in pairs.iter().zip(rows) {
                    let (row, cost) = (row as usize, cost(pair));
                    if row == costs.len() {
                        costs.push(cost);
                        best.push(*pair);
                    } else if cost < costs[row] {
                        (costs[row], best[row]) = (cost, *pair);
                    }
                }
                Ok(count * (8 + size_of::<C>()))
            })?;
        Ok((rows.into(), costs, Trace::Pairs(best)))
    }

    fn letters(&self) -> Vec<u32> {
        let mut letters = vec![0; self.plan.network.indices.len()];
        let mut rows = vec![0];
        for trace in self.traces.iter().rev() {
            let row = rows.pop().expect("each table is used once");
            match trace {
                Trace::Leaf(leaf) => leaf.write_letters(self.plan, row, &mut letters),
                _ => rows.extend(trace.pair(row)),
            }
        }
        letters
    }
}

impl<C: Cost> Evaluator for Best<'_, C> {
    type Table = Table<C>;

    const ROW_BYTES: usize = 64 + size_of::<C>();

    fn start(&mut self, pass: &mut Pass, fixed: &Fixed) -> Result<()> {
        self.traces.reserve_exact(pass.plan.schedule.instructions.len());
        let found = self.found.as_ref().map(|found| found.0.clone());
        self.slack = self
            .bound
            .clone()
            .into_iter()
            .chain(found)
            .min()
            .filter(|_| pass.watch.options.uses(Optimisation::Pruning));
        let Some(slack) = &mut self.slack else { return Ok(()) };
        for instruction in &pass.plan.schedule.instructions {
            if let Instruction::Leaf { leaf, pattern } = *instruction {
                let costs = self.weigher.values(&pass.leaf(leaf, pattern, fixed)?)?;
                *slack = slack.minus(&costs.into_iter().min().unwrap_or_default());
            }
        }
        Ok(())
    }

    fn leaf(&mut self, leaf: Leaf) -> Result<Table<C>> {
        let (keys, costs) = (leaf.keys.clone(), self.weigher.values(&leaf)?);
        self.traces.push(Trace::Leaf(Box::new(leaf)));
        self.trace_bytes += size_of::<Trace>() + size_of::<Leaf>();
        Ok(Table { floor: costs.iter().min().cloned().unwrap_or_default(), keys, costs })
    }

    fn join(
        &mut self,
        pass: &mut Pass,
        step: u32,
        _: f32,
        tables: [Table<C>; 2],
    ) -> Result<Table<C>> {
        let (mut keys, mut costs, mut trace) = self.pair_up(pass, step, &tables)?;
        let floor = tables[0].floor.plus(&tables[1].floor);
        let limit = self.slack.as_ref().map(|slack| floor.plus(slack));
        if let Some(kept) = undominated(pass, step, &keys.rows, &costs, limit.as_ref())? {
            trace = Trace::Pairs(kept.iter().map(|&row| trace.pair(row)).collect());
            costs = kept.iter().map(|&row| costs[row as usize].clone()).collect();
            keys = keys.rows.select(&kept).into();
        }
        self.trace_bytes += size_of::<Trace>()
            + match &trace {
                Trace::Choices(_, choices) => choices.len(),
                _ => 8 * costs.len(),
            };
        self.traces.push(trace);
        Ok(Table { keys, costs, floor })
    }

    fn size(&self, table: &Table<C>) -> (usize, usize) {
        (table.costs.len(), table.keys.rows.bytes() + size_of_val(&table.costs[..]))
    }

    fn kept_bytes(&self) -> usize {
        self.trace_bytes + self.weigher.bytes
    }

    fn finish(&mut self, root: Option<Table<C>>) -> bool {
        let cost = root.and_then(|root| root.costs.into_iter().next());
        if let Some(cost) =
            cost.filter(|cost| self.found.as_ref().is_none_or(|found| *cost < found.0))
        {
            self.found = Some((cost, self.letters()));
        }
        (self.traces, self.trace_bytes) = (Vec::new(), 0);
        size_of::<C>() > 0 || self.found.is_none()
    }
}
