//! Which cases this workspace's random tests run.

use std::ops::Range;

/// Those of `COURCELLE_SEEDS=from..to`, or else the `usual` ones.
#[doc(hidden)]
pub fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var("COURCELLE_SEEDS") else { return usual };
    let range =
        text.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    range.expect("COURCELLE_SEEDS is like 100..200")
}
