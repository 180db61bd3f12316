//! Works out a weight only once for all the tetrahedra that share it.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use mso_engine::Options;
use mso_engine::semiring::Semiring;
use rustc_hash::FxHashMap;

use super::symmetry::Tetrahedron;
use super::weights::Weights;

/// The store takes at most these bytes, and at most one in so many parts of the memory.
const MAX_BYTES: usize = 192 << 20;
const MEMORY_PARTS: f64 = 8.0;
/// Threads seldom meet on one of this many locks.
const SHARDS: usize = 32;

/// The weights of tetrahedra met so far. What it holds changes no value, only the time.
pub(super) struct Store<'a, S: Semiring> {
    weights: &'a Weights<S>,
    options: &'a Options,
    shards: [Mutex<FxHashMap<Tetrahedron, S::Value>>; SHARDS],
    bytes: AtomicUsize,
}

impl<'a, S: Semiring> Store<'a, S> {
    pub(super) fn new(weights: &'a Weights<S>, options: &'a Options) -> Self {
        Store { weights, options, shards: Default::default(), bytes: AtomicUsize::new(0) }
    }

    pub(super) fn weight(&self, colours: [u32; 6]) -> S::Value {
        let shape = Tetrahedron::new(colours);
        let [first, last] = self.weights.terms(shape);
        // A lookup takes as long as several terms of a small number type, or one of a large one.
        if last < first + if size_of::<S::Value>() <= 32 { 5 } else { 1 } {
            return self.weights.tetrahedron(shape);
        }
        let shard = &self.shards[(shape.triangles[0] + 7 * shape.triangles[2]) as usize % SHARDS];
        let locked = || shard.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = locked().get(&shape) {
            return known.clone();
        }
        let weight = self.weights.tetrahedron(shape);
        // A hash table is about half full.
        let own =
            2 * size_of::<(Tetrahedron, S::Value)>() + self.weights.semiring.heap_bytes(&weight);
        let bytes = self.bytes.load(Relaxed) + own;
        if bytes <= MAX_BYTES && self.options.affords(MEMORY_PARTS * bytes as f64) {
            self.bytes.fetch_add(own, Relaxed);
            locked().insert(shape, weight.clone());
        }
        weight
    }
}
