//! The gluings of a triangulation, and what follows from them without faces.

use crate::error::{Result, bail};
use crate::limits::check_size;
use crate::{Perm, Skeleton};

/// Facet `facet` of `simplex` (the one opposite that vertex) is glued to
/// `neighbour`, each vertex v of it meeting vertex `perm.apply(v)` there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Gluing {
    /// The simplex on this side.
    pub simplex: usize,
    /// Its facet, named by the opposite vertex.
    pub facet: usize,
    /// The simplex on the other side, which may be the same one.
    pub neighbour: usize,
    /// Takes vertices of `simplex` to vertices of `neighbour`.
    pub perm: Perm,
}

const BOUNDARY: u32 = u32::MAX;

/// Simplices `0..size`, each with vertices `0..=dimension`, some of whose
/// facets are glued in pairs.
///
/// It need not be a manifold, connected or non-empty. Equality compares the
/// labelled gluings, not the isomorphism class.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Triangulation {
    dimension: usize,
    // Both are indexed by `slot`. A boundary facet keeps the identity.
    neighbours: Vec<u32>,
    perms: Vec<Perm>,
}

impl Triangulation {
    /// Builds a triangulation in linear time. Each gluing may be given from
    /// one side or from both.
    ///
    /// # Errors
    /// If the dimension or size is beyond [`max_size`](crate::max_size), a
    /// number is out of range, or a facet is glued to itself or in two ways.
    pub fn from_gluings(
        dimension: usize,
        size: usize,
        gluings: impl IntoIterator<Item = Gluing>,
    ) -> Result<Self> {
        let mut triangulation = Self::unglued(dimension, size)?;
        for Gluing { simplex, facet, neighbour, perm } in gluings {
            triangulation.glue(simplex, facet, neighbour, perm)?;
        }
        Ok(triangulation)
    }

    pub(crate) fn unglued(dimension: usize, size: usize) -> Result<Self> {
        let mut triangulation =
            Triangulation { dimension, neighbours: Vec::new(), perms: Vec::new() };
        triangulation.add_simplices(size)?;
        Ok(triangulation)
    }

    /// Appends unglued simplices and returns the first of them.
    pub(crate) fn add_simplices(&mut self, count: usize) -> Result<usize> {
        check_size(self.dimension, count)?;
        let first = self.size();
        check_size(self.dimension, first + count)?;
        let slots = (first + count) * (self.dimension + 1);
        self.neighbours.resize(slots, BOUNDARY);
        self.perms.resize(slots, Perm::identity(self.dimension + 1));
        Ok(first)
    }

    /// Makes a gluing, unless it is already there.
    pub(crate) fn glue(
        &mut self,
        simplex: usize,
        facet: usize,
        neighbour: usize,
        perm: Perm,
    ) -> Result<()> {
        let (dimension, size) = (self.dimension, self.size());
        if simplex.max(neighbour) >= size {
            bail!(
                "there is no simplex {}: the size is {size} and simplices count from 0",
                simplex.max(neighbour)
            );
        }
        if facet > dimension {
            bail!("simplex {simplex} has no facet {facet} in dimension {dimension}");
        }
        if perm.degree() != dimension + 1 {
            bail!(
                "facet {facet} of simplex {simplex} is glued by {perm}, which does not permute 0 to {dimension}"
            );
        }
        let opposite = perm.apply(facet);
        if (neighbour, opposite) == (simplex, facet) {
            bail!("facet {facet} of simplex {simplex} is glued to itself");
        }
        if self.adjacent(simplex, facet) == Some((neighbour, perm)) {
            return Ok(());
        }
        let sides =
            [(simplex, facet, neighbour, perm), (neighbour, opposite, simplex, perm.inverse())];
        for (simplex, facet, ..) in sides {
            if self.adjacent(simplex, facet).is_some() {
                bail!("facet {facet} of simplex {simplex} is glued in two different ways");
            }
        }
        for (simplex, facet, neighbour, perm) in sides {
            let slot = self.slot(simplex, facet);
            self.neighbours[slot] = neighbour as u32;
            self.perms[slot] = perm;
        }
        Ok(())
    }

