//! Building formulas in Rust, with elements, sets and labellings as distinct types.
//!
//! A handle is a name with a sort, so a quantifier binds every use of that name in its body. The
//! types rule out a set where an element belongs; sorts and scopes are left to
//! [`Problem::check`](crate::Problem::check). Formulas combine with `!`, `&`, `|`,
//! [`implies`](Formula::implies) and [`iff`](Formula::iff). Each function takes time linear in its
//! own arguments, since subformulas are shared.
//!
//! ```
//! use mso::build::{Element, Set, adjacent, exists, forall};
//! use mso::{Problem, Sort, Vocabulary};
//!
//! let [v, w] = ["v", "w"].map(|name| Element::new(name, Sort::Node));
//! let chosen = Set::new("D", Sort::Node);
//! let dominated = v.is_in(&chosen) | exists(&[&w], adjacent(&v, &w) & w.is_in(&chosen));
//! let problem = Problem::new(forall(&[&v], dominated)).with_free(&chosen);
//!
//! problem.check(Vocabulary::Graph)?;
//! assert_eq!(
//!     problem.to_string(),
//!     "free D: set node;\nforall v: node. v in D or exists w: node. adj(v, w) and w in D"
//! );
//! # Ok::<(), mso::Error>(())
//! ```
//!
//! ```compile_fail
//! use mso::{Sort, build::Set};
//! let set = Set::new("X", Sort::Node);
//! set.is_in(&set);
//! ```

use std::ops::{BitAnd, BitOr, Not};
use std::sync::Arc;

use crate::shorthand::{Ends, Members, Short};
use crate::{
    Binder, Definition, Form, Formula, Kind, Label, Name, Placement, Quantity, Sort, Step, Symbol,
    Table, Variable,
};

/// A variable of any kind.
pub trait Handle {
    /// Its declaration.
    fn binder(&self) -> &Binder;

    /// A use of it.
    fn variable(&self) -> Variable {
        self.binder().variable()
    }
}

/// A variable that holds one element.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Element(Binder);

/// A variable that holds a set of elements.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Set(Binder);

/// A variable that gives each element of a sort a label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Labelling(Binder);

macro_rules! handles {
    ($($handle:ident),*) => {$(
        impl Handle for $handle {
            fn binder(&self) -> &Binder {
                &self.0
            }
        }

        impl From<&$handle> for Binder {
            fn from(handle: &$handle) -> Binder {
                handle.0.clone()
            }
        }

        impl $handle {
            /// `self = other`
            pub fn equals(&self, other: &Self) -> Formula {
                Form::Equal(self.variable(), other.variable()).into()
            }
        }
    )*};
}

handles!(Element, Set, Labelling);

impl Element {
    /// `name: sort`
    pub fn new(name: impl Into<Name>, sort: Sort) -> Self {
        Element(Binder::new(name, sort, Kind::Element))
    }

    /// `self in set`
    pub fn is_in(&self, set: &Set) -> Formula {
        Form::Member(self.variable(), set.variable()).into()
    }

    /// `degree(self, arcs) = 2` and the like.
    pub fn has_degree(&self, arcs: &Set, quantity: Quantity) -> Formula {
        let arcs = Members::of(arcs.variable());
        Short::Degree(Ends::Both, self.variable(), arcs, quantity.into()).into()
    }
}

impl Set {
    /// `name: set sort`
    pub fn new(name: impl Into<Name>, sort: Sort) -> Self {
        Set(Binder::new(name, sort, Kind::Set))
    }

    /// `self subset other`
    pub fn is_subset(&self, other: &Set) -> Formula {
        Form::Subset(self.variable(), other.variable()).into()
    }

    /// `|self| <= 3` and the like.
    pub fn has_size(&self, quantity: Quantity) -> Formula {
        Form::Size(self.variable(), quantity).into()
    }

    /// `connected(self)`, for a set of nodes or of arcs.
    pub fn is_connected(&self) -> Formula {
        Short::Connected(Members::of(self.variable()), None).into()
    }

    /// `forest(self)`, for a set of nodes or of arcs.
    pub fn is_forest(&self) -> Formula {
        Short::Forest(Members::of(self.variable())).into()
    }
}

impl Labelling {
    /// `name: sort -> labels`
    pub fn new(name: impl Into<Name>, sort: Sort, labels: u32) -> Self {
        Labelling(Binder::new(name, sort, Kind::Labelling(labels)))
    }

    /// `self(element)`
    pub fn of(&self, element: &Element) -> Label {
        Label::new(self.variable(), element.variable())
    }
}

impl Label {
    /// `self = value`
    pub fn is(self, value: u32) -> Formula {
        Form::LabelIs(self, value).into()
    }

    /// `self = other`
    pub fn equals(self, other: Label) -> Formula {
        Form::LabelsEqual(self, other).into()
    }
}

impl Formula {
    /// `self -> conclusion`
    #[must_use]
    pub fn implies(self, conclusion: Formula) -> Formula {
        Form::Implies(self, conclusion).into()
    }

    /// `self <-> other`
    #[must_use]
    pub fn iff(self, other: Formula) -> Formula {
        Form::Iff(self, other).into()
    }

    /// Lengthens this chain, so that a loop of `&` or `|` neither nests nor copies.
    fn appended(mut self, part: Formula) -> Formula {
        self.depth = self.depth.max(part.depth.saturating_add(1));
        self.is_plain &= part.is_plain;
        if let Form::And(parts) | Form::Or(parts) = Arc::make_mut(&mut self.form) {
            parts.push(part);
        }
        self
    }
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Form::Not(self).into()
    }
}

