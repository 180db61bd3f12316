use std::rc::Rc;

use mso::{Value, by_definition};
use mso_engine::semiring::Ring;
use mso_engine::{
    BigInt, BigRational, BigUint, Complex, Error, Mode, Optimisation, Options, Question, Site,
    Slice, Solver, Witness,
};

use super::{INDEPENDENT, Outcome, pentagon};

fn solver(text: &str) -> Solver {
    Solver::new(&text.parse().unwrap(), pentagon()).unwrap()
}

fn whole(integer: i64) -> BigRational {
    BigInt::from(integer).into()
}

#[test]
fn every_question() -> Outcome {
    let solver = solver(INDEPENDENT).with_elimination_order((0..10).rev().collect())?;
    let is_solution = |witness: &Witness<u32>| {
        by_definition::holds(solver.problem(), &pentagon(), witness.values())
    };
    assert_eq!(solver.count()?, BigUint::from(11_u8));
    assert_eq!(solver.count_by_size("I")?, [1_u8, 5, 5].map(BigUint::from));
    assert!(is_solution(&solver.decide()?.unwrap()));

    let optimum = solver.optimise()?.unwrap();
    assert!(*optimum.value() == whole(2) && is_solution(optimum.witness()));
    assert_eq!(solver.optimise_within(&whole(2))?.unwrap().value(), optimum.value());
    assert_eq!(solver.optimise_within(&whole(3))?, None);
    let price = |site: Site<u32>| matches!(site, Site::Member("I", _)).then(|| whole(-1));
    let weighted = solver.optimise_weighted(price)?.unwrap();
    assert_eq!(weighted.witness().get("I"), Some(&Value::Set(vec![])));
    assert_eq!(weighted.witness().iter().collect::<Vec<_>>(), [("I", &Value::Set(vec![]))]);

    for question in [Question::Existence, Question::Sum] {
        let explanation = solver.explain(question)?;
        assert!(explanation.width() < 10 && explanation.estimated_seconds().is_finite());
        assert!(!explanation.to_string().is_empty());
    }
    Ok(())
}

#[test]
fn a_listing_outlives_its_solver() -> Outcome {
    let listing = solver(INDEPENDENT).solutions()?;
    let mut listed: Vec<_> = listing.map(|witness| witness.values().to_vec()).collect();
    listed.sort();
    assert_eq!(listed, by_definition::solutions(&INDEPENDENT.parse()?, &pentagon()));
    Ok(())
}

#[test]
fn weights_at_each_kind_of_site() -> Outcome {
    let solver = solver(
        "table t(2, 2); free c: node -> 2, x: node; weigh v, w: node | adj(v, w). t(c(v), c(w));
         c(x) = 1",
    );
    // A closure that gives weights need not be `Send` or `Sync`.
    let base = Rc::new(2);
    let weight = |site: Site<u32>| match site {
        Site::Member("x", &node) => Some(i64::from(node)),
        Site::Label("c", _, 1) => Some(*base),
        Site::Tuple("t", [0, 1]) => Some(3),
        _ => None,
    };
    let integers = Ring::<i64>::default();
    for (mode, expected) in [(Mode::Sum, 1240), (Mode::Product, 35_060)] {
        assert_eq!(solver.evaluate(&integers, mode, weight)?, expected);
        let exact =
            solver.evaluate_exactly(mode, |site| Some(Complex::from(whole(weight(site)?))))?;
        assert_eq!(exact, Complex::from(whole(expected)));
    }
    assert_eq!(solver.sum_of_products(&integers, weight)?, 35_060);
    Ok(())
}

#[test]
fn elements_are_renamed_and_confined() -> Outcome {
    let mut letters = 'a'..;
    let named: Solver<char> =
        solver("free c: node -> 2; forall v: node. c(v) = 1").map(|_| letters.next());
    let witness =
        named.confine(|variable, &letter| variable == 0 && letter < 'c').decide()?.unwrap();
    assert_eq!(witness.values(), [Value::Labelling(vec![('a', 1), ('b', 1)])]);
    Ok(())
}

#[test]
fn slices_travel_as_text_to_other_threads() -> Outcome {
    let whole = solver(INDEPENDENT);
    let mut total = BigUint::ZERO;
    for slice in whole.slices(3)? {
        let part = whole.clone().with_slice(slice.to_string().parse::<Slice>()?);
        total += std::thread::spawn(move || part.count()).join().unwrap()?;
    }
    assert_eq!(total, whole.with_slice(Slice::default()).count()?);
    Ok(())
}

#[test]
fn options_change_no_answer() -> Outcome {
    use Optimisation::*;
    let options = Options::default().threads(2).memory(Options::default_memory().min(1 << 30));
    let options =
        options.cancel_when(|| false).on_progress(|done: f64| assert!((0.0..=1.0).contains(&done)));
    assert!(!options.is_cancelled());
    for optimisation in [
        Queries,
        Miniscoping,
        Lifting,
        Fusing,
        Grounding,
        DirectStates,
        Parities,
        Annealing,
        StepReuse,
        DenseBlocks,
        Pruning,
    ] {
        let solver = solver(INDEPENDENT).with_options(options.clone().without(optimisation));
        assert_eq!(solver.count()?, BigUint::from(11_u8));
    }
    Ok(())
}

#[test]
fn errors_say_whether_a_limit_is_the_cause() -> Outcome {
    let cancelled = solver(INDEPENDENT).with_options(Options::default().cancel_when(|| true));
    assert!(matches!(cancelled.count(), Err(Error::Cancelled)));
    assert!(matches!(solver(INDEPENDENT).count_by_size("J"), Err(Error::Input(_))));
    let ill_formed = Solver::new(&"x in X".parse()?, pentagon()).err().unwrap();
    assert!(matches!(&ill_formed, Error::Formula(error) if !error.message().is_empty()));

    assert!(!ill_formed.is_resource_limit() && !Error::Input(String::new()).is_resource_limit());
    let limits = [
        Error::TooHard(String::new()),
        Error::Memory(String::new()),
        Error::Cancelled,
        Error::OutOfRange,
    ];
    assert!(limits.iter().all(Error::is_resource_limit));
    Ok(())
}
