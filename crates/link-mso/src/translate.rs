//! From formulas about a diagram to formulas about its incidence graph.

use coloured::interpretation::{Helpers, Interpretation, interpret, nodes};
use mso::build::{adjacent_by, define, exists};
use mso::{Definition, LinkWord, Problem, Relation, Sort, Vocabulary};

use crate::Error;
use crate::graphs::COLOURS;
use crate::structure::{unknown, word_of};

/// Turns a problem about link diagrams into one about their [`incidence_graph`](crate::incidence_graph)s, in
/// linear time. Every variable keeps its name and ranges over nodes, and the solutions are in bijection.
///
/// # Errors
/// If the problem is not a well-formed one about link diagrams, or the result passes one of [`mso::limits`].
pub fn translate(problem: &Problem) -> Result<Problem, Error> {
    interpret(problem, &Incidences)
}

struct Incidences;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Helper {
    IsCrossing,
    IsStrand,
    Word(LinkWord),
}

impl Interpretation for Incidences {
    type Helper = Helper;

    fn vocabulary(&self) -> Vocabulary {
        Vocabulary::Link
    }

    fn sort(&self, sort: Sort) -> Helper {
        if sort == Sort::Crossing { Helper::IsCrossing } else { Helper::IsStrand }
    }

    fn relation(&self, relation: &Relation) -> Result<Option<Helper>, Error> {
        Ok(Some(Helper::Word(word_of(relation)?)))
    }

    fn define(&self, helper: &Helper, helpers: &mut Helpers<Self>) -> Result<Definition, Error> {
        use LinkWord::*;
        let [s, t, x] = &nodes(["s", "t", "x"]);
        let has_sign = |sign: LinkWord| adjacent_by(sign.to_string(), x, x);
        let word = match *helper {
            Helper::IsCrossing => {
                return Ok(define("is_crossing", &[x], has_sign(Positive) | has_sign(Negative)));
            }
            Helper::IsStrand => {
                return Ok(define("is_strand", &[s], !helpers.call(Helper::IsCrossing, &[s])?));
            }
            Helper::Word(sign @ (Positive | Negative)) => {
                return Ok(define(format!("is_{sign}"), &[x], has_sign(sign)));
            }
            Helper::Word(At(place)) => {
                let body = helpers.call(Helper::IsCrossing, &[x])?
                    & adjacent_by(COLOURS[usize::from(place)], s, x);
                return Ok(define(format!("at{place}"), &[s, x], body));
            }
            Helper::Word(word) => word,
        };
        let mut holds = |word, strand| helpers.call(Helper::Word(word), &[strand, x]);
        let body = match word {
            UnderIn => holds(At(0), s)?,
            UnderOut => holds(At(2), s)?,
            OverIn => has_sign(Positive) & holds(At(3), s)? | has_sign(Negative) & holds(At(1), s)?,
            OverOut => {
                has_sign(Positive) & holds(At(1), s)? | has_sign(Negative) & holds(At(3), s)?
            }
            Under => holds(At(0), s)? | holds(At(2), s)?,
            Over => holds(At(1), s)? | holds(At(3), s)?,
            Enters => holds(UnderIn, s)? | holds(OverIn, s)?,
            Leaves => holds(UnderOut, s)? | holds(OverOut, s)?,
            Next => {
                let passes = holds(UnderIn, s)? & holds(UnderOut, t)?
                    | holds(OverIn, s)? & holds(OverOut, t)?;
                return Ok(define("next", &[s, t], exists(&[x], passes)));
            }
            other => return Err(unknown(other)),
        };
        Ok(define(word.to_string(), &[s, x], body))
    }
}
