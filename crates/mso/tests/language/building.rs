//! The typed builder gives the trees that the parser gives.

use mso::build::*;
use mso::{Placement, Problem, Quantity, Sort, Table, Vocabulary};

use crate::support::parse;

#[test]
fn built_formulas_equal_parsed_ones() {
    let [v, w] = &["v", "w"].map(|name| Element::new(name, Sort::Node));
    let [a, b] = &["A", "B"].map(|name| Set::new(name, Sort::Node));
    let (e, c) = (&Element::new("e", Sort::Arc), &Labelling::new("c", Sort::Node, 2));
    let table = Table::full("t", vec![2]);
    let definition = define("p", &[v, a], v.is_in(a));
    let step = || adjacent(v, w);
    for (built, text) in [
        (!v.equals(w) & a.equals(b) & c.equals(c), "v != w and A = B and c = c"),
        (a.is_subset(b) | all([]) | any([]), "A subset B or true or false"),
        (step().implies(incident(e, v)).iff(all([step()])), "adj(v, w) -> inc(e, v) <-> adj(v, w)"),
        (forall(&[v, w, a], exists(&[], step())), "forall v, w: node, A: set node. adj(v, w)"),
        (counting(Quantity::AtMost(1), e, coloured("r", e)), "exists<=1 e: arc. col[r](e)"),
        (
            a.has_size(Quantity::Modulo(1, 2)) & partition([a, b]),
            "|A| = 1 mod 2 and partition(A, B)",
        ),
        (partition_of(v, adjacent_by("r", v, w), [a]), "partition[v: node. adj[r](v, w)](A)"),
        (c.of(v).is(1) | c.of(v).equals(c.of(w)), "c(v) = 1 or c(v) = c(w)"),
        (allowed(&table, [c.of(v)]) & call(&definition, &[w, b]), "t(c(v)) and p(w, B)"),
        (subface(v, Placement::Sequence(vec![10, 0]), w), "v <=[a0] w"),
        (connected(v, w, Some(v.is_in(a)), step()), "connected[v, w: node | v in A. adj(v, w)]"),
        (acyclic(v, w, step()), "acyclic[v, w: node. adj(v, w)]"),
        (forest(v, w, step()), "forest[v, w: node. adj(v, w)]"),
        (reachable(v, w, step(), v, a), "reachable[v, w: node. adj(v, w)](v, A)"),
    ] {
        assert_eq!(Problem::new(built), parse(text));
    }
    assert_eq!(definition.to_string(), "def p(v: node, A: set node) = v in A;");
}

#[test]
fn folding_with_an_operator_stays_flat() {
    let v = &Element::new("v", Sort::Node);
    let chain = (0..100_000).fold(v.equals(v), |chain, _| chain & v.equals(v));
    assert_eq!(Problem::new(chain).with_free(v).check(Vocabulary::Graph), Ok(()));
}

#[test]
fn what_would_not_parse_back_fails_its_check() {
    let empty = || Problem::new(all([]));
    for problem in [
        empty().with_free(&Element::new("two words", Sort::Node)),
        empty().with_definition(define("and", &[], all([]))),
        empty().with_table(Table::listed("t", vec![2], [[2]])),
        empty().with_table(Table::full("t", vec![])),
    ] {
        let error = problem.check(Vocabulary::Graph).unwrap_err();
        assert_eq!(error.render("", "built"), format!("built: {error}"));
    }
}

#[test]
fn computed_tables_print_their_tuples() {
    let table = Table::from_fn("below", vec![2, 3], |labels| labels[0] < labels[1]);
    assert_eq!(table.to_string(), "table below(2, 3) = {(0, 1), (0, 2), (1, 2)};");
    assert!(table.allows(&[1, 2]) && !table.allows(&[1, 3]) && !table.allows(&[1]));
}
