//! The codes that are written without brackets round their numbers.

use itertools::Itertools;

use crate::Link;
use crate::error::{Result, bail};
use crate::link::crossing_of;

/// The pass at the start of the text, whether its crossing is positive, and the text after it. A pass is
/// written as `O1+` or `U1-`, or as in Regina's oriented codes: `+<1` goes over a strand that runs to the left.
fn signed_pass(text: &str) -> Option<(i64, bool, &str)> {
    let is_oriented = text.starts_with(['+', '-']);
    let (marks, rest) = text.split_at_checked(1 + usize::from(is_oriented))?;
    let (digits, rest) =
        rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
    let crossing = digits.parse::<i64>().ok().filter(|&crossing| crossing > 0)?;
    let (is_over, is_positive, rest) = match marks {
        "O" | "o" | "U" | "u" => {
            (marks.eq_ignore_ascii_case("o"), rest.starts_with('+'), rest.strip_prefix(['+', '-'])?)
        }
        "+<" | "+>" | "-<" | "->" => (marks.starts_with('+'), marks == "+<" || marks == "->", rest),
        _ => return None,
    };
    Some((if is_over { crossing } else { -crossing }, is_positive, rest))
}

pub(super) fn is_signed_gauss(text: &str) -> bool {
    signed_pass(text).is_some()
}

/// A slash or a bar ends a component.
pub(super) fn signed_gauss(text: &str) -> Result<Link> {
    let (mut components, mut signs) = (Vec::new(), vec![None; text.len() / 4]);
    for mut rest in text.split(['/', '|']) {
        let mut passes = Vec::new();
        loop {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
            if rest.is_empty() {
                break;
            }
            let Some((pass, is_positive, after)) = signed_pass(rest) else {
                bail!(
                    "expected a pass such as `O1+`, but found `{}`",
                    rest.chars().take(8).collect::<String>().escape_debug()
                );
            };
            if signs
                .get_mut(crossing_of(pass))
                .is_some_and(|own| *own.get_or_insert(is_positive) != is_positive)
            {
                bail!("crossing {}: its two passes give it different signs", pass.abs());
            }
            passes.push(pass);
            rest = after;
        }
        components.push(passes);
    }
    Link::from_signed_gauss(&components, &signs.into_iter().flatten().collect_vec())
}

/// A DT code in letters, where `a` is 2 and `A` is −2. In the tables of Hoste and Thistlethwaite, and in
/// SnapPy, letters for the crossings, the components and the length of each come first.
pub(super) fn alphabetical_dt(text: &str) -> Option<Vec<Vec<i64>>> {
    let value = |letter: u8| match letter {
        b'a'..=b'z' => Some(i64::from(letter - b'a') + 1),
        b'A'..=b'Z' => Some(-i64::from(letter - b'A') - 1),
        _ => None,
    };
    let values: Vec<_> =
        text.bytes().map(value).collect::<Option<_>>().filter(|_| !text.is_empty())?;
    let (lengths, mut code) = match values[..] {
        [crossings, count, ref rest @ ..]
            if crossings.min(count) > 0 && rest.len() as i64 == crossings + count =>
        {
            let (lengths, code) = rest.split_at(count as usize);
            (lengths.to_vec(), code)
        }
        _ => (vec![values.len() as i64], &values[..]),
    };
    let component = |length: i64| {
        Some(code.split_off(..usize::try_from(length).ok()?)?.iter().map(|half| 2 * half).collect())
    };
    let components = lengths.into_iter().map(component).collect::<Option<_>>()?;
    code.is_empty().then_some(components)
}
