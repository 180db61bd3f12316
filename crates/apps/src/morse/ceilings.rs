//! Lower bounds on the critical faces of a connected space. Each argument gives one level a
//! *ceiling*: a number of pairs that no matching exceeds there.

use rand::SeedableRng;
use triangulation::Faces;

use super::cells::Cells;
use super::effort::Effort;
use super::pairing::{Pairing, Side};
use super::peeling::Order;
use super::random::Random;
use super::smith::{Row, add, least_rank};

/// The ceilings that take no search. A vertex is critical, and so may simplices have to be.
pub(super) fn evident(cells: &Cells) -> Vec<usize> {
    let mut ceilings: Vec<_> = cells.counts.windows(2).map(|two| two[0].min(two[1])).collect();
    if let Some(top) = ceilings.len().checked_sub(1) {
        ceilings[0] = ceilings[0].min(cells.counts[0] - 1);
        ceilings[top] = ceilings[top].min(cells.counts[top + 1] - cores(cells, top));
    }
    ceilings
}

/// The number of pieces, joined through facets, that collapsing leaves of the simplices. No piece has
/// a free facet, so matching all of one would close a cycle.
fn cores(cells: &Cells, top: usize) -> usize {
    let (level, mut peeling) =
        (&cells.levels[top], Pairing::empty(cells).peeling(cells, top, Side::Upper));
    peeling.give_up(&[], Order::Oldest, &mut Random::seed_from_u64(0));
    let mut is_met = vec![false; level.cofaces.len()];
    let mut is_new = |&&facet: &&u32| !std::mem::replace(&mut is_met[facet as usize], true);
    let mut count = 0;
    for simplex in (0..level.facets.len() as u32).filter(|&simplex| !peeling.is_gone(simplex)) {
        let mut pending: Vec<u32> =
            level.facets.of(simplex).iter().filter(&mut is_new).copied().collect();
        count += usize::from(!pending.is_empty());
        while let Some(facet) = pending.pop() {
            for &other in level.cofaces.of(facet).iter().filter(|&&other| !peeling.is_gone(other)) {
                pending.extend(level.facets.of(other).iter().filter(&mut is_new));
            }
        }
    }
    count
}

/// The ceilings leave some faces of each dimension critical. Others have to make up the Euler
/// characteristic, to which a pair adds nothing.
pub(super) fn fewest_critical(counts: &[usize], ceilings: &[usize]) -> usize {
    let (mut critical, mut others) = (0, [0, 0]);
    for (dimension, &count) in counts.iter().enumerate() {
        let beside = ceilings.iter().take(dimension + 1).skip(dimension.saturating_sub(1));
        let matched = count.min(beside.sum());
        critical += count - matched;
        others[dimension % 2] += matched;
    }
    critical + others[0].abs_diff(others[1])
}

/// The least rank of a level's boundary map modulo any prime. The pairs of a matching are a
/// triangular minor of it with units on the diagonal, so this is a ceiling.
///
/// The rank is worked out on the critical faces of `pairing`, which needs a cell complex: no face may
/// be self-identified.
pub(super) fn by_homology(
    (faces, cells): (Faces, &Cells),
    pairing: &Pairing,
    level: usize,
    effort: &mut Effort,
) -> Option<usize> {
    let uppers = pairing.critical(level + 1);
    if uppers.is_empty() || pairing.critical(level).is_empty() {
        return Some(pairing.size(level));
    }
    let order = pairing.in_order(cells, level);
    let mut places = vec![None; cells.counts[level]];
    order.iter().zip(0..).for_each(|(pair, place)| places[pair.0 as usize] = Some(place));
    let mut rows = Vec::new();
    for critical in uppers {
        // The chain on matched faces, by their places, is pushed along the pairs until none is left.
        let (mut row, mut matched) = (Row::new(), Row::new());
        let (mut upper, mut through, mut factor) = (critical, None, mso_engine::BigInt::from(1));
        loop {
            for (lower, is_positive) in faces.facets(level + 1, upper as usize) {
                let term = || if is_positive { factor.clone() } else { -&factor };
                match places[lower] {
                    Some(place) if through != Some(lower) => {
                        _ = add(&mut matched, place, term(), effort)?
                    }
                    None if pairing.is_critical(level, lower as u32) => {
                        add(&mut row, lower as u32, term(), effort)?;
                    }
                    _ => {}
                }
            }
            let Some((place, coefficient)) = matched.pop_last() else { break };
            let (lower, partner) = order[place as usize];
            let mut facets = faces.facets(level + 1, partner as usize);
            let is_positive = facets.any(|facet| facet == (lower as usize, true));
            factor = if is_positive { -coefficient } else { coefficient };
            (upper, through) = (partner, Some(lower as usize));
        }
        rows.push(row);
    }
    Some(order.len() + least_rank(rows, effort)?)
}
