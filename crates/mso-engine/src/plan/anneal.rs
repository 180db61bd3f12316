//! Improves a contraction tree by simulated annealing over rotations.

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::sketch::{Prices, Sketch, rough_exp2};
use super::tree::Tree;
use crate::error::{Error, Result};
use crate::network::Network;
use crate::options::Options;

/// About the nanoseconds that trying one rotation takes. Effort is counted in rotations, so
/// that the plan does not depend on the clock.
const ROTATION_COST: f64 = 45.0;
/// The share of the estimated running time that is spent on planning.
const SHARE: f64 = 0.1;
const FIRST_SWEEPS: usize = 12;
const MAX_SWEEPS: usize = 1 << 12;
/// A long search goes on in batches of trials, whose size does not depend on the threads.
const MIN_PARALLEL_ROTATIONS: f64 = 1e5;
const PARALLEL_TRIALS: u64 = 4;

/// A cheaper tree than `tree`, if there is time to look and one is found in `max_rotations`.
pub(super) fn improve(
    network: &Network,
    sketch: &Sketch,
    tree: &Tree,
    max_rotations: f64,
    options: &Options,
) -> Result<Option<Tree>> {
    let shared = sketch.indices.iter().filter(|index| index.leaves > 0).count();
    let mut constraints = sketch.leaf_constraints.items().to_vec();
    constraints.sort_unstable();
    constraints.dedup();
    let search = (network, sketch, &constraints[..], tree, max_rotations, options);
    match shared.max(constraints.len()) {
        _ if tree.joins.len() < 2
            || tree.cost * SHARE < ROTATION_COST * (2 * FIRST_SWEEPS * tree.joins.len()) as f64 =>
        {
            Ok(None)
        }
        0..=64 => improve_with::<1>(search),
        65..=128 => improve_with::<2>(search),
        129..=512 => improve_with::<8>(search),
        _ => Ok(None),
    }
}

type Search<'a> = (&'a Network, &'a Sketch, &'a [u32], &'a Tree, f64, &'a Options);

fn improve_with<const W: usize>(
    (network, sketch, constraints, tree, max_rotations, options): Search,
) -> Result<Option<Tree>> {
    let model = Model::<W>::new(network, sketch, constraints);
    let mut best = model.build(tree);
    let first_cost = best.cost();
    let (mut rotations, mut sweeps, mut seed) = (0.0, FIRST_SWEEPS, 0);
    while rotations < (best.cost() * SHARE / ROTATION_COST).min(max_rotations) {
        if options.is_cancelled() {
            return Err(Error::Cancelled);
        }
        let trials = if rotations < MIN_PARALLEL_ROTATIONS { 1 } else { PARALLEL_TRIALS };
        let trial = |seed| {
            Ok(pulp::Arch::new().dispatch(Trial { model: &model, start: &best, sweeps, seed }))
        };
        let pool = if trials > 1 { options.pool() } else { None };
        let found = crate::parallel::map(pool, seed..seed + trials, trial)?;
        best = found.into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost())).unwrap_or(best);
        rotations += (2 * sweeps * tree.joins.len() * trials as usize) as f64;
        (sweeps, seed) = ((sweeps + sweeps / 4).min(MAX_SWEEPS), seed + trials);
    }
    Ok((best.cost() < first_cost).then(|| best.tree()))
}

/// One heating and cooling. It is compiled for each instruction set, for the sake of counting bits.
struct Trial<'a, const W: usize> {
    model: &'a Model<'a, W>,
    start: &'a Tables<W>,
    sweeps: usize,
    seed: u64,
}

impl<const W: usize> pulp::WithSimd for Trial<'_, W> {
    type Output = Tables<W>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Tables<W> {
        let mut random = Pcg64Mcg::seed_from_u64(self.seed);
        let (mut best, mut trial) = (self.start.clone(), self.start.clone());
        for sweep in 0..self.sweeps {
            let warmth = 1.0 - sweep as f32 / self.sweeps as f32;
            self.model.sweep(&mut trial, 0.7 * warmth * warmth + 0.02, &mut random);
            if warmth < 0.5 && trial.cost() < best.cost() {
                best.clone_from(&trial);
            }
        }
        best
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Bits<const W: usize>([u64; W]);

impl<const W: usize> Bits<W> {
    const NONE: Self = Bits([0; W]);

    fn with(mut self, bit: usize) -> Self {
        self.0[bit / 64] |= 1 << (bit % 64);
        self
    }

    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        Bits(std::array::from_fn(|word| combine(self.0[word], other.0[word])))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self.zip(other, |a, b| a | b)
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        self.zip(other, |a, b| a & !b)
    }
}

