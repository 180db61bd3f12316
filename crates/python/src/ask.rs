//! Every question about a formula or an application.

use std::sync::Arc;

use courcelle_library::mso_engine::Mode;
use courcelle_library::mso_engine::semiring::PrimeField;
use courcelle_library::{
    Element, Error, Given, GraphPolynomial, Question, Share, Subject, Topic, Usage, Variables,
    Weights, open_category, open_group,
};
use pyo3::prelude::*;

use crate::answers::{Converter, Value};
use crate::data::{Data, Decomposition};
use crate::drawing::Canvas;
use crate::facts::Tally;
use crate::formula::Formula;
use crate::run::{Keywords, Result, Run};

/// An element by its name, or an arc by its index.
#[derive(FromPyObject)]
enum Place {
    Arc(usize),
    Name(String),
}

/// The element or `None` for the default, and its value.
type Entry = (Option<Place>, String);

fn named((place, value): &Entry, subject: &Subject) -> (Option<String>, String) {
    let name = place.as_ref().map(|place| match place {
        Place::Arc(arc) => subject.name(Element::Arc(*arc)),
        Place::Name(name) => name.clone(),
    });
    (name, value.clone())
}

/// A formula with all that is given to it.
#[derive(FromPyObject)]
struct Supplied {
    #[pyo3(from_py_with = parsed)]
    formula: Arc<courcelle_library::Formula>,
    given: Vec<(String, Vec<Entry>)>,
    /// Each is a variable, and an entry of its weights.
    lines: Vec<(String, Entry)>,
    decomposition: Option<Decomposition>,
}

fn parsed(formula: &Bound<'_, PyAny>) -> PyResult<Arc<courcelle_library::Formula>> {
    Ok(formula.cast::<Formula>()?.get().0.clone())
}

/// A topic on an input. Only a formula has `supplied`, and only Turaev-Viro `r` and `root`. The
/// `algebra` names the category of a state sum, or the group of homomorphisms.
#[derive(FromPyObject)]
pub(crate) struct Posed {
    topic: String,
    data: Data,
    keywords: Keywords,
    supplied: Option<Supplied>,
    r: u32,
    root: u32,
    algebra: String,
    reverse: bool,
    /// That of a Jones polynomial.
    colour: u32,
}

/// A question by its name, with the arguments of all questions.
#[derive(FromPyObject)]
pub(crate) struct Asked {
    name: String,
    variable: Option<String>,
    seed: u64,
    optimal: bool,
    mode: String,
    modulus: Option<u64>,
    /// How many slices, or how many items of a list to find at once. Without it a list is lazy.
    count: Option<usize>,
    slice: Option<String>,
    /// Whether the plan is wanted in place of the answer.
    explain: bool,
    gap: Option<f64>,
    canvas: Option<Canvas>,
    variables: Vec<String>,
    root_of: Option<String>,
    /// One part of the work on a polynomial with the number of parts, or else the answers of all.
    share: Option<(usize, usize)>,
    shares: Option<Vec<Vec<u64>>>,
}

impl Asked {
    fn question(&self) -> Result<Question> {
        let mode = if self.mode == "product" { Mode::Product } else { Mode::Sum };
        let field = |prime: u64| {
            PrimeField::new(prime)
                .ok_or_else(|| Error::input(format!("the modulus {prime} is not a prime")))
        };
        Ok(match (&*self.name, self.modulus.map(field).transpose()?) {
            ("check", _) => Question::Decide,
            ("list", _) => Question::List,
            ("count", _) => Question::Count,
            ("count_onto", _) => Question::CountOnto,
            ("count_by_size", _) => {
                Question::CountBySize(self.variable.clone().unwrap_or_default())
            }
            ("optimise", _) => Question::Optimise,
            ("optimise_by_size", _) => {
                Question::OptimiseBySize(self.variable.clone().unwrap_or_default())
            }
            ("count_optima", _) => Question::CountOptima,
            ("best", _) => Question::Rank,
            ("sample", _) => Question::Sample { seed: self.seed, optimal: self.optimal },
            ("marginals", _) => Question::Marginals,
            ("probabilities", _) => Question::Probabilities,
            ("evaluate", None) => Question::Evaluate(mode),
            ("evaluate", Some(field)) => Question::EvaluateModulo(mode, field),
            ("evaluate_in_floats", _) => Question::EvaluateInFloats(mode),
            ("evaluate_polynomial", field) => {
                let variables =
                    field.into_iter().fold(Variables::new(&self.variables)?, Variables::modulo);
                Question::EvaluatePolynomial(
                    mode,
                    self.root_of
                        .as_deref()
                        .into_iter()
                        .try_fold(variables, Variables::with_root_of)?,
                )
            }
            ("own_polynomial", _) => Question::Polynomial,
            ("invariant", _) => Question::Invariant { exact: false },
            ("polynomial", _) => Question::Invariant { exact: true },
            ("slices", _) => Question::Slices(self.count.unwrap_or(1)),
            ("mark", _) => Question::Mark,
            ("shade", _) => Question::Shade(self.variable.clone()),
            (other, _) => return Err(Error::input(format!("`{other}` is not a question"))),
        })
    }
}

