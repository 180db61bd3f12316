//! Parsing and printing.

use mso::random::{Limits, problem};
use mso::{Form, Problem, Symbol, Vocabulary};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::support::parse;

const ODD_COLOURS: [&str; 9] = ["red", "01", "-", "", "a b", "#]", "\"\\\n", "and", "é"];

fn random_problem(seed: u64) -> (Problem, Vocabulary) {
    let vocabularies =
        [Vocabulary::Graph, Vocabulary::Triangulation(3), Vocabulary::Triangulation(12)];
    let vocabulary = vocabularies[seed as usize % 3];
    let limits = Limits::default().depth(seed as usize % 7).free_variables(4).effort(60);
    let is_rich = seed % 2 == 1;
    let limits =
        limits.shorthands(is_rich).given(is_rich).directed(is_rich).measures(seed % 4 == 3);
    (problem(vocabulary, seed, &limits.colours(&ODD_COLOURS)), vocabulary)
}

#[test]
fn printed_problems_parse_back_and_fit_the_page() {
    for seed in 0..3000 {
        let (made, _) = random_problem(seed);
        let text = made.to_string();
        assert_eq!(parse(&text), made, "{text}");
        // A comparison is never broken, and one with measures can hold whole formulas.
        assert!(seed % 4 == 3 || text.lines().all(|line| line.chars().count() <= 110), "{text}");
    }
}

#[test]
fn every_printed_parenthesis_is_needed() {
    for seed in 0..400 {
        let made = Problem::new(random_problem(seed).0.formula().clone());
        let text = made.to_string();
        // A quantifier that ends the guard of `connected` is enclosed for the reader's sake.
        // So is a product that follows a minus sign.
        if text.contains("connected[") || text.contains("components[") || text.contains("-(") {
            continue;
        }
        let mut open = Vec::new();
        for (position, bracket) in text.match_indices(['(', ')']) {
            if bracket == "(" {
                open.push(position);
                continue;
            }
            let start = open.pop().unwrap();
            let bare =
                [&text[..start], &text[start + 1..position], &text[position + 1..]].join(" ");
            assert!(bare.parse::<Problem>().ok().as_ref() != Some(&made), "{text}");
        }
    }
}

#[test]
fn spellings_agree() {
    let pairs = [
        ("not a and b or c -> d -> e <-> f", "((((not a) and b) or c) -> (d -> e)) <-> f"),
        ("a <-> b <-> c", "(a <-> b) <-> c"),
        ("a and not forall x: node. b or c <-> d", "a and (not (forall x: node. (b or c <-> d)))"),
        (
            "∀x:node.∃≥2 y:node.¬a∧b∨x≠y→x∈X↔x∉X",
            "forall x: node. exists>=2 y: node. not a and b or not x = y -> x in X <-> not x in X",
        ),
        ("x not in X", "x notin X"),
        ("def p() = true; p();", "def p = true; p"),
        ("p; free x: node; def p = true", "def p = true; free x: node; p"),
        ("\u{feff}# one\r\ntrue # two", "true"),
        ("exists > 1 x: face0. |X| < 3", "exists>=2 x: vertex. |X| <= 2"),
        ("exists != 1 x: face3. |X| != 1 mod 2", "not exists=1 x: tetrahedron. not |X| = 1 mod 2"),
        ("|X| < 0", "not |X| >= 0"),
        ("c(x) != 2 or c(x) != k(y)", "not c(x) = 2 or not c(x) = k(y)"),
        ("f <= { b 1 a } g", "f <={1ab} g"),
        ("adj[\"red\"](v, w)", "adj[ red ](v,w)"),
        ("maximize |A|*0.5 + 1 + |A|/4 - 2*(3 - |B|); true", "maximise 3/4*|A| + 2|B| - 5; true"),
        ("minimize - -|A| + -.5; true", "minimise |A| - 1/2; true"),
        ("table t(3) = {2, 0, 2,}; true", "table t(3) = {(0), (2)}; true"),
        ("given k: number; |X| <= (k)", "|X| <= k; given k: number"),
        ("exists<=2*3-1 c: node. |X| > -1", "exists<=5 c: node. |X| >= 0"),
        ("free c: node -> 1 + 2; (c(x)) = 1", "free c: node -> 3; c(x) = 1"),
        ("(c(x) < 2) <-> (p(x)) <-> p(x) -> p(x)", "((c(x) < 2) <-> p(x)) <-> (p(x) -> p(x))"),
        ("forall v, w in S. true", "∀ v ∈ S, w ∈ S. true"),
        (
            "given k: number; minimise (k + 1)*|A|; true",
            "given k: number; minimise |A| + k|A|; true",
        ),
        ("weigh v: node. t(c(v)); true", "weigh v: node | true. t(c(v)); true"),
    ];
    for (left, right) in pairs {
        assert_eq!(parse(left), parse(right), "{left}");
    }
}

