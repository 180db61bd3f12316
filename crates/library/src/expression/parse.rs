//! A recursive-descent parser. A power binds tighter than a sign, and from the right.

use std::str::FromStr;

use itertools::Itertools;
use mso_engine::semiring::Elementary;

use super::syntax::{Expression, Form, Node, beyond, placed};
use crate::error::quoted;
use crate::{Error, Result};

const MAX_LENGTH: usize = 100_000;
/// Of parentheses, signs and powers.
const MAX_NESTING: usize = 64;
const MAX_FUNCTIONS: usize = 256;

const FUNCTIONS: [(&str, Elementary); 10] = [
    ("sqrt", Elementary::Sqrt),
    ("exp", Elementary::Exp),
    ("log", Elementary::Log),
    ("ln", Elementary::Log),
    ("sin", Elementary::Sin),
    ("cos", Elementary::Cos),
    ("tan", Elementary::Tan),
    ("sinh", Elementary::Sinh),
    ("cosh", Elementary::Cosh),
    ("tanh", Elementary::Tanh),
];

struct Parser<'a> {
    text: &'a str,
    /// What is still to be read, from its first sign on.
    rest: &'a str,
    functions: usize,
}

impl FromStr for Expression {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.len() > MAX_LENGTH {
            return Err(beyond("a weight", format_args!("{MAX_LENGTH} characters")));
        }
        let mut parser = Parser { text, rest: text.trim_start(), functions: 0 };
        let root = parser.sum(0)?;
        if !parser.rest.is_empty() {
            return Err(parser.expected("one of + - * / ^"));
        }
        Ok(Expression { text: text.into(), root })
    }
}

fn is_in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

impl<'a> Parser<'a> {
    fn at(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        let found = spellings.iter().find(|sign| self.rest.starts_with(**sign));
        found.map(|sign| self.take(sign.len())).is_some()
    }

    fn expected(&self, what: &str) -> Error {
        let found = if self.rest.is_empty() { "the end".into() } else { quoted(self.rest) };
        placed(self.text, self.at(), Error::input(format!("expected {what}, but found {found}")))
    }

    /// Operands between the operators `plain` and `opposite`. Those after the second are `turned`.
    fn chain(
        &mut self,
        operand: impl Fn(&mut Self) -> Result<Node>,
        [plain, opposite]: [&[&str]; 2],
        turned: fn(Box<Node>) -> Form,
        all: fn(Vec<Node>) -> Form,
    ) -> Result<Node> {
        let (start, mut operands) = (self.at(), vec![operand(self)?]);
        loop {
            let at = self.at();
            if self.eat(plain) {
                operands.push(operand(self)?);
            } else if self.eat(opposite) {
                operands.push(Node { at, form: turned(operand(self)?.into()) });
            } else if operands.len() == 1 {
                return Ok(operands.remove(0));
            } else {
                return Ok(Node { at: start, form: all(operands) });
            }
        }
    }

    fn sum(&mut self, depth: usize) -> Result<Node> {
        let product = |this: &mut Self| {
            this.chain(|this| this.signed(depth), [&["*"], &["/"]], Form::Inverse, Form::Product)
        };
        self.chain(product, [&["+"], &["-", "−"]], Form::Negative, Form::Sum)
    }

    fn signed(&mut self, depth: usize) -> Result<Node> {
        let at = self.at();
        if depth > MAX_NESTING {
            return Err(placed(self.text, at, beyond("the nesting", MAX_NESTING)));
        }
        if self.eat(&["+"]) {
            return self.signed(depth + 1);
        }
        if self.eat(&["-", "−"]) {
            return Ok(Node { at, form: Form::Negative(self.signed(depth + 1)?.into()) });
        }
        let (base, at) = (self.atom(depth)?, self.at());
        match self.eat(&["^", "**"]) {
            true => Ok(Node { at, form: Form::Power([base, self.signed(depth + 1)?].into()) }),
            false => Ok(base),
        }
    }

    fn parenthesised(&mut self, depth: usize) -> Result<Node> {
        let inner = self.sum(depth + 1)?;
        if self.eat(&[")"]) { Ok(inner) } else { Err(self.expected("one of + - * / ^ or `)`")) }
    }

    fn atom(&mut self, depth: usize) -> Result<Node> {
        let (text, at) = (self.text, self.at());
        let form = match self.rest.chars().next() {
            _ if self.eat(&["("]) => return self.parenthesised(depth),
            Some('[') => {
                let end = self
                    .rest
                    .find(']')
                    .ok_or_else(|| placed(text, at, Error::input("this bracket is not closed")))?;
                Form::Attribute(self.take(end + 1)[1..end].into())
            }
            Some('0'..='9' | '.') => {
                let number = self.take(number_length(self.rest)).parse();
                Form::Number(Box::new(number.map_err(|error| placed(text, at, error))?))
            }
            Some(first) if first.is_alphabetic() || first == '_' => {
                match self.take(self.rest.find(|c| !is_in_word(c)).unwrap_or(self.rest.len())) {
                    name if self.eat(&["("]) => self.call(name, at, depth)?,
                    unit @ ("i" | "j") => Form::Number(Box::new(unit.parse()?)),
                    "pi" => Form::Pi,
                    name => Form::Word(name.into()),
                }
            }
            _ => return Err(self.expected("a number, a name or `(`")),
        };
        Ok(Node { at, form })
    }

    fn call(&mut self, name: &str, at: usize, depth: usize) -> Result<Form> {
        self.functions += 1;
        let fault = match FUNCTIONS.iter().find(|own| own.0 == name) {
            _ if self.functions > MAX_FUNCTIONS => beyond("the number of functions", MAX_FUNCTIONS),
            Some(&(_, function)) => {
                return Ok(Form::Applied(function, self.parenthesised(depth)?.into()));
            }
            None if name == "zeta" => return Ok(Form::Zeta(self.parenthesised(depth)?.into())),
            None => Error::input(format!(
                "{} is not a function; they are {} and zeta",
                quoted(name),
                FUNCTIONS.iter().map(|own| own.0).format(", ")
            )),
        };
        Err(placed(self.text, at, fault))
    }
}

/// The bytes of the decimal at the start, with any exponent and imaginary unit.
fn number_length(text: &str) -> usize {
    let mut rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
    let exponent =
        rest.strip_prefix(['e', 'E']).map(|own| own.strip_prefix(['+', '-']).unwrap_or(own));
    if let Some(digits) = exponent.filter(|own| own.starts_with(|c: char| c.is_ascii_digit())) {
        rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
    }
    let unit = rest.strip_prefix(['i', 'j']).filter(|after| !after.starts_with(is_in_word));
    text.len() - unit.unwrap_or(rest).len()
}
