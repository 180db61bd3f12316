//! Requests: budgets, outcomes, statistics, and what is refused.

use std::cell::Cell;

use itertools::Itertools;
use mso::{Problem, Value};
use mso_engine::{
    Answer, BigRational, Compiled, Complex, Error, Goal, Mode, Optimisation, Options, Request,
    Site, Slice, Solver, Stop,
};

use crate::graphs::{grid, solver, structure};

const DOMINATING: &str = "free D: set node; minimise |D|;
    forall v: node. v in D or exists w: node. adj(v, w) and w in D";

fn whole(number: i64) -> BigRational {
    BigRational::from_integer(number.into())
}

fn on_grid(text: &str, height: u32, width: u32, options: Options) -> Solver {
    solver(text, height * width, &grid(height, width), options)
}

#[test]
fn a_budget_stops_at_the_same_step_whatever_came_before() {
    // The set quantifier needs an automaton, whose states outlast an input.
    let text = "free S: set node; exists T: set node. T subset S and
        forall v: node. exists w: node. adj(v, w) and w in T";
    let problem: Problem = text.parse().unwrap();
    let compiled = Compiled::new(&problem, mso::Vocabulary::Graph).unwrap();
    let steps_taken = |steps: u64, threads: usize| {
        let solver = compiled.solver(structure(&problem, 24, &grid(2, 12))).unwrap();
        let solver = solver.with_options(Options::default().threads(threads));
        let outcome = solver.answer(&Request::new(Goal::Count).within_steps(steps));
        (outcome.stop(), outcome.statistics().steps())
    };
    let (stop, needed) = steps_taken(u64::MAX - 1, 1);
    assert_eq!(stop, Stop::Finished);
    assert_eq!(steps_taken(needed, 2), (Stop::Finished, needed));
    for steps in [0, needed / 10, needed / 2] {
        let first = steps_taken(steps, 1);
        assert_eq!(first.0, Stop::OutOfSteps);
        assert!((steps..needed).contains(&first.1), "{first:?} for {steps}");
        assert_eq!(steps_taken(steps, 2), first);
    }
}

#[test]
fn a_stopped_optimisation_has_a_true_incumbent_and_bound() {
    let text = DOMINATING.replace("forall", "connected(D) and forall");
    let new = || on_grid(&text, 4, 12, Options::default().eager().without(Optimisation::Search));
    let finished = new().answer(&Request::new(Goal::Optimise).within_steps(u64::MAX - 1));
    assert!(finished.incumbent().is_none() && finished.bound().is_none());
    let needed = finished.statistics().steps();
    let Ok(Answer::Optimum(Some(optimum))) = finished.into_answer() else { panic!("it has one") };

    let stopped = (1..40)
        .map(|part| new().answer(&Request::new(Goal::Optimise).within_steps(needed * part / 40)));
    let stopped = stopped.filter(|outcome| outcome.stop() == Stop::OutOfSteps).collect_vec();
    let bounds = stopped.iter().filter_map(|outcome| outcome.bound()).collect_vec();
    // Without connectedness, 12 nodes dominate the grid.
    assert!(!bounds.is_empty() && bounds.iter().all(|&bound| *bound == whole(12)), "{bounds:?}");
    assert!(*optimum.value() > whole(12));

    // Slices that were finished leave a solution too.
    let arcs = (0..14).cartesian_product(14..28).collect_vec();
    let text = "free I: set node; maximise |I|; forall v, w in I. not adj(v, w)";
    let cramped = || solver(text, 28, &arcs, Options::default().memory(1 << 20));
    let needed = cramped().answer(&Request::new(Goal::Optimise)).statistics().steps();
    let outcome = cramped().answer(&Request::new(Goal::Optimise).within_steps(needed * 19 / 20));
    let incumbent = outcome.incumbent().expect("some slices are done");
    let [Value::Set(members)] = incumbent.witness().values() else { panic!("it has one set") };
    assert_eq!(*incumbent.value(), whole(members.len() as i64));
    assert!(members.iter().map(|&node| node < 14).all_equal());
    assert!(matches!(outcome.into_answer(), Err(Error::TooHard(_))));
}

