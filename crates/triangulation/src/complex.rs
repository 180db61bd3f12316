//! Simplicial complexes, which need not be made of gluings.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::error::{Error, Result, bail};
use crate::limits::MAX_COMPLEX_FACES;

/// A finite simplicial complex. Unlike a [`Triangulation`](crate::Triangulation), it may have facets
/// of several dimensions, branch or be pinched.
///
/// A face is given by its dimension and its index. Vertices are numbered in the order of their
/// labels, and the faces of each dimension lexicographically. A face's own vertices 0, 1, … are its
/// vertices in increasing order. Methods panic on a face out of range unless they return an `Option`.
///
/// ```
/// use triangulation::Complex;
///
/// let kite = Complex::from_facets([vec![1, 2, 3], vec![3, 4]])?;
/// assert_eq!(kite.face_counts(), [4, 4, 1]);
/// assert_eq!(kite.name(1, 3), "3-4");
/// # Ok::<(), triangulation::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Complex {
    labels: Vec<String>,
    layers: Vec<Layer>,
    /// Why the list that it was read from gives no gluings.
    pub(crate) obstacle: Option<Error>,
}

/// The faces of one dimension i. Each takes i + 1 places in both lists, but a vertex has no facets.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Layer {
    vertices: Vec<u32>,
    facets: Vec<u32>,
}

impl Complex {
    /// The complex of these faces and all their subsets, in time near-linear in its Hasse diagram.
    /// A listed face may lie in another.
    ///
    /// # Errors
    /// If there is no vertex, a face repeats a vertex, or there are more than [`MAX_COMPLEX_FACES`].
    pub fn from_facets<L: Ord + ToString>(
        facets: impl IntoIterator<Item = impl IntoIterator<Item = L>>,
    ) -> Result<Self> {
        let facets = facets.into_iter().map(|facet| facet.into_iter().sorted().collect_vec());
        let facets = facets.collect_vec();
        if let Some(facet) =
            facets.iter().find(|facet| facet.windows(2).any(|two| two[0] == two[1]))
        {
            let labels = facet.iter().take(16).map(L::to_string).join(",");
            bail!("the facet [{labels}] repeats a vertex");
        }
        let labels = facets.iter().flatten().sorted().dedup().collect_vec();
        let number = |label| labels.partition_point(|&other| other < label) as u32;
        let numbered = facets.iter().map(|facet| facet.iter().map(number).collect()).collect();
        Self::closure(labels.into_iter().map(L::to_string).collect(), numbered)
    }

    /// Works from the top down, so that each face is met once from each face just above it.
    fn closure(labels: Vec<String>, mut listed: Vec<Vec<u32>>) -> Result<Self> {
        listed.sort_by_key(|face| Reverse(face.len()));
        let most = listed.first().map_or(0, Vec::len);
        if most == 0 {
            bail!("the facet list is empty, so it has no dimension");
        }
        let too_many = || {
            Error::limit(format!(
                "the complex has more faces than the limit of {MAX_COMPLEX_FACES}"
            ))
        };
        if most > MAX_COMPLEX_FACES.ilog2() as usize {
            return Err(too_many());
        }
        let mut listed = listed.iter().peekable();
        let (mut layers, mut room) = (vec![Layer::default(); most + 1], MAX_COMPLEX_FACES);
        for size in (1..=most).rev() {
            let mut numbers = FxHashMap::<Box<[u32]>, u32>::default();
            let mut number = |face: &[u32]| match (numbers.get(face), numbers.len()) {
                (Some(&known), _) => Ok(known),
                (None, next) if next < room => {
                    numbers.insert(face.into(), next as u32);
                    Ok(next as u32)
                }
                _ => Err(too_many()),
            };
            let (above, mut facet) = (&mut layers[size], Vec::new());
            for face in above.vertices.chunks(size + 1) {
                face[..size].clone_into(&mut facet);
                above.facets.push(number(&facet)?);
                for omitted in (0..size).rev() {
                    facet[omitted] = face[omitted + 1];
                    above.facets.push(number(&facet)?);
                }
            }
            while let Some(face) = listed.next_if(|face| face.len() == size) {
                number(face)?;
            }
            room -= numbers.len();
            let (mut indices, mut vertices) = (vec![0; numbers.len()], Vec::new());
            for ((face, number), index) in numbers.into_iter().sorted_unstable().zip(0..) {
                indices[number as usize] = index;
                vertices.extend(face);
            }
            above.facets.iter_mut().for_each(|facet| *facet = indices[*facet as usize]);
            layers[size - 1].vertices = vertices;
        }
        layers.pop();
        Ok(Complex { labels, layers, obstacle: None })
    }

