//! Answers, as records.

use courcelle::{Answer, Element, Many, Polynomial, Question, Solution, Stopped, Subject};
use itertools::Itertools;
use mso_engine::semiring::Float;
use mso_engine::{BigRational, BigUint, Optimum};
use serde_json::Value as Json;
use triangulation::formats;

use super::witnesses::{self, Values, in_one_line, with_witness};
use super::{Result, marginals, matchings};
use crate::run::{Job, Record, printable};

/// What a command wants of the answers that it prints.
#[derive(Clone, Copy, Default)]
pub(super) struct Style {
    /// The most items of a list.
    pub(super) limit: usize,
    /// Whether taut structures are written as census strings.
    pub(super) as_census: bool,
    pub(super) maximises: bool,
}

pub(super) struct Printer<'a> {
    pub(super) job: &'a Job<'a>,
    pub(super) subject: &'a Subject,
    pub(super) style: Style,
    /// The number of optimal solutions, which goes with each optimum if it was asked for.
    pub(super) optima: Option<BigUint>,
}

impl Printer<'_> {
    pub(super) fn print(&self, question: &Question, answer: Answer) -> Result {
        let Printer { job, subject, .. } = *self;
        job.emit(match (answer, question) {
            (Answer::Decision(found), _) if self.style.as_census => {
                return self.list(Box::new(found.into_iter().map(Ok)), 1);
            }
            (Answer::Decision(found), _) => decision(job, found.map(|found| self.values(&found))),
            (Answer::Solutions(solutions), _) => return self.list(solutions, self.style.limit),
            (Answer::Integer(number), _) => Record::number(number),
            (Answer::Number(number), _) => Record::number(number),
            (Answer::Float(real, imaginary), _) => float(real, imaginary),
            (Answer::Polynomial(sum), _) => polynomial(job, &sum),
            (Answer::Counts(counts), Question::CountBySize(set)) => by_size(set, &counts),
            (Answer::Optima(values), Question::OptimiseBySize(set)) => {
                self.optima_by_size(set, &values)
            }
            (Answer::Optimum(None), _) => self.no_optimum(),
            (Answer::Optimum(Some(best)), _) => {
                let record = self.with_line_of_optima(self.valued(&best));
                with_witness(job, record, witnesses::named(subject, best.witness()))
            }
            (Answer::Stopped(stopped), _) => return self.fall_short(&stopped),
            (Answer::Ranked(ranked), _) => return self.rank(ranked),
            (Answer::Matching(outcome), _) => {
                return matchings::print(job, &outcome, subject.faces()?);
            }
            (Answer::Marginals(table), _) => marginals::exact(job, subject, &table)?,
            (Answer::Probabilities(table), _) => marginals::in_floats(job, subject, &table)?,
            _ => unreachable!("the command that asks {question:?} prints its answer"),
        });
        Ok(())
    }

    fn values(&self, solution: &Solution) -> Values {
        match solution {
            Solution::Values(witness) => witnesses::named(self.subject, witness),
            Solution::Angles(pairs) => witnesses::taut_sets(pairs),
            _ => unreachable!("a matching is no value of variables"),
        }
    }

    /// Emits a record for each solution. If there is none, JSON and CSV have a row that says so.
    fn list(&self, solutions: Many<Solution>, limit: usize) -> Result {
        let (job, mut solutions) = (self.job, solutions.peekable());
        if solutions.peek().is_none() {
            job.emit(Record::default().field("result", false));
            return Ok(());
        }
        let mut census = None;
        if self.style.as_census {
            census = Some(formats::write_census_string(self.subject.triangulation()?.0)?);
        }
        for solution in solutions.take(limit) {
            job.poll()?;
            job.emit(match (solution?, &census) {
                (Solution::Matching(matching), _) => {
                    matchings::sample(&matching, self.subject.faces()?)
                }
                (Solution::Angles(angles), Some(write)) => {
                    let text = write(&angles);
                    // With no label before it, a line can be read as input.
                    Record::document(format!("{text}\n"))
                        .field("result", true)
                        .field("witness", text)
                }
                (solution, _) => match self.values(&solution) {
                    values if job.is_plain() && !values.is_empty() => {
                        Record::default().line(in_one_line(&values))
                    }
                    values => decision(job, Some(values)),
                },
            });
        }
        Ok(())
    }

    fn rank(&self, ranked: Many<Optimum<Element>>) -> Result {
        let (job, mut ranked) = (self.job, ranked.peekable());
        match ranked.peek() {
            None => job.emit(self.no_optimum()),
            Some(_) if job.is_plain() => job.emit(self.with_line_of_optima(Record::default())),
            Some(_) => {}
        }
        for next in ranked.take(self.style.limit) {
            job.poll()?;
            let next = next?;
            let values = witnesses::named(self.subject, next.witness());
            job.emit(match job.is_plain() {
                true => {
                    Record::default().cells(vec![next.value().to_string(), in_one_line(&values)])
                }
                false => with_witness(job, self.valued(&next), values),
            });
        }
        Ok(())
    }

    /// What was found goes beside the error, and never where the optimum would.
    fn fall_short(&self, stopped: &Stopped) -> Result {
        let (job, mut record, mut lines) = (self.job, Record::default(), Vec::new());
        if let Some(best) = stopped.incumbent() {
            let values = witnesses::named(self.subject, best.witness());
            lines.extend([
                format!("best found, not proved optimal: {}", best.value()),
                in_one_line(&values),
            ]);
            record = with_witness(job, record.exact("incumbent", best.value()), values);
        }
        if let Some(bound) = stopped.bound() {
            lines.push(format!("no solution is better than {bound}"));
            record = record.exact("bound", bound);
        }
        job.fail(record, stopped.cause());
        if !job.is_json() && !lines.is_empty() {
            job.note(lines.iter().map(|line| printable(line)).join("\n"));
        }
        Ok(())
    }

    fn optima_by_size(&self, set: &str, values: &[Option<BigRational>]) -> Record {
        let found = values.iter().flatten();
        let best = if self.style.maximises { found.max() } else { found.min() };
        let record = best.map_or(
            Record::default().line("no solution").field("result", Json::Null),
            Record::number,
        );
        let lines = values
            .iter()
            .enumerate()
            .filter_map(|(size, value)| Some(format!("|{set}| = {size}: {}", value.as_ref()?)));
        let texts = values.iter().map(|value| value.as_ref().map(BigRational::to_string));
        lines.fold(record, Record::line).field("by_size", texts.collect_vec())
    }

    fn valued(&self, best: &Optimum<Element>) -> Record {
        self.with_optima(Record::number(best.value()))
    }

    fn no_optimum(&self) -> Record {
        let record = Record::default().line("no solution").field("result", Json::Null);
        self.with_optima(record).field("witness", Json::Null)
    }

    fn with_optima(&self, record: Record) -> Record {
        self.optima.iter().fold(record, |record, count| record.exact("optima", count))
    }

    fn with_line_of_optima(&self, record: Record) -> Record {
        self.optima
            .iter()
            .fold(record, |record, count| record.line(format_args!("optima: {count}")))
    }
}

