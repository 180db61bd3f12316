//! Compiles an MSO formula against a structure and contracts it in a semiring.
