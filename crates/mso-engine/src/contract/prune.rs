//! Drops the rows that cannot be needed for an optimum: those that a row as cheap dominates, and
//! those that cheaper ones represent. What that means is up to each [kind of state](Kind).

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use itertools::Itertools;

use super::pass::Pass;
use crate::base::{Field, Lists, Optimisation, Packer, Result, RowSet, Rows, parallel};
use crate::numbers::Cost;
use crate::states::{Kind, Place, Representable, StateInRows, Summaries, Summary};
use crate::strategy::{MAX_COMPARED, MAX_UNREPRESENTED, MIN_PRUNED_ROWS, SUMMARISED_ROWS, TASKS};

/// The states of a join's result in which one value can be better than another.
pub(super) struct Comparison<'p> {
    /// Each with its domain. It has a rank of no bits unless the rank decides.
    states: Vec<(u32, &'p dyn Kind, StateInRows<'p>)>,
    key: Packer,
    /// The highest bit of each rank in a summary.
    rank_tops: u64,
    /// Whether tables grow far larger without pruning, so that it beats keeping the pairs.
    pub(super) is_essential: bool,
}

impl<'p> Comparison<'p> {
    /// `None` if no rows can have become comparable.
    pub(super) fn new(pass: &Pass<'p>, pattern: u32) -> Option<Self> {
        let (pattern, domains) =
            (&pass.plan.schedule.joins[pattern as usize], &pass.plan.network.domains);
        if pattern.is_stateless() || !pass.budget.uses(Optimisation::Pruning) {
            return None;
        }
        let (mut states, mut ranks, mut rank_tops, mut is_essential) =
            (Vec::new(), Packer::default(), 0, false);
        for &(domain, ref place) in &pattern.states {
            let kind = &**domains[domain as usize].kind()?;
            let has_room = |bits: u8| ranks.bits() + u32::from(bits) <= u64::BITS;
            if let Some(own) =
                kind.dominance(place, pass.budget).filter(|own| has_room(own.rank_bits))
            {
                let rank = ranks.place(own.rank_bits);
                rank_tops |= (rank.mask() ^ rank.mask() >> 1) << rank.shift;
                is_essential |= own.is_essential;
                states.push((domain, kind, StateInRows { place, rank, memory: None }));
            }
        }
        let key = pattern.keys[2];
        (!states.is_empty()).then_some(Comparison { states, key, rank_tops, is_essential })
    }

    /// The fields in which rows that are compared may differ.
    pub(super) fn fields(&self) -> Vec<Field> {
        let places = self.states.iter().map(|state| state.2.place);
        places.flat_map(|place| place.boundary.iter().copied().chain([place.own])).collect()
    }
}

/// A comparison, at work on some rows with their costs.
pub(super) struct Pruner<'p, C> {
    pub(super) comparison: &'p Comparison<'p>,
    pub(super) pass: &'p Pass<'p>,
    pub(super) rows: &'p Rows,
    pub(super) costs: &'p [C],
}

