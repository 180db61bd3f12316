//! Applies the cost model to a small network, with each table's indices as the bits of a few words.

use super::cost::{Bulk, Model, Overlap, Size};
use super::estimate::Estimator;
use super::tree::Tree;
use crate::base::NONE;
use crate::strategy::GREEDY_WORK_SHARE;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct BitSet<const W: usize>([u64; W]);

impl<const W: usize> BitSet<W> {
    const NONE: Self = BitSet([0; W]);

    fn with(mut self, bit: u32) -> Self {
        self.0[bit as usize / 64] |= 1 << (bit % 64);
        self
    }

    #[inline(always)]
    fn zip(self, other: Self, combine: impl Fn(u64, u64) -> u64) -> Self {
        BitSet(std::array::from_fn(|word| combine(self.0[word], other.0[word])))
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self.zip(other, |a, b| a & b)
    }

    #[inline(always)]
    pub(super) fn or(self, other: Self) -> Self {
        self.zip(other, |a, b| a | b)
    }

    #[inline(always)]
    fn without(self, other: Self) -> Self {
        self.zip(other, |a, b| a & !b)
    }
}

/// A number for each bit, summed over a set by counting the bits that have the same number.
#[derive(Default)]
struct WeightedBits<const W: usize>(Vec<(f32, BitSet<W>)>);

impl<const W: usize> WeightedBits<W> {
    fn add(&mut self, bit: u32, number: f32) {
        match self.0.iter_mut().find(|class| class.0 == number) {
            Some(class) => class.1 = class.1.with(bit),
            None => self.0.extend((number != 0.0).then(|| (number, BitSet::NONE.with(bit)))),
        }
    }

