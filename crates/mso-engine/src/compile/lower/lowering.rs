//! The state of lowering: the program so far, and what each name in the formula stands for.

use mso::linear::Components;
use mso::{Binder, Formula, Kind, Name, Problem, Relation, Sort, Variable, Vocabulary};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Halt, Result};
use crate::compile::logic::{Logic, Set, SortNumber, Term, Var, Vars};
use crate::compile::program::{Program, Reaching};
use crate::compile::variant::Variant;
use crate::limits::MAX_LABELS;

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum BoundTo {
    Element(Var),
    /// A free or given element, held as the set that contains just it.
    Singleton(Set),
    Set(Set),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Binding {
    pub(super) bound: BoundTo,
    pub(super) sort: Sort,
}

/// The innermost binding of each name is last.
pub(super) type Scope = FxHashMap<Name, Vec<Binding>>;

pub(super) struct Lowering<'a> {
    pub(super) problem: &'a Problem,
    pub(super) vocabulary: Vocabulary,
    /// Whether the term being lowered is an atom that has to hold. If it is about a free element, it
    /// is then written as "every member of the singleton satisfies it", which can become tables.
    pub(super) is_asserting_atom: bool,
    pub(super) out: Program,
    /// The free and the given variables.
    pub(super) free: FxHashMap<Name, Binding>,
    /// The variable for the member of each singleton. Having just one makes equal atoms one term.
    pub(super) members: FxHashMap<Set, Var>,
    pub(super) relations: FxHashMap<Relation, u32>,
    pub(super) calls: FxHashMap<(Name, Vec<Binding>), Term>,
    pub(super) asserted_calls: FxHashSet<(Name, Vec<Binding>, bool)>,
    /// For a definition over elements alone: its parameters and its body as one atom, if it can be.
    pub(super) defined: FxHashMap<Name, Option<(Vars, Term)>>,
    /// The relation for the first digit of each attribute on each sort.
    pub(super) digits: FxHashMap<(Name, SortNumber), u32>,
    /// The outer sets that have one element of each component, by the syntax and the sets in its scope.
    pub(super) representatives: Vec<(Components, SetsInScope, Set)>,
    /// How many `reachable` atoms have been lowered.
    pub(super) reachables: usize,
    /// While `reachable` is being lowered to a stand-in: the steps of those met so far.
    pub(super) reaching: Option<Vec<Reaching>>,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(problem: &'a Problem, vocabulary: Vocabulary, variant: Variant) -> Self {
        let logic = Logic::new(problem.tables().to_vec(), variant);
        Lowering {
            problem,
            vocabulary,
            is_asserting_atom: false,
            out: Program { logic, variant, ..Program::default() },
            free: FxHashMap::default(),
            members: FxHashMap::default(),
            relations: FxHashMap::default(),
            calls: FxHashMap::default(),
            asserted_calls: FxHashSet::default(),
            defined: FxHashMap::default(),
            digits: FxHashMap::default(),
            representatives: Vec::new(),
            reachables: 0,
            reaching: None,
        }
    }

    pub(super) fn sort_number(&self, sort: Sort) -> SortNumber {
        let number = self
            .vocabulary
            .sorts()
            .iter()
            .position(|&other| other == self.vocabulary.resolve(sort));
        number.expect("the problem was checked") as SortNumber
    }

    pub(super) fn new_binding(&mut self, binder: &Binder) -> Result<Binding> {
        let (sort, number) =
            (self.vocabulary.resolve(binder.sort()), self.sort_number(binder.sort()));
        let bound = match binder.kind() {
            Kind::Element => BoundTo::Element(self.out.logic.new_var(number)),
            Kind::Set => BoundTo::Set(self.out.logic.new_set(number, 2)),
            Kind::Labelling(labels @ 1..=MAX_LABELS) => {
                BoundTo::Set(self.out.logic.new_set(number, labels))
            }
            _ => {
                let name = binder.name();
                let message = format!("`{name}` needs between 1 and {MAX_LABELS} labels");
                return Err(Halt::TooHard(message));
            }
        };
        Ok(Binding { bound, sort })
    }

    /// Runs `inside` with new variables for `binders` in scope.
    pub(super) fn binding<'b, R>(
        &mut self,
        binders: impl IntoIterator<Item = &'b Binder> + Clone,
        scope: &mut Scope,
        inside: impl FnOnce(&mut Self, &mut Scope, &[Var], &[Set]) -> Result<R>,
    ) -> Result<R> {
        let (mut vars, mut sets) = (Vec::new(), Vec::new());
        for binder in binders.clone() {
            let binding = self.new_binding(binder)?;
            match binding.bound {
                BoundTo::Element(var) => vars.push(var),
                BoundTo::Set(set) | BoundTo::Singleton(set) => sets.push(set),
            }
            scope.entry(binder.name().clone()).or_default().push(binding);
        }
        let result = inside(self, scope, &vars, &sets);
        for binder in binders {
            scope.get_mut(binder.name()).and_then(Vec::pop);
        }
        result
    }

    pub(super) fn look_up(&self, variable: &Variable, scope: &Scope) -> Binding {
        let local = scope.get(variable.name()).and_then(|bindings| bindings.last());
        *local.unwrap_or_else(|| &self.free[variable.name()])
    }

    pub(super) fn set(&self, variable: &Variable, scope: &Scope) -> Set {
        match self.look_up(variable, scope).bound {
            BoundTo::Set(set) | BoundTo::Singleton(set) => set,
            BoundTo::Element(_) => unreachable!("the problem was checked"),
        }
    }

    /// The bindings of a call's arguments, and the scope that they give the definition's body.
    pub(super) fn enter(
        &self,
        name: &Name,
        arguments: &[Variable],
        scope: &Scope,
    ) -> (Vec<Binding>, Scope, Formula) {
        let definition = self.problem.definition(name).expect("the problem was checked");
        let bindings: Vec<Binding> =
            arguments.iter().map(|argument| self.look_up(argument, scope)).collect();
        let names = definition.parameters().iter().map(|parameter| parameter.name().clone());
        let inner = names.zip(bindings.iter().map(|&binding| vec![binding])).collect();
        (bindings, inner, definition.body().clone())
    }

    pub(super) fn table(&self, name: &Name) -> u32 {
        let position = self.problem.tables().iter().position(|table| table.name() == name);
        position.expect("the problem was checked") as u32
    }
}

type SetsInScope = Vec<(Name, Binding)>;
