//! A solution of least cost, found by remembering how each row was best made.

use std::sync::Arc;

use itertools::Itertools;

use super::join::{Fold, Join, KeptFold};
use super::outside::{Outside, OutsideIndex};
use super::pass::Pass;
use super::pieces::Paired;
use super::prune::{Comparison, Pruner};
use super::table::{Fixed, KeptJoin, Keys, Leaf};
use super::task::Evaluator;
use super::trace::{Trace, Traces};
use super::weigh::{Weigher, Weights};
use crate::base::{Budget, Field, Optimisation, Result, Rows, hash};
use crate::numbers::Cost;
use crate::plan::{Instruction, Plan};
use crate::strategy::{MIN_PRUNED_ROWS, prefers_reuse};

/// A cost, and each variable's letter in a solution that has it.
pub(crate) type Solution<C> = (C, Vec<u32>);

pub(crate) struct Best<'a, C> {
    plan: &'a Plan,
    budget: &'a Budget<'a>,
    weigher: Weigher<'a, C>,
    /// The cost of the variables that are in no leaf. The other costs here leave it out.
    constant: C,
    bound: Option<C>,
    /// By how much a row may pass its table's floor and still lead to a solution within the bound.
    slack: Option<C>,
    /// By join, if they are known; and their bytes.
    outside: (&'a [Outside<C>], usize),
    beam_width: Option<usize>,
    traces: Traces,
    found: Option<Solution<C>>,
}

impl<'a, C: Cost> Best<'a, C> {
    /// Looks only for solutions that cost at most `bound`.
    pub(crate) fn new(
        plan: &'a Plan,
        budget: &'a Budget,
        costs: Weights<'a, C>,
        bound: Option<&C>,
    ) -> Self {
        let weigher: Weigher<C> = Weigher::new(plan, budget, costs, C::default(), C::plus);
        let constant = weigher.constant().expect("costs have no range to leave");
        let bound = bound.map(|bound| bound.minus(&constant));
        let (slack, outside, beam_width, traces, found) = Default::default();
        Best { plan, budget, weigher, constant, bound, slack, outside, beam_width, traces, found }
    }

    /// Drops the rows that cannot meet the bound with what lies `outside` them. With a width it is
    /// a *beam*: it keeps only so many rows of each table, the most promising, and may miss the optimum.
    pub(crate) fn guided(self, outside: &'a [Outside<C>], beam_width: Option<usize>) -> Self {
        Best { outside: (outside, outside.iter().map(Outside::bytes).sum()), beam_width, ..self }
    }

    /// The best solution of the slices so far.
    pub(crate) fn solution(self) -> Option<Solution<C>> {
        let within = self.found.filter(|found| self.bound.is_none_or(|bound| found.0 <= bound));
        within.map(|(cost, letters)| (cost.plus(&self.constant), letters))
    }
}

pub(crate) struct CostTable<C> {
    keys: Keys,
    costs: Vec<C>,
    /// The sum of its leaves' least costs.
    floor: C,
}

