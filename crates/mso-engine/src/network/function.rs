//! Functions of a few variables, tabulated. Equal functions are stored once.

use smallvec::SmallVec;

use crate::interner::Interner;

/// The number of a function in [`Functions`].
pub(crate) type Function = u32;

#[derive(Clone, Default)]
pub(crate) struct Functions {
    /// Arity, the size of each argument, then the values with the last argument running fastest.
    tables: Interner,
}

impl Functions {
    pub(crate) fn tabulate(
        &mut self,
        sizes: &[u32],
        mut value: impl FnMut(&[u32]) -> u32,
    ) -> Function {
        let mut words = vec![sizes.len() as u32];
        words.extend_from_slice(sizes);
        for_each_tuple(sizes, |tuple| words.push(value(tuple)));
        self.tables.intern(&words)
    }

    pub(crate) fn sizes(&self, function: Function) -> &[u32] {
        let words = &self.tables[function];
        &words[1..=words[0] as usize]
    }

    pub(crate) fn values(&self, function: Function) -> &[u32] {
        let words = &self.tables[function];
        &words[words[0] as usize + 1..]
    }

    /// The function on just the even or the odd letters of the arguments that have a parity.
    pub(crate) fn halved(&mut self, function: Function, parities: &[Option<u32>]) -> Function {
        let (sizes, values) = (self.sizes(function), self.values(function).to_vec());
        let strides = strides(sizes);
        let halve = |(&size, parity): (&u32, &Option<u32>)| {
            parity.map_or(size, |parity| (size + 1 - parity) / 2)
        };
        let sizes: Vec<u32> = sizes.iter().zip(parities).map(halve).collect();
        self.tabulate(&sizes, |tuple| {
            let old = |(&letter, parity): (&u32, &Option<u32>)| {
                parity.map_or(letter, |parity| 2 * letter + parity)
            };
            values[tuple
                .iter()
                .zip(parities)
                .map(old)
                .zip(&strides)
                .map(|(letter, stride)| letter as usize * stride)
                .sum::<usize>()]
        })
    }

    /// The function whose argument `i` is argument `order[i]` of `function`.
    pub(crate) fn permuted(&mut self, function: Function, order: &[u32]) -> Function {
        let (sizes, values) = (self.sizes(function), self.values(function).to_vec());
        let strides = strides(sizes);
        let permuted: Vec<u32> = order.iter().map(|&old| sizes[old as usize]).collect();
        self.tabulate(&permuted, |tuple| {
            values[tuple
                .iter()
                .zip(order)
                .map(|(&letter, &old)| letter as usize * strides[old as usize])
                .sum::<usize>()]
        })
    }
}

/// How far apart the values are that differ by one in each argument.
pub(crate) fn strides(sizes: &[u32]) -> SmallVec<[usize; 8]> {
    let mut strides = SmallVec::from_elem(1, sizes.len());
    for position in (1..sizes.len()).rev() {
        strides[position - 1] = strides[position] * sizes[position] as usize;
    }
    strides
}

/// Visits the tuples below `sizes` in lexicographic order.
pub(crate) fn for_each_tuple(sizes: &[u32], mut visit: impl FnMut(&[u32])) {
    if sizes.contains(&0) {
        return;
    }
    let mut tuple = SmallVec::<[u32; 8]>::from_elem(0, sizes.len());
    loop {
        visit(&tuple);
        let Some(position) =
            (0..sizes.len()).rfind(|&position| tuple[position] + 1 < sizes[position])
        else {
            return;
        };
        tuple[position] += 1;
        tuple[position + 1..].fill(0);
    }
}
