//! `draw`.

use std::collections::BTreeMap;
use std::sync::Mutex;

use courcelle::{Answer, Marks, Question, Subject, Topic, Usage};
use courcelle_input::Kind;
use itertools::Itertools;

use super::ask::Asking;
use super::{DecompositionFile, Result};
use crate::args::{Canvas, Chart, Layer, Marked, Output, Picture, Tree};
use crate::run::{Census, Job, Session};

pub(super) fn run(picture: &Picture, session: &'static Session) -> Result {
    match picture {
        Picture::Graph(args) => diagram(Layer::Graph, args, session),
        Picture::Dual(args) => diagram(Layer::Dual, args, session),
        Picture::Hasse(args) => diagram(Layer::Hasse, args, session),
        Picture::Link(args) => diagram(Layer::Link, args, session),
        Picture::Decomposition(args) => decomposition(args, session),
        Picture::TuraevViro(args) => plot(args, session),
    }
}

impl Canvas {
    fn title(&self, job: &Job) -> String {
        let is_nameless = job.label().name.is_none() && job.label().input == "-";
        self.title
            .clone()
            .unwrap_or_else(|| if is_nameless { String::new() } else { job.label().brief() })
    }
}

fn diagram(layer: Layer, args: &Marked, session: &'static Session) -> Result {
    let canvas = &args.canvas;
    let formula =
        args.formula.as_ref().map(|path| args.given.formula(path, session)).transpose()?;
    let weights = formula.as_ref().map(|formula| args.weighting.of(formula)).transpose()?;
    let posed = formula.as_ref().zip(weights.as_ref());
    let usage = posed.map(|(formula, weights)| Usage::of(formula, weights)).unwrap_or_default();
    canvas.destination.write_of_one(
        session,
        &canvas.inputs,
        layer.kind(),
        &usage,
        |job, subject| {
            let view = layer.view(subject)?;
            let marks = match posed {
                Some((formula, weights)) => {
                    let topic = Topic::Formula { formula, weights, decomposition: None };
                    let question = args.marginals.clone().map_or(Question::Mark, Question::Shade);
                    marks(job, subject, topic, &question)?
                }
                None if args.morse => marks(job, subject, Topic::Morse, &Question::Optimise)?,
                None => Marks::default(),
            };
            subject.to_svg(view, &canvas.title(job), &marks)
        },
    )
}

fn marks(job: &Job, subject: &Subject, topic: Topic, question: &Question) -> Result<Marks> {
    match Asking::default().ask(job, subject, topic, question)? {
        Answer::Marks(marks) => Ok(*marks),
        Answer::Matching(outcome) => {
            if let Some(error) = outcome.stopped_by() {
                job.note("the matching drawn is not proved optimal");
                job.fall_short(&error.clone().into());
            }
            Ok(Marks::morse(outcome.matching()))
        }
        _ => unreachable!("{question:?} gives nothing to draw"),
    }
}

fn decomposition(args: &Tree, session: &'static Session) -> Result {
    let canvas = &args.canvas;
    let given = DecompositionFile::open(args.decomposition.as_deref())?;
    canvas.destination.write_of_one(
        session,
        &canvas.inputs,
        None,
        &Usage::default(),
        |job, subject| {
            let decomposition =
                given.as_ref().map_or_else(|| subject.decomposition(), |file| file.of(subject))?;
            subject.decomposition_to_svg(&canvas.title(job), &decomposition)
        },
    )
}

/// Plots whatever was computed, even if a limit cut a line short.
fn plot(args: &Chart, session: &'static Session) -> Result {
    const POISON: &str = "inserting does not panic";
    let orders = args.roots.orders()?;
    let lines = Mutex::new(BTreeMap::new());
    let (inputs, kind, output) = (&args.inputs, Some(Kind::Triangulation), Output::default());
    Census { session, inputs, kind, output, columns: &[], takes_turns: false }.run(
        |job, content| {
            let subject = Subject::new(content)?;
            for &r in &orders {
                let (value, _) =
                    args.roots.invariant(Asking::default(), job, &subject, r, false)?;
                let mut lines = lines.lock().expect(POISON);
                lines
                    .entry(job.index())
                    .or_insert_with(|| (job.label().brief(), Vec::new()))
                    .1
                    .push((r, value));
            }
            Ok(())
        },
    );
    let lines = lines.into_inner().expect(POISON).into_values().collect_vec();
    if lines.is_empty() {
        return Ok(());
    }
    args.destination
        .write(session, courcelle::plot_turaev_viro(&lines, args.roots.growth, args.reference)?)
}
