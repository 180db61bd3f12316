//! Evaluation straight from the meaning of each construct: the oracle for tests.
//!
//! Every quantifier tries all its values, so one over sets takes exponential time. The graph
//! built-ins search the graph of their steps, and no shorthand goes through its expansion.
//!
//! # Panics
//! Each function expects a problem that passes [`Problem::check`] and whose numbers have values, a
//! structure with all its [`Problem::relations`] and given variables, and one fitting [`Value`] for
//! each free variable, in order. Anything else is a mistake in the test, and panics.

mod evaluate;
mod measures;
mod resolve;
mod search;
mod subgraph;

use num_rational::BigRational;

use crate::{Name, Problem, Structure, Value, Variable};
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

/// For each of the [`Problem::weighed_names`], how many things it counts under these values.
#[doc(hidden)]
pub fn weighed_counts(
    problem: &Problem,
    structure: &Structure,
    free: &[Value],
) -> Vec<BigRational> {
    let program = Program::new(problem, structure);
    let mut state = start(&program, free);
    program.weighed_measures.iter().map(|operand| state.operand(operand)).collect()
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
/// One that sums attributes, or measures more than free variables, needs [`objective_value_in`].
pub fn objective_value(problem: &Problem, free: &[Value]) -> Option<BigRational> {
    objective(problem, None, free)
}

/// As [`objective_value`], with the attributes of this structure.
pub fn objective_value_in(
    problem: &Problem,
    structure: &Structure,
    free: &[Value],
) -> Option<BigRational> {
    objective(problem, Some(structure), free)
}

fn objective(
    problem: &Problem,
    structure: Option<&Structure>,
    free: &[Value],
) -> Option<BigRational> {
    let objective = problem.objective()?;
    let elements = |variable: &Variable, label: Option<u32>| -> Vec<u32> {
        let position = problem.free().iter().position(|binder| binder.name() == variable.name());
        match position.and_then(|position| free.get(position)) {
            Some(Value::Element(element)) => vec![*element],
            Some(Value::Set(members)) => members.clone(),
            Some(Value::Labelling(pairs)) => {
                pairs.iter().filter(|pair| Some(pair.1) == label).map(|pair| pair.0).collect()
            }
            None => panic!("`{variable}` has to be a free variable with a value"),
        }
    };
    let mut value = objective.constant().clone();
    for (coefficient, set) in objective.terms() {
        value += coefficient * BigRational::from_integer(elements(set, None).len().into());
    }
    for (coefficient, total) in objective.totals() {
        let attribute = total.attribute().map(|name| {
            let values = structure.and_then(|structure| structure.attribute(name));
            values.unwrap_or_else(|| panic!("the structure lacks the attribute `{name}`"))
        });
        for element in elements(total.variable(), total.label()) {
            value += attribute.map_or(coefficient.clone(), |x| coefficient * &x[element as usize]);
        }
    }
    if objective.measures().next().is_some() {
        let program = Program::new(problem, structure.expect("this objective needs a structure"));
        let mut state = start(&program, free);
        program
            .measures
            .iter()
            .for_each(|(coefficient, operand)| value += coefficient * state.operand(operand));
    }
    Some(value)
}