/// A number for each bit, summed over a set by counting the bits that have the same number.
struct Measure<const W: usize>(Vec<(f32, Bits<W>)>);

impl<const W: usize> Measure<W> {
    fn new(numbers: impl Iterator<Item = f32>) -> Self {
        let mut classes: Vec<(f32, Bits<W>)> = Vec::new();
        for (bit, number) in numbers.enumerate().filter(|&(_, number)| number != 0.0) {
            match classes.iter_mut().find(|class| class.0 == number) {
                Some(class) => class.1 = class.1.with(bit),
                None => classes.push((number, Bits::NONE.with(bit))),
            }
        }
        Measure(classes)
    }

    #[inline(always)]
    fn of(&self, set: Bits<W>) -> f32 {
        let mut sum = 0.0;
        for (number, class) in &self.0 {
            let mut count = 0;
            for word in class.and(set).0 {
                count += word.count_ones();
            }
            sum += number * count as f32;
        }
        sum
    }
}

/// The estimates of [`Sketch`] over bit sets, in a form that a rotation changes only locally.
struct Model<'a, const W: usize> {
    sketch: &'a Sketch,
    sizes: Measure<W>,
    mismatches: Measure<W>,
    densities: Measure<W>,
    /// For each index, the constraints on it.
    constraints_on: Vec<Bits<W>>,
    leaves: Vec<Table<W>>,
    prices: Prices,
}

#[derive(Clone, Copy)]
struct Table<const W: usize> {
    open: Bits<W>,
    constraints: Bits<W>,
    log_rows: f32,
    /// The logarithm of the product of the rows of its leaves, which bounds its own.
    log_mass: f32,
    rows: f64,
    cost: f64,
    children: [u32; 2],
}

/// The leaves, then the joins, with the root last.
#[derive(Clone)]
struct Tables<const W: usize>(Vec<Table<W>>);

impl<const W: usize> Tables<W> {
    fn leaves(&self) -> usize {
        self.0.len().div_ceil(2)
    }

    fn cost(&self) -> f64 {
        self.0.iter().map(|table| table.cost).sum()
    }

    fn tree(&self) -> Tree {
        let mut downwards = vec![self.0.len() - 1];
        for next in 0..self.leaves() - 1 {
            let children = self.0[downwards[next]].children.map(|child| child as usize);
            downwards.extend(children.into_iter().filter(|&child| child >= self.leaves()));
        }
        let mut numbers: Vec<u32> = (0..self.0.len() as u32).collect();
        downwards
            .iter()
            .rev()
            .zip(self.leaves() as u32..)
            .for_each(|(&table, number)| numbers[table] = number);
        let joins = downwards
            .iter()
            .rev()
            .map(|&table| self.0[table].children.map(|child| numbers[child as usize]));
        Tree { joins: joins.collect(), cost: self.cost() }
    }
}

impl<'a, const W: usize> Model<'a, W> {
    fn new(network: &Network, sketch: &'a Sketch, constraints: &[u32]) -> Self {
        let used: Vec<u32> = (0..sketch.indices.len() as u32)
            .filter(|&index| sketch.indices[index as usize].leaves > 0)
            .collect();
        let set = |items: &[u32], all: &[u32]| {
            items
                .iter()
                .filter_map(|item| all.binary_search(item).ok())
                .fold(Bits::NONE, Bits::with)
        };
        let mut constraints_on = vec![Bits::NONE; used.len()];
        for (bit, &factor) in constraints.iter().enumerate() {
            for index in network.parts.factors.scopes[factor]
                .iter()
                .filter_map(|variable| used.binary_search(variable).ok())
            {
                constraints_on[index] = constraints_on[index].with(bit);
            }
        }
        let leaf = |leaf: u32| {
            let log_rows = sketch.leaf(leaf).log_rows;
            let (open, constraints) = (
                set(&sketch.leaf_indices[leaf], &used),
                set(&sketch.leaf_constraints[leaf], constraints),
            );
            Table {
                open,
                constraints,
                log_rows,
                log_mass: log_rows,
                rows: rough_exp2(log_rows),
                cost: 0.0,
                children: [0; 2],
            }
        };
        Model {
            sketch,
            sizes: Measure::new(used.iter().map(|&index| sketch.indices[index as usize].log_size)),
            mismatches: Measure::new(
                used.iter().map(|&index| sketch.indices[index as usize].log_mismatch),
            ),
            densities: Measure::new(
                constraints.iter().map(|&factor| sketch.log_densities[factor as usize]),
            ),
            constraints_on,
            leaves: (0..sketch.leaf_indices.len() as u32).map(leaf).collect(),
            prices: sketch.prices(),
        }
    }

