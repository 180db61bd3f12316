//! The lines of a weights file, checked against a formula.

use itertools::Itertools;
use mso::{Kind, Problem, Table};

use super::{Line, Place, Target};
use crate::error::quoted;
use crate::{Error, Result};

const SHAPE: &str = "expected VARIABLE ELEMENT WEIGHT, such as `D 7 2/5`";

pub(super) fn lines(text: &str, file: &str, problem: &Problem) -> Result<Vec<Line>> {
    let mut lines = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let line = without_comment(line).trim_matches(is_separator);
        if line.is_empty() || lines.is_empty() && is_header(line) {
            continue;
        }
        let read = || {
            let [variable, place, weight] = fields(line).ok_or_else(|| Error::input(SHAPE))?;
            let target = target(variable, problem)?;
            let place = match target {
                _ if place == "*" => Place::Default,
                Target::Table(table) => Place::Tuple(tuple(place, &problem.tables()[table])?),
                Target::Variable { .. } => Place::Element(place.into()),
            };
            Ok(Line { number, target, place, weight: weight.parse()? })
        };
        lines.push(read().map_err(|error: Error| error.at_line(file, number))?);
    }
    Ok(lines)
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || c == ',' || c == ';'
}

fn without_comment(line: &str) -> &str {
    let starts_word = |&at: &usize| at == 0 || line[..at].ends_with(char::is_whitespace);
    line.match_indices('#').map(|found| found.0).find(starts_word).map_or(line, |at| &line[..at])
}

fn is_header(line: &str) -> bool {
    fields(line).is_some_and(|[.., last]| last.eq_ignore_ascii_case("weight"))
}

/// The first field, the last, and whatever lies between, since an element's name may hold blanks
/// and a tuple commas. Fields are parted by what follows the first: blanks, commas or semicolons.
fn fields(line: &str) -> Option<[&str; 3]> {
    let (first, rest) = line.split_at(line.find(is_separator)?);
    let rest = rest.trim_start();
    let (middle, last) = match rest.chars().next()? {
        mark @ (',' | ';') => rest[1..].rsplit_once(mark)?,
        _ => rest.rsplit_once(char::is_whitespace)?,
    };
    Some([first, middle, last].map(|field| {
        let field = field.trim();
        field.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(field)
    }))
}

fn target(field: &str, problem: &Problem) -> Result<Target> {
    let (name, label) = field.split_once('=').map_or((field, None), |(a, b)| (a, Some(b)));
    let variable = problem.free().iter().position(|binder| **binder.name() == *name);
    let is_weighed = problem.weighings().iter().any(|weighing| **weighing.table() == *field);
    let table = problem.tables().iter().position(|table| **table.name() == *field);
    let kind = variable.map(|index| (index, problem.free()[index].kind()));
    let name = quoted(name);
    let complaint = match (kind, label, table.filter(|_| is_weighed)) {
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
            let known = problem.free().iter().map(|binder| binder.name()).chain(tables);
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
