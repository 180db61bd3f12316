//! `taut` and `morse`.

use courcelle::{Question, Subject, Topic};
use courcelle_input::Kind;

use super::answers::{Printer, Style};
use super::{Result, columns, is_long};
use crate::args::{Application, Morse, Sampling, Taut};
use crate::run::{Census, Job, Session};

impl Application {
    fn run(
        &self,
        session: &'static Session,
        columns: &[&'static str],
        takes_turns: bool,
        answer: impl Fn(&Job, &Subject) -> Result + Sync,
    ) {
        let (inputs, kind, output) = (&self.inputs, Some(Kind::Triangulation), self.output);
        Census { session, inputs, kind, output, columns, takes_turns }
            .run(|job, content| answer(job, &Subject::new(content)?));
    }
}

pub(super) fn taut(args: &Taut, session: &'static Session) {
    let (application, Sampling { sample, seed }) = (&args.application, args.sampling);
    let limit = args.listing.wanted().or(sample);
    let question = match limit {
        Some(_) if sample.is_some() => Question::Sample { seed, optimal: false },
        Some(_) => Question::List,
        None if args.float => Question::Probabilities,
        None if args.marginals => Question::Marginals,
        None if args.count => Question::Count,
        None => Question::Decide,
    };
    let style =
        Style { limit: limit.unwrap_or_default(), as_census: args.census, ..Style::default() };
    application.run(session, columns(&question), is_long(&question), |job, subject| {
        let answer = application.asking().ask(job, subject, Topic::Taut, &question)?;
        Printer { job, subject, style, optima: None }.print(&question, answer)
    });
}

pub(super) fn morse(args: &Morse, session: &'static Session) {
    let (application, Sampling { sample, seed }) = (&args.application, args.sampling);
    let (question, columns): (_, &[_]) = match sample {
        Some(_) => {
            (Question::Sample { seed, optimal: args.optimal }, &["result", "vector", "witness"])
        }
        None if args.count => (Question::Count, &["result"]),
        None => (
            Question::Optimise,
            &["result", "vector", "optimal", "lower_bound", "upper_bound", "witness", "stopped_by"],
        ),
    };
    let style = Style { limit: sample.unwrap_or_default(), ..Style::default() };
    let mut asking = application.asking();
    asking.logs_bounds = args.progress;
    application.run(session, columns, is_long(&question), |job, subject| {
        let answer = asking.ask(job, subject, Topic::Morse, &question)?;
        Printer { job, subject, style, optima: None }.print(&question, answer)
    });
}
