//! Counts by size against the count, the optima, bounds on them, and sizes stated in the formula.

use itertools::Itertools;
use mso::{Binder, Direction, Form, Kind, Objective, Quantity, Vocabulary};
use mso_engine::{BigRational, BigUint, Complex, Mode, Site};
use rand::Rng;

use crate::case::Case;
use crate::formulas;
use crate::options::standard;
use crate::seeds::{Random, for_each_seed, in_turn};
use crate::witnesses::Checker;

fn rational(integer: impl Into<BigUint>) -> BigRational {
    BigRational::from_integer(integer.into().into())
}

fn check(case: &Case, random: &mut Random) {
    let _context = case.context();
    let solver = case.solver(standard());
    for set in case.problem.free().iter().filter(|binder| binder.kind() == Kind::Set) {
        let counts = solver.count_by_size(set.name()).unwrap();
        assert_eq!(counts.iter().sum::<BigUint>(), solver.count().unwrap(), "the total");

        let point = -rational(2_u8) / rational(3_u8);
        let weight = |site: Site<u32>| {
            matches!(site, Site::Member(name, _) if name == &**set.name())
                .then(|| point.clone().into())
        };
        let polynomial = counts
            .iter()
            .rfold(rational(0_u8), |value, count| value * &point + rational(count.clone()));
        assert_eq!(
            solver.evaluate_exactly(Mode::Product, weight).unwrap(),
            Complex::from(polynomial)
        );

        let sizes = counts.iter().positions(|count| *count != BigUint::ZERO).collect_vec();
        check_optimum(case, set, Direction::Minimise, sizes.first().copied());
        check_optimum(case, set, Direction::Maximise, sizes.last().copied());

        let size = sizes.first().unwrap_or(&0) + random.random_range(0..3);
        let stated = Form::Size(set.variable(), Quantity::Exactly(size as u32));
        let problem =
            case.problem.clone().with_formula(case.problem.formula().clone() & stated.into());
        let count = case.with_problem(&problem).solver(standard()).count().unwrap();
        assert_eq!(count, counts.get(size).cloned().unwrap_or_default(), "of size {size}");
    }
}

fn check_optimum(case: &Case, set: &Binder, direction: Direction, expected: Option<usize>) {
    let objective =
        Objective::new(direction, vec![(rational(1_u8), set.variable())], rational(0_u8));
    let solver =
        case.with_problem(&case.problem.clone().with_objective(objective)).solver(standard());
    let Some(expected) = expected.map(rational) else {
        return assert_eq!(solver.optimise().unwrap(), None);
    };
    let checker = Checker::new(case);
    for found in [solver.optimise(), solver.optimise_within(&expected)] {
        let found = found.unwrap().expect("there is a solution");
        assert_eq!(*found.value(), expected, "{direction:?} |{}|", set.name());
        checker.check(found.witness());
    }
    let step = rational(1_u8);
    let too_good = if direction == Direction::Minimise { expected - step } else { expected + step };
    assert_eq!(solver.optimise_within(&too_good).unwrap(), None, "{direction:?} to {too_good}");
}

#[test]
fn written_formulas() {
    let formulas = formulas::all().collect_vec();
    for_each_seed(formulas.len(), |seed, random| {
        check(&Case::of_formula(in_turn(&formulas, seed), random), random);
    });
}

#[test]
fn random_formulas() {
    let vocabularies = [Vocabulary::Graph, Vocabulary::Graph, Vocabulary::Triangulation(3)];
    for_each_seed(24, |seed, random| {
        check(&Case::random(*in_turn(&vocabularies, seed), random), random)
    });
}
