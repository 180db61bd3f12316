//! A priority queue for small integer keys.

use crate::NONE;

/// Keys from here up count as equal, which bounds the number of buckets.
const LARGEST_KEY: u64 = 1 << 16;

#[derive(Clone, Copy)]
struct Link {
    previous: u32,
    next: u32,
}

/// Each bucket is a circular list. The links of the nodes come first, then one head a key.
pub(crate) struct BucketQueue {
    links: Vec<Link>,
    node_count: usize,
    /// No bucket with a head before this one holds a node.
    lowest: usize,
}

impl BucketQueue {
    pub(crate) fn new(node_count: usize) -> Self {
        let mut links = Vec::with_capacity(node_count + 32);
        links.resize(node_count, Link { previous: NONE, next: NONE });
        Self { links, node_count, lowest: node_count }
    }

    /// Files `node` under `key`: first among its equals, or last if `behind`.
    pub(crate) fn set(&mut self, node: u32, key: u64, behind: bool) {
        self.remove(node);
        let head = self.node_count + key.min(LARGEST_KEY) as usize;
        for empty in self.links.len() as u32..=head as u32 {
            self.links.push(Link { previous: empty, next: empty });
        }
        let previous = if behind { self.links[head].previous } else { head as u32 };
        let next = self.links[previous as usize].next;
        self.links[node as usize] = Link { previous, next };
        self.links[previous as usize].next = node;
        self.links[next as usize].previous = node;
        self.lowest = self.lowest.min(head);
    }

    pub(crate) fn remove(&mut self, node: u32) {
        let Link { previous, next } = self.links[node as usize];
        if next != NONE {
            self.links[previous as usize].next = next;
            self.links[next as usize].previous = previous;
            self.links[node as usize].next = NONE;
        }
    }

    /// Takes out the first node with the least key.
    pub(crate) fn pop(&mut self) -> Option<u32> {
        loop {
            let first = self.links.get(self.lowest)?.next;
            if first as usize != self.lowest {
                self.remove(first);
                return Some(first);
            }
            self.lowest += 1;
        }
    }
}
