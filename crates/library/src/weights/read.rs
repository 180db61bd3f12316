//! The lines of a weights file, checked against a formula.

use std::sync::Arc;

use courcelle_input::table::{self, Row, Standing};
use itertools::Itertools;
use mso::{Kind, Problem, Table};

use super::line::{Line, Place, Target, Weight};
use crate::error::quoted;
use crate::{Error, Number, Result};

const SHAPE: &str = "expected VARIABLE ELEMENT WEIGHT, such as `D 7 2/5`";

const HEADINGS: [&str; 3] = ["variable", "element", "weight"];

pub(super) fn lines(text: &str, file: &str, problem: &Problem) -> Result<Vec<Line>> {
    let shared = Arc::<str>::from(file);
    let read = |row: &Row, [variable, place, weight]: [&str; 3]| {
        let fields = (variable, (place != "*").then_some(place), weight);
        from_fields((Some(shared.clone()), row.line()), fields, problem)
    };
    let as_line = |row: &Row| {
        let text = without_comment(row.text());
        let [variable, place, weight] = fields(text).ok_or_else(|| Error::input(SHAPE))?;
        let line = read(row, [variable, place, weight]);
        // An element's name may hold blanks, so only after `*` or a tuple can a weight have them too.
        match (line.is_err() || place.starts_with("* ")).then(|| first_two_words(text)).flatten() {
            // Several numbers are stray columns, though `2 -3` has a value.
            Some([.., weight])
                if weight.split_whitespace().all(|word| word.parse::<Number>().is_ok()) =>
            {
                line
            }
            Some(words) if words[1] == "*" => read(row, words),
            Some(words) => read(row, words)
                .ok()
                .filter(|own| matches!(own.place, Place::Tuple(_)))
                .map_or(line, Ok),
            None => line,
        }
    };
    let is_surely_line = |row: &Row| as_line(row).is_ok_and(|line| !line.weight.is_wordy());
    let is_header = |row: &Row, standing| {
        let is_heading = |text: &str| text.eq_ignore_ascii_case("weight");
        let has_heading = row.cells().len() >= 3 && row.cells().any(is_heading)
            || fields(without_comment(row.text())).is_some_and(|[.., last]| is_heading(last));
        standing >= Standing::Early && has_heading && !is_surely_line(row)
    };
    let table =
        table::Table::new(text.into(), is_header).map_err(|x| Error::from(x).about(file))?;
    if let Some(title) = table.titles().find(is_surely_line) {
        return Err(Error::input("this weight is above the header").at_line(file, title.line()));
    }
    let named = HEADINGS.map(|heading| table.column(heading));
    let (columns, width) = match (named, table.headings()) {
        ([Some(variable), Some(element), Some(weight)], Some(all)) => {
            ([variable, element, weight], all.len())
        }
        _ => ([0, 1, 2], 3),
    };
    // A row with more cells than the header may hold a decimal comma, and is not guessed at.
    let as_cells = |row: &Row| {
        let [variable, place, weight] = columns.map(|column| row.cell(column));
        if row.cells().len() > width || weight.is_empty() {
            return Err(Error::input(SHAPE));
        }
        let weight =
            table.value(columns[2], weight.split(" #").next().unwrap_or(weight).trim_end());
        read(row, [without_comment(variable).trim_end(), place, &weight])
    };
    let mut lines = Vec::new();
    for row in table.body() {
        // Without a header each line may have its own separator, and blanks in its element.
        let is_free = columns == [0, 1, 2] && (named.contains(&None) || !table.has_separator());
        let line = as_cells(&row).or_else(|error| if is_free { as_line(&row) } else { Err(error) });
        match line {
            Ok(line) if !row.is_comment() => lines.push(line),
            Ok(line) if columns[1] == 0 => lines.push(Line { may_be_comment: true, ..line }),
            Err(error)
                if !row.is_comment() && (columns[1] == 0 || !row.text().starts_with('#')) =>
            {
                return Err(error.at_line(file, row.line()));
            }
            _ => {}
        }
    }
    Ok(lines)
}

pub(super) fn from_fields(
    origin: (Option<Arc<str>>, usize),
    (variable, place, weight): (&str, Option<&str>, &str),
    problem: &Problem,
) -> Result<Line> {
    let target = target(variable, problem)?;
    let place = match (place, target) {
        (None, _) => Place::Default,
        (Some(place), Target::Table(table)) => {
            Place::Tuple(tuple(place, &problem.tables()[table])?)
        }
        (Some(place), Target::Variable { .. }) => Place::Element(place.into()),
        (Some(_), Target::Counted(_)) => {
            return Err(Error::input(format!(
                "all that {} counts has one weight, so its line needs `*`",
                quoted(variable)
            )));
        }
    };
    Ok(Line { origin, target, place, weight: Weight::parse(weight)?, may_be_comment: false })
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || c == ',' || c == ';'
}

