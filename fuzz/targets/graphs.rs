//! Graph files with an arc on each line, and tables of nodes.

#![no_main]

use courcelle_fuzz::check;
use courcelle_input::Format::*;
use courcelle_input::{Kind, Options, Reader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    courcelle_fuzz::read_as(&[Pace, Dimacs, EdgeList, Counted], bytes);
    let reader = Reader::new(Options::new().expecting(Kind::Graph));
    check(reader.read_stream("file", bytes));
    check(reader.clone().ends("3", "from").read_stream("file", bytes));
    let reader = reader.nodes_text("nodes", String::from_utf8_lossy(bytes));
    check(reader.read_str("1 2\n2 a\na #b\n"));
});
