//! The lines of a weights file, checked against a formula.

use std::sync::Arc;

use itertools::Itertools;
use mso::{Kind, Problem, Table};

use super::{Line, Place, Target, Weight};
use crate::error::quoted;
use crate::{Error, Result};

const SHAPE: &str = "expected VARIABLE ELEMENT WEIGHT, such as `D 7 2/5`";

pub(super) fn lines(text: &str, file: &str, problem: &Problem) -> Result<Vec<Line>> {
    let (mut lines, mut columns) = (Vec::new(), None);
    let shared = Arc::<str>::from(file);
    for (line, number) in text.lines().zip(1..) {
        let line = without_comment(line);
        if line.chars().all(is_separator) {
            continue;
        }
        if lines.is_empty() && columns.is_none() {
            columns = Columns::from_header(line);
            if columns.is_some() || is_other_heading(line) {
                continue;
            }
        }
        let read = || {
            let found = columns.as_ref().map_or_else(|| fields(line), |columns| columns.pick(line));
            let [variable, place, weight] = found.ok_or_else(|| Error::input(SHAPE))?;
            from_fields(
                (Some(shared.clone()), number),
                (variable, (place != "*").then_some(place), weight),
                problem,
            )
        };
        lines.push(read().map_err(|error: Error| error.at_line(file, number))?);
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
    };
    let complemented = weight.strip_prefix("1-");
    let attribute =
        complemented.unwrap_or(weight).strip_prefix('[').and_then(|x| x.strip_suffix(']'));
    let weight = match attribute {
        Some(name) => Weight::Attribute(name.into(), complemented.is_some()),
        None => Weight::Number(weight.parse()?),
    };
    Ok(Line { origin, target, place, weight })
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || c == ',' || c == ';'
}

fn without_comment(line: &str) -> &str {
    let starts_word = |&at: &usize| at == 0 || line[..at].ends_with(char::is_whitespace);
    line.match_indices('#').map(|found| found.0).find(starts_word).map_or(line, |at| &line[..at])
}

/// Where a spreadsheet's header puts the variable, the element and the weight.
struct Columns {
    separator: char,
    count: usize,
    places: [usize; 3],
}

impl Columns {
    fn from_header(line: &str) -> Option<Self> {
        let separator = ['\t', ';', ','].into_iter().find(|&mark| line.contains(mark))?;
        let cells = cells(line, separator);
        let place = |name: &str| cells.iter().position(|cell| cell.eq_ignore_ascii_case(name));
        let places = [place("variable")?, place("element")?, place("weight")?];
        Some(Columns { separator, count: cells.len(), places })
    }

    /// A row with more cells than the header may hold a decimal comma, and is not guessed at.
    fn pick<'a>(&self, line: &'a str) -> Option<[&'a str; 3]> {
        let cells = cells(line, self.separator);
        let fits = cells.iter().skip(self.count).all(|cell| cell.is_empty());
        let [variable, element, weight] = self.places.map(|place| cells.get(place).copied());
        fits.then_some([variable?, element?, weight?])
    }
}

fn cells(line: &str, separator: char) -> Vec<&str> {
    let mut is_quoted = false;
    let ends_cell = |c: char| {
        is_quoted ^= c == '"';
        c == separator && !is_quoted
    };
    line.split(ends_cell).map(unquoted).collect()
}

fn unquoted(field: &str) -> &str {
    let field = field.trim();
    field.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(field)
}

fn is_other_heading(line: &str) -> bool {
    matches!(line.trim_end(), "sep=," | "sep=;")
        || fields(line).is_some_and(|[.., last]| last.eq_ignore_ascii_case("weight"))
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

fn target(field: &str, problem: &Problem) -> Result<Target> {
    let (name, label) = field.split_once('=').map_or((field, None), |(a, b)| (a, Some(b)));
    let variable = problem.free().iter().position(|binder| **binder.name() == *name);
    let is_weighed = problem.weighings().iter().any(|weighing| **weighing.table() == *field);
    let table = problem.tables().iter().position(|table| **table.name() == *field);
    let kind = variable.map(|index| (index, problem.free()[index].kind()));
    let name = quoted(name);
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
