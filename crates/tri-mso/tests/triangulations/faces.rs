//! Faces and subface relations straight from the gluings, without the skeleton.

use std::collections::BTreeSet;

use itertools::Itertools;
use tri_mso::mso::{Placement, Sort, Structure, Symbol, Vocabulary};
use tri_mso::triangulation::Triangulation;
use tri_mso::{Face, Problem};

/// A simplex, and some of its vertices in order.
type Appearance = (usize, Vec<usize>);

pub(crate) struct Faces {
    dimension: usize,
    pub(crate) names: Vec<Face>,
    /// For each face, its first appearance and all that the gluings identify with it.
    orbits: Vec<(Appearance, BTreeSet<Appearance>)>,
}

fn orbit(triangulation: &Triangulation, start: Appearance) -> BTreeSet<Appearance> {
    let (mut orbit, mut pending) = (BTreeSet::new(), vec![start]);
    while let Some((simplex, vertices)) = pending.pop() {
        if orbit.insert((simplex, vertices.clone())) {
            let facets = (0..=triangulation.dimension()).filter(|facet| !vertices.contains(facet));
            for (next, perm) in facets.filter_map(|facet| triangulation.adjacent(simplex, facet)) {
                pending.push((next, vertices.iter().map(|&vertex| perm.apply(vertex)).collect()));
            }
        }
    }
    orbit
}

impl Faces {
    pub(crate) fn new(triangulation: &Triangulation) -> Self {
        let dimension = triangulation.dimension();
        let mut faces = Faces { dimension, names: Vec::new(), orbits: Vec::new() };
        for i in 0..=dimension {
            let (mut seen, start) = (BTreeSet::new(), faces.names.len());
            let subsets = (0..=dimension).combinations(i + 1);
            for first in (0..triangulation.size()).cartesian_product(subsets) {
                if !seen.contains(&first) {
                    let orbit = orbit(triangulation, first.clone());
                    for (simplex, vertices) in &orbit {
                        seen.insert((*simplex, vertices.iter().copied().sorted().collect()));
                    }
                    faces.names.push(Face::new(i, faces.names.len() - start));
                    faces.orbits.push((first, orbit));
                }
            }
        }
        faces
    }

    /// Every p with `f <=[p] g`.
    pub(crate) fn sequences(&self, f: u32, g: u32) -> Vec<Vec<u8>> {
        let (((_, lower), orbit), ((simplex, upper), _)) =
            (&self.orbits[f as usize], &self.orbits[g as usize]);
        let placed = |p: &Vec<u8>| p.iter().map(|&vertex| upper[usize::from(vertex)]).collect();
        let candidates = (0..upper.len() as u8).permutations(lower.len());
        candidates.filter(|p| orbit.contains(&(*simplex, placed(p)))).collect()
    }

    /// Whether the other vertices of `g` and then `p` are an even permutation.
    pub(crate) fn sign(&self, p: &[u8], g: u32) -> bool {
        let others = (0..=self.names[g as usize].dimension() as u8).filter(|x| !p.contains(x));
        triangulation::Perm::new(others.chain(p.iter().copied()).map(usize::from))
            .unwrap()
            .is_even()
    }

    /// The numbers of the faces of one dimension.
    pub(crate) fn of_dimension(&self, dimension: usize) -> Vec<u32> {
        self.names
            .iter()
            .positions(|face| face.dimension() == dimension)
            .map(|x| x as u32)
            .collect()
    }

    pub(crate) fn structure(&self, problem: &Problem) -> Structure {
        let vocabulary = Vocabulary::Triangulation(self.dimension as u8);
        let sizes = (0..=self.dimension).map(|i| self.count(i)).collect_vec();
        let mut structure = Structure::new(vocabulary, &sizes).unwrap();
        for relation in problem.relations(vocabulary) {
            let Symbol::Subface(placement) = relation.symbol() else { unreachable!() };
            let holds = |pair: &Vec<u32>| {
                let found = self.sequences(pair[0], pair[1]);
                match placement {
                    Placement::Any => !found.is_empty(),
                    Placement::Once => found.len() == 1,
                    Placement::Sequence(p) => found.contains(p),
                    Placement::Vertices(set) => found.iter().any(|p| p.iter().sorted().eq(set)),
                    Placement::Signed(set, sign) => found.iter().any(|p| {
                        self.sign(p, pair[1]) == *sign
                            && set.iter().all(|set| p.iter().sorted().eq(set))
                    }),
                    _ => unreachable!(),
                }
            };
            let columns = relation.sorts().iter().map(|&sort| structure.elements(sort));
            let tuples = columns.multi_cartesian_product().filter(holds).concat();
            structure.insert(relation, tuples).unwrap();
        }
        structure
    }

    /// The sorts that evaluation by definition can afford sets of.
    pub(crate) fn small_sorts(&self) -> Vec<Sort> {
        (0..=self.dimension).filter(|&i| self.count(i) <= 5).map(|i| Sort::Face(i as u8)).collect()
    }

    fn count(&self, dimension: usize) -> usize {
        self.names.iter().filter(|face| face.dimension() == dimension).count()
    }
}
