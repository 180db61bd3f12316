//! The cost model: how many rows a join makes, and how long it takes. Logarithms are to base 2.
//!
//! The model reads only a few sums over the indices of two tables. [`estimate`](super::estimate)
//! takes those sums over lists, and [`masks`](super::masks) over bits.

use itertools::Itertools;

use super::leaves::Leaves;
use super::thinning::{Thinning, ThinningCache};
use crate::base::NONE;
use crate::network::{Domain, Network};
use crate::strategy::{BOUNDARY_WORK, MIN_THINNED_LEAVES, Prices, prices};

#[derive(Clone, Copy)]
pub(super) struct Model {
    thinning: Thinning,
    pub(super) is_stateless: bool,
    pub(super) lanes_have_company: bool,
    /// Whether each join adds one leaf to all before it, so that the rows can be followed from join to join.
    pub(super) follows_rows: bool,
}

/// What an index adds to the sums.
#[derive(Clone, Copy, Default)]
pub(super) struct Measure {
    pub(super) log_size: f32,
    /// Of the pairs of rows that both have the index, how few pair up.
    pub(super) log_mismatch: f32,
    /// The size again if it is a variable, and if it is on a boundary; otherwise 0.
    pub(super) log_letters: f32,
    pub(super) log_boundary: f32,
}

/// Sums over some indices, and over the constraints that lie within them.
#[derive(Clone, Copy, Default)]
pub(super) struct Bulk {
    pub(super) log_cells: f32,
    /// Of the fraction of cells that each constraint allows.
    pub(super) log_density: f32,
}

/// Sums that matter only with states.
#[derive(Clone, Copy, Default)]
pub(super) struct Overlap {
    /// Over the indices of both tables.
    pub(super) log_mismatch: f32,
    /// Over those of either.
    pub(super) log_boundary: f32,
}

/// The estimated size of a table.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    pub(super) log_rows: f32,
    pub(super) rows: f64,
    /// Of the ways to give letters to all the variables inside, the closed ones too.
    log_letters: f32,
}

impl Measure {
    pub(super) fn of(domain: &Domain, model: &Model) -> Self {
        let none = Measure::default();
        match domain {
            Domain::Variable(alphabet) => {
                let log_size = (alphabet.len.max(1) as f32).log2();
                Measure { log_size, log_mismatch: log_size, log_letters: log_size, ..none }
            }
            Domain::State(_, kind) => {
                let growth = kind.growth(model.lanes_have_company);
                Measure { log_size: growth.own, log_mismatch: growth.mismatch, ..none }
            }
            Domain::Boundary(_, kind) => {
                let log_size = kind.growth(model.lanes_have_company).boundary;
                // States that are written out in the key take no work to find.
                let log_boundary = if domain.is_lane() { 0.0 } else { log_size };
                Measure { log_size, log_boundary, ..none }
            }
        }
    }
}

impl Model {
    pub(super) fn new(network: &Network, leaves: &Leaves, cache: &mut ThinningCache) -> Self {
        let mut cells = vec![0; network.functions.len()];
        for number in
            (0..network.factors.len() as u32).filter_map(|factor| network.constraint(factor))
        {
            cells[number as usize] += network.functions[number as usize].values.len();
        }
        let functions = network.functions.iter().zip(cells);
        let even =
            functions.filter(|(function, cells)| *cells > 0 && function.sizes.iter().all_equal());
        let commonest =
            even.max_by_key(|each| each.1).filter(|_| leaves.len() >= MIN_THINNED_LEAVES);
        Model {
            thinning: commonest.map(|(function, _)| cache.thinning(function)).unwrap_or_default(),
            is_stateless: network.is_stateless(),
            lanes_have_company: lanes_have_company(network),
            follows_rows: false,
        }
    }

