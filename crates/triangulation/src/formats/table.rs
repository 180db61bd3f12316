//! Gluing tables, as Regina prints them and as its window shows them.

use itertools::Itertools;

use super::Item;
use super::adjacency::{Side, from_sides};
use super::scanner::number;
use crate::error::{Result, bail, quoted};
use crate::{Perm, Triangulation, VertexSequence};

const SEPARATORS: [char; 4] = ['\t', ',', ';', '|'];

/// The heading of one facet's column.
struct Column {
    vertices: VertexSequence,
    facet: usize,
    /// The offsets of the heading in its line.
    span: (usize, usize),
}

/// Whether this line is the row of headings that starts a gluing table.
pub fn is_gluing_table_header(line: &str) -> bool {
    columns(line).is_some()
}

/// The columns of `… gluing: (012) (013) …` or `… Face 012 Face 013 …`.
fn columns(line: &str) -> Option<Vec<Column>> {
    let offset = |word: &str| word.as_ptr().addr() - line.as_ptr().addr();
    let is_kind =
        |word: &str| ["face", "facet", "edge"].iter().any(|kind| word.eq_ignore_ascii_case(kind));
    let is_printed = line.contains("gluing:") || line.contains("glued to:");
    let words = line.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let mut headings = Vec::new();
    for (before, word) in words.tuple_windows().take(64) {
        if (is_printed || is_kind(before)) && word.starts_with(|c: char| c.is_ascii_digit()) {
            let start = offset(if is_printed { word } else { before });
            headings.push((VertexSequence::from_digits(word)?, (start, offset(word) + word.len())));
        }
    }
    let degree = headings.len();
    let columns: Vec<Column> = headings
        .into_iter()
        .map(|(vertices, span)| Some(Column { vertices, facet: omitted(vertices, degree)?, span }))
        .collect::<Option<_>>()?;
    // The window has no dimension 1, and `edge_0 edge_1` may be an arc of a graph.
    let least = if is_printed { 2 } else { 3 };
    (degree >= least && columns.iter().map(|column| column.facet).all_unique()).then_some(columns)
}

/// The one vertex of `0..degree` that the sequence lacks.
fn omitted(vertices: VertexSequence, degree: usize) -> Option<usize> {
    let fits = degree < 16 && vertices.len() + 1 == degree && vertices.mask() >> degree == 0;
    fits.then(|| vertices.mask().trailing_ones() as usize)
}

/// Reads each gluing table in the text, and skips what lies between them.
///
/// An empty cell is boundary. Its column is told by tabs, commas, semicolons or
/// bars if the row has them, and otherwise by alignment with the headings.
pub fn read_gluing_tables(text: &str) -> Vec<Item> {
    let is_decoration =
        |line: &str| line.trim_start().starts_with('#') || !line.contains(char::is_alphanumeric);
    let is_row =
        |line: &str| line.chars().find(|c| c.is_alphanumeric()).is_some_and(|c| c.is_ascii_digit());
    let mut lines = text.lines().zip(1..).filter(|(line, _)| !is_decoration(line)).peekable();
    let mut items = Vec::new();
    while let Some((columns, header)) =
        lines.find_map(|(line, number)| Some((columns(line)?, number)))
    {
        let mut sides = Vec::new();
        let rows = lines.peeking_take_while(|(line, _)| is_row(line)).enumerate().try_for_each(
            |(simplex, (line, number))| {
                sides.extend(
                    row(line, simplex, &columns)
                        .map_err(|error| error.at(format_args!("line {number}")))?,
                );
                Ok(())
            },
        );
        let stray = lines.peek().filter(|(line, _)| has_cells(line, columns.len())).copied();
        let build = || {
            if let Some((_, number)) = stray {
                bail!("line {number}: expected a row that starts with the number of its simplex");
            }
            from_sides(columns.len() - 1, &sides)
                .map_err(|error| error.at(format_args!("table at line {header}")))
        };
        items.push(Item::new(None, rows.and_then(|()| build())));
    }
    items
}

/// Whether a line that would end a table is more likely a damaged row of it.
fn has_cells(line: &str, degree: usize) -> bool {
    let is_gluing = |(before, after): (&str, &str)| {
        let images = after.split_once(')').and_then(|cell| VertexSequence::from_digits(cell.0));
        before.trim_end().ends_with(|c: char| c.is_ascii_digit())
            && images.is_some_and(|images| omitted(images, degree).is_some())
    };
    !is_gluing_table_header(line)
        && (line.split('(').tuple_windows().any(is_gluing)
            || line.matches("boundary").count() == degree)
}

/// A cell that is not empty.
struct Cell {
    gluing: Option<(usize, VertexSequence)>,
    separators_before: usize,
    span: (usize, usize),
}

