//! Representative sets of partitions, by the rank-based method of Bodlaender, Cygan, Kratsch and
//! Nederlof.
//!
//! A partition is given a vector over GF(2), with a 1 for each cut of its elements that splits no
//! block. Two partitions connect everything exactly when their vectors have the product 1. So if a
//! row's vector is a sum of those of cheaper rows, whatever completes it completes one of them too.
//! Of partitions of k elements, at most 2^(k−1) remain.
//!
//! Forests are covered as well, among rows with equally many blocks: any completion extends to a
//! spanning tree, and by counting links, what connects everything is then a tree too.

use smallvec::SmallVec;

use super::labels::{Labels, positions};
use crate::base::{Budget, NONE, Result};

/// Which of these partitions of the same members, cheapest first, have to stay; or `None` if they
/// are too few for that to pay.
pub(super) fn representatives(partitions: &[u64], budget: &Budget) -> Result<Option<Vec<bool>>> {
    let elements = distinguishing(partitions);
    let cuts = 1_usize << elements.len().saturating_sub(1);
    if partitions.len() <= cuts {
        return Ok(None);
    }
    let words = cuts.div_ceil(64);
    budget.fits(8 * words * cuts)?;
    // The basis is kept reduced, so a vector meets just the rows whose pivots it has itself.
    let (mut basis, mut pivots, mut vector) = (Vec::<u64>::new(), vec![NONE; cuts], vec![0; words]);
    let (mut stays, mut meeting) = (vec![false; partitions.len()], vec![0; cuts + 1]);
    for (labels, stays) in partitions.iter().copied().map(Labels).zip(&mut stays) {
        let mut blocks = [0_usize; 16];
        elements
            .iter()
            .enumerate()
            .for_each(|(bit, &at)| blocks[labels.at(at) as usize] |= 1 << bit);
        // The last element is always on the same side.
        let mut count = 0;
        for at in 0..blocks.len() {
            blocks[count] = blocks[at];
            count += usize::from((1..cuts).contains(&blocks[at]));
        }
        let blocks = &blocks[..count];
        vector.fill(0);
        let mut cut = 0;
        for step in 1_usize..=1 << blocks.len() {
            vector[cut / 64] ^= 1 << (cut % 64);
            if pivots[cut] != NONE {
                add(&mut vector, &basis[pivots[cut] as usize..][..words]);
            }
            cut ^= blocks.get(step.trailing_zeros() as usize).unwrap_or(&0);
        }
        let Some(word) = vector.iter().position(|&word| word != 0) else { continue };
        let bit = vector[word].trailing_zeros();
        // Listing the rows first spares a branch that cannot be predicted.
        let mut met = 0;
        for start in (0..basis.len()).step_by(words) {
            meeting[met] = start;
            met += (basis[start + word] >> bit & 1) as usize;
        }
        meeting[..met].iter().for_each(|&start| add(&mut basis[start..][..words], &vector));
        pivots[64 * word + bit as usize] = basis.len() as u32;
        basis.extend_from_slice(&vector);
        *stays = true;
        if basis.len() == words * cuts {
            break;
        }
        if basis.len().is_multiple_of(64 * words) {
            budget.spend_rows(basis.len() / 4)?;
        }
    }
    Ok(Some(stays))
}

#[inline(always)]
fn add(sum: &mut [u64], term: &[u64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum ^= term);
}

/// One position from each set of lanes that no partition splits, unless it is always a whole block.
/// The others change no dependence between the vectors.
fn distinguishing(partitions: &[u64]) -> SmallVec<[u32; 16]> {
    let matters = |&at: &u32| {
        let blocks = partitions.iter().map(|&word| Labels(word).block(Labels(word).at(at)));
        let (always, ever) =
            blocks.fold((u64::MAX, 0), |(always, ever), block| (always & block, ever | block));
        always != ever && always.trailing_zeros() == 4 * at
    };
    positions(Labels(partitions[0]).members()).filter(matters).collect()
}
