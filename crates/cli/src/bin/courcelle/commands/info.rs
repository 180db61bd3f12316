//! `info`.

use courcelle::Subject;
use courcelle_input::Graph;
use graph_mso::petgraph::unionfind::UnionFind;
use itertools::Itertools;
use serde_json::Value;
use triangulation::{Complex, Skeleton, Triangulation, VertexLink};

use crate::args::Info;
use crate::run::{Census, Record, Session};

const COLUMNS: &[&str] = &[
    "dimension",
    "faces",
    "orientable",
    "valid",
    "ideal_vertices",
    "boundary_facets",
    "nodes",
    "arcs",
    "colours",
    "components",
    "width",
    "width_exact",
];

pub(super) fn run(args: &Info, session: &'static Session) {
    let (inputs, output) = (&args.inputs, args.output);
    let census =
        Census { session, inputs, kind: None, output, columns: COLUMNS, takes_turns: false };
    census.run(|job, content| {
        let subject = Subject::new(content)?;
        let facts = match subject.graph() {
            Some(graph) => graph_facts(graph),
            None if let Some(complex) = subject.faces()?.complex() => complex_facts(complex),
            None => subject.triangulation().map(triangulation_facts)?,
        };
        let record = facts.into_iter().fold(Record::default(), |record, (key, value)| {
            record
                .line(format_args!("{}: {}", key.replace('_', " "), in_words(&value)))
                .field(key, value)
        });
        let width = subject.width_with_effort(args.effort.time, &|| job.poll().is_err());
        job.poll()?;
        let quality = if width.is_exact() { "exact" } else { "an upper bound" };
        job.emit(
            record
                .line(format_args!("width: {} ({quality})", width.bound()))
                .field("width", width.bound())
                .field("width_exact", width.is_exact()),
        );
        Ok(())
    });
}

fn graph_facts(graph: &Graph) -> Vec<(&'static str, Value)> {
    let mut components = UnionFind::new(graph.node_count());
    let joins = graph.arcs().iter().filter(|&&(v, w)| components.union(v, w)).count();
    vec![
        ("nodes", graph.node_count().into()),
        ("arcs", graph.arcs().len().into()),
        ("colours", graph.colour_names().collect()),
        ("components", (graph.node_count() - joins).into()),
    ]
}

fn complex_facts(complex: &Complex) -> Vec<(&'static str, Value)> {
    let maximal = complex.maximal_faces();
    vec![
        ("dimension", complex.dimension().into()),
        ("faces", complex.face_counts().into()),
        ("gluings", false.into()),
        ("maximal_faces", maximal.len().into()),
        ("pure", maximal.iter().all(|face| face.0 == complex.dimension()).into()),
        ("components", complex.components().len().into()),
    ]
}

fn triangulation_facts(
    (triangulation, skeleton): (&Triangulation, &Skeleton),
) -> Vec<(&'static str, Value)> {
    let mut facts = vec![
        ("dimension", triangulation.dimension().into()),
        ("faces", skeleton.face_counts().into()),
        ("orientable", triangulation.is_orientable().into()),
    ];
    // In higher dimensions the links cannot be recognised.
    if triangulation.dimension() == 3 {
        let links = skeleton.vertex_links();
        let ideal = links.iter().filter(|link| matches!(link, VertexLink::Ideal { .. })).count();
        facts.extend([
            ("valid", skeleton.check_valid().is_ok().into()),
            ("ideal_vertices", ideal.into()),
        ]);
    }
    facts.push(("boundary_facets", triangulation.boundary_facets().count().into()));
    facts.push(("components", triangulation.components().len().into()));
    facts
}

fn in_words(value: &Value) -> String {
    match value {
        Value::Bool(true) => "yes".into(),
        Value::Bool(false) => "no".into(),
        Value::String(text) => text.clone(),
        Value::Array(items) if items.is_empty() => "none".into(),
        Value::Array(items) => items.iter().map(in_words).join(", "),
        other => other.to_string(),
    }
}
