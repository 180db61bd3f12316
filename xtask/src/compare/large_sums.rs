//! Turaev-Viro invariants that Regina cannot reach, and the matrix kernel that they rest on.

use std::fs;
use std::hint::black_box;
use std::time::Instant;

use itertools::Itertools;
use tri_mso::semiring::{PrimeLanes, Semiring, TwinFloats, random_primes};

use super::Bench;
use super::binary::REPEAT_SECONDS;
use super::inputs::{SIXTEEN_TETRAHEDRA, WEBER_SEIFERT, reference_invariants};
use super::report::{agree, beside_peer, cost};
use crate::Result;
use crate::programs::repository;

/// Beside a dense contraction by cotengra and numpy, both on one thread.
pub(super) fn dense(bench: &Bench) -> Result<()> {
    let table = reference_invariants()?;
    let census = table.iter().step_by(4).map(|row| (&row.signature[..8], &row.signature[..], "11"));
    let named = [
        ("16 tetrahedra", SIXTEEN_TETRAHEDRA, "8"),
        ("16 tetrahedra", SIXTEEN_TETRAHEDRA, "13"),
        ("Weber-Seifert", WEBER_SEIFERT, "7"),
    ];
    for (name, signature, r) in census.chain(named) {
        let case = format!("{name}, r = {r}");
        if !case.contains(&bench.arguments.figure) {
            continue;
        }
        let ours = bench.ours.time(&["turaev-viro", signature, "-r", r, "--threads", "1"])?;
        let limit = bench.arguments.limit;
        match bench.peers.run_within(&["dense_turaev_viro", signature, r, "1"], limit)? {
            Some(theirs) => {
                beside_peer(&case, "cotengra", theirs.seconds, ours.seconds);
                agree(&ours.results()[0], &theirs.answer)?;
            }
            None => println!("{case}: cotengra was stopped after {limit} s"),
        }
    }
    Ok(())
}

/// Knots at large r on two threads, against sums of their coloured Jones polynomials.
pub(super) fn knots(bench: &Bench) -> Result<()> {
    let table =
        fs::read_to_string(repository().join("tests/data/reference/turaev-viro-large.tsv"))?;
    for line in table.lines().skip(1) {
        let (name, signature, r, root, value) =
            line.split('\t').collect_tuple().ok_or("a row needs five columns")?;
        let case = format!("{name}, r = {r}");
        if case.contains(&bench.arguments.figure) {
            let command = ["turaev-viro", signature, "-r", r, "--root", root, "--threads", "2"];
            let ours = bench.ours.profile(&command, &bench.scratch)?;
            println!("{case:<16}{}", cost(&ours));
            agree(&ours.run.results()[0], &value.parse::<f64>()?.into())?;
        }
    }
    Ok(())
}

/// Multiply-adds a second, counting each of the `lanes`, at the best of many runs.
fn rate<S: Semiring>(semiring: &S, lanes: usize, [height, depth, width]: [usize; 3]) -> f64 {
    let matrix = |cells| vec![semiring.one(); cells];
    let (left, right, mut product) =
        (matrix(height * depth), matrix(depth * width), matrix(height * width));
    let repeats = (1 << 20) / (height * depth * width) + 1;
    let (began, mut best) = (Instant::now(), f64::INFINITY);
    while began.elapsed().as_secs_f64() < REPEAT_SECONDS {
        let start = Instant::now();
        for _ in 0..repeats {
            semiring.multiply_matrices(black_box(&left), &right, black_box(&mut product), depth);
        }
        best = best.min(start.elapsed().as_secs_f64());
    }
    (lanes * repeats * height * depth * width) as f64 / best
}

/// The first shape is typical of the Weber-Seifert space at r = 11.
pub(super) fn kernel(bench: &Bench) -> Result<()> {
    let primes = random_primes(1).next_array().and_then(PrimeLanes::new).ok_or("no primes")?;
    println!("{:<24}{:>10}{:>10}{:>10}", "10⁹ multiply-adds/s", "numpy", "floats", "primes");
    for shape in [[48, 40, 8], [16, 16, 16], [256, 256, 256]] {
        let sizes = shape.map(|size: usize| size.to_string());
        let theirs = bench.peers.run(&["matrix_rate", &sizes[0], &sizes[1], &sizes[2]])?.answer;
        let theirs = theirs.as_f64().ok_or("the peer gave no rate")?;
        let rates = [theirs, rate(&TwinFloats::default(), 2, shape), rate(&primes, 4, shape)];
        let cells = rates.map(|rate| format!("{:>10.1}", rate / 1e9));
        println!("{:<24}{}", sizes.join(" × "), cells.concat());
    }
    Ok(())
}
