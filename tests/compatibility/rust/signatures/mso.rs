use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{BitAnd, BitOr, Not, Range};
use std::str::FromStr;

use mso::{
    Binder, Definition, Direction, Error, Form, Formula, Kind, Label, Name, Objective, Placement,
    Problem, Quantity, Relation, Sort, Span, Step, Structure, Symbol, Table, Value, Variable,
    Vocabulary, Weighing, build, by_definition, limits, random,
};
use mso_engine::BigRational;

implements!(build::Element: Clone + Debug + Eq + Send + Sync);
implements!(build::Set: Clone + Debug + Eq + Send + Sync);
implements!(build::Labelling: Clone + Debug + Eq + Send + Sync);
implements!(Error: Clone + Debug + Eq + Send + Sync + Display + std::error::Error);
implements!(Direction: Clone + Copy + Debug + Eq + Hash + Send + Sync);
implements!(Objective: Clone + Debug + Eq + Send + Sync + Display);
implements!(Definition: Clone + Debug + Eq + Send + Sync + Display);
implements!(Weighing: Clone + Debug + Eq + Send + Sync + Display);
implements!(Problem: Clone + Debug + Eq + Send + Sync + FromStr<Err = Error> + Display);
implements!(random::Limits: Clone + Debug + Send + Sync + Default);
implements!(Vocabulary: Clone + Copy + Debug + Eq + Hash + Send + Sync);
implements!(Relation: Clone + Debug + Eq + Hash + Ord + Send + Sync);
implements!(Structure: Clone + Debug + Eq + Send + Sync);
implements!(Value<u32>: Clone + Debug + Eq + Hash + Ord + Send + Sync);
implements!(Span: Clone + Copy + Debug + Default + Send + Sync + Eq + Hash);
implements!(Sort: Clone + Copy + Debug + Eq + Hash + Ord + Send + Sync + Display);
implements!(Kind: Clone + Copy + Debug + Eq + Hash + Send + Sync);
implements!(Variable: Clone + Debug + Eq + Hash + Send + Sync + Display);
implements!(Binder: Clone + Debug + Eq + Hash + Send + Sync + Display);
implements!(Label: Clone + Debug + Eq + Hash + Send + Sync + Display);
implements!(Quantity: Clone + Copy + Debug + Eq + Hash + Send + Sync);
implements!(Placement: Clone + Debug + Eq + Hash + Ord + Send + Sync);
implements!(Symbol: Clone + Debug + Eq + Hash + Ord + Send + Sync + Display);
implements!(Step: Clone + Debug + Eq + Hash + Send + Sync);
implements!(Form: Clone + Debug + Eq + Hash + Send + Sync);
implements!(Formula:
    Clone + Debug + Eq + Hash + Send + Sync + Not<Output = Formula> + BitAnd<Output = Formula> + BitOr<Output = Formula> + Display + From<Form>);
implements!(Table: Clone + Send + Sync + Display + Eq + Debug);

const _: fn(Name, Sort) -> build::Element = build::Element::new;
const _: fn(&build::Element, &build::Set) -> Formula = build::Element::is_in;

const _: fn(Name, Sort) -> build::Set = build::Set::new;
const _: fn(&build::Set, &build::Set) -> Formula = build::Set::is_subset;
const _: fn(&build::Set, Quantity) -> Formula = build::Set::has_size;

const _: fn(Name, Sort, u32) -> build::Labelling = build::Labelling::new;
const _: fn(&build::Labelling, &build::Element) -> Label = build::Labelling::of;

const _: fn(Label, u32) -> Formula = Label::is;
const _: fn(Label, Label) -> Formula = Label::equals;

const _: fn(Formula, Formula) -> Formula = Formula::implies;
const _: fn(Formula, Formula) -> Formula = Formula::iff;

