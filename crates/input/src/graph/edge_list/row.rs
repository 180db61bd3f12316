//! One row of an edge list.

use super::evidence::ADJACENCY_LIST;
use super::header::Header;
use crate::error::{Result, bail, quoted};
use crate::fields::{self, Field, is_failed_cell, is_number};
use crate::graph::Scope;
use crate::graph::builder::Builder;

/// What may stand between the ends of an arc.
const LINKS: [&str; 4] = ["-", "--", "->", "<->"];

pub(super) struct Cells<'a> {
    pub(super) fields: Vec<Field<'a>>,
    has_arrow: bool,
}

pub(super) fn cells(text: &str, usual: Option<char>) -> Cells<'_> {
    if fields::is_bare(text) {
        return Cells { fields: fields::words(text), has_arrow: false };
    }
    let text = fields::without_comment(text);
    let separator =
        usual.filter(|&usual| text.trim().contains(usual)).or_else(|| fields::separator(text));
    let mut cells = fields::split(text, separator);
    // Tabs may be mere blanks: several in a row, or mixed with spaces.
    if separator == Some('\t')
        && (cells.iter().take(2).any(|cell| cell.is_empty()) || is_numbered_pair(&cells))
    {
        cells = fields::split(text, None);
    }
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    // In `1 2;` the separator only ends the row.
    if let (Some(separator), [only]) = (separator, &cells[..])
        && text.trim_start().starts_with(&**only)
        && (is_numbered_pair(&cells)
            || only.split(' ').nth(1).is_some_and(|word| LINKS[1..].contains(&word)))
    {
        cells = fields::split(
            text.trim_end_matches(|c: char| c == separator || c.is_whitespace()),
            None,
        );
    }
    let link = (cells.len() >= 3 && LINKS.contains(&&*cells[1])).then(|| cells.remove(1));
    Cells { fields: cells, has_arrow: link.is_some_and(|link| link == "->") }
}

/// Whether one of the first two cells is a number and more, as in `1 2⇥red`.
fn is_numbered_pair(cells: &[Field]) -> bool {
    let words = cells.iter().flat_map(|cell| cell.split_whitespace());
    cells.iter().take(2).any(|cell| cell.contains(' ')) && words.take(2).all(is_number)
}

/// Source code cut into fields leaves brackets open, as no label does unless it is in quotes.
fn check_brackets(cell: &str, text: &str) -> Result<()> {
    let count = |brackets: &[u8]| cell.bytes().filter(|byte| brackets.contains(byte)).count();
    if count(b"([{") != count(b")]}") && !text.contains(&format!("\"{cell}\"")) {
        bail!(
            "the brackets in {} do not match; expected an arc on each line, not DOT, JSON or a printed list",
            quoted(cell)
        );
    }
    Ok(())
}

/// The rows read so far.
pub(super) struct Rows<'a> {
    pub(super) builder: Builder,
    /// Whether some row is just a node that was already known.
    pub(super) has_redundant_row: bool,
    /// Whether some colour came from a dictionary, under that name.
    pub(super) has_dictionary_colour: bool,
    /// The first node, quoted, that has numbers in its row but no arc.
    pub(super) total: Option<String>,
    header: Option<&'a Header>,
    separator: Option<char>,
}

impl<'a> Rows<'a> {
    pub(super) fn under(header: Option<&'a Header>) -> Self {
        Rows {
            builder: Builder::typed(),
            has_redundant_row: false,
            has_dictionary_colour: false,
            total: None,
            header,
            separator: header.and_then(|header| header.separator),
        }
    }

    pub(super) fn add(&mut self, text: &str) -> Result<()> {
        // Once a separator is in use, the others are ordinary characters.
        self.separator = self.separator.or_else(|| fields::separator(text));
        let Cells { fields: cells, has_arrow } = cells(text, self.separator);
        if cells.iter().any(|cell| cell.starts_with('"')) && text.matches('"').count() % 2 == 1 {
            bail!("a quotation mark is not closed in {}", quoted(text.trim()));
        }
        if has_arrow {
            self.builder.note_direction();
        }
        let cell =
            |column: usize| cells.get(column).map(|cell| &**cell).filter(|cell| !cell.is_empty());
        let mut values = Vec::new();
        let (ends, colour) = match self.header {
            Some(header) if cells.len() <= header.headings.len() => {
                for (column, (heading, value)) in header.headings.iter().zip(&cells).enumerate() {
                    if !header.ends.contains(&column)
                        && header.colour != Some(column)
                        && !heading.is_empty()
                    {
                        values.push((&**heading, &**value));
                    }
                }
                (header.ends, header.colour.and_then(cell))
            }
            _ if cells.len() <= 3 => {
                ([0, 1], cell(2).map_or(Ok(None), |third| self.colour_in(third, &mut values))?)
            }
            _ => bail!("expected two nodes and perhaps a colour, found {}", quoted(text.trim())),
        };
        ends.map(cell)
            .into_iter()
            .chain([colour])
            .flatten()
            .try_for_each(|cell| check_brackets(cell, text))?;
        if let Some(failed) = ends.map(cell).into_iter().flatten().find(|end| is_failed_cell(end)) {
            bail!("{} is a spreadsheet's error, not a node", quoted(failed));
        }
        match ends.map(cell) {
            [Some(u), Some(_)] if u.ends_with(':') && text.trim_start().starts_with(u) => {
                bail!("{ADJACENCY_LIST}")
            }
            [Some(u), Some(v)] => {
                let (u, v) = (self.builder.node(u)?, self.builder.node(v)?);
                let arc = self.builder.arc(u, v, colour)?;
                let attributes = self.builder.attributes(Scope::Arc);
                values.into_iter().try_for_each(|(name, value)| attributes.set(arc, name, value))
            }
            [Some(isolated), None] if colour.is_none() => {
                if self.total.is_none()
                    && cells.iter().skip(ends[0] + 1).any(|cell| is_number(cell))
                {
                    self.total = Some(quoted(isolated));
                }
                let known = self.builder.so_far().node_count();
                self.has_redundant_row |= self.builder.node(isolated)? < known;
                Ok(())
            }
            _ => bail!("an end of the arc is missing in {}", quoted(text.trim())),
        }
    }

    /// The third field, or the colour in it if it is a dictionary, as networkx
    /// writes: `{'color': 'red'}`. A dictionary's pairs are added to `values`.
    fn colour_in<'f>(
        &mut self,
        field: &'f str,
        values: &mut Vec<(&'f str, &'f str)>,
    ) -> Result<Option<&'f str>> {
        let Some(inside) = field.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) else {
            return Ok(Some(field));
        };
        if !inside.trim().is_empty() && !inside.contains(':') {
            bail!("expected attributes such as `{{'color': 'red'}}`, found {}", quoted(field));
        }
        let bare = |text| str::trim_matches(text, [' ', '\'', '"']);
        let mut colour = None;
        for (key, value) in
            fields::pieces(inside, |c| c == ',').filter_map(|pair| pair.split_once(':'))
        {
            let (key, value) = (bare(key), bare(value));
            if key == "colour" || key == "color" {
                colour = colour.or(Some(value));
            }
            values.push((key, value));
        }
        self.has_dictionary_colour |= colour.is_some();
        Ok(colour)
    }
}
