//! The words and signs of DOT.

use std::borrow::Cow;

use crate::error::{Error, Result, bail, quoted};

const KEYWORDS: [&str; 6] = ["strict", "graph", "digraph", "subgraph", "node", "edge"];
const SIGNS: [&str; 10] = ["--", "->", ";", "[", "]", "=", ",", "{", "}", ":"];

#[derive(PartialEq)]
enum Token<'a> {
    /// A keyword in lower case, or a sign.
    Fixed(&'static str),
    Id(Cow<'a, str>),
    End,
}

pub(super) struct Tokens<'a> {
    text: &'a str,
    next: Token<'a>,
    /// Where `next` starts and ends.
    pub(super) offset: usize,
    end: usize,
}

impl<'a> Tokens<'a> {
    /// [`Self::advance`] finds the first token.
    pub(super) fn new(text: &'a str) -> Self {
        Tokens { text, next: Token::End, offset: 0, end: 0 }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.next == Token::End
    }

    pub(super) fn is_at(&self, fixed: &str) -> bool {
        matches!(self.next, Token::Fixed(next) if next == fixed)
    }

    /// Takes a keyword or a sign, if it comes next.
    pub(super) fn take(&mut self, fixed: &str) -> Result<bool> {
        if self.is_at(fixed) { self.advance().map(|()| true) } else { Ok(false) }
    }

    pub(super) fn expect(&mut self, fixed: &str) -> Result<()> {
        if self.take(fixed)? { Ok(()) } else { Err(self.unexpected(&format!("`{fixed}`"))) }
    }

    pub(super) fn take_id(&mut self) -> Result<Option<Cow<'a, str>>> {
        let Token::Id(id) = &mut self.next else { return Ok(None) };
        let id = std::mem::take(id);
        self.advance().map(|()| Some(id))
    }

    pub(super) fn expect_id(&mut self, wanted: &str) -> Result<Cow<'a, str>> {
        self.take_id()?.ok_or_else(|| self.unexpected(wanted))
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Error {
        let found = match &self.next {
            Token::Fixed(fixed) => quoted(fixed),
            Token::Id(id) => quoted(id),
            Token::End => "the end of the file".into(),
        };
        Error::new(format!("expected {wanted}, found {found}"))
    }

    pub(super) fn advance(&mut self) -> Result<()> {
        let rest = self.skip_blanks()?;
        let Some(&first) = rest.as_bytes().first() else {
            self.next = Token::End;
            return Ok(());
        };
        self.offset = self.end;
        self.next = match first {
            b'"' => Token::Id(self.joined_strings()?),
            b'<' => Token::Id(self.markup()?.into()),
            b'0'..=b'9' => Token::Id(self.numeral()?.into()),
            _ if is_in_name(first) => {
                let name =
                    self.cut(rest.chars().take_while(|&c| is_letter(c)).map(char::len_utf8).sum());
                let keyword = KEYWORDS.iter().find(|keyword| keyword.eq_ignore_ascii_case(name));
                keyword.map_or(Token::Id(name.into()), |keyword| Token::Fixed(keyword))
            }
            _ if let Some(sign) = SIGNS.iter().find(|sign| rest.starts_with(**sign)) => {
                self.cut(sign.len());
                Token::Fixed(sign)
            }
            _ => Token::Id(self.numeral()?.into()),
        };
        Ok(())
    }

    fn rest(&self) -> &'a str {
        &self.text[self.end..]
    }

    fn cut(&mut self, length: usize) -> &'a str {
        let piece = &self.rest()[..length];
        self.end += length;
        piece
    }

    fn skip_blanks(&mut self) -> Result<&'a str> {
        loop {
            let rest = self.rest().trim_start();
            self.end = self.text.len() - rest.len();
            self.end += match rest.as_bytes() {
                [b'#', ..] | [b'/', b'/', ..] => rest.find('\n').unwrap_or(rest.len()),
                [b'/', b'*', ..] => match rest[2..].find("*/") {
                    Some(length) => length + 4,
                    None => {
                        self.offset = self.end;
                        bail!("a comment is not closed")
                    }
                },
                _ => return Ok(rest),
            };
        }
    }

    /// Graphviz would split `2a` into two names, which nobody means. An exponent is let through,
    /// as programs write weights so.
    fn numeral(&mut self) -> Result<&'a str> {
        let bytes = self.rest().as_bytes();
        let is_part = |&place: &usize| match bytes[place] {
            b'-' | b'+' if place > 0 => {
                b"eE".contains(&bytes[place - 1])
                    && bytes.get(place + 1).is_some_and(u8::is_ascii_digit)
            }
            byte => byte == b'-' || byte == b'.' || byte.is_ascii() && is_in_name(byte),
        };
        let length = (0..bytes.len()).take_while(is_part).count();
        let (numeral, after) = self.rest().split_at(length);
        if !crate::fields::is_number(numeral) || after.starts_with(is_letter) {
            let word = self.rest().split_whitespace().next().unwrap_or_default();
            bail!("{} is neither a name nor a number; put it in quotation marks", quoted(word));
        }
        Ok(self.cut(length))
    }

    /// `"one" + "two"`
    fn joined_strings(&mut self) -> Result<Cow<'a, str>> {
        let mut text = self.string()?;
        while self.skip_blanks()?.starts_with('+') {
            self.cut(1);
            if !self.skip_blanks()?.starts_with('"') {
                bail!("expected a quoted string after `+`");
            }
            text.to_mut().push_str(&self.string()?);
        }
        Ok(text)
    }

    /// A backslash escapes only a quotation mark or a line break, and otherwise stays.
    fn string(&mut self) -> Result<Cow<'a, str>> {
        self.cut(1);
        let mut text = Cow::from("");
        loop {
            let Some(length) = self.rest().find(['"', '\\']) else {
                bail!("a quotation mark is not closed")
            };
            text += self.cut(length);
            match self.rest().as_bytes() {
                [b'"', ..] => break,
                [_, b'"', ..] => text += &self.cut(2)[1..],
                [_, b'\n', ..] => _ = self.cut(2),
                [_, b'\\', ..] => text += self.cut(2),
                _ => text += self.cut(1),
            }
        }
        self.cut(1);
        Ok(text)
    }

    /// `<…>`, with matched angle brackets inside.
    fn markup(&mut self) -> Result<&'a str> {
        let mut depth = 0usize;
        let last = self.rest().bytes().position(|byte| {
            depth = depth + usize::from(byte == b'<') - usize::from(byte == b'>');
            depth == 0
        });
        let Some(last) = last else { bail!("a `<` is not closed") };
        Ok(&self.cut(last + 1)[1..last])
    }
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

fn is_letter(c: char) -> bool {
    if c.is_ascii() { is_in_name(c as u8) } else { !c.is_whitespace() }
}
