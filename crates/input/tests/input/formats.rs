//! STP, METIS, Matrix Market, GML, DOT, sparse6, digraph6 and the kinds of compression.

use courcelle_input::{Format, Kind, Options, Scope};

use crate::{DATA, assert_refused, graph, read, read_with, values};

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(format!("{DATA}/{name}")).unwrap()
}

fn sample(name: &str) -> String {
    String::from_utf8(bytes(&format!("samples/{name}"))).unwrap()
}

fn doubts(text: &str) -> String {
    Options::new().read_str(text).next().unwrap().doubts().join("\n")
}

#[track_caller]
fn assert_faults(format: Format, faults: &[(&str, &str)]) {
    for (text, cause) in faults {
        assert_refused(&read_with(Options::new().format(format), text), cause);
    }
}

#[test]
fn stp_has_weights_terminals_and_a_decomposition() {
    let text = sample("steiner.stp");
    let kite = graph(&text);
    assert_eq!(values(&kite, Scope::Arc, "weight"), "5,7,2,10");
    assert_eq!(values(&kite, Scope::Node, "terminal"), "1,0,0,1");
    assert_eq!(kite.decomposition().unwrap().width(), 2);
    for (bag, doubt) in [("b 2 2 4", "not used"), ("\n# note\nb 2 3 9", "line 27")] {
        let damaged = text.replace("b 2 3 4", bag);
        assert!(graph(&damaged).decomposition().is_none() && doubts(&damaged).contains(doubt));
    }
    let rooted = graph(&text.replace("T 1", "RootP 1").replace("T 4", "TP 4 2.5"));
    assert_eq!(values(&rooted, Scope::Node, "root"), "1,0,0,0");
    assert_eq!(values(&rooted, Scope::Node, "prize"), "0,0,0,2.5");
    assert_faults(
        Format::Stp,
        &[
            (&text.replace("E 3 1 2\n", ""), "line 13: the section should have 4 edges"),
            (&text.replace("T 4\n", ""), "2 terminals, but lists 1"),
            (&text.replace("T 4", "T 5"), "line 19: `5` is not one of the 4 nodes"),
            (&text.replace("2 5", "2 five"), "line 10: expected a number"),
            (&text[..text.find("T 4").unwrap()], "cut short"),
            (&text.repeat(2), "more after `EOF`"),
            (&text.replace("Nodes 4", "Nodes 99999999999"), "limit"),
        ],
    );
}

#[test]
fn metis_has_every_code() {
    for flags in 0..8 {
        let pick = |bit: u8, text| if flags & bit == 0 { "" } else { text };
        let (node, arc) = ([pick(4, "9 "), pick(2, "8 ")].concat(), pick(1, " 7"));
        let text =
            format!("4 2 {flags:03b}\n{node}2{arc}\n{node}1{arc} 4{arc}\n{node}\n{node}2{arc}\n");
        assert_eq!(read(&text), ["4: 1-2 2-4"], "{text}");
        assert_eq!(
            graph(&text).attribute_names(Scope::Node).count() as u32,
            (flags & 6).count_ones()
        );
    }
    let weighted = graph(&sample("weighted.metis"));
    let of_nodes = ["size", "weight", "weight2"].map(|name| values(&weighted, Scope::Node, name));
    assert_eq!(of_nodes, ["9,8,7", "1,3,5", "2,4,6"]);
    assert_eq!(values(&weighted, Scope::Arc, "weight"), "5,7");
    assert_eq!(read("3 2\n1\n0 2\n1"), ["3: 0-1 1-2"]);
    assert_eq!(read("% isolated\n4 2\n\n3\n% the middle\n2 4\n3\n\n"), ["4: 2-3 3-4"]);
    let square = "4 4\n2 4\n1 3\n2 4\n1 3";
    assert!(read(square) == ["4: 1-2 1-4 2-3 3-4"] && doubts(square).contains("read as METIS"));
    assert_eq!(read("9 3\n2 3\n1 3\n1 2"), ["4: 9-3 2-3 1-3 1-2"]);
    assert_refused(&read("5 4\n2 3 4 5\n1\n1\n1\n2"), "line 2: node 1 lists 5, but");
    assert_faults(
        Format::Metis,
        &[
            ("3 3\n2\n1 3\n2", "announces 3 arcs, but the file lists 2"),
            ("2 1\n2\n7", "line 3: `7` is not one of the 2 nodes"),
            ("2 1 1\n2 5\n1", "line 3: a weight"),
            ("2 1 2\n2\n1", "binary digits"),
            ("2 1\n1\n2", "its own neighbour"),
            ("99999999999 1", "limit"),
        ],
    );
}

