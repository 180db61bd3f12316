//! Tells comments from cells that hold `#`, as hashtags, colours and `Flat #2` do.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::cells::{self, Cell, Gap};
use super::header::{IsHeader, Standing};
use super::{Row, Table, usual_width};
use crate::error::quoted;
use crate::fields::is_number;
use crate::text::is_significant;

const MARKS: [&str; 3] = ["#", "%", "//"];

/// What the whole table shows of its marks.
#[derive(Clone, Debug, Default)]
pub(super) struct Comments {
    /// Those that start labels, so that a row may start with them.
    label_marks: Vec<&'static str>,
    /// Whether some cell has a ` #` that cannot start a comment, so that none does.
    has_inner_marks: bool,
}

/// A `#` after a blank, which could be read in another way.
#[derive(Clone, Copy, Debug)]
pub(super) enum Trailing<'a> {
    /// It is kept, since cells follow that the row needs.
    Inner,
    /// It is kept, in a last cell that would otherwise be this.
    Kept(&'a str),
    Cut,
}

/// Whether a line is a comment by its looks. Quotation marks make it data, unless a spreadsheet has
/// put them round a whole comment.
pub(super) fn is_comment(line: &str) -> bool {
    if line.starts_with(|c: char| c.is_ascii_digit()) {
        return false;
    }
    let inside = line.trim_start().strip_prefix('"').and_then(|rest| rest.split_once('"'));
    let is_cell = inside.is_some_and(|(first, rest)| {
        may_be_data(first)
            || rest.contains(char::is_alphanumeric) && !rest.starts_with(char::is_alphanumeric)
    });
    !is_significant(line) && !is_cell
}

/// The mark that the text starts with, if a label could start in that way.
fn label_mark(text: &str) -> Option<&'static str> {
    let starts_label = |rest: &str| rest.starts_with(|c: char| c.is_alphanumeric() || c == '_');
    MARKS.into_iter().find(|mark| text.strip_prefix(mark).is_some_and(starts_label))
}

pub(super) fn may_be_data(line: &str) -> bool {
    label_mark(line.trim_start()).is_some()
}

/// Whether the text starts with `#` as a word of its own.
fn opens_remark(text: &str) -> bool {
    text.starts_with('#')
        && text.trim_start_matches('#').chars().next().is_none_or(char::is_whitespace)
}

impl Table {
    /// Finds the marks that start both of a row's first cells, before the header is looked for.
    pub(super) fn find_label_marks(&mut self) {
        if MARKS.iter().any(|mark| self.text.contains(mark)) {
            let marked = self.text.lines().filter(|line| may_be_data(line));
            let pairs = marked.map(|line| cells::split(line, self.gap).0);
            let seconds: FxHashSet<_> =
                pairs.filter_map(|cells| label_mark(&cells.get(1)?.text)).collect();
            self.comments.label_marks =
                MARKS.into_iter().filter(|mark| seconds.contains(mark)).collect();
        }
    }

    pub(super) fn settle_comments(&mut self, is_header: IsHeader) {
        let is_doubtful = |line: &str| may_be_data(line) || line.contains('#') && !is_comment(line);
        if !MARKS.iter().any(|mark| self.text.contains(mark)) || !self.text.lines().any(is_doubtful)
        {
            return;
        }
        if self.headings.is_none() {
            self.width = match usual_width(self.rows()) {
                0 => usual_width(self.body().filter(|row| may_be_data(row.text))),
                width => width,
            };
        }
        self.comments.label_marks.clear();
        // Each question below takes a pass over the rows, so it is asked only if it can matter.
        let has_trailing = !self.has_separator() || self.text.contains(" #");
        let has_inner_marks =
            has_trailing && self.rows().any(|row| matches!(row.trailing, Some(Trailing::Inner)));
        self.comments.has_inner_marks = has_inner_marks;
        let used: FxHashSet<_> =
            self.text.lines().filter_map(|line| label_mark(line.trim_start())).collect();
        self.comments.label_marks =
            used.iter().copied().filter(|mark| self.starts_labels(mark)).collect();
        // Among labels with its mark, a line is in doubt whatever its shape.
        let could_be_row =
            |row: &Row| may_be_data(row.text) && self.fits(row) || self.starts_with_label(row.text);
        let dropped = self
            .body()
            .take_while(|_| !used.is_empty())
            .find(|row| row.is_comment && could_be_row(row) && !is_header(row, Standing::Early));
        let dropped = dropped.map(|row| {
            format!(
                "{} is skipped as a comment, but may be a row; put a blank after the mark of a \
                 comment, and quotation marks round a cell",
                row.place()
            )
        });
        let doubts = [dropped, has_trailing.then(|| self.trailing_doubt()).flatten()];
        self.doubts.extend(doubts.into_iter().flatten());
    }

