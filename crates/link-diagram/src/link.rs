//! A diagram, as its crossings and the strands between them.

use std::fmt;

use itertools::Itertools;

/// Four strands by their *places*, which go anticlockwise from the strand that enters under.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Crossing {
    pub(crate) strands: [u32; 4],
    pub(crate) is_positive: bool,
}

impl Crossing {
    /// The strand at each place. One strand may have two.
    #[inline]
    pub fn strands(self) -> [usize; 4] {
        self.strands.map(|strand| strand as usize)
    }

    /// Whether it is right-handed, which is when the link passes over from place 3 to place 1.
    #[inline]
    pub fn is_positive(self) -> bool {
        self.is_positive
    }

    /// The strand that enters under, and the one that leaves.
    #[inline]
    pub fn under(self) -> [usize; 2] {
        [0, 2].map(|place| self.strands[place] as usize)
    }

    /// The strand that enters over, and the one that leaves.
    #[inline]
    pub fn over(self) -> [usize; 2] {
        if self.is_positive { [3, 1] } else { [1, 3] }.map(|place| self.strands[place] as usize)
    }

    #[inline]
    pub(crate) fn is_entered_at(self, place: usize) -> bool {
        place == 0 || place == if self.is_positive { 3 } else { 1 }
    }
}

/// One place of one crossing, at which a strand starts or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct End(pub(crate) u32);

impl End {
    #[inline]
    pub(crate) fn new(crossing: usize, place: usize) -> Self {
        End((4 * crossing + place) as u32)
    }

    /// The number of the crossing.
    #[inline]
    pub fn crossing(self) -> usize {
        self.index() / 4
    }

    /// From 0 to 3. The link passes over at the odd ones.
    #[inline]
    pub fn place(self) -> usize {
        self.index() % 4
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// The end so many places further anticlockwise.
    #[inline]
    pub(crate) fn turned(self, places: usize) -> Self {
        End::new(self.crossing(), (self.place() + places) % 4)
    }
}

/// The number from 0 of the crossing that a Gauss code writes as ±k.
pub(crate) fn crossing_of(pass: i64) -> usize {
    pass.unsigned_abs() as usize - 1
}

/// A planar diagram of an oriented knot or link, with at least one component.
///
/// A *strand* runs from one crossing to the next, or is a whole component that has none. Crossings
/// and strands are numbered from 0. It prints as a PD code, and parses from any [code](crate::read).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Link {
    pub(crate) crossings: Vec<Crossing>,
    /// Ascending, and so also the order of the strands.
    labels: Vec<i64>,
    ends: Vec<Option<[End; 2]>>,
}

impl Link {
    /// Each strand has to leave and enter once, or not at all. The diagram has yet to be found planar.
    pub(crate) fn unchecked(crossings: Vec<Crossing>, labels: Vec<i64>) -> Self {
        let mut ends = vec![None; labels.len()];
        for (number, crossing) in crossings.iter().enumerate() {
            for (place, strand) in crossing.strands().into_iter().enumerate() {
                let end = End::new(number, place);
                ends[strand].get_or_insert([end; 2])[usize::from(crossing.is_entered_at(place))] =
                    end;
            }
        }
        Link { crossings, labels, ends }
    }

    /// One circle with no crossings.
    pub fn unknot() -> Self {
        Link::unchecked(Vec::new(), vec![1])
    }

    /// The crossings, in the order of the code.
    pub fn crossings(&self) -> &[Crossing] {
        &self.crossings
    }

    /// The number that each strand has in the PD code, ascending. Other codes give 1, 2, … along the
    /// components.
    pub fn labels(&self) -> &[i64] {
        &self.labels
    }

    /// Twice the crossings, and one for each component that has none.
    pub fn strand_count(&self) -> usize {
        self.labels.len()
    }

    /// Where a strand starts and where it ends, unless it meets no crossing.
    ///
    /// # Panics
    /// If there is no such strand.
    #[inline]
    pub fn ends(&self, strand: usize) -> Option<[End; 2]> {
        self.ends[strand]
    }

    /// The strand at this end.
    ///
    /// # Panics
    /// If there is no such crossing.
    #[inline]
    pub fn strand_at(&self, end: End) -> usize {
        self.crossings[end.crossing()].strands[end.place()] as usize
    }

    /// The other end of the same strand.
    #[inline]
    pub(crate) fn across(&self, end: End) -> End {
        let [start, finish] = self.ends[self.strand_at(end)].expect("it has this end");
        if end == start { finish } else { start }
    }

    /// The strand with which the link goes on.
    ///
    /// # Panics
    /// If there is no such strand.
    pub fn next(&self, strand: usize) -> usize {
        self.ends[strand].map_or(strand, |[_, finish]| self.strand_at(finish.turned(2)))
    }

    /// The strands of each component, in their order along it from its least. Linear time.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let mut is_seen = vec![false; self.strand_count()];
        let component = |first| {
            let along = std::iter::successors(Some(first), |&strand| Some(self.next(strand)));
            along.take_while(|&strand| !std::mem::replace(&mut is_seen[strand], true)).collect_vec()
        };
        (0..self.strand_count()).map(component).filter(|strands| !strands.is_empty()).collect()
    }

    /// The positive crossings less the negative ones.
    pub fn writhe(&self) -> i64 {
        self.crossings.iter().map(|crossing| if crossing.is_positive { 1 } else { -1 }).sum()
    }

    /// Whether each strand passes over at one end and under at the other.
    pub fn is_alternating(&self) -> bool {
        self.ends.iter().flatten().all(|[start, finish]| start.place() % 2 != finish.place() % 2)
    }

    /// The mirror image, in which every crossing is switched.
    #[must_use]
    pub fn mirrored(&self) -> Self {
        let switched = |&Crossing { mut strands, is_positive }: &Crossing| {
            strands.rotate_left(if is_positive { 3 } else { 1 });
            Crossing { strands, is_positive: !is_positive }
        };
        Link::unchecked(self.crossings.iter().map(switched).collect(), self.labels.clone())
    }
}

impl fmt::Display for Link {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Only the signs show the direction of a component that never passes under.
        let mut needs_sign = vec![false; self.crossings.len()];
        for strands in self.components() {
            let finishes = || strands.iter().filter_map(|&strand| Some(self.ends[strand]?[1]));
            if finishes().all(|end| end.place() != 0) {
                finishes().for_each(|end| needs_sign[end.crossing()] = true);
            }
        }
        let crossings = self.crossings.iter().zip(needs_sign).map(|(crossing, needs_sign)| {
            let sign = if crossing.is_positive { "p" } else { "m" };
            let labels = crossing.strands().map(|strand| self.labels[strand]);
            format!("X{}[{}]", if needs_sign { sign } else { "" }, labels.iter().format(","))
        });
        let loops = self.labels.iter().zip(&self.ends).filter(|strand| strand.1.is_none());
        let loops = loops.map(|(label, _)| format!("Loop[{label}]"));
        write!(out, "PD[{}]", crossings.chain(loops).format(","))
    }
}
