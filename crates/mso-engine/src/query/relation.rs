//! Relations, indexed by each column on demand.

use std::ops::Index;
use std::sync::OnceLock;

use bitvec::vec::BitVec;
use itertools::Itertools;
use smallvec::SmallVec;

use crate::interner::Interner;
use crate::lists::Lists;

/// A relation this sparse is always accepted.
const FREE_DEGENERACY: usize = 12;

/// A set of tuples of elements.
pub(crate) struct Relation {
    arity: usize,
    /// Sorted, without repeats, end to end.
    tuples: Vec<u32>,
    columns: Vec<OnceLock<Column>>,
    degeneracy: OnceLock<usize>,
}

/// The tuples grouped by one column.
struct Column {
    least: u32,
    /// For each element from `least` on, the rest of each tuple that it is in.
    rests: Lists,
    distinct: Vec<u32>,
    present: BitVec,
}

impl Relation {
    fn new(arity: usize, tuples: Vec<u32>) -> Self {
        let tuples = match arity {
            1 => tuples.into_iter().sorted_unstable().dedup().collect(),
            2 => {
                let packed =
                    tuples.into_iter().tuples().map(|(a, b)| u64::from(a) << 32 | u64::from(b));
                packed
                    .sorted_unstable()
                    .dedup()
                    .flat_map(|pair| [(pair >> 32) as u32, pair as u32])
                    .collect()
            }
            _ => tuples.chunks(arity).sorted_unstable().dedup().flatten().copied().collect(),
        };
        Relation {
            arity,
            tuples,
            columns: (0..arity).map(|_| OnceLock::new()).collect(),
            degeneracy: OnceLock::new(),
        }
    }

    pub(crate) fn arity(&self) -> usize {
        self.arity
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.tuples.is_empty()
    }

    pub(crate) fn tuples(&self) -> std::slice::ChunksExact<'_, u32> {
        self.tuples.chunks_exact(self.arity)
    }

    fn column(&self, position: usize) -> &Column {
        self.columns[position].get_or_init(|| {
            let (least, most) =
                self.tuples().map(|tuple| tuple[position]).minmax().into_option().unwrap_or((0, 0));
            let span = (most - least) as usize + 1;
            let mut present = BitVec::repeat(false, span);
            self.tuples().for_each(|tuple| present.set((tuple[position] - least) as usize, true));
            let rests = self.tuples().flat_map(|tuple| {
                tuple[..position]
                    .iter()
                    .chain(&tuple[position + 1..])
                    .map(move |&other| (tuple[position] - least, other))
            });
            let rests = Lists::grouped(if self.arity == 1 { 0 } else { span }, rests);
            let distinct = present.iter_ones().map(|offset| least + offset as u32).collect();
            Column { least, rests, distinct, present }
        })
    }

    /// The elements at `position`, ascending.
    pub(crate) fn distinct(&self, position: usize) -> &[u32] {
        &self.column(position).distinct
    }

    /// The tuples with `element` at `position`, that position left out, sorted and end to end.
    #[inline]
    pub(crate) fn rests(&self, position: usize, element: u32) -> &[u32] {
        let column = self.column(position);
        let offset = element.wrapping_sub(column.least);
        if (offset as usize) < column.rests.len() { &column.rests[offset] } else { &[] }
    }

    #[inline]
    pub(crate) fn contains(&self, tuple: &[u32]) -> bool {
        match *tuple {
            [only] => {
                let column = self.column(0);
                column.present.get(only.wrapping_sub(column.least) as usize).is_some_and(|bit| *bit)
            }
            [first, second] => self.rests(0, first).binary_search(&second).is_ok(),
            _ => {
                let (rests, width) = (self.rests(0, tuple[0]), self.arity - 1);
                let (mut low, mut high) = (0, rests.len() / width);
                while low < high {
                    let middle = (low + high) / 2;
                    match rests[middle * width..][..width].cmp(&tuple[1..]) {
                        std::cmp::Ordering::Less => low = middle + 1,
                        std::cmp::Ordering::Equal => return true,
                        std::cmp::Ordering::Greater => high = middle,
                    }
                }
                false
            }
        }
    }
}

/// The relations of the structure that a formula uses, and those derived from them.
pub(crate) struct Database {
    element_count: usize,
    relations: Vec<Relation>,
    base: Vec<u32>,
    size: usize,
}