const _: fn(Vec<Formula>) -> Formula = build::all;
const _: fn(Vec<Formula>) -> Formula = build::any;
const _: fn(&[&dyn build::Handle], Formula) -> Formula = build::forall;
const _: fn(&[&dyn build::Handle], Formula) -> Formula = build::exists;
const _: fn(Quantity, &build::Element, Formula) -> Formula = build::counting;
const _: fn(&build::Element, &build::Element) -> Formula = build::incident;
const _: fn(&build::Element, &build::Element) -> Formula = build::adjacent;
const _: fn(Name, &build::Element, &build::Element) -> Formula = build::adjacent_by;
const _: fn(Name, &build::Element) -> Formula = build::coloured;
const _: fn(&build::Element, Placement, &build::Element) -> Formula = build::subface;
const _: fn(&Table, Vec<Label>) -> Formula = build::allowed;
const _: fn(Name, &[&dyn build::Handle], Formula) -> Definition = build::define;
const _: fn(&Definition, &[&dyn build::Handle]) -> Formula = build::call;
const _: fn(&build::Element, &build::Element, Option<Formula>, Formula) -> Formula =
    build::connected;
const _: fn(&build::Element, &build::Element, Formula) -> Formula = build::acyclic;
const _: fn(&build::Element, &build::Element, Formula) -> Formula = build::forest;
const _: fn(
    &build::Element,
    &build::Element,
    Formula,
    &dyn build::Handle,
    &dyn build::Handle,
) -> Formula = build::reachable;
const _: fn(&Problem, &Structure, &[Value]) -> bool = by_definition::holds;
const _: fn(&Problem, &Structure) -> Vec<Vec<Value>> = by_definition::solutions;
const _: fn(&Problem, &Structure, &[Value]) -> Vec<(Name, Vec<u32>)> =
    by_definition::weighed_tuples;
const _: fn(&Problem, &[Value]) -> Option<BigRational> = by_definition::objective_value;

const _: fn(&Error) -> &str = Error::message;
const _: fn(&Error) -> Span = Error::span;
const _: fn(&Error, &str, &str) -> String = Error::render;

const _: fn(&Formula, &dyn Fn(&Variable) -> Kind) -> Option<Formula> = mso::expand;
const _: usize = limits::NESTING;
const _: usize = limits::EXPANSION;
const _: usize = limits::CALLS;
const _: u32 = limits::COUNT;
const _: u32 = limits::LABELS;
const _: u64 = limits::OBJECTIVE_BITS;
const _: u8 = limits::DIMENSION;

const _: fn(Direction, Vec<(BigRational, Variable)>, BigRational) -> Objective = Objective::new;
const _: fn(&Objective) -> Direction = Objective::direction;
const _: fn(&Objective) -> &[(BigRational, Variable)] = Objective::terms;
const _: fn(&Objective) -> &BigRational = Objective::constant;

const _: fn(Name, Vec<Binder>, Formula) -> Definition = Definition::new;
const _: fn(&Definition) -> &Name = Definition::name;
const _: fn(&Definition) -> &[Binder] = Definition::parameters;
const _: fn(&Definition) -> &Formula = Definition::body;

const _: fn(Vec<Binder>, Formula, Name, Vec<Label>) -> Weighing = Weighing::new;
const _: fn(&Weighing) -> &[Binder] = Weighing::binders;
const _: fn(&Weighing) -> &Formula = Weighing::guard;
const _: fn(&Weighing) -> &Name = Weighing::table;
const _: fn(&Weighing) -> &[Label] = Weighing::labels;

const _: fn(Formula) -> Problem = Problem::new;
const _: fn(Problem, Definition) -> Problem = Problem::with_definition;
const _: fn(Problem, Table) -> Problem = Problem::with_table;
const _: fn(Problem, Binder) -> Problem = Problem::with_free;
const _: fn(Problem, Objective) -> Problem = Problem::with_objective;
const _: fn(Problem, Weighing) -> Problem = Problem::with_weighing;
const _: fn(Problem, Formula) -> Problem = Problem::with_formula;
const _: fn(&Problem) -> &[Definition] = Problem::definitions;
const _: for<'a> fn(&'a Problem, &str) -> Option<&'a Definition> = Problem::definition;
const _: fn(&Problem) -> &[Table] = Problem::tables;
const _: for<'a> fn(&'a Problem, &str) -> Option<&'a Table> = Problem::table;
const _: fn(&Problem) -> &[Binder] = Problem::free;
const _: fn(&Problem) -> Option<&Objective> = Problem::objective;
const _: fn(&Problem) -> &[Weighing] = Problem::weighings;
const _: fn(&Problem) -> &Formula = Problem::formula;
const _: fn(&Problem, Vocabulary) -> Result<(), Error> = Problem::check;
const _: fn(&Problem, Vocabulary) -> Vec<Relation> = Problem::relations;

