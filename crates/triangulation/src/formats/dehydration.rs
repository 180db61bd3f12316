//! The dehydration strings of the cusped census.

use super::walk::{Step, replay};
use crate::error::{Result, bail};
use crate::{Perm, Triangulation};

/// Reads a dehydration string such as `cabbbbaei`, in either case.
///
/// # Errors
/// If the text is not one.
pub fn read_dehydration(text: &str) -> Result<Triangulation> {
    if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        bail!("a dehydration consists of letters");
    }
    let value = |byte: u8| usize::from(byte.to_ascii_lowercase() - b'a');
    let (size, rest) = (value(text.as_bytes()[0]), &text.as_bytes()[1..]);
    let action_letters = 2 * size.div_ceil(4);
    if size == 0 {
        bail!("a dehydration has at least one tetrahedron");
    }
    if rest.len() != action_letters + 2 * (size + 1) {
        bail!(
            "a dehydration of {size} tetrahedra has {} letters, not {}",
            action_letters + 2 * size + 3,
            text.len()
        );
    }
    let (actions, rest) = rest.split_at(action_letters);
    if actions.iter().any(|&letter| value(letter) >= 16) {
        bail!("the actions of a dehydration are letters from a to p");
    }
    let (destinations, perms) = rest.split_at(size + 1);
    let mut joins = destinations.iter().zip(perms);
    let mut bit = 0;
    let mut triangulation = Triangulation::unglued(3, 0)?;
    replay(&mut triangulation, size, || {
        // The high half of each byte is written first.
        let is_fresh = value(actions[(bit / 4) ^ 1]) >> (bit % 4) & 1 == 1;
        bit += 1;
        if is_fresh {
            return Ok(Step::Fresh(Perm::identity(4)));
        }
        let Some((&destination, &index)) = joins.next() else {
            bail!("it has too few destinations")
        };
        let Some(reversed) = Perm::from_lex_index(4, value(index) as u64) else {
            bail!("the permutations of a dehydration are letters from a to x");
        };
        Ok(Step::Back(value(destination), Perm::of(reversed.images().iter().rev())))
    })?;
    Ok(triangulation)
}
