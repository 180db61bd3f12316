//! Unites the counters at one home, and the variables there that they read, in one small counter.
//!
//! For dominating sets a node has a variable and a counter, which make four states. But a member
//! is dominated whatever its counter says, so the united counter has the three states that one
//! would write by hand: in, dominated, and not yet. Its states know the letters of those variables,
//! the *anchors*, so it also rules out letters that no increments could satisfy.
//!
//! A code is a number in mixed radix, with the state of each old counter as a digit. The last digit
//! is the cell of the anchors' letters plus one, or 0 before the first increment.

use itertools::Itertools;
use smallvec::SmallVec;

use super::cache::NetworkCache;
use super::cache::Recipe;
use super::definition::{Factor, Index, Network, Role};
use super::domain::{Alphabet, Domain};
use super::function::Function;
use crate::base::{Budget, DEAD, Lists, NONE, Optimisation, Shared, Short, for_each_tuple};
use crate::states::Monoid;
use crate::strategy::{
    MAX_ANCHOR_CELLS, MAX_SMALL_CELLS, MAX_UNITED_CODE_COUNT, MAX_UNITED_COUNTERS,
};

pub(super) fn unite(network: &mut Network, cache: &mut NetworkCache, budget: &Budget) {
    let is_counter = |index: &Index| {
        index.home != NONE && cache.domains[index.domain as usize].monoid().is_some()
    };
    let mut residents = vec![0_u8; network.home_count as usize];
    for index in network.indices.iter().filter(|index| index.home != NONE) {
        residents[index.home as usize] = residents[index.home as usize].saturating_add(1);
    }
    let counters = network.indices.iter().zip(0..);
    let counters =
        counters.filter(|(index, _)| is_counter(index) && residents[index.home as usize] > 1);
    if counters.clone().next().is_none() {
        return;
    }
    let counters =
        Lists::grouped(residents.len(), counters.map(|(index, number)| (index.home, number)));
    let mut uniter = Uniter::new(network, &counters, cache);
    for (own, home) in counters.iter().zip(0..).filter(|each| each.0.len() <= MAX_UNITED_COUNTERS) {
        uniter.groups(own).iter().for_each(|group| _ = uniter.unite(home, group));
    }
    let Uniter { is_replaced, mut factors, mut scopes, domains, .. } = uniter;
    if domains.is_empty() {
        return;
    }
    budget.took_effect(Optimisation::UnitedCounters);
    for factor in is_replaced.iter().positions(|is| !is) {
        factors.push(network.factors[factor]);
        scopes.push(network.scopes[factor as u32].iter().copied());
    }
    (network.factors, network.scopes) = (factors, scopes);
    let unused = cache.add_domain(Alphabet::plain(1));
    for (counter, domain) in domains {
        let index = &mut network.indices[counter as usize];
        *index = if domain == NONE {
            Index { domain: unused, home: NONE }
        } else {
            Index { domain, ..*index }
        };
        network.contradictory |=
            cache.domains[index.domain as usize].monoid().is_some_and(|united| united.len() == 0);
    }
}

struct Uniter<'a> {
    network: &'a Network,
    cache: &'a mut NetworkCache,
    /// By counter.
    increments: Lists,
    /// By home: the constraints that read nothing else.
    constraints: Lists,
    /// By variable: the other homes of its factors, ascending.
    met: Lists,
    /// What has been made so far. A counter that is no longer used gets the domain `NONE`.
    is_replaced: Vec<bool>,
    factors: Vec<Factor>,
    scopes: Lists,
    domains: Vec<(u32, u32)>,
}

/// Counters that are being united.
struct CounterGroup<'a> {
    counters: &'a [u32],
    monoids: SmallVec<[Shared<Monoid>; 4]>,
    anchors: Short,
    /// The codes with 0 as their last digit, and the anchors' cells.
    states: u32,
    cells: u32,
}