impl Database {
    pub(crate) fn new(element_count: usize) -> Self {
        Database { element_count, relations: Vec::new(), base: Vec::new(), size: element_count }
    }

    pub(crate) fn element_count(&self) -> usize {
        self.element_count
    }

    /// Elements and base tuples: the measure against which work counts as linear.
    pub(crate) fn size(&self) -> usize {
        self.size
    }

    pub(crate) fn base(&self) -> impl Iterator<Item = &Relation> {
        self.base.iter().map(|&relation| &self[relation])
    }

    pub(crate) fn add_base(&mut self, arity: usize, tuples: Vec<u32>) -> u32 {
        self.size += tuples.len() / arity;
        self.base.push(self.relations.len() as u32);
        self.relations.push(Relation::new(arity, tuples));
        self.relations.len() as u32 - 1
    }

    /// Adds a relation unless it is much denser than the `sources` it was derived from.
    pub(crate) fn add_derived(
        &mut self,
        arity: usize,
        tuples: Vec<u32>,
        sources: &[u32],
    ) -> Option<u32> {
        let relation = Relation::new(arity, tuples);
        (arity == 1 || self.is_sparse(relation.tuples(), sources)).then(|| {
            self.relations.push(relation);
            self.relations.len() as u32 - 1
        })
    }

    /// Whether `links` between elements are about as sparse as the relations `sources`.
    ///
    /// Links that a first-order formula defines have bounded treewidth exactly when they hold no
    /// large biclique, and a bound on their degeneracy rules those out.
    pub(crate) fn is_sparse<'a>(
        &self,
        links: impl Iterator<Item = &'a [u32]> + Clone,
        sources: &[u32],
    ) -> bool {
        let mut degrees =
            vec![0; links.clone().flatten().max().map_or(0, |&most| most as usize + 1)];
        links.clone().flatten().for_each(|&element| degrees[element as usize] += 1);
        // Links between hubs alone can make a dense part.
        let is_hub = |element: &u32| degrees[*element as usize] > FREE_DEGENERACY;
        let found = degeneracy(links.filter(|link| link.iter().all(is_hub)));
        let source = |&source: &u32| {
            *self[source].degeneracy.get_or_init(|| degeneracy(self[source].tuples()))
        };
        found <= FREE_DEGENERACY || found <= 3 * sources.iter().map(source).max().unwrap_or(0)
    }
}

impl Index<u32> for Database {
    type Output = Relation;

    fn index(&self, relation: u32) -> &Relation {
        &self.relations[relation as usize]
    }
}

/// The least d such that elements can be removed one by one, each then in at most d links.
/// Links are taken as sets, and those of one element are ignored.
fn degeneracy<'a>(links: impl Iterator<Item = &'a [u32]>) -> usize {
    let mut distinct = Interner::default();
    for link in links {
        let mut link = SmallVec::<[u32; 8]>::from_slice(link);
        link.sort_unstable();
        link.dedup();
        if link.len() > 1 {
            distinct.intern(&link);
        }
    }
    let links = distinct.lists();
    let incident = links.inverse(links.items().iter().max().map_or(0, |&most| most as usize + 1));
    let mut degrees: Vec<usize> = incident.iter().map(<[u32]>::len).collect();
    let mut removed: BitVec = BitVec::repeat(false, links.len());
    let mut waiting: Vec<u32> = (0..degrees.len() as u32).collect();
    let mut level = 0;
    loop {
        let mut ready: Vec<u32> =
            waiting.extract_if(.., |element| degrees[*element as usize] <= level).collect();
        while let Some(element) = ready.pop() {
            for &link in
                incident[element].iter().filter(|&&link| !removed.replace(link as usize, true))
            {
                for &other in &links[link] {
                    degrees[other as usize] -= 1;
                    if degrees[other as usize] == level {
                        ready.push(other);
                    }
                }
            }
        }
        if removed.all() {
            return level;
        }
        level += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn degeneracy_of_stars_cycles_and_cliques() {
        let of = |links: Vec<[u32; 2]>| degeneracy(links.iter().map(|link| &link[..]));
        assert_eq!(of(vec![[3, 3]]), 0);
        assert_eq!(of((1..50).flat_map(|leaf| [[0, leaf], [leaf, 0]]).collect()), 1);
        assert_eq!(of((0..9).map(|node| [node, (node + 1) % 9]).collect()), 2);
        assert_eq!(of((0..7).array_combinations().collect()), 6);
    }
}
