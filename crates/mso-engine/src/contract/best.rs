//! A solution of least cost, found by remembering how each row was best made.

use std::sync::Arc;

use super::leaf::Leaf;
use super::prune::undominated;
use super::symbolic::{Program, Symbolic};
use super::weigh::{Weigher, Weights};
use super::{Compiled, Evaluator, Fixed, Job, Rows};
use crate::error::Result;
use crate::options::Optimisation;
use crate::plan::Instruction;

/// What solutions are compared by.
pub(crate) trait Cost: Clone + Ord + Default {
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;

    /// [`best`], compiled in this crate rather than in each that calls it.
    fn best(
        job: Job,
        weights: Weights<Self>,
        bound: Option<Self>,
    ) -> Result<Option<(Self, Vec<u32>)>>;
}

/// Every solution is as good as any other.
impl Cost for () {
    fn plus(&self, (): &()) {}
    fn minus(&self, (): &()) {}

    #[inline(never)]
    fn best(
        job: Job,
        weights: Weights<Self>,
        bound: Option<Self>,
    ) -> Result<Option<(Self, Vec<u32>)>> {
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
            fn best(job: Job, weights: Weights<Self>, bound: Option<Self>) -> Result<Option<(Self, Vec<u32>)>> {
                best(job, weights, bound)
            }
        }
    )*};
}

integer_cost!(i64, num_bigint::BigInt);

/// The least cost, if it is at most `bound`, with each variable's letter in a solution that has it.
fn best<C: Cost>(
    Job { compiled, options, fixed, .. }: Job,
    weights: Weights<C>,
    bound: Option<C>,
) -> Result<Option<(C, Vec<u32>)>> {
    let weigher =
        Weigher::new(compiled, options, weights, C::default(), C::plus as fn(&C, &C) -> C);
    let constant = weigher.constant()?;
    let bound = bound.map(|bound| bound.minus(&constant));
    let mut best = Best {
        compiled,
        weigher,
        bound,
        slack: None,
        traces: Vec::new(),
        trace_bytes: 0,
        found: None,
    };
    compiled.run(options, fixed, true, &mut best)?;
    let within =
        best.found.filter(|found| best.bound.as_ref().is_none_or(|bound| found.0 <= *bound));
    Ok(within.map(|(cost, letters)| (cost.plus(&constant), letters)))
}

/// How the rows of one table were made.
enum Trace {
    Leaf(Box<Leaf>),
    /// Which of each row's pairs is best; the first where there is no entry.
    Choices(Arc<Program>, Box<[u8]>),
    Pairs(Vec<[u32; 2]>),
}

impl Trace {
    fn pair(&self, row: u32) -> [u32; 2] {
        match self {
            Trace::Choices(program, choices) => {
                program.pairs[row]
                    [choices.get(row as usize).map_or(0, |&choice| usize::from(choice))]
            }
            Trace::Pairs(pairs) => pairs[row as usize],
            Trace::Leaf(_) => unreachable!("a leaf is not made of pairs"),
        }
    }
}

struct Table<C> {
    rows: Arc<Rows>,
    costs: Vec<C>,
    /// The sum of its leaves' least costs.
    floor: C,
}

struct Best<'a, C> {
    compiled: &'a Compiled,
    weigher: Weigher<'a, C, fn(&C, &C) -> C>,
    bound: Option<C>,
    /// By how much a row may pass its table's floor and still lead to a solution within the bound.
    slack: Option<C>,
    traces: Vec<Trace>,
    trace_bytes: usize,
    found: Option<(C, Vec<u32>)>,
}