impl CounterGroup<'_> {
    /// The code of an increment that no solution has.
    fn dead_code(&self) -> u32 {
        self.states * (self.cells + 1)
    }

    fn digits(&self, mut code: u32) -> impl Iterator<Item = (&Monoid, u32)> {
        self.monoids.iter().map(move |monoid| {
            let digit = code % monoid.len() as u32;
            code /= monoid.len() as u32;
            (&**monoid, digit)
        })
    }

    fn code(&self, digits: impl Iterator<Item = u32>, last: u32) -> u32 {
        let (mut code, mut unit) = (last * self.states, 1);
        for (digit, monoid) in digits.zip(&self.monoids) {
            if digit == DEAD {
                return DEAD;
            }
            (code, unit) = (code + unit * digit, unit * monoid.len() as u32);
        }
        code
    }

    fn add(&self, a: u32, b: u32) -> u32 {
        let (first, second) = (a / self.states, b / self.states);
        if first != second && first.min(second) > 0 {
            return DEAD;
        }
        let sums = self.digits(a).zip(self.digits(b)).map(|((monoid, a), (_, b))| monoid.add(a, b));
        self.code(sums, first.max(second))
    }
}

impl<'a> Uniter<'a> {
    fn new(network: &'a Network, counters: &Lists, cache: &'a mut NetworkCache) -> Self {
        let home = |&index: &u32| network.indices[index as usize].home;
        let mut met = Vec::new();
        let (mut increments, mut constraints) = (Vec::new(), Vec::new());
        for ((scope, factor), number) in network.scopes.iter().zip(&network.factors).zip(0..) {
            let only_home = scope.iter().map(home).filter(|&home| home != NONE).all_equal_value();
            match (factor.role, only_home) {
                (Role::Increment, _) => increments.push((scope[scope.len() - 1], number)),
                (Role::Constraint, Ok(home)) => constraints.push((home, number)),
                _ => {}
            }
            for variable in scope
                .iter()
                .filter(|&index| home(index) != NONE && !counters[home(index)].is_empty())
            {
                if cache.domains[network.indices[*variable as usize].domain as usize].letters() > 1
                {
                    let others = scope
                        .iter()
                        .map(home)
                        .filter(|&other| other != home(variable) && other != NONE);
                    met.extend(others.dedup().map(|other| (*variable, other)));
                }
            }
        }
        Uniter {
            increments: Lists::grouped(network.indices.len(), increments.iter().copied()),
            constraints: Lists::grouped(network.home_count as usize, constraints.iter().copied()),
            is_replaced: vec![false; network.factors.len()],
            factors: Vec::new(),
            scopes: Lists::default(),
            domains: Vec::new(),
            network,
            cache,
            met: Lists::grouped(network.indices.len(), met.iter().copied()).into_sets(),
        }
    }

    fn index(&self, index: u32) -> (&Domain, u32) {
        let Index { domain, home } = self.network.indices[index as usize];
        (&self.cache.domains[domain as usize], home)
    }

    fn sizes(&self, variables: &[u32]) -> Short {
        variables.iter().map(|&variable| self.index(variable).0.letters()).collect()
    }

    /// The variables that a factor reads, other than those with a single letter.
    fn variables(&self, factor: u32) -> impl Iterator<Item = u32> + Clone {
        self.network.scopes[factor]
            .iter()
            .copied()
            .filter(|&index| self.index(index).0.letters() > 1)
    }

    /// Counters belong together if they read a common variable. Others may be of unrelated problems.
    fn groups(&self, counters: &[u32]) -> SmallVec<[Short; 2]> {
        if let [only] = counters {
            return SmallVec::from_elem(Short::from_slice(&[*only]), 1);
        }
        let mut groups: Vec<(Short, Vec<u32>)> = Vec::new();
        for &counter in counters {
            let read = self.increments[counter].iter().flat_map(|&factor| self.variables(factor));
            let (mut members, mut read) =
                (Short::from_slice(&[counter]), read.sorted_unstable().collect_vec());
            let meets = |other: &mut (Short, Vec<u32>)| {
                other.1.iter().any(|each| read.binary_search(each).is_ok())
            };
            for (more, theirs) in groups.extract_if(.., meets).collect_vec() {
                members.extend(more);
                read.extend(theirs);
            }
            groups.push((members, read));
        }
        groups.into_iter().map(|group| group.0).collect()
    }

