use std::io::Write;

use itertools::Itertools;
use serde_json::{Value, json};

use crate::support::*;

fn joined(list: &Value) -> String {
    let items = list.as_array().unwrap().iter();
    items.map(|item| item.as_str().map_or_else(|| item.to_string(), String::from)).join(",")
}

#[test]
fn taut_counts_match_the_reference() {
    let rows = reference("taut.tsv");
    let folder = Folder::with(&[("all.txt", &rows.iter().map(|row| &row[0]).join("\n"))]);
    let counts = folder.run("taut all.txt --count --json").objects();
    let decisions = folder.run("taut all.txt --json").objects();
    for ((row, count), decision) in rows.iter().zip_eq(counts).zip_eq(decisions) {
        assert_eq!(count, json!({ "input": row[0], "result": row[1] }));
        assert_eq!(decision["result"], row[1] != "0");
        assert_eq!(decision.get("witness").is_some(), row[1] != "0");
    }
}

#[test]
fn taut_structures_are_the_same_every_way() {
    let folder = Folder::with(&[]);
    // Regina's three structures, by where each tetrahedron has its angles π.
    let expected = [
        "T1 = {0}; T2 = {1}; T3 = {}",
        "T1 = {1}; T2 = {}; T3 = {0}",
        "T1 = {}; T2 = {0}; T3 = {1}",
    ];
    for flags in ["", "--plain", "--encoding paper", "--route hasse", "--route simple"] {
        let listed = folder.answer(&format!("taut {FIGURE_EIGHT} --list {flags}"));
        assert_eq!(listed.lines().sorted().collect_vec(), expected, "{flags}");
    }
    assert_eq!(folder.answer(&format!("taut {FIGURE_EIGHT} --limit 2")).lines().count(), 2);
    let witness = &folder.json(&format!("taut {FIGURE_EIGHT}"))["witness"];
    assert_eq!(witness.as_object().unwrap().keys().collect_vec(), ["T1", "T2", "T3"]);
}

#[test]
fn turaev_viro_matches_the_reference() {
    let folder = Folder::with(&[]);
    let is_small = |row: &&Vec<String>| row[0].len() < 20 && row[1].len() == 1;
    for row in reference("turaev-viro.tsv").iter().filter(is_small).step_by(7) {
        let command = format!("turaev-viro {} -r {} --root {}", row[0], row[1], row[2]);
        let (value, exact) = (row[3].parse().unwrap(), folder.json(&format!("{command} --exact")));
        assert_close(&folder.answer(&command).parse().unwrap(), value);
        assert_close(&exact["result"], value);
        assert_eq!(joined(&exact["coefficients"]), row[4]);
    }
}

#[test]
fn a_range_skips_what_the_root_does_not_suit() {
    let command = format!("turaev-viro {FIGURE_EIGHT} -r 4..11 --root 2 --growth --json");
    let objects = Folder::with(&[]).run(&command).objects();
    assert_eq!(objects.iter().map(|object| &object["r"]).collect_vec(), [5, 7, 9, 11]);
    assert_close(&objects[1]["result"], 7.048917339522);
    assert!((objects[3]["growth"].as_f64().unwrap() - 2.4066).abs() < 1e-4);
    assert_eq!(objects[0]["root"], 2);
}

#[test]
fn turaev_viro_refuses_by_name() {
    let folder = Folder::with(&[]);
    folder.refuses("turaev-viro cPcbbbiht -r 6 --root 2", 1, "not coprime");
    folder.refuses("turaev-viro cPcbbbiht -r 6..6 --root 2", 1, "coprime");
    folder.refuses("turaev-viro a -r 5", 1, "empty");
    folder.refuses("turaev-viro cMabdd -r 5", 1, "does in dimension 2");
    folder.refuses("turaev-viro cPcbbbiht -r 9..5", 2, "ends before it starts");
    folder.refuses("turaev-viro cPcbbbiht", 2, "-r <R>");
    folder.refuses("turaev-viro cPcbbbiht -r 5..4000000000", 3, "limit");
}

