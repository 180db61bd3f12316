//! Finite groups, as multiplication tables in which the label 0 is the identity.

mod matrices;
mod named;
mod permutations;

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use permutations::Permutations;

use crate::{Error, Span, Table, limits};

/// A finite group, whose elements are the labels from 0, with 0 as the identity. Cloning shares it.
///
/// It parses from a name such as `S3`, `Z2xD4` or `PSL(2,7)`, or from permutations that generate it.
///
/// ```
/// let group: mso::Group = "(1,2,3), (1,2)".parse()?;
/// assert_eq!((group.order(), &group), (6, &"S3".parse()?));
/// # Ok::<(), mso::Error>(())
/// ```
#[derive(Clone)]
pub struct Group(Arc<Multiplication>);

struct Multiplication {
    /// Text that parses to it, unless it came from a table.
    name: Option<String>,
    /// The product ab is in row a and column b.
    rows: Vec<u16>,
    inverses: Vec<u16>,
    generators: Vec<u32>,
    permutations: Option<Permutations>,
    hash: u64,
}

/// Why some text is no group.
#[derive(Debug)]
pub(crate) enum Fault {
    Mistake(String),
    Limit(String),
}

impl<T: Into<String>> From<T> for Fault {
    fn from(message: T) -> Self {
        Fault::Mistake(message.into())
    }
}

impl Fault {
    pub(crate) fn at(self, span: Span) -> Error {
        let (Fault::Mistake(message) | Fault::Limit(message)) = &self;
        let mut error = Error::new(span, &**message);
        error.is_group_too_large = matches!(self, Fault::Limit(_));
        error
    }
}

fn too_large() -> Fault {
    Fault::Limit(format!("it has more elements than the limit of {}", limits::GROUP_ORDER))
}

impl Multiplication {
    /// It asks for the products with a few generators alone, as the row of ga follows from that of a.
    fn new(order: u32, product: impl Fn(u32, u32) -> u32) -> Result<Self, Fault> {
        if order > limits::GROUP_ORDER {
            return Err(too_large());
        }
        let n = order as usize;
        let (mut rows, mut inverses) = (vec![0; n * n], vec![0; n]);
        rows.iter_mut().zip(0..order as u16).for_each(|(cell, label)| *cell = label);
        let (mut generators, mut lefts) = (Vec::new(), Vec::<Vec<u16>>::new());
        let (mut reached, mut is_reached, mut row) = (vec![0], vec![false; n], Vec::new());
        is_reached[0] = true;
        while let Some(generator) = is_reached.iter().rposition(|is| !is) {
            generators.push(generator as u32);
            lefts.push((0..order).map(|b| product(generator as u32, b) as u16).collect());
            let mut next = 0;
            while let Some(&a) = reached.get(next) {
                next += 1;
                for left in &lefts {
                    let new = usize::from(left[a]);
                    if !std::mem::replace(&mut is_reached[new], true) {
                        row.clear();
                        row.extend(rows[a * n..][..n].iter().map(|&ab| left[usize::from(ab)]));
                        rows[new * n..][..n].copy_from_slice(&row);
                        inverses[new] = row.iter().position(|&ab| ab == 0).unwrap_or(0) as u16;
                        reached.push(new);
                    }
                }
            }
        }
        let hash = rustc_hash::FxBuildHasher.hash_one(&lefts);
        Ok(Multiplication { name: None, rows, inverses, generators, permutations: None, hash })
    }

    #[inline]
    fn times(&self, a: u32, b: u32) -> u32 {
        self.rows[a as usize * self.inverses.len() + b as usize].into()
    }
}