    /// Changes nothing if that would gain nothing, or make something large.
    fn unite(&mut self, home: u32, counters: &[u32]) -> Option<()> {
        let all = counters.iter().flat_map(|&counter| &self.increments[counter]).copied();
        let read: Short = all.clone().flat_map(|factor| self.variables(factor)).collect();
        let home_of = |variable: &u32| self.index(*variable).1;
        let sources: Short = read.iter().map(home_of).filter(|&other| other != home).collect();
        let mut anchors: Short = read.into_iter().filter(|each| home_of(each) == home).collect();
        anchors.sort_unstable();
        anchors.dedup();
        // An anchor comes along with every increment. That is free only if it meets the homes that
        // those come from anyway, and so is open in the same tables.
        anchors.retain(|&mut variable| {
            let is_met = |source: &&u32| self.met[variable].binary_search(source).is_ok();
            2 * sources.iter().filter(is_met).count() > sources.len()
        });
        if anchors.is_empty() && counters.len() == 1 {
            return None;
        }
        let monoids: SmallVec<[_; 4]> = counters
            .iter()
            .filter_map(|&counter| self.index(counter).0.monoid().cloned())
            .collect();
        let cells = self.sizes(&anchors).into_iter().try_fold(1, u32::checked_mul)?;
        let states =
            monoids.iter().map(|monoid| monoid.len() as u32).try_fold(1, u32::checked_mul)?;
        if cells > MAX_ANCHOR_CELLS || states.checked_mul(cells + 1)? > MAX_UNITED_CODE_COUNT {
            return None;
        }
        let group = CounterGroup { counters, monoids, anchors, states, cells };

        // Increments from the same other homes come together, so they become one.
        let is_own =
            |&factor: &u32| self.variables(factor).all(|each| group.anchors.contains(&each));
        let sources = |factor: u32| {
            let homes = self.variables(factor).map(|variable| self.index(variable).1);
            let mut homes: Short = homes.filter(|&other| other != home).collect();
            homes.sort_unstable();
            homes.dedup();
            (homes, factor)
        };
        let own: Short =
            all.clone().chain(self.constraints[home].iter().copied()).filter(is_own).collect();
        let mut others: SmallVec<[_; 8]> =
            all.filter(|factor| !is_own(factor)).map(sources).collect();
        others.sort_unstable();
        let mut joint = SmallVec::<[(u32, Short); 8]>::new();
        for same in others.chunk_by(|a, b| a.0 == b.0) {
            joint.push(self.joint(&group, &same.iter().map(|each| each.1).collect::<Short>())?);
        }
        let base = self.joint(&group, &own).filter(|_| !joint.is_empty())?.0;
        let domain = self.monoid(&group, base, joint.iter().map(|each| each.0))?;

        let replaced = own.into_iter().chain(others.iter().map(|each| each.1));
        replaced.for_each(|factor| self.is_replaced[factor as usize] = true);
        for (number, variables) in joint {
            self.factors.push(Factor { role: Role::Increment, number });
            self.scopes.push(variables.into_iter().chain([counters[0]]));
        }
        self.domains.push((counters[0], domain));
        self.domains.extend(counters[1..].iter().map(|&counter| (counter, NONE)));
        Some(())
    }

