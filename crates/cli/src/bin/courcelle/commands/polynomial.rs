//! `polynomial`.

use courcelle::{GraphPolynomial, Question, Subject, Topic};
use courcelle_input::Kind;

use super::answers::{Printer, Style};
use super::columns;
use crate::args::{Polynomial, PolynomialName};
use crate::run::{Census, Session};

pub(super) fn run(args: &Polynomial, session: &'static Session) {
    let topic = Topic::GraphPolynomial(match args.name {
        PolynomialName::Tutte => GraphPolynomial::Tutte,
        PolynomialName::Chromatic => GraphPolynomial::Chromatic,
        PolynomialName::Flow => GraphPolynomial::Flow,
        PolynomialName::Reliability => GraphPolynomial::Reliability,
    });
    let (inputs, output, question) = (&args.inputs, args.output, &Question::Polynomial);
    let census = Census {
        session,
        inputs,
        kind: Some(Kind::Graph),
        output,
        columns: columns(question),
        takes_turns: false,
    };
    census.run(|job, content| {
        let subject = &Subject::new(content)?;
        let answer = args.solving.asking().ask(job, subject, topic, question)?;
        Printer { job, subject, style: Style::default(), optima: None }.print(question, answer)
    });
}
