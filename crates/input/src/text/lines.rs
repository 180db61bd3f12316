//! Numbered lines, read as they arrive.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};

use super::encoding::{Stream, to_utf8};
use crate::Error;
use crate::error::{Result, bail};
use crate::fields::is_failed_cell;
use crate::limits::{MAX_DOCUMENT_BYTES, MAX_LINE_BYTES, MAX_NODES};

/// Byte-order marks (which joined files have in the middle), zero-width spaces,
/// word joiners, marks of writing direction and the end-of-file mark of DOS.
const INVISIBLE: [char; 6] = ['\u{feff}', '\u{200b}', '\u{2060}', '\u{200e}', '\u{200f}', '\u{1a}'];

/// Where a tar archive says `ustar`.
const TAR_MAGIC_OFFSET: usize = 257;

#[derive(Clone, Debug, Default)]
pub(crate) struct Line {
    /// From 1.
    pub(crate) number: usize,
    pub(crate) text: String,
}

pub(crate) struct Lines<'a> {
    bytes: BufReader<Stream<'a>>,
    /// Lines that were looked at and put back.
    ahead: VecDeque<Line>,
    count: usize,
    raw: Vec<u8>,
    after_carriage_return: bool,
    is_latin1: bool,
    is_finished: bool,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(stream: impl Read + Send + 'a) -> Result<Self> {
        Ok(Lines {
            bytes: BufReader::with_capacity(1 << 16, to_utf8(Box::new(stream))?),
            ahead: VecDeque::new(),
            count: 0,
            raw: Vec::new(),
            after_carriage_return: false,
            is_latin1: false,
            is_finished: false,
        })
    }

    /// Makes these the next lines to be read.
    pub(crate) fn put_back(&mut self, lines: Vec<Line>) {
        lines.into_iter().rev().for_each(|line| self.ahead.push_front(line));
    }

    /// Overwrites `line` with the next one. Returns false at the end, and always
    /// after an error.
    pub(crate) fn read(&mut self, line: &mut Line) -> Result<bool> {
        if let Some(next) = self.ahead.pop_front() {
            *line = next;
            return Ok(true);
        }
        if self.is_finished || !self.read_raw().inspect_err(|_| self.is_finished = true)? {
            return Ok(false);
        }
        self.count += 1;
        line.number = self.count;
        line.text.clear();
        self.is_latin1 |= declares_latin1(&self.raw);
        match str::from_utf8(&self.raw) {
            Ok(text) if text.is_ascii() && !text.contains('\u{1a}') => line.text.push_str(text),
            Err(_) if self.is_latin1 => {
                line.text.extend(self.raw.iter().map(|&byte| char::from(byte)))
            }
            _ => line.text.extend(
                String::from_utf8_lossy(&self.raw).chars().filter(|c| !INVISIBLE.contains(c)),
            ),
        }
        if line.text.contains('\u{1b}') {
            line.text = without_terminal_colours(&line.text);
        }
        Ok(true)
    }

    /// Like [`Self::read`], past blank lines and comments.
    pub(crate) fn read_significant(&mut self, line: &mut Line) -> Result<bool> {
        while self.read(line)? {
            if line.is_significant() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether all the lines that are left pass a test, which sees them up to the first that fails.
    /// They are then read again.
    pub(crate) fn all_ahead(&mut self, mut test: impl FnMut(&Line) -> bool) -> Result<bool> {
        let (mut seen, mut line, mut passes) = (Vec::new(), Line::default(), true);
        while passes && self.read(&mut line)? {
            passes = test(&line);
            // A blank line may be an isolated node, of which there are only so many.
            passes &= seen.len() < 2 * MAX_NODES;
            seen.push(line.clone());
        }
        self.put_back(seen);
        Ok(passes)
    }

    fn read_raw(&mut self) -> Result<bool> {
        self.raw.clear();
        loop {
            let available = match self.bytes.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other.map_err(Error::from_io)?,
            };
            if available.is_empty() {
                self.is_finished = true;
                return Ok(!self.raw.is_empty());
            }
            if std::mem::take(&mut self.after_carriage_return) && available[0] == b'\n' {
                self.bytes.consume(1);
                continue;
            }
            let length = available
                .iter()
                .position(|byte| matches!(byte, b'\n' | b'\r' | 0))
                .unwrap_or(available.len());
            if self.raw.len() + length > MAX_LINE_BYTES {
                return Err(Error::limit(
                    format_args!("line {}", self.count + 1),
                    MAX_LINE_BYTES,
                    "bytes",
                ));
            }
            self.raw.extend_from_slice(&available[..length]);
            let end = available.get(length).copied();
            self.bytes.consume(length + usize::from(end.is_some()));
            match end {
                None => {}
                Some(0) if self.count == 0 && self.is_tar() => {
                    bail!("this is a tar archive; unpack it, and give one of its files")
                }
                Some(0) => bail!("line {}: this is binary data, not text", self.count + 1),
                Some(end) => {
                    self.after_carriage_return = end == b'\r';
                    return Ok(true);
                }
            }
        }
    }

    /// Reads on from the zero that ends the name of an archive's first file.
    fn is_tar(&mut self) -> bool {
        let mut rest = vec![0; (TAR_MAGIC_OFFSET + 5).saturating_sub(self.raw.len() + 1)];
        self.bytes.read_exact(&mut rest).is_ok() && rest.ends_with(b"ustar")
    }

    /// All that is left, with lines already taken left blank so that the others
    /// keep their numbers.
    pub(crate) fn into_text(self) -> Result<String> {
        self.into_text_within(MAX_DOCUMENT_BYTES)
    }

    pub(crate) fn into_text_within(mut self, max_bytes: usize) -> Result<String> {
        let (mut text, mut line, mut written) = (String::new(), Line::default(), 0);
        while self.read(&mut line)? {
            let skipped = line.number - written - 1;
            if text.len() + skipped + line.text.len() >= max_bytes {
                return Err(Error::limit("the text", max_bytes, "bytes"));
            }
            text.extend(std::iter::repeat_n('\n', skipped));
            text.push_str(&line.text);
            text.push('\n');
            written = line.number;
        }
        Ok(text)
    }
}

