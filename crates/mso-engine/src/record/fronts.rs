//! Finds a best solution within the budgets, on a record that leaves them out.
//!
//! Each row keeps a *front*: the outlays of the ways to make it, less those that another is at least as
//! good as in every part. An outlay also goes if, at some prices, nothing outside the row can complete it
//! within the caps. The cost has a cap too, and the nearer that is to the lower bound, the fewer stay.

use std::sync::Arc;

use itertools::Itertools;

use super::prices::{PricedRecord, Pricing, value};
use super::tables::Recorded;
use crate::base::{Budget, Result};
use crate::contract::Solution;
use crate::plan::Plan;
use crate::strategy::{MAX_COMPARED_OUTLAYS, WORK_BETWEEN_CHECKS};

pub(crate) struct Fronts<'a> {
    pub(crate) record: &'a PricedRecord,
    /// Fronts are sorted by the first.
    pub(crate) pricings: &'a [Arc<Pricing>],
    /// On the cost, and then on each budget.
    pub(crate) caps: &'a [i64],
    /// A front is cut down to so many outlays, which may lose the best solution.
    pub(crate) width: usize,
}

/// The fronts of one table, end to end; or the candidates for one front.
#[derive(Default)]
struct Outlays {
    starts: Vec<u32>,
    parts: Vec<i64>,
    /// At the first prices.
    values: Vec<f64>,
    /// The two outlays that each is the sum of. For a leaf, its row.
    origins: Vec<[u32; 2]>,
}

impl Outlays {
    fn clear(&mut self) {
        self.parts.clear();
        self.values.clear();
        self.origins.clear();
    }

    fn extend(&mut self, from: &Outlays, chosen: &[u32], width: usize) {
        for at in chosen.iter().map(|&at| at as usize) {
            self.parts.extend_from_slice(&from.parts[at * width..][..width]);
            self.values.push(from.values[at]);
            self.origins.push(from.origins[at]);
        }
    }

    fn front(&self, row: u32) -> std::ops::Range<usize> {
        self.starts[row as usize] as usize..self.starts[row as usize + 1] as usize
    }
}

