//! The module `courcelle._native`. It takes and returns plain data; `python/courcelle` turns the
//! caller's objects into that and back.

#![cfg(feature = "extension")]

mod applications;
mod data;
mod drawing;
mod formulas;
mod many;
mod run;
mod shapes;
mod stream;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::applications::{
        census_string, count_morse, count_taut, morse, sample_morse, sample_taut, taut,
        taut_marginals, taut_structures, turaev_viro, turaev_viro_exact, turaev_viro_slices,
        value_at_root,
    };
    #[pymodule_export]
    use super::data::{is_snappy_name, read, read_facets};
    #[pymodule_export]
    use super::drawing::{draw, draw_marginals, draw_solution, plot_turaev_viro};
    #[pymodule_export]
    use super::formulas::{Formula, count, decide, evaluate, optimise, slices, solutions};
    #[pymodule_export]
    use super::many::{best, count_optima, marginals, probabilities, sample};
    #[pymodule_export]
    use super::shapes::{decompose, simplify};
    #[pymodule_export]
    use super::stream::Stream;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
