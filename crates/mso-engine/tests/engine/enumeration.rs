//! Optima, rankings, samples and marginals against a list of all solutions. The tests of the other
//! layers use this too.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::hash::{BuildHasher, Hash};

use itertools::Itertools;
use mso::{Direction, Kind, Problem, Structure, Value, by_definition};
use mso_engine::{BigInt, BigRational, Complex, Marginals, Site, Solver, Witness};
use rustc_hash::FxBuildHasher;

/// Longer rankings are checked up to here.
const RANKED: usize = 40;

pub(crate) struct Enumeration<'a, E> {
    pub(crate) problem: &'a Problem,
    pub(crate) structure: &'a Structure,
    /// The names of the structure's elements, ascending.
    pub(crate) elements: &'a [E],
    pub(crate) solutions: &'a [Vec<Value>],
}

/// Twice the weight of a site: arbitrary, and sometimes missing, zero, negative or complex.
fn doubled<E: Hash>(site: Site<E>) -> Option<Complex<i128>> {
    let hash = match site {
        Site::Member(name, element) => FxBuildHasher.hash_one((name, element)),
        Site::Label(name, element, label) => FxBuildHasher.hash_one((name, element, label)),
        Site::Tuple(table, labels) => FxBuildHasher.hash_one((table, labels)),
        _ => unreachable!(),
    };
    let choices = [(1, 0), (-3, 0), (4, 0), (0, 0), (1, 2), (6, 0), (0, -1), (2, 0)];
    choices.get((hash % 11) as usize).map(|&(re, im)| Complex::new(re, im))
}

fn over(numerator: impl Into<BigInt>, power_of_two: usize) -> BigRational {
    BigRational::new(numerator.into(), BigInt::from(1) << power_of_two)
}

fn magnitude(weight: Complex<i128>) -> i128 {
    weight.re.abs() + weight.im.abs()
}

/// A free variable's name, an element and a label.
type Key<'a, E> = (&'a str, &'a E, u32);

impl<'a, E: Clone + Ord + Hash + Debug> Enumeration<'a, E> {
    pub(crate) fn check(&self, solver: &Solver<E>, case: &str) {
        self.check_marginals(solver, case);
        let Ok(samples) = solver.samples(1) else {
            assert!(self.solutions.is_empty(), "no samples, {case}");
            assert!(solver.probabilities().is_err(), "probabilities of nothing, {case}");
            return self.check_ranking(solver, case);
        };
        samples.take(3).for_each(|sample| drop(self.solution(&sample, case)));
        self.check_ranking(solver, case);
    }

    fn check_ranking(&self, solver: &Solver<E>, case: &str) {
        let Some(objective) = self.problem.objective() else { return };
        let value = |values: &Vec<Value>| {
            by_definition::objective_value_in(self.problem, self.structure, values).unwrap()
        };
        let mut expected = self.solutions.iter().map(value).sorted().collect_vec();
        if objective.direction() == Direction::Maximise {
            expected.reverse();
        }
        let optima = expected.iter().take_while(|each| **each == expected[0]).count();
        assert_eq!(solver.count_optima().expect(case), optima.into(), "optima, {case}");
        let ranked = solver.ranked().expect(case).take(RANKED).map(Result::unwrap).collect_vec();
        let values = ranked.iter().map(|each| each.value());
        assert!(values.eq(expected.iter().take(RANKED)), "ranking, {case}");
        assert!(
            ranked.iter().map(|each| each.witness()).sorted().tuple_windows().all(|(a, b)| a != b),
            "repeats, {case}"
        );
        for each in &ranked {
            assert_eq!(&value(&self.solution(each.witness(), case)), each.value(), "value, {case}");
        }
        for best in expected.iter().take(1) {
            for sample in solver.optimal_samples(2).expect(case).take(3) {
                assert_eq!(&value(&self.solution(&sample, case)), best, "optimal sample, {case}");
            }
        }
    }

