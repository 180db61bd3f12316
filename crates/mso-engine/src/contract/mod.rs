//! Runs a plan. Nothing here recurses on the size of the input, and a table is freed once joined.

mod best;
mod blocks;
mod leaf;
mod list;
mod pairing;
mod prune;
mod rows;
mod sum;
mod symbolic;
mod weigh;

use std::sync::Arc;

use crate::error::{Error, Result};
use crate::network::{DEAD, Network, Role};
use crate::options::Options;
use crate::plan::{Instruction, Load, Plan};
use crate::watch::Watch;
pub(crate) use best::Cost;
use leaf::Leaf;
pub(crate) use list::Listing;
use rows::Rows;
pub(crate) use sum::sum;
use symbolic::Symbolic;
pub(crate) use weigh::{LabelWeights, TupleWeights, Weights};

/// Variables with the letters that they are held at.
pub(crate) type Fixed = [(u32, u32)];

/// Work estimated as hopeless may be far sparser, so it runs until a step takes this many row
/// operations.
const TRIAL_WORK: u64 = 1 << 23;
/// A trial also ends at a table this large that has about the estimated rows.
const TELLING_ROWS: usize = 1 << 17;
/// Past these bytes a variable is fixed unasked, if that multiplies the estimated time by no more
/// than this. Getting the memory from the system would take longer than the repeated work does.
const COMFORTABLE_BYTES: f64 = 512e6;
const CHEAP_SLICING: f64 = 1.5;
/// Slicing may multiply the estimated time by this much.
const MAX_SLICING_OVERHEAD: f64 = 1e3;

/// A network with its plan.
pub(crate) struct Compiled {
    pub(crate) network: Network,
    pub(crate) plan: Plan,
}

/// A compiled network, or a slice of it, with the resources to contract it.
#[derive(Clone, Copy)]
pub(crate) struct Job<'a> {
    pub(crate) compiled: &'a Compiled,
    /// Smaller networks that share out its solutions, if there are such and a sum is wanted.
    pub(crate) cases: &'a [Compiled],
    pub(crate) options: &'a Options,
    pub(crate) fixed: &'a Fixed,
}

/// What is computed alongside the rows.
trait Evaluator {
    type Table;

    /// About the bytes that a row takes.
    const ROW_BYTES: usize;

    fn leaf(&mut self, leaf: Leaf, rows: Arc<Rows>) -> Result<Self::Table>;

    /// `log_rows` is the estimated size of the result.
    fn join(
        &mut self,
        symbolic: &mut Symbolic,
        step: u32,
        log_rows: f32,
        tables: [Self::Table; 2],
    ) -> Result<Self::Table>;

    /// The rows and the bytes of a table.
    fn size(&self, table: &Self::Table) -> (usize, usize);

    /// Bytes that the slice keeps beside its tables.
    fn kept_bytes(&self) -> usize {
        0
    }

    /// Ends a slice, with its last table unless it has no solution or was abandoned. Returns
    /// whether the other slices are still needed.
    fn finish(&mut self, root: Option<Self::Table>) -> bool;

    fn start(&mut self, _: &mut Symbolic, _fixed: &Fixed) -> Result<()> {
        Ok(())
    }
}

struct Run<'a, 'e, E> {
    symbolic: Symbolic<'a>,
    evaluator: &'e mut E,
    /// How many variables of the plan's slicing have to be fixed, and how many may be.
    min_depth: usize,
    may_slice: bool,
    /// Whether the estimate says that the work is hopeless.
    is_hopeless: bool,
    /// The fraction of the work that is done.
    done: f64,
}

impl Compiled {
    /// Runs `evaluator` over the network, in slices if memory asks for that and `may_slice`.
    fn run<E: Evaluator>(
        &self,
        options: &Options,
        fixed: &Fixed,
        may_slice: bool,
        evaluator: &mut E,
    ) -> Result<()> {
        let Compiled { network, plan } = self;
        if network.parts.contradictory {
            return Ok(());
        }
        // Only the estimates of stateless networks are good enough to slice on in advance.
        let depth = if may_slice && plan.is_stateless() {
            self.depth(options, E::ROW_BYTES)
        } else {
            Some(0)
        };
        let is_hopeless = plan.is_hopeless(plan.schedule.cost);
        let is_trial = depth.is_none() || is_hopeless;
        let watch =
            if is_trial { Watch::with_allowance(options, TRIAL_WORK) } else { Watch::new(options) };
        let mut run = Run {
            symbolic: Symbolic::new(network, plan, &watch),
            evaluator,
            min_depth: depth.filter(|_| !is_trial).unwrap_or(0),
            may_slice: may_slice && !is_trial,
            is_hopeless,
            done: 0.0,
        };
        let outcome = run
            .machines_without_items_accept()
            .and_then(|accept| Ok(accept && run.slices(self, &mut fixed.to_vec(), 0, 1.0)?));
        outcome.map(drop).map_err(|error| match error {
            Error::TooHard(_) | Error::Memory(_) if is_hopeless => {
                Error::TooHard(format!("the work is beyond reach: {}", plan.summary()))
            }
            Error::TooHard(_) if is_trial => {
                Error::Memory(format!("{}: {}", watch.exhausted(), plan.summary()))
            }
            Error::Memory(message) => Error::Memory(format!("{message}: {}", plan.summary())),
            other => other,
        })
    }

