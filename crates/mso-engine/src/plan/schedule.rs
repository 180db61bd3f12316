//! Turns a contraction tree into a program for a stack machine.

use std::ops::Range;

use super::estimate::Estimator;
use super::join_pattern::{JoinPattern, UnchangedColumn};
use super::seals::seals;
use super::tree::{Forest, Tree, TreeJoin};
use crate::base::{Budget, Field, Interner, Lists, NONE, Optimisation, Packer};
use crate::limits::{MAX_BOUNDARY, MAX_COLUMNS};
use crate::network::{Domain, Equations, Factor, Role};
use crate::states::{JoinColumns, Kind, Seal};
use crate::strategy::MIN_DISTANCE_COST;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Instruction {
    /// Pushes a leaf. Leaves are numbered in the order in which they are pushed.
    Leaf { leaf: u32, pattern: u32 },
    /// Replaces the top two tables by their join, which has this estimated cost and size.
    Join { pattern: u32, cost: f32, log_rows: f32 },
}

#[derive(Default)]
pub(crate) struct Schedule {
    pub(crate) instructions: Vec<Instruction>,
    pub(crate) joins: Vec<JoinPattern>,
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
    /// Only where the work is large enough to bound budgets by distances.
    pub(crate) equations: Option<EquationPlaces>,
    /// Whether some table has too many columns, or some state too long a boundary, to run.
    pub(super) is_too_wide: bool,
}

/// What it takes to tell how far each of the equations has come in a row.
pub(crate) struct EquationPlaces {
    pub(crate) equations: Equations,
    /// The leaf of each factor.
    pub(crate) leaves: Vec<u32>,
    /// For each join, the leaves under it and the columns of its result.
    pub(crate) spans: Vec<Range<u32>>,
    pub(crate) columns: Lists<(u32, Field)>,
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
    pub(crate) fn leaf_pattern_count(&self) -> usize {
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
    /// Its bucket, then the index. Columns in this order make the joins of a long input repeat.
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
    /// Numbers the join patterns by their description in `words`.
    joins: Interner,
    /// The entries of the tables that wait, end to end, and where each starts with its key and its first leaf.
    entries: Vec<Entry>,
    stack: Vec<(usize, Packer, u32)>,
    /// Scratch.
    words: Vec<u32>,
    union: Vec<Joined>,
    states: Vec<JoinColumns>,
}

/// An index of either table of a join.
#[derive(Clone, Copy)]
struct Joined {
    index: u32,
    domain: u32,
    /// How many of its leaves are in neither table.
    outside: u32,
    fields: [Option<Field>; 3],
}

pub(super) fn schedule(
    estimator: &Estimator,
    forest: Option<&Forest>,
    tree: &Tree,
    budget: &Budget,
) -> Schedule {
    let (network, leaves) = (estimator.network, estimator.leaves.len());
    let is_large = tree.cost > MIN_DISTANCE_COST || budget.options.is_eager;
    let equations = (is_large && budget.uses(Optimisation::Distances)).then(|| network.equations());
    let places = |equations| EquationPlaces {
        equations,
        leaves: vec![NONE; network.factors.len()],
        spans: Vec::new(),
        columns: Lists::default(),
    };
    let out = Schedule {
        instructions: Vec::with_capacity(2 * leaves),
        joins: Vec::with_capacity(leaves.min(32)),
        equations: equations.flatten().map(places),
        carriers: vec![NONE; network.indices.len()],
        ..Schedule::default()
    };
    let forgets = !estimator.model.is_stateless && budget.applies(Optimisation::EarlyForgetting);
    let mut scheduler = Scheduler {
        seals: if forgets { seals(network, estimator.leaves) } else { Vec::new() },
        increments: if forgets { estimator.leaves.most_increments(network) } else { u32::MAX },
        bits: network.domains.iter().map(Domain::bits).collect(),
        entries: Vec::with_capacity(64),
        stack: Vec::with_capacity(16),
        words: Vec::with_capacity(128),
        states: Vec::new(),
        union: Vec::with_capacity(32),
        joins: Interner::default(),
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
            let field = key.place(self.bits[domain as usize]);
            entry.expect("the order has only the leaf's indices").field =
                if field.bits > 0 { field } else { Field::default() };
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
        if let Some(places) = &mut out.equations {
            leaves.factors[leaf].iter().for_each(|&factor| places.leaves[factor as usize] = number);
        }
        self.stack.push((start, key, number));
    }

    fn join(&mut self, join: &TreeJoin) {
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
            // A boundary's columns are placed later, side by side.
            let place = || match network.domains[domain as usize] {
                Domain::Boundary(..) => Field::default(),
                _ => key.place(self.bits[domain as usize]),
            };
            let out = (outside > 0).then(place);
            self.entries.extend(out.map(|field| Entry { rank, outside, field }));
            let fields = [x.map(|x| x.field), y.map(|y| y.field), out];
            self.union.push(Joined { index: rank.1, domain, outside, fields });
        }
        self.entries.drain(left.0..end);

        self.words.clear();
        self.states.clear();
        for at in 0..self.union.len() {
            let joined = self.union[at];
            match &network.domains[joined.domain as usize] {
                // Variables with equally many letters behave alike, which lets more patterns repeat.
                Domain::Variable(alphabet) => {
                    let [left, right, out] = codes(joined.fields);
                    self.words.extend([NONE - alphabet.len, left, right, out]);
                }
                Domain::State(number, kind) => {
                    self.add_state(joined, (*number, &**kind), left.0, &mut key)
                }
                Domain::Boundary(..) => {}
            }
        }
        self.stack.push((left.0, key, left.2));
        if let Some(places) = &mut self.out.equations {
            places.spans.push(left.2..self.out.leaf_columns.len() as u32);
            places
                .columns
                .push(self.entries[left.0..].iter().map(|entry| (entry.rank.1, entry.field)));
        }

        let (out, pattern) = (&mut self.out, self.joins.intern(&self.words));
        if pattern as usize == out.joins.len() {
            let mut new = JoinPattern { keys: [left.1, right.1, key], ..JoinPattern::default() };
            new.unchanged.reserve_exact(self.union.len());
            let mut states = self.states.drain(..);
            for &Joined { domain, fields, .. } in &self.union {
                match &network.domains[domain as usize] {
                    Domain::Variable(alphabet) => {
                        new.add_unchanged(UnchangedColumn { fields, values: alphabet.len.into() })
                    }
                    Domain::State(_, kind) => {
                        new.add_state(domain, &**kind, states.next().expect("it is noted"))
                    }
                    Domain::Boundary(..) => {}
                }
            }
            out.joins.push(new);
        }
        out.joins[pattern as usize].uses += 1;
        out.is_too_wide |= self.union.len() > MAX_COLUMNS;
        out.max_log_rows = out.max_log_rows.max(join.log_rows);
        out.instructions.push(Instruction::Join {
            pattern,
            cost: join.cost,
            log_rows: join.log_rows,
        });
    }

