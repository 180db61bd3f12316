use courcelle_input::{Content, Entry, Format, Graph, Kind, Options, read_text};

use super::{FIGURE_EIGHT, Outcome};

#[test]
fn a_census_from_each_source() -> Outcome {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/files/census.csv");
    let text = read_text(path)?;
    let options = Options::new().dimension(3).expecting(Kind::Triangulation).format(None);
    for entries in [
        options.open(path),
        options.read_file(path),
        options.read_str(&text),
        options.read_stream("census", text.as_bytes()),
    ] {
        let entries: Vec<Entry> = entries.collect();
        let [Entry { input, name, content, .. }, typo, _] = &entries[..] else {
            panic!("{entries:?}")
        };
        assert_eq!((input, name), (&FIGURE_EIGHT.to_string(), &Some("m004".to_string())));
        assert!(matches!(content, Ok(Content::Triangulation(knot)) if knot.size() == 2));
        assert_eq!(content.clone()?.into_triangulation()?.dimension(), 3);
        assert!(content.clone()?.into_graph().is_err());
        assert!(!typo.content.as_ref().unwrap_err().is_beyond_limit());
    }
    Ok(())
}

#[test]
fn graphs_read_and_built() -> Outcome {
    let options = Options::default().format(Format::EdgeList).expecting(Kind::Graph);
    let read = options.read_str("a b red\nb c\n").next().unwrap().content?;
    let built = Content::Graph(Graph::new(["a", "b", "c"], [(0, 1, Some("red")), (1, 2, None)])?);
    for graph in [read.into_graph()?, built.into_graph()?] {
        assert_eq!((graph.node_count(), graph.arcs()), (3, &[(0, 1), (1, 2)][..]));
        assert_eq!((&*graph.label(1), graph.node_labelled("c")), ("b", Some(2)));
        assert!(graph.colour_names().len() == 1 && graph.colour_names().eq(["red"]));
        assert_eq!([graph.colour(0), graph.colour(1)], [Some(0), None]);
        assert_eq!([graph.arc_name(0), graph.arc_name(1)], ["a-b:red", "b-c"]);
    }
    Ok(())
}

#[test]
fn formats_keep_their_names() -> Outcome {
    let names = Format::names();
    for (format, name) in [
        (Format::Signature, "signature"),
        (Format::Dehydration, "dehydration"),
        (Format::SnapPea, "snappea"),
        (Format::Regina, "regina"),
        (Format::Facets, "facets"),
        (Format::Polymake, "polymake"),
        (Format::Table, "table"),
        (Format::Source, "source"),
        (Format::Pace, "pace"),
        (Format::Dimacs, "dimacs"),
        (Format::EdgeList, "edges"),
        (Format::Graph6, "graph6"),
        (Format::GraphMl, "graphml"),
    ] {
        assert_eq!(
            (name.parse::<Format>()?, format.name(), &*format.to_string()),
            (format, name, name)
        );
        assert!(names.clone().any(|each| each == name));
    }
    Ok(())
}