    #[inline(always)]
    fn of(&self, set: BitSet<W>) -> f32 {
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

#[derive(Clone, Copy)]
pub(super) struct MaskedTable<const W: usize> {
    pub(super) open: BitSet<W>,
    constraints: BitSet<W>,
    pub(super) size: Size,
    pub(super) cost: f64,
    pub(super) children: [u32; 2],
}

/// A network with at most 64·`W` indices in use, and as many constraints.
pub(super) struct Masks<const W: usize> {
    model: Model,
    /// Sizes, mismatches, letters and boundaries of indices; then densities of constraints.
    scales: [WeightedBits<W>; 5],
    /// For each index, the constraints on it.
    constraints_on: Vec<BitSet<W>>,
    leaves: Vec<MaskedTable<W>>,
}

impl<const W: usize> Masks<W> {
    pub(super) fn new(estimator: &Estimator) -> Option<Self> {
        let Estimator { network, leaves, model, .. } = *estimator;
        let (mut scales, mut constraints_on) =
            (<[WeightedBits<W>; 5]>::default(), Vec::with_capacity(64));
        let mut index_bits = vec![NONE; network.indices.len()];
        for index in (0..network.indices.len()).filter(|&index| leaves.uses[index] > 0) {
            let (bit, measure) = (constraints_on.len() as u32, estimator.measure(index as u32));
            index_bits[index] = Some(bit).filter(|&bit| bit < 64 * W as u32)?;
            constraints_on.push(BitSet::NONE);
            let numbers =
                [measure.log_size, measure.log_mismatch, measure.log_letters, measure.log_boundary];
            scales.iter_mut().zip(numbers).for_each(|(scale, number)| scale.add(bit, number));
        }
        let (mut constraint_bits, mut next) = (vec![NONE; network.factors.len()], 0..64 * W as u32);
        let mut tables = Vec::with_capacity(2 * leaves.len());
        for leaf in 0..leaves.len() as u32 {
            let mut constraints = BitSet::NONE;
            for factor in estimator.constraints(leaf) {
                let bit = &mut constraint_bits[factor as usize];
                if *bit == NONE {
                    *bit = next.next()?;
                    scales[4].add(*bit, estimator.log_density(factor));
                    for &index in &network.scopes[factor] {
                        let on = constraints_on.get_mut(index_bits[index as usize] as usize);
                        on.into_iter().for_each(|on| *on = on.with(*bit));
                    }
                }
                constraints = constraints.with(*bit);
            }
            let open = leaves.indices(leaf).iter().map(|&index| index_bits[index as usize]);
            let (open, size) = (open.fold(BitSet::NONE, BitSet::with), estimator.leaf_size(leaf));
            tables.push(MaskedTable { open, constraints, size, cost: 0.0, children: [NONE; 2] });
        }
        Some(Masks { model, scales, constraints_on, leaves: tables })
    }

    /// `outside` has the indices of all other leaves.
    #[inline(always)]
    pub(super) fn join(
        &self,
        tables: &[MaskedTable<W>],
        children: [u32; 2],
        outside: BitSet<W>,
    ) -> MaskedTable<W> {
        let (a, b) = (&tables[children[0] as usize], &tables[children[1] as usize]);
        let (all, mut constraints) = (a.open.or(b.open), a.constraints.or(b.constraints));
        for (word, mut closed) in all.without(outside).0.into_iter().enumerate() {
            while closed != 0 {
                constraints = constraints
                    .without(self.constraints_on[64 * word + closed.trailing_zeros() as usize]);
                closed &= closed - 1;
            }
        }
        let (open, shared) = (all.and(outside), || self.scales[2].of(a.open.and(b.open)));
        let size = self.model.size([&a.size, &b.size], self.bulk(open, constraints), shared);
        MaskedTable { open, constraints, size, cost: self.cost(a, b, &size), children }
    }

    #[inline(always)]
    fn bulk(&self, indices: BitSet<W>, constraints: BitSet<W>) -> Bulk {
        Bulk { log_cells: self.scales[0].of(indices), log_density: self.scales[4].of(constraints) }
    }

    #[inline(always)]
    pub(super) fn cost(&self, a: &MaskedTable<W>, b: &MaskedTable<W>, joined: &Size) -> f64 {
        self.model.cost(
            [&a.size, &b.size, joined],
            #[inline(always)]
            || self.bulk(a.open.or(b.open), a.constraints.or(b.constraints)),
            #[inline(always)]
            || Overlap {
                log_mismatch: self.scales[1].of(a.open.and(b.open)),
                log_boundary: self.scales[3].of(a.open.or(b.open)),
            },
        )
    }

    /// The leaves, then the joins of `tree`.
    pub(super) fn tables(&self, tree: &Tree) -> Vec<MaskedTable<W>> {
        let first = self.leaves.len();
        let mut inside: Vec<BitSet<W>> = self.leaves.iter().map(|leaf| leaf.open).collect();
        for [a, b] in tree.joins.iter().map(|join| join.tables) {
            inside.push(inside[a as usize].or(inside[b as usize]));
        }
        let mut outside = vec![BitSet::NONE; inside.len()];
        for (join, [a, b]) in tree.joins.iter().map(|join| join.tables).enumerate().rev() {
            outside[a as usize] = outside[first + join].or(inside[b as usize]);
            outside[b as usize] = outside[first + join].or(inside[a as usize]);
        }
        let mut tables = self.leaves.clone();
        for (join, outside) in tree.joins.iter().zip(&outside[first..]) {
            tables.push(self.join(&tables, join.tables, *outside));
        }
        tables
    }

    /// Keeps making the join that adds the fewest rows, with a little regard for its work.
    #[inline(always)]
    pub(super) fn greedy(&self) -> Tree {
        let mut tables = Vec::with_capacity(2 * self.leaves.len());
        tables.extend_from_slice(&self.leaves);
        let mut waiting: Vec<u32> = (0..tables.len() as u32).collect();
        // A join changes the scores only of pairs with its result.
        let (mut pairs, mut scored) = (Vec::<(f32, [u8; 2])>::with_capacity(256), 0);
        let mut tree = Tree::default();
        while waiting.len() > 1 {
            // The indices that at least one, two and three waiting tables have.
            let [_, two, three] =
                waiting.iter().fold([BitSet::NONE; 3], |[one, two, three], &table| {
                    let open = tables[table as usize].open;
                    [one.or(open), two.or(one.and(open)), three.or(two.and(open))]
                });
            let outside = |tables: &[MaskedTable<W>], pair: [u32; 2]| {
                let both = tables[pair[0] as usize].open.and(tables[pair[1] as usize].open);
                three.or(two.without(both))
            };
            for (at, &b) in waiting.iter().enumerate().filter(|(_, table)| **table >= scored) {
                for &a in &waiting[..at] {
                    let (left, right) = (&tables[a as usize], &tables[b as usize]);
                    if left.open.and(right.open) != BitSet::NONE {
                        let joined = self.join(&tables, [a, b], outside(&tables, [a, b]));
                        let growth = joined.size.rows - left.size.rows - right.size.rows;
                        pairs.push((
                            (growth + GREEDY_WORK_SHARE * joined.cost) as f32,
                            [a as u8, b as u8],
                        ));
                    }
                }
            }
            scored = tables.len() as u32;
            let best = pairs
                .iter()
                .copied()
                .reduce(|best, next| if next.0 < best.0 { next } else { best });
            let pair = best.map_or([waiting[0], waiting[1]], |best| best.1.map(u32::from));
            let joined = self.join(&tables, pair, outside(&tables, pair));
            let is_left = |table: u32| (table != pair[0]) & (table != pair[1]);
            pairs.retain(|(_, [a, b])| is_left(u32::from(*a)) & is_left(u32::from(*b)));
            waiting.retain(|&table| is_left(table));
            waiting.push(tree.push(self.leaves.len(), pair, &joined.size, joined.cost));
            tables.push(joined);
        }
        tree
    }
}
