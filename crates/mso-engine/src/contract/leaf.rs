//! The rows of a leaf. Leaves that look alike share them, on this input and on later ones.

use std::sync::Arc;

use itertools::Itertools;
use smallvec::SmallVec;

use super::pass::Pass;
use super::table::{Fixed, Keys, Leaf, Shape};
use crate::base::{Field, NONE, Packer, Result, Rows, Shared, Short, strides};
use crate::compile::Set;
use crate::limits::MAX_ATOM_CELLS;
use crate::network::{Domain, Factor, Role, StoredScene, too_many_cells};
use crate::plan::{Argument, Plan};
use crate::states::{Kind, LeafRow, Place, Scene};
use crate::strategy::WORK_BETWEEN_CHECKS;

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
        let mut leaf = Leaf { number, pattern, shape, is_cut: false, keys };
        let cut = |&(variable, letter): &(u32, u32)| {
            Some((
                leaf.columns(self.plan).find(|column| column.0 == variable)?.1,
                u64::from(letter),
            ))
        };
        let cuts = fixed.iter().filter_map(cut).collect_vec();
        if !cuts.is_empty() {
            let agrees = |key: &[u64]| cuts.iter().all(|&(field, letter)| field.get(key) == letter);
            let keys =
                leaf.shape.rows.iter().filter(|key| agrees(key)).flatten().copied().collect();
            (leaf.keys, leaf.is_cut) = (Rows { words: leaf.shape.rows.words, keys }.into(), true);
        }
        Ok(leaf)
    }

    fn shape(&mut self, pattern: u32) -> Result<(Arc<Shape>, Keys)> {
        let Plan { network, schedule, .. } = self.plan;
        let factors = schedule.factors(pattern).filter(|(factor, _)| factor.role != Role::Weight);
        let mut uses: SmallVec<[Use; 8]> =
            factors.map(|(factor, arguments)| self.usage(factor, arguments.collect())).collect();
        uses.sort_unstable();
        let tables = uses.iter().filter(|own| own.factor.role.has_function());
        for own in tables.map(|own| &self.cache.functions[own.factor.number as usize].values) {
            if own.large_law().is_some() {
                (own.len() as u64 <= MAX_ATOM_CELLS).then_some(()).ok_or_else(too_many_cells)?;
                self.budget.fits(4 * own.len())?;
            }
        }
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
            let (rows, fields) = LeafBuilder { pass: self, columns, uses: &uses }.rows()?;
            self.cache.table_bytes += rows.bytes() + 200;
            *self.cache.shapes.at(number) = Some(Shape { rows: rows.into(), fields }.into());
        }
        let shape = self.cache.shapes.at(number).clone().expect("just filled");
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

struct LeafBuilder<'b> {
    pass: &'b Pass<'b>,
    /// The network's domain of each column.
    columns: &'b [u32],
    uses: &'b [Use],
}

/// A state of the leaf, with the factors that feed it.
struct LeafState<'b> {
    domain: u32,
    kind: &'b dyn Kind,
    place: Place,
    /// The columns of its boundary.
    boundary: Vec<usize>,
    inputs: &'b [ReadyUse<'b>],
}

/// A [`Use`], ready to be looked up.
struct ReadyUse<'b> {
    usage: &'b Use,
    values: &'b [u32],
    /// The column and the stride of each variable.
    strides: Vec<(usize, usize)>,
    /// The columns of its state, and of the elements that it shows.
    rest: Vec<usize>,
}

impl ReadyUse<'_> {
    #[inline]
    fn cell(&self, letters: &[u32]) -> usize {
        self.strides.iter().map(|&(column, stride)| letters[column] as usize * stride).sum()
    }
}

