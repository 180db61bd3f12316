//! State sums against reference values, closed forms and each other, and under changes that keep them.

use std::f64::consts::TAU;

use apps::triangulation::{Triangulation, families};
use apps::{Category, Homomorphisms, Settings, StateSum, TuraevViro};
use itertools::iproduct;
use mso_engine::Complex;

use crate::categories::{in_another_gauge, representations_of_a4, su2, tambara_yamagami, written};
use crate::{ROUTES, plain, reference, three_manifold};

const MANIFOLDS: [&str; 7] = [
    "bkaagj",
    "cMcabbgqw",
    "cMcabbjak",
    "dLQbcbchhww",
    "fvPQcdecedekrsnrs",
    "cPcbbbiht",
    "dLQbcccdero",
];

fn value(triangulation: &Triangulation, category: &Category, settings: &Settings) -> Complex<f64> {
    let value = StateSum::new(triangulation, category, settings).unwrap().value().unwrap();
    Complex::new(value.re.to_f64(), value.im.to_f64())
}

#[track_caller]
fn assert_close(found: Complex<f64>, expected: Complex<f64>) {
    assert!(
        (found - expected).norm() < 1e-10 * expected.norm().max(1.0),
        "{found} is not {expected}"
    );
}

fn named(name: &str) -> Category {
    Category::named(name).unwrap()
}

#[test]
fn built_in_categories_have_the_reference_values_in_floats_and_exactly() {
    let (settings, mut count) = (Settings::default(), 0);
    for [file, _, signature, real, imaginary] in reference("state-sums.tsv") {
        let category = named(match &*file {
            "FR_2_0_1-1" => "Vec(Z2,1)",
            "FR_2_0_2-0" => "Fibonacci",
            "FR_3_0_1-0" => "TY(Z2,1,-)",
            "FR_3_2_1-1" => "Vec(Z3,1)",
            _ => continue,
        });
        let sum = StateSum::new(&three_manifold(&signature), &category, &settings).unwrap();
        for found in [sum.value().unwrap(), sum.exact().unwrap().to_complex().unwrap()] {
            let expected = Complex::new(real.parse().unwrap(), imaginary.parse().unwrap());
            assert_close(Complex::new(found.re.to_f64(), found.im.to_f64().abs()), expected);
        }
        count += 1;
    }
    assert_eq!(count, 40);
}

#[test]
fn su2_gives_turaev_viro_in_any_gauge() {
    let settings = Settings::default();
    for r in 3..=7 {
        let categories = [su2(r), in_another_gauge(&su2(r), 1)]
            .map(|own| Category::read(&written(&own, 17)).unwrap());
        let bounded = families::layered_solid_torus(2, 3).unwrap();
        for (category, manifold) in
            iproduct!(&categories, MANIFOLDS.map(three_manifold).into_iter().chain([bounded]))
        {
            let expected =
                TuraevViro::new(&manifold, r as u32, 1, &settings).unwrap().value().unwrap();
            assert_close(value(&manifold, category, &settings), expected.to_f64().into());
        }
    }
}

#[test]
fn the_representations_of_a4_count_its_homomorphisms() {
    let (settings, group) = (Settings::default(), "A4".parse().unwrap());
    let symbols = representations_of_a4(0);
    assert!(symbols.keys().any(|labels| labels[4] == 1));
    for symbols in [in_another_gauge(&representations_of_a4(1), 2), symbols] {
        let category = Category::read(&written(&symbols, 17)).unwrap();
        for manifold in
            MANIFOLDS[..5].iter().chain(&["cMcabbjaj", "cMcabbjqs"]).map(|own| three_manifold(own))
        {
            let count = Homomorphisms::new(&manifold, &group, &settings).unwrap().count().unwrap();
            assert_close(
                12.0 * value(&manifold, &category, &settings),
                count.to_string().parse::<f64>().unwrap().into(),
            );
        }
    }
}

