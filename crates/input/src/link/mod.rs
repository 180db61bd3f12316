//! Files of link diagrams: lists with a code on each line or over several, tables with a column of codes,
//! and JSON. They are streamed. The codes themselves are read by `link-diagram`.

mod columns;
mod json;
mod locate;
mod records;

use link_diagram::Code;

use crate::document::Part;
use crate::error::Result;
use crate::text::{Line, Lines};
use crate::{Content, Entries, Entry, Error, Format, Kind, Options, fields, signature};
use columns::Columns;
use records::Records;

/// So many lines of titles and headers may stand above the first code, among so many in all.
const MAX_HEAD: usize = 6;
const MAX_LINES: usize = 1000;

/// These open nothing but a link, however faulty the rest is.
const OPENINGS: [&str; 7] = ["PD[", "PD:", "BR[", "DT[", "DT:", "DTCode[", "GaussCode["];

pub(crate) fn code_of(format: Format) -> Option<Code> {
    match format {
        Format::Pd => Some(Code::Pd),
        Format::Braid => Some(Code::Braid),
        Format::Dt => Some(Code::Dt),
        Format::Gauss => Some(Code::Gauss),
        _ => None,
    }
}

/// Whether a line has a link. Numbers alone count only where a link is expected, as they could be facets.
pub(crate) fn is_shown_by(line: &str, options: Options) -> bool {
    let code = locate::bracketed(line).map(|range| &line[range]);
    match options.expected {
        Some(Kind::Graph) => false,
        Some(Kind::Link) => {
            code.is_some()
                || locate::numbers(line).is_some_and(|own| fields::words(&line[own]).len() > 2)
        }
        _ => {
            let is_declared = |code: &str| {
                OPENINGS
                    .iter()
                    .any(|opening| code.trim_start_matches(['{', '[']).starts_with(opening))
                    || Code::declared_by(code).is_some()
                        && link_diagram::read(code, None)[0].is_ok()
            };
            code.is_some_and(is_declared) && !has_signature(fields::words(line), options)
        }
    }
}

/// A list of signatures may have codes beside them.
fn has_signature(cells: impl IntoIterator<Item = impl AsRef<str>>, options: Options) -> bool {
    cells
        .into_iter()
        .any(|cell| signature::is_evident(cell.as_ref(), options.signature_dimension()))
}

/// Whether the first lines are those of a file of links. They are put back.
pub(crate) fn recognise(lines: &mut Lines, options: Options) -> Result<bool> {
    if options.expected == Some(Kind::Graph) {
        return Ok(false);
    }
    let is_expected = options.expected == Some(Kind::Link);
    let (mut seen, mut line, mut count, mut columns, mut verdict) =
        (Vec::new(), Line::default(), 0, None, None);
    while verdict.is_none()
        && count < MAX_HEAD
        && seen.len() < MAX_LINES
        && lines.read(&mut line)?
    {
        seen.push(line.clone());
        let text = line.text.trim();
        if !line.is_significant() {
            continue;
        }
        count += 1;
        verdict = match &columns {
            Some(columns @ Columns { .. })
                if locate::bracketed(columns.row(&line.text).1).is_some() =>
            {
                Some(!has_signature(columns.cells(text), options))
            }
            Some(_) => has_signature(fields::words(text), options).then_some(false),
            None if is_shown_by(text, options) || is_expected && text.starts_with(['[', '{']) => {
                Some(true)
            }
            None => {
                columns = Columns::of_header(&line.text, None);
                // A pipe wants a signature answered before its next line.
                let words = fields::words(text);
                let may_be_title =
                    words.len() > 1 && !words.iter().all(|word| fields::is_number(word));
                let is_open = columns.is_some()
                    || (is_expected || may_be_title) && !has_signature(words, options);
                (!is_open).then_some(false)
            }
        };
    }
    lines.put_back(seen);
    Ok(verdict.unwrap_or(is_expected && columns.is_some()))
}

/// What one record holds.
struct Found {
    /// The number of its first line, or 0 if that could not be read.
    line: usize,
    /// Each with any doubt about it.
    links: Vec<(Part, Option<String>)>,
    /// The other cells of a row, with their headings.
    columns: Vec<(String, String)>,
}

impl Found {
    fn new(line: usize, links: Vec<(Part, Option<String>)>) -> Self {
        Found { line, links, columns: Vec::new() }
    }

    fn failure(line: usize, error: Error) -> Self {
        Found::new(line, vec![(Part::new(None, Err(error)), None)])
    }
}

/// The links in one code, or in a list of codes.
fn parts(name: Option<&str>, text: &str, code: Option<Code>) -> Vec<(Part, Option<String>)> {
    let name = name.map(str::trim).filter(|name| !name.is_empty());
    // KnotInfo leaves the codes of the unknot blank.
    let text = if text.is_empty() && name == Some("0_1") { "PD[]" } else { text };
    let part = |reading: std::result::Result<link_diagram::Reading, _>| {
        let doubt = reading.as_ref().ok().and_then(|own| own.doubt()).map(String::from);
        let content = reading.map(|own| Content::Link(own.into_link())).map_err(Error::from);
        (Part::new(name.map(String::from), content), doubt)
    };
    link_diagram::read(text, code).into_iter().map(part).collect()
}

pub(crate) fn entries<'a>(file: &str, lines: Lines<'a>, code: Option<Code>) -> Result<Entries<'a>> {
    let all = Records::new(lines, code)?.flat_map(|Found { line, links, columns }| {
        std::iter::repeat_n((line, columns), links.len()).zip(links)
    });
    let (file, mut all, mut place) = (file.to_owned(), all.peekable(), 0);
    Ok(Entries::new(std::iter::from_fn(move || {
        place += 1;
        let Some(((line, columns), (Part { name, content }, doubt))) = all.next() else {
            return (place == 1)
                .then(|| Entry::unnamed(&file, Err(Error::new("it has no entries"))));
        };
        // A pipe is not read ahead.
        let is_alone = place == 1 && (file == "-" || all.peek().is_none());
        let file = if is_alone || !file.contains(['\n', '[']) { &file } else { "the text" };
        let input = if is_alone { file.to_owned() } else { format!("{file}#{place}") };
        let content = content.map_err(|error| {
            if line == 0 || is_alone && line == 1 { error } else { error.at_line(line) }
        });
        Some(
            Entry::new(input, name, content)
                .with_doubts(doubt.into_iter().collect())
                .with_columns(columns),
        )
    })))
}
