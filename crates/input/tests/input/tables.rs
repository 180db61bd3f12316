//! Delimited tables: their dialects, headers and comments, their ends, and tables of nodes.

use courcelle_input::{Entry, Graph, Reader, Scope};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::evidence::{assert_quiet, assert_warned, graphs};
use crate::{assert_refused, graph, read, read_with, summary, values};

fn entry(reader: Reader, text: &str) -> Entry {
    reader.read_stream("file", text.as_bytes()).next().unwrap()
}

#[test]
fn what_the_csv_crate_writes_is_read_back() {
    const PIECES: [&str; 14] =
        ["a", "b", "é", " ", ",", ";", "\t", "|", "\"", "\\", "#", "-", ".", "%"];
    let mut rng = Pcg64::seed_from_u64(0);
    for _ in 0..3000 {
        let mut text = |last: &str| {
            let middle: String =
                (0..rng.random_range(0..4)).map(|_| *PIECES.choose(&mut rng).unwrap()).collect();
            // An unquoted ` #` may start a comment, which has tests of its own.
            format!("{}{middle}{last}", ["x", "\"", ","].choose(&mut rng).unwrap())
                .replace(" #", "#")
        };
        let rows: Vec<_> = (0..4).map(|_| [text("u"), text("v"), text("\nw\"")]).collect();
        let mut writer = csv::WriterBuilder::new()
            .delimiter(*b",;\t|".choose(&mut rng).unwrap())
            .quote_style(
                *[csv::QuoteStyle::Always, csv::QuoteStyle::Necessary].choose(&mut rng).unwrap(),
            )
            .from_writer(Vec::new());
        writer.write_record(["from", "to", "weight"]).unwrap();
        rows.iter().for_each(|row| writer.write_record(row).unwrap());
        let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
        let graph = entry(Reader::new(graphs()), &text).content.expect(&text).into_graph().unwrap();
        let notes = graph.attribute(Scope::Arc, "weight").unwrap().expect(&text);
        let row = |(arc, &(u, v)): (usize, &(u32, u32))| {
            [&*graph.label(u as usize), &graph.label(v as usize), notes.get(arc).unwrap()]
                .map(String::from)
        };
        assert_eq!(graph.arcs().iter().enumerate().map(row).collect::<Vec<_>>(), rows, "{text}");
    }
}

#[test]
fn the_whole_file_settles_the_dialect_and_the_comments() {
    for (text, holds) in [
        ("#a,#b\n#b,#c", "3: #a-#b #b-#c"),
        ("#a b\nb #a {}\n# a remark\nb #c", "3: #a-b b-#c"),
        ("from,to\n#a,b\n#c,b", "3: #a-b #c-b"),
        ("\"# made, today\",\n\"#a\",b\nb,c", "3: #a-b b-c"),
        ("a b #ff0000\nb c #00ff00 # green", "3: a-b:#ff0000 b-c:#00ff00"),
        ("1,2 # first\n2,3 #second, last", "3: 1-2 2-3"),
        ("a # b,c # d\nc # d,e", "3: a # b-c # d c # d-e"),
        ("a,b,x;y\nb,c,z", "3: a-b:x;y b-c:z"),
        ("\"a;b\",c\nc,\"d;e\"", "3: a;b-c c-d;e"),
        ("New York\t\tRome\nRome\t\t\tOslo", "3: New York-Rome Rome-Oslo"),
        ("a b\nb\tc\nc\td", "4: a-b b-c c-d"),
        (",,a,b\n,,b,c", "3: a-b b-c"),
        ("'s Gravenhage,'t Zand\n't Zand,'1", "3: 's Gravenhage-'t Zand 't Zand-1"),
        ("\"from\" \"to\"\n\"7\" \"a \\\"b\\\"\" \"c\"", "2: a \"b\"-c"),
        ("Roads\n\n| to | from |\n|---|---|\n| a | b |", "2: b-a"),
        ("#node1\tnode2\tkind\tnote\na\tb\tx\ty", "2: a-b"),
        ("u,v\nelm,oak\noak,fir", "3: elm-oak oak-fir"),
        ("u,v\nv,w", "3: u-v v-w"),
        ("from to\n1 2 red\n2 3 red", "3: 1-2:red 2-3:red"),
        ("from to note\n0 #a b #x\n1 b #c y", "3: #a-b b-#c"),
        ("id,start_time,end_time,from_bus,to_bus\nx,y,z,a,b", "2: a-b"),
    ] {
        assert_quiet(graphs(), text, holds);
    }
}

