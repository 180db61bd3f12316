//! Graph files with brackets.

#![no_main]

use courcelle_input::Format::*;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    courcelle_fuzz::read_as(&[Gml, Dot, Json], bytes);
});
