//! Files of F-symbols, worked out from definitions that the built-in categories do not use.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use itertools::{Itertools, iproduct};
use mso_engine::Complex;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

type Number = Complex<f64>;
/// By `a b c d α e β μ f ν`, from 0.
pub(crate) type Symbols = BTreeMap<[usize; 10], Number>;

pub(crate) fn written(symbols: &Symbols, digits: usize) -> String {
    let row = |(labels, value): (&[usize; 10], &Number)| {
        format!(
            "{} {:.digits$} {:.digits$}\n",
            labels.iter().map(|own| own + 1).join(" "),
            value.re,
            value.im
        )
    };
    symbols.iter().map(row).collect()
}

/// SU(2) at level r − 2, by Racah's formula. The objects are twice the spins.
pub(crate) fn su2(r: usize) -> Symbols {
    let integer = |n: usize| (PI * n as f64 / r as f64).sin() / (PI / r as f64).sin();
    let factorial = |n: usize| (1..=n).map(integer).product::<f64>();
    let sign = |n: usize| if n.is_multiple_of(2) { 1.0 } else { -1.0 };
    let mut symbols = Symbols::new();
    for (a, b, c, d, e, f) in iproduct!(0..r - 1, 0..r - 1, 0..r - 1, 0..r - 1, 0..r - 1, 0..r - 1)
    {
        let triples = [[a, b, e], [e, c, d], [b, c, f], [a, f, d]];
        let halves = triples.map(|own| own.iter().sum::<usize>() / 2);
        let admits = |(own, half): (&[usize; 3], usize)| {
            own.iter().sum::<usize>() == 2 * half && own.iter().all(|&x| x <= half) && half <= r - 2
        };
        if !triples.iter().zip(halves).all(admits) {
            continue;
        }
        let delta = |(own, half): (&[usize; 3], usize)| {
            (own.iter().map(|x| factorial(half - x)).product::<f64>() / factorial(half + 1)).sqrt()
        };
        let squares = [a + b + c + d, a + e + c + f, b + e + d + f].map(|own| own / 2);
        let term = |z: usize| {
            let gaps = halves.iter().map(|own| z - own).chain(squares.iter().map(|own| own - z));
            sign(z) * factorial(z + 1) / gaps.map(factorial).product::<f64>()
        };
        let sum: f64 = (halves.into_iter().max().unwrap()
            ..=squares.into_iter().min().unwrap().min(r - 2))
            .map(term)
            .sum();
        let value = sign(squares[0])
            * (integer(e + 1) * integer(f + 1)).sqrt()
            * triples.iter().zip(halves).map(delta).product::<f64>()
            * sum;
        symbols.insert([a, b, c, d, 0, e, 0, 0, f, 0], value.into());
    }
    symbols
}

