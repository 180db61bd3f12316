//! Evaluation straight from the meaning of each construct: the oracle for tests.
//!
//! Every quantifier tries all its values, so one over sets takes exponential time. The graph
//! built-ins search the graph of their steps, and do not use [`expand`](crate::expand()).
//!
//! # Panics
//! Each function expects a problem that passes [`Problem::check`], a structure with all its
//! [`Problem::relations`], and one fitting [`Value`] for each free variable, in order. Anything
//! else is a mistake in the test, and panics.

mod evaluate;
mod resolve;
mod search;

use num_rational::BigRational;

use crate::{Name, Problem, Structure, Value};
use evaluate::State;
use resolve::Program;

fn start<'a>(program: &'a Program, free: &[Value]) -> State<'a> {
    assert_eq!(free.len(), program.free.len(), "one value for each free variable");
    let mut state = State::new(program);
    program.free.iter().zip(free).for_each(|(&slot, value)| state.assign(slot, value));
    state
}

/// Whether these values of the free variables satisfy the formula.
pub fn holds(problem: &Problem, structure: &Structure, free: &[Value]) -> bool {
    let program = Program::new(problem, structure);
    start(&program, free).holds(&program.formula)
}

/// All the values of the free variables that satisfy the formula, in ascending order.
///
/// Without free variables, a true formula has one solution, which is empty.
pub fn solutions(problem: &Problem, structure: &Structure) -> Vec<Vec<Value>> {
    let program = Program::new(problem, structure);
    let mut found = Vec::new();
    State::new(&program).any(&program.free, |state| {
        if state.holds(&program.formula) {
            found.push(program.free.iter().map(|&slot| state.value(slot)).collect());
        }
        false
    });
    found.sort();
    found
}

/// For each weighing and each tuple of elements that satisfies its guard, the name of the table
/// and the labels that these values of the free variables give.
pub fn weighed_tuples(
    problem: &Problem,
    structure: &Structure,
    free: &[Value],
) -> Vec<(Name, Vec<u32>)> {
    let program = Program::new(problem, structure);
    let mut state = start(&program, free);
    let mut found = Vec::new();
    for (weighing, resolved) in problem.weighings().iter().zip(&program.weighings) {
        state.any(&resolved.binders, |state| {
            if state.holds(&resolved.guard) {
                found.push((weighing.table().clone(), state.labels(&resolved.labels)));
            }
            false
        });
    }
    found
}

/// The objective at these values of the free variables; `None` if the problem has no objective.
pub fn objective_value(problem: &Problem, free: &[Value]) -> Option<BigRational> {
    let objective = problem.objective()?;
    let terms = objective.terms().iter().map(|(coefficient, set)| {
        let position = problem.free().iter().position(|binder| binder.name() == set.name());
        let Some(Value::Set(members)) = position.and_then(|position| free.get(position)) else {
            panic!("`{set}` has to be a free variable whose value is a set");
        };
        coefficient * BigRational::from_integer(members.len().into())
    });
    Some(terms.sum::<BigRational>() + objective.constant())
}
