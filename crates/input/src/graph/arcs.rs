//! The arcs of a graph, and the rule by which two opposite ones are one.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::attributes::Attributes;

pub(super) const NO_COLOUR: u32 = u32::MAX;

#[derive(Clone, Debug, Default)]
pub(super) struct Arcs {
    pub(super) ends: Vec<(u32, u32)>,
    /// Empty if no arc has a colour.
    pub(super) colours: Vec<u32>,
    pub(super) attributes: Attributes,
    /// Whether the order of an arc's ends matters.
    pub(super) is_directed: bool,
    /// Each arc that is parallel to earlier ones, ascending, with how many those are.
    ranks: OnceLock<Vec<(u32, u32)>>,
    /// The arcs whose plain names would be shared, with their own.
    pub(super) renamed: OnceLock<FxHashMap<usize, String>>,
}

/// The ends and the colour that parallel arcs share, and an arc.
type Keyed = ((u32, u32, u32), u32);

/// What came of making opposite arcs one.
pub(super) struct Merged {
    pub(super) arcs: Arcs,
    /// An arc as listed, whose parallel listings could have been paired off or left apart.
    pub(super) doubtful: Option<usize>,
}

impl Arcs {
    pub(super) fn colour(&self, arc: usize) -> Option<usize> {
        self.colours.get(arc).filter(|&&colour| colour != NO_COLOUR).map(|&colour| colour as usize)
    }

    fn sorted(&self, arcs: impl Iterator<Item = usize>) -> Vec<Keyed> {
        let key = |arc: usize| {
            let (u, v) = self.ends[arc];
            let (u, v) = if self.is_directed { (u, v) } else { (u.min(v), u.max(v)) };
            ((u, v, self.colours.get(arc).copied().unwrap_or(NO_COLOUR)), arc as u32)
        };
        let mut keyed: Vec<_> = arcs.map(key).collect();
        keyed.sort_unstable();
        keyed
    }

    /// How many earlier arcs have the same ends and colour.
    pub(super) fn rank(&self, arc: usize) -> usize {
        let ranks = self.ranks.get_or_init(|| {
            let keyed = self.sorted(0..self.ends.len());
            let bundles = keyed.chunk_by(|a, b| a.0 == b.0);
            let later = bundles.flat_map(|bundle| bundle.iter().map(|arc| arc.1).zip(0..).skip(1));
            let mut ranks: Vec<_> = later.collect();
            ranks.sort_unstable();
            ranks
        });
        let found = ranks.binary_search_by_key(&(arc as u32), |ranked| ranked.0);
        found.map_or(0, |place| ranks[place].1 as usize)
    }

    pub(super) fn into_directed(self) -> Self {
        Arcs { is_directed: true, ranks: OnceLock::new(), renamed: OnceLock::new(), ..self }
    }

    /// Pairs the listings in one direction with those in the other, in order, and keeps the first
    /// of each pair. Whole edges take no part. Returns `None` if there is no pair.
    pub(super) fn merged(&self, is_whole: &[bool]) -> Option<Merged> {
        let direction = |arc: usize| self.ends[arc].0.cmp(&self.ends[arc].1);
        let halves = (0..self.ends.len()).filter(|&arc| !is_whole[arc] && direction(arc).is_ne());
        halves.clone().find(|&arc| direction(arc).is_gt())?;
        let mut partners: Vec<u32> = (0..self.ends.len() as u32).collect();
        let (mut pairs, mut doubtful) = (0, None);
        let keyed = self.sorted(halves);
        for bundle in keyed.chunk_by(|a, b| a.0 == b.0) {
            let arcs = || bundle.iter().map(|keyed| keyed.1);
            let forward = arcs().filter(|&arc| direction(arc as usize).is_lt());
            let backward = arcs().filter(|&arc| direction(arc as usize).is_gt());
            for (one, other) in forward.zip(backward) {
                (partners[one as usize], partners[other as usize]) = (other, one);
                pairs += 1;
                doubtful = doubtful.or((bundle.len() > 2).then_some(one.min(other) as usize));
            }
        }
        // A list that gives every arc both ways leaves no doubt.
        let doubtful = doubtful.filter(|_| 2 * pairs < keyed.len());
        (pairs > 0).then(|| Merged { arcs: self.with_pairs_joined(&partners), doubtful })
    }

    fn with_pairs_joined(&self, partners: &[u32]) -> Arcs {
        let (mut arcs, mut places) = (Arcs::default(), Vec::with_capacity(partners.len()));
        for (arc, &partner) in partners.iter().enumerate() {
            if (partner as usize) < arc {
                places.push(places[partner as usize]);
            } else {
                places.push(arcs.ends.len() as u32);
                arcs.ends.push(self.ends[arc]);
                arcs.colours.extend(self.colours.get(arc));
            }
        }
        arcs.attributes = self.attributes.clone();
        arcs.attributes.merge(partners, &places);
        arcs
    }
}
