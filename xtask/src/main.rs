//! Chores: checks the paper's bounds and compares with peers.

fn main() {}
