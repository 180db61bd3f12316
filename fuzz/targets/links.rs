//! PD codes, braid words, DT codes and Gauss codes, alone and in lists, tables and JSON.

#![no_main]

use courcelle_input::{Format, Kind, Options};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    courcelle_fuzz::read_as(&[Format::Pd, Format::Braid, Format::Dt, Format::Gauss], bytes);
    courcelle_fuzz::check(Options::new().expecting(Kind::Link).read_stream("file", bytes));
});
