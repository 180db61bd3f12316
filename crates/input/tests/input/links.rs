//! Files of links, as people save them.

use courcelle_input::{Content, Entry, Format, Kind, Options};

use crate::{DATA, assert_refused, read, read_with, summary};

const TREFOIL: &str = "[[1,5,2,4],[3,1,4,6],[5,3,6,2]]";

fn of_links() -> Options {
    Options::new().expecting(Kind::Link)
}

fn named(entries: impl Iterator<Item = Entry>) -> Vec<String> {
    entries
        .map(|entry| format!("{}={}", entry.name.as_deref().unwrap_or(""), summary(&entry)))
        .collect()
}

fn links(text: &str) -> Vec<String> {
    named(of_links().read_stream("file", text.replace("K", TREFOIL).as_bytes()))
}

#[test]
fn the_samples_are_read() {
    for (file, expected) in [
        (
            "list.txt",
            &["trefoil=link 3 3", "figure-eight=link 4 0", "hopf=link 2 2", "twist=link 5 5"][..],
        ),
        ("table.csv", &["0_1=link 0 0", "3_1=link 3 3"]),
        ("bars.csv", &["L2a1{1}=link 2 2"]),
        ("records.json", &["trefoil=link 3 3", "signed=link 3 3"]),
        ("loose.txt", &["=link 3 3", "=link 3 3", "=link 3 3", "=link 3 -3", "=link 1 1"]),
    ] {
        assert_eq!(named(of_links().read_file(format!("{DATA}/links/{file}"))), expected, "{file}");
    }
}

#[test]
fn a_name_may_stand_on_either_side() {
    for text in [
        "3_1 K",
        "3_1,K",
        "\"3_1\",\"K\"",
        "3_1 = K;",
        "3_1: K # a comment",
        "K\t3_1",
        "3_1\tK\t[1, 4, 1, 0, 1, -1]",
        "My knots\nknot,code\n3_1,K",
        "Export of 2026\n\nname;pd\n3_1;K\n;\n",
        "name,PD code,volume\n3_1,K,0",
        "name pd\n3_1 K",
        "Name,PD Notation\n3_1,[[1;5;2;4];[3;1;4;6];[5;3;6;2]]",
        "pd,name\n\"[[1,5,2,4],\n[3,1,4,6],\n[5,3,6,2]]\",3_1",
        "| Name | PD |\n|---|---|\n| 3_1 | K |",
        "3_1 = [\n  [1,5,2,4],\n  [3,1,4,6],\n  [5,3,6,2],\n]",
        "[\n {\n  \"name\": \" 3_1\",\n  \"n\": 3,\n  \"a\": 1,\n  \"b\": 1,\n  \"pd\": [\n[1,5,2,4],[3,1,4,6],[5,3,6,2]\n]\n }\n]",
        "name|pd\n|\n3_1|K",
        "{\"3_1\": K}",
        "{\n\"name\": \"3_1\",\n\"pd_code\": \"K\"\n}",
    ] {
        assert_eq!(links(text), ["3_1=link 3 3"], "{text}");
    }
    assert_eq!(links("T(2,3) K\ntorus (2,3) K"), ["T(2,3)=link 3 3", "torus (2,3)=link 3 3"]);
}

#[test]
fn many_links_share_a_file() {
    for text in [
        "K\nK",
        "[K,K]",
        "[\nK,\nK\n]",
        "{PD[K], BR[2,{1,1,1}]}",
        "[1,5,2,4],\n[3,1,4,6],\n[5,3,6,2]\nK",
    ] {
        assert_eq!(links(text), ["=link 3 3"; 2], "{text}");
    }
    let inputs: Vec<_> =
        of_links().read_stream("file", &b"a PD[]\nPD[]"[..]).map(|own| own.input).collect();
    assert_eq!(inputs, ["file#1", "file#2"]);
}

#[test]
fn a_faulty_line_spoils_only_itself() {
    for fault in [
        "[[1,5,2,4],[3,1,4,6],[5,3,6,2]",
        "K]",
        "[[1,5,2,4],[3,1,4,6],[5,3,6,7]]",
        "4_1",
        "[1,-2,1,-2]",
    ] {
        let found = links(&format!("K\n{fault}\nK"));
        assert!(
            matches!(&found[..], [a, b, c] if a == "=link 3 3" && a == c && b.starts_with("=error: line 2: ")),
            "{found:?}"
        );
    }
    assert!(links("name,pd\n4_1,\n")[0].contains("there is no code"));
}

#[test]
fn the_format_settles_bare_numbers_and_the_column() {
    let as_format = |format: Format, text: &str| {
        named(Options::new().format(format).read_stream("file", text.as_bytes()))
    };
    assert_eq!(
        as_format(Format::Braid, "[1,-2,1,-2]\n3_1 1 1 1\n7\t-1 -1"),
        ["=link 4 0", "3_1=link 3 3", "7=link 2 -2"]
    );
    assert_eq!(
        as_format(Format::Dt, "bca\n4_1 bcda\n4 6 2"),
        ["=link 3 3", "4_1=link 4 0", "=link 3 3"]
    );
    assert_eq!(as_format(Format::Braid, "name,pd,braid\na,PD[],[-1]"), ["a=link 1 -1"]);
    let entry = of_links().read_str("[4,6,2]").next().unwrap();
    assert!(entry.doubts()[0].contains("mirror image"));
}

#[test]
fn other_inputs_are_not_taken_for_links() {
    assert_refused(&read(TREFOIL), "give the format `pd`");
    assert_eq!(read(format!("PD[{TREFOIL}]")), ["link 3 3"]);
    assert_eq!(read(format!("name,pd\n3_1,\"{TREFOIL}\"")), ["link 3 3"]);
    assert_eq!(read("name,dt,isosig\n4_1,\"DT[4,6,8,2]\",cPcbbbiht"), ["cPcbbbiht"]);
    assert_eq!(read("cPcbbbiht DT[4,6,8,2]"), ["cPcbbbiht"]);
    assert_eq!(read("X(1) X(2)\nX(2) X(3)"), ["3: X(1)-X(2) X(2)-X(3)"]);
    assert_eq!(read_with(of_links(), "cPcbbbiht"), ["cPcbbbiht"]);
    let error = of_links().read_str("4_1").next().unwrap().content.unwrap_err();
    assert!(error.to_string().contains("snappy.Link('4_1').PD_code()"));
    let content = Options::new().read_str("BR[3,{1,-2,1,-2}]").next().unwrap().content.unwrap();
    assert!(matches!(content, Content::Link(_)));
    assert_eq!(content.into_triangulation().unwrap().size(), 2);
}
