//! A flat network with fewer letters, and the way back from its solutions.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::definition::{FlatNetwork, FlatVariable, Inequality};
use super::directed::{trim_acyclic, trim_reachable};
use super::graphs::{ItemKind, LinkGraph, LinkItem};
use super::literal::Literal;
use crate::base::{NONE, Short, members};
use crate::compile::PathKind;

pub(crate) struct Narrowed {
    pub(crate) network: FlatNetwork,
    /// For each old variable: a new one or [`NONE`], and the old letter for each of that one's.
    pub(super) sources: Vec<(u32, Short)>,
}

impl Narrowed {
    /// The letters of the old network, from those of this one.
    pub(crate) fn lift(&self, letters: &[u32]) -> Vec<u32> {
        let letter = |(new, old): &(u32, Short)| {
            old[letters.get(*new as usize).map_or(0, |&letter| letter as usize)]
        };
        self.sources.iter().map(letter).collect()
    }

    /// For each variable here, a letter that agrees with as much as it can of the `wanted` letters of
    /// the old network. Where that leaves a choice, it is the cheapest.
    pub(crate) fn nearest(&self, wanted: impl IntoIterator<Item = Literal>) -> Vec<u32> {
        let variables = &self.network.variables;
        let mut allowed = variables.iter().map(FlatVariable::all_letters).collect_vec();
        for own in wanted.into_iter().filter_map(|old| self.literal(old).err()) {
            let letters = &mut allowed[own.variable as usize];
            *letters &= if *letters & own.letters == 0 { u64::MAX } else { own.letters };
        }
        let cheapest = |(own, letters): (&FlatVariable, u64)| {
            members(letters).min_by_key(|&letter| own.costs[letter as usize]).unwrap_or(0)
        };
        variables.iter().zip(allowed).map(cheapest).collect()
    }

    /// A literal of the old network: its value, or else the literal that says the same here.
    fn literal(&self, old: Literal) -> Result<bool, Literal> {
        let (variable, letters) = &self.sources[old.variable as usize];
        let own =
            letters.iter().rev().fold(0, |own, &letter| own << 1 | u64::from(old.allows(letter)));
        match own.count_ones() as usize {
            count if count == 0 || count == letters.len() => Ok(count > 0),
            _ => Err(Literal { variable: *variable, letters: own }),
        }
    }

    fn add(&mut self, old: &Inequality) {
        let mut new = Inequality { terms: Vec::new(), ..*old };
        for (variable, amounts) in &old.terms {
            match &self.sources[*variable as usize] {
                (NONE, letters) => new.bound -= amounts[letters[0] as usize],
                (own, letters) => new
                    .terms
                    .push((*own, letters.iter().map(|&letter| amounts[letter as usize]).collect())),
            }
        }
        self.network.add(new);
    }

