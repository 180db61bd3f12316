//! The `fromGluings` calls that Regina prints as Python or C++ source.

use super::Item;
use super::scanner::Scanner;
use crate::error::{Error, Result, bail};
use crate::limits::check_size;
use crate::{Gluing, Perm, Triangulation};

const CALL: &str = "fromGluings";

/// Simplices that no gluing mentions cost memory but no text.
const MAX_UNMENTIONED: usize = 1 << 16;

/// Reads each `Triangulation3.fromGluings(…)` or
/// `Triangulation<3>::fromGluings(…)` in the text, in linear time. Comments and
/// the code around the calls are skipped.
pub fn read_source(text: &str) -> Vec<Item> {
    let mut scanner = Scanner::new(text);
    let mut items = Vec::new();
    let mut dimension = None;
    let mut spare = MAX_UNMENTIONED;
    while scanner.peek().is_some() {
        match scanner.word() {
            CALL if scanner.peek() == Some('(') => {
                let result = call(&mut scanner, dimension.take(), &mut spare);
                items.push(Item::new(None, result.map_err(|error| scanner.locate(error))));
            }
            "" => drop(scanner.next_char()),
            word => dimension = word.strip_prefix("Triangulation").unwrap_or(word).parse().ok(),
        }
    }
    items
}

fn call(
    scanner: &mut Scanner,
    dimension: Option<usize>,
    spare: &mut usize,
) -> Result<Triangulation> {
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
    *spare = spare.checked_sub(size.saturating_sub(2 * gluings.len())).ok_or_else(|| {
        Error::limit(format!("{size} simplices for {} gluings are beyond the limit of {MAX_UNMENTIONED} unglued simplices a file", gluings.len()))
    })?;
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
    Ok(Gluing { simplex, facet, neighbour, perm })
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
        None => bail!("the images {:?} are not a permutation", &images[..images.len().min(16)]),
    }
}
