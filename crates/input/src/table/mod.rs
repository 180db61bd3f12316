//! Delimited tables: edge lists, tables of nodes, given values and weights.
//!
//! The whole text settles what separates the cells, which row is the header and what is a comment,
//! in that order. What the columns mean is left to the caller.

pub(crate) mod cells;
mod comments;
mod dialect;
mod header;

use std::borrow::Cow;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::error::{Result, bail, quoted};
use crate::fields::is_number;
pub use crate::graph::named_ends;
use cells::{Cell, Gap, SEPARATORS};
use comments::{Comments, Trailing};
pub use header::{Standing, is_key_heading};

/// A text as rows of cells. Rows are split as they are asked for, so it takes little more memory
/// than the text.
#[derive(Clone, Debug)]
pub struct Table {
    text: String,
    gap: Gap,
    /// Empty columns on the left.
    margin: usize,
    /// Whether tabs only line the cells up, so that several in a row are one gap.
    is_aligned: bool,
    headings: Option<Vec<String>>,
    /// The line of the header, or 0.
    header_line: usize,
    /// The number of headings, or else of cells in most rows. It is 0 unless comments depend on it.
    width: usize,
    comments: Comments,
    doubts: Vec<String>,
    /// For each column, whether its commas are decimal marks.
    decimal_commas: OnceLock<Vec<bool>>,
}

/// A line that is not blank, or several if a quoted cell spans them.
#[derive(Clone, Debug)]
pub struct Row<'a> {
    line: usize,
    text: &'a str,
    cells: Vec<Cell<'a>>,
    is_comment: bool,
    trailing: Option<Trailing<'a>>,
}

impl Table {
    /// Settles the form of a table, in linear time. `is_header` is asked about the first rows.
    ///
    /// # Errors
    /// If the header could stand over either the first columns or the last.
    pub fn new(text: String, is_header: impl Fn(&Row, Standing) -> bool) -> Result<Self> {
        let mut table = Table {
            gap: dialect::gap(&text),
            text,
            margin: 0,
            is_aligned: false,
            headings: None,
            header_line: 0,
            width: 0,
            comments: Comments::default(),
            doubts: Vec::new(),
            decimal_commas: OnceLock::new(),
        };
        table.find_label_marks();
        table.settle_header(&is_header)?;
        table.settle_comments(&is_header);
        Ok(table)
    }

    /// The cells of the header, if there is one. A column of row names has an empty heading.
    pub fn headings(&self) -> Option<&[String]> {
        self.headings.as_deref()
    }

    /// The column with this heading, or else the only one that has it in another letter case.
    pub fn column(&self, name: &str) -> Option<usize> {
        crate::fields::position_of(name, self.headings()?.iter().map(String::as_str))
    }

