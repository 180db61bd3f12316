use std::fmt::Debug;

use mso::{Binder, Problem, Relation, Structure, Vocabulary};
use mso_engine::semiring::{Limbs, LongFloat, LongFloats, Semiring, Wide};
use mso_engine::{
    BigInt, BigRational, BigUint, Compiled, Error, Exact, Given, Marginals, Optimisation, Optimum,
    Probabilities, Ranked, Samples, Site, Solver, Witness,
};

implements!(Compiled: Clone + Debug + Send + Sync);
implements!(Given<u32>: Clone + Debug + Default + Send + Sync);
implements!(Marginals<u32, BigUint>, Probabilities<u32>: Clone + Debug + PartialEq + Send + Sync);
implements!(Ranked<u32>: Iterator<Item = Result<Optimum<u32>, Error>> + Send);
implements!(Samples<u32>: Iterator<Item = Witness<u32>> + Send);
implements!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize: Exact);
implements!(f32, f64, &f64, BigInt, BigRational: Exact);
implements!([u64; 4], Box<[u64]>: Limbs);
implements!(LongFloat<[u64; 4]>: Clone + Debug + Send + Sync);
implements!(LongFloats<[u64; 4]>:
    Clone + Copy + Debug + Default + Send + Sync + Semiring<Value = LongFloat<[u64; 4]>>);
implements!(LongFloats<Box<[u64]>>: Clone + Debug + Semiring<Value = LongFloat<Box<[u64]>>>);

const _: fn(Probabilities<u32>) -> Marginals<u32, f64, Wide> = |same| same;
const _: fn(&f64) -> Option<BigRational> = Exact::exactly;
const _: [Optimisation; 14] = [
    Optimisation::GreedyPlans,
    Optimisation::Caching,
    Optimisation::UnitedCounters,
    Optimisation::EarlyForgetting,
    Optimisation::Representatives,
    Optimisation::SizeBounds,
    Optimisation::Racing,
    Optimisation::FixedPoints,
    Optimisation::Minimality,
    Optimisation::Chains,
    Optimisation::DefinedSets,
    Optimisation::Members,
    Optimisation::Antichains,
    Optimisation::Bounds,
];

const _: fn(&LongFloat<[u64; 4]>) -> Wide = LongFloat::rounded;
const _: fn(&LongFloat<[u64; 4]>) -> Wide = LongFloat::radius;
const _: fn(LongFloat<[u64; 4]>) -> LongFloat<[u64; 4]> = LongFloat::negated;
const _: fn(usize) -> LongFloats<Box<[u64]>> = LongFloats::with_bits;
const _: fn(&LongFloats<[u64; 4]>) -> usize = LongFloats::bits;
const _: fn(&LongFloats<[u64; 4]>, &BigRational) -> LongFloat<[u64; 4]> = LongFloats::nearest;
const _: fn(&LongFloats<[u64; 4]>, &LongFloat<[u64; 4]>) -> Option<LongFloat<[u64; 4]>> =
    LongFloats::inverse;
const _: fn(&Problem, Vocabulary) -> Result<Compiled, Error> = Compiled::new;
const _: fn(&Compiled) -> &Problem = Compiled::problem;
const _: fn(&Compiled) -> &[Relation] = Compiled::relations;
const _: fn(&Compiled, Structure) -> Result<Solver<u32>, Error> = Compiled::solver;
const _: fn() -> Given<u32> = Given::new;
const _: fn(Given<u32>, String, u32) -> Given<u32> = Given::element;
const _: fn(Solver<u32>, &Given<u32>) -> Result<Solver<u32>, Error> = Solver::with_given;
const _: fn(&Probabilities<u32>) -> &Wide = Probabilities::total;
const _: fn(&Probabilities<u32>) -> &[Binder] = Probabilities::variables;
const _: for<'a> fn(&'a Probabilities<u32>, &Site<u32>) -> Option<&'a f64> = Probabilities::get;
const _: fn(&Solver<u32>) -> Result<Marginals<u32, BigUint>, Error> = Solver::marginals;
const _: fn(&Solver<u32>) -> Result<Probabilities<u32>, Error> = Solver::probabilities;
const _: fn(&Solver<u32>) -> Result<BigUint, Error> = Solver::count_optima;
const _: fn(&Solver<u32>) -> Result<Ranked<u32>, Error> = Solver::ranked;
const _: fn(&Solver<u32>, u64) -> Result<Samples<u32>, Error> = Solver::samples;
const _: fn(&Solver<u32>, u64) -> Result<Samples<u32>, Error> = Solver::optimal_samples;
