//! Formats with an entry on each line, which are streamed.

mod header;
mod signature_rows;

use crate::text::{Line, Lines};
use crate::{Content, Entries, Entry, Error, Options, graph};
use signature_rows::SignatureRows;

pub(crate) fn signatures<'a>(
    file: &str,
    mut lines: Lines<'a>,
    options: Options,
) -> Result<Entries<'a>, Error> {
    header::skip_title(&mut lines, options)?;
    let mut rows = SignatureRows::new(options);
    Ok(stream(file, lines, move |row| rows.entry(row)))
}

pub(crate) fn graph6<'a>(file: &str, lines: Lines<'a>) -> Entries<'a> {
    stream(file, lines, |row| {
        let (code, name) = graph::split_graph6(row)?;
        Some(Entry::new(code.into(), name, graph::read_graph6(code).map(Content::Graph)))
    })
}

/// `entry` returns `None` for a row that holds none, such as a header.
fn stream<'a>(
    file: &str,
    mut lines: Lines<'a>,
    mut entry: impl FnMut(&str) -> Option<Entry> + Send + 'a,
) -> Entries<'a> {
    let (file, mut line, mut is_first) = (file.to_owned(), Line::default(), true);
    Entries::new(std::iter::from_fn(move || {
        let is_first = std::mem::take(&mut is_first);
        loop {
            match lines.read_significant(&mut line) {
                Ok(true) => {}
                Ok(false) => {
                    return is_first
                        .then(|| Entry::unnamed(&file, Err(Error::new("it has no entries"))));
                }
                Err(error) => return Some(Entry::unnamed(&file, Err(error))),
            }
            let Some(mut entry) = entry(&line.text) else {
                continue;
            };
            // A line typed in place is its own file name, and needs no place.
            if file.trim() != line.text.trim() {
                let file = if file == "-" {
                    "standard input"
                } else if file.contains('\n') {
                    "the text"
                } else {
                    &file
                };
                entry.content = entry.content.map_err(|error| {
                    error.prefixed(format_args!("line {} of {file}: ", line.number))
                });
            }
            return Some(entry);
        }
    }))
}
