//! A tokeniser for the formats that look like source code.

use crate::error::{Error, Result, bail, quoted};

/// Skips blanks and `#`, `//` and `/* */` comments between tokens.
#[derive(Clone)]
pub(super) struct Scanner<'a> {
    rest: &'a str,
    line: usize,
}

/// Reads a whole number, or says what was found instead.
pub(super) fn number(word: &str) -> Result<usize> {
    word.parse().map_err(|error: std::num::ParseIntError| match error.kind() {
        std::num::IntErrorKind::PosOverflow => {
            Error::new(format!("the number {} is too large", quoted(word)))
        }
        _ => Error::new(format!("expected a whole number, found {}", quoted(word))),
    })
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Scanner { rest: text, line: 1 }
    }

    /// Scans the rest of `text`, from the start of `part`, which lies within it.
    pub(super) fn starting_at(text: &'a str, part: &str) -> Self {
        let mut scanner = Self::new(text);
        scanner.advance(part.as_ptr().addr() - text.as_ptr().addr());
        scanner
    }

    pub(super) fn line(&self) -> usize {
        self.line
    }

    /// Adds the current line to an error.
    pub(super) fn locate(&self, error: Error) -> Error {
        error.at(format_args!("line {}", self.line))
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        self.rest = rest;
        taken
    }

    /// Takes characters while they pass the test, with no skipping.
    pub(super) fn take_while(&mut self, mut test: impl FnMut(char) -> bool) -> &'a str {
        self.advance(self.rest.find(|c| !test(c)).unwrap_or(self.rest.len()))
    }

    /// The first character of the next token.
    pub(super) fn peek(&mut self) -> Option<char> {
        loop {
            self.take_while(char::is_whitespace);
            if self.rest.starts_with('#') || self.rest.starts_with("//") {
                self.take_while(|c| c != '\n');
            } else if self.rest.starts_with("/*") {
                self.advance(self.rest.find("*/").map_or(self.rest.len(), |end| end + 2));
            } else {
                return self.rest.chars().next();
            }
        }
    }

    pub(super) fn next_char(&mut self) -> Option<char> {
        let c = self.peek()?;
        self.advance(c.len_utf8());
        Some(c)
    }

    pub(super) fn eat(&mut self, wanted: char) -> bool {
        self.peek() == Some(wanted) && self.next_char().is_some()
    }

    pub(super) fn unexpected<T>(&mut self, wanted: &str) -> Result<T> {
        match self.peek() {
            Some(found) => bail!("expected {wanted}, found {found:?}"),
            None => bail!("expected {wanted}, found the end of the text"),
        }
    }

    pub(super) fn expect(&mut self, wanted: char) -> Result<()> {
        if self.eat(wanted) { Ok(()) } else { self.unexpected(&format!("{wanted:?}")) }
    }

    /// A run of letters, digits and underscores, possibly empty.
    pub(super) fn word(&mut self) -> &'a str {
        self.peek();
        self.take_while(|c| c.is_alphanumeric() || c == '_')
    }

    pub(super) fn number(&mut self) -> Result<usize> {
        match self.word() {
            "" => self.unexpected("a whole number"),
            word => number(word),
        }
    }

    /// Takes an opening bracket of any shape, and returns its partner.
    pub(super) fn open(&mut self) -> Result<char> {
        let close = match self.peek() {
            Some('(') => ')',
            Some('[') => ']',
            Some('{') => '}',
            _ => return self.unexpected("an opening bracket"),
        };
        self.next_char();
        Ok(close)
    }

    /// Items in brackets, separated by commas or blanks.
    pub(super) fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let close = self.open()?;
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            self.eat(',');
        }
        Ok(items)
    }
}
