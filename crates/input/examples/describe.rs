//! Prints what each input holds: `cargo run --example describe -- INPUT...`

use std::process::ExitCode;

use courcelle_input::{Content, Options};

fn describe(content: Content) -> String {
    match content {
        Content::Triangulation(triangulation) => {
            let signature =
                triangulation.canonical_signature().unwrap_or_else(|_| triangulation.signature());
            format!("{signature}\t{:?}", triangulation.skeleton().face_counts())
        }
        Content::Graph(graph) => {
            let arcs: Vec<_> = (0..graph.arcs().len()).map(|arc| graph.arc_name(arc)).collect();
            format!("{} nodes\t{}", graph.node_count(), arcs.join(" "))
        }
        other => format!("{other:?}"),
    }
}

fn main() -> ExitCode {
    let mut status = ExitCode::SUCCESS;
    for entry in std::env::args_os().skip(1).flat_map(|argument| Options::new().open(argument)) {
        match entry.content {
            Ok(content) => println!("{}\t{}", describe(content), entry.name.unwrap_or_default()),
            Err(error) => {
                eprintln!("{}: {error}", entry.input);
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