    /// How many variables to fix from the start, or `None` if no number of them is enough.
    fn depth(&self, options: &Options, row_bytes: usize) -> Option<usize> {
        let bytes = |rows: f64| rows * row_bytes as f64;
        let most = bytes(8.0 * f64::from(self.plan.schedule.max_log_rows).exp2());
        if most <= COMFORTABLE_BYTES && options.affords(most) {
            return Some(0);
        }
        let loads = &self.plan.slicing(&self.network).loads;
        let fitting = loads.iter().position(|load| options.affords(bytes(load.peak_rows)))?;
        let is_gain = |pair: &&[Load]| {
            bytes(pair[0].peak_rows) > COMFORTABLE_BYTES
                && pair[1].cost <= CHEAP_SLICING * pair[0].cost
        };
        let voluntary = loads[fitting..].windows(2).take_while(is_gain).count();
        (fitting == 0 || self.is_worth_slicing(fitting)).then_some(fitting + voluntary)
    }

    fn is_worth_slicing(&self, depth: usize) -> bool {
        let loads = &self.plan.slicing(&self.network).loads;
        let limit = (MAX_SLICING_OVERHEAD * loads[0].cost).max(1e10);
        loads.get(depth).is_some_and(|load| load.cost <= limit && !self.plan.is_hopeless(load.cost))
    }
}

impl<E: Evaluator> Run<'_, '_, E> {
    /// A machine that sees no element is in no table, so it is asked here.
    fn machines_without_items_accept(&mut self) -> Result<bool> {
        let mut has_items = vec![false; self.symbolic.machines.len()];
        for role in &self.symbolic.network.parts.factors.roles {
            if let Role::Item { machine, .. } = role {
                has_items[*machine as usize] = true;
            }
        }
        for (machine, _) in
            self.symbolic.machines.iter_mut().zip(has_items).filter(|(_, has_items)| !has_items)
        {
            let state = machine.identity()?;
            if state == DEAD || !machine.accepts(state) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Runs the part of the work, `share` of the whole, in which `fixed` holds. If it does not
    /// fit, it is split on one more variable. Returns whether to go on.
    fn slices(
        &mut self,
        compiled: &Compiled,
        fixed: &mut Vec<(u32, u32)>,
        depth: usize,
        share: f64,
    ) -> Result<bool> {
        if depth >= self.min_depth {
            match self.slice(fixed, share) {
                Err(Error::Memory(_)) if self.may_slice && compiled.is_worth_slicing(depth + 1) => {
                    self.evaluator.finish(None)
                }
                outcome => {
                    self.done += share;
                    return Ok(self.evaluator.finish(outcome?));
                }
            };
        }
        let variable = compiled.plan.slicing(&compiled.network).variables[depth];
        let letters = compiled.network.variables.size(variable);
        for letter in 0..letters {
            fixed.push((variable, letter));
            let goes_on = self.slices(compiled, fixed, depth + 1, share / f64::from(letters))?;
            fixed.pop();
            if !goes_on {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn slice(&mut self, fixed: &Fixed, share: f64) -> Result<Option<E::Table>> {
        let mut held = 0;
        let outcome = self.instructions(fixed, share, &mut held);
        self.symbolic.watch.release(held);
        outcome
    }

    fn instructions(
        &mut self,
        fixed: &Fixed,
        share: f64,
        held: &mut usize,
    ) -> Result<Option<E::Table>> {
        let (schedule, watch) = (&self.symbolic.plan.schedule, self.symbolic.watch);
        self.evaluator.start(&mut self.symbolic, fixed)?;
        let mut stack: Vec<(E::Table, usize)> = Vec::new();
        let (mut spent, mut reported, mut work, mut tables) = (0.0, 0.0, 0, 0);
        for &instruction in &schedule.instructions {
            watch.start_step();
            let mut freed = 0;
            let table = match instruction {
                Instruction::Leaf { leaf, columns } => {
                    let (leaf, rows) = self.symbolic.leaf(leaf, columns, fixed)?;
                    watch.fits(rows.len() * E::ROW_BYTES)?;
                    self.evaluator.leaf(leaf, rows)?
                }
                Instruction::Join { step, cost, log_rows } => {
                    let (right, left) =
                        stack.pop().zip(stack.pop()).expect("a join follows two tables");
                    spent += f64::from(cost) / schedule.cost;
                    freed = left.1 + right.1;
                    self.evaluator.join(&mut self.symbolic, step, log_rows, [left.0, right.0])?
                }
            };
            let (rows, bytes) = self.evaluator.size(&table);

            if self.is_hopeless
                && rows >= TELLING_ROWS
                && matches!(instruction, Instruction::Join { log_rows, .. } if rows.ilog2() as f32 >= 0.8 * log_rows)
            {
                return Err(Error::TooHard("the estimate holds".into()));
            }
            if rows == 0 {
                return Ok(None);
            }
            stack.push((table, bytes));
            tables = tables + bytes - freed;
            watch.update(held, tables + self.evaluator.kept_bytes())?;
            work += rows + 16;
            if work >= 1 << 12 {
                watch.worked(std::mem::take(&mut work) / 8)?;
                self.symbolic.settle()?;
            }
            if spent > reported + 0.002 {
                reported = spent;
                watch.options.report(self.done + share * spent);
            }
        }
        Ok(stack.pop().map(|root| root.0))
    }
}
