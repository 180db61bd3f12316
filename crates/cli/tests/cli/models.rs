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

/// Each node has a total, a counter and a place in a partition.
#[test]
fn capacities_at_the_nodes_of_a_connected_subgraph() {
    let arcs = (0..5).flat_map(|v| (0..v).map(move |w| (w, v, 1000 + 137 * v * v + 61 * w)));
    let arcs: Vec<(usize, usize, usize)> = arcs.collect();
    let table: String = arcs.iter().map(|(v, w, len)| format!("{v},{w},{len}\n")).collect();
    let text = "free T: set arc; connected(T) and forall v: node.
        sum[len]({e in T | inc(e, v)}) <= 6100 and (degree(v, T) >= 1 or degree(v) = 0)";
    let folder = Folder::with(&[("g.csv", &format!("from,to,len\n{table}")), ("f.mso", text)]);
    let is_solution = |set: &u32| {
        let chosen =
            || arcs.iter().enumerate().filter(|own| set >> own.0 & 1 == 1).map(|own| own.1);
        let load = |node| {
            chosen().filter(|arc| arc.0 == node || arc.1 == node).map(|arc| arc.2).sum::<usize>()
        };
        let spread = |nodes: u32, _| {
            chosen()
                .map(|arc| 1 << arc.0 | 1 << arc.1)
                .filter(|ends| ends & nodes != 0)
                .fold(nodes, |all, ends| all | ends)
        };
        (0..5).all(|node| load(node) <= 6100) && (0..5).fold(1, spread) == 31
    };
    assert_eq!(
        folder.answer("count f.mso g.csv"),
        (0..1 << 10).filter(is_solution).count().to_string()
    );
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
