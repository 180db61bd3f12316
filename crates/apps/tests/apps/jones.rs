//! Jones polynomials against Regina and Spherogram, closed forms, and the relations that define them.

use std::f64::consts::PI;

use apps::link_diagram::{Link, random};
use apps::{Jones, Settings, TuraevViro};
use link_mso::{Compiled, Route};
use mso_engine::semiring::Laurent;
use mso_engine::{Mode, Optimisation, Options, Site};
use num_traits::{One, ToPrimitive};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::{ROUTES, plain, reference};

fn jones(link: &Link, colour: u32, settings: &Settings) -> Laurent {
    Jones::new(link, colour, settings).unwrap().polynomial().unwrap()
}

/// From coefficients and exponents of √t.
fn polynomial(terms: impl IntoIterator<Item = (i64, i64)>) -> Laurent {
    Laurent::new(
        terms.into_iter().map(|(coefficient, exponent)| ([exponent], coefficient.into())),
        1.into(),
    )
}

fn with_exponents(polynomial: &Laurent, new: impl Fn(i64) -> i64) -> Laurent {
    let terms = polynomial
        .terms()
        .map(|(power, factor)| ([new(power.first().copied().unwrap_or(0))], factor.to_integer()));
    Laurent::new(terms, 1.into())
}

/// Each with a generator for further choices.
fn random_links(count: u64, crossings: usize) -> impl Iterator<Item = (Link, Pcg64Mcg)> {
    (0..count).map(move |seed| {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let link = random::braid(
            random.random_range(2..6),
            random.random_range(1..=crossings),
            &mut random,
        );
        (random::scrambled(&link, crossings / 2, &mut random), random)
    })
}

#[test]
fn the_reference_polynomials_agree() {
    for [what, colour, _, code, terms] in reference("jones.tsv") {
        let numbers: Vec<f64> =
            terms.split(['[', ']', ',']).filter_map(|word| word.parse().ok()).collect();
        let expected =
            polynomial(numbers.chunks(2).map(|term| (term[0] as i64, (2.0 * term[1]) as i64)));
        assert_eq!(
            jones(&code.parse().unwrap(), colour.parse().unwrap(), &Settings::default()),
            expected,
            "{what} at {colour}"
        );
    }
}

#[test]
fn torus_knots_have_their_closed_form() {
    for (p, q) in [(2, 201), (3, 50), (5, 12), (7, 8)] {
        let word: Vec<i64> = (1..p).cycle().take(((p - 1) * q) as usize).collect();
        let found = jones(&Link::from_braid(p as usize, &word).unwrap(), 2, &Settings::default());
        let numerator = [(1, 0), (-1, p + 1), (-1, q + 1), (1, p + q)];
        let expected =
            polynomial(numerator.map(|(sign, power)| (sign, 2 * power + (p - 1) * (q - 1))));
        assert_eq!(found * polynomial([(1, 0), (-1, 4)]), expected, "T({p}, {q})");
    }
}

#[test]
fn the_figure_eight_has_habiros_sum_at_high_colours() {
    let link = "BR[3,{1,-2,1,-2}]".parse().unwrap();
    for colour in [1, 5, 13] {
        let difference = |k: i64| polynomial([(1, k), (-1, -k)]);
        let (mut sum, mut term) = (Laurent::one(), Laurent::one());
        for k in 1..colour {
            term = term * difference(colour - k) * difference(colour + k);
            sum += &term;
        }
        assert_eq!(jones(&link, colour as u32, &Settings::default()), sum);
    }
}

#[test]
fn reidemeister_moves_and_their_shortcut_change_nothing() {
    let mut made = [0; 3];
    for ((link, mut random), colour) in random_links(90, 10).zip([2, 3, 4].into_iter().cycle()) {
        let expected = jones(&link, colour, &plain());
        assert_eq!(jones(&link, colour, &Settings::default()), expected, "{link}");
        for kind in 1..=3 {
            let Some(moved) = random::moved(&link, kind, &mut random) else { continue };
            assert_eq!(jones(&moved, colour, &plain()), expected, "{link} and {moved}");
            made[usize::from(kind) - 1] += 1;
        }
    }
    assert!(made.iter().all(|&count| count > 40), "{made:?}");
    for (link, mut random) in random_links(6, 40) {
        let (expected, moved) =
            (jones(&link, 2, &plain()), random::scrambled(&link, 150, &mut random));
        assert!(moved.reduced().crossings().len() < moved.crossings().len());
        assert_eq!(
            [plain(), Settings::default()].map(|own| jones(&moved, 2, &own)),
            [expected.clone(), expected]
        );
    }
}