    /// The function that gives the code of some factors together, and the variables that it reads.
    fn joint(&mut self, group: &CounterGroup, factors: &[u32]) -> Option<(u32, Short)> {
        let mut variables = group.anchors.clone();
        variables.extend(factors.iter().flat_map(|&factor| self.variables(factor)));
        variables.sort_unstable();
        variables.dedup();
        let sizes = self.sizes(&variables);
        if sizes.iter().map(|&size| f64::from(size)).product::<f64>() > MAX_SMALL_CELLS as f64 {
            return None;
        }
        let (network, cache) = (self.network, &mut *self.cache);
        let place = |list: &[u32], index: &u32| {
            list.iter().position(|other| other == index).map_or(NONE, |at| at as u32)
        };
        let digit = |factor: u32| {
            network.scopes[factor].last().map_or(NONE, |last| place(group.counters, last))
        };
        let lengths = [group.counters.len(), group.anchors.len(), sizes.len()];
        cache.start(Recipe::Joint, lengths.map(|len| len as u32));
        cache
            .key
            .extend(group.counters.iter().map(|&counter| network.indices[counter as usize].domain));
        cache.key.extend(group.anchors.iter().map(|anchor| place(&variables, anchor)));
        cache.key.extend_from_slice(&sizes);
        for &factor in factors {
            cache.key.extend([network.factors[factor as usize].number, digit(factor)]);
            cache.key.extend(network.scopes[factor].iter().map(|index| place(&variables, index)));
        }
        let function = cache.made(|cache| {
            let function = Function::new(sizes.clone(), |letters| {
                let letter = |index: &u32| {
                    letters.get(place(&variables, index) as usize).copied().unwrap_or(0)
                };
                let value = |factor: u32| {
                    cache
                        .function(network.factors[factor as usize].number)
                        .at(network.scopes[factor].iter().map(letter))
                };
                let of_digit =
                    |at: u32| factors.iter().copied().filter(move |&factor| digit(factor) == at);
                let digits = group.monoids.iter().zip(0..);
                let digits = digits.map(|(monoid, at)| {
                    monoid.sum(of_digit(at).map(|factor| monoid.state(value(factor))))
                });
                let size = |anchor| sizes[place(&variables, anchor) as usize];
                let cell = group
                    .anchors
                    .iter()
                    .fold(0, |cell, anchor| cell * size(anchor) + letter(anchor));
                let is_allowed = of_digit(NONE).all(|constraint| value(constraint) != 0);
                if is_allowed {
                    group.code(digits, cell + 1).min(group.dead_code())
                } else {
                    group.dead_code()
                }
            });
            cache.add_function(function)
        });
        Some((function, variables))
    }

    /// The domain of the united counter. `base` gives what the anchors themselves add.
    fn monoid(
        &mut self,
        group: &CounterGroup,
        base: u32,
        increments: impl Iterator<Item = u32>,
    ) -> Option<u32> {
        let cache = &mut *self.cache;
        let codes = increments
            .sorted_unstable()
            .dedup()
            .flat_map(|function| &cache.function(function).range);
        let codes = codes
            .copied()
            .filter(|&code| code != group.dead_code())
            .sorted_unstable()
            .dedup()
            .collect_vec();
        cache.start(Recipe::United, [base, group.counters.len() as u32]);
        cache.key.extend(
            group.counters.iter().map(|&counter| self.network.indices[counter as usize].domain),
        );
        cache.key.extend_from_slice(&codes);
        let domain = cache.made(|cache| {
            let mut accepting = vec![false; group.dead_code() as usize];
            for_each_tuple(&[group.cells, group.states], |tuple| {
                let (own, code) = (
                    cache.function(base).values[tuple[0] as usize],
                    (tuple[0] + 1) * group.states + tuple[1],
                );
                let mut digits = group.digits(own).zip(group.digits(code));
                accepting[code as usize] = own != group.dead_code()
                    && digits.all(|((monoid, a), (_, b))| monoid.can_accept(monoid.add(a, b), 0));
            });
            let (add, accepts) = (|a, b| group.add(a, b), |code: u32| accepting[code as usize]);
            let united = Monoid::united(&codes, accepting.len() + 1, group.cells, add, accepts);
            united.map_or(NONE, |united| cache.add_domain(Domain::counter(united)))
        });
        (domain != NONE).then_some(domain)
    }
}
