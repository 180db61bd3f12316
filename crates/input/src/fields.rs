//! Splits a row into fields, whichever way its columns are separated.

use std::borrow::Cow;

/// Those less often part of a field come first.
const SEPARATORS: [char; 4] = ['\t', ';', ',', '|'];

/// Later fields are ignored.
const MAX_FIELDS: usize = 1000;

pub(crate) type Field<'a> = Cow<'a, str>;

/// The characters outside quotes and brackets, with their offsets. A quote opens
/// only at the start of a word, so that `K'` is a name.
fn exposed(row: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut quote, mut previous, mut depth) = (None, ' ', 0usize);
    let last_closer = [row.rfind('"'), row.rfind('\''), row.rfind('”')];
    let last_bracket = row.rfind([')', '}']);
    row.char_indices().filter(move |&(offset, c)| {
        let before = std::mem::replace(&mut previous, c);
        if let Some(closer) = quote {
            quote = (c != closer).then_some(closer);
            return false;
        }
        let starts_word = before.is_whitespace() || SEPARATORS.contains(&before) || before == '"';
        if let Some(kind) = ['"', '\'', '“'].iter().position(|&opener| opener == c)
            && starts_word
            && last_closer[kind] > Some(offset)
        {
            quote = Some(['"', '\'', '”'][kind]);
            return false;
        }
        match c {
            '(' | '{' if last_bracket > Some(offset) => depth += 1,
            ')' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0
    })
}

/// The row up to a `#` that starts a word.
pub(crate) fn without_comment(row: &str) -> &str {
    if !row.contains('#') {
        return row;
    }
    let start =
        exposed(row).find(|&(offset, c)| c == '#' && row[..offset].ends_with(char::is_whitespace));
    start.map_or(row, |(offset, _)| &row[..offset])
}

/// What separates the columns, or `None` if blanks do.
pub(crate) fn separator(row: &str) -> Option<char> {
    if is_bare(row) {
        return None;
    }
    let row = without_comment(row).trim();
    let present = SEPARATORS.into_iter().filter(|&separator| row.contains(separator));
    { present }.find(|&separator| exposed(row).any(|(_, c)| c == separator))
}

/// The fields, trimmed and unquoted. Only a separator can leave one empty, and
/// only without one does `#` start a comment.
pub(crate) fn split(row: &str, separator: Option<char>) -> Vec<Field<'_>> {
    match separator {
        Some(separator) => split_where(row, |c| c == separator).take(MAX_FIELDS).collect(),
        None => non_empty(split_where(without_comment(row), char::is_whitespace)),
    }
}

/// The fields of a row that mixes blanks and separators.
pub(crate) fn words(row: &str) -> Vec<Field<'_>> {
    if is_bare(row) {
        return non_empty(row.split_ascii_whitespace().map(Field::from));
    }
    non_empty(split_where(without_comment(row), |c| c.is_whitespace() || SEPARATORS.contains(&c)))
}

/// The words before any `#`, in a format that knows no quotes and no separator but blanks.
pub(crate) fn plain_words(row: &str) -> Vec<&str> {
    let row = row.split_once('#').map_or(row, |(before, _)| before);
    if row.is_ascii() {
        row.split_ascii_whitespace().collect()
    } else {
        row.split_whitespace().collect()
    }
}

/// Whether the row is only letters, digits, points and spaces, as the millions of rows
/// of a large graph are.
pub(crate) fn is_bare(row: &str) -> bool {
    row.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b' ' || byte == b'.')
}

fn non_empty<'a>(fields: impl Iterator<Item = Field<'a>>) -> Vec<Field<'a>> {
    fields.filter(|field| !field.is_empty()).take(MAX_FIELDS).collect()
}

fn split_where(row: &str, is_gap: impl Fn(char) -> bool) -> impl Iterator<Item = Field<'_>> {
    pieces(row, is_gap).map(unquote)
}

/// The text between the gaps that lie outside quotes and brackets, as written.
pub(crate) fn pieces(row: &str, is_gap: impl Fn(char) -> bool) -> impl Iterator<Item = &str> {
    let gaps = exposed(row).filter(move |&(_, c)| is_gap(c)).chain([(row.len(), ' ')]);
    gaps.scan(0, |start, (end, gap)| {
        Some(&row[std::mem::replace(start, end + gap.len_utf8())..end])
    })
}

pub(crate) fn unquote(field: &str) -> Field<'_> {
    let field = field.trim();
    if !field.starts_with(['"', '\'', '“', '‘', '=']) {
        return field.into();
    }
    // Spreadsheets keep a cell as text with `="…"` or a leading apostrophe.
    let pairs = [("\"", "\""), ("=\"", "\""), ("'", "'"), ("“", "”"), ("‘", "’"), ("'", "")];
    match pairs.iter().find_map(|(open, close)| field.strip_prefix(open)?.strip_suffix(close)) {
        Some(inside) if inside.contains("\"\"") => inside.trim().replace("\"\"", "\"").into(),
        Some(inside) => inside.trim().into(),
        None => field.into(),
    }
}

/// Whether the text starts with what a spreadsheet shows for a formula that failed.
pub(crate) fn is_failed_cell(text: &str) -> bool {
    let errors = ["N/A", "REF!", "VALUE!", "DIV/0!", "NAME?", "NUM!", "NULL!", "SPILL!", "ERROR!"];
    text.strip_prefix('#').is_some_and(|rest| errors.iter().any(|error| rest.starts_with(error)))
}

pub(crate) fn is_natural(field: &str) -> bool {
    !field.is_empty() && field.bytes().all(|byte| byte.is_ascii_digit())
}

/// The numbers in a row that holds nothing else.
pub(crate) fn naturals(row: &str) -> Option<Vec<u64>> {
    let words = without_comment(row).split(|c: char| c.is_whitespace() || SEPARATORS.contains(&c));
    words.filter(|word| !word.is_empty()).map(|word| unquote(word).parse().ok()).collect()
}

pub(crate) fn is_number(field: &str) -> bool {
    is_natural(field)
        || field.contains(|c: char| c.is_ascii_digit())
            && (field.parse::<f64>().is_ok() || field.replace(',', ".").parse::<f64>().is_ok())
}

/// Whether a word of the heading is one of these, which are in lower case.
pub(crate) fn mentions(heading: &str, vocabulary: &[&str]) -> bool {
    heading
        .split(|c: char| !c.is_alphanumeric())
        .any(|word| vocabulary.iter().any(|known| word.eq_ignore_ascii_case(known)))
}
