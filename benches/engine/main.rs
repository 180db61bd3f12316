//! `cargo bench -p benches`. Comparisons with other programs are in `cargo xtask compare`.

mod kernels;
mod scaling;

fn main() {
    let mut criterion = criterion::Criterion::default().configure_from_args();
    scaling::graphs(&mut criterion);
    scaling::triangulations(&mut criterion);
    kernels::turaev_viro(&mut criterion);
    criterion.final_summary();
}
