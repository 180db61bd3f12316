//! The decoders. Each input is also tried behind each magic number, which mutation seldom finds.

#![no_main]

use courcelle_input::Format::Pace;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for magic in [&b""[..], b"\x1f\x8b", b"\xfd7zXZ\0", b"BZh1", b"\x28\xb5\x2f\xfd"] {
        courcelle_fuzz::read_as(&[Pace], &[magic, bytes].concat());
    }
});
