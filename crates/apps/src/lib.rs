//! Taut angle structures, Morse matchings and Turaev-Viro invariants, as MSO formulas.
