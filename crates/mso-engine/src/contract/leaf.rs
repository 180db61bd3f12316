//! The rows of a leaf. Leaves that look alike share them, on this input and on later ones.

use std::sync::Arc;

use itertools::Itertools;
use smallvec::SmallVec;

use super::Fixed;
use super::pass::{Cache, Pass};
use super::rows::{Keys, Rows};
use crate::base::{DEAD, Field, NONE, Packer, Result, Shared, Short, Watch, strides};
use crate::compile::Set;
use crate::machine::{Blocks, Machine, Scene};
use crate::network::{Domain, Factor, Network, Role, StoredScene};
use crate::plan::{Argument, Plan};
use crate::strategy::WORK_BETWEEN_CHECKS;

/// The rows of all leaves that differ only in their indices and weights.
pub(super) struct Shape {
    /// In the cache.
    pub(super) number: u32,
    pub(super) rows: Arc<Rows>,
    /// By column.
    pub(super) fields: Vec<Field>,
}

/// A leaf of the plan, with its rows.
#[derive(Clone)]
pub(super) struct Leaf {
    pub(super) number: u32,
    pub(super) pattern: u32,
    pub(super) shape: Arc<Shape>,
    /// The shape's rows that the slice keeps, if not all; and their keys.
    pub(super) kept: Option<Box<[u32]>>,
    pub(super) keys: Keys,
}

impl Leaf {
    /// Each column's index and field.
    pub(super) fn columns<'p>(&'p self, plan: &'p Plan) -> impl Iterator<Item = (u32, Field)> {
        plan.schedule.leaf_columns[self.number]
            .iter()
            .copied()
            .zip(self.shape.fields.iter().copied())
    }

    /// Notes each variable's letter in one of the rows kept.
    pub(super) fn write_letters(&self, plan: &Plan, row: u32, letters: &mut [u32]) {
        let key = self.keys.rows.key(row as usize);
        self.columns(plan)
            .for_each(|(index, field)| letters[index as usize] = field.get(key) as u32);
    }
}

/// A factor of a pattern, by the cache's number for its function if it has one. The variables among
/// its arguments are then in the order of their columns, with the settled ones last.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Use {
    arguments: SmallVec<[Argument; 6]>,
    factor: Factor,
}

impl Pass<'_> {
    /// A leaf, cut down to the rows in which the `fixed` variables have their letters.
    pub(super) fn leaf(&mut self, number: u32, pattern: u32, fixed: &Fixed) -> Result<Leaf> {
        let (shape, keys) = match &self.shapes[pattern as usize] {
            Some(known) => known.clone(),
            None => self.shape(pattern)?,
        };
        let mut leaf = Leaf { number, pattern, shape, kept: None, keys };
        let cut = |&(variable, letter): &(u32, u32)| {
            Some((
                leaf.columns(self.plan).find(|column| column.0 == variable)?.1,
                u64::from(letter),
            ))
        };
        let cuts = fixed.iter().filter_map(cut).collect_vec();
        if !cuts.is_empty() {
            let agrees = |key: &[u64]| cuts.iter().all(|&(field, letter)| field.get(key) == letter);
            let kept: Box<[u32]> =
                leaf.shape.rows.iter().positions(agrees).map(|row| row as u32).collect();
            (leaf.keys, leaf.kept) = (leaf.shape.rows.select(&kept).into(), Some(kept));
        }
        Ok(leaf)
    }

    fn shape(&mut self, pattern: u32) -> Result<(Arc<Shape>, Keys)> {
        let Plan { network, schedule, .. } = self.plan;
        let factors = schedule.factors(pattern).filter(|(factor, _)| factor.role != Role::Weight);
        let mut uses: SmallVec<[Use; 8]> =
            factors.map(|(factor, arguments)| self.usage(factor, arguments.collect())).collect();
        uses.sort_unstable();
        let (columns, cache) = (schedule.domains(pattern), &mut *self.cache);
        cache.key.clear();
        cache.key.extend(columns.iter().map(|&domain| self.domains[domain as usize]));
        for Use { arguments, factor } in &uses {
            cache.key.extend([NONE, factor.role as u32, arguments.len() as u32]);
            cache.key.extend(arguments.iter().map(|argument| match *argument {
                Argument::Column(column) => 2 * column,
                Argument::Settled(domain) => 2 * self.domains[domain as usize] + 1,
            }));
            match factor.role {
                Role::Scene => cache.key.extend_from_slice(&network.scenes[factor.number]),
                _ => cache.key.push(factor.number),
            }
        }
        let number = cache.shapes.number(&cache.key);
        if cache.shapes.at(number).is_none() {
            let builder = Builder {
                network,
                columns,
                uses: &uses,
                domains: &self.domains,
                watch: self.watch,
                is_relaxed: self.is_relaxed,
            };
            let (rows, fields) = builder.rows(cache)?;
            cache.table_bytes += rows.bytes() + 200;
            *cache.shapes.at(number) = Some(Shape { number, rows: rows.into(), fields }.into());
        }
        let shape = cache.shapes.at(number).clone().expect("just filled");
        let number = *self.shapes_met.entry(number).or_insert_with(|| {
            self.shape_bytes += shape.rows.bytes();
            self.reuse.next_number()
        });
        let keys = Keys { rows: shape.rows.clone(), number: Some(number) };
        Ok(self.shapes[pattern as usize].insert((shape, keys)).clone())
    }

    fn usage(&mut self, mut factor: Factor, mut arguments: SmallVec<[Argument; 6]>) -> Use {
        if factor.role.has_function() {
            let function = &self.plan.network.functions[factor.number as usize];
            let variables = &mut arguments[..function.sizes.len()];
            factor.number = self.functions[factor.number as usize];
            if !variables.is_sorted() {
                let mut order: Short = (0..variables.len() as u32).collect();
                order.sort_unstable_by_key(|&at| variables[at as usize]);
                variables.sort_unstable();
                order.push(factor.number);
                let entry = self.cache.permuted.number(&order);
                factor.number = self.cache.permuted.at(entry).unwrap_or_else(|| {
                    let number = self
                        .cache
                        .add_function(Shared::new(function.permuted(&order[..variables.len()])));
                    *self.cache.permuted.at(entry).insert(number)
                });
            }
        }
        Use { arguments, factor }
    }
}

