//! Turns a contraction tree into a program for a stack machine.

use super::estimate::Estimator;
use super::seals::seals;
use super::step::{Column, Rule, Step};
use super::tree::{Forest, Join, Tree};
use crate::base::{Field, Interner, Lists, NONE, Numbered, Optimisation, Options, Packer};
use crate::compile::PathKind;
use crate::limits::{MAX_BOUNDARY, MAX_COLUMNS};
use crate::machine::{Gluing, Lanes, Seal, lane_bits};
use crate::network::{Domain, Factor, Role};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Instruction {
    /// Pushes a leaf. Leaves are numbered in the order in which they are pushed.
    Leaf { leaf: u32, pattern: u32 },
    /// Replaces the top two tables by their join, which has this estimated cost and size.
    Join { step: u32, cost: f32, log_rows: f32 },
}

#[derive(Default)]
pub(crate) struct Schedule {
    pub(crate) instructions: Vec<Instruction>,
    pub(crate) steps: Vec<Step>,
    /// Of the boundary elements of two parts, those in the left, those in the right, and those kept.
    pub(crate) merges: Numbered<[u64; 3]>,
    /// A leaf with its indices taken out. Each factor has an [`Argument`] for each index in its scope.
    ///
    /// ```text
    /// | n | the domains of the n columns | role, number, k, k arguments | role, number, k, … | …
    /// ```
    patterns: Interner,
    /// The indices of each leaf, in the order of its pattern's columns.
    pub(crate) leaf_columns: Lists,
    /// For each index, the leaf that carries its weight.
    pub(crate) carriers: Vec<u32>,
    pub(crate) max_log_rows: f32,
    /// Whether some table has too many columns, or some machine too long a boundary, to run.
    pub(super) is_too_wide: bool,
}

/// An index that a factor of a pattern reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Argument {
    Column(u32),
    /// A variable with one letter has no column, so this is its domain.
    Settled(u32),
}

impl Argument {
    pub(crate) fn column(self) -> Option<usize> {
        if let Argument::Column(column) = self { Some(column as usize) } else { None }
    }
}

/// Set in a stored [`Argument::Settled`].
const SETTLED: u32 = 1 << 31;

impl Schedule {
    pub(crate) fn pattern_count(&self) -> usize {
        self.patterns.len()
    }

    /// The domain of each column.
    pub(crate) fn domains(&self, pattern: u32) -> &[u32] {
        let words = &self.patterns[pattern];
        debug_assert!(words[..=words[0] as usize].iter().all(|word| word & SETTLED == 0));
        &words[1..=words[0] as usize]
    }

    pub(crate) fn factors(
        &self,
        pattern: u32,
    ) -> impl Iterator<Item = (Factor, impl ExactSizeIterator<Item = Argument> + Clone)> {
        let mut rest = &self.patterns[pattern][1 + self.domains(pattern).len()..];
        std::iter::from_fn(move || {
            let (&[role, number, count], after) = rest.split_first_chunk()?;
            let arguments;
            (arguments, rest) = after.split_at(count as usize);
            let argument = |&word: &u32| match word & SETTLED {
                0 => Argument::Column(word),
                _ => Argument::Settled(word ^ SETTLED),
            };
            Some((
                Factor { role: Role::ALL[role as usize], number },
                arguments.iter().map(argument),
            ))
        })
    }
}

/// An open index of a table.
#[derive(Clone, Copy)]
struct Entry {
    /// Its bucket, then the index. Columns in this order make the steps of a long input repeat.
    rank: (u32, u32),
    /// How many of its leaves are not in the table.
    outside: u32,
    field: Field,
}

struct Scheduler<'a> {
    estimator: &'a Estimator<'a>,
    forest: Option<&'a Forest>,
    /// By domain.
    bits: Vec<u8>,
    /// By index, if there are any.
    seals: Vec<(u32, u32)>,
    /// The most increments that one leaf has for one counter; more than any, if that is not to be used.
    increments: u32,
    out: Schedule,
    steps: Interner,
    /// The entries of the tables that wait, end to end, and where each starts with its key.
    entries: Vec<Entry>,
    stack: Vec<(usize, Packer)>,
    /// Scratch.
    words: Vec<u32>,
    columns: Vec<Column>,
    union: Vec<Part>,
}

