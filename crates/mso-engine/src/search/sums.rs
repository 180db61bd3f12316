//! A sum in any semiring.

use super::job::Job;
use super::passes::{Slices, run};
use crate::base::Result;
use crate::contract::{SharedWeights, Sum, Weights};
use crate::numbers::Semiring;

/// The sum over all solutions of the product of their weights. Those of large tables are worked out
/// in parallel if they are also given as `shared`.
pub(crate) fn sum<S: Semiring>(
    job: &Job,
    semiring: &S,
    weights: Weights<S::Value>,
    shared: SharedWeights<S::Value>,
) -> Result<S::Value> {
    let mut total = semiring.zero();
    for planned in job.summands()? {
        let new = || Sum::new((&planned.plan, job.budget), semiring, weights, shared);
        let (sum, outcome) = run(job, &planned, Slices::AsNeeded, new);
        outcome.and_then(|()| sum.add_to(&mut total))?;
    }
    Ok(total)
}