impl Group {
    /// The group of a table that holds exactly its triples (a, b, ab).
    pub(crate) fn of_table(table: &Table) -> Option<Self> {
        if let Some(word) = table.word().filter(|word| word.is_multiplication()) {
            return Some(word.group.clone());
        }
        let n = *table.sizes().first().filter(|n| (1..=limits::LISTED_GROUP_ORDER).contains(n))?;
        let product = |cell: u32| {
            let mut products = (0..n).filter(|&c| table.allows(&[cell / n, cell % n, c]));
            products.next().filter(|_| products.next().is_none())
        };
        let cells: Vec<u32> = (0..n * n).map(product).collect::<Option<_>>()?;
        let times = |a: u32, b: u32| cells[(a * n + b) as usize];
        let fits = |a: u32| {
            let associates = |b| (0..n).all(|c| times(times(a, b), c) == times(a, times(b, c)));
            times(a, 0) == a && (0..n).any(|b| times(a, b) == 0) && (0..n).all(associates)
        };
        let is_group = table.sizes() == [n; 3] && (0..n).all(fits);
        is_group.then(|| Multiplication::new(n, times).ok())?.map(|own| Group(own.into()))
    }

    /// The number of elements.
    #[inline]
    pub fn order(&self) -> u32 {
        self.0.inverses.len() as u32
    }

    /// The product ab of two labels below the order. For permutations it is a and then b.
    #[inline]
    pub fn times(&self, a: u32, b: u32) -> u32 {
        self.0.times(a, b)
    }

    /// The inverse of a label below the order.
    #[inline]
    pub fn inverse(&self, a: u32) -> u32 {
        self.0.inverses[a as usize].into()
    }

    /// A few elements that generate it.
    pub fn generators(&self) -> &[u32] {
        &self.0.generators
    }

    /// The label of an element, which is written as that label or, in a group of permutations, as
    /// cycles such as `(1,2)(3,4)`.
    pub fn label_of(&self, element: &str) -> Option<u32> {
        match element.parse() {
            Ok(label) => Some(label).filter(|&label| label < self.order()),
            Err(_) => self.0.permutations.as_ref()?.label_of(element),
        }
    }

    pub(crate) fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }

    pub(crate) fn parse(text: &str) -> Result<Self, Fault> {
        let is_listed =
            text.contains('[') || ["(", "Group", "<"].iter().any(|own| text.starts_with(own));
        let (group, name) = match is_listed {
            true => permutations::generated(text)?,
            false => (named::named(text)?, text.split_whitespace().collect()),
        };
        Ok(Group(Multiplication { name: Some(name), ..group }.into()))
    }
}

impl FromStr for Group {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Group::parse(text.trim()).map_err(|fault| fault.at(Span::default()))
    }
}

/// Groups are equal when their tables are.
impl PartialEq for Group {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.hash == other.0.hash && self.0.rows == other.0.rows
    }
}

impl Eq for Group {}

impl Hash for Group {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash.hash(state);
    }
}

impl fmt::Debug for Group {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Group({})", self.name().unwrap_or("from a table"))
    }
}

/// What a table of three labels says of their product in a group.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Word {
    pub group: Group,
    /// Which of the labels are inverted first.
    pub inverted: [bool; 3],
    /// The products that it allows, ascending.
    pub products: Vec<u32>,
}

impl Word {
    pub(crate) fn multiplication(group: Group) -> Self {
        Word { group, inverted: [false, false, true], products: vec![0] }
    }

    pub(crate) fn is_multiplication(&self) -> bool {
        self.inverted == [false, false, true] && self.products == [0]
    }

    fn factor(&self, position: usize, label: u32) -> u32 {
        if self.inverted[position] { self.group.inverse(label) } else { label }
    }

    pub(crate) fn allows(&self, labels: &[u32]) -> bool {
        let factors = (0..3).map(|position| self.factor(position, labels[position]));
        self.products.binary_search(&factors.fold(0, |a, b| self.group.times(a, b))).is_ok()
    }

    /// Ascending.
    pub(crate) fn tuples(&self) -> impl Iterator<Item = Vec<u32>> {
        let (group, n) = (&self.group, self.group.order());
        (0..n * n).map(move |pair| [pair / n, pair % n]).flat_map(move |[a, b]| {
            let undoing = group.inverse(group.times(self.factor(0, a), self.factor(1, b)));
            let third = |&product: &u32| vec![a, b, self.factor(2, group.times(undoing, product))];
            let mut tuples: Vec<_> = self.products.iter().map(third).collect();
            tuples.sort_unstable();
            tuples
        })
    }
}
