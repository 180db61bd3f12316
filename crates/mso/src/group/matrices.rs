//! The linear groups over finite fields, as permutations of vectors or of lines.

use super::{Fault, Multiplication, permutations, too_large};
use crate::limits;

/// The elements are polynomials over the prime field, with their coefficients as digits.
struct Field {
    prime: u32,
    /// The powers of an element that generates all but zero.
    powers: Vec<u32>,
}

impl Field {
    fn new(size: u32) -> Option<Self> {
        let prime = (2..=size).find(|&divisor| size.is_multiple_of(divisor))?;
        (prime.pow(size.ilog(prime)) == size).then_some(())?;
        let (mut field, top) = (Field { prime, powers: Vec::new() }, size / prime);
        // Tries each value for the power of x that has no digit, until x generates.
        for overflow in 1..size {
            let times_x = |&a: &u32| {
                Some((0..a / top).fold(a % top * prime, |sum, _| field.plus(sum, overflow)))
            };
            let powers: Vec<_> =
                std::iter::successors(Some(1), times_x).take(size as usize).collect();
            if powers[1..].iter().position(|&power| power == 1) == Some(size as usize - 2) {
                field.powers = powers[..size as usize - 1].into();
                break;
            }
        }
        Some(field)
    }

    fn plus(&self, a: u32, b: u32) -> u32 {
        let p = self.prime;
        if a == 0 { b } else { (a + b) % p + p * self.plus(a / p, b / p) }
    }

    /// `a` times a power of the generator.
    fn scaled(&self, a: u32, exponent: usize) -> u32 {
        let own = self.powers.iter().position(|&power| power == a);
        own.map_or(0, |own| self.powers[(own + exponent) % self.powers.len()])
    }
}

/// The invertible matrices of this `size`, or those of determinant 1, perhaps up to a factor.
pub(super) fn linear(
    size: u32,
    field_size: u32,
    is_special: bool,
    is_projective: bool,
) -> Result<Multiplication, Fault> {
    let count = field_size.checked_pow(size).filter(|&count| count <= limits::GROUP_ORDER / 4);
    let count = count.ok_or_else(too_large)?;
    let field = Field::new(field_size).ok_or(format!("no field has {field_size} elements"))?;
    let normal = |vector: Vec<u32>| {
        let multiple = |exponent| vector.iter().map(|&own| field.scaled(own, exponent)).collect();
        let multiples = (0..if is_projective { field.powers.len() } else { 1 }).map(multiple);
        multiples.min().unwrap_or(vector.clone())
    };
    let vector = |number| (0..size).map(|at| number / field_size.pow(at) % field_size).collect();
    let mut points: Vec<Vec<u32>> = (1..count).map(vector).map(normal).collect();
    points.sort_unstable();
    points.dedup();
    let permutation = |change: &dyn Fn(&mut [u32])| -> Vec<u16> {
        let image = |point: &Vec<u32>| {
            let mut image = point.clone();
            change(&mut image);
            let image = normal(image);
            points.partition_point(|other| *other < image) as u16
        };
        points.iter().map(image).collect()
    };
    // Adding multiples of one coordinate to its neighbours generates the matrices of determinant 1.
    let mut generators = Vec::new();
    for (from, to) in (1..size as usize).flat_map(|at| [(at - 1, at), (at, at - 1)]) {
        for exponent in 0..field_size.ilog(field.prime) as usize {
            generators.push(permutation(&|own| {
                own[to] = field.plus(own[to], field.scaled(own[from], exponent));
            }));
        }
    }
    generators.extend((!is_special).then(|| permutation(&|own| own[0] = field.scaled(own[0], 1))));
    permutations::closure((1..=points.len() as u32).collect(), &generators)
}
