//! Seeded random problems, for differential tests.
//!
//! They can use every construct of the language. They shadow variables, and lean towards the shapes of real
//! formulas: quantifiers are mostly guarded by a relation, and atoms mostly speak of the innermost
//! variables. Most of those that look trivial on a few tiny structures are drawn again.
//!
//! ```
//! use mso::{Vocabulary, random};
//!
//! let limits = random::Limits::default().colours(&["red", "blue"]);
//! random::problem(Vocabulary::Graph, 7, &limits).check(Vocabulary::Graph)?;
//! # Ok::<(), mso::Error>(())
//! ```

mod atom;
mod formula;
mod measures;
mod probe;
mod scope;
mod seeds;
mod shorthand;
mod supply;

use num_rational::BigRational;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
pub use seeds::seeds;

use crate::build::all;
use crate::{
    Binder, Definition, Direction, Form, Formula, Kind, Label, Name, Objective, Problem, Sort,
    Table, Variable, Vocabulary, Weighing,
};
use scope::Scope;
pub use supply::supply;

/// Beyond this effort, evaluating a problem even on tiny structures takes too long.
const PROBED_EFFORT: u32 = 24;

/// Bounds on a random problem.
#[derive(Clone, Debug)]
pub struct Limits {
    depth: usize,
    free_variables: usize,
    set_quantifiers: usize,
    effort: u32,
    colours: Vec<Name>,
    cheap_sorts: Option<Vec<Sort>>,
    shorthands: bool,
    given: bool,
    directed: bool,
    measures: bool,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            depth: 3,
            free_variables: 2,
            set_quantifiers: 2,
            effort: 20,
            colours: Vec::new(),
            cheap_sorts: None,
            shorthands: false,
            given: false,
            directed: false,
            measures: false,
        }
    }
}

impl Limits {
    /// The nested quantifiers and connectives in a clause, not counting guards and negations.
    /// The default is 3, and more than 10 counts as 10.
    #[must_use]
    pub fn depth(self, depth: usize) -> Self {
        Limits { depth: depth.min(10), ..self }
    }

    /// The most free variables, of all kinds together. The default is 2.
    #[must_use]
    pub fn free_variables(self, free_variables: usize) -> Self {
        Limits { free_variables, ..self }
    }

    /// The most quantified sets and labellings, with definitions written out. The default is 2.
    #[must_use]
    pub fn set_quantifiers(self, set_quantifiers: usize) -> Self {
        Limits { set_quantifiers, ..self }
    }

    /// Keeps [`by_definition::solutions`](crate::by_definition::solutions) to about 2^`effort`
    /// steps when each sort has five elements, by binding fewer variables. The default is 20.
    #[must_use]
    pub fn effort(self, effort: u32) -> Self {
        Limits { effort, ..self }
    }

    /// The colours that graph atoms mention. The default is none.
    #[must_use]
    pub fn colours(self, colours: &[&str]) -> Self {
        Limits { colours: colours.iter().map(|&colour| colour.into()).collect(), ..self }
    }

    /// The only sorts that sets and labellings range over. The default is all.
    #[must_use]
    pub fn cheap_sorts(self, sorts: &[Sort]) -> Self {
        Limits { cheap_sorts: Some(sorts.to_vec()), ..self }
    }

    /// Whether to use [shorthands](crate::Shorthand), and to count labels in objectives. The
    /// default is not to.
    #[must_use]
    pub fn shorthands(self, shorthands: bool) -> Self {
        Limits { shorthands, ..self }
    }

    /// Whether to use given variables, given numbers and attributes, for which [`supply`] draws
    /// values. The default is not to.
    #[must_use]
    pub fn given(self, given: bool) -> Self {
        Limits { given, ..self }
    }

    /// Whether to compare measures, and to use comprehensions, components and quantifiers over
    /// numbers. Their attributes need [`supply`]. The default is not to.
    #[must_use]
    pub fn measures(self, measures: bool) -> Self {
        Limits { measures, ..self }
    }

    /// Whether graph atoms may speak of direction. The default is not.
    #[must_use]
    pub fn directed(self, directed: bool) -> Self {
        Limits { directed, ..self }
    }
}

/// A problem that passes [`Problem::check`] and depends only on the arguments.
///
/// The vocabulary is not that of links, and a triangulation's dimension is within
/// [`limits::DIMENSION`](crate::limits::DIMENSION).
pub fn problem(vocabulary: Vocabulary, seed: u64, limits: &Limits) -> Problem {
    let mut cheap_sorts = vocabulary.sorts();
    if let Some(allowed) = &limits.cheap_sorts {
        cheap_sorts.retain(|&sort| allowed.iter().any(|&other| vocabulary.resolve(other) == sort));
    }
    let mut rng = Pcg64Mcg::seed_from_u64(seed);
    // Trivial problems find faults too, and a probe misses rare solutions, so some go unprobed.
    let mut retries = if limits.effort <= PROBED_EFFORT { rng.random_range(0..5) } else { 0 };
    loop {
        let generator = Generator {
            rng: Pcg64Mcg::from_rng(&mut rng),
            vocabulary,
            limits,
            cheap_sorts: cheap_sorts.clone(),
            set_quantifiers: limits.set_quantifiers,
            free: Scope::new(limits.effort),
            definitions: Vec::new(),
            tables: Vec::new(),
            given: Vec::new(),
            has_number: false,
            attributes: Vec::new(),
            indices: Vec::new(),
        };
        let problem = generator.problem();
        if retries == 0 || probe::varies(&problem, vocabulary, &limits.colours, &mut rng) {
            return problem;
        }
        retries -= 1;
    }
}

