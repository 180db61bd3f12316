//! Makes a flat network smaller, in near-linear time.
//!
//! | Rule | Drops | Keeps |
//! |---|---|---|
//! | Propagation | A letter with which an inequality cannot be met | Every solution |
//! | Implied conditions | An inequality that always holds, and a clause that has all literals of another | Every solution |
//! | Dominated letters | A letter that another can always replace, at no greater cost | Some best solution |
//! | Exchanges | A letter that can always be given up if one other variable changes too | Some best solution |
//! | Folding | Two of three variables, if one is there only to make up for the others | Some best solution |
//!
//! The last three are thus for deciding and optimising only. They change no variable that a graph or a
//! quantified clause reads.

use itertools::Itertools;

use super::definition::{ByLetter, FlatNetwork, Inequality};
use super::literal::Literal;
use super::narrow::Narrowed;
use crate::base::{Budget, NONE, Result, Short, members};
use crate::strategy::{MAX_REDUCED_DEGREE, MAX_REDUCTION_ROUNDS};

struct Reducer {
    network: FlatNetwork,
    /// The letters that each variable still has. The amounts of the others mean nothing.
    allowed: Vec<u64>,
    is_frozen: Vec<bool>,
    /// The inequalities of each variable. Some may no longer have it.
    occurrences: Vec<Vec<u32>>,
    /// Inequalities to be simplified.
    waiting: Vec<u32>,
    waiting_long: Vec<u32>,
    is_waiting: Vec<bool>,
    /// Whether something near a variable has changed since the rules last looked at it.
    is_stale: Vec<bool>,
    /// A variable that follows another, with its letter for each of that one's.
    followers: Vec<(u32, u32, Short)>,
    work: usize,
}

/// A variable with two letters going from one to the other.
#[derive(Clone, Copy)]
struct Change {
    variable: u32,
    from: u32,
    to: u32,
}

/// The network in which each variable has at most its `allowed` letters, reduced.
pub(crate) fn reduce(
    network: FlatNetwork,
    allowed: Option<Vec<u64>>,
    budget: &Budget,
) -> Result<Narrowed> {
    let (variables, count) = (network.variables.len(), network.inequalities.len());
    let mut occurrences = vec![Vec::new(); variables];
    for (inequality, number) in network.inequalities.iter().zip(0..) {
        inequality.terms.iter().for_each(|term| occurrences[term.0 as usize].push(number));
    }
    let mut reducer = Reducer {
        allowed: allowed
            .unwrap_or_else(|| network.variables.iter().map(|own| own.all_letters()).collect()),
        is_frozen: network.read_elsewhere(),
        waiting: (0..count as u32).rev().collect(),
        waiting_long: Vec::new(),
        is_waiting: vec![true; count],
        is_stale: vec![true; variables],
        followers: Vec::new(),
        work: 4 * network.size(),
        occurrences,
        network,
    };
    reducer.network.contradictory |= reducer.allowed.contains(&0);
    for _ in 0..MAX_REDUCTION_ROUNDS {
        for variable in 0..variables as u32 {
            reducer.propagate(false);
            if !reducer.network.contradictory
                && std::mem::take(&mut reducer.is_stale[variable as usize])
            {
                reducer.look_at(variable);
            }
        }
        reducer.propagate(true);
        budget.spend_rows(std::mem::take(&mut reducer.work))?;
        if reducer.network.contradictory
            || !reducer.is_stale.contains(&true) && reducer.waiting_long.is_empty()
        {
            break;
        }
    }
    Ok(reducer.finish())
}

impl Reducer {
    fn inequality(&self, number: u32) -> &Inequality {
        &self.network.inequalities[number as usize]
    }

    fn amounts(&self, number: u32, variable: u32) -> Option<&ByLetter> {
        let terms = &self.inequality(number).terms;
        terms.binary_search_by_key(&variable, |term| term.0).ok().map(|at| &terms[at].1)
    }

