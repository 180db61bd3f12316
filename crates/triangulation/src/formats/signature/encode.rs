//! Writing first-generation signatures.

use super::digits::{LONG_SIZE, bit_length, perm_bits, write};
use crate::{Perm, Triangulation};

impl Triangulation {
    /// A first-generation signature that is not canonical, in linear time.
    ///
    /// It decodes to an isomorphic triangulation, in general labelled otherwise.
    pub fn signature(&self) -> String {
        let mut encoder = Encoder::new(self);
        let identity = Perm::identity(self.dimension() + 1);
        let parts = self.components().into_iter().map(|component| {
            encoder.walk(component[0], identity, None);
            (component.len(), encoder.text.clone())
        });
        concatenate(parts.map(|(size, body)| with_size(size, &body)).collect())
    }
}

fn size_characters(size: usize) -> usize {
    bit_length(size as u64).div_ceil(6)
}

/// The signature of a component, from what follows its size.
pub(super) fn with_size(size: usize, body: &[u8]) -> String {
    let mut text = Vec::new();
    if size as u64 >= LONG_SIZE {
        write(&mut text, LONG_SIZE, 1);
        write(&mut text, size_characters(size) as u64, 1);
    }
    write(&mut text, size as u64, size_characters(size));
    text.iter().chain(body).map(|&byte| char::from(byte)).collect()
}

pub(super) fn concatenate(components: Vec<String>) -> String {
    if components.is_empty() { "a".into() } else { components.concat() }
}

/// Walks one component after another, reusing its buffers.
pub(super) struct Encoder<'a> {
    triangulation: &'a Triangulation,
    /// The simplices in the order reached.
    pub(super) order: Vec<usize>,
    /// The signature of the last walk, less its size.
    pub(super) text: Vec<u8>,
    /// The facets visited by all walks so far.
    pub(super) steps: u64,
    /// By simplex: its place in `order`, and its old vertices in their new order.
    labels: Vec<Option<(usize, Perm)>>,
    /// The (simplex, old facet) of each gluing back to a simplex already reached.
    joins: Vec<(usize, usize)>,
}

impl<'a> Encoder<'a> {
    pub(super) fn new(triangulation: &'a Triangulation) -> Self {
        let labels = vec![None; triangulation.size()];
        Encoder {
            triangulation,
            order: Vec::new(),
            text: Vec::new(),
            steps: 0,
            labels,
            joins: Vec::new(),
        }
    }

    /// Encodes the component of `first`, whose new vertex i is `vertices.apply(i)`.
    /// Gives up and returns false as soon as the text sorts after `rival`.
    pub(super) fn walk(&mut self, first: usize, vertices: Perm, mut rival: Option<&[u8]>) -> bool {
        self.order.drain(..).for_each(|simplex| self.labels[simplex] = None);
        self.text.clear();
        self.joins.clear();
        self.reach(first, vertices);
        let (mut packed, mut held) = (0, 0);
        let mut place = 0;
        while let Some(&simplex) = self.order.get(place) {
            let (_, vertices) = self.label(simplex);
            for facet in vertices.images().iter() {
                let Some(action) = self.action(simplex, facet) else {
                    continue;
                };
                packed |= action << (2 * held);
                held += 1;
                if held == 3 {
                    if !self.emit(packed, 1, &mut rival) {
                        return false;
                    }
                    (packed, held) = (0, 0);
                }
            }
            place += 1;
        }
        (held == 0 || self.emit(packed, 1, &mut rival)) && self.emit_joins(&mut rival)
    }

    fn reach(&mut self, simplex: usize, vertices: Perm) {
        self.labels[simplex] = Some((self.order.len(), vertices));
        self.order.push(simplex);
    }

    pub(super) fn label(&self, simplex: usize) -> (usize, Perm) {
        self.labels[simplex].expect("the simplex has been reached")
    }

    /// The action at a facet, or `None` if it was glued from the other side.
    #[inline]
    fn action(&mut self, simplex: usize, facet: usize) -> Option<u64> {
        self.steps += 1;
        let Some((neighbour, perm)) = self.triangulation.adjacent(simplex, facet) else {
            return Some(0);
        };
        let (place, vertices) = self.label(simplex);
        let Some((neighbour_place, _)) = self.labels[neighbour] else {
            self.reach(neighbour, perm * vertices);
            return Some(1);
        };
        let is_done = if neighbour == simplex {
            vertices
                .images()
                .iter()
                .take_while(|&earlier| earlier != facet)
                .any(|earlier| earlier == perm.apply(facet))
        } else {
            neighbour_place < place
        };
        (!is_done).then(|| {
            self.joins.push((simplex, facet));
            2
        })
    }

    fn emit_joins(&mut self, rival: &mut Option<&[u8]>) -> bool {
        let triangulation = self.triangulation;
        let across =
            |(simplex, facet)| triangulation.adjacent(simplex, facet).expect("a join is a gluing");
        let size_width = size_characters(self.order.len());
        let perm_width = perm_bits(triangulation.dimension()).div_ceil(6);
        (0..self.joins.len())
            .all(|i| self.emit(self.label(across(self.joins[i]).0).0 as u64, size_width, rival))
            && (0..self.joins.len()).all(|i| {
                let (neighbour, perm) = across(self.joins[i]);
                let relabelled =
                    self.label(neighbour).1.inverse() * perm * self.label(self.joins[i].0).1;
                self.emit(relabelled.lex_index(), perm_width, rival)
            })
    }

    /// Appends a number. Returns false if that loses to the rival, and forgets
    /// the rival if it wins.
    #[inline]
    fn emit(&mut self, number: u64, width: usize, rival: &mut Option<&[u8]>) -> bool {
        let start = self.text.len();
        write(&mut self.text, number, width);
        let Some(other) = rival else { return true };
        let comparison = self.text[start..].iter().cmp(&other[start..start + width]);
        if comparison.is_lt() {
            *rival = None;
        }
        comparison.is_le()
    }
}
