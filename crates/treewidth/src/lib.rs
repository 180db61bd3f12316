//! Tree decompositions: heuristics, an exact algorithm, validation and PACE files.
