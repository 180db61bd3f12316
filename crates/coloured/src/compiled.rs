//! A problem on its way to the engine, for any number of graphs.

use mso::{Name, Sort, Vocabulary};
use mso_engine::Memo;

use crate::treewidth::TreeDecomposition;
use crate::{ColouredGraph, Element, Error, Problem, Route, SimpleGraph, Solver, translate};

/// A problem, [compiled](mso_engine::Compiled) once for any number of coloured graphs and threads.
/// On the simple route it is translated once for each list of colours.
#[derive(Clone, Debug)]
pub struct Compiled {
    route: Route,
    direct: mso_engine::Compiled,
    translated: Memo<Vec<Name>, graph_mso::Compiled>,
}

impl Compiled {
    /// # Errors
    /// If the problem is not a well-formed one about graphs.
    pub fn new(problem: &Problem, route: Route) -> Result<Self, Error> {
        let direct = mso_engine::Compiled::new(problem, Vocabulary::Graph)?;
        Ok(Compiled { route, direct, translated: Memo::default() })
    }

    /// The problem that was compiled, before any translation.
    pub fn problem(&self) -> &Problem {
        self.direct.problem()
    }

    /// As the function [`solver`](crate::solver).
    pub fn solver(
        &self,
        graph: &ColouredGraph,
        decomposition: Option<&TreeDecomposition>,
    ) -> Result<Solver<Element>, Error> {
        if self.route == Route::Direct {
            return graph.0.solver(&self.direct, decomposition);
        }
        let translated = self.translated.get_or_make(graph.colours().to_vec(), |colours| {
            graph_mso::Compiled::new(&translate(self.problem(), colours)?)
        })?;
        let simple = SimpleGraph::new(graph)?;
        let decomposition = decomposition.map(|given| simple.decomposition(given)).transpose()?;
        let lower = translated.solver(simple.graph(), decomposition.as_ref())?;
        let solver = lower.map(|element| match *element {
            Element::Node(node) => simple.element_of(node),
            Element::Arc(_) => None,
        });
        let variables: Vec<_> =
            self.problem().free().iter().chain(self.problem().given()).collect();
        let is_of =
            |sort, element: &Element| matches!(element, Element::Node(_)) == (sort == Sort::Node);
        let solver = solver.confine(|variable, element| is_of(variables[variable].sort(), element));
        Ok(solver.needing(self.direct.attributes(), is_of))
    }
}