struct Builder<'b> {
    network: &'b Network,
    /// The network's domain of each column, and the cache's number for each of its domains.
    columns: &'b [u32],
    domains: &'b [u32],
    uses: &'b [Use],
    watch: &'b Watch<'b>,
    is_relaxed: bool,
}

/// A [`Use`], ready to be looked up.
struct Lookup<'b> {
    usage: &'b Use,
    values: &'b [u32],
    /// The column and the stride of each variable.
    strides: Vec<(usize, usize)>,
    /// The columns of its counter or machine, and of the elements that it shows.
    rest: Vec<usize>,
}

impl Lookup<'_> {
    #[inline]
    fn cell(&self, letters: &[u32]) -> usize {
        self.strides.iter().map(|&(column, stride)| letters[column] as usize * stride).sum()
    }
}

/// The steps and the (mark, position) pairs that hold at these letters.
fn items(
    inputs: &[Lookup],
    boundary: &[usize],
    letters: &[u32],
) -> (Vec<[u32; 2]>, Vec<(u32, u32)>) {
    let (mut steps, mut marks) = (Vec::new(), Vec::new());
    for input in inputs.iter().filter(|input| input.values[input.cell(letters)] != 0) {
        let [from, to] =
            [1, 2].map(|end| boundary.partition_point(|&other| other < input.rest[end]) as u32);
        match input.usage.factor.role {
            Role::Step => steps.push([from, to]),
            mark => marks.push((u32::from(mark == Role::SecondMark), from)),
        }
    }
    (steps, marks)
}

