//! The rows of a leaf. Leaves that look alike share them.

use std::sync::Arc;

use itertools::Itertools;
use smallvec::SmallVec;

use super::rows::Rows;
use crate::error::Result;
use crate::interner::ListMap;
use crate::machine::{Machine, STATE_BITS};
use crate::network::{DEAD, Function, Functions, Item, Network, Role, Slot, strides};
use crate::plan::{Field, Index, bits_for, layout};
use crate::watch::Watch;

type Short = SmallVec<[u32; 8]>;

/// The rows of a leaf, and where its variables' letters are in them.
pub(crate) struct Shape {
    pub(crate) number: u32,
    pub(crate) rows: Arc<Rows>,
    pub(crate) fields: Vec<Field>,
}

/// A leaf of the plan, with its rows.
pub(crate) struct Leaf {
    pub(crate) number: u32,
    /// In the order of the shape's fields.
    pub(crate) variables: Short,
    pub(crate) shape: Arc<Shape>,
    /// The rows that the slice keeps, if not all.
    pub(crate) kept: Option<Vec<u32>>,
}

impl Leaf {
    pub(crate) fn field(&self, variable: u32) -> Option<Field> {
        self.variables
            .iter()
            .position(|&other| other == variable)
            .map(|column| self.shape.fields[column])
    }

    /// Notes each variable's letter in one of the rows kept.
    pub(crate) fn write_letters(&self, row: u32, letters: &mut [u32]) {
        let key =
            self.shape.rows.key(self.kept.as_ref().map_or(row, |kept| kept[row as usize]) as usize);
        self.variables
            .iter()
            .zip(&self.shape.fields)
            .for_each(|(&variable, field)| letters[variable as usize] = field.get(key) as u32);
    }
}

/// A function applied to variables of the leaf, and what its value is for.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    /// Nothing for a constraint; else a state column, then for a path item its mark and positions.
    purpose: Short,
    function: Function,
    /// Ascending.
    arguments: Short,
}

const STEP: u32 = u32::MAX;

pub(super) struct Shapes<'a> {
    network: &'a Network,
    functions: Functions,
    /// The number in `functions` of a network's function with its arguments reordered.
    permuted: ListMap<Function>,
    shapes: ListMap<Arc<Shape>>,
    count: u32,
    key: Vec<u32>,
    pub(super) bytes: usize,
}

