//! A problem on its way to the engine, for any number of triangulations.

use coloured::Element;
use mso::{Kind, Sort, Symbol, Vocabulary};
use triangulation::{Faces, Skeleton};

use crate::limits::MAX_DIMENSION;
use crate::treewidth::TreeDecomposition;
use crate::{Error, Face, Given, HasseDiagram, Problem, Route, Solver, direct, translate};

const REVERSED: &str = "reversed";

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
    needs_gluings: bool,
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
        let relations = match &lower {
            Lower::Faces(compiled) => compiled.relations().to_vec(),
            Lower::Hasse(_) => problem.relations(Vocabulary::Triangulation(dimension as u8)),
        };
        let needs_gluings = relations.iter().any(|relation| *relation.symbol() == Symbol::Ideal);
        Ok(Compiled { problem: problem.clone(), dimension, needs_gluings, lower })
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
        self.solver_on(skeleton.into(), decomposition)
    }

    /// As [`solver`](Self::solver), on a triangulation or a simplicial complex. For a complex,
    /// `decomposition` is one of its [vertices and edges](crate::underlying_graph).
    pub fn solver_on(
        &self,
        faces: Faces,
        decomposition: Option<&TreeDecomposition>,
    ) -> Result<Solver<Face>, Error> {
        let (own, other) = (self.dimension, faces.dimension());
        if own != other {
            return Err(Error::Input(format!(
                "the problem was compiled for dimension {own}, but this triangulation has dimension {other}"
            )));
        }
        if self.needs_gluings && faces.complex().is_some() {
            return Err(Error::Input("`ideal` needs gluings, and this complex has none".into()));
        }
        let solver = self.without_given(faces, decomposition)?;
        if !self.orients_itself() {
            return Ok(solver);
        }
        let reversed = faces.reversed().into_iter().map(|simplex| Face::new(own, simplex));
        solver.with_given(&Given::new().set(REVERSED, reversed))
    }

    /// Whether all that the problem takes from its input is `given reversed: set simplex`. Its solvers
    /// come with [those simplices](Faces::reversed), and need no [further value](Solver::with_given).
    pub fn orients_itself(&self) -> bool {
        let vocabulary = Vocabulary::Triangulation(self.dimension as u8);
        matches!(self.problem.given(), [only] if **only.name() == *REVERSED
            && only.kind() == Kind::Set
            && vocabulary.resolve(only.sort()) == vocabulary.resolve(Sort::Simplex))
            && self.problem.attribute_names().is_empty()
    }

    fn without_given(
        &self,
        faces: Faces,
        decomposition: Option<&TreeDecomposition>,
    ) -> Result<Solver<Face>, Error> {
        let vocabulary = Vocabulary::Triangulation(self.dimension as u8);
        let lower = match &self.lower {
            Lower::Faces(compiled) => return direct::solver(faces, compiled, decomposition),
            Lower::Hasse(compiled) => compiled,
        };
        let hasse = HasseDiagram::of(faces)?;
        let decomposition = decomposition.map(|given| hasse.decomposition(given)).transpose()?;
        let solver =
            lower.solver(hasse.graph(), decomposition.as_ref())?.map(|element| match *element {
                Element::Node(node) => hasse.face_of(node.index() as u32),
                Element::Arc(_) => None,
            });
        let variables: Vec<_> = self.problem.free().iter().chain(self.problem.given()).collect();
        let is_of =
            |sort, face: &Face| vocabulary.resolve(sort) == Sort::Face(face.dimension() as u8);
        let solver = solver.confine(|variable, face| is_of(variables[variable].sort(), face));
        Ok(solver.needing(&self.problem.attributes(vocabulary), is_of))
    }
}
