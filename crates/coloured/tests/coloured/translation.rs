//! The text of the translations of Lemma 3.4.

use coloured::mso::{Vocabulary, limits, random};
use coloured::{Error, Problem};
use insta::assert_snapshot;
use itertools::Itertools;

use crate::names;

fn translate(problem: &Problem) -> Result<Problem, Error> {
    coloured::translate(problem, &names(&["red", "light blue"]))
}

fn translated(text: &str) -> String {
    translate(&text.parse().unwrap()).unwrap().to_string()
}

/// Each problem and its translation, leaving out the helpers that the `atoms` snapshot shows.
fn without_helpers(problems: &[&str]) -> String {
    let shown = |text: &&str| {
        let translated = translated(text);
        let is_helper = |item: &&str| {
            let name =
                item.trim_start().strip_prefix("def ").and_then(|rest| rest.split('(').next());
            name.is_some_and(|name| !text.contains(&format!("def {name}")))
        };
        let items = translated.split(";\n").filter(|item| !is_helper(item)).join(";\n");
        format!("# {text}\n{}", items.trim_start())
    };
    problems.iter().map(shown).join("\n\n")
}

#[test]
fn atoms() {
    assert_snapshot!(translated(
        r#"free v, w: node, e: arc;
        inc(e, v) or adj(v, w) or col[red](e) or adj["light blue"](v, w) or col[absent](e)"#
    ));
}

#[test]
fn quantifiers() {
    assert_snapshot!(without_helpers(&[
        "forall v: node, e: arc. inc(e, v)",
        "exists v, w: node. v != w",
        "exists>=2 e: arc. col[red](e)",
        "exists=1 mod 2 v: node. true",
        "forall X: set node. exists Y: set node. X subset Y",
        "exists c: arc -> 3. forall e: arc. c(e) = 2",
    ]));
}

#[test]
fn shorthands() {
    assert_snapshot!(without_helpers(&[
        "free A, B: set arc; maximise 2*|A| - |B|; partition(A, B) and |A| <= 3 and A != B",
        "free A: set arc; partition[e: arc. col[red](e)](A)",
        "connected[v, w: node. adj(v, w)] and forest[v, w: node. adj[red](v, w)]",
        "free s, t: arc; acyclic[e, f: arc. e = s] or reachable[e, f: arc. col[red](f)](s, t)",
        "table t(2, 2); free c: node -> 2; weigh v, w: node | adj(v, w). t(c(v), c(w)); true",
        "def leaf(v: node) = exists=1 e: arc. inc(e, v); exists v: node. leaf(v)",
    ]));
}

#[test]
fn three_colourability() {
    assert_snapshot!(translated(
        "exists V1, V2, V3: set node. forall v, w: node.
            (v in V1 or v in V2 or v in V3) and
            not (v in V1 and v in V2 or v in V2 and v in V3 or v in V1 and v in V3) and
            (adj(v, w) -> not (v in V1 and w in V1 or v in V2 and w in V2 or v in V3 and w in V3))"
    ));
}

#[test]
fn dominating_set() {
    assert_snapshot!(translated(
        "free D: set node; minimise |D|;
        forall v: node. exists w: node. v in D or w in D and adj(v, w)"
    ));
}

#[test]
fn only_the_helpers_used_are_defined() {
    let helpers = |text: &str| {
        let translated = translate(&text.parse().unwrap()).unwrap();
        translated.definitions().iter().map(|helper| helper.name()).join(" ")
    };
    assert_eq!(helpers("true"), "");
    assert_eq!(helpers("exists e: arc. col[red](e)"), "in_clique is_arc is_col_red col_red");
}

#[test]
fn translations_print_and_parse_back() {
    let limits = random::Limits::default().colours(&["red", "light blue", "absent"]).effort(30);
    for seed in 0..500 {
        let translated = translate(&random::problem(Vocabulary::Graph, seed, &limits)).unwrap();
        assert_eq!(translated.to_string().parse::<Problem>().unwrap(), translated);
    }
}

#[test]
fn mistakes_and_limits_are_told_apart() {
    let mistake = translate(&"exists v: node. inc(v, v)".parse().unwrap());
    assert!(matches!(mistake, Err(Error::Formula(_))));
    let deepest = format!("{}true", "forall v: node. ".repeat(limits::NESTING - 1));
    assert!(matches!(translate(&deepest.parse().unwrap()), Err(Error::TooHard(_))));
}