/// The answer and the warnings.
type Reply = (Value, Vec<String>);

#[pyfunction]
pub(crate) fn ask(
    py: Python<'_>,
    mut posed: Posed,
    asked: Asked,
    tally: Option<&Tally>,
) -> PyResult<Reply> {
    let (keywords, tally) = (std::mem::take(&mut posed.keywords), tally.map(|tally| &tally.0));
    keywords.run_with_tally(py, tally, move |run| {
        let Posed { topic, data, supplied, r, root, algebra, reverse, .. } = &posed;
        let is_directed = supplied.as_ref().is_some_and(|each| each.formula.is_directed());
        let subject = &Arc::new(data.build(is_directed)?);
        let reply = |topic| reply(subject, topic, &asked, run);
        let Some(supplied) = supplied else {
            return reply(match &**topic {
                "taut" => Topic::Taut,
                "morse" => Topic::Morse,
                "state-sum" => {
                    let category = &open_category(algebra)?;
                    return self::reply(
                        subject,
                        Topic::StateSum { category, reversed: *reverse },
                        &asked,
                        run,
                    );
                }
                "homomorphisms" => {
                    return self::reply(
                        subject,
                        Topic::Homomorphisms(&open_group(algebra)?),
                        &asked,
                        run,
                    );
                }
                "jones" => Topic::Jones { colour: posed.colour },
                "tutte" => Topic::GraphPolynomial(GraphPolynomial::Tutte),
                "chromatic" => Topic::GraphPolynomial(GraphPolynomial::Chromatic),
                "flow" => Topic::GraphPolynomial(GraphPolynomial::Flow),
                "reliability" => Topic::GraphPolynomial(GraphPolynomial::Reliability),
                _ => Topic::TuraevViro { r: *r, root: *root },
            });
        };
        let formula = &supplied.formula(subject)?;
        let weights = &supplied.weights(subject, formula)?;
        let decomposition = match &supplied.decomposition {
            Some(given) => Some(given.of(subject)?),
            None => data.decomposition().filter(|_| run.route == Default::default()),
        };
        let (value, warnings) =
            reply(Topic::Formula { formula, weights, decomposition: decomposition.as_ref() })?;
        Ok((
            value,
            [data.warnings(subject, Usage::of(formula, weights).attributes()), warnings].concat(),
        ))
    })
}

/// The words in a weight that may be attributes.
#[pyfunction]
pub(crate) fn attributes_in(py: Python<'_>, weights: Vec<String>) -> PyResult<Vec<String>> {
    Keywords::default()
        .run(py, move |_| Ok(weights.iter().flat_map(|own| Weights::attributes_in(own)).collect()))
}

fn reply(subject: &Arc<Subject>, topic: Topic, asked: &Asked, run: &Run) -> Result<Reply> {
    let (question, mut posed) =
        (asked.question()?, subject.pose(topic, &run.method.clone().within_gap(asked.gap))?);
    if let Some(slice) = &asked.slice {
        posed = posed.with_slice(slice.parse()?)?;
    }
    let part = asked.share.map(|(index, count)| Share::Part(index, count));
    if let Some(share) = part.or_else(|| asked.shares.clone().map(Share::Assemble)) {
        posed = posed.with_share(share);
    }
    let value = if asked.explain {
        Value::explanation(&posed.explain(&question)?, &posed.problem(&question)?)
    } else {
        let converter =
            Converter { subject, topic, run, count: asked.count, canvas: asked.canvas.as_ref() };
        converter.convert(posed.answer(&question)?)?
    };
    Ok((value, posed.warnings().into()))
}

impl Supplied {
    fn formula(&self, subject: &Subject) -> Result<courcelle_library::Formula> {
        let given = self.given.iter().try_fold(Given::new(), |given, (name, entries)| {
            given.with_entries(name, entries.iter().map(|each| named(each, subject)).collect())
        })?;
        self.formula.with_given(given)
    }

    fn weights(&self, subject: &Subject, formula: &courcelle_library::Formula) -> Result<Weights> {
        let entries: Vec<_> = self.lines.iter().map(|line| named(&line.1, subject)).collect();
        let lines = self.lines.iter().zip(&entries);
        let fields = lines.map(|(line, (place, weight))| (&*line.0, place.as_deref(), &**weight));
        Weights::from_fields(fields, formula)
    }
}