/// An index of either table of a join.
#[derive(Clone, Copy)]
struct Part {
    index: u32,
    domain: u32,
    /// How many of its leaves are in neither table.
    outside: u32,
    fields: [Option<Field>; 3],
}

/// A partition in a join, and whether it has to be glued or just carries over.
struct Partition {
    kind: PathKind,
    finished: [Option<Field>; 3],
    lanes: Vec<[Option<Field>; 3]>,
    seals: Vec<Seal>,
    is_glued: bool,
}

pub(super) fn schedule(
    estimator: &Estimator,
    forest: Option<&Forest>,
    tree: &Tree,
    options: &Options,
) -> Schedule {
    let (network, leaves) = (estimator.network, estimator.leaves.len());
    let out = Schedule {
        instructions: Vec::with_capacity(2 * leaves),
        steps: Vec::with_capacity(leaves.min(32)),
        carriers: vec![NONE; network.indices.len()],
        ..Schedule::default()
    };
    let forgets = options.uses(Optimisation::EarlyForgetting) && !estimator.model.is_stateless;
    forgets.then(|| options.took_effect(Optimisation::EarlyForgetting));
    let mut scheduler = Scheduler {
        seals: if forgets { seals(network, estimator.leaves) } else { Vec::new() },
        increments: if forgets { estimator.leaves.most_increments(network) } else { u32::MAX },
        bits: network.domains.iter().map(Domain::bits).collect(),
        entries: Vec::with_capacity(64),
        stack: Vec::with_capacity(16),
        words: Vec::with_capacity(128),
        columns: Vec::with_capacity(32),
        union: Vec::with_capacity(32),
        steps: Interner::default(),
        estimator,
        forest,
        out,
    };
    for table in tree.post_order() {
        match (table as usize).checked_sub(leaves) {
            None => scheduler.leaf(table),
            Some(join) => scheduler.join(&tree.joins[join]),
        }
    }
    scheduler.out
}