#[test]
fn colours_are_text() {
    for (source, colour) in
        [("col[01](e)", "01"), ("col[-](e)", "-"), ("col[\"a]\\\"\"](e)", "a]\"")]
    {
        let problem = parse(source);
        let Form::Relation(symbol, _) = problem.formula().form() else { panic!("{source}") };
        assert_eq!(*symbol, Symbol::Colour(colour.into()));
    }
}

#[test]
fn unreserved_words_are_names() {
    let words = "connected acyclic forest reachable table weigh mod node set col edge face0 In Or \
        given number sum head tail to degree indegree abs note order inner x' α_1";
    for word in words.split(' ') {
        for template in [
            "free W: node, X: set node; W in X and exists=1 W: node. W = W",
            "free W: set node; W subset W and |W| = 1 mod 2",
            "def W(W: node) = W = W; free x: node; W(x)",
            "def W = true; W and W",
            "table W(2); free W: node -> 2; weigh x: node. W(W(x)); forall x: node. W(W(x)) -> W(x) = 1",
        ] {
            let problem = parse(&template.replace('W', word));
            assert_eq!(problem.check(Vocabulary::Graph), Ok(()), "{problem}");
            assert_eq!(parse(&problem.to_string()), problem);
        }
    }
}

#[test]
fn long_formulas_are_laid_out_by_their_structure() {
    let text = "\
table differ(2, 2) = {(0, 1), (1, 0)};
def leaves(e: arc, R: set node) =
  exists v, w: node. inc(e, v) and inc(e, w) and v in R and w notin R;
free F: set arc;
free c: node -> 2;
minimise -2*|F| + 1/3;
weigh v, w: node | adj(v, w). differ(c(v), c(w));
(forall v: node. exists=2 e: arc. inc(e, v) and e in F)
and forall R: set node.
      (exists v: node. v in R) and (exists v: node. v notin R)
      -> exists e: arc. e in F and leaves(e, R)";
    assert_eq!(parse(&text.replace('\n', " ")).to_string(), text);
}

#[test]
fn mutated_text_is_refused_or_round_trips() {
    let pieces: Vec<_> = "( ) [ ] { } | . , ; : = != <= <=! -> <-> - / * \" \\ # \n \0 é ∀ 0 7 \
        99999999999999999999 not and set mod def free table weigh face255 simplex x X partition \
        given n % abs in degree sum"
        .split(' ')
        .collect();
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..500 {
        let (made, vocabulary) = random_problem(seed);
        let original: Vec<char> = made.to_string().chars().collect();
        for _ in 0..40 {
            let mut text = original.clone();
            for _ in 0..rng.random_range(1..3) {
                let start = rng.random_range(0..=text.len());
                let end = text.len().min(start + [0, 1, 1, 4, 20, 9999].choose(&mut rng).unwrap());
                let copied = rng.random_range(0..original.len());
                let patch: Vec<char> = match rng.random_range(0..3) {
                    0 => Vec::new(),
                    1 => original[copied..].iter().copied().take(rng.random_range(1..12)).collect(),
                    _ => pieces.choose(&mut rng).unwrap().chars().collect(),
                };
                text.splice(start..end, patch);
            }
            let text: String = text.into_iter().collect();
            let outcome = text.parse::<Problem>().and_then(|problem| {
                assert_eq!(parse(&problem.to_string()), problem, "{text}");
                problem.check(vocabulary)
            });
            match outcome {
                Ok(()) => accepted += 1,
                Err(error) => {
                    assert!(error.render(&text, "f").ends_with('^'), "{error} in {text}");
                    refused += 1;
                }
            }
        }
    }
    assert!(accepted > 100 && refused > 100, "{accepted} and {refused}");
}

#[test]
fn a_stated_dimension_is_printed_and_checked() {
    let stated = parse("exists t: triangle. true; dimension 2");
    assert_eq!(stated, parse("exists t: triangle. true").with_dimension(2));
    assert_eq!(stated.to_string(), "dimension 2;\nexists t: triangle. true");
    for dimension in 1..=4 {
        assert_eq!(stated.check(Vocabulary::Triangulation(dimension)).is_ok(), dimension == 2);
    }
}

#[test]
fn dimension_is_still_a_name() {
    for source in [
        "def dimension = true; dimension",
        "def dimension2 = true; dimension2",
        "free dimension: node; dimension = dimension",
        "free dimension: node -> 3, v: node; dimension(v) = 2",
    ] {
        let problem = parse(source);
        assert_eq!((problem.dimension(), problem.check(Vocabulary::Graph)), (None, Ok(())));
    }
}