fn decision(job: &Job, values: Option<Values>) -> Record {
    let record = Record::default().line(values.is_some()).field("result", values.is_some());
    values.into_iter().fold(record, |record, values| with_witness(job, record, values))
}

pub(super) fn complex_text(real: Float, imaginary: Float) -> String {
    let sign = if imaginary.to_string().starts_with('-') { "" } else { "+" };
    format!("{real}{sign}{imaginary}i")
}

fn float(real: Float, imaginary: Option<Float>) -> Record {
    let record = Record::default().float("result", real.to_json_number());
    let Some(imaginary) = imaginary else { return record.line(real) };
    record.line(complex_text(real, imaginary)).float("imaginary", imaginary.to_json_number())
}

fn polynomial(job: &Job, polynomial: &Polynomial) -> Record {
    if job.is_plain() {
        return Record::default().line(polynomial);
    }
    let exponent = |own: i64| match polynomial.has_halves() {
        true => Json::from(own as f64 / 2.0),
        false => Json::from(own),
    };
    let term = |(coefficient, exponents): (BigRational, Vec<i64>)| {
        Json::from_iter(
            [coefficient.to_string().into()].into_iter().chain(exponents.into_iter().map(exponent)),
        )
    };
    let record = Record::default()
        .field("result", polynomial.to_string())
        .field("variables", polynomial.variables());
    record.field("terms", Json::from_iter(polynomial.terms().into_iter().map(term)))
}

fn by_size(set: &str, counts: &[BigUint]) -> Record {
    let total = Record::number(counts.iter().sum::<BigUint>());
    let counts = counts.iter().map(BigUint::to_string).collect_vec();
    let occurring = counts.iter().enumerate().filter(|(_, count)| *count != "0");
    let lines = occurring.map(|(size, count)| format!("|{set}| = {size}: {count}"));
    lines.fold(total, Record::line).field("by_size", counts)
}
