//! Drops the rows that cannot be needed for an optimum: those that a row as cheap dominates, and
//! partitions that cheaper ones [represent](super::represent).

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use smallvec::SmallVec;

use super::best::Cost;
use super::pass::Pass;
use super::represent::representatives;
use super::rows::{RowSet, Rows};
use crate::base::{Field, Lists, Optimisation, Packer, Result, parallel};
use crate::compile::PathKind;
use crate::machine::{Labels, Lanes};
use crate::plan::Step;
use crate::strategy::{MAX_RIVALS, MIN_BOUND_STATES, MIN_PRUNED_ROWS, TASKS};

/// A counter's chain and rank for each state, its field, and the field of the rank in a *signature*:
/// a word that a row has to match or beat in every field if it is to dominate another.
type Ranked<'p> = (&'p [[u32; 2]], Field, Field);

/// The columns of a step's result in which one value can be better than another.
pub(super) struct Order<'p> {
    step: &'p Step,
    counters: SmallVec<[Ranked<'p>; 8]>,
    machines: SmallVec<[(u32, Field); 2]>,
    /// The highest bit of each field of a signature.
    tops: u64,
    /// Whether tables grow far larger without pruning, so that it beats keeping the pairs.
    pub(super) is_essential: bool,
}

/// A row on its way through the comparisons.
#[derive(Clone, Copy)]
struct Entrant {
    row: u32,
    /// It is larger for a dominated row.
    weakness: u32,
    signature: u64,
    /// Of the first partition. Any others have to be equal.
    labels: Labels,
}

impl<'p> Order<'p> {
    /// `None` if no rows can have become comparable.
    pub(super) fn new(pass: &Pass<'p>, step: u32) -> Option<Self> {
        let (step, options) = (&pass.plan.schedule.steps[step as usize], pass.watch.options);
        if step.is_stateless() || !options.uses(Optimisation::Pruning) {
            return None;
        }
        let (counters, machines) = Default::default();
        let is_essential = step.kept_partitions.iter().any(|lanes| lanes.kind == PathKind::Forest);
        let (mut order, mut signature) =
            (Order { step, counters, machines, tops: 0, is_essential }, Packer::default());
        for &(domain, field) in &step.kept_states {
            match pass.plan.network.domains[domain as usize].monoid() {
                Some(monoid) if monoid.order().is_empty() => {}
                Some(monoid) => {
                    let is_bound = monoid.len() >= MIN_BOUND_STATES && monoid.is_chain();
                    if signature.bits() + u32::from(field.bits) > 64
                        || is_bound && !options.uses(Optimisation::SizeBounds)
                    {
                        continue;
                    }
                    let rank = signature.place(field.bits);
                    order.tops |= 1 << (rank.shift + rank.bits - 1);
                    order.counters.push((monoid.order(), field, rank));
                    order.is_essential |= is_bound;
                    is_bound.then(|| options.took_effect(Optimisation::SizeBounds));
                }
                None => order
                    .machines
                    .extend(pass.machine(domain).is_ordered().then_some((domain, field))),
            }
        }
        order.is_essential |= !order.machines.is_empty();
        (order.counters.len() + order.machines.len() + step.kept_partitions.len() > 0)
            .then_some(order)
    }

    /// The fields in which rows that are compared may differ.
    pub(super) fn fields(&self) -> Vec<Field> {
        let lanes = self.step.kept_partitions.iter().flat_map(Lanes::fields);
        self.counters
            .iter()
            .map(|each| each.1)
            .chain(self.machines.iter().map(|each| each.1))
            .chain(lanes)
            .collect()
    }

    /// Thins out `kept`, and leaves it ascending.
    pub(super) fn prune<C: Cost>(
        &self,
        pass: &Pass,
        rows: &Rows,
        costs: &[C],
        kept: &mut Vec<u32>,
    ) -> Result<()> {
        if kept.len() < MIN_PRUNED_ROWS {
            return Ok(());
        }
        pass.watch.fits(kept.len() * (48 + 8 * rows.words))?;
        pass.watch.worked(kept.len())?;
        let (mut survivors, largest) = self.undominated(pass, rows, costs, kept)?;
        if largest > 2 && pass.watch.options.uses(Optimisation::Representatives) {
            for lanes in &self.step.kept_partitions {
                survivors = self.represented(pass, lanes, rows, costs, &survivors)?;
            }
        }
        if survivors.len() < kept.len() {
            let mut stays = vec![false; rows.len()];
            survivors.iter().for_each(|&row| stays[row as usize] = true);
            kept.retain(|&row| stays[row as usize]);
        }
        Ok(())
    }

    /// Sorts rows by what is left of their keys when `blur` has been at them.
    fn grouped<T: Copy + Default>(
        &self,
        rows: &Rows,
        kept: &[u32],
        mut blur: impl FnMut(u32, &mut [u64]) -> T,
    ) -> Lists<T> {
        let (mut groups, mut key) = (RowSet::default(), vec![0; rows.words]);
        groups.reset(self.step.keys[2], kept.len());
        let entry = |&row: &u32| match *rows.key(row as usize) {
            [word] => {
                let key = &mut [word];
                let item = blur(row, key);
                (groups.row(key), item)
            }
            _ => {
                key.copy_from_slice(rows.key(row as usize));
                let item = blur(row, &mut key);
                (groups.row(&key), item)
            }
        };
        let entries: Vec<_> = kept.iter().map(entry).collect();
        Lists::grouped(groups.len(), entries.iter().copied())
    }

