//! Elements of a cyclotomic field.

use std::f64::consts::PI;
use std::fmt;

use mso_engine::semiring::{Float, Wide};
use mso_engine::{BigInt, BigRational, Complex};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::approximation::Approximation;
use crate::error::{Error, Result};

/// The largest r.
pub const MAX_R: u32 = 10_001;

/// A rational polynomial in a primitive root of unity q, reduced modulo the cyclotomic polynomial.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cyclotomic {
    order: u32,
    coefficients: Vec<BigRational>,
}

/// The exponents that give the primitive roots of this order.
pub(crate) fn units(order: u32) -> impl Iterator<Item = u32> + Clone {
    (1..=order).filter(move |exponent| exponent.gcd(&order) == 1)
}

/// The order of exp(iπ·`root`/`r`).
pub(crate) fn order_of(r: u32, root: u32) -> u32 {
    2 * r / root.gcd(&(2 * r))
}

/// The coefficients of the least polynomial of a root of unity of this order, lowest first.
pub(crate) fn least_polynomial(order: u32) -> Vec<i64> {
    let mut rest = vec![0; order as usize + 1];
    (rest[0], rest[order as usize]) = (-1, 1);
    for divisor in (1..order).filter(|&own| order.is_multiple_of(own)).map(least_polynomial) {
        // Long division leaves the quotient above the remainder, which is zero.
        let degree = divisor.len() - 1;
        for low in (0..rest.len() - degree).rev() {
            let factor = rest[low + degree];
            rest[low..]
                .iter_mut()
                .zip(&divisor[..degree])
                .for_each(|(own, term)| *own -= factor * term);
        }
        rest.drain(..degree);
    }
    rest
}

impl Cyclotomic {
    /// The element with these coefficients of 1, q, q², …. There have to be φ(`order`) of them.
    pub fn new(order: u32, coefficients: Vec<BigRational>) -> Result<Self> {
        if !(1..=2 * MAX_R).contains(&order) || coefficients.len() != units(order).count() {
            return Err(Error::Input(format!(
                "{} coefficients do not suit a root of unity of order {order}",
                coefficients.len()
            )));
        }
        Ok(Cyclotomic { order, coefficients })
    }

    /// The order of q.
    pub fn order(&self) -> u32 {
        self.order
    }

    /// The coefficients of 1, q, q², ….
    pub fn coefficients(&self) -> &[BigRational] {
        &self.coefficients
    }

    /// The sum, if the orders agree.
    pub fn checked_add(&self, other: &Self) -> Result<Self> {
        if self.order != other.order {
            return Err(Error::Input(format!(
                "roots of unity of orders {} and {} cannot be mixed",
                self.order, other.order
            )));
        }
        Cyclotomic::new(
            self.order,
            self.coefficients.iter().zip(&other.coefficients).map(|(a, b)| a + b).collect(),
        )
    }

    /// The real part at q = exp(iπ·`root`/`r`), to full double precision however much the terms
    /// cancel. q has to have this element's order.
    pub fn at_root(&self, r: u32, root: u32) -> Result<Approximation> {
        self.part_at_root(r, root, |value| value.re)
    }

    /// The value at q = exp(2πi/order), to full double precision however much the terms cancel.
    pub fn to_complex(&self) -> Result<Complex<Float>> {
        let (r, root) =
            if self.order.is_multiple_of(2) { (self.order / 2, 1) } else { (self.order, 2) };
        let im = self.part_at_root(r, root, |value| value.im)?;
        Ok(Complex::new(self.at_root(r, root)?.0, im.0))
    }

