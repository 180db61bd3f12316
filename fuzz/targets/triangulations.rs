//! Triangulation files in plain text.

#![no_main]

use courcelle_input::Format::*;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    courcelle_fuzz::read_as(&[SnapPea, Facets, Polymake, Table, Source], bytes);
});
