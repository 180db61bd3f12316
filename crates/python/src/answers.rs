//! Answers as plain data.

use std::sync::Arc;

use courcelle_library::apps::{Approximation, Cyclotomic, Face, MorseMatching};
use courcelle_library::mso::{self, Problem};
use courcelle_library::mso_engine::{BigRational, BigUint, Optimum, Witness};
use courcelle_library::{
    Answer, Element, Explanation, Many, MarginalTable, Marks, Number, Solution, Subject, Topic,
};
use pyo3::prelude::*;

use crate::drawing::Canvas;
use crate::run::{Keywords, Result, Run};
use crate::stream::Stream;

#[derive(IntoPyObject)]
pub(crate) enum Member {
    Node(usize),
    /// In a tuple, to tell it from a node.
    Arc((usize,)),
    Face(String),
}

/// Each variable's name, its kind, and its members with their labels.
type Variables = Vec<(String, &'static str, Vec<(Member, u32)>)>;
/// The real and imaginary parts.
type Parts = (BigRational, BigRational);
/// Each variable's name, and its elements with their labels and marginals.
type Marginals<V> = Vec<(String, Vec<(Member, Option<u32>, V)>)>;
/// The nearest float, which may be infinite, the growth rate, and the value in decimals.
type Invariant = (f64, Option<f64>, String);
/// A coefficient and its exponents.
type Term = (BigRational, Vec<i64>);
/// The vector, the critical faces and the pairs.
type Matching = (Vec<usize>, Vec<String>, Vec<(String, String)>);

#[derive(IntoPyObject)]
pub(crate) enum Value {
    Nothing(Option<bool>),
    Variables(Variables),
    /// Widened, since a `Vec<u8>` would become `bytes`.
    Angles(Vec<u32>),
    Matching(Matching),
    /// With the lower bound, and why it is not proved optimal.
    BestMatching((Matching, usize, Option<String>)),
    List(Vec<Value>),
    Stream(Stream),
    Integer(BigUint),
    Counts(Vec<BigUint>),
    Optima(Vec<Option<BigRational>>),
    Number(Parts),
    Optimum((BigRational, Variables)),
    /// The limit, the best solution found and the bound.
    Stopped {
        cause: String,
        incumbent: Option<(BigRational, Variables)>,
        bound: Option<BigRational>,
    },
    Marginals((Parts, Marginals<Parts>)),
    Probabilities(Marginals<f64>),
    Invariant(Invariant),
    /// The order of q, and the coefficients.
    Polynomial((u32, Vec<BigRational>)),
    Text(String),
    /// The real part in decimals, and any imaginary part.
    Float((String, Option<String>)),
    /// The variables, the terms, the text, and whether the exponents are doubled.
    Terms((Vec<String>, Vec<Term>, String, bool)),
    Share(Vec<u64>),
    /// The two parts in decimals, and their uncertainty if that is beyond the tolerance.
    StateSum(([String; 2], Option<String>)),
    /// The report, the formula that is run, the width and the estimated seconds.
    Explanation((String, String, Option<usize>, Option<f64>)),
}

impl Value {
    pub(crate) fn explanation(explanation: &Explanation, problem: &Problem) -> Self {
        let plan = explanation.plan();
        let (width, seconds) = plan.map(|plan| (plan.width(), plan.estimated_seconds())).unzip();
        Value::Explanation((explanation.to_string(), problem.to_string(), width, seconds))
    }
}

pub(crate) struct Converter<'a> {
    pub(crate) subject: &'a Arc<Subject>,
    pub(crate) topic: Topic<'a>,
    pub(crate) run: &'a Run,
    /// How many items of a list to find at once. Without it a list is lazy.
    pub(crate) count: Option<usize>,
    /// Where the answer is to be drawn.
    pub(crate) canvas: Option<&'a Canvas>,
}