impl LeafBuilder<'_> {
    fn domain(&self, column: usize) -> &Domain {
        &self.pass.plan.network.domains[self.columns[column] as usize]
    }

    fn state<'s>(
        &'s self,
        column: usize,
        fields: &[Field],
        inputs: &'s [ReadyUse],
    ) -> Option<LeafState<'s>> {
        let Domain::State(number, kind) = self.domain(column) else { return None };
        let is_own =
            |&other: &usize| matches!(self.domain(other), Domain::Boundary(of, _) if of == number);
        let boundary = (0..self.columns.len()).filter(is_own).collect_vec();
        let place = Place::new(fields[column], boundary.iter().map(|&at| fields[at]));
        let is_kept = !self.pass.is_relaxed || self.domain(column).monoid().is_some();
        let domain = self.columns[column];
        is_kept.then_some(LeafState { domain, kind: &**kind, place, boundary, inputs })
    }

    /// Backtracks over the letters, checking each constraint as soon as it can be.
    fn rows(&self) -> Result<(Rows, Vec<Field>)> {
        let (count, mut key) = (self.columns.len(), Packer::default());
        let fields = (0..count).map(|column| key.place(self.domain(column).bits())).collect_vec();
        // For each column: the constraints that it completes, or the inputs to its state.
        let mut lookups: Vec<Vec<ReadyUse>> = (0..count).map(|_| Vec::new()).collect();
        for usage in self.uses {
            let function = usage
                .factor
                .role
                .has_function()
                .then(|| &self.pass.cache.functions[usage.factor.number as usize]);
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
                lookups[owner].push(ReadyUse { usage, values, strides: strides.collect(), rest });
            }
        }
        let variables =
            (0..count).filter(|&column| self.domain(column).letters() > 0).collect_vec();
        let states =
            (0..count).filter_map(|at| self.state(at, &fields, &lookups[at])).collect_vec();
        let (mut keys, mut letters) = (Vec::new(), vec![0; count]);
        // For each variable up to the current one, the letters still to try, the least last.
        let (mut untried, mut depth) = (vec![Vec::new(); variables.len()], 0);
        for tries in 1_usize.. {
            if tries.is_multiple_of(WORK_BETWEEN_CHECKS) {
                self.pass.budget.spend_rows(WORK_BETWEEN_CHECKS)?;
                self.pass.budget.fits(8 * keys.capacity())?;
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
                for state in &states {
                    if !self.start(state, &letters, &mut keys[start..])? {
                        keys.truncate(start);
                        break;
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

    /// Writes a state into the `key` of the row with these letters, unless it rules the row out.
    fn start(&self, state: &LeafState, letters: &[u32], key: &mut [u64]) -> Result<bool> {
        let LeafState { domain, kind, place, boundary, inputs } = state;
        let mut start = |scene: &Scene| {
            let mut memory = self.pass.memory_mut(*domain);
            let (memory, budget) = (memory.as_deref_mut(), self.pass.budget);
            kind.start(scene, LeafRow { place, key, memory, budget })
        };
        let (mut increments, mut amounts, mut links, mut marks) =
            (Short::new(), Vec::new(), Vec::new(), [Short::new(), Short::new()]);
        for input in *inputs {
            let value = || input.values[input.cell(letters)];
            let end =
                |end: usize| boundary.partition_point(|&other| other < input.rest[end]) as u32;
            match input.usage.factor.role {
                Role::Scene => return self.show(input, boundary, letters, &mut start),
                Role::Increment => increments.push(value()),
                Role::Amount => amounts.push([end(1), value()]),
                _ if value() == 0 => {}
                Role::Link => links.push([end(1), end(2)]),
                mark => marks[usize::from(mark == Role::SecondMark)].push(end(1)),
            }
        }
        let (elements, marks) = (boundary.len(), marks.each_ref().map(|marked| &marked[..]));
        let (increments, amounts, links) = (&increments[..], &amounts[..], &links[..]);
        start(&Scene { elements, increments, amounts, links, marks, ..Scene::EMPTY })
    }

    /// Starts an automaton on the one scene that a leaf has for it.
    fn show(
        &self,
        input: &ReadyUse,
        boundary: &[usize],
        letters: &[u32],
        start: &mut dyn FnMut(&Scene) -> Result<bool>,
    ) -> Result<bool> {
        let network = &self.pass.plan.network;
        let stored = StoredScene::new(&network.scenes[input.usage.factor.number]);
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
                    Argument::Settled(domain) => (&network.domains[domain as usize], 0),
                };
                Some(domain.alphabet()?.labels(set)?(letter))
            });
            labels.next().expect("a scene has the variables of its elements")
        };
        let sorts = listed.iter().map(|&at| stored.sorts[at as usize] as u8).collect_vec();
        let fact = |relation, positions: &[u32]| {
            stored.holds(relation, positions.iter().map(|&at| listed[at as usize]))
        };
        let elements = sorts.len();
        start(&Scene { elements, sorts: &sorts, fact: &fact, label: &label, ..Scene::EMPTY })
    }
}
