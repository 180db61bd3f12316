//! Drops the rows that cannot be needed for an optimum.

use super::best::Cost;
use super::pass::Pass;
use super::rows::{RowSet, Rows};
use crate::base::{Field, Optimisation, Result};
use crate::strategy::{MAX_RIVALS, MIN_PRUNED_ROWS};

/// The rows, ascending, that cost at most `limit` and that no row as cheap dominates; or `None`
/// if that is all of them.
pub(super) fn undominated<C: Cost>(
    pass: &Pass,
    step: u32,
    rows: &Rows,
    costs: &[C],
    limit: Option<&C>,
) -> Result<Option<Vec<u32>>> {
    let step = &pass.plan.schedule.steps[step as usize];
    let machines = step.kept_machines.iter().map(|&(domain, field)| (pass.machine(domain), field));
    let ordered: Vec<(_, Field)> = machines.filter(|(machine, _)| machine.is_ordered()).collect();
    // Rows become comparable when a column closes or their states change.
    let compares = !ordered.is_empty()
        && !step.is_stateless()
        && rows.len() >= MIN_PRUNED_ROWS
        && pass.watch.options.uses(Optimisation::Pruning);
    if !compares && limit.is_none() {
        return Ok(None);
    }
    let mut kept: Vec<u32> = (0..rows.len() as u32)
        .filter(|&row| limit.is_none_or(|limit| costs[row as usize] <= *limit))
        .collect();
    if compares {
        let (mut others, mut key) = (RowSet::default(), vec![0; rows.words]);
        others.reset(step.keys[2], kept.len());
        let state = |row: u32, field: Field| field.get(rows.key(row as usize)) as u32;
        // Rows that may be compared become neighbours, and a row comes before those it dominates.
        let ranked = |&row: &u32| {
            let strictness: u32 =
                ordered.iter().map(|&(machine, field)| machine.strictness(state(row, field))).sum();
            key.copy_from_slice(rows.key(row as usize));
            ordered.iter().for_each(|(_, field)| field.set(&mut key, 0));
            (others.row(&key), costs[row as usize].clone(), strictness, row)
        };
        let mut ranked: Vec<_> = kept.iter().map(ranked).collect();
        ranked.sort_unstable();
        let mut survivors = Vec::new();
        for alike in ranked.chunk_by(|a, b| a.0 == b.0) {
            let first = survivors.len();
            for (&(.., row), seen) in alike.iter().zip(1_usize..) {
                let beats = |&rival: &u32| {
                    ordered.iter().all(|&(machine, field)| {
                        machine.dominates(state(rival, field), state(row, field))
                    })
                };
                if !survivors[first..].iter().take(MAX_RIVALS).any(beats) {
                    survivors.push(row);
                }
                if seen.is_multiple_of(1024) {
                    pass.watch.worked(1024)?;
                }
            }
        }
        pass.watch.worked(kept.len())?;
        survivors.sort_unstable();
        kept = survivors;
    }
    let has_pruned = kept.len() < rows.len();
    Ok(has_pruned
        .then_some(kept)
        .inspect(|_| pass.watch.options.took_effect(Optimisation::Pruning)))
}
