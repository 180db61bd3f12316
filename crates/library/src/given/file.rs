//! A value in a file: entries as on the command line, or a table with a row for each element.

use courcelle_input::table::{Row, Standing, Table, is_key_heading, named_ends};
use itertools::Itertools;
use mso::Sort;

use super::entries::{self, Domain};
use crate::attribute::truth;
use crate::error::quoted;
use crate::{Element, Error, Result};

/// Errors name the line.
pub(super) fn members(text: &str, domain: Domain) -> Result<Vec<Element>> {
    let listed = |line: &str| entries::split(line, true, &|name| domain.named(name));
    let table = table(text, domain, |line| listed(line).is_ok())?;
    let (key, flag) = match table.headings() {
        Some(_) => {
            let key = Key::of(&table, domain);
            (key, flag_column(&table, key, domain)?)
        }
        None if has_flags(&table, domain) => (Key::Name(0), Some(1)),
        None => {
            let cells = |row: &Row| row.cells().map(|cell| domain.named(cell).ok()).collect();
            return each_row(&table, domain, |row| {
                listed(row.text()).or_else(|x| Option::ok_or(cells(row), x))
            });
        }
    };
    let marks = each_row(&table, domain, |row| {
        let is_member = flag.map_or(Ok(true), |flag| truth(&table.value(flag, row.cell(flag))))?;
        Ok(vec![(key.element(row, domain)?, is_member)])
    })?;
    let marks = marks.into_iter().sorted_unstable().dedup().collect_vec();
    if let Some(pair) = marks.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(Error::input(format!(
            "{} has two values",
            quoted(&domain.subject.name(pair[0].0))
        )));
    }
    Ok(marks.into_iter().filter(|mark| mark.1).map(|mark| mark.0).collect())
}

/// What `entry` makes of each element, or `None` for `*`, with the text of its value.
pub(super) fn pairs<T>(
    text: &str,
    domain: Domain,
    entry: &dyn Fn(Option<Element>, &str) -> Result<T>,
) -> Result<Vec<T>> {
    let listed = |line: &str| entries::split(line, false, &|piece| domain.pair(piece, entry));
    let table = table(text, domain, |line| listed(line).is_ok())?;
    let in_cells = |row: &Row, key: Key, column: usize| {
        let is_default = matches!(key, Key::Name(name) if row.cell(name) == "*");
        let element = (!is_default).then(|| key.element(row, domain)).transpose()?;
        Ok(vec![entry(element, &table.value(column, row.cell(column)))?])
    };
    if table.headings().is_none() {
        let is_pair = |row: &Row| {
            row.cells().len() == 2 && (row.cell(0) == "*" || domain.named(row.cell(0)).is_ok())
        };
        return each_row(&table, domain, |row| match listed(row.text()) {
            Err(_) if is_pair(row) => in_cells(row, Key::Name(0), 1),
            listed => listed,
        });
    }
    let key = Key::of(&table, domain);
    let column = value_columns(&table, key, domain).into_iter().exactly_one();
    let column = column.map_err(|_| no_column(domain))?;
    each_row(&table, domain, |row| in_cells(row, key, column))
}

/// A header is a row that cannot be an entry or a comment, and a title has no element in it.
fn table(text: &str, domain: Domain, is_entry: impl Fn(&str) -> bool) -> Result<Table> {
    let has_element = |row: &Row| row.cells().any(|cell| domain.named(cell).is_ok());
    let is_known = |cell: &str| is_key_heading(cell) || cell.eq_ignore_ascii_case(domain.name);
    let table = Table::new(text.into(), |row, standing| {
        let has_headings = (row.cells().any(is_known) || named_ends(row.cells()).is_some())
            && !row.cells().any(|cell| cell.parse::<f64>().is_ok());
        (standing == Standing::Distinct || standing >= Standing::Early && has_headings)
            && (row.cell(0).is_empty() || !has_element(row))
            && !is_entry(row.text())
            && (row.cell(0) == "#" || !row.text().starts_with('#'))
    })?;
    if let Some(title) = table.titles().find(|title| is_entry(title.text())) {
        return Err(Error::input("this entry is above the header")
            .about(format_args!("line {}", title.line())));
    }
    if table.headings().is_some() && table.rows().next().is_none() {
        return Err(Error::input("it has a header but no rows; an empty set is written `{}`"));
    }
    Ok(table)
}

