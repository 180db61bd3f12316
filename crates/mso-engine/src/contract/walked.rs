//! The rows of a [walk](Walk), found once and then given values in any semiring.

use std::sync::Arc;

use super::terms::TermValues;
use crate::base::{DEAD, Field, Lists, NONE, Packer, Result, RowSet, Short, tuple_at, vectorised};
use crate::network::{Network, Role};
use crate::plan::Walk;
use crate::strategy::{MAX_WALKED_ROWS, MAX_WALKED_WEIGHT_CELLS, WALKED_ROW_STEPS};

/// How the rows at each stop of a walk come from those before.
pub(crate) struct Walked {
    pub(crate) network: Arc<Network>,
    pub(crate) walk: Walk,
    /// Stop after stop: each term's earlier row, its letter, its tuple in each weight, and its next row.
    columns: Vec<u32>,
    /// By stop, the number of terms and of next rows.
    sizes: Vec<[u32; 2]>,
    /// The distinct tuples that are weighed, each as its table and then its labels.
    tuples: Lists,
    pub(crate) steps: u64,
    pub(crate) most_rows: usize,
}

/// The terms at one stop.
#[derive(Default)]
pub(crate) struct WalkScratch {
    keys: Vec<u64>,
    /// The row that each extends.
    origins: Vec<u32>,
    /// What each has in the table of the current factor.
    cells: Vec<u32>,
    rows: RowSet,
    /// For each table and each of its cells, the number of that tuple once it has been met.
    tuples: Vec<Vec<u32>>,
}

impl WalkScratch {
    #[inline(always)]
    fn clear_cells(&mut self) {
        self.cells.clear();
        self.cells.resize(self.keys.len(), 0);
    }

    /// Appends the letter in `field` to each cell, as a digit in base `size`.
    #[inline(always)]
    fn add_digit(&mut self, field: Field, size: u32) {
        let mask = field.mask() as u32;
        for (cell, key) in self.cells.iter_mut().zip(&self.keys) {
            *cell = *cell * size + ((key >> field.shift) as u32 & mask);
        }
    }

    /// Lets `step` change each key by its cell, and keeps the terms for which it says so.
    #[inline(always)]
    fn retain(&mut self, step: impl Fn(&mut u64, usize) -> bool) {
        let len = self.keys.len();
        let (keys, origins, cells) =
            (&mut self.keys[..], &mut self.origins[..len], &self.cells[..len]);
        let mut kept = 0;
        for at in 0..len {
            let mut key = keys[at];
            let stays = step(&mut key, cells[at] as usize);
            (keys[kept], origins[kept]) = (key, origins[at]);
            kept += usize::from(stays);
        }
        self.keys.truncate(kept);
        self.origins.truncate(kept);
    }
}

impl Walked {
    /// `None` if the rows get so many that a plan would be faster.
    pub(crate) fn new(
        network: Arc<Network>,
        walk: Walk,
        scratch: &mut WalkScratch,
    ) -> Option<Self> {
        let tables = &network.program.logic.tables;
        scratch.tuples.resize(tables.len(), Vec::new());
        scratch.tuples.iter_mut().for_each(Vec::clear);
        scratch.rows.reset(Packer::full(1), 0);
        scratch.rows.row(&[0]);
        let (columns, sizes) = (Vec::with_capacity(1024), Vec::with_capacity(walk.stops.len()));
        let tuples = Lists::default();
        let mut walked = Walked { network, walk, columns, sizes, tuples, steps: 0, most_rows: 1 };
        vectorised!({
            for stop in 0..walked.walk.stops.len() {
                walked.go_to(stop, scratch)?;
                if scratch.keys.is_empty() {
                    break;
                }
            }
            Some(())
        })?;
        Some(walked)
    }

    #[inline(always)]
    fn go_to(&mut self, number: usize, scratch: &mut WalkScratch) -> Option<()> {
        let (network, walk, stop) = (&*self.network, &self.walk, self.walk.stops[number]);
        let letters = stop.variable.map_or(1, |own| network.domain(own).letters());
        let field = stop.variable.map_or_else(Field::default, |own| walk.fields[own as usize]);
        let (factors, rows) = (&walk.factors[number as u32], scratch.rows.len());
        (rows * letters as usize <= MAX_WALKED_ROWS).then_some(())?;
        self.steps +=
            WALKED_ROW_STEPS * ((rows * letters as usize + 8) * (factors.len() + 2)) as u64;
        scratch.keys.clear();
        scratch.origins.clear();
        for letter in 0..u64::from(letters) {
            scratch.keys.extend(scratch.rows.keys.iter().map(|key| key | letter << field.shift));
            scratch.origins.extend(0..rows as u32);
        }
        let is_weight = |factor: &&u32| network.factors[**factor as usize].role == Role::Weight;
        for &factor in factors.iter().filter(|own| !is_weight(own)) {
            apply(network, walk, factor, scratch);
        }
        self.columns.extend_from_slice(&scratch.origins);
        self.columns.extend(scratch.keys.iter().map(|&key| field.get(&[key]) as u32));
        for &factor in factors.iter().filter(is_weight) {
            find_tuples(network, walk, factor, scratch, &mut self.tuples)?;
            self.columns.extend_from_slice(&scratch.cells);
        }
        let WalkScratch { keys, rows, .. } = scratch;
        rows.reset(Packer::full(1), keys.len());
        self.columns.extend(keys.iter().map(|key| rows.row(&[key & !stop.closed])));
        self.sizes.push([keys.len() as u32, rows.len() as u32]);
        self.most_rows = self.most_rows.max(rows.len());
        Some(())
    }

