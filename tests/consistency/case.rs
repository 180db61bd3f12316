//! A problem on an input.

use mso::{Problem, Structure, Vocabulary, build, random};
use mso_engine::{BigUint, Options, Solver};
use rand::Rng;
use tri_mso::Route;

use crate::formulas::Formula;
use crate::input::Input;
use crate::options::{screening, standard, unless_refused};
use crate::seeds::{Context, Random};
use crate::shapes;

/// How many inputs a formula is tried on, in search of one where it has a solution.
const PICKY_DRAWS: usize = 10;
/// Only an engine that refuses nearly everything uses these up.
const MAX_DRAWS: usize = 1000;

pub(crate) struct Case {
    pub(crate) problem: Problem,
    pub(crate) input: Input,
    pub(crate) structure: Structure,
}

impl Case {
    pub(crate) fn new(problem: &Problem, input: Input) -> Self {
        Case { problem: problem.clone(), structure: input.structure(problem), input }
    }

    /// On a random input within reach, with a solution if one turns up: zeros agree too easily.
    pub(crate) fn of_formula(formula: &Formula, random: &mut Random) -> Self {
        for draw in 1..=MAX_DRAWS {
            let case = Case::new(&formula.problem, shapes::input(formula.vocabulary, random));
            if case.quick_count().is_some_and(|count| count != BigUint::ZERO || draw > PICKY_DRAWS)
            {
                return case;
            }
        }
        panic!("no input is within reach for {}", formula.problem);
    }

    /// A random problem within reach. On large inputs most hold always, never or for trivial
    /// reasons, and only a few of those are kept.
    pub(crate) fn random(vocabulary: Vocabulary, random: &mut Random) -> Self {
        let input = shapes::input(vocabulary, random);
        let limits = random::Limits::default().colours(&shapes::COLOURS).set_quantifiers(1);
        for _ in 0..MAX_DRAWS {
            let case =
                Case::new(&random::problem(vocabulary, random.random(), &limits), input.clone());
            let may_be_trivial = random.random_ratio(1, 50);
            let is_telling =
                |count: &BigUint| count.count_ones() > 2 && *count != case.assignment_count();
            if case.quick_count().is_some_and(|count| may_be_trivial || is_telling(&count)) {
                return case;
            }
        }
        panic!("no problem is within reach on {input}");
    }

    fn quick_count(&self) -> Option<BigUint> {
        let _context = self.context();
        unless_refused(self.solver(screening()).count())
    }

    fn assignment_count(&self) -> BigUint {
        let anything = self.problem.clone().with_formula(build::all([]));
        self.with_problem(&anything).solver(standard()).count().unwrap()
    }

    pub(crate) fn with_problem(&self, problem: &Problem) -> Self {
        Case::new(problem, self.input.clone())
    }

    pub(crate) fn solver(&self, options: Options) -> Solver {
        self.input.solver(&self.problem, Route::Direct, None).unwrap().with_options(options)
    }

    pub(crate) fn context(&self) -> Context {
        Context(format!("{}\non {}", self.problem, self.input))
    }
}
