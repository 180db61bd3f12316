//! The commands that write formulas, graphs, triangulations and scripts.

use std::sync::OnceLock;

use clap::{CommandFactory, ValueEnum};
use courcelle::{Error, Formula, Subject, View};
use courcelle_input::Kind;
use itertools::Itertools;
use triangulation::{Triangulation, families, formats};

use super::{DecompositionFile, Result};
use crate::args::{
    Arguments, Convert, Destination, Export, Family, Generate, GraphFormat, Inputs, Layer, Output,
    Translate, TriangulationFormat,
};
use crate::run::{Census, Job, Record, Session, Usage, printable};

/// `generate` finds the canonical signature when that takes at most about this many steps.
const CANONICAL_STEPS: f64 = 1e7;

impl Destination {
    pub(super) fn write(&self, session: &Session, text: String) -> Result {
        match self.output.as_ref().filter(|path| path.as_os_str() != "-") {
            Some(path) => std::fs::write(path, text).map_err(|error| {
                Error::input(format!("cannot write {}: {error}", path.display()))
            })?,
            None => session.print(text),
        }
        Ok(())
    }

    /// Writes the document that `compose` makes of the only input.
    pub(super) fn write_of_one(
        &self,
        session: &'static Session,
        inputs: &Inputs,
        kind: Option<Kind>,
        usage: &Usage,
        compose: impl Fn(&Job, &Subject) -> Result<String> + Sync,
    ) -> Result {
        let (output, document) = (Output::default(), OnceLock::new());
        let census = Census { session, inputs, kind, output, columns: &[], takes_turns: true };
        census.run_using(usage, |job, content| {
            if job.index() > 0 {
                let message = "this command takes one graph or triangulation, and there are more";
                session.complain(&Error::input(message));
                session.exit();
            }
            _ = document.set(compose(job, &Subject::new(content)?)?);
            Ok(())
        });
        document.into_inner().map_or(Ok(()), |text| self.write(session, text))
    }
}

impl Layer {
    pub(super) fn kind(self) -> Option<Kind> {
        match self {
            Layer::Graph => Some(Kind::Graph),
            Layer::Dual | Layer::Hasse => Some(Kind::Triangulation),
            Layer::Simple => None,
        }
    }

    pub(super) fn view(self, subject: &Subject) -> Result<View> {
        match self {
            Layer::Graph if subject.graph().is_none() => {
                Err(Error::input("this is a triangulation: ask for `dual` or `hasse`, not `graph`"))
            }
            Layer::Graph => Ok(View::Graph),
            Layer::Dual => subject.triangulation().map(|_| View::Graph),
            Layer::Hasse => Ok(View::Hasse),
            Layer::Simple => Ok(View::Simple),
        }
    }
}

pub(super) fn translate(args: &Translate, session: &Session) -> Result {
    let formula = args.given.formula(&args.formula)?;
    if args.colours.is_some() && formula.kind() == Some(Kind::Triangulation) {
        return Err(Error::input(
            "--colours is for graphs, but the formula is about triangulations",
        ));
    }
    let colours = args.colours.as_ref().map(|colours| {
        colours.iter().filter(|name| !name.is_empty()).map(|name| name.trim().into()).collect_vec()
    });
    let dimension = args.dim.or(formula.problem().dimension().map(usize::from)).unwrap_or(3);
    let problem = formula.translate(args.to, dimension, colours.as_deref())?;
    session.print(problem.to_string().trim_end().to_owned() + "\n");
    Ok(())
}

pub(super) fn export(args: &Export, session: &'static Session) -> Result {
    let extension = args.destination.output.as_ref().and_then(|path| path.extension()?.to_str());
    let format = args.to.or_else(|| GraphFormat::from_str(extension?, true).ok());
    let given = DecompositionFile::open(args.decomposition.as_deref())?;
    args.destination.write_of_one(
        session,
        &args.inputs,
        args.graph.kind(),
        &Usage::default(),
        |job, subject| {
            let view = args.graph.view(subject)?;
            match format.unwrap_or(GraphFormat::Gr) {
                GraphFormat::Gr => subject.to_pace(view),
                GraphFormat::Dot => subject.to_dot(view, &job.label().brief()),
                GraphFormat::Td => subject.decomposition_to_pace(
                    view,
                    &DecompositionFile::or_found(given.as_ref(), subject)?,
                ),
            }
        },
    )
}

pub(super) fn generate(args: &Generate, session: &Session) -> Result {
    let triangulation = match args.family {
        Family::SolidTorus { a, b } => families::layered_solid_torus(a, b),
        Family::Lens { p, q } => families::lens_space(p, q),
        Family::Loop { length, twisted } => families::layered_loop(length, twisted),
        Family::Bundle { ref word } => families::punctured_torus_bundle(word),
        Family::Surface { genus, non_orientable: false } => families::orientable_surface(genus),
        Family::Surface { genus, non_orientable: true } => families::non_orientable_surface(genus),
        Family::Sphere { dimension, simplicial: false } => families::sphere(dimension),
        Family::Sphere { dimension, simplicial: true } => families::simplex_boundary(dimension),
    }?;
    let labellings: f64 = (1..=triangulation.dimension() + 1).map(|factor| factor as f64).product();
    let is_cheap = labellings * (triangulation.size() as f64).powi(2) <= CANONICAL_STEPS;
    session.print(match args.to {
        TriangulationFormat::Signature if !is_cheap => triangulation.signature() + "\n",
        format => written(&triangulation, format, None)?.trim_end().to_owned() + "\n",
    });
    Ok(())
}

pub(super) fn convert(args: &Convert, session: &'static Session) {
    let (inputs, kind, output) = (&args.inputs, Some(Kind::Triangulation), args.output);
    Census { session, inputs, kind, output, columns: &["result"], takes_turns: false }.run(
        |job, content| {
            let name = job.label().name.as_deref();
            let text = written(&content.into_triangulation()?, args.to, name)?;
            let document = match (args.to, name) {
                (TriangulationFormat::Signature, Some(name)) if !job.is_lone() => {
                    format!("{text}\t{}\n", printable(name))
                }
                (TriangulationFormat::Signature, _) => format!("{text}\n"),
                _ if job.index() > 0 => format!("\n{text}"),
                _ => text.clone(),
            };
            job.emit(Record::document(document).field("result", text));
            Ok(())
        },
    );
}

fn written(
    triangulation: &Triangulation,
    format: TriangulationFormat,
    name: Option<&str>,
) -> Result<String> {
    Ok(match format {
        TriangulationFormat::Signature => triangulation.canonical_signature()?,
        TriangulationFormat::Snappea => {
            formats::write_snappea(triangulation, name.unwrap_or("unnamed"))?
        }
        TriangulationFormat::Table => formats::write_gluing_table(triangulation),
    })
}

pub(super) fn gallery(name: Option<&str>, session: &Session) -> Result {
    let text = match name {
        None => Formula::gallery().map(|(name, _)| format!("{name}\n")).collect(),
        Some(name) => match Formula::gallery().find(|entry| entry.0 == name) {
            Some((_, text)) => text.into(),
            None => {
                let names = Formula::gallery().map(|entry| entry.0).join(", ");
                return Err(Error::input(format!("the gallery has no `{name}`, only {names}")));
            }
        },
    };
    session.print(text);
    Ok(())
}

pub(super) fn completions(shell: clap_complete::Shell, session: &Session) {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "courcelle", &mut script);
    session.print(String::from_utf8_lossy(&script).into());
}
