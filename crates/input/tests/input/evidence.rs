//! Text that could pass for a graph: it is read rightly, read with a warning, or refused.

use courcelle_input::{Format, Kind, Options};

use crate::{GRAPHML, assert_refused, gzip, read, read_with, summary};

const K4: &str = "1 2\n1 3\n1 4\n2 3\n2 4\n3 4\n";

pub(crate) fn graphs() -> Options {
    Options::new().expecting(Kind::Graph)
}

/// What the text holds, and its warnings.
fn heard(options: Options, text: &str) -> (String, String) {
    let entry = options.read_stream("file", text.as_bytes()).next().unwrap();
    (summary(&entry), entry.warnings().join("\n"))
}

#[track_caller]
pub(crate) fn assert_quiet(options: Options, text: &str, holds: &str) {
    assert_eq!(heard(options, text), (holds.into(), String::new()), "{text}");
}

#[track_caller]
pub(crate) fn assert_warned(text: &str, holds: &str, warning: &str) {
    let found = heard(graphs(), text);
    assert!(found.0 == holds && found.1.contains(warning), "{text}: {found:?}");
}

#[test]
fn plain_lists_get_no_warning() {
    for (text, holds) in [
        ("1 2\n2 3\n3 1", "3: 1-2 2-3 3-1"),
        ("9 5\n5 2", "3: 9-5 5-2"),
        ("3\n1 2", "3: 1-2"),
        ("1\n2\n3\n1 2", "3: 1-2"),
        ("a b\nc d", "4: a-b c-d"),
        ("s 1\ns 2\n1 2\n1 t\n2 t", "4: s-1 s-2 1-2 1-t 2-t"),
        ("0 01\n0 1", "3: 0-01 0-1"),
        ("graph theory {}\ngraph paper {}", "3: graph-theory graph-paper"),
        (":a :b", "2: :a-:b"),
        ("1 2;\n2 -- 3;", "3: 1-2 2-3"),
        ("source,target\n3,2\n1,2\n1,3", "3: 3-2 1-2 1-3"),
        ("id,source,target,colour\n7,a,b,1", "2: a-b:1"),
        ("a b {'color': 1}\nb c {'color': (0, 1), 'label': 'x'}", "3: a-b:1 b-c:(0, 1)"),
        ("p edge 2 1\nd 2 L2\nv 0.1 0.2\nv 1 1\nx seed 1\ne 1 2", "2: 1-2"),
    ] {
        assert_quiet(graphs(), text, holds);
    }
}

#[test]
fn evident_counts_are_a_header() {
    let k4 = "4: 1-2 1-3 1-4 2-3 2-4 3-4";
    for header in ["4 6", "4,6", "4\n6", "4 6 0", "# K4\n\n4\t6 # nodes, arcs", "n m\n4 6"] {
        assert_quiet(graphs(), &format!("{header}\n{K4}"), k4);
    }
    assert_quiet(Options::new(), &format!("4 6\n{K4}"), k4);
    assert_quiet(graphs(), &format!("4 6\n{}", K4.replace('4', "0")), &k4.replace("-4", "-0"));
    assert_quiet(graphs(), "5 5\n1 2\n2 3\n3 4\n4 1\n1 3", "5: 1-2 2-3 3-4 4-1 1-3");
    assert_quiet(graphs(), "3 2\n1 2\n3 2", "3: 1-2 3-2");
    let literal = heard(graphs().format(Format::EdgeList), &format!("4 6\n{K4}"));
    assert!(literal.0.starts_with("5: 4-6") && literal.1.contains("--format counted"));
}

#[test]
fn doubtful_counts_are_data_until_a_flag_chooses() {
    for (text, as_data, as_counts) in [
        ("3 2\n1 2\n1 3", "3: 3-2 1-2 1-3", "3: 1-2 1-3"),
        ("3 2\n2 1\n1 0", "4: 3-2 2-1 1-0", "3: 2-1 1-0"),
        ("9 1\n1 2\n2 1", "3: 9-1 1-2", "9: 1-2"),
        ("3 2\n10 20\n20 30", "5: 3-2 10-20 20-30", "3: 10-20 20-30"),
        ("2\n0 1", "3: 0-1", "2: 0-1"),
    ] {
        assert_warned(text, as_data, "--format counted");
        assert_quiet(graphs().format(Format::EdgeList), text, as_data);
        assert_quiet(graphs().format(Format::Counted), text, as_counts);
    }
    for header in ["4 7", "6 4", "6"] {
        assert!(heard(graphs(), &format!("{header}\n{K4}")).1.contains("size of the graph"));
    }
    for (text, cause) in [
        ("3 2\n1 2", "announces 2 arcs, but the file lists 1"),
        ("3 1\n1 4", "`4` is not one of the 3 nodes"),
        ("a b", "expected the numbers"),
    ] {
        assert_refused(&read_with(graphs().format(Format::Counted), text), cause);
    }
}

