//! A program as text. Shared subformulas are written out each time.

use std::fmt::{self, Display};

use itertools::Itertools;

use super::logic::{Logic, Node, Set, Source, Summand, Term, Var};
use super::program::Program;
use crate::base::Test;

impl Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |term| self.logic.text(term);
        for (number, source) in self.logic.relations.iter().enumerate() {
            match source {
                Source::Base(relation) => writeln!(f, "R{number} = {}", relation.symbol())?,
                Source::Digit(scale, _, digit) => {
                    writeln!(f, "R{number} = digit {digit} of {}", scale.name)?
                }
                Source::Query(query) => {
                    writeln!(f, "R{number}({}) = {}", listed(&query.vars), text(query.term))?;
                }
            }
        }
        for fusion in &self.fusions {
            let sets = fusion.sets.iter().map(|set| format!("S{}", set.0)).join(", ");
            writeln!(f, "fusion: {sets}")?;
        }
        self.clauses.iter().try_for_each(|clause| writeln!(f, "clause: {}", text(clause.term)))?;
        for path in &self.paths {
            writeln!(f, "{:?}({}): {}", path.kind, listed(&[path.from, path.to]), text(path.step))?;
        }
        self.weighings.iter().try_for_each(|weighing| {
            let (guard, atom) =
                (text(weighing.guard), self.logic.atom(weighing.table, &weighing.labels));
            writeln!(f, "weigh: {guard}. {atom}")
        })
    }
}

impl Program {
    /// The start of a clause as it was written, on one line. Paths are numbered after the others.
    pub(crate) fn source(&self, clause: usize) -> String {
        const MAX_CHARS: usize = 120;
        let of_path = || &self.paths[clause - self.clauses.len()].expansion;
        let clause = self.clauses.get(clause).unwrap_or_else(of_path);
        let line = clause.source.to_string().split_whitespace().join(" ");
        match line.char_indices().nth(MAX_CHARS) {
            Some((end, _)) => format!("{} …", &line[..end]),
            None => line,
        }
    }
}

fn listed(vars: &[Var]) -> String {
    vars.iter().map(|var| format!("x{}", var.0)).join(", ")
}

impl Logic {
    fn text(&self, term: Term) -> String {
        let all =
            |terms: &[Term], separator| terms.iter().map(|&term| self.text(term)).join(separator);
        let text = match self.node(term) {
            Node::True => "true".into(),
            Node::And(terms) => format!("({})", all(terms, " ∧ ")),
            Node::Tally(test, terms) => format!("{test:?}[{}]", all(terms, ", ")),
            Node::Count(Test::SOME, var, body) => format!("∃x{}. {}", var.0, self.text(*body)),
            Node::Count(test, var, body) => format!("{test:?} x{}. {}", var.0, self.text(*body)),
            Node::Sum(test, summands, bodies) => {
                let summand = |(own, &body): (&Summand, _)| {
                    format!("{}·#{}. {}", own.weight, listed(own.var.as_slice()), self.text(body))
                };
                format!("{test:?}[{}]", summands.iter().zip(bodies).map(summand).join(" + "))
            }
            Node::Choose(sets, body) => {
                format!("∃S{}. {}", sets.iter().map(|set| set.0).join(", S"), self.text(*body))
            }
            Node::Equal(x, y) => format!("(x{} = x{})", x.0, y.0),
            Node::Fact(relation, vars) => format!("R{relation}({})", listed(vars)),
            Node::Label(set, var, _) if self.label_count(*set) == 2 => {
                format!("S{}(x{})", set.0, var.0)
            }
            Node::Label(set, var, label) => format!("(S{}(x{}) = {label})", set.0, var.0),
            Node::Allowed(table, labels) => self.atom(*table, labels),
        };
        if term.is_negated() { format!("¬{text}") } else { text }
    }

    fn atom(&self, table: u32, labels: &[(Set, Var)]) -> String {
        let labels = labels.iter().map(|(set, var)| format!("S{}(x{})", set.0, var.0)).join(", ");
        format!("{}({labels})", self.tables[table as usize].name())
    }
}