#[test]
fn tambara_yamagami_is_the_same_from_unitary_symbols() {
    let settings = Settings::default();
    for (n, (sign, mark)) in iproduct!(1..=5, [(1.0, '+'), (-1.0, '-')]) {
        let from_file = Category::read(&written(&tambara_yamagami(n, sign), 17)).unwrap();
        let built_in = named(&format!("TY(Z{n},1,{mark})"));
        for manifold in MANIFOLDS.map(three_manifold) {
            let expected = value(&manifold, &from_file, &settings);
            let exact = StateSum::new(&manifold, &built_in, &settings)
                .unwrap()
                .exact()
                .unwrap()
                .to_complex()
                .unwrap();
            assert_close(value(&manifold, &built_in, &settings), expected);
            assert_close(Complex::new(exact.re.to_f64(), exact.im.to_f64()), expected);
        }
    }
    // Its hyperbolic form with the sign + is the category of representations of D4.
    for manifold in MANIFOLDS[..5].iter().map(|own| three_manifold(own)) {
        assert_close(
            value(&manifold, &named("TY(Z2xZ2,0,1,1,0)"), &settings),
            value(&manifold, &named("D4"), &settings),
        );
        assert_close(
            value(&manifold, &named("TY(Z2xZ2,0,1,1,0,-)"), &settings),
            value(&manifold, &named("Q8"), &settings),
        );
    }
}

#[test]
fn twisted_cyclic_groups_give_gauss_sums_on_lens_spaces() {
    let settings = Settings::default();
    for (n, twist, q) in iproduct!([3_u64, 7, 11], 0..3, 1..3) {
        let term = |a: u64| Complex::cis(TAU * (twist * q * a * a) as f64 / n as f64) / n as f64;
        let expected: Complex<f64> = (0..n).map(term).sum();
        let found = value(
            &families::lens_space(n, q).unwrap(),
            &named(&format!("Vec(Z{n},{twist})")),
            &settings,
        );
        assert_close(
            Complex::new(found.re, found.im.abs()),
            Complex::new(expected.re, expected.im.abs()),
        );
    }
}

#[test]
fn a_cocycle_from_a_file_is_checked_and_summed() {
    // The twist of Z2, pulled back along the sign of a permutation.
    let odd = ["(1,2)", "(1,3)", "(2,3)"];
    let rows = iproduct!(odd, odd, odd).map(|(a, b, c)| format!("{a} {b} {c} 1/2\n"));
    let text = format!("group S3\n{}", rows.collect::<String>());
    let projective_space = three_manifold("cMcabbgqw");
    assert_close(
        value(&projective_space, &Category::read(&text).unwrap(), &plain()),
        ((1.0 - 3.0) / 6.0).into(),
    );
    let error = Category::read(text.trim_end().rsplit_once('\n').unwrap().0).unwrap_err();
    assert!(error.to_string().contains("cocycle condition fails for the elements"), "{error}");
}

/// Random moves keep the labels of the first tetrahedron unless they remove it, and so do not keep the
/// orientation. The moves of the simplifier do.
#[test]
fn the_value_is_kept_by_moves_and_conjugated_by_reversal() {
    use apps::triangulation::{Move, Simplifier};
    let categories = [
        named("Vec(Z3,1)"),
        named("TY(Z3)"),
        Category::read(&written(&tambara_yamagami(3, -1.0), 17)).unwrap(),
    ];
    let (settings, unsimplified, mut chiral) = (Settings::default(), plain(), 0);
    let bounded = three_manifold("dLQbcccdero").truncated().unwrap().simplified(0).unwrap();
    let manifolds =
        ["cMcabbjak", "dLQbcbchhww", "cMcabbgqw", "dLQbcccdero", "dLQbccchhfo"].map(three_manifold);
    for (seed, (category, manifold)) in (0..).zip(
        iproduct!(&categories, manifolds.iter().chain([&bounded]), 0..3).map(|own| (own.0, own.1)),
    ) {
        let manifold = manifold.randomly_relabelled(seed);
        let expected = value(&manifold, category, &settings);
        chiral += u32::from(expected.im.abs() > 0.01);
        let mut moving = Simplifier::new(&manifold, &manifold.skeleton(), seed).unwrap();
        for kind in [
            Move::TwoThree,
            Move::Layer,
            Move::TwoThree,
            Move::ThreeTwo,
            Move::TwoThree,
            Move::Shell,
        ] {
            moving.make(kind);
        }
        let moved = moving.triangulation();
        assert_close(value(&moved, category, &settings), expected);
        assert_close(value(&moved.mirrored(), category, &settings), expected.conj());
        assert_close(value(&moved.truncated().unwrap(), category, &settings), expected);
        if moved.size() < 10 {
            assert_close(value(&moved, category, &unsimplified), expected);
        }
        let finer = manifold.random_pachner_move(3, seed).filter(|own| own.size() < 10);
        let found = finer.map_or(expected, |own| value(&own, category, &unsimplified));
        assert_close(if found.im * expected.im < 0.0 { found.conj() } else { found }, expected);
    }
    assert!(chiral >= 12, "{chiral}");
}

