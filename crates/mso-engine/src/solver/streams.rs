//! Answers that come one solution at a time.

use std::sync::Arc;

use super::posed::Solver;
use super::witness::{Optimum, Witness};
use crate::base::Error;
use crate::question::NextBest;
use crate::record::{Listing, Sampler};
use crate::search::Planned;

/// Every solution once; see [`Solver::solutions`].
pub struct Solutions<E>(pub(super) Solver<E>, pub(super) Arc<Planned>, pub(super) Listing);

/// The solutions of a problem, the best first; see [`Solver::ranked`].
pub struct Ranked<E>(pub(super) Solver<E>, pub(super) NextBest, pub(super) Arc<Planned>);

/// Independent random solutions, without end; see [`Solver::samples`].
pub struct Samples<E>(pub(super) Solver<E>, pub(super) Arc<Planned>, pub(super) Sampler);

impl<E: Clone + Ord> Iterator for Solutions<E> {
    type Item = Witness<E>;

    fn next(&mut self) -> Option<Witness<E>> {
        let Solutions(solver, planned, listing) = self;
        Some(solver.witness(&planned.plan.network, &listing.next(&planned.plan)?))
    }
}

impl<E: Clone + Ord> Iterator for Ranked<E> {
    type Item = Result<Optimum<E>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let Ranked(solver, next_best, planned) = self;
        Some(
            next_best(&solver.options)?
                .map(|found| solver.valued(&planned.plan.network, found))
                .map_err(Error::from),
        )
    }
}

impl<E: Clone + Ord> Iterator for Samples<E> {
    type Item = Witness<E>;

    fn next(&mut self) -> Option<Witness<E>> {
        let Samples(solver, planned, sampler) = self;
        Some(solver.witness(&planned.plan.network, &sampler.next(&planned.plan)))
    }
}
