//! Diagrams from PD codes.

use itertools::Itertools;

use crate::error::{Result, bail, check_limit};
use crate::limits::{MAX_CROSSINGS, MAX_LOOPS};
use crate::{Crossing, End, Link};

impl Link {
    /// Takes each crossing as the labels of its strands, anticlockwise from the one that enters under,
    /// and a number of further components that have no crossings. With neither, it is the unknot.
    ///
    /// Any labels will do. A component that only passes over runs from its least label towards the
    /// lesser of the two beside it. Near-linear time.
    ///
    /// # Errors
    /// Unless each label occurs twice, the directions agree and the diagram is planar, or beyond the
    /// [limits](crate::limits).
    pub fn from_pd(code: &[[i64; 4]], loops: usize) -> Result<Self> {
        Self::from_marked_pd(code, &[], &[], loops)
    }

    /// Some crossings come with their `signs`. The first of the loops have the `wanted` labels, where nothing else has them.
    pub(crate) fn from_marked_pd(
        code: &[[i64; 4]],
        signs: &[(usize, bool)],
        wanted: &[i64],
        loops: usize,
    ) -> Result<Self> {
        check_limit(code.len(), MAX_CROSSINGS, "crossings")?;
        check_limit(loops, MAX_LOOPS, "components without crossings")?;
        let label = |end: End| code[end.crossing()][end.place()];
        let named = |end: End| {
            format!("crossing {}, X[{}]", end.crossing() + 1, code[end.crossing()].iter().join(","))
        };
        let mut labelled = code.as_flattened().iter().copied().zip((0..).map(End)).collect_vec();
        labelled.sort_unstable();
        let ends = labelled.into_iter().map(|own| own.1).collect_vec();
        let strands = || ends.chunk_by(|&a, &b| label(a) == label(b));
        // A slip leaves one label short, and the crossing with another too many is the likelier fault.
        let faults = strands().filter(|own| own.len() != 2);
        if let Some(own) = faults.min_by_key(|own| (own.len() == 1, own[own.len() - 1])) {
            let (last, count) = (own[own.len() - 1], own.len());
            let times = if count == 1 { "only once".into() } else { format!("{count} times") };
            let others =
                own[..count - 1].iter().take(4).map(|end| end.crossing() + 1).dedup().join(", ");
            let also = if count == 1 { String::new() } else { format!(" (also at {others})") };
            bail!(
                "{}: the strand {} occurs {times}{also}, and not twice",
                named(last),
                label(last)
            );
        }
        let mut across = vec![End(0); ends.len()];
        for own in strands() {
            (across[own[0].index()], across[own[1].index()]) = (own[1], own[0]);
        }

        let mut is_entered = vec![None; ends.len()];
        let entries_under = (0..code.len()).map(|crossing| End::new(crossing, 0));
        let entries_over = strands().map(|own| {
            if label(own[0].turned(2)) <= label(own[1].turned(2)) { own[0] } else { own[1] }
        });
        let entries_signed = signs
            .iter()
            .map(|&(crossing, is_positive)| End::new(crossing, if is_positive { 3 } else { 1 }));
        for mut end in entries_under.chain(entries_signed.clone()).chain(entries_over) {
            while is_entered[end.index()].is_none() {
                if end.place() == 2 {
                    bail!(
                        "{}: the strand {} enters it, but stands third, where the strand that \
                         leaves under belongs",
                        named(end),
                        label(end)
                    );
                }
                is_entered[end.index()] = Some(true);
                is_entered[end.turned(2).index()] = Some(false);
                end = across[end.turned(2).index()];
            }
        }

        if let Some(end) =
            entries_signed.into_iter().find(|end| is_entered[end.index()] == Some(false))
        {
            bail!("{}: the directions of its strands give it the other sign", named(end));
        }

        let mut labels = strands().map(|own| label(own[0])).collect_vec();
        let loops = loops.max(usize::from(code.is_empty()));
        let unused =
            wanted.iter().copied().chain(1..).filter(|own| labels.binary_search(own).is_err());
        let unused = unused.unique().take(loops).collect_vec();
        labels.extend(unused);
        labels.sort_unstable();
        let crossing = |(number, own): (usize, &[i64; 4])| Crossing {
            strands: own.map(|label| labels.partition_point(|&other| other < label) as u32),
            is_positive: is_entered[End::new(number, 3).index()] == Some(true),
        };
        let link = Link::unchecked(code.iter().enumerate().map(crossing).collect(), labels);
        match link.crossing_off_the_plane() {
            Some(fault) => bail!("{}: the code is not planar there", named(End::new(fault, 0))),
            None => Ok(link),
        }
    }
}