impl Scheduler<'_> {
    fn leaf(&mut self, leaf: u32) {
        let Scheduler { estimator, out, entries, words, .. } = self;
        let Estimator { network, leaves, .. } = **estimator;
        let (start, number) = (entries.len(), out.leaf_columns.len() as u32);
        entries.extend(leaves.indices(leaf).iter().map(|&index| Entry {
            rank: (
                self.forest.map_or(0, |forest| forest.bucket(leaves.node_of[index as usize])),
                index,
            ),
            outside: leaves.uses[index as usize] - 1,
            field: Field::default(),
        }));
        let own = &mut entries[start..];
        own.sort_unstable_by_key(|entry| entry.rank);
        // Leaves laid out like the arguments of their widest weight share its values.
        let weights = leaves.factors[leaf]
            .iter()
            .filter(|&&each| network.factors[each as usize].role == Role::Weight);
        let widest = weights.map(|&factor| &network.scopes[factor]).find(|scope| scope.len() > 2);
        let mut order = crate::base::Short::new();
        for index in
            widest.into_iter().flatten().copied().chain(own.iter().map(|entry| entry.rank.1))
        {
            if leaves.uses[index as usize] > 0 && !order.contains(&index) {
                order.push(index);
            }
        }
        let mut key = Packer::default();
        words.clear();
        words.push(order.len() as u32);
        for &index in &order {
            let domain = network.indices[index as usize].domain;
            let entry = own.iter_mut().find(|entry| entry.rank.1 == index);
            entry.expect("the order has only the leaf's indices").field =
                key.place(self.bits[domain as usize]);
            words.push(domain);
            out.carriers[index as usize] = out.carriers[index as usize].min(number);
        }
        for &factor in &leaves.factors[leaf] {
            let (Factor { role, number }, scope) =
                (network.factors[factor as usize], &network.scopes[factor]);
            words.extend([role as u32, number, scope.len() as u32]);
            words.extend(scope.iter().map(|&index| {
                let column = order.iter().position(|&other| other == index);
                column.map_or(SETTLED | network.indices[index as usize].domain, |column| {
                    column as u32
                })
            }));
        }
        out.is_too_wide |= order.len() > MAX_COLUMNS;
        let (known, pattern) = (out.patterns.len(), out.patterns.intern(words));
        if pattern as usize == known {
            out.max_log_rows = out.max_log_rows.max(estimator.leaf_size(leaf).log_rows);
        }
        out.leaf_columns.push(order.iter().copied());
        out.instructions.push(Instruction::Leaf { leaf: number, pattern });
        self.stack.push((start, key));
    }

    fn join(&mut self, join: &Join) {
        let Estimator { network, leaves, .. } = *self.estimator;
        let (right, left) =
            self.stack.pop().zip(self.stack.pop()).expect("a join follows two tables");
        let (end, mut key) = (self.entries.len(), Packer::default());
        let (mut a, mut b) = (left.0, right.0);
        self.union.clear();
        while a < right.0 || b < end {
            let (x, y) =
                ((a < right.0).then(|| self.entries[a]), (b < end).then(|| self.entries[b]));
            let rank = x.into_iter().chain(y).map(|entry| entry.rank).min().unwrap_or_default();
            let (x, y) = (x.filter(|x| x.rank == rank), y.filter(|y| y.rank == rank));
            (a, b) = (a + usize::from(x.is_some()), b + usize::from(y.is_some()));
            let uses = leaves.uses[rank.1 as usize];
            let outside = x.map_or(uses, |x| x.outside) + y.map_or(uses, |y| y.outside) - uses;
            let domain = network.indices[rank.1 as usize].domain;
            let is_lane = network.domains[domain as usize].is_lane();
            let place =
                || if is_lane { Field::default() } else { key.place(self.bits[domain as usize]) };
            let out = (outside > 0).then(place);
            self.entries.extend(out.map(|field| Entry { rank, outside, field }));
            let fields = [x.map(|x| x.field), y.map(|y| y.field), out];
            self.union.push(Part { index: rank.1, domain, outside, fields });
        }
        self.entries.drain(left.0..end);

        self.columns.clear();
        self.words.clear();
        let mut partitions = Vec::new();
        for at in 0..self.union.len() {
            let Part { domain, outside, fields, .. } = self.union[at];
            let (is_shared, is_kept) =
                (fields[0].is_some() && fields[1].is_some(), fields[2].is_some());
            let rule = match network.domains[domain as usize] {
                Domain::Variable(_) if is_shared => Rule::Match,
                Domain::Counter(ref monoid) if is_shared || !is_kept => {
                    Rule::Add(domain, monoid.reduced(outside.saturating_mul(self.increments)))
                }
                Domain::Machine(machine, _) => match self.merge(machine) {
                    [a, b, kept] if !is_shared && is_kept && a | b == kept => Rule::Carry,
                    masks => Rule::Merge(domain, self.out.merges.insert_full(masks).0 as u32),
                },
                Domain::Partition(machine, kind) => {
                    self.words.push(domain);
                    partitions.push(self.partition(machine, kind, fields, (left.0, &mut key)));
                    continue;
                }
                Domain::Boundary { .. } => continue,
                _ => Rule::Carry,
            };
            let [left, right, out] = codes(fields);
            let detail = if let Rule::Merge(_, detail) | Rule::Add(_, detail) = rule {
                detail
            } else {
                NONE
            };
            // Variables of different domains behave alike, which lets more steps repeat.
            let kind = if network.domains[domain as usize].letters() > 0 { NONE } else { domain };
            self.words.extend_from_slice(&[kind, detail, left, right, out]);
            self.columns.push(Column { rule, fields });
        }
        self.stack.push((left.0, key));

        let step = self.steps.intern(&self.words);
        if step as usize == self.out.steps.len() {
            let new = self.new_step([left.1, right.1, key], partitions);
            self.out.steps.push(new);
        }
        let out = &mut self.out;
        out.steps[step as usize].uses += 1;
        out.is_too_wide |= self.union.len() > MAX_COLUMNS;
        out.max_log_rows = out.max_log_rows.max(join.log_rows);
        out.instructions.push(Instruction::Join { step, cost: join.cost, log_rows: join.log_rows });
    }

    fn new_step(&self, keys: [Packer; 3], partitions: Vec<Partition>) -> Step {
        let (mut step, domains) =
            (Step { keys, ..Step::default() }, &self.estimator.network.domains);
        self.columns.iter().for_each(|&column| step.add(column));
        let has_state = |part: &&Part| {
            matches!(domains[part.domain as usize], Domain::Counter(_) | Domain::Machine(..))
        };
        step.kept_states.extend(
            self.union
                .iter()
                .filter(has_state)
                .filter_map(|part| Some((part.domain, part.fields[2]?))),
        );
        for Partition { kind, finished, lanes, seals, is_glued } in partitions {
            step.kept_partitions
                .extend(Lanes::new(kind, &Vec::from_iter(lanes.iter().filter_map(|lane| lane[2]))));
            if is_glued {
                step.sums = true;
                step.gluings.push(Gluing::new(
                    kind,
                    finished.map(Option::unwrap_or_default),
                    lanes,
                    seals,
                ));
            } else {
                lanes
                    .into_iter()
                    .chain([finished])
                    .for_each(|fields| step.add(Column { rule: Rule::Carry, fields }));
            }
        }
        step
    }

    /// Places a partition's lanes side by side in the key of the table that starts at an entry.
    fn partition(
        &mut self,
        machine: u32,
        kind: PathKind,
        finished: [Option<Field>; 3],
        (start, key): (usize, &mut Packer),
    ) -> Partition {
        let own = self.boundary(machine).copied().collect::<Vec<_>>();
        let bits = lane_bits(own.iter().filter(|part| part.outside > 0).count());
        let (mut lanes, mut seals) = (Vec::with_capacity(own.len()), Vec::new());
        let mut entries = self.entries[start..].iter_mut();
        for (Part { index, mut fields, .. }, position) in own.into_iter().zip(0..) {
            if let Some(field) = &mut fields[2] {
                *field = key.place(bits);
                entries.find(|entry| entry.rank.1 == index).expect("the lane is kept").field =
                    *field;
                let (counter, states) = self.seals.get(index as usize).copied().unwrap_or_default();
                let counter = self.union.iter().find(|part| states != 0 && part.index == counter);
                if let Some(&Part { fields: [Some(_), Some(_), Some(counter)], .. }) = counter {
                    seals.push(Seal { position, counter, states });
                    self.words.extend([counter.code(), states]);
                }
            }
            self.words.extend(codes(fields));
            lanes.push(fields);
        }
        self.words
            .extend(codes(finished).into_iter().chain([lanes.len() as u32, seals.len() as u32]));
        self.out.is_too_wide |= lanes.len() > MAX_BOUNDARY as usize;
        let changes = |[left, right, out]: &[Option<Field>; 3]| {
            left.is_some() && right.is_some() || out.is_none()
        };
        let is_glued = !seals.is_empty() || lanes.iter().chain([&finished]).any(changes);
        Partition { kind, finished, lanes, seals, is_glued }
    }

    fn boundary(&self, machine: u32) -> impl Iterator<Item = &Part> {
        let domains = &self.estimator.network.domains;
        self.union.iter().filter(move |part| {
            matches!(domains[part.domain as usize], Domain::Boundary { machine: other, .. } if other == machine)
        })
    }

    /// The masks of one machine's boundary in the current join.
    fn merge(&mut self, machine: u32) -> [u64; 3] {
        let masks = (0..MAX_BOUNDARY).zip(self.boundary(machine)).fold(
            [0; 3],
            |masks, (bit, Part { fields, .. })| {
                std::array::from_fn(|part| masks[part] | u64::from(fields[part].is_some()) << bit)
            },
        );
        self.out.is_too_wide |= self.boundary(machine).count() > MAX_BOUNDARY as usize;
        masks
    }
}

fn codes(fields: [Option<Field>; 3]) -> [u32; 3] {
    fields.map(|field| field.map_or(NONE, Field::code))
}
