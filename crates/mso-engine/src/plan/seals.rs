//! Finds the states in which a counter rules out all further links at its element, as a degree
//! that is full does. A partition can then forget the element early.

use itertools::Itertools;

use super::leaves::Leaves;
use crate::base::{DEAD, ListMap, NONE, Short, for_each_tuple};
use crate::network::{Domain, Network, Role};
use crate::states::Monoid;
use crate::strategy::MAX_SMALL_CELLS;

/// For each lane, a counter and a bit for each such state; or nothing at all, if none has any.
///
/// A state counts if, in every leaf with a link at the element, taking that link adds something to
/// the counter that kills the state.
pub(super) fn seals(network: &Network, leaves: &Leaves) -> Vec<(u32, u32)> {
    let has = |wanted: fn(&Domain) -> bool| network.domains.iter().any(wanted);
    if !has(Domain::is_lane) || !has(|domain| domain.monoid().is_some()) {
        return Vec::new();
    }
    let mut seals = vec![(NONE, u32::MAX); network.indices.len()];
    let (mut known, home) = (ListMap::default(), |index: u32| network.indices[index as usize].home);
    let last = |factor: u32| network.scopes[factor][network.scopes[factor].len() - 1];
    for factors in leaves.factors.iter() {
        let with = |role| {
            factors.iter().copied().filter(move |&each| network.factors[each as usize].role == role)
        };
        for (link, end) in with(Role::Link).cartesian_product(0..2) {
            let lane = network.scopes[link][network.scopes[link].len() - 1 - end];
            let (chosen, states) = &mut seals[lane as usize];
            // A total takes increments too.
            let counters = with(Role::Increment)
                .map(last)
                .filter(|&own| network.domain(own).monoid().is_some());
            let counters = counters.filter(|&counter| match *chosen {
                NONE => home(counter) == home(lane),
                chosen => counter == chosen,
            });
            let mut excluding = counters.filter(|_| *states != 0).map(|counter| {
                let increments = with(Role::Increment).filter(|&each| last(each) == counter);
                let factors: Short = [link].into_iter().chain(increments).collect();
                (counter, excluded(network, counter, &factors, &mut known))
            });
            let (counter, own) = excluding.find(|each| each.1 != 0).unwrap_or((NONE, 0));
            (*chosen, *states) = (counter, *states & own);
        }
    }
    seals
        .into_iter()
        .map(|(counter, states)| (counter, if counter == NONE { 0 } else { states }))
        .collect()
}

/// The states of `counter` that the later `factors` kill whenever the first holds.
fn excluded(network: &Network, counter: u32, factors: &[u32], known: &mut ListMap<u32>) -> u32 {
    let monoid: &Monoid = network.domain(counter).monoid().expect("it is a counter");
    let function =
        |factor: u32| &network.functions[network.factors[factor as usize].number as usize];
    let read = |factor: u32| &network.scopes[factor][..function(factor).sizes.len()];
    let mut variables: Short = factors.iter().flat_map(|&factor| read(factor)).copied().collect();
    variables.sort_unstable();
    variables.dedup();
    let place = |variable: &u32| variables.partition_point(|other| other < variable);
    let mut key = vec![network.indices[counter as usize].domain];
    for &factor in factors {
        key.push(network.factors[factor as usize].number);
        key.extend(read(factor).iter().map(|variable| place(variable) as u32));
    }
    *known.entry(&key).get_or_insert_with(|| {
        let sizes: Short =
            variables.iter().map(|&variable| network.domain(variable).letters()).collect();
        if !(1..=32).contains(&monoid.len())
            || sizes.iter().map(|&size| f64::from(size)).product::<f64>() > MAX_SMALL_CELLS as f64
        {
            return 0;
        }
        let mut states = u32::MAX >> (32 - monoid.len());
        for_each_tuple(&sizes, |letters| {
            let value = |factor: u32| {
                function(factor).at(read(factor).iter().map(|each| letters[place(each)]))
            };
            if value(factors[0]) != 0 {
                let added =
                    monoid.sum(factors[1..].iter().map(|&factor| monoid.state(value(factor))));
                let survives = |&state: &u32| monoid.sum([state, added]) != DEAD;
                (0..monoid.len() as u32).filter(survives).for_each(|state| states &= !(1 << state));
            }
        });
        states
    })
}
