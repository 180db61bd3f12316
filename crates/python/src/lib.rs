//! The module `courcelle._native`. It converts plain data to the library's types and back, and
//! `python/courcelle` turns the caller's objects into that data and back.

#![cfg(feature = "extension")]

mod answers;
mod ask;
mod data;
mod documents;
mod drawing;
mod facts;
mod formula;
mod run;
mod stream;
mod workers;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::answers::value_at_root;
    #[pymodule_export]
    use super::ask::{ask, attributes_in};
    #[pymodule_export]
    use super::data::{exterior, is_snappy_name, read, read_facets};
    #[pymodule_export]
    use super::documents::{census_string, convert, decompose, export, generate, info, simplify};
    #[pymodule_export]
    use super::drawing::{draw, plot_turaev_viro};
    #[pymodule_export]
    use super::facts::Tally;
    #[pymodule_export]
    use super::formula::Formula;
    #[pymodule_export]
    use super::stream::Stream;
    #[pymodule_export]
    use super::workers::end_idle_threads;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
