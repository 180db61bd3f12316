//! Attributes, directions and parallel arcs of the input.

use serde_json::json;

use crate::support::Folder;

/// A triangle with a costly side, and a pendant node.
const NETWORK: &str = r#"<graphml>
    <key id="t" for="node" attr.name="terminal"><default>false</default></key>
    <key id="z" for="node" attr.name="zone"/>
    <key id="w" for="edge" attr.name="weight"/>
    <key id="p" for="edge" attr.name="p"><default>0.5</default></key>
    <key id="k" for="graph" attr.name="k"/>
    <graph edgedefault="undirected"><data key="k">3</data>
    <node id="a"><data key="t">true</data><data key="z">0</data></node>
    <node id="b"><data key="z">1</data></node>
    <node id="c"><data key="t">True</data><data key="z">1.0</data></node>
    <node id="d"><data key="z">2</data></node>
    <edge source="a" target="b"><data key="w">0.1</data><data key="p">0.9</data></edge>
    <edge source="b" target="c"><data key="w">2e-1</data></edge>
    <edge source="a" target="c"><data key="w">7</data></edge>
    <edge source="c" target="d"><data key="w">1</data></edge>
    </graph></graphml>"#;

const SHORTEST: &str = "given s, t: node; free P: set arc; minimise sum[km](P);
    reachable[v, w: node. exists e in P. tail(e, v) and head(e, w)](s, t)";

#[test]
fn sets_labels_numbers_and_weights_come_from_attributes() {
    let zones = "given zone: node -> 3; free e: arc;
        exists v, w: node. inc(e, v) and inc(e, w) and zone(v) < zone(w)";
    let folder = Folder::with(&[("g", NETWORK), ("zones.mso", zones)]);
    for route in ["direct", "simple"] {
        let tree = folder.json(&format!("optimise weighted-steiner-tree g --route {route}"));
        assert_eq!(
            (&tree["result"], &tree["witness"]),
            (&json!("3/10"), &json!({"T": ["a-b", "b-c"]}))
        );
        assert_eq!(folder.answer(&format!("count zones.mso g --route {route}")), "3");
    }
    assert_eq!(folder.answer("count k-colouring g"), "12");
    assert_eq!(folder.answer("count k-colouring g --given k=4"), "72");
    assert_eq!(folder.json("optimise weighted-steiner-tree g --given terminal=c,d")["result"], "1");
}

#[test]
fn evaluate_takes_weights_from_attributes() {
    let folder = Folder::with(&[("g", NETWORK), ("w", "T * [weight]\nT a-c 0\n")]);
    let product = |command: &str| folder.answer(&format!("evaluate {command} --mode product"));
    // 0.1·0.2 + 0.1·7 + 0.2·7
    assert_eq!(product("spanning-trees g --weight T:weight"), "53/25");
    assert_eq!(product("spanning-trees g --weights w"), "1/50");
    // The direct arc works, or it fails and the other two work: 0.5 + 0.5·0.9·0.5.
    let weights = "--weight up=1:p --weight up=0:1-p --given s=a --given t=c";
    assert_eq!(product(&format!("two-terminal-reliability g {weights}")), "29/40");
}

#[test]
fn an_attribute_that_is_missing_or_unfit_is_named() {
    let folder = Folder::with(&[
        ("g", NETWORK),
        ("shortest.mso", SHORTEST),
        ("zone.mso", "given zone: set node; true"),
        ("gap.csv", "source,target,weight\na,b,1\nb,c,\n"),
        ("word.csv", "source,target,weight\na,b,far\n"),
        ("both.csv", "source,target,weight\na,b,1\nb,a,2\n"),
    ]);
    let listed = "no attribute `km` (the nodes have `terminal`, `zone`; the arcs have `p`, `weight`; the graph has `k`)";
    for (command, cause) in [
        ("optimise shortest.mso g --given s=a --given t=b", listed),
        ("check zone.mso g", "`zone` of the node `d`: `2` is not 1, true"),
        ("optimise travelling-salesman gap.csv", "`weight` of the arc `b-c`: there is none"),
        ("optimise travelling-salesman word.csv", "`far` is not a number"),
        ("optimise travelling-salesman both.csv", "two values of `weight`"),
        (
            "evaluate spanning-trees g --mode sum --weight T:zone",
            "the arcs have no attribute `zone`",
        ),
    ] {
        folder.refuses(command, 1, cause);
    }
}

#[test]
fn only_a_formula_that_speaks_of_direction_keeps_opposite_arcs_apart() {
    let roads = "source,target,km\na,b,1\nb,a,1\nb,c,2\nc,a,5\n";
    let folder = Folder::with(&[
        ("roads.csv", roads),
        ("shortest.mso", SHORTEST),
        ("arcs.mso", "free e: arc; true"),
        ("led.mso", "free e: arc; exists v: node. head(e, v)"),
        (
            "own.mso",
            "def head(e: arc, v: node) = inc(e, v); free e: arc; exists v: node. head(e, v)",
        ),
    ]);
    let counts =
        ["arcs", "led", "own"].map(|name| folder.answer(&format!("count {name}.mso roads.csv")));
    assert_eq!(counts, ["3", "4", "3"]);
    let there = folder.run("optimise shortest.mso roads.csv --given s=a --given t=c");
    assert_eq!((there.stdout.lines().next(), &*there.stderr), (Some("3"), ""));
    assert_eq!(
        folder.json("optimise shortest.mso roads.csv --given s=c --given t=b")["result"],
        "6"
    );
    assert_eq!(folder.json("optimise directed-feedback-vertex-set roads.csv")["result"], "1");
}

#[test]
fn each_of_some_parallel_arcs_has_a_name() {
    let folder = Folder::with(&[
        ("g", "a b\na b\na b\nb b\n"),
        ("w", "T a-b 2\nT b-a#2 3\nT a-b#3 5\nT b-b 100\n"),
        ("only.mso", "given e: arc; free f: arc; f = e"),
    ]);
    assert_eq!(folder.answer("evaluate spanning-trees g --weights w --mode product"), "10");
    for name in ["a-b", "a-b#3", "b-b"] {
        assert_eq!(
            folder.json(&format!("check only.mso g --given e={name}"))["witness"]["f"],
            name
        );
    }
    folder.refuses("check only.mso g --given e=a-b#4", 1, "there is no arc `a-b#4`");
    assert!(folder.answer("draw graph g --formula spanning-trees").contains("<svg"));
}
