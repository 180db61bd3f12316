//! What an input brings: numbers, and the values of variables.

use mso::by_definition::{objective_value, solutions};
use mso::{Value, Vocabulary};

use crate::support::{graph, parse};

#[test]
fn a_number_stands_wherever_a_literal_can() {
    let text = "
        table t(K, 2) = {(K - 1, 0), (0, 1)};
        table u(K + 1) = {i | i != 1 mod K};
        def p(d: node -> K) = |d = K - 1| <= K;
        free c: node -> K, b: node -> 2, X: set node;
        minimise K*|X| - (K + 1)/K*|c = K - 2| + K;
        p(c) and |X| = 1 mod K and K > 2 and (exists<K x: node. t(c(x), b(x)) or c(x) = K - 2)
        and exists d: node -> K + 1. forall x in X. u(d(x))";
    let open = parse(&format!("{}; given k: number", text.replace('K', "k")));
    assert_eq!((parse(&open.to_string()), open.check(Vocabulary::Graph)), (open.clone(), Ok(())));
    let (given, literal) = (open.with_numbers([("k", 3)]).unwrap(), parse(&text.replace('K', "3")));
    let path = graph(2, &[(0, 1, 0)]);
    let found = solutions(&given, &path);
    assert!(!found.is_empty() && found == solutions(&literal, &path));
    assert!(
        found.iter().all(|each| objective_value(&given, each) == objective_value(&literal, each))
    );
}

#[test]
fn a_number_that_does_not_fit_is_an_error_at_its_use() {
    for (text, value, cause) in [
        ("free c: node -> k; true", 0, "from 1 to 65536"),
        ("free c: node -> k - 1; true", 0, "negative"),
        ("free c: node -> k, x: node; c(x) = 3", 3, "labels 0 to 2"),
        ("free c: node -> k, x: node; table t(2); t(c(x))", 3, "has 2 labels"),
        ("table t(2) = {k}; true", 2, "does not fit"),
        ("table t(2) = {i | i % k = 0}; true", 0, "positive"),
        ("exists=1 mod k x: node. true", 1, "less than the modulus"),
        ("minimise 1/k; true", 0, "divides by zero"),
        ("true", u32::MAX, "beyond the limit"),
    ] {
        let open = parse(&format!("given k: number; {text}"));
        assert_eq!(open.check(Vocabulary::Graph), Ok(()), "{text}");
        let closed = open.with_numbers([("k", value)]);
        let error = closed.and_then(|closed| closed.check(Vocabulary::Graph)).unwrap_err();
        assert!(error.message().contains(cause) && !error.span().bytes().is_empty(), "{error}");
        assert!(open.expanded(Vocabulary::Graph).unwrap_err().message().contains("no value"));
    }
}

#[test]
fn given_variables_are_not_counted() {
    let problem = parse("given s: node, B: set node; free v: node; adj(s, v) and v notin B");
    let mut star = graph(4, &[(0, 1, 0), (0, 2, 0), (0, 3, 0)]);
    star.insert_given(&problem.given()[0], &Value::Element(0)).unwrap();
    star.insert_given(&problem.given()[1], &Value::Set(vec![2])).unwrap();
    assert_eq!(solutions(&problem, &star), [[Value::Element(1)], [Value::Element(3)]]);
}

#[test]
fn a_value_has_to_fit_its_variable() {
    let problem = parse("given s: node, c: node -> 2; true");
    let mut path = graph(2, &[(0, 1, 0)]);
    for (variable, value) in [
        (0, Value::Element(2)),
        (0, Value::Set(vec![0])),
        (1, Value::Labelling(vec![(0, 0)])),
        (1, Value::Labelling(vec![(0, 0), (1, 2)])),
        (1, Value::Labelling(vec![(0, 0), (0, 1), (1, 1)])),
    ] {
        assert!(path.insert_given(&problem.given()[variable], &value).is_err(), "{value:?}");
    }
}

#[test]
fn comments_and_colours_declare_nothing() {
    let problem = parse("# ; def to = true;\nforall v: node. adj[\"; def to\"](v, v) -> to(v, v)");
    assert!(problem.relations(Vocabulary::Graph).iter().any(|each| each.symbol().is_directed()));
}
