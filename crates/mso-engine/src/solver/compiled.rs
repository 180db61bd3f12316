//! A formula that is ready for any number of inputs.

use std::fmt;
use std::sync::Arc;

use mso::{Name, Problem, Relation, Sort, Structure, Vocabulary};

use super::posed::Solver;
use crate::base::Error;
use crate::search::{Instance, Programs};

/// A problem, compiled once for any number of structures and threads. Clones share it.
///
/// It keeps the automata, letters and tables that its inputs have needed so far, one set for each
/// thread that is at work. What all compiled problems keep between questions stays within an eighth
/// of the [memory](crate::Options::memory). No answer or witness depends on which inputs came before.
///
/// ```
/// use mso::{Problem, Structure, Vocabulary};
/// use mso_engine::Compiled;
///
/// let problem: Problem = "free S: set node; |S| = 2".parse()?;
/// let compiled = Compiled::new(&problem, Vocabulary::Graph)?;
/// for (nodes, pairs) in [(3, "3"), (10, "45")] {
///     let solver = compiled.solver(Structure::new(Vocabulary::Graph, &[nodes, 0])?)?;
///     assert_eq!(solver.count()?.to_string(), pairs);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Compiled(Arc<Programs>);

impl Compiled {
    /// Checks the problem against the vocabulary and expands its shorthands, in time linear in the
    /// problem. Its given numbers have to [have values](Problem::with_numbers).
    pub fn new(problem: &Problem, vocabulary: Vocabulary) -> Result<Self, Error> {
        Ok(Compiled(Programs::new(problem.expanded(vocabulary)?, vocabulary).into()))
    }

    /// The problem that was compiled, with its shorthands expanded.
    pub fn problem(&self) -> &Problem {
        &self.0.problem
    }

    /// The relations that a structure has to interpret.
    pub fn relations(&self) -> &[Relation] {
        &self.0.relations
    }

    /// The attributes that an input has to supply, each with a sort whose elements need it.
    pub fn attributes(&self) -> &[(Name, Sort)] {
        &self.0.attributes
    }

    /// Poses the problem on a structure of its vocabulary.
    pub fn solver(&self, structure: Structure) -> Result<Solver, Error> {
        let (own, other) = (self.0.vocabulary, structure.vocabulary());
        if own != other {
            return Err(Error::Input(format!(
                "the problem was compiled for {own:?}, not {other:?}"
            )));
        }
        Ok(Solver::of(Instance::new(self.0.clone(), structure.into(), None)))
    }
}

impl fmt::Debug for Compiled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compiled").field("vocabulary", &self.0.vocabulary).finish_non_exhaustive()
    }
}

impl Solver {
    /// Checks the problem against the structure's vocabulary. For many structures, a [`Compiled`]
    /// problem is faster.
    pub fn new(problem: &Problem, structure: Structure) -> Result<Self, Error> {
        Compiled::new(problem, structure.vocabulary())?.solver(structure)
    }
}
