//! The engine's number systems, and a user's own.

use mso_engine::semiring::{
    PrimeField, PrimeLanes, Residues, Ring, Semiring, TwinFloats, Wide, WideTwins, random_primes,
};
use mso_engine::{BigInt, BigUint, Error, Solver};

use super::{INDEPENDENT, Outcome, pentagon};

/// The independence polynomial of the pentagon, 1 + 5x + 5x².
fn polynomial<S: Semiring>(semiring: &S, x: S::Value) -> Result<S::Value, Error> {
    Solver::new(&INDEPENDENT.parse()?, pentagon())?.sum_of_products(semiring, |_| Some(x.clone()))
}

/// Has only the methods that are required, and a value with only the traits that are.
struct MaxPlus;

#[derive(Clone)]
struct Length(Option<i32>);

impl Semiring for MaxPlus {
    type Value = Length;

    fn zero(&self) -> Length {
        Length(None)
    }

    fn one(&self) -> Length {
        Length(Some(0))
    }

    fn is_zero(&self, value: &Length) -> bool {
        value.0.is_none()
    }

    fn add(&self, sum: &mut Length, term: &Length) {
        sum.0 = sum.0.max(term.0);
    }

    fn mul(&self, a: &Length, b: &Length) -> Length {
        Length(a.0.zip(b.0).map(|(a, b)| a + b))
    }
}

/// Has every method, and refuses values above its bound.
struct Bounded(u64);

impl Semiring for Bounded {
    type Value = u64;

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    fn is_zero(&self, value: &u64) -> bool {
        *value == 0
    }

    fn add(&self, sum: &mut u64, term: &u64) {
        *sum += term;
    }

    fn mul(&self, a: &u64, b: &u64) -> u64 {
        a * b
    }

    fn add_product(&self, sum: &mut u64, a: &u64, b: &u64) {
        *sum += a * b;
    }

    fn multiply_matrices(&self, left: &[u64], right: &[u64], product: &mut [u64], depth: usize) {
        Ring::<u64>::default().multiply_matrices(left, right, product, depth);
    }

    fn in_range(&self, values: &[u64]) -> bool {
        values.iter().all(|&value| value <= self.0)
    }

    fn heap_bytes(&self, _: &u64) -> usize {
        0
    }
}

#[test]
fn a_users_own() -> Outcome {
    assert_eq!(polynomial(&MaxPlus, Length(Some(3)))?.0, Some(6));
    assert_eq!(polynomial(&Bounded(1000), 2)?, 31);
    assert!(matches!(polynomial(&Bounded(1), 2), Err(Error::OutOfRange)));
    let mut product = [1, 1];
    Bounded(1000).multiply_matrices(&[1, 2], &[3, 4, 5, 6], &mut product, 2);
    assert_eq!(product, [14, 17]);
    Ok(())
}

#[test]
fn rings_and_floats() -> Outcome {
    let integers = Ring::with_heap_bytes(|value: &BigInt| value.bits() as usize / 8);
    assert_eq!(polynomial(&integers, (-2).into())?, 11.into());
    assert_eq!(polynomial(&TwinFloats::default(), [2.0, 0.5])?, [31.0, 4.75]);

    let [small, huge] = polynomial(&WideTwins::default(), [Wide::from(2.0), Wide::new(1.0, 2000)])?;
    assert_eq!((small.to_f64(), huge.parts()), (31.0, (1.25, 4002)));
    assert_eq!((-(small + small) * Wide::from(4.0).recip() - Wide::default()).to_f64(), -15.5);
    assert!((small.ln_abs() - 31_f64.ln()).abs() < 1e-12);
    Ok(())
}

#[test]
fn prime_fields() -> Outcome {
    let field = PrimeField::new(7).unwrap();
    assert_eq!((polynomial(&field, 2)?, PrimeField::new(8)), (3, None));
    assert_eq!([field.prime(), field.pow(3, 2), field.inverse(3), field.sub(1, 2)], [7, 2, 5, 6]);

    let fields: Vec<PrimeField> = random_primes(10).take(4).collect();
    assert!(fields.iter().all(|field| field.prime() % 10 == 1));
    let lanes = PrimeLanes::new(fields[..].try_into()?).unwrap();
    let found = lanes.decode(polynomial(&lanes, lanes.encode([1 << 50; 4]))?);
    let mut residues = Residues::default();
    fields.iter().zip(found).for_each(|(&field, residue)| residues.push(field, residue));
    assert_eq!(*residues.value(), BigUint::from(1 + (5_u128 << 50) + (5 << 100)));
    assert_eq!(fields[0].reduce(residues.modulus()), 0);
    Ok(())
}