/// Whether the line has XML's `encoding="ISO-8859-1"`, or DOT's `charset=latin1`.
fn declares_latin1(line: &[u8]) -> bool {
    const NAMES: [&[u8]; 6] =
        [b"iso-8859-1", b"iso_8859-1", b"iso8859-1", b"latin1", b"latin-1", b"windows-1252"];
    let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
    line.contains(&b'=') && {
        let words = line.split(|byte| !is_part(byte)).filter(|word| !word.is_empty());
        words.clone().zip(words.skip(1)).any(|(key, value)| {
            (key == b"encoding" || key == b"charset")
                && NAMES.iter().any(|name| value.eq_ignore_ascii_case(name))
        })
    }
}

/// Text saved from a terminal has codes such as `ESC[32m`, which would hide a keyword or a comment.
fn without_terminal_colours(text: &str) -> String {
    let mut pieces = text.split("\u{1b}[");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m') {
            Some(rest) => plain.push_str(rest),
            None => plain.extend(["\u{1b}[", piece]),
        }
    }
    plain
}

/// A row whose first cell failed starts with `#`, but is no comment.
fn is_failed_row(text: &str) -> bool {
    is_failed_cell(text)
        && text.split(' ').next().is_some_and(|start| start.contains([',', ';', '\t']))
}

impl Line {
    pub(crate) fn is_significant(&self) -> bool {
        is_significant(&self.text)
    }
}

/// Whether this is more than a comment, a rule, a code fence, an empty row
/// of a spreadsheet or its `sep=;` line.
pub(crate) fn is_significant(line: &str) -> bool {
    let text = line.trim_start().trim_start_matches('"');
    !(text.starts_with(['#', '%']) && !is_failed_row(text)
        || text.starts_with("//")
        || text.starts_with("```") && text.len() < 20
        || text.starts_with("sep=") && text.trim_end().len() <= 6
        || text.chars().all(|c| c.is_whitespace() || ",;\"".contains(c))
        || text.contains("---") && text.chars().all(|c| " -+|:".contains(c)))
}
