//! Splits a supplied value into its entries. A name may hold any separator, so each piece is tried
//! whole before it is split further.

use std::collections::BTreeMap;

use itertools::Itertools;
use mso::Sort;

use super::file;
use crate::error::quoted;
use crate::{Element, Error, Result, Subject};

#[derive(Clone, Debug)]
pub(super) enum Written {
    Text(String),
    File {
        name: String,
        text: String,
    },
    /// Each element's name, or `None` for all the others, with its label.
    Entries(Vec<(Option<String>, String)>),
}

/// The elements that a value is about, and its name.
#[derive(Clone, Copy)]
pub(super) struct Domain<'a> {
    pub(super) subject: &'a Subject,
    pub(super) sort: Sort,
    pub(super) name: &'a str,
}

impl Domain<'_> {
    pub(super) fn named(self, name: &str) -> Result<Element> {
        self.subject.element_named(self.sort, name)
    }

    /// What `entry` makes of a piece such as `a: 2`, or of `*: 2` with no element.
    pub(super) fn pair<T>(
        self,
        piece: &str,
        entry: &dyn Fn(Option<Element>, &str) -> Result<T>,
    ) -> Result<T> {
        let Some((name, text)) = piece.rsplit_once([':', '=', ',', ' ', '\t']) else {
            return Err(Error::input(format!("expected ELEMENT:VALUE, found {}", quoted(piece))));
        };
        let name = name.trim_end();
        let name = name.strip_suffix([':', '=', ',']).unwrap_or(name).trim_end();
        entry((name != "*").then(|| self.named(name)).transpose()?, text)
    }
}

impl Written {
    /// As one word, for a number.
    pub(super) fn whole(&self) -> String {
        match self {
            Written::Text(text) => lines(text).join(" "),
            Written::File { text, .. } => {
                lines(text).filter(|line| !line.starts_with('#')).join(" ")
            }
            Written::Entries(entries) => entries.iter().map(|entry| &entry.1).join(" "),
        }
    }

    pub(super) fn members(&self, domain: Domain) -> Result<Vec<Element>> {
        let members = match self {
            Written::Text(text) => read(text, true, &|name| domain.named(name))?,
            Written::File { name, text } => {
                file::members(text, domain).map_err(|x| x.about(name))?
            }
            Written::Entries(entries) => entries
                .iter()
                .map(|entry| domain.named(entry.0.as_deref().unwrap_or("*")))
                .try_collect()?,
        };
        Ok(members.into_iter().sorted_unstable().dedup().collect())
    }

    /// A value for every element of the sort.
    pub(super) fn column<T: Clone>(
        &self,
        domain: Domain,
        value: impl Fn(&str) -> Result<T>,
    ) -> Result<Vec<(Element, T)>> {
        let Domain { subject, sort, .. } = domain;
        let entry = |element, text: &str| Ok((element, (value(text)?, text.to_owned())));
        let entries = match self {
            Written::Text(text) => read(text, false, &|piece| domain.pair(piece, &entry))?,
            Written::File { name, text } => {
                file::pairs(text, domain, &entry).map_err(|error| error.about(name))?
            }
            Written::Entries(entries) => {
                let named =
                    |name: &Option<String>| name.as_ref().map(|x| domain.named(x)).transpose();
                entries.iter().map(|(name, text)| entry(named(name)?, text)).try_collect()?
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

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty())
}

type Reader<'a, T> = &'a dyn Fn(&str) -> Result<T>;

fn read<T>(text: &str, blanks_split: bool, entry: Reader<T>) -> Result<Vec<T>> {
    lines(text).map(|line| split(line, blanks_split, entry)).flatten_ok().collect()
}

/// The braces of a printed witness may stay on.
pub(super) fn split<T>(line: &str, blanks_split: bool, entry: Reader<T>) -> Result<Vec<T>> {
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
