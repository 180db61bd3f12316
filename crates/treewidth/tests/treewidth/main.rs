//! Tests of the public interface against definitions and known widths.

mod decomposition;
mod exact;
mod graphs;
mod heuristics;
mod improve;
mod pace;
