//! Optimal Morse matchings beside clingo.

use super::Bench;
use super::inputs::WEBER_SEIFERT;
use super::report::{agree, beside_peer};
use crate::Result;

/// Names and signatures.
pub(super) const CASES: [(&str, &str); 5] = [
    ("Poincaré sphere", "fvPQcdecedekrsnrs"),
    ("Weeks manifold", "jLvAMPQadfgghhiiijaqgjqxims"),
    ("13 tetrahedra", "nLLLPzLMQkcdefghikmlkmlmhsdmgvpxhrrqju"),
    (
        "twisted loop of 30",
        "ELMzMzMzMzMzMzMzMzMzQbcdefghijklmnopqrstuvwxyzABCDDDhhhhhhhhhhhhhhhhhhhhhhhhhhhhhxq",
    ),
    ("Weber-Seifert space", WEBER_SEIFERT),
];

pub(super) fn compare(bench: &Bench) -> Result<()> {
    let patience = bench.arguments.patience;
    for (name, signature) in CASES {
        let theirs = bench.peers.run_within(&["morse", signature], patience)?;
        let ours = bench.ours.time(&["morse", signature])?;
        let fewest = &ours.results()[0];
        let case = format!("Morse, {name}, {} critical", fewest.as_str().unwrap_or("?"));
        match theirs {
            Some(theirs) => {
                agree(fewest, &theirs.answer)?;
                beside_peer(&case, "clingo", theirs.seconds, ours.seconds);
            }
            None => beside_peer(&case, "clingo stopped at", patience, ours.seconds),
        }
    }
    Ok(())
}
