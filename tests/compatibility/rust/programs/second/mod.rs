//! Programs that use what the second release added.

mod engine;
mod inputs;
mod layers;
mod topology;

/// Three triangles on one edge, which gluings cannot express.
const BOOK: [[u32; 3]; 3] = [[1, 2, 3], [1, 2, 4], [1, 2, 5]];
