//! The questions about the applications.

use apps::{Face, Homomorphisms, Jones, Morse, StateSum, Taut, TuraevViro};

use super::{Answer, MarginalTable, Question, Share, Solution, StateSumValue};
use crate::{Element, Number, Polynomial, Result};

pub(super) fn taut(taut: &Taut, question: &Question) -> Result<Answer> {
    let angles = |angles| Ok(Solution::Angles(angles));
    Ok(match *question {
        Question::Decide => Answer::Decision(taut.find()?.map(Solution::Angles)),
        Question::List => Answer::Solutions(Box::new(taut.structures()?.map(angles))),
        Question::Count => Answer::Integer(taut.count()?),
        Question::Sample { seed, optimal: false } => {
            Answer::Solutions(Box::new(taut.samples(seed)?.map(angles)))
        }
        Question::Marginals => {
            let (total, counts) = taut.marginals()?;
            let counts = counts.into_iter().map(|own| own.map(Number::whole)).collect();
            Answer::Marginals(as_three_sets((Number::whole(total), counts)))
        }
        Question::Probabilities => Answer::Probabilities(as_three_sets(taut.probabilities()?)),
        _ => return Err(question.not_about("taut angle structures")),
    })
}

fn as_three_sets<V: Clone, T>((total, values): (T, Vec<[V; 3]>)) -> MarginalTable<V, T> {
    let set = |pair: usize| {
        let entry = |(index, own): (_, &[V; 3])| {
            (Element::Face(Face::new(3, index)), None, own[pair].clone())
        };
        (format!("T{}", pair + 1).into(), values.iter().enumerate().map(entry).collect())
    };
    MarginalTable { total, variables: (0..3).map(set).collect() }
}

pub(super) fn morse(morse: &Morse, question: &Question) -> Result<Answer> {
    Ok(match *question {
        Question::Count => Answer::Integer(morse.count()?),
        Question::Optimise => Answer::Matching(morse.optimise()?),
        Question::Sample { seed, optimal } => {
            let samples = morse.samples(seed, optimal)?;
            Answer::Solutions(Box::new(samples.map(|next| Ok(Solution::Matching(next?)))))
        }
        _ => return Err(question.not_about("Morse matchings")),
    })
}

pub(super) fn turaev_viro(
    invariant: &TuraevViro,
    r: u32,
    root: u32,
    question: &Question,
) -> Result<Answer> {
    Ok(match *question {
        Question::Invariant { exact: false } => Answer::Invariant(invariant.value()?, None),
        Question::Invariant { exact: true } => {
            let polynomial = invariant.exact()?;
            Answer::Invariant(polynomial.at_root(r, root)?, Some(polynomial))
        }
        Question::Slices(wanted) => Answer::Slices(invariant.slices(wanted)?),
        _ => return Err(question.not_about("Turaev-Viro invariants")),
    })
}

pub(super) fn state_sum(sum: &StateSum, question: &Question) -> Result<Answer> {
    Ok(match *question {
        Question::Invariant { exact: false } => Answer::StateSum(StateSumValue(sum.value()?), None),
        Question::Invariant { exact: true } => {
            let polynomial = sum.exact()?;
            Answer::StateSum(StateSumValue(polynomial.to_complex()?), Some(polynomial))
        }
        Question::Slices(wanted) => Answer::Slices(sum.slices(wanted)?),
        _ => return Err(question.not_about("state sums")),
    })
}

pub(super) fn homomorphisms(homomorphisms: &Homomorphisms, question: &Question) -> Result<Answer> {
    Ok(match *question {
        Question::Count => Answer::Integer(homomorphisms.count()?),
        Question::CountOnto => Answer::Counts(<[_; 2]>::from(homomorphisms.count_onto()?).into()),
        _ => return Err(question.not_about("homomorphisms")),
    })
}

pub(super) fn jones(jones: &Jones, question: &Question, share: Option<&Share>) -> Result<Answer> {
    let in_root_of_t = match (question, share) {
        (Question::Polynomial, None) => jones.polynomial()?,
        (Question::Polynomial, Some(Share::Assemble(shares))) => jones.assemble(shares)?,
        (Question::Polynomial, Some(&Share::Part(index, count))) => {
            return Ok(Answer::Share(jones.share(index, count)?));
        }
        _ => return Err(question.not_about("a polynomial")),
    };
    Ok(Answer::Polynomial(Polynomial::of_square_root("t", in_root_of_t)))
}
