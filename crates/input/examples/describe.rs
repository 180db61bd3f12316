//! Prints what each input holds: `cargo run --example describe -- INPUT...`
//!
//! Before the inputs, `--directed` keeps opposite arcs apart and `--brief` only counts.

use std::process::ExitCode;

use courcelle_input::{Content, Graph, Options, Scope};

/// Each attribute as `name=value,value,…`.
fn attributes(graph: &Graph) -> String {
    let scopes = [(Scope::Node, graph.node_count()), (Scope::Arc, graph.arcs().len())];
    let each = scopes.into_iter().flat_map(|(scope, count)| {
        graph.attribute_names(scope).map(move |name| match graph.attribute(scope, name) {
            Ok(found) => {
                let values =
                    (0..count).map(|index| found.and_then(|found| found.get(index)).unwrap_or(""));
                format!("\t{scope:?} {name}={}", values.collect::<Vec<_>>().join(","))
            }
            Err(error) => format!("\t{error}"),
        })
    });
    each.collect()
}

fn describe(content: Content, is_brief: bool) -> String {
    match content {
        Content::Triangulation(triangulation) => {
            let signature =
                triangulation.canonical_signature().unwrap_or_else(|_| triangulation.signature());
            format!("{signature}\t{:?}", triangulation.skeleton().face_counts())
        }
        Content::Complex(complex) => {
            format!("a complex with the faces {:?}", complex.face_counts())
        }
        Content::Graph(graph) if is_brief => {
            let width = graph.decomposition().map(|tree| format!("\twidth {}", tree.width()));
            format!(
                "{} nodes\t{} arcs{}",
                graph.node_count(),
                graph.arcs().len(),
                width.unwrap_or_default()
            )
        }
        Content::Graph(graph) => {
            let arcs: Vec<_> = (0..graph.arcs().len()).map(|arc| graph.arc_name(arc)).collect();
            format!("{} nodes\t{}{}", graph.node_count(), arcs.join(" "), attributes(&graph))
        }
        other => format!("{other:?}"),
    }
}

fn main() -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    let mut arguments = std::env::args_os().skip(1).peekable();
    let is_directed = arguments.next_if(|flag| flag == "--directed").is_some();
    let is_brief = arguments.next_if(|flag| flag == "--brief").is_some();
    for entry in arguments.flat_map(|argument| Options::new().directed(is_directed).open(argument))
    {
        entry.doubts().iter().for_each(|doubt| eprintln!("{}: warning: {doubt}", entry.input));
        match entry.content {
            Ok(content) => {
                println!("{}\t{}", describe(content, is_brief), entry.name.unwrap_or_default())
            }
            Err(error) => {
                eprintln!("{}: {error}", entry.input);
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
