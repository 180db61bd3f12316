//! Translation of a problem into one about the nodes of a graph. Shared with the `tri-mso` crate,
//! and not a stable API.
//!
//! Both reductions make every element a node, and define each sort and each relation by a formula.
//! An [`Interpretation`] supplies those formulas, and [`interpret`] does the rest.

mod rewrite;

use std::hash::Hash;

use mso::build::{Element, Handle};
use mso::{Definition, Form, Formula, Name, Problem, Relation, Sort, Variable, Vocabulary};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Error;

/// How a graph encodes the sorts and relations of another structure.
pub trait Interpretation: Sized {
    /// Stands for a definition over nodes.
    type Helper: Clone + Eq + Hash;

    /// What the original problem speaks of.
    fn vocabulary(&self) -> Vocabulary;

    /// The helper that holds of the nodes for one resolved sort.
    fn sort(&self, sort: Sort) -> Self::Helper;

    /// The helper that holds of the nodes for the tuples of a relation, and of no others. `None`
    /// if the relation is always empty.
    fn relation(&self, relation: &Relation) -> Result<Option<Self::Helper>, Error>;

    /// The definition of a helper, which is asked for once. Its name is only a suggestion.
    fn define(
        &self,
        helper: &Self::Helper,
        helpers: &mut Helpers<Self>,
    ) -> Result<Definition, Error>;
}

/// The helpers called so far, each defined after those that it calls.
pub struct Helpers<'a, I: Interpretation> {
    interpretation: &'a I,
    names: FxHashMap<I::Helper, Name>,
    taken: FxHashSet<Name>,
    definitions: Vec<Definition>,
}

impl<I: Interpretation> Helpers<'_, I> {
    /// A call of `helper`, which is defined at its first use.
    pub fn call(&mut self, helper: I::Helper, arguments: &[&Element]) -> Result<Formula, Error> {
        self.apply(helper, arguments.iter().map(|node| node.variable()).collect())
    }

    fn apply(&mut self, helper: I::Helper, arguments: Vec<Variable>) -> Result<Formula, Error> {
        if let Some(name) = self.names.get(&helper) {
            return Ok(Form::Call(name.clone(), arguments).into());
        }
        let definition = self.interpretation.define(&helper, self)?;
        let name = fresh(definition.name(), |name| self.taken.contains(name));
        let (parameters, body) = (definition.parameters().to_vec(), definition.body().clone());
        self.definitions.push(Definition::new(name.clone(), parameters, body));
        self.taken.insert(name.clone());
        self.names.insert(helper, name.clone());
        Ok(Form::Call(name, arguments).into())
    }
}

/// Node variables with these names.
pub fn nodes<const N: usize>(names: [&str; N]) -> [Element; N] {
    names.map(|name| Element::new(name, Sort::Node))
}

/// `stem` with as few primes as make it new.
fn fresh(stem: &str, is_taken: impl Fn(&str) -> bool) -> Name {
    let mut name = String::from(stem);
    while is_taken(&name) {
        name.push('\'');
    }
    name.into()
}

/// The graph problem whose solutions are those of `problem`, with each element replaced by its node
/// and each labelling extended by 0.
pub fn interpret(
    problem: &Problem,
    interpretation: &impl Interpretation,
) -> Result<Problem, Error> {
    let problem = &problem.expanded(interpretation.vocabulary())?;
    let definitions = problem.definitions().iter().map(Definition::name);
    let tables = problem.tables().iter().map(mso::Table::name);
    let helpers = Helpers {
        interpretation,
        names: FxHashMap::default(),
        taken: definitions.chain(tables).cloned().collect(),
        definitions: Vec::new(),
    };
    let translated = rewrite::problem(problem, helpers)?;
    // The original passed, so only a limit can fail here.
    translated
        .check(Vocabulary::Graph)
        .map_err(|limit| Error::TooHard(format!("after translation, {}", limit.message())))?;
    Ok(translated)
}
