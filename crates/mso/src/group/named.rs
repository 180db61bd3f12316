//! The groups that have names.

use super::{Fault, Multiplication, matrices, permutations, too_large};
use crate::limits;

/// `Z5`, `S3`, `A4`, `D4`, `Q8`, `PSL(2,7)`, or a product of those such as `Z2xS3`.
pub(super) fn named(name: &str) -> Result<Multiplication, Fault> {
    let name: String = name.split_whitespace().collect();
    let mut factors = name.split('x').map(of_family);
    let first = factors.next().expect("any text has a first part")?;
    factors.try_fold(first, |first, second| {
        let second = second?;
        let [m, n] = [&first, &second].map(|own| own.inverses.len() as u32);
        let product = |a, b| first.times(a / n, b / n) * n + second.times(a % n, b % n);
        Multiplication::new(m * n, product)
    })
}

fn of_family(name: &str) -> Result<Multiplication, Fault> {
    let unknown = || {
        Fault::from(
            "expected a group such as Z5, S3, A5, D4, Q8, PSL(2,7) or Z2xS3, or permutations such \
             as (1,2,3), (1,2)",
        )
    };
    let (family, rest) =
        name.split_at(name.find(|c: char| !c.is_ascii_alphabetic()).ok_or_else(unknown)?);
    let rest = rest.strip_prefix('(').and_then(|inside| inside.strip_suffix(')')).unwrap_or(rest);
    let number = |text: &str| match text.parse::<u32>() {
        Ok(number) if number > limits::GROUP_ORDER => Err(too_large()),
        number => number.ok().filter(|&number| number > 0).ok_or_else(unknown),
    };
    // The label k + nj is r^k s^j, where s inverts r and its square is r^square.
    let extension = |n: u32, square: u32| {
        Multiplication::new(2 * n, |a, b| {
            let turn = if a < n { b % n } else { n - b % n + b / n * square };
            (a % n + turn) % n + n * ((a / n) ^ (b / n))
        })
    };
    match (family, &rest.split(',').map(number).collect::<Result<Vec<_>, _>>()?[..]) {
        ("Z" | "C", &[n]) => Multiplication::new(n, |a, b| (a + b) % n),
        ("D", &[n]) => extension(n, 0),
        ("Q", &[n]) if n % 4 == 0 => extension(n / 2, n / 4),
        ("S" | "A", &[n]) if n > 8 => Err(too_large()),
        ("S" | "A", &[n]) => {
            // The cycles (0, k), or (0, 1, k).
            let first = if family == "S" { 1 } else { 2 };
            let cycle = |k: u16| {
                let mut images: Vec<u16> = (0..n as u16).collect();
                images.swap(0, k.into());
                images.swap(0, first - 1);
                images
            };
            let generators: Vec<_> = (first as u16..n as u16).map(cycle).collect();
            permutations::closure((1..=n).collect(), &generators)
        }
        ("GL" | "SL" | "PGL" | "PSL", &[n, q]) => {
            matrices::linear(n, q, family.contains('S'), family.starts_with('P'))
        }
        _ => Err(unknown()),
    }
}