impl<C: Cost> Evaluator for Best<'_, C> {
    type Table = CostTable<C>;

    fn bytes_of_row(&self) -> usize {
        64 + size_of::<C>()
    }

    fn start(&mut self, pass: &mut Pass, fixed: &Fixed) -> Result<()> {
        self.traces = Traces::with_capacity(pass.plan.schedule.instructions.len());
        let bounds = self.bound.iter().chain(self.found.as_ref().map(|found| &found.0));
        let is_wanted = pass.budget.uses(Optimisation::Pruning) && self.outside.0.is_empty();
        self.slack = bounds.min().filter(|_| is_wanted).cloned();
        let Some(slack) = &mut self.slack else { return Ok(()) };
        for instruction in &pass.plan.schedule.instructions {
            if let Instruction::Leaf { leaf, pattern } = *instruction {
                let costs = self.weigher.values(&pass.leaf(leaf, pattern, fixed)?)?;
                *slack = slack.minus(&costs.into_iter().min().unwrap_or_default());
            }
        }
        Ok(())
    }

    fn leaf(&mut self, leaf: Leaf) -> Result<Self::Table> {
        let (keys, costs) = (leaf.keys.clone(), self.weigher.values(&leaf)?);
        self.traces.push(Trace::Leaf(Box::new(leaf)), self.budget);
        Ok(CostTable { floor: costs.iter().min().cloned().unwrap_or_default(), keys, costs })
    }

    fn join(&mut self, join: &mut Join, tables: [Self::Table; 2]) -> Result<Self::Table> {
        let (sides, floor) = (
            tables.each_ref().map(|table| &table.costs[..]),
            tables[0].floor.plus(&tables[1].floor),
        );
        let helps = |outside: &&Outside<C>| {
            let [a, b] = sides.map(|costs| costs.iter().max().cloned().unwrap_or_default());
            self.beam_width.is_some()
                || self.bound.as_ref().is_some_and(|bound| outside.can_prune(&a.plus(&b), bound))
        };
        let index = self.outside.0.get(join.position).filter(helps).map(Outside::index);
        let uses = self.plan.schedule.joins[join.pattern as usize].uses;
        let is_reused = join.recurs() && prefers_reuse(uses, sides[0].len() + sides[1].len());
        let is_large = sides[0].len().saturating_mul(sides[1].len()) >= MIN_PRUNED_ROWS;
        let comparison = is_large.then(|| Comparison::new(join.pass, join.pattern)).flatten();
        let fold = Cheapest {
            sides,
            comparison: comparison.as_ref().filter(|own| own.is_essential || !is_reused),
            limit: self.slack.as_ref().map(|slack| floor.plus(slack)),
            outside: index.as_ref().map(|index| (index, self.bound.as_ref())),
        };
        let (mut keys, mut made) = join.fold([&tables[0].keys, &tables[1].keys], &fold)?;
        if let Some((width, index)) =
            self.beam_width.filter(|&width| made.0.len() > width).zip(index.as_ref())
        {
            // Ties are scattered, since neighbouring rows tend to fail together.
            let totals = index.totals(&keys.rows, &made.0).zip(0_u32..);
            let ranked = totals.map(|(total, row)| (total, hash(&[row.into()]), row));
            let rows = ranked.k_smallest(width).map(|each| each.2).sorted_unstable().collect_vec();
            (keys, made) = (keys.rows.select(&rows).into(), selected(&made, &rows));
        }
        self.traces.push(made.1, self.budget);
        Ok(CostTable { keys, costs: made.0, floor })
    }

    fn size(&self, table: &Self::Table) -> (usize, usize) {
        (table.costs.len(), table.keys.rows.bytes() + size_of_val(&table.costs[..]))
    }

    fn kept_bytes(&self) -> usize {
        self.traces.bytes() + self.weigher.bytes() + self.outside.1
    }

    fn finish(&mut self, mut root: Self::Table, _: &Budget) -> Result<bool> {
        let cost = root.costs.swap_remove(0);
        if self.found.as_ref().is_none_or(|found| cost < found.0) {
            self.found = Some((cost, self.traces.letters(self.plan)));
        }
        // Without costs, one solution is enough.
        Ok(size_of::<C>() > 0)
    }
}

/// Finds the cheapest pair of each row, and drops the rows that cannot be needed.
struct Cheapest<'a, C> {
    sides: [&'a [C]; 2],
    comparison: Option<&'a Comparison<'a>>,
    /// The most that a row may cost.
    limit: Option<C>,
    /// With the bound on a whole solution, if there is one.
    outside: Option<(&'a OutsideIndex<'a, C>, Option<&'a C>)>,
}

fn selected<C: Clone>((costs, trace): &(Vec<C>, Trace), rows: &[u32]) -> (Vec<C>, Trace) {
    let pairs = rows.iter().map(|&row| trace.pair(row)).collect();
    (rows.iter().map(|&row| costs[row as usize].clone()).collect(), Trace::Pairs(pairs))
}

impl<C: Cost> Cheapest<'_, C> {
    #[inline(always)]
    fn cost(&self, &[a, b]: &[u32; 2]) -> C {
        self.sides[0][a as usize].plus(&self.sides[1][b as usize])
    }
}

