//! Words, numbers and punctuation.
//!
//! There is no token stream, since `01` is a number, a colour or a vertex sequence according to
//! where it stands.

use super::declared::Declared;
use crate::{Error, Name, Span, Variable};

const RESERVED: [&str; 19] = [
    "def",
    "free",
    "minimise",
    "maximise",
    "minimize",
    "maximize",
    "forall",
    "exists",
    "not",
    "and",
    "or",
    "true",
    "false",
    "in",
    "notin",
    "subset",
    "partition",
    "inc",
    "adj",
];

/// The usual spelling of each mathematical symbol.
const SYMBOLS: [(char, &str); 13] = [
    ('∀', "forall"),
    ('∃', "exists"),
    ('¬', "not"),
    ('∧', "and"),
    ('∨', "or"),
    ('→', "->"),
    ('↔', "<->"),
    ('∈', "in"),
    ('∉', "notin"),
    ('⊆', "subset"),
    ('≠', "!="),
    ('≤', "<="),
    ('≥', ">="),
];

fn starts_word(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(crate) fn continues_word(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'' | '′')
}

/// Whether the text can name a variable, definition or table.
pub(crate) fn is_name(text: &str) -> bool {
    text.starts_with(starts_word) && text.chars().all(continues_word) && !RESERVED.contains(&text)
}

fn prefix(text: &str, belongs: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !belongs(c)).unwrap_or(text.len())]
}

/// A position in the source, always past any blanks and comments. Copy it to look ahead.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    source: &'a str,
    position: usize,
    /// Where the last thing consumed ends.
    consumed: usize,
    declared: &'a Declared,
    /// The names of the positions of the table that is being described.
    coordinates: &'a [Variable],
    /// The numbers that the quantifiers around this place bind.
    indices: &'a [Variable],
}

impl<'a> Scanner<'a> {
    pub(super) fn new(source: &'a str, declared: &'a Declared) -> Self {
        let mut scanner =
            Scanner { source, position: 0, consumed: 0, declared, coordinates: &[], indices: &[] };
        scanner.advance(0);
        scanner
    }

    pub(super) fn with_coordinates<T>(
        &mut self,
        coordinates: &[Variable],
        read: impl FnOnce(&mut Scanner) -> T,
    ) -> T {
        let mut inner = Scanner { coordinates, ..*self };
        let result = read(&mut inner);
        (self.position, self.consumed) = (inner.position, inner.consumed);
        result
    }

    pub(super) fn with_indices<T>(
        &mut self,
        more: &[Variable],
        read: impl FnOnce(&mut Scanner) -> T,
    ) -> T {
        let indices = &[self.indices, more].concat();
        let mut inner = Scanner { indices, ..*self };
        let result = read(&mut inner);
        (self.position, self.consumed) = (inner.position, inner.consumed);
        result
    }

    /// The position that the next word names in the table being described.
    pub(super) fn coordinate(&self) -> Option<usize> {
        self.coordinates.iter().position(|name| *name.name == *self.word())
    }

    /// Whether a literal, a given number or a coordinate comes next.
    pub(super) fn sees_number(&self) -> bool {
        self.sees_digit()
            || self.coordinate().is_some()
            || self.declared.numbers.contains(self.word())
            || self.indices.iter().any(|index| *index.name == *self.word())
    }

    pub(super) fn is_attribute(&self, name: &str) -> bool {
        self.declared.attributes.contains(name)
    }

    pub(super) fn is_defined(&self, name: &str) -> bool {
        self.declared.definitions.contains(name)
    }

    pub(super) fn is_bound(&self, word: &str) -> bool {
        self.declared.variables.contains(word)
    }

    /// Moves past a word, a quotation or one other character.
    pub(super) fn skip_token(&mut self) {
        match self.rest().chars().next() {
            Some('"') if self.quoted().is_err() => self.advance(self.rest().len()),
            Some('"') | None => {}
            Some(first) => self.advance(self.word().len().max(first.len_utf8())),
        }
    }

