//! The attributes that networkx writes after an arc: `{'color': 'red', 'weight': 2}`.

use std::borrow::Cow;

use crate::error::{Result, bail, quoted};

type Pair<'a> = (&'a str, Cow<'a, str>);

/// The names and values, if the cell is in braces.
pub(super) fn pairs(cell: &str) -> Result<Option<Vec<Pair<'_>>>> {
    let Some(mut rest) = cell.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) else {
        return Ok(None);
    };
    let mut pairs = Vec::new();
    while !rest.trim().is_empty() {
        let (pair, after) = split_at_first(rest, ',').unwrap_or((rest, ""));
        let Some((name, written)) = split_at_first(pair, ':') else {
            bail!("expected attributes such as `{{'color': 'red'}}`, found {}", quoted(cell));
        };
        pairs.push((unquoted(name), value(written.trim())));
        rest = after;
    }
    Ok(Some(pairs))
}

/// Splits at the first `mark` outside Python's strings and brackets.
fn split_at_first(text: &str, mark: char) -> Option<(&str, &str)> {
    let (mut depth, mut quote, mut is_escaped) = (0usize, None, false);
    text.split_once(|c: char| {
        match (quote, c) {
            (Some(_), _) if std::mem::take(&mut is_escaped) => {}
            (Some(open), _) => (is_escaped, quote) = (c == '\\', quote.filter(|_| c != open)),
            (None, '\'' | '"') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            (None, _) => return c == mark && depth == 0,
        }
        false
    })
}

fn unquoted(text: &str) -> &str {
    text.trim().trim_matches(['\'', '"'])
}

/// Python prints some values with their type: `np.float64(0.5)`, `np.True_`, `Fraction(1, 3)`.
fn value(written: &str) -> Cow<'_, str> {
    match (written, written.strip_suffix(')').and_then(|call| call.split_once('('))) {
        ("None", _) => "".into(),
        ("np.True_", _) => "True".into(),
        ("np.False_", _) => "False".into(),
        (_, Some(("Fraction", parts))) => parts.replace(", ", "/").into(),
        (_, Some((kind, inside))) if kind.starts_with("np.") || kind == "Decimal" => {
            unquoted(inside).into()
        }
        _ => unquoted(written).into(),
    }
}
