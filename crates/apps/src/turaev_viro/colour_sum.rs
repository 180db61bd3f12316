//! One state sum: a formula on a triangulation, and which weight goes where.

use itertools::Itertools;
use mso::Problem;
use mso_engine::semiring::{Semiring, power};
use mso_engine::{Options, Site, Solver};
use rustc_hash::FxHashMap;
use tri_mso::Face;
use triangulation::{Skeleton, VertexLink};

use super::formula::{self, Members, Palette, TRIANGLES};
use super::store::Store;
use super::weights::Weights;
use crate::encoding::Encoding;
use crate::error::Result;
use crate::settings::Settings;
use crate::statement::Topic;

#[derive(Clone)]
pub(super) struct ColourSum {
    pub(super) palette: Palette,
    pub(super) problem: Problem,
    pub(super) solver: Solver<Face>,
    /// For each vertex, whether it has a weight.
    is_finite: Vec<bool>,
    paper: Option<PaperWeights>,
    pub(super) face_count: usize,
    options: Options,
}

/// The paper has no weight on triangles, so each triangle's goes to one tetrahedron beside it.
#[derive(Clone)]
struct PaperWeights {
    sets: FxHashMap<String, Members>,
    /// For each tetrahedron, whether it carries the triangle opposite each vertex.
    carried: Vec<[bool; 4]>,
}

impl ColourSum {
    pub(super) fn new(
        skeleton: &Skeleton,
        links: &[VertexLink],
        palette: Palette,
        settings: &Settings,
    ) -> Result<Self> {
        let topic = Topic::Colourings { r: palette.r, spacing: palette.spacing };
        let (statement, paper) = match settings.encoding {
            Encoding::Labellings => {
                (settings.statement(topic, || formula::with_labellings(palette)), None)
            }
            Encoding::Paper => {
                let mut carried = vec![[false; 4]; skeleton.face_count(3)];
                for (tetrahedron, vertices) in (0..skeleton.face_count(2))
                    .map(|triangle| skeleton.first_appearance(2, triangle))
                {
                    carried[tetrahedron][6 - vertices.iter().sum::<usize>()] = true;
                }
                let weights = PaperWeights { sets: formula::meanings(palette), carried };
                (settings.statement(topic, || formula::with_sets(palette)), Some(weights))
            }
        };
        let is_finite = links.iter().map(|link| *link == VertexLink::Sphere).collect();
        let solver = settings.solver(skeleton, &statement)?;
        Ok(ColourSum {
            palette,
            problem: statement.problem.clone(),
            solver,
            is_finite,
            paper,
            face_count: skeleton.face_counts().iter().sum(),
            options: settings.options.clone(),
        })
    }

    pub(super) fn finite_vertices(&self) -> usize {
        self.is_finite.iter().filter(|&&is_finite| is_finite).count()
    }

    /// The sum, and how many vertex weights are still to be multiplied in.
    pub(super) fn evaluate<S: Semiring>(&self, weights: &Weights<S>) -> Result<(S::Value, usize)> {
        let (semiring, tetrahedra) = (&weights.semiring, Store::new(weights, &self.options));
        let weight = |site: Site<Face>| match (site, &self.paper) {
            (Site::Tuple(_, labels), _) => Some(match labels.len() {
                1 => weights.edge(labels[0] * self.palette.spacing),
                3 => weights.triangle(self.palette.colours(labels)),
                _ => tetrahedra.weight(self.palette.colours(labels)),
            }),
            (Site::Member(set, face), Some(paper)) => match paper.sets[set] {
                Members::Vertices => self.is_finite[face.index()].then(|| weights.vertex.clone()),
                Members::Edges(colour) => Some(weights.edge(colour)),
                Members::Tetrahedra(colours) => {
                    let carried =
                        paper.carried[face.index()].iter().positions(|&is_carried| is_carried);
                    let triangles = carried.map(|vertex| {
                        weights.triangle(TRIANGLES[vertex].map(|side| colours[side]))
                    });
                    Some(triangles.fold(tetrahedra.weight(colours), |product, weight| {
                        semiring.mul(&product, &weight)
                    }))
                }
            },
            _ => None,
        };
        let sum = self.solver.par_sum_of_products(semiring, weight)?;
        Ok((sum, if self.paper.is_some() { 0 } else { self.finite_vertices() }))
    }
}

/// `value` times `base` to the `exponent`.
pub(super) fn times_power<S: Semiring>(
    semiring: &S,
    value: S::Value,
    base: &S::Value,
    exponent: usize,
) -> S::Value {
    semiring.mul(&value, &power(semiring, base, exponent as u64))
}
