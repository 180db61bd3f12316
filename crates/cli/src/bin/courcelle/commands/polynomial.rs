//! `polynomial`.

use courcelle::{Error, GraphPolynomial, Question, Subject, Topic};
use courcelle_input::Kind;

use super::answers::{Printer, Style};
use super::ask::Asking;
use super::{Result, columns};
use crate::args::{Polynomial, PolynomialName};
use crate::run::{Census, Session};

pub(super) fn run(args: &Polynomial, session: &'static Session) -> Result {
    let of_graphs = |polynomial| (Topic::GraphPolynomial(polynomial), Kind::Graph);
    let (topic, kind) = match args.name {
        PolynomialName::Jones => (Topic::Jones { colour: args.colour.unwrap_or(2) }, Kind::Link),
        _ if args.colour.is_some() || args.plain => {
            return Err(Error::input("--colour and --plain are for jones"));
        }
        PolynomialName::Tutte => of_graphs(GraphPolynomial::Tutte),
        PolynomialName::Chromatic => of_graphs(GraphPolynomial::Chromatic),
        PolynomialName::Flow => of_graphs(GraphPolynomial::Flow),
        PolynomialName::Reliability => of_graphs(GraphPolynomial::Reliability),
    };
    let asking = Asking { plain: args.plain, ..args.solving.asking() };
    let (inputs, output, question) = (&args.inputs, args.output, &Question::Polynomial);
    let census = Census {
        session,
        inputs,
        kind: Some(kind),
        output,
        columns: columns(question),
        takes_turns: false,
    };
    census.run(|job, content| {
        let subject = &Subject::new(content)?;
        let answer = asking.ask(job, subject, topic, question)?;
        Printer { job, subject, style: Style::default(), optima: None }.print(question, answer)
    });
    Ok(())
}
