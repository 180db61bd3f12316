//! Inputs of 20 to 200 elements, where brute force is out of reach and the engine's techniques
//! start. Each test reaches one answer in several ways, which have to agree.
//!
//! `COURCELLE_SEEDS=from..to` runs other cases.

mod answers;
mod case;
mod formulas;
mod input;
mod options;
mod seeds;
mod shapes;
mod variant;
mod witnesses;

mod agreement;
mod applications;
mod reuse;
mod sizes;
mod techniques;
mod unions;
