//! `check`, `count`, `optimise`, `evaluate`, `sample` and `marginals`.

use courcelle::{Answer, Error, Question, Subject, Topic, Usage, Variables};

use super::answers::{Printer, Style};
use super::ask::Asking;
use super::{DecompositionFile, Result, columns, is_long, weights};
use crate::args::{Check, Count, Evaluate, Marginals, Mode, Optimise, Posing, Sample};
use crate::run::{Census, Session};

pub(super) fn check(args: &Check, session: &'static Session) -> Result {
    let limit = args.listing.wanted();
    let question = if limit.is_some() { Question::List } else { Question::Decide };
    run(&args.posing, (None, &[]), &[question], Extent { limit, gap: None }, session)
}

pub(super) fn count(args: &Count, session: &'static Session) -> Result {
    let limit = args.listing.wanted();
    let question = match &args.by_size {
        _ if limit.is_some() => Question::List,
        Some(set) => Question::CountBySize(set.clone()),
        None => Question::Count,
    };
    run(&args.posing, (None, &[]), &[question], Extent { limit, gap: None }, session)
}

pub(super) fn optimise(args: &Optimise, session: &'static Session) -> Result {
    let mut questions = Vec::from_iter(args.count.then_some(Question::CountOptima));
    questions.push(match &args.by_size {
        Some(set) => Question::OptimiseBySize(set.clone()),
        None if args.best.is_some() => Question::Rank,
        None => Question::Optimise,
    });
    run(
        &args.posing,
        (args.weights.as_deref(), &args.weight),
        &questions,
        Extent { limit: args.best, gap: args.gap },
        session,
    )
}

pub(super) fn sample(args: &Sample, session: &'static Session) -> Result {
    let question = Question::Sample { seed: args.seed, optimal: args.optimal };
    run(
        &args.posing,
        args.weighting.sources(),
        &[question],
        Extent { limit: Some(args.count), gap: None },
        session,
    )
}

pub(super) fn marginals(args: &Marginals, session: &'static Session) -> Result {
    let question = if args.float { Question::Probabilities } else { Question::Marginals };
    run(&args.posing, args.weighting.sources(), &[question], Extent::default(), session)
}

pub(super) fn evaluate(args: &Evaluate, session: &'static Session) -> Result {
    let mode = match args.mode {
        Mode::Sum => mso_engine::Mode::Sum,
        Mode::Product => mso_engine::Mode::Product,
    };
    let question = match args.modulus {
        _ if !args.variables.is_empty() => {
            let variables =
                args.modulus.into_iter().fold(Variables::new(&args.variables)?, Variables::modulo);
            let rooted =
                args.root_of.as_deref().into_iter().try_fold(variables, Variables::with_root_of)?;
            Question::EvaluatePolynomial(mode, rooted)
        }
        Some(field) => Question::EvaluateModulo(mode, field),
        None if args.float => Question::EvaluateInFloats(mode),
        None => Question::Evaluate(mode),
    };
    run(
        &args.posing,
        (args.weights.as_deref(), &args.weight),
        &[question],
        Extent::default(),
        session,
    )
}

/// How far to go: the most items of a list, and the gap at which a search may stop.
#[derive(Default)]
struct Extent {
    limit: Option<usize>,
    gap: Option<f64>,
}

/// Prints the answer to the last question, for each input. One before it counts the optima.
fn run(
    args: &Posing,
    (file, flags): super::WeightSources,
    questions: &[Question],
    Extent { limit, gap }: Extent,
    session: &'static Session,
) -> Result {
    let question = questions.last().expect("there is a question");
    let formula = &args.given.formula(&args.formula, session)?;
    let decomposition = DecompositionFile::open(args.decomposition.as_deref())?;
    let optimises = matches!(
        question,
        Question::Optimise
            | Question::OptimiseBySize(_)
            | Question::Rank
            | Question::Sample { optimal: true, .. }
    );
    if optimises && formula.problem().objective().is_none() {
        return Err(Error::input(format!(
            "{}: the formula has no objective: add a `minimise` or `maximise` item",
            args.formula.display()
        )));
    }
    let weights = &weights(formula, file, flags)?;
    let usage = Usage::of(formula, weights);

    let (inputs, kind, output) = (&args.inputs, formula.kind(), args.output);
    let (columns, takes_turns) = (columns(&questions[0]), is_long(question));
    let maximises = formula
        .problem()
        .objective()
        .is_some_and(|own| own.direction() == mso::Direction::Maximise);
    let style = Style { limit: limit.unwrap_or_default(), maximises, ..Style::default() };
    Census { session, inputs, kind, output, columns, takes_turns }.run_using(
        &usage,
        |job, content| {
            let subject = &Subject::new(content)?.into_kind(kind)?.written_as(&job.label().input);
            let decomposition = decomposition.as_ref().map(|file| file.of(subject)).transpose()?;
            let topic = Topic::Formula { formula, weights, decomposition: decomposition.as_ref() };
            let mut answers =
                Asking { gap, ..args.solving.asking() }.ask_each(job, subject, topic, questions)?;
            let answer = answers.pop().expect("there is a question");
            let optima = match answers.pop() {
                Some(Answer::Integer(count)) => Some(count),
                _ => None,
            };
            Printer { job, subject, style, optima }.print(question, answer)
        },
    );
    Ok(())
}