    /// Moves past the parenthesis that comes next, and all up to the one that closes it.
    pub(super) fn skip_parenthesis(&mut self) {
        let mut open = 0;
        while !self.at_end() {
            open += i32::from(self.sees("(")) - i32::from(self.sees(")"));
            self.skip_token();
            // What is nested too deeply is refused anyway.
            if open <= 0 || open as usize > crate::limits::NESTING {
                return;
            }
        }
    }

    /// Moves to the next of these marks outside comments and quotations, or to the end.
    pub(super) fn skip_to(&mut self, marks: &[char]) {
        while !self.at_end() && !self.rest().starts_with(marks) {
            if !self.rest().starts_with('"') {
                self.take_while(|c| !marks.contains(&c) && c != '"' && c != '#');
            } else if self.quoted().is_err() {
                self.advance(self.rest().len());
            }
        }
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.source[self.position..]
    }

    pub(super) fn position(&self) -> usize {
        self.position
    }

    pub(super) fn at_end(&self) -> bool {
        self.position == self.source.len()
    }

    /// From `start` to the end of what was last consumed.
    pub(super) fn since(&self, start: usize) -> Span {
        Span::new(start..self.consumed)
    }

    pub(super) fn advance(&mut self, bytes: usize) {
        self.position += bytes;
        self.consumed = self.position;
        loop {
            self.position += prefix(self.rest(), |c| c.is_whitespace() || c == '\u{feff}').len();
            if !self.rest().starts_with('#') {
                return;
            }
            self.position += prefix(self.rest(), |c| c != '\n' && c != '\r').len();
        }
    }

