//! Anneals the tree of a network with states, of any size. It makes the same rotations as
//! [`anneal`](super::anneal) does, but prices them in full, and only where the tree is costly.

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::anneal::tolerance;
use super::estimate::{Estimate, Estimator};
use super::tree::{Tree, bottom_up};
use crate::base::{Budget, NONE, Optimisation, Result};
use crate::strategy::{COSTLY_JOIN_SHARE, PRICED_ROTATION_STEPS, temperature};

struct PricedTable {
    children: [u32; 2],
    estimate: Estimate,
}

fn tables(estimator: &Estimator, joins: impl Iterator<Item = [u32; 2]>) -> Vec<PricedTable> {
    let leaf = |leaf| PricedTable { children: [NONE; 2], estimate: estimator.leaf(leaf) };
    let mut tables: Vec<PricedTable> = (0..estimator.leaves.len() as u32).map(leaf).collect();
    for children in joins {
        let [a, b] = children.map(|child| &tables[child as usize].estimate);
        tables.push(PricedTable { children, estimate: estimator.join(a, b) });
    }
    tables
}

/// The tree of these joins, priced by `estimator`.
pub(super) fn priced(estimator: &Estimator, joins: impl Iterator<Item = [u32; 2]>) -> Tree {
    let (leaves, mut tree) = (estimator.leaves.len(), Tree::default());
    for PricedTable { children, estimate } in &tables(estimator, joins)[leaves..] {
        tree.push(leaves, *children, &estimate.size, estimate.cost);
    }
    tree
}

/// One heating and cooling of about so many `rotations`. The result may be worse than `tree`.
pub(super) fn annealed(
    estimator: &Estimator,
    tree: &Tree,
    rotations: f64,
    seed: u64,
    budget: &Budget,
) -> Result<Tree> {
    budget.took_effect(Optimisation::Annealing);
    let (leaves, mut random) = (estimator.leaves.len(), Pcg64Mcg::seed_from_u64(seed));
    let mut tables = tables(estimator, tree.joins.iter().map(|join| join.tables));
    let mut done = 0.0;
    while done < rotations {
        let before_sweep = done;
        let total: f64 = tables.iter().map(|table| table.estimate.cost).sum();
        let costly = COSTLY_JOIN_SHARE * total / leaves as f64;
        done += 1.0 + tables.len() as f64 / 100.0;
        for (parent, side) in (2 * leaves..2 * tables.len()).map(|both| (both / 2, both % 2)) {
            let [child, uncle] = [side, 1 - side].map(|side| tables[parent].children[side]);
            let estimate = |table: u32| &tables[table as usize].estimate;
            let before = estimate(child).cost + estimate(parent as u32).cost;
            if (child as usize) < leaves || before < costly || done >= rotations {
                continue;
            }
            done += 1.0;
            let noise = random.next_u64();
            let [stays, rises] =
                [noise & 1, !noise & 1].map(|pick| tables[child as usize].children[pick as usize]);
            let heat = temperature(1.0 - (done / rotations) as f32);
            let allowed = before * tolerance(heat, noise);
            let below = estimator.join(estimate(stays), estimate(uncle));
            let above = (below.cost <= allowed).then(|| estimator.join(&below, estimate(rises)));
            if let Some(above) = above.filter(|above| below.cost + above.cost <= allowed) {
                tables[child as usize] = PricedTable { children: [stays, uncle], estimate: below };
                tables[parent] = PricedTable { children: [child, rises], estimate: above };
            }
        }
        budget.spend((PRICED_ROTATION_STEPS * (done - before_sweep)) as u64)?;
    }
    let joins = bottom_up(tables.len(), |join| tables[join as usize].children);
    Ok(priced(estimator, joins.into_iter().map(|join| join.1)))
}
