//! Improves a contraction tree by simulated annealing over rotations.

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::cost::rough_exp2;
use super::masks::{MaskedTable, Masks};
use super::tree::Tree;
use crate::base::{Budget, Optimisation, Result, parallel, vectorised};
use crate::strategy::{
    FIRST_SWEEPS, MAX_COST_AFTER_GAIN, MAX_SWEEPS, ROTATION_STEPS, annealing_has_settled,
    annealing_rotations, coolings_at_once, temperature,
};

impl<const W: usize> Masks<W> {
    /// The cheapest tree found from `best` in a share of its time, and at most so many rotations.
    pub(super) fn anneal(&self, mut best: Tree, most: f64, budget: &Budget) -> Result<Tree> {
        budget.took_effect(Optimisation::Annealing);
        let (mut rotations, mut sweeps, mut seed) = (0.0, FIRST_SWEEPS, 0);
        let (mut last_gain, mut cost_then) = (0.0, best.cost);
        while rotations < annealing_rotations(best.cost).min(most)
            && !annealing_has_settled(rotations, last_gain, best.cost)
        {
            let (start, coolings) = (self.tables(&best), coolings_at_once(rotations));
            let more = 2 * sweeps * best.joins.len() * coolings as usize;
            budget.spend((ROTATION_STEPS * more as f64) as u64)?;
            let cool = |seed| Ok(vectorised!(self.cool(&start, sweeps, seed)));
            let pool = if coolings > 1 { budget.pool() } else { None };
            let found = parallel::map(pool, seed..seed + coolings, cool)?;
            rotations += more as f64;
            best = found.into_iter().fold(best, |a, b| if b.cost < a.cost { b } else { a });
            if best.cost < MAX_COST_AFTER_GAIN * cost_then {
                (last_gain, cost_then) = (rotations, best.cost);
            }
            (sweeps, seed) = ((sweeps + sweeps.div_ceil(2)).min(MAX_SWEEPS), seed + coolings);
        }
        Ok(best)
    }

    /// One heating and cooling. It is compiled for each instruction set, for the sake of counting bits.
    #[inline(always)]
    fn cool(&self, start: &[MaskedTable<W>], sweeps: usize, seed: u64) -> Tree {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let (mut best, mut current) = (start.to_vec(), start.to_vec());
        let cost = |tables: &[MaskedTable<W>]| tables.iter().map(|table| table.cost).sum::<f64>();
        for done in 0..sweeps {
            let warmth = 1.0 - done as f32 / sweeps as f32;
            self.sweep(&mut current, temperature(warmth), &mut random);
            if warmth < 0.5 && cost(&current) < cost(&best) {
                best.clone_from(&current);
            }
        }
        // A rotation leaves the size of the table above it alone, so the estimates are taken anew.
        tree(&self.tables(&tree(&best)))
    }

    /// Tries, under each join, to swap one child with a child of the other.
    #[inline(always)]
    fn sweep(&self, tables: &mut [MaskedTable<W>], temperature: f32, random: &mut Pcg64Mcg) {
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
            let rotated = self.join(
                tables,
                [stays, uncle],
                tables[rises as usize].open.or(tables[parent].open),
            );
            let above = self.cost(&rotated, &tables[rises as usize], &tables[parent].size);
            // The leading zeros of a random number are as good as minus its logarithm.
            let bits =
                temperature * (noise.leading_zeros() as f32 + (noise >> 1 & 255) as f32 / 256.0);
            if rotated.cost + above <= (tables[child].cost + tables[parent].cost) * rough_exp2(bits)
            {
                tables[child] = rotated;
                tables[parent].cost = above;
                tables[parent].children[1 - side] = rises;
            }
        }
    }
}

/// The tree of the leaves and joins in `tables`, whose root is last.
fn tree<const W: usize>(tables: &[MaskedTable<W>]) -> Tree {
    let leaves = tables.len().div_ceil(2);
    let mut downwards = vec![tables.len() as u32 - 1];
    for next in 0..leaves - 1 {
        let children = tables[downwards[next] as usize].children;
        downwards.extend(children.into_iter().filter(|&child| child as usize >= leaves));
    }
    let (mut tree, mut numbers) = (Tree::default(), Vec::from_iter(0..tables.len() as u32));
    for &join in downwards.iter().rev() {
        let MaskedTable { children, size, cost, .. } = &tables[join as usize];
        numbers[join as usize] =
            tree.push(leaves, children.map(|child| numbers[child as usize]), size, *cost);
    }
    tree
}
