//! Functions of a few variables, as a rule tabulated.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::OnceLock;

use itertools::Itertools;
use smallvec::SmallVec;

use super::law::GroupLaw;
use crate::base::{NONE, Short, for_each_tuple, strides};
use crate::strategy::MAX_TABULATED_LAW_CELLS;

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Function {
    /// The number of letters of each argument.
    pub(crate) sizes: Short,
    pub(crate) values: Cells,
    /// The distinct values, ascending. A [large law](Cells::large_law) may lack one of them.
    pub(crate) range: Short,
    /// How many values are not 0. For a large law, that is an estimate above 0.
    pub(crate) support: usize,
}

/// The values of a function, with the last argument running fastest. Those of a large group's law
/// are written out only when they are read as a list, which has to be within
/// [`MAX_ATOM_CELLS`](crate::limits::MAX_ATOM_CELLS).
#[derive(Debug)]
pub(crate) struct Cells {
    sizes: Short,
    law: Option<GroupLaw>,
    listed: OnceLock<Vec<u32>>,
    fan_outs: OnceLock<Short>,
    /// By argument.
    solutions: SmallVec<[OnceLock<Vec<u32>>; 3]>,
}

impl Cells {
    fn new(sizes: &Short, law: Option<GroupLaw>, listed: OnceLock<Vec<u32>>) -> Self {
        let solutions = sizes.iter().map(|_| OnceLock::new()).collect();
        Cells { sizes: sizes.clone(), law, listed, fan_outs: OnceLock::new(), solutions }
    }

    pub(crate) fn len(&self) -> usize {
        self.sizes.iter().map(|&size| size as usize).product()
    }

    /// The law, if the values are too many to be written out unasked.
    pub(crate) fn large_law(&self) -> Option<&GroupLaw> {
        self.law.as_ref().filter(|_| self.len() > MAX_TABULATED_LAW_CELLS)
    }

    pub(crate) fn bytes(&self) -> usize {
        let law = self.law.as_ref().map_or(0, |law| 24 * law.group.order() as usize);
        law + self.listed.get().map_or(0, |listed| size_of_val(&listed[..]))
    }
}

impl Deref for Cells {
    type Target = [u32];

    #[inline]
    fn deref(&self) -> &[u32] {
        self.listed.get_or_init(|| {
            let law = self.law.as_ref().expect("other functions are written out at once");
            tabulated(&self.sizes, |letters| law.allows(letters).into())
        })
    }
}

impl PartialEq for Cells {
    fn eq(&self, other: &Self) -> bool {
        self.law == other.law && (self.law.is_some() || self[..] == other[..])
    }
}

impl Eq for Cells {}

impl Hash for Cells {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.law {
            Some(law) => law.hash(state),
            None => self[..].hash(state),
        }
    }
}

fn tabulated(sizes: &[u32], mut value: impl FnMut(&[u32]) -> u32) -> Vec<u32> {
    let mut values = Vec::with_capacity(sizes.iter().map(|&size| size as usize).product());
    for_each_tuple(sizes, |tuple| values.push(value(tuple)));
    values
}

impl Function {
    pub(crate) fn new(sizes: Short, value: impl FnMut(&[u32]) -> u32) -> Self {
        Self::of_cells(Cells::new(&sizes, None, tabulated(&sizes, value).into()))
    }

    pub(super) fn of_law(sizes: Short, law: GroupLaw) -> Self {
        let share = law.products.len() as f64 / f64::from(law.group.order());
        let values = Cells::new(&sizes, Some(law), OnceLock::new());
        if values.large_law().is_none() {
            return Self::of_cells(values);
        }
        let support = (values.len() as f64 * share).max(1.0) as usize;
        Function { sizes, values, range: Short::from_slice(&[0, 1]), support }
    }

    fn of_cells(values: Cells) -> Self {
        let mut range = Short::new();
        for &value in values.iter().dedup() {
            range.binary_search(&value).unwrap_or_else(|at| (range.insert(at, value), at).1);
        }
        let support = values.iter().filter(|&&value| value != 0).count();
        Function { sizes: values.sizes.clone(), support, range, values }
    }

    pub(crate) fn law(&self) -> Option<&GroupLaw> {
        self.values.law.as_ref()
    }

    #[inline]
    pub(crate) fn at(&self, letters: impl Iterator<Item = u32>) -> u32 {
        if let Some(law) = self.values.large_law() {
            return law.allows(&letters.collect::<Short>()).into();
        }
        let cell = |cell: usize, (letter, &size)| cell * size as usize + letter as usize;
        self.values[letters.zip(&self.sizes).fold(0, cell)]
    }

    /// The function whose argument `i` is argument `order[i]` of this one.
    pub(crate) fn permuted(&self, order: &[u32]) -> Self {
        let sizes = order.iter().map(|&old| self.sizes[old as usize]).collect();
        if let Some(mut law) = self.values.large_law().cloned() {
            for argument in law.factors.iter_mut().map(|own| &mut own.argument) {
                *argument = order.iter().position(|&old| Some(old as usize) == *argument);
            }
            return Function::of_law(sizes, law);
        }
        let (strides, values) = (strides(&self.sizes), &self.values[..]);
        Function::new(sizes, |tuple| {
            let terms = tuple.iter().zip(order);
            values[terms
                .map(|(&letter, &old)| letter as usize * strides[old as usize])
                .sum::<usize>()]
        })
    }

    /// For each argument, at most how many letters a constraint allows it when the others are fixed.
    pub(crate) fn fan_outs(&self) -> &[u32] {
        let of_argument = |(argument, &size): (usize, &u32)| match self.values.large_law() {
            Some(law) if law.lone_factor(argument).is_some() => size.min(law.products.len() as u32),
            Some(_) => size,
            None => {
                let mut counts = vec![0; self.values.len() / size.max(1) as usize];
                self.for_each_allowed(argument, |others, _| counts[others] += 1);
                counts.into_iter().max().unwrap_or(0)
            }
        };
        self.values
            .fan_outs
            .get_or_init(|| self.sizes.iter().enumerate().map(of_argument).collect())
    }

    /// Whether the other arguments of a constraint leave at most one letter for this one.
    pub(crate) fn determines(&self, argument: usize) -> bool {
        let is_sparse = self.support * self.sizes[argument] as usize <= self.values.len();
        match self.values.large_law() {
            Some(law) => law.products.len() == 1 && law.lone_factor(argument).is_some(),
            None => is_sparse && self.fan_outs()[argument] <= 1,
        }
    }

    /// For each cell of the other arguments, the letter of one that they determine, or [`NONE`].
    pub(crate) fn solutions(&self, argument: usize) -> &[u32] {
        self.values.solutions[argument].get_or_init(|| {
            let mut letters = vec![NONE; self.values.len() / self.sizes[argument] as usize];
            self.for_each_allowed(argument, |others, letter| letters[others] = letter);
            letters
        })
    }

    /// Visits the cell of the other arguments and the letter of this one, for each value that is not 0.
    fn for_each_allowed(&self, argument: usize, mut visit: impl FnMut(usize, u32)) {
        let (size, stride) = (self.sizes[argument] as usize, strides(&self.sizes)[argument]);
        for (run, cells) in self.values.chunks_exact(stride.max(1)).enumerate() {
            let allowed = cells.iter().positions(|&value| value != 0);
            allowed.for_each(|at| visit(run / size * stride + at, (run % size) as u32));
        }
    }
}
