//! Chooses variables to fix, so that one large contraction becomes many small ones.

use super::sketch::{Estimate, Index, Sketch, rough_exp2};
use super::tree::Visit;
use crate::network::Network;

/// The work and the memory of a contraction with some variables fixed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Load {
    /// Estimated nanoseconds for all slices together.
    pub(crate) cost: f64,
    /// The most rows held at one time.
    pub(crate) peak_rows: f64,
}

/// Variables in the order in which to fix them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Slicing {
    pub(crate) variables: Vec<u32>,
    /// With the first `i` variables fixed.
    pub(crate) loads: Vec<Load>,
}

/// The most table estimates spent on choosing.
const MAX_ESTIMATES: usize = 1 << 21;
const MAX_SLICES: f64 = 1e9;

pub(super) fn slicing(network: &Network, sketch: &Sketch, visits: &[Visit]) -> Slicing {
    let mut sketch = sketch.clone();
    let (load, mut candidates) = survey(network, &sketch, visits);
    let mut slicing = Slicing { variables: Vec::new(), loads: vec![load] };
    let (mut slices, mut estimates) = (1.0, 0);
    while slices < MAX_SLICES {
        estimates += candidates.len() * visits.len();
        if estimates > MAX_ESTIMATES {
            break;
        }
        let last = slicing.loads[slicing.variables.len()];
        let try_fixing = |variable: u32| {
            let free = sketch.indices[variable as usize];
            fix(&mut sketch, variable);
            let (load, candidates) = survey(network, &sketch, visits);
            sketch.indices[variable as usize] = free;
            (
                variable,
                Load {
                    cost: load.cost * slices * f64::from(network.variables.size(variable)),
                    ..load
                },
                candidates,
            )
        };
        let helpful = std::mem::take(&mut candidates)
            .into_iter()
            .map(try_fixing)
            .filter(|trial| trial.1.peak_rows < 0.9 * last.peak_rows);
        let score = |load: &Load| load.cost * load.peak_rows.sqrt();
        let Some((variable, load, next)) =
            helpful.min_by(|a, b| score(&a.1).total_cmp(&score(&b.1)))
        else {
            break;
        };
        fix(&mut sketch, variable);
        slices *= f64::from(network.variables.size(variable));
        slicing.variables.push(variable);
        slicing.loads.push(load);
        candidates = next;
    }
    slicing
}

fn fix(sketch: &mut Sketch, variable: u32) {
    let index = &mut sketch.indices[variable as usize];
    (index.log_size, index.log_mismatch) = (0.0, 0.0);
}

/// The load of one slice, and the variables of the tables that are held at its peak.
pub(super) fn survey(network: &Network, sketch: &Sketch, visits: &[Visit]) -> (Load, Vec<u32>) {
    let mut load = Load { cost: 0.0, peak_rows: 0.0 };
    let mut at_peak = Vec::new();
    let mut stack: Vec<Estimate> = Vec::new();
    for &visit in visits {
        let table = match visit {
            Visit::Leaf(leaf) => sketch.leaf(leaf),
            Visit::Join => {
                let joined = sketch.join(network, &stack[stack.len() - 2], &stack[stack.len() - 1]);
                let rows: f64 =
                    stack.iter().chain([&joined]).map(|table| rough_exp2(table.log_rows)).sum();
                load.cost += joined.cost + 1000.0;
                if rows > load.peak_rows {
                    load.peak_rows = rows;
                    at_peak =
                        stack.iter().flat_map(|table| &table.open).map(|open| open.0).collect();
                }
                stack.truncate(stack.len() - 2);
                joined
            }
        };
        stack.push(table);
    }
    at_peak.sort_unstable();
    at_peak.dedup();
    at_peak.retain(|&index| matches!(sketch.indices[index as usize], sketch if matches!(sketch.index, Index::Variable(_)) && sketch.log_size > 0.0));
    (load, at_peak)
}