fn row(line: &str, simplex: usize, columns: &[Column]) -> Result<Vec<Side>> {
    let cells = cells(line, after_row_label(line, simplex)?, columns.len())?;
    let is_separated = cells.last().is_some_and(|cell| cell.separators_before > 1)
        || line.contains(['\t', ',', ';']);
    let mut sides = vec![None; columns.len()];
    let mut next_free = 0;
    for (index, cell) in cells.iter().enumerate() {
        let distance =
            |column: &Column| (column.span.0 + column.span.1).abs_diff(cell.span.0 + cell.span.1);
        let index = if cells.len() == columns.len() {
            Some(index)
        } else if is_separated && cell.separators_before > 0 {
            Some(cell.separators_before - 1)
        } else {
            columns.iter().position_min_by_key(|column| distance(column))
        };
        let Some(index) = index.filter(|index| (next_free..columns.len()).contains(index)) else {
            bail!("cannot tell which cells are empty; write `boundary` in them");
        };
        next_free = index + 1;
        let Some((neighbour, images)) = cell.gluing else {
            continue;
        };
        let Some(opposite) = omitted(images, columns.len()) else {
            bail!("({images}) is not a facet in dimension {}", columns.len() - 1);
        };
        let Column { vertices, facet, .. } = columns[index];
        let perm = Perm::of(images.iter().chain([opposite]))
            * Perm::of(vertices.iter().chain([facet])).inverse();
        sides[facet] = Some((neighbour, perm));
    }
    Ok(sides)
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

/// Checks the row's number, and skips it with its lock and description.
fn after_row_label(line: &str, simplex: usize) -> Result<&str> {
    let (digits, rest) = split_digits(line.trim_start_matches(|c: char| !c.is_ascii_digit()));
    if number(digits)? != simplex {
        bail!("expected the row of simplex {simplex}, found {digits}");
    }
    let rest = rest.trim_start_matches([' ', '*']);
    if !rest.starts_with('(') {
        return Ok(rest);
    }
    let mut depth = 0isize;
    let close = rest.bytes().position(|byte| {
        depth += isize::from(byte == b'(') - isize::from(byte == b')');
        depth == 0
    });
    match close {
        Some(close) => Ok(&rest[close + 1..]),
        None => bail!("the description of simplex {simplex} is not closed"),
    }
}

/// The cells in `rest`, which is the end of `line`.
fn cells(line: &str, mut rest: &str, most: usize) -> Result<Vec<Cell>> {
    let offset = |rest: &str| line[..line.len() - rest.len()].chars().count();
    let (mut cells, mut separators_before) = (Vec::new(), 0);
    loop {
        let cell = rest.trim_start_matches(|c: char| {
            c.is_whitespace() || SEPARATORS.contains(&c) || "*\"".contains(c)
        });
        separators_before += rest[..rest.len() - cell.len()].matches(SEPARATORS).count();
        if cell.is_empty() || cell.starts_with('#') {
            return Ok(cells);
        }
        if cells.len() == most {
            bail!("the row has more than {most} cells");
        }
        let gluing;
        (gluing, rest) = cell_content(cell)?;
        cells.push(Cell { gluing, separators_before, span: (offset(cell), offset(rest)) });
    }
}

fn cell_content(text: &str) -> Result<(Option<(usize, VertexSequence)>, &str)> {
    if let Some(rest) =
        ["boundary", "Boundary", "-", "–", "—"].iter().find_map(|word| text.strip_prefix(word))
    {
        return Ok((None, rest));
    }
    let (digits, rest) = split_digits(text);
    let inside = rest.trim_start().strip_prefix('(').and_then(|rest| rest.split_once(')'));
    match inside.and_then(|(images, rest)| {
        Some((digits.parse().ok()?, VertexSequence::from_digits(images)?, rest))
    }) {
        Some((neighbour, images, rest)) => Ok((Some((neighbour, images)), rest)),
        None => bail!("expected a cell such as `1 (023)` or `boundary`, found {}", quoted(text)),
    }
}

/// The gluing table, in the layout of Regina's `detail()`.
pub fn write_gluing_table(triangulation: &Triangulation) -> String {
    let dimension = triangulation.dimension();
    let digits = triangulation.size().to_string().len();
    let width = (digits + dimension + 3).max("boundary".len()) + 2;
    let vertices =
        |facet| VertexSequence::from_distinct((0..=dimension).filter(|&vertex| vertex != facet));
    let row = |cell: &dyn Fn(usize) -> String| {
        (0..=dimension).rev().map(|facet| format!("{:>width$}", cell(facet))).join("")
    };
    let mut text =
        format!("  Simplex  |  gluing:{}\n", row(&|facet| format!("({})", vertices(facet))));
    text += &format!("  ---------+{}\n", "-".repeat(9 + width * (dimension + 1)));
    for simplex in 0..triangulation.size() {
        let cells = row(&|facet| match triangulation.adjacent(simplex, facet) {
            Some((neighbour, perm)) => {
                format!("{neighbour} ({})", perm.images().select(vertices(facet)))
            }
            None => "boundary".into(),
        });
        text += &format!("{simplex:>9}  |         {cells}\n");
    }
    text
}
