//! Morse matchings of facet lists with shuffled labels, against their published numbers.

use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use serde_json::Value;

use super::Bench;
use crate::Result;

const SECONDS: &str = "10";

/// The folder's `complexes.tsv` has the columns `file`, `critical` and `status`.
pub(super) fn compare(bench: &Bench, folder: &Path) -> Result<()> {
    let table = fs::read_to_string(folder.join("complexes.tsv"))?;
    let rows = table.lines().skip(1).filter(|row| row.contains(&bench.arguments.figure));
    let mut reached = Vec::new();
    for (row, seed) in rows.cartesian_product(0..bench.arguments.rounds.get() as u64) {
        let (file, published, status) =
            row.split('\t').collect_tuple().ok_or("a row needs three columns")?;
        let published: u64 = published.parse()?;
        let path = bench
            .write("complex.txt", &shuffled(&fs::read_to_string(folder.join(file))?, seed)?)?;
        let command = ["morse", &path, "--timeout", SECONDS, "--progress", "--json"];
        // The status is 3 whenever the bounds do not meet.
        let output = Command::new(&bench.ours.0).args(command).output()?;
        let (answer, log): (Value, _) =
            (serde_json::from_slice(&output.stdout)?, String::from_utf8(output.stderr)?);
        let bounds = answer["lower_bound"].as_u64().zip(answer["upper_bound"].as_u64());
        let (lower, upper) = bounds.ok_or_else(|| format!("{file}: {}", answer["error"]))?;
        if lower > published || status == "optimal" && upper < published {
            return Err(
                format!("{file}: the bounds {lower} and {upper} contradict {published}").into()
            );
        }
        let found = format!("upper bound {upper} ");
        let when =
            log.lines().find_map(|line| Some(line.split_once(&found)?.1)).unwrap_or_default();
        println!(
            "{file}: published {published} ({status}), found {upper} {when}, lower bound {lower}"
        );
        reached.push(upper <= published);
    }
    println!("reached in {} of {} runs", reached.iter().filter(|&&is| is).count(), reached.len());
    Ok(())
}

/// Renames the vertices and reorders the facets.
fn shuffled(text: &str, seed: u64) -> Result<String> {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
    let mut facets: Vec<Vec<u64>> = serde_json::from_str(text.trim().trim_end_matches(';'))?;
    let mut labels = facets.iter().flatten().copied().unique().collect_vec();
    labels.shuffle(&mut random);
    facets.shuffle(&mut random);
    let names: HashMap<u64, u64> = labels.into_iter().zip(1..).collect();
    facets.iter_mut().flatten().for_each(|label| *label = names[label]);
    Ok(serde_json::to_string(&facets)?)
}
