//! Values from `--given`.

use serde_json::json;

use crate::support::{FIGURE_EIGHT, Folder, PENTAGON, grid};

const AVOIDING: &str = "given B: set node; free I: set node;
    (forall v in I. v notin B) and forall v, w in I. not adj(v, w)";
const EXTENDING: &str = "given k: number, fixed: node -> k + 1; free c: node -> k;
    (forall v: node. fixed(v) < k -> c(v) = fixed(v)) and forall v, w: node. adj(v, w) -> c(v) != c(w)";

fn folder() -> Folder {
    Folder::with(&[("5.txt", PENTAGON), ("avoid.mso", AVOIDING), ("extend.mso", EXTENDING)])
}

#[test]
fn numbers_and_nodes_reach_the_gallery_on_both_routes() {
    let folder = folder();
    folder.write("grid.txt", grid(4, 4));
    for route in ["direct", "simple"] {
        let answer = |command: &str| folder.answer(&format!("{command} --route {route}"));
        // The chromatic polynomial of a pentagon is (k − 1)⁵ − (k − 1).
        assert_eq!(answer("count k-colouring 5.txt --given k=4"), "240");
        // Self-avoiding walks between opposite corners, OEIS A007764.
        assert_eq!(answer("count simple-paths grid.txt --given s=1 --given t=16"), "184");
        assert!(answer("optimise distance-k-dominating-set 5.txt --given k=2").starts_with("1\n"));
    }
}

#[test]
fn a_set_is_a_list_or_a_file() {
    let folder = folder();
    folder.write("lines", "# forbidden\n1\n2\n");
    folder.write("witness", "{1, 2}");
    folder.write("words", "2 1 2");
    for value in ["1,2", "@lines", "@witness", "@words"] {
        assert_eq!(folder.answer(&format!("count avoid.mso 5.txt --given B={value}")), "5");
    }
    assert_eq!(folder.answer("count avoid.mso 5.txt --given B="), "11");
    let found = folder.json("check avoid.mso 5.txt --given B=1,2,3,4,5");
    assert_eq!(found["witness"], json!({"I": []}));
}

#[test]
fn a_name_may_hold_separators() {
    let folder = folder();
    folder.write("towns.csv", "source,target\n\"Paris, Texas\",New York\nNew York,Rome\n");
    folder.write("both", "Paris, Texas\nNew York\n");
    assert_eq!(folder.answer("count avoid.mso towns.csv --given B=@both"), "2");
}

#[test]
fn a_labelling_has_entries_and_a_default() {
    let folder = folder();
    folder.write("labels", "1 0\n2: 1\n* = 3\n");
    for value in ["1:0,2:1,*:3", "1=0,2=1,3=3,4=3,5=3", "@labels"] {
        let command = format!("count extend.mso 5.txt --given k=3 --given fixed={value}");
        assert_eq!(folder.answer(&command), "5");
    }
}

#[test]
fn faces_are_given_by_name_on_every_route() {
    let text = "given t: tetrahedron, E: set edge; free F: set triangle; maximise sum[area](F);
        forall f in F. f <= t and exists e in E. e <= f";
    let folder = Folder::with(&[("faces.mso", text)]);
    for route in ["direct", "hasse", "simple"] {
        let given = "--given t=1 --given E=0(01) --given area=*:1/2,0(012):-1";
        let found =
            folder.json(&format!("optimise faces.mso {FIGURE_EIGHT} {given} --route {route}"));
        assert_eq!(found["result"], "3/2");
    }
    let command = format!("count faces.mso {FIGURE_EIGHT} --given t=0(01)");
    folder.refuses(&command, 1, "given `t: tetrahedron`: the face `0(01)` has dimension 1");
    folder.refuses(&format!("count faces.mso {FIGURE_EIGHT}"), 1, "has no attributes");
}

#[test]
fn weights_of_labels_give_a_reliability() {
    // A ring survives the loss of at most one arc: p⁵ + 5p⁴(1 − p).
    let command = "evaluate all-terminal-reliability 5.txt --mode product";
    let chance = folder().answer(&format!("{command} --weight up=1:0.9 --weight up=0:0.1"));
    assert_eq!(chance, "45927/50000");
}

#[test]
fn what_is_missing_or_does_not_fit_is_named() {
    let folder = folder();
    folder.write("typo", "1\nsix\n");
    for (command, status, cause) in [
        ("count k-colouring 5.txt", 1, "given `k: number`: no value is given"),
        ("count k-colouring 5.txt --given k=-1", 1, "a natural number, not `-1`"),
        ("count k-colouring 5.txt --given k=0", 1, "k-colouring:4:6: the number of labels"),
        ("count k-colouring 5.txt --given k=2 --given k=3", 1, "`k` is given two values"),
        ("count k-colouring 5.txt --given k=2 --given K=3", 1, "the formula takes only k"),
        ("count k-colouring 5.txt --given k", 2, "NAME=VALUE"),
        ("count simple-paths 5.txt --given s=1", 1, "given `t: node`: no value is given"),
        ("count simple-paths 5.txt --given s=1,2 --given t=3", 1, "one element, not 2"),
        ("count avoid.mso 5.txt --given B=1-2", 1, "there is no node `1-2`"),
        ("count avoid.mso 5.txt --given B=@typo", 1, "typo: line 2: there is no node `six`"),
        ("count avoid.mso 5.txt --given B=@absent", 1, "absent"),
        ("count extend.mso 5.txt --given k=2 --given fixed=1:0", 1, "`2` has no value"),
        ("count extend.mso 5.txt --given k=2 --given fixed=*:3", 1, "not a label from 0 to 2"),
        ("count extend.mso 5.txt --given k=2 --given fixed=1:0,1:1", 1, "`1` has two values"),
        ("optimise travelling-salesman 5.txt", 1, "no attribute `weight`"),
        ("count directed-feedback-vertex-set 5.txt --route simple", 1, "loses the directions"),
    ] {
        folder.refuses(command, status, cause);
    }
}

#[test]
fn a_translation_takes_numbers_and_keeps_other_given_items() {
    let folder = folder();
    let translated = folder.answer("translate extend.mso --to simple --given k=2");
    assert!(translated.contains("given fixed: node -> 3;"), "{translated}");
    folder.write("zeros.mso", "free c: node -> 2; minimise |c = 0|; true");
    folder.refuses("translate zeros.mso --to simple", 1, "label 0");
}
