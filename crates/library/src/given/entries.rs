//! Splits a supplied value into its entries. A name may hold any separator, so each piece is tried
//! whole before it is split further.

use std::collections::BTreeMap;

use itertools::Itertools;
use mso::Sort;

use crate::error::quoted;
use crate::{Element, Error, Result, Subject};

#[derive(Clone, Debug)]
pub(super) enum Written {
    Text {
        text: String,
        file: Option<String>,
    },
    /// Each element's name, or `None` for all the others, with its label.
    Entries(Vec<(Option<String>, String)>),
}

impl Written {
    /// As one word, for a number.
    pub(super) fn whole(&self) -> String {
        match self {
            Written::Text { text, file } => {
                lines(text, file.is_some()).map(|line| line.0).join(" ")
            }
            Written::Entries(entries) => entries.iter().map(|entry| &entry.1).join(" "),
        }
    }

    pub(super) fn members(&self, subject: &Subject, sort: Sort) -> Result<Vec<Element>> {
        let named = |name: &str| subject.element_named(sort, name);
        let members = match self {
            Written::Text { text, file } => read(text, file.as_deref(), true, &named)?,
            Written::Entries(entries) => entries
                .iter()
                .map(|entry| named(entry.0.as_deref().unwrap_or("*")))
                .try_collect()?,
        };
        Ok(members.into_iter().sorted_unstable().dedup().collect())
    }

    /// A value for every element of the sort.
    pub(super) fn column<T: Clone>(
        &self,
        subject: &Subject,
        sort: Sort,
        value: impl Fn(&str) -> Result<T>,
    ) -> Result<Vec<(Element, T)>> {
        let entry = |name: Option<&str>, text: &str| {
            let element = name.map(|name| subject.element_named(sort, name)).transpose()?;
            Ok((element, (value(text)?, text.to_owned())))
        };
        let pair = |piece: &str| {
            let Some((name, text)) = piece.rsplit_once([':', '=', ',', ' ', '\t']) else {
                let cause = format!("expected ELEMENT:VALUE, found {}", quoted(piece));
                return Err(Error::input(cause));
            };
            let name = name.trim_end();
            let name = name.strip_suffix([':', '=', ',']).unwrap_or(name).trim_end();
            entry(Some(name).filter(|&name| name != "*"), text)
        };
        let entries = match self {
            Written::Text { text, file } => read(text, file.as_deref(), false, &pair)?,
            Written::Entries(entries) => {
                entries.iter().map(|(name, text)| entry(name.as_deref(), text)).try_collect()?
            }
        };
        let name = |place: Option<Element>| quoted(&place.map_or("*".into(), |x| subject.name(x)));
        let mut values = BTreeMap::new();
        for (place, (value, text)) in entries {
            if values.entry(place).or_insert_with(|| (value, text.clone())).1 != text {
                return Err(Error::input(format!("{} has two values", name(place))));
            }
        }
        let value = |element| match values.get(&Some(element)).or(values.get(&None)) {
            Some((value, _)) => Ok((element, value.clone())),
            None => Err(Error::input(format!(
                "{} has no value, and there is no default such as `*:0`",
                name(Some(element))
            ))),
        };
        subject.elements(sort).map(value).collect()
    }
}

/// The lines that say something, with their numbers.
fn lines(text: &str, has_comments: bool) -> impl Iterator<Item = (&str, usize)> {
    let is_blank = move |line: &str| line.is_empty() || (has_comments && line.starts_with('#'));
    text.lines().map(str::trim).zip(1..).filter(move |line| !is_blank(line.0))
}

type Reader<'a, T> = &'a dyn Fn(&str) -> Result<T>;

fn read<T>(text: &str, file: Option<&str>, blanks_split: bool, entry: Reader<T>) -> Result<Vec<T>> {
    let mut entries = Vec::new();
    for (line, number) in lines(text, file.is_some()) {
        let placed = |error: Error| match file {
            Some(file) => error.at_line(file, number),
            None => error,
        };
        entries.extend(split(line, blanks_split, entry).map_err(placed)?);
    }
    Ok(entries)
}

/// The braces of a printed witness may stay on.
fn split<T>(line: &str, blanks_split: bool, entry: Reader<T>) -> Result<Vec<T>> {
    // Finding an arc takes time quadratic in its name.
    const MAX_NAME_BYTES: usize = 1000;
    let whole = |piece: &str| (piece.len() <= MAX_NAME_BYTES).then(|| entry(piece).ok()).flatten();
    if let Some(only) = whole(line) {
        return Ok(vec![only]);
    }
    let line = line.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(line);
    let mut entries = Vec::new();
    for piece in line.split(',').map(str::trim).filter(|piece| !piece.is_empty()) {
        match whole(piece) {
            Some(one) => entries.push(one),
            None if blanks_split => {
                entries.extend(piece.split_whitespace().map(entry).collect::<Result<Vec<_>>>()?);
            }
            None => entries.push(entry(piece)?),
        }
    }
    Ok(entries)
}
