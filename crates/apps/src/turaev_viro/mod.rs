//! Turaev-Viro invariants of closed, ideal and bounded triangulations, at q = exp(iπk/r).
//!
//! They are normalised as in Regina: S²×S¹ has the value 1. An ideal vertex has no weight.
//! Real boundary is coned off, so a sphere is filled with a ball and any other surface is ideal.

mod colour_sum;
mod exact;
mod floats;
mod formula;
mod level_three;
mod point;
mod store;
mod symmetry;
mod verifier;
mod weights;

use mso::Problem;
use mso_engine::semiring::FloatSum;
use mso_engine::{BigRational, Explanation, Question, Slice};
use num_integer::Integer;
use num_traits::{One, Zero};
use triangulation::Triangulation;

pub use crate::approximation::Approximation;
use crate::choice::{EdgeLabels, cheapest};
pub use crate::cyclotomic::{Cyclotomic, MAX_R};
use crate::encoding::Encoding;
use crate::error::{Error, Result};
use crate::settings::Settings;
use crate::{cyclotomic, manifold};
use colour_sum::ColourSum;
use formula::Palette;

/// The paper's formula has a set for each admissible colouring of a tetrahedron, about r⁶/150.
const MAX_PAPER_R: u32 = 8;

/// One Turaev-Viro invariant of one triangulation.
///
/// Time is linear in the number of tetrahedra for fixed r and treewidth, and polynomial in r with
/// a degree that grows with the treewidth.
#[derive(Clone)]
pub struct TuraevViro {
    root: u32,
    size: usize,
    main: ColourSum,
    /// For odd r the invariant is that at r = 3 times a sum over the even colours alone.
    cofactor: Option<ColourSum>,
}

impl TuraevViro {
    /// The invariant at q = exp(iπ·`root`/`r`).
    ///
    /// Unless the settings are plain, the sum is taken on a simplified triangulation. The search for
    /// one takes up to a tenth of the sum's estimated time, and at most a few seconds beyond
    /// near-linear time. Its result depends only on the triangulation and r.
    ///
    /// # Errors
    /// Unless r ≥ 3, `root` is below 2r and coprime to r, and the triangulation is of dimension 3,
    /// not empty and valid. Also if the search is cancelled.
    pub fn new(
        triangulation: &Triangulation,
        r: u32,
        root: u32,
        settings: &Settings,
    ) -> Result<Self> {
        check_parameters(r, root, settings.encoding)?;
        let (closed, mut skeleton) = manifold::coned(triangulation, "Turaev-Viro invariants")?;
        if settings.takes_shortcuts() {
            // Half of the colours drop out, as odd or by parity, and admissibility takes a quarter of the rest.
            let labels = EdgeLabels::new(0.75 * f64::from(r / 2));
            skeleton = cheapest(&closed, skeleton, &labels, &settings.options)?;
        }
        let links = skeleton.vertex_links();
        let sum = |r, spacing| ColourSum::new(&skeleton, &links, Palette { r, spacing }, settings);
        // Exchanging each odd colour c for r - 2 - c splits a colouring into an even one and its
        // parities. That needs r odd, and each triangle glued on both sides, as it is by now.
        let splits = settings.takes_shortcuts() && r > 3 && r % 2 == 1;
        Ok(TuraevViro {
            root,
            size: skeleton.face_count(3),
            main: sum(r, if splits { 2 } else { 1 })?,
            cofactor: (splits && level_three::has_cocycle(&skeleton))
                .then(|| sum(3, 1))
                .transpose()?,
        })
    }

    /// The formula that is run. Where only even colours are summed, label i is the colour 2i.
    pub fn problem(&self) -> &Problem {
        &self.main.problem
    }

    /// The number of tetrahedra that the sum is taken on, after coning and simplifying.
    pub fn size(&self) -> usize {
        self.size
    }

    /// How it is compiled.
    pub fn explain(&self, question: Question) -> Result<Explanation> {
        self.main.solver.explain(question)
    }

    /// The value. It is computed in doubles, and if their measured error is too large in longer
    /// floats or exactly, whichever is cheaper.
    pub fn value(&self) -> Result<Approximation> {
        let factor = self.factor()?;
        let sum = floats::AtRoot { sum: &self.main, root: self.root, factor: &factor };
        if !factor.is_zero()
            && let Some(value) = sum.approximate()?
        {
            return Ok(Approximation(value.re));
        }
        self.exact_times(&factor)?.at_root(self.main.palette.r, self.root)
    }

    /// The value as a polynomial in q, which serves every root of the same parity. For every
    /// input it is wrong with probability below 2⁻¹⁰⁰, over the operating system's random bits.
    pub fn exact(&self) -> Result<Cyclotomic> {
        self.exact_times(&self.factor()?)
    }

    /// Splits the sum into about `wanted` independent jobs.
    pub fn slices(&self, wanted: usize) -> Result<Vec<Slice>> {
        self.main.solver.slices(wanted)
    }

    /// One of the [`slices`](Self::slices). Their [`exact`](Self::exact) values add up to the invariant.
    #[must_use]
    pub fn with_slice(mut self, slice: Slice) -> Self {
        self.main.solver = self.main.solver.with_slice(slice);
        self
    }

    fn exact_times(&self, factor: &BigRational) -> Result<Cyclotomic> {
        let order = cyclotomic::order_of(self.main.palette.r, self.root);
        if factor.is_zero() {
            return Cyclotomic::new(
                order,
                cyclotomic::units(order).map(|_| BigRational::zero()).collect(),
            );
        }
        exact::exact(&self.main, order, factor)
    }

    /// What the main sum is multiplied by. At r = 3 each weight is ±1 but a vertex's, and that ½
    /// cancels the doubling of the vertex weights in the sum over even colours.
    fn factor(&self) -> Result<BigRational> {
        let sum = self.cofactor.as_ref().map(|cofactor| level_three::sum(cofactor, self.root));
        Ok(sum.transpose()?.map_or_else(BigRational::one, Into::into))
    }
}

fn check_parameters(r: u32, root: u32, encoding: Encoding) -> Result<()> {
    if r < 3 {
        Err(Error::Input(format!("r has to be at least 3, not {r}")))
    } else if r > MAX_R {
        Err(Error::TooHard(format!("r = {r} is past the limit of {MAX_R}")))
    } else if root == 0 || root >= 2 * r {
        Err(Error::Input(format!(
            "the root has to lie between 1 and 2r - 1 = {}, not {root}",
            2 * r - 1
        )))
    } else if root.gcd(&r) != 1 {
        Err(Error::Input(format!("the root {root} is not coprime to r = {r}")))
    } else if encoding == Encoding::Paper && r > MAX_PAPER_R {
        Err(Error::TooHard(format!(
            "r = {r} is past the limit of {MAX_PAPER_R} for the paper's encoding"
        )))
    } else {
        Ok(())
    }
}