#[test]
fn other_doubts_name_the_flag_that_settles_them() {
    for (text, holds, warning) in [
        ("1 2\n2 3\nEOF", "4: 1-2 2-3", "`EOF` is read as a node"),
        ("1 2\n2 3\n-1", "4: 1-2 2-3", "`-1` is read as a node"),
        ("nodes 3\narcs 2\n1 2\n2 3", "5: nodes-3 arcs-2 1-2 2-3", "`nodes` is read as a node"),
        ("Person,Friend\nAda,Bo", "4: Person-Friend Ada-Bo", "may be headings"),
        ("1 07\n7 2", "4: 1-07 7-2", "may be one"),
        ("x y z\ny x z\nz x y", "3: x-y:z z-x:y", "adjacency list"),
    ] {
        assert_warned(text, holds, warning);
        assert_warned(text, holds, "--format edges");
        assert_quiet(graphs().format(Format::EdgeList), text, holds);
    }
    assert_warned("from,to,weight\na,b,2\nSum,,2", "3: a-b", "`Sum` is read as a node");
    assert_warned("c arcs\ne 1 2\ne 2 4", "4: 1-2 2-4", "no `p` line");
    assert_warned("e 0 1\nn 2 7", "3: 0-1", "no `p` line");
    assert_warned("p new 2 1\n1 2", "2: 1-2", "--format pace");
    assert_quiet(graphs().format(Format::Pace), "p new 2 1\n1 2 7", "2: 1-2:7");
    assert_warned("p tw 3 3\n1 2\n2 3\n2 1", "3: 1-2 2-3", "announces 3 arcs, but there are 2");
}

#[test]
fn other_formats_are_named() {
    for (text, cause) in [
        ("*Vertices 2\n*Edges\n1 2", "Pajek"),
        ("COFF\n3 1 0\n0 0 0", "OFF"),
        ("# cube\nmtllib a.mtl\no Cube", "OBJ"),
        ("function mpc = case9\nmpc.version = '2';", "MATPOWER"),
        ("<NUMBER OF ZONES> 24\n<END OF METADATA>", "TNTP"),
        ("<?xml version='1.0'?>\n<gexf>", "GEXF"),
        ("a pp b c\nb pd d", "SIF"),
        ("a\tbinds\tb\nb\tinhibits\tc", "SIF"),
        ("# 0\n1 2.5\n3 1\n# 1\n3 4", "LGL"),
        ("# elm\noak\nfir\n# oak\nfir", "LGL"),
        ("1 First node\n2 Second\n#\n1 2 An edge", "TGF"),
        ("#a.py\n# GMT Fri\n# \na b\nb", "adjacency list"),
        (",a,b,c\na,0,1,1\nb,1,0,0\nc,1,0,0", "adjacency matrix"),
        ("% sym dynamic\n1 2 +1 5\n1 2 -1 9", "add and remove"),
        ("NAME: a\nDIMENSION: 2\nNODE_COORD_SECTION\n1 0 0\n2 1 1\nEOF", "TSPLIB"),
        ("DL n=2\n1 2", "UCINET"),
        ("c clauses\np cnf 2 1\n1 2 0", "line 2: `p cnf` announces a Boolean formula"),
        ("p htd 3 1\n1 2 3", "hypergraph"),
        ("p new 3 1\n1 2 3", "may be sets"),
        ("p tw 3\n1 2", "expected a line such as"),
        ("c one remark\nc another\n1 2", "look like comments"),
        ("E 1 2\nE 2 3\nE 1 3", "look like DIMACS arcs"),
        ("1--2; 2--3;", "looks like an arc"),
        ("width = 3\nheight = 4", "`=` in the second column"),
        ("(1, 2),\n(2, 3),", "no line holds two nodes"),
        ("a b {c}", "expected attributes"),
        ("1,2\n#N/A,3", "line 2: `#N/A` is a spreadsheet's error"),
        ("1,#REF!", "spreadsheet's error"),
        ("e a b\ne b c", "look like DIMACS arcs"),
        ("3 2\na b\nb c", "--format counted"),
        ("3\na b\nb c", "--format counted"),
        ("BZh51AY&SY", "bzip2"),
    ] {
        assert_refused(&read_with(graphs(), text), cause);
    }
}