impl<C: Cost> Fold for Cheapest<'_, C> {
    type Values = (Vec<C>, Trace);

    fn add(
        &self,
        values: &mut Self::Values,
        Paired { pairs, rows, count }: Paired,
    ) -> Result<usize> {
        let (costs, Trace::Pairs(best)) = values else { unreachable!("that is the default") };
        costs.reserve(count - costs.len());
        best.reserve(count - best.len());
        for (pair, &row) in pairs.iter().zip(rows) {
            let (row, cost) = (row as usize, self.cost(pair));
            if row == costs.len() {
                costs.push(cost);
                best.push(*pair);
            } else if cost < costs[row] {
                (costs[row], best[row]) = (cost, *pair);
            }
        }
        Ok(count * (8 + size_of::<C>()))
    }

    fn concatenated(&self, pass: &Pass, pieces: Vec<Self::Values>) -> Self::Values {
        let parts = |(costs, trace)| {
            if let Trace::Pairs(best) = trace { Some((costs, best)) } else { None }
        };
        let (costs, best) = pieces.into_iter().filter_map(parts).unzip();
        (pass.concatenated(costs, C::default()), Trace::Pairs(pass.concatenated(best, [0; 2])))
    }

    fn compared(&self) -> Vec<Field> {
        self.comparison.map(Comparison::fields).unwrap_or_default()
    }

    fn thin(
        &self,
        pass: &Pass,
        rows: &Rows,
        values: &mut Self::Values,
        is_kept: bool,
    ) -> Result<Option<Vec<u32>>> {
        // Pruning would change the rows, and so lose the kept pairs of the joins that follow.
        let (costs, comparison) =
            (&values.0, self.comparison.filter(|own| own.is_essential || !is_kept));
        let mut staying = match (self.outside, &self.limit) {
            (Some((index, bound)), _) => {
                let can_win = |total: Option<C>| {
                    total.is_some_and(|total| bound.is_none_or(|bound| total <= *bound))
                };
                index.totals(rows, costs).positions(can_win).map(|row| row as u32).collect_vec()
            }
            (None, Some(limit)) => {
                (0..rows.len() as u32).filter(|&row| costs[row as usize] <= *limit).collect()
            }
            (None, None) if comparison.is_none() => return Ok(None),
            (None, None) => (0..rows.len() as u32).collect(),
        };
        let pruner = comparison.map(|comparison| Pruner { comparison, pass, rows, costs });
        pruner.map_or(Ok(()), |pruner| pruner.prune(&mut staying))?;
        if staying.len() == rows.len() {
            return Ok(None);
        }
        pass.budget.took_effect(Optimisation::Pruning);
        *values = selected(values, &staying);
        Ok(Some(staying))
    }
}

impl<C: Cost> KeptFold for Cheapest<'_, C> {
    fn of_kept(&self, _: &Pass, kept: &Arc<KeptJoin>) -> Result<Self::Values> {
        if size_of::<C>() == 0 {
            return Ok((
                vec![C::default(); kept.pairs.len()],
                Trace::Choices(kept.clone(), Box::default()),
            ));
        }
        let least = |pairs: &[[u32; 2]]| {
            let others = pairs.iter().map(|pair| self.cost(pair)).enumerate().skip(1);
            others.fold(
                (0, self.cost(&pairs[0])),
                |best, next| if next.1 < best.1 { next } else { best },
            )
        };
        if kept.widest <= usize::from(u8::MAX) + 1 {
            let choices = kept.pairs.iter().map(least).map(|(choice, cost)| (choice as u8, cost));
            let (choices, costs): (Vec<u8>, _) = choices.unzip();
            return Ok((costs, Trace::Choices(kept.clone(), choices.into())));
        }
        let choices = kept.pairs.iter().map(|pairs| (pairs, least(pairs)));
        let (pairs, costs) = choices.map(|(pairs, (choice, cost))| (pairs[choice], cost)).unzip();
        Ok((costs, Trace::Pairs(pairs)))
    }
}
