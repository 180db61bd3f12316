//! The tuples that the rows of a leaf have in the tables of weights.

use rustc_hash::FxHashMap;

use super::table::Leaf;
use crate::base::{Field, Packer, RowSet, Short, tuple_at, vectorised};
use crate::compile::{Set, Weighing};
use crate::network::Alphabet;
use crate::plan::{Argument, Plan};
use crate::strategy;

/// One weight of a leaf: for each of its arguments, where the letter is and how it gives a label.
pub(super) struct TupleReader<'a> {
    pub(super) table: usize,
    sizes: &'a [u32],
    arguments: smallvec::SmallVec<[(&'a Alphabet, Set, Field); 6]>,
}

impl<'a> TupleReader<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        leaf: &Leaf,
        weighing: &Weighing,
        arguments: &mut dyn Iterator<Item = Argument>,
    ) -> Self {
        let (network, table) = (&plan.network, weighing.table as usize);
        let columns = plan.schedule.domains(leaf.pattern);
        let argument = |(argument, &(set, _)): (Argument, &(Set, _))| {
            let (domain, field) = match argument {
                Argument::Column(at) => (columns[at as usize], leaf.shape.fields[at as usize]),
                Argument::Settled(domain) => (domain, Field::default()),
            };
            let alphabet = network.domains[domain as usize].alphabet();
            (alphabet.expect("a weight reads variables"), set, field)
        };
        let arguments = arguments.zip(&weighing.labels).map(argument).collect();
        TupleReader { table, sizes: network.program.logic.tables[table].sizes(), arguments }
    }

    pub(super) fn arity(&self) -> usize {
        self.arguments.len()
    }

    fn cell_count(&self) -> u64 {
        self.sizes.iter().fold(1, |cells: u64, &size| cells.saturating_mul(size.into()))
    }

    /// Whether so many rows are likely to have tuples that come again.
    pub(super) fn suits_numbering(&self, rows: usize) -> bool {
        strategy::lists_weights(self.cell_count(), rows)
    }

    /// The tuple of each of the `keys`, end to end. They have so many `words`.
    pub(super) fn tuples(&self, keys: &[u64], words: usize) -> Vec<u32> {
        let mut tuples = vec![0; keys.len() / words * self.arity()];
        for (at, &(alphabet, set, field)) in self.arguments.iter().enumerate() {
            let label = alphabet.labels(set).expect("a weight reads the variables of its sets");
            for (tuple, key) in tuples.chunks_exact_mut(self.arity()).zip(keys.chunks_exact(words))
            {
                tuple[at] = label(field.get(key) as u32);
            }
        }
        tuples
    }
}

/// Numbers the tuples of each table as they are met.
#[derive(Default)]
pub(super) struct TupleNumbers {
    /// By table, its cells that have been met.
    met: FxHashMap<usize, RowSet>,
    numbers: Vec<u32>,
}

impl TupleNumbers {
    /// The number of each row's tuple; and the tuples that are new, end to end and in the order of their numbers.
    pub(super) fn of(&mut self, reader: &TupleReader, leaf: &Leaf) -> (&[u32], Vec<u32>) {
        let (TupleNumbers { met, numbers }, rows) = (self, &leaf.keys.rows);
        numbers.clear();
        numbers.resize(rows.len(), 0);
        vectorised!(for (&(alphabet, set, field), &size) in
            reader.arguments.iter().zip(reader.sizes)
        {
            alphabet.append_labels((set, size), (&rows.keys, rows.words, field), numbers);
        });
        let met = met.entry(reader.table).or_insert_with(|| {
            let (mut key, mut set) = (Packer::default(), RowSet::default());
            key.place(reader.cell_count().next_power_of_two().ilog2() as u8);
            set.reset(key, rows.len());
            set
        });
        let known = met.len();
        numbers.iter_mut().for_each(|cell| *cell = met.row(&[(*cell).into()]));
        let tuple = |&cell: &u64| -> Short { tuple_at(reader.sizes, cell as u32) };
        (numbers, met.keys[known..].iter().flat_map(tuple).collect())
    }
}