impl<C: Cost> Pruner<'_, C> {
    /// Thins out `kept`, and leaves it ascending.
    pub(super) fn prune(&self, kept: &mut Vec<u32>) -> Result<()> {
        let Pruner { pass, rows, .. } = *self;
        if kept.len() < MIN_PRUNED_ROWS {
            return Ok(());
        }
        pass.budget.fits(kept.len() * (48 + 8 * rows.words))?;
        pass.budget.spend_rows(kept.len())?;
        let (mut survivors, largest_group) = self.undominated(kept)?;
        if largest_group > 2 && pass.budget.uses(Optimisation::Representatives) {
            for (_, kind, StateInRows { place, .. }) in &self.comparison.states {
                if let Some(kind) = kind.representable() {
                    survivors = self.representatives(kind, place, &survivors)?;
                }
            }
        }
        if survivors.len() < kept.len() {
            let mut stays = vec![false; rows.len()];
            survivors.iter().for_each(|&row| stays[row as usize] = true);
            kept.retain(|&row| stays[row as usize]);
        }
        Ok(())
    }

    /// Groups the `kept` rows by what `summarise` leaves of their keys.
    fn grouped(&self, kept: &[u32], summarise: impl Fn(&mut Summaries)) -> Lists<Summary> {
        let rows = self.rows;
        let (mut groups, mut numbers, mut keys) =
            (RowSet::default(), Vec::with_capacity(kept.len()), Vec::new());
        groups.reset(self.comparison.key, kept.len());
        // A kind may lower the weakness as well as raise it.
        let blank = |&row: &u32| Summary { row, weakness: 1 << 30, ..Summary::default() };
        let mut summaries = kept.iter().map(blank).collect_vec();
        for summaries in summaries.chunks_mut(SUMMARISED_ROWS) {
            keys.clear();
            match rows.words {
                1 => keys.extend(summaries.iter().map(|each| rows.keys[each.row as usize])),
                _ => keys.extend(summaries.iter().flat_map(|each| rows.key(each.row as usize))),
            }
            summarise(&mut Summaries { keys: &mut keys, words: rows.words, summaries });
            match rows.words {
                1 => numbers.extend(keys.iter().map(|&key| groups.row(&[key]))),
                words => numbers.extend(keys.chunks_exact(words).map(|key| groups.row(key))),
            }
        }
        Lists::grouped(groups.len(), numbers.iter().copied().zip(summaries.iter().copied()))
    }

    /// The survivors, and the most in one group.
    fn undominated(&self, kept: &[u32]) -> Result<(Vec<u32>, usize)> {
        let Pruner { pass, rows, costs, .. } = *self;
        let memories =
            self.comparison.states.iter().map(|state| pass.memory(state.0)).collect_vec();
        let states =
            self.comparison.states.iter().zip(&memories).map(|(&(_, kind, state), memory)| {
                (kind, StateInRows { memory: memory.as_deref(), ..state })
            });
        let groups = self.grouped(kept, |rows| {
            states.clone().for_each(|(kind, state)| kind.summarise(&state, rows))
        });
        let unranked = states.filter(|each| each.1.rank.bits == 0).collect_vec();
        let dominates = |better: &Summary, worse: &Summary| {
            let keys = || [better, worse].map(|each| rows.key(each.row as usize));
            (worse.marks & !better.marks == 0) & self.ranks_at_least(better.ranks, worse.ranks)
                && unranked.iter().all(|(kind, state)| kind.dominates(state, keys()))
        };
        let largest = AtomicUsize::new(0);
        let survivors = in_tasks(pass, &groups, |numbers, survivors| {
            let (mut sorted, mut compared, mut most) = (Vec::new(), Vec::new(), 0);
            for group in numbers.map(|number| &groups[number]) {
                if let [only] = group {
                    survivors.push(only.row);
                    continue;
                }
                group.clone_into(&mut sorted);
                sorted.sort_unstable_by_key(|each| {
                    (&costs[each.row as usize], each.weakness, each.row)
                });
                compared.clear();
                let first = survivors.len();
                for next in &sorted {
                    if !compared.iter().any(|earlier| dominates(earlier, next)) {
                        survivors.push(next.row);
                        // Against a single bound, the last row to stay does best.
                        compared.truncate(MAX_COMPARED - 1);
                        compared.push(*next);
                    }
                }
                most = most.max(survivors.len() - first);
                if group.len() > 8 * MAX_COMPARED {
                    pass.budget.spend_rows(group.len())?;
                }
            }
            largest.fetch_max(most, Relaxed);
            Ok(())
        })?;
        Ok((survivors, largest.into_inner()))
    }

    /// Compares all ranks of two summaries at once: the subtraction borrows from a rank's top bit
    /// exactly when its lower bits fall short.
    #[inline(always)]
    fn ranks_at_least(&self, a: u64, b: u64) -> bool {
        let tops = self.comparison.rank_tops;
        (a & !b | !(a ^ b) & (a | tops).wrapping_sub(b & !tops)) & tops == tops
    }

    fn representatives(
        &self,
        kind: &dyn Representable,
        place: &Place,
        kept: &[u32],
    ) -> Result<Vec<u32>> {
        let Pruner { pass, costs, .. } = *self;
        // Here the marks of a summary hold the whole state.
        let groups = self.grouped(kept, |rows| {
            rows.iter_mut().for_each(|(key, summary)| summary.marks = kind.take(place, key));
        });
        in_tasks(pass, &groups, |numbers, survivors| {
            let (mut sorted, mut states) = (Vec::new(), Vec::new());
            for group in numbers.map(|number| &groups[number]) {
                if group.len() <= MAX_UNREPRESENTED {
                    survivors.extend(group.iter().map(|each| each.row));
                    continue;
                }
                group.clone_into(&mut sorted);
                sorted.sort_by_key(|each| &costs[each.row as usize]);
                states.clear();
                states.extend(sorted.iter().map(|each| each.marks));
                if let Some(stays) = kind.representatives(&states, pass.budget)? {
                    pass.budget.took_effect(Optimisation::Representatives);
                    let mut stays = stays.into_iter();
                    sorted.retain(|_| stays.next() == Some(true));
                }
                survivors.extend(sorted.iter().map(|each| each.row));
            }
            Ok(())
        })
    }
}

/// The rows that `sift` lets through, from all `groups` in order. Threads take stretches of those.
fn in_tasks<T>(
    pass: &Pass,
    groups: &Lists<T>,
    sift: impl Fn(Range<u32>, &mut Vec<u32>) -> Result<()> + Sync,
) -> Result<Vec<u32>> {
    let (count, pool) = (groups.len() as u32, pass.pool_for(groups.items().len()));
    let stretch = if pool.is_some() { count.div_ceil(TASKS as u32) } else { count };
    let task = |first: u32| {
        let mut survivors = Vec::new();
        sift(first..count.min(first + stretch), &mut survivors).map(|()| survivors)
    };
    Ok(parallel::joined(None, parallel::map(pool, (0..count).step_by(stretch as usize), task)?, 0))
}
