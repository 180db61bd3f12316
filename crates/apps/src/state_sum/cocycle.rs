//! Files of a group with a 3-cocycle.
//!
//! ```text
//! group Z2
//! 1 1 1 1/2    # ω(1, 1, 1) = exp(2πi·1/2), and any other value is 1
//! ```

use itertools::{Itertools, iproduct};
use mso::Group;
use num_integer::Integer;
use rustc_hash::FxHashMap;

use super::category::Category;
use super::families::{self, MAX_ORDER};
use super::text::{at_line, lines, shown};
use crate::error::{Error, Result};

pub(super) fn read(text: &str) -> Result<Category> {
    let mut lines = lines(text);
    let (line, heading) = lines.next().unwrap_or_default();
    let group = families::group(heading.trim_start_matches("group").trim_end_matches(';'));
    let group = group
        .map_err(|error| if error.is_resource_limit() { error } else { at_line(line, error) })?;
    let (mut turns, mut order) = (FxHashMap::default(), 1_u32);
    for (line, text) in lines {
        let (labels, fraction) = row(&group, text).map_err(|cause| at_line(line, cause))?;
        if turns.insert(labels, fraction).is_some_and(|earlier| earlier != fraction) {
            return Err(at_line(line, "an earlier line has another value for these elements"));
        }
        order = order.lcm(&fraction[1].min(MAX_ORDER + 1));
        if order > MAX_ORDER {
            return Err(Error::TooHard(format!(
                "line {line}: the common denominator is past the limit of {MAX_ORDER}"
            )));
        }
    }
    let n = group.order();
    let exponent = |own: (u32, u32, u32)| {
        turns
            .get(&<[u32; 3]>::from(own))
            .map_or(0, |[above, below]| (above * (order / below)) as u16)
    };
    let exponents = iproduct!(0..n, 0..n, 0..n).map(exponent).collect_vec();
    let cocycle = move |[a, b, c]: [u32; 3]| u32::from(exponents[((a * n + b) * n + c) as usize]);
    // The condition for a product in the first place follows from those for its factors.
    for (&a, b, c, d) in iproduct!(group.generators(), 0..n, 0..n, 0..n) {
        let left = cocycle([b, c, d]) + cocycle([a, group.times(b, c), d]) + cocycle([a, b, c]);
        let right = cocycle([group.times(a, b), c, d]) + cocycle([a, b, group.times(c, d)]);
        if left % order != right % order {
            return Err(Error::Input(format!(
                "the cocycle condition fails for the elements {a}, {b}, {c}, {d}"
            )));
        }
    }
    families::twisted(&group, order, cocycle)
}

/// Three elements, and the part of a turn in lowest terms.
fn row(group: &Group, text: &str) -> std::result::Result<([u32; 3], [u32; 2]), String> {
    let mut depth = 0;
    let is_gap = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0 && (c.is_whitespace() || ",;".contains(c))
    };
    let Some([a, b, c, value]) = text.split(is_gap).filter(|own| !own.is_empty()).collect_array()
    else {
        return Err("expected three elements and a part of a turn, such as `1 1 1 1/2`".into());
    };
    let label = |own| {
        group
            .label_of(own)
            .ok_or(format!("{} is no element of the group, whose labels count from 0", shown(own)))
    };
    let (above, below) = value.split_once('/').unwrap_or((value, "1"));
    let fraction = above.parse::<i64>().ok().zip(below.parse::<u32>().ok().filter(|&own| own > 0));
    let (above, below) =
        fraction.ok_or(format!("{} is not a fraction such as 1/2", shown(value)))?;
    if below == 1 && above != 0 {
        return Err(format!(
            "{} is a whole turn; write the part of a turn, so 1/2 for the value -1",
            shown(value)
        ));
    }
    let above = above.rem_euclid(below.into()) as u32;
    Ok(([label(a)?, label(b)?, label(c)?], [above, below].map(|own| own / above.gcd(&below))))
}