    /// Makes a gluing that is valid by construction.
    pub(crate) fn join(&mut self, simplex: usize, facet: usize, neighbour: usize, perm: Perm) {
        self.glue(simplex, facet, neighbour, perm).expect("the construction glues each facet once");
    }

    #[inline]
    fn slot(&self, simplex: usize, facet: usize) -> usize {
        assert!(facet <= self.dimension, "the facet is out of range");
        simplex * (self.dimension + 1) + facet
    }

    /// The dimension of the simplices.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of simplices.
    #[inline]
    pub fn size(&self) -> usize {
        self.neighbours.len() / (self.dimension + 1)
    }

    /// The simplex across a facet and the map of vertices into it, or `None`
    /// for a boundary facet.
    ///
    /// # Panics
    /// If the simplex or the facet is out of range.
    #[inline]
    pub fn adjacent(&self, simplex: usize, facet: usize) -> Option<(usize, Perm)> {
        let slot = self.slot(simplex, facet);
        let neighbour = self.neighbours[slot];
        (neighbour != BOUNDARY).then(|| (neighbour as usize, self.perms[slot]))
    }

    /// Every (simplex, facet), in order.
    pub(crate) fn facets(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        let dimension = self.dimension;
        (0..self.size()).flat_map(move |simplex| (0..=dimension).map(move |facet| (simplex, facet)))
    }

    /// Each gluing once, from its lesser (simplex, facet), in that order.
    pub fn gluings(&self) -> impl Iterator<Item = Gluing> + '_ {
        self.facets().filter_map(|(simplex, facet)| {
            let (neighbour, perm) = self.adjacent(simplex, facet)?;
            ((simplex, facet) < (neighbour, perm.apply(facet))).then_some(Gluing {
                simplex,
                facet,
                neighbour,
                perm,
            })
        })
    }

    /// The arcs of the dual graph, whose nodes are the simplices: one for each
    /// of the [`gluings`](Self::gluings), so with loops and parallel arcs.
    pub fn dual_arcs(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.gluings().map(|gluing| (gluing.simplex, gluing.neighbour))
    }

    /// The unglued facets as (simplex, facet), in order.
    pub fn boundary_facets(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.facets().filter(|&(simplex, facet)| self.adjacent(simplex, facet).is_none())
    }

    /// The simplices of each connected component, in breadth-first order from
    /// its lowest. Linear time.
    pub fn components(&self) -> Vec<Vec<usize>> {
        let mut seen = vec![false; self.size()];
        let mut components = Vec::new();
        for first in 0..self.size() {
            if std::mem::replace(&mut seen[first], true) {
                continue;
            }
            let mut members = vec![first];
            let mut next = 0;
            while let Some(&simplex) = members.get(next) {
                next += 1;
                for (neighbour, _) in
                    (0..=self.dimension).filter_map(|facet| self.adjacent(simplex, facet))
                {
                    if !std::mem::replace(&mut seen[neighbour], true) {
                        members.push(neighbour);
                    }
                }
            }
            components.push(members);
        }
        components
    }

    /// Computes the faces of every dimension, in time O(d² · 2^d · size).
    pub fn skeleton(&self) -> Skeleton {
        Skeleton::new(self)
    }

    /// The isomorphic triangulation in which simplex s has the number
    /// `images[s].0`, and its vertex v the number `images[s].1.apply(v)`.
    ///
    /// # Errors
    /// Unless `images` permutes the simplices, and the vertices of each.
    pub fn relabelled(&self, images: &[(usize, Perm)]) -> Result<Self> {
        let mut unused = vec![true; self.size()];
        let is_bijection = images.len() == self.size()
            && images.iter().all(|&(simplex, perm)| {
                perm.degree() == self.dimension + 1
                    && unused.get_mut(simplex).is_some_and(std::mem::take)
            });
        if !is_bijection {
            bail!("a relabelling must permute the simplices, and the vertices of each");
        }
        let gluings = self.gluings().map(|gluing| {
            let (simplex, here) = images[gluing.simplex];
            let (neighbour, there) = images[gluing.neighbour];
            Gluing {
                simplex,
                facet: here.apply(gluing.facet),
                neighbour,
                perm: there * gluing.perm * here.inverse(),
            }
        });
        Self::from_gluings(self.dimension, self.size(), gluings)
    }
}
