//! Loops, parallel arcs, directions and attributes.

use courcelle_input::{GraphBuilder, Options, Scope};

use crate::{GRAPHML, assert_refused, graph, read, read_with, values};

#[test]
fn opposite_arcs_are_one_until_the_graph_is_directed() {
    for (text, merged, directed) in [
        ("a b\nb a\nb b\nb b", "2: a-b b-b b-b#2", "2: a-b b-a b-b b-b#2"),
        ("a b\na b", "2: a-b a-b#2", "2: a-b a-b#2"),
        ("a b\nb a\nb a\na b", "2: a-b b-a#2", "2: a-b b-a b-a#2 a-b#2"),
        ("a b x\nb a y\nb a x", "2: a-b:x b-a:y", "2: a-b:x b-a:y b-a:x"),
        ("graph { a -- b -- a }", "2: a-b b-a#2", "2: a-b b-a"),
        ("digraph { a -> b -> a }", "2: a-b", "2: a-b b-a"),
        ("2 1\n2\n1", "2: 1-2", "2: 1-2 2-1"),
    ] {
        assert_eq!(read(text), [merged]);
        assert_eq!(read_with(Options::new().directed(true), text), [directed]);
    }
    assert!(graph("a b\nb a\na b").warnings(&[])[0].contains("`a-b` is repeated in both"));
    assert!(graph("a b\nb a\na b").into_directed().warnings(&[]).is_empty());
}

#[test]
fn columns_and_data_are_attributes() {
    let graphml = GRAPHML.replace("<graph ", "<key id='k'><default>4</default></key><graph ");
    let graphml = graphml.replace("green</data>", "green</data><data key='k'><![CDATA[5]]></data>");
    for (text, scope, name, expected) in [
        ("from,to,km,toll\na,b,1.50,\nb,a,1.50,\nb,c,2,x", Scope::Arc, "km", "1.50,2"),
        ("from,to,km,toll\na,b,1.50,\nb,c,2,x", Scope::Arc, "toll", "_,x"),
        ("from,to,cost\na,b,3\nb,a,3\nb,c", Scope::Arc, "cost", "3,_"),
        ("a b 3\nb c 0.5", Scope::Arc, "weight", "3,0.5"),
        ("a b {}\nb c {'color': 'red', 'w': 2}", Scope::Arc, "w", "_,2"),
        ("p edge 3 1\nn 2 7\ne 1 2 4", Scope::Node, "weight", "1,7,1"),
        ("p edge 3 1\nn 2 7\ne 1 2 4", Scope::Arc, "weight", "4"),
        ("p edge 2 1\nn 9 7\nn 1 3\ne 1 2", Scope::Node, "weight", "3,_"),
        ("e 3 1\nn 3 7", Scope::Node, "weight", "1,1,7"),
        ("p max 3 1\nn 3 s\nn 1 t\na 3 1 4", Scope::Node, "s", "0,0,1"),
        (&graphml, Scope::Node, "color", "green,_,_"),
        (&graphml, Scope::Arc, "color", "red,blue"),
        (&graphml, Scope::Node, "k", "5,4,4"),
        (&graphml, Scope::Graph, "k", "4"),
    ] {
        assert_eq!(values(&graph(text), scope, name), expected, "{text}");
    }
}

#[test]
fn two_values_matter_only_to_whoever_asks_for_them() {
    let both = graph("from,to,km,lanes\nc,a,1,1\na,b,3,2\nb,a,4,2");
    assert_eq!(values(&both, Scope::Arc, "lanes"), "1,2");
    let error = both.attribute(Scope::Arc, "km").unwrap_err().to_string();
    assert!(error.contains("`a-b` has two values of `km`: `3` and `4`"), "{error}");
    assert_eq!(values(&both.into_directed(), Scope::Arc, "km"), "1,3,4");
    assert!(graph("a b {}\nb a {'km': 1}").attribute(Scope::Arc, "km").is_err());
    assert!(graph("p edge 1 0\nn 1 2\nn 1 3").attribute(Scope::Node, "weight").is_err());
}

#[test]
fn opposite_arcs_may_differ_in_spelling_or_by_rounding() {
    let street = |there, back| graph(&format!("from,to,weight\na,b,{there}\nb,a,{back}"));
    for (there, back, kept, warnings) in
        [("2.0", "2", "2", 0), ("0.30000000000000004", "0.3", "0.3", 1)]
    {
        assert_eq!(values(&street(there, back), Scope::Arc, "weight"), kept);
        assert_eq!(values(&street(back, there), Scope::Arc, "weight"), kept);
        assert_eq!(street(there, back).warnings(&["weight"]).len(), warnings);
    }
    for (there, back) in
        [("0.3", "0.3000001"), ("9007199254740992", "9007199254740993"), ("1e-999", "0.0")]
    {
        assert!(street(there, back).attribute(Scope::Arc, "weight").is_err());
    }
}

#[test]
fn letter_case_matters_only_between_two_attributes() {
    let graph = graph("Source,Target,Weight,km,KM\na,b,1,2,3");
    assert_eq!(
        ["weight", "km", "KM"].map(|name| values(&graph, Scope::Arc, name)),
        ["1", "2", "3"]
    );
    assert!(graph.attribute(Scope::Arc, "Km").unwrap().is_none());
    assert!(graph.warnings(&["weight", "km"]).is_empty());
}

#[test]
fn warnings_follow_what_is_used() {
    let entry = Options::new().read_str("p sp 2 1\na 1 2 5\n").next().unwrap();
    assert_eq!((entry.warnings().len(), entry.doubts().len()), (2, 0));
    let roads = entry.content.unwrap().into_graph().unwrap();
    assert!(matches!(&roads.warnings(&["weight"])[..], [only] if only.contains("directions")));
    assert!(roads.into_directed().warnings(&["weight"]).is_empty());
    assert!(graph("from,to,cost\na,b,3").warnings(&["cost"]).is_empty());
    assert!(graph("A_").into_directed().warnings(&[])[0].contains("undirected"));
}

#[test]
fn a_builder_checks_its_indices() {
    let mut builder = GraphBuilder::new(["u", "v"]).unwrap();
    assert!(builder.arc(0, 2, None).is_err() && builder.set(Scope::Arc, 0, "w", "1").is_err());
    builder.undirected_arc(0, 1, None).unwrap();
    builder.undirected_arc(1, 0, None).unwrap();
    builder.set(Scope::Node, 1, "w", "2").unwrap();
    let graph = builder.build();
    assert_eq!((graph.arcs().len(), &*values(&graph, Scope::Node, "w")), (2, "_,2"));
}

#[test]
fn loops_and_repeats_do_not_let_other_text_pass_for_arcs() {
    assert_refused(&read("0 1 1\n1 0 1\n1 1 0"), "adjacency matrix");
    assert_refused(&read("3 3 2\n2 1\n3 1"), "size of a matrix");
    assert_eq!(read("from,to\na,b\nfrom,to\nb,c"), ["3: a-b b-c"]);
    for (text, doubt) in [
        ("3 3\n1 2\n1 2\n2 3", "read as the size of the graph"),
        ("3 3\n1 2\n2 3", "may give the size of the graph"),
        ("one two\n1 2\none two\n2 3\n3 4", "`one` is read as a node"),
    ] {
        let entry = Options::new().read_str(text).next().unwrap();
        assert!(entry.doubts()[0].contains(doubt), "{text}");
    }
}
