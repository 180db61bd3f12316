//! A solution of least cost, found by remembering how each row was best made.

use itertools::Itertools;

use super::prune::Order;
use super::relax::{Outside, Relaxation};
use super::reuse::Pairs;
use super::rows::hash;
use super::sieve::Sieve;
use super::trace::{Trace, Traces};
use super::weigh::{Weigher, Weights};
use super::{Evaluator, Fixed, Job, Keys, Leaf, Pass, Trial, run, run_within};
use crate::base::{Optimisation, Options, Result};
use crate::plan::{Instruction, Plan};
use crate::strategy::{CACHE_PARTS, beam_width, bounding_work, prefers_reuse};

/// A cost, and each variable's letter in a solution that has it.
type Solution<C> = (C, Vec<u32>);

/// What solutions are compared by.
pub(crate) trait Cost: Clone + Ord + Default + Send + Sync {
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
    let new = |bound: &Option<C>| Best::new(plan, options, &weights, bound.clone());
    let constant = new(&None).weigher.constant()?;
    let (mut bound, mut outside) = (bound.map(|bound| bound.minus(&constant)), Vec::new());
    let answer = |best: Best<C>| {
        let within =
            best.found.filter(|found| best.bound.as_ref().is_none_or(|bound| found.0 <= *bound));
        Ok(within.map(|(cost, letters)| (cost.plus(&constant), letters)))
    };

    let may_bound =
        options.uses(Optimisation::Bounds) && plan.network.has_machine() && job.fixed.is_empty();
    if let Some(work) = bounding_work(plan.forecast, options.is_eager)
        .filter(|_| may_bound && !plan.network.contradictory)
        && let Some(relaxation) =
            run_within(plan, Relaxation::new(new(&None).weigher), work, true, options)?
    {
        options.took_effect(Optimisation::Bounds);
        let Some((least, joins)) = relaxation.bounds() else { return Ok(None) };
        outside = joins;
        let width = beam_width(work, outside.len(), options.is_eager);
        let beam = Best { outside: &outside, beam: Some(width), ..new(&bound) };
        if let Some(beam) = run_within(plan, beam, work, false, options)?
            && let Some((cost, _)) = &beam.found
        {
            if *cost == least {
                return answer(beam);
            }
            bound = bound.into_iter().chain([cost.clone()]).min();
        }
        // The bounds must not crowd out the tables.
        if !options.affords(CACHE_PARTS * outside.iter().map(Outside::bytes).sum::<usize>() as f64)
        {
            outside = Vec::new();
        }
    }
    answer(run(plan, job, true, || Best { outside: &outside, ..new(&bound) })?)
}

/// [Tries](super::trial) the search for an optimum under these costs.
pub(crate) fn try_optimising(
    plan: &Plan,
    weights: Weights<i64>,
    work: u64,
    options: &Options,
) -> Result<Trial> {
    super::trial(plan, Best::new(plan, options, &weights, None), work, options)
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
    /// By join, if there is a relaxation; and the joins done so far.
    outside: &'a [Outside<C>],
    joins: usize,
    outside_bytes: usize,
    /// A *beam* keeps only so many rows of each table, the most promising. It may miss the optimum.
    beam: Option<usize>,
    traces: Traces,
    found: Option<Solution<C>>,
}

impl<'a, C: Cost> Best<'a, C> {
    fn new(
        plan: &'a Plan,
        options: &'a Options,
        weights: &'a Weights<C>,
        bound: Option<C>,
    ) -> Self {
        let weigher =
            Weigher::new(plan, options, weights, C::default(), C::plus as fn(&C, &C) -> C);
        Best {
            plan,
            weigher,
            bound,
            slack: None,
            outside: &[],
            joins: 0,
            outside_bytes: 0,
            beam: None,
            traces: Traces::default(),
            found: None,
        }
    }
}

fn selected<T: Clone>(items: &[T], rows: &[u32]) -> Vec<T> {
    rows.iter().map(|&row| items[row as usize].clone()).collect()
}

fn thinned<C: Cost>(
    (keys, costs, trace): &(Keys, Vec<C>, Trace),
    rows: &[u32],
) -> (Keys, Vec<C>, Trace) {
    let pairs = rows.iter().map(|&row| trace.pair(row)).collect();
    (keys.rows.select(rows).into(), selected(costs, rows), Trace::Pairs(pairs))
}

fn cost_of<C: Cost>([left, right]: &[Table<C>; 2], &[a, b]: &[u32; 2]) -> C {
    left.costs[a as usize].plus(&right.costs[b as usize])
}

/// The least cost of each row of a join whose pairs are known.
fn from_kept<C: Cost>(kept: std::sync::Arc<Pairs>, tables: &[Table<C>; 2]) -> (Vec<C>, Trace) {
    if size_of::<C>() == 0 {
        return (vec![C::default(); kept.pairs.len()], Trace::Choices(kept, Box::default()));
    }
    let least = |pairs: &[[u32; 2]]| {
        let others = pairs.iter().map(|pair| cost_of(tables, pair)).enumerate().skip(1);
        others.fold(
            (0, cost_of(tables, &pairs[0])),
            |best, next| if next.1 < best.1 { next } else { best },
        )
    };
    if kept.widest <= 256 {
        let (choices, costs): (Vec<u8>, _) =
            kept.pairs.iter().map(least).map(|(choice, cost)| (choice as u8, cost)).unzip();
        return (costs, Trace::Choices(kept, choices.into()));
    }
    let (pairs, costs) = kept
        .pairs
        .iter()
        .map(|pairs| (pairs, least(pairs)))
        .map(|(pairs, (choice, cost))| (pairs[choice], cost))
        .unzip();
    (costs, Trace::Pairs(pairs))
}

