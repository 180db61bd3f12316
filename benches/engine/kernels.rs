//! The tuned path, without the start of a process.

use apps::triangulation::Triangulation;
use apps::{Options, Settings, TuraevViro};
use criterion::{BenchmarkId, Criterion};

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
