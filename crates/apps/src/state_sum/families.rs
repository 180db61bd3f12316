//! The categories that have names, from their definitions.
//!
//! Their weights are polynomials in a root of unity q. Square roots of dimensions would not be, so they
//! are gauged away: a tetrahedron weighs F / d(f), and against the orientation F⁻¹ / d(e).

use std::f64::consts::TAU;

use itertools::{Itertools, iproduct};
use mso::Group;
use mso_engine::semiring::Laurent;
use mso_engine::{BigRational, Complex};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::category::{Category, RootField, Weights};
use super::rules::{Labels, MAX_RANK, Rules, fusions};
use super::text::shown;
use crate::error::{Error, Result};

/// The largest order of q.
pub(super) const MAX_ORDER: u32 = 2048;

fn ratio(above: i64, below: usize) -> Laurent {
    BigRational::new(above.into(), below.into()).into()
}

fn power_of_q(exponent: u32) -> Laurent {
    Laurent::new([([i64::from(exponent)], 1.into())], 1.into())
}

/// A category whose tetrahedra each weigh one of a few `sizes` times a power of q.
struct Definition<F> {
    rules: Rules,
    order: u32,
    dimensions: Vec<Laurent>,
    sizes: Vec<Laurent>,
    /// From the labels, and whether the tetrahedron is reversed, to the place of the size and the exponent.
    symbol: F,
}

impl<F: Fn(Labels, bool) -> (usize, u32) + Send + Sync + 'static> Definition<F> {
    fn into_category(self) -> Result<Category> {
        let Definition { rules, order, dimensions, sizes, symbol } = self;
        let field = RootField::new(order)?;
        let total = dimensions.iter().fold(Laurent::zero(), |sum, own| sum + own * own);
        let vertex = field.numbers.inverse(&total).expect("the dimensions are positive");
        let symbols =
            iproduct!(&sizes, 0..order).map(|(size, exponent)| size * &power_of_q(exponent));
        let first = 2 + dimensions.len();
        let exact =
            [Laurent::zero(), vertex].into_iter().chain(dimensions).chain(symbols).collect_vec();
        let double = |own: &Laurent| {
            let term = |(exponents, coefficient): (&[i64], BigRational)| {
                let turns =
                    exponents.first().map_or(0.0, |&own| own.rem_euclid(order.into()) as f64)
                        / f64::from(order);
                Complex::from_polar(coefficient.to_f64().unwrap_or(0.0), TAU * turns)
            };
            let sum: Complex<f64> = own.terms().map(term).sum();
            let clean = |part: f64| if part.abs() < 1e-12 { 0.0 } else { part };
            Complex::new(clean(sum.re), clean(sum.im))
        };
        let own = rules.clone();
        let number = move |labels, is_reversed| {
            if own.group().is_none()
                && fusions(labels).iter().any(|&[a, b, c]| own.ways(a, b, c) == 0)
            {
                return 0;
            }
            let (size, exponent) = symbol(labels, is_reversed);
            first + size * order as usize + (exponent % order) as usize
        };
        let (doubles, error) = (exact.iter().map(double).collect(), 0.0);
        Ok(Weights {
            rules,
            symbols: Box::new(number),
            doubles,
            error,
            exact: Some((exact, field)),
        }
        .into())
    }
}

impl Category {
    /// A built-in category, in either case:
    ///
    /// | Name | Category |
    /// |---|---|
    /// | `Fibonacci`, `Ising` | As usual |
    /// | `Vec(S3)`, or just `S3` | Vector spaces graded by a [`Group`] |
    /// | `Vec(Z5,2)` | The same for a cyclic group, with this twist |
    /// | `TY(Z3)`, `TY(Z3,2,-)`, `TY(Z2xZ2,0,1,1,0)` | Tambara-Yamagami, with a multiple of the diagonal bicharacter or its matrix, and a sign |
    ///
    /// # Errors
    /// If there is none of this name.
    pub fn named(name: &str) -> Result<Self> {
        let (family, inside) = name.trim().split_once('(').unwrap_or((name.trim(), ")"));
        let inside = inside.strip_suffix(')').unwrap_or("?");
        match (&*family.trim().to_lowercase(), inside) {
            ("fibonacci" | "fib", "") => fibonacci(),
            ("ising", "") => tambara_yamagami("Z2"),
            ("ty" | "tambara-yamagami", _) => tambara_yamagami(inside),
            ("vec", _) => graded(inside),
            _ => graded(name).map_err(|error| match error {
                Error::Input(_) => Error::Input(format!(
                    "{} is no built-in category, such as Fibonacci, Ising, TY(Z3), Vec(Z5,2) or Vec(S3)", shown(name)
                )),
                other => other,
            }),
        }
    }
}

pub(super) fn group(text: &str) -> Result<Group> {
    let group: Group = text
        .parse()
        .map_err(|error: mso::Error| Error::Input(format!("{}: {error}", shown(text))))?;
    if group.order() >= MAX_RANK {
        return Err(Error::TooHard(format!(
            "the group has {} elements, and a category's has to have fewer than {MAX_RANK}",
            group.order()
        )));
    }
    Ok(group)
}

fn cyclic_order(name: &str) -> Option<u32> {
    name.trim().strip_prefix(['Z', 'C'])?.parse().ok()
}

/// The cocycle gives the exponent of q, whose order this is.
pub(super) fn twisted(
    group: &Group,
    order: u32,
    cocycle: impl Fn([u32; 3]) -> u32 + Send + Sync + 'static,
) -> Result<Category> {
    let symbol = move |[a, b, c, ..]: Labels, is_reversed| {
        let exponent = cocycle([a, b, c].map(u32::from)) % order;
        (0, if is_reversed { order - exponent } else { exponent })
    };
    let (dimensions, sizes) = (vec![Laurent::one(); group.order() as usize], vec![Laurent::one()]);
    Definition { rules: Rules::of_group(group), order, dimensions, sizes, symbol }.into_category()
}

