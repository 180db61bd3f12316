//! The number systems that solutions are summed and compared in.

mod adjoined;
mod balls;
mod ceiling;
mod constant;
mod cost;
mod envelopes;
mod floats;
mod fractions;
mod laurent;
mod limbs;
mod long;
mod matrix;
pub(crate) mod modular;
mod number_field;
mod precision;
mod prime_field;
mod prime_lanes;
mod remainders;
#[cfg(target_arch = "x86_64")]
mod residue_matrix;
mod rounded;
mod scaled;
mod semiring;
mod small_primes;
mod structured;
mod wide;

pub(crate) use adjoined::Adjoined;
pub use balls::Elementary;
pub(crate) use ceiling::{Ceiling, CeilingProduct, Portions};
pub use constant::Constant;
pub(crate) use cost::{Cost, CountedMinima, LeastBySize, WholeCost};
pub(crate) use envelopes::{Degrees, Envelope, Envelopes};
pub use floats::TwinFloats;
pub(crate) use fractions::{
    Gaussian, cleared, common_denominator, integer_bytes, lowest_terms, rational_bytes,
};
pub(crate) use laurent::Exponents;
pub use laurent::Laurent;
pub use limbs::Limbs;
pub use long::{LongFloat, LongFloats};
pub use number_field::NumberField;
pub use precision::{Cancellation, FloatSum};
pub use prime_field::{PrimeField, Residues, random_primes};
pub use prime_lanes::PrimeLanes;
pub(crate) use remainders::Remainders;
pub use rounded::Float;
pub(crate) use scaled::{Triple, Triples};
pub use semiring::{Ring, Semiring, power};
pub(crate) use small_primes::{LANES, Line, SmallPrimes};
pub(crate) use structured::{Polynomials, SmallCounts};
pub(crate) use wide::WideFloats;
pub use wide::{Wide, WideTwins};
