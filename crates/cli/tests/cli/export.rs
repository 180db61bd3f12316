//! What is written reads back the same, and a file is replaced whole or not at all.

use std::collections::HashSet;

use courcelle::{Element, Formula, Given, Route, Subject, View};
use courcelle_input::{Content, Graph, GraphBuilder, Options};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::support::Folder;

const ODD: [&str; 20] = [
    "a",
    "b",
    "1",
    "é",
    "#ff0000",
    "light blue",
    "-",
    ":",
    "#2",
    "\"",
    "'",
    ",",
    ";",
    "(",
    ")",
    "{}",
    "\\n",
    "%",
    "//",
    "&amp;",
];

fn random_graph(rng: &mut Pcg64, pieces: &[&str]) -> Graph {
    let name = |rng: &mut Pcg64| -> String {
        (0..rng.random_range(1..4)).map(|_| *pieces.choose(rng).unwrap()).collect()
    };
    let mut labels: Vec<_> = (0..6).map(|_| name(rng)).collect();
    labels.sort();
    labels.dedup();
    let colours = [None, None, Some(name(rng)), Some(name(rng))];
    let mut builder = GraphBuilder::new(&labels).unwrap();
    for _ in 0..rng.random_range(0..25) {
        let [u, v] = [(); 2].map(|()| rng.random_range(0..labels.len()));
        builder.undirected_arc(u, v, colours.choose(rng).unwrap().as_deref()).unwrap();
    }
    builder.build()
}

fn read_back(text: &str) -> Graph {
    Options::new().read_str(text).next().unwrap().content.expect(text).into_graph().unwrap()
}

fn arcs(graph: &Graph) -> Vec<(u32, u32, Option<&str>)> {
    let colour = |arc| graph.colour_names().nth(graph.colour(arc)?);
    graph.arcs().iter().zip(0..).map(|(&(u, v), arc)| (u.min(v), u.max(v), colour(arc))).collect()
}

#[test]
fn exports_read_back_the_same() {
    let mut rng = Pcg64::seed_from_u64(0);
    let labels = |graph: &Graph| {
        (0..graph.node_count()).map(|x| graph.label(x).into()).collect::<Vec<String>>()
    };
    for _ in 0..2000 {
        let graph = random_graph(&mut rng, &ODD);
        let subject = Subject::new(Content::Graph(graph.clone())).unwrap();
        let [pace, dot] =
            [subject.to_pace(View::Graph), subject.to_dot(View::Graph, "a \"title\"")];
        let [pace, dot] = [pace, dot].map(|text| read_back(&text.unwrap()));
        assert_eq!((pace.node_count(), arcs(&pace)), (graph.node_count(), arcs(&graph)));
        assert_eq!((labels(&dot), arcs(&dot)), (labels(&graph), arcs(&graph)));
    }
}

#[test]
fn a_name_that_the_format_cannot_hold_is_refused() {
    let graph = Graph::new(["a", "b\\"], [(0, 1, Some("two\nlines"))]).unwrap();
    let subject = Subject::new(Content::Graph(graph)).unwrap();
    assert!(subject.to_pace(View::Graph).unwrap_err().to_string().contains("`two\\nlines`"));
    assert_eq!(
        read_back(&subject.to_dot(View::Graph, "").unwrap()).arc_name(0),
        "a-b\\:two\nlines"
    );
}

#[test]
fn each_arc_has_a_name_of_its_own_that_finds_it() {
    let formula = Formula::parse("given e: arc; free f: arc; e = f", "formula").unwrap();
    let (mut rng, mut bracketed) = (Pcg64::seed_from_u64(0), 0);
    for _ in 0..150 {
        let graph = random_graph(&mut rng, &["a", "a", "-a", "a-", "#2", ":a"]);
        let names: Vec<_> = (0..graph.arcs().len()).map(|arc| graph.arc_name(arc)).collect();
        assert_eq!(names.iter().collect::<HashSet<_>>().len(), names.len(), "{names:?}");
        let subject = Subject::new(Content::Graph(graph)).unwrap();
        for (arc, name) in names.iter().enumerate().filter(|each| each.1.contains('(')) {
            let formula = formula.with_given(Given::new().with("e", name).unwrap()).unwrap();
            let found = subject.solver(&formula, Route::Direct, None).unwrap().decide().unwrap();
            assert_eq!(found.unwrap().values()[0], mso::Value::Element(Element::Arc(arc)));
            bracketed += 1;
        }
    }
    assert!(bracketed > 0);
    let folder = Folder::with(&[
        ("g", "a-b,c\na,b-c\n"),
        ("f", "free F: set arc; true"),
        ("w", "F a-b-c 2"),
    ]);
    assert_eq!(folder.json("marginals f g")["marginals"]["F"].as_object().unwrap().len(), 2);
    folder.refuses("marginals f g --weights w", 1, "the arc `a-(b-c)` or the arc `(a-b)-c`");
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file() {
    let folder = Folder::with(&[("g", &crate::support::grid(30, 30)), ("old", "precious")]);
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    // A limit on the size of files fails the write as a full disk would.
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" export graph g -o old";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_courcelle")]).current_dir(folder.path());
    assert_eq!(shell.output().unwrap().status.code(), Some(1));
    assert_eq!((&*read("old"), folder.path().read_dir().unwrap().count()), ("precious", 2));

    std::os::unix::fs::symlink("old", folder.path().join("link")).unwrap();
    folder.answer("export graph g -o link");
    assert!(read("old").starts_with("p tw 900"));
    assert!(folder.answer("export graph g -o /dev/stdout").starts_with("p tw 900"));
}
