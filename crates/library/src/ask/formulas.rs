//! The questions about a formula.

use mso_engine::{Goal, Mode, Request, Solver, Witness};

use super::{Answer, MarginalTable, Question, Share, Solution, Stopped};
use crate::{Element, Error, Marks, Result, Subject, Weights};

pub(super) fn answer(
    subject: &Subject,
    solver: &Solver<Element>,
    weights: &Weights,
    question: &Question,
    gap: Option<f64>,
    share: Option<&Share>,
) -> Result<Answer> {
    Ok(match *question {
        Question::Decide => Answer::Decision(solver.decide()?.map(Solution::Values)),
        Question::List => many(solver.solutions()?),
        Question::Count => Answer::Integer(solver.count()?),
        Question::CountBySize(ref set) => Answer::Counts(solver.count_by_size(set)?),
        Question::Optimise => optimum(
            subject,
            solver,
            weights,
            gap.into_iter().fold(Request::new(Goal::Optimise), Request::within_gap),
        )?,
        Question::OptimiseBySize(ref set) => {
            optimum(subject, solver, weights, Request::new(Goal::OptimiseBySize(set.clone())))?
        }
        Question::CountOptima => Answer::Integer(weights.count_optima(subject, solver)?),
        Question::Rank => {
            Answer::Ranked(Box::new(weights.ranked(subject, solver)?.map(|next| Ok(next?))))
        }
        Question::Sample { seed, optimal: true } => {
            many(weights.optimal_samples(subject, solver, seed)?)
        }
        Question::Sample { seed, optimal: false } => many(weights.samples(subject, solver, seed)?),
        Question::Marginals => {
            Answer::Marginals(MarginalTable::new(&weights.marginals(subject, solver)?))
        }
        Question::Probabilities => {
            Answer::Probabilities(MarginalTable::new(&weights.probabilities(subject, solver)?))
        }
        Question::Evaluate(mode) => Answer::Number(weights.evaluate(subject, solver, mode)?),
        Question::EvaluateModulo(mode, field) => {
            Answer::Integer(weights.evaluate_modulo(subject, solver, mode, field)?.into())
        }
        Question::EvaluateInFloats(mode) => {
            let (real, imaginary) = weights.evaluate_in_floats(subject, solver, mode)?;
            Answer::Float(real, imaginary)
        }
        Question::EvaluatePolynomial(mode, ref variables) => match share {
            None => {
                Answer::Polynomial(weights.evaluate_polynomial(subject, solver, mode, variables)?)
            }
            Some(_) if mode != Mode::Product => {
                return Err(Error::input("only a sum of products is shared out"));
            }
            Some(&Share::Part(index, count)) => {
                Answer::Share(weights.with_polynomial_sum(subject, solver, variables, |sum| {
                    sum.share(index, count)
                })?)
            }
            Some(Share::Assemble(shares)) => {
                let sum = weights
                    .with_polynomial_sum(subject, solver, variables, |sum| sum.assemble(shares))?;
                Answer::Polynomial(variables.polynomial(sum)?)
            }
        },
        Question::Slices(wanted) => Answer::Slices(solver.slices(wanted)?),
        Question::Mark => Answer::Marks(Marks::solution(solver)?.into()),
        Question::Shade(ref only) => {
            let probabilities = weights.probabilities(subject, solver)?;
            Answer::Marks(Marks::marginals(&probabilities, only.as_deref())?.into())
        }
        Question::Invariant { .. } | Question::Polynomial | Question::CountOnto => {
            return Err(question.not_about("a formula"));
        }
    })
}

fn optimum(
    subject: &Subject,
    solver: &Solver<Element>,
    weights: &Weights,
    request: Request<Element>,
) -> Result<Answer> {
    let costs = weights.costs(subject)?;
    let outcome =
        solver.answer(&if weights.is_empty() { request } else { request.weighted(&costs) });
    let (incumbent, bound) = (outcome.incumbent().cloned(), outcome.bound().cloned());
    match outcome.into_answer() {
        Ok(mso_engine::Answer::Optimum(best)) => Ok(Answer::Optimum(best)),
        Ok(mso_engine::Answer::Optima(values)) => Ok(Answer::Optima(values)),
        Ok(_) => unreachable!("an optimum was asked for"),
        Err(error) if error.is_resource_limit() => {
            Ok(Answer::Stopped(Stopped { cause: error.into(), incumbent, bound }))
        }
        Err(error) => Err(error.into()),
    }
}

fn many(witnesses: impl Iterator<Item = Witness<Element>> + Send + 'static) -> Answer {
    Answer::Solutions(Box::new(witnesses.map(|witness| Ok(Solution::Values(witness)))))
}
