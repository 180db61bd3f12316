//! Sums over appearances, and products round a triangle.

use super::scanner::Scanner;
use crate::shorthand::{Appearances, Ends, Product, Short};
use crate::{Error, Form};

impl Scanner<'_> {
    /// Whether a word such as `degree`, `sum` or `signed` comes next, and not a name of the formula's own.
    pub(super) fn sees_sum(mut self) -> bool {
        let word = self.word();
        if !Appearances::WORDS.contains(&word) || !self.eat(word) {
            return false;
        }
        self.sees("[")
            || !self.is_defined(word)
                && !self.is_attribute(word)
                && self.eat("(")
                && self.variable().is_ok()
                && (self.sees(",") || self.sees(")") && !self.is_bound(word))
    }

    /// `sum[01 23](e, c = 1)`
    pub(super) fn appearances(&mut self) -> Result<Appearances, Error> {
        let word = self.variable()?.name;
        let mut places = Vec::new();
        let has_places = self.eat("[");
        while has_places && (places.is_empty() || !self.eat("]")) {
            let digits = self.take_while(|c| c.is_ascii_alphanumeric()).chars();
            let mut place: Vec<_> = digits.filter_map(|c| Some(c.to_digit(36)? as u8)).collect();
            if place.is_empty() {
                return Err(self.expected("some vertices, as in `[01 23]`"));
            }
            place.sort_unstable();
            places.push(place);
            self.eat(",");
        }
        self.expect("(", "before the face")?;
        let face = self.name("a face")?;
        let terms = self.eat(",").then(|| self.members()).transpose()?;
        self.expect(")", "to end the sum")?;
        let is_spelt = |ends: &Ends| *ends != Ends::Both || terms.is_some() && !has_places;
        let ends = Ends::ALL.into_iter().find(|ends| *ends.word() == *word).filter(is_spelt);
        Ok(Appearances { is_signed: &*word == "signed", ends, places, face, terms })
    }

    /// The rest of `product[times](t, g) = 0`, after its first word.
    pub(super) fn product_round_triangle(&mut self) -> Result<Form, Error> {
        self.eat("[");
        let table = self.name("the table of a group")?;
        self.expect("]", "after the table")?;
        self.expect("(", "before the triangle")?;
        let triangle = self.name("a triangle")?;
        self.expect(",", "and a labelling of the edges")?;
        let labelling = self.name("a labelling")?;
        self.expect(")", "after the labelling")?;
        let condition = self.required_bound()?;
        Ok(Short::Product(Product { table, triangle, labelling, condition }).into())
    }
}
