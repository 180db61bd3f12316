//! `check`, `count`, `optimise`, `evaluate`, `sample` and `marginals`.

use courcelle::{Element, Error, Formula, Subject, Weights};
use itertools::Itertools;
use mso_engine::{BigUint, Optimum, Question, Solver};
use serde_json::Value;

use super::marginals::{Total, of_formula};
use super::solutions::{decision, in_one_line, list, named, with_witness};
use super::{DecompositionFile, Result, weights};
use crate::args::{Check, Count, Evaluate, Marginals, Mode, Optimise, Posing, Sample};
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
    posed.require_objective()?;
    let weights = weights(&posed.formula, args.weights.as_deref(), &args.weight)?;
    let columns = if args.count { &["result", "optima", "witness"] } else { WITH_WITNESS };
    let question =
        if args.count || args.best.is_some() { Question::Sum } else { Question::Existence };
    let posed = posed.weighted_by(&weights);
    posed.run(question, columns, args.best.is_some(), |job, subject, solver| {
        let optima = args.count.then(|| weights.count_optima(subject, solver)).transpose()?;
        let counted = |record: Record| {
            optima.iter().fold(record, |record, count| record.exact("optima", count))
        };
        let in_words = |record: Record| {
            optima.iter().fold(record, |record, count| record.line(format_args!("optima: {count}")))
        };
        let valued = |best: &Optimum<Element>| counted(Record::number(best.value()));
        let none = || {
            counted(Record::default().line("no solution").field("result", Value::Null))
                .field("witness", Value::Null)
        };
        let Some(limit) = args.best else {
            let best = if weights.is_empty() {
                solver.optimise()?
            } else {
                weights.optimise(subject, solver)?
            };
            job.emit(best.map_or_else(none, |best| {
                with_witness(job, in_words(valued(&best)), named(subject, best.witness()))
            }));
            return Ok(());
        };
        let mut ranked = weights.ranked(subject, solver)?.peekable();
        match ranked.peek() {
            None => job.emit(none()),
            Some(_) if job.is_plain() => job.emit(in_words(Record::default())),
            Some(_) => {}
        }
        for next in ranked.take(limit) {
            job.poll()?;
            let next = next?;
            let solution = named(subject, next.witness());
            job.emit(match job.is_plain() {
                true => {
                    Record::default().cells(vec![next.value().to_string(), in_one_line(&solution)])
                }
                false => with_witness(job, valued(&next), solution),
            });
        }
        Ok(())
    });
    Ok(())
}

pub(super) fn sample(args: &Sample, session: &'static Session) -> Result {
    let posed = Posed::new(&args.posing, session)?;
    if args.optimal {
        posed.require_objective()?;
    }
    let weights = args.weighting.of(&posed.formula)?;
    posed.weighted_by(&weights).run(Question::Sum, WITH_WITNESS, true, |job, subject, solver| {
        let samples = match args.optimal {
            true => weights.optimal_samples(subject, solver, args.seed)?,
            false => weights.samples(subject, solver, args.seed)?,
        };
        list(job, samples.map(|witness| named(subject, &witness)), args.count)
    });
    Ok(())
}

pub(super) fn marginals(args: &Marginals, session: &'static Session) -> Result {
    let posed = Posed::new(&args.posing, session)?;
    let (weights, columns) = (args.weighting.of(&posed.formula)?, Total::columns(args.float));
    posed.weighted_by(&weights).ask(Question::Sum, columns, |job, subject, solver| {
        if args.float {
            let found = weights.probabilities(subject, solver)?;
            return of_formula(job, subject, &found, Total::Float(*found.total()), |&each| {
                each.into()
            });
        }
        let found = weights.marginals(subject, solver)?;
        let total = Total::Exact(found.total().to_string());
        of_formula(job, subject, &found, total, |each| each.to_string().into())
    })
}

pub(super) fn evaluate(args: &Evaluate, session: &'static Session) -> Result {
    let posed = Posed::new(&args.posing, session)?;
    let weights = weights(&posed.formula, args.weights.as_deref(), &args.weight)?;
    let posed = posed.weighted_by(&weights);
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
        let formula = args.given.formula(&args.formula, session)?;
        let decomposition = DecompositionFile::open(args.decomposition.as_deref())?;
        Ok(Posed { args, session, formula, decomposition, weights: None })
    }

    fn weighted_by(self, weights: &'a Weights) -> Self {
        Posed { weights: Some(weights), ..self }
    }

    fn require_objective(&self) -> Result {
        match self.formula.problem().objective() {
            Some(_) => Ok(()),
            None => Err(Error::input(format!(
                "{}: the formula has no objective: add a `minimise` or `maximise` item",
                self.args.formula.display()
            ))),
        }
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
                let subject = Subject::new(content)?.written_as(&job.label().input);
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
