//! The fields of a line that is read alone, and what a field looks like.

use std::borrow::Cow;

use crate::table::cells::{self, Cell, Gap, SEPARATORS};

/// Later fields are ignored.
const MAX_FIELDS: usize = 1000;

pub(crate) type Field<'a> = Cow<'a, str>;

/// The row up to a `#` that starts a word.
pub(crate) fn without_comment(row: &str) -> &str {
    if !row.contains('#') {
        return row;
    }
    let opens_comment = |word: &Cell| {
        row[word.start..].starts_with('#') && row[..word.start].ends_with(char::is_whitespace)
    };
    let comment = cells::split(row, Gap::Any).0.into_iter().find(opens_comment);
    comment.map_or(row, |word| &row[..word.start])
}

/// What separates the columns, or `None` if blanks do.
pub(crate) fn separator(row: &str) -> Option<char> {
    if is_bare(row) {
        return None;
    }
    let row = without_comment(row).trim();
    let (words, _) = cells::split(row, Gap::Any);
    let starts = [0].into_iter().chain(words.iter().map(|word| word.end));
    let gaps = starts.zip(words.iter().map(|word| word.start).chain([row.len()]));
    SEPARATORS.into_iter().find(|&mark| gaps.clone().any(|(from, to)| row[from..to].contains(mark)))
}

/// The fields, trimmed and unquoted, up to the last that is not empty. Only without a separator
/// does `#` start a comment.
pub(crate) fn split(row: &str, separator: Option<char>) -> Vec<Field<'_>> {
    match separator {
        Some(separator) => texts(row, Gap::Separator(separator)).take(MAX_FIELDS).collect(),
        None => non_empty(texts(without_comment(row), Gap::Blanks)),
    }
}

/// The fields of a row that mixes blanks and separators.
pub(crate) fn words(row: &str) -> Vec<Field<'_>> {
    if is_bare(row) {
        return non_empty(row.split_ascii_whitespace().map(Field::from));
    }
    non_empty(texts(without_comment(row), Gap::Any))
}

fn texts(row: &str, gap: Gap) -> impl Iterator<Item = Field<'_>> {
    cells::split(row, gap).0.into_iter().map(|cell| cell.text)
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
fn is_bare(row: &str) -> bool {
    row.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b' ' || byte == b'.')
}

fn non_empty<'a>(fields: impl Iterator<Item = Field<'a>>) -> Vec<Field<'a>> {
    fields.filter(|field| !field.is_empty()).take(MAX_FIELDS).collect()
}

/// Whether the text starts with what a spreadsheet shows for a formula that failed.
pub(crate) fn is_failed_cell(text: &str) -> bool {
    let errors = ["N/A", "REF!", "VALUE!", "DIV/0!", "NAME?", "NUM!", "NULL!", "SPILL!", "ERROR!"];
    text.strip_prefix('#').is_some_and(|rest| errors.iter().any(|error| rest.starts_with(error)))
}

pub(crate) fn is_natural(field: &str) -> bool {
    !field.is_empty() && field.bytes().all(|byte| byte.is_ascii_digit())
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

/// A heading in lower case, with only its letters and digits.
pub(crate) fn plain_heading(heading: &str) -> String {
    heading.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The place of a name, or else of the only one that differs from it in letter case alone.
pub(crate) fn position_of<'a>(
    name: &str,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Option<usize> {
    names.clone().position(|other| other == name).or_else(|| {
        let lower = name.to_lowercase();
        let mut alike = names.enumerate().filter(|(_, other)| other.to_lowercase() == lower);
        alike.next().filter(|_| alike.next().is_none()).map(|(place, _)| place)
    })
}
