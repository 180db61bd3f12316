//! Puts every question to a solver.

use std::hash::BuildHasher;

use itertools::Itertools;
use mso::{Direction, Problem, Value, by_definition};
use mso_engine::semiring::{PrimeField, Semiring};
use mso_engine::{BigRational, BigUint, Error, Mode, Site, Solver, Witness};
use rand::{Rng, SeedableRng};
use rustc_hash::FxBuildHasher;

use crate::seeds::Random;
use crate::witnesses::{Checker, sites};

/// How many solutions are listed.
const LISTED: usize = 3;

/// What must not depend on how it is found.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Answers {
    pub(crate) count: BigUint,
    /// The sum of products of arbitrary weights in [`field`], which tells any two families of
    /// solutions apart all but surely.
    pub(crate) fingerprint: u64,
    sum_of_weights: u64,
    pub(crate) optimum: Option<BigRational>,
    weighted_optimum: Option<BigRational>,
}

pub(crate) fn field() -> PrimeField {
    PrimeField::new((1 << 61) - 1).unwrap()
}

/// Depends on the site alone, and is sometimes missing.
pub(crate) fn weight(site: Site<u32>) -> Option<u64> {
    let hash = match site {
        Site::Member(name, element) => FxBuildHasher.hash_one((name, element)),
        Site::Label(name, element, label) => FxBuildHasher.hash_one((name, element, label)),
        Site::Tuple(name, labels) => FxBuildHasher.hash_one((name, labels)),
        Site::Counted(name) => FxBuildHasher.hash_one(name),
        _ => panic!("these tests do not know {site:?}"),
    };
    let mut random = Random::seed_from_u64(hash);
    random.random_ratio(7, 8).then(|| random.random_range(1..1 << 60))
}

/// Small and of either sign, so that solutions tie.
fn price(site: Site<u32>) -> Option<BigRational> {
    let weight =
        if matches!(site, Site::Tuple(..) | Site::Counted(_)) { None } else { weight(site) };
    weight.map(|weight| BigRational::new((weight as i64 % 9 - 2).into(), 2.into()))
}

fn priced_objective(problem: &Problem, witness: &Witness<u32>) -> BigRational {
    let objective = problem.objective().unwrap();
    let term = |site| match site {
        Site::Member(name, _) if matches!(witness.get(name), Some(Value::Set(_))) => {
            let own = objective.terms().iter().filter(|term| **term.1.name() == *name);
            own.map(|term| &term.0).sum::<BigRational>()
                * price(site).unwrap_or(BigRational::from_integer(1.into()))
        }
        _ => price(site).unwrap_or_default(),
    };
    sites(witness).into_iter().map(term).sum::<BigRational>() + objective.constant()
}

impl Answers {
    /// The answers, and the witnesses that came with them, which have been checked.
    pub(crate) fn of(
        solver: &Solver,
        problem: &Problem,
        checker: &Checker,
    ) -> Result<(Answers, Vec<Witness<u32>>), Error> {
        let mut answers = Answers { count: solver.count()?, ..Answers::default() };
        let is_solvable = answers.count != BigUint::ZERO;
        let mut witnesses = Vec::new();

        // A sentence has nothing to weigh or list, and summing it can cost far more than deciding.
        if !problem.free().is_empty() {
            answers.fingerprint = solver.evaluate(&field(), Mode::Product, weight)?;
            answers.sum_of_weights = solver.evaluate(&field(), Mode::Sum, weight)?;
            witnesses.extend(solver.solutions()?.take(LISTED));
            assert_eq!(BigUint::from(witnesses.len()), answers.count.clone().min(LISTED.into()));
            assert!(
                witnesses.iter().map(Witness::values).all_unique(),
                "a solution is listed twice"
            );
        }

        let found = solver.decide()?;
        assert_eq!(found.is_some(), is_solvable, "the decision against the count");
        witnesses.extend(found);

        if problem.objective().is_some() {
            let [plain, priced] = [solver.optimise()?, solver.optimise_weighted(price)?];
            assert_eq!([plain.is_some(), priced.is_some()], [is_solvable; 2], "optima");
            if let (Some(plain), Some(priced)) = (plain, priced) {
                let reached = by_definition::objective_value(problem, plain.witness().values());
                assert_eq!(reached.as_ref(), Some(plain.value()), "the value of the witness");
                assert_eq!(priced_objective(problem, priced.witness()), *priced.value());
                answers.optimum = Some(plain.value().clone());
                answers.weighted_optimum = Some(priced.value().clone());
                witnesses.extend([plain, priced].map(|optimum| optimum.witness().clone()));
            }
        }
        witnesses.iter().for_each(|witness| checker.check(witness));
        Ok((answers, witnesses))
    }

    /// The answers for the solutions of two slices together.
    pub(crate) fn merged(mut self, other: Answers, problem: &Problem) -> Answers {
        let better = |a: Option<BigRational>, b| {
            let both = a.into_iter().chain(b);
            match problem.objective()?.direction() {
                Direction::Minimise => both.min(),
                Direction::Maximise => both.max(),
            }
        };
        field().add(&mut self.fingerprint, &other.fingerprint);
        field().add(&mut self.sum_of_weights, &other.sum_of_weights);
        Answers {
            count: self.count + other.count,
            optimum: better(self.optimum, other.optimum),
            weighted_optimum: better(self.weighted_optimum, other.weighted_optimum),
            ..self
        }
    }
}