#[test]
fn matrix_market_is_sparse_or_dense() {
    let dense = graph(&sample("dense.mtx")).into_directed();
    assert_eq!(dense.arcs(), [(1, 0), (0, 1)]);
    assert_eq!(values(&dense, Scope::Arc, "weight"), "1.5,2.5");
    let file = |rest| format!("%%MatrixMarket matrix {rest}");
    for (rest, holds) in [
        ("array integer symmetric\n3 3\n0\n1\n0\n2\n3\n0", "3: 2-1 2-2 3-2"),
        ("array real skew-symmetric\n3 3\n0\n1e-999\n-1", "3: 3-1 3-2"),
        ("coordinate complex hermitian\n% note\n3 3 1\n2 1 0 1", "3: 2-1"),
        ("coordinate pattern general\n2 2 2\n1 2\n2 1", "2: 1-2"),
    ] {
        assert_eq!(read(file(rest)), [holds]);
    }
    assert!(doubts(&file("coordinate real general\n1 1 1\n1 1 4")).contains("loops"));
    assert_faults(
        Format::MatrixMarket,
        &[
            (&file("coordinate pattern general\n3 4 1\n1 2"), "line 2: the matrix is 3 by 4"),
            (&file("coordinate pattern general\n3 3 2\n1 2"), "announces 2 entries"),
            (&file("coordinate pattern general\n3 3 0\n1 2"), "line 3: there are more"),
            (&file("coordinate real general\n3 3 1\n1 2"), "line 3: expected an entry of 3"),
            (&file("coordinate real general\n3 3 99999999999"), "limit"),
            ("3 3 1\n1 2", "does not start"),
        ],
    );
}

#[test]
fn gml_nodes_go_by_label_if_that_tells_them_apart() {
    let text = "Creator \"cPcbbbiht\"\ngraph [\n k 2 # a comment\n\
        edge [ source 7 target 3 km 1.5 graphics [ line [ x 1 ] ] ]\n edge [ source 3 target 7 ]\n\
        node [ id 3 label \"A&T &#233;&amp;\" ]\n node [ id 7 label \"]\" ]\n]";
    assert_eq!(read(text), ["2: ]-A&T é& A&T é&-]#2"]);
    assert_eq!(values(&graph(text), Scope::Arc, "km"), "1.5,_");
    assert_eq!(values(&graph(text), Scope::Graph, "k"), "2");
    let alike = text.replace("A&T &#233;&amp;", "]");
    assert_eq!(read(alike.replace("k 2", "directed 1")), ["2: 7-3"]);
    assert_faults(
        Format::Gml,
        &[
            (&text.replace("source 3", "source 4"), "line 5: no node has the id `4`"),
            (&text.replace("id 7", "id 3"), "line 7: two nodes have the id `3`"),
            (&text.replace("target 7", ""), "has no `target`"),
            (&text[..text.len() - 1], "ends before its last `]`"),
            (&format!("graph [ {}", "a [ ".repeat(100_000)), "ends before"),
        ],
    );
}