impl<'a> Shapes<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        let (permuted, shapes, key) = Default::default();
        Shapes {
            network,
            functions: network.parts.functions.clone(),
            permuted,
            shapes,
            count: 0,
            key,
            bytes: 0,
        }
    }

    /// The variables and the shape of a leaf. `share` numbers new rows.
    pub(super) fn of(
        &mut self,
        factors: &[u32],
        columns: &[Index],
        machines: &mut [Machine],
        watch: &Watch,
        share: impl FnOnce(Rows) -> Arc<Rows>,
    ) -> Result<(Short, Arc<Shape>)> {
        let network = self.network;
        let variables: Short =
            columns
                .iter()
                .filter_map(|column| {
                    if let Index::Variable(variable) = column { Some(*variable) } else { None }
                })
                .collect();
        let mut uses: SmallVec<[Use; 4]> =
            factors.iter().filter_map(|&factor| self.usage(factor, columns, &variables)).collect();
        uses.sort_unstable();
        uses.dedup_by(|a, b| a == b && a.purpose.is_empty());
        let key = &mut self.key;
        key.clear();
        key.push(columns.len() as u32);
        for column in columns {
            key.extend(match *column {
                Index::Variable(variable) => [0, network.variables.alphabet_number(variable)],
                Index::Counter(counter) => [1, network.parts.counters[counter as usize].monoid],
                Index::Machine(machine) => [2, machine],
                Index::Position { machine, .. } => [3, machine],
            });
        }
        for column in columns {
            if let Index::Machine(machine) = *column
                && let Machine::Automaton(automaton) = &machines[machine as usize]
            {
                let elements = boundary(columns, machine);
                automaton.write_leaf_key(&elements, key);
                let owner = |&variable: &u32| {
                    elements.iter().position(|&element| element == network.variables.home(variable))
                };
                key.extend(
                    variables
                        .iter()
                        .map(|variable| owner(variable).map_or(DEAD, |position| position as u32)),
                );
            }
        }
        for usage in &uses {
            key.extend([usage.function, usage.purpose.len() as u32]);
            key.extend(usage.purpose.iter().chain(&usage.arguments).copied());
        }
        let slot = self.shapes.slot(key);
        if slot.is_none() {
            let builder = Builder {
                network,
                functions: &self.functions,
                columns,
                variables: &variables,
                uses: &uses,
            };
            let (rows, fields) = builder.rows(machines, watch)?;
            self.bytes += 8 * rows.keys.len();
            *slot = Some(Arc::new(Shape { number: self.count, rows: share(rows), fields }));
            self.count += 1;
        }
        Ok((variables, slot.clone().expect("just filled")))
    }

    fn usage(&mut self, factor: u32, columns: &[Index], variables: &[u32]) -> Option<Use> {
        let factors = &self.network.parts.factors;
        let column = |index: Index| {
            columns
                .iter()
                .position(|&other| other == index)
                .expect("a leaf has its factors' columns") as u32
        };
        let (function, purpose) = match factors.roles[factor as usize] {
            Role::Constraint(function) => (function, Short::new()),
            Role::Increment { counter, function } => {
                (function, Short::from_slice(&[column(Index::Counter(counter))]))
            }
            Role::Item {
                machine,
                item: item @ (Item::Step(function) | Item::Mark(_, function)),
            } => {
                let elements = boundary(columns, machine);
                let ends = factors.elements[factor]
                    .iter()
                    .filter_map(|end| elements.iter().position(|element| element == end));
                let mark = if let Item::Mark(mark, _) = item { mark } else { STEP };
                (
                    function,
                    [column(Index::Machine(machine)), mark]
                        .into_iter()
                        .chain(ends.map(|end| end as u32))
                        .collect(),
                )
            }
            Role::Weight { .. } | Role::Item { .. } => return None,
        };
        let position = |variable: &u32| {
            variables
                .iter()
                .position(|other| other == variable)
                .expect("a leaf has its factors' variables") as u32
        };
        let mut arguments: Short = factors.scopes[factor].iter().map(position).collect();
        if arguments.is_sorted() {
            return Some(Use { purpose, function, arguments });
        }
        let mut key: Short = (0..arguments.len() as u32).collect();
        key.sort_unstable_by_key(|&argument| arguments[argument as usize]);
        key.push(function);
        let function = *self
            .permuted
            .slot(&key)
            .get_or_insert_with(|| self.functions.permuted(function, &key[..arguments.len()]));
        arguments.sort_unstable();
        Some(Use { purpose, function, arguments })
    }
}

/// A machine's boundary elements, by position.
fn boundary(columns: &[Index], machine: u32) -> Short {
    let element = |column: &Index| match *column {
        Index::Position { machine: other, element } if other == machine => Some(element),
        _ => None,
    };
    columns.iter().filter_map(element).collect()
}

struct Builder<'b> {
    network: &'b Network,
    functions: &'b Functions,
    columns: &'b [Index],
    variables: &'b [u32],
    uses: &'b [Use],
}

/// A [`Use`], ready to be looked up.
struct Lookup<'b> {
    purpose: &'b [u32],
    values: &'b [u32],
    strides: Vec<(usize, usize)>,
}

impl Lookup<'_> {
    #[inline]
    fn cell(&self, letters: &[u32]) -> usize {
        self.strides.iter().map(|&(argument, stride)| letters[argument] as usize * stride).sum()
    }

    fn at(&self, letters: &[u32]) -> u32 {
        self.values[self.cell(letters)]
    }
}

