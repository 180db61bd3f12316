//! The Turaev-Viro-Barrett-Westbury invariant of an oriented 3-manifold, for a unitary fusion category.
//!
//! It is normalised as [`TuraevViro`](crate::TuraevViro) is, and treats ideal vertices and real
//! boundary in the same way.

mod axioms;
mod category;
mod cocycle;
mod families;
mod formula;
mod rules;
mod symbols;
mod text;

pub use category::Category;
use mso::Problem;
use mso_engine::semiring::Float;
use mso_engine::{Complex, Explanation, Mode, Question, Site, Slice, Solver};
use tri_mso::Face;
use triangulation::{Skeleton, Triangulation, VertexLink};

use crate::choice::{EdgeLabels, Pricing, cheapest};
use crate::cyclotomic::Cyclotomic;
use crate::encoding::Encoding;
use crate::error::{Error, Result};
use crate::manifold::{self, from_triangulation};
use crate::settings::Settings;
use crate::statement::Topic;

const SUBJECT: &str = "state sums";

/// The invariant of one category on one triangulation.
///
/// ```
/// use apps::{Category, Settings, StateSum, triangulation::families::lens_space};
///
/// let twisted = Category::named("Vec(Z3,1)")?;
/// let value = StateSum::new(&lens_space(3, 1)?, &twisted, &Settings::default())?.value()?;
/// assert_eq!(value.im.to_f64().abs() as f32, 3_f32.sqrt() / 3.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct StateSum {
    category: Category,
    problem: Problem,
    solver: Solver<Face>,
    /// For each vertex, whether it has a weight.
    is_finite: Vec<bool>,
    size: usize,
}

impl StateSum {
    /// Each component is oriented by the order of the vertices of its first tetrahedron. The sum is
    /// taken on a [branched](Triangulation::branched) triangulation. Unless the settings are plain, that
    /// is simplified first, as for [`TuraevViro::new`](crate::TuraevViro::new).
    ///
    /// # Errors
    /// Unless the triangulation is of dimension 3, not empty, valid and orientable. Also if the search
    /// is cancelled.
    pub fn new(
        triangulation: &Triangulation,
        category: &Category,
        settings: &Settings,
    ) -> Result<Self> {
        if settings.encoding != Encoding::Labellings {
            return Err(Error::Input(format!(
                "the paper has no encoding of {SUBJECT} for categories"
            )));
        }
        let (closed, skeleton) = manifold::coned(triangulation, SUBJECT)?;
        if !closed.is_orientable() {
            return Err(Error::Input(format!(
                "the triangulation is not orientable, and {SUBJECT} need an orientation"
            )));
        }
        let branching = Branching(EdgeLabels::new(category.growth()));
        let skeleton = match settings.takes_shortcuts() {
            true => cheapest(&closed, skeleton, &branching, &settings.options)?,
            false => branching.prepare(&closed, skeleton, 0)?,
        };
        let statement = settings
            .statement(Topic::StateSum(category.number()), || formula::of(category.rules()));
        Ok(StateSum {
            category: category.clone(),
            problem: statement.problem.clone(),
            solver: settings.solver(&skeleton, &statement)?,
            is_finite: skeleton
                .vertex_links()
                .iter()
                .map(|link| *link == VertexLink::Sphere)
                .collect(),
            size: skeleton.face_count(3),
        })
    }

    /// The formula that is run. Its labels count from 0.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The number of tetrahedra that the sum is taken on.
    pub fn size(&self) -> usize {
        self.size
    }

    /// How it is compiled.
    pub fn explain(&self) -> Result<Explanation> {
        self.solver.explain(Question::Sum)
    }

    /// The value. If the category [is exact](Category::is_exact), it is within the tolerance of a
    /// [`Float`]. Otherwise its [error](Float::error) says what the digits of the symbols support.
    pub fn value(&self) -> Result<Complex<Float>> {
        let (weights, error) = self.category.in_doubles();
        let value = self.solver.evaluate_measured(weights, error, |site| self.weight(site))?;
        let size = value.re.to_wide().ln_abs().max(value.im.to_wide().ln_abs()).max(0.0);
        let is_close = value.re.error().ln_abs() < size + 1e-10_f64.ln();
        if is_close || !self.category.is_exact() { Ok(value) } else { self.exact()?.to_complex() }
    }

    /// The value as a polynomial in q = exp(2πi/n), where n is its [order](Cyclotomic::order).
    ///
    /// # Errors
    /// Also unless the category [is exact](Category::is_exact).
    pub fn exact(&self) -> Result<Cyclotomic> {
        let (weights, field) = self.category.exactly()?;
        let number = |site: Site<Face>| self.weight(site);
        let sum = self.solver.polynomial_sum(weights, &number).in_field(&field.numbers);
        field.element(&sum.evaluate(Mode::Product)?)
    }

    /// Splits the sum into about `wanted` independent jobs.
    pub fn slices(&self, wanted: usize) -> Result<Vec<Slice>> {
        self.solver.slices(wanted)
    }

    /// One of the [`slices`](Self::slices). Their values add up to the invariant.
    #[must_use]
    pub fn with_slice(self, slice: Slice) -> Self {
        StateSum { solver: self.solver.with_slice(slice), ..self }
    }

    /// Its number among the category's weights.
    fn weight(&self, site: Site<Face>) -> Option<usize> {
        match site {
            Site::Member(_, vertex) => {
                self.is_finite[vertex.index()].then(|| self.category.vertex_weight())
            }
            Site::Tuple(_, &[label]) => Some(self.category.edge_weight(label)),
            Site::Tuple(name, labels) => {
                Some(self.category.tetrahedron_weight(labels, name == formula::REVERSED))
            }
            _ => None,
        }
    }
}

/// The prices of labels, on a branched triangulation.
struct Branching(EdgeLabels);

impl Pricing for Branching {
    type Prepared = Skeleton;

    const SECONDS: f64 = 2.0 * EdgeLabels::SECONDS;

    fn prepare(&self, own: &Triangulation, _: Skeleton, seed: u64) -> Result<Skeleton> {
        Ok(own.branched(seed).map_err(from_triangulation)?.skeleton())
    }

    fn price(&self, skeleton: &Skeleton, trifling: f64) -> Result<f64> {
        self.0.price(skeleton, trifling)
    }
}
