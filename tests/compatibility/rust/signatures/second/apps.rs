use apps::turaev_viro::MAX_R;
use apps::{Approximation, BigUint, Error, Face, Morse, MorseMatching, Settings, Taut, TuraevViro};
use mso_engine::semiring::Wide;
use triangulation::{Complex, Faces, Skeleton};

implements!(Approximation: From<Wide>);

const _: u32 = MAX_R;

const _: fn(&Skeleton, Vec<(Face, Face)>) -> Result<MorseMatching, Error> = MorseMatching::checked;
const _: fn(Faces, Vec<(Face, Face)>) -> Result<MorseMatching, Error> = MorseMatching::checked_on;
const _: fn(&Complex, &Settings) -> Result<Morse, Error> = Morse::of_complex;
const _: fn(Morse, bool) -> Morse = Morse::persisting;
const _: fn(&Morse) -> Faces<'_> = Morse::faces;
const _: fn(&Taut) -> Result<(BigUint, Vec<[BigUint; 3]>), Error> = Taut::marginals;
const _: fn(&Taut) -> Result<(Wide, Vec<[f64; 3]>), Error> = Taut::probabilities;
const _: fn(&TuraevViro) -> usize = TuraevViro::size;
