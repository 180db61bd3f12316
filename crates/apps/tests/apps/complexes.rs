//! Morse matchings of simplicial complexes, and the bounds that need no engine.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use apps::triangulation::{Complex, families};
use apps::{Error, Morse, MorseOutcome, Options, Settings};
use itertools::Itertools;
use rand::{Rng, SeedableRng};

use crate::plain;

fn without_engine() -> Settings {
    Settings::default().options(Options::default().memory(1))
}

fn optimum(facets: &[Vec<usize>], settings: &Settings) -> MorseOutcome {
    let complex = Complex::from_facets(facets).unwrap();
    Morse::of_complex(&complex, settings).unwrap().optimise().unwrap()
}

/// Adds a disc whose rim reads a word in the loops at vertex 0. Loop k goes through 2k - 1 and 2k.
fn attach(facets: &mut Vec<Vec<usize>>, word: &[i32]) {
    let round = |&letter: &i32| {
        let last = 2 * letter.unsigned_abs() as usize;
        if letter > 0 { [0, last - 1, last] } else { [0, last, last - 1] }
    };
    let rim = word.iter().flat_map(round).collect_vec();
    let centre = 100 * (1 + facets.len());
    let inner = centre + 1..centre + 1 + rim.len();
    for ((v, x), (w, y)) in
        rim.into_iter().zip(inner).collect_vec().into_iter().circular_tuple_windows()
    {
        facets.extend([vec![v, w, x], vec![w, x, y], vec![x, y, centre]]);
    }
}

fn presented(relators: &[&[i32]]) -> Vec<Vec<usize>> {
    let mut facets = Vec::new();
    relators.iter().for_each(|word| attach(&mut facets, word));
    facets
}

fn suspended(facets: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let apex = facets.iter().flatten().max().unwrap() + 1;
    facets
        .iter()
        .cartesian_product([apex, apex + 1])
        .map(|(x, apex)| [x, &[apex][..]].concat())
        .collect()
}

#[test]
fn each_kind_of_bound_proves_its_optimum() {
    let dunce_hat = presented(&[&[1, 1, -1]]);
    let twisted = |order| presented(&[&vec![1; order]]);
    // Torsion of different orders in different dimensions shows modulo no one prime.
    let moved = |facet: Vec<usize>| {
        facet.into_iter().map(|v| if v == 0 { 0 } else { v + 100_000 }).collect()
    };
    let mixed =
        twisted(2).into_iter().chain(suspended(&twisted(3)).into_iter().map(moved)).collect_vec();
    // The binary icosahedral group has no homology. A tetrahedron on one vertex hides the cores.
    let perfect = |a: i32, b: i32| [vec![a, a, -b, -a, -b], vec![b, b, b, b, -a, -b, -a]];
    let perfects = |count: i32| {
        let words = (0..count).flat_map(|k| perfect(2 * k + 1, 2 * k + 2)).collect_vec();
        let mut facets = presented(&words.iter().map(Vec::as_slice).collect_vec());
        facets.push(vec![0, 91, 92, 93]);
        facets
    };
    let cases = [
        (dunce_hat, vec![1, 1, 1]),
        (suspended(&twisted(101)), vec![1, 0, 1, 1]),
        (mixed, vec![1, 1, 2, 1]),
        (perfects(1), vec![1, 2, 2, 0]),
        (perfects(2), vec![1, 4, 4, 0]),
        (
            vec![(0..13).collect(), vec![12, 13], vec![13, 0], vec![20]],
            [vec![2, 1], vec![0; 11]].concat(),
        ),
        (vec![vec![1], vec![2]], vec![2]),
    ];
    for (facets, vector) in cases {
        let outcome = optimum(&facets, &without_engine());
        assert_eq!((outcome.matching().vector(), outcome.is_optimal()), (vector, true));
    }
}

#[test]
fn shortcuts_agree_with_the_formula_alone() {
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(0);
    for _ in 0..60 {
        let mut facet = |size| rand::seq::index::sample(&mut random, 6, size).into_vec();
        let mut facets = [3, 3, 3, 3, 2, 2, 1].map(&mut facet).to_vec();
        facets.truncate(random.random_range(2..8));
        let [found, expected] = [Settings::default(), plain()].map(|each| optimum(&facets, &each));
        assert!(found.is_optimal() && expected.is_optimal());
        assert_eq!(found.lower_bound(), expected.lower_bound(), "{facets:?}");
    }
}

#[test]
fn torsion_of_a_huge_order_is_seen() {
    let fibonacci = std::iter::successors(Some((2u64, 1)), |&(p, q)| Some((p.checked_add(q)?, p)));
    let (p, q) = fibonacci.take(85).last().unwrap();
    let outcome =
        Morse::new(&families::lens_space(p, q).unwrap(), &without_engine()).unwrap().optimise();
    assert_eq!(outcome.unwrap().lower_bound(), 4);
}

/// A dunce hat that no cheap bound sees, since a tetrahedron hides its core.
fn hidden_dunce_hat() -> Complex {
    Complex::from_facets(presented(&[&[1, 1, -1]]).into_iter().chain([vec![0, 91, 92, 93]]))
        .unwrap()
}

#[test]
fn a_search_ends_by_itself_unless_it_is_to_persist() {
    let run = |most: usize| {
        let (looks, log) = (Arc::new(AtomicUsize::new(0)), Arc::new(Mutex::new(Vec::new())));
        let (counter, writer) = (looks.clone(), log.clone());
        let options =
            Options::default().memory(1).cancel_when(move || counter.fetch_add(1, Relaxed) > most);
        let morse =
            Morse::of_complex(&hidden_dunce_hat(), &Settings::default().options(options)).unwrap();
        let morse =
            morse.on_bounds(move |lower, upper| writer.lock().unwrap().push((lower, upper)));
        let outcome = morse.persisting(most < usize::MAX).optimise().unwrap();
        let log = log.lock().unwrap();
        assert!(log.iter().tuple_windows().all(|(a, b)| a != b && a.0 <= b.0 && a.1 >= b.1));
        assert_eq!((log.last(), outcome.is_optimal()), (Some(&(1, 3)), false));
        (outcome.stopped_by().cloned(), looks.load(Relaxed))
    };
    let (cause, looks) = run(usize::MAX);
    assert!(matches!(cause, Some(Error::Memory(_))), "{cause:?}");
    assert!(matches!(run(looks + 100).0, Some(Error::Cancelled)));
}
