//! Over a disjoint union, the counts of a local formula multiply and its optima add.

use itertools::Itertools;

use crate::answers::Answers;
use crate::case::Case;
use crate::formulas;
use crate::options::standard;
use crate::seeds::{for_each_seed, in_turn};
use crate::witnesses::Checker;

#[test]
fn counts_multiply_and_optima_add() {
    let formulas = formulas::all().filter(|formula| formula.is_local).collect_vec();
    for_each_seed(formulas.len(), |seed, random| {
        let formula = in_turn(&formulas, seed);
        let [left, right] = [(); 2].map(|()| Case::of_formula(formula, random));
        let union = Case::new(&formula.problem, left.input.disjoint_union(&right.input));
        let _context = union.context();
        let [left, right, both] = [&left, &right, &union].map(|case| {
            Answers::of(&case.solver(standard()), &case.problem, &Checker::new(case)).unwrap().0
        });

        assert_eq!(both.count, left.count * right.count);
        if let Some(objective) = formula.problem.objective() {
            let optima = left.optimum.zip(right.optimum);
            assert_eq!(both.optimum, optima.map(|(a, b)| a + b - objective.constant()));
        }
    });
}
