//! From formulas about a coloured graph to formulas about its simple graph.

use graph_mso::multigraph::colour_indices;
use mso::build::{adjacent, counting, define, exists};
use mso::{Definition, Name, Problem, Quantity, Relation, Sort, Symbol, Vocabulary};
use rustc_hash::FxHashMap;

use crate::Error;
use crate::interpretation::{Helpers, Interpretation, interpret, nodes};
use crate::simple::clique_size;

/// Turns a problem about graphs with these colours into one about their
/// [`SimpleGraph`](crate::SimpleGraph)s (Lemma 3.4), in time linear in the problem and the colours.
///
/// Every variable keeps its name and ranges over nodes. The solutions are in bijection: each
/// element becomes [its node](crate::SimpleGraph::node_of), and a labelling gives all other nodes
/// the label 0, which an objective's `|c = 0|` then counts too. An atom about a colour that is not
/// listed becomes `false`.
///
/// # Errors
/// If the problem is not a well-formed one about graphs or speaks of direction, a colour is listed
/// twice, or the result passes one of [`mso::limits`].
pub fn translate(problem: &Problem, colours: &[Name]) -> Result<Problem, Error> {
    interpret(problem, &Cliques { colours, indices: colour_indices(colours)? })
}

struct Cliques<'a> {
    colours: &'a [Name],
    indices: FxHashMap<&'a str, usize>,
}

/// Colours are given by their indices.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Helper {
    InClique,
    IsColour(usize),
    IsArc,
    IsNode,
    IsLoop,
    Incident,
    HasColour(usize),
    Adjacent(Option<usize>),
}

impl Cliques<'_> {
    /// Ends in the colour's name if that is short and plain, and otherwise in its number from 1.
    fn name(&self, stem: &str, colour: usize) -> String {
        let name = &self.colours[colour];
        if (1..=24).contains(&name.len()) && name.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            format!("{stem}_{name}")
        } else {
            format!("{stem}__{}", colour + 1)
        }
    }
}

impl Interpretation for Cliques<'_> {
    type Helper = Helper;

    fn vocabulary(&self) -> Vocabulary {
        Vocabulary::Graph
    }

    fn sort(&self, sort: Sort) -> Helper {
        if sort == Sort::Node { Helper::IsNode } else { Helper::IsArc }
    }

    fn relation(&self, relation: &Relation) -> Result<Option<Helper>, Error> {
        let index = |name: &Name| self.indices.get(&**name).copied();
        Ok(match relation.symbol() {
            Symbol::Incident => Some(Helper::Incident),
            Symbol::Adjacent(None) => Some(Helper::Adjacent(None)),
            Symbol::Adjacent(Some(name)) => index(name).map(Some).map(Helper::Adjacent),
            Symbol::Colour(name) => index(name).map(Helper::HasColour),
            directed if directed.is_directed() => {
                return Err(Error::Input(format!(
                    "the reduction to a simple graph loses the directions that `{directed}` needs: \
                     take the direct route"
                )));
            }
            other => return Err(Error::Input(format!("there is no translation of `{other}`"))),
        })
    }

    fn define(&self, helper: &Helper, helpers: &mut Helpers<Self>) -> Result<Definition, Error> {
        use Helper::*;
        let [x, y, z, e, v, w] = &nodes(["x", "y", "z", "e", "v", "w"]);
        let mut call = |helper, arguments: &[_]| helpers.call(helper, arguments);
        Ok(match *helper {
            // The cliques hold the only triangles.
            InClique => {
                let triangle = adjacent(x, y) & adjacent(y, z) & adjacent(z, x);
                define("in_clique", &[x], exists(&[y, z], triangle))
            }
            // Counting neighbours tells the cliques apart without searching for a large one.
            IsColour(colour) => {
                let others = Quantity::Exactly(clique_size(colour) as u32 - 1);
                let sized = counting(others, y, adjacent(x, y) & call(InClique, &[y])?);
                define(self.name("is_col", colour), &[x], call(InClique, &[x])? & sized)
            }
            IsArc => {
                let beside_clique = exists(&[y], adjacent(x, y) & call(InClique, &[y])?);
                define("is_arc", &[x], !call(InClique, &[x])? & beside_clique)
            }
            IsNode => define("is_node", &[x], !call(InClique, &[x])? & !call(IsArc, &[x])?),
            Incident => {
                let sorts = call(IsArc, &[e])? & call(IsNode, &[v])?;
                define("incident", &[e, v], sorts & adjacent(e, v))
            }
            IsLoop => {
                let one_end = counting(Quantity::Exactly(1), v, call(Incident, &[e, v])?);
                define("is_loop", &[e], one_end)
            }
            HasColour(colour) => {
                let beside_clique = exists(&[y], adjacent(e, y) & call(IsColour(colour), &[y])?);
                define(self.name("col", colour), &[e], call(IsArc, &[e])? & beside_clique)
            }
            Adjacent(colour) => {
                let mut joins = call(Incident, &[e, v])? & call(Incident, &[e, w])?;
                let mut name = String::from("adjacent");
                if let Some(colour) = colour {
                    joins = joins & call(HasColour(colour), &[e])?;
                    name = self.name("adj", colour);
                }
                define(name, &[v, w], exists(&[e], joins & (!v.equals(w) | call(IsLoop, &[e])?)))
            }
        })
    }
}
