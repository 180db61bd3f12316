//! Optima, rankings, samples and marginals on inputs too large to enumerate, and the samples' law.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use itertools::Itertools;
use mso::Value;
use mso_engine::{BigInt, BigRational, BigUint, Complex, Error, Mode, Options, Site, Witness};
use num_traits::{One, ToPrimitive, Zero};

use crate::graphs::{grid, solver};
use crate::large::{INDEPENDENT, fibonacci};

const TREES: &str = "free T: set arc; maximise |T|;
    connected[v, w: node. exists e in T. inc(e, v) and inc(e, w)] and forest(T)";
const DOMINATING: &str = "free D: set node; minimise |D|;
    forall v: node. v in D or exists w: node. adj(v, w) and w in D";

fn ratio(numerator: u32, denominator: u32) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

fn member(site: Site<u32>) -> u32 {
    let Site::Member(_, &element) = site else { unreachable!() };
    element
}

fn members(witness: &Witness<u32>) -> &[u32] {
    let [Value::Set(members)] = witness.values() else { unreachable!() };
    members
}

/// Pearson's statistic has to be within four standard deviations of its mean, on either side.
#[track_caller]
fn assert_follows(samples: impl Iterator<Item = Witness<u32>>, law: &BTreeMap<Witness<u32>, f64>) {
    let (draws, mut hits) = (200 * law.len(), BTreeMap::new());
    samples.take(draws).for_each(|sample| *hits.entry(sample).or_insert(0.0) += 1.0);
    assert!(hits.keys().all(|sample| law.contains_key(sample)));
    let (total, freedom) = (law.values().sum::<f64>(), law.len() as f64 - 1.0);
    let term = |(solution, weight): (_, &f64)| {
        let expected = draws as f64 * weight / total;
        (hits.get(solution).unwrap_or(&0.0) - expected).powi(2) / expected
    };
    let statistic: f64 = law.iter().map(term).sum();
    assert!((statistic - freedom).abs() < 4.0 * (2.0 * freedom).sqrt(), "{statistic}, {freedom}");
}

#[test]
fn samples_pass_a_chi_squared_test() {
    // Each set has many witnesses, and some far more than others.
    let lifted =
        "free S: set node; maximise |S|; exists X: set node. forall v: node. v in S -> v in X";
    for (text, nodes, arcs) in
        [(TREES, 9, grid(3, 3)), (DOMINATING, 8, grid(2, 4)), (lifted, 6, vec![])]
    {
        let solver = solver(text, nodes, &arcs, Options::default());
        let law = |weight: &dyn Fn(u32) -> f64| -> BTreeMap<_, _> {
            let weighed = |each| (members(&each).iter().copied().map(weight).product(), each);
            let weighed = solver.solutions().unwrap().map(weighed);
            weighed.filter(|each: &(f64, _)| each.0 > 0.0).map(|each| (each.1, each.0)).collect()
        };
        assert_follows(solver.samples(1).unwrap(), &law(&|_| 1.0));
        let weights = [
            ratio(2, 3),
            ratio(1, 1),
            ratio(0, 1),
            ratio(4_000_000_007, 3_000_000_019),
            ratio(3, 2),
        ];
        let weight = |element: u32| weights.get(element as usize % 9).cloned();
        let samples = solver.samples_weighted(2, |site| weight(member(site))).unwrap();
        assert_follows(
            samples,
            &law(&|element| weight(element).map_or(1.0, |own| own.to_f64().unwrap())),
        );
    }
    let solver = solver(DOMINATING, 18, &grid(3, 6), Options::default());
    let optima = solver.solutions().unwrap().filter(|each| members(each).len() == 5);
    let law: BTreeMap<_, _> = optima.map(|each| (each, 1.0)).collect();
    assert_eq!(solver.count_optima().unwrap(), law.len().into());
    assert_follows(solver.optimal_samples(3).unwrap(), &law);
}

#[test]
fn samples_of_a_long_input_follow_its_marginals_and_their_seed_alone() {
    let on = |threads| solver(DOMINATING, 1600, &grid(4, 400), Options::default().threads(threads));
    let samples = on(1).samples(5).unwrap().take(200).collect_vec();
    assert!(on(3).samples(5).unwrap().take(3).eq(samples[..3].iter().cloned()));
    assert!(samples.iter().map(members).all_unique());
    assert!(!samples.contains(&on(1).samples(6).unwrap().next().unwrap()));
    let hits = samples.iter().flat_map(members).counts();
    let probabilities = on(1).probabilities().unwrap();
    let term = |(site, chance): (Site<u32>, &f64)| {
        (hits[&member(site)] as f64 - 200.0 * chance).powi(2) / (200.0 * chance * (1.0 - chance))
    };
    let mean = probabilities.iter().map(term).sum::<f64>() / 1600.0;
    assert!((mean - 1.0).abs() < 0.15, "{mean}");
}

