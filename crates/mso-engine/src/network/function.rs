//! Functions of a few variables, tabulated.

use itertools::Itertools;

use crate::base::{Short, for_each_tuple, strides};

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Function {
    /// The number of letters of each argument.
    pub(crate) sizes: Short,
    /// With the last argument running fastest.
    pub(crate) values: Vec<u32>,
    /// The distinct values, ascending.
    pub(crate) range: Short,
    /// How many values are not 0.
    pub(crate) support: usize,
}

impl Function {
    pub(crate) fn new(sizes: Short, mut value: impl FnMut(&[u32]) -> u32) -> Self {
        let mut values = Vec::with_capacity(sizes.iter().map(|&size| size as usize).product());
        let mut range = Short::new();
        for_each_tuple(&sizes, |tuple| values.push(value(tuple)));
        for &value in values.iter().dedup() {
            range.binary_search(&value).unwrap_or_else(|at| (range.insert(at, value), at).1);
        }
        let support = values.iter().filter(|&&value| value != 0).count();
        Function { sizes, support, range, values }
    }

    #[inline]
    pub(crate) fn at(&self, letters: impl Iterator<Item = u32>) -> u32 {
        let cell = |cell: usize, (letter, &size)| cell * size as usize + letter as usize;
        self.values[letters.zip(&self.sizes).fold(0, cell)]
    }

    /// The function whose argument `i` is argument `order[i]` of this one.
    pub(crate) fn permuted(&self, order: &[u32]) -> Self {
        let strides = strides(&self.sizes);
        Function::new(order.iter().map(|&old| self.sizes[old as usize]).collect(), |tuple| {
            let terms = tuple.iter().zip(order);
            self.values[terms
                .map(|(&letter, &old)| letter as usize * strides[old as usize])
                .sum::<usize>()]
        })
    }
}
