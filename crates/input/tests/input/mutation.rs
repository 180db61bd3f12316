//! Damaged input gives errors or sound structures, never a panic.

use courcelle_input::{Content, Entries, Format, Kind, Options};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::{gzip, samples};

const ROUNDS: usize = 1500;

const FRAGMENTS: &[&str] = &[
    "0",
    "1",
    "2",
    "3",
    "-1",
    "16",
    "4294967296",
    "18446744073709551615",
    "99999999999999999999999",
    "\n",
    "\t",
    " ",
    "\"",
    "'",
    ",",
    ";",
    "|",
    "#",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "<",
    ">",
    "&",
    "=",
    "..",
    ".",
    "_",
    "-",
    "~",
    "/*",
    "é",
    "“",
    "”",
    "\u{a0}",
    "a",
    "P",
];

fn mutate(bytes: &mut Vec<u8>, rng: &mut Pcg64) {
    let start = rng.random_range(0..=bytes.len());
    let longest = *[0, 1, 1, 3, 40].choose(rng).unwrap();
    let end = bytes.len().min(start + rng.random_range(0..=longest));
    let replacement = match rng.random_range(0..10) {
        0 => vec![rng.random()],
        1 => Vec::new(),
        2 => bytes[start..end].repeat(2),
        3 if rng.random_bool(0.3) => return bytes.truncate(start),
        3..6 => vec![rng.random_range(b'a'..=b'z')],
        _ => FRAGMENTS.choose(rng).unwrap().as_bytes().to_vec(),
    };
    bytes.splice(start..end, replacement);
}

/// Returns how many entries were errors.
fn check(entries: Entries) -> usize {
    let entries: Vec<_> = entries.collect();
    assert!(!entries.is_empty());
    for entry in &entries {
        match &entry.content {
            Ok(Content::Triangulation(t)) => {
                let glued = 2 * t.gluings().count();
                assert_eq!(glued + t.boundary_facets().count(), t.size() * (t.dimension() + 1));
            }
            Ok(Content::Complex(complex)) => assert!(!complex.maximal_faces().is_empty()),
            Ok(Content::Graph(graph)) => {
                assert!(
                    graph.arcs().iter().all(|&(u, v)| (u.max(v) as usize) < graph.node_count())
                );
            }
            _ => {}
        }
    }
    entries.iter().filter(|entry| entry.content.is_err()).count()
}

#[test]
fn mutated_samples_never_panic() {
    let mut rng = Pcg64::seed_from_u64(0);
    let formats: Vec<Format> = Format::names().map(|name| name.parse().unwrap()).collect();
    for (format, text, _) in samples() {
        let mut errors = 0;
        for round in 0..ROUNDS {
            let mut bytes = match round % 100 {
                0 => gzip(text.as_bytes()),
                1 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                _ => text.clone().into_bytes(),
            };
            (0..rng.random_range(1..4)).for_each(|_| mutate(&mut bytes, &mut rng));
            let options = match round % 4 {
                0 => Options::new().expecting(
                    *[None, Some(Kind::Graph), Some(Kind::Triangulation)].choose(&mut rng).unwrap(),
                ),
                1 => Options::new()
                    .format(*formats.choose(&mut rng).unwrap())
                    .dimension(rng.random_range(0..12)),
                _ => Options::new().format(format.parse().ok()),
            };
            errors += check(options.read_stream("file", &bytes[..]));
            check(options.read_str(&String::from_utf8_lossy(&bytes)));
        }
        assert!(errors > ROUNDS / 10, "mutations of {format} went unnoticed");
    }
}