/// The inverse of a symmetric positive definite matrix.
fn inverse(mut rows: Vec<Vec<BigRational>>) -> Vec<Vec<BigRational>> {
    let size = rows.len();
    for (at, row) in rows.iter_mut().enumerate() {
        row.extend((0..size).map(|column| ratio(u32::from(column == at), 1)));
    }
    for at in 0..size {
        let pivot = rows[at].iter().map(|entry| entry / &rows[at][at]).collect_vec();
        for row in &mut rows {
            let factor = row[at].clone();
            row.iter_mut().zip(&pivot).for_each(|(entry, own)| *entry -= own * &factor);
        }
        rows[at] = pivot;
    }
    rows.into_iter().map(|row| row[size..].to_vec()).collect()
}

#[test]
fn an_arc_is_in_a_spanning_tree_by_its_conductance_times_its_effective_resistance() {
    let (nodes, mut arcs) = (24, grid(4, 6));
    arcs.extend([(0, 23), (3, 20), (5, 6), (7, 7)]);
    let solver = solver(TREES, nodes, &arcs, Options::default());
    for spread in [1, 5] {
        let conductance = |arc: u32| ratio(1 + arc % spread, 1 + arc / 2 % spread);
        // Node 0 gets an arc to the ground, through which no current between two nodes flows.
        let mut laplacian = vec![vec![BigRational::zero(); nodes as usize]; nodes as usize];
        laplacian[0][0] = BigRational::one();
        for (&(v, w), arc) in arcs.iter().zip(nodes..) {
            for (v, w) in [(v as usize, w as usize), (w as usize, v as usize)] {
                laplacian[v][v] += conductance(arc);
                laplacian[v][w] -= conductance(arc);
            }
        }
        let green = inverse(laplacian);
        let weight = |site: Site<u32>| Some(conductance(member(site)));
        let exact = solver.marginals_weighted(|site| weight(site).map(Into::into)).unwrap();
        let floats = solver.probabilities_weighted(weight).unwrap();
        for (&(v, w), arc) in arcs.iter().zip(nodes..) {
            let (v, w, site) = (v as usize, w as usize, Site::Member("T", &arc));
            let expected =
                conductance(arc) * (&green[v][v] + &green[w][w] - &green[v][w] - &green[w][v]);
            assert_eq!(&exact.get(&site).unwrap().re / &exact.total().re, expected);
            assert!((floats.get(&site).unwrap() - expected.to_f64().unwrap()).abs() < 1e-12);
        }
    }
}

#[test]
fn marginals_of_a_path_are_products_of_fibonacci_numbers() {
    // Around the capacities of two words and of one set of primes, then with many sets and stretches.
    for nodes in [1].into_iter().chain(178..186).chain(1422..1430).chain([5000]) {
        let solver = solver(INDEPENDENT, nodes, &grid(1, nodes), Options::default().threads(2));
        let (exact, floats) = (solver.marginals().unwrap(), solver.probabilities().unwrap());
        assert_eq!(*exact.total(), fibonacci(nodes + 2));
        for node in (0..nodes).step_by(397) {
            let (site, expected) =
                (Site::Member("S", &node), fibonacci(node + 1) * fibonacci(nodes - node));
            assert_eq!(exact.get(&site), Some(&expected));
            let share = BigRational::new_raw(expected.into(), exact.total().clone().into());
            assert!((floats.get(&site).unwrap() - share.to_f64().unwrap()).abs() < 1e-11);
        }
    }
}

#[test]
fn long_complex_marginals_are_sums_with_one_element_held() {
    let solver = solver(DOMINATING, 300, &grid(3, 100), Options::default());
    let weight = |node: u32| Complex::new(-ratio(1 + node % 5, 6), ratio(node % 3, 4));
    let marginals = solver.marginals_weighted(|site| Some(weight(member(site)))).unwrap();
    let without = |left_out: u32| {
        let weight = |node| if node == left_out { Complex::zero() } else { weight(node) };
        solver.evaluate_exactly(Mode::Product, |site| Some(weight(member(site)))).unwrap()
    };
    // As text, since equal fractions need not be in lowest terms.
    assert_eq!(marginals.total().to_string(), without(300).to_string());
    for node in [0, 151, 299] {
        let found = marginals.get(&Site::Member("D", &node)).unwrap();
        assert_eq!(found.to_string(), (marginals.total() - without(node)).to_string());
    }
}

