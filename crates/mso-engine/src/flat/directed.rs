//! Shrinks a directed graph some of whose links are sure to be there. Every solution stays one.

use itertools::Itertools;

use super::graphs::{ItemKind, LinkItem, strong_components};
use crate::base::Lists;

fn links(items: &[LinkItem]) -> impl Iterator<Item = &LinkItem> + Clone {
    items.iter().filter(|item| item.what == ItemKind::Link)
}

/// A link that lies on no cycle of possible links does not matter to acyclicity.
pub(super) fn trim_acyclic(count: usize, items: &mut Vec<LinkItem>) {
    let parts = strong_components(count, links(items).map(|link| link.ends));
    items.retain(|item| item.ends.iter().map(|&end| parts[end as usize]).all_equal());
    bypass(count, items);
}

/// What sure links lead to from sure sources is a source itself, and what cannot lead to any other
/// target does not matter.
pub(super) fn trim_reachable(count: usize, items: &mut Vec<LinkItem>) {
    let sure = items.iter().filter(|item| item.when.is_empty());
    let is_source = closure(count, sure, ItemKind::Mark, 0);
    items.retain(|item| !is_source[item.ends[1] as usize]);
    let leads_on = closure(count, items.iter(), ItemKind::Target, 1);
    items.retain(|item| leads_on[item.ends[1] as usize]);
    for item in items.iter_mut().filter(|item| is_source[item.ends[0] as usize]) {
        (item.what, item.ends[0]) = (ItemKind::Mark, item.ends[1]);
    }
    bypass(count, items);
}

/// The elements with an item of this kind, and all that links lead to when entered at this `side`.
fn closure<'i>(
    count: usize,
    items: impl Iterator<Item = &'i LinkItem> + Clone,
    kind: ItemKind,
    side: usize,
) -> Vec<bool> {
    let links = items.clone().filter(|item| item.what == ItemKind::Link);
    let onward: Lists =
        Lists::grouped(count, links.map(|link| (link.ends[side], link.ends[1 - side])));
    let mut waiting = items.filter(|item| item.what == kind).map(|item| item.ends[0]).collect_vec();
    let mut is_reached = vec![false; count];
    while let Some(element) = waiting.pop() {
        if !std::mem::replace(&mut is_reached[element as usize], true) {
            waiting.extend(&onward[element]);
        }
    }
    is_reached
}

/// Replaces each element that has only sure links by links from before it to after it, unless those
/// would be more.
fn bypass(count: usize, items: &mut Vec<LinkItem>) {
    let is_sure = |item: &LinkItem| {
        item.what == ItemKind::Link && item.when.is_empty() && item.ends[0] != item.ends[1]
    };
    let (mut after, mut before) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    let mut stays = vec![false; count];
    items.retain(|item| {
        let [from, to] = item.ends;
        if is_sure(item) {
            after[from as usize].push(to);
            before[to as usize].push(from);
        } else {
            (stays[from as usize], stays[to as usize]) = (true, true);
        }
        !is_sure(item)
    });
    let mut is_gone = vec![false; count];
    for element in (0..count).cycle().take(2 * count) {
        for ends in [&mut before[element], &mut after[element]] {
            ends.retain(|&other: &u32| !is_gone[other as usize]);
            ends.sort_unstable();
            ends.dedup();
        }
        let (entering, leaving) = (before[element].len(), after[element].len());
        if stays[element]
            || entering * leaving > entering + leaving
            || after[element].contains(&(element as u32))
        {
            continue;
        }
        is_gone[element] = true;
        let (sources, targets) =
            (std::mem::take(&mut before[element]), std::mem::take(&mut after[element]));
        for (&from, &to) in sources.iter().cartesian_product(&targets) {
            after[from as usize].push(to);
            before[to as usize].push(from);
        }
    }
    for (targets, from) in after.into_iter().zip(0..) {
        let left =
            targets.into_iter().filter(|&to| !is_gone[to as usize]).sorted_unstable().dedup();
        items.extend(left.map(|to| LinkItem {
            what: ItemKind::Link,
            ends: [from, to],
            when: Default::default(),
        }));
    }
}