#[test]
fn dot_follows_graphviz() {
    let text = sample("clusters.dot");
    let holds = "6: a-b \"2\" c-d:red c-<i>e</i>:red a-c b \"2\"-c f-c";
    assert_eq!(read(&text), [holds]);
    assert_eq!(values(&graph(&text), Scope::Arc, "km"), "2.5,-1e-3,-1e-3,1,1,1");
    assert_eq!(values(&graph(&text), Scope::Node, "depot"), "true,true,_,_,_,true");
    let strict = graph("strict graph { a--b [w=1]; b--a [w=2]; a,c--c }");
    assert_eq!(values(&strict, Scope::Arc, "w"), "2,_,_");
    assert_eq!(
        read("graph { 1--2[key=0] 2--1[key=0] 1--2[key=1] }\ngraph{}"),
        ["2: 1-2 1-2#2", "0: "]
    );
    assert_eq!(read("/* made\n1 2 3 */ Graph G\n{\n1 -- -2\n}"), ["2: 1--2"]);
    assert_eq!(read("/* not DOT */ Triangulation<3>::fromGluings(1, {});"), ["baa"]);
    let crowd = (0..9000).map(|node| format!("{node} ")).collect::<String>();
    assert_faults(
        Format::Dot,
        &[
            ("graph {\na -> b }", "line 2: the arcs of a `graph` are written `--`"),
            ("graph {\na -- b\n", "found the end of the file"),
            ("graph {\n\n2a -- b }", "line 3: `2a` is neither"),
            ("graph { a -- \"b }", "not closed"),
            ("graph { a -- node }", "expected a node"),
            (&format!("graph {}", "{".repeat(100_000)), "limit"),
            (&format!("graph {{ {{{crowd}}} -- {{{crowd}}} }}"), "limit"),
        ],
    );
}

#[test]
fn sparse6_and_digraph6_give_the_examples_of_their_definition() {
    assert_eq!(read(":Fa@x^\n&DI?AO?"), ["7: 0-1 0-2 1-2 5-6", "5: 0-2 0-4 3-1 3-4"]);
    assert_eq!(graph(":An").arcs(), [(0, 1)]);
    assert_faults(
        Format::Sparse6,
        &[(":Fa@x^~~", "beyond its 7"), (";Fa", "incremental"), (":~~~~~~~~", "limit")],
    );
    assert_faults(Format::Digraph6, &[("&DI?AO", "5 nodes take 5 more characters")]);
}

#[test]
fn compressed_files_may_be_joined_but_not_damaged() {
    for (file, kind) in [
        ("faults/graph.gr.xz", "xz"),
        ("faults/graph.gr.bz2", "bzip2"),
        ("samples/path.gr.zst", "zstd"),
    ] {
        let whole = bytes(file);
        assert!(!read(&whole)[0].starts_with("error"));
        assert_refused(&read(whole.repeat(2)), "a second `p` line");
        for length in 4..whole.len() {
            assert_refused(&read(&whole[..length]), kind);
        }
    }
    let mut zstd = bytes("samples/path.gr.zst");
    assert_eq!(read([b"\x50\x2a\x4d\x18\x01\0\0\0x", &zstd[..]].concat()), ["3: 1-2 2-3"]);
    *zstd.last_mut().unwrap() ^= 1;
    assert_refused(&read(zstd), "checksum");
    assert_refused(&read(b"\x28\xb5\x2f\xfd\0\xa0"), "window");
    // Each block repeats a blank 2^17 times.
    let bomb = [&b"\x28\xb5\x2f\xfd\0\x38"[..], &b"\x02\0\x10 ".repeat(1000)].concat();
    assert_refused(&read(bomb), "times the compressed size");
}

/// The values are found by trying every set, apart from any solver.
#[test]
fn faulty_files_hold_graphs_with_their_values() {
    let table = String::from_utf8(bytes("faults/faults.tsv")).unwrap();
    let rows = table.lines().map(|row| row.split('\t').collect::<Vec<_>>());
    let questions =
        ["count independent-set", "count spanning-trees", "optimise feedback-vertex-set"];
    for row in rows.filter(|row| questions.contains(&row[1])) {
        let content = bytes(&format!("faults/{}", row[0]));
        let mut entries = Options::new().expecting(Kind::Graph).read_stream("file", &content[..]);
        let Ok(content) = entries.next().unwrap().content else {
            assert_eq!(row[2], "refused", "{}", row[0]);
            continue;
        };
        let graph = content.into_graph().unwrap();
        let (nodes, arcs) = (graph.node_count(), graph.arcs());
        let within = |set: u32| arcs.iter().filter(move |&&(u, v)| set >> u & set >> v & 1 == 1);
        let value = match row[1] {
            "count independent-set" => {
                (0..1 << nodes).filter(|&set| within(set).count() == 0).count()
            }
            "count spanning-trees" => (0..1u32 << arcs.len())
                .filter(|set| set.count_ones() as usize == nodes - 1)
                .filter(|set| {
                    is_forest(
                        arcs.iter().zip(0..).filter(|arc| set >> arc.1 & 1 == 1).map(|arc| arc.0),
                    )
                })
                .count(),
            "optimise feedback-vertex-set" => {
                let forests = (0..1 << nodes).filter(|&set| is_forest(within(set)));
                nodes - forests.map(u32::count_ones).max().unwrap() as usize
            }
            other => panic!("no way to {other}"),
        };
        assert_eq!(value.to_string(), row[2], "{}", row[0]);
    }
}