    /// Without direction, the links that are sure to be there are contracted.
    fn add_graph(&mut self, old: &LinkGraph) {
        let open = |item: &LinkItem| {
            let when =
                item.when.iter().map(|&own| self.literal(own)).filter(|own| *own != Ok(true));
            Some(LinkItem { when: when.map(Result::err).collect::<Option<_>>()?, ..*item })
        };
        let (mut items, mut parts) =
            (old.items.iter().filter_map(open).collect_vec(), UnionFind::new(old.homes.len()));
        match old.kind {
            PathKind::Acyclic => trim_acyclic(old.homes.len(), &mut items),
            PathKind::Reachable => trim_reachable(old.homes.len(), &mut items),
            _ => {}
        }
        let is_forest = old.kind == PathKind::Forest;
        for item in items.iter_mut().filter(|item| {
            old.kind.is_undirected() && item.what == ItemKind::Link && item.when.is_empty()
        }) {
            self.network.contradictory |= !parts.union(item.ends[0], item.ends[1]) && is_forest;
            (item.what, item.ends[1]) = (ItemKind::Mark, item.ends[0]);
        }
        for item in &mut items {
            item.ends = item.ends.map(|end| parts.find_mut(end));
            if item.what == ItemKind::Link
                && item.ends[0] == item.ends[1]
                && old.kind.is_undirected()
            {
                item.what = ItemKind::Mark;
                is_forest.then(|| {
                    self.network.add_literals(item.when.iter().map(|&own| (!own, 1)), 1, NONE)
                });
            }
        }
        items.retain(|item| !is_forest || item.what == ItemKind::Link);
        let (sure, mut items): (Vec<_>, Vec<_>) =
            items.into_iter().partition(|item| item.when.is_empty() && item.what != ItemKind::Link);
        let (mut is_open, mut is_member) =
            (vec![false; old.homes.len()], vec![false; old.homes.len()]);
        sure.iter()
            .filter(|item| item.what == ItemKind::Mark)
            .for_each(|item| is_member[item.ends[0] as usize] = true);
        items.retain(|item| item.what != ItemKind::Mark || !is_member[item.ends[0] as usize]);
        items.iter().flat_map(|item| item.ends).for_each(|end| is_open[end as usize] = true);
        for (element, own) in
            &sure.into_iter().sorted_by_key(|item| item.ends[0]).chunk_by(|item| item.ends[0])
        {
            let (mut sums, mut kinds) = (vec![0; old.rules.total_count()], Vec::new());
            own.for_each(|item| {
                if let ItemKind::Amount(total, amount) = item.what {
                    sums[total] += amount
                } else {
                    kinds.push(item.what)
                }
            });
            if old.kind == PathKind::Components && !is_open[element as usize] {
                self.network.contradictory |=
                    is_member[element as usize] && !old.rules.may_pass(&sums, true);
                continue;
            }
            kinds.extend(
                sums.into_iter()
                    .enumerate()
                    .filter(|each| each.1 != 0)
                    .map(|(total, sum)| ItemKind::Amount(total, sum)),
            );
            items.extend(kinds.into_iter().sorted().dedup().map(|what| LinkItem {
                what,
                ends: [element; 2],
                when: Default::default(),
            }));
        }
        let (mut numbers, mut homes) = (FxHashMap::default(), Vec::new());
        for end in items.iter_mut().flat_map(|item| &mut item.ends) {
            *end = *numbers.entry(*end).or_insert_with(|| {
                homes.push(old.homes[*end as usize]);
                homes.len() as u32 - 1
            });
        }
        self.network.graphs.extend((!items.is_empty()).then(|| LinkGraph {
            kind: old.kind,
            rules: old.rules.clone(),
            homes,
            items,
        }));
    }
}

impl FlatNetwork {
    /// The network in which each variable has only its `allowed` letters, and that has only these of
    /// the inequalities. A variable that a quantified clause reads has to keep all its letters.
    pub(crate) fn narrowed<'i>(
        &self,
        allowed: &[u64],
        inequalities: impl IntoIterator<Item = &'i Inequality>,
    ) -> Narrowed {
        let FlatNetwork { constant, home_count, contradictory, .. } = *self;
        let mut network =
            FlatNetwork { constant, home_count, contradictory, ..FlatNetwork::default() };
        let mut is_quantified =
            vec![false; if self.quantified.is_empty() { 0 } else { allowed.len() }];
        self.quantified
            .iter()
            .flat_map(|clause| &clause.outer)
            .for_each(|&variable| is_quantified[variable as usize] = true);
        let source = |(at, (old, &letters)): (usize, (&FlatVariable, &u64))| {
            network.contradictory |= letters == 0;
            let letters: Short = members(letters.max(1)).collect();
            if letters.len() == 1 && is_quantified.get(at) != Some(&true) {
                network.constant += old.costs[letters[0] as usize];
                return (NONE, letters);
            }
            network.variables.push(FlatVariable {
                costs: letters.iter().map(|&own| old.costs[own as usize]).collect(),
                home: old.home,
            });
            (network.variables.len() as u32 - 1, letters)
        };
        let sources = self.variables.iter().zip(allowed).enumerate().map(source).collect();
        let mut narrowed = Narrowed { network, sources };
        inequalities.into_iter().for_each(|inequality| narrowed.add(inequality));
        self.graphs.iter().for_each(|graph| narrowed.add_graph(graph));
        for clause in &self.quantified {
            let mut clause = clause.clone();
            clause
                .outer
                .iter_mut()
                .for_each(|variable| *variable = narrowed.sources[*variable as usize].0);
            narrowed.network.quantified.push(clause);
        }
        narrowed
    }
}