    fn cost(&self, Change { variable, from, to }: Change) -> i64 {
        let costs = &self.network.variables[variable as usize].costs;
        costs[to as usize] - costs[from as usize]
    }

    /// What a change adds to the sum of an inequality.
    fn gain(&self, change: Change, number: u32) -> i64 {
        self.amounts(number, change.variable)
            .map_or(0, |own| own[change.to as usize] - own[change.from as usize])
    }

    /// The inequalities that a change makes harder to meet.
    fn harmed(&self, change: Change) -> impl Iterator<Item = u32> + Clone {
        self.occurrences[change.variable as usize]
            .iter()
            .copied()
            .filter(move |&number| self.gain(change, number) < 0)
    }

    /// The change of a variable with two letters that makes it satisfy a clause.
    fn to_satisfy(&self, (variable, amounts): &(u32, ByLetter)) -> Option<Change> {
        let (a, b) = members(self.allowed[*variable as usize]).collect_tuple()?;
        let (from, to) = if amounts[a as usize] > 0 { (b, a) } else { (a, b) };
        let is_free = !self.is_frozen[*variable as usize]
            && self.occurrences[*variable as usize].len() <= MAX_REDUCED_DEGREE;
        is_free.then_some(Change { variable: *variable, from, to })
    }

    fn wake(&mut self, variable: u32) {
        self.is_stale[variable as usize] = true;
        for &number in &self.occurrences[variable as usize] {
            let is_long =
                self.network.inequalities[number as usize].terms.len() > MAX_REDUCED_DEGREE;
            let queue = if is_long { &mut self.waiting_long } else { &mut self.waiting };
            queue.extend(
                (!std::mem::replace(&mut self.is_waiting[number as usize], true)).then_some(number),
            );
        }
    }

    fn remove(&mut self, variable: u32, letters: u64) {
        if self.allowed[variable as usize] & letters != 0 {
            self.allowed[variable as usize] &= !letters;
            self.network.contradictory |= self.allowed[variable as usize] == 0;
            self.wake(variable);
        }
    }

    fn drop_inequality(&mut self, number: u32) {
        let old = std::mem::take(&mut self.network.inequalities[number as usize]);
        old.terms.iter().for_each(|term| self.is_stale[term.0 as usize] = true);
    }

    /// Going through a long inequality after each change would take quadratic time, so it waits for the
    /// end of a round. Until then it is still right, if weaker than it could be.
    fn propagate(&mut self, is_end_of_round: bool) {
        is_end_of_round.then(|| self.waiting.append(&mut self.waiting_long));
        while let Some(number) = self.waiting.pop().filter(|_| !self.network.contradictory) {
            let mut own = std::mem::take(&mut self.network.inequalities[number as usize]);
            self.is_waiting[number as usize] = false;
            self.work += own.terms.len();
            for (variable, amounts) in &mut own.terms {
                let allowed = self.allowed[*variable as usize];
                let least =
                    members(allowed).map(|letter| amounts[letter as usize]).min().unwrap_or(0);
                amounts
                    .iter_mut()
                    .zip(0..)
                    .filter(|(_, letter): &(_, u32)| allowed >> letter & 1 == 0)
                    .for_each(|each| *each.0 = least);
                self.is_stale[*variable as usize] = true;
            }
            own.normalise();
            let slack = own.slack();
            self.network.contradictory |= slack < 0;
            let too_little = |(variable, amounts): &(u32, ByLetter)| {
                let most = amounts.iter().max().unwrap_or(&0);
                Literal::with(*variable, amounts, |amount| most - amount > slack)
            };
            let ruled_out =
                own.terms.iter().map(too_little).filter(|own| own.letters != 0).collect_vec();
            self.network.inequalities[number as usize] = own;
            ruled_out.into_iter().for_each(|own| self.remove(own.variable, own.letters));
        }
    }

