//! Tests of the public interface.

mod attributes;
mod evidence;
mod formats;
mod graphs;
mod json;
mod links;
mod lists;
mod mutation;
mod saving;
mod tables;

use std::io::Write;

use courcelle_input::{Content, Entry, Graph, Options, Scope};

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/data");
const FILES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/data/files");

/// A canonical signature, a graph's node count and arcs, or an error.
fn summary(entry: &Entry) -> String {
    match &entry.content {
        Ok(Content::Triangulation(triangulation)) => triangulation.canonical_signature().unwrap(),
        Ok(Content::Graph(graph)) => {
            let arcs: Vec<_> = (0..graph.arcs().len()).map(|arc| graph.arc_name(arc)).collect();
            format!("{}: {}", graph.node_count(), arcs.join(" "))
        }
        Ok(Content::Complex(complex)) => format!("complex: {:?}", complex.face_counts()),
        Ok(Content::Link(link)) => format!("link {} {}", link.crossings().len(), link.writhe()),
        Ok(other) => panic!("unknown content {other:?}"),
        Err(error) => format!("error: {error}"),
    }
}

fn read_with(options: Options, bytes: impl AsRef<[u8]>) -> Vec<String> {
    options.read_stream("file", bytes.as_ref()).map(|entry| summary(&entry)).collect()
}

fn read(bytes: impl AsRef<[u8]>) -> Vec<String> {
    read_with(Options::new(), bytes)
}

fn graph(text: &str) -> Graph {
    Options::new().read_str(text).next().unwrap().content.unwrap().into_graph().unwrap()
}

/// An attribute's values, with `_` for none.
fn values(graph: &Graph, scope: Scope, name: &str) -> String {
    let count = match scope {
        Scope::Node => graph.node_count(),
        Scope::Arc => graph.arcs().len(),
        _ => 1,
    };
    let attribute = graph.attribute(scope, name).unwrap().unwrap();
    (0..count).map(|index| attribute.get(index).unwrap_or("_")).collect::<Vec<_>>().join(",")
}

#[track_caller]
fn assert_refused(found: &[String], cause: &str) {
    assert!(
        matches!(found, [only] if only.starts_with("error") && only.contains(cause)),
        "{found:?} lacks {cause:?}"
    );
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

const GRAPHML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="node" attr.name="color"/>
  <key id="d1" for="edge" attr.name="color"><default>red</default></key>
  <graph edgedefault="directed">
    <node id="1"><data key="d0">green</data></node>
    <edge source="1" target="2"/>
    <edge source="2" target="3"><data key="d1">blue</data></edge>
    <node id="2"/><node id="3"/>
  </graph>
</graphml>
"#;

/// A clean text in each format, with the format's name and what the text holds.
fn samples() -> Vec<(&'static str, String, &'static str)> {
    let poincare = [
        ("signature", "signature.txt"),
        ("dehydration", "dehydration.txt"),
        ("table", "detail.txt"),
        ("snappea", "snappea.tri"),
        ("regina", "second-generation.rga"),
        ("regina", "third-generation.rga"),
        ("source", "source-cpp.txt"),
        ("source", "source-python.txt"),
    ];
    let file = |name| courcelle_input::read_text(format!("{FILES}/{name}")).unwrap();
    let typed = [
        ("signature", "cV6cqb\n", "cPcbbbiht"),
        ("signature", "name,sig\n\"m004\",cPcbbbiht_BaCB(0,0)\n", "cPcbbbiht"),
        ("table", "Tet\tFace 012\tFace 013\tFace 023\tFace 123\n0\t0 (123)\t\t\t0 (012)\n", "bGaj"),
        ("facets", "disc :=\n[[1,2,3],\n[2..4]];\n", "cba"),
        ("polymake", "FACETS\n{0 1 2}\n{1 2 3}\n", "cba"),
        ("polymake", "{\n\"FACETS\": [[0,1,2],\n[1,2,3]]}\n", "cba"),
        ("pd", "PD[X[1, 5, 2, 4],\nX[3, 1, 4, 6],\nX[5, 3, 6, 2]]\n", "link 3 3"),
        ("braid", "name,braid\n4_1,\"[1, -2, 1, -2]\"\n", "link 4 0"),
        ("dt", "3_1 DT:[(4, 6, 2)]\n", "link 3 3"),
        ("gauss", "O1+ U2+ O3+ U1+ O2+ U3+\n", "link 3 3"),
        ("pace", "c a path\np tw 4 2\n1 2 red\n2 3 blue\n", "4: 1-2:red 2-3:blue"),
        ("dimacs", "c a path\np edge 4 2\ne 1 2\ne 2 3\n", "4: 1-2 2-3"),
        ("edges", "c a\na b\né\n", "4: c-a a-b"),
        ("counted", "4 4\n1 2\n2 3\n3 1\n3 4\n", "4: 1-2 2-3 3-1 3-4"),
        ("graph6", "DQc\n", "5: 0-2 1-3 0-4 3-4"),
        ("sparse6", ":Fa@x^\n", "7: 0-1 0-2 1-2 5-6"),
        ("digraph6", "&DI?AO?\n", "5: 0-2 0-4 3-1 3-4"),
        ("stp", "SECTION Graph\nNodes 3\nEdges 1\nE 1 2 5\nEND\nEOF\n", "3: 1-2"),
        ("metis", "3 2\n2\n1 3\n2\n", "3: 1-2 2-3"),
        ("mtx", "%%MatrixMarket matrix coordinate real general\n3 3 1\n1 2 0.5\n", "3: 1-2"),
        ("gml", "graph [\nnode [ id 1 ]\nedge [ source 1 target 1 ]\n]\n", "1: 1-1"),
        ("dot", "graph G {\na -- {b c} [w=\"1\"];\n}\n", "3: a-b a-c"),
        ("tsplib", "NAME : a\nDIMENSION: 3\nEDGE_DATA_SECTION\n1 2\n-1\nEOF\n", "3: 1-2"),
        (
            "json",
            "{\"nodes\": [{\"id\": 1}],\n\"links\": [{\"source\": 1, \"target\": 1}]}\n",
            "1: 1-1",
        ),
        ("graphml", GRAPHML, "3: 1-2:red 2-3:blue"),
    ];
    let files =
        poincare.into_iter().map(|(format, name)| (format, file(name), "fvPQcdecedekrsnrs"));
    files.chain(typed.map(|(format, text, holds)| (format, text.into(), holds))).collect()
}
