//! Reading signatures of both generations.

use itertools::Itertools;

use super::digits::{Bits, LONG_SIZE, bit_length, perm_bits, value};
use crate::error::{Error, Result, bail};
use crate::formats::walk::{Step, replay};
use crate::limits::{MAX_DIMENSION, check_dimension, check_size};
use crate::{Perm, Triangulation};

impl Triangulation {
    /// Decodes an isomorphism signature of either generation, canonical or
    /// not, in linear time. Locks are discarded.
    ///
    /// # Errors
    /// If the text is not a signature in this dimension. The message says so
    /// if it is one in another.
    pub fn from_signature(signature: &str, dimension: usize) -> Result<Self> {
        check_dimension(dimension)?;
        decode(signature, dimension).map_err(|error| {
            let others = (1..=MAX_DIMENSION)
                .filter(|&other| other != dimension && decode(signature, other).is_ok());
            match { others }.join(" or ") {
                others if others.is_empty() => error,
                others => Error::new(format!(
                    "it does not decode in dimension {dimension} but does in dimension {others}"
                )),
            }
        })
    }
}

fn decode(signature: &str, dimension: usize) -> Result<Triangulation> {
    let mut triangulation = Triangulation::unglued(dimension, 0)?;
    let is_foreign = |c: char| c != '.' && u8::try_from(c).ok().and_then(value).is_none();
    if let Some((index, c)) = signature.chars().enumerate().find(|&(_, c)| is_foreign(c)) {
        bail!("character {}, {c:?}, does not occur in signatures", index + 1);
    }
    if signature == "a" {
        return Ok(triangulation);
    }
    let mut bits = Bits::new(signature);
    loop {
        let (size, width) = read_size(&mut bits)?;
        // Every simplex takes over a bit, so a false size allocates nothing.
        if size > bits.remaining() {
            bail!("it is too short for the {size} simplices that it announces");
        }
        check_size(dimension, size)?;
        if { bits }.read(2)? == 3 {
            second_generation(&mut bits, size, &mut triangulation)?;
        } else {
            first_generation(&mut bits, size, width, &mut triangulation)?;
        }
        if bits.remaining() == 0 {
            return Ok(triangulation);
        }
    }
}

/// A component's size, and the number of bits that it was written in.
fn read_size(bits: &mut Bits) -> Result<(usize, usize)> {
    let (mut size, mut characters) = (bits.read(6)?, 1);
    if size == LONG_SIZE {
        characters = bits.read(6)? as usize;
        if characters > 10 {
            bail!("it announces a size of {characters} digits");
        }
        size = bits.read(6 * characters)?;
    }
    if size == 0 {
        bail!("it has a component with no simplices");
    }
    Ok((usize::try_from(size).unwrap_or(usize::MAX), 6 * characters))
}

fn no_such_perm() -> Error {
    Error::new("the number of a permutation is out of range")
}

fn check_facet_total(counted: usize, facets: usize) -> Result<()> {
    if counted != facets {
        bail!("it accounts for {counted} facets of {facets}");
    }
    Ok(())
}

fn first_generation(
    bits: &mut Bits,
    size: usize,
    width: usize,
    triangulation: &mut Triangulation,
) -> Result<()> {
    let degree = triangulation.dimension() + 1;
    let mut actions = *bits;
    let (mut facets, mut joins) = (0, 0);
    while facets < degree * size {
        let action = bits.read(2)?;
        if action == 3 {
            bail!("it has an unknown facet action");
        }
        facets += if action == 0 { 1 } else { 2 };
        joins += usize::from(action == 2);
    }
    check_facet_total(facets, degree * size)?;
    bits.align()?;
    let perm_width = perm_bits(degree - 1).next_multiple_of(6);
    let mut destinations = bits.section(joins * width)?;
    let mut perms = bits.section(joins * perm_width)?;
    let identity = Perm::identity(degree);
    replay(triangulation, size, || {
        Ok(match actions.read(2)? {
            0 => Step::Boundary,
            1 => Step::Fresh(identity),
            _ => Step::Back(
                usize::try_from(destinations.read(width)?).unwrap_or(usize::MAX),
                Perm::from_lex_index(degree, perms.read(perm_width)?).ok_or_else(no_such_perm)?,
            ),
        })
    })?;
    bits.skip_locks(size * (degree + 1).next_multiple_of(6))
}

fn second_generation(
    bits: &mut Bits,
    size: usize,
    triangulation: &mut Triangulation,
) -> Result<()> {
    let degree = triangulation.dimension() + 1;
    let oriented = bits.read(3)? >> 2;
    let width = bit_length(size as u64);
    let mut destinations = *bits;
    let (mut facets, mut boundaries, mut joins) = (2 * (size - 1), 0, 0);
    while facets < degree * size {
        let is_boundary = bits.read(width)? == size as u64;
        facets += if is_boundary { 1 } else { 2 };
        *(if is_boundary { &mut boundaries } else { &mut joins }) += 1;
    }
    check_facet_total(facets, degree * size)?;
    let mut actions = (0..size - 1 + boundaries + joins)
        .map(|_| Ok(bits.read(1)? == 1))
        .collect::<Result<Vec<_>>>()?;
    if actions.iter().filter(|&&has_destination| has_destination).count() != boundaries + joins {
        bail!("its actions do not match its destinations");
    }
    let perm_width = perm_bits(degree - 1) - oriented as usize;
    let swap = Perm::transposition(degree, 0, 1);
    replay(triangulation, size, || {
        if actions.pop() != Some(true) {
            return Ok(Step::Fresh(swap));
        }
        let destination = destinations.read(width)? as usize;
        if destination == size {
            return Ok(Step::Boundary);
        }
        let index = bits.read(perm_width)? << oriented | oriented;
        Ok(Step::Back(destination, Perm::from_sign_index(degree, index).ok_or_else(no_such_perm)?))
    })?;
    bits.align()?;
    bits.skip_locks(size * (degree + 1))
}
