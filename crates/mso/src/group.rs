//! Finite groups, as multiplication tables in which the label 0 is the identity.

use std::iter::successors;

use crate::{Table, limits};

#[derive(Clone)]
pub(crate) struct Group {
    /// The product ab is in row a and column b.
    rows: Vec<Vec<u32>>,
}

impl Group {
    fn from_fn(order: u32, product: impl Fn(u32, u32) -> u32) -> Option<Self> {
        let row = |a| (0..order).map(|b| product(a, b)).collect();
        (1..=limits::GROUP_ORDER)
            .contains(&order)
            .then(|| Group { rows: (0..order).map(row).collect() })
    }

    /// `Z5`, `S3`, `A4`, `D4`, `Q8`, or a product of those such as `Z2xS3`.
    pub(crate) fn named(name: &str) -> Option<Self> {
        name.split('x').try_fold(Group::from_fn(1, |_, _| 0)?, |first, name| {
            let second = Group::of_family(name)?;
            let n = second.order();
            let product = |a, b| first.times(a / n, b / n) * n + second.times(a % n, b % n);
            Group::from_fn(first.order() * n, product)
        })
    }

    fn of_family(name: &str) -> Option<Self> {
        let (family, number) = name.split_at_checked(1)?;
        let n = u32::from(number.parse::<u8>().ok()?);
        // The label k + nj is r^k s^j, where s inverts r and its square is r^square.
        let extension = |n: u32, square: u32| {
            Group::from_fn(2 * n, |a, b| {
                let turn = if a < n { b % n } else { n - b % n + b / n * square };
                (a % n + turn) % n + n * ((a / n) ^ (b / n))
            })
        };
        match (family, n) {
            ("Z", _) => Group::from_fn(n, |a, b| (a + b) % n),
            ("D", _) => extension(n, 0),
            ("Q", 8) => extension(4, 2),
            ("S" | "A", 1..=5) => Group::of_permutations(n as usize, family == "A"),
            _ => None,
        }
    }

    /// In lexicographic order. The product ab is a and then b.
    fn of_permutations(degree: usize, only_even: bool) -> Option<Self> {
        let longer = |shorter: &Vec<Vec<usize>>| {
            let pairs = shorter.iter().flat_map(|start| (0..degree).map(move |next| (start, next)));
            let new = pairs.filter(|(start, next)| !start.contains(next));
            Some(new.map(|(start, next)| [start, &[next][..]].concat()).collect())
        };
        let mut all = successors(Some(vec![Vec::new()]), longer).nth(degree)?;
        all.retain(|p| {
            let inversions = (0..degree).map(|i| p[..i].iter().filter(|&&x| x > p[i]).count());
            !only_even || inversions.sum::<usize>() % 2 == 0
        });
        Group::from_fn(all.len() as u32, |a, b| {
            let product = all[a as usize].iter().map(|&point| all[b as usize][point]).collect();
            all.partition_point(|other| *other < product) as u32
        })
    }

    /// `None` unless the table holds exactly the triples (a, b, ab) of a group.
    pub(crate) fn of_table(table: &Table) -> Option<Self> {
        let &[n, ..] = table.sizes().first_chunk::<1>().filter(|_| table.sizes().len() == 3)?;
        let product = |a, b| {
            let mut products = (0..n).filter(|&c| table.allows(&[a, b, c]));
            products.next().filter(|_| products.next().is_none()).unwrap_or(n)
        };
        let group = Group::from_fn(n, product).filter(|_| table.sizes() == [n; 3])?;
        let is_closed = group.rows.iter().all(|row| row.contains(&0) && !row.contains(&n));
        let associates = |[a, b, ab]: [u32; 3]| {
            (0..n).all(|c| group.times(ab, c) == group.times(a, group.times(b, c)))
        };
        let has_identity = (0..n).all(|a| group.times(a, 0) == a);
        (is_closed && has_identity && group.triples().all(associates)).then_some(group)
    }

    pub(crate) fn order(&self) -> u32 {
        self.rows.len() as u32
    }

    pub(crate) fn times(&self, a: u32, b: u32) -> u32 {
        self.rows[a as usize][b as usize]
    }

    pub(crate) fn inverse(&self, a: u32) -> u32 {
        (0..self.order()).find(|&b| self.times(a, b) == 0).expect("this is a group")
    }

    pub(crate) fn triples(&self) -> impl Iterator<Item = [u32; 3]> {
        (0..).zip(&self.rows).flat_map(|(a, row)| (0..).zip(row).map(move |(b, &ab)| [a, b, ab]))
    }
}
