//! Printing. The text of a checked problem parses back to an equal problem.

mod formula;
mod layout;
mod shorthand;

use std::fmt::{self, Display, Formatter, Write};

use num_traits::{Signed, Zero};

use crate::objective::Monomial;
use crate::parse::continues_word;
use crate::shorthand::{Measure, Members};
use crate::{
    Binder, Definition, Direction, Form, Formula, Kind, Label, Objective, Placement, Problem, Sort,
    Symbol, Table, Variable, Weighing,
};
use layout::{Breaks, Layout};

/// The text of a formula file, in lines of about 100 columns and without a final newline.
impl Display for Problem {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if let Some(dimension) = self.dimension() {
            writeln!(out, "dimension {dimension};")?;
        }
        if !self.numbers().is_empty() {
            item(out, |layout| {
                layout.text("given ");
                layout.separated(self.numbers());
                layout.text(": number");
            })?;
            writeln!(out)?;
        }
        for attribute in self.declared_attributes() {
            writeln!(out, "given {attribute} -> number;")?;
        }
        for table in self.tables() {
            writeln!(out, "{table}")?;
        }
        for definition in self.definitions() {
            writeln!(out, "{definition}")?;
        }
        for (word, binders) in [("given ", self.given()), ("free ", self.free())] {
            for alike in binders.chunk_by(same_type) {
                item(out, |layout| {
                    layout.text(word);
                    layout.binders(alike);
                })?;
                writeln!(out)?;
            }
        }
        if let Some(objective) = self.objective() {
            writeln!(out, "{objective}")?;
        }
        for weighing in self.weighings() {
            writeln!(out, "{weighing}")?;
        }
        for (name, measure) in self.weighed_measures() {
            writeln!(out, "weigh {name}: {measure};")?;
        }
        self.formula().fmt(out)
    }
}

/// Anything nested beyond [`limits::NESTING`](crate::limits::NESTING) is printed as `…`.
impl Display for Formula {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let mut layout = Layout::default();
        layout.formula(self);
        layout.write(out)
    }
}

fn item(out: &mut Formatter<'_>, fill: impl FnOnce(&mut Layout)) -> fmt::Result {
    let mut layout = Layout::default();
    layout.group(2, Breaks::AsNeeded, fill);
    layout.text(';');
    layout.write(out)
}

impl Display for Definition {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        item(out, |layout| {
            layout.text(format_args!("def {}", self.name()));
            if !self.parameters().is_empty() {
                layout.text('(');
                layout.binders(self.parameters());
                layout.text(')');
            }
            layout.text(" =");
            layout.space();
            layout.formula(self.body());
        })
    }
}

pub(crate) fn tuple(labels: &[impl Display]) -> String {
    format!("({})", labels.iter().map(ToString::to_string).collect::<Vec<_>>().join(", "))
}

impl Display for Table {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        item(out, |layout| {
            if let Some(group) = self.group_name() {
                return layout.text(format_args!("table {} = group {group}", self.name()));
            }
            let open = self.open.as_deref();
            let sizes = open.map_or_else(|| tuple(self.sizes()), |open| tuple(&open.sizes));
            layout.text(format_args!("table {}{sizes}", self.name()));
            if self.is_full() {
                return;
            }
            layout.text(" =");
            layout.space();
            if let Some((names, condition)) = self.description() {
                layout.text(format_args!("{{{} | ", tuple(names)));
                layout.formula(condition);
                layout.text('}');
            } else if let Some(tuples) = open.and_then(|open| open.tuples.as_ref()) {
                layout.list('{', tuples.iter().map(|labels| tuple(labels)), '}');
            } else {
                layout.list('{', self.tuples().map(|labels| tuple(&labels)), '}');
            }
        })
    }
}

impl Display for Weighing {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        item(out, |layout| {
            layout.text("weigh ");
            layout.binders(self.binders());
            if !matches!(self.guard().form(), Form::Constant(true)) {
                layout.guard(self.guard());
            }
            layout.text('.');
            layout.space();
            layout.text(self.table());
            layout.list('(', self.labels(), ')');
        })
    }
}

impl Display for Objective {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        item(out, |layout| {
            layout.text(match self.direction() {
                Direction::Minimise => "minimise",
                Direction::Maximise => "maximise",
            });
            let size = |set: &Variable| Measure::Members(None, Members::of(set.clone()));
            let sizes = self.terms().iter().map(|(number, set)| (number.clone(), Some(size(set))));
            let totals = self.totals().iter().cloned().map(|(number, total)| {
                (number, Some(Measure::Members(total.attribute, total.members)))
            });
            let closed =
                |(coefficient, measure)| Monomial { coefficient, numbers: vec![], measure };
            let mut terms: Vec<_> = sizes.chain(totals).map(closed).collect();
            terms.extend_from_slice(&self.open);
            if terms.is_empty() || !self.constant().is_zero() {
                terms.push(closed((self.constant().clone(), None)));
            }
            for (position, term) in terms.iter().enumerate() {
                layout.space();
                layout.text(match (position, term.coefficient.is_negative()) {
                    (0, false) => "",
                    (0, true) => "-",
                    (_, false) => "+ ",
                    (_, true) => "- ",
                });
                layout.text(unsigned(term));
            }
        })
    }
}