#[test]
fn ignored_weights_and_directions_are_reported() {
    for (text, warning) in [
        ("source,target,weight\n1,2,5", "`weight` are ignored"),
        ("source,target,note,km\n1,2,x,5", "of `km` are ignored"),
        ("1 2 {'weight': 0.5}", "`weight` are ignored"),
        ("p edge 2 1\ne 1 2 5", "`weight` are ignored"),
        ("p edge 2 1\nn 1 5\ne 1 2", "`weight` are ignored"),
        ("p sp 2 1\na 1 2 5", "directions"),
        ("1 -> 2", "directions"),
        ("Source,Target,Type,Id\n1,2,Directed,0", "directions"),
    ] {
        assert_warned(text, "2: 1-2", warning);
    }
    for text in ["1 2 5", "source,target,cost\n1,2,5", "p tw 2 1\n1 2 5"] {
        assert_warned(text, "2: 1-2:5", "read as colours");
    }
    assert_warned(GRAPHML, "3: 1-2:red 2-3:blue", "directions");
    let weighted = GRAPHML.replace("<graph ", "<key id='w' attr.name='km'/><graph ");
    let weighted = weighted.replace("blue</data>", "blue</data><data key='w'>2.5</data>");
    assert_warned(&weighted, "3: 1-2:red 2-3:blue", "`km` are ignored");
}

#[test]
fn opposite_edges_of_graphml_are_one_only_if_they_may_be_directed() {
    let file = |graph: &str, edge: &str| {
        format!(
            "<graphml><graph {graph}><node id='1'/><node id='2'/><edge source='1' target='2'/>\
             <edge source='2' target='1' {edge}/></graph></graphml>"
        )
    };
    assert_warned(&file("edgedefault='directed'", ""), "2: 1-2", "directions");
    assert_warned(&file("", ""), "2: 1-2", "opposite arcs are one");
    assert_quiet(graphs(), &file("edgedefault='undirected'", ""), "2: 1-2 2-1#2");
    assert_eq!(read(file("edgedefault='directed'", "directed='false'")), ["2: 1-2 2-1#2"]);
}

#[test]
fn a_colour_in_graphml_is_its_text_alone() {
    let undirected = GRAPHML.replace("directed", "undirected");
    for blue in
        ["<!-- sky -->blue", "bl<!-- & -->ue <?pi?>", " b&#108;<![CDATA[ue]]>", "<i>blue</i>"]
    {
        let text = undirected.replace("blue", blue).replace(">red<", "><!-- usual -->red<");
        assert_quiet(graphs(), &text, "3: 1-2:red 2-3:blue");
    }
}

#[test]
fn equivalent_unicode_is_one_name() {
    let text = "e\u{301} a gru\u{308}n\n\u{e9} b gr\u{fc}n\n\u{200e}a b";
    assert_quiet(graphs(), text, "3: e\u{301}-a:gru\u{308}n e\u{301}-b:gru\u{308}n a-b");
    let graph = graphs().read_str(text).next().unwrap().content.unwrap().into_graph().unwrap();
    assert_eq!(graph.node_labelled("\u{e9}"), Some(0));
    assert!(courcelle_input::Graph::new(["\u{e9}", "e\u{301}"], []).is_ok());
}

#[test]
fn gzip_may_be_padded_but_not_trailed_by_other_bytes() {
    let [first, second] = [b"1 2\n", b"2 3\n"].map(|text| gzip(text));
    assert_eq!(read([&first[..], &[0; 9], &second, &[0; 20_000]].concat()), ["3: 1-2 2-3"]);
    assert_refused(&read([&first[..], &[0; 9], b"2 3\n"].concat()), "gzip");
}

#[test]
fn facets_may_be_tuples_or_input_faces() {
    for text in [
        "[(1, 2, 3), (2, 3, 4)]",
        "disc = {(1, 2, 3),\n (2, 3, 4)}",
        "((1, 2, 3), (2, 3, 4))",
        "INPUT_FACES\n{0 1}\n{0 1 2}\n{1 2 3}\n{2 1 0}\n{3}",
        "INPUT_FACES\n{0 1 2}\n\nFACETS\n{0 1 2}\n{1 2 3}",
        "{\"INPUT_FACES\": [[0,1,2],[1,2,3],[2,3]]}",
    ] {
        assert_eq!(read(text), ["cba"], "{text}");
    }
    assert_eq!(read("INPUT_FACES\n{0 1 2}\n{2 3}"), ["complex: [4, 4, 1]"]);
    assert_eq!(read("((0, 1), 2) ((0, 1), 3)"), ["2: ((0, 1), 2)-((0, 1), 3)"]);
}
