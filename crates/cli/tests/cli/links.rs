//! Link diagrams in each command.

use serde_json::json;

use crate::support::{Folder, assert_close, reference};

const TREFOIL: &str = "[[1,5,2,4],[3,1,4,6],[5,3,6,2]]";
const FIGURE_EIGHT: &str = "BR[3,{1,-2,1,-2}]";

#[test]
fn a_table_of_links_gets_its_reference_polynomials() {
    let rows: Vec<_> = reference("jones.tsv").into_iter().filter(|row| row[1] == "2").collect();
    let table: String =
        rows.iter().map(|row| format!("{}\t{}\t{}\n", row[0], row[2], row[3])).collect();
    let folder = Folder::with(&[("links.tsv", &format!("name\tseconds\tpd\n{table}"))]);
    let lines = folder.run("polynomial jones links.tsv --json --keep-columns").objects();
    assert_eq!(lines.len(), rows.len());
    for (line, row) in lines.iter().zip(&rows) {
        let terms: Vec<(i64, serde_json::Value)> = serde_json::from_str(&row[4]).unwrap();
        let terms: Vec<_> =
            terms.iter().rev().map(|term| json!([term.0.to_string(), term.1])).collect();
        assert_eq!(
            [&line["name"], &line["terms"], &line["columns"]["seconds"]],
            [&json!(row[0]), &json!(terms), &json!(row[2])]
        );
    }
}

#[test]
fn the_moves_are_a_shortcut_that_plain_leaves_out() {
    let folder = Folder::with(&[]);
    let [reduced, plain] = ["", "--plain"].map(|flag| {
        folder.run(&format!("polynomial jones BR[3,{{1,2,-2,1,1,2}}] --explain {flag}"))
    });
    assert_eq!([&*reduced.stdout, &*plain.stdout], ["-t^4 + t^3 + t\n"; 2]);
    assert!(
        reduced.stderr.contains("crossings: 3, in place of the 6 given")
            && !plain.stderr.contains("in place of")
    );
}

#[test]
fn the_formula_that_is_shown_runs_on_the_graph_that_is_exported() {
    let folder = Folder::with(&[]);
    assert!(
        folder
            .answer(&format!("polynomial jones {TREFOIL} --show-formula --colour 3"))
            .contains("free c: strand -> 3;")
    );
    folder.write("simple.mso", folder.answer("translate fox-colouring --given p=5 --to simple"));
    for format in ["gr", "td"] {
        folder.answer(&format!("export simple {FIGURE_EIGHT} -o simple.{format}"));
    }
    assert_eq!(folder.answer("count simple.mso simple.gr --decomposition simple.td"), "25");
    folder.answer(&format!("export link {FIGURE_EIGHT} -o link.td"));
    for route in ["direct", "hasse", "simple"] {
        let command = format!(
            "count fox-colouring {FIGURE_EIGHT} --given p=5 --decomposition link.td --route {route}"
        );
        assert_eq!(folder.answer(&command), "25");
    }
}

#[test]
fn elements_have_the_names_of_the_code() {
    let formula = "given s: strand; free x: crossing, t: strand; over_in(s, x) and next(s, t)";
    let folder = Folder::with(&[("next.mso", formula)]);
    let witness = &folder
        .json("check next.mso [[10,50,20,40],[30,10,40,60],[50,30,60,20]] --given s=60")["witness"];
    assert_eq!(*witness, json!({"x": "2", "t": "10"}));
    folder.refuses(&format!("check next.mso {TREFOIL} --given s=7"), 1, "there is no strand `7`");
    folder.refuses(&format!("check next.mso {TREFOIL}"), 1, "a strand has no attribute `s`");
}

#[test]
fn a_link_stands_for_its_exterior() {
    let folder = Folder::with(&[]);
    assert_close(
        &folder.json(&format!("turaev-viro {FIGURE_EIGHT} -r 7 --root 2"))["result"],
        7.0489173395,
    );
    assert_eq!(folder.answer(&format!("homomorphisms S3 {TREFOIL} --format pd")), "12");
    assert_eq!(folder.answer("homomorphisms S3 BR[2,{}]"), "36");
    assert_eq!(
        folder.answer(&format!("count orientable {FIGURE_EIGHT}")),
        folder.answer("count orientable cPcbbbiht")
    );
    let state_sum =
        |input: &str| folder.json(&format!("state-sum fibonacci {input}"))["result"].clone();
    assert_close(&state_sum(FIGURE_EIGHT), state_sum("cPcbbbiht").as_f64().unwrap());
    assert!(folder.answer(&format!("draw dual {FIGURE_EIGHT}")).starts_with("<svg"));
}

#[test]
fn links_are_described_and_drawn() {
    let folder = Folder::with(&[]);
    let facts = folder.json("info BR[4,{-1,-1,-1,3}]");
    let keys = ["crossings", "strands", "writhe", "pieces", "components", "width"];
    assert_eq!(keys.map(|key| facts[key].as_i64().unwrap()), [4, 8, -2, 2, 2, 2]);
    assert!(folder.answer("info [] --format pd --csv").ends_with("[],,0,1,0,true,1,1,0,true,"));
    let picture =
        folder.answer(&format!("draw link {TREFOIL} --formula fox-colouring --given p=3"));
    assert!(picture.contains("c = ") && picture.contains(">6</text>"));
    assert!(folder.answer("draw link BR[3,{1,1}]").contains("component 2"));
    assert_eq!(folder.answer("export link BR[3,{1,1}] --to dot").matches(" -- ").count(), 5);
}

#[test]
fn the_wrong_kind_of_input_or_flag_is_named() {
    let folder = Folder::with(&[("path.txt", "a b\nb c\n")]);
    for (command, status, cause) in [
        ("polynomial jones path.txt", 1, "this is a graph, but the polynomial is one of links"),
        (
            "polynomial tutte [] --format pd",
            1,
            "this is a link, but the polynomial is one of graphs",
        ),
        ("count fox-colouring path.txt --given p=3", 1, "the formula is about links"),
        ("polynomial tutte path.txt --colour 3", 1, "for jones"),
        ("polynomial jones [] --colour 0", 1, "at least 1"),
        ("polynomial jones [] --colour 99", 3, "beyond the limit of 32"),
        ("polynomial jones missing.txt", 1, "no such file"),
        ("polynomial jones [1,-2,1,-2]", 1, "give the format `braid`"),
    ] {
        folder.refuses(command, status, cause);
    }
    assert!(
        folder
            .run("polynomial jones DT[4,6,2]")
            .stderr
            .contains("warning: a DT code does not tell")
    );
}