#[test]
fn the_skein_relation_holds() {
    let random = &mut Pcg64Mcg::seed_from_u64(7);
    for _ in 0..60 {
        let strands = random.random_range(2..7);
        let mut letter = || random.random_range(1..strands) * if random.random() { 1 } else { -1 };
        let (word, last): (Vec<i64>, i64) = ((0..18).map(|_| letter()).collect(), letter().abs());
        let [positive, negative, smoothed] = [&[last][..], &[-last], &[]].map(|end| {
            jones(&Link::from_braid(strands as usize, &[&word, end].concat()).unwrap(), 2, &plain())
        });
        let left = positive * polynomial([(1, -2)]) + negative * polynomial([(-1, 2)]);
        assert_eq!(left, smoothed * polynomial([(1, 1), (-1, -1)]), "{word:?}");
    }
}

#[test]
fn mirror_images_invert_the_variable_and_split_links_multiply() {
    for ((link, mut random), colour) in random_links(45, 8).zip([2, 3, 4].into_iter().cycle()) {
        let own = jones(&link, colour, &plain());
        assert_eq!(
            jones(&link.mirrored(), colour, &plain()),
            with_exponents(&own, |power| -power),
            "{link}"
        );

        let other = random::braid(2, random.random_range(0..4), &mut random);
        let shift = |pass: &i64| pass + pass.signum() * link.crossings().len() as i64;
        let mut code = link.gauss_code();
        code.extend(other.gauss_code().iter().map(|passes| passes.iter().map(shift).collect()));
        let both = Link::from_signed_gauss(&code, &[link.signs(), other.signs()].concat()).unwrap();
        let top = i64::from(colour) - 1;
        let circle = polynomial((0..=top).map(|state| (1 - top % 2 * 2, 2 * state - top)));
        assert_eq!(
            jones(&both, colour, &plain()),
            own * jones(&other, colour, &plain()) * circle,
            "{both}"
        );
    }
}

#[test]
fn kauffmans_bracket_gives_the_same_polynomial() {
    let (_, text) = link_mso::gallery().find(|own| own.0 == "kauffman-bracket").unwrap();
    let compiled = Compiled::new(&text.parse().unwrap(), Route::Direct).unwrap();
    let weights = [polynomial([(1, 1)]), polynomial([(1, -1)]), polynomial([(-1, 2), (-1, -2)])];
    let number =
        |site: Site<_>| Some(if let Site::Label(_, _, way) = site { way as usize } else { 2 });
    for (link, _) in random_links(25, 8).chain([(Link::unknot(), Pcg64Mcg::new(0))]) {
        let bracket = compiled
            .solver(&link, None)
            .unwrap()
            .polynomial_sum(&weights, &number)
            .evaluate(Mode::Product);
        let twist = polynomial([(if link.writhe() % 2 == 0 { 1 } else { -1 }, 3 * link.writhe())]);
        let in_a = with_exponents(&jones(&link, 2, &Settings::default()), |power| -2 * power);
        assert_eq!(bracket.unwrap(), in_a * twist * &weights[2], "{link}");
    }
}