const _: fn(random::Limits, usize) -> random::Limits = random::Limits::depth;
const _: fn(random::Limits, usize) -> random::Limits = random::Limits::free_variables;
const _: fn(random::Limits, usize) -> random::Limits = random::Limits::set_quantifiers;
const _: fn(random::Limits, u32) -> random::Limits = random::Limits::effort;
const _: fn(random::Limits, &[&str]) -> random::Limits = random::Limits::colours;
const _: fn(random::Limits, &[Sort]) -> random::Limits = random::Limits::cheap_sorts;

const _: fn(Vocabulary, u64, &random::Limits) -> Problem = random::problem;

const _: fn(Vocabulary, Sort) -> Sort = Vocabulary::resolve;
const _: fn(Vocabulary) -> Vec<Sort> = Vocabulary::sorts;

const _: fn(Symbol, Vec<Sort>) -> Relation = Relation::new;
const _: fn(&Relation) -> &Symbol = Relation::symbol;
const _: fn(&Relation) -> &[Sort] = Relation::sorts;

const _: fn(Vocabulary, &[usize]) -> Result<Structure, Error> = Structure::new;
const _: fn(&mut Structure, Relation, Vec<u32>) -> Result<(), Error> = Structure::insert;
const _: fn(&Structure) -> Vocabulary = Structure::vocabulary;
const _: fn(&Structure) -> usize = Structure::element_count;
const _: fn(&Structure, Sort) -> Range<u32> = Structure::elements;
const _: for<'a> fn(&'a Structure, &Relation) -> Option<&'a [u32]> = Structure::tuples;

const _: fn(Span) -> Range<usize> = Span::bytes;

const _: fn(Name) -> Variable = Variable::new;
const _: fn(&Variable) -> &Name = Variable::name;

const _: fn(Name, Sort, Kind) -> Binder = Binder::new;
const _: fn(&Binder) -> &Name = Binder::name;
const _: fn(&Binder) -> Variable = Binder::variable;
const _: fn(&Binder) -> Sort = Binder::sort;
const _: fn(&Binder) -> Kind = Binder::kind;

const _: fn(Variable, Variable) -> Label = Label::new;
const _: fn(&Label) -> &Variable = Label::labelling;
const _: fn(&Label) -> &Variable = Label::element;

const _: fn(Quantity, u64) -> bool = Quantity::admits;

const _: fn(Binder, Binder, Formula) -> Step = Step::new;
const _: fn(&Step) -> &Binder = Step::from;
const _: fn(&Step) -> &Binder = Step::to;
const _: fn(&Step) -> &Formula = Step::holds;

const _: fn(&Formula) -> &Form = Formula::form;
const _: fn(&Formula) -> Span = Formula::span;

const _: fn(Name, Vec<u32>) -> Table = Table::full;
const _: fn(&Table) -> &Name = Table::name;
const _: fn(&Table) -> &[u32] = Table::sizes;
const _: fn(&Table, &[u32]) -> bool = Table::allows;
const _: fn(&Table) -> bool = Table::is_full;

const _: fn(&build::Element, &build::Element) -> Formula = build::Element::equals;
const _: fn(&build::Set, &build::Set) -> Formula = build::Set::equals;
const _: fn(&build::Labelling, &build::Labelling) -> Formula = build::Labelling::equals;
implements!(build::Element, build::Set, build::Labelling: build::Handle);
implements!(Binder:
    for<'a> From<&'a build::Element>
    + for<'a> From<&'a build::Set>
    + for<'a> From<&'a build::Labelling>);
