//! `cargo xtask verify`: Lemmas 3.2, 3.3, 4.5 and 4.6, measured on many inputs.

mod constructions;
mod inputs;
mod lemmas;
mod report;

use std::io::Write;
use std::path::PathBuf;

use crate::Result;
use constructions::Constructions;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Seeds the random inputs.
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Random inputs for each number of colours and each dimension.
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u32).range(..=2000))]
    cases: u32,
    /// Write every measurement to this file.
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Plot measured against bound in this file.
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

/// Prints the table, and fails if a lemma is violated.
pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    verify(arguments, &Constructions::REAL, &mut std::io::stdout())
}

fn verify(
    arguments: &Arguments,
    constructions: &Constructions,
    out: &mut impl Write,
) -> Result<()> {
    let mut measurements = Vec::new();
    for (name, graph) in inputs::graphs(arguments.cases, arguments.seed)? {
        measurements.extend(lemmas::of_graph(&name, &graph, constructions)?);
    }
    for (name, triangulation) in inputs::triangulations(arguments.cases, arguments.seed)? {
        measurements.extend(lemmas::of_triangulation(&name, &triangulation, constructions)?);
    }
    let save = |path: &PathBuf, text: String| {
        std::fs::write(path, text).map_err(|error| format!("{}: {error}", path.display()))
    };
    if let Some(path) = &arguments.csv {
        save(path, report::csv(&measurements))?;
    }
    if let Some(path) = &arguments.svg {
        save(path, report::plot(&measurements).to_svg()?)?;
    }
    writeln!(out, "{}", report::table(&measurements))?;
    let violations: Vec<_> = measurements.iter().filter_map(|each| each.violation()).collect();
    match violations.first() {
        Some(first) => Err(format!("{} violations; the first is {first}", violations.len()).into()),
        None => Ok(writeln!(out, "{} measurements, no violation", measurements.len())?),
    }
}

#[cfg(test)]
mod tests {
    use tri_mso::treewidth::TreeDecomposition;

    use super::constructions::{Built, hasse_diagram, simple_graph};
    use super::*;

    const FEW: Arguments = Arguments { seed: 1, cases: 6, csv: None, svg: None };

    fn assert_fails(broken: Constructions, lemma: &str, cause: &str) {
        let mut table = Vec::new();
        let failure = verify(&FEW, &broken, &mut table).unwrap_err().to_string();
        assert!(failure.contains(lemma) && failure.contains(cause), "{failure}");
        assert!(String::from_utf8(table).unwrap().contains("VIOLATED"));
    }

    fn without_last_node(built: Built) -> Built {
        let last = built.graph.node_count().saturating_sub(1) as u32;
        let old = &built.decomposition;
        let bags = old.bags().map(|bag| bag.iter().copied().filter(|&node| node != last));
        Built { decomposition: TreeDecomposition::new(bags, old.tree_arcs().to_vec()), ..built }
    }

    fn in_one_bag(built: Built) -> Built {
        let nodes = 0..built.graph.node_count() as u32;
        Built { decomposition: TreeDecomposition::new([nodes], []), ..built }
    }

    fn resized(built: Built, size: fn(usize) -> usize) -> Built {
        Built { size: size(built.size), ..built }
    }

    #[test]
    fn the_real_constructions_pass_and_the_files_are_written() {
        let path = |end| std::env::temp_dir().join(format!("verify-{}.{end}", std::process::id()));
        let arguments = Arguments { csv: Some(path("csv")), svg: Some(path("svg")), ..FEW };
        verify(&arguments, &Constructions::REAL, &mut Vec::new()).unwrap();
        let [csv, svg] = ["csv", "svg"].map(|end| {
            let text = std::fs::read_to_string(path(end)).unwrap();
            std::fs::remove_file(path(end)).unwrap();
            text
        });
        assert!(csv.contains("4.5,self-identified size,d=6,bIcaaa+0a4BatHa,962,576,,exceeded"));
        assert!(csv.lines().all(|row| row.split(',').count() == 8));
        assert!(svg.starts_with("<svg"));
    }

    #[test]
    fn a_broken_simple_graph_fails() {
        let with = |simple| Constructions { simple, ..Constructions::REAL };
        let smaller = with(|g, t| Ok(resized(simple_graph(g, t)?, |size| size.saturating_sub(1))));
        assert_fails(smaller, "Lemma 3.2", "measured");
        assert_fails(with(|g, t| simple_graph(g, t).map(without_last_node)), "Lemma 3.3", "no bag");
        assert_fails(with(|g, t| simple_graph(g, t).map(in_one_bag)), "Lemma 3.3", "measured");
    }

    #[test]
    fn a_broken_hasse_diagram_fails() {
        let with = |hasse| Constructions { hasse, ..Constructions::REAL };
        let larger = with(|s, t| Ok(resized(hasse_diagram(s, t)?, |size| size + 1)));
        assert_fails(larger, "Lemma 4.5", "measured");
        assert_fails(
            with(|s, t| hasse_diagram(s, t).map(without_last_node)),
            "Lemma 4.6",
            "no bag",
        );
        assert_fails(with(|s, t| hasse_diagram(s, t).map(in_one_bag)), "Lemma 4.6", "measured");
    }
}
