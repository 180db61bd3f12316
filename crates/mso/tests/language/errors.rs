//! Each mistake is reported with its place and its cause.

use mso::{Error, Problem, Relation, Sort, Structure, Symbol, Vocabulary};

fn error(source: &str, vocabulary: Vocabulary) -> Error {
    source.parse::<Problem>().and_then(|problem| problem.check(vocabulary)).expect_err(source)
}

/// Each line is a source with `«»` round the place, then `=>`, then part of the message.
fn assert_errors(vocabulary: Vocabulary, declarations: &str, cases: &str) {
    for case in cases.lines().skip(1) {
        let (marked, cause) = case.trim().split_once(" => ").unwrap();
        let marked = format!("{declarations}{marked}");
        let error = error(&marked.replace(['«', '»'], ""), vocabulary);
        assert!(error.message().contains(cause), "{case}: {error}");
        let place = marked.find('«').unwrap()..marked.find('»').unwrap() - '«'.len_utf8();
        assert_eq!(error.span().bytes(), place, "{case}: {error}");
    }
}

#[test]
fn syntax() {
    let cases = r#"
        forall x«.» true => expected `:` and a sort
        forall x: «nod». true => expected a sort
        forall x: node «true» => expected `.`
        forall «in»: node. true => the keyword `in`
        «Forall» x: node. true => did you mean `forall`
        true «AND» true => did you mean `and`
        true «&»& true => did you mean `and`
        (true «;» => expected `)`
        free x: node «true» => expected `;`
        true; «false» => only one formula
        minimise 1; «maximise» 2; true => only one objective
        dimension 2; «dimension 2»; true => only one dimension
        dimension «36»; true => beyond the limit of 35
        dimension 2«,» 3; true => expected `;`
        «dimension 2»; true => dimension 2, but the input is a graph
        minimise «|A|*|B|»; true => linear
        minimise «1/0»; true => divides by zero
        minimise «A»; true => size of a set
        exists=1 «x, y: node». true => binds one element
        acyclic[«x: node». true] => two elements
        |X| <= «99999999999» => beyond the limit
        |X| «in» Y => a comparison
        «c(x, y) =» 1 => one element
        col[«"»red](e) => never closed
        col[«]»(e) => expected a colour
        f <=[0«,»1] g => a vertex
        given k: number; |X| <= «m» => the item `given m: number;`
        free c: node -> «1 - 2»; true => cannot be negative
        (c(x) + 1) «mod» 3 = 0 => the remainder is `%`
        degree(v, T) «and» true => a comparison
        «forest(A, B)» => a set of nodes or of arcs
        table t(2, 2) = {«(i, i)» | true}; true => a name of its own
        table t(2) = {i | «c(x) = i»}; true => comparisons of its own positions
        given k, m: number; minimise «|A|/(k + m)»; true => divide by a sum
        table t(2, 2) = {«(0, 2)»}; true => does not fit"#;
    assert_errors(Vocabulary::Graph, "", cases);
}

#[test]
fn names_and_sorts_in_graphs() {
    let declarations =
        "free v: node, e: arc, X: set node, F: set arc, c: node -> 3; table t(3, 2);";
    let cases = "
        «y» in X => unknown variable `y`
        «V» in X => did you mean `v`
        (exists y: node. true) and «y» in X => unknown variable
        def p = «y» in X; exists y: node. p => unknown variable
        free «v»: arc; true => declared twice
        forall y, «y»: node. true => declared twice
        def p = true; def «p» = true; p => defined twice
        table «t»(2); true => declared twice
        def covers = true; «cover» => did you mean `covers`
        «X(v)» => is a variable
        «t(v, v)» => takes labels
        def p(y: node) = true; «p(v, v)» => takes 1 argument, not 2
        def p(y: node) = true; p(«X») => is `node`, but `X` is `set node`
        def p = «p»; true => calls itself
        def p = q; def q = «p»; true => through `q`
        exists «y»: edge. true => belongs to triangulations
        exists «y»: simplex. true => belongs to triangulations
        «v <= e» => faces of a triangulation
        inc(«v», e) => an arc and then a node
        «adj(v)» => two nodes
        col[red](«v») => an arc
        v in «F» => can only be in `set node`
        «X» in X => expected an element
        v = «e» => can only equal `node`
        X subset «F» => `set node`
        partition(X, «F») => each part
        «partition()» => needs a part
        partition[«y»: arc. true](X) => sort of the parts
        exists=1 «Y»: set node. true => only elements
        «|X| = 2 mod 2» => less than the modulus
        «|X| = 0 mod 0» => less than the modulus
        «c(v) = 3» => labels 0 to 2
        c(«e») = 0 => applies to `node`
        exists «k»: node -> 0. true => number of labels
        t(c(v), «c»(v)) => has 2 labels here
        «t(c(v))» => takes 2 labels
        forest[x: node, «y»: arc. true] => sort of the start
        connected[x, y: node | «y» in X. true] => unknown variable
        reachable[x, y: node. true](v, «F») => `node` or `set node`
        given «X»: set node; true => declared twice
        given k, «k»: number; true => declared twice
        given k: number; exists «k»: node. true => is a given number
        given G: set node; minimise |«G»|; true => `G` is given
        given g: node -> 3; table u(3); weigh y: node. u(«g»(y)); true => `g` is given
        given s: node; table u(3); weigh y: node. u(c(«s»)); true => bound by the weighing
        minimise sum[cost](«c»); true => expected a set
        minimise |«c» = 3|; true => labels 0 to 2
        tail(«v», e) => an arc and then a node
        to(v, «e») => two nodes
        forall y in «c». true => expected a set
        forall y in «Y», Y: set node. true => before this use
        «degree(v, F) <= 1000000» => limit of 10000 cases
        connected(«F», X) => nodes and then arcs
        «c(v) % 0 = 1» => has to be positive
        «1 % c(v) = 1» => cannot depend on a label
        «c(v) * 999999999 * 999999999 * 999999999 * 999999999 = 1» => 127 bits
        minimise |«v»|; true => expected a set
        table u(3); weigh y: node. u(c(«v»)); true => bound by the weighing
        table u(3); weigh y: node | y in «X». u(c(y)); true => guard of a weighing
        table u(3); def p = v = v; weigh y: node | «p». u(c(y)); true => guard of a weighing
        table u(3); weigh y: node | exists «Y»: set arc. true. u(c(y)); true => guard of a weighing";
    assert_errors(Vocabulary::Graph, declarations, cases);
}

#[test]
fn sorts_in_triangulations() {
    let cases = "
        exists «x»: face4. true => has dimension 3
        exists «x»: node. true => belongs to graphs
        «adj(t, t)» => belongs to graphs
        exists E: set edge. connected(«E») => nodes or arcs of a graph
        «to(t, t)» => belongs to graphs
        «t <= e» => lower dimension
        «e <= e» => lower dimension
        «e <=[012] t» => length 2, not 3
        «e <=[04] t» => no vertex 4
        «e <={11} t» => listed twice";
    assert_errors(Vocabulary::Triangulation(3), "free e: edge, t: simplex;", cases);
}

#[test]
fn rendering_counts_characters_and_cuts_long_lines() {
    let render = |source: &str| error(source, Vocabulary::Graph).render(source, "a.mso");
    assert_eq!(
        render("# ∀\r\n∀ x: node. x ∈ and\r\n"),
        "a.mso:2:16: expected a set, found the keyword `and`\n 2 | ∀ x: node. x ∈ and\n   |                ^^^"
    );
    assert_eq!(
        render("true and\n\n"),
        "a.mso:1:9: expected a formula, found the end of the text\n 1 | true and\n   |         ^"
    );
    assert!(render("").starts_with("a.mso:1:1: expected a formula"));
    let long = render(&format!("{0} ? {0}", "true and ".repeat(1000)));
    assert!(long.starts_with("a.mso:1:9002:") && long.len() < 400, "{long}");
}

#[test]
fn structures_refuse_what_does_not_fit() {
    assert!(Structure::new(Vocabulary::Graph, &[1]).is_err());
    assert!(Structure::new(Vocabulary::Graph, &[u32::MAX as usize, 1]).is_err());
    let mut graph = Structure::new(Vocabulary::Graph, &[2, 1]).unwrap();
    let incident = Relation::new(Symbol::Incident, vec![Sort::Arc, Sort::Node]);
    for tuples in [vec![2], vec![0, 2], vec![2, 0, 3, 1]] {
        assert!(graph.insert(incident.clone(), tuples).is_err());
    }
    assert!(graph.insert(Relation::new(Symbol::Incident, vec![]), vec![]).is_err());
    assert_eq!(graph.tuples(&incident), None);
    graph.insert(incident.clone(), vec![2, 0, 2, 1]).unwrap();
    assert_eq!(graph.tuples(&incident), Some(&[2, 0, 2, 1][..]));
}
