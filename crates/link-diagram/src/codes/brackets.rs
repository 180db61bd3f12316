//! Numbers in brackets, as Python, Mathematica and the tables of knots write them.

use crate::error::{Result, bail, check_limit};
use crate::limits::{MAX_CROSSINGS, MAX_NESTING};

/// A code within the limit on crossings has no more.
const MAX_ITEMS: usize = 8 * MAX_CROSSINGS;

pub(super) enum Item<'a> {
    Number(i64),
    /// With the word before its bracket, which may be empty.
    List(&'a str, Vec<Item<'a>>),
}

impl<'a> Item<'a> {
    pub(super) fn number(&self) -> Option<i64> {
        if let Item::Number(number) = self { Some(*number) } else { None }
    }

    /// Its word and its numbers, if it is a list of nothing else.
    pub(super) fn flat(&self) -> Option<(&'a str, Vec<i64>)> {
        if let Item::List(word, items) = self { Some((word, numbers(items)?)) } else { None }
    }
}

pub(super) fn numbers(items: &[Item]) -> Option<Vec<i64>> {
    items.iter().map(Item::number).collect()
}

fn is_gap(c: char) -> bool {
    c.is_whitespace() || ",;\"'".contains(c)
}

fn split_while(text: &str, belongs: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|c| !belongs(c)).unwrap_or(text.len()))
}

/// The Knot Atlas writes a crossing as `X1425` or `X10,6,11,5`.
fn bare_crossing(text: &str) -> Option<(Vec<Item<'_>>, &str)> {
    let (digits, rest) = split_while(text, |c| c.is_ascii_digit() || c == ',');
    let labels: Vec<_> = match digits.trim_end_matches(',') {
        four if four.len() == 4 => four.split_inclusive(|_| true).collect(),
        digits => digits.split(',').collect(),
    };
    let labels = labels.iter().map(|label| label.parse().ok().map(Item::Number));
    Some((labels.collect::<Option<_>>()?, rest))
}

/// The items outside all brackets. A word before a colon takes all that follows as its list.
pub(super) fn parse(text: &str) -> Result<Vec<Item<'_>>> {
    // Each open list with its word, the bracket that closes it, and the items before it.
    let (mut open, mut items) = (Vec::<(&str, Option<char>, Vec<Item>)>::new(), Vec::new());
    let (mut rest, mut count) = (text.trim_start_matches(is_gap), 0);
    while let Some(first) = rest.chars().next() {
        let (token, before) = (rest, text.len() - rest.len());
        let place = || format!("at character {}", text[..before].chars().count() + 1);
        let shown = || {
            token
                .chars()
                .take(12)
                .take_while(|&c| !is_gap(c) && !c.is_control())
                .collect::<String>()
        };
        let (word, after) = split_while(rest, |c| c.is_ascii_alphabetic());
        let after = if word.is_empty() { after } else { after.trim_start_matches([' ', '_']) };
        if let Some(kind) = after.chars().next().and_then(|c| "[({:".find(c)) {
            open.push((word, "])}".chars().nth(kind), std::mem::take(&mut items)));
            check_limit(open.len(), MAX_NESTING, "brackets inside one another")?;
            rest = &after[1..];
        } else if let Some((labels, after)) = (word == "X").then(|| bare_crossing(after)).flatten()
        {
            count += labels.len();
            items.push(Item::List(word, labels));
            rest = after;
        } else if "])}".contains(first) {
            let Some((word, _, outer)) = open.pop().filter(|list| list.1 == Some(first)) else {
                bail!("{}: this `{first}` closes no bracket of its kind", place());
            };
            let list = Item::List(word, std::mem::replace(&mut items, outer));
            items.push(list);
            rest = &rest[1..];
        } else {
            let unsigned = rest.strip_prefix(['-', '−', '+']).unwrap_or(rest);
            let (digits, after) = split_while(unsigned, |c| c.is_ascii_digit());
            // Some programs write every number as a float.
            let after =
                after.strip_prefix('.').map_or(after, |zeros| zeros.trim_start_matches('0'));
            let ends_well = after.chars().next().is_none_or(|c| is_gap(c) || "])}".contains(c));
            let Some(number) = digits.parse::<i64>().ok().filter(|_| ends_well) else {
                bail!("{}: expected a whole number or a bracket, but found `{}`", place(), shown());
            };
            items.push(Item::Number(if "-−".contains(first) { -number } else { number }));
            rest = after;
        }
        count += 1;
        check_limit(count, MAX_ITEMS, "numbers and lists")?;
        rest = rest.trim_start_matches(is_gap);
    }
    while let Some((word, closer, outer)) = open.pop() {
        if let Some(closer) = closer {
            bail!("the code ends where a `{closer}` is missing");
        }
        let list = Item::List(word, std::mem::replace(&mut items, outer));
        items.push(list);
    }
    Ok(items)
}
