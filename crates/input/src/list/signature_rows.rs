//! Finds the signature and the name among the columns of each row.

use super::header::Header;
use crate::error::{Result, quoted};
use crate::fields::{self, Field, is_number};
use crate::{Content, Entry, Error, Options, signature};

pub(super) struct SignatureRows {
    options: Options,
    header: Option<Header>,
    has_entries: bool,
}

impl SignatureRows {
    pub(super) fn new(options: Options) -> Self {
        SignatureRows { options, header: None, has_entries: false }
    }

    /// The entry in a row, or `None` for a header or a title.
    pub(super) fn entry(&mut self, row: &str) -> Option<Entry> {
        if self.header.as_ref().is_some_and(|header| header.row == row.trim()) {
            return None;
        }
        if !self.has_entries
            && let Some(header) = Header::parse(row, self.options)
        {
            self.header = Some(header);
            return None;
        }
        self.has_entries = true;
        Some(self.by_header(row).unwrap_or_else(|| self.by_search(row)))
    }

    /// `None` if the row does not line up with a header.
    fn by_header(&self, row: &str) -> Option<Entry> {
        let header = self.header.as_ref()?;
        let mut cells = fields::split(row, header.separator);
        // The last cells may be empty.
        if header.separator.is_some_and(|mark| row.matches(mark).count() + 1 >= header.width) {
            cells.resize(cells.len().max(header.width), Field::default());
        }
        if cells.len() != header.width {
            return None;
        }
        // A spreadsheet may write `3.0`.
        let stated = header.dimension.and_then(|column| cells[column].parse::<f64>().ok());
        let stated = stated.filter(|d| *d >= 0.0 && d.fract() == 0.0).map(|d| d as usize);
        let dimension = stated.unwrap_or(self.options.signature_dimension());
        let evident = || cells.iter().position(|cell| signature::is_evident(cell, dimension));
        let column = header.signature.or_else(evident)?;
        let field = fields::without_comment(&cells[column]).trim_end();
        let content = self.decode(field, dimension);
        // What passed for a header may have been a title.
        if content.is_err()
            && header.separator.is_none()
            && evident().is_some_and(|other| other != column)
        {
            return None;
        }
        let name = match header.name {
            Some(name) => {
                Some(cells[name].to_string()).filter(|text| name != column && !text.is_empty())
            }
            None => cells[..column].iter().find(|cell| is_name(cell)).map(Field::to_string),
        };
        let named = header.name.or_else(|| cells[..column].iter().position(|cell| is_name(cell)));
        let columns =
            other_columns(&cells, &header.headings, |at| at == column || Some(at) == named);
        Some(Entry::new(field.into(), name, content).with_columns(columns))
    }

    fn by_search(&self, row: &str) -> Entry {
        let dimension = self.options.signature_dimension();
        let evident =
            |cells: &[Field]| cells.iter().position(|cell| signature::is_evident(cell, dimension));
        let mut separator = fields::separator(row);
        let mut cells = fields::split(row, separator);
        let mut column = if cells.len() == 1 { Some(0) } else { evident(&cells) };
        if column.is_none() && separator.is_some() {
            let words = fields::words(row);
            if let Some(found) = evident(&words) {
                (cells, separator, column) = (words, None, Some(found));
            }
        }
        let column = column
            .or_else(|| cells.iter().position(|cell| signature::resembles(cell)))
            .or_else(|| self.only_short_signature(&cells))
            .or_else(|| {
                (0..cells.len())
                    .rev()
                    .max_by_key(|&column| (!is_number(&cells[column]), cells[column].len()))
            });
        let Some(column) = column else {
            return Entry::unnamed(
                row,
                Err(Error::new(format!("{} has no signature", quoted(row)))),
            );
        };
        let name = name_beside(&cells[..column], &cells[column + 1..], separator.is_some());
        let is_in_name = |cell: &Field| {
            name.iter().any(|name| name == cell || name.split(' ').any(|word| word == cell))
        };
        let columns = other_columns(&cells, &[], |at| {
            at == column || is_in_name(&cells[at]) || &*cells[at] == ":"
        });
        Entry::new(cells[column].to_string(), name, self.decode(&cells[column], dimension))
            .with_columns(columns)
    }

    /// A short signature such as `baa`. Beside other words `a` is never taken
    /// for the empty triangulation.
    fn only_short_signature(&self, cells: &[Field]) -> Option<usize> {
        cells.iter().position(|cell| {
            cell != "a" && self.decode(cell, self.options.signature_dimension()).is_ok()
        })
    }

    fn decode(&self, field: &str, dimension: usize) -> Result<Content> {
        if field.is_empty() {
            return Err(Error::new("the signature is missing"));
        }
        signature::decode(field, dimension, self.options.format).map_err(|error| {
            if error.is_beyond_limit() || signature::is_evident(field, dimension) {
                error
            } else {
                error.prefixed("not a signature because ")
            }
        })
    }
}

fn other_columns(
    cells: &[Field],
    headings: &[String],
    is_used: impl Fn(usize) -> bool,
) -> Vec<(String, String)> {
    let heading = |at: usize| {
        let own = headings.get(at).filter(|own| !own.is_empty() && !headings[..at].contains(own));
        own.cloned().unwrap_or_else(|| format!("column {}", at + 1))
    };
    (0..cells.len())
        .filter(|&at| !is_used(at))
        .map(|at| (heading(at), cells[at].to_string()))
        .collect()
}

fn is_name(cell: &str) -> bool {
    cell.contains(char::is_alphanumeric) && !is_number(cell)
}

/// The first column that is not a number. Where blanks separate the columns, a
/// name is all the words before the signature, or those after it up to a number.
fn name_beside(before: &[Field], after: &[Field], is_separated: bool) -> Option<String> {
    if is_separated {
        let named = before.iter().chain(after).find(|cell| is_name(cell));
        return named.or(before.iter().find(|cell| !cell.is_empty())).map(Field::to_string);
    }
    let words = match after.iter().take_while(|word| !is_number(word)).count() {
        count if count > 0 && !before.iter().any(|word| is_name(word)) => &after[..count],
        _ => before,
    };
    Some(words.join(" ").trim_matches([':', '=', ' ']).to_owned()).filter(|name| !name.is_empty())
}
