use std::fmt::{Debug, Display};
use std::hash::Hash;

use mso::random::{self, Limits};
use mso::{
    Binder, Error, Form, Formula, Name, Objective, Placement, Problem, Quantity, Shorthand, Sort,
    Structure, Symbol, Total, Value, Variable, Vocabulary, build, by_definition, limits,
};
use mso_engine::BigRational;

implements!(Total: Clone + Debug + Display + Eq + Send + Sync);
implements!(Shorthand: Clone + Debug + Eq + Hash + Send + Sync);

const _: [usize; 3] = [limits::DEGREE_CASES, limits::SUM_CASES, limits::PLACES];
const _: u32 = limits::GROUP_ORDER;
const _: Sort = Sort::Facet;
const _: [Symbol; 4] = [Symbol::Tail, Symbol::Head, Symbol::To, Symbol::Ideal];
const _: fn(Name, u32) -> Symbol = Symbol::Given;
const _: fn(Option<Vec<u8>>, bool) -> Placement = Placement::Signed;
const _: fn(Shorthand) -> Form = Form::Shorthand;

const _: fn(&build::Element, &build::Set, Quantity) -> Formula = build::Element::has_degree;
const _: fn(&build::Set) -> Formula = build::Set::is_connected;
const _: fn(&build::Set) -> Formula = build::Set::is_forest;
const _: fn(&build::Element, &build::Element) -> Formula = build::tail;
const _: fn(&build::Element, &build::Element) -> Formula = build::head;
const _: fn(&build::Element, &build::Element) -> Formula = build::to;
const _: fn(&Problem, &Structure, &[Value]) -> Option<BigRational> =
    by_definition::objective_value_in;
const _: fn(&Total) -> &Variable = Total::variable;
const _: fn(&Total) -> Option<u32> = Total::label;
const _: fn(&Total) -> Option<&Name> = Total::attribute;
const _: fn(Objective, BigRational, String, Variable) -> Objective = Objective::with_sum;
const _: fn(&Objective) -> &[(BigRational, Total)] = Objective::totals;
const _: fn(Problem, u8) -> Problem = Problem::with_dimension;
const _: fn(Problem, Binder) -> Problem = Problem::with_given;
const _: fn(&Problem) -> Option<u8> = Problem::dimension;
const _: fn(&Problem) -> &[Binder] = Problem::given;
const _: fn(&Problem) -> &[Variable] = Problem::numbers;
const _: fn(&Problem, Vocabulary) -> Result<Problem, Error> = Problem::expanded;
const _: fn(Limits, bool) -> Limits = Limits::shorthands;
const _: fn(Limits, bool) -> Limits = Limits::given;
const _: fn(Limits, bool) -> Limits = Limits::directed;
const _: fn(&Problem, &mut Structure, u64) -> Option<Problem> = random::supply;
const _: fn(&Problem, Vocabulary) -> Result<Problem, Error> = Problem::in_subfaces;
const _: fn(&mut Structure, &Binder, &Value) -> Result<(), Error> = Structure::insert_given;
const _: fn(&Structure, &Binder) -> Option<Value> = Structure::given;
const _: fn(&mut Structure, String, Vec<BigRational>) -> Result<(), Error> =
    Structure::insert_attribute;
const _: for<'a> fn(&'a Structure, &str) -> Option<&'a [BigRational]> = Structure::attribute;
const _: fn(&Symbol) -> bool = Symbol::is_directed;