/// A definition, and what calling it takes.
struct Defined {
    definition: Definition,
    /// The effort that was left where it was first called.
    effort: u32,
    set_quantifiers: usize,
    fit_for_guards: bool,
}

struct Generator<'a> {
    rng: Pcg64Mcg,
    vocabulary: Vocabulary,
    limits: &'a Limits,
    cheap_sorts: Vec<Sort>,
    /// How many more may be used.
    set_quantifiers: usize,
    free: Scope,
    definitions: Vec<Defined>,
    tables: Vec<Table>,
    given: Vec<Binder>,
    has_number: bool,
    attributes: Vec<Binder>,
    /// The numbers that the quantifiers around the current place bind.
    indices: Vec<Variable>,
}

impl Generator<'_> {
    fn chance(&mut self, percent: u32) -> bool {
        self.rng.random_range(0..100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> Option<T> {
        choices.choose(&mut self.rng).cloned()
    }

    fn problem(mut self) -> Problem {
        while self.limits.given && self.given.len() < 3 && self.chance(60) {
            self.declare_given();
        }
        let mut free = self.given.clone();
        for position in 0..self.limits.free_variables {
            if self.chance(if position == 0 { 90 } else { 60 }) {
                let scope = self.free.clone();
                let many = if self.chance(80) { self.many_valued(&scope, &free) } else { None };
                let binder = many.unwrap_or_else(|| self.any_element(&scope, &free));
                self.free = scope.with(&binder, self.vocabulary);
                free.push(binder);
            }
        }
        let free = free.split_off(self.given.len());
        let mut problem = Problem::new(self.top());
        if let Some(objective) = self.objective(&free) {
            problem = problem.with_objective(objective);
        }
        for _ in 0..self.rng.random_range(0..3) {
            problem = self.weighing(&free).into_iter().fold(problem, Problem::with_weighing);
        }
        if self.has_number {
            problem = problem.with_given_number(Variable::new(shorthand::NUMBER));
        }
        let problem = self.given.iter().cloned().fold(problem, Problem::with_given);
        let problem = self.attributes.iter().cloned().fold(problem, Problem::with_attribute);
        if self.chance(50) {
            self.definitions.reverse();
        }
        let definitions = self.definitions.into_iter().map(|defined| defined.definition);
        let problem = definitions.fold(problem, Problem::with_definition);
        let problem = self.tables.into_iter().fold(problem, Problem::with_table);
        free.into_iter().fold(problem, Problem::with_free)
    }

    /// Real problems are mostly a conjunction of clauses, at times under an existential set.
    fn top(&mut self) -> Formula {
        let (mut scope, depth) = (self.free.clone(), self.limits.depth);
        if depth == 0 || self.chance(25) {
            return self.formula(&scope, depth);
        }
        let mut outer = Vec::new();
        while self.chance(22)
            && let Some(binder) = self.quantified_set(&scope, &outer)
        {
            scope = scope.with(&binder, self.vocabulary);
            outer.push(binder);
        }
        let count = self.pick(&[1, 1, 2, 2, 2, 3]).unwrap_or(1);
        let clauses = all((0..count).map(|_| self.clause(&scope, depth)));
        Form::Exists(outer, clauses).into()
    }

    fn rational(&mut self) -> BigRational {
        let denominator = self.pick(&[1, 1, 1, 2, 3]).unwrap_or(1);
        BigRational::new(self.rng.random_range(-3..=4).into(), denominator.into())
    }

    fn objective(&mut self, free: &[Binder]) -> Option<Objective> {
        let mut terms = Vec::new();
        for set in free.iter().filter(|binder| binder.kind == Kind::Set) {
            if self.chance(90) {
                terms.push((self.rational(), set.variable()));
            }
        }
        let direction = self.pick(&[Direction::Minimise, Direction::Maximise])?;
        let constant = if self.chance(30) { self.rational() } else { BigRational::default() };
        let wanted = self.chance(if terms.is_empty() { 15 } else { 80 });
        let mut totals = self.totals(free);
        totals.extend(self.measured_term());
        (wanted || !totals.is_empty())
            .then(|| Objective::new(direction, terms, constant).plus(totals))
    }

    fn weighing(&mut self, free: &[Binder]) -> Option<Weighing> {
        let mut labellings = self.free.labellings();
        labellings.retain(|(labelling, _)| free.iter().any(|x| x.name() == labelling.name()));
        let mut scope = Scope::for_guard();
        let mut taken = [free, &self.given].concat();
        let outer = taken.len();
        let (mut labels, mut sizes) = (Vec::new(), Vec::new());
        let mut conditions = Vec::new();
        for _ in 0..self.rng.random_range(1..=3) {
            let (labelling, size) = self.pick(&labellings)?;
            let bound = scope.of_type(labelling.sort, Kind::Element);
            let element = match self.pick(&bound) {
                Some(element) if self.chance(25) => element,
                _ => {
                    let element = self.binder(labelling.sort, Kind::Element, &scope, &taken);
                    if self.chance(70) {
                        conditions.extend(self.link(&element, &scope));
                    }
                    scope = scope.with(&element, self.vocabulary);
                    taken.push(element.clone());
                    element
                }
            };
            labels.push(Label::new(labelling.variable(), element.variable()));
            sizes.push(size);
        }
        if self.chance(20) {
            let unlabelled = self.any_element(&scope, &taken);
            conditions.extend(self.link(&unlabelled, &scope));
            scope = scope.with(&unlabelled, self.vocabulary);
            taken.push(unlabelled);
        }
        if self.chance(35) {
            conditions.push(self.formula(&scope, self.limits.depth.min(1)));
        }
        conditions.extend(self.given_condition(&scope));
        let table = self.table(sizes, 70);
        Some(Weighing::new(taken.split_off(outer), all(conditions), table, labels))
    }
}
