//! One row of an edge list.

use super::columns::Columns;
use super::dictionary;
use super::evidence::ADJACENCY_LIST;
use crate::error::{Result, bail, quoted};
use crate::fields::is_failed_cell;
use crate::graph::builder::Builder;
use crate::graph::{Scope, is_colour};
use crate::table::{Row, Table};

/// What may stand between the ends of an arc.
const LINKS: [&str; 4] = ["-", "--", "->", "<->"];

/// The rows read so far.
pub(super) struct Rows<'a> {
    pub(super) builder: Builder,
    /// Whether some row is just a node that was already known.
    pub(super) has_redundant_row: bool,
    /// Whether some colour came from a dictionary, under that name.
    pub(super) has_dictionary_colour: bool,
    /// Nodes whose rows lack the others' separator, and may be remarks.
    pub(super) odd_nodes: Vec<usize>,
    /// A warning of the first row that has values but only one end.
    pub(super) half_arc: Option<String>,
    table: &'a Table,
    columns: &'a Columns,
    /// The most cells in a row.
    width: usize,
}

impl<'a> Rows<'a> {
    pub(super) fn new(table: &'a Table, columns: &'a Columns) -> Self {
        let width = match table.headings() {
            Some(headings) => headings.len().max(columns.colour.map_or(0, |colour| colour + 1)),
            None if columns.are_ends_named => table.rows().next().map_or(0, |row| row.len()).max(3),
            None => 3,
        };
        Rows {
            builder: Builder::typed(),
            has_redundant_row: false,
            has_dictionary_colour: false,
            odd_nodes: Vec::new(),
            half_arc: None,
            table,
            columns,
            width,
        }
    }

    pub(super) fn add(&mut self, mut row: Row) -> Result<()> {
        let Columns { ends, colour, .. } = *self.columns;
        if ends == [0, 1] && row.len() >= 3 && LINKS.contains(&row.cell(1)) && !row.is_quoted(1) {
            if row.cell(1) == "->" {
                self.builder.note_direction();
            }
            row.remove(1);
        }
        self.check(&row)?;
        let [u, v] = ends.map(|end| row.cell(end));
        let colour = colour.map(|column| row.cell(column)).filter(|colour| !colour.is_empty());
        if u.is_empty() || v.is_empty() && colour.is_some() {
            bail!("an end of the arc is missing in {}", quoted(row.text()));
        }
        let known = self.builder.so_far().node_count();
        let u = self.builder.node(u)?;
        if v.is_empty() {
            self.has_redundant_row |= u < known;
            let is_undivided = row.len() == 1
                && (self.table.has_separator() || self.table.headings().is_some())
                && !row.text().ends_with([',', ';']);
            if is_undivided {
                self.odd_nodes.push(u);
            }
            if self.half_arc.is_none() && row.len() > ends[0] + 1 {
                self.half_arc = Some(format!(
                    "line {}: {} is read as a node, but its row may be a total, or an arc that lacks \
                     an end; --format edges confirms this reading",
                    row.line(),
                    quoted(row.cell(ends[0]))
                ));
            }
            return Ok(());
        }
        let v = self.builder.node(v)?;
        let headings = self.table.headings().unwrap_or_default();
        let pairs = colour.filter(|_| headings.len() < 3).map_or(Ok(None), dictionary::pairs)?;
        let in_pairs = pairs.iter().flatten().find(|pair| is_colour(pair.0)).map(|pair| &*pair.1);
        self.has_dictionary_colour |= in_pairs.is_some();
        let colour = if pairs.is_some() { in_pairs.filter(|x| !x.is_empty()) } else { colour };
        let colour = colour.map(|text| self.table.value(self.columns.colour.unwrap_or(0), text));
        let arc = self.builder.arc(u, v, colour.as_deref())?;
        let attributes = self.builder.attributes(Scope::Arc);
        for (name, value) in pairs.iter().flatten() {
            attributes.set(arc, name, value)?;
        }
        for (column, cell) in row.cells().enumerate() {
            if ends.contains(&column) || self.columns.colour == Some(column) {
                continue;
            }
            let value = self.table.value(column, cell);
            match headings.get(column) {
                Some(heading) if heading.is_empty() => {}
                Some(heading) => attributes.set(arc, heading, &value)?,
                None => attributes.set(arc, &format!("column{}", column + 1), &value)?,
            }
        }
        Ok(())
    }

    fn check(&self, row: &Row) -> Result<()> {
        let Columns { ends, colour, .. } = *self.columns;
        row.check_quotes()?;
        if row.cell(ends[0]).ends_with(':') && !row.is_quoted(ends[0]) && row.len() > 1 {
            bail!("{ADJACENCY_LIST}");
        }
        if row.len() > self.width {
            let found = quoted(row.text());
            if self.table.headings().is_some() || self.columns.are_ends_named {
                bail!("expected at most {} cells, found {found}", self.width);
            }
            bail!(
                "expected two nodes and perhaps a colour, found {found}; if the other columns are \
                 attributes, add a header or name the ends with --ends"
            );
        }
        for column in ends.into_iter().chain(colour) {
            let cell = row.cell(column);
            if cell.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
                continue;
            }
            if cell.contains('\n') && (ends.contains(&column) || self.table.headings().is_none()) {
                bail!("a quotation mark is not closed on its line in {}", quoted(row.text()));
            }
            if ends.contains(&column) && is_failed_cell(cell) {
                bail!("{} is a spreadsheet's error, not a node", quoted(cell));
            }
            if ends.contains(&column)
                && (cell == "{}" || cell.starts_with("{'") && cell.contains("':"))
            {
                bail!("expected a node, found the attributes {}", quoted(cell));
            }
            // Source code cut into cells leaves brackets open, as few labels do.
            let count =
                |brackets: &[u8]| cell.bytes().filter(|byte| brackets.contains(byte)).count();
            if !self.columns.are_ends_named
                && !row.is_quoted(column)
                && count(b"([{") != count(b")]}")
            {
                bail!(
                    "the brackets in {} do not match; expected an arc on each line, not DOT, JSON or a printed list",
                    quoted(cell)
                );
            }
        }
        Ok(())
    }
}
