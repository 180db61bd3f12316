//! Arithmetic, and the shorthands that enclose no formula.

use std::fmt::{self, Display, Formatter};

use crate::Name;
use crate::arithmetic::{Condition, Expression, Operation, Unknown};
use crate::linear::{Components, Counted};
use crate::shorthand::{Appearances, Measure, Members, Product, Ranging, Short};

/// Writes an operand of an operation, in parentheses unless it binds more tightly.
fn operand(out: &mut Formatter<'_>, operand: &Expression, of: Operation) -> fmt::Result {
    let is_loose = |operation| Operation::LOOSE.contains(operation);
    match operand {
        Expression::Chain(_, rest) if is_loose(&rest[0].0) || !is_loose(&of) => {
            write!(out, "({operand})")
        }
        _ => operand.fmt(out),
    }
}

impl Display for Expression {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Expression::Literal(number) => number.fmt(out),
            Expression::Unknown(Unknown::Label(label) | Unknown::Attribute(label)) => {
                label.fmt(out)
            }
            Expression::Unknown(Unknown::Measure(measure)) => measure.fmt(out),
            Expression::Unknown(Unknown::Sum(sum)) => sum.fmt(out),
            Expression::Unknown(Unknown::Number(name) | Unknown::Coordinate(_, name)) => {
                name.fmt(out)
            }
            Expression::Negated(inner) => {
                out.write_str("-")?;
                operand(out, inner, Operation::Multiply)
            }
            Expression::Absolute(inner) => write!(out, "abs({inner})"),
            Expression::Chain(first, rest) => {
                operand(out, first, rest[0].0)?;
                rest.iter().try_for_each(|(operation, right)| {
                    write!(out, " {} ", operation.sign())?;
                    operand(out, right, *operation)
                })
            }
        }
    }
}

impl Condition {
    /// With `gap` after its sign: `|X| >= 2`, but `exists>=2`.
    pub(super) fn text(&self, gap: &str) -> String {
        let modulus = self.modulus.as_ref().map(|modulus| match modulus.to_string() {
            // Only a number or a parenthesis shows that `mod` is not a name.
            text if text.starts_with('-') || text.starts_with("abs(") => format!(" mod ({text})"),
            text => format!(" mod {text}"),
        });
        format!("{}{gap}{}{}", self.comparator.sign(), self.bound, modulus.unwrap_or_default())
    }
}

impl Display for Members {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.variable.fmt(out)?;
        self.label.iter().try_for_each(|label| write!(out, " = {label}"))
    }
}

impl Display for Appearances {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(self.word())?;
        if !self.places.is_empty() {
            let places: Vec<_> = self.places.iter().map(|place| super::digits(place)).collect();
            write!(out, "[{}]", places.join(" "))?;
        }
        write!(out, "({}", self.face)?;
        self.terms.iter().try_for_each(|terms| write!(out, ", {terms}"))?;
        out.write_str(")")
    }
}

fn total(out: &mut Formatter<'_>, attribute: Option<&Name>, set: impl Display) -> fmt::Result {
    match attribute {
        Some(attribute) => write!(out, "sum[{}]({set})", super::Text(attribute)),
        None => write!(out, "|{set}|"),
    }
}

impl Display for crate::Total {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        total(out, self.attribute(), &self.members)
    }
}

impl Display for Measure {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let attribute = self.attribute();
        let (graph, condition) = match self {
            Measure::Members(_, members) => return total(out, attribute, members),
            Measure::Among(_, [element, set], body) => {
                return total(out, attribute, format_args!("{{{element} in {set} | {body}}}"));
            }
            Measure::Counted(Counted::Elements(_, binder, body)) => {
                return total(out, attribute, format_args!("{{{binder} | {body}}}"));
            }
            Measure::Subgraph(first, second, condition) => {
                let second = second.as_ref().map(|arcs| format!(", {arcs}")).unwrap_or_default();
                (format!("({first}{second})"), condition.as_ref().map(|(set, body)| (set, body)))
            }
            Measure::Counted(Counted::Components(Components { step, within, condition })) => {
                let within =
                    within.as_ref().map(|within| format!(" | ({within})")).unwrap_or_default();
                let graph = format!("[{}, {}{within}. {}]", step.from, step.to, step.holds);
                (graph, condition.as_ref().map(|(set, body)| (&set.variable, body)))
            }
        };
        match condition {
            Some((set, body)) => write!(out, "|{{{set} in components{graph} | {body}}}|"),
            None => write!(out, "components{graph}"),
        }
    }
}

impl Display for Ranging {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Ranging::Over(binder) => binder.fmt(out),
            Ranging::In(element, set) => write!(out, "{element} in {set}"),
        }
    }
}

/// For a quantifier, only the part before its binders or its body.
impl Display for Short {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        use crate::shorthand::Quantifier::*;
        match self {
            Short::Quantified(Forall, ..) => out.write_str("forall "),
            Short::Quantified(Exists, ..) => out.write_str("exists "),
            Short::Quantified(Counting(condition), ..) => {
                write!(out, "exists{} ", condition.text(""))
            }
            Short::Range(quantifier, index, [first, last], _) => {
                write!(
                    out,
                    "{} {index} in {first}..{last}",
                    if *quantifier == Forall { "forall" } else { "exists" }
                )
            }
            Short::Size(members, size) => write!(out, "|{members}| {}", size.text(" ")),
            Short::Degree(ends, node, arcs, degree) => {
                write!(out, "{}({node}, {arcs}) {}", ends.word(), degree.text(" "))
            }
            Short::Compare(left, right) => write!(out, "{left} {}", right.text(" ")),
            Short::Connected(members, None) => write!(out, "connected({members})"),
            Short::Connected(nodes, Some(arcs)) => write!(out, "connected({nodes}, {arcs})"),
            Short::Forest(members) => write!(out, "forest({members})"),
            Short::Boundary(face) => write!(out, "boundary({face})"),
            Short::Orientation(set) => write!(out, "orientation({set})"),
            Short::Product(Product { table, triangle, labelling, condition }) => {
                write!(out, "product[{table}]({triangle}, {labelling}) {}", condition.text(" "))
            }
        }
    }
}
