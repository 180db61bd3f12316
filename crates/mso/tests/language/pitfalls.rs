//! The signs that a formula may mislead.

use mso::{Value, Vocabulary, by_definition};

use crate::support::{graph, parse};

#[test]
fn sums_round_triangles_are_told_from_other_uses_of_edges() {
    let declarations = "table times = group S3; free g: edge -> 6, E: set edge, T: set triangle;
        table apart(6, 6, 6) = {(i, j, k) | i + j >= k};
        def flat(f: facet) = signed(f, g) = 0 mod 6;";
    let on_sides = |condition: &str| {
        format!(
            "forall t: triangle, a, b, c: edge. a <=[01] t and b <=[12] t and c <=[02] t -> ({condition})"
        )
    };
    for (formula, expected) in [
        ("forall t: triangle. product[times](t, g) = 0".into(), true),
        ("forall t in T. flat(t)".into(), true),
        ("forall t in T. sum(t, E) = 2".into(), true),
        ("forall t: triangle. degree(t, E) != 1".into(), true),
        ("forall t: triangle. exists=0 mod 2 e in E. e <= t".into(), true),
        ("forall t: triangle. exists=0 mod 2 e: edge. e in E and e <= t".into(), true),
        (on_sides("times(g(a), g(b), g(c))"), true),
        (on_sides("g(a) + g(b) = g(c) mod 6"), true),
        (on_sides("a in E <-> not (b in E <-> c in E)"), true),
        ("true".into(), false),
        ("forall e: edge. sum(e, T) = 0 mod 2".into(), false),
        ("forall t: simplex. sum(t, E) = 2".into(), false),
        ("forall t: triangle. exists e in E. e <= t".into(), false),
        (on_sides("apart(g(a), g(b), g(c))"), false),
        (on_sides("g(a) + g(b) >= g(c)"), false),
        (on_sides("a in E <-> b in E"), false),
    ] {
        let (problem, vocabulary) =
            (parse(&format!("{declarations}{formula}")), Vocabulary::Triangulation(3));
        problem.check(vocabulary).unwrap();
        assert_eq!(problem.adds_round_triangles(vocabulary), expected, "{formula}");
    }
}

#[test]
fn the_arcs_that_no_weighing_reaches() {
    // The arcs are the elements 3, 4 and 5. The second is blue, and the last is a red loop.
    let structure = graph(3, &[(0, 1, 0), (1, 2, 1), (2, 2, 0)]);
    let missed = |weighings: &str| -> Vec<_> {
        let problem = parse(&format!(
            "table w(2, 2); table one(2); free c: node -> 2, x: arc -> 2;
            def reaches0(e: arc, u, v: node) = tail(e, u) and head(e, v);
            def is_zero(v: node) = c(v) = 0; {weighings} true"
        ));
        let only = |problem| by_definition::solutions(&problem, &structure).concat();
        problem.unweighed(Vocabulary::Graph).into_iter().flat_map(only).collect()
    };
    let red = "weigh e: arc, u, v: node | col[red](e) and reaches0(e, u, v). w(c(u), c(v));";
    let blue = "weigh f: arc | col[blue](f). one(x(f));";
    assert_eq!(missed(red), [Value::Set(vec![4])]);
    assert_eq!(missed(&format!("{red}{blue}")), [Value::Set(vec![])]);
    let no_loops = "weigh u, v: node | exists e: arc. reaches0(e, u, v) and u != v. w(c(u), c(v));";
    assert_eq!(missed(no_loops), [Value::Set(vec![5])]);
    assert_eq!(missed(blue), []);
    assert_eq!(missed("weigh u, v: node | adj[blue](u, v). w(c(u), c(v));"), []);
}