    fn build(&self, tree: &Tree) -> Tables<W> {
        let leaves = self.leaves.len();
        let mut inside: Vec<Bits<W>> = self.leaves.iter().map(|leaf| leaf.open).collect();
        for &[a, b] in &tree.joins {
            inside.push(inside[a as usize].or(inside[b as usize]));
        }
        let mut outside = vec![Bits::NONE; inside.len()];
        for (join, &[a, b]) in tree.joins.iter().enumerate().rev() {
            outside[a as usize] = outside[leaves + join].or(inside[b as usize]);
            outside[b as usize] = outside[leaves + join].or(inside[a as usize]);
        }
        let mut tables = self.leaves.clone();
        for (join, &children) in tree.joins.iter().enumerate() {
            tables.push(self.join(&tables, children, outside[leaves + join]));
        }
        Tables(tables)
    }

    #[inline(always)]
    fn join(&self, tables: &[Table<W>], children: [u32; 2], outside: Bits<W>) -> Table<W> {
        let [a, b] = children.map(|child| &tables[child as usize]);
        let all = a.open.or(b.open);
        let mut constraints = a.constraints.or(b.constraints);
        for (word, mut closed) in all.without(outside).0.into_iter().enumerate() {
            while closed != 0 {
                constraints = constraints
                    .without(self.constraints_on[64 * word + closed.trailing_zeros() as usize]);
                closed &= closed - 1;
            }
        }
        let (open, log_mass) = (all.and(outside), a.log_mass + b.log_mass);
        let log_rows = self
            .sketch
            .thinning
            .log_rows(self.sizes.of(open), self.densities.of(constraints))
            .min(log_mass);
        let rows = rough_exp2(log_rows);
        Table { open, constraints, log_rows, log_mass, rows, cost: self.cost(a, b, rows), children }
    }

    #[inline(always)]
    fn cost(&self, a: &Table<W>, b: &Table<W>, rows: f64) -> f64 {
        let log_pairs = match self.sketch.is_stateless {
            true => self.sketch.log_pairs(
                [a.log_rows, b.log_rows],
                self.sizes.of(a.open.or(b.open)),
                self.densities.of(a.constraints.or(b.constraints)),
                0.0,
            ),
            false => self.sketch.log_pairs(
                [a.log_rows, b.log_rows],
                0.0,
                0.0,
                self.mismatches.of(a.open.and(b.open)),
            ),
        };
        let pairs = rough_exp2(log_pairs);
        let Prices { read, write, pair } = self.prices;
        f64::from(read) * (a.rows + b.rows) + f64::from(write) * rows + f64::from(pair) * pairs
    }

    /// Tries, under each join, to swap one child with a child of the other.
    #[inline(always)]
    fn sweep(&self, tables: &mut Tables<W>, temperature: f32, random: &mut Pcg64Mcg) {
        let leaves = tables.leaves();
        let tables = &mut tables.0;
        for (parent, side) in (leaves..tables.len()).flat_map(|parent| [(parent, 0), (parent, 1)]) {
            let (child, uncle) = (tables[parent].children[side], tables[parent].children[1 - side]);
            if (child as usize) < leaves {
                continue;
            }
            let noise = random.next_u64();
            let pick = (noise & 1) as usize;
            let (stays, rises) =
                (tables[child as usize].children[pick], tables[child as usize].children[1 - pick]);
            let rotated = self.join(
                tables,
                [stays, uncle],
                tables[rises as usize].open.or(tables[parent].open),
            );
            let above = self.cost(&rotated, &tables[rises as usize], tables[parent].rows);
            // The leading zeros of a random number are as good as minus its logarithm.
            let tolerance =
                temperature * (noise.leading_zeros() as f32 + (noise >> 1 & 255) as f32 / 256.0);
            if rotated.cost + above
                <= (tables[child as usize].cost + tables[parent].cost) * rough_exp2(tolerance)
            {
                tables[child as usize] = rotated;
                tables[parent].cost = above;
                tables[parent].children[1 - side] = rises;
            }
        }
    }
}
