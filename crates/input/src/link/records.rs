//! Cuts a file into *records*, each of which is a row of a table, or a code with its name.

use std::collections::HashSet;

use link_diagram::Code;

use super::columns::{Columns, code_under};
use super::locate::{self, depths, is_gap};
use super::{Found, MAX_HEAD, json, parts};
use crate::error::{Result, quoted};
use crate::limits::MAX_DOCUMENT_BYTES;
use crate::text::{Line, Lines};
use crate::{Error, fields};

pub(super) struct Records<'a> {
    lines: Lines<'a>,
    code: Option<Code>,
    columns: Option<Columns>,
}

impl<'a> Records<'a> {
    /// Reads past a header and the titles above it. Without a header, a line with digits may be a faulty
    /// entry, and so is kept.
    pub(super) fn new(mut lines: Lines<'a>, code: Option<Code>) -> Result<Self> {
        let (mut seen, mut line, mut columns) = (Vec::new(), Line::default(), None);
        while columns.is_none() && seen.len() < MAX_HEAD && lines.read_significant(&mut line)? {
            columns = Columns::of_header(&line.text, code);
            seen.push(line.clone());
            let has_numbers = locate::numbers(&line.text)
                .is_some_and(|own| fields::words(&line.text[own]).len() > 2);
            if has_numbers || locate::bracketed(&line.text).is_some() {
                break;
            }
        }
        let is_title = |line: &Line| {
            let is_letters = code == Some(Code::Dt)
                && link_diagram::read(last_word(&line.text), code)[0].is_ok();
            !is_letters && !line.text.contains(|c: char| c.is_ascii_digit() || "[({:".contains(c))
        };
        let titles = seen
            .iter()
            .take(seen.len().saturating_sub(1))
            .take_while(|line| is_title(line))
            .count();
        if columns.is_none() {
            lines.put_back(seen.split_off(titles));
        }
        Ok(Records { lines, code, columns })
    }

    fn record(&mut self) -> Result<Option<Found>> {
        let mut line = Line::default();
        if !self.lines.read_significant(&mut line)? {
            return Ok(None);
        }
        let (number, mut text) = (line.number, line.text);
        if let Some(columns) = &self.columns {
            // A quoted cell may have several lines.
            let mut line = Line::default();
            let mut is_open = text.matches('"').count() % 2 == 1 && depths(&text).0 > 0;
            while is_open && self.lines.read(&mut line)? {
                is_open = line.text.matches('"').count().is_multiple_of(2);
                append(&mut text, &line.text)?;
            }
            // KnotInfo has a second header, and joined files have several.
            let (name, code) = columns.row(&text);
            let links = if code_under(code).is_some() || columns.cells(&text).all(str::is_empty) {
                Vec::new()
            } else {
                parts(name, code, Some(columns.code))
            };
            return Ok(Some(Found { line: number, links, columns: columns.others(&text) }));
        }
        text.truncate(fields::without_comment(&text).len());
        self.close_brackets(&mut text)?;
        if json::opens_object(&text) {
            return Ok(Some(Found::new(number, json::read(&text, self.code))));
        }
        self.gather_crossings(number, &mut text)?;
        let in_letters = || {
            (self.code == Some(Code::Dt))
                .then(|| text.trim_end().len() - last_word(&text).len()..text.len())
        };
        let Some(code) =
            locate::bracketed(&text).or_else(|| locate::numbers(&text)).or_else(in_letters)
        else {
            let error = Error::new(format!("{} is not the code of a link", quoted(text.trim())));
            return Ok(Some(Found::failure(number, error)));
        };
        let beside = [&text[..code.start], &text[code.end..]].map(|own| own.trim_matches(is_gap));
        let name = beside
            .into_iter()
            .find(|own| !own.is_empty())
            .and_then(|own| own.split(['\t', '"']).next());
        Ok(Some(Found::new(number, parts(name, &text[code], self.code))))
    }

    /// Takes further lines while a bracket is open. One that is a whole code stays, unless a comma asks for it,
    /// so that a missing bracket spoils one entry only.
    fn close_brackets(&mut self, text: &mut String) -> Result<()> {
        let (mut open, mut line) = (depths(text).0, Line::default());
        while open > 0 && self.lines.read_significant(&mut line)? {
            let next = fields::without_comment(&line.text);
            let (change, most) = depths(next);
            let is_whole = change == 0 && (most > 1 || most == 1 && !is_loose(next));
            if is_whole && !text.trim_end().ends_with([',', '[', '(', '{', ':']) {
                self.lines.put_back(vec![line]);
                break;
            }
            open += change;
            append(text, next)?;
        }
        Ok(())
    }

    /// A PD code may have a crossing on each line, and no brackets round them all. It ends at a blank line, or
    /// when each strand has its two ends.
    fn gather_crossings(&mut self, mut number: usize, text: &mut String) -> Result<()> {
        let is_part =
            |text: &str| is_loose(text) && link_diagram::read(text, self.code)[0].is_err();
        if self.code.is_some_and(|code| code != Code::Pd) || !is_part(text) {
            return Ok(());
        }
        let (mut unpaired, mut line) =
            (HashSet::new(), Line { number, text: std::mem::take(text) });
        loop {
            let own = fields::without_comment(&line.text);
            append(text, &if depths(own).1 == 0 { format!("[{own}]") } else { own.into() })?;
            for label in labels(own) {
                _ = unpaired.remove(label) || unpaired.insert(label.to_owned());
            }
            number += 1;
            if unpaired.is_empty() || !self.lines.read_significant(&mut line)? {
                return Ok(());
            }
            if line.number != number || !is_part(fields::without_comment(&line.text)) {
                self.lines.put_back(vec![line]);
                return Ok(());
            }
        }
    }
}

impl Iterator for Records<'_> {
    type Item = Found;

    fn next(&mut self) -> Option<Found> {
        self.record().unwrap_or_else(|error| Some(Found::failure(0, error)))
    }
}

fn append(text: &mut String, line: &str) -> Result<()> {
    if text.len() + line.len() >= MAX_DOCUMENT_BYTES {
        return Err(Error::limit("the text of a code", MAX_DOCUMENT_BYTES, "bytes"));
    }
    text.extend(["\n", line]);
    Ok(())
}

fn last_word(text: &str) -> &str {
    text.trim_end().rsplit(is_gap).next().unwrap_or_default()
}

fn labels(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_digit()).filter(|label| !label.is_empty())
}

/// Whether the line is nothing but some crossings of a PD code.
fn is_loose(text: &str) -> bool {
    let (count, (open, most)) = (labels(text).count(), depths(text));
    (count == 4 || count > 0 && count.is_multiple_of(4) && most == 1)
        && (open, most.max(1)) == (0, 1)
        && text.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || "X,;[](){}".contains(c))
}
