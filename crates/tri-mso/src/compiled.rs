//! A problem on its way to the engine, for any number of triangulations.

use coloured::Element;
use mso::{Sort, Vocabulary};
use triangulation::{MAX_DIMENSION, Skeleton};

use crate::treewidth::TreeDecomposition;
use crate::{Error, Face, HasseDiagram, Problem, Route, Solver, direct, translate};

/// A problem, [compiled](mso_engine::Compiled) once for any number of triangulations of one
/// dimension, and any number of threads.
///
/// ```
/// use tri_mso::{Compiled, Route, triangulation::Triangulation};
///
/// let problem = "free E: set edge; forall f: triangle. exists e: edge. e <= f and e in E".parse()?;
/// let compiled = Compiled::new(&problem, 3, Route::Direct)?;
/// for signature in ["cPcbbbiht", "cPcbbbdxm"] {
///     let skeleton = Triangulation::from_signature(signature, 3)?.skeleton();
///     assert_eq!(compiled.solver(&skeleton, None)?.count()?.to_string(), "3");
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Compiled {
    problem: Problem,
    dimension: usize,
    lower: Lower,
}

#[derive(Clone, Debug)]
enum Lower {
    Faces(mso_engine::Compiled),
    Hasse(coloured::Compiled),
}

impl Compiled {
    /// # Errors
    /// If the problem is not a well-formed one about triangulations of this dimension, or its
    /// translation passes one of the [`limits`](crate::limits).
    pub fn new(problem: &Problem, dimension: usize, route: Route) -> Result<Self, Error> {
        if dimension > MAX_DIMENSION {
            return Err(Error::TooHard(format!(
                "dimension {dimension} is past the limit of {MAX_DIMENSION}"
            )));
        }
        let onward = |route| coloured::Compiled::new(&translate(problem, dimension)?, route);
        let lower = match route {
            Route::Direct => Lower::Faces(mso_engine::Compiled::new(
                problem,
                Vocabulary::Triangulation(dimension as u8),
            )?),
            Route::Hasse => Lower::Hasse(onward(coloured::Route::Direct)?),
            Route::Simple => Lower::Hasse(onward(coloured::Route::Simple)?),
        };
        Ok(Compiled { problem: problem.clone(), dimension, lower })
    }

    /// The problem that was compiled, before any translation.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// As the function [`solver`](crate::solver).
    pub fn solver(
        &self,
        skeleton: &Skeleton,
        decomposition: Option<&TreeDecomposition>,
    ) -> Result<Solver<Face>, Error> {
        let (own, other) = (self.dimension, skeleton.dimension());
        if own != other {
            return Err(Error::Input(format!(
                "the problem was compiled for dimension {own}, but this triangulation has dimension {other}"
            )));
        }
        let lower = match &self.lower {
            Lower::Faces(compiled) => return direct::solver(skeleton, compiled, decomposition),
            Lower::Hasse(compiled) => compiled,
        };
        let hasse = HasseDiagram::new(skeleton)?;
        let decomposition = decomposition.map(|given| hasse.decomposition(given)).transpose()?;
        let solver =
            lower.solver(hasse.graph(), decomposition.as_ref())?.map(|element| match *element {
                Element::Node(node) => hasse.face_of(node.index() as u32),
                Element::Arc(_) => None,
            });
        let vocabulary = Vocabulary::Triangulation(own as u8);
        let variables: Vec<_> = self.problem.free().iter().chain(self.problem.given()).collect();
        Ok(solver.confine(|variable, face| {
            vocabulary.resolve(variables[variable].sort()) == Sort::Face(face.dimension() as u8)
        }))
    }
}
