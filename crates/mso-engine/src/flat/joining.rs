//! Meets a clause about connectedness or reachability by cheapest paths, each to the nearest element
//! that is still cut off. Mending one fault at a time would wander.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::graphs::{ItemKind, LinkGraph, LinkItem};
use super::literal::Literal;
use crate::base::{Lists, NONE};
use crate::compile::PathKind;

impl LinkGraph {
    /// Literals that would join up what the `letters` leave apart. `price` is asked about false ones.
    pub(super) fn joining(&self, letters: &[u32], price: impl Fn(Literal) -> f64) -> Vec<Literal> {
        let is_directed = match self.kind {
            PathKind::Connected => false,
            PathKind::Reachable => true,
            _ => return Vec::new(),
        };
        let missing =
            |item: &LinkItem| item.when.clone().into_iter().filter(|own| !own.holds(letters));
        let prices = self.items.iter().map(|item| missing(item).map(&price).sum()).collect_vec();
        let (count, numbered) = (self.homes.len(), self.items.iter().zip(0..));
        let links = numbered.clone().filter(|each| each.0.what == ItemKind::Link);
        let starts = links.flat_map(|(link, number)| {
            link.ends
                .into_iter()
                .take(if is_directed { 1 } else { 2 })
                .map(move |end| (end, number))
        });
        let leaving: Lists = Lists::grouped(count, starts);
        let mut is_wanted = vec![false; count];
        for item in self.items.iter().filter(|item| missing(item).next().is_none()) {
            if !is_directed || item.what == ItemKind::Target {
                item.ends.into_iter().for_each(|end| is_wanted[end as usize] = true);
            }
        }
        // For each element: the price of reaching it, and the item by which. The bits of prices that are
        // not negative are in their order.
        let (mut best, mut queue) = (vec![(f64::INFINITY, NONE); count], BinaryHeap::new());
        let reach =
            |best: &mut [(f64, u32)], queue: &mut BinaryHeap<_>, element: u32, way: (f64, u32)| {
                if way.0 < best[element as usize].0 || way.1 == NONE {
                    best[element as usize] = (way.0.abs(), way.1);
                    queue.push(Reverse((way.0.abs().to_bits(), element)));
                }
            };
        for (mark, number) in numbered.filter(|each| is_directed && each.0.what == ItemKind::Mark) {
            reach(&mut best, &mut queue, mark.ends[0], (prices[number as usize], number));
        }
        if let Some(first) = is_wanted.iter().position(|&own| own && !is_directed) {
            reach(&mut best, &mut queue, first as u32, (0.0, NONE));
        }
        let mut literals = Vec::new();
        while let Some(Reverse((bits, element))) = queue.pop() {
            let other_end = |item: u32, own: u32| {
                let ends = self.items[item as usize].ends;
                ends[usize::from(ends[0] == own)]
            };
            let (so_far, mut at) = (best[element as usize].0, element);
            if bits != so_far.to_bits() {
                continue;
            }
            if std::mem::take(&mut is_wanted[element as usize]) {
                // The path is paid for, so further ones may start anywhere on it.
                while best[at as usize].1 != NONE {
                    let item = best[at as usize].1;
                    literals.extend(missing(&self.items[item as usize]));
                    reach(&mut best, &mut queue, at, (0.0, NONE));
                    at = other_end(item, at);
                }
            }
            for &link in &leaving[element] {
                let way = (so_far + prices[link as usize], link);
                reach(&mut best, &mut queue, other_end(link, element), way);
            }
        }
        literals
    }
}