    fn look_at(&mut self, variable: u32) {
        let mut own = std::mem::take(&mut self.occurrences[variable as usize]);
        own.retain(|&number| self.amounts(number, variable).is_some());
        own.sort_unstable();
        own.dedup();
        self.work += 2 * own.len();
        self.occurrences[variable as usize] = own.clone();
        if own.len() <= MAX_REDUCED_DEGREE {
            own.iter().for_each(|&number| self.drop_implied(number, variable));
        }
        if self.is_frozen[variable as usize] {
            return;
        }
        let letters = members(self.allowed[variable as usize]);
        for (from, to) in
            letters.clone().cartesian_product(letters.clone()).filter(|(from, to)| from != to)
        {
            let (change, is_small) = (
                Change { variable, from, to },
                own.len() <= MAX_REDUCED_DEGREE && letters.clone().count() == 2,
            );
            let is_possible = self.allowed[variable as usize] >> to & 1 == 1;
            let is_harmless = self.harmed(change).next().is_none();
            if is_possible
                && (is_harmless && self.cost(change) <= 0
                    || is_small
                        && (self.is_made_up_for(change)
                            || is_harmless && self.frees_another(change)))
            {
                self.remove(variable, 1 << from);
            } else if is_small
                && self.allowed[variable as usize].count_ones() == 2
                && self.fold(change).is_some()
            {
                return;
            }
        }
    }

    /// Drops the clauses that have all the literals of this one, if its rarest variable is `variable`.
    fn drop_implied(&mut self, number: u32, variable: u32) {
        let own = self.inequality(number);
        let rarest = own
            .terms
            .iter()
            .map(|term| term.0)
            .min_by_key(|&other| self.occurrences[other as usize].len());
        if !own.is_clause() || rarest != Some(variable) {
            return;
        }
        let is_implied = |&other: &u32| {
            let has = |(variable, amounts): &(u32, ByLetter)| {
                self.amounts(other, *variable).is_some_and(|theirs| {
                    theirs
                        .iter()
                        .zip(amounts)
                        .all(|(&theirs, &own)| own == 0 || theirs >= self.inequality(other).bound)
                })
            };
            other != number && own.terms.iter().all(has)
        };
        let implied =
            self.occurrences[variable as usize].iter().copied().filter(is_implied).collect_vec();
        self.work += self.occurrences[variable as usize].len();
        implied.into_iter().for_each(|other| self.drop_inequality(other));
    }

    /// Whether `change` costs nothing and harms only clauses, all of which one other variable can satisfy
    /// with what the change saves.
    fn is_made_up_for(&mut self, change: Change) -> bool {
        let harmed = self.harmed(change).collect_vec();
        let shortest =
            harmed.iter().map(|&number| self.inequality(number)).min_by_key(|own| own.terms.len());
        let Some(shortest) =
            shortest.filter(|own| own.terms.len() <= MAX_REDUCED_DEGREE && self.cost(change) <= 0)
        else {
            return false;
        };
        let makes_up = |other: Change| {
            let satisfies = |&number: &u32| {
                self.amounts(number, other.variable)
                    .is_some_and(|own| own[other.to as usize] >= self.inequality(number).bound)
            };
            other.variable != change.variable
                && self.cost(change) + self.cost(other) <= 0
                && harmed.iter().all(satisfies)
                && self
                    .harmed(other)
                    .all(|number| self.gain(change, number) + self.gain(other, number) >= 0)
        };
        let (work, found) = (
            2 * shortest.terms.len(),
            shortest.terms.iter().filter_map(|term| self.to_satisfy(term)).any(makes_up),
        );
        self.work += work;
        found
    }