impl Builder<'_> {
    fn domain(&self, column: usize) -> &Domain {
        &self.network.domains[self.columns[column] as usize]
    }

    /// The columns of a machine's boundary.
    fn boundary(&self, number: u32) -> Vec<usize> {
        let is_own = |&column: &usize| matches!(*self.domain(column), Domain::Boundary { machine, .. } if machine == number);
        (0..self.columns.len()).filter(is_own).collect()
    }

    /// Backtracks over the letters, checking each constraint as soon as it can be.
    fn rows(&self, cache: &mut Cache) -> Result<(Rows, Vec<Field>)> {
        let (count, mut key) = (self.columns.len(), Packer::default());
        let fields = (0..count).map(|column| key.place(self.domain(column).bits())).collect_vec();
        // For each column: the constraints that it completes, or the inputs to its state.
        let mut lookups: Vec<Vec<Lookup>> = (0..count).map(|_| Vec::new()).collect();
        for usage in self.uses {
            let function = usage
                .factor
                .role
                .has_function()
                .then(|| &cache.functions[usage.factor.number as usize]);
            let columns = usage.arguments.iter().filter_map(|argument| argument.column());
            let (variables, rest): (Vec<_>, Vec<_>) =
                columns.partition(|&column| self.domain(column).letters() > 0);
            let strides = variables
                .iter()
                .copied()
                .zip(function.map_or_else(SmallVec::new, |each| strides(&each.sizes)));
            // A constraint on settled variables alone holds, or the network would be contradictory.
            if let Some(&owner) = rest.first().or(variables.last()) {
                let values = function.map_or(&[][..], |function| &function.values);
                lookups[owner].push(Lookup { usage, values, strides: strides.collect(), rest });
            }
        }
        let (variables, states): (Vec<_>, Vec<_>) =
            (0..count).partition(|&column| self.domain(column).letters() > 0);
        let (mut keys, mut letters) = (Vec::new(), vec![0; count]);
        // For each variable up to the current one, the letters still to try, the least last.
        let (mut untried, mut depth) = (vec![Vec::new(); variables.len()], 0);
        for tries in 1_usize.. {
            if tries.is_multiple_of(WORK_BETWEEN_CHECKS) {
                self.watch.worked(WORK_BETWEEN_CHECKS)?;
                self.watch.fits(8 * keys.capacity())?;
            }
            if let Some(&column) = variables.get(depth) {
                letters[column] = 0;
                untried[depth].extend((0..self.domain(column).letters()).rev());
                for check in &lookups[column] {
                    // The last argument runs fastest.
                    let allowed = &check.values[check.cell(&letters)..];
                    untried[depth].retain(|&letter| allowed[letter as usize] != 0);
                }
                depth += 1;
            } else {
                let start = keys.len();
                keys.extend((0..key.words()).map(|_| 0));
                variables.iter().for_each(|&column| {
                    fields[column].put(&mut keys[start..], letters[column].into())
                });
                for &column in &states {
                    let state = match *self.domain(column) {
                        Domain::Partition(..) | Domain::Machine(..) if self.is_relaxed => continue,
                        Domain::Partition(number, kind) => {
                            let boundary = self.boundary(number);
                            let (steps, marks) = items(&lookups[column], &boundary, &letters);
                            let labels = Blocks::of_leaf(
                                kind,
                                boundary.len(),
                                &steps,
                                marks.iter().map(|mark| mark.1),
                            );
                            for (&lane, &label) in boundary.iter().zip(labels.iter().flatten()) {
                                fields[lane].put(&mut keys[start..], label.into());
                            }
                            labels.map_or(DEAD, |_| 0)
                        }
                        Domain::Boundary { .. } => continue,
                        _ => self.state(column, &letters, &lookups[column], &mut cache.machines)?,
                    };
                    match state {
                        DEAD => {
                            keys.truncate(start);
                            break;
                        }
                        state => fields[column].put(&mut keys[start..], state.into()),
                    }
                }
            }
            let Some((at, letter)) = (0..depth).rev().find_map(|at| Some((at, untried[at].pop()?)))
            else {
                break;
            };
            (letters[variables[at]], depth) = (letter, at + 1);
        }
        Ok((Rows { words: key.words(), keys }, fields))
    }

    fn state(
        &self,
        column: usize,
        letters: &[u32],
        inputs: &[Lookup],
        machines: &mut [Option<Machine>],
    ) -> Result<u32> {
        let boundary = match self.domain(column) {
            Domain::Counter(monoid) => {
                return Ok(monoid.sum(
                    inputs.iter().map(|input| monoid.state(input.values[input.cell(letters)])),
                ));
            }
            Domain::Machine(number, _) => self.boundary(*number),
            _ => unreachable!("no other column has a state"),
        };
        let machine = machines[self.domains[self.columns[column] as usize] as usize].as_mut();
        let machine = machine.expect("it is a machine's domain");
        if let [input] = inputs
            && input.usage.factor.role == Role::Scene
        {
            return self.show(input, &boundary, letters, machine);
        }
        let (steps, marks) = items(inputs, &boundary, letters);
        machine.leaf(
            &Scene {
                sorts: &vec![0; boundary.len()],
                steps: &steps,
                marks: &marks,
                ..Scene::EMPTY
            },
            self.watch,
        )
    }

    /// The state of an automaton on the one scene that a leaf has for it.
    fn show(
        &self,
        input: &Lookup,
        boundary: &[usize],
        letters: &[u32],
        machine: &mut Machine,
    ) -> Result<u32> {
        let stored = StoredScene::new(&self.network.scenes[input.usage.factor.number]);
        // The automaton numbers the elements by column, and the stored scene as its factor lists them.
        let listed = |column: &usize| input.rest[1..].iter().position(|other| other == column);
        let listed = boundary
            .iter()
            .map(|column| listed(column).expect("the scene has every element") as u32)
            .collect_vec();
        let label = |set: Set, position: usize| {
            let own = input
                .usage
                .arguments
                .iter()
                .zip(stored.owners)
                .filter(|(_, owner)| **owner == listed[position]);
            let mut labels = own.filter_map(|(argument, _)| {
                let (domain, letter) = match *argument {
                    Argument::Column(column) => {
                        (self.domain(column as usize), letters[column as usize])
                    }
                    Argument::Settled(domain) => (&self.network.domains[domain as usize], 0),
                };
                Some(domain.alphabet()?.labels(set)?(letter))
            });
            labels.next().expect("a scene has the variables of its elements")
        };
        let sorts = listed.iter().map(|&at| stored.sorts[at as usize] as u8).collect_vec();
        let fact = |relation, positions: &[u32]| {
            stored.holds(relation, positions.iter().map(|&at| listed[at as usize]))
        };
        machine
            .leaf(&Scene { sorts: &sorts, fact: &fact, label: &label, ..Scene::EMPTY }, self.watch)
    }
}
