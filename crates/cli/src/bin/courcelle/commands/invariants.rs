//! `state-sum` and `homomorphisms`, and the table of results that they share with `turaev-viro`.

use courcelle::{Answer, Question, Subject, Topic};
use courcelle_input::Kind;
use itertools::Itertools;

use super::Result;
use super::answers::complex_text;
use crate::args::{Homomorphisms, StateSum, Tabulation};
use crate::run::{Census, Job, Record, Session};

impl Tabulation {
    /// The first so many `columns` say what was asked.
    pub(super) fn run(
        &self,
        session: &'static Session,
        (columns, asking): (&[&'static str], usize),
        answer: impl Fn(&Job, &Subject) -> Result + Sync,
    ) -> Result {
        let (inputs, kind) = (&self.application.inputs, Some(Kind::Triangulation));
        let mut output = self.application.output;
        if let Some(path) = &self.resume {
            let is_json =
                path.extension().is_some_and(|own| own.to_string_lossy().contains("json"));
            output.json |= is_json && !output.csv;
            output.csv = !output.json;
            session.resume(path, output.json, (columns, asking))?;
        }
        Census { session, inputs, kind, output, columns, takes_turns: false }.run(
            |job, content| answer(job, &Subject::new(content)?.written_as(&job.label().input)),
        );
        Ok(())
    }

    /// For an invariant that has one row for each input.
    fn run_once(
        &self,
        session: &'static Session,
        columns: (&[&'static str], usize),
        (topic, question): (Topic, Question),
        asked: impl Fn() -> Record + Sync,
        answered: impl Fn(&Job, Record, Answer) -> Record + Sync,
    ) -> Result {
        self.run(session, columns, |job, subject| {
            if job.earlier_row(asked()).is_none() {
                match self.application.asking().ask(job, subject, topic, &question) {
                    Ok(answer) => job.emit(answered(job, asked(), answer)),
                    Err(error) => job.fail(asked(), &error),
                }
            }
            Ok(())
        })
    }
}

pub(super) fn state_sum(args: &StateSum, session: &'static Session) -> Result {
    let &StateSum { category: ref name, reverse, exact, ref tabulation } = args;
    let category = &courcelle::open_category(name)?;
    if exact && !category.is_exact() {
        return Err(courcelle::Error::input(
            "--exact needs a built-in category or a cocycle, and not decimals",
        ));
    }
    let mut columns = vec!["category", "reversed", "result", "imaginary", "uncertainty"];
    columns.extend(if exact { &["order", "coefficients"][..] } else { &[] });
    let asked =
        || Record::default().field("category", name.to_string_lossy()).field("reversed", reverse);
    let answered = |job: &Job, record: Record, answer| {
        let Answer::StateSum(value, polynomial) = answer else {
            unreachable!("a state sum was asked for")
        };
        if !value.is_within_tolerance() {
            job.warn(&format!(
                "the digits of the symbols leave the value uncertain by {}",
                value.uncertainty()
            ));
        }
        let ([re, im], [real, imaginary]) = (value.parts(), value.to_json_numbers());
        let mut cells =
            vec![if im.to_string() == "0" { re.to_string() } else { complex_text(re, im) }];
        let mut record = record
            .float("result", real)
            .float("imaginary", imaginary)
            .float("uncertainty", value.uncertainty());
        if let Some(polynomial) = polynomial {
            let (order, coefficients) = (polynomial.order(), polynomial.coefficients());
            let has_q = coefficients[1..].iter().any(|own| *own != Default::default());
            cells.push(if has_q {
                format!("{polynomial}, where q = exp(2πi/{order})")
            } else {
                polynomial.to_string()
            });
            record = record
                .field("order", order)
                .field("coefficients", coefficients.iter().map(ToString::to_string).collect_vec());
        }
        record.cells(cells)
    };
    let question = (Topic::StateSum { category, reversed: reverse }, Question::Invariant { exact });
    tabulation.run_once(session, (&columns, 2), question, asked, answered)
}

pub(super) fn homomorphisms(args: &Homomorphisms, session: &'static Session) -> Result {
    let group = &courcelle::open_group(&args.group)?;
    let (question, columns): (_, &[_]) = match args.onto {
        true => (Question::CountOnto, &["group", "result", "onto"]),
        false => (Question::Count, &["group", "result"]),
    };
    let asked = || Record::default().field("group", &*args.group);
    let answered = |_: &Job, record: Record, answer| match answer {
        Answer::Integer(count) => record.line(&count).exact("result", count),
        Answer::Counts(counts) => {
            let cells = vec![counts[0].to_string(), format!("{} onto", counts[1])];
            record.cells(cells).exact("result", &counts[0]).exact("onto", &counts[1])
        }
        _ => unreachable!("counts were asked for"),
    };
    args.tabulation.run_once(
        session,
        (columns, 1),
        (Topic::Homomorphisms(group), question),
        asked,
        answered,
    )
}