impl<C: Cost> Best<'_, C> {
    fn pair_up(
        &mut self,
        symbolic: &mut Symbolic,
        step: u32,
        [left, right]: &[Table<C>; 2],
    ) -> Result<(Arc<Rows>, Vec<C>, Trace)> {
        let cost = |&[a, b]: &[u32; 2]| left.costs[a as usize].plus(&right.costs[b as usize]);
        if let Some(program) = symbolic.reusable(step, [&left.rows, &right.rows])? {
            let rows = program.rows.clone();
            // A program that the cache has dropped lives on in the trace.
            self.trace_bytes +=
                if Arc::strong_count(&program) == 2 { program.pairs.bytes() } else { 0 };
            if size_of::<C>() == 0 {
                return Ok((
                    rows,
                    vec![C::default(); program.rows.len()],
                    Trace::Choices(program, Box::default()),
                ));
            }
            let least = |pairs: &[[u32; 2]]| {
                let others = pairs.iter().map(cost).enumerate().skip(1);
                others.fold(
                    (0, cost(&pairs[0])),
                    |best, next| if next.1 < best.1 { next } else { best },
                )
            };
            if program.widest <= 256 {
                let (choices, costs): (Vec<u8>, _) = program
                    .pairs
                    .iter()
                    .map(least)
                    .map(|(choice, cost)| (choice as u8, cost))
                    .unzip();
                return Ok((rows, costs, Trace::Choices(program, choices.into())));
            }
            let (pairs, costs) = program
                .pairs
                .iter()
                .map(|pairs| (pairs, least(pairs)))
                .map(|(pairs, (choice, cost))| (pairs[choice], cost))
                .unzip();
            return Ok((rows, costs, Trace::Pairs(pairs)));
        }
        let (mut costs, mut pairs) = (Vec::new(), Vec::new());
        let rows = symbolic.stream(step, [&left.rows, &right.rows], &mut |triples, rows| {
            for triple in triples {
                let (row, cost) = (triple.out as usize, cost(&triple.sides));
                if row == costs.len() {
                    costs.push(cost);
                    pairs.push(triple.sides);
                } else if cost < costs[row] {
                    (costs[row], pairs[row]) = (cost, triple.sides);
                }
            }
            Ok(rows * (8 + size_of::<C>()))
        })?;
        Ok((Arc::new(rows), costs, Trace::Pairs(pairs)))
    }

    fn letters(&self) -> Vec<u32> {
        let mut letters = vec![0; self.compiled.network.variables.len()];
        let mut rows = vec![0];
        for trace in self.traces.iter().rev() {
            let row = rows.pop().expect("each table is used once");
            match trace {
                Trace::Leaf(leaf) => leaf.write_letters(row, &mut letters),
                _ => rows.extend(trace.pair(row)),
            }
        }
        letters
    }
}

impl<C: Cost> Evaluator for Best<'_, C> {
    type Table = Table<C>;

    const ROW_BYTES: usize = 64 + size_of::<C>();

    fn start(&mut self, symbolic: &mut Symbolic, fixed: &Fixed) -> Result<()> {
        self.traces.reserve_exact(symbolic.plan.schedule.instructions.len());
        let found = self.found.as_ref().map(|found| found.0.clone());
        self.slack = self
            .bound
            .clone()
            .into_iter()
            .chain(found)
            .min()
            .filter(|_| symbolic.watch.options.uses(Optimisation::Pruning));
        let Some(slack) = &mut self.slack else { return Ok(()) };
        for instruction in &symbolic.plan.schedule.instructions {
            if let Instruction::Leaf { leaf, columns } = *instruction {
                let (leaf, rows) = symbolic.leaf(leaf, columns, fixed)?;
                *slack = slack.minus(
                    &self.weigher.values(&leaf, &rows)?.into_iter().min().unwrap_or_default(),
                );
            }
        }
        Ok(())
    }

    fn leaf(&mut self, leaf: Leaf, rows: Arc<Rows>) -> Result<Table<C>> {
        let costs = self.weigher.values(&leaf, &rows)?;
        self.traces.push(Trace::Leaf(Box::new(leaf)));
        self.trace_bytes += size_of::<Trace>() + size_of::<Leaf>();
        Ok(Table { floor: costs.iter().min().cloned().unwrap_or_default(), rows, costs })
    }

    fn join(
        &mut self,
        symbolic: &mut Symbolic,
        step: u32,
        _: f32,
        tables: [Table<C>; 2],
    ) -> Result<Table<C>> {
        let (mut rows, mut costs, mut trace) = self.pair_up(symbolic, step, &tables)?;
        let floor = tables[0].floor.plus(&tables[1].floor);
        let limit = self.slack.as_ref().map(|slack| floor.plus(slack));
        if let Some(kept) = undominated(symbolic, step, &rows, &costs, limit.as_ref())? {
            trace = Trace::Pairs(kept.iter().map(|&row| trace.pair(row)).collect());
            costs = kept.iter().map(|&row| costs[row as usize].clone()).collect();
            rows = Arc::new(rows.select(&kept));
        }
        self.trace_bytes += size_of::<Trace>()
            + match &trace {
                Trace::Choices(_, choices) => choices.len(),
                _ => 8 * rows.len(),
            };
        self.traces.push(trace);
        Ok(Table { rows, costs, floor })
    }

    fn size(&self, table: &Table<C>) -> (usize, usize) {
        (table.costs.len(), 8 * table.rows.keys.len() + size_of_val(&table.costs[..]))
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
