//! Simulated annealing of one window, by lifts.

use std::cmp::Reverse;

use rand::RngCore;
use rand_pcg::Pcg64Mcg;

use super::{bit_tree::BitTree, window::Tree};
use crate::steps::Steps;

/// The most nodes in a window and the border of its top.
pub(super) const MAX_CAPACITY: usize = 512;
/// The factor in energy between a bag and one with a node less. It is below the 2 of the cost, so
/// that the search can cross wider bags.
const BASE: f32 = 1.4;
/// How far a lift looks past what it may rise, in the energy of a widest bag.
const BARRIER: f32 = 1.0;
/// The last sweeps only go downhill, and by the true cost.
const QUENCHING_SWEEPS: u64 = 3;

/// How a window is annealed.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// The width of the whole order. A bag of that width has energy 1.
    pub(super) width: usize,
    /// The first temperature, from which it falls evenly to 0.
    pub(super) temperature: f32,
    /// How often each node is offered a lift.
    pub(super) sweeps: u64,
}

/// One run, as a type so that it is compiled for each instruction set, for counting bits.
pub(super) struct Annealing<'a, 'b> {
    pub(super) tree: &'a Tree<'a>,
    pub(super) window: &'a [u32],
    /// Scratch space, a number for each node of the graph.
    pub(super) local: &'a mut [u16],
    pub(super) schedule: Schedule,
    pub(super) rng: &'a mut Pcg64Mcg,
    pub(super) steps: &'a mut Steps<'b>,
}

impl pulp::WithSimd for &mut Annealing<'_, '_> {
    type Output = Option<Vec<u16>>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Self::Output {
        match (self.window.len() + self.tree.border_above(self.window).len()).div_ceil(64) {
            1 => self.best_parents::<1>(),
            2 => self.best_parents::<2>(),
            3..=4 => self.best_parents::<4>(),
            _ => self.best_parents::<8>(),
        }
    }
}

impl Annealing<'_, '_> {
    /// A better order of the window, if one is found.
    pub(super) fn run(mut self) -> Option<Vec<u32>> {
        for (index, &node) in
            (0..).zip(self.window.iter().chain(self.tree.border_above(self.window)))
        {
            self.local[node as usize] = index;
        }
        let parents = pulp::Arch::new().dispatch(&mut self)?;
        let depth = |node: u16| {
            std::iter::successors(Some(node), |&node| parents.get(usize::from(node)).copied())
                .count()
        };
        let mut order = self.window.to_vec();
        order.sort_by_cached_key(|&node| Reverse(depth(self.local[node as usize])));
        Some(order)
    }

    /// The best tree met, if that is better than the first.
    #[inline(always)]
    fn best_parents<const W: usize>(&mut self) -> Option<Vec<u16>> {
        let Schedule { width, temperature, sweeps } = self.schedule;
        let mut tree = BitTree::<W>::new(self.tree, self.window, self.local);
        let (energies, costs) = (powers(BASE, width, 64 * W), powers(2.0, width, 64 * W));
        // Below the width of the whole, only the cost matters.
        let rank = |degrees: &[u16]| {
            let widest = degrees.iter().copied().max().unwrap_or(0);
            let cost = degrees.iter().map(|&degree| f64::from(costs[usize::from(degree)]));
            (usize::from(widest + 1).max(width), cost.sum::<f64>())
        };
        let (mut best_rank, mut best) = (rank(&tree.degrees), None);
        for sweep in 0..sweeps + QUENCHING_SWEEPS {
            let temperature = temperature * (sweeps.saturating_sub(sweep) as f32 / sweeps as f32);
            let energies = if sweep < sweeps { &energies } else { &costs };
            for node in 0..self.window.len() as u16 {
                let random = self.rng.next_u64();
                let allowance = temperature * exponential(random as u32);
                // Up to the width, which is far enough to leave any bag.
                let reach = 1 + (((random >> 32) * width as u64) >> 32) as usize;
                let length =
                    tree.plan_lift(node, reach, [allowance, allowance + BARRIER], energies);
                if length > 0 {
                    tree.lift(node, length);
                }
            }
            let reached = rank(&tree.degrees);
            if reached < best_rank {
                (best_rank, best) = (reached, Some(tree.parents.clone()));
            }
            let visits = std::mem::take(&mut tree.visits) + self.window.len() as u64;
            if !self.steps.spend(visits * (13 + W as u64) / 8) {
                break;
            }
        }
        best
    }
}

/// `base`^(degree − `width`) for each degree up to `most`, kept finite.
fn powers(base: f32, width: usize, most: usize) -> Vec<f32> {
    let mut powers = vec![1.0f32; most.max(width) + 1];
    for degree in (0..width).rev() {
        powers[degree] = (powers[degree + 1] / base).max(1e-30);
    }
    for degree in width + 1..powers.len() {
        powers[degree] = (powers[degree - 1] * base).min(1e30);
    }
    powers
}

/// Roughly −log₂ of a uniform number, read off its bits so that every platform agrees.
#[inline(always)]
fn exponential(random: u32) -> f32 {
    let logarithm = ((random >> 1 | 1) as i32 as f32).to_bits() as i32;
    (((127 + 31) << 23) - logarithm) as f32 / (1 << 23) as f32
}
