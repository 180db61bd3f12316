use courcelle_input::{Graph, Kind, Options};

use crate::{GRAPHML, assert_refused, graph, read, read_with};

#[test]
fn spellings_of_a_path() {
    let texts = [
        "1 2\n2 3",
        "1 2\n2 1\n2 3\n3 2",
        "p tw 3 2\n1 2\n2 1\nc more\n2 3\n3 2",
        "p edge 3 4\nn 1 5\ne 1 2\ne 2 1\ne 2 3\ne 3 2",
        "A small graph, drawn by someone\nSource;Target\n\"1\";\"2\"\n2;3;",
        "u v\n1 2\n2 3",
        "```text\n1 2\n2\t3\n```",
        "id,from,to,weight\n0,1,2,0.5\n1,2,3,0.5",
        "1 2 {}\n2 3 {'weight': 3, 'x': 1}",
        "% comment\n1 -- 2 # first\n2\t\t3",
    ];
    for text in texts {
        assert_eq!(read(text), ["3: 1-2 2-3"], "{text}");
    }
}

#[test]
fn labels_and_colours() {
    assert_eq!(read("a b red\nb a red\nb a blue\nb c"), ["3: a-b:red b-a:blue b-c"]);
    assert_eq!(
        read("source,target,colour\nNew York,\"Rome, GA\",red"),
        ["2: New York-Rome, GA:red"]
    );
    assert_eq!(read("1,2,x\n2,3,y;z"), ["3: 1-2:x 2-3:y;z"]);
    assert_eq!(read("protein1,protein2\nA,B"), ["2: A-B"]);
    assert_eq!(read("user1,user2\nuser3,B"), ["4: user1-user2 user3-B"]);
    assert_eq!(read("a b 1\nb 1\nc"), ["4: a-b:1 b-1"]);
    assert_eq!(read("edge_0 edge_1"), ["2: edge_0-edge_1"]);
    assert_eq!(read("a b {'color': 'red'}"), ["2: a-b:red"]);
    assert_eq!(read("source x\nsource target"), ["3: source-x source-target"]);
    assert_eq!(read(">>graph6<<A_\n?\nB?"), ["2: 0-1", "0: ", "3: "]);
    let numbered = graph("p tw 3 0\n\nc");
    assert_eq!(
        ["0", "1", "3", "4"].map(|label| numbered.node_labelled(label)),
        [None, Some(0), Some(2), None]
    );
    let coloured = graph("x y red\ny z");
    assert_eq!(coloured.node_labelled("z"), Some(2));
    assert_eq!(coloured.colour_names().collect::<Vec<_>>(), ["red"]);
    assert_eq!([coloured.colour(0), coloured.colour(1)], [Some(0), None]);
}

#[test]
fn doubtful_graphs_are_refused() {
    let faults = [
        ("1,2\n2.0,3", "`2.0` and `2`"),
        ("1,2,\"dark\nred\"", "not closed"),
        ("1 2\n2 3 red 7", "line 2: expected two nodes"),
        ("p tw 2 1\n0 1", "numbered from 1"),
        ("p tw 3 2\n1 2", "announces 2 arcs, but the file lists 1"),
        ("s td 1 2 2\nb 1 1 2", "tree decomposition"),
        ("[(1, 2), (2, 3)]", "brackets"),
        ("0 1 4\n1 2\n2 3\n3 4\n4", "adjacency list"),
        ("1: 2 3\n2: 1 3", "line 1: this looks like an adjacency list"),
        (&GRAPHML.replace("<node id=\"3\"/>", ""), "`3`, which is not a node"),
        (&GRAPHML.replace("<node id=\"3\"/>", "<node id=\"3\"><graph/></node>"), "nested"),
        (&GRAPHML.replace("</graph>\n</graphml>", ""), "ends too early"),
    ];
    for (text, cause) in faults {
        assert_refused(&read_with(Options::new().expecting(Kind::Graph), text), cause);
    }
    assert!(Graph::new(["a", "a"], []).is_err());
    assert!(Graph::new(["a"], [(0, 1, None)]).is_err());
}

#[test]
fn arcs_that_would_share_a_name_get_brackets() {
    assert_eq!(read("a-b c\na b-c\na-b d"), ["5: (a-b)-c a-(b-c) a-b-d"]);
    assert_eq!(read("a b\na b\na b#2"), ["3: a-b (a-b#2) a-(b#2)"]);
    assert_eq!(read("a b x\na b:x"), ["3: (a-b:x) a-(b:x)"]);
}
