//! Improves a contraction tree by simulated annealing over rotations.

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::cost::rough_exp2;
use super::masks::{Masks, Table};
use super::tree::Tree;
use crate::base::{Error, Optimisation, Options, Result, parallel};
use crate::strategy::{
    FIRST_SWEEPS, MAX_COST_AFTER_GAIN, MAX_SWEEPS, annealing_has_settled, annealing_rotations,
    annealing_trials, temperature,
};

/// The cheapest tree found from `best` in a share of its time, and at most `max_rotations`.
pub(super) fn improve<const W: usize>(
    masks: &Masks<W>,
    mut best: Tree,
    max_rotations: f64,
    options: &Options,
) -> Result<Tree> {
    options.took_effect(Optimisation::Annealing);
    let (mut rotations, mut sweeps, mut seed) = (0.0, FIRST_SWEEPS, 0);
    let (mut last_gain, mut cost_then) = (0.0, best.cost);
    while rotations < annealing_rotations(best.cost).min(max_rotations)
        && !annealing_has_settled(rotations, last_gain, best.cost)
    {
        if options.is_cancelled() {
            return Err(Error::Cancelled);
        }
        let (start, trials) = (masks.tables(&best), annealing_trials(rotations));
        let trial =
            |seed| Ok(pulp::Arch::new().dispatch(Trial { masks, start: &start, sweeps, seed }));
        let pool = if trials > 1 { options.pool() } else { None };
        let found = parallel::map(pool, seed..seed + trials, trial)?;
        rotations += (2 * sweeps * best.joins.len() * trials as usize) as f64;
        best = found
            .into_iter()
            .fold(best, |best, next| if next.cost < best.cost { next } else { best });
        if best.cost < MAX_COST_AFTER_GAIN * cost_then {
            (last_gain, cost_then) = (rotations, best.cost);
        }
        (sweeps, seed) = ((sweeps + sweeps.div_ceil(2)).min(MAX_SWEEPS), seed + trials);
    }
    Ok(best)
}

/// One heating and cooling. It is compiled for each instruction set, for the sake of counting bits.
struct Trial<'a, const W: usize> {
    masks: &'a Masks<W>,
    start: &'a [Table<W>],
    sweeps: usize,
    seed: u64,
}

impl<const W: usize> pulp::WithSimd for Trial<'_, W> {
    type Output = Tree;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Tree {
        let mut random = Pcg64Mcg::seed_from_u64(self.seed);
        let (mut best, mut trial) = (self.start.to_vec(), self.start.to_vec());
        let cost = |tables: &[Table<W>]| tables.iter().map(|table| table.cost).sum::<f64>();
        for done in 0..self.sweeps {
            let warmth = 1.0 - done as f32 / self.sweeps as f32;
            sweep(self.masks, &mut trial, temperature(warmth), &mut random);
            if warmth < 0.5 && cost(&trial) < cost(&best) {
                best.clone_from(&trial);
            }
        }
        // A rotation leaves the size of the table above it alone, so the estimates are taken anew.
        tree(&self.masks.tables(&tree(&best)))
    }
}

/// The tree of the leaves and joins in `tables`, whose root is last.
fn tree<const W: usize>(tables: &[Table<W>]) -> Tree {
    let leaves = tables.len().div_ceil(2);
    let mut downwards = vec![tables.len() as u32 - 1];
    for next in 0..leaves - 1 {
        let children = tables[downwards[next] as usize].children;
        downwards.extend(children.into_iter().filter(|&child| child as usize >= leaves));
    }
    let (mut tree, mut numbers) = (Tree::default(), Vec::from_iter(0..tables.len() as u32));
    for &join in downwards.iter().rev() {
        let Table { children, size, cost, .. } = &tables[join as usize];
        numbers[join as usize] =
            tree.push(leaves, children.map(|child| numbers[child as usize]), size, *cost);
    }
    tree
}

/// Tries, under each join, to swap one child with a child of the other.
#[inline(always)]
fn sweep<const W: usize>(
    masks: &Masks<W>,
    tables: &mut [Table<W>],
    temperature: f32,
    random: &mut Pcg64Mcg,
) {
    let leaves = tables.len().div_ceil(2);
    for (parent, side) in (2 * leaves..2 * tables.len()).map(|both| (both / 2, both % 2)) {
        let (child, uncle) =
            (tables[parent].children[side] as usize, tables[parent].children[1 - side]);
        if child < leaves {
            continue;
        }
        let noise = random.next_u64();
        let pick = (noise & 1) as usize;
        let (stays, rises) = (tables[child].children[pick], tables[child].children[1 - pick]);
        let rotated =
            masks.join(tables, [stays, uncle], tables[rises as usize].open.or(tables[parent].open));
        let above = masks.cost(&rotated, &tables[rises as usize], &tables[parent].size);
        // The leading zeros of a random number are as good as minus its logarithm.
        let tolerance =
            temperature * (noise.leading_zeros() as f32 + (noise >> 1 & 255) as f32 / 256.0);
        if rotated.cost + above
            <= (tables[child].cost + tables[parent].cost) * rough_exp2(tolerance)
        {
            tables[child] = rotated;
            tables[parent].cost = above;
            tables[parent].children[1 - side] = rises;
        }
    }
}