    /// Gives the rows their values.
    pub(crate) fn sum(&self, terms: &mut dyn TermValues, is_weighted: bool) -> Result<()> {
        let (Walked { network, walk, .. }, mut rest) = (self, &self.columns[..]);
        let tuples = self.tuples.iter().filter(|_| is_weighted);
        let tuples: Vec<u32> =
            tuples.map(|own| terms.list_tuple(own[0] as usize, &own[1..])).collect();
        let mut places = Vec::new();
        let mut multiply = |terms: &mut dyn TermValues, column: &[u32], listed: &[u32]| {
            places.clear();
            places.extend(column.iter().map(|&own| listed[own as usize]));
            terms.multiply(&places)
        };
        for ((stop, factors), &[count, rows]) in
            walk.stops.iter().zip(walk.factors.iter()).zip(&self.sizes)
        {
            let mut column = || rest.split_off(..count as usize).unwrap_or_default();
            terms.start(column());
            let letters = column();
            let settled = stop.variable.is_none().then(|| network.settled()).into_iter().flatten();
            for variable in settled.chain(stop.variable).filter(|_| is_weighted) {
                let own = 0..network.domain(variable).letters();
                let listed: Short = own.map(|letter| terms.list_letter(variable, letter)).collect();
                if listed.iter().any(|&place| place != NONE) {
                    multiply(terms, letters, &listed)?;
                }
            }
            for _ in
                factors.iter().filter(|&&own| network.factors[own as usize].role == Role::Weight)
            {
                let column = column();
                if is_weighted {
                    multiply(terms, column, &tuples)?;
                }
            }
            terms.add_to(column(), rows as usize);
            terms.advance()?;
        }
        Ok(())
    }
}

/// Drops the terms that a constraint or an increment rules out.
#[inline(always)]
fn apply(network: &Network, walk: &Walk, factor: u32, scratch: &mut WalkScratch) {
    let (own, scope) = (network.factors[factor as usize], &network.scopes[factor]);
    let function = &network.functions[own.number as usize];
    scratch.clear_cells();
    for (&variable, &size) in scope.iter().zip(&function.sizes).filter(|own| *own.1 > 1) {
        scratch.add_digit(walk.fields[variable as usize], size);
    }
    let values = &function.values[..];
    let Some(&counter) = scope.get(function.sizes.len()) else {
        return scratch.retain(|_, cell| values[cell] != 0);
    };
    let monoid = &**network.domain(counter).monoid().expect("a walk has no other states");
    let (field, more) = (walk.fields[counter as usize], walk.still_to_come[factor as usize]);
    scratch.retain(|key, cell| {
        let (key, increment) = (std::slice::from_mut(key), monoid.state(values[cell]));
        let sum =
            if increment == DEAD { DEAD } else { monoid.add(field.get(key) as u32, increment) };
        field.set(key, sum.into());
        monoid.can_accept(sum, more)
    });
}

/// Leaves in the cells the number of each term's tuple in a weight, unless its table is large.
#[inline(always)]
fn find_tuples(
    network: &Network,
    walk: &Walk,
    factor: u32,
    scratch: &mut WalkScratch,
    tuples: &mut Lists,
) -> Option<()> {
    let weighing = &network.program.weighings[network.factors[factor as usize].number as usize];
    let sizes = network.program.logic.tables[weighing.table as usize].sizes();
    if scratch.tuples[weighing.table as usize].is_empty() {
        let cells = sizes.iter().try_fold(1_u32, |cells, &size| cells.checked_mul(size));
        let cells = cells.filter(|&cells| cells <= MAX_WALKED_WEIGHT_CELLS)?;
        scratch.tuples[weighing.table as usize].resize(cells as usize, NONE);
    }
    scratch.clear_cells();
    for ((&variable, &(set, _)), &size) in
        network.scopes[factor].iter().zip(&weighing.labels).zip(sizes)
    {
        let (alphabet, field) =
            (network.domain(variable).alphabet()?, walk.fields[variable as usize]);
        alphabet.append_labels((set, size), (&scratch.keys, 1, field), &mut scratch.cells);
    }
    let numbers = &mut scratch.tuples[weighing.table as usize][..];
    for cell in &mut scratch.cells {
        let number = &mut numbers[*cell as usize];
        if *number == NONE {
            *number = tuples.push([weighing.table].into_iter().chain(tuple_at(sizes, *cell)));
        }
        *cell = *number;
    }
    Some(())
}