impl Fronts<'_> {
    /// The cost and the letters of a solution, if one is found; and whether no front was cut down.
    pub(crate) fn search(
        &self,
        plan: &Plan,
        budget: &Budget,
    ) -> Result<(Option<Solution<i64>>, bool)> {
        let (PricedRecord { record, constant, extents, .. }, parts) =
            (self.record, self.caps.len());
        // Rounding must not lose an outlay, so the limits are generous. The caps are checked exactly.
        let limit = |own: &Arc<Pricing>| {
            let sizes = self
                .record
                .extent()
                .iter()
                .zip(constant)
                .zip(self.caps)
                .map(|((a, b), c)| a + b.abs() + c.abs())
                .collect_vec();
            value(&own.prices, self.caps) + 1e-9 * value(&own.prices, &sizes)
        };
        let (limits, holding) = (self.pricings.iter().map(limit).collect_vec(), budget.holding());
        let (mut tables, mut is_whole, mut work) = (Vec::<Outlays>::new(), true, 0);
        let (mut candidates, mut spare, mut chosen) =
            (Outlays::default(), Outlays::default(), Vec::new());
        let (mut room, mut sum) = (limits.clone(), vec![0; parts]);
        for (number, table) in record.tables.iter().enumerate() {
            let mut made = Outlays { starts: vec![0], ..Outlays::default() };
            // Spending less than this leaves enough for whatever the rest does, so it is no better. A cap
            // that is out of reach is lowered first, or two such amounts together could pass it.
            let safe = |part: usize| {
                let most = self.record.extent()[part];
                (self.caps[part] - constant[part]).min(most) - most + extents[number][part]
            };
            let safe = (0..parts).map(safe).collect_vec();
            for (row, place) in self.record.rows(number).enumerate() {
                room.iter_mut()
                    .zip(self.pricings.iter().zip(&limits))
                    .for_each(|(room, (own, limit))| *room = limit - own.outside[place]);
                candidates.clear();
                let offer = |candidates: &mut Outlays, sum: &mut [i64], origin: [u32; 2]| {
                    (1..parts).for_each(|part| sum[part] = sum[part].max(safe[part]));
                    let is_within =
                        (1..parts).all(|part| sum[part] + constant[part] <= self.caps[part]);
                    if is_within
                        && self
                            .pricings
                            .iter()
                            .zip(&room)
                            .all(|(own, room)| value(&own.prices, sum) <= *room)
                    {
                        candidates.parts.extend_from_slice(sum);
                        candidates.values.push(value(&self.pricings[0].prices, sum));
                        candidates.origins.push(origin);
                    }
                };
                work += 1;
                match table {
                    _ if self
                        .pricings
                        .iter()
                        .zip(&room)
                        .any(|(own, room)| own.inside[place] > *room) => {}
                    Recorded::Leaf(_) => {
                        sum.copy_from_slice(&self.record.outlays[number][row * parts..][..parts]);
                        offer(&mut candidates, &mut sum, [row as u32; 2]);
                    }
                    Recorded::Join(left, pairs) => {
                        let (left, right, mut kept) = (&tables[*left], &tables[number - 1], 0);
                        for &[a, b] in &pairs[row as u32] {
                            let (first, second) = (left.front(a), right.front(b));
                            work += 1;
                            for (x, rank) in first.zip(1..).take_while(|each| {
                                !second.is_empty()
                                    && left.values[each.0] + right.values[second.start] <= room[0]
                            }) {
                                let partners = second
                                    .clone()
                                    .take_while(|&y| left.values[x] + right.values[y] <= room[0]);
                                for (y, other) in partners.zip(1..) {
                                    if other * rank > self.width.saturating_mul(4) {
                                        is_whole = false;
                                        break;
                                    }
                                    (0..parts).for_each(|part| {
                                        sum[part] = left.parts[x * parts + part]
                                            + right.parts[y * parts + part]
                                    });
                                    offer(&mut candidates, &mut sum, [x as u32, y as u32]);
                                    work += 2 + parts;
                                }
                                if candidates.values.len() > 2 * kept + WORK_BETWEEN_CHECKS {
                                    work += self.thin(&candidates, &mut chosen);
                                    spare.clear();
                                    spare.extend(&candidates, &chosen, parts);
                                    (kept, _) =
                                        (chosen.len(), std::mem::swap(&mut candidates, &mut spare));
                                    budget.fits(3 * kept * (16 + 8 * parts))?;
                                }
                                if work > WORK_BETWEEN_CHECKS {
                                    budget.spend_rows(std::mem::take(&mut work) / 4)?;
                                }
                            }
                        }
                    }
                }
                work += self.thin(&candidates, &mut chosen);
                if chosen.len() > self.width {
                    is_whole = false;
                    self.cut_down(&candidates, &mut chosen, number);
                }
                chosen.sort_by(|&a, &b| {
                    candidates.values[a as usize].total_cmp(&candidates.values[b as usize])
                });
                made.extend(&candidates, &chosen, parts);
                made.starts.push(made.values.len() as u32);
                budget.fits(2 * made.values.len() * (16 + 8 * parts))?;
            }
            budget.spend_rows(std::mem::take(&mut work) / 4 + 10)?;
            budget.note_table(made.values.len());
            if made.values.is_empty() {
                return Ok((None, is_whole));
            }
            holding.add(8 * made.origins.capacity())?;
            if let Recorded::Join(left, _) = table {
                [*left, number - 1].into_iter().for_each(|side| {
                    tables[side] = Outlays {
                        origins: std::mem::take(&mut tables[side].origins),
                        ..Outlays::default()
                    }
                });
            }
            tables.push(made);
        }
        let costs =
            tables[tables.len() - 1].parts.iter().step_by(parts).map(|cost| cost + constant[0]);
        let best = costs.zip(0..).min().filter(|best| best.0 <= self.caps[0]);
        Ok((best.map(|(cost, outlay)| (cost, self.letters(plan, &tables, outlay))), is_whole))
    }

    /// Chooses the candidates that no other is found to be as good as, and returns the work that took.
    fn thin(&self, candidates: &Outlays, chosen: &mut Vec<u32>) -> usize {
        let parts = self.caps.len();
        let outlay = |at: u32| &candidates.parts[at as usize * parts..][..parts];
        chosen.clear();
        chosen.extend(0..candidates.values.len() as u32);
        chosen.sort_unstable_by(|&a, &b| {
            outlay(a)[1..].cmp(&outlay(b)[1..]).then((outlay(a)[0], a).cmp(&(outlay(b)[0], b)))
        });
        // With one budget, the last to stay is the cheapest of those that spend no more.
        let (compared, mut kept) = (if parts <= 2 { 1 } else { MAX_COMPARED_OUTLAYS }, 0_usize);
        for at in 0..chosen.len() {
            let is_as_good = |&other: &u32| {
                outlay(other).iter().zip(outlay(chosen[at])).all(|(other, own)| other <= own)
            };
            if !chosen[kept.saturating_sub(compared)..kept].iter().rev().any(is_as_good) {
                (chosen[kept], kept) = (chosen[at], kept + 1);
            }
        }
        chosen.truncate(kept);
        candidates.values.len()
            * (2 + 2 * candidates.values.len().max(1).ilog2() as usize + compared / 2)
    }

    /// Keeps those of least value, and those that spend nearest to the table's share of each budget.
    fn cut_down(&self, candidates: &Outlays, chosen: &mut Vec<u32>, table: usize) {
        let (parts, own, whole) =
            (self.caps.len(), &self.record.extents[table], self.record.extent());
        let imbalance = |at: u32| {
            let excess = |part: usize| {
                (candidates.parts[at as usize * parts + part] as f64
                    - self.caps[part] as f64 * own[part] as f64 / whole[part].max(1) as f64)
                    / whole[part].max(1) as f64
            };
            (1..parts).map(|part| excess(part).powi(2)).sum::<f64>()
        };
        let mut scored = chosen
            .iter()
            .map(|&at| (candidates.values[at as usize], imbalance(at), at))
            .collect_vec();
        scored.sort_unstable_by(|a, b| {
            a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.cmp(&b.2))
        });
        scored[self.width.div_ceil(2)..].sort_by(|a, b| a.1.total_cmp(&b.1));
        *chosen = scored[..self.width].iter().map(|each| each.2).collect();
    }

    fn letters(&self, plan: &Plan, tables: &[Outlays], outlay: u32) -> Vec<u32> {
        let (mut letters, mut waiting) = (vec![0; plan.network.indices.len()], vec![outlay]);
        for (table, own) in self.record.record.tables.iter().zip(tables).rev() {
            let origin = own.origins[waiting.pop().expect("each table is used once") as usize];
            match table {
                Recorded::Leaf(leaf) => leaf.write_letters(plan, origin[0], &mut letters),
                Recorded::Join(..) => waiting.extend(origin),
            }
        }
        letters
    }
}
