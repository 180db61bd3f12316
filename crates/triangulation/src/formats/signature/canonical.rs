//! The least signature over all labellings.

use super::encode::{Encoder, concatenate, with_size};
use crate::error::{Error, Result};
use crate::{Perm, Triangulation};

/// The most facets that the search visits: some tens of seconds of work.
const MAX_STEPS: u64 = 1 << 32;

fn too_long() -> Error {
    Error::limit(format!(
        "the search for a canonical signature is beyond the limit of {MAX_STEPS} steps"
    ))
}

impl Triangulation {
    /// The first-generation signature that isomorphic triangulations share. It
    /// equals Regina's `isoSig()`.
    ///
    /// It tries (d + 1)! labellings of each simplex, drops each at its first
    /// worse character, and skips simplices that a symmetry has covered. That is
    /// near-linear time on most inputs, and quadratic where the dual graph looks
    /// the same from every simplex, as in a torus bundle.
    ///
    /// # Errors
    /// If the search is beyond 2³² steps. [`Self::signature`] has no such limit.
    pub fn canonical_signature(&self) -> Result<String> {
        Ok(self.canonical_form()?.0)
    }

    /// The canonical signature, and for each of its simplices, which one that is here and what its
    /// vertices are here.
    pub(super) fn canonical_form(&self) -> Result<(String, Vec<(usize, Perm)>)> {
        let degree = self.dimension() + 1;
        // A labelling takes a few steps for each facet of its first simplex.
        if self.size() as u64 * Perm::count(degree) * degree as u64 > MAX_STEPS / 8 {
            return Err(too_long());
        }
        let mut encoder = Encoder::new(self);
        let mut orbits = Orbits((0..self.size()).collect());
        let mut parts = Vec::new();
        for mut component in self.components() {
            component.sort_unstable();
            let (text, start) = least_text(&component, degree, &mut encoder, &mut orbits)?;
            encoder.walk(start.0, start.1, None);
            let origins = encoder.order.iter().map(|&simplex| (simplex, encoder.label(simplex).1));
            parts.push((with_size(component.len(), &text), origins.collect::<Vec<_>>()));
        }
        parts.sort_by(|a, b| a.0.cmp(&b.0));
        let (texts, origins): (_, Vec<_>) = parts.into_iter().unzip();
        Ok((concatenate(texts), origins.concat()))
    }
}

/// Also gives the start of the walk that has it.
fn least_text(
    component: &[usize],
    degree: usize,
    encoder: &mut Encoder,
    orbits: &mut Orbits,
) -> Result<(Vec<u8>, (usize, Perm))> {
    let (mut best, mut best_order) = (Vec::new(), Vec::new());
    let mut start = (component[0], Perm::identity(degree));
    for &first in component {
        for vertices in (0..).map_while(|index| Perm::from_lex_index(degree, index)) {
            if orbits.least(first) < first {
                break;
            }
            if encoder.steps > MAX_STEPS {
                return Err(too_long());
            }
            if !encoder.walk(first, vertices, Some(&best[..]).filter(|best| !best.is_empty())) {
                continue;
            }
            if encoder.text == best {
                // Two walks with one text differ by an automorphism.
                encoder.order.iter().zip(&best_order).for_each(|(&a, &b)| orbits.merge(a, b));
            } else {
                best.clone_from(&encoder.text);
                best_order.clone_from(&encoder.order);
                start = (first, vertices);
            }
        }
    }
    Ok((best, start))
}

/// A union-find of simplices under the automorphisms found so far.
struct Orbits(Vec<usize>);

impl Orbits {
    fn least(&mut self, mut simplex: usize) -> usize {
        while self.0[simplex] != simplex {
            self.0[simplex] = self.0[self.0[simplex]];
            simplex = self.0[simplex];
        }
        simplex
    }

    fn merge(&mut self, a: usize, b: usize) {
        let (a, b) = (self.least(a), self.least(b));
        self.0[a.max(b)] = a.min(b);
    }
}
