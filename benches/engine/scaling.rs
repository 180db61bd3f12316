//! Ten times the input should cost about ten times the time and the memory.

use std::time::{Duration, Instant};

use apps::triangulation::{Triangulation, families};
use apps::{Morse, Route, Settings, Taut, TuraevViro};
use criterion::{BenchmarkId, Criterion, SamplingMode};
use graph_mso::mso::Problem;
use graph_mso::petgraph::graph::UnGraph;
use peak_alloc::PeakAlloc;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// Times `solve` from the input to the answer at two sizes, and prints the ratios of the median
/// time and of the peak heap.
fn scale<I, O>(
    criterion: &mut Criterion,
    name: &str,
    sizes: [usize; 2],
    build: impl Fn(usize) -> I,
    solve: impl Fn(&I) -> O,
) {
    let mut group = criterion.benchmark_group(name);
    group
        .sample_size(10)
        .sampling_mode(SamplingMode::Flat)
        .warm_up_time(Duration::from_millis(1))
        .measurement_time(Duration::from_secs(1));
    let medians = sizes.map(|size| {
        let (mut input, mut runs) = (None, Vec::new());
        group.bench_function(BenchmarkId::from_parameter(size), |bencher| {
            let input = input.get_or_insert_with(|| build(size));
            bencher.iter(|| {
                HEAP.reset_peak_usage();
                let (held, start) = (HEAP.current_usage(), Instant::now());
                let answer = solve(input);
                runs.push((start.elapsed(), HEAP.peak_usage() - held));
                answer
            });
        });
        runs.sort();
        runs.get(runs.len() / 2).map(|&(time, bytes)| (time.as_secs_f64(), bytes as f64 / 1e6))
    });
    group.finish();
    if let [Some(small), Some(large)] = medians {
        println!(
            "{name}: {:.3} s to {:.3} s ({:.1}x), {:.1} MB to {:.1} MB ({:.1}x)\n",
            small.0,
            large.0,
            large.0 / small.0,
            small.1,
            large.1,
            large.1 / small.1
        );
    }
}

fn strip(nodes: usize) -> UnGraph<(), ()> {
    let down = (0..nodes as u32).filter(|node| node % 3 > 0).map(|node| (node - 1, node));
    UnGraph::from_edges(down.chain((3..nodes as u32).map(|node| (node - 3, node))))
}

fn fan(nodes: usize) -> UnGraph<(), ()> {
    UnGraph::from_edges(
        (1..nodes as u32)
            .map(|node| (0, node))
            .chain((2..nodes as u32).map(|node| (node - 1, node))),
    )
}

pub(crate) fn graphs(criterion: &mut Criterion) {
    let cases = [
        ("connected-dominating-set", "3 by n grid", strip as fn(usize) -> _),
        ("open-packing", "fan", fan),
        ("dominating-set", "fan", fan),
    ];
    for (formula, family, build) in cases {
        let problem: Problem =
            graph_mso::gallery().find(|entry| entry.0 == formula).unwrap().1.parse().unwrap();
        let solve = |graph: &UnGraph<(), ()>| {
            graph_mso::solver(graph, &problem, None).unwrap().optimise().unwrap()
        };
        scale(criterion, &format!("{formula}, {family}"), [30_000, 300_000], build, solve);
    }
}

pub(crate) fn triangulations(criterion: &mut Criterion) {
    let twisted_loop = |size| families::layered_loop(size, true).unwrap();
    let turaev_viro = |route| {
        move |input: &Triangulation| {
            TuraevViro::new(input, 5, 1, &Settings::default().route(route))
                .unwrap()
                .value()
                .unwrap()
        }
    };
    let taut = |route| {
        move |input: &Triangulation| {
            Taut::new(input, &Settings::default().route(route)).unwrap().count().unwrap()
        }
    };
    scale(
        criterion,
        "turaev-viro, loop",
        [10_010, 100_010],
        twisted_loop,
        turaev_viro(Route::Direct),
    );
    for route in [Route::Direct, Route::Simple] {
        scale(
            criterion,
            &format!("turaev-viro by the {route} route"),
            [1000, 10_000],
            twisted_loop,
            turaev_viro(route),
        );
        scale(
            criterion,
            &format!("taut by the {route} route"),
            [1000, 10_000],
            twisted_loop,
            taut(route),
        );
    }
    scale(criterion, "plain morse, loop", [301, 3001], twisted_loop, |input| {
        let outcome =
            Morse::new(input, &Settings::default().plain(true)).unwrap().optimise().unwrap();
        assert!(outcome.is_optimal() && outcome.lower_bound() == 6);
    });
}
