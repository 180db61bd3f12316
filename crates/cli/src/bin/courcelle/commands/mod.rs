//! What each command does with an input.

mod answers;
mod applications;
mod ask;
mod documents;
mod draw;
mod formulas;
mod info;
mod invariants;
mod marginals;
mod matchings;
mod polynomial;
mod turaev_viro;
mod witnesses;

use std::path::Path;

use courcelle::{Error, Formula, Given, Method, Question, Subject, Weights};
use treewidth::TreeDecomposition;

use crate::args::{Command, GivenValues, Weighting};
use crate::run::Session;

type Result<T = ()> = std::result::Result<T, Error>;

/// Errors in single inputs are reported as they come. One that is returned ends the run.
pub(crate) fn run(command: Command, session: &'static Session) -> Result {
    // A mistake in the environment is reported once, and not for each input.
    Method::new(Default::default(), None)?;
    match command {
        Command::Check(args) => formulas::check(&args, session)?,
        Command::Count(args) => formulas::count(&args, session)?,
        Command::Optimise(args) => formulas::optimise(&args, session)?,
        Command::Evaluate(args) => formulas::evaluate(&args, session)?,
        Command::Polynomial(args) => polynomial::run(&args, session)?,
        Command::Sample(args) => formulas::sample(&args, session)?,
        Command::Marginals(args) => formulas::marginals(&args, session)?,
        Command::Taut(args) => applications::taut(&args, session),
        Command::Morse(args) => applications::morse(&args, session),
        Command::TuraevViro(args) => turaev_viro::run(&args, session)?,
        Command::StateSum(args) => invariants::state_sum(&args, session)?,
        Command::Homomorphisms(args) => invariants::homomorphisms(&args, session)?,
        Command::Info(args) => info::run(&args, session),
        Command::Translate(args) => documents::translate(&args, session)?,
        Command::Export(args) => documents::export(&args, session)?,
        Command::Generate(args) => documents::generate(&args, session)?,
        Command::Convert(args) => documents::convert(&args, session),
        Command::Simplify(args) => documents::simplify(&args, session),
        Command::Draw(picture) => draw::run(&picture, session)?,
        Command::Gallery { name } => documents::gallery(name.as_deref(), session)?,
        Command::Completions { shell } => documents::completions(shell, session),
    }
    Ok(())
}

/// The fields of an answer that CSV gives.
fn columns(question: &Question) -> &'static [&'static str] {
    match question {
        Question::Count | Question::Evaluate(_) | Question::EvaluateModulo(..) => &["result"],
        Question::CountBySize(_) | Question::OptimiseBySize(_) => &["result", "by_size"],
        Question::EvaluateInFloats(_) => &["result", "imaginary"],
        Question::EvaluatePolynomial(..) | Question::Polynomial => {
            &["result", "variables", "terms"]
        }
        Question::CountOptima => &["result", "optima", "witness"],
        Question::Marginals => &["result", "marginals"],
        Question::Probabilities => &["result", "probabilities"],
        _ => &["result", "witness"],
    }
}

/// Whether an answer may be too long to hold back, so that the inputs have to take turns.
fn is_long(question: &Question) -> bool {
    matches!(question, Question::List | Question::Rank | Question::Sample { .. })
}

impl GivenValues {
    /// Opens a formula and gives it these values.
    fn formula(&self, path: &Path, session: &Session) -> Result<Formula> {
        let add = |given: Given, (name, value): &(String, String)| match value.strip_prefix('@') {
            Some(file) => given.with_file(name, file),
            None => given.with(name, value),
        };
        let formula = Formula::open(path)?;
        let given = self.values.iter().try_fold(Given::new(), add)?;
        given.warnings().iter().for_each(|doubt| session.warn_of(doubt));
        formula.with_given(given)
    }
}

/// The values of `--weights` and `--weight`.
type WeightSources<'a> = (Option<&'a Path>, &'a [(String, String)]);

/// The weights of `--weights` and `--weight`, which may be none.
fn weights(formula: &Formula, file: Option<&Path>, flags: &[(String, String)]) -> Result<Weights> {
    let defaults = flags.iter().map(|(variable, weight)| (&**variable, None, &**weight));
    let defaults = Weights::from_fields(defaults, formula)?;
    let Some(path) = file else { return Ok(defaults) };
    let file = path.to_string_lossy();
    let weights = Weights::parse(&courcelle_input::read_text(path)?, &file, formula)?;
    if weights.is_empty() {
        return Err(Error::input(format!(
            "{file}: it has no weights; a line such as `X * 1` gives all of X the same one"
        )));
    }
    Ok(weights.and(defaults))
}

impl Weighting {
    fn sources(&self) -> WeightSources<'_> {
        (self.weights.as_deref(), &self.weight)
    }

    fn of(&self, formula: &Formula) -> Result<Weights> {
        weights(formula, self.weights.as_deref(), &self.weight)
    }
}

/// A `.td` file, which is checked against each input in turn.
struct DecompositionFile {
    name: String,
    text: String,
}

impl DecompositionFile {
    fn open(path: Option<&Path>) -> Result<Option<Self>> {
        let Some(path) = path else { return Ok(None) };
        Ok(Some(Self { name: path.display().to_string(), text: courcelle_input::read_text(path)? }))
    }

    fn of(&self, subject: &Subject) -> Result<TreeDecomposition> {
        subject.read_decomposition(&self.text, &self.name)
    }
}
