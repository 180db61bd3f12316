//! Homomorphisms against brute force on presentations, and against closed forms.

use apps::triangulation::{Triangulation, families};
use apps::{Group, Homomorphisms, Options, Settings};
use itertools::{Itertools, iproduct};
use mso_engine::Optimisation;

use crate::{ROUTES, plain, reference, three_manifold};

fn counts(triangulation: &Triangulation, group: &Group, settings: &Settings) -> [u64; 2] {
    let homomorphisms = Homomorphisms::new(triangulation, group, settings).unwrap();
    let (all, onto) = homomorphisms.count_onto().unwrap();
    assert_eq!(homomorphisms.count().unwrap(), all);
    [all, onto].map(|own| own.try_into().unwrap())
}

fn generate(group: &Group, elements: [u32; 2]) -> bool {
    let mut members = vec![0];
    for next in 0.. {
        let Some(&member) = members.get(next) else { break };
        for product in elements.map(|own| group.times(member, own)) {
            members.extend((!members.contains(&product)).then_some(product));
        }
    }
    members.len() == group.order() as usize
}

#[test]
fn the_reference_values() {
    let settings = Settings::default();
    for [group, _, signature, expected] in reference("homomorphisms.tsv") {
        let found = counts(&three_manifold(&signature), &group.parse().unwrap(), &settings)[0];
        assert_eq!(found.to_string(), expected, "{group} on {signature}");
    }
}

#[test]
fn the_trefoil_has_the_solutions_of_the_braid_relation_by_every_method() {
    let ideal = three_manifold("cPcbbbadu");
    let bounded = ideal.truncated().unwrap();
    let without = |own| Settings::default().options(Options::default().without(own));
    for group in ["Z6", "S3", "S4", "SL(2,3)", "A5", "(1,2,3,4,5,6,7), (2,4,3,7,5,6)"]
        .map(|own| own.parse::<Group>().unwrap())
    {
        let braids = |&(a, b): &(u32, u32)| {
            group.times(group.times(a, b), a) == group.times(group.times(b, a), b)
        };
        let pairs = iproduct!(0..group.order(), 0..group.order()).filter(braids).collect_vec();
        let expected =
            [pairs.len(), pairs.iter().filter(|own| generate(&group, [own.0, own.1])).count()]
                .map(|own| own as u64);
        for settings in [
            plain(),
            without(Optimisation::Conjugation),
            without(Optimisation::Propagation),
            plain().route(ROUTES[2]),
        ] {
            assert_eq!(counts(&ideal, &group, &settings), expected, "{group:?}");
        }
        assert_eq!(counts(&bounded, &group, &Settings::default()), expected, "{group:?}");
    }
}

#[test]
fn closed_forms_in_other_dimensions_and_at_size() {
    let (s3, settings) = ("S3".parse().unwrap(), Settings::default());
    // A surface of genus g has |G|^(2g − 1)·Σ d^(2 − 2g), over the degrees of the characters.
    for genus in 1..=9 {
        let expected = 2 * 6_u64.pow(2 * genus - 1) + 6 * 3_u64.pow(2 * genus - 2);
        assert_eq!(
            counts(&families::orientable_surface(genus as usize).unwrap(), &s3, &settings)[0],
            expected
        );
    }
    assert_eq!(counts(&families::non_orientable_surface(1).unwrap(), &s3, &settings), [4, 0]);
    assert_eq!(counts(&families::simplex_boundary(4).unwrap(), &s3, &settings), [1, 0]);
    // The elements of PSL(2,13) whose order divides 3,003 = 3·7·11·13.
    let lens = families::lens_space(3003, 1).unwrap();
    assert_eq!(counts(&lens, &"PSL(2,13)".parse().unwrap(), &settings), [1 + 182 + 468 + 168, 0]);
    assert!(Homomorphisms::new(&three_manifold("bkaagjbkaagj"), &s3, &settings).is_err());
}