#[test]
fn morse_matches_the_reference() {
    let folder = Folder::with(&[]);
    for row in reference("morse.tsv").iter().filter(|row| row[1].len() < 12).step_by(3) {
        let input = format!("{} --dim {}", row[1], row[0]);
        let (found, critical) =
            (folder.json(&format!("morse {input}")), row[2].parse::<usize>().unwrap());
        let total = |list: &Value| {
            list.as_array().unwrap().iter().flat_map(Value::as_u64).sum::<u64>() as usize
        };
        let length = |key| found["witness"][key].as_array().unwrap().len();
        assert_eq!((&found["result"], &found["optimal"]), (&json!(row[2]), &json!(true)));
        assert_eq!([&found["lower_bound"], &found["upper_bound"]], [critical; 2]);
        assert_eq!([total(&found["vector"]), length("critical")], [critical; 2]);
        assert_eq!(
            2 * length("matching") + critical,
            total(&folder.json(&format!("info {input}"))["faces"])
        );
    }
    assert_eq!(folder.json("morse cPbbac --dim 2 --count")["result"], "27");
}

#[test]
fn info_matches_the_reference() {
    let path = repository().join("tests/data/reference/skeleton.tsv");
    let folder = Folder::with(&[("all.tsv", &std::fs::read_to_string(path).unwrap())]);
    for (row, found) in
        reference("skeleton.tsv").iter().zip_eq(folder.run("info all.tsv --json").objects())
    {
        let rest =
            ["orientable", "boundary_facets", "components"].map(|key| found[key].to_string());
        assert_eq!((&joined(&found["faces"]), &rest[..]), (&row[2], &row[3..]));
        assert!(found["width"].is_u64());
    }
}

#[test]
fn info_says_whether_a_width_is_exact() {
    let folder = Folder::with(&[("small", &grid(5, 5)), ("large", &grid(8, 30))]);
    let expected = json!({ "input": "small", "nodes": 25, "arcs": 40, "colours": [], "components": 1, "width": 5, "width_exact": true });
    assert_eq!(folder.json("info small"), expected);
    assert!(folder.answer("info large").ends_with("width: 8 (an upper bound)"));
}

#[test]
fn shown_formulas_run_again() {
    let folder = Folder::with(&[]);
    for (route, graph) in [("direct", None), ("hasse", Some("hasse")), ("simple", Some("simple"))] {
        let command = format!("taut {FIGURE_EIGHT} --count --show-formula --route {route}");
        let shown = folder.answer(&command);
        let (formula, answer) = shown.rsplit_once('\n').unwrap();
        folder.write("shown.mso", formula);
        let input = graph.map(|graph| folder.answer(&format!("export {graph} {FIGURE_EIGHT}")));
        folder.write("input", input.as_deref().unwrap_or(FIGURE_EIGHT));
        assert_eq!([answer, &folder.answer("count shown.mso input")], ["3"; 2], "{route}");

        let beside_json = folder.run(&format!("{command} --json"));
        assert_eq!((beside_json.objects().len(), beside_json.stderr.trim_end()), (1, formula));
    }
}

#[test]
fn every_sample_file_gives_its_invariant_however_it_is_saved() {
    let folder = Folder::with(&[]);
    let rows = reference("turaev-viro.tsv");
    let row = rows.iter().find(|row| row[0] == "fvPQcdecedekrsnrs" && row[1] == "5").unwrap();
    let root: f64 = row[2].parse().unwrap();
    let sphere = 0.4 * (root * std::f64::consts::PI / 5.0).sin().powi(2);
    for file in std::fs::read_dir(repository().join("tests/data/files")).unwrap() {
        let path = file.unwrap().path();
        let bytes = std::fs::read(&path).unwrap();
        let text = courcelle_input::read_text(&path).unwrap();
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        gzip.write_all(marked.as_bytes()).unwrap();
        let forms = [
            ("original", bytes),
            ("bom", format!("\u{feff}{text}").into()),
            ("crlf", text.replace('\n', "\r\n").into()),
            ("utf16le", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            ("utf16be", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            ("gzip", gzip.finish().unwrap()),
        ];
        forms.iter().for_each(|(name, bytes)| folder.write(name, bytes));
        let names = forms.iter().map(|form| form.0).join(" ");
        let outcome = folder.run(&format!("turaev-viro {names} -r 5 --root {root} --json"));
        assert_eq!(outcome.status, Some(0), "{path:?}: {}", outcome.stderr);
        assert!(outcome.objects().len() >= forms.len());
        let expected = if path.ends_with("facets.txt") { sphere } else { row[3].parse().unwrap() };
        outcome.objects().iter().for_each(|object| assert_close(&object["result"], expected));
    }
}
