use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::PathBuf;
use std::str::FromStr;

use apps::{Approximation, MorseMatching};
use courcelle::{Element, Error, Formula, Marks, Number, Route, Subject, View, Weights, Width};
use courcelle_input::{Content, Graph, Kind};
use mso::{Name, Problem, Value};
use mso_engine::semiring::PrimeField;
use mso_engine::{BigRational, Complex, Mode, Optimum, Solver, Witness};
use treewidth::TreeDecomposition;
use triangulation::{Skeleton, Triangulation};

implements!(Marks: Clone + Debug + Default + Send + Sync);
implements!(Error:
    Clone + Debug + Eq + std::error::Error + Send + Sync + From<mso_engine::Error> + From<courcelle_input::Error> + From<triangulation::Error> + From<courcelle_draw::DrawError>);
implements!(View: Clone + Copy + Debug + Eq + Send + Sync);
implements!(Formula: Clone + Debug + Send + Sync);
implements!(Number: Clone + Debug + Eq + Send + Sync + FromStr<Err = Error> + Display);
implements!(Element: Clone + Copy + Debug + Eq + Ord + Hash + Send + Sync);
implements!(Subject: Clone + Debug + Send + Sync);
implements!(Weights: Clone + Debug + Send + Sync);
implements!(Width: Clone + Copy + Debug + Eq + Send + Sync);

const _: fn(&Witness<Element>) -> Marks = Marks::witness;
const _: fn(&mso_engine::Solver<Element>) -> Result<Marks, Error> = Marks::solution;
const _: fn(&MorseMatching) -> Marks = Marks::morse;

const _: fn(&Subject, View, &str, &Marks) -> Result<String, Error> = Subject::to_svg;
const _: fn(&Subject, &str, &TreeDecomposition) -> Result<String, Error> =
    Subject::decomposition_to_svg;

const _: fn(&[(String, Vec<(u32, Approximation)>)], bool, Option<f64>) -> Result<String, Error> =
    courcelle::plot_turaev_viro;

const _: fn(String) -> Error = Error::input;
const _: fn(String) -> Error = Error::limit;
const _: fn(&Error) -> bool = Error::is_resource_limit;

const _: fn(&Subject, View) -> Result<String, Error> = Subject::to_pace;
const _: fn(&Subject, View, &str) -> Result<String, Error> = Subject::to_dot;
const _: fn(&Subject, View, &TreeDecomposition) -> Result<String, Error> =
    Subject::decomposition_to_pace;

const _: fn(&str, &str) -> Result<Formula, Error> = Formula::parse;
const _: fn(PathBuf) -> Result<Formula, Error> = Formula::open;
const _: fn(&Formula) -> &str = Formula::text;
const _: fn(&Formula) -> &Problem = Formula::problem;
const _: fn(&Formula) -> Option<Kind> = Formula::kind;
const _: fn(&Formula, Route, usize, Option<&[Name]>) -> Result<Problem, Error> = Formula::translate;

const _: fn(&Problem, usize, Route) -> Result<Problem, mso_engine::Error> = courcelle::translate;

const _: fn(&Subject, Element) -> String = Subject::name;
const _: fn(&Subject, &Value<Element>) -> Value<String> = Subject::named;

const _: fn(&Number) -> &Complex<BigRational> = Number::value;

const _: fn(Content) -> Result<Subject, Error> = Subject::new;
const _: fn(&Subject) -> Option<&Graph> = Subject::graph;
const _: fn(&Subject) -> Result<(&Triangulation, &Skeleton), Error> = Subject::triangulation;
const _: fn(
    &Subject,
    &Formula,
    Route,
    Option<&TreeDecomposition>,
) -> Result<Solver<Element>, Error> = Subject::solver;

const _: fn(&str, &str, &Formula) -> Result<Weights, Error> = Weights::parse;
const _: fn(&Weights) -> bool = Weights::is_empty;
const _: fn(&Weights, &Subject, &Solver<Element>, Mode) -> Result<Number, Error> =
    Weights::evaluate;
const _: fn(&Weights, &Subject, &Solver<Element>, Mode, PrimeField) -> Result<u64, Error> =
    Weights::evaluate_modulo;
const _: fn(&Weights, &Subject, &Solver<Element>) -> Result<Option<Optimum<Element>>, Error> =
    Weights::optimise;

const _: fn(Width) -> usize = Width::bound;
const _: fn(Width) -> bool = Width::is_exact;

const _: fn(&Subject) -> Width = Subject::width;
const _: fn(&Subject) -> Result<TreeDecomposition, Error> = Subject::decomposition;
const _: fn(&Subject, &str, &str) -> Result<TreeDecomposition, Error> = Subject::read_decomposition;
