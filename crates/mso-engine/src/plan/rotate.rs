//! Anneals the tree of a network with states, of any size. It makes the same rotations as
//! [`anneal`](super::anneal) does, but prices them in full, and only where the tree is costly.

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::cost::rough_exp2;
use super::estimate::{Estimate, Estimator};
use super::tree::Tree;
use crate::base::{Error, NONE, Optimisation, Options, Result};
use crate::strategy::{COSTLY_JOIN_SHARE, temperature};

struct Table {
    children: [u32; 2],
    estimate: Estimate,
}

fn tables(estimator: &Estimator, joins: impl Iterator<Item = [u32; 2]>) -> Vec<Table> {
    let leaf = |leaf| Table { children: [NONE; 2], estimate: estimator.leaf(leaf) };
    let mut tables: Vec<Table> = (0..estimator.leaves.len() as u32).map(leaf).collect();
    for children in joins {
        let [a, b] = children.map(|child| &tables[child as usize].estimate);
        tables.push(Table { children, estimate: estimator.join(a, b) });
    }
    tables
}

/// The tree of these joins, priced by `estimator`.
pub(super) fn priced(estimator: &Estimator, joins: impl Iterator<Item = [u32; 2]>) -> Tree {
    let (leaves, mut tree) = (estimator.leaves.len(), Tree::default());
    for Table { children, estimate } in &tables(estimator, joins)[leaves..] {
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
    options: &Options,
) -> Result<Tree> {
    options.took_effect(Optimisation::Annealing);
    let (leaves, mut random) = (estimator.leaves.len(), Pcg64Mcg::seed_from_u64(seed));
    let mut tables = tables(estimator, tree.joins.iter().map(|join| join.tables));
    let mut done = 0.0;
    while done < rotations {
        if options.is_cancelled() {
            return Err(Error::Cancelled);
        }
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
            let allowed = before
                * rough_exp2(
                    heat * (noise.leading_zeros() as f32 + (noise >> 1 & 255) as f32 / 256.0),
                );
            let below = estimator.join(estimate(stays), estimate(uncle));
            let above = (below.cost <= allowed).then(|| estimator.join(&below, estimate(rises)));
            if let Some(above) = above.filter(|above| below.cost + above.cost <= allowed) {
                tables[child as usize] = Table { children: [stays, uncle], estimate: below };
                tables[parent] = Table { children: [child, rises], estimate: above };
            }
        }
    }
    // Joins are renumbered from the bottom up.
    let mut downwards = vec![tables.len() as u32 - 1];
    for next in 0..leaves - 1 {
        let children = tables[downwards[next] as usize].children;
        downwards.extend(children.into_iter().filter(|&child| child as usize >= leaves));
    }
    let mut numbers = Vec::from_iter(0..tables.len() as u32);
    downwards
        .iter()
        .rev()
        .zip(leaves as u32..)
        .for_each(|(&join, number)| numbers[join as usize] = number);
    let joins = downwards
        .iter()
        .rev()
        .map(|&join| tables[join as usize].children.map(|child| numbers[child as usize]));
    Ok(priced(estimator, joins))
}
