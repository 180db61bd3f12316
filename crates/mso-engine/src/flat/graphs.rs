//! Clauses about paths, as graphs whose links and marks depend on the letters. Where some letters break
//! one, it gives the reasons as clauses that every solution satisfies.

use std::sync::Arc;

use itertools::Itertools;
use petgraph::graph::DiGraph;
use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::literal::Literal;
use crate::base::{Lists, NONE};
use crate::compile::PathKind;
use crate::states::Components;
use crate::strategy::MAX_FAULTS;

#[derive(Clone)]
pub(crate) struct LinkGraph {
    pub(crate) kind: PathKind,
    pub(crate) rules: Arc<Components>,
    /// The home of each of its elements.
    pub(crate) homes: Vec<u32>,
    pub(crate) items: Vec<LinkItem>,
}

/// Something that the graph has if all of some literals hold.
#[derive(Clone)]
pub(crate) struct LinkItem {
    pub(crate) what: ItemKind,
    /// Only a link has two different ones. It makes both members.
    pub(crate) ends: [u32; 2],
    pub(crate) when: SmallVec<[Literal; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ItemKind {
    Link,
    /// A member or a source.
    Mark,
    Target,
    /// What the element adds to one of its component's totals.
    Amount(usize, i64),
}

/// Literals of which one has to hold, and none does.
pub(crate) type Fault = Vec<Literal>;

/// A graph under some letters.
struct Drawn<'g> {
    graph: &'g LinkGraph,
    letters: &'g [u32],
    is_there: Vec<bool>,
    /// The items at each element.
    items: Lists,
}

/// The elements that a search has reached, each with the link that led to it.
type Tree = Vec<(u32, u32)>;

impl LinkGraph {
    /// Why the letters break the clause; nothing if they meet it.
    pub(crate) fn faults(&self, letters: &[u32]) -> Vec<Fault> {
        let is_there =
            self.items.iter().map(|item| item.when.iter().all(|own| own.holds(letters))).collect();
        let ends =
            self.items.iter().zip(0..).flat_map(|(item, number)| {
                item.ends.into_iter().dedup().map(move |end| (end, number))
            });
        let drawn =
            Drawn { graph: self, letters, is_there, items: Lists::grouped(self.homes.len(), ends) };
        match self.kind {
            PathKind::Connected => drawn.unreached(&[[true; 2]]),
            PathKind::Strong => drawn.unreached(&[[true, false], [false, true]]),
            PathKind::Reachable => drawn.unreached_targets(),
            PathKind::Forest => drawn.undirected_cycles(),
            PathKind::Acyclic => drawn.directed_cycles(),
            PathKind::Components => drawn.bad_components(),
        }
    }
}

impl Drawn<'_> {
    fn item(&self, number: u32) -> &LinkItem {
        &self.graph.items[number as usize]
    }

    fn elements(&self) -> std::ops::Range<u32> {
        0..self.graph.homes.len() as u32
    }

    /// That some of these items, which are there, is not.
    fn not_all(&self, items: impl IntoIterator<Item = u32>) -> Fault {
        items
            .into_iter()
            .filter(|&item| item != NONE)
            .flat_map(|item| self.item(item).when.iter().map(|&own| !own))
            .collect()
    }

    /// A literal that keeps an item from being there.
    fn obstacle(&self, item: u32) -> Option<Literal> {
        self.item(item).when.iter().copied().find(|own| !own.holds(self.letters))
    }

    /// The links at `element` that leave it or enter it, as `ways` allows, each with its other end.
    fn links(&self, element: u32, ways: [bool; 2]) -> impl Iterator<Item = (u32, u32)> {
        self.items[element].iter().filter_map(move |&number| {
            let LinkItem { what, ends, .. } = *self.item(number);
            let side = (0..2)
                .find(|&side| what == ItemKind::Link && ways[side] && ends[side] == element)?;
            Some((number, ends[1 - side]))
        })
    }

    /// An item that is there, and is of one of these kinds.
    fn find(&self, element: u32, kinds: &[ItemKind]) -> Option<u32> {
        let there = self.items[element]
            .iter()
            .copied()
            .filter(|&item| self.is_there[item as usize] && kinds.contains(&self.item(item).what));
        there.min_by_key(|&item| self.item(item).when.len())
    }