    /// Consumes the longest run of such characters.
    pub(super) fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let run = prefix(self.rest(), belongs);
        if !run.is_empty() {
            self.advance(run.len());
        }
        run
    }

    /// The word that comes next; empty if none does.
    pub(super) fn word(&self) -> &'a str {
        let rest = self.rest();
        if rest.starts_with(starts_word) { prefix(rest, continues_word) } else { "" }
    }

    /// Consumes a keyword or punctuation, in either spelling, if it comes next.
    pub(super) fn eat(&mut self, token: &str) -> bool {
        let rest = self.rest();
        let length = if let Some(after) = rest.strip_prefix(token) {
            let cuts_word = token.starts_with(starts_word) && after.starts_with(continues_word);
            (!cuts_word).then_some(token.len())
        } else {
            let symbol = rest.chars().next().filter(|&c| SYMBOLS.contains(&(c, token)));
            symbol.map(char::len_utf8)
        };
        length.map(|length| self.advance(length)).is_some()
    }

    pub(super) fn sees(mut self, token: &str) -> bool {
        self.eat(token)
    }

    pub(super) fn sees_digit(&self) -> bool {
        self.rest().starts_with(|c: char| c.is_ascii_digit())
    }

    /// Consumes an unreserved keyword, if what follows shows that it is not a name.
    pub(super) fn eat_before(&mut self, word: &str, follows: impl Fn(Self) -> bool) -> bool {
        let mut ahead = *self;
        let found = ahead.eat(word) && follows(ahead);
        if found {
            *self = ahead;
        }
        found
    }

    pub(super) fn expect(&mut self, token: &str, purpose: &str) -> Result<(), Error> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}` {purpose}"))) }
    }

    /// An error at whatever comes next.
    pub(super) fn expected(&self, what: &str) -> Error {
        let Some(first) = self.rest().chars().next() else {
            let span = Span::new(self.consumed..self.consumed + 1);
            return Error::new(span, format!("expected {what}, found the end of the text"));
        };
        let length = prefix(self.rest(), continues_word).len().max(first.len_utf8());
        let found: String = if first.is_control() {
            first.escape_debug().collect()
        } else {
            self.rest()[..length].chars().take(40).collect()
        };
        let note = if RESERVED.contains(&found.as_str()) { "the keyword " } else { "" };
        let is_fraction = (first == '/' || first == '.' && self.consumed == self.position)
            && self.rest()[1..]
                .trim_start_matches(|own| own == ' ' && first == '/')
                .starts_with(|own: char| own.is_ascii_digit());
        let fraction_hint =
            "; a comparison has only whole numbers, so write `x <= 2.5` as `2*x <= 5`";
        let hint = if is_fraction {
            fraction_hint.into()
        } else {
            keyword_hint(&found).unwrap_or_default()
        };
        let span = Span::new(self.position..self.position + length);
        Error::new(span, format!("expected {what}, found {note}`{found}`{hint}"))
    }

    /// A name with its place; `what` describes it if it is missing.
    pub(super) fn name(&mut self, what: &str) -> Result<Variable, Error> {
        let (start, word) = (self.position, self.word());
        if word.is_empty() || RESERVED.contains(&word) {
            return Err(self.expected(what));
        }
        self.advance(word.len());
        Ok(Variable { name: word.into(), span: self.since(start) })
    }

    pub(super) fn variable(&mut self) -> Result<Variable, Error> {
        self.name("a variable")
    }

    pub(super) fn number(&mut self, what: &str, limit: u32) -> Result<u32, Error> {
        if !self.sees_digit() {
            return Err(self.expected(what));
        }
        let start = self.position;
        let number = self.take_while(|c| c.is_ascii_digit()).parse().ok();
        number.filter(|&number| number <= limit).ok_or_else(|| {
            Error::new(self.since(start), format!("this number is beyond the limit of {limit}"))
        })
    }

    /// One or more items with commas between them.
    pub(super) fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Any number of items in parentheses.
    pub(super) fn parenthesised<T>(
        &mut self,
        item: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        self.expect("(", "to open a list")?;
        let items = if self.sees(")") { Vec::new() } else { self.list(item)? };
        self.expect(")", "or `,`")?;
        Ok(items)
    }

    /// A colour or an attribute, bare or quoted, and the `]` after it.
    pub(super) fn bracketed(&mut self, what: &str) -> Result<Name, Error> {
        let text = if self.rest().starts_with('"') {
            self.quoted()?.into()
        } else {
            match self.take_while(|c| !c.is_whitespace() && !"[]()\"#,;".contains(c)) {
                "" => return Err(self.expected(what)),
                bare => bare.into(),
            }
        };
        self.expect("]", &format!("after {what}"))?;
        Ok(text)
    }

    fn quoted(&mut self) -> Result<String, Error> {
        let mut text = String::new();
        let mut characters = self.rest().char_indices().skip(1);
        let error = |offset: usize, message: &str| {
            Error::new(Span::new(self.position + offset..self.position + offset + 1), message)
        };
        loop {
            match characters.next() {
                None | Some((_, '\n')) => return Err(error(0, "this quotation is never closed")),
                Some((offset, '"')) => {
                    self.advance(offset + 1);
                    return Ok(text);
                }
                Some((offset, '\\')) => text.push(match characters.next() {
                    Some((_, 'n')) => '\n',
                    Some((_, c @ ('"' | '\\'))) => c,
                    _ => return Err(error(offset, "expected `\"`, `\\` or `n` after `\\`")),
                }),
                Some((_, c)) => text.push(c),
            }
        }
    }
}

/// A remark for a keyword that is written as in another language.
pub(super) fn keyword_hint(found: &str) -> Option<String> {
    let keyword = match found {
        "&" => "and",
        "!" | "~" => "not",
        "implies" => "->",
        "iff" => "<->",
        "exist" => "exists",
        _ => RESERVED.iter().find(|word| **word != found && word.eq_ignore_ascii_case(found))?,
    };
    Some(format!(" (did you mean `{keyword}`?)"))
}
