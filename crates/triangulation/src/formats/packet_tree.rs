//! The order of the packets in a Regina data file.
//!
//! Regina writes a packet before any that refers to it. One that comes later in the tree is written
//! early, inside `<anon>`, and an `<anonref>` then gives it its place.

use rustc_hash::FxHashMap;

use super::Item;

pub(super) const ROOT: usize = 0;

#[derive(Default)]
struct Packet {
    items: Vec<Item>,
    /// The parent, and a count that orders its children. `None` outside the tree.
    place: Option<(usize, usize)>,
}

pub(super) struct PacketTree {
    packets: Vec<Packet>,
    /// The anonymous packets that have yet to be placed.
    unplaced: FxHashMap<String, usize>,
    placings: usize,
}

impl PacketTree {
    pub(super) fn new() -> Self {
        PacketTree { packets: vec![Packet::default()], unplaced: FxHashMap::default(), placings: 0 }
    }

    /// A new last child of `parent`, or a packet outside the tree.
    pub(super) fn add(&mut self, parent: Option<usize>) -> usize {
        let place = parent.map(|parent| self.last_place(parent));
        self.packets.push(Packet { items: Vec::new(), place });
        self.packets.len() - 1
    }

    pub(super) fn set_id(&mut self, packet: usize, id: String) {
        self.unplaced.insert(id, packet);
    }

    /// Makes the anonymous packet with this id, if there is one, the last child of `parent`.
    pub(super) fn place(&mut self, id: &str, parent: usize) -> Option<usize> {
        let packet = self.unplaced.remove(id)?;
        self.packets[packet].place = Some(self.last_place(parent));
        Some(packet)
    }

    fn last_place(&mut self, parent: usize) -> (usize, usize) {
        self.placings += 1;
        (parent, self.placings)
    }

    pub(super) fn items(&mut self, packet: usize) -> &mut Vec<Item> {
        &mut self.packets[packet].items
    }

    /// The items of the tree, each before those of its descendants.
    pub(super) fn into_items(mut self) -> Vec<Item> {
        let places =
            self.packets.iter().zip(0..).filter_map(|(packet, index)| Some((packet.place?, index)));
        let mut places: Vec<((usize, usize), usize)> = places.collect();
        places.sort_unstable();
        let (mut items, mut pending) = (Vec::new(), vec![ROOT]);
        while let Some(packet) = pending.pop() {
            items.append(&mut self.packets[packet].items);
            let [start, end] = [packet, packet + 1]
                .map(|parent| places.partition_point(|place| place.0.0 < parent));
            pending.extend(places[start..end].iter().rev().map(|place| place.1));
        }
        items
    }
}