    /// The changes that satisfy the other halves of the two-literal clauses which a letter fails.
    fn forced_by(&self, variable: u32, letter: u32) -> impl Iterator<Item = Change> {
        self.occurrences[variable as usize].iter().filter_map(move |&number| {
            let own = self.inequality(number);
            (own.is_clause()
                && own.terms.len() == 2
                && self.amounts(number, variable)?[letter as usize] == 0)
                .then_some(())?;
            self.to_satisfy(own.terms.iter().find(|term| term.0 != variable)?)
        })
    }

    /// Whether the old letter of a harmless `change` forces a neighbour to a letter that it can give up
    /// after the change, and that saves what the change costs.
    fn frees_another(&mut self, change: Change) -> bool {
        let forced = self.forced_by(change.variable, change.from).collect_vec();
        self.work += forced.len() * forced.len();
        forced.iter().any(|other| {
            let back = Change { from: other.to, to: other.from, ..*other };
            let is_met = |number: u32| {
                let mut others =
                    forced.iter().filter(|each| each.variable != other.variable).chain([&change]);
                others.any(|each| {
                    self.amounts(number, each.variable)
                        .is_some_and(|own| own[each.to as usize] >= self.inequality(number).bound)
                })
            };
            self.cost(change) + self.cost(back) <= 0 && self.harmed(back).all(is_met)
        })
    }

    /// If a cheap letter needs two harmless changes, and pays for either of them, then some best solution
    /// has all three or none.
    fn fold(&mut self, change: Change) -> Option<()> {
        (self.occurrences[change.variable as usize].len() == 2).then_some(())?;
        let (first, second) = self.forced_by(change.variable, change.to).collect_tuple()?;
        let pays = |other: Change| {
            self.cost(change) + self.cost(other) <= 0 && self.harmed(other).next().is_none()
        };
        (first.variable != second.variable
            && self.cost(change) <= 0
            && pays(first)
            && pays(second))
        .then_some(())?;
        for other in [change, second] {
            self.follow(other, first);
        }
        Some(())
    }

    /// Makes one change happen exactly when the `leader` does.
    fn follow(&mut self, own: Change, leader: Change) {
        let count = self.network.variables[leader.variable as usize].letters();
        let letters: Short =
            (0..count).map(|letter| if letter == leader.to { own.to } else { own.from }).collect();
        let moved = |numbers: &[i64]| {
            letters.iter().map(|&letter| numbers[letter as usize]).collect::<ByLetter>()
        };
        let costs = moved(&self.network.variables[own.variable as usize].costs);
        self.network.variables[own.variable as usize].costs.fill(0);
        self.network.variables[leader.variable as usize]
            .costs
            .iter_mut()
            .zip(costs)
            .for_each(|(cost, more)| *cost += more);
        for number in std::mem::take(&mut self.occurrences[own.variable as usize]) {
            let inequality = &mut self.network.inequalities[number as usize];
            if let Some(term) = inequality.terms.iter_mut().find(|term| term.0 == own.variable) {
                *term = (leader.variable, moved(&term.1));
                inequality.normalise();
                self.occurrences[leader.variable as usize].push(number);
            }
        }
        self.allowed[own.variable as usize] = 1 << own.from;
        self.followers.push((own.variable, leader.variable, letters));
        self.wake(leader.variable);
    }

    fn finish(mut self) -> Narrowed {
        for variable in
            self.network.quantified.iter().flat_map(|clause| clause.outer.clone()).collect_vec()
        {
            let all = self.network.variables[variable as usize].all_letters();
            let letters = std::mem::replace(&mut self.allowed[variable as usize], all);
            self.network.add_literals([(Literal { variable, letters }, 1)], 1, NONE);
        }
        let mut narrowed = self.network.narrowed(&self.allowed, &self.network.inequalities);
        for (variable, leader, letters) in self.followers.into_iter().rev() {
            let (new, theirs) = &narrowed.sources[leader as usize];
            narrowed.sources[variable as usize] =
                (*new, theirs.iter().map(|&letter| letters[letter as usize]).collect());
        }
        narrowed
    }
}