fn is_forest<'a>(mut arcs: impl Iterator<Item = &'a (u32, u32)>) -> bool {
    let mut parts: [usize; 32] = std::array::from_fn(|node| node);
    arcs.all(|&(u, v)| {
        let (one, other) = (parts[u as usize], parts[v as usize]);
        parts = parts.map(|part| if part == one { other } else { part });
        one != other
    })
}

#[test]
fn tsplib_lists_edges_or_neighbours() {
    let file = |form, rest| {
        format!("NAME: t\nDIMENSION : 4\nEDGE_DATA_FORMAT : {form}\nEDGE_DATA_SECTION\n{rest}")
    };
    assert_eq!(read(file("ADJ_LIST", "1 2 3 -1\n2 1\n3 -1\n-1\nEOF")), ["4: 1-2 1-3 2-3"]);
    assert!(
        doubts(&file("EDGE_LIST", "1 2\n-1\nFIXED_EDGES :\n1 2\n-1")).contains("`FIXED_EDGES`")
    );
    assert_faults(
        Format::Tsplib,
        &[
            (&file("EDGE_LIST", "1 2\n2 3"), "cut short"),
            (&file("EDGE_LIST", "1 5\n-1"), "line 5: `5` is not one of the 4 nodes"),
            (&file("EDGE_LIST", "1 2 3\nEOF"), "in the middle"),
            (&file("EDGE_LIST", "1 2\n-1\n2 3"), "in no section"),
        ],
    );
}

#[test]
fn dialects_of_other_programs_are_read() {
    assert_eq!(read("% bip unweighted\n1 1\n1 2"), ["3: L1-R1 L1-R2"]);
    assert_eq!(read("% sym positive\n1 2 1 9\n2 1 1 10"), ["2: 1-2 2-1#2"]);
    assert!(doubts("% asym unweighted\n% 3 2 2\n1 2").contains("announces 3 arcs"));
    assert_eq!(read("3 4 100\n1 2 2\n1 1 3\n2"), ["3: 1-1 1-2 1-2#2 2-3"]);
    let pair = graph("SECTION Graph\nNodes 2\nEdges 1\nAA 1 2 3 4\nEND\nEOF\n").into_directed();
    assert_eq!(values(&pair, Scope::Arc, "weight"), "3,4");
    assert_eq!(
        read("%%MatrixMarket matrix array real general\n2 2\n0\nnan\n0\n-inf"),
        ["2: 2-1 2-2"]
    );
    assert_eq!(read("strict /* a */\ndigraph\n\"a b\" # c\n{ a -> b }"), ["2: a-b"]);
    assert_eq!(
        read("Version 2\ngraph\n[ node [ id 1 label \"&alpha;\" ] edge [ source 1 target 1 ] ]"),
        ["1: α-α"]
    );
    let numpy =
        graph("a b {'w': np.int64(3), 's': np.str_('x, y'), 'f': Fraction(1, 3), 'n': None}\nb");
    assert_eq!(
        ["w", "s", "f", "n"].map(|name| values(&numpy, Scope::Arc, name)),
        ["3", "x, y", "1/3", "_"]
    );
    let facets = |text| read_with(Options::new().format(Format::Facets), text);
    assert_eq!(facets("% disc\n```\n1 2 3 // one\n=====\n2 3 4\n```"), ["cba"]);
    assert_refused(&facets("1 2 3\nlower half\n2 3 4"), "line 2: among numbers, `lower`");
}
