//! Large problems are accepted up to the limits and refused beyond them, on a small stack.

use mso::limits::NESTING;
use mso::{Error, Form, Formula, Problem, Vocabulary, by_definition};

use crate::support::{graph, parse};

fn checked(source: &str) -> Result<Problem, Error> {
    let problem: Problem = source.parse()?;
    problem.check(Vocabulary::Graph).map(|()| problem)
}

fn assert_refused(source: &str, cause: &str) {
    let error = checked(source).map(drop).unwrap_err();
    assert!(error.message().contains(cause), "{error}");
}

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn nesting_is_limited_for_every_construct() {
    on_small_stack(|| {
        for (open, close) in [
            ("not ", ""),
            ("not (", ")"),
            ("(true and ", ")"),
            ("true -> ", ""),
            ("", " <-> true"),
            ("exists x: node. ", ""),
            ("(exists=1 x: node. ", ")"),
            ("(acyclic[x, y: node. ", "])"),
            ("(connected[x, y: node | ", ". true])"),
            ("(partition[x: node. ", "](X))"),
        ] {
            let nested = |n| format!("free X: set node; {}true{}", open.repeat(n), close.repeat(n));
            let deepest = checked(&nested(NESTING - 1)).unwrap();
            assert_eq!(parse(&deepest.to_string()), deepest);
            assert!(by_definition::solutions(&deepest, &graph(1, &[])).len() <= 2);
            assert_refused(&nested(NESTING), "nested beyond");
            assert_refused(&nested(100_000), "nested beyond");
        }
        assert_refused(&"(".repeat(100_000), "nested beyond");
        for open in ["(", "-", "abs("] {
            assert_refused(&format!("1 = {}", open.repeat(100_000)), "nested beyond");
        }
        assert_refused(&format!("minimise {}", "(".repeat(100_000)), "nested beyond");
        let elements = joined(NESTING, ", ", |i| format!("x{i}"));
        assert_refused(&format!("forall {elements}: node. true"), "nested beyond");
    });
}

#[test]
fn nesting_counts_through_definitions() {
    on_small_stack(|| {
        let chain = |n| {
            format!("p0; {} def p{n} = true", joined(n, "", |i| format!("def p{i} = p{};", i + 1)))
        };
        assert!(by_definition::holds(&checked(&chain(NESTING - 2)).unwrap(), &graph(0, &[]), &[]));
        assert_refused(&chain(NESTING - 1), "nested beyond");
        assert_refused(&chain(50_000), "nested beyond");
    });
}

#[test]
fn trees_built_in_rust_are_limited_too() {
    on_small_stack(|| {
        let truth = Formula::from(Form::Constant(true));
        let deep = Problem::new((0..200_000).fold(truth.clone(), |formula, _| !formula));
        assert!(deep.check(Vocabulary::Graph).unwrap_err().message().contains("nested beyond"));
        assert!(deep.to_string().ends_with('…'));
        let doubled = Problem::new((0..100).fold(truth, |formula, _| formula.clone().iff(formula)));
        assert!(doubled.check(Vocabulary::Graph).unwrap_err().message().contains("expands"));
    });
}

#[test]
fn wide_problems_pass() {
    on_small_stack(|| {
        let sets = joined(20_000, ", ", |i| format!("S{i}"));
        let cases = joined(20_000, " or ", |i| format!("(exists x: node. holds(x, S{i}))"));
        let helpers =
            joined(500, "", |i| format!("def h{i}(x: node) = exists y: node. adj(x, y);"));
        let uses = joined(10, " and ", |i| format!("h{i}(x)"));
        let sizes = joined(20_000, " + ", |i| format!("1/{}*|S{i}|", i % 50 + 1));
        let problem = checked(&format!(
            "free {sets}: set node; {helpers} minimise {sizes};
            def holds(x: node, S: set node) = x in S and {uses};
            partition({sets}) and ({cases}) and exists {sets}: set arc. true"
        ));
        let problem = problem.unwrap();
        assert!(parse(&problem.to_string()) == problem);
    });
}

#[test]
fn expansion_is_measured_with_calls_shared() {
    let doubling = joined(60, "", |i| format!("def p{i}(x: node) = p{0}(x) and p{0}(x);", i + 1));
    let shared = checked(&format!("{doubling} def p60(x: node) = adj(x, x); free x: node; p0(x)"));
    assert_eq!(shared.unwrap().relations(Vocabulary::Graph).len(), 1);

    // Each level doubles the number of distinct lists of arguments.
    for (levels, cause) in [(30, "symbols"), (19, "expands")] {
        let list = |changed: usize, to: &'static str| {
            joined(levels, ", ", move |i| if i == changed { to.into() } else { format!("x{i}") })
        };
        let all = list(levels, "");
        let definitions = joined(levels, "", |i| {
            let next = i + 1;
            format!(
                "def p{i}({all}: node) = p{next}({}) or p{next}({});",
                list(i, "a"),
                list(i, "b")
            )
        });
        let last = format!("def p{levels}({all}: node) = true;");
        assert_refused(&format!("free a, b, {all}: node; {definitions} {last} p0({all})"), cause);
    }
}

#[test]
fn numbers_in_objectives_are_limited() {
    assert_refused(&format!("minimise {}; true", "9".repeat(1_000_000)), "bits");
    assert_refused(&format!("minimise {}1; true", "9*".repeat(100_000)), "bits");
    let harmonic = joined(100_000, " + ", |i| format!("1/{}", i + 1));
    assert_refused(&format!("minimise {harmonic}; true"), "bits");
}
