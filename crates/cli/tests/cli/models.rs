//! Budgets, trade-off curves, and what a search leaves when it stops.

use serde_json::json;

use crate::support::*;

/// A path, whose nodes cost 3, 4, 2 and 5 and serve 10, 30, 20 and 35.
const SITES: &str = "graph { a [cost=3, pop=10]; b [cost=4, pop=30]; c [cost=2, pop=20];
    d [cost=5, pop=35]; a -- b -- c -- d }";

#[test]
fn a_budget_and_its_curve_are_the_same_on_each_route() {
    let text = "given most: number; free S: set node; maximise sum[pop](S);
        sum[cost](S) <= most and forall K in components(S). |K| <= 2";
    let folder = Folder::with(&[("g.dot", SITES), ("f.mso", text)]);
    for route in ["direct", "simple"] {
        let asked = format!("f.mso g.dot --given most=10 --route {route}");
        assert_eq!(folder.answer(&format!("count {asked}")), "12");
        let found = folder.json(&format!("optimise {asked} --by-size S"));
        assert_eq!(
            (&found["result"], &found["by_size"]),
            (&json!("65"), &json!(["0", "35", "65", "65"]))
        );
    }
    folder.write("f.mso", "free S: set node; sum[cost](S) <= 2.5");
    folder.refuses("count f.mso g.dot", 1, "only whole numbers");
}

#[test]
fn a_search_that_stops_at_a_gap_has_no_result() {
    let folder = Folder::with(&[("g", &grid(40, 40))]);
    let outcome = folder.run("optimise dominating-set g --gap 20% --explain --json");
    let found = &outcome.objects()[0];
    assert_eq!((outcome.status, found.get("result")), (Some(3), None));
    assert!(outcome.stderr.contains("search: "), "{}", outcome.stderr);
    let [bound, incumbent] =
        ["bound", "incumbent"].map(|key| found[key].as_str().unwrap().parse::<usize>().unwrap());
    // The domination number is 42 × 42 / 5 − 4.
    assert!(bound <= 348 && 348 <= incumbent && 8 * incumbent <= 10 * bound);
    assert_eq!(found["witness"]["D"].as_array().unwrap().len(), incumbent);
    assert_eq!(folder.json("check dominating-set g")["result"], json!(true));
    folder.refuses("optimise dominating-set g --gap 2", 2, "--gap");
}

#[test]
fn advice_is_only_about_what_the_user_can_change() {
    let folder = Folder::with(&[("g", &grid(70, 70))]);
    let refusal = folder.run("count dominating-set g").stderr;
    assert!(
        refusal.contains("the costliest clause is") && !refusal.contains("--effort"),
        "{refusal}"
    );
    let refusal = folder.run(&format!("turaev-viro {WEBER_SEIFERT} -r 61")).stderr;
    assert!(
        refusal.contains("width") && !refusal.contains("clause") && !refusal.contains("labels"),
        "{refusal}"
    );
}