/// The representations of A4: three characters, and the rotations of a tetrahedron, whose square has
/// those twice. The symbols are the overlaps of intertwiners, which are averages of random maps.
pub(crate) fn representations_of_a4(seed: u64) -> Symbols {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let size = |object| if object == 3 { 3 } else { 1 };
    // An element turns the axes and flips two of them or none. This is its matrix's column i.
    let column = |(turn, kept): (usize, usize), object: usize, i: usize| match object {
        3 => ((i + turn) % 3, Number::from(if kept == 3 || kept == i { 1.0 } else { -1.0 })),
        _ => (0, Number::cis(TAU * (object * turn) as f64 / 3.0)),
    };
    let mut maps = BTreeMap::<[usize; 3], Vec<[Number; 27]>>::new();
    for (a, b, c, _) in iproduct!(0..4, 0..4, 0..4, 0..2) {
        let start = [(); 27]
            .map(|()| Number::new(random.random_range(-1.0..1.0), random.random_range(-1.0..1.0)));
        let mut map = [Number::default(); 27];
        for (element, i, j, k) in
            iproduct!(iproduct!(0..3, 0..4), 0..size(a), 0..size(b), 0..size(c))
        {
            let [x, y, z] =
                [(a, i), (b, j), (c, k)].map(|(object, at)| column(element, object, at));
            map[9 * x.0 + 3 * y.0 + z.0] += x.1 * y.1 * z.1.conj() * start[9 * i + 3 * j + k];
        }
        let overlap = |x: &[Number; 27], y: &[Number; 27]| {
            x.iter().zip(y).map(|(x, y)| x * y.conj()).sum::<Number>() / size(c) as f64
        };
        let known = maps.entry([a, b, c]).or_default();
        for other in known.iter() {
            let part = overlap(&map, other);
            map = std::array::from_fn(|at| map[at] - part * other[at]);
        }
        let length = overlap(&map, &map).re.sqrt();
        known.extend((length > 1e-6).then(|| map.map(|own| own / length)));
    }
    let mut symbols = Symbols::new();
    for (a, b, c, d, e, f) in iproduct!(0..4, 0..4, 0..4, 0..4, 0..4, 0..4) {
        let ways = |objects: [usize; 3]| maps[&objects].iter().enumerate();
        for (alpha, beta, mu, nu) in
            iproduct!(ways([a, b, e]), ways([e, c, d]), ways([b, c, f]), ways([a, f, d]))
        {
            let term = |(i, j, k, m, n)| {
                alpha.1[9 * i + 3 * j + m]
                    * beta.1[9 * m + 3 * k]
                    * Number::conj(&(mu.1[9 * j + 3 * k + n] * nu.1[9 * i + 3 * n]))
            };
            let value = iproduct!(0..3_usize, 0..3_usize, 0..3_usize, 0..3_usize, 0..3_usize)
                .map(term)
                .sum();
            symbols.insert([a, b, c, d, alpha.0, e, beta.0, mu.0, f, nu.0], value);
        }
    }
    symbols
}

/// Tambara-Yamagami for Z/n in the unitary gauge. The object n is the one that is not invertible.
pub(crate) fn tambara_yamagami(n: usize, sign: f64) -> Symbols {
    let fuses = |a, b, c| {
        if [a, b, c].contains(&n) {
            [a, b, c].iter().filter(|&&own| own == n).count() == 2
        } else {
            (a + b) % n == c
        }
    };
    let pairing = |a: usize, b: usize| Number::cis(TAU * (a * b) as f64 / n as f64);
    let all = iproduct!(0..=n, 0..=n, 0..=n, 0..=n, 0..=n, 0..=n);
    let symbol = |(a, b, c, d, e, f)| {
        let value = match [a, b, c].map(|own| own == n) {
            [false, true, false] => pairing(a, c),
            [true, false, true] => pairing(b, d),
            [true, true, true] => pairing(e, f).conj() * sign / (n as f64).sqrt(),
            _ => 1.0.into(),
        };
        ([a, b, c, d, 0, e, 0, 0, f, 0], value)
    };
    all.filter(|&(a, b, c, d, e, f)| {
        fuses(a, b, e) && fuses(e, c, d) && fuses(b, c, f) && fuses(a, f, d)
    })
    .map(symbol)
    .collect()
}

/// With a random phase for each fusion, those of the unit too, and with the objects in reverse order.
pub(crate) fn in_another_gauge(symbols: &Symbols, seed: u64) -> Symbols {
    let (mut random, mut phases) = (Pcg64Mcg::seed_from_u64(seed), BTreeMap::new());
    let mut phase = |fusion: [usize; 4]| {
        *phases.entry(fusion).or_insert_with(|| Number::cis(random.random_range(0.0..TAU)))
    };
    let last = symbols.keys().last().unwrap()[0];
    let changed = |(&[a, b, c, d, alpha, e, beta, mu, f, nu], value): (&[usize; 10], &Number)| {
        let factor = phase([a, b, e, alpha]) * phase([e, c, d, beta])
            / (phase([b, c, f, mu]) * phase([a, f, d, nu]));
        (
            [last - a, last - b, last - c, last - d, alpha, last - e, beta, mu, last - f, nu],
            value * factor,
        )
    };
    symbols.iter().map(changed).collect()
}
