//! Printing. The text of a checked problem parses back to an equal problem.

mod formula;
mod layout;

use std::fmt::{self, Display, Formatter, Write};

use num_traits::{One, Signed, Zero};

use crate::parse::continues_word;
use crate::{
    Binder, Definition, Direction, Form, Formula, Kind, Label, Objective, Placement, Problem,
    Quantity, Sort, Symbol, Table, Variable, Weighing,
};
use layout::{Breaks, Layout};

/// The text of a formula file, in lines of about 100 columns and without a final newline.
impl Display for Problem {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if let Some(dimension) = self.dimension() {
            writeln!(out, "dimension {dimension};")?;
        }
        for table in self.tables() {
            writeln!(out, "{table}")?;
        }
        for definition in self.definitions() {
            writeln!(out, "{definition}")?;
        }
        for alike in self.free().chunk_by(same_type) {
            item(out, |layout| {
                layout.text("free ");
                layout.binders(alike);
            })?;
            writeln!(out)?;
        }
        if let Some(objective) = self.objective() {
            writeln!(out, "{objective}")?;
        }
        for weighing in self.weighings() {
            writeln!(out, "{weighing}")?;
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

pub(crate) fn tuple(labels: &[u32]) -> String {
    format!("({})", labels.iter().map(u32::to_string).collect::<Vec<_>>().join(", "))
}

impl Display for Table {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        item(out, |layout| {
            layout.text(format_args!("table {}{}", self.name(), tuple(self.sizes())));
            if !self.is_full() {
                layout.text(" =");
                layout.space();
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
            let sizes = self.terms().iter().map(|(coefficient, set)| (coefficient, Some(set)));
            let has_constant = self.terms().is_empty() || !self.constant().is_zero();
            let constant = has_constant.then_some((self.constant(), None));
            for (position, (number, set)) in sizes.chain(constant).enumerate() {
                layout.space();
                layout.text(match (position, number.is_negative()) {
                    (0, false) => "",
                    (0, true) => "-",
                    (_, false) => "+ ",
                    (_, true) => "- ",
                });
                let magnitude = number.abs();
                match set {
                    None => layout.text(magnitude),
                    Some(set) if magnitude.is_one() => layout.text(format_args!("|{set}|")),
                    Some(set) => layout.text(format_args!("{magnitude}*|{set}|")),
                }
            }
        })
    }
}

fn same_type(left: &Binder, right: &Binder) -> bool {
    (left.sort, left.kind) == (right.sort, right.kind)
}

/// What follows the colon of a binder.
pub(crate) fn type_name(sort: Sort, kind: Kind) -> String {
    match kind {
        Kind::Element => sort.to_string(),
        Kind::Set => format!("set {sort}"),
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
        write!(out, "{}: {}", self.name(), type_name(self.sort, self.kind))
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
        })
    }
}

/// The quantity with `gap` after its operator: `|X| >= 2`, but `exists>=2`.
fn comparison(quantity: Quantity, gap: &str) -> String {
    match quantity {
        Quantity::AtLeast(bound) => format!(">={gap}{bound}"),
        Quantity::AtMost(bound) => format!("<={gap}{bound}"),
        Quantity::Exactly(bound) => format!("={gap}{bound}"),
        Quantity::Modulo(remainder, modulus) => format!("={gap}{remainder} mod {modulus}"),
    }
}

/// The symbol without its arguments: `adj[red]`, `<=[01]`.
impl Display for Symbol {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let digits = |vertices: &[u8]| -> String {
            vertices.iter().map(|&v| char::from_digit(v.into(), 36).unwrap_or('?')).collect()
        };
        match self {
            Symbol::Incident => out.write_str("inc"),
            Symbol::Adjacent(None) => out.write_str("adj"),
            Symbol::Adjacent(Some(colour)) => write!(out, "adj[{}]", Colour(colour)),
            Symbol::Colour(colour) => write!(out, "col[{}]", Colour(colour)),
            Symbol::Subface(Placement::Any) => out.write_str("<="),
            Symbol::Subface(Placement::Once) => out.write_str("<=!"),
            Symbol::Subface(Placement::Sequence(list)) => write!(out, "<=[{}]", digits(list)),
            Symbol::Subface(Placement::Vertices(list)) => write!(out, "<={{{}}}", digits(list)),
        }
    }
}

struct Colour<'a>(&'a str);

impl Display for Colour<'_> {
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