#[test]
fn statistics_show_the_work_and_each_switch_has_a_name() {
    let solver = on_grid(DOMINATING, 4, 30, Options::default());
    let [first, second] = [(); 2].map(|()| solver.answer(&Request::new(Goal::Count)).statistics());
    assert_eq!(first.width(), Some(4));
    assert!(first.optimisations().contains(&Optimisation::Grounding));
    let stages = |statistics: &mso_engine::Statistics| {
        statistics.times().filter(|each| !each.1.is_zero()).map(|each| each.0).collect_vec()
    };
    assert_eq!(stages(&first), ["compile", "query", "network", "plan", "contract"]);
    assert_eq!(stages(&second), ["contract"]);
    assert!(second.steps() < first.steps() && (16..=729).contains(&second.largest_table()));

    assert_eq!(Optimisation::DenseBlocks.to_string(), "dense-blocks");
    assert!(Optimisation::ALL.iter().all(|&each| each.to_string().parse().ok() == Some(each)));
    assert!("dense".parse::<Optimisation>().unwrap_err().to_string().contains("dense-blocks"));
}

#[test]
fn a_setting_that_the_goal_would_ignore_is_refused() {
    let solver = on_grid(DOMINATING, 2, 2, Options::default());
    let (real, complex) =
        (|_: Site<u32>| Some(whole(2)), |_: Site<u32>| Some(Complex::from(whole(2))));
    for request in [
        Request::new(Goal::Count).weighted(&real),
        Request::new(Goal::Optimise).complex_weighted(&complex),
        Request::new(Goal::Rank).at_least_as_good_as(whole(3)),
    ] {
        assert_eq!(solver.answer(&request).stop(), Stop::Invalid);
    }
    // A cycle of four has 6, 4 and 1 dominating sets of sizes 2, 3 and 4.
    let sum = solver.answer(&Request::new(Goal::Evaluate(Mode::Product)).weighted(&real));
    assert!(matches!(sum.into_answer(), Ok(Answer::Number(sum)) if sum.re == whole(24 + 32 + 16)));
}

#[test]
fn a_weight_that_changes_is_an_error_and_not_a_wrong_number() {
    let solver = on_grid(DOMINATING, 2, 2, Options::default());
    for later in [whole(i64::MAX) * whole(4), whole(1) / whole(3)] {
        let calls = Cell::new(0);
        let weight = |_: Site<u32>| {
            Some(if calls.replace(calls.get() + 1) < 4 { whole(1) } else { later.clone() })
        };
        for goal in [Goal::Optimise, Goal::CountOptima, Goal::Evaluate(Mode::Product)] {
            calls.set(0);
            let error = solver.answer(&Request::new(goal).weighted(&weight)).into_answer().err();
            assert!(error.unwrap().to_string().contains("a weight changed"));
        }
    }
}

#[test]
fn a_slice_of_another_network_is_refused() {
    let slices = on_grid(DOMINATING, 5, 6, Options::default()).slices(2).unwrap();
    let slice: Slice = slices[1].to_string().parse().unwrap();
    assert!(
        on_grid(DOMINATING, 5, 6, Options::default()).with_slice(slice.clone()).count().is_ok()
    );
    let without_fingerprint = slice.to_string().split_once('@').unwrap().0.parse().unwrap();
    // Each has the slice's variables, with as many letters.
    for (other, slice) in [
        (on_grid(DOMINATING, 6, 5, Options::default()), slice.clone()),
        (
            on_grid(DOMINATING, 5, 6, Options::default().without(Optimisation::UnitedCounters)),
            slice,
        ),
        (on_grid(DOMINATING, 5, 6, Options::default()), without_fingerprint),
    ] {
        assert!(matches!(other.with_slice(slice).count(), Err(Error::Input(_))));
    }
}
