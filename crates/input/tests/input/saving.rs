//! The same content, saved in different ways.

use std::io::{self, Read};

use courcelle_input::{Format, Kind, Options};

use crate::{FILES, assert_refused, gzip, read, read_with, samples};

fn ways_to_save(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let is_marked_up = text.starts_with(['<', '{']);
    let commented = if is_marked_up {
        text.into()
    } else {
        format!("# note\n\n{}", text.replace('\n', "\n# note\n"))
    };
    vec![
        ("as it is", text.into()),
        ("Windows", windows.clone().into()),
        ("carriage returns", text.replace('\n', "\r").into()),
        ("UTF-16LE", utf16(&windows, u16::to_le_bytes)),
        ("UTF-16BE without a mark", utf16(text, u16::to_be_bytes)),
        ("UTF-32LE", windows.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect()),
        ("gzipped UTF-16", gzip(&utf16(&windows, u16::to_be_bytes))),
        ("trailing blanks", text.replace('\n', " \t\n").into()),
        ("blank lines", format!("\n{}", text.replace('\n', "\n\n")).into()),
        ("tabs", text.replace("0 (", "0(").replace(' ', "\t").into()),
        ("no last line end", text.trim_end().into()),
        ("terminal colours", format!("\u{1b}[1;32m{}", text.replace('\n', "\u{1b}[0m\n")).into()),
        ("comments", commented.into()),
    ]
}

#[test]
fn every_format_survives_every_way_of_saving() {
    for (format, text, holds) in samples() {
        let kind = if holds.contains(':') { Kind::Graph } else { Kind::Triangulation };
        let format: Format = format.parse().unwrap();
        for (way, bytes) in ways_to_save(&text) {
            for options in
                [Options::new(), Options::new().expecting(kind), Options::new().format(format)]
            {
                assert_eq!(read_with(options, &bytes), [holds], "{format}, {way}, {options:?}");
            }
        }
    }
}

#[test]
fn every_format_has_a_name_and_a_sample() {
    for name in Format::names() {
        assert_eq!(name.parse::<Format>().unwrap().name(), name);
        assert!(samples().iter().any(|sample| sample.0 == name));
    }
}

#[test]
fn entries_of_a_file_are_told_apart() {
    let lone = Options::new().open(format!("{FILES}/third-generation.rga")).next().unwrap();
    assert!(lone.input.ends_with("third-generation.rga"));
    assert_eq!(lone.name.as_deref(), Some("A manifold"));
    let several = Options::new().read_stream("lists", &b"disc=[[1,2,3]]\n[[1,2]]"[..]);
    assert_eq!(several.map(|entry| entry.input).collect::<Vec<_>>(), ["lists#1 (disc)", "lists#2"]);
}

#[test]
fn legacy_bytes_matter_only_in_labels() {
    assert_eq!(read(b"# Poincar\xe9\ncPcbbbiht\n"), ["cPcbbbiht"]);
    assert_refused(&read(b"\xe9 a\n\xe8 a\n"), "not valid UTF-8");
}

#[test]
fn what_is_not_text_is_named() {
    assert_refused(&read(""), "empty");
    assert_refused(&read(b"PK\x03\x04"), "zip");
    assert_refused(&read(b"\x7fELF\x02\0"), "binary");
    assert_refused(&read("<html>\n</html>"), "neither a Regina data file nor GraphML");
    assert_refused(&read(&gzip(b"p tw 2 1\n1 2\n")[..15]), "gzip");
}

#[test]
fn huge_claims_and_endless_input_meet_a_limit() {
    let claims = [
        "p tw 99999999999 0",
        "p tw 2 99999999999",
        "Triangulation3.fromGluings(4000000, [])",
        "Triangulation99.fromGluings(1, [])",
        "<regina><tri dim='3' size='99999999999' perm='index'/></regina>",
        "% Triangulation\nx\nnot_attempted 0 unknown_orientability CS_unknown 0 0 99999999999",
    ];
    let bomb = gzip(&[b'a'; 1 << 20]).repeat(100);
    let streams: [Box<dyn Read + Send>; 2] = [Box::new(io::repeat(b'a')), Box::new(&bomb[..])];
    for stream in streams.into_iter().chain(claims.map(|claim| Box::new(claim.as_bytes()) as _)) {
        let error = Options::new().read_stream("file", stream).next().unwrap().content.unwrap_err();
        assert!(error.is_beyond_limit(), "{error}");
    }
}
