use std::fmt::Debug;
use std::time::Duration;

use apps::{Morse, Settings};
use courcelle::{Element, Error, Formula, Given, Marks, Number, Subject, Weights, Width};
use mso_engine::{BigUint, Marginals, Probabilities, Ranked, Samples, Solver};
use treewidth::TreeDecomposition;
use triangulation::{Faces, Triangulation};

implements!(Given: Clone + Debug + Default + Send + Sync);

const _: fn(&Probabilities<Element>, Option<&str>) -> Result<Marks, Error> = Marks::marginals;
const _: fn(&Formula, Given) -> Result<Formula, Error> = Formula::with_given;
const _: fn(&Formula) -> Vec<&str> = Formula::given_names;
const _: fn(&Formula) -> bool = Formula::is_directed;
const _: fn() -> Given = Given::new;
const _: fn(Given, &str, &str) -> Result<Given, Error> = Given::with;
const _: fn(Given, &str, String) -> Result<Given, Error> = Given::with_file;
const _: fn(&Triangulation) -> String = courcelle::quick_signature;
const _: fn(Subject, &str) -> Subject = Subject::written_as;
const _: fn(&Subject) -> Result<Faces<'_>, Error> = Subject::faces;
const _: fn(&Subject, &Settings) -> Result<Morse, Error> = Subject::morse;
const _: fn(Weights, Weights) -> Weights = Weights::and;
const _: fn(&Weights, &Subject, &Solver<Element>) -> Result<BigUint, Error> = Weights::count_optima;
const _: fn(&Weights, &Subject, &Solver<Element>) -> Result<Ranked<Element>, Error> =
    Weights::ranked;
const _: fn(&Weights, &Subject, &Solver<Element>, u64) -> Result<Samples<Element>, Error> =
    Weights::optimal_samples;
const _: fn(&Weights, &Subject, &Solver<Element>, u64) -> Result<Samples<Element>, Error> =
    Weights::samples;
const _: fn(&Weights, &Subject, &Solver<Element>) -> Result<Marginals<Element, Number>, Error> =
    Weights::marginals;
const _: fn(&Weights, &Subject, &Solver<Element>) -> Result<Probabilities<Element>, Error> =
    Weights::probabilities;
const _: fn(&Subject, Duration, &dyn Fn() -> bool) -> Width = Subject::width_with_effort;
const _: fn(&Subject, Duration, &dyn Fn() -> bool) -> Result<(TreeDecomposition, Width), Error> =
    Subject::decomposition_with_effort;
const _: fn(&Subject, TreeDecomposition, Duration, &dyn Fn() -> bool) -> TreeDecomposition =
    Subject::narrowed;
