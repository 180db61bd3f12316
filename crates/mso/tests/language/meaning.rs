//! The oracle against counts that are known in closed form.

use mso::by_definition::{holds, objective_value, solutions, weighed_tuples};
use mso::{Placement, Relation, Sort, Structure, Symbol, Value, Vocabulary};

use crate::support::{graph, parse};

fn complete(nodes: u32) -> Structure {
    let arcs: Vec<_> = (0..nodes).flat_map(|v| (0..v).map(move |w| (v, w, 0))).collect();
    graph(nodes, &arcs)
}

fn cycle(nodes: u32) -> Structure {
    graph(nodes, &(0..nodes).map(|v| (v, (v + 1) % nodes, v as usize % 2)).collect::<Vec<_>>())
}

fn count(source: &str, structure: &Structure) -> usize {
    solutions(&parse(source), structure).len()
}

#[test]
fn classical_counts() {
    let chosen = "free F: set arc;
        def joins(v, w: node) = v != w and exists e: arc. e in F and inc(e, v) and inc(e, w);";
    let with = |formula| format!("{chosen} {formula}");
    let (connected, forest) =
        ("connected[v, w: node. joins(v, w)]", "forest[v, w: node. joins(v, w)]");
    // Labelled trees, connected graphs and forests on five nodes.
    assert_eq!(count(&with(format!("{connected} and {forest}")), &complete(5)), 125);
    assert_eq!(count(&with(connected.into()), &complete(5)), 728);
    assert_eq!(count(&with(forest.into()), &complete(5)), 291);
    let degrees = |rule| with(format!("forall v: node. exists{rule} e: arc. inc(e, v) and e in F"));
    assert_eq!(count(&degrees("=2"), &complete(5)), 12);
    assert_eq!(count(&degrees("=0 mod 2"), &complete(5)), 1 << 6);
    assert_eq!(count(&degrees("=1"), &complete(4)), 3);

    let proper = "free c: node -> 3; forall v, w: node. adj(v, w) -> c(v) != c(w)";
    assert_eq!(count(proper, &cycle(5)), 30);
    let independent = "free I: set node; not exists v, w: node. adj(v, w) and v in I and w in I";
    assert_eq!(count(independent, &cycle(7)), 29);
    assert_eq!(count(&independent.replace("adj", "adj[red]"), &cycle(6)), 27);
    assert_eq!(count("free e: arc; col[blue](e)", &cycle(5)), 2);
    assert_eq!(count("free A, B: set node; A subset B", &cycle(4)), 81);
    assert_eq!(count("free A: set node; |A| = 2", &cycle(6)), 15);

    // Two of the 3-labellings of a triangle run round it for each label at the first node.
    let rotating = "table next(3, 3) = {(0, 1), (1, 2), (2, 0)}; free c: node -> 3;
        not acyclic[v, w: node. adj(v, w) and next(c(v), c(w))]";
    assert_eq!(count(rotating, &cycle(3)), 6);
    let reachable = "free s, t: node; reachable[v, w: node. adj[red](v, w)](s, t)";
    assert_eq!(count(reachable, &cycle(6)), 12);
}

#[test]
fn empty_sorts_have_one_set_and_no_element() {
    let empty = graph(0, &[]);
    assert_eq!(count("forall x: node. false", &empty), 1);
    assert_eq!(count("free x: node; true", &empty), 0);
    assert_eq!(count("free X: set node, c: arc -> 3; exists Y: set arc. partition(X)", &empty), 1);
    assert_eq!(count("connected[x, y: node. false]", &empty), 1);
}

#[test]
fn scope_is_lexical() {
    let nodes = graph(3, &[]);
    assert_eq!(count("free x: node; def p(y: node) = x = y; exists x: node. not p(x)", &nodes), 3);
    let swapped = "def p(x, y: node) = x in X and y notin X; def q(x, y: node) = p(y, x);
        free X: set node, x, y: node; q(x, y) and y in X";
    assert_eq!(count(swapped, &nodes), 12);
}

#[test]
fn values_weights_and_objectives() {
    let problem = parse(
        "table t(2, 2); free F: set arc, c: node -> 2; minimise 1/2*|F| - 3;
        weigh v, w: node | adj[blue](v, w). t(c(v), c(w));
        forall e: arc. e in F <-> col[red](e)",
    );
    let mut values = [Value::Set(vec![3, 5]), Value::Labelling(vec![(0, 0), (1, 0), (2, 1)])];
    assert!(holds(&problem, &cycle(3), &values));
    assert_eq!(objective_value(&problem, &values).unwrap().to_string(), "-2");
    let weighed = weighed_tuples(&problem, &cycle(3), &values);
    assert_eq!(weighed, [("t".into(), vec![0, 1]), ("t".into(), vec![1, 0])]);
    values[0] = Value::Set(vec![3]);
    assert!(!holds(&problem, &cycle(3), &values));
}

#[test]
fn relations_are_resolved_and_leave_out_unused_definitions() {
    let problem = parse(
        "def unused(v: vertex, e: edge) = v <= e;
        def first(e: edge, t: triangle) = e <=[01] t;
        free e: edge; exists t: simplex. first(e, t)",
    );
    let symbol = Symbol::Subface(Placement::Sequence(vec![0, 1]));
    let first = Relation::new(symbol, vec![Sort::Face(1), Sort::Face(2)]);
    assert_eq!(problem.relations(Vocabulary::Triangulation(2)), std::slice::from_ref(&first));
    let mut triangle = Structure::new(Vocabulary::Triangulation(2), &[3, 3, 1]).unwrap();
    triangle.insert(first, vec![4, 6]).unwrap();
    assert_eq!(solutions(&problem, &triangle), [[Value::Element(4)]]);
}
