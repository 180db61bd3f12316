//! Connectives, and the built-ins that enclose formulas.

use super::scanner::Scanner;

use crate::{Error, Form, Formula, Span, Step, limits};

/// What encloses the place being read. Both counts are limited on the way down, since the depth of
/// the tree is known only on the way back up.
#[derive(Clone, Copy, Default)]
pub(super) struct Depth {
    pub(super) constructs: usize,
    pub(super) parentheses: usize,
}

type Parsed = Result<Formula, Error>;

pub(super) fn located(form: Form, span: Span) -> Parsed {
    let formula = Formula::from(form).at(span);
    if formula.depth > limits::NESTING { Err(Error::too_deep(span)) } else { Ok(formula) }
}

/// The connectives, tightest first.
const CONNECTIVES: [&str; 4] = ["and", "or", "->", "<->"];

/// For each connective, the parts that wait for the end of its chain, and where each starts.
type Chains = [Vec<(usize, Formula)>; CONNECTIVES.len()];

impl Scanner<'_> {
    pub(super) fn whole_formula(&mut self) -> Parsed {
        self.formula(Depth::default())
    }

    /// Precedence takes a loop rather than a function for each connective, so that the deepest
    /// formula fits a small stack even in an unoptimised build.
    pub(super) fn formula(&mut self, depth: Depth) -> Parsed {
        let mut chains = Chains::default();
        loop {
            let start = self.position();
            let operand = self.operand(depth)?;
            if let Some(whole) = self.after_operand(&mut chains, start, operand)? {
                return Ok(whole);
            }
        }
    }

    /// Ends each chain that is tighter than the next connective, or all if none follows.
    fn after_operand(
        &mut self,
        chains: &mut Chains,
        mut start: usize,
        mut last: Formula,
    ) -> Result<Option<Formula>, Error> {
        for (connective, chain) in CONNECTIVES.into_iter().zip(chains) {
            if connective == "<->"
                && let Some((first, left)) = chain.pop()
            {
                (start, last) = (first, located(Form::Iff(left, last), self.since(first))?);
            }
            if self.eat(connective) {
                chain.push((start, last));
                return Ok(None);
            }
            if connective == "->" {
                while let Some((first, premise)) = chain.pop() {
                    start = first;
                    last = located(Form::Implies(premise, last), self.since(first))?;
                }
            } else if let Some(&(first, _)) = chain.first() {
                let parts = chain.drain(..).map(|(_, part)| part).chain([last]).collect();
                let join = if connective == "and" { Form::And } else { Form::Or };
                (start, last) = (first, located(join(parts), self.since(first))?);
            }
        }
        Ok(Some(last))
    }

    fn operand(&mut self, mut depth: Depth) -> Parsed {
        if depth.constructs.max(depth.parentheses) > limits::NESTING {
            return Err(Error::too_deep(Span::new(self.position()..self.position() + 1)));
        }
        if self.sees_comparison(depth) {
            let start = self.position();
            return located(self.comparison(depth)?, self.since(start));
        }
        if !self.eat("(") {
            depth.constructs += 1;
            return self.construct(depth);
        }
        depth.parentheses += 1;
        let inner = self.formula(depth)?;
        self.expect(")", "or a connective").map(|()| inner)
    }

    fn construct(&mut self, depth: Depth) -> Parsed {
        let start = self.position();
        let word = self.word();
        let form = if self.eat("not") {
            self.operand(depth).map(Form::Not)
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

    pub(super) fn body(&mut self, depth: Depth) -> Parsed {
        self.expect(".", "before the body")?;
        self.formula(depth)
    }

    fn partition(&mut self, depth: Depth) -> Result<Form, Error> {
        let mut domain = None;
        if self.eat("[") {
            let [binder] = self.exact_binders("the domain of a partition binds one element")?;
            domain = Some((binder, self.body(depth)?));
            self.expect("]", "or a connective")?;
        }
        Ok(Form::Partition(self.parenthesised(Self::variable)?, domain))
    }

    /// `[x, y: node | ψ. φ]`, where `| ψ` is optional if the steps may be restricted.
    pub(super) fn steps(
        &mut self,
        may_be_restricted: bool,
        depth: Depth,
    ) -> Result<(Step, Option<Formula>), Error> {
        self.eat("[");
        let [from, to] = self.exact_binders("a step binds two elements, as in `x, y: node`")?;
        let restricted = may_be_restricted && self.eat("|");
        let within = if restricted { Some(self.formula(depth)?) } else { None };
        let step = Step::new(from, to, self.body(depth)?);
        self.expect("]", "or a connective").map(|()| (step, within))
    }

    fn built_in(&mut self, word: &str, depth: Depth) -> Result<Form, Error> {
        let (step, within) = self.steps(word == "connected", depth)?;
        match word {
            "connected" => Ok(Form::Connected(step, within)),
            "acyclic" => Ok(Form::Acyclic(step)),
            "forest" => Ok(Form::Forest(step)),
            _ => self.reachable(step),
        }
    }

    pub(super) fn reachable(&mut self, step: Step) -> Result<Form, Error> {
        self.expect("(", "before the source and the target")?;
        let sources = self.variable()?;
        self.expect(",", "before the target")?;
        let targets = self.variable()?;
        self.expect(")", "after the target")?;
        Ok(Form::Reachable(step, sources, targets))
    }
}
