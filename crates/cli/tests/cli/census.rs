use std::io::{BufRead, BufReader, Write};

use itertools::Itertools;
use serde_json::json;

use crate::support::*;

const CENSUS: &str = "name,signature\nm004,cPcbbbiht\n=1+1,cPcbbb\n\"a,\"\"b\",cPcbbbdxm\n";

#[test]
fn a_bad_entry_does_not_stop_the_rest() {
    let outcome = Folder::with(&[("census.csv", CENSUS)]).run("taut census.csv --count --json");
    let objects = outcome.objects();
    assert_eq!((outcome.status, objects.len()), (Some(1), 3));
    assert_eq!(objects[0], json!({ "input": "cPcbbbiht", "name": "m004", "result": "3" }));
    assert!(objects[1]["error"].as_str().unwrap().contains("line 3"));
    assert_eq!(objects[2]["name"], "a,\"b");
}

#[test]
fn csv_keeps_text_as_text_and_numbers_as_numbers() {
    let folder = Folder::with(&[("census.csv", CENSUS), ("g", PENTAGON), ("w", "D 1 -7/3")]);
    let table = folder.run("taut census.csv --count --csv").stdout;
    let rows = table.lines().collect_vec();
    assert_eq!(rows[..2], ["input,name,result,error", "cPcbbbiht,m004,3,"]);
    assert!(rows[2].starts_with("cPcbbb,'=1+1,,line 3"));
    assert_eq!(rows[3], "cPcbbbdxm,\"a,\"\"b\",3,");
    // Thirteen dominating sets hold the node 1.
    let table = folder.answer("evaluate dominating-set g --weights w --mode sum --csv");
    assert_eq!(table, "input,name,result,error\ng,,-91/3,");
}

#[test]
fn threads_keep_the_order() {
    let signatures = reference("taut.tsv").into_iter().map(|row| row[0].clone());
    let signatures = signatures.filter(|signature| signature.len() < 16);
    let folder = Folder::with(&[("all", &signatures.cycle().take(400).join("\n"))]);
    let alone = folder.answer("taut all --threads 1");
    assert_eq!(alone.lines().count(), 400);
    assert_eq!(folder.answer("taut all --threads 4"), alone);
    let shown = folder.answer("taut all --count --show-formula");
    assert_eq!(shown.matches("free ").count(), 1);
}

#[test]
fn each_answer_comes_before_the_next_question() {
    let folder = Folder::with(&[]);
    let mut child = folder.start("taut - --count");
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for signature in [FIGURE_EIGHT, "cPcbbbdxm", FIGURE_EIGHT] {
        writeln!(child.stdin.as_ref().unwrap(), "{signature}").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), format!("{signature}\t3"));
    }
    assert_eq!(Outcome::of(child).status, Some(0));
}

#[test]
fn a_closed_pipe_ends_an_endless_list_quietly() {
    let folder = Folder::with(&[("g", &grid(3, 100))]);
    let mut child = folder.start("count independent-set g --list");
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().take(5).count(), 5);
    let outcome = Outcome::of(child);
    assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""));
}

#[test]
fn a_signature_may_start_with_a_hyphen() {
    let folder = Folder::with(&[]);
    let signature = folder.answer("generate loop 70");
    assert!(signature.starts_with('-'));
    for command in [format!("info {signature}"), format!("info --dim 3 {signature} --threads 1")] {
        let found = folder.json(&command);
        assert_eq!((&found["input"], &found["faces"][3]), (&json!(signature), &json!(70)));
    }
    assert!(folder.answer(&format!("info {signature} --csv")).contains("\n'-"));
}

#[test]
fn standard_input_and_missing_files() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.feed("count spanning-trees - --json", PENTAGON).objects()[0]["result"], "5");
    folder.refuses("info missing.tri", 1, "no such file");
    folder.refuses("info cPcbbbiht --frobnicate", 2, "--frobnicate");
    folder.refuses("info cPcbbbiht --json --csv", 2, "cannot be used with");
    folder.refuses("info cPcbbbiht --format png", 2, "unknown format");
}
