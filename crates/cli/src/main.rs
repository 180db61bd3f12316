//! Solves MSO problems on graphs and triangulations from the command line.

fn main() {}