fn paired<C: Cost>(
    pass: &mut Pass,
    step: u32,
    tables: &[Table<C>; 2],
    sieve: &Sieve<C>,
) -> Result<(Keys, Vec<C>, Trace)> {
    let compared = sieve.order.as_ref().map(Order::fields).unwrap_or_default();
    let shares =
        pass.shares(step, [&tables[0].keys.rows, &tables[1].keys.rows], &compared, &|share| {
            let (mut costs, mut best) = (Vec::new(), Vec::new());
            let mut rows = share.pair(&mut |pairs, rows, count| {
                costs.reserve(count - costs.len());
                best.reserve(count - best.len());
                for (pair, &row) in pairs.iter().zip(rows) {
                    let (row, cost) = (row as usize, cost_of(tables, pair));
                    if row == costs.len() {
                        costs.push(cost);
                        best.push(*pair);
                    } else if cost < costs[row] {
                        (costs[row], best[row]) = (cost, *pair);
                    }
                }
                Ok(count * (8 + size_of::<C>()))
            })?;
            if let Some(kept) = sieve.survivors(share.pass(), &rows, &costs)? {
                (rows, costs, best) =
                    (rows.select(&kept), selected(&costs, &kept), selected(&best, &kept));
            }
            let bytes = rows.bytes() + costs.len() * (8 + size_of::<C>());
            Ok(((rows, costs, best), bytes))
        })?;
    let (rows, costs, best) = shares.into_iter().multiunzip();
    let (costs, best) = (pass.joined(costs, C::default()), pass.joined(best, [0; 2]));
    Ok((pass.joined_rows(rows)?.into(), costs, Trace::Pairs(best)))
}

impl<C: Cost> Evaluator for Best<'_, C> {
    type Table = Table<C>;

    const ROW_BYTES: usize = 64 + size_of::<C>();

    fn start(&mut self, pass: &mut Pass, fixed: &Fixed) -> Result<()> {
        self.traces = Traces::with_capacity(pass.plan.schedule.instructions.len());
        (self.joins, self.outside_bytes) = (0, self.outside.iter().map(Outside::bytes).sum());
        let found = self.found.as_ref().map(|found| found.0.clone());
        self.slack =
            self.bound.clone().into_iter().chain(found).min().filter(|_| {
                pass.watch.options.uses(Optimisation::Pruning) && self.outside.is_empty()
            });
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
        self.traces.push(Trace::Leaf(Box::new(leaf)), |_| false);
        Ok(Table { floor: costs.iter().min().cloned().unwrap_or_default(), keys, costs })
    }

    fn join(
        &mut self,
        pass: &mut Pass,
        step: u32,
        _: f32,
        tables: [Table<C>; 2],
    ) -> Result<Table<C>> {
        let floor = tables[0].floor.plus(&tables[1].floor);
        let helps = |outside: &&Outside<C>| {
            let [a, b] = tables
                .each_ref()
                .map(|table| table.costs.iter().max().cloned().unwrap_or_default());
            self.beam.is_some()
                || self.bound.as_ref().is_some_and(|bound| outside.can_prune(&a.plus(&b), bound))
        };
        let lookup = self.outside.get(self.joins).filter(helps).map(Outside::lookup);
        self.joins += 1;
        let mut sieve = Sieve {
            outside: lookup.as_ref().map(|lookup| (lookup, self.bound.as_ref())),
            order: Order::new(pass, step),
            limit: self.slack.as_ref().map(|slack| floor.plus(slack)),
        };
        let uses = pass.plan.schedule.steps[step as usize].uses;
        let is_reused =
            pass.recurs(step) && prefers_reuse(uses, tables[0].costs.len() + tables[1].costs.len());
        let kept = pass.kept_pairs(step, [&tables[0].keys, &tables[1].keys])?;
        sieve.order.take_if(|order| !order.is_essential && (is_reused || kept.is_some()));
        let mut made = match kept {
            None => paired(pass, step, &tables, &sieve)?,
            Some(kept) => {
                let (keys, (costs, trace)) = (kept.keys.clone(), from_kept(kept, &tables));
                match sieve.survivors(pass, &keys.rows, &costs)? {
                    None => (keys, costs, trace),
                    Some(rows) => thinned(&(keys, costs, trace), &rows),
                }
            }
        };
        if let Some((width, lookup)) =
            self.beam.filter(|&width| made.1.len() > width).zip(lookup.as_ref())
        {
            // Ties are scattered, since neighbouring rows tend to fail together.
            let ranked = lookup
                .totals(&made.0.rows, &made.1)
                .zip(0_u32..)
                .map(|(total, row)| (total, hash(&[row.into()]), row));
            made = thinned(
                &made,
                &ranked.k_smallest(width).map(|each| each.2).sorted_unstable().collect_vec(),
            );
        }
        let (keys, costs, trace) = made;
        self.traces.push(trace, |bytes| !pass.watch.options.affords(CACHE_PARTS * bytes as f64));
        Ok(Table { keys, costs, floor })
    }

    fn size(&self, table: &Table<C>) -> (usize, usize) {
        (table.costs.len(), table.keys.rows.bytes() + size_of_val(&table.costs[..]))
    }

    fn kept_bytes(&self) -> usize {
        self.traces.bytes() + self.weigher.bytes + self.outside_bytes
    }

    fn finish(&mut self, root: Option<Table<C>>) -> bool {
        let cost = root.and_then(|root| root.costs.into_iter().next());
        if let Some(cost) =
            cost.filter(|cost| self.found.as_ref().is_none_or(|found| *cost < found.0))
        {
            self.found = Some((cost, self.traces.letters(self.plan)));
        }
        self.traces = Traces::default();
        size_of::<C>() > 0 || self.found.is_none()
    }
}
