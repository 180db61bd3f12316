//! The header of a table, and the titles above it.

use rustc_hash::FxHashSet;

use super::cells::{self, Gap, SEPARATORS};
use super::{Row, Table, usual_width};
use crate::error::{Result, bail};
use crate::fields::{is_natural, is_number, plain_heading};

/// How many rows are examined for a header.
const MAX_TITLE_ROWS: usize = 30;

/// Headings of a column that says which element a row is about, as [`plain_heading`] has them.
const KEYS: [&str; 16] = [
    "id", "node", "nodes", "nodeid", "vertex", "vertices", "vertexid", "element", "name",
    "nodename", "label", "arc", "arcs", "edge", "edges", "face",
];

/// Whether a column with this heading says which element each row is about.
pub fn is_key_heading(heading: &str) -> bool {
    KEYS.contains(&&*plain_heading(heading))
}

/// What speaks for a row being the header, apart from its words. Later ones say more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Standing {
    /// It is the last comment above the rows, and as wide as they are.
    Comment,
    /// It is near the top.
    Early,
    /// It is the first that is as wide as the others.
    First,
    /// It is that, and unlike the rows below it.
    Distinct,
}

pub(super) type IsHeader<'a> = &'a dyn Fn(&Row, Standing) -> bool;

struct Header {
    line: usize,
    headings: Vec<String>,
}

impl Header {
    fn of(row: &Row) -> Self {
        Header { line: row.line, headings: row.cells().map(Into::into).collect() }
    }
}

impl Table {
    pub(super) fn settle_header(&mut self, is_header: IsHeader) -> Result<()> {
        let mut header = self.known_header(is_header);
        // Known headings show the separator better than the rows do, whose cells may hold others.
        let usual = self.gap;
        for gap in SEPARATORS.map(Gap::Separator).into_iter().chain([Gap::Blanks]) {
            if gap != usual
                && header.is_none()
                && (gap != Gap::Blanks || usual != Gap::Separator('\t'))
            {
                self.gap = gap;
                header = self.known_header(is_header).filter(|header| self.fits_below(header));
                self.gap = if header.is_some() { gap } else { usual };
            }
        }
        let header = header.or_else(|| self.unknown_header(is_header));
        let Some(Header { line, mut headings }) =
            header.or_else(|| self.commented_header(is_header))
        else {
            self.margin = self.empty_columns();
            self.is_aligned = true;
            return Ok(());
        };
        self.header_line = line;
        let last_gap = headings.iter().rposition(String::is_empty);
        self.is_aligned = last_gap
            .is_some_and(|last| headings[..last].iter().any(|x| !x.is_empty()))
            && self.gap == Gap::Separator('\t')
            && self.rows().all(|row| last_gap.is_some_and(|gap| row.cell(gap).is_empty()));
        if self.is_aligned {
            headings.retain(|heading| !heading.is_empty());
        }
        // Until that is settled, a `#` in the extra cell is data.
        self.width = headings.len() + 1;
        if self.has_row_names(headings.len())? {
            headings.insert(0, String::new());
        }
        let title = self.titles().find(|title| (2..=headings.len()).contains(&title.len()));
        let doubt = title.map(|title| {
            format!(
                "{} is skipped as a title above the header; if it is one, put `# ` before it",
                title.place()
            )
        });
        self.doubts.extend(doubt);
        self.width = headings.len();
        self.headings = Some(headings);
        Ok(())
    }

    /// A row that is known by its words. Below other rows, they must not occur again.
    fn known_header(&self, is_header: IsHeader) -> Option<Header> {
        let mut early = self.rows().take(MAX_TITLE_ROWS).enumerate();
        let (index, row) = early.find(|(_, row)| is_header(row, Standing::Early))?;
        (index == 0 || !self.recurs(&row)).then(|| Header::of(&row))
    }

    fn fits_below(&self, header: &Header) -> bool {
        let below = self.rows().filter(|row| row.line > header.line).take(MAX_TITLE_ROWS);
        header.headings.len() > 1 && [0, header.headings.len()].contains(&usual_width(below))
    }

    fn unknown_header(&self, is_header: IsHeader) -> Option<Header> {
        let early = || self.rows().take(MAX_TITLE_ROWS);
        let width = usual_width(early().skip(1));
        // Above R's row names, the header is one cell short.
        let is_named =
            early().nth(1).is_some_and(|row| row.cell(0) == "1" && !is_number(row.cell(1)));
        let is_short = |row: &Row| {
            row.len() + 1 == width && row.len() > 1 && (row.is_quoted(0) || width > 3 || is_named)
        };
        let row = early().find(|row| row.len() >= width || is_short(row))?;
        let has_titles = early().next().is_some_and(|first| first.line < row.line);
        let is_distinct = self.stands_out(&row, width)
            && !(has_titles && early().take_while(|x| x.line < row.line).any(|x| self.recurs(&x)));
        let standing = if is_distinct { Standing::Distinct } else { Standing::First };
        is_header(&row, standing).then(|| Header::of(&row))
    }

