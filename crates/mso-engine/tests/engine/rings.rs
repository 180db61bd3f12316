//! Sums in floats, polynomials and number fields, against listings of the solutions and closed forms.

use itertools::Itertools;
use mso::{Problem, Value, by_definition};
use mso_engine::semiring::{
    Constant, Elementary, Float, Laurent, NumberField, Ring, Semiring, Wide, power,
};
use mso_engine::{BigInt, BigRational, Complex, Mode, Optimisation, Options, Site, Solver};
use num_traits::{One, Signed, Zero};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::graphs::{grid, solver, structure};

const INDEPENDENT: &str =
    "free S: set node; forall v, w: node. adj(v, w) -> v notin S or w notin S";
const CLUSTERS: &str = "free S: set arc; weigh q: components[v, w: node. exists e in S. inc(e, v) and inc(e, w)]; true";

fn fraction(numerator: impl Into<BigInt>, denominator: i64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

/// From its coefficients, lowest first.
fn polynomial(coefficients: &[i64]) -> Laurent {
    Laurent::new((0..).zip(coefficients).map(|(degree, &own)| ([degree], own.into())), 1.into())
}

fn random_weight(variables: usize, random: &mut Pcg64Mcg) -> Laurent {
    let stride = *[1, 1, 2, 3].choose(random).unwrap();
    let term = |_| {
        let exponents = (0..variables).map(|_| stride * random.random_range(-1..=2)).collect_vec();
        (
            exponents,
            BigInt::from(random.random_range(-3..=3))
                << if random.random_ratio(1, 7) { 70 } else { 0 },
        )
    };
    Laurent::new(
        (0..2).map(term).collect_vec(),
        [1, 1, 2, 15].choose(random).copied().unwrap().into(),
    )
}

/// A weight for each element, and the first for all that is counted.
fn by_element(count: usize) -> impl Fn(Site<u32>) -> Option<usize> {
    move |site| match site {
        Site::Member(_, &element) => {
            Some(element as usize % (count + 1)).filter(|&own| own < count)
        }
        _ => Some(0),
    }
}

#[test]
fn polynomials_agree_with_the_solutions_by_definition() {
    let formulas = [
        INDEPENDENT,
        CLUSTERS,
        "free S: set node; weigh q: components(S); |S| <= 4",
        "free S: set node; weigh q: |{v: node | degree(v, S) = 1}|; forest(S)",
        "free S: set arc; minimise components(S); weigh q: |{K in components(S) | |K| >= 3}|; true",
        "free S: set node; weigh q: |S|; |S| = 1 and |S| = 2",
    ];
    let fields = [
        &[1, 1, 1][..],
        &[-2, 0, 1],
        &[3, -1, 0, 2],
        &[1, 0, -1, 0, 1],
        &[1, 2, 1],
        &[-3, 7],
        &[1, 1, 0, 0, 0, 0, 0, 0, 1],
    ];
    let (ring, random) = (Ring::<Laurent>::default(), &mut Pcg64Mcg::seed_from_u64(25));
    for (round, text) in (0..15).cartesian_product(formulas) {
        let nodes = random.random_range(1..=6);
        let arcs = (0..random.random_range(0..=6))
            .map(|_| (random.random_range(0..nodes), random.random_range(0..nodes)))
            .collect_vec();
        let problem: Problem = text.parse().unwrap();
        assert_eq!(problem.to_string().parse::<Problem>().unwrap(), problem);
        let (input, variables) = (structure(&problem, nodes, &arcs), [1, 1, 2][round % 3]);
        let (weights, number) =
            ((0..3).map(|_| random_weight(variables, random)).collect_vec(), by_element(3));
        let options = if round % 4 == 3 {
            Options::default().without(Optimisation::StepReuse)
        } else {
            Options::default()
        };
        let solver = Solver::new(&problem, input.clone()).unwrap().with_options(options);
        let (mut products, mut sums) = (Laurent::zero(), Laurent::zero());
        for solution in by_definition::solutions(&problem, &input) {
            let Value::Set(members) = &solution[0] else { panic!() };
            let counted: BigRational =
                by_definition::weighed_counts(&problem, &input, &solution).into_iter().sum();
            let counted = std::iter::repeat_n(0, counted.to_integer().try_into().unwrap());
            let own =
                members.iter().filter_map(|each| number(Site::Member("S", each))).chain(counted);
            products += &own.clone().fold(ring.one(), |all, each| all * &weights[each]);
            own.for_each(|each| sums += &weights[each]);
        }
        for (mode, expected) in [(Mode::Product, products), (Mode::Sum, sums)] {
            let sum = solver.polynomial_sum(&weights, &number);
            assert_eq!(sum.evaluate(mode).unwrap(), expected, "{text} on {arcs:?}");
            if variables == 1 {
                let field = NumberField::new(&polynomial(fields.choose(random).unwrap())).unwrap();
                assert_eq!(
                    sum.in_field(&field).evaluate(mode).ok(),
                    field.reduced(&expected),
                    "{field:?}"
                );
            }
        }
    }
}

#[test]
fn a_number_field_reduces_and_inverts() {
    let (golden, z) = (NumberField::new(&polynomial(&[-1, -1, 1])).unwrap(), Laurent::variable(0));
    let raised = |base: &Laurent| golden.reduced(&power(&Ring::default(), base, 50)).unwrap();
    // Fibonacci numbers.
    assert_eq!(raised(&z), polynomial(&[7_778_742_049, 12_586_269_025]));
    assert_eq!(raised(&z.inverse().unwrap()), polynomial(&[20_365_011_074, -12_586_269_025]));
    assert_eq!(
        golden.inverse(&polynomial(&[-1, 2])),
        Some(polynomial(&[-1, 2]) * Laurent::from(fraction(1, 5)))
    );
    assert_eq!(golden.inverse(&polynomial(&[2, 2, -2])), None);
}

#[test]
fn large_sums_agree_with_counts_by_size_and_with_long_integers() {
    let (arcs, z) = (grid(9, 14), [Laurent::variable(0)]);
    let with = |options| solver(INDEPENDENT, 126, &arcs, options);
    let (solver, all) = (with(Options::default()), |_: Site<u32>| Some(0));
    let counts = solver.count_by_size("S").unwrap();
    let expected =
        Laurent::new((0..).zip(counts).map(|(size, count)| ([size], count.into())), 1.into());
    let sum = solver.polynomial_sum(&z, &all);
    assert_eq!(sum.evaluate(Mode::Product).unwrap(), expected);
    let mut shares = (0..3).map(|index| sum.share(index, 3).unwrap()).collect_vec();
    assert!(shares.iter().all(|share| share.len() > 32));
    assert_eq!(sum.assemble(&shares).unwrap(), expected);
    shares.pop();
    assert!(
        sum.assemble(&shares).is_err()
            && solver.polynomial_sum(&z, &|_| Some(1)).evaluate(Mode::Product).is_err()
    );
    for modulus in [&[1; 23][..], &[5, -1, 0, 3]] {
        let field = NumberField::new(&polynomial(modulus)).unwrap();
        assert_eq!(
            solver.polynomial_sum(&z, &all).in_field(&field).evaluate(Mode::Product).ok(),
            field.reduced(&expected)
        );
    }

    let weight = |site: Site<u32>| {
        by_element(2)(site).map(|own| Complex::new(fraction(-1, 3), fraction(own, 2)))
    };
    let arcs = grid(14, 14);
    let exact = |options| {
        crate::graphs::solver(INDEPENDENT, 196, &arcs, options)
            .evaluate_exactly(Mode::Product, weight)
            .unwrap()
    };
    let is_used = Options::default()
        .on_statistics(|used| assert!(used.optimisations().contains(&Optimisation::PrimeFields)));
    assert_eq!(exact(is_used), exact(Options::default().without(Optimisation::PrimeFields)));
}

#[track_caller]
fn assert_within_tolerance(found: Complex<Float>, expected: &Complex<BigRational>) {
    let exactly = |part: Float| {
        let (significand, exponent) = part.to_wide().parts();
        BigRational::from_float(significand).unwrap() * fraction(2, 1).pow(exponent as i32)
    };
    let error = (exactly(found.re) - &expected.re).abs() + (exactly(found.im) - &expected.im).abs();
    let size = (expected.re.abs() + expected.im.abs()).max(BigRational::one());
    assert!(
        error * fraction(1_000_000_000, 1) <= size,
        "{} is not {}",
        found.re,
        Float::from(Wide::of_ratio(&expected.re))
    );
}

#[test]
fn floats_keep_the_tolerance_however_much_cancels() {
    let random = &mut Pcg64Mcg::seed_from_u64(25);
    let huge = fraction(10, 1).pow(30);
    let reals = [
        fraction(-1, 1),
        fraction(-1, 4),
        fraction(1, 3),
        fraction(2, 1),
        huge.clone(),
        -huge.clone(),
        huge.recip(),
        BigRational::zero(),
    ];
    let formulas = [
        INDEPENDENT,
        CLUSTERS,
        "free S: set arc; forest(S)",
        "free S: set node; |S| >= 3",
        "free S: set node; |S| <= 1",
    ];
    for (round, text) in (0..40).cartesian_product(formulas) {
        let [height, width] =
            [random.random_range(1..=3), random.random_range(1..=if round < 30 { 3 } else { 25 })];
        let solver = solver(text, height * width, &grid(height, width), Options::default());
        let mut part = |is_used: bool| {
            if is_used { reals.choose(random).unwrap().clone() } else { BigRational::zero() }
        };
        let weights = (0..3).map(|_| Complex::new(part(true), part(round % 4 == 0))).collect_vec();
        let (constants, number) =
            (weights.iter().cloned().map(Constant::from).collect_vec(), by_element(3));
        for mode in [Mode::Product, Mode::Sum] {
            let exact =
                solver.evaluate_exactly(mode, |site| Some(weights[number(site)?].clone())).unwrap();
            assert_within_tolerance(
                solver.evaluate_in_floats(mode, &constants, &number).unwrap(),
                &exact,
            );
        }
    }
}

/// The two perfect matchings of a cycle have opposite weights, which are rounded differently.
#[test]
fn noise_is_not_taken_for_the_value_where_two_terms_cancel() {
    let text = "free M: set arc; forall v: node. degree(v, M) = 1";
    for nodes in [20, 28, 36] {
        let solver = solver(
            text,
            nodes,
            &(0..nodes).map(|v| (v, (v + 1) % nodes)).collect_vec(),
            Options::default(),
        );
        for (base, first, second) in itertools::iproduct!([7, 17, 23], 0..nodes / 2, 0..nodes / 2)
            .filter(|own| own.1 != own.2)
        {
            let weights =
                [fraction(base, 1), fraction(-3 * base, 1), fraction(base, 3)].map(Constant::from);
            let number = |site: Site<u32>| {
                let Site::Member(_, arc) = site else { return None };
                Some(
                    [first, second]
                        .iter()
                        .position(|own| nodes + 2 * own == *arc)
                        .map_or(0, |at| at + 1),
                )
            };
            assert_eq!(
                solver.evaluate_in_floats(Mode::Product, &weights, number).unwrap().re.to_f64(),
                0.0
            );
        }
    }
}

#[test]
fn floats_go_beyond_the_range_and_the_digits_of_doubles() {
    let root = Constant::from(fraction(2, 1)).apply(Elementary::Sqrt).unwrap();
    let at = |text, nodes, weight: &Constant| {
        let solver = solver(text, nodes, &[], Options::default());
        solver.evaluate_in_floats(Mode::Product, std::slice::from_ref(weight), |_| Some(0)).unwrap()
    };
    // (1 + √2)ⁿ + (1 − √2)ⁿ is twice the sum over the even sets.
    let field = NumberField::new(&polynomial(&[-2, 0, 1])).unwrap();
    let even = power(&field, &polynomial(&[1, 1]), 3000).terms().next().unwrap().1;
    assert_within_tolerance(at("free S: set node; |S| % 2 = 0", 3000, &root), &even.into());
    // The total of each size is kept apart, so these cancel only at the end.
    let negative = root.times(&fraction(-3, 2).into()).unwrap();
    let expected = (1.5 * 2_f64.sqrt() - 1.0).powi(300) - 4.5_f64.powi(150);
    let found = at("free S: set node; |S| != 300", 300, &negative).re.to_f64();
    assert!((found / expected - 1.0).abs() < 1e-9, "{found}");
    let tiny = at("free S: set node; |S| = 400", 400, &fraction(1, 1000).into());
    assert_eq!(tiny.re.to_string(), "1e-1200");
    let turn =
        Constant::pi().times(&Complex::new(BigRational::zero(), fraction(1, 1)).into()).unwrap();
    let nothing = at("free S: set node; true", 50, &turn.apply(Elementary::Exp).unwrap());
    assert_eq!([nothing.re.to_f64(), nothing.im.to_f64()], [0.0; 2]);
}
