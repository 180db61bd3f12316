//! Errors, and their display against the source text.

use std::fmt;

use crate::{Span, limits};

/// A mistake in a problem or a structure, or a limit exceeded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    message: Box<str>,
    span: Span,
    pub(crate) is_group_too_large: bool,
}

/// The characters shown on either side of the place of an error.
const CONTEXT: usize = 80;

impl Error {
    pub(crate) fn new(span: Span, message: impl Into<Box<str>>) -> Self {
        Error { message: message.into(), span, is_group_too_large: false }
    }

    pub(crate) fn too_deep(span: Span) -> Self {
        let limit = limits::NESTING;
        Error::new(span, format!("the formula is nested beyond the limit of {limit} levels"))
    }

    /// The cause, in one line and without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Whether a group could not be read because it is beyond a limit.
    #[doc(hidden)]
    pub fn is_group_too_large(&self) -> bool {
        self.is_group_too_large
    }

    /// The place in the source; `0..0` if there is none.
    pub fn span(&self) -> Span {
        self.span
    }

    /// `file:line:column: message`, then the source line with carets under the place.
    ///
    /// `source` is the text that was parsed. A long line is cut down to the part around the place,
    /// and an error without a place is given as `file: message`.
    pub fn render(&self, source: &str, file_name: &str) -> String {
        let bytes = self.span.bytes();
        let Some((before, after)) = source.split_at_checked(bytes.start).filter(|_| bytes.end > 0)
        else {
            return format!("{file_name}: {self}");
        };
        let line = before.matches('\n').count() + 1;
        let before = before.rsplit('\n').next().unwrap_or("").trim_start_matches('\u{feff}');
        let after = after.lines().next().unwrap_or("");
        let column = before.chars().count() + 1;

        let hidden = (column - 1).saturating_sub(CONTEXT);
        let visible = |c: char| if c.is_control() { ' ' } else { c };
        let mut excerpt = String::from(if hidden > 0 { "…" } else { "" });
        excerpt.extend(before.chars().skip(hidden).map(visible));
        let padding = " ".repeat(excerpt.chars().count());
        excerpt.extend(after.chars().take(CONTEXT).map(visible));
        if after.chars().nth(CONTEXT).is_some() {
            excerpt.push('…');
        }
        let marked = after.char_indices().take_while(|&(offset, _)| offset < bytes.len());
        let carets = "^".repeat(marked.count().clamp(1, CONTEXT));
        let gutter = " ".repeat(line.to_string().len());
        format!(
            "{file_name}:{line}:{column}: {self}\n {line} | {excerpt}\n {gutter} | {padding}{carets}"
        )
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