fn unsigned(term: &Monomial) -> String {
    let mut text = term.coefficient.abs().to_string();
    for (number, divides) in &term.numbers {
        text += &format!("{}{number}", if *divides { '/' } else { '*' });
    }
    text.extend(term.measure.iter().map(|measure| format!("*{measure}")));
    text.strip_prefix("1*").unwrap_or(&text).to_owned()
}

fn same_type(left: &Binder, right: &Binder) -> bool {
    (left.sort, left.kind, &left.labels) == (right.sort, right.kind, &right.labels)
}

/// What follows the colon of a binder.
pub(crate) fn type_name(sort: Sort, kind: Kind) -> String {
    match kind {
        Kind::Element => sort.to_string(),
        Kind::Set => format!("set {sort}"),
        Kind::Labelling(0) => format!("{sort} -> …"),
        Kind::Labelling(labels) => format!("{sort} -> {labels}"),
    }
}

impl Layout {
    fn separated(&mut self, items: impl IntoIterator<Item = impl Display>) {
        self.group(0, Breaks::AsNeeded, |layout| {
            for (position, item) in items.into_iter().enumerate() {
                if position > 0 {
                    layout.text(',');
                    layout.space();
                }
                layout.text(item);
            }
        });
    }

    fn list(&mut self, open: char, items: impl IntoIterator<Item = impl Display>, close: char) {
        self.text(open);
        self.separated(items);
        self.text(close);
    }

    fn binders(&mut self, binders: &[Binder]) {
        self.separated(binders.iter().enumerate().map(|(position, binder)| {
            match binders.get(position + 1) {
                Some(next) if same_type(binder, next) => binder.name().to_string(),
                _ => binder.to_string(),
            }
        }));
    }
}

impl Display for Binder {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match (&self.labels, self.kind) {
            (Some(labels), _) => write!(out, "{}: {} -> {labels}", self.name(), self.sort),
            (_, Kind::Labelling(labels)) => {
                write!(out, "{}: {} -> {labels}", self.name(), self.sort)
            }
            _ => write!(out, "{}: {}", self.name(), type_name(self.sort, self.kind)),
        }
    }
}

impl Display for Variable {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&self.name)
    }
}

impl Display for Label {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{}({})", self.labelling, self.element)
    }
}

impl Display for Sort {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Sort::Node => "node",
            Sort::Arc => "arc",
            Sort::Face(0) => "vertex",
            Sort::Face(1) => "edge",
            Sort::Face(2) => "triangle",
            Sort::Face(3) => "tetrahedron",
            Sort::Face(dimension) => return write!(out, "face{dimension}"),
            Sort::Simplex => "simplex",
            Sort::Facet => "facet",
            Sort::Crossing => "crossing",
            Sort::Strand => "strand",
        })
    }
}

fn digits(vertices: &[u8]) -> String {
    vertices.iter().map(|&v| char::from_digit(v.into(), 36).unwrap_or('?')).collect()
}

/// The symbol without its arguments: `adj[red]`, `<=[01]`.
impl Display for Symbol {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Symbol::Incident => out.write_str("inc"),
            Symbol::Adjacent(None) => out.write_str("adj"),
            Symbol::Adjacent(Some(colour)) => write!(out, "adj[{}]", Text(colour)),
            Symbol::Colour(colour) => write!(out, "col[{}]", Text(colour)),
            Symbol::Tail => out.write_str("tail"),
            Symbol::Head => out.write_str("head"),
            Symbol::To => out.write_str("to"),
            Symbol::Given(name, label) => write!(out, "{name}={label}"),
            Symbol::Ideal => out.write_str("ideal"),
            Symbol::Link(word) => word.fmt(out),
            Symbol::Subface(Placement::Signed(list, is_positive)) => {
                out.write_str(if *is_positive { "<=+" } else { "<=-" })?;
                list.iter().try_for_each(|list| write!(out, "{{{}}}", digits(list)))
            }
            Symbol::Subface(Placement::Any) => out.write_str("<="),
            Symbol::Subface(Placement::Once) => out.write_str("<=!"),
            Symbol::Subface(Placement::Sequence(list)) => write!(out, "<=[{}]", digits(list)),
            Symbol::Subface(Placement::Vertices(list)) => write!(out, "<={{{}}}", digits(list)),
        }
    }
}

/// A colour or an attribute, in quotes if it needs them.
struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if !self.0.is_empty() && self.0.chars().all(|c| continues_word(c) || c == '-') {
            return out.write_str(self.0);
        }
        out.write_char('"')?;
        for c in self.0.chars() {
            match c {
                '"' | '\\' => write!(out, "\\{c}")?,
                '\n' => out.write_str("\\n")?,
                _ => out.write_char(c)?,
            }
        }
        out.write_char('"')
    }
}
