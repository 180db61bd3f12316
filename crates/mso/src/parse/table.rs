//! Tables: full, listed or described.

use super::is_name;
use super::scanner::Scanner;
use crate::arithmetic::{Expression, Unknown};
use crate::group::Group;
use crate::shorthand::{Short, unknowns_in};
use crate::{Error, Form, Formula, Table, Variable, limits};

impl Scanner<'_> {
    pub(super) fn table(&mut self) -> Result<Table, Error> {
        let name = self.name("a name for the table")?;
        if self.eat("=") {
            return self.group(name);
        }

        let sizes =
            self.parenthesised(|text| text.natural("a number of labels", limits::LABELS))?;
        let mut table = Table::written(name.name.clone(), sizes.clone(), None);
        if self.eat("=") {
            self.expect("{", "before the tuples")?;
            let mut ahead = *self;
            ahead.eat("(");
            table = if is_name(ahead.word()) && !ahead.sees_number() {
                self.description(table)?
            } else {
                Table::written(name.name, sizes, Some(self.tuples(&table)?))
            };
        }
        table.span = name.span;
        Ok(table)
    }

    /// The rest of `table times = group S3`.
    fn group(&mut self, name: Variable) -> Result<Table, Error> {
        self.expect("group", "here, or the sizes of the table before the `=`")?;
        let is_part =
            |c: char| c.is_ascii_alphanumeric() || c.is_whitespace() || "(),[]".contains(c);
        let (start, rest) = (self.position(), self.rest());
        let text = rest[..rest.find(|c| !is_part(c)).unwrap_or(rest.len())].trim_end();
        self.advance(text.len());
        let group = Group::parse(text).map_err(|fault| fault.at(self.since(start)))?;
        let mut table = Table::of_group(name.name, &group);
        table.span = name.span;
        Ok(table)
    }

    /// `(a, b, …)`, where a single item needs no parentheses.
    fn tuple<T>(&mut self, item: impl Fn(&mut Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        if self.sees("(") { self.parenthesised(item) } else { Ok(vec![item(self)?]) }
    }

    fn tuples(&mut self, table: &Table) -> Result<Vec<Vec<Expression>>, Error> {
        let mut tuples = Vec::new();
        while !self.eat("}") {
            let start = self.position();
            let tuple = self.tuple(|text| text.natural("a label", limits::LABELS))?;
            if let Some(labels) = crate::table::literals(&tuple).filter(|_| !table.is_open()) {
                crate::check::tuple_fits(table, &labels, self.since(start))?;
            }
            tuples.push(tuple);
            if !self.sees("}") {
                self.expect(",", "or `}`")?;
            }
        }
        Ok(tuples)
    }

    /// The rest of `{(i, j) | i < j}`.
    fn description(&mut self, table: Table) -> Result<Table, Error> {
        let start = self.position();
        let names = self.tuple(Self::variable)?;
        let distinct: rustc_hash::FxHashSet<_> = names.iter().collect();
        if names.len() != table.sizes().len() || distinct.len() != names.len() {
            let message = format!("each position of `{}` needs a name of its own", table.name());
            return Err(Error::new(self.since(start), message));
        }
        self.expect("|", "before the condition")?;
        let condition = self.with_coordinates(&names, |text| text.whole_formula())?;
        check_description(&condition)?;
        self.expect("}", "or a connective")?;
        Ok(table.described(names, condition))
    }
}

fn check_description(condition: &Formula) -> Result<(), Error> {
    let is_allowed = match condition.form() {
        Form::Constant(_) | Form::Not(_) | Form::And(_) | Form::Or(_) => true,
        Form::Implies(..) | Form::Iff(..) => true,
        Form::Shorthand(shorthand) => {
            matches!(&*shorthand.0, Short::Compare(left, right) if unknowns_in(left, right).all(|each| matches!(each, Unknown::Number(_) | Unknown::Coordinate(..))))
        }
        _ => false,
    };
    if !is_allowed {
        let message = "a table is described by comparisons of its own positions, and connectives";
        return Err(Error::new(condition.span, message));
    }
    condition.form().parts().try_for_each(check_description)
}