    /// `bulk` is over the variables alone, since they settle a leaf's states.
    pub(super) fn leaf(&self, bulk: Bulk) -> Size {
        let log_rows = self.thinning.log_rows(bulk.log_cells, bulk.log_density);
        Size { log_rows, rows: rough_exp2(log_rows), log_letters: bulk.log_cells }
    }

    /// `kept` is over the indices that stay open. The letters of the `shared` variables are asked
    /// for only where they can matter.
    #[inline(always)]
    pub(super) fn size(
        &self,
        [a, b]: [&Size; 2],
        kept: Bulk,
        shared: impl FnOnce() -> f32,
    ) -> Size {
        let log_letters =
            a.log_letters + b.log_letters - if self.is_stateless { 0.0 } else { shared() };
        // The pairs would bound the rows too, but errors compound along such a chain of bounds.
        let bound = log_letters.min(a.log_rows + b.log_rows);
        let log_rows = self.thinning.log_rows(kept.log_cells, kept.log_density).min(bound).max(0.0);
        Size { log_rows, rows: rough_exp2(log_rows), log_letters }
    }

    /// The steps of a join. It asks either for the bulk of `all` indices or for the `overlap`.
    #[inline(always)]
    pub(super) fn cost(
        &self,
        [a, b, joined]: [&Size; 3],
        all: impl FnOnce() -> Bulk,
        overlap: impl FnOnce() -> Overlap,
    ) -> f64 {
        let (left, right) = (a.log_rows, b.log_rows);
        let pairs = if self.is_stateless {
            let all = all();
            rough_exp2(self.thinning.log_rows(all.log_cells, all.log_density).min(left + right))
        } else {
            // The states of a machine grow with its boundary even where the rows do not.
            let Overlap { log_mismatch, log_boundary } = overlap();
            rough_exp2(left + right - log_mismatch.min(left).min(right))
                + rough_exp2(BOUNDARY_WORK * log_boundary)
        };
        self.price([a, b, joined], pairs)
    }

    /// The size and the steps of a join in which no row of `a` has more than 2 to the `log_partners` partners.
    pub(super) fn followed(&self, [a, b, joined]: [&Size; 3], log_partners: f32) -> (Size, f64) {
        let log_pairs = a.log_rows + log_partners.min(b.log_rows);
        let log_rows = joined.log_rows.min(log_pairs);
        let joined = Size { log_rows, rows: rough_exp2(log_rows), ..*joined };
        (joined, self.price([a, b, &joined], rough_exp2(log_pairs)))
    }

    #[inline(always)]
    fn price(&self, [a, b, joined]: [&Size; 3], pairs: f64) -> f64 {
        let Prices { read, write, pair } = prices(self.is_stateless);
        read * (a.rows + b.rows) + write * joined.rows + pair * pairs
    }
}

/// A variable or a counter at the home of a lane mostly tells whether it is in use.
fn lanes_have_company(network: &Network) -> bool {
    let indices = || {
        network.indices.iter().map(|index| (index.home, &network.domains[index.domain as usize]))
    };
    if !network.domains.iter().any(Domain::is_lane) {
        return false;
    }
    let mut has_company = vec![false; network.home_count as usize];
    for (home, _) in indices().filter(|(home, domain)| {
        *home != NONE && (domain.letters() > 1 || domain.monoid().is_some())
    }) {
        has_company[home as usize] = true;
    }
    let lanes = indices().filter(|(_, domain)| domain.is_lane());
    let shared = lanes.clone().filter(|(home, _)| has_company[*home as usize]).count();
    2 * shared > lanes.count()
}

/// 2 to a power, to within 1%, by arithmetic that is the same on every machine.
#[inline(always)]
pub(super) fn rough_exp2(power: f32) -> f64 {
    let power = power.clamp(0.0, 900.0);
    let whole = power as u32;
    let fraction = f64::from(power - whole as f32);
    f64::from_bits(u64::from(1023 + whole) << 52) * (1.0 + fraction * (0.66 + 0.34 * fraction))
}
