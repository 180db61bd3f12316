//! Signatures of triangulations that the program makes, which can be large.

use triangulation::Triangulation;

/// The canonical signature is found when that takes at most about this many steps.
const CANONICAL_STEPS: f64 = 1e7;

/// A signature in linear time. It is the canonical one for up to 645 tetrahedra.
pub fn quick_signature(triangulation: &Triangulation) -> String {
    let labellings: f64 = (1..=triangulation.dimension() + 1).map(|factor| factor as f64).product();
    let is_cheap = labellings * (triangulation.size() as f64).powi(2) <= CANONICAL_STEPS;
    let canonical = is_cheap.then(|| triangulation.canonical_signature().ok()).flatten();
    canonical.unwrap_or_else(|| triangulation.signature())
}
