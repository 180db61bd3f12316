//! Files that are easily misread. Each gives its right value, or is refused with its cause.

use crate::support::*;

/// What the message says of each file that is refused.
const CAUSES: &[(&str, &str)] = &[
    ("hitting-set.hgr", "a hypergraph"),
    ("formula.cnf", "a Boolean formula"),
    ("cytoscape.sif", "SIF"),
    ("igraph.lgl", "LGL"),
    ("numbered.tgf", "TGF"),
    ("mesh.off", "OFF"),
    ("mesh.obj", "OBJ"),
    ("archive.tar.z", "tar archive"),
];

#[test]
fn each_file_gives_its_value_or_its_cause() {
    let data = repository().join("tests/data/faults");
    let table = std::fs::read_to_string(data.join("faults.tsv")).unwrap();
    for row in table.lines().skip(1) {
        let [file, command, values, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row} is too short")
        };
        // The name is no help to recognition, nor to finding the cause in a message.
        let (folder, command) = (Folder::with(&[]), format!("{command} input"));
        folder.write("input", std::fs::read(data.join(file)).unwrap());
        if values == "refused" {
            let (_, cause) = CAUSES.iter().find(|refused| refused.0 == file).unwrap();
            folder.refuses(&command, 1, cause);
            assert_eq!(folder.run(&command).stderr.lines().count(), 1, "{file}");
            continue;
        }
        if command.starts_with("info") {
            let info = folder.json(&command);
            assert_eq!(format!("{} nodes, {} arcs", info["nodes"], info["arcs"]), values);
            continue;
        }
        let answers = folder.run(&format!("{command} --json")).objects();
        assert_eq!(answers.len(), values.split(' ').count(), "{file}");
        for (answer, value) in answers.iter().zip(values.split(' ')) {
            match answer["result"].as_str() {
                Some(exact) => assert_eq!(exact, value, "{file}"),
                None => assert_close(&answer["result"], value.parse().unwrap()),
            }
        }
    }
}

#[test]
fn a_doubt_goes_to_standard_error_until_a_flag_settles_it() {
    let folder = Folder::with(&[("g", "3 2\n1 2\n1 3\n")]);
    let doubted = folder.run("count independent-set g");
    assert_eq!((doubted.status, &*doubted.stdout), (Some(0), "4\n"));
    assert!(doubted.stderr.starts_with("courcelle: g: warning: line 1: `3 2` is read as an arc"));
    for (format, count) in [("edges", "4\n"), ("counted", "5\n")] {
        let chosen = folder.run(&format!("count independent-set g --format {format}"));
        assert_eq!((&*chosen.stdout, &*chosen.stderr), (count, ""));
    }
}