/// A group, or a cyclic one and its twist.
fn graded(text: &str) -> Result<Category> {
    let twist = text.split_once(',').and_then(|(name, twist)| {
        Some((name, cyclic_order(name)?, twist.trim().parse::<i64>().ok()?))
    });
    let Some((name, n, twist)) = twist else { return twisted(&group(text)?, 1, |_| 0) };
    let group = group(name)?;
    let twist = twist.rem_euclid(n.into()) as u32;
    twisted(&group, n, move |[a, b, c]| twist * a * ((b + c) / n))
}

/// The objects are 1 and τ. With the golden ratio φ, the matrix for τ, τ, τ, τ has the rows (1/φ, 1) and
/// (1/φ, −1/φ), and is its own inverse. All other symbols are 1.
fn fibonacci() -> Result<Category> {
    let small = power_of_q(1) + power_of_q(4);
    let sizes = vec![Laurent::one(), small.clone(), -(&small * &small)];
    let symbol = |[a, b, c, d, e, f, ..]: Labels, is_reversed| {
        let (row, column) = if is_reversed { (f, e) } else { (e, f) };
        (if [a, b, c, d] == [1; 4] { 1 + usize::from(row & column) } else { column.into() }, 0)
    };
    let rules = Rules::new(2, |fusion| (fusion.iter().sum::<u32>() != 1).into());
    Definition {
        rules,
        order: 5,
        dimensions: vec![Laurent::one(), &small + &Laurent::one()],
        sizes,
        symbol,
    }
    .into_category()
}

/// The objects are the n elements of an abelian group, and then m, whose square is their sum.
fn tambara_yamagami(arguments: &str) -> Result<Category> {
    let mut words =
        arguments.split([',', ' ', '[', ']']).filter(|own| !own.is_empty()).collect_vec();
    let is_negative = words.pop_if(|own| matches!(*own, "+" | "-")) == Some("-");
    let usage = || {
        Error::Input(format!(
            "expected TY(Z3), TY(Z3,2,-), TY(Z2xZ2,0,1,1,0,+) or the like, not the arguments {}",
            shown(arguments)
        ))
    };
    let (name, entries) = words.split_first().ok_or_else(usage)?;
    let moduli: Vec<_> =
        name.split('x').map(cyclic_order).collect::<Option<_>>().ok_or_else(usage)?;
    let entries: Vec<i64> =
        entries.iter().map(|own| own.parse().map_err(|_| usage())).try_collect()?;
    let (group, places) = (group(name)?, || iproduct!(0..moduli.len(), 0..moduli.len()));
    let matrix = match entries[..] {
        [] | [_] => {
            places().map(|(i, j)| i64::from(i == j) * entries.first().unwrap_or(&1)).collect()
        }
        _ if entries.len() == moduli.len().pow(2) => entries,
        _ => return Err(usage()),
    };
    let (n, m) = (group.order(), group.order() as u8);
    let root = n.isqrt();
    let order = if root * root == n { 2 * n } else { 4 * n };
    let digit = |a: u32, at: usize| a / moduli[at + 1..].iter().product::<u32>() % moduli[at];
    let pairing = |(a, b)| {
        let term = |((i, j), entry): ((usize, usize), &i64)| {
            let modulus = moduli[i].gcd(&moduli[j]);
            entry.rem_euclid(modulus.into()) as u32 * digit(a, i) * digit(b, j) % modulus
                * (order / modulus)
        };
        places().zip(&matrix).map(term).sum::<u32>() % order
    };
    let pairings = iproduct!(0..n, 0..n).map(pairing).collect_vec();
    let pairing = move |a: u8, b: u8| pairings[usize::from(a) * n as usize + usize::from(b)];
    let is_symmetric = iproduct!(0..m, 0..m).all(|(a, b)| pairing(a, b) == pairing(b, a));
    if !is_symmetric || (1..m).any(|a| (0..m).all(|b| pairing(a, b) == 0)) {
        return Err(Error::Input(format!(
            "the bicharacter of TY({arguments}) has to be symmetric and not degenerate"
        )));
    }
    // The Gauss sum of the order 4n is (1 + i)·2√n.
    let gauss = || (0..order).fold(Laurent::zero(), |sum, k| sum + power_of_q(k * k % order));
    let dimension = match order == 2 * n {
        true => ratio(root.into(), 1),
        false => RootField::new(order)?
            .numbers
            .reduced(&(gauss() * (Laurent::one() + power_of_q(3 * n)) * ratio(1, 4)))
            .expect("it has one variable"),
    };
    let small = &dimension * &ratio(1, n as usize);
    let symbol = move |[a, b, c, d, e, f, ..]: Labels, is_reversed| {
        let exponent = match [a, b, c].map(|own| own == m) {
            [false, true, false] => pairing(a, c),
            [true, false, true] => pairing(b, d),
            [true, true, true] => order - pairing(e, f) + u32::from(is_negative) * order / 2,
            _ => 0,
        } % order;
        let is_small = [a, b, c] == [m; 3] || m == if is_reversed { e } else { f };
        (is_small.into(), if is_reversed { order - exponent } else { exponent })
    };
    let rules =
        Rules::new(n + 1, |[a, b, c]| match [a, b, c].iter().filter(|&&own| own == n).count() {
            0 => (group.times(a, b) == c).into(),
            count => (count == 2).into(),
        });
    let dimensions = std::iter::repeat_n(Laurent::one(), n as usize).chain([dimension]).collect();
    Definition { rules, order, dimensions, sizes: vec![Laurent::one(), small], symbol }
        .into_category()
}
