//! Gauss codes and DT codes, which list the *passes* through the crossings along each component.
//! The pass k goes over the crossing k, which counts from 1, and −k goes under it.

use itertools::Itertools;

use crate::error::{Result, bail, check_limit};
use crate::limits::{MAX_CROSSINGS, MAX_LOOPS, MAX_UNSIGNED_CROSSINGS};
use crate::link::crossing_of;
use crate::realise::realise;
use crate::{Crossing, Link};

impl Link {
    /// Takes for each component the crossings that it meets: k where it passes over the crossing k,
    /// which counts from 1, and −k where it passes under. Linear time.
    ///
    /// # Errors
    /// Unless each crossing is passed once over and once under, has a sign, and the diagram is planar.
    pub fn from_signed_gauss(components: &[Vec<i64>], is_positive: &[bool]) -> Result<Self> {
        let count = count_crossings(components)?;
        if count != is_positive.len() {
            bail!("the code has {count} crossings, but {} signs", is_positive.len());
        }
        let link = Link::of_passes(components, is_positive);
        match link.crossing_off_the_plane() {
            Some(fault) => bail!("crossing {}: the code is not planar there", fault + 1),
            None => Ok(link),
        }
    }

    /// For each component, the passes as [`from_signed_gauss`](Self::from_signed_gauss) takes them.
    /// Each is the one at which a strand of [`components`](Self::components) ends.
    pub fn gauss_code(&self) -> Vec<Vec<i64>> {
        let pass = |strand| {
            let [_, end] = self.ends(strand)?;
            Some((end.crossing() as i64 + 1) * if end.place() == 0 { -1 } else { 1 })
        };
        self.components()
            .into_iter()
            .map(|own| own.into_iter().filter_map(pass).collect())
            .collect()
    }

    /// Whether each crossing is positive.
    pub fn signs(&self) -> Vec<bool> {
        self.crossings.iter().map(|crossing| crossing.is_positive).collect()
    }

    /// The passes have to be those of a planar diagram, if the result is to be used as one.
    pub(crate) fn of_passes(components: &[Vec<i64>], is_positive: &[bool]) -> Self {
        let blank = |&is_positive| Crossing { strands: [0; 4], is_positive };
        let (mut crossings, mut first) = (is_positive.iter().map(blank).collect_vec(), 0);
        for passes in components {
            for (position, &pass) in passes.iter().enumerate() {
                let crossing = &mut crossings[crossing_of(pass)];
                let entry = match (pass > 0, crossing.is_positive) {
                    (false, _) => 0,
                    (true, true) => 3,
                    (true, false) => 1,
                };
                crossing.strands[entry] = (first + position) as u32;
                crossing.strands[entry ^ 2] = (first + (position + 1) % passes.len()) as u32;
            }
            first += passes.len().max(1);
        }
        Link::unchecked(crossings, (1..=first.max(1) as i64).collect())
    }
}

/// A diagram with these passes, and the number of its knotted factors, each of which could as well be
/// its mirror image.
pub(crate) fn from_gauss(components: &[Vec<i64>]) -> Result<(Link, usize)> {
    let count = count_crossings(components)?;
    check_limit(count, MAX_UNSIGNED_CROSSINGS, "crossings in a code without signs")?;
    let (signs, factors) = realise(components, count)?;
    Ok((Link::from_signed_gauss(components, &signs)?, factors))
}

/// The Gauss code of a DT code. The passes are numbered from 1, and the code has for each odd one the
/// even one at the same crossing, negated if that goes over.
pub(crate) fn passes_of_dt(components: &[Vec<i64>]) -> Result<Vec<Vec<i64>>> {
    let count = components.iter().map(Vec::len).sum::<usize>();
    let mut passes = vec![0; 2 * count];
    for (crossing, &even) in (1..).zip(components.iter().flatten()) {
        if even % 2 != 0 || !(2..=2 * count as u64).contains(&even.unsigned_abs()) {
            bail!("crossing {crossing}: {even} is not an even number from 2 to {}", 2 * count);
        }
        let own = &mut passes[even.unsigned_abs() as usize - 1];
        if *own != 0 {
            bail!("crossing {crossing}: crossing {} has {} too", crossing_of(*own) + 1, even.abs());
        }
        *own = -crossing * even.signum();
        passes[2 * crossing_of(crossing)] = crossing * even.signum();
    }
    let mut passes = passes.into_iter();
    Ok(components.iter().map(|own| passes.by_ref().take(2 * own.len()).collect()).collect())
}

/// A DT code with SnapPy's *flips*. That of a crossing is 1 if the second pass through it comes from the left
/// of the first, and 0 if it comes from the right.
pub(crate) fn from_flipped_dt(components: &[Vec<i64>], flips: &[i64]) -> Result<Link> {
    let (passes, evens) = (passes_of_dt(components)?, components.concat());
    if flips.len() != evens.len() || flips.iter().any(|flip| !(0..2).contains(flip)) {
        bail!("the code needs a flip of 0 or 1 for each of its {} crossings", evens.len());
    }
    let is_first_over =
        (1..).step_by(2).zip(evens).map(|(odd, even)| (odd < even.abs()) == (even > 0));
    let signs = is_first_over.zip(flips).map(|(is_over, &flip)| is_over == (flip == 0));
    Link::from_signed_gauss(&passes, &signs.collect_vec())
}

fn count_crossings(components: &[Vec<i64>]) -> Result<usize> {
    let passes = || components.iter().flatten().copied();
    let count = passes().count().div_ceil(2);
    check_limit(count, MAX_CROSSINGS, "crossings")?;
    check_limit(components.len(), MAX_LOOPS, "components")?;
    let mut is_passed = vec![[false; 2]; count];
    for pass in passes() {
        let crossing = pass.unsigned_abs();
        if !(1..=count as u64).contains(&crossing) {
            bail!("crossing {crossing}: the crossings of this code have to be 1 to {count}");
        }
        if std::mem::replace(&mut is_passed[crossing_of(pass)][usize::from(pass > 0)], true) {
            bail!(
                "crossing {crossing}: it is passed {} twice",
                if pass > 0 { "over" } else { "under" }
            );
        }
    }
    match is_passed.iter().position(|&own| own != [true; 2]) {
        Some(fault) => bail!("crossing {}: it is not passed both over and under", fault + 1),
        None => Ok(count),
    }
}
