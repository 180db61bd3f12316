//! Questions and answers as data.
//!
//! A front end [poses](Subject::pose) a [`Topic`] on an input, by some [`Method`], and asks the
//! result a [`Question`]. It gets an [`Answer`], which is left for it to print or convert.

mod answer;
mod applications;
mod environment;
mod explanation;
mod formulas;
mod method;
mod question;
mod tally;
mod warnings;

pub use answer::{Answer, Many, MarginalTable, Solution, StateSumValue, Stopped};
use apps::{Homomorphisms, Jones, Morse, StateSum, Taut, TuraevViro};
use courcelle_input::Kind;
pub use explanation::Explanation;
pub use method::Method;
use mso::{Problem, Sort};
use mso_engine::{Mode, Slice, Solver};
pub use question::{Question, Share, Topic};
pub use tally::Tally;

use crate::formula::translate_for_links;
use crate::{Element, Error, GraphPolynomial, Result, Route, Subject, Weights};

/// A topic on one input, ready for questions.
pub struct Posed<'a> {
    subject: &'a Subject,
    route: Route,
    gap: Option<f64>,
    work: Work<'a>,
    /// What the formula is summed for, if that is the topic.
    polynomial: Option<GraphPolynomial>,
    share: Option<Share>,
    warnings: Vec<String>,
}

enum Work<'a> {
    Formula(Solver<Element>, &'a Weights),
    Taut(Taut),
    Morse(Morse),
    TuraevViro { invariant: Box<TuraevViro>, r: u32, root: u32 },
    StateSum(StateSum),
    Homomorphisms(Homomorphisms),
    Jones(Jones),
}

impl Subject {
    /// Makes a topic ready for questions, in near-linear time.
    ///
    /// # Errors
    /// If the topic does not suit this input, or is beyond a limit.
    pub fn pose<'a>(&'a self, topic: Topic<'a>, method: &Method) -> Result<Posed<'a>> {
        let (route, settings, mut warnings) = (method.route, &method.settings, Vec::new());
        let work = match topic {
            Topic::Formula { formula, weights, decomposition } => {
                let formula = &*formula.with_numbers(Some(self))?;
                let solver = self.solver(formula, route, decomposition)?;
                warnings = self.warnings(formula, &method.untallied)?;
                let options = method.options.clone();
                let options =
                    if method.persists { options.searching_for(u64::MAX) } else { options };
                Work::Formula(solver.with_options(options), weights)
            }
            Topic::GraphPolynomial(polynomial) => {
                if self.graph().is_none() {
                    return Err(self.is_not(Kind::Graph, "the polynomial is one of"));
                }
                let (formula, weights, _) = polynomial.statement();
                let posed =
                    self.pose(Topic::Formula { formula, weights, decomposition: None }, method)?;
                return Ok(Posed { polynomial: Some(polynomial), ..posed });
            }
            Topic::Jones { colour } => {
                let link = self
                    .link()
                    .ok_or_else(|| self.is_not(Kind::Link, "the polynomial is one of"))?;
                Work::Jones(Jones::new(link, colour, settings)?)
            }
            Topic::Taut => Work::Taut(Taut::new(self.gluings()?, settings)?),
            Topic::Morse => {
                let morse = self.morse(settings)?.persisting(method.persists);
                Work::Morse(match method.observer.clone() {
                    Some(observer) => morse.on_bounds(move |lower, upper| observer(lower, upper)),
                    None => morse,
                })
            }
            Topic::TuraevViro { r, root } => {
                let invariant = TuraevViro::new(self.gluings()?, r, root, settings)?.into();
                Work::TuraevViro { invariant, r, root }
            }
            Topic::StateSum { category, reversed } => {
                let gluings = self.gluings()?;
                let mirrored = (reversed != self.is_mirrored()).then(|| gluings.mirrored());
                Work::StateSum(StateSum::new(
                    mirrored.as_ref().unwrap_or(gluings),
                    category,
                    settings,
                )?)
            }
            Topic::Homomorphisms(group) => {
                Work::Homomorphisms(Homomorphisms::new(self.gluings()?, group, settings)?)
            }
        };
        Ok(Posed {
            subject: self,
            route,
            gap: method.gap,
            work,
            polynomial: None,
            share: None,
            warnings,
        })
    }
}

impl Posed<'_> {
    /// Why the answers, though right for the formula as written, may not be the ones wanted. They
    /// are known before any question, so that a front end can show them before a long run.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Restricts the questions to one of the [slices](Question::Slices).
    ///
    /// # Errors
    /// If the topic has none.
    pub fn with_slice(self, slice: Slice) -> Result<Self> {
        let work = match self.work {
            Work::Formula(solver, weights) if self.polynomial.is_none() => {
                Work::Formula(solver.with_slice(slice), weights)
            }
            Work::TuraevViro { invariant, r, root } => {
                Work::TuraevViro { invariant: invariant.with_slice(slice).into(), r, root }
            }
            Work::StateSum(sum) => Work::StateSum(sum.with_slice(slice)),
            _ => return Err(Error::input("this topic is not split into slices")),
        };
        Ok(Posed { work, ..self })
    }

    /// Makes each question for a polynomial one step of finding it on several machines.
    #[must_use]
    pub fn with_share(self, share: Share) -> Self {
        Posed { share: Some(share), ..self }
    }

    /// The formula that the engine runs for a question, after any translation.
    ///
    /// # Errors
    /// If the translation is beyond a limit.
    pub fn problem(&self, question: &Question) -> Result<Problem> {
        let problem = match &self.work {
            Work::Formula(solver, _) => return Ok(solver.problem().clone()),
            Work::Jones(jones) => return Ok(translate_for_links(jones.problem(), self.route)?),
            Work::Taut(taut) => taut.problem(),
            Work::Morse(morse) => morse.problem(question.kind()),
            Work::TuraevViro { invariant, .. } => invariant.problem(),
            Work::StateSum(sum) => sum.problem(),
            Work::Homomorphisms(homomorphisms) => return Ok(homomorphisms.problem().clone()),
        };
        Ok(crate::translate(problem, self.subject.faces()?.dimension(), self.route)?)
    }

    /// Does the work.
    ///
    /// # Errors
    /// If the topic has no such question, the weights do not suit it, or a limit stops it.
    pub fn answer(&self, question: &Question) -> Result<Answer> {
        match &self.work {
            Work::Formula(solver, weights) => {
                let ask = |question| {
                    formulas::answer(
                        self.subject,
                        solver,
                        weights,
                        question,
                        self.gap,
                        self.share.as_ref(),
                    )
                };
                let Some(polynomial) = self.polynomial else { return ask(question) };
                if *question != Question::Polynomial {
                    return Err(question.not_about("a polynomial"));
                }
                let sizes = [Sort::Node, Sort::Arc].map(|sort| self.subject.elements(sort).count());
                match ask(&Question::EvaluatePolynomial(
                    Mode::Product,
                    polynomial.statement().2.clone(),
                ))? {
                    Answer::Polynomial(sum) => {
                        polynomial.of_sum(&sum, sizes).map(Answer::Polynomial)
                    }
                    share => Ok(share),
                }
            }
            Work::StateSum(sum) => applications::state_sum(sum, question),
            Work::Homomorphisms(own) => applications::homomorphisms(own, question),
            Work::Jones(jones) => applications::jones(jones, question, self.share.as_ref()),
            Work::Taut(taut) => applications::taut(taut, question),
            Work::Morse(morse) => applications::morse(morse, question),
            Work::TuraevViro { invariant, r, root } => {
                applications::turaev_viro(invariant, *r, *root, question)
            }
        }
    }
}
