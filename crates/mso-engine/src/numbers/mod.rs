//! The number systems that solutions are summed and compared in.

mod ceiling;
mod cost;
mod floats;
mod fractions;
mod limbs;
mod long;
mod matrix;
mod prime_field;
mod prime_lanes;
mod remainders;
#[cfg(target_arch = "x86_64")]
mod residue_matrix;
mod semiring;
mod small_primes;
mod structured;
mod wide;

pub(crate) use ceiling::{Ceiling, CeilingProduct, Portions};
pub(crate) use cost::{Cost, CountedMinima, LeastBySize, WholeCost};
pub use floats::TwinFloats;
pub(crate) use fractions::{Gaussian, cleared, common_denominator, integer_bytes, rational_bytes};
pub use limbs::Limbs;
pub use long::{LongFloat, LongFloats};
pub use prime_field::{PrimeField, Residues, random_primes};
pub use prime_lanes::PrimeLanes;
pub(crate) use remainders::Remainders;
pub use semiring::{Ring, Semiring};
pub(crate) use small_primes::{Line, SmallPrimes};
pub(crate) use structured::{CountsAndSums, Polynomials, SmallCounts};
pub(crate) use wide::WideFloats;
pub use wide::{Wide, WideTwins};
