//! `check`, `count`, `optimise` and `evaluate`.

use std::path::Path;

use courcelle::{Element, Error, Formula, Subject, Weights};
use itertools::Itertools;
use mso_engine::{BigUint, Question, Solver};
use serde_json::Value;

use super::solutions::{decision, list, named, with_witness};
use super::{DecompositionFile, Result};
use crate::args::{Check, Count, Evaluate, Mode, Optimise, Posing};
use crate::run::{Census, Job, Record, Session, Usage};

const WITH_WITNESS: &[&str] = &["result", "witness"];

pub(super) fn check(args: &Check, session: &'static Session) -> Result {
    let posed = Posed::new(&args.posing, session)?;
    if let Some(limit) = args.listing.wanted() {
        return posed.list(limit);
    }
    posed.ask(Question::Existence, WITH_WITNESS, |job, subject, solver| {
        Ok(decision(job, solver.decide()?.map(|witness| named(subject, &witness))))
    })
}

pub(super) fn count(args: &Count, session: &'static Session) -> Result {
    let posed = Posed::new(&args.posing, session)?;
    match (args.listing.wanted(), &args.by_size) {
        (Some(limit), _) => posed.list(limit),
        (None, None) => posed
            .ask(Question::Sum, &["result"], |_, _, solver| Ok(Record::number(solver.count()?))),
        (None, Some(set)) => posed.ask(Question::Sum, &["result", "by_size"], |_, _, solver| {
            let counts = solver.count_by_size(set)?;
            let total = Record::number(counts.iter().sum::<BigUint>());
            let counts = counts.iter().map(BigUint::to_string).collect_vec();
            let occurring = counts.iter().enumerate().filter(|(_, count)| *count != "0");
            let lines = occurring.map(|(size, count)| format!("|{set}| = {size}: {count}"));
            Ok(lines.fold(total, Record::line).field("by_size", counts))
        }),
    }
}

pub(super) fn optimise(args: &Optimise, session: &'static Session) -> Result {
    let posed = Posed::new(&args.posing, session)?;
    if posed.formula.problem().objective().is_none() {
        return Err(Error::input(format!(
            "{}: the formula has no objective: add a `minimise` or `maximise` item",
            args.posing.formula.display()
        )));
    }
    let is_weighted = args.weights.is_some() || !args.weight.is_empty();
    let weights =
        is_weighted.then(|| posed.weights(args.weights.as_deref(), &args.weight)).transpose()?;
    let posed = posed.weighted_by(weights.as_ref());
    posed.ask(Question::Existence, WITH_WITNESS, |job, subject, solver| {
        let optimum = match &weights {
            Some(weights) => weights.optimise(subject, solver)?,
            None => solver.optimise()?,
        };
        Ok(match optimum {
            Some(best) => {
                with_witness(job, Record::number(best.value()), named(subject, best.witness()))
            }
            None => Record::default()
                .line("no solution")
                .field("result", Value::Null)
                .field("witness", Value::Null),
        })
    })
}

pub(super) fn evaluate(args: &Evaluate, session: &'static Session) -> Result {
    let posed = Posed::new(&args.posing, session)?;
    let weights = posed.weights(args.weights.as_deref(), &args.weight)?;
    let posed = posed.weighted_by(Some(&weights));
    let mode = match args.mode {
        Mode::Sum => mso_engine::Mode::Sum,
        Mode::Product => mso_engine::Mode::Product,
    };
    posed.ask(Question::Sum, &["result"], |_, subject, solver| {
        Ok(match args.modulus {
            Some(field) => Record::number(weights.evaluate_modulo(subject, solver, mode, field)?),
            None => Record::number(weights.evaluate(subject, solver, mode)?),
        })
    })
}

/// A formula, ready to be put to each input.
struct Posed<'a> {
    args: &'a Posing,
    session: &'static Session,
    formula: Formula,
    decomposition: Option<DecompositionFile>,
    weights: Option<&'a Weights>,
}

impl<'a> Posed<'a> {
    fn new(args: &'a Posing, session: &'static Session) -> Result<Self> {
        let formula = args.given.formula(&args.formula)?;
        let decomposition = DecompositionFile::open(args.decomposition.as_deref())?;
        Ok(Posed { args, session, formula, decomposition, weights: None })
    }

    fn weighted_by(self, weights: Option<&'a Weights>) -> Self {
        Posed { weights, ..self }
    }

    fn weights(&self, file: Option<&Path>, flags: &[(String, String)]) -> Result<Weights> {
        let defaults = flags.iter().map(|(variable, weight)| (&**variable, None, &**weight));
        let defaults = Weights::from_fields(defaults, &self.formula)?;
        let Some(path) = file else { return Ok(defaults) };
        let file = path.to_string_lossy();
        let weights = Weights::parse(&courcelle_input::read_text(path)?, &file, &self.formula)?;
        if weights.is_empty() {
            return Err(Error::input(format!(
                "{file}: it has no weights; a line such as `X * 1` gives all of X the same one"
            )));
        }
        Ok(weights.and(defaults))
    }

    fn ask(
        &self,
        question: Question,
        columns: &[&'static str],
        answer: impl Fn(&Job, &Subject, &Solver<Element>) -> Result<Record> + Sync,
    ) -> Result {
        self.run(question, columns, false, |job, subject, solver| {
            answer(job, subject, solver).map(|record| job.emit(record))
        });
        Ok(())
    }

    fn list(&self, limit: usize) -> Result {
        self.run(Question::Sum, WITH_WITNESS, true, |job, subject, solver| {
            list(job, solver.solutions()?.map(|witness| named(subject, &witness)), limit)
        });
        Ok(())
    }

    fn run(
        &self,
        question: Question,
        columns: &[&'static str],
        takes_turns: bool,
        answer: impl Fn(&Job, &Subject, &Solver<Element>) -> Result + Sync,
    ) {
        let Posing { inputs, output, solving, .. } = self.args;
        let (session, kind, output) = (self.session, self.formula.kind(), *output);
        let mut usage = Usage::of(&self.formula);
        usage.attributes.extend(self.weights.into_iter().flat_map(Weights::attributes));
        Census { session, inputs, kind, output, columns, takes_turns }.run_using(
            &usage,
            |job, content| {
                let subject = Subject::new(content)?;
                let decomposition =
                    self.decomposition.as_ref().map(|file| file.of(&subject)).transpose()?;
                job.solve(|options| {
                    let solver =
                        subject.solver(&self.formula, solving.route, decomposition.as_ref())?;
                    let solver = solver.with_options(options.clone());
                    if solving.show_formula {
                        job.show_formula(solver.problem());
                    }
                    if solving.explain {
                        job.note(solver.explain(question)?);
                    }
                    answer(job, &subject, &solver)
                })
            },
        );
    }
}
