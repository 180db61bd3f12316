//! The words against their expansions, the routes against evaluation by definition, and the gallery against
//! known numbers.

use link_mso::link_diagram::random;
use link_mso::mso::{Vocabulary, by_definition};
use link_mso::treewidth::TreeDecomposition;
use link_mso::{Compiled, Link, Problem, Route, coloured, crossing_graph, structure};
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

const ROUTES: [Route; 3] = [
    Route::Direct,
    Route::Coloured(coloured::Route::Direct),
    Route::Coloured(coloured::Route::Simple),
];

fn small_links() -> impl Iterator<Item = Link> {
    let codes =
        ["[]", "[[1,1,2,2]]", "[[1,2,2,1]]", "BR[3,{1,1}]", "BR[2,{1,-1}]", "BR[3,{1,-2,1,-2}]"];
    codes.into_iter().map(|code| code.parse().unwrap())
}

fn count(problem: &Problem, link: &Link, route: Route) -> String {
    Compiled::new(problem, route).unwrap().solver(link, None).unwrap().count().unwrap().to_string()
}

fn by_definition(problem: &Problem, link: &Link) -> usize {
    let problem = problem.expanded(Vocabulary::Link).unwrap();
    by_definition::solutions(
        &problem,
        &structure(link, &problem.relations(Vocabulary::Link)).unwrap(),
    )
    .len()
}

fn gallery(name: &str, numbers: &[(&str, u32)]) -> Problem {
    let text = link_mso::gallery().find(|own| own.0 == name).unwrap().1;
    text.parse::<Problem>().unwrap().with_numbers(numbers.iter().copied()).unwrap()
}

/// The rows of the manual's table of words that have an expansion.
fn expansions() -> Vec<(&'static str, &'static str)> {
    let rows = include_str!("../../../docs/links.md").lines().filter_map(|line| {
        let [_, word, _, expansion, _] = line.split('|').map(str::trim).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let code = |cell: &'static str| cell.strip_prefix('`')?.strip_suffix('`');
        code(word).filter(|word| word.ends_with(')')).zip(code(expansion))
    });
    rows.collect()
}

#[test]
fn each_word_means_its_expansion_on_every_route() {
    assert_eq!(expansions().len(), 11);
    for (word, expansion) in expansions() {
        let problem = |body: String| {
            format!("free s, t: strand, x: crossing; {body}").parse::<Problem>().unwrap()
        };
        let (alone, differs) =
            (problem(word.into()), problem(format!("not ({word} <-> ({expansion}))")));
        assert_eq!(alone.to_string().parse::<Problem>().unwrap(), alone);
        let mut total = 0;
        for link in small_links() {
            assert_eq!(by_definition(&differs, &link), 0, "{word} on {link}");
            let expected = by_definition(&alone, &link);
            total += expected;
            for route in ROUTES {
                assert_eq!(
                    count(&alone, &link, route),
                    expected.to_string(),
                    "{word} on {link} by {route:?}"
                );
            }
        }
        assert!(total > 0, "{word}");
    }
}

#[test]
fn sets_and_components_go_down_the_chain() {
    for text in [
        "free S: set strand; forall s, t: strand. next(s, t) -> (s in S <-> t in S)",
        "free X: set crossing; forall s: strand. exists<=1 x in X. over(s, x)",
        "free S: set strand; components[s, t: strand | s in S. next(s, t)] = 2",
        "free c: crossing -> 3; forall x, y: crossing, s: strand. leaves(s, x) and enters(s, y) -> c(x) <= c(y)",
    ] {
        let problem = text.parse().unwrap();
        for (link, route) in
            small_links().flat_map(|link| ROUTES.map(|route| (link.clone(), route)))
        {
            assert_eq!(
                count(&problem, &link, route),
                by_definition(&problem, &link).to_string(),
                "{text} on {link}"
            );
        }
    }
}

#[test]
fn colourings_have_their_known_numbers_after_any_moves() {
    let problems = [
        gallery("fox-colouring", &[("p", 3)]),
        gallery("fox-colouring", &[("p", 5)]),
        gallery("quandle-colouring", &[]),
    ];
    let random = &mut Pcg64Mcg::seed_from_u64(1);
    for (code, expected) in [
        ("[]", [3, 5, 4]),
        ("BR[2,{}]", [9, 25, 16]),
        ("BR[2,{1,1}]", [3, 5, 4]),
        ("BR[2,{1,1,1}]", [9, 5, 16]),
        ("BR[3,{1,-2,1,-2}]", [3, 25, 16]),
        ("BR[2,{1,1,1,1,1}]", [3, 25, 4]),
    ] {
        let link = code.parse().unwrap();
        for link in [random::scrambled(&link, 30, random), link] {
            let counts = problems.each_ref().map(|problem| count(problem, &link, Route::Direct));
            assert_eq!(counts, expected.map(|own| own.to_string()), "{link}");
        }
    }
}

#[test]
fn a_decomposition_of_the_crossings_is_followed_or_refused() {
    let link = Link::from_braid(3, &[1, 2].repeat(12)).unwrap();
    let decomposition = TreeDecomposition::decompose(&crossing_graph(&link)).unwrap();
    for route in ROUTES {
        let compiled = Compiled::new(&gallery("fox-colouring", &[("p", 3)]), route).unwrap();
        assert_eq!(
            compiled.solver(&link, Some(&decomposition)).unwrap().count().unwrap().to_string(),
            "27"
        );
        assert!(compiled.solver(&"BR[2,{1,1}]".parse().unwrap(), Some(&decomposition)).is_err());
    }
}

#[test]
fn the_words_are_not_reserved_and_keep_to_links() {
    let own: Problem =
        "def next(v, w: node) = adj(v, w); free over, positive: node -> 2, strand: node;
        exists at, crossing: node. next(at, crossing) and positive(at) = over(strand)"
            .parse()
            .unwrap();
    own.check(Vocabulary::Graph).unwrap();
    for (text, vocabulary, cause) in [
        ("exists v: node. positive(v)", Vocabulary::Graph, "belongs to link diagrams"),
        ("exists s: strand. true", Vocabulary::Triangulation(3), "belongs to link diagrams"),
        ("exists s, t: strand. adj(s, t)", Vocabulary::Link, "belongs to graphs"),
        (
            "exists s: strand, x: crossing. over(x, s)",
            Vocabulary::Link,
            "a strand and then a crossing",
        ),
        (
            "exists x: crossing. degree(x) = 4",
            Vocabulary::Link,
            "belongs to graphs and triangulations",
        ),
        (
            "free S: set strand, x: crossing; degree(x, S) = 4",
            Vocabulary::Link,
            "belongs to graphs",
        ),
        ("free S: set strand; connected(S)", Vocabulary::Link, "nodes or arcs of a graph"),
        ("exists v: node. true", Vocabulary::Link, "the sorts `crossing` and `strand`"),
    ] {
        let error = text.parse::<Problem>().unwrap().check(vocabulary).unwrap_err();
        assert!(error.message().contains(cause), "{text}: {error}");
    }
}
