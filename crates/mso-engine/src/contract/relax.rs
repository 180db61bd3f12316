//! Lower bounds from the *relaxation*: the same plan without its machines and partitions.
//!
//! One pass up finds the least cost of each relaxed row, and one pass down the least cost of all
//! that lies outside it. A real row can do no better than the relaxed row with its letters and
//! counts. For a travelling salesman this is the bound by cycle covers.

use std::sync::Arc;

use super::best::Cost;
use super::reuse::Pairs;
use super::rows::RowSet;
use super::weigh::Weigher;
use super::{Evaluator, Keys, Leaf, Pass, Rows};
use crate::base::{Packer, Result};

pub(super) struct Relaxation<'a, C> {
    weigher: Weigher<'a, C, fn(&C, &C) -> C>,
    /// The root is last. There are none if even the relaxation has no solution.
    tables: Vec<Record<C>>,
    bytes: usize,
}

struct Record<C> {
    inside: Vec<C>,
    /// For a join, its left table; the right one is just before it.
    made: Option<(usize, Arc<Pairs>)>,
}

/// What lies outside the rows of one join.
pub(super) struct Outside<C> {
    rows: Arc<Rows>,
    /// Absent where nothing completes the row.
    costs: Vec<Option<C>>,
}

/// An [`Outside`], ready to be asked about real rows.
pub(super) struct Lookup<'o, C> {
    costs: &'o [Option<C>],
    rows: RowSet,
    /// The bits that some relaxed key has. Those of machines are not among them.
    mask: Vec<u64>,
}

impl<C: Cost> Outside<C> {
    pub(super) fn bytes(&self) -> usize {
        self.rows.bytes() + size_of_val(&self.costs[..])
    }

    /// Whether it may rule out some row that costs at most `most`.
    pub(super) fn can_prune(&self, most: &C, bound: &C) -> bool {
        self.costs.iter().any(|cost| cost.as_ref().is_none_or(|cost| cost.plus(most) > *bound))
    }

    pub(super) fn lookup(&self) -> Lookup<'_, C> {
        let (mut rows, mut mask) = (RowSet::default(), vec![0; self.rows.words]);
        rows.reset(Packer::full(mask.len()), self.costs.len());
        for key in self.rows.iter() {
            rows.row(key);
            mask.iter_mut().zip(key).for_each(|(mask, word)| *mask |= word);
        }
        Lookup { costs: &self.costs, rows, mask }
    }
}

impl<C: Cost> Lookup<'_, C> {
    /// For each row, at least what a solution through it costs; `None` if there is none.
    pub(super) fn totals<'s>(
        &'s self,
        rows: &'s Rows,
        costs: &'s [C],
    ) -> impl Iterator<Item = Option<C>> + 's {
        let mut relaxed = self.mask.clone();
        rows.iter().zip(costs).map(move |(key, cost)| {
            relaxed
                .iter_mut()
                .zip(key.iter().zip(&self.mask))
                .for_each(|(word, (own, mask))| *word = own & mask);
            Some(self.costs[self.rows.find(&relaxed)? as usize].as_ref()?.plus(cost))
        })
    }
}

impl<'a, C: Cost> Relaxation<'a, C> {
    pub(super) fn new(weigher: Weigher<'a, C, fn(&C, &C) -> C>) -> Self {
        Relaxation { weigher, tables: Vec::new(), bytes: 0 }
    }

    /// The relaxed optimum if there is one, and the outside of each join in the order of the plan.
    pub(super) fn bounds(mut self) -> Option<(C, Vec<Outside<C>>)> {
        let least = self.tables.last()?.inside[0].clone();
        let (mut waiting, mut joins) = (vec![vec![Some(C::default())]], Vec::new());
        while let Some((Record { made, .. }, costs)) = self.tables.pop().zip(waiting.pop()) {
            let Some((left, pairs)) = made else { continue };
            let inside = [left, self.tables.len() - 1].map(|table| &self.tables[table].inside);
            let mut outside = inside.map(|costs| vec![None::<C>; costs.len()]);
            for (own, pairs) in costs.iter().zip(pairs.pairs.iter()) {
                for ((own, pair), side) in own
                    .iter()
                    .flat_map(|own| pairs.iter().map(move |pair| (own, pair)))
                    .flat_map(|each| [(each, 0), (each, 1)])
                {
                    let (cost, known) = (
                        own.plus(&inside[1 - side][pair[1 - side] as usize]),
                        &mut outside[side][pair[side] as usize],
                    );
                    if known.as_ref().is_none_or(|known| cost < *known) {
                        *known = Some(cost);
                    }
                }
            }
            waiting.extend(outside);
            joins.push(Outside { rows: pairs.keys.rows.clone(), costs });
        }
        joins.reverse();
        Some((least, joins))
    }

    fn record(
        &mut self,
        keys: Keys,
        inside: Vec<C>,
        made: Option<(usize, Arc<Pairs>)>,
    ) -> (Keys, usize) {
        // With room for the outside costs.
        self.bytes += 200 + inside.len() * (size_of::<C>() + size_of::<Option<C>>());
        self.tables.push(Record { inside, made });
        (keys, self.tables.len() - 1)
    }
}

impl<C: Cost> Evaluator for Relaxation<'_, C> {
    /// With its number.
    type Table = (Keys, usize);

    const ROW_BYTES: usize = 64;

    fn leaf(&mut self, leaf: Leaf) -> Result<Self::Table> {
        let costs = self.weigher.values(&leaf)?;
        Ok(self.record(leaf.keys, costs, None))
    }

    fn join(
        &mut self,
        pass: &mut Pass,
        step: u32,
        _: f32,
        [left, right]: [Self::Table; 2],
    ) -> Result<Self::Table> {
        let pairs = match pass.kept_pairs(step, [&left.0, &right.0])? {
            Some(kept) => kept,
            None => {
                pass.all_pairs(step, [&left.0, &right.0], false)?.expect("there is no limit").into()
            }
        };
        if Arc::strong_count(&pairs) <= 2 {
            self.bytes += pairs.pairs.bytes() + pairs.keys.rows.bytes();
        }
        // Going through known pairs, here and on the way down, costs a fraction of finding them.
        pass.watch.worked(pairs.pairs.items().len() / 3)?;
        let [a, b] = [left.1, right.1].map(|table| &self.tables[table].inside);
        let least = |pairs: &[[u32; 2]]| {
            pairs.iter().map(|pair| a[pair[0] as usize].plus(&b[pair[1] as usize])).min()
        };
        let costs = pairs.pairs.iter().filter_map(least).collect();
        Ok(self.record(pairs.keys.clone(), costs, Some((left.1, pairs))))
    }

    fn size(&self, (keys, _): &Self::Table) -> (usize, usize) {
        (keys.rows.len(), 0)
    }

    fn kept_bytes(&self) -> usize {
        self.bytes
    }

    fn finish(&mut self, root: Option<Self::Table>) -> bool {
        if root.is_none() {
            self.tables.clear();
        }
        false
    }
}
