//! Splits a row into cells.
//!
//! This reads RFC 4180, as a test against the `csv` crate checks, and also what that crate cannot:
//! runs of blanks, padding before a quotation mark, R's `\"`, and the tuples and dictionaries that
//! networkx leaves unquoted. It also tells which cells were quoted, on which comments depend.

use std::borrow::Cow;

/// Those less often part of a cell come first.
pub(crate) const SEPARATORS: [char; 4] = ['\t', ';', ',', '|'];

/// The last of so many cells takes the rest of its line.
const MAX_CELLS: usize = 1 << 16;

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gap {
    Blanks,
    /// One character. Only this kind of gap can leave a cell empty.
    Separator(char),
    /// Any run of blanks and separators.
    Any,
}

impl Gap {
    fn holds(self, c: char) -> bool {
        match self {
            Gap::Blanks => c.is_whitespace(),
            Gap::Separator(separator) => c == separator,
            Gap::Any => c.is_whitespace() || SEPARATORS.contains(&c),
        }
    }

    fn is_padding(self, c: char) -> bool {
        match self {
            Gap::Separator(separator) => c.is_whitespace() && c != separator && c != '\n',
            _ => self.holds(c) && c != '\n',
        }
    }

    /// Whether a cell can end before this text.
    fn follows(self, text: &str) -> bool {
        let unpadded = text.trim_start_matches(|c| self.is_padding(c) && !self.holds(c));
        unpadded.chars().next().is_none_or(|c| c == '\n' || self.holds(c))
            || unpadded.starts_with('#') && unpadded.len() < text.len()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Cell<'a> {
    /// Trimmed and unquoted.
    pub(crate) text: Cow<'a, str>,
    /// Where it is written, with its quotation marks.
    pub(crate) start: usize,
    pub(crate) end: usize,
    pub(crate) is_quoted: bool,
}

/// The cells of the row that `text` starts with, less any empty ones at its end, and its length.
/// It ends at the first line break, unless that is within quotation marks and between separators.
pub(crate) fn split(text: &str, gap: Gap) -> (Vec<Cell<'_>>, usize) {
    let end_of_line = |from: usize| text[from..].find('\n').map_or(text.len(), |end| from + end);
    let (mut cells, mut start, mut line_end) = (Vec::with_capacity(4), 0, end_of_line(0));
    let mut last_bracket = None;
    loop {
        let rest = text[start..line_end].trim_start_matches(|c| gap.is_padding(c));
        if rest.is_empty() {
            break;
        }
        start = line_end - rest.len();
        let reach = if gap == Gap::Blanks { rest } else { &text[start..] };
        let quoted = unquoted(reach, gap);
        let (is_quoted, is_last) = (quoted.is_some(), cells.len() + 1 == MAX_CELLS);
        let (inside, length) = quoted.filter(|_| !is_last).unwrap_or_else(|| {
            let may_close = |offset| {
                let last = || rest.rfind([')', '}']).map_or(0, |last| start + last);
                start + offset < *last_bracket.get_or_insert_with(last)
            };
            let length = if is_last { rest.len() } else { plain_length(rest, gap, may_close) };
            (without_apostrophe(rest[..length].trim_end()).into(), length)
        });
        cells.push(Cell { text: inside, start, end: start + length, is_quoted });
        start += length;
        if start > line_end {
            (line_end, last_bracket) = (end_of_line(start), None);
        }
        if let Gap::Separator(separator) = gap {
            let after = text[start..line_end].trim_start_matches(|c| gap.is_padding(c));
            let Some(after) = after.strip_prefix(separator) else { break };
            start = line_end - after.len();
        }
    }
    while cells.pop_if(|cell| cell.text.is_empty()).is_some() {}
    (cells, line_end)
}

/// Brackets hold a cell together, if the line `may_close` them after their offset.
fn plain_length(line: &str, gap: Gap, mut may_close: impl FnMut(usize) -> bool) -> usize {
    let mut depth = 0usize;
    let end = line.char_indices().find(|&(offset, c)| {
        match c {
            '0'..='9' | 'a'..='z' => return false,
            '(' | '{' if may_close(offset) => depth += 1,
            ')' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        gap.holds(c) && (depth == 0 || !may_close(offset))
    });
    end.map_or(line.len(), |(offset, _)| offset)
}

/// A spreadsheet keeps a number or a formula as text with a leading apostrophe.
fn without_apostrophe(cell: &str) -> &str {
    let is_guarded = |rest: &&str| {
        rest.starts_with(['=', '+', '-', '@']) || rest.parse::<f64>().is_ok_and(f64::is_finite)
    };
    cell.strip_prefix('\'').filter(is_guarded).unwrap_or(cell)
}

/// What a quoted cell holds, and its length. Marks count only if they enclose the whole cell, so
/// `'t Hooft` and `"Big" Joe` are plain.
fn unquoted(text: &str, gap: Gap) -> Option<(Cow<'_, str>, usize)> {
    let (opener, closer) = match text.chars().next()? {
        '"' => ("\"", '"'),
        '=' if text.starts_with("=\"") => ("=\"", '"'),
        '\'' => ("'", '\''),
        '“' => ("“", '”'),
        '‘' => ("‘", '’'),
        _ => return None,
    };
    let body = &text[opener.len()..];
    let closed_at = |end: usize| {
        let after = body[end..].strip_prefix(closer).filter(|after| gap.follows(after))?;
        Some((body[..end].trim(), text.len() - after.len()))
    };
    if closer != '"' {
        let end = body.find(|c| c == closer || c == '\n' || opener.starts_with(c))?;
        return closed_at(end).map(|(inside, length)| (inside.into(), length));
    }
    ["\"\"", "\\\""].into_iter().find_map(|escape| {
        let (inside, length) = closed_at(first_unescaped(body, escape)?)?;
        let has_escapes = inside.contains('"');
        Some((
            if has_escapes { inside.replace(escape, "\"").into() } else { inside.into() },
            length,
        ))
    })
}

/// The offset of the first quotation mark that is not part of an `escape`.
fn first_unescaped(text: &str, escape: &str) -> Option<usize> {
    let (bytes, mut offset) = (text.as_bytes(), 0);
    loop {
        match bytes.get(offset..)? {
            rest if rest.starts_with(escape.as_bytes()) => offset += 2,
            [b'"', ..] => return Some(offset),
            _ => offset += 1,
        }
    }
}
