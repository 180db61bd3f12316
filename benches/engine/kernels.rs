//! The tuned path, without the start of a process.

use apps::triangulation::Triangulation;
use apps::{Options, Settings, TuraevViro};
use criterion::{BenchmarkId, Criterion, Throughput};
use graph_mso::semiring::{Semiring, TwinFloats};
use ndarray::Array2;

pub(crate) fn turaev_viro(criterion: &mut Criterion) {
    let manifold =
        Triangulation::from_signature("sLLvLLLzQMAQQacghmoopjjpnomqrqrrjkjaissmwrmnfkauakc", 3)
            .unwrap();
    let settings = Settings::default().options(Options::default().threads(1));
    let mut group = criterion.benchmark_group("turaev-viro, 18 tetrahedra");
    for r in [7, 8, 9] {
        let invariant = || TuraevViro::new(&manifold, r, 1, &settings).unwrap();
        group.bench_function(BenchmarkId::new("floats", r), |bencher| {
            bencher.iter(|| invariant().value().unwrap())
        });
        group.bench_function(BenchmarkId::new("exact", r), |bencher| {
            bencher.iter(|| invariant().exact().unwrap())
        });
    }
}

/// Throughput is in multiply-adds. The engine does two for each pair of entries.
pub(crate) fn matrix_products(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("matrix product");
    for size in [16, 256] {
        let plain = Array2::from_elem((size, size), 0.5);
        group.throughput(Throughput::Elements(size.pow(3) as u64));
        group.bench_function(BenchmarkId::new("ndarray", size), |bencher| {
            bencher.iter(|| plain.dot(&plain))
        });
        let (twins, mut product) = (vec![[0.5; 2]; size * size], vec![[0.0; 2]; size * size]);
        group.throughput(Throughput::Elements(2 * size.pow(3) as u64));
        group.bench_function(BenchmarkId::new("engine", size), |bencher| {
            bencher.iter(|| {
                TwinFloats::default().multiply_matrices(&twins, &twins, &mut product, size)
            })
        });
    }
}