    /// Notes a state of the current join, and places its boundary in the `key` of the result, whose
    /// entries begin at `start`.
    fn add_state(
        &mut self,
        Joined { domain, outside, fields: own, .. }: Joined,
        (number, kind): (u32, &dyn Kind),
        start: usize,
        key: &mut Packer,
    ) {
        let Scheduler { estimator, union, words, .. } = self;
        let (mut boundary, mut seals) = (Vec::new(), Vec::new());
        let elements = union.iter().take(if number == NONE { 0 } else { usize::MAX }).filter(|each| {
            matches!(estimator.network.domains[each.domain as usize], Domain::Boundary(of, _) if of == number)
        });
        let bits = kind.boundary_bits(elements.clone().filter(|each| each.outside > 0).count());
        let mut entries = self.entries[start..].iter_mut();
        for (&Joined { index, mut fields, .. }, position) in elements.zip(0..) {
            if let Some(field) = fields[2].as_mut().filter(|_| bits > 0) {
                *field = key.place(bits);
                entries.find(|entry| entry.rank.1 == index).expect("it is kept").field = *field;
                let (counter, states) = self.seals.get(index as usize).copied().unwrap_or_default();
                let counter = union.iter().find(|each| states != 0 && each.index == counter);
                if let Some(&Joined { fields: [Some(_), Some(_), Some(counter)], .. }) = counter {
                    seals.push(Seal { position, counter, states });
                }
            }
            boundary.push(fields);
        }
        self.out.is_too_wide |= boundary.len() > MAX_BOUNDARY as usize;
        let mut state = JoinColumns { own, boundary, lookahead: 0, seals };
        if !state.is_copy() {
            state.lookahead = kind.lookahead(outside.saturating_mul(self.increments));
        }
        let JoinColumns { boundary, lookahead, seals, .. } = &state;
        words.extend([domain, *lookahead, (boundary.len() << 16 | seals.len()) as u32]);
        state.all().for_each(|fields| words.extend(codes(fields)));
        words.extend(
            seals.iter().flat_map(|seal| [seal.position, seal.counter.code(), seal.states]),
        );
        self.states.push(state);
    }
}

fn codes(fields: [Option<Field>; 3]) -> [u32; 3] {
    fields.map(|field| field.map_or(NONE, Field::code))
}
