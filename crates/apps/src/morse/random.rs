//! The generator of random numbers for the whole search.

pub(super) type Random = rand_pcg::Pcg64Mcg;
