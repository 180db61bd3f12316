use itertools::Itertools;
use serde_json::json;

use crate::support::*;

#[test]
fn the_three_questions_on_a_pentagon() {
    let folder = Folder::with(&[("g", PENTAGON)]);
    for route in ["direct", "simple"] {
        let ask = |question: &str| folder.json(&format!("{question} g --route {route}"));
        assert_eq!(ask("count three-colouring"), json!({ "input": "g", "result": "30" }));
        assert_eq!(ask("check perfect-matching"), json!({ "input": "g", "result": false }));
        let cover = ask("optimize vertex-cover");
        assert_eq!(cover["result"], "3");
        assert_eq!(
            cover["witness"]
                .as_object()
                .unwrap()
                .values()
                .next()
                .unwrap()
                .as_array()
                .unwrap()
                .len(),
            3
        );
    }
    let sizes = folder.json("count independent-set g --by-size I");
    assert_eq!(sizes, json!({ "input": "g", "result": "11", "by_size": ["1", "5", "5"] }));
    folder.refuses("count independent-set g --by-size X", 1, "`X` is not a free set");
    folder.refuses("count independent-set g --route hasse", 1, "direct and simple");
    folder.refuses("optimise three-colouring g", 1, "no objective");
}

#[test]
fn a_formula_is_held_to_the_dimension_that_it_states() {
    let slip = "dimension 2; exists t: tetrahedron. true";
    let folder = Folder::with(&[("g", PENTAGON), ("bare", "dimension 2; true"), ("slip", slip)]);
    let cause = "needs a triangulation of dimension 2, but the input has dimension 3";
    for route in ["direct", "hasse", "simple"] {
        for formula in ["orientable-surface", "bare"] {
            folder.refuses(&format!("check {formula} {FIGURE_EIGHT} --route {route}"), 1, cause);
        }
        assert_eq!(folder.answer(&format!("count bare cMabdd --dim 2 --route {route}")), "1");
    }
    folder.refuses("check bare g", 1, "triangulation");
    folder.refuses(&format!("check slip {FIGURE_EIGHT}"), 1, "tetrahedron");
    let translate = "translate orientable-surface --to hasse";
    assert_eq!(folder.answer(translate), folder.answer(&format!("{translate} --dim 2")));
    folder.refuses(&format!("{translate} --dim 3"), 1, cause);
}

#[test]
fn witnesses_name_their_elements() {
    let on_graph = "free x: node, F: set arc, c: node -> 2;
        (forall e: arc. e in F) and (forall e: arc. inc(e, x)) and forall v: node. c(v) = 1 <-> v = x";
    let on_faces =
        "free E: set edge, T: set simplex; (forall e: edge. e in E) and forall t: simplex. t in T";
    let never = "free S: set node; minimise |S|; false";
    let folder = Folder::with(&[
        ("g", "a b red\nb c\n"),
        ("f", on_graph),
        ("t", on_faces),
        ("never", never),
    ]);
    let expected = json!({ "x": "b", "F": ["a-b:red", "b-c"], "c": { "a": 0, "b": 1, "c": 0 } });
    assert_eq!(folder.json("check f g")["witness"], expected);
    assert_eq!(folder.json("check f g --route simple")["witness"], expected);
    assert_eq!(
        folder.answer("check f g --list"),
        "x = b; F = {a-b:red, b-c}; c = {a: 0, b: 1, c: 0}"
    );
    for route in ["direct", "hasse", "simple"] {
        let found = folder.json(&format!("check t {FIGURE_EIGHT} --route {route}"));
        assert_eq!(found["witness"], json!({ "E": ["0(01)", "0(03)"], "T": ["0", "1"] }));
    }
    assert_eq!(
        folder.json("optimise never g"),
        json!({ "input": "g", "result": null, "witness": null })
    );
    assert_eq!(folder.json("check never g --list")["result"], false);
    folder.write("g", "p tw 2 1\n1 2\n");
    folder.refuses("check t g", 1, "this is a graph");
    folder.refuses("check f cPcbbbiht", 1, "cPcbbbiht");
}

#[test]
fn lists_have_each_solution_once() {
    let folder = Folder::with(&[("g", &grid(4, 4))]);
    let listed = folder.answer("count perfect-matching g --list");
    assert_eq!((listed.lines().count(), listed.lines().unique().count()), (36, 36));
    assert_eq!(folder.run("check perfect-matching g --limit 7 --json").objects().len(), 7);
}

#[test]
fn big_numbers_print_in_full() {
    let folder = Folder::with(&[("g", &grid(3, 100)), ("f", "free S: set node; true")]);
    assert_eq!(folder.answer("count f g"), (mso_engine::BigUint::from(1u8) << 300u32).to_string());
}

#[test]
fn errors_show_the_source_line() {
    let folder = Folder::with(&[
        ("g", PENTAGON),
        ("typo.mso", "free D: set node;\nforall v: node. v in E"),
        ("high.mso", "forall p: face4. p = p"),
        ("both.mso", "forall p: face4. p = q"),
    ]);
    folder.refuses("count typo.mso g", 1, "typo.mso:2:22: unknown variable `E`");
    folder.refuses("count typo.mso g", 1, "2 | forall v: node. v in E\n");
    folder.refuses("check high.mso cPcbbbiht", 1, "high.mso:1:");
    folder.refuses("check both.mso cPcbbbiht", 1, "`q`");
    folder.refuses("count nothing g", 1, "dominating-set");
}

#[test]
fn formulas_may_nest_to_the_limit() {
    let nested = |depth: usize| {
        let level = |at| ["(v in S or ", "(v in T and "][at % 2];
        let opening: String = (0..depth).map(level).collect();
        format!("free S, T: set node; forall v: node. {opening}v in S{}", ")".repeat(depth))
    };
    let folder =
        Folder::with(&[("g", PENTAGON), ("deep", &nested(198)), ("deeper", &nested(100_000))]);
    // The formula says no more than that S is everything.
    assert_eq!(folder.answer("count deep g g"), "g\t32\ng\t32");
    folder.refuses("count deeper g", 1, "limit");
}

#[test]
fn decompositions_are_followed_or_refused() {
    let folder = Folder::with(&[
        ("g", "3 1\n1 2\n2 4\n"),
        ("good.td", "s td 3 2 4\nb 1 1 3\nb 2 1 2\nb 3 2 4\n1 2\n2 3\n"),
        ("wrong.td", "s td 3 2 4\nb 1 1 2\nb 2 2 3\nb 3 3 4\n1 2\n2 3\n"),
        ("broken.td", "s td 1 4 4\nb one\n"),
        ("f", "free T: set simplex; true"),
    ]);
    for route in ["direct", "simple"] {
        let command = format!("count independent-set g --decomposition good.td --route {route}");
        assert_eq!(folder.answer(&command), "8");
    }
    folder.refuses(
        "count independent-set g --decomposition wrong.td",
        1,
        "wrong.td: not a tree decomposition",
    );
    folder.refuses("count independent-set g --decomposition broken.td", 1, "broken.td: line 2");
    folder.answer("export dual fvPQcdecedekrsnrs -o dual.td");
    assert_eq!(folder.answer("count f fvPQcdecedekrsnrs --decomposition dual.td"), "32");
}

#[test]
fn explanations_stay_off_standard_output() {
    let outcome = Folder::with(&[("g", PENTAGON)]).run("count three-colouring g --explain");
    assert_eq!(outcome.stdout, "30\n");
    assert!(
        ["clause 1", "width", "estimated cost"].iter().all(|part| outcome.stderr.contains(part))
    );
}
