//! Taut angle structures: each tetrahedron gives the angle π to one pair of opposite edges and 0
//! to the rest, so that the angles around each edge add up to 2π. As in Regina, an edge in the
//! boundary is unconstrained and no coorientation is asked for. There is no shortcut: the formula
//! is the definition.

use std::sync::Arc;

use mso::{Problem, Value};
use mso_engine::semiring::Wide;
use mso_engine::{BigUint, Explanation, Marginals, Question, Site, Solver, Witness};
use tri_mso::Face;
use triangulation::Triangulation;

use crate::encoding::Encoding;
use crate::error::Result;
use crate::settings::{Settings, require_dimension_three};
use crate::statement::{Statement, Topic};

fn problem(encoding: Encoding) -> Problem {
    let (choices, formula) = match encoding {
        Encoding::Labellings => (include_str!("labellings.mso"), "angles_close_up"),
        Encoding::Paper => (include_str!("paper.mso"), "partition(T1, T2, T3) and angles_close_up"),
    };
    [choices, include_str!("angle_sums.mso"), formula]
        .concat()
        .parse()
        .expect("the snapshot tests parse it")
}

/// The taut angle structures of a triangulation.
///
/// A structure is given as 0, 1 or 2 for each tetrahedron, for π at its edges 01 and 23, 02 and 13,
/// or 03 and 12. Time is linear in the number of tetrahedra at bounded treewidth.
#[derive(Clone)]
pub struct Taut {
    statement: Arc<Statement>,
    solver: Solver<Face>,
    size: usize,
}

impl Taut {
    /// Takes any triangulation of dimension 3, invalid and bounded ones too.
    pub fn new(triangulation: &Triangulation, settings: &Settings) -> Result<Self> {
        require_dimension_three(triangulation, "taut angle structures")?;
        let statement = settings.statement(Topic::Taut, || problem(settings.encoding));
        Ok(Taut {
            solver: settings.solver(&triangulation.skeleton(), &statement)?,
            statement,
            size: triangulation.size(),
        })
    }

    /// The formula that is run.
    pub fn problem(&self) -> &Problem {
        &self.statement.problem
    }

    /// How it is compiled.
    pub fn explain(&self, question: Question) -> Result<Explanation> {
        self.solver.explain(question)
    }

    /// One structure, if there is any.
    pub fn find(&self) -> Result<Option<Vec<u8>>> {
        Ok(self.solver.decide()?.map(|witness| pairs(&witness, self.size)))
    }

    /// How many structures there are.
    pub fn count(&self) -> Result<BigUint> {
        self.solver.count()
    }

    /// Every structure once, lazily.
    pub fn structures(&self) -> Result<impl Iterator<Item = Vec<u8>> + use<>> {
        let size = self.size;
        Ok(self.solver.solutions()?.map(move |witness| pairs(&witness, size)))
    }

    /// Independent structures without end, each exactly as likely as any other. It is an error if
    /// there is none.
    pub fn samples(&self, seed: u64) -> Result<impl Iterator<Item = Vec<u8>> + use<>> {
        let size = self.size;
        Ok(self.solver.samples(seed)?.map(move |witness| pairs(&witness, size)))
    }

    /// How many structures there are, and for each tetrahedron how many give it 0, 1 and 2.
    pub fn marginals(&self) -> Result<(BigUint, Vec<[BigUint; 3]>)> {
        Ok(self.by_tetrahedron(&self.solver.marginals()?))
    }

    /// The same in floats, with each marginal over the total. It is an error if that is 0.
    pub fn probabilities(&self) -> Result<(Wide, Vec<[f64; 3]>)> {
        Ok(self.by_tetrahedron(&self.solver.probabilities()?))
    }

    fn by_tetrahedron<V: Clone + Default, T: Clone>(
        &self,
        marginals: &Marginals<Face, V, T>,
    ) -> (T, Vec<[V; 3]>) {
        let mut values = vec![<[V; 3]>::default(); self.size];
        for (site, value) in marginals.iter() {
            let (face, pair) = match site {
                Site::Label(_, face, label) => (face, Some(label as usize)),
                Site::Member(name, face) => {
                    (face, marginals.variables().iter().position(|set| **set.name() == *name))
                }
                _ => continue,
            };
            values[face.index()][pair.expect("it is one of the three sets")] = value.clone();
        }
        (marginals.total().clone(), values)
    }
}

fn pairs(witness: &Witness<Face>, size: usize) -> Vec<u8> {
    let mut pairs = vec![0; size];
    for (value, pair) in witness.values().iter().zip(0..) {
        match value {
            Value::Labelling(labels) => {
                labels.iter().for_each(|(face, label)| pairs[face.index()] = *label as u8)
            }
            Value::Set(members) => members.iter().for_each(|face| pairs[face.index()] = pair),
            _ => unreachable!("no element is free"),
        }
    }
    pairs
}
