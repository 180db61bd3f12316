//! Turaev-Viro invariants of subdivided, truncated and simplicial triangulations.

use std::fs;

use itertools::Itertools;

use super::Bench;
use super::report::duration;
use crate::Result;
use crate::programs::repository;

/// Files of Benedetti and Lutz's Library of Triangulations, and their invariants at r = 5.
const COMPLEXES: [(&str, &str); 3] = [
    ("poincare", "0.9472135955"),
    ("600_cell", "0.1381966011"),
    ("hyperbolic_dodecahedral_space", "3.4549150"),
];

pub(super) fn compare(bench: &Bench) -> Result<()> {
    let table = repository().join("tests/data/reference/turaev-viro-unsimplified.tsv");
    for line in fs::read_to_string(table)?.lines().skip(1) {
        let (signature, r, root, value, what) =
            line.split('\t').collect_tuple().ok_or("a row needs five columns")?;
        measure(bench, what, signature, [r, root], value)?;
    }
    for (folder, (name, value)) in bench.arguments.complexes.iter().cartesian_product(COMPLEXES) {
        let path = folder.join(format!("{name}.txt"));
        measure(bench, name, &path.to_string_lossy(), ["5", "1"], value)?;
    }
    Ok(())
}

/// The value has to agree with `expected` to its last digit, or within the tolerance.
fn measure(
    bench: &Bench,
    name: &str,
    input: &str,
    [r, root]: [&str; 2],
    expected: &str,
) -> Result<()> {
    let run =
        bench.ours.time(&["turaev-viro", input, "-r", r, "--root", root, "--threads", "1"])?;
    let value = run.results()[0].as_f64().ok_or("there is no value")?;
    let digits = expected.split_once('.').map_or(9, |(_, digits)| digits.len().min(9));
    if (value - expected.parse::<f64>()?).abs() > 0.1_f64.powi(digits as i32) {
        return Err(format!("{name}: we say {value}, and not {expected}").into());
    }
    let simplified = bench.ours.time(&["simplify", input])?;
    let [before, after] = ["original_size", "size"].map(|key| &simplified.answer[0][key]);
    let (summing, simplifying) = (duration(run.seconds), duration(simplified.seconds));
    println!(
        "{name}, r = {r}: {summing}; `simplify` takes {before} tetrahedra to {after} in {simplifying}"
    );
    Ok(())
}
