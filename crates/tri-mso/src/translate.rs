//! From formulas about a triangulation to formulas about its Hasse diagram.

use std::cell::Cell;

use coloured::interpretation::{Helpers, Interpretation, interpret, nodes};
use graph_mso::multigraph::check_limit;
use itertools::Itertools;
use mso::build::{Element, adjacent, adjacent_by, all, any, counting, define, exists, incident};
use mso::{Definition, Formula, Placement, Problem, Quantity, Relation, Sort, Vocabulary};

use crate::Error;
use crate::complex::{is_positive, places};
use crate::direct::subface_relation;
use crate::hasse::colour_name as colour;
use crate::limits::{MAX_CHAINS, check_dimension};

/// Turns a problem about triangulations of this dimension into one about their
/// [`HasseDiagram`](crate::HasseDiagram)s (Lemma 4.7), in linear time for a fixed dimension.
///
/// Every variable keeps its name and ranges over nodes. The solutions are in bijection: each face
/// becomes [its node](crate::HasseDiagram::node_of), and a labelling gives all other nodes the
/// label 0.
///
/// # Errors
/// If the problem is not a well-formed one about triangulations of this dimension, or the result
/// passes [`MAX_CHAINS`] or one of [`mso::limits`].
pub fn translate(problem: &Problem, dimension: usize) -> Result<Problem, Error> {
    check_dimension(dimension)?;
    let problem = problem.in_subfaces(Vocabulary::Triangulation(dimension as u8))?;
    interpret(&problem, &Chains { dimension, spelt_out: Cell::new(0) })
}

struct Chains {
    dimension: usize,
    spelt_out: Cell<usize>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Helper {
    IsFace(usize),
    /// A face is an edge, lies in one or has one.
    MeetsEdge,
    /// A face of the first dimension lies in one of the second.
    Lies(usize, Placement, usize),
}

use Helper::{IsFace, Lies, MeetsEdge};

impl Interpretation for Chains {
    type Helper = Helper;

    fn vocabulary(&self) -> Vocabulary {
        Vocabulary::Triangulation(self.dimension as u8)
    }

    fn sort(&self, sort: Sort) -> Helper {
        IsFace(if let Sort::Face(i) = sort { i.into() } else { self.dimension })
    }

    fn relation(&self, relation: &Relation) -> Result<Option<Helper>, Error> {
        let (placement, i, j) = subface_relation(relation)?;
        Ok(Some(Lies(i, placement.clone(), j)))
    }

    fn define(&self, helper: &Helper, helpers: &mut Helpers<Self>) -> Result<Definition, Error> {
        let (i, placement, j) = match helper {
            &IsFace(i) => return is_face(i, helpers),
            MeetsEdge => {
                let [x, y] = &nodes(["x", "y"]);
                let body = exists(&[y], adjacent(x, y) & !adjacent_by(colour(&[]), x, y));
                return Ok(define("meets_edge", &[x], body));
            }
            Lies(i, placement, j) => (*i, placement, *j),
        };
        let [f, g] = &nodes(["f", "g"]);
        let sorts = helpers.call(IsFace(i), &[f])? & helpers.call(IsFace(j), &[g])?;
        let mut atom = Atom { chains: self, helpers, i, j, f, g };
        let (suffix, body) = match placement {
            Placement::Any => (String::new(), sorts & atom.anywhere()?),
            Placement::Once => ("_once".into(), atom.once()?),
            Placement::Sequence(at) => (format!("_at_{}", colour(at)), sorts & atom.on(at, true)?),
            Placement::Vertices(on) => (format!("_on_{}", colour(on)), sorts & atom.on(on, false)?),
            &Placement::Signed(ref on, sign) => {
                let word = if sign { "plus" } else { "minus" };
                let place = on.as_ref().map(|on| format!("_{}", colour(on))).unwrap_or_default();
                (format!("_{word}{place}"), atom.signed(on.as_ref(), sign)?)
            }
            _ => return Err(Error::Input(format!("there is no translation of {placement:?}"))),
        };
        Ok(define(format!("face{i}_in_face{j}{suffix}"), &[f, g], body))
    }
}

/// Finds each dimension from those below it, which needs no list of its colours.
fn is_face(i: usize, helpers: &mut Helpers<Chains>) -> Result<Definition, Error> {
    let [x, y] = &nodes(["x", "y"]);
    let to_empty_face = || adjacent_by(colour(&[]), x, y);
    let body = match i {
        // Such an arc also leads from the empty face to a vertex, but some vertex lies in an edge.
        0 => {
            exists(&[y], to_empty_face())
                & !exists(&[y], to_empty_face() & helpers.call(MeetsEdge, &[y])?)
        }
        1 => exists(&[y], helpers.call(IsFace(0), &[y])? & adjacent_by(colour(&[0]), x, y)),
        _ => {
            let beside = exists(&[y], helpers.call(IsFace(i - 1), &[y])? & adjacent(x, y));
            !helpers.call(IsFace(i - 2), &[x])? & beside
        }
    };
    Ok(define(format!("is_face{i}"), &[x], body))
}

/// A subface atom about the i-face `f` and the j-face `g`.
struct Atom<'a, 'b> {
    chains: &'a Chains,
    helpers: &'a mut Helpers<'b, Chains>,
    i: usize,
    j: usize,
    f: &'a Element,
    g: &'a Element,
}

impl Atom<'_, '_> {
    fn anywhere(&mut self) -> Result<Formula, Error> {
        let Atom { i, j, f, g, .. } = *self;
        if j == i + 1 {
            return Ok(adjacent(f, g));
        }
        let [h] = &nodes(["h"]);
        Ok(exists(
            &[h],
            self.helpers.call(Lies(i, Placement::Any, j - 1), &[f, h])? & adjacent(h, g),
        ))
    }

