//! A compiled formula gives each input what a fresh one would, to the last bit and witness.

use std::thread;

use itertools::Itertools;
use mso_engine::semiring::TwinFloats;
use mso_engine::{Compiled, Options, Site, Solver};
use rand::seq::SliceRandom;

use crate::answers::weight;
use crate::case::Case;
use crate::formulas;
use crate::options::standard;
use crate::seeds::{for_each_seed, in_turn};
use crate::shapes::{grid, uncoloured};

/// All that could show the order of a table's rows, and any refusal.
fn transcript(solver: Solver, options: Options) -> String {
    let solver = solver.with_options(options);
    let near_one = |site: Site<u32>| weight(site).map(|each| [0.8 + (each % 400) as f64 / 1e3; 2]);
    let sum = solver.sum_of_products(&TwinFloats::default(), near_one);
    let listed = solver.solutions().map(|all| all.take(5).collect_vec());
    format!("{:?}", (solver.decide(), solver.optimise(), sum, listed))
}

fn check(cases: &[Case], options: &Options, random: &mut crate::seeds::Random) {
    let fresh = cases.iter().map(|case| {
        transcript(Solver::new(&case.problem, case.structure.clone()).unwrap(), options.clone())
    });
    let mut expected = cases.iter().zip(fresh).collect_vec();
    let compiled = Compiled::new(&cases[0].problem, cases[0].structure.vocabulary()).unwrap();
    thread::scope(|scope| {
        for _ in 0..2 {
            expected.shuffle(random);
            let (expected, compiled) = (expected.clone(), &compiled);
            scope.spawn(move || {
                for (case, fresh) in expected {
                    let _context = case.context();
                    let solver = compiled.solver(case.structure.clone()).unwrap();
                    assert_eq!(transcript(solver, options.clone()), fresh);
                }
            });
        }
    });
}

#[test]
fn no_answer_depends_on_the_inputs_before_it() {
    let formulas = formulas::all().collect_vec();
    for_each_seed(formulas.len(), |seed, random| {
        let formula = in_turn(&formulas, seed);
        // Little memory keeps the runs short, and a refusal has to repeat too.
        let options = standard().memory(1 << 20);
        check(&[(); 2].map(|()| Case::of_formula(formula, random)), &options, random);
    });
}

/// The limits run from one that refuses the larger grids to one that needs no slicing.
#[test]
fn nor_does_slicing_or_a_refusal_for_memory() {
    let problem = formulas::from_gallery("connected-dominating-set");
    let case = |height| Case::new(&problem, uncoloured(height * 6, grid(height, height * 6)));
    let cases = [3, 4, 5].map(case);
    for_each_seed(1, |_, random| {
        for kilobytes in [100, 400, 1600] {
            check(&cases, &standard().memory(kilobytes << 10), random);
        }
    });
}