    /// The largest dimension of a face.
    pub fn dimension(&self) -> usize {
        self.layers.len() - 1
    }

    /// The number of faces of one dimension.
    pub fn face_count(&self, dimension: usize) -> usize {
        self.layers[dimension].vertices.len() / (dimension + 1)
    }

    /// The numbers of vertices, edges, ….
    pub fn face_counts(&self) -> Vec<usize> {
        (0..=self.dimension()).map(|dimension| self.face_count(dimension)).collect()
    }

    /// The label of each vertex.
    pub fn labels(&self) -> &[String] {
        &self.labels
    }

    /// The vertices of a face, ascending.
    pub fn vertices(&self, dimension: usize, face: usize) -> &[u32] {
        &self.layers[dimension].vertices[face * (dimension + 1)..][..=dimension]
    }

    /// The facets of a face in lexicographic order, so the first lacks its last vertex.
    pub(crate) fn facets(&self, dimension: usize, face: usize) -> &[u32] {
        if dimension == 0 {
            return &[];
        }
        &self.layers[dimension].facets[face * (dimension + 1)..][..=dimension]
    }

    /// The index of the face on these vertices, which are ascending. A binary search.
    pub fn face_on(&self, vertices: &[u32]) -> Option<usize> {
        let dimension = vertices.len().checked_sub(1).filter(|&own| own <= self.dimension())?;
        let (mut low, mut high) = (0, self.face_count(dimension));
        while high - low > 1 {
            let middle = low.midpoint(high);
            *if self.vertices(dimension, middle) <= vertices { &mut low } else { &mut high } =
                middle;
        }
        (self.vertices(dimension, low) == vertices).then_some(low)
    }

    /// The labels of a face's vertices, as in `1-2-4`.
    pub fn name(&self, dimension: usize, face: usize) -> String {
        self.vertices(dimension, face).iter().map(|&vertex| &self.labels[vertex as usize]).join("-")
    }

    /// The (dimension, index) of the face with this [name](Self::name), whose labels may come in any
    /// order. Takes time linear in the vertices.
    pub fn face_named(&self, name: &str) -> Option<(usize, usize)> {
        let (mut vertices, mut rest) = (Vec::new(), Some(name));
        // A label may itself hold `-`, so the longest that fits is taken.
        while let Some(text) = rest {
            let fits = |label: &&String| {
                text.strip_prefix(*label)
                    .is_some_and(|after| after.is_empty() || after.starts_with('-'))
            };
            let found = self.labels.iter().zip(0..).filter(|(label, _)| fits(label));
            let (label, vertex) = found.max_by_key(|(label, _)| label.len())?;
            vertices.push(vertex);
            rest = text[label.len()..].strip_prefix('-');
        }
        vertices.sort_unstable();
        Some((vertices.len() - 1, self.face_on(&vertices)?))
    }

    /// The (dimension, index) of each face that lies in no other. Linear time.
    pub fn maximal_faces(&self) -> Vec<(usize, usize)> {
        let of_dimension = |dimension: usize| {
            let mut is_maximal = vec![true; self.face_count(dimension)];
            let above = self.layers.get(dimension + 1).map_or(&[][..], |layer| &layer.facets);
            above.iter().for_each(|&facet| is_maximal[facet as usize] = false);
            is_maximal.into_iter().positions(|is| is).map(move |face| (dimension, face))
        };
        (0..=self.dimension()).flat_map(of_dimension).collect()
    }

    /// The vertices of each connected component, ascending. Near-linear time.
    pub fn components(&self) -> Vec<Vec<u32>> {
        let mut parents = (0..self.labels.len() as u32).collect_vec();
        let root = |parents: &mut [u32], mut vertex: u32| {
            while parents[vertex as usize] != vertex {
                parents[vertex as usize] = parents[parents[vertex as usize] as usize];
                vertex = parents[vertex as usize];
            }
            vertex
        };
        for ends in self.layers.get(1).into_iter().flat_map(|edges| edges.vertices.chunks(2)) {
            let [a, b] = [ends[0], ends[1]].map(|end| root(&mut parents, end));
            parents[a.max(b) as usize] = a.min(b);
        }
        let mut components = vec![Vec::new(); parents.len()];
        for vertex in 0..parents.len() as u32 {
            components[root(&mut parents, vertex) as usize].push(vertex);
        }
        components.retain(|component| !component.is_empty());
        components
    }

    /// The error for a question that needs gluings. If this was read from a list, it says why that
    /// gave none: the list is not pure, branches, is pinched, or has a dimension that gluings do not take.
    pub fn lacks_gluings(&self) -> Error {
        let error = self
            .obstacle
            .clone()
            .unwrap_or_else(|| Error::new("the input is a simplicial complex"));
        error.at("this needs gluings")
    }
}