#[test]
fn optima_are_counted_and_ranked_past_a_word() {
    let huge = BigRational::from(BigInt::one() << 80);
    for triangles in [40, 41, 300] {
        let arcs = (0..triangles)
            .flat_map(|at| [(0, 1), (1, 2), (0, 2)].map(|(v, w)| (3 * at + v, 3 * at + w)));
        let solver = solver(INDEPENDENT, 3 * triangles, &arcs.collect_vec(), Options::default());
        assert_eq!(solver.count_optima().unwrap(), BigUint::from(3_u8).pow(triangles));
        // Two nodes of each triangle are heavier than the third, by far less than their weight.
        let weight =
            |site: Site<u32>| Some(&huge + ratio(u32::from(!member(site).is_multiple_of(3)), 1));
        assert_eq!(solver.count_optima_weighted(weight).unwrap(), BigUint::one() << triangles);
        let sample = solver.optimal_samples_weighted(1, weight).unwrap().next().unwrap();
        assert_eq!(
            members(&sample).iter().filter(|&node| node % 3 > 0).count(),
            triangles as usize
        );
    }
    // The k-th lightest subset of the powers of two is k in binary.
    let subsets = solver("free S: set node; minimise |S|; true", 90, &[], Options::default());
    let ranked = subsets.ranked_weighted(|site| Some((BigInt::one() << member(site)).into()));
    for (each, rank) in ranked.unwrap().map(Result::unwrap).zip(0..300) {
        assert_eq!(*each.value(), ratio(rank, 1));
        assert_eq!(members(each.witness()).iter().map(|node| 1 << node).sum::<u32>(), rank);
    }
}

#[test]
fn a_ranking_has_as_many_of_each_size_as_there_are() {
    let solver = solver(DOMINATING, 48, &grid(4, 12), Options::default());
    let ranked = solver.ranked().unwrap().take(3000).map(Result::unwrap).collect_vec();
    assert!(ranked.iter().map(|each| members(each.witness())).all_unique());
    let sizes = solver.count_by_size("D").unwrap().into_iter().enumerate();
    let expected =
        sizes.flat_map(|(size, count)| std::iter::repeat_n(size, count.to_usize().unwrap()));
    assert!(ranked.iter().map(|each| members(each.witness()).len()).eq(expected.take(3000)));
}

#[test]
fn bad_weights_and_no_solution_are_refused_with_the_cause() {
    let message = |error: Option<Error>| error.unwrap().to_string();
    let path = solver(DOMINATING, 3, &grid(1, 3), Options::default());
    let negative = |site: Site<u32>| (member(site) == 1).then(|| -ratio(1, 2));
    assert!(
        message(path.samples_weighted(0, negative).err())
            .contains("not negative, and `D` has -1/2")
    );
    assert!(message(path.probabilities_weighted(negative).err()).contains("not negative"));
    let signed = path.marginals_weighted(|_| Some((-ratio(5, 1)).into())).unwrap();
    assert_eq!(signed.total().re, -ratio(125 - 3 * 25 + 5, 1));
    assert!(
        message(path.samples_weighted(0, |_| Some(ratio(0, 1))).err()).contains("the weight 0")
    );
    let apart = solver(TREES, 3, &[(0, 1)], Options::default());
    assert!(message(apart.samples(0).err()).contains("no solution"));
    assert!(message(apart.optimal_samples(0).err()).contains("no solution"));
}

#[test]
fn they_keep_to_their_memory_and_stop_when_cancelled() {
    let bipartite = (0..14).cartesian_product(14..28).collect_vec();
    let on = |options| solver(INDEPENDENT, 28, &bipartite, options);
    let (free, tight) = (on(Options::default()), on(Options::default().memory(2_000_000)));
    assert!(matches!(tight.samples(0), Err(Error::Memory(_))));
    assert!(matches!(tight.ranked(), Err(Error::Memory(_))));
    // These add up over slices.
    assert_eq!(tight.marginals().unwrap(), free.marginals().unwrap());
    let huge = |_: Site<u32>| Some((BigInt::one() << 70_u8).into());
    assert_eq!(tight.count_optima_weighted(huge).unwrap(), 2_u8.into());

    let subsets =
        solver("free S: set node; minimise |S|; true", 40, &[], Options::default().memory(200_000));
    assert!(matches!(subsets.ranked().unwrap().last(), Some(Err(Error::Memory(_)))));

    let (looks, allowed) = (Arc::new(AtomicUsize::new(0)), Arc::new(AtomicUsize::new(usize::MAX)));
    let (own_looks, own_allowed) = (looks.clone(), allowed.clone());
    let watched = on(Options::default()
        .cancel_when(move || own_looks.fetch_add(1, Relaxed) > own_allowed.load(Relaxed)));
    watched.marginals().unwrap();
    looks.store(0, Relaxed);
    watched.marginals().unwrap();
    allowed.store(looks.swap(0, Relaxed) * 3 / 4, Relaxed);
    assert!(matches!(watched.marginals(), Err(Error::Cancelled)));
}
