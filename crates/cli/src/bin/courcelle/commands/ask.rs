//! Puts questions to the library, and says on standard error what goes with the answers.

use courcelle::{Answer, Method, Question, Subject, Tally, Topic};

use super::Result;
use crate::args::{Application, Encoding, Solving};
use crate::run::Job;

/// How the questions of one command are put.
#[derive(Clone, Copy, Default)]
pub(super) struct Asking<'a> {
    pub(super) solving: Solving,
    pub(super) application: Option<&'a Application>,
    /// Whether shortcuts are left out.
    pub(super) plain: bool,
    /// Whether each move of a search's bounds gets a line.
    pub(super) logs_bounds: bool,
    pub(super) gap: Option<f64>,
}

impl Solving {
    pub(super) fn asking(self) -> Asking<'static> {
        Asking { solving: self, ..Asking::default() }
    }
}

impl Application {
    pub(super) fn asking(&self) -> Asking<'_> {
        Asking { application: Some(self), plain: self.plain, ..self.solving.asking() }
    }
}

impl Asking<'_> {
    pub(super) fn ask(
        self,
        job: &Job,
        subject: &Subject,
        topic: Topic,
        question: &Question,
    ) -> Result<Answer> {
        Ok(self.ask_each(job, subject, topic, std::slice::from_ref(question))?.swap_remove(0))
    }

    /// `--show-formula` and `--explain` speak of the first question.
    pub(super) fn ask_each(
        self,
        job: &Job,
        subject: &Subject,
        topic: Topic,
        questions: &[Question],
    ) -> Result<Vec<Answer>> {
        let tally = self.solving.stats.then(|| job.start_tally());
        let work = |options: &mso_engine::Options| {
            job.poll()?;
            let method = self.method(job, topic, options, tally.as_ref())?;
            let posed = subject.pose(topic, &method)?;
            posed.warnings().iter().for_each(|warning| job.warn(warning));
            if self.solving.show_formula {
                job.show_formula(&posed.problem(&questions[0])?);
            }
            if self.solving.explain {
                job.note(posed.explain(&questions[0])?);
            }
            let answers = questions.iter().map(|question| posed.answer(question)).collect();
            method
                .outlook()
                .filter(|_| job.has_timeout())
                .into_iter()
                .for_each(|outlook| job.note(outlook));
            answers
        };
        job.solve(work, |answers: &Vec<_>| answers.iter().all(had_room))
    }

    fn method(
        self,
        job: &Job,
        topic: Topic,
        options: &mso_engine::Options,
        tally: Option<&Tally>,
    ) -> Result<Method> {
        let (session, label) = (job.session(), (!job.is_lone()).then(|| job.label().clone()));
        let mut options = options.clone();
        if label.is_none() && matches!(topic, Topic::Formula { .. }) {
            options = options.on_search(move |best, bound| {
                let (best, bound) = (
                    best.map(|best| format!(", best found {best}")),
                    bound.map(|bound| format!(", bound {bound}")),
                );
                session.show_state(
                    None,
                    format_args!(
                        "searching{}{}",
                        best.unwrap_or_default(),
                        bound.unwrap_or_default()
                    ),
                    false,
                );
            });
        }
        let mut method = Method::new(options, tally)?
            .route(self.solving.route)
            .plain(self.plain)
            .persisting(job.has_timeout())
            .within_gap(self.gap);
        if let Some(application) = self.application {
            method = method.encoding(match application.encoding {
                Encoding::Labellings => apps::Encoding::Labellings,
                Encoding::Paper => apps::Encoding::Paper,
            });
        }
        if matches!(topic, Topic::Morse) {
            let is_logged = self.logs_bounds;
            method = method.on_bounds(move |lower, upper| {
                let text = format_args!("lower bound {lower}, upper bound {upper}");
                session.show_state(label.as_ref(), text, is_logged);
            });
        }
        Ok(method)
    }
}

/// Whether more memory would not have given a better answer.
fn had_room(answer: &Answer) -> bool {
    match answer {
        Answer::Matching(outcome) => !matches!(outcome.stopped_by(), Some(apps::Error::Memory(_))),
        Answer::Stopped(_) => false,
        _ => true,
    }
}
