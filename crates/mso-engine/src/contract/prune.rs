//! Drops the rows that cannot be needed for an optimum.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::best::Cost;
use super::rows::Rows;
use super::symbolic::Symbolic;
use crate::error::Result;
use crate::options::Optimisation;
use crate::plan::Field;

/// Smaller tables gain more from keeping their rows, and so their cached pairings.
const MIN_ROWS: usize = 32;
/// A row is compared with at most this many survivors, the cheapest ones.
const MAX_RIVALS: usize = 512;

/// The rows, ascending, that cost at most `limit` and that no row as cheap dominates; or `None`
/// if that is all of them.
pub(super) fn undominated<C: Cost>(
    symbolic: &Symbolic,
    step: u32,
    rows: &Rows,
    costs: &[C],
    limit: Option<&C>,
) -> Result<Option<Vec<u32>>> {
    let machines = symbolic.plan.schedule.steps[step as usize]
        .machines
        .iter()
        .map(|&(machine, field)| (&symbolic.machines[machine as usize], field));
    let ordered: Vec<(_, Field)> = machines.filter(|(machine, _)| machine.is_ordered()).collect();
    // Rows become comparable when a column closes or their states change.
    let compares = !ordered.is_empty()
        && !symbolic.plan.schedule.steps[step as usize].merged.is_empty()
        && rows.len() >= MIN_ROWS
        && symbolic.watch.options.uses(Optimisation::Pruning);
    if !compares && limit.is_none() {
        return Ok(None);
    }
    let mut kept: Vec<u32> = (0..rows.len() as u32)
        .filter(|&row| limit.is_none_or(|limit| costs[row as usize] <= *limit))
        .collect();
    if compares {
        let mut others = rows.clone();
        for key in others.keys.chunks_exact_mut(rows.words) {
            ordered
                .iter()
                .for_each(|(_, field)| key[field.word as usize] &= !(field.mask() << field.shift));
        }
        let state = |row: u32, field: Field| field.get(rows.key(row as usize)) as u32;
        // Rows that may be compared become neighbours, and a row comes before those it dominates.
        let ranked = |&row: &u32| {
            let strictness: u32 =
                ordered.iter().map(|&(machine, field)| machine.strictness(state(row, field))).sum();
            (
                FxBuildHasher.hash_one(others.key(row as usize)),
                costs[row as usize].clone(),
                strictness,
                row,
            )
        };
        let mut ranked: Vec<_> = kept.iter().map(ranked).collect();
        ranked.sort_unstable();
        kept = ranked.into_iter().map(|entry| entry.3).collect();
        let mut survivors = Vec::new();
        for alike in kept.chunk_by(|&a, &b| others.key(a as usize) == others.key(b as usize)) {
            let first = survivors.len();
            for (&row, seen) in alike.iter().zip(1_usize..) {
                let beats = |&rival: &u32| {
                    ordered.iter().all(|&(machine, field)| {
                        machine.dominates(state(rival, field), state(row, field))
                    })
                };
                if !survivors[first..].iter().take(MAX_RIVALS).any(beats) {
                    survivors.push(row);
                }
                if seen.is_multiple_of(1024) {
                    symbolic.watch.worked(1024)?;
                }
            }
        }
        symbolic.watch.worked(kept.len())?;
        survivors.sort_unstable();
        kept = survivors;
    }
    Ok((kept.len() < rows.len()).then_some(kept))
}
