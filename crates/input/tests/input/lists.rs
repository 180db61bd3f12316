//! Lists of signatures, and input typed in place.

use std::io::{self, Read};

use courcelle_input::{Format, Kind, Options};
use triangulation::families;

use crate::{assert_refused, read, read_with, summary};

#[test]
fn names_are_found_beside_signatures() {
    let lists = [
        ("m004 cPcbbbiht", Some("m004")),
        ("cPcbbbiht\tm004\t2.0299", Some("m004")),
        ("cPcbbbiht figure eight 2.0299 # a knot", Some("figure eight")),
        ("m004: cPcbbbiht", Some("m004")),
        ("m004(0,0),cPcbbbiht", Some("m004(0,0)")),
        ("7,\"a \"\"knot\"\", 4_1\",\"cPcbbbiht\"", Some("a \"knot\", 4_1")),
        ("a cPcbbbiht", Some("a")),
        ("sep=;\nvolume;isoSig;Name\n;;\n2,03;cPcbbbiht;RP3 # RP3", Some("RP3 # RP3")),
        ("Signatures of knots\n\nfigure eight cPcbbbiht", Some("figure eight")),
        ("knot,code\nK4a1,cPcbbbiht", Some("K4a1")),
        ("Exported last week\nName;Kennung\nK4a1;cPcbbbiht", Some("K4a1")),
        ("signature\n'cPcbbbiht'", None),
        ("  \"cPcbbbiht\",", None),
        ("cPcbbbiht 2.0299", None),
        ("cPcbbbiht # was cPcbbbdxm, once", None),
    ];
    for (text, name) in lists {
        let entries: Vec<_> = Options::new().read_stream("file", text.as_bytes()).collect();
        let found: Vec<_> = entries
            .iter()
            .map(|entry| (&*entry.input, summary(entry), entry.name.as_deref()))
            .collect();
        assert_eq!(found, [("cPcbbbiht", "cPcbbbiht".into(), name)], "{text}");
    }
}

#[test]
fn a_bad_entry_is_never_taken_for_a_header_and_stops_nothing() {
    for bad in [
        "cPcbbbih",
        "garbage",
        "not a signature!",
        "m004 cPcbbbih",
        "knot cPcbbbih",
        "m004,",
        "cPcbbbiht_BaCB(1,2)",
        "12",
    ] {
        let found = read(format!("{bad}\nbkaagj\n{bad}\nbaa\n"));
        assert_eq!(found.len(), 4, "{bad}");
        assert_refused(&found[..1], "line 1 of file");
        assert_refused(&found[2..3], "line 3 of file");
        assert_eq!([&found[1], &found[3]], ["bkaagj", "baa"]);
    }
}

#[test]
fn dimensions_come_from_the_options_or_a_column() {
    assert_refused(
        &read("cPkbbbbaaaaaaaa"),
        "does not decode in dimension 3 but does in dimension 4",
    );
    assert_eq!(read_with(Options::new().dimension(2), "ba\ncMabdd"), ["ba", "cMabdd"]);
    assert_eq!(read("dim\tsignature\n2\tba\n4.0\tcPkbbbbaaaaaaaa"), ["ba", "cPkbbbbaaaaaaaa"]);
}

#[test]
fn ambiguous_content_follows_the_hint() {
    let [graph, triangulation] =
        [Kind::Graph, Kind::Triangulation].map(|kind| Options::new().expecting(kind));
    assert_eq!(read_with(graph, "x baa"), ["2: x-baa"]);
    assert_eq!(read_with(triangulation, "x baa"), ["baa"]);
    assert_eq!(read_with(graph, "1 2 3"), ["2: 1-2:3"]);
    assert_eq!(read_with(triangulation, "1 2 3"), ["ba"]);
    assert_eq!(read_with(graph, "m004 cPcbbbiht"), ["cPcbbbiht"]);
    // Ignoring case, this is a dehydration too.
    assert_eq!(read("cMcabbhcl"), ["cMcabbhcl"]);
}

#[test]
fn arguments_are_files_or_content() {
    let open = |options: Options, text: &str| {
        options.open(text).map(|entry| summary(&entry)).collect::<Vec<_>>()
    };
    let long = families::layered_loop(500, true).unwrap().canonical_signature().unwrap();
    for (text, holds) in [
        (&*long, &*long),
        ("a", "a"),
        ("cabbbbaei", "cPcbbbiht"),
        ("[[1,2,3]]", "ba"),
        ("Bw", "3: 0-1 0-2 1-2"),
    ] {
        assert_eq!(open(Options::new(), text), [holds]);
    }
    for mistyped in ["census.txt", "data/census", "my graph.txt", "signatures", "1 2", ""] {
        assert_refused(&open(Options::new(), mistyped), "no such file, nor a signature because");
    }
    assert_refused(&open(Options::new().format(Format::EdgeList), "my graph.txt"), "no such file");
    assert_refused(
        &open(Options::new(), "cPcbbbiht_BaCB(1,2)"),
        "error: cusp 0 has the Dehn filling (1,2)",
    );
    assert_refused(&open(Options::new(), "."), "directory");
}

/// The rest of a pipe, which has not been written yet.
struct Pending;

impl Read for Pending {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        panic!("waited for more input");
    }
}

#[test]
fn a_line_is_answered_without_waiting_for_the_next() {
    let utf16: Vec<u8> = "\u{feff}bkaagj\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let lines: [&[u8]; 8] = [
        b"bkaagj\n",
        b"a\n",
        b"baa\r\n",
        b"# list\nname,sig\nx,bkaagj\r",
        b"cPcbbbih\n",
        b"oops\n",
        b"Bw\n",
        &utf16,
    ];
    for line in lines {
        let options = Options::new().expecting(Kind::Triangulation);
        assert!(options.read_stream("-", line.chain(Pending)).next().is_some());
    }
}
