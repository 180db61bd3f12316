//! A problem on its way to the engine, for any number of diagrams.

use link_diagram::Link;
use mso::Vocabulary;

use crate::graphs::elimination_order;
use crate::treewidth::TreeDecomposition;
use crate::{
    Element, Error, Problem, Solver, incidence_decomposition, incidence_graph, structure, translate,
};

/// How a problem reaches the engine. Every route gives the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Route {
    /// The engine gets the crossings and strands. This is the fastest.
    #[default]
    Direct,
    /// The `coloured` crate gets the [`incidence_graph`] and the [translated](translate()) problem, and takes
    /// this route from there.
    Coloured(coloured::Route),
}

/// A problem, [compiled](mso_engine::Compiled) once for any number of diagrams and threads.
#[derive(Clone, Debug)]
pub struct Compiled {
    problem: Problem,
    lower: Lower,
}

#[derive(Clone, Debug)]
enum Lower {
    Diagram(mso_engine::Compiled),
    Graph(coloured::Compiled),
}

impl Compiled {
    /// # Errors
    /// If the problem is not a well-formed one about link diagrams, or its translation is beyond a limit.
    pub fn new(problem: &Problem, route: Route) -> Result<Self, Error> {
        let lower = match route {
            Route::Direct => Lower::Diagram(mso_engine::Compiled::new(problem, Vocabulary::Link)?),
            Route::Coloured(route) => {
                Lower::Graph(coloured::Compiled::new(&translate(problem)?, route)?)
            }
        };
        Ok(Compiled { problem: problem.clone(), lower })
    }

    /// The problem that was compiled, before any translation.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Poses the problem on a diagram, in near-linear time. The solver follows `decomposition`, which is one of
    /// the [`crossing_graph`](crate::crossing_graph), and otherwise finds its own.
    ///
    /// # Errors
    /// If the decomposition is not one of that graph, or a reduction is beyond a limit.
    pub fn solver(
        &self,
        link: &Link,
        decomposition: Option<&TreeDecomposition>,
    ) -> Result<Solver<Element>, Error> {
        let lower = match &self.lower {
            Lower::Graph(lower) => lower,
            Lower::Diagram(lower) => {
                let order =
                    decomposition.map(|given| elimination_order(link, given)).transpose()?;
                let solver = lower.solver(structure(link, lower.relations())?)?;
                let solver = order.into_iter().try_fold(solver, Solver::with_elimination_order)?;
                return Ok(solver.map(|&number| Some(Element::numbered(link, number as usize))));
            }
        };
        let graph = incidence_graph(link)?;
        let decomposition =
            decomposition.map(|given| incidence_decomposition(link, given)).transpose()?;
        let solver = lower.solver(&graph, decomposition.as_ref())?.map(|element| match *element {
            coloured::Element::Node(node) => Some(Element::numbered(link, node.index())),
            coloured::Element::Arc(_) => None,
        });
        let variables: Vec<_> = self.problem.free().iter().chain(self.problem.given()).collect();
        let solver = solver.confine(|variable, element| element.is_of(variables[variable].sort()));
        Ok(solver.needing(&self.problem.attributes(Vocabulary::Link), |sort, element| {
            element.is_of(sort)
        }))
    }
}