    /// Goes through one facet `h` of `g` that has these vertices, however `h` is numbered.
    fn on(&mut self, vertices: &[u8], in_order: bool) -> Result<Formula, Error> {
        let Atom { i, j, f, g, .. } = *self;
        if j == i + 1 && in_order {
            return Ok(adjacent_by(colour(vertices), f, g));
        }
        self.spell_out(falling(j, j))?;
        let spare = (0..=j as u8).rfind(|vertex| !vertices.contains(vertex));
        let facets = (0..=j as u8).filter(|&vertex| Some(vertex) != spare).permutations(j);
        if j == i + 1 {
            return Ok(any(facets.map(|facet| adjacent_by(colour(&facet), f, g))));
        }
        let [h] = &nodes(["h"]);
        let chain = |facet: Vec<u8>| {
            let in_facet = |vertex| facet.iter().position(|other| other == vertex);
            let inner = vertices.iter().filter_map(in_facet).map(|position| position as u8);
            let placement = match in_order {
                true => Placement::Sequence(inner.collect()),
                false => Placement::Vertices(inner.sorted().collect()),
            };
            let lower = self.helpers.call(Lies(i, placement, j - 1), &[f, h])?;
            Ok(lower & adjacent_by(colour(&facet), h, g))
        };
        Ok(exists(&[h], any(facets.map(chain).collect::<Result<Vec<_>, Error>>()?)))
    }

    fn signed(&mut self, vertices: Option<&Vec<u8>>, sign: bool) -> Result<Formula, Error> {
        let Atom { i, j, f, g, .. } = *self;
        self.spell_out(falling(if vertices.is_some() { i + 1 } else { j + 1 }, i + 1))?;
        let orderings =
            places(vertices, i, j).into_iter().flat_map(|x| x.into_iter().permutations(i + 1));
        let way = |sequence| self.helpers.call(Lies(i, Placement::Sequence(sequence), j), &[f, g]);
        let ways = orderings.filter(|sequence| is_positive(sequence, j) == sign).map(way);
        Ok(any(ways.collect::<Result<Vec<_>, Error>>()?))
    }

    fn once(&mut self) -> Result<Formula, Error> {
        let Atom { i, j, f, g, .. } = *self;
        let somehow = self.helpers.call(Lies(i, Placement::Any, j), &[f, g])?;
        if j == i + 1 {
            let e = &Element::new("e", Sort::Arc);
            return Ok(somehow & counting(Quantity::Exactly(1), e, incident(e, f) & incident(e, g)));
        }
        self.spell_out(falling(j + 1, i + 1))?;
        let way = |sequence| self.helpers.call(Lies(i, Placement::Sequence(sequence), j), &[f, g]);
        let ways: Vec<_> = (0..=j as u8).permutations(i + 1).map(way).try_collect()?;
        let mut conjuncts = vec![somehow];
        at_most_one(&ways, &mut conjuncts);
        Ok(all(conjuncts))
    }

    fn spell_out(&self, chains: usize) -> Result<(), Error> {
        let total = &self.chains.spelt_out;
        total.set(total.get().saturating_add(chains));
        check_limit(total.get(), MAX_CHAINS, "chains of faces in the translation of subface atoms")
    }
}

/// Excludes every pair by halving, in n log n atoms rather than n².
fn at_most_one(ways: &[Formula], conjuncts: &mut Vec<Formula>) {
    if ways.len() > 1 {
        let (left, right) = ways.split_at(ways.len() / 2);
        conjuncts.push(!(any(left.to_vec()) & any(right.to_vec())));
        at_most_one(left, conjuncts);
        at_most_one(right, conjuncts);
    }
}

/// The number of sequences of `length` out of `count` things, or the most that fits.
fn falling(count: usize, length: usize) -> usize {
    (count - length + 1..=count).fold(1, usize::saturating_mul)
}
