//! The `fromGluings` calls that Regina prints as Python or C++ source.

use super::scanner::Scanner;
use crate::error::{Result, bail};
use crate::limits::check_size;
use crate::{Gluing, Perm, Triangulation};

const CALL: &str = "fromGluings";

/// Reads each `Triangulation3.fromGluings(…)` or
/// `Triangulation<3>::fromGluings(…)` in the text, in linear time. Comments and
/// the code around the calls are skipped.
pub fn read_source(text: &str) -> impl Iterator<Item = Result<Triangulation>> + '_ {
    let mut scanner = Scanner::new(text);
    std::iter::from_fn(move || {
        let mut dimension = None;
        loop {
            match scanner.word() {
                CALL if scanner.peek() == Some('(') => {
                    return Some(
                        call(&mut scanner, dimension).map_err(|error| scanner.locate(error)),
                    );
                }
                "" => drop(scanner.next_char()?),
                word => {
                    dimension = word
                        .strip_prefix("Triangulation")
                        .unwrap_or(word)
                        .parse()
                        .ok()
                }
            }
        }
    })
}

fn call(scanner: &mut Scanner, dimension: Option<usize>) -> Result<Triangulation> {
    let Some(dimension) = dimension else {
        bail!("`{CALL}` must follow a class such as `Triangulation3` or `Triangulation<3>`");
    };
    scanner.expect('(')?;
    let size = scanner.number()?;
    check_size(dimension, size)?;
    scanner.expect(',')?;
    let gluings = scanner.list(gluing)?;
    scanner.eat(',');
    scanner.expect(')')?;
    Triangulation::from_gluings(dimension, size, gluings)
}

fn gluing(scanner: &mut Scanner) -> Result<Gluing> {
    let close = scanner.open()?;
    let mut numbers = [0; 3];
    for number in &mut numbers {
        *number = scanner.number()?;
        scanner.expect(',')?;
    }
    let [simplex, facet, neighbour] = numbers;
    let perm = perm(scanner)?;
    scanner.eat(',');
    scanner.expect(close)?;
    Ok(Gluing {
        simplex,
        facet,
        neighbour,
        perm,
    })
}

/// `{1,0,2}`, `Perm3(1,0,2)`, `regina.Perm3([1,0,2])`, `Perm<3>(1,0,2)` and the like.
fn perm(scanner: &mut Scanner) -> Result<Perm> {
    while !scanner.word().is_empty() || ".:<>".chars().any(|c| scanner.eat(c)) {}
    let mut ahead = scanner.clone();
    let close = ahead.open()?;
    let is_wrapped = ahead.clone().open().is_ok();
    if is_wrapped {
        *scanner = ahead;
    }
    let images = scanner.list(Scanner::number)?;
    if is_wrapped {
        scanner.expect(close)?;
    }
    match Perm::new(images.iter().copied()) {
        Some(perm) => Ok(perm),
        None => bail!(
            "the images {:?} are not a permutation",
            &images[..images.len().min(16)]
        ),
    }
}