#[test]
fn text_that_could_be_data_is_not_dropped_in_silence() {
    for (text, holds, warning) in [
        ("a,b\n#b,c\nb,d", "3: a-b b-d", "line 2: `#b,c` is skipped as a comment"),
        ("a b\nb c\nc d #red", "4: a-b b-c c-d", "line 3: `c d #red` is cut"),
        ("a,b # c\nb,d", "3: a-b b-d", "is cut"),
        ("a,b #c\nb,d", "4: a-b #c b-d", "may start a comment"),
        ("x,y\nfrom,to\na,b", "2: a-b", "skipped as a title"),
        ("s t\n1 2\n2 3", "3: 1-2 2-3", "--ends 1,2"),
        ("0,1\nelm,oak", "2: elm-oak", "read as a header"),
        ("V1 V2\n1 a b\n2 b c", "3: a-b b-c", "--ends 2,3"),
        ("source target\nsource x", "2: source-x", "also nodes"),
        ("a,b\nb,c\nSaved on Monday", "4: a-b b-c", "may be a remark"),
        ("from,to,weight\na,b,1\nb,,2", "2: a-b", "lacks an end"),
        ("from,to\na,NA", "2: a-NA", "missing"),
        ("0,a,b\n1,b,c\n2,c,d", "6: 0-a:b 1-b:c 2-c:d", "--ends 2,3"),
        ("source,target", "0: ", "no arcs"),
    ] {
        assert_warned(text, holds, warning);
    }
}

#[test]
fn commas_are_decimal_marks_where_they_can_be_nothing_else() {
    for (text, weights) in [
        ("a;b;1,500\nb;c;2", "1.500,2"),
        ("a b 1,5\nb c -0,250", "1.5,-0.250"),
        ("a,b,\"1,5\"\nb,c,2", "1.5,2"),
        ("from\tto\tweight\na\tb\t1,500\nb\tc\t2", "1,500,2"),
        ("from;to;weight\na;b;1.500\nb;c;2,5", "1.500,2,5"),
    ] {
        assert_eq!(values(&graph(text), Scope::Arc, "weight"), weights);
    }
}

#[test]
fn the_user_names_ends_that_the_headings_do_not() {
    let calls = "day,fee,Caller,Callee\nMon,3,a,b\nTue,4,b,c";
    assert_refused(&read(calls), "name them with --ends");
    assert_refused(&read("id,a,b\n10,x,y\n20,y,z"), "name them with --ends");
    assert_refused(&read("from to\n1 1 2\n2 2 3"), "give every column a heading");
    assert_refused(&read_with(graphs(), "a b 1 9\nb c 2 9"), "--ends");
    let with_ends = |u, v, text| entry(Reader::new(graphs()).ends(u, v), text);
    for (u, v, text, holds) in [
        ("callee", "CALLER", calls, "3: b-a c-b"),
        ("3", "4", calls, "3: a-b b-c"),
        ("Person", "Friend", "Person,Friend\nAda,Bo", "2: Ada-Bo"),
        ("2", "3", "9 a b 1\n9 b c 2", "3: a-b b-c"),
    ] {
        let found = with_ends(u, v, text);
        assert_eq!((&*summary(&found), found.doubts()), (holds, &[][..]));
    }
    assert!(
        with_ends("2", "3", "day,caller,callee\nMon,a,b").doubts()[0].contains("may be headings")
    );
    for (u, v, cause) in [("x", "fee", "`x`"), ("1", "9", "`9`"), ("2", "fee", "both column 2")] {
        assert_refused(&[summary(&with_ends(u, v, calls))], cause);
    }
}

fn with_nodes(nodes: &str) -> (Result<Graph, String>, String) {
    let found = entry(Reader::new(graphs()).nodes_text("nodes.csv", nodes), "1 0\n0 2");
    let (doubts, error) = (found.doubts().join("\n"), summary(&found));
    (found.content.and_then(|content| content.into_graph()).map_err(|_| error), doubts)
}

#[test]
fn a_table_of_nodes_gives_attributes() {
    for nodes in [
        "id,cost\n0,5\n1,1.5\n2,7",
        "Prices\nCost;Label;Id\n5;x;0\n7;y;2\n1,5;z;1",
        ",node,cost\n0,2,7\n1,0,5\n2,1,1.5",
        ",cost\n2,7\n0,5\n1,1.5",
        "town cost\n0 5\n1 1.5\n2 7",
    ] {
        let (graph, doubts) = with_nodes(nodes);
        assert_eq!(
            (&*values(&graph.unwrap(), Scope::Node, "cost"), &*doubts),
            ("1.5,5,7", ""),
            "{nodes}"
        );
    }
    let (graph, doubts) = with_nodes("id,cost\n0,5\n3,6");
    assert_eq!(values(&graph.unwrap(), Scope::Node, "cost"), "_,5,_,6");
    assert!(doubts.contains("no row for 2 of the nodes") && doubts.contains("`3`"), "{doubts}");
    for (nodes, cause) in [
        ("0,5\n1,6", "found a node"),
        ("id,cost", "a row for each node"),
        ("id,cost\nx,5", "any node of the graph"),
        ("id,cost\n0,5\n1,6,7", "nodes.csv: line 3: expected at most 2"),
        (",town,cost\n0,2,7\n1,0,5\n2,1,1", "could both name the nodes"),
    ] {
        assert_refused(&[with_nodes(nodes).0.unwrap_err()], cause);
    }
}
