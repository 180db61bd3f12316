//! `draw`.

use std::collections::BTreeMap;
use std::sync::Mutex;

use apps::{Settings, TuraevViro};
use courcelle::{Marks, Route, Subject, Weights};
use courcelle_input::Kind;
use itertools::Itertools;
use mso_engine::Options;

use super::{DecompositionFile, Result};
use crate::args::{Canvas, Chart, Layer, Marked, Output, Picture, Tree};
use crate::run::{Census, Job, Session, Usage};

pub(super) fn run(picture: &Picture, session: &'static Session) -> Result {
    match picture {
        Picture::Graph(args) => diagram(Layer::Graph, args, session),
        Picture::Dual(args) => diagram(Layer::Dual, args, session),
        Picture::Hasse(args) => diagram(Layer::Hasse, args, session),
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
    let mut usage = formula.as_ref().map(Usage::of).unwrap_or_default();
    usage.attributes.extend(weights.iter().flat_map(Weights::attributes));
    canvas.destination.write_of_one(
        session,
        &canvas.inputs,
        layer.kind(),
        &usage,
        |job, subject| {
            let view = layer.view(subject)?;
            let marks = job.solve(|options| match formula.as_ref().zip(weights.as_ref()) {
                Some((formula, weights)) => {
                    let solver =
                        subject.solver(formula, Route::Direct, None)?.with_options(options.clone());
                    match &args.marginals {
                        Some(only) => Marks::marginals(
                            &weights.probabilities(subject, &solver)?,
                            only.as_deref(),
                        ),
                        None => Marks::solution(&solver),
                    }
                }
                None if args.morse => matching(job, subject, options),
                None => Ok(Marks::default()),
            })?;
            subject.to_svg(view, &canvas.title(job), &marks)
        },
    )
}

fn matching(job: &Job, subject: &Subject, options: &Options) -> Result<Marks> {
    let settings = Settings::default().options(options.clone());
    let outcome = subject.morse(&settings)?.persisting(job.has_timeout()).optimise()?;
    if let Some(error) = outcome.stopped_by() {
        job.note("the matching drawn is not proved optimal");
        job.fall_short(&error.clone().into());
    }
    Ok(Marks::morse(outcome.matching()))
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
            let triangulation = content.into_triangulation()?;
            for &r in &orders {
                let value = job.solve(|options| {
                    job.poll()?;
                    let settings = Settings::default().options(options.clone());
                    Ok(TuraevViro::new(&triangulation, r, args.roots.root, &settings)?.value()?)
                })?;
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