    /// A breadth-first search, which gives what it reaches the `colour`. It stops when `is_enough` says so.
    fn search(
        &self,
        start: u32,
        ways: [bool; 2],
        (colours, colour): (&mut [u32], u32),
        mut is_enough: impl FnMut(u32, u32) -> bool,
    ) -> Tree {
        let mut tree = vec![(start, NONE)];
        colours[start as usize] = colour;
        for next in 0.. {
            let Some(&(element, link)) = tree.get(next) else { break };
            if is_enough(element, link) {
                tree.truncate(next + 1);
                break;
            }
            for (link, other) in
                self.links(element, ways).filter(|each| self.is_there[each.0 as usize])
            {
                if std::mem::replace(&mut colours[other as usize], colour) != colour {
                    tree.push((other, link));
                }
            }
        }
        tree
    }

    /// That some link leaves all that a search has reached.
    fn ways_out(
        &self,
        tree: &Tree,
        ways: [bool; 2],
        (colours, colour): (&[u32], u32),
    ) -> impl Iterator<Item = Literal> {
        let links = tree.iter().flat_map(move |own| self.links(own.0, ways));
        links
            .filter(move |each| colours[each.1 as usize] != colour)
            .filter_map(|each| self.obstacle(each.0))
    }

    /// For the members that do not reach all the others.
    fn unreached(&self, directions: &[[bool; 2]]) -> Vec<Fault> {
        let reason =
            |element| Some((element, self.find(element, &[ItemKind::Mark, ItemKind::Link])?));
        let members = self
            .elements()
            .filter_map(reason)
            .sorted_by_key(|each| self.item(each.1).when.len())
            .collect_vec();
        let mut faults = Vec::new();
        for &ways in directions {
            let mut colours = vec![NONE; self.graph.homes.len()];
            for &(start, own) in &members {
                let is_directed = ways != [true; 2];
                if colours[start as usize] != NONE || is_directed && faults.len() >= MAX_FAULTS {
                    continue;
                }
                let tree = self.search(start, ways, (&mut colours, start), |_, _| false);
                if let Some(other) = members.iter().find(|other| colours[other.0 as usize] != start)
                {
                    faults.push(
                        self.not_all([own, other.1])
                            .into_iter()
                            .chain(self.ways_out(&tree, ways, (&colours, start)))
                            .collect(),
                    );
                }
            }
        }
        faults
    }

    fn unreached_targets(&self) -> Vec<Fault> {
        let (mut colours, mut faults) = (vec![NONE; self.graph.homes.len()], Vec::new());
        for source in
            self.elements().filter(|&element| self.find(element, &[ItemKind::Mark]).is_some())
        {
            if colours[source as usize] == NONE {
                self.search(source, [true, false], (&mut colours, NONE - 1), |_, _| false);
            }
        }
        for target in self.elements() {
            let is_new = colours[target as usize] == NONE && faults.len() < MAX_FAULTS;
            let Some(own) = self.find(target, &[ItemKind::Target]).filter(|_| is_new) else {
                continue;
            };
            let tree = self.search(target, [false, true], (&mut colours, target), |_, _| false);
            let marks = tree
                .iter()
                .flat_map(|each| &self.items[each.0])
                .filter(|&&item| self.item(item).what == ItemKind::Mark);
            let ways = marks.filter_map(|&mark| self.obstacle(mark)).chain(self.ways_out(
                &tree,
                [false, true],
                (&colours, target),
            ));
            faults.push(self.not_all([own]).into_iter().chain(ways).collect());
        }
        faults
    }

    /// A shortest cycle through `link` among the links that are there, which it then takes away.
    fn cycle_through(&mut self, link: u32, ways: [bool; 2], colours: &mut [u32]) -> Option<Fault> {
        let [from, to] = self.item(link).ends;
        self.is_there[link as usize] = false;
        let tree = self.search(to, ways, (colours, link), |element, _| element == from);
        let (mut cycle, mut at) = (vec![link], from);
        for &(element, link) in
            tree.iter().rev().filter(|_| tree.last().is_some_and(|last| last.0 == from))
        {
            if element == at && link != NONE {
                cycle.push(link);
                at = self.item(link).ends[usize::from(self.item(link).ends[0] == at)];
            }
        }
        (at == to).then(|| self.not_all(cycle))
    }

    fn present_links(&self) -> Vec<u32> {
        (0..self.is_there.len() as u32)
            .filter(|&item| self.is_there[item as usize] && self.item(item).what == ItemKind::Link)
            .collect()
    }