    fn check_marginals(&self, solver: &Solver<E>, case: &str) {
        let (total, counts) = self.sums(|_| 1_usize);
        let found = solver.marginals().expect(case);
        assert_eq!(*found.total(), total.into(), "total, {case}");
        let counts = counts.into_iter().map(|(key, count)| (key, count.into())).collect();
        assert_eq!(by_key(&found), counts, "marginals, {case}");

        // Whole numbers are much faster, so all products get the same denominator.
        let weights = |values: &[Value]| self.weights(values);
        let most = self.solutions.iter().map(|values| weights(values).len()).max().unwrap_or(0);
        let product = |values: &[Value], convert: &dyn Fn(Complex<i128>) -> Complex<i128>| {
            let own = weights(values);
            let one = Complex::from(BigInt::from(1) << (most - own.len()));
            let factors = own.into_iter().map(convert);
            factors
                .fold(one, |product, each| product * Complex::new(each.re.into(), each.im.into()))
        };
        let exact = |sum: Complex<BigInt>| Complex::new(over(sum.re, most), over(sum.im, most));
        let (total, sums) = self.sums(|values| product(values, &|weight| weight));
        let weight =
            |site: Site<E>| doubled(site).map(|own| Complex::new(over(own.re, 1), over(own.im, 1)));
        let found = solver.marginals_weighted(weight).expect(case);
        assert_eq!(*found.total(), exact(total), "weighted total, {case}");
        let sums = sums.into_iter().map(|(key, sum)| (key, exact(sum))).collect();
        assert_eq!(by_key(&found), sums, "weighted marginals, {case}");

        let (total, sums) = self.sums(|values| product(values, &|own| magnitude(own).into()).re);
        let chance = |site: Site<E>| doubled(site).map(|own| over(magnitude(own), 1));
        let (found, samples) =
            (solver.probabilities_weighted(chance), solver.samples_weighted(3, chance));
        if total == BigInt::ZERO {
            return assert!(found.is_err() && samples.is_err(), "no weight, {case}");
        }
        let float = |integer: &BigInt| integer.to_string().parse::<f64>().unwrap();
        let found = found.expect(case);
        for (found, expected) in by_key(&found).values().zip_eq(sums.values()) {
            let expected = float(expected) / float(&total);
            assert!((found - expected).abs() <= 1e-12 * expected, "probabilities, {case}");
        }
        for sample in samples.expect(case).take(3) {
            let weights = weights(&self.solution(&sample, case));
            assert!(weights.into_iter().all(|own| magnitude(own) > 0), "weightless sample, {case}");
        }
    }

    /// The sum of `value` over all solutions, and over those with each member and label.
    fn sums<V: Clone + Default + std::ops::Add<Output = V>>(
        &self,
        value: impl Fn(&[Value]) -> V,
    ) -> (V, BTreeMap<Key<'a, E>, V>) {
        let (mut total, mut sums) = (V::default(), BTreeMap::new());
        for binder in self.problem.free() {
            let labels = if let Kind::Labelling(labels) = binder.kind() { 0..labels } else { 1..2 };
            let elements =
                self.structure.elements(self.structure.vocabulary().resolve(binder.sort()));
            for (element, label) in elements.cartesian_product(labels) {
                sums.insert(
                    (&**binder.name(), &self.elements[element as usize], label),
                    V::default(),
                );
            }
        }
        for values in self.solutions {
            let own = value(values);
            for site in self.sites(values) {
                let sum = sums.get_mut(&key(site)).unwrap();
                *sum = std::mem::take(sum) + own.clone();
            }
            total = total + own;
        }
        (total, sums)
    }

    /// The members and labels of a solution.
    pub(crate) fn sites(&self, values: &[Value]) -> Vec<Site<'a, E>> {
        let (mut sites, elements) = (Vec::new(), self.elements);
        for (binder, value) in self.problem.free().iter().zip(values) {
            let member = |&number: &u32| Site::Member(binder.name(), &elements[number as usize]);
            match value {
                Value::Element(element) => sites.push(member(element)),
                Value::Set(members) => sites.extend(members.iter().map(member)),
                Value::Labelling(labels) => sites.extend(labels.iter().map(|&(number, label)| {
                    Site::Label(binder.name(), &elements[number as usize], label)
                })),
                _ => unreachable!(),
            }
        }
        sites
    }

    fn weights(&self, values: &[Value]) -> Vec<Complex<i128>> {
        let tuples = by_definition::weighed_tuples(self.problem, self.structure, values);
        let tuples =
            tuples.iter().filter_map(|(table, labels)| doubled::<E>(Site::Tuple(table, labels)));
        tuples.chain(self.sites(values).into_iter().filter_map(doubled)).collect()
    }

    /// The solution that a witness has to be.
    pub(crate) fn solution(&self, witness: &Witness<E>, case: &str) -> Vec<Value> {
        let number = |element: &E| self.elements.binary_search(element).expect(case) as u32;
        let numbered = |value: &Value<E>| match value {
            Value::Element(element) => Value::Element(number(element)),
            Value::Set(members) => Value::Set(members.iter().map(number).collect()),
            Value::Labelling(labels) => Value::Labelling(
                labels.iter().map(|(each, label)| (number(each), *label)).collect(),
            ),
            _ => unreachable!(),
        };
        let values = witness.values().iter().map(numbered).collect();
        assert!(self.solutions.contains(&values), "{witness:?} is no solution, {case}");
        values
    }
}

fn key<'a, E>(site: Site<'a, E>) -> Key<'a, E> {
    match site {
        Site::Member(name, element) => (name, element, 1),
        Site::Label(name, element, label) => (name, element, label),
        _ => unreachable!(),
    }
}

fn by_key<E: Ord, V: Clone, T>(marginals: &Marginals<E, V, T>) -> BTreeMap<Key<'_, E>, V> {
    marginals
        .iter()
        .map(|(site, _)| (marginals.get(&site).unwrap().clone(), key(site)))
        .map(|(value, key)| (key, value))
        .collect()
}
