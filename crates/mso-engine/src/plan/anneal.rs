//! Improves a contraction tree by simulated annealing over rotations.

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::cost::rough_exp2;
use super::masks::{MaskedTable, Masks};
use super::tree::{Tree, bottom_up};
use crate::base::{Budget, Optimisation, Result, parallel};
use crate::strategy::{
    FIRST_SWEEPS, MAX_COST_AFTER_GAIN, MAX_SWEEPS, ROTATION_STEPS, annealing_has_settled,
    annealing_rotations, coolings_at_once, temperature,
};

/// The cheapest tree found from `best` in a share of its time, and at most `max_rotations`.
pub(super) fn improve<const W: usize>(
    masks: &Masks<W>,
    mut best: Tree,
    max_rotations: f64,
    budget: &Budget,
) -> Result<Tree> {
    budget.took_effect(Optimisation::Annealing);
    let (mut rotations, mut sweeps, mut seed) = (0.0, FIRST_SWEEPS, 0);
    let (mut last_gain, mut cost_then) = (0.0, best.cost);
    while rotations < annealing_rotations(best.cost).min(max_rotations)
        && !annealing_has_settled(rotations, last_gain, best.cost)
    {
        let (start, coolings) = (masks.tables(&best), coolings_at_once(rotations));
        let more = 2 * sweeps * best.joins.len() * coolings as usize;
        budget.spend((ROTATION_STEPS * more as f64) as u64)?;
        let cool =
            |seed| Ok(pulp::Arch::new().dispatch(Cooling { masks, start: &start, sweeps, seed }));
        let pool = if coolings > 1 { budget.pool() } else { None };
        let found = parallel::map(pool, seed..seed + coolings, cool)?;
        rotations += more as f64;
        best = found
            .into_iter()
            .fold(best, |best, next| if next.cost < best.cost { next } else { best });
        if best.cost < MAX_COST_AFTER_GAIN * cost_then {
            (last_gain, cost_then) = (rotations, best.cost);
        }
        (sweeps, seed) = ((sweeps + sweeps.div_ceil(2)).min(MAX_SWEEPS), seed + coolings);
    }
    Ok(best)
}

/// One heating and cooling. It is compiled for each instruction set, for the sake of counting bits.
struct Cooling<'a, const W: usize> {
    masks: &'a Masks<W>,
    start: &'a [MaskedTable<W>],
    sweeps: usize,
    seed: u64,
}

impl<const W: usize> pulp::WithSimd for Cooling<'_, W> {
    type Output = Tree;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Tree {
        let mut random = Pcg64Mcg::seed_from_u64(self.seed);
        let (mut best, mut current) = (self.start.to_vec(), self.start.to_vec());
        let cost = |tables: &[MaskedTable<W>]| tables.iter().map(|table| table.cost).sum::<f64>();
        for done in 0..self.sweeps {
            let warmth = 1.0 - done as f32 / self.sweeps as f32;
            sweep(self.masks, &mut current, temperature(warmth), &mut random);
            if warmth < 0.5 && cost(&current) < cost(&best) {
                best.clone_from(&current);
            }
        }
        // A rotation leaves the size of the table above it alone, so the estimates are taken anew.
        tree(&self.masks.tables(&tree(&best)))
    }
}

/// The tree of the leaves and joins in `tables`, whose root is last.
fn tree<const W: usize>(tables: &[MaskedTable<W>]) -> Tree {
    let mut tree = Tree::default();
    for (join, children) in bottom_up(tables.len(), |join| tables[join as usize].children) {
        let MaskedTable { size, cost, .. } = &tables[join as usize];
        tree.push(tables.len().div_ceil(2), children, size, *cost);
    }
    tree
}

/// By what factor a rotation may raise the cost. The leading zeros of random `noise` are as good as
/// minus its logarithm.
#[inline(always)]
pub(super) fn tolerance(temperature: f32, noise: u64) -> f64 {
    rough_exp2(temperature * (noise.leading_zeros() as f32 + (noise >> 1 & 255) as f32 / 256.0))
}

/// Tries, under each join, to swap one child with a child of the other.
#[inline(always)]
fn sweep<const W: usize>(
    masks: &Masks<W>,
    tables: &mut [MaskedTable<W>],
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
        if rotated.cost + above
            <= (tables[child].cost + tables[parent].cost) * tolerance(temperature, noise)
        {
            tables[child] = rotated;
            tables[parent].cost = above;
            tables[parent].children[1 - side] = rises;
        }
    }
}
