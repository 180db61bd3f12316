//! Connectives, quantifiers and the built-ins that enclose formulas.

use super::scanner::Scanner;
use crate::{Error, Form, Formula, Span, Step, limits};

/// How deeply operands may enclose each other. A level may come with parentheses around it.
pub(super) const RECURSION: usize = 2 * limits::NESTING;

type Parsed = Result<Formula, Error>;

fn located(form: Form, span: Span) -> Parsed {
    let mut formula = Formula::from(form);
    formula.span = span;
    if formula.depth > limits::NESTING {
        Err(Error::too_deep(span))
    } else {
        Ok(formula)
    }
}

impl Scanner<'_> {
    /// `depth` is the number of operands that enclose this formula.
    pub(super) fn formula(&mut self, depth: usize) -> Parsed {
        let start = self.position();
        let mut left = self.implication(depth)?;
        while self.eat("<->") {
            let right = self.implication(depth)?;
            left = located(Form::Iff(left, right), self.since(start))?;
        }
        Ok(left)
    }

    fn implication(&mut self, depth: usize) -> Parsed {
        let mut premises = Vec::new();
        loop {
            let start = self.position();
            let last = self.chain("or", Form::Or, |text| {
                text.chain("and", Form::And, |text| text.operand(depth + 1))
            })?;
            if !self.eat("->") {
                return premises
                    .into_iter()
                    .try_rfold(last, |conclusion, (start, premise)| {
                        located(Form::Implies(premise, conclusion), self.since(start))
                    });
            }
            premises.push((start, last));
        }
    }

    fn chain(
        &mut self,
        connective: &str,
        join: fn(Vec<Formula>) -> Form,
        part: impl Fn(&mut Self) -> Parsed,
    ) -> Parsed {
        let start = self.position();
        let first = part(self)?;
        if !self.sees(connective) {
            return Ok(first);
        }
        let mut parts = vec![first];
        while self.eat(connective) {
            parts.push(part(self)?);
        }
        located(join(parts), self.since(start))
    }

    fn operand(&mut self, depth: usize) -> Parsed {
        let start = self.position();
        if depth > RECURSION {
            return Err(Error::too_deep(Span::new(start..start + 1)));
        }
        if self.eat("(") {
            let inner = self.formula(depth)?;
            self.expect(")", "or a connective")?;
            return Ok(inner);
        }
        let word = self.word();
        let form = if self.eat("not") {
            self.operand(depth + 1).map(Form::Not)
        } else if self.sees("forall") || self.sees("exists") {
            self.quantifier(depth)
        } else if self.eat("partition") {
            self.partition(depth)
        } else if matches!(word, "connected" | "acyclic" | "forest" | "reachable")
            && self.eat_before(word, |ahead| ahead.sees("["))
        {
            self.built_in(word, depth)
        } else {
            self.atom()
        };
        located(form?, self.since(start))
    }

    fn body(&mut self, depth: usize) -> Parsed {
        self.expect(".", "before the body")?;
        self.formula(depth)
    }

    fn quantifier(&mut self, depth: usize) -> Result<Form, Error> {
        let start = self.position();
        if self.eat("forall") {
            return Ok(Form::Forall(self.binders()?, self.body(depth)?));
        }
        self.eat("exists");
        let Some((holds, quantity)) = self.comparison()? else {
            return Ok(Form::Exists(self.binders()?, self.body(depth)?));
        };
        let [binder] = self.exact_binders("a counting quantifier binds one element")?;
        let counting = Form::Counting(quantity, binder, self.body(depth)?);
        Ok(self.signed(holds, counting, start))
    }

    fn partition(&mut self, depth: usize) -> Result<Form, Error> {
        let mut domain = None;
        if self.eat("[") {
            let [binder] = self.exact_binders("the domain of a partition binds one element")?;
            domain = Some((binder, self.body(depth)?));
            self.expect("]", "or a connective")?;
        }
        Ok(Form::Partition(self.parenthesised(Self::variable)?, domain))
    }

    fn built_in(&mut self, word: &str, depth: usize) -> Result<Form, Error> {
        self.eat("[");
        let [from, to] = self.exact_binders("a step binds two elements, as in `x, y: node`")?;
        let restricted = word == "connected" && self.eat("|");
        let within = if restricted {
            Some(self.formula(depth)?)
        } else {
            None
        };
        let step = Step::new(from, to, self.body(depth)?);
        self.expect("]", "or a connective")?;
        match word {
            "connected" => Ok(Form::Connected(step, within)),
            "acyclic" => Ok(Form::Acyclic(step)),
            "forest" => Ok(Form::Forest(step)),
            _ => self.reachable(step),
        }
    }

    fn reachable(&mut self, step: Step) -> Result<Form, Error> {
        self.expect("(", "before the source and the target")?;
        let sources = self.variable()?;
        self.expect(",", "before the target")?;
        let targets = self.variable()?;
        self.expect(")", "after the target")?;
        Ok(Form::Reachable(step, sources, targets))
    }
}
