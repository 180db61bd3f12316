//! A way through a network that is too small to repay a plan.
//!
//! A *walk* takes the variables one at a time. After each it applies the factors whose variables
//! are all known, and forgets what no other factor reads. Every variable and counter has a column
//! of its own in one word, so there are no leaves, patterns or keys to lay out.

use smallvec::SmallVec;

use crate::base::{Field, Lists, Packer, members, vectorised};
use crate::network::{Domain, Network, Role};
use crate::strategy::MAX_WALKED_FACTORS;

pub(crate) struct Walk {
    /// By index.
    pub(crate) fields: Vec<Field>,
    /// The first has no variable.
    pub(crate) stops: Vec<WalkStop>,
    /// By stop, the factors that are applied there.
    pub(crate) factors: Lists,
    /// By factor: for an increment, how many more its counter gets.
    pub(crate) still_to_come: Vec<u32>,
    /// The most indices that a row has, less one.
    pub(crate) width: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct WalkStop {
    pub(crate) variable: Option<u32>,
    /// The bits of the columns that close here.
    pub(crate) closed: u64,
}

impl Walk {
    /// `None` unless the network is small, and has no state but counters.
    pub(crate) fn new(network: &Network) -> Option<Self> {
        let is_simple = |domain: &Domain| domain.letters() > 0 || domain.monoid().is_some();
        if network.indices.len() > 64
            || network.factors.len() > MAX_WALKED_FACTORS
            || network.contradictory
            || !network.domains.iter().all(is_simple)
            || network.functions.iter().any(|own| own.values.large_law().is_some())
        {
            return None;
        }
        let (mut key, mut variables) = (Packer::default(), 0_u64);
        let bits: SmallVec<[u8; 16]> = network.domains.iter().map(Domain::bits).collect();
        let fields: Vec<Field> =
            network.indices.iter().map(|index| key.place(bits[index.domain as usize])).collect();
        if key.words() > 1 {
            return None;
        }
        for (letters, index) in network.letters().zip(0..) {
            variables |= u64::from(letters > 1) << index;
        }
        let indices = |scope: &[u32]| scope.iter().fold(0_u64, |set, index| set | 1 << index);
        let scopes: Vec<u64> = network.scopes.iter().map(indices).collect();
        let order = vectorised!(order(network, &scopes, variables));

        let mut stop_of = [0; 64];
        order.iter().zip(1..).for_each(|(&variable, stop)| stop_of[variable as usize] = stop);
        let last_stop = |scope: &[u32]| scope.iter().map(|&own| stop_of[own as usize]).max();
        let stops: Vec<u32> =
            network.scopes.iter().map(|own| last_stop(own).unwrap_or(0)).collect();
        let factors = Lists::grouped(order.len() + 1, stops.into_iter().zip(0..));

        let stop = |variable| WalkStop { variable, closed: 0 };
        let stops = [None].into_iter().chain(order.iter().copied().map(Some)).map(stop).collect();
        let still_to_come = vec![0; scopes.len()];
        let mut walk = Walk { fields, stops, factors, still_to_come, width: 0 };
        walk.look_back(network, &scopes);
        Some(walk)
    }

    /// Finds where each index closes, by going from the last stop to the first.
    fn look_back(&mut self, network: &Network, scopes: &[u64]) {
        let (mut later, mut increments) = (0_u64, [0; 64]);
        // By stop, the indices that it or a later one reads.
        let mut needed = SmallVec::<[u64; 32]>::new();
        for (number, stop) in self.stops.iter_mut().enumerate().rev() {
            let mut own = stop.variable.map_or(0, |variable| 1 << variable);
            for &factor in self.factors[number as u32].iter().rev() {
                own |= scopes[factor as usize];
                if let (Role::Increment, Some(&counter)) =
                    (network.factors[factor as usize].role, network.scopes[factor].last())
                {
                    self.still_to_come[factor as usize] = increments[counter as usize];
                    increments[counter as usize] += 1;
                }
            }
            let column = |index: u32| self.fields[index as usize];
            stop.closed =
                members(own & !later).map(column).map(|own| own.mask() << own.shift).sum();
            later |= own;
            needed.push(later);
        }
        let mut earlier = 0;
        for (factors, needed) in self.factors.iter().zip(needed.into_iter().rev()) {
            earlier |= factors.iter().fold(0, |all, &factor| all | scopes[factor as usize]);
            self.width = self.width.max((earlier & needed).count_ones().saturating_sub(1) as usize);
        }
    }
}

/// Each next variable has the most ties to the earlier ones, beside those that it has to the later.
#[inline(always)]
fn order(network: &Network, scopes: &[u64], variables: u64) -> SmallVec<[u32; 32]> {
    let mut neighbours = [0_u64; 64];
    for (scope, set) in network.scopes.iter().zip(scopes) {
        scope.iter().for_each(|&index| neighbours[index as usize] |= set);
    }
    let counters =
        (0..network.indices.len() as u32).filter(|&own| network.domain(own).letters() == 0);
    let counters = counters.fold(0_u64, |set, counter| set | 1 << counter);
    // `known` has the variables so far, and `met` also the indices that they share a factor with.
    let (mut order, mut known, mut met) = (SmallVec::new(), 0_u64, 0_u64);
    while known != variables {
        let (mut best, mut nearly_done) = ((i32::MIN, 0), 0);
        for index in members(known | met & counters) {
            let waiting = neighbours[index as usize] & variables & !known;
            nearly_done |= u64::from(waiting.count_ones() == 1) << index;
        }
        for variable in members(variables & !known) {
            let own = neighbours[variable as usize] & (variables | counters);
            let count = |set: u64| (own & set).count_ones() as i32;
            let score = 2 * count(known | met & counters) + 2 * count(nearly_done) - count(!met);
            best = best.max((score, !variable));
        }
        order.push(!best.1);
        (known, met) = (known | 1 << !best.1, met | neighbours[!best.1 as usize] | 1 << !best.1);
    }
    order
}
