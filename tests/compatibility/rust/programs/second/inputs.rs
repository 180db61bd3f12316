//! `courcelle-input` and `courcelle`.

use std::time::Duration;

use courcelle::{Formula, Given, Marks, Route, Subject, View, Weights};
use courcelle_input::{Content, Format, GraphBuilder, Options, Scope};
use mso_engine::Site;

use crate::programs::{FIGURE_EIGHT, Outcome};

fn subject(text: &str) -> Result<Subject, courcelle::Error> {
    Subject::new(Options::new().read_str(text).next().unwrap().content?)
}

#[test]
fn formats_keep_their_names() -> Outcome {
    for (format, name) in [
        (Format::Counted, "counted"),
        (Format::Stp, "stp"),
        (Format::Metis, "metis"),
        (Format::Gml, "gml"),
        (Format::Dot, "dot"),
        (Format::MatrixMarket, "mtx"),
        (Format::Sparse6, "sparse6"),
        (Format::Digraph6, "digraph6"),
    ] {
        assert_eq!((name.parse::<Format>()?, format.name()), (format, name));
    }
    assert!(
        courcelle_input::is_snappy_name("m004") && !courcelle_input::is_snappy_name("cPcbbbiht")
    );
    Ok(())
}

#[test]
fn attributes_directions_and_warnings() -> Outcome {
    let mut builder = GraphBuilder::new(["a", "b", "c"])?;
    for (u, v) in [(0, 1), (1, 0)] {
        let arc = builder.arc(u, v, None)?;
        builder.set(Scope::Arc, arc, "weight", "2.5")?;
    }
    builder.undirected_arc(1, 2, Some("red"))?;
    builder.set(Scope::Node, 2, "terminal", "1")?;
    builder.set(Scope::Graph, 0, "k", "3")?;
    let graph = builder.build();
    assert!(graph.attribute_names(Scope::Node).eq(["terminal"]) && graph.decomposition().is_none());
    let weight = graph.attribute(Scope::Arc, "weight")?.unwrap();
    assert_eq!([weight.get(0), weight.get(1)], [Some("2.5"), None]);
    assert!(graph.warnings(&[]).len() > graph.warnings(&["weight"]).len());
    assert!(!graph.is_directed() && graph.arcs().len() == 2);
    assert_eq!(graph.into_directed().arcs().len(), 3);

    let directed = Options::new().directed(true).read_str("a b\nb a\n").next().unwrap();
    assert_eq!(directed.content?.into_graph()?.arcs(), [(0, 1), (1, 0)]);
    let doubtful = Options::new().read_str("3 2\n1 2\n1 3\n").next().unwrap();
    assert!(!doubtful.doubts().is_empty() && !doubtful.warnings().is_empty());
    Ok(())
}

#[test]
fn given_values_by_name() -> Outcome {
    let path = subject("a b\nb c\nc d\n")?;
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/files/given/letters.txt");
    let formula = Formula::open("weighted-steiner-tree")?;
    assert!(formula.given_names() == ["terminal", "weight"] && !formula.is_directed());
    let given = Given::new().with_file("terminal", file)?.with("weight", "a-b: 2.5, *: 1")?;
    let solver = path.solver(&formula.with_given(given)?, Route::Direct, None)?;
    assert_eq!(solver.optimise()?.unwrap().value().to_string(), "7/2");

    let knot = subject(FIGURE_EIGHT)?.written_as("cPcbbbiht_12");
    let formula =
        Formula::parse("given angles: simplex -> 3; free t: simplex; angles(t) = 2", "f")?;
    assert_eq!(knot.solver(&formula, Route::Direct, None)?.count()?.to_string(), "1");
    Ok(())
}

#[test]
fn many_solutions_under_weights() -> Outcome {
    let (path, formula) = (subject("a b\nb c\n")?, Formula::open("dominating-set")?);
    let solver = path.solver(&formula, Route::Direct, None)?;
    let weights = Weights::parse("D b 2", "file", &formula)?;
    let by_attribute = Weights::from_fields([("D", None, "1-[p]")], &formula)?;
    assert!(weights.clone().and(by_attribute).attributes().eq(["p"]));

    assert_eq!(weights.count_optima(&path, &solver)?.to_string(), "2");
    let ranked = weights.ranked(&path, &solver)?.map(|next| next.unwrap().value().to_string());
    assert_eq!(ranked.collect::<String>(), "22334");
    let distinct = |samples: mso_engine::Samples<_>| {
        std::collections::BTreeSet::from_iter(samples.take(300)).len()
    };
    assert_eq!(distinct(weights.samples(&path, &solver, 0)?), 5);
    assert_eq!(distinct(weights.optimal_samples(&path, &solver, 0)?), 2);

    let middle = Site::Member("D", &courcelle::Element::Node(1));
    assert_eq!(weights.marginals(&path, &solver)?.get(&middle).unwrap().to_string(), "8");
    let probabilities = weights.probabilities(&path, &solver)?;
    assert!((probabilities.get(&middle).unwrap() - 8.0 / 9.0).abs() < 1e-9);
    let marks = Marks::marginals(&probabilities, Some("D"))?;
    assert!(path.to_svg(View::Graph, "", &marks)?.starts_with("<svg"));
    Ok(())
}

#[test]
fn complexes_widths_and_signatures() -> Outcome {
    let content = Options::new().read_str("[[1,2,3],[1,2,4],[1,2,5]]").next().unwrap().content?;
    assert!(matches!(content, Content::Complex(_)));
    let book = Subject::new(content)?;
    assert_eq!(book.faces()?.counts(), [5, 7, 3]);
    assert_eq!(book.morse(&Default::default())?.optimise()?.matching().vector(), [1, 0, 0]);

    let (effort, never) = (Duration::from_millis(1), &|| false);
    let (decomposition, width) = book.decomposition_with_effort(effort, never)?;
    assert_eq!((width, width.bound()), (book.width_with_effort(effort, never), 2));
    assert_eq!(book.narrowed(decomposition, effort, never).width(), 2);

    let knot = subject(FIGURE_EIGHT)?;
    assert_eq!(courcelle::quick_signature(knot.triangulation()?.0), FIGURE_EIGHT);
    Ok(())
}
