use rand::{Rng, seq::IndexedRandom};
use treewidth::TreeDecomposition;

use crate::graphs::*;

#[test]
fn reads_untidy_files_and_writes_tidy_ones() {
    let text =
        "\u{feff}c a path\r\n\r\ns td 3 2 3\r\nb 2\t3 2 \r\n1 2\r\nb 1 1 2\r\nc more\r\nb 3\r\n3 2";
    let read = TreeDecomposition::from_pace(text, 3).unwrap();
    assert_eq!(read, TreeDecomposition::new([vec![0, 1], vec![1, 2], vec![]], [(0, 1), (2, 1)]));
    assert_eq!(read.to_pace(3), "s td 3 2 3\nb 1 1 2\nb 2 2 3\nb 3\n1 2\n3 2\n");
}

#[test]
fn errors_name_the_line_and_the_cause() {
    for (text, line, cause) in [
        ("", 1, "expected the header"),
        ("c\np tw 3 2", 2, "expected the header"),
        ("s td 1 3 4", 1, "the graph has 3"),
        ("s td 4000000000 4000000000 3\nb 4000000000 1", 1, "bag 1 is not listed"),
        ("s td 99999999999999999999 1 3", 1, "below 2^32"),
        ("s td 1 3 3\nb 1 0", 2, "node 0 is outside"),
        ("s td 1 3 3\nb 2 1", 2, "bag 2 is outside"),
        ("s td 1 1 3\nb 1 1 2", 2, "the header allows 1"),
        ("s td 1 3 3\nb 1\n\nb 1", 4, "listed twice"),
        ("s td 1 3 3\nb 1\n1 1 1", 3, "expected a bag"),
        ("s td 1 3 3\ns td 1 3 3", 2, "second header"),
    ] {
        let error = TreeDecomposition::from_pace(text, 3).unwrap_err();
        assert_eq!(error.line(), line, "{error}");
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn mutated_files_are_refused_or_round_trip() {
    let graph = grid(3, 4);
    let text = TreeDecomposition::decompose(&graph).unwrap().to_pace(12);
    let pieces = ["", "0", "1", "7", " ", "\n", "b", "s", "c", "-", "é", "\0", "4294967295"];
    let mut rng = rng(6);
    let mut accepted = 0;
    for _ in 0..10_000 {
        let mut parts: Vec<&str> = text.split_inclusive(|_| true).collect();
        for _ in 0..rng.random_range(1..4) {
            let place = rng.random_range(0..parts.len());
            parts[place] = pieces.choose(&mut rng).unwrap();
        }
        let mutated = parts.concat();
        match TreeDecomposition::from_pace(&mutated, 12) {
            Err(error) => assert!((1..=mutated.lines().count()).contains(&error.line())),
            Ok(read) => {
                accepted += 1;
                let width = order_width(&graph, &read.elimination_order(12));
                assert!(read.validate(&graph).is_err() || width <= read.width());
                assert_eq!(TreeDecomposition::from_pace(&read.to_pace(12), 12), Ok(read));
            }
        }
    }
    assert!(accepted > 100);
}
