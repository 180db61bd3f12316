//! Slices: independent jobs whose sums add up to the whole.

use std::fmt;
use std::str::FromStr;

use itertools::Itertools;

use crate::base::{Error, Halt, Result};
use crate::contract::Fixed;
use crate::limits::MAX_GIVEN_SLICES;
use crate::network::Network;
use crate::plan::Plan;

/// The solutions in which a few variables of the compiled network have given values. The default
/// is all solutions.
///
/// A slice prints and parses, so that it can go to another process with the same problem and input,
/// whatever that one's memory and threads. It carries a fingerprint of its network, and a process that
/// comes to another network refuses it. It is no format for storage.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Slice {
    fingerprint: u64,
    fixed: Vec<(u32, u32)>,
}

impl Slice {
    pub(super) fn fixed(&self) -> &Fixed {
        &self.fixed
    }

    pub(super) fn check(&self, network: &Network) -> Result<()> {
        let is_known = |&(variable, letter): &(u32, u32)| {
            (variable as usize) < network.indices.len()
                && letter.max(1) < network.domain(variable).letters()
        };
        if self.fixed.is_empty()
            || self.fixed.iter().all(is_known) && self.fingerprint == network.fingerprint()
        {
            return Ok(());
        }
        Err(Halt::Input(format!(
            "the slice `{self}` is not of this problem and input, or comes from a process that compiles them differently"
        )))
    }

    /// Splits it into `wanted` slices or somewhat more; fewer where no variable divides the work.
    pub(crate) fn split(&self, plan: &Plan, wanted: usize) -> Vec<Slice> {
        let (mut slices, fingerprint) = (vec![self.clone()], plan.network.fingerprint());
        let is_open = |variable: &&u32| self.fixed.iter().all(|fixed| fixed.0 != **variable);
        for &variable in plan.slicing().variables.iter().filter(is_open) {
            let letters = plan.network.domain(variable).letters();
            if slices.len() >= wanted || slices.len() * letters as usize > MAX_GIVEN_SLICES {
                break;
            }
            let narrowed = |(slice, letter): (&Slice, u32)| Slice {
                fingerprint,
                fixed: [&slice.fixed[..], &[(variable, letter)]].concat(),
            };
            slices = slices.iter().cartesian_product(0..letters).map(narrowed).collect();
        }
        slices
    }
}

impl fmt::Display for Slice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs =
            self.fixed.iter().map(|(variable, letter)| format!("{variable}={letter}")).format(",");
        if self.fixed.is_empty() { Ok(()) } else { write!(f, "{pairs}@{:016x}", self.fingerprint) }
    }
}

impl FromStr for Slice {
    type Err = Error;

    fn from_str(text: &str) -> std::result::Result<Self, Error> {
        let pair = |pair: &str| {
            pair.split_once('=')
                .and_then(|(variable, letter)| variable.parse().ok().zip(letter.parse().ok()))
        };
        let (pairs, fingerprint) = text.split_once('@').unwrap_or((text, "0"));
        let fixed: Option<_> = pairs.split_terminator(',').map(pair).collect();
        let (fixed, fingerprint) = (fixed.zip(u64::from_str_radix(fingerprint, 16).ok()))
            .ok_or_else(|| Error::Input(format!("`{text}` is not a slice")))?;
        Ok(Slice { fingerprint, fixed })
    }
}
