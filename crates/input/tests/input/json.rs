//! The JSON of networkx, D3 and pandas.

use courcelle_input::Scope;

use crate::{DATA, assert_refused, graph, read, values};

const PAIR: &str = r#"{"directed": false, "multigraph": true, "graph": {"k": 3},
    "nodes": [{"id": "a", "size": 0.10}, {"id": 7, "size": null}, {"id": "NaN"}],
    "links": [{"source": "a", "target": 7, "km": 1e400}, {"source": 7, "target": "a", "km": NaN}]}"#;

#[test]
fn node_link_keeps_values_as_written() {
    assert_eq!(read(PAIR), ["3: a-7 7-a#2"]);
    assert_eq!(read(PAIR.replace("false", "true").replace("links", "edges")), ["3: a-7"]);
    assert_eq!(read(PAIR.replace("km", "color")), ["3: a-7:1e400 7-a:NaN"]);
    assert_eq!(values(&graph(PAIR), Scope::Node, "size"), "0.10,_,_");
    assert_eq!(values(&graph(PAIR), Scope::Graph, "k"), "3");
}

#[test]
fn other_forms_are_read() {
    let adjacency = std::fs::read(format!("{DATA}/samples/adjacency.json")).unwrap();
    assert_eq!(read(adjacency), ["2: (0, 'a')-1"]);
    let places =
        r#"{"nodes": [{"name": "x"}, {"name": "y"}], "links": [{"source": 1, "target": 0}]}"#;
    assert_eq!(read(places), ["2: y-x"]);
    assert_eq!(read("[\n{\"source\": 1, \"target\": 0}]"), ["2: 1-0"]);
}

#[test]
fn faults_name_their_place() {
    for (text, cause) in [
        (PAIR.replace("\"target\": 7", "\"target\": 8"), "links[0]: its `target` is `8`"),
        (PAIR.replace("\"NaN\"", "\"7\""), "nodes[2]: two nodes are named `7`"),
        (PAIR.replace("true", "false"), "links[1]: it repeats an edge"),
        (PAIR.replace("links", "lines"), "neither the `edges`"),
        (PAIR.replace("}]}", "}]"), "damaged JSON"),
    ] {
        assert_refused(&read(text), cause);
    }
}
