//! Some rows that go through a derivation's lookups together, with a column for each variable.

use super::orbits::Choice;
use crate::base::NONE;
use crate::network::{Function, GroupLaw, Network};
use crate::plan::Lookup;

pub(super) struct PartialSolutions {
    /// By variable. Column 0 is all zeros, for those that have one letter.
    columns: Vec<usize>,
    /// The columns end to end, each with room for `length` rows. Those below `filled` have letters.
    letters: Vec<u32>,
    length: usize,
    filled: usize,
    /// For each row: the row of the table that it extends, and how many it stands for.
    origins: Vec<(u32, u32)>,
    /// For each row, what a lookup found. It is [`NONE`] if the row fails.
    found: Vec<u32>,
}

impl PartialSolutions {
    pub(super) fn new(network: &Network) -> Self {
        let (letters, length, filled, origins, found) = Default::default();
        PartialSolutions {
            columns: vec![0; network.indices.len()],
            letters,
            length,
            filled,
            origins,
            found,
        }
    }

    /// `variables` are in the order in which they become known.
    pub(super) fn lay_out(&mut self, variables: &[u32], length: usize) {
        variables.iter().zip(1..).for_each(|(&own, column)| self.columns[own as usize] = column);
        self.length = length;
        self.letters.resize(self.letters.len().max((variables.len() + 1) * length), 0);
        self.letters[..length].fill(0);
    }

    pub(super) fn len(&self) -> usize {
        self.origins.len()
    }

    pub(super) fn is_full(&self) -> bool {
        self.len() == self.length
    }

    pub(super) fn clear(&mut self) {
        self.origins.clear();
    }

    pub(super) fn origin(&self, row: usize) -> (u32, u32) {
        self.origins[row]
    }

    pub(super) fn letter(&self, variable: u32, row: usize) -> u32 {
        self.letters[self.columns[variable as usize] * self.length + row]
    }

    /// Adds a row with the `open` letters for as many `choices` as fit, and returns the rest.
    pub(super) fn push<'c>(
        &mut self,
        parent: u32,
        open: &[u32],
        choices: &'c [Choice],
        guessed: Option<u32>,
    ) -> &'c [Choice] {
        let (own, rest) = choices.split_at(choices.len().min(self.length - self.len()));
        let rows = self.len()..self.len() + own.len();
        let mut columns = self.letters.chunks_exact_mut(self.length).skip(1);
        open.iter()
            .zip(&mut columns)
            .for_each(|(&letter, column)| column[rows.clone()].fill(letter));
        if let Some(column) = columns.next().filter(|_| guessed.is_some()) {
            column[rows].iter_mut().zip(own).for_each(|(cell, choice)| *cell = choice.0);
        }
        self.filled = 1 + open.len() + usize::from(guessed.is_some());
        self.origins.extend(own.iter().map(|choice| (parent, choice.1)));
        rest
    }

    /// Derives a column or checks a constraint, and drops the rows that fail.
    pub(super) fn look_up(&mut self, network: &Network, &Lookup { factor, derived }: &Lookup) {
        let PartialSolutions { columns, letters, length, found, origins, .. } = self;
        if origins.is_empty() {
            return;
        }
        let (scope, rows) = (&network.scopes[factor], origins.len());
        let function = &network.functions[network.factors[factor as usize].number as usize];
        let column = |argument: Option<usize>| {
            &letters[argument.map_or(0, |at| columns[scope[at] as usize]) * *length..][..rows]
        };
        found.clear();
        match function.values.large_law() {
            Some(law) => by_law(law, derived.map(|own| own.0), &column, found),
            None => by_table(function, derived.map(|own| own.0), &column, found),
        }
        if derived.is_some() {
            self.letters[self.filled * self.length..][..rows].copy_from_slice(&self.found);
            self.filled += 1;
        }
        if self.found.contains(&NONE) {
            let kept: Vec<_> = (0..rows).filter(|&row| self.found[row] != NONE).collect();
            for column in self.letters.chunks_exact_mut(self.length).take(self.filled).skip(1) {
                kept.iter().enumerate().for_each(|(new, &old)| column[new] = column[old]);
            }
            kept.iter().enumerate().for_each(|(new, &old)| self.origins[new] = self.origins[old]);
            self.origins.truncate(kept.len());
        }
    }
}

/// The letters of an argument, or zeros.
type Columns<'a> = &'a dyn Fn(Option<usize>) -> &'a [u32];

fn by_table(function: &Function, derived: Option<usize>, column: Columns, found: &mut Vec<u32>) {
    found.extend_from_slice(column(None));
    for (at, &size) in function.sizes.iter().enumerate().filter(|own| Some(own.0) != derived) {
        found
            .iter_mut()
            .zip(column(Some(at)))
            .for_each(|(cell, letter)| *cell = *cell * size + letter);
    }
    let values = derived.map_or(&function.values[..], |at| function.solutions(at));
    // A check's 0 becomes `NONE`.
    let shift = u32::from(derived.is_none());
    found.iter_mut().for_each(|cell| *cell = values[*cell as usize].wrapping_sub(shift));
}

fn by_law(law: &GroupLaw, derived: Option<usize>, column: Columns, found: &mut Vec<u32>) {
    let GroupLaw { group, factors, products } = law;
    let elements = |place: usize| {
        let own = &factors[place];
        column(own.argument).iter().map(|&letter| own.elements[letter as usize])
    };
    let Some(place) = derived.and_then(|at| law.lone_factor(at)) else {
        let pairs = elements(0).zip(elements(1)).map(|(a, b)| group.times(a, b));
        let whole = pairs.zip(elements(2)).map(|(ab, c)| group.times(ab, c));
        return match products[..] {
            [only] => found.extend(whole.map(|own| if own == only { 0 } else { NONE })),
            _ => found.extend(whole.map(|own| products.binary_search(&own).map_or(NONE, |_| 0))),
        };
    };
    // If abc = p, then a⁻¹ = bcp⁻¹, b⁻¹ = cp⁻¹a and c⁻¹ = p⁻¹ab.
    let pairs = elements((place + 1) % 3).zip(elements((place + 2) % 3));
    let letter = |inverse: u32| factors[place].letters[group.inverse(inverse) as usize];
    match group.inverse(products[0]) {
        0 => found.extend(pairs.map(|(x, y)| letter(group.times(x, y)))),
        p => found.extend(pairs.map(|(x, y)| {
            let [u, v, w] = [[x, y, p], [x, p, y], [p, x, y]][place];
            letter(group.times(group.times(u, v), w))
        })),
    }
}