    /// The rows of data.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.body().filter(|row| !row.is_comment)
    }

    /// The rows below the header, with the comments, for a caller that can tell more about those.
    pub fn body(&self) -> impl Iterator<Item = Row<'_>> {
        self.all_rows().filter(|row| row.line > self.header_line && !self.repeats_header(row))
    }

    /// The rows above the header.
    pub fn titles(&self) -> impl Iterator<Item = Row<'_>> {
        self.all_rows().take_while(|row| row.line < self.header_line).filter(|row| !row.is_comment)
    }

    /// The text, with a point for its decimal comma if the column is written that way.
    pub fn value<'t>(&self, column: usize, text: &'t str) -> Cow<'t, str> {
        let columns = || self.decimal_commas.get_or_init(|| dialect::decimal_commas(self));
        if text.contains(',') && is_number(text) && columns().get(column) == Some(&true) {
            text.replace(',', ".").into()
        } else {
            text.into()
        }
    }

    /// Warnings of text that was left out and could be data, or the reverse.
    pub(crate) fn doubts(&self) -> &[String] {
        &self.doubts
    }

    pub(crate) fn header_line(&self) -> usize {
        self.header_line
    }

    /// Whether one character separates the cells, rather than any blanks.
    pub fn has_separator(&self) -> bool {
        self.gap != Gap::Blanks
    }

    pub(crate) fn has_line(&self, wanted: &str) -> bool {
        self.text.contains(wanted) && self.text.lines().any(|line| line.trim() == wanted)
    }

    pub(crate) fn all_rows(&self) -> impl Iterator<Item = Row<'_>> {
        let (mut rest, mut next_line) = (&*self.text, 1);
        std::iter::from_fn(move || {
            loop {
                let line = rest.split('\n').next().filter(|_| !rest.is_empty())?;
                let row = (!line.trim().is_empty()).then(|| self.row(next_line, line, rest));
                let text = row.as_ref().map_or(line, |row| row.text);
                next_line += 1 + text[line.len()..].matches('\n').count();
                rest = rest.get(text.len() + 1..).unwrap_or_default();
                if row.is_some() {
                    return row;
                }
            }
        })
    }

    /// The row that starts with this `line`, where `rest` goes on to the end of the text.
    fn row<'a>(&self, number: usize, line: &'a str, rest: &'a str) -> Row<'a> {
        let is_marked = comments::is_comment(line);
        let is_label = is_marked && self.starts_with_label(line);
        let (mut cells, length) =
            cells::split(if is_marked && !is_label { line } else { rest }, self.gap);
        cells.drain(..cells.iter().take(self.margin).take_while(|x| x.text.is_empty()).count());
        if self.gap == Gap::Separator('\t')
            && (self.is_aligned || self.headings().is_some_and(|all| cells.len() > all.len() + 1))
        {
            cells.retain(|cell| !cell.text.is_empty());
        }
        let text = &rest[..length];
        let mut row = Row { line: number, text, cells, is_comment: is_marked, trailing: None };
        self.cut_comment(&mut row);
        row.is_comment = is_marked && !(is_label && self.fits(&row)) || row.cells.is_empty();
        self.divide(&mut row);
        row
    }

    /// A row may depart from the others' separator where that leaves no doubt.
    fn divide(&self, row: &mut Row) {
        let Some(last) = row.cells.last_mut().filter(|last| !last.is_quoted) else { return };
        if let (Gap::Blanks, Cow::Borrowed(text)) = (self.gap, &mut last.text) {
            *text = text.trim_end_matches([';', ',']);
            row.cells.pop_if(|last| last.text.is_empty());
        }
        if let [Cell { text: Cow::Borrowed(only), is_quoted: false, .. }] = row.cells[..] {
            let (pieces, _) = cells::split(only, Gap::Any);
            let are_numbers = pieces.iter().all(|piece| is_number(&piece.text));
            if pieces.len() > 1
                && (are_numbers || self.gap == Gap::Blanks && only.contains(SEPARATORS))
            {
                row.cells = pieces;
            }
        }
    }

    /// Files that were joined have their header again.
    fn repeats_header(&self, row: &Row) -> bool {
        self.headings().is_some_and(|headings| {
            row.len() > 1
                && row
                    .cells()
                    .filter(|cell| !cell.is_empty())
                    .eq(headings.iter().filter(|x| !x.is_empty()))
        })
    }
}

/// The number of cells that most rows have. Of two, the lesser.
fn usual_width<'a>(rows: impl Iterator<Item = Row<'a>>) -> usize {
    let mut counts = FxHashMap::<usize, usize>::default();
    rows.for_each(|row| *counts.entry(row.len()).or_default() += 1);
    // Lone cells are titles or isolated nodes, however many there are.
    let best = counts.into_iter().max_by_key(|&(width, count)| (width > 1, count, !width));
    best.map_or(0, |(width, _)| width)
}

impl Row<'_> {
    /// The number of its first line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// As written, with any comment.
    pub fn text(&self) -> &str {
        self.text.trim()
    }

    /// Whether it is a comment, a rule or the like.
    pub fn is_comment(&self) -> bool {
        self.is_comment
    }

    /// Its cells, trimmed and unquoted, up to the last that is not empty.
    pub fn cells(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.cells.iter().map(|cell| &*cell.text)
    }

    /// The cell in a column, which is empty if the row is too short.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| &cell.text)
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    pub(crate) fn is_quoted(&self, column: usize) -> bool {
        self.cells.get(column).is_some_and(|cell| cell.is_quoted)
    }

    pub(crate) fn remove(&mut self, column: usize) {
        self.cells.remove(column);
    }

    /// For a message: ``line 3: `a b` ``.
    pub(crate) fn place(&self) -> String {
        format!("line {}: {}", self.line, quoted(self.text()))
    }

    /// Refuses a row whose cells may have been cut in the wrong places.
    pub(crate) fn check_quotes(&self) -> Result<()> {
        let is_open = |cell: &Cell| {
            !cell.is_quoted && cell.text.starts_with('"') && cell.text.matches('"').count() % 2 == 1
        };
        if self.cells.iter().any(is_open) {
            bail!("a quotation mark is not closed in {}", quoted(self.text()));
        }
        Ok(())
    }
}