impl Builder<'_> {
    /// Backtracks over the letters, checking each constraint as soon as it can be.
    fn rows(&self, machines: &mut [Machine], watch: &Watch) -> Result<(Rows, Vec<Field>)> {
        let (parts, variables) = (&self.network.parts, &self.network.variables);
        let width = |(column, index): (usize, &Index)| match *index {
            Index::Variable(variable) => {
                Some((column, bits_for(variables.size(variable) as usize)))
            }
            Index::Counter(counter) => Some((
                column,
                bits_for(parts.monoids[parts.counters[counter as usize].monoid as usize].len()),
            )),
            Index::Machine(_) => Some((column, STATE_BITS)),
            Index::Position { .. } => None,
        };
        let widths = self.columns.iter().enumerate().filter_map(width).collect_vec();
        let (fields, words) = layout(widths.iter().map(|width| width.1));
        let fields = widths.iter().map(|width| width.0).zip(fields);
        let (letter_fields, state_fields): (Vec<_>, Vec<_>) =
            fields.partition(|&(column, _)| matches!(self.columns[column], Index::Variable(_)));
        let letter_fields = letter_fields.into_iter().map(|field| field.1).collect_vec();

        let mut checks: Vec<Vec<Lookup>> = self.variables.iter().map(|_| Vec::new()).collect();
        let mut inputs = Vec::new();
        for usage in self.uses {
            let arguments = usage.arguments.iter().map(|&argument| argument as usize);
            let strides = arguments.zip(strides(self.functions.sizes(usage.function))).collect();
            let lookup = Lookup {
                purpose: &usage.purpose,
                values: self.functions.values(usage.function),
                strides,
            };
            match usage.arguments.last() {
                Some(&last) if usage.purpose.is_empty() => checks[last as usize].push(lookup),
                _ => inputs.push(lookup),
            }
        }
        let sizes = self.variables.iter().map(|&variable| variables.size(variable)).collect_vec();
        let mut keys = Vec::new();
        let mut letters = vec![0; sizes.len()];
        // For each variable up to the current one, the letters still to try, the least last.
        let mut untried: Vec<Vec<u32>> = vec![Vec::new(); sizes.len()];
        let mut depth = 0;
        for tries in 1_usize.. {
            if tries.is_multiple_of(1 << 14) {
                watch.worked(1 << 14)?;
                watch.fits(8 * keys.capacity())?;
            }
            if let Some(candidates) = untried.get_mut(depth) {
                letters[depth] = 0;
                candidates.extend((0..sizes[depth]).rev());
                for check in &checks[depth] {
                    // The last argument runs fastest.
                    let allowed = &check.values[check.cell(&letters)..];
                    candidates.retain(|&letter| allowed[letter as usize] != 0);
                }
                depth += 1;
            } else {
                let start = keys.len();
                keys.extend((0..words).map(|_| 0));
                letter_fields
                    .iter()
                    .zip(&letters)
                    .for_each(|(field, &letter)| field.put(&mut keys[start..], u64::from(letter)));
                for &(column, field) in &state_fields {
                    match self.state(column, &letters, &inputs, machines)? {
                        DEAD => {
                            keys.truncate(start);
                            break;
                        }
                        state => field.put(&mut keys[start..], u64::from(state)),
                    }
                }
            }
            let next = (0..depth).rev().find_map(|column| Some((column, untried[column].pop()?)));
            let Some((column, letter)) = next else { break };
            (letters[column], depth) = (letter, column + 1);
        }
        Ok((Rows::new(words, keys), letter_fields))
    }

    fn state(
        &self,
        column: usize,
        letters: &[u32],
        inputs: &[Lookup],
        machines: &mut [Machine],
    ) -> Result<u32> {
        let (parts, variables) = (&self.network.parts, &self.network.variables);
        let inputs = inputs.iter().filter(|input| input.purpose[0] as usize == column);
        let machine = match self.columns[column] {
            Index::Machine(machine) => machine,
            Index::Counter(counter) => {
                let monoid = &parts.monoids[parts.counters[counter as usize].monoid as usize];
                let add = |sum, state| {
                    if sum == DEAD || state == DEAD { DEAD } else { monoid.add(sum, state) }
                };
                return Ok(inputs.map(|input| monoid.state(input.at(letters))).fold(0, add));
            }
            _ => unreachable!("only counters and machines have states"),
        };
        let elements = boundary(self.columns, machine);
        match &mut machines[machine as usize] {
            Machine::Automaton(automaton) => automaton.leaf(&elements, &|set, element| {
                let Slot { variable, position } = variables.slot(set, element);
                let letter = self
                    .variables
                    .iter()
                    .position(|&other| other == variable)
                    .map_or(0, |column| letters[column]);
                variables.alphabet(variable).label(letter, position)
            }),
            Machine::Paths(paths) => {
                let (steps, marks): (Vec<_>, Vec<_>) = inputs
                    .filter(|input| input.at(letters) != 0)
                    .partition(|input| input.purpose[1] == STEP);
                let steps =
                    steps.iter().map(|step| [step.purpose[2], step.purpose[3]]).collect_vec();
                let marks =
                    marks.iter().map(|mark| (mark.purpose[1], mark.purpose[2])).collect_vec();
                Ok(paths.leaf(elements.len(), &steps, &marks))
            }
        }
    }
}
