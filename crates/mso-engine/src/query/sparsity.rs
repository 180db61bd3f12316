//! Tells sparse links between elements from dense ones.

use super::database::Database;
use crate::base::{Interner, Short};
use crate::strategy::{DEGENERACY_GROWTH, FREE_DEGENERACY};

impl Database<'_> {
    /// Whether `links` between elements are about as sparse as the relations `sources`.
    ///
    /// Links that a first-order formula defines have bounded treewidth exactly when they hold no
    /// large biclique, and a bound on their degeneracy rules those out.
    pub(crate) fn is_sparse(
        &self,
        links: impl Iterator<Item = impl Iterator<Item = u32> + Clone> + Clone,
        sources: &[u32],
    ) -> bool {
        let mut degrees =
            vec![0; links.clone().flatten().max().map_or(0, |most| most as usize + 1)];
        links.clone().flatten().for_each(|element| degrees[element as usize] += 1);
        // Links between hubs alone can make a dense part.
        let is_hub = |element: u32| degrees[element as usize] > FREE_DEGENERACY;
        if !(0..degrees.len() as u32).any(is_hub) {
            return true;
        }
        let found = degeneracy(links.filter(|link| link.clone().all(is_hub)));
        let of_source = |&source: &u32| {
            let tuples = || self[source].tuples().map(|tuple| tuple.iter().copied());
            *self[source].degeneracy.get_or_init(|| degeneracy(tuples()))
        };
        found <= FREE_DEGENERACY
            || found <= DEGENERACY_GROWTH * sources.iter().map(of_source).max().unwrap_or(0)
    }
}

/// The least d such that elements can be removed one by one, each then in at most d links.
/// Links are taken as sets, and those of one element are ignored.
fn degeneracy(links: impl Iterator<Item = impl Iterator<Item = u32>>) -> usize {
    let mut distinct = Interner::default();
    for link in links {
        let mut link: Short = link.collect();
        link.sort_unstable();
        link.dedup();
        if link.len() > 1 {
            distinct.intern(&link);
        }
    }
    let links = distinct.lists();
    let incident = links.inverse(links.items().iter().max().map_or(0, |&most| most as usize + 1));
    let mut degrees: Vec<usize> = incident.iter().map(<[u32]>::len).collect();
    let mut removed = vec![false; links.len()];
    let mut waiting: Vec<u32> = (0..degrees.len() as u32).collect();
    let mut level = 0;
    loop {
        let mut ready: Vec<u32> =
            waiting.extract_if(.., |element| degrees[*element as usize] <= level).collect();
        while let Some(element) = ready.pop() {
            for &link in incident[element]
                .iter()
                .filter(|&&link| !std::mem::replace(&mut removed[link as usize], true))
            {
                for &other in &links[link] {
                    degrees[other as usize] -= 1;
                    if degrees[other as usize] == level {
                        ready.push(other);
                    }
                }
            }
        }
        if !removed.contains(&false) {
            return level;
        }
        level += 1;
    }
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn degeneracy_of_stars_cycles_and_cliques() {
        let of = |links: Vec<[u32; 2]>| degeneracy(links.iter().map(|link| link.iter().copied()));
        assert_eq!(of(vec![[3, 3]]), 0);
        assert_eq!(of((1..50).flat_map(|leaf| [[0, leaf], [leaf, 0]]).collect()), 1);
        assert_eq!(of((0..9).map(|node| [node, (node + 1) % 9]).collect()), 2);
        assert_eq!(of((0..7).array_combinations().collect()), 6);
    }
}
