//! Graph files whose header gives their size.

#![no_main]

use courcelle_input::Format::*;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    courcelle_fuzz::read_as(&[Stp, Metis, MatrixMarket, Tsplib], bytes);
});