impl Converter<'_> {
    pub(crate) fn convert(&self, answer: Answer) -> Result<Value> {
        let subject = &**self.subject;
        Ok(match (answer, self.canvas) {
            (Answer::Marks(marks), Some(canvas)) => Value::Text(canvas.draw(subject, &marks)?),
            (Answer::Matching(outcome), Some(canvas)) => match outcome.stopped_by() {
                Some(error) => return Err(error.clone().into()),
                None => Value::Text(canvas.draw(subject, &Marks::morse(outcome.matching()))?),
            },
            (Answer::Matching(outcome), None) => {
                let cause = outcome.stopped_by().map(ToString::to_string);
                Value::BestMatching((
                    matching(subject, outcome.matching())?,
                    outcome.lower_bound(),
                    cause,
                ))
            }
            (Answer::Decision(None) | Answer::Optimum(None), _) => Value::Nothing(None),
            (Answer::Decision(Some(found)), _) => solution(subject, found)?,
            (Answer::Optimum(Some(best)), _) => optimum(subject, best)?,
            (Answer::Stopped(stopped), _) => Value::Stopped {
                cause: self.run.blamed(stopped.cause().clone()).to_string(),
                incumbent: stopped.incumbent().map(|best| valued(subject, best)),
                bound: stopped.bound().cloned(),
            },
            (Answer::Solutions(solutions), _) => self.many(solutions, solution)?,
            (Answer::Ranked(ranked), _) => self.many(ranked, optimum)?,
            (Answer::Integer(number), _) => Value::Integer(number),
            (Answer::Counts(counts), _) => Value::Counts(counts),
            (Answer::Optima(values), _) => Value::Optima(values),
            (Answer::Number(number), _) => Value::Number(parts(&number)),
            (Answer::Float(real, imaginary), _) => {
                Value::Float((real.to_json_number(), imaginary.map(|own| own.to_json_number())))
            }
            (Answer::Polynomial(sum), _) => Value::Terms((
                sum.variables().into(),
                sum.terms(),
                sum.to_string(),
                sum.has_halves(),
            )),
            (Answer::Share(residues), _) => Value::Share(residues),
            (Answer::Marginals(table), _) => {
                Value::Marginals((parts(table.total()), marginals(subject, &table, parts)))
            }
            (Answer::Probabilities(table), _) => {
                Value::Probabilities(marginals(subject, &table, |&each| each))
            }
            (Answer::StateSum(value, None), _) => {
                let doubt = (!value.is_within_tolerance()).then(|| value.uncertainty());
                Value::StateSum((value.to_json_numbers(), doubt))
            }
            (Answer::Invariant(_, Some(exact)) | Answer::StateSum(_, Some(exact)), _) => {
                Value::Polynomial((exact.order(), exact.coefficients().into()))
            }
            (Answer::Invariant(value, None), _) if let Topic::TuraevViro { r, .. } = self.topic => {
                Value::Invariant(invariant(value, r))
            }
            (Answer::Slices(slices), _) => {
                Value::List(slices.iter().map(|slice| Value::Text(slice.to_string())).collect())
            }
            _ => unreachable!("no question of the module has this answer"),
        })
    }

    fn many<T: 'static>(
        &self,
        items: Many<T>,
        convert: fn(&Subject, T) -> Result<Value>,
    ) -> Result<Value> {
        let subject = self.subject.clone();
        let values = items.map(move |item| convert(&subject, item?));
        let Some(count) = self.count else { return Ok(Value::Stream(Stream::fallible(values))) };
        let in_time = values.take(count).map(|value| self.run.unless_cancelled(value?));
        Ok(Value::List(in_time.collect::<Result<_>>()?))
    }
}

fn member(subject: &Subject, element: Element) -> Member {
    match element {
        Element::Node(node) => Member::Node(node),
        Element::Arc(arc) => Member::Arc((arc,)),
        face => Member::Face(subject.name(face)),
    }
}

fn solution(subject: &Subject, solution: Solution) -> Result<Value> {
    Ok(match solution {
        Solution::Values(witness) => Value::Variables(variables(subject, &witness)),
        Solution::Angles(angles) => Value::Angles(angles.into_iter().map(u32::from).collect()),
        Solution::Matching(found) => Value::Matching(matching(subject, &found)?),
        _ => unreachable!("no topic of the module has this solution"),
    })
}

fn optimum(subject: &Subject, best: Optimum<Element>) -> Result<Value> {
    Ok(Value::Optimum(valued(subject, &best)))
}

fn valued(subject: &Subject, best: &Optimum<Element>) -> (BigRational, Variables) {
    (best.value().clone(), variables(subject, best.witness()))
}

fn variables(subject: &Subject, witness: &Witness<Element>) -> Variables {
    let labelled = |element: &Element, label| (member(subject, *element), label);
    let variable = |(name, value): (&str, &mso::Value<Element>)| {
        let (kind, members) = match value {
            mso::Value::Element(element) => ("element", vec![labelled(element, 1)]),
            mso::Value::Set(members) => {
                ("set", members.iter().map(|each| labelled(each, 1)).collect())
            }
            mso::Value::Labelling(labels) => {
                ("labelling", labels.iter().map(|(each, label)| labelled(each, *label)).collect())
            }
            _ => unreachable!("variables are elements, sets or labellings"),
        };
        (name.into(), kind, members)
    };
    witness.iter().map(variable).collect()
}

fn matching(subject: &Subject, matching: &MorseMatching) -> Result<Matching> {
    let faces = subject.faces()?;
    let name = |face: &Face| faces.name(face.dimension(), face.index());
    let pairs = matching.pairs().iter().map(|(lower, upper)| (name(lower), name(upper)));
    Ok((matching.vector(), matching.critical().iter().map(name).collect(), pairs.collect()))
}

fn parts(number: &Number) -> Parts {
    (number.value().re.clone(), number.value().im.clone())
}

fn marginals<V, T, W>(
    subject: &Subject,
    table: &MarginalTable<V, T>,
    convert: fn(&V) -> W,
) -> Marginals<W> {
    let entry = |(element, label, value): &(Element, _, V)| {
        (member(subject, *element), *label, convert(value))
    };
    table
        .variables()
        .map(|(name, entries)| (name.into(), entries.iter().map(entry).collect()))
        .collect()
}

fn invariant(value: Approximation, r: u32) -> Invariant {
    (value.to_f64(), value.growth_rate(r), value.to_json_number())
}

/// The value of a polynomial, once those of the slices have been added.
#[pyfunction]
pub(crate) fn value_at_root(
    py: Python<'_>,
    order: u32,
    coefficients: Vec<BigRational>,
    r: u32,
    root: u32,
) -> PyResult<Invariant> {
    Keywords::default()
        .run(py, move |_| Ok(invariant(Cyclotomic::new(order, coefficients)?.at_root(r, root)?, r)))
}
