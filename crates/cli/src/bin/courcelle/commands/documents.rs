//! The commands that write formulas, graphs, triangulations and scripts.

use std::sync::OnceLock;

use clap::{CommandFactory, ValueEnum};
use courcelle::{Changes, Error, Formula, Notation, Subject, Usage, View};
use courcelle_input::{Content, Kind};
use itertools::Itertools;
use triangulation::families;

use super::{DecompositionFile, Result};
use crate::args::{
    Arguments, Conversion, Convert, Destination, Export, Family, Generate, GraphFormat, Inputs,
    Layer, Output, Simplify, Translate, TriangulationFormat,
};
use crate::run::{Census, Job, Record, Session, printable, replace_file};

impl Destination {
    pub(super) fn write(&self, session: &Session, text: String) -> Result {
        match self.output.as_ref().filter(|path| path.as_os_str() != "-") {
            Some(path) => replace_file(path, &text).map_err(|error| {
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
                let message =
                    "this command takes one graph, triangulation or link, and there are more";
                session.complain(&Error::input(message));
                session.exit();
            }
            let subject = Subject::new(content)?.into_kind(kind)?.written_as(&job.label().input);
            _ = document.set(compose(job, &subject)?);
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
            Layer::Link => Some(Kind::Link),
        }
    }

    pub(super) fn view(self, subject: &Subject) -> Result<View> {
        match self {
            Layer::Link if subject.link().is_none() => Err(Error::input("this is not a link")),
            Layer::Graph if subject.link().is_some() => {
                Err(Error::input("this is a link: ask for `link`, not `graph`"))
            }
            Layer::Graph if subject.graph().is_none() => {
                Err(Error::input("this is a triangulation: ask for `dual` or `hasse`, not `graph`"))
            }
            Layer::Graph | Layer::Link => Ok(View::Graph),
            Layer::Dual => subject.triangulation().map(|_| View::Graph),
            Layer::Hasse => Ok(View::Hasse),
            Layer::Simple => Ok(View::Simple),
        }
    }
}

pub(super) fn translate(args: &Translate, session: &Session) -> Result {
    let formula = args.given.formula(&args.formula, session)?;
    let colours = args.colours.as_ref().map(|colours| {
        colours.iter().filter(|name| !name.is_empty()).map(|name| name.trim().into()).collect_vec()
    });
    session.print(formula.translated_text(args.to, args.dim, colours.as_deref())?);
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
                GraphFormat::Td => {
                    let (effort, is_cancelled) = (args.effort.time, &|| job.poll().is_err());
                    let base = match &given {
                        Some(file) => subject.narrowed(file.of(subject)?, effort, is_cancelled),
                        None => subject.decomposition_with_effort(effort, is_cancelled)?.0,
                    };
                    job.poll()?;
                    subject.decomposition_to_pace(view, &base)
                }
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
    session.print(
        args.to.notation().write_quickly(&triangulation, None)?.trim_end().to_owned() + "\n",
    );
    Ok(())
}

pub(super) fn convert(args: &Convert, session: &'static Session) {
    let (conversion, mut changes) = (&args.conversion, Changes::default());
    (changes.truncate, changes.reverse, changes.branch) =
        (args.truncate, args.reverse, args.branch);
    let notation = conversion.to.map_or(changes.notation(), TriangulationFormat::notation);
    conversion.run(session, &["result"], |job, content| {
        let subject = Subject::new(content)?.written_as(&job.label().input);
        let form = (notation, job.label().name.as_deref());
        Ok(record(job, notation, changes.write(&subject, form, &|| job.poll().is_err())?))
    });
}

pub(super) fn simplify(args: &Simplify, session: &'static Session) {
    let Simplify { conversion, seed } = args;
    let notation = conversion.to.map_or(Notation::Signature, TriangulationFormat::notation);
    conversion.run(session, &["result", "size", "original_size"], |job, content| {
        let original = content.into_triangulation()?;
        let simplified = courcelle::simplify(&original, *seed, &|| job.poll().is_err())?;
        let text = notation.write_quickly(&simplified, job.label().name.as_deref())?;
        let record = record(job, notation, text);
        Ok(record.field("size", simplified.size()).field("original_size", original.size()))
    });
}

impl Conversion {
    fn run(
        &self,
        session: &'static Session,
        columns: &'static [&'static str],
        answer: impl Fn(&Job, Content) -> Result<Record> + Sync,
    ) {
        let (inputs, kind, output) = (&self.inputs, Some(Kind::Triangulation), self.output);
        Census { session, inputs, kind, output, columns, takes_turns: false }
            .run(|job, content| answer(job, content).map(|record| job.emit(record)));
    }
}

fn record(job: &Job, notation: Notation, text: String) -> Record {
    let document = match (notation, job.label().name.as_deref()) {
        (Notation::Signature, Some(name)) if !job.is_lone() => {
            format!("{text}\t{}\n", printable(name))
        }
        (Notation::Signature, _) => format!("{text}\n"),
        _ if job.index() > 0 => format!("\n{text}"),
        _ => text.clone(),
    };
    Record::document(document).field("result", text)
}

impl TriangulationFormat {
    fn notation(self) -> Notation {
        match self {
            TriangulationFormat::Signature => Notation::Signature,
            TriangulationFormat::Snappea => Notation::SnapPea,
            TriangulationFormat::Table => Notation::Table,
        }
    }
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
