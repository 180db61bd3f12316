//! Graph files with an arc on each line.

#![no_main]

use courcelle_input::Format::*;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    courcelle_fuzz::read_as(&[Pace, Dimacs, EdgeList, Counted], bytes);
});