    /// The survivors, and the most in one group.
    fn undominated<C: Cost>(
        &self,
        pass: &Pass,
        rows: &Rows,
        costs: &[C],
        kept: &[u32],
    ) -> Result<(Vec<u32>, usize)> {
        let lanes = self.step.kept_partitions.first();
        let is_forest = lanes.is_some_and(|lanes| lanes.kind == PathKind::Forest);
        let groups = self.grouped(
            rows,
            kept,
            #[inline(always)]
            |row, key| {
                let (mut weakness, mut signature, mut labels) = (1 << 30, [0], Labels(0));
                for &(order, field, place) in &self.counters {
                    let [chain, rank] = order[field.get(key) as usize];
                    field.set(key, chain.into());
                    place.put(&mut signature, rank.into());
                    weakness -= rank;
                }
                for &(domain, field) in &self.machines {
                    weakness += pass.machine(domain).strictness(field.get(key) as u32);
                    field.set(key, 0);
                }
                if let Some(lanes) = lanes {
                    labels = lanes.get(key);
                    lanes.set(key, labels.members() | (15 * labels.sealed()));
                    let blocks = labels.leaders().count_ones();
                    weakness = if is_forest { weakness - blocks } else { weakness + blocks };
                }
                (row, weakness, signature[0], labels)
            },
        );
        let largest = AtomicUsize::new(usize::from(self.step.kept_partitions.len() > 1) * 3);
        let survivors = in_tasks(pass, &groups, |numbers, survivors| {
            let (mut alike, mut rivals, mut most) = (Vec::new(), Vec::<(Entrant, u64)>::new(), 0);
            for group in numbers.map(|number| &groups[number]) {
                if let [only] = group {
                    survivors.push(only.0);
                    continue;
                }
                alike.clear();
                alike.extend(group.iter().map(|&(row, weakness, signature, labels)| Entrant {
                    row,
                    weakness,
                    signature,
                    labels,
                }));
                alike.sort_unstable_by(|a, b| {
                    costs[a.row as usize]
                        .cmp(&costs[b.row as usize])
                        .then((a.weakness, a.row).cmp(&(b.weakness, b.row)))
                });
                rivals.clear();
                let first = survivors.len();
                for entrant in &alike {
                    // Connectedness likes coarse partitions and a forest fine ones, which have more leaders.
                    let merits = if is_forest {
                        entrant.labels.leaders()
                    } else {
                        !entrant.labels.leaders()
                    };
                    let beats = |(rival, own): &(Entrant, u64)| {
                        let state =
                            |row: u32, field: Field| field.get(rows.key(row as usize)) as u32;
                        (merits & !own == 0) & self.is_at_least(rival.signature, entrant.signature)
                            && match is_forest {
                                true => rival.labels.refines(entrant.labels),
                                false => entrant.labels.refines(rival.labels),
                            }
                            && self.machines.iter().all(|&(domain, field)| {
                                pass.machine(domain)
                                    .dominates(state(rival.row, field), state(entrant.row, field))
                            })
                    };
                    if !rivals.iter().any(beats) {
                        survivors.push(entrant.row);
                        rivals.extend((rivals.len() < MAX_RIVALS).then_some((*entrant, merits)));
                    }
                }
                most = most.max(survivors.len() - first);
                if group.len() > 1024 {
                    pass.watch.worked(group.len())?;
                }
            }
            largest.fetch_max(most, Relaxed);
            Ok(())
        })?;
        Ok((survivors, largest.into_inner()))
    }

    /// Compares all fields of two signatures at once: the subtraction borrows from a field's top
    /// bit exactly when its lower bits fall short.
    #[inline(always)]
    fn is_at_least(&self, a: u64, b: u64) -> bool {
        let lower = (a | self.tops).wrapping_sub(b & !self.tops);
        (a & !b | !(a ^ b) & lower) & self.tops == self.tops
    }

    fn represented<C: Cost>(
        &self,
        pass: &Pass,
        lanes: &Lanes,
        rows: &Rows,
        costs: &[C],
        kept: &[u32],
    ) -> Result<Vec<u32>> {
        let groups = self.grouped(
            rows,
            kept,
            #[inline(always)]
            |row, key| {
                let labels = lanes.get(key);
                lanes.set(
                    key,
                    match lanes.kind {
                        PathKind::Forest => labels.leaders().count_ones().into(),
                        _ => labels.members() | (15 * labels.sealed()),
                    },
                );
                (row, labels)
            },
        );
        in_tasks(pass, &groups, |numbers, survivors| {
            let (mut alike, mut partitions) = (Vec::new(), Vec::new());
            for group in numbers.map(|number| &groups[number]) {
                if group.len() <= 4 {
                    survivors.extend(group.iter().map(|each| each.0));
                    continue;
                }
                alike.clear();
                alike.extend_from_slice(group);
                alike.sort_by_key(|each| &costs[each.0 as usize]);
                partitions.clear();
                partitions.extend(alike.iter().map(|each| each.1));
                let stays = representatives(&partitions, pass.watch)?;
                stays
                    .as_ref()
                    .inspect(|_| pass.watch.options.took_effect(Optimisation::Representatives));
                let staying = alike
                    .iter()
                    .enumerate()
                    .filter(|(at, _)| stays.as_ref().is_none_or(|stays| stays[*at]));
                survivors.extend(staying.map(|(_, each)| each.0));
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
