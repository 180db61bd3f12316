//! What the readers of categories share.

use crate::error::Error;

pub(super) fn at_line(line: usize, cause: impl std::fmt::Display) -> Error {
    Error::Input(format!("line {line}: {cause}"))
}

pub(super) fn shown(word: &str) -> String {
    format!("`{}`", word.chars().take(30).flat_map(char::escape_debug).collect::<String>())
}

/// The lines that have more than a comment, each with its number.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.trim_start_matches('\u{feff}').lines().flat_map(|line| line.split('\r'));
    let bare = lines.map(|line| line.split(['#', '%']).next().unwrap_or_default().trim());
    (1..).zip(bare).filter(|own| own.1.contains(char::is_alphanumeric))
}