impl BitAnd for Formula {
    type Output = Formula;

    fn bitand(self, other: Formula) -> Formula {
        if matches!(self.form(), Form::And(_)) { self.appended(other) } else { all([self, other]) }
    }
}

impl BitOr for Formula {
    type Output = Formula;

    fn bitor(self, other: Formula) -> Formula {
        if matches!(self.form(), Form::Or(_)) { self.appended(other) } else { any([self, other]) }
    }
}

/// The conjunction, which is `true` if there are no parts.
pub fn all(parts: impl IntoIterator<Item = Formula>) -> Formula {
    Form::And(parts.into_iter().collect()).into()
}

/// The disjunction, which is `false` if there are no parts.
pub fn any(parts: impl IntoIterator<Item = Formula>) -> Formula {
    Form::Or(parts.into_iter().collect()).into()
}

fn binders(handles: &[&dyn Handle]) -> Vec<Binder> {
    handles.iter().map(|handle| handle.binder().clone()).collect()
}

/// `forall variables. body`
pub fn forall(variables: &[&dyn Handle], body: Formula) -> Formula {
    Form::Forall(binders(variables), body).into()
}

/// `exists variables. body`
pub fn exists(variables: &[&dyn Handle], body: Formula) -> Formula {
    Form::Exists(binders(variables), body).into()
}

/// `exists>=2 element. body` and the like.
pub fn counting(quantity: Quantity, element: &Element, body: Formula) -> Formula {
    Form::Counting(quantity, element.into(), body).into()
}

/// `partition(parts)`
pub fn partition<'a>(parts: impl IntoIterator<Item = &'a Set>) -> Formula {
    Form::Partition(parts.into_iter().map(Set::variable).collect(), None).into()
}

/// `partition[element. domain](parts)`
pub fn partition_of<'a>(
    element: &Element,
    domain: Formula,
    parts: impl IntoIterator<Item = &'a Set>,
) -> Formula {
    let parts = parts.into_iter().map(Set::variable).collect();
    Form::Partition(parts, Some((element.into(), domain))).into()
}

fn relation(symbol: Symbol, arguments: &[&Element]) -> Formula {
    Form::Relation(symbol, arguments.iter().map(|element| element.variable()).collect()).into()
}

/// `inc(arc, node)`
pub fn incident(arc: &Element, node: &Element) -> Formula {
    relation(Symbol::Incident, &[arc, node])
}

/// `tail(arc, node)`
pub fn tail(arc: &Element, node: &Element) -> Formula {
    relation(Symbol::Tail, &[arc, node])
}

/// `head(arc, node)`
pub fn head(arc: &Element, node: &Element) -> Formula {
    relation(Symbol::Head, &[arc, node])
}

/// `to(u, v)`
pub fn to(u: &Element, v: &Element) -> Formula {
    relation(Symbol::To, &[u, v])
}

/// `adj(v, w)`
pub fn adjacent(v: &Element, w: &Element) -> Formula {
    relation(Symbol::Adjacent(None), &[v, w])
}

/// `adj[colour](v, w)`
pub fn adjacent_by(colour: impl Into<Name>, v: &Element, w: &Element) -> Formula {
    relation(Symbol::Adjacent(Some(colour.into())), &[v, w])
}

/// `col[colour](arc)`
pub fn coloured(colour: impl Into<Name>, arc: &Element) -> Formula {
    relation(Symbol::Colour(colour.into()), &[arc])
}

/// `small <=[01] large` and the like.
pub fn subface(small: &Element, placement: Placement, large: &Element) -> Formula {
    relation(Symbol::Subface(placement), &[small, large])
}

/// `table(labels)`. The table also has to be added to the problem.
pub fn allowed(table: &Table, labels: impl IntoIterator<Item = Label>) -> Formula {
    Form::Allowed(table.name().clone(), labels.into_iter().collect()).into()
}

/// `def name(parameters) = body;`
pub fn define(name: impl Into<Name>, parameters: &[&dyn Handle], body: Formula) -> Definition {
    Definition::new(name, binders(parameters), body)
}

/// `definition(arguments)`. The definition also has to be added to the problem.
pub fn call(definition: &Definition, arguments: &[&dyn Handle]) -> Formula {
    let arguments = arguments.iter().map(|handle| handle.variable()).collect();
    Form::Call(definition.name().clone(), arguments).into()
}

fn step(x: &Element, y: &Element, holds: Formula) -> Step {
    Step::new(x.into(), y.into(), holds)
}

/// `connected[x, y | within. joined]`, where `within` speaks of `x`.
pub fn connected(x: &Element, y: &Element, within: Option<Formula>, joined: Formula) -> Formula {
    Form::Connected(step(x, y, joined), within).into()
}

/// `acyclic[x, y. leads]`
pub fn acyclic(x: &Element, y: &Element, leads: Formula) -> Formula {
    Form::Acyclic(step(x, y, leads)).into()
}

/// `forest[x, y. joined]`
pub fn forest(x: &Element, y: &Element, joined: Formula) -> Formula {
    Form::Forest(step(x, y, joined)).into()
}

/// `reachable[x, y. leads](sources, targets)`, where each of the last two is an element or a set.
pub fn reachable(
    x: &Element,
    y: &Element,
    leads: Formula,
    sources: &dyn Handle,
    targets: &dyn Handle,
) -> Formula {
    Form::Reachable(step(x, y, leads), sources.variable(), targets.variable()).into()
}
