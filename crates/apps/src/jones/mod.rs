//! The Jones polynomial and the coloured Jones polynomials of oriented links.
//!
//! The unknot has 1, and the right-handed trefoil t + t³ − t⁴. The *colour* N is the dimension of the
//! representation on every component, so N = 2 gives Jones's own polynomial. An unknot beside a link multiplies
//! its polynomial by (−1)ᴺ⁻¹ times the sum of t to the powers (1 − N)/2, …, (N − 1)/2.

mod weights;

use std::sync::{Arc, LazyLock};

use itertools::Itertools;
use link_mso::{Compiled, Element, Link};
use mso::Problem;
use mso_engine::semiring::Laurent;
use mso_engine::{Explanation, Given, Memo, Mode, PolynomialSum, Question, Site, Solver};
use tri_mso::Route;

use crate::error::{Error, Result};
use crate::settings::Settings;
use weights::{Matrices, monomial, turn_exponent};

/// The largest colour. The R-matrix has about N⁵/30 terms in all.
pub const MAX_COLOUR: u32 = 32;

/// The formula for one colour, with the weights that do not depend on the diagram.
struct Model {
    compiled: Compiled,
    matrices: Matrices,
}

static MODELS: LazyLock<Memo<(u32, Route), Arc<Model>>> = LazyLock::new(|| Memo::with_capacity(8));

/// One coloured Jones polynomial of one link: the gallery's `coloured-jones`, with its weights.
///
/// ```
/// use apps::{Jones, Settings};
///
/// let trefoil = "BR[2,{1,1,1}]".parse()?;
/// let in_root_of_t = Jones::new(&trefoil, 2, &Settings::default())?.polynomial()?;
/// let terms: Vec<_> = in_root_of_t.terms().map(|(power, factor)| format!("{factor} t^{}", power[0] / 2)).collect();
/// assert_eq!(terms, ["1 t^1", "1 t^3", "-1 t^4"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Jones {
    colour: u32,
    model: Arc<Model>,
    size: usize,
    solver: Solver<Element>,
    turns: Vec<i64>,
    is_negated: bool,
}

/// How a link's formula goes down the chain. Its incidence graph takes the place of a Hasse diagram.
#[doc(hidden)]
pub fn link_route(route: Route) -> link_mso::Route {
    match route {
        Route::Direct => link_mso::Route::Direct,
        Route::Hasse => link_mso::Route::Coloured(link_mso::coloured::Route::Direct),
        _ => link_mso::Route::Coloured(link_mso::coloured::Route::Simple),
    }
}

impl Jones {
    /// Unless the settings are plain, the sum is taken on the [reduced](Link::reduced) diagram.
    ///
    /// # Errors
    /// Unless the colour is from 1 to [`MAX_COLOUR`].
    pub fn new(link: &Link, colour: u32, settings: &Settings) -> Result<Self> {
        if colour == 0 {
            return Err(Error::Input("the colour is a dimension, and so at least 1".into()));
        }
        if colour > MAX_COLOUR {
            return Err(Error::TooHard(format!(
                "the colour {colour} is beyond the limit of {MAX_COLOUR}"
            )));
        }
        let model = MODELS.get_or_make((colour, settings.route), |_| {
            let (_, text) =
                link_mso::gallery().find(|own| own.0 == "coloured-jones").expect("it is there");
            let problem = text.parse::<Problem>()?.with_numbers([("n", colour)])?;
            let compiled = Compiled::new(&problem, link_route(settings.route))?;
            Result::Ok(Arc::new(Model { compiled, matrices: Matrices::new(colour) }))
        })?;
        let reduced = settings.takes_shortcuts().then(|| link.reduced());
        let link = reduced.as_ref().unwrap_or(link);
        let cut = strand_to_cut(link);
        let solver = model.compiled.solver(link, None)?;
        let solver = solver.with_given(&Given::new().set("cut", [Element::Strand(cut)]))?;
        let solver = solver.with_options(settings.options.clone().with_fixed_formula());
        let mut turns = link.turns(cut);
        // The turn that would close the link again.
        turns[cut] -= 1;
        let is_negated = colour.is_multiple_of(2) && link.components().len().is_multiple_of(2);
        Ok(Jones { colour, size: link.crossings().len(), model, solver, turns, is_negated })
    }

    /// The crossings of the diagram that the sum is taken on.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The formula, before any translation.
    pub fn problem(&self) -> &Problem {
        self.model.compiled.problem()
    }

    /// The engine's plan for the sum.
    pub fn explain(&self) -> Result<Explanation> {
        self.solver.explain(Question::Sum)
    }

    /// The polynomial in √t, whose exponents are thus twice those of t.
    pub fn polynomial(&self) -> Result<Laurent> {
        self.with_sum(|sum| sum.evaluate(Mode::Product)).map(|sum| self.signed(sum))
    }

    /// One of `count` parts of the work, as for [`PolynomialSum::share`].
    pub fn share(&self, index: usize, count: usize) -> Result<Vec<u64>> {
        self.with_sum(|sum| sum.share(index, count))
    }

    /// The [polynomial](Self::polynomial), from all its shares in their order.
    pub fn assemble(&self, shares: &[Vec<u64>]) -> Result<Laurent> {
        self.with_sum(|sum| sum.assemble(shares)).map(|sum| self.signed(sum))
    }

    fn signed(&self, sum: Laurent) -> Laurent {
        if self.is_negated { -sum } else { sum }
    }

    fn with_sum<T>(&self, work: impl FnOnce(&PolynomialSum<Element>) -> Result<T>) -> Result<T> {
        let (colour, matrices) = (self.colour, &self.model.matrices);
        let of_turns = self.turns.iter().cartesian_product(0..colour);
        let exponents = of_turns.map(|(turns, state)| turns * turn_exponent(colour, state));
        let exponents = exponents.filter(|&own| own != 0).sorted_unstable().dedup().collect_vec();
        let powers = exponents.iter().map(|&exponent| monomial(1, exponent));
        let weights = matrices.entries.iter().cloned().chain(powers).collect_vec();
        let number = |site: Site<Element>| match site {
            Site::Tuple(table, states) => Some(matrices.number(table == "R", states)),
            Site::Label(_, &Element::Strand(strand), state) => {
                let exponent = self.turns[strand] * turn_exponent(colour, state);
                Some(matrices.entries.len() + exponents.binary_search(&exponent).ok()?)
            }
            _ => None,
        };
        work(&self.solver.polynomial_sum(&weights, &number))
    }
}

/// Any strand gives the same sum. The state 0 can neither lose nor have gained, so on a strand that goes from over
/// to under it also settles the two crossings at its ends.
fn strand_to_cut(link: &Link) -> usize {
    let settles = |strand| {
        link.ends(strand).map_or(0, |[start, end]| 1 + start.place() % 2 + (1 - end.place() % 2))
    };
    (0..link.strand_count())
        .rev()
        .max_by_key(|&strand| settles(strand))
        .expect("a link has a strand")
}
