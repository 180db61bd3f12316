//! How many rows a table keeps under overlapping constraints.
//!
//! Independent constraints would each remove a fixed fraction. Real ones favour the same letters,
//! so the later ones remove less, and on a large table the difference is a factor of thousands.
//! The Bethe approximation for the network's commonest constraint measures that effect.

use rustc_hash::FxHashMap;

use crate::base::{Shared, for_each_tuple};
use crate::network::Function;
use crate::strategy::{MAX_THINNING_CELLS, THINNING_DEGREES as MAX_DEGREE, THINNING_ROUNDS};

/// The curves of a formula's constraints.
#[derive(Default)]
pub(crate) struct ThinningCache(FxHashMap<Shared<Function>, Thinning>);

impl ThinningCache {
    pub(super) fn thinning(&mut self, constraint: &Shared<Function>) -> Thinning {
        if constraint.sizes.len() < 2
            || constraint.support == 0
            || constraint.values.len() > MAX_THINNING_CELLS
        {
            return Thinning::default();
        }
        *self.0.entry(constraint.clone()).or_insert_with(|| Thinning::new(constraint))
    }
}

/// The share of a table's bits that remain, by the *pressure*: the share that independent
/// constraints would remove.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Thinning {
    /// The degree that a pressure of 1 amounts to; 0 if there is no curve.
    degrees_per_pressure: f32,
    /// Where each variable is in 0, 1, 2, … constraints.
    shares: [f32; MAX_DEGREE + 1],
}

impl Thinning {
    /// The arguments of the constraint have equally many letters.
    fn new(Function { sizes, values, .. }: &Function) -> Self {
        let (mut allowed, mut values) = (Vec::new(), values.iter());
        for_each_tuple(sizes, |tuple| {
            if values.next() != Some(&0) {
                allowed.extend_from_slice(tuple);
            }
        });
        let (arity, letters) = (sizes.len(), sizes[0] as usize);
        let bits = (letters as f64).log2();
        let removed = arity as f64 * bits - ((allowed.len() / arity) as f64).log2();
        // Under many constraints the rows often retreat to the letters that go with themselves.
        let agrees = |letter: u32| {
            allowed.chunks_exact(arity).any(|tuple| tuple.iter().all(|&other| other == letter))
        };
        let starts = [
            vec![1.0; letters],
            (0..sizes[0]).map(|letter| if agrees(letter) { 1.0 } else { 1e-3 }).collect(),
        ];
        let mut shares = [0.0; MAX_DEGREE + 1];
        shares[0] = 1.0;
        for (mut told, first_degree) in starts.into_iter().zip([1, 3]) {
            for degree in first_degree..=MAX_DEGREE {
                let entropy = (0..THINNING_ROUNDS)
                    .fold(0.0, |_, _| propagate(&allowed, arity, degree, &mut told));
                shares[degree] =
                    ((entropy / bits) as f32).max(shares[degree]).min(shares[degree - 1]);
            }
        }
        let degrees_per_pressure = if removed > 0.0 { arity as f64 * bits / removed } else { 0.0 };
        Thinning { degrees_per_pressure: degrees_per_pressure as f32, shares }
    }

    /// The logarithm of the rows left of some cells by constraints with this total log density.
    #[inline(always)]
    pub(super) fn log_rows(&self, log_cells: f32, log_density: f32) -> f32 {
        let pressure = -log_density / log_cells.max(1e-3);
        // For want of better, each constraint removes a share of the bits that remain.
        let generic = 1.0 / (1.0 + pressure + 0.5 * pressure * pressure);
        if self.degrees_per_pressure == 0.0 {
            return log_cells * generic;
        }
        let degree = (pressure * self.degrees_per_pressure).clamp(0.0, MAX_DEGREE as f32 - 1e-3);
        let (below, above) = (self.shares[degree as usize], self.shares[degree as usize + 1]);
        log_cells * generic.max(below + (above - below) * (degree - (degree as usize) as f32))
    }
}

/// One round of belief propagation where all variables are alike, each in `degree` constraints.
/// `told` is what a variable tells a constraint of its letter. Returns the bits for each variable.
fn propagate(allowed: &[u32], arity: usize, degree: usize, told: &mut [f64]) -> f64 {
    let mut heard = vec![0.0; told.len()];
    let mut satisfied = 0.0;
    for tuple in allowed.chunks_exact(arity) {
        let weight: f64 = tuple.iter().map(|&letter| told[letter as usize]).product();
        tuple.iter().for_each(|&letter| heard[letter as usize] += weight);
        satisfied += weight;
    }
    heard
        .iter_mut()
        .zip(&*told)
        .for_each(|(heard, told)| *heard /= told * arity as f64 * satisfied);
    let total = |power: usize| heard.iter().map(|heard| heard.powi(power as i32)).sum::<f64>();
    let (norm, before) = (total(degree - 1), told.iter().sum::<f64>());
    for (told, heard) in told.iter_mut().zip(&heard) {
        *told = 0.2 * *told / before + 0.8 * heard.powi(degree as i32 - 1) / norm;
    }
    total(degree).log2() + satisfied.log2() * degree as f64 / arity as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_cycles_and_dense_graphs_have_the_right_number_of_independent_sets() {
        let thinning = Thinning::new(&Function::new(smallvec::smallvec![2, 2], |pair| {
            u32::from(pair != [1, 1])
        }));
        let per_node = |arcs_per_node: f32| {
            thinning.log_rows(100.0, 100.0 * arcs_per_node * 0.75_f32.log2()) / 100.0
        };
        let golden_ratio = (1.0 + 5_f32.sqrt()) / 2.0;
        assert!((per_node(1.0) - golden_ratio.log2()).abs() < 0.01);
        // The hard-square constant of the grid is 1.50305, where independence would give 1.125.
        assert!((per_node(2.0) - 1.50305_f32.log2()).abs() < 0.01);
    }
}