/// A row that looks like a comment counts if it names an element, since a name may start with `#`.
fn each_row<T>(
    table: &Table,
    domain: Domain,
    read: impl Fn(&Row) -> Result<Vec<T>>,
) -> Result<Vec<T>> {
    let (mut entries, width) = (Vec::new(), table.headings().map_or(usize::MAX, <[_]>::len));
    for row in table.body() {
        let is_marked = row.is_comment() || row.text().starts_with('#');
        let too_wide = || {
            Error::input(format!("expected at most {width} cells, found {}", quoted(row.text())))
        };
        match if row.cells().len() > width { Err(too_wide()) } else { read(&row) } {
            Ok(more) => entries.extend(more),
            Err(_) if is_marked && domain.named(row.cell(0)).is_err() => {}
            Err(error) => return Err(error.about(format_args!("line {}", row.line()))),
        }
    }
    Ok(entries)
}

/// Whether the rows are like `2,1` and `3,0`: an element, and whether it is a member.
fn has_flags(table: &Table, domain: Domain) -> bool {
    let separators = |row: &Row| row.text().matches([',', ';']).count();
    let Some(pair) = table.rows().find(|row| row.cells().len() == 2) else { return false };
    let is_flagged = |row: &Row| match row.cells().len() {
        1 => row.text().ends_with([',', ';']) && separators(row) >= separators(&pair),
        2 => truth(row.cell(1)).is_ok() && domain.named(row.text()).is_err(),
        _ => false,
    };
    // One row, such as `0,1`, is a list if it can be.
    table.rows().all(|row| is_flagged(&row))
        && (table.rows().nth(1).is_some() || domain.named(pair.cell(1)).is_err())
}

/// The columns that say which element a row is about.
#[derive(Clone, Copy)]
enum Key {
    Name(usize),
    Ends([usize; 2]),
}

impl Key {
    fn of(table: &Table, domain: Domain) -> Self {
        let headings = table.headings().unwrap_or_default();
        if let Some(ends) = named_ends(headings.iter().map(String::as_str))
            && domain.sort == Sort::Arc
        {
            return Key::Ends(ends);
        }
        // After known headings comes the first that is written, and then an index with none.
        let rank = |&column: &usize| match &*headings[column] {
            heading if heading.eq_ignore_ascii_case(domain.name) => 4,
            heading if heading.eq_ignore_ascii_case("label") => 1,
            heading if is_key_heading(heading) => 0,
            "" => 3,
            _ if headings[..column].iter().all(String::is_empty) && column + 1 < headings.len() => {
                2
            }
            _ => 5,
        };
        let columns = (0..headings.len()).sorted_by_key(rank).collect_vec();
        let has_names = |&column: &usize| {
            rank(&column) < 4
                && table.rows().next().is_some_and(|row| domain.named(row.cell(column)).is_ok())
        };
        Key::Name(columns.iter().copied().find(has_names).unwrap_or(columns[0]))
    }

    fn element(self, row: &Row, domain: Domain) -> Result<Element> {
        match self {
            Key::Name(column) => domain.named(row.cell(column)),
            Key::Ends([u, v]) => domain.subject.arc_between(row.cell(u), row.cell(v)),
        }
    }
}

/// The column with the value's name, or else all that could hold it.
fn value_columns(table: &Table, key: Key, domain: Domain) -> Vec<usize> {
    let headings = table.headings().unwrap_or_default();
    let is_free = |column: &usize| match key {
        Key::Name(name) => *column != name,
        Key::Ends(ends) => !ends.contains(column),
    };
    match table.column(domain.name).filter(is_free) {
        Some(column) => vec![column],
        None => (0..headings.len()).filter(is_free).filter(|&x| !headings[x].is_empty()).collect(),
    }
}

/// `None` if the table only lists the members.
fn flag_column(table: &Table, key: Key, domain: Domain) -> Result<Option<usize>> {
    let headings = table.headings().unwrap_or_default();
    let is_name = |&column: &usize| {
        is_key_heading(&headings[column])
            && table.rows().any(|row| truth(row.cell(column)).is_err())
    };
    match value_columns(table, key, domain)[..] {
        ref columns if columns.iter().all(is_name) => Ok(None),
        [column] => Ok(Some(column)),
        _ => Err(no_column(domain)),
    }
}

fn no_column(domain: Domain) -> Error {
    Error::input(format!(
        "the header does not say which column has the values; head it {}",
        quoted(domain.name)
    ))
}