fn without_comment(line: &str) -> &str {
    let starts_word = |&at: &usize| at == 0 || line[..at].ends_with(char::is_whitespace);
    line.match_indices('#').map(|found| found.0).find(starts_word).map_or(line, |at| &line[..at])
}

fn unquoted(field: &str) -> &str {
    let field = field.trim();
    field.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(field)
}

/// The first field, the last, and whatever lies between, since an element's name may hold blanks
/// and a tuple commas. Fields are parted by what follows the first: blanks, commas or semicolons.
fn fields(line: &str) -> Option<[&str; 3]> {
    let line = line.trim_matches(is_separator);
    let (first, rest) = line.split_at(line.find(is_separator)?);
    let rest = rest.trim_start();
    let (middle, last) = match rest.chars().next()? {
        mark @ (',' | ';') => rest[1..].rsplit_once(mark)?,
        _ => rest.rsplit_once(char::is_whitespace)?,
    };
    Some([first, middle, last].map(unquoted))
}

/// The first two words, and all the rest.
fn first_two_words(line: &str) -> Option<[&str; 3]> {
    let (first, rest) = line.trim().split_once(char::is_whitespace)?;
    let (second, rest) = rest.trim_start().split_once(char::is_whitespace)?;
    Some([first, second, rest].map(unquoted))
}

fn target(field: &str, problem: &Problem) -> Result<Target> {
    if let Some(number) = problem.weighed_names().position(|name| **name == *field) {
        return Ok(Target::Counted(number));
    }
    let (name, label) = field.split_once('=').map_or((field, None), |(a, b)| (a, Some(b)));
    let variable = problem.free().iter().position(|binder| **binder.name() == *name);
    let is_weighed = problem.weighings().iter().any(|weighing| **weighing.table() == *field);
    let table = problem.tables().iter().position(|table| **table.name() == *field);
    let kind = variable.map(|index| (index, problem.free()[index].kind()));
    let name = std::fmt::from_fn(|out| out.write_str(&quoted(name)));
    let is_open = matches!(kind, Some((_, Kind::Labelling(0))))
        || table.is_some_and(|table| problem.tables()[table].sizes().contains(&0));
    let complaint = match (kind, label, table.filter(|_| is_weighed)) {
        _ if is_open => format!("{name} takes weights only once the formula's numbers are given"),
        (Some((index, Kind::Labelling(count))), Some(label), _) => match label.parse() {
            Ok(label) if label < count => {
                return Ok(Target::Variable { index, label: Some(label) });
            }
            _ => format!("{name} has the labels 0 to {}, not {}", count - 1, quoted(label)),
        },
        (None | Some((_, Kind::Labelling(_))), None, Some(table)) => {
            return Ok(Target::Table(table));
        }
        (Some((_, Kind::Labelling(_))), None, None) => {
            format!("{name} is a labelling, so its weight needs a label, as in `{field}=0`")
        }
        (Some(_), Some(_), _) => format!("{name} is not a labelling, so it takes no label"),
        (Some(_), None, Some(_)) => format!("{name} is both a variable and a table: rename one"),
        (Some((index, _)), None, None) => return Ok(Target::Variable { index, label: None }),
        (None, ..) if table.is_some() => format!("no `weigh` item uses the table {name}"),
        (None, ..) => {
            let tables = problem.weighings().iter().map(|weighing| weighing.table());
            let known = problem
                .free()
                .iter()
                .map(|binder| binder.name())
                .chain(tables)
                .chain(problem.weighed_names());
            let known = known.unique().take(20).join(", ");
            let known = if known.is_empty() { "none" } else { &known };
            format!("{name} is not a free variable or a weighed table; the formula has {known}")
        }
    };
    Err(Error::input(complaint))
}

fn tuple(field: &str, table: &Table) -> Result<Vec<u32>> {
    let labels = field.trim_matches(['(', ')']).split(is_separator).filter(|word| !word.is_empty());
    let fits = |labels: &Vec<u32>| {
        labels.len() == table.sizes().len()
            && labels.iter().zip(table.sizes()).all(|(label, size)| label < size)
    };
    labels.map(str::parse).try_collect().ok().filter(fits).ok_or_else(|| {
        Error::input(format!(
            "{} is not a tuple of the table `{}`, whose last is {}",
            quoted(field),
            table.name(),
            table.sizes().iter().map(|size| size - 1).join(",")
        ))
    })
}