#[test]
fn routes_and_slices_agree() {
    let (manifold, category) = (three_manifold("cMcabbjak"), named("TY(Z3)"));
    let expected = value(&manifold, &category, &plain());
    assert_close(value(&manifold, &category, &Settings::default().route(ROUTES[1])), expected);
    let whole = StateSum::new(&manifold, &category, &plain()).unwrap();
    let slices = whole.slices(4).unwrap();
    let part = |slice| whole.clone().with_slice(slice).value().unwrap();
    assert!(slices.len() > 1);
    assert_close(
        slices
            .into_iter()
            .map(part)
            .map(|own| Complex::new(own.re.to_f64(), own.im.to_f64()))
            .sum(),
        expected,
    );
}

#[test]
fn rounded_symbols_give_a_value_within_the_error_that_is_claimed() {
    let settings = Settings::default();
    for (r, digits) in iproduct!([5, 6], [4, 6, 9]) {
        let symbols = in_another_gauge(&su2(r), digits as u64);
        let [full, rounded] =
            [17, digits].map(|own| Category::read(&written(&symbols, own)).unwrap());
        let long = families::layered_loop(300, true).unwrap();
        for manifold in MANIFOLDS.map(three_manifold).into_iter().chain([long]) {
            let found = StateSum::new(&manifold, &rounded, &settings).unwrap().value().unwrap();
            let (error, expected) = (found.re.error().to_f64(), value(&manifold, &full, &settings));
            // A part that is lost in the error is given as zero.
            assert!(
                (Complex::new(found.re.to_f64(), found.im.to_f64()) - expected).norm()
                    <= 2.0 * error
            );
            assert!(
                error < 1000.0 * manifold.size() as f64 * 0.1_f64.powi(digits as i32),
                "{error}"
            );
        }
    }
}

#[test]
fn a_mistyped_label_is_refused_with_its_line() {
    let error = Category::read("1 1 1 1 1 1 1 0\n1 1 1 1 221 1 1 0").unwrap_err().to_string();
    assert!(error.contains("objects 1 and 2, though line 2 has labels up to 221"), "{error}");
}

#[test]
fn faulty_symbols_are_refused_with_their_labels() {
    let changed = |change: &dyn Fn(&mut Complex<f64>)| {
        let mut symbols = su2(5);
        change(symbols.get_mut(&[1, 3, 2, 0, 0, 2, 0, 0, 1, 0]).unwrap());
        Category::read(&written(&symbols, 17)).unwrap_err().to_string()
    };
    assert!(changed(&|own| *own *= 1.000_001).contains("a, b, c, d = 2, 4, 3, 1 is not unitary"));
    assert!(changed(&|own| *own = -*own).contains("the pentagon equation fails"));
    let text = written(&su2(4), 17);
    for (text, cause) in [
        (&text[..text.len() / 2], "line "),
        (text.split_once('\n').unwrap().1, "not unitary"),
        ("", "no F-symbols"),
        ("1 1 1 1 1 1 1 1 1 1 nan 0", "line 1: `nan`"),
        ("1 1 1 1\n", "line 1: it has 4 columns"),
        ("1 1 1 1 1 1 1 0\n1 1 1 1 1 1 -1 0", "line 2: line 1 has another value"),
        ("1 1 1 1 1 999 1 0", "limit"),
    ] {
        let error = Category::read(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    for (name, cause) in [
        ("TY(Z4,2)", "degenerate"),
        ("TY(S3)", "expected TY"),
        ("Haagerup", "no built-in"),
        ("S6", "fewer than"),
    ] {
        assert!(Category::named(name).unwrap_err().to_string().contains(cause), "{name}");
    }
    let error =
        StateSum::new(&three_manifold("dLQbcccajqs"), &named("Ising"), &plain()).err().unwrap();
    assert!(error.to_string().contains("not orientable"));
}