    /// The rows that start like comments, but have the shape of data.
    fn marked_rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.body().filter(|row| may_be_data(row.text) && self.fits(row))
    }

    pub(super) fn fits(&self, row: &Row) -> bool {
        // Trailing cells may be empty, which blanks cannot show.
        let least = if self.has_separator() { self.width.min(2) } else { self.width };
        self.width == 0 || (least..=self.width).contains(&row.len())
    }

    /// Whether cells start with this mark where no comment could, or nothing else is left.
    fn starts_labels(&self, mark: &str) -> bool {
        let has_mark = |cell: &str| label_mark(cell) == Some(mark);
        let firsts = self.marked_rows().map(|row| row.cell(0).to_owned());
        let firsts: FxHashSet<_> = firsts.filter(|first| has_mark(first)).collect();
        let is_witness = |row: Row| {
            has_mark(row.cell(1)) || row.cells().skip(2).any(|cell| firsts.contains(cell))
        };
        !firsts.is_empty()
            && (self.rows().chain(self.marked_rows()).any(is_witness)
                || self.headings.is_some() && self.rows().next().is_none())
    }

    pub(super) fn starts_with_label(&self, line: &str) -> bool {
        label_mark(line.trim_start()).is_some_and(|mark| self.comments.label_marks.contains(&mark))
    }

    fn trailing_doubt(&self) -> Option<String> {
        let mut stems = FxHashSet::default();
        for row in self.rows() {
            match row.trailing {
                Some(Trailing::Cut) => {
                    return Some(format!(
                        "{} is cut at `#`, but the rest may be data; put such a cell in quotation \
                         marks, or the comment on a line of its own",
                        row.place()
                    ));
                }
                Some(Trailing::Kept(stem)) => _ = stems.insert(stem),
                _ => {}
            }
        }
        let mut rows = self.rows().take_while(|_| !stems.is_empty());
        let stem = rows.find_map(|row| row.cells().find_map(|cell| stems.get(cell)))?;
        Some(format!(
            "the `#` after {} is read as part of its cell, but may start a comment; put such a \
             cell in quotation marks, or the comment on a line of its own",
            quoted(stem)
        ))
    }

    /// Takes off a comment at the end of a row. A `#` that the row needs for its width is data.
    pub(super) fn cut_comment(&self, row: &mut Row) {
        if !row.text.contains('#') {
            return;
        }
        let text = row.text;
        let starts_comment = |cell: &Cell| {
            !cell.is_quoted
                && cell.text.starts_with('#')
                && text[..cell.start].ends_with(char::is_whitespace)
        };
        let least = if self.has_separator() { self.width.max(2) } else { 1 };
        let remark = (least..row.len())
            .find(|&column| starts_comment(&row.cells[column]) && opens_remark(row.cell(column)));
        row.cells.truncate(remark.unwrap_or(row.len()));
        let is_too_wide = row.len() > self.width;
        if self.gap == Gap::Blanks {
            let least = if self.width > 0 && row.len() > self.width.max(3) { 1 } else { 2 };
            let start = (least..row.len()).find(|&column| starts_comment(&row.cells[column]));
            // Until the width is known, one word at the end may be a colour.
            if let Some(start) =
                start.filter(|&x| is_too_wide && (self.width > 0 || x + 1 < row.len()))
            {
                row.trailing = (start + 1 == row.len()).then_some(Trailing::Cut);
                row.cells.truncate(start);
            }
            return;
        }
        for column in 0..row.len() {
            let cell = &mut row.cells[column];
            if self.width > 0 && column >= least && starts_comment(cell) {
                return row.cells.truncate(column);
            }
            let (Cow::Borrowed(written), false) = (&cell.text, cell.is_quoted) else { continue };
            let Some(offset) = written.find(" #") else { continue };
            let (stem, rest) = (written[..offset].trim_end(), &written[offset + 1..]);
            let is_certain = is_too_wide && self.width > 0 || is_number(stem);
            if column + 1 < least && !is_number(stem) {
                row.trailing = (column + 1 < row.len()).then_some(Trailing::Inner);
            } else if is_certain || opens_remark(rest) && !self.comments.has_inner_marks {
                cell.text = stem.into();
                row.trailing = (!is_certain).then_some(Trailing::Cut);
                return row.cells.truncate(column + 1);
            } else if !self.comments.has_inner_marks {
                row.trailing = row.trailing.or(Some(Trailing::Kept(stem)));
            }
        }
    }
}
