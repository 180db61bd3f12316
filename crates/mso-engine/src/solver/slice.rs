//! Slices: independent jobs whose sums add up to the whole.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use super::{Question, Solver};
use crate::base::{Error, Result};
use crate::contract::Fixed;
use crate::limits::MAX_GIVEN_SLICES;
use crate::network::Network;

/// The solutions in which a few variables of the compiled network have given values. The default
/// is all solutions.
///
/// A slice prints and parses, and means the same to any process that runs the same version on the
/// same problem and input, whatever its memory and threads. It is no format for storage.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Slice(Vec<(u32, u32)>);

impl Slice {
    pub(super) fn fixed(&self) -> &Fixed {
        &self.0
    }

    pub(super) fn check(&self, network: &Network) -> Result<()> {
        let is_known = |&(variable, letter): &(u32, u32)| {
            (variable as usize) < network.indices.len()
                && letter.max(1) < network.domain(variable).letters()
        };
        if self.0.iter().all(is_known) {
            Ok(())
        } else {
            Err(Error::Input(format!("the slice `{self}` is not of this problem and input")))
        }
    }
}

impl fmt::Display for Slice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}",
            self.0.iter().map(|(variable, letter)| format!("{variable}={letter}")).format(",")
        )
    }
}

impl FromStr for Slice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let pair = |pair: &str| {
            pair.split_once('=')
                .and_then(|(variable, letter)| variable.parse().ok().zip(letter.parse().ok()))
        };
        let pairs: Option<_> = text.split_terminator(',').map(pair).collect();
        pairs.map(Slice).ok_or_else(|| Error::Input(format!("`{text}` is not a slice")))
    }
}

impl<E: Clone + Ord> Solver<E> {
    /// Splits the solutions into `wanted` slices or somewhat more; fewer where no variable
    /// divides the work. Counts and evaluations of the slices add up to those of the whole.
    pub fn slices(&self, wanted: usize) -> Result<Vec<Slice>> {
        let plan = self.plan(Question::Sum)?;
        let mut slices = vec![self.slice.clone()];
        for &variable in plan
            .slicing()
            .variables
            .iter()
            .filter(|&&variable| self.slice.0.iter().all(|fixed| fixed.0 != variable))
        {
            let letters = plan.network.domain(variable).letters();
            if slices.len() >= wanted || slices.len() * letters as usize > MAX_GIVEN_SLICES {
                break;
            }
            let pairs = slices.iter().cartesian_product(0..letters);
            slices = pairs
                .map(|(slice, letter)| Slice([&slice.0[..], &[(variable, letter)]].concat()))
                .collect();
        }
        Ok(slices)
    }

    /// Confines every question to one of the [`slices`](Self::slices).
    #[must_use]
    pub fn with_slice(self, slice: Slice) -> Self {
        Solver { slice, ..self }
    }
}
