use std::fmt::{Debug, Display};
use std::hash::Hash;

use apps::{
    Approximation, BigRational, BigUint, Cyclotomic, Encoding, Error, Explanation, Face, Morse,
    MorseMatching, MorseOutcome, Options, Question, Route, Settings, Slice, Taut, TuraevViro,
};
use mso::Problem;
use triangulation::{Skeleton, Triangulation};

implements!(MorseMatching: Clone + Debug + Eq + Send + Sync);
implements!(Morse: Clone + Send + Sync);
implements!(MorseOutcome: Clone + Debug + Send + Sync);
implements!(Encoding: Clone + Copy + Debug + Default + Eq + Hash + Send + Sync);
implements!(Settings: Clone + Debug + Default + Send + Sync);
implements!(Taut: Clone + Send + Sync);
implements!(Approximation: Clone + Copy + Debug + PartialEq + Send + Sync + Display);
implements!(Cyclotomic: Clone + Debug + Eq + Send + Sync + Display);
implements!(TuraevViro: Clone + Send + Sync);

const _: fn(&Skeleton, Vec<(Face, Face)>) -> Result<MorseMatching, Error> = MorseMatching::checked;
const _: fn(&MorseMatching) -> &[(Face, Face)] = MorseMatching::pairs;
const _: fn(&MorseMatching) -> &[Face] = MorseMatching::critical;
const _: fn(&MorseMatching) -> Vec<usize> = MorseMatching::vector;

const _: fn(&MorseOutcome) -> &MorseMatching = MorseOutcome::matching;
const _: fn(&MorseOutcome) -> usize = MorseOutcome::lower_bound;
const _: fn(&MorseOutcome) -> bool = MorseOutcome::is_optimal;
const _: fn(&MorseOutcome) -> Option<&Error> = MorseOutcome::stopped_by;

const _: fn(&Triangulation, &Settings) -> Result<Morse, Error> = Morse::new;
const _: fn(&Morse, Question) -> &Problem = Morse::problem;
const _: fn(&Morse, Question) -> Result<Explanation, Error> = Morse::explain;
const _: fn(&Morse) -> Result<BigUint, Error> = Morse::count;
const _: fn(&Morse) -> Result<MorseOutcome, Error> = Morse::optimise;

const _: fn(Settings, Route) -> Settings = Settings::route;
const _: fn(Settings, bool) -> Settings = Settings::plain;
const _: fn(Settings, Encoding) -> Settings = Settings::encoding;
const _: fn(Settings, Options) -> Settings = Settings::options;

const _: fn(&Triangulation, &Settings) -> Result<Taut, Error> = Taut::new;
const _: fn(&Taut) -> &Problem = Taut::problem;
const _: fn(&Taut, Question) -> Result<Explanation, Error> = Taut::explain;
const _: fn(&Taut) -> Result<Option<Vec<u8>>, Error> = Taut::find;
const _: fn(&Taut) -> Result<BigUint, Error> = Taut::count;

const _: fn(Approximation) -> f64 = Approximation::to_f64;
const _: fn(Approximation) -> String = Approximation::to_json_number;
const _: fn(Approximation, u32) -> Option<f64> = Approximation::growth_rate;

const _: fn(u32, Vec<BigRational>) -> Result<Cyclotomic, Error> = Cyclotomic::new;
const _: fn(&Cyclotomic) -> u32 = Cyclotomic::order;
const _: fn(&Cyclotomic) -> &[BigRational] = Cyclotomic::coefficients;
const _: fn(&Cyclotomic, &Cyclotomic) -> Result<Cyclotomic, Error> = Cyclotomic::checked_add;
const _: fn(&Cyclotomic, u32, u32) -> Result<Approximation, Error> = Cyclotomic::at_root;

const _: u32 = apps::turaev_viro::MAX_R;

const _: fn(&Triangulation, u32, u32, &Settings) -> Result<TuraevViro, Error> = TuraevViro::new;
const _: fn(&TuraevViro) -> &Problem = TuraevViro::problem;
const _: fn(&TuraevViro, Question) -> Result<Explanation, Error> = TuraevViro::explain;
const _: fn(&TuraevViro) -> Result<Approximation, Error> = TuraevViro::value;
const _: fn(&TuraevViro) -> Result<Cyclotomic, Error> = TuraevViro::exact;
const _: fn(&TuraevViro, usize) -> Result<Vec<Slice>, Error> = TuraevViro::slices;
const _: fn(TuraevViro, Slice) -> TuraevViro = TuraevViro::with_slice;
