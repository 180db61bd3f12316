//! Checks that F-symbols are those of a unitary fusion category.

use itertools::{Itertools, iproduct};
use mso_engine::Complex;
use num_traits::Zero;
use rustc_hash::FxHashMap;

use super::rules::{Labels, Rules};
use crate::error::{Error, Result};

/// The pentagon equations may take so many products, which is about a minute.
const MAX_PRODUCTS: u64 = 1 << 32;

/// An object between two fusions, and the ways of those.
type Channel = [u8; 3];
type Entry = (Channel, Complex<f64>);

pub(super) struct Symbols {
    pub(super) rules: Rules,
    /// Those that are not zero, ascending.
    pub(super) values: Vec<(Labels, Complex<f64>)>,
    /// By a, b, c, d and the channel through e: the entries, by their channels through f.
    rows: FxHashMap<([u8; 4], Channel), Vec<Entry>>,
    /// What the file calls the first object.
    first: u32,
}

impl Symbols {
    pub(super) fn new(rules: Rules, values: Vec<(Labels, Complex<f64>)>, first: u32) -> Self {
        let mut rows = FxHashMap::<_, Vec<_>>::default();
        for &([a, b, c, d, e, f, alpha, beta, mu, nu], value) in &values {
            rows.entry(([a, b, c, d], [e, alpha, beta])).or_default().push(([f, mu, nu], value));
        }
        Symbols { rules, values, rows, first }
    }

    /// The unit, and the most by which an axiom is missed.
    pub(super) fn check(&self, tolerance: f64) -> Result<(u8, f64)> {
        let unitarity = self.check_unitarity(tolerance)?;
        let unit = self
            .rules
            .unit()
            .ok_or_else(|| Error::Input("the fusion rules have no unit".into()))?;
        let duals = |a| {
            self.rules
                .objects()
                .flat_map(move |b| self.rules.products(a, b))
                .filter(|own| own.0 == unit)
        };
        if let Some(a) = self.rules.objects().find(|&a| duals(a).count() != 1) {
            return Err(Error::Input(format!(
                "the object {} does not have exactly one dual",
                self.names(&[a])
            )));
        }
        Ok((unit, unitarity.max(self.check_pentagons(tolerance)?)))
    }

    fn names(&self, objects: &[u8]) -> String {
        objects.iter().map(|&own| u32::from(own) + self.first).join(", ")
    }

    fn row(&self, outer: [u8; 4], channel: Channel) -> &[(Channel, Complex<f64>)] {
        self.rows.get(&(outer, channel)).map_or(&[], |row| row)
    }

    /// The ways to fuse `a` with `b` and that with `c`, each with its result.
    fn trees(&self, [a, b, c]: [u8; 3]) -> impl Iterator<Item = (u8, Channel)> {
        self.rules.products(a, b).flat_map(move |(e, alpha)| {
            self.rules.products(e, c).map(move |(d, beta)| (d, [e, alpha, beta]))
        })
    }

    fn check_unitarity(&self, tolerance: f64) -> Result<f64> {
        let (rules, mut worst) = (&self.rules, 0.0_f64);
        for (a, b, c) in iproduct!(rules.objects(), rules.objects(), rules.objects()) {
            let columns =
                rules.products(b, c).flat_map(|(f, _)| rules.products(a, f)).map(|own| own.0);
            let (columns, rows) =
                (columns.sorted().collect_vec(), self.trees([a, b, c]).sorted().collect_vec());
            for d in columns.iter().copied().merge(rows.iter().map(|own| own.0)).dedup() {
                let fault = |how: String| {
                    Error::Input(format!(
                        "the matrix F for a, b, c, d = {} is not unitary: {how}",
                        self.names(&[a, b, c, d])
                    ))
                };
                let rows = rows.iter().filter(|own| own.0 == d).map(|own| own.1).collect_vec();
                let width = columns.iter().filter(|&&own| own == d).count();
                if rows.len() != width {
                    return Err(fault(format!("it has {} rows and {width} columns", rows.len())));
                }
                for (at, &first) in rows.iter().enumerate() {
                    for &second in &rows[at..] {
                        let [x, y] = [first, second].map(|own| self.row([a, b, c, d], own));
                        let pairs = x
                            .iter()
                            .merge_join_by(y, |x, y| x.0.cmp(&y.0))
                            .filter_map(|own| own.both());
                        let product: Complex<f64> = pairs.map(|(x, y)| x.1 * y.1.conj()).sum();
                        let miss = (product - f64::from(first == second)).norm_sqr().sqrt();
                        if miss > tolerance {
                            return Err(fault(match first == second {
                                true => format!(
                                    "its row for e = {} has the length {:.9}",
                                    self.names(&first[..1]),
                                    product.re.sqrt()
                                ),
                                false => format!(
                                    "its rows for e = {} have a product of size {miss:.1e}",
                                    self.names(&[first[0], second[0]])
                                ),
                            }));
                        }
                        worst = worst.max(miss);
                    }
                }
            }
        }
        Ok(worst)
    }

    /// Both ways from ((ab)c)d to a(b(cd)) have to agree.
    fn check_pentagons(&self, tolerance: f64) -> Result<f64> {
        let (rules, mut worst, mut products) = (&self.rules, 0.0_f64, 0);
        let mut difference = FxHashMap::<[u8; 5], Complex<f64>>::default();
        for (a, b, c, d) in
            iproduct!(rules.objects(), rules.objects(), rules.objects(), rules.objects())
        {
            for (g, [f, alpha, beta]) in self.trees([a, b, c]) {
                for (e, gamma) in rules.products(g, d) {
                    let mut add = |tree, value| {
                        *difference.entry(tree).or_insert_with(Complex::zero) += value;
                        products += 1;
                    };
                    for &([l, mu, delta], x) in self.row([f, c, d, e], [g, beta, gamma]) {
                        for &([k, lambda, kappa], y) in self.row([a, b, l, e], [f, alpha, delta]) {
                            add([k, l, mu, lambda, kappa], x * y);
                        }
                    }
                    for &([h, sigma, psi], x) in self.row([a, b, c, g], [f, alpha, beta]) {
                        for &([k, rho, kappa], y) in self.row([a, h, d, e], [g, psi, gamma]) {
                            for &([l, mu, lambda], z) in self.row([b, c, d, k], [h, sigma, rho]) {
                                add([k, l, mu, lambda, kappa], -x * y * z);
                            }
                        }
                    }
                    let misses =
                        difference.drain().map(|(tree, own)| (own.norm_sqr().sqrt(), tree));
                    let (miss, [k, l, ..]) = misses
                        .max_by(|x, y| x.0.total_cmp(&y.0).then(x.1.cmp(&y.1)))
                        .unwrap_or_default();
                    if miss > tolerance {
                        return Err(Error::Input(format!(
                            "the pentagon equation fails by {miss:.1e} for a, b, c, d = {} with the total {}, between \
                             ab, abc = {} and cd, bcd = {}",
                            self.names(&[a, b, c, d]),
                            self.names(&[e]),
                            self.names(&[f, g]),
                            self.names(&[l, k]),
                        )));
                    }
                    worst = worst.max(miss);
                }
            }
            if products > MAX_PRODUCTS {
                return Err(Error::TooHard(
                    "there are too many pentagon equations to check".into(),
                ));
            }
        }
        Ok(worst)
    }
}