    fn undirected_cycles(mut self) -> Vec<Fault> {
        let (mut parts, mut colours) =
            (UnionFind::new(self.graph.homes.len()), vec![NONE; self.graph.homes.len()]);
        let mut closing = self.present_links();
        closing.retain(|&link| !parts.union(self.item(link).ends[0], self.item(link).ends[1]));
        closing
            .into_iter()
            .take(16 * MAX_FAULTS)
            .filter_map(|link| self.cycle_through(link, [true; 2], &mut colours))
            .collect()
    }

    fn directed_cycles(mut self) -> Vec<Fault> {
        let links = self.present_links();
        let ends = links.iter().map(|&link| self.item(link).ends);
        let parts = strong_components(self.graph.homes.len(), ends);
        let inner = links.into_iter().filter(|&link| {
            self.item(link).ends.iter().map(|&end| parts[end as usize]).all_equal()
        });
        let (inner, mut colours) =
            (inner.take(16 * MAX_FAULTS).collect_vec(), vec![NONE; parts.len()]);
        inner
            .into_iter()
            .filter_map(|link| self.cycle_through(link, [true, false], &mut colours))
            .collect()
    }

    /// The items at an element that add to totals, each with its total and its amount.
    fn amounts(&self, element: u32) -> impl Iterator<Item = (u32, usize, i64)> {
        self.items[element].iter().filter_map(|&item| match self.item(item).what {
            ItemKind::Amount(total, amount) => Some((item, total, amount)),
            _ => None,
        })
    }

    /// A part that is already too large is a fault by itself. Otherwise it takes the whole component.
    fn bad_components(&self) -> Vec<Fault> {
        let (rules, mut faults) = (&self.graph.rules, Vec::new());
        let mut colours = vec![NONE; self.graph.homes.len()];
        for start in self.elements() {
            let Some(own) = self
                .find(start, &[ItemKind::Mark, ItemKind::Link])
                .filter(|_| colours[start as usize] == NONE)
            else {
                continue;
            };
            let (mut sums, mut is_doomed) = (vec![0; rules.total_count()], false);
            let mut tree = self.search(start, [true; 2], (&mut colours, start), |element, _| {
                let there = self.amounts(element).filter(|each| self.is_there[each.0 as usize]);
                is_doomed = there.map(|(_, total, amount)| sums[total] += amount).count() > 0
                    && !rules.may_pass(&sums, false);
                is_doomed
            });
            if !is_doomed && rules.may_pass(&sums, true) {
                continue;
            }
            let mut fault = self.not_all([own]);
            if is_doomed {
                tree = self.without_idle_branches(tree);
            } else {
                fault.extend(self.ways_out(&tree, [true; 2], (&colours, start)));
            }
            // If only totals that are too low are at fault, a part of the component would do no better.
            let needs_more = !is_doomed && rules.likes_large_components();
            fault.extend(self.not_all(tree.iter().map(|each| each.1).filter(|_| !needs_more)));
            for (item, ..) in tree.iter().flat_map(|each| self.amounts(each.0)) {
                match self.obstacle(item) {
                    Some(obstacle) => fault.extend((!is_doomed).then_some(obstacle)),
                    None => fault.extend(self.not_all([item].into_iter().filter(|_| !needs_more))),
                }
            }
            faults.push(fault);
        }
        faults
    }

    /// The part of a tree that holds together the elements with amounts.
    fn without_idle_branches(&self, mut tree: Tree) -> Tree {
        let mut needed = rustc_hash::FxHashSet::default();
        tree.reverse();
        tree.retain(|&(element, link)| {
            let stays = needed.contains(&element)
                || self.amounts(element).any(|each| self.is_there[each.0 as usize]);
            needed.extend(
                (stays && link != NONE).then(|| self.item(link).ends).into_iter().flatten(),
            );
            stays
        });
        tree
    }
}

/// For each of `count` elements, the number of its strong component under these links.
pub(super) fn strong_components(count: usize, links: impl Iterator<Item = [u32; 2]>) -> Vec<u32> {
    let graph = DiGraph::<(), ()>::from_edges(links.map(<(u32, u32)>::from));
    let mut parts = vec![NONE; count];
    for (part, number) in petgraph::algo::kosaraju_scc(&graph).iter().zip(0..) {
        part.iter().for_each(|node| parts[node.index()] = number);
    }
    parts
}