    fn part_at_root(
        &self,
        r: u32,
        root: u32,
        part: fn(Complex<BigInt>) -> BigInt,
    ) -> Result<Approximation> {
        if !(1..=MAX_R).contains(&r) || order_of(r, root) != self.order {
            return Err(Error::Input(format!(
                "exp(iπ·{root}/{r}) does not have order {}",
                self.order
            )));
        }
        let zero = Approximation::from(Wide::default());
        if self.coefficients.iter().all(Zero::is_zero) {
            return Ok(zero);
        }
        let denominator =
            self.coefficients.iter().fold(BigInt::one(), |common, each| common.lcm(each.denom()));
        let numerators: Vec<BigInt> = self
            .coefficients
            .iter()
            .map(|each| each.numer() * (&denominator / each.denom()))
            .collect();
        // Twice either part is an algebraic integer, so unless it is zero its norm is at least 1.
        let height = numerators.iter().map(BigInt::bits).max().unwrap_or(0)
            + 2 * u64::from(self.order.ilog2() + 2);
        let enough = height * numerators.len() as u64 + 128;
        let mut precision = height + 128;
        loop {
            let q = root_of_unity(PI * f64::from(root) / f64::from(r), self.order, precision);
            let sum = part(numerators.iter().rev().fold(Complex::zero(), |sum, numerator| {
                times(&sum, &q, precision) + (numerator << precision)
            }));
            if sum.bits() > height + 64 {
                let value = Wide::of_ratio(&BigRational::new_raw(sum, denominator << precision));
                return Ok(Approximation(Float::new(
                    value,
                    value * Wide::from(2.0 * f64::EPSILON),
                )));
            }
            if precision > enough {
                return Ok(zero);
            }
            precision *= 2;
        }
    }
}

/// sin(nπ·`root`/`r`) in fixed point, for n below 2r. Each is off by at most some r² units.
pub(crate) fn sines(r: u32, root: u32, precision: u64) -> Vec<BigInt> {
    let q = root_of_unity(PI * f64::from(root) / f64::from(r), order_of(r, root), precision);
    let one = Complex::from(BigInt::one() << precision);
    let powers = std::iter::successors(Some(one), |power| Some(times(power, &q, precision)));
    let sine = |(n, power): (u32, Complex<BigInt>)| if n == r { BigInt::zero() } else { power.im };
    (0..2 * r).zip(powers).map(sine).collect()
}

/// The product of fixed-point numbers.
fn times(a: &Complex<BigInt>, b: &Complex<BigInt>, precision: u64) -> Complex<BigInt> {
    let product = a * b;
    Complex::new(product.re >> precision, product.im >> precision)
}

/// Refines exp(i·`angle`), in fixed point, by Newton's method for zᵒʳᵈᵉʳ = 1.
fn root_of_unity(angle: f64, order: u32, precision: u64) -> Complex<BigInt> {
    let fixed =
        |value: f64| BigInt::from((value * (1_u64 << 60) as f64) as i64) << (precision - 60);
    let one = Complex::from(fixed(1.0));
    (0..precision.ilog2() - 2).fold(Complex::new(fixed(angle.cos()), fixed(angle.sin())), |z, _| {
        let power = (0..=order.ilog2()).rev().fold(one.clone(), |power, bit| {
            let square = times(&power, &power, precision);
            if order >> bit & 1 == 1 { times(&square, &z, precision) } else { square }
        });
        times(&z, &(&one - power), precision) / BigInt::from(order) + z
    })
}

impl fmt::Display for Cyclotomic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut terms = self
            .coefficients
            .iter()
            .enumerate()
            .filter(|(_, coefficient)| !coefficient.is_zero())
            .enumerate()
            .peekable();
        if terms.peek().is_none() {
            return f.write_str("0");
        }
        for (position, (degree, coefficient)) in terms {
            f.write_str(
                [["", "-"], [" + ", " - "]][usize::from(position > 0)]
                    [usize::from(coefficient.is_negative())],
            )?;
            match (degree, coefficient.abs()) {
                (0, magnitude) => write!(f, "{magnitude}")?,
                (_, magnitude) if magnitude.is_one() => f.write_str("q")?,
                (_, magnitude) => write!(f, "{magnitude}*q")?,
            }
            if degree > 1 {
                write!(f, "^{degree}")?;
            }
        }
        Ok(())
    }
}
