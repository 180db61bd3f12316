//! The reference answers on grids.

use crate::Graph;

const ROWS: &str = include_str!("../../../../tests/data/reference/grids.tsv");

#[test]
fn every_reference_row() {
    assert!(ROWS.lines().count() > 1);
    for row in ROWS.lines().skip(1) {
        let fields: Vec<_> = row.split('\t').collect();
        let [command, formula, grid, expected, _] = fields[..] else { panic!("bad row: {row}") };
        let (rows, columns) = grid.split_once('x').unwrap();
        let graph = Graph::shuffled_grid(rows.parse().unwrap(), columns.parse().unwrap());
        let solver = graph.solver(formula);
        let found = match command {
            "check" => solver.decide().map(|witness| witness.is_some().to_string()),
            "count" => solver.count().map(|count| count.to_string()),
            _ => solver.optimise().map(|best| best.unwrap().value().to_string()),
        };
        assert_eq!(found.as_deref().map_err(ToString::to_string), Ok(expected), "{row}");
    }
}