    fn commented_header(&self, is_header: IsHeader) -> Option<Header> {
        let comment = self.all_rows().take_while(|row| row.is_comment).last()?;
        let width = usual_width(self.rows().take(MAX_TITLE_ROWS));
        // `#` may itself head a column of numbers.
        [comment.text.trim_start_matches(['#', '%', '/', ' ']), comment.text].into_iter().find_map(
            |text| {
                let row = Row { cells: cells::split(text, self.gap).0, ..comment.clone() };
                (row.len() == width && is_header(&row, Standing::Comment)).then(|| Header::of(&row))
            },
        )
    }

    /// Whether a row is unlike those below it, which have `width` cells.
    fn stands_out(&self, row: &Row, width: usize) -> bool {
        let below = || self.rows().skip_while(|other| other.line <= row.line);
        // pandas and R leave the heading of their index empty.
        let heads_index = self.has_separator()
            && row.len() > 1
            && row.cell(0).is_empty()
            && !row.cell(1).is_empty()
            && below().all(|other| !other.cell(0).is_empty());
        let is_over_numbers = || {
            let (mut columns, mut seen): (Vec<_>, _) =
                ((0..row.len()).collect(), vec![false; row.len()]);
            for other in below() {
                columns.retain(|&column| {
                    other.cell(column).is_empty() || is_number(other.cell(column))
                });
                columns.iter().for_each(|&column| seen[column] |= !other.cell(column).is_empty());
                if columns.is_empty() || other.len() < columns.len() / 2 {
                    return false;
                }
            }
            columns.iter().any(|&column| seen[column])
        };
        let has_twins = || {
            if [row.cell(0), row.cell(1)] == ["u", "v"] {
                return below().any(|other| other.cell(0).len() > 1);
            }
            let stem = twin_stem(row.cell(0), row.cell(1));
            stem.is_some_and(|stem| !below().any(|x| x.cells().any(|cell| cell.starts_with(stem))))
        };
        // pandas heads columns that have no names `0,1,2`.
        let numbers_columns = row.len() > 1
            && row.cells().zip(0usize..).all(|(cell, column)| cell.parse() == Ok(column))
            && below().all(|other| !other.cells().take(2).any(is_number));
        let is_wordy = row.len() > 1 && !row.cells().any(is_number);
        below().next().is_some()
            && (heads_index
                || numbers_columns
                || is_wordy
                    && (row.len() < width || width > 3 || is_over_numbers() || has_twins())
                    && !self.recurs(row))
    }

    /// Whether a cell of this row is also in a different row.
    fn recurs(&self, row: &Row) -> bool {
        let own: FxHashSet<_> = row.cells().filter(|cell| !cell.is_empty()).collect();
        self.rows().any(|other| {
            other.cells().any(|cell| own.contains(cell)) && !other.cells().eq(row.cells())
        })
    }

    /// Whether each row starts with a name that the header has no cell for, as R writes.
    fn has_row_names(&self, heading_count: usize) -> Result<bool> {
        let mut names = FxHashSet::default();
        let start = usize::from(self.rows().next().is_some_and(|row| row.cell(0) != "0"));
        let (mut are_quoted, mut are_numbers, mut count_up, mut precede_words) =
            (true, true, true, true);
        for (row, place) in self.rows().zip(start..) {
            let is_wider = row.len() == heading_count + 1
                || place > start && row.len() <= heading_count && are_quoted;
            if !is_wider || !names.insert(row.cell(0).to_owned()) {
                return Ok(false);
            }
            // The two columns after row names would be alike, as the ends of arcs are.
            if heading_count == 2
                && !row.is_quoted(0)
                && is_natural(row.cell(1))
                && !is_natural(row.cell(2))
            {
                return Ok(false);
            }
            are_quoted &= row.is_quoted(0);
            are_numbers &= is_natural(row.cell(0));
            count_up &= row.cell(0).parse() == Ok(place);
            precede_words &= !is_number(row.cell(1));
        }
        if names.is_empty() || !(are_quoted || count_up || are_numbers && precede_words) {
            return Ok(false);
        }
        if !(are_quoted && (are_numbers || self.gap == Gap::Blanks) || count_up && precede_words) {
            bail!(
                "line {}: the header has {heading_count} cells and the rows one more, which may be \
                 the first or the last; give every column a heading",
                self.header_line
            );
        }
        Ok(true)
    }

    fn empty_columns(&self) -> usize {
        let mut least = usize::MAX;
        for row in self.rows() {
            least = least.min(row.cells().take_while(|cell| cell.is_empty()).count());
            if least == 0 {
                break;
            }
        }
        least
    }
}

/// What headings such as `protein1` and `protein2`, or R's `V1` and `V2`, have in common.
fn twin_stem<'a>(one: &'a str, other: &str) -> Option<&'a str> {
    let stem = [("1", "2"), ("A", "B"), ("_a", "_b")].into_iter().find_map(|(first, second)| {
        one.strip_suffix(first).filter(|&stem| other.strip_suffix(second) == Some(stem))
    })?;
    (stem.chars().take_while(|c| c.is_alphabetic()).count() >= 4 || stem == "V").then_some(stem)
}
