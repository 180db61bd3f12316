//! Fusion rules: in how many ways two simple objects fuse to a third.

use std::sync::Arc;

use itertools::iproduct;
use mso::Group;

/// The most simple objects, and the most ways for two to fuse to a third.
pub(super) const MAX_RANK: u32 = 256;
pub(super) const MAX_WAYS: u32 = 16;

/// An F-symbol's labels: a, b, c, d, e, f, and then the ways in which ab gives e, ec gives d, bc
/// gives f, and af gives d. All count from 0.
pub(super) type Labels = [u8; 10];

#[derive(Clone)]
pub(super) struct Rules {
    rank: u32,
    ways: Arc<[u8]>,
    group: Option<Group>,
}

/// The objects of the four fusions in an F-symbol, in the order of their ways.
pub(super) fn fusions([a, b, c, d, e, f, ..]: Labels) -> [[u32; 3]; 4] {
    [[a, b, e], [e, c, d], [b, c, f], [a, f, d]].map(|own| own.map(u32::from))
}

impl Rules {
    pub(super) fn new(rank: u32, ways: impl Fn([u32; 3]) -> u8) -> Self {
        let ways = iproduct!(0..rank, 0..rank, 0..rank).map(|own| ways(own.into())).collect();
        Rules { rank, ways, group: None }
    }

    pub(super) fn of_group(group: &Group) -> Self {
        let rules = Rules::new(group.order(), |[a, b, c]| (group.times(a, b) == c).into());
        Rules { group: Some(group.clone()), ..rules }
    }

    pub(super) fn rank(&self) -> u32 {
        self.rank
    }

    pub(super) fn group(&self) -> Option<&Group> {
        self.group.as_ref()
    }

    pub(super) fn ways(&self, a: u32, b: u32, c: u32) -> u32 {
        self.ways[((a * self.rank + b) * self.rank + c) as usize].into()
    }

    pub(super) fn most_ways(&self) -> u32 {
        self.ways.iter().copied().max().unwrap_or(0).into()
    }

    /// Each object that `a` and `b` fuse to, once for each way.
    pub(super) fn products(&self, a: u8, b: u8) -> impl Iterator<Item = (u8, u8)> + Clone {
        let row = (usize::from(a) * self.rank as usize + usize::from(b)) * self.rank as usize;
        let counts = self.ways[row..][..self.rank as usize].iter().zip(0..=u8::MAX);
        counts.flat_map(|(&ways, c)| (0..ways).map(move |way| (c, way)))
    }

    pub(super) fn objects(&self) -> impl Iterator<Item = u8> + Clone + use<> {
        (0..self.rank).map(|object| object as u8)
    }

    /// The object that changes no other.
    pub(super) fn unit(&self) -> Option<u8> {
        let keeps = |a, b, kept| self.products(a, b).eq([(kept, 0)]);
        self.objects().find(|&unit| self.objects().all(|a| keeps(unit, a, a) && keeps(a, unit, a)))
    }

    /// The positive numbers that multiply by these rules, which have a `unit` and duals. They are
    /// the leading eigenvector of fusing with all objects at once.
    pub(super) fn dimensions(&self, unit: u8) -> Vec<f64> {
        let all = || 0..self.rank;
        let row = |b| all().map(|c| all().map(|a| f64::from(self.ways(a, b, c))).sum()).collect();
        let (matrix, mut dimensions): (Vec<Vec<f64>>, _) =
            (all().map(row).collect(), vec![1.0; all().len()]);
        // The other eigenvalues are below 1 - 1/rank times the first, as a rule far below.
        for _ in 0..50 * self.rank {
            let times = |row: &Vec<f64>| row.iter().zip(&dimensions).map(|(x, y)| x * y).sum();
            let mut next: Vec<f64> = matrix.iter().map(times).collect();
            let scale = next[usize::from(unit)];
            next.iter_mut().for_each(|own| *own /= scale);
            if std::mem::replace(&mut dimensions, next) == dimensions {
                break;
            }
        }
        dimensions
    }
}