#[test]
fn the_six_vertex_model_gives_the_same_polynomial() {
    let (_, text) = link_mso::gallery().find(|own| own.0 == "vertex-model").unwrap();
    let problem = text.parse::<mso::Problem>().unwrap().with_numbers([("n", 2)]).unwrap();
    let compiled = Compiled::new(&problem, Route::Direct).unwrap();
    for (link, _) in random_links(25, 8) {
        // Each strand has two weights for its turns, which come before the zero and the entries.
        let of_turns =
            link.turns(0).into_iter().flat_map(|turn| [-turn, turn]).map(|power| vec![(1, power)]);
        let entries = [1, -1]
            .map(|sign| [vec![(1, sign)], vec![(1, 2 * sign)], vec![(1, sign), (-1, 3 * sign)]]);
        let weights: Vec<_> =
            of_turns.chain([vec![]]).chain(entries.concat()).map(polynomial).collect();
        let zero = 2 * link.strand_count();
        let number = |site: Site<_>| match site {
            Site::Label(_, &link_mso::Element::Strand(strand), state) => {
                Some(2 * strand + state as usize)
            }
            Site::Tuple(table, states) => {
                let first = zero + if table == "R" { 1 } else { 4 };
                Some(match (table, states) {
                    (_, [0, 0, 0, 0] | [1, 1, 1, 1]) => first,
                    (_, [0, 1, 1, 0] | [1, 0, 0, 1]) => first + 1,
                    ("R", [0, 1, 0, 1]) | ("Rinv", [1, 0, 1, 0]) => first + 2,
                    _ => zero,
                })
            }
            _ => None,
        };
        let sum = compiled
            .solver(&link, None)
            .unwrap()
            .polynomial_sum(&weights, &number)
            .evaluate(Mode::Product);
        let sign = if link.components().len() % 2 == 0 { -1 } else { 1 };
        assert_eq!(
            sum.unwrap(),
            jones(&link, 2, &plain()) * polynomial([(sign, 1), (sign, -1)]),
            "{link}"
        );
    }
}

#[test]
fn routes_passes_and_shares_agree() {
    let link = "BR[4,{1,-2,1,-2,-2,1}]".parse().unwrap();
    let expected = jones(&link, 3, &plain());
    for route in ROUTES {
        assert_eq!(jones(&link, 3, &plain().route(route)), expected);
    }
    assert_eq!(
        jones(&link, 3, &plain().options(Options::default().without(Optimisation::StepReuse))),
        expected
    );
    let whole = Jones::new(&link, 4, &plain()).unwrap();
    let shares: Vec<_> = (0..3).map(|index| whole.share(index, 3).unwrap()).collect();
    assert_eq!(whole.assemble(&shares).unwrap(), whole.polynomial().unwrap());
    assert!([0, 33].into_iter().all(|colour| Jones::new(&link, colour, &plain()).is_err()));
}

/// The identity of Detcherry, Kalfagianni and Yang, at q = exp(2πi/r) and t = q².
#[test]
fn the_turaev_viro_invariant_of_a_knot_is_a_sum_of_its_coloured_jones_values() {
    let random = &mut Pcg64Mcg::seed_from_u64(3);
    let knots = std::iter::repeat_with(|| random::braid(4, 11, random))
        .filter(|own| own.components().len() == 1);
    let named = [
        "[]",
        "BR[2,{1,1,1}]",
        "BR[3,{1,1,1,-2,-2,-2}]",
        "DT[4,8,10,2,6]",
        "DT[4,8,-12,2,-14,-16,-6,-10]",
    ];
    for knot in named.into_iter().map(|code| code.parse::<Link>().unwrap()).chain(knots.take(5)) {
        let exterior = knot.exterior().unwrap();
        for r in [5, 7, 9] {
            let angle = 2.0 * PI / f64::from(r);
            let term = |colour: u32| {
                let [mut real, mut imaginary] = [0.0; 2];
                for (power, factor) in jones(&knot, colour, &Settings::default()).terms() {
                    let (sine, cosine) =
                        (angle * power.first().copied().unwrap_or(0) as f64).sin_cos();
                    real += factor.to_f64().unwrap() * cosine;
                    imaginary += factor.to_f64().unwrap() * sine;
                }
                (real * real + imaginary * imaginary) * (angle * f64::from(colour)).sin().powi(2)
            };
            let sum = 4.0 / f64::from(r) * (1..=r / 2).map(term).sum::<f64>();
            let invariant =
                TuraevViro::new(&exterior, r, 2, &Settings::default()).unwrap().value().unwrap();
            assert!((invariant.to_f64() - sum).abs() < 1e-8 * sum.max(1.0), "{knot} at {r}: {sum}");
        }
    }
}
