use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

use mso::{Problem, Structure, Value};
use mso_engine::semiring::{
    PrimeField, PrimeLanes, Residues, Ring, Semiring, TwinFloats, Wide, WideTwins,
};
use mso_engine::{
    BigRational, BigUint, Error, Explanation, Mode, Optimisation, Optimum, Options, Question, Site,
    Slice, Solver, Witness,
};

implements!(Error: Clone + Debug + std::error::Error + Send + Sync);
implements!(Optimisation: Clone + Copy + Debug + Eq + Hash + Send + Sync);
implements!(Options: Clone + Default + Send + Sync + Debug);
implements!(TwinFloats:
    Clone + Copy + Debug + Default + Send + Sync + Semiring<Value = [f64; 2]>);
implements!(Ring<i64>: Debug + Send + Sync);
implements!(PrimeField: Clone + Copy + Debug + Eq + Send + Sync + Semiring<Value = u64>);
implements!(Residues: Clone + Debug + Send + Sync + Default);
implements!(PrimeLanes: Clone + Debug + Send + Sync + Semiring<Value = [u64; 4]>);
implements!(Wide:
    Clone + Copy + Debug + Default + PartialEq + Send + Sync + From<f64> + Add<Output = Wide> + Neg<Output = Wide> + Sub<Output = Wide> + Mul<Output = Wide>);
implements!(WideTwins:
    Clone + Copy + Debug + Default + Send + Sync + Semiring<Value = [Wide; 2]>);
implements!(Mode: Clone + Copy + Debug + Eq + Hash + Send + Sync);
implements!(Question: Clone + Copy + Debug + Eq + Hash + Send + Sync);
implements!(Explanation: Clone + Debug + Send + Sync + Display);
implements!(Site<'static, u32>: Debug + Eq + Send + Sync);
implements!(Solver<u32>: Clone + Send + Sync);
implements!(Optimum<u32>: Clone + Debug + Eq + Send + Sync);
implements!(Slice:
    Clone + Debug + Default + Eq + Hash + Send + Sync + Display + FromStr<Err = Error>);
implements!(Witness<u32>: Clone + Debug + Eq + Ord + Send + Sync);

const _: fn(&Error) -> bool = Error::is_resource_limit;

const _: &[Optimisation] = Optimisation::ALL;

const _: fn(Options, usize) -> Options = Options::threads;
const _: fn(Options, u64) -> Options = Options::memory;
const _: fn(Options, Optimisation) -> Options = Options::without;
const _: fn(&Options) -> bool = Options::is_cancelled;
const _: fn() -> u64 = Options::default_memory;

const _: fn(fn(&i64) -> usize) -> Ring<i64> = Ring::with_heap_bytes;

const _: fn(u64) -> Option<PrimeField> = PrimeField::new;
const _: fn(PrimeField) -> u64 = PrimeField::prime;
const _: fn(PrimeField, u64, u64) -> u64 = PrimeField::pow;
const _: fn(PrimeField, u64) -> u64 = PrimeField::inverse;
const _: fn(PrimeField, u64, u64) -> u64 = PrimeField::sub;
const _: fn(PrimeField, &BigUint) -> u64 = PrimeField::reduce;

const _: fn(&mut Residues, PrimeField, u64) = Residues::push;
const _: fn(&Residues) -> &BigUint = Residues::value;
const _: fn(&Residues) -> &BigUint = Residues::modulus;

const _: fn([PrimeField; 4]) -> Option<PrimeLanes> = PrimeLanes::new;
const _: fn(&PrimeLanes, [u64; 4]) -> [u64; 4] = PrimeLanes::encode;
const _: fn(&PrimeLanes, [u64; 4]) -> [u64; 4] = PrimeLanes::decode;

const _: fn(f64, i64) -> Wide = Wide::new;
const _: fn(Wide) -> (f64, i64) = Wide::parts;
const _: fn(Wide) -> f64 = Wide::to_f64;
const _: fn(Wide) -> Wide = Wide::recip;
const _: fn(Wide) -> f64 = Wide::ln_abs;

const _: fn(&Solver<u32>) -> Result<BigUint, Error> = Solver::count;
const _: fn(&Solver<u32>, &str) -> Result<Vec<BigUint>, Error> = Solver::count_by_size;

const _: fn(&Explanation) -> usize = Explanation::width;
const _: fn(&Explanation) -> f64 = Explanation::estimated_seconds;

const _: fn(&Solver<u32>, Question) -> Result<Explanation, Error> = Solver::explain;
const _: fn(&Problem, Structure) -> Result<Solver<u32>, Error> = Solver::new;
const _: fn(Solver<u32>, Vec<u32>) -> Result<Solver<u32>, Error> = Solver::with_elimination_order;
const _: fn(Solver<u32>, Options) -> Solver<u32> = Solver::with_options;
const _: fn(&Solver<u32>) -> &Problem = Solver::problem;
const _: fn(&Solver<u32>) -> Result<Option<Witness<u32>>, Error> = Solver::decide;

const _: fn(&Optimum<u32>) -> &BigRational = Optimum::value;
const _: fn(&Optimum<u32>) -> &Witness<u32> = Optimum::witness;

const _: fn(&Solver<u32>) -> Result<Option<Optimum<u32>>, Error> = Solver::optimise;
const _: fn(&Solver<u32>, &BigRational) -> Result<Option<Optimum<u32>>, Error> =
    Solver::optimise_within;
const _: fn(&Solver<u32>, usize) -> Result<Vec<Slice>, Error> = Solver::slices;
const _: fn(Solver<u32>, Slice) -> Solver<u32> = Solver::with_slice;

const _: for<'a> fn(&'a Witness<u32>, &str) -> Option<&'a Value<u32>> = Witness::get;
const _: fn(&Witness<u32>) -> &[Value<u32>] = Witness::values;

implements!(Ring<i64>: Semiring<Value = i64> + Default);
implements!(Error: From<mso::Error>);
