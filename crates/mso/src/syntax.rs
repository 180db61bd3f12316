//! The syntax tree of formulas. Variables are named, and an inner binder shadows an outer one.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::slice::from_ref;
use std::sync::Arc;

use crate::arithmetic::Expression;
use crate::linear::{Counted, Linear};
use crate::shorthand::{Measure, Ranging, Short, Shorthand};

/// The name of a variable, definition, table or colour.
pub type Name = Arc<str>;

/// Where a piece of syntax stands in its source text. Spans never affect equality.
#[derive(Clone, Copy, Debug, Default)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub(crate) fn new(bytes: Range<usize>) -> Self {
        let clamp = |offset: usize| u32::try_from(offset).unwrap_or(u32::MAX);
        Span { start: clamp(bytes.start), end: clamp(bytes.end) }
    }

    /// The bytes covered; `0..0` for syntax that was built rather than parsed.
    pub fn bytes(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl PartialEq for Span {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Span {}

impl Hash for Span {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// The kind of element that a variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Sort {
    /// The nodes of a graph.
    Node,
    /// The arcs of a graph.
    Arc,
    /// The faces of one dimension in a triangulation.
    Face(u8),
    /// The faces of top dimension; [`Vocabulary::resolve`](crate::Vocabulary::resolve) says which that is.
    Simplex,
    /// The faces of one dimension less than the simplices.
    Facet,
    /// The crossings of a link diagram.
    Crossing,
    /// The pieces into which its crossings cut a link.
    Strand,
}

/// What a variable holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// One element: `x: node`.
    Element,
    /// A set of elements: `X: set node`.
    Set,
    /// A label in `0..n` for each element: `c: node -> 3`. While `n` waits for a
    /// [given number](crate::Problem::numbers), it is 0.
    Labelling(u32),
}

/// A use of a variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub(crate) name: Name,
    pub(crate) span: Span,
}

impl Variable {
    /// Refers to the innermost binder of this name.
    pub fn new(name: impl Into<Name>) -> Self {
        Variable { name: name.into(), span: Span::default() }
    }

    /// The name referred to.
    pub fn name(&self) -> &Name {
        &self.name
    }
}

/// The declaration of a variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Binder {
    pub(crate) variable: Variable,
    pub(crate) sort: Sort,
    pub(crate) kind: Kind,
    /// The number of labels, while it waits for a given number.
    pub(crate) labels: Option<Arc<Expression>>,
}

impl Binder {
    /// Declares `name`.
    pub fn new(name: impl Into<Name>, sort: Sort, kind: Kind) -> Self {
        Binder::declaring(Variable::new(name), sort, kind)
    }

    pub(crate) fn declaring(variable: Variable, sort: Sort, kind: Kind) -> Self {
        Binder { variable, sort, kind, labels: None }
    }

    /// The declared name.
    pub fn name(&self) -> &Name {
        &self.variable.name
    }

    /// A use of the declared variable.
    pub fn variable(&self) -> Variable {
        self.variable.clone()
    }

    /// The sort of its elements.
    pub fn sort(&self) -> Sort {
        self.sort
    }

    /// Whether it is an element, a set or a labelling.
    pub fn kind(&self) -> Kind {
        self.kind
    }
}

/// The label that a labelling gives an element: `c(x)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Label {
    pub(crate) labelling: Variable,
    pub(crate) element: Variable,
}

impl Label {
    /// The term `labelling(element)`.
    pub fn new(labelling: Variable, element: Variable) -> Self {
        Label { labelling, element }
    }

    /// The labelling applied.
    pub fn labelling(&self) -> &Variable {
        &self.labelling
    }

    /// The element it is applied to.
    pub fn element(&self) -> &Variable {
        &self.element
    }
}

/// A condition on how many there are of something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quantity {
    /// `>= n`
    AtLeast(u32),
    /// `<= n`
    AtMost(u32),
    /// `= n`
    Exactly(u32),
    /// `= remainder mod modulus`, in this order, with `remainder < modulus`.
    Modulo(u32, u32),
}

impl Quantity {
    /// Whether `count` meets the condition.
    pub fn admits(self, count: u64) -> bool {
        match self {
            Quantity::AtLeast(bound) => count >= u64::from(bound),
            Quantity::AtMost(bound) => count <= u64::from(bound),
            Quantity::Exactly(bound) => count == u64::from(bound),
            Quantity::Modulo(remainder, modulus) => {
                count.checked_rem(u64::from(modulus)) == Some(u64::from(remainder))
            }
        }
    }
}

/// How one face has to lie in another.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Placement {
    /// `f <= g`: under some vertex sequence.
    Any,
    /// `f <=[p0…pi] g`: under this vertex sequence.
    Sequence(Vec<u8>),
    /// `f <={p0…pi} g`: under some ordering of these vertices, which are kept ascending.
    Vertices(Vec<u8>),
    /// `f <=! g`: under exactly one vertex sequence.
    Once,
    /// `f <=+{p0…pi} g` if true, and `f <=-{p0…pi} g` if false: under some ordering of these
    /// vertices that has this *incidence sign*. That is the sign of the permutation which lists the
    /// other vertices of `g`, ascending, and then the ordering. `f <=+ g` takes any vertices.
    Signed(Option<Vec<u8>>, bool),
}

/// A relation that the input interprets.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Symbol {
    /// `inc(e, v)`
    Incident,
    /// `adj(v, w)`, or `adj[colour](v, w)`.
    Adjacent(Option<Name>),
    /// `col[colour](e)`
    Colour(Name),
    /// `f <= g` and its refinements.
    Subface(Placement),
    /// `tail(e, v)`: the arc starts at the node.
    Tail,
    /// `head(e, v)`: the arc ends at the node.
    Head,
    /// `to(u, v)`: an arc leads from the first node to the second.
    To,
    /// The elements that have this label in the given variable of this name. The members of a set,
    /// and a given element, have the label 1. Formulas name the variable, and not this symbol.
    Given(Name, u32),
    /// `ideal(v)`: in dimension 3, the link of the vertex is a closed surface other than the sphere.
    Ideal,
    /// `over(s, x)` and the other words about link diagrams.
    Link(crate::LinkWord),
}

impl Symbol {
    /// Whether it tells the two ends of an arc apart.
    pub fn is_directed(&self) -> bool {
        matches!(self, Symbol::Tail | Symbol::Head | Symbol::To)
    }
}

/// A binary relation that a formula defines on one sort: `x, y: node. φ`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub(crate) from: Binder,
    pub(crate) to: Binder,
    pub(crate) holds: Formula,
}

impl Step {
    /// The pairs (`from`, `to`) for which `holds` is true.
    pub fn new(from: Binder, to: Binder, holds: Formula) -> Self {
        Step { from, to, holds }
    }

    /// The first element of a pair.
    pub fn from(&self) -> &Binder {
        &self.from
    }

    /// The second element of a pair.
    pub fn to(&self) -> &Binder {
        &self.to
    }

    /// The defining formula.
    pub fn holds(&self) -> &Formula {
        &self.holds
    }
}

/// The outermost construct of a [`Formula`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// `true`, `false`
    Constant(bool),
    /// `not φ`; also `x != y` and `x notin X`.
    Not(Formula),
    /// `φ and ψ and …`
    And(Vec<Formula>),
    /// `φ or ψ or …`
    Or(Vec<Formula>),
    /// `φ -> ψ`
    Implies(Formula, Formula),
    /// `φ <-> ψ`
    Iff(Formula, Formula),
    /// `forall B. φ`
    Forall(Vec<Binder>, Formula),
    /// `exists B. φ`
    Exists(Vec<Binder>, Formula),
    /// `exists>=2 x: node. φ`, `exists=1 mod 2 x: node. φ`
    Counting(Quantity, Binder, Formula),
    /// `x = y`, of two elements, sets or labellings.
    Equal(Variable, Variable),
    /// `x in X`
    Member(Variable, Variable),
    /// `X subset Y`
    Subset(Variable, Variable),
    /// `partition(A, B)` of the whole sort, or `partition[x: node. φ](A, B)` of the elements
    /// that satisfy φ: each of those is in exactly one part, and the others are in none.
    Partition(Vec<Variable>, Option<(Binder, Formula)>),
    /// `|X| <= 3`, `|X| = 1 mod 2`
    Size(Variable, Quantity),
    /// An atom that the input interprets.
    Relation(Symbol, Vec<Variable>),
    /// `c(x) = 2`
    LabelIs(Label, u32),
    /// `c(x) = d(y)`
    LabelsEqual(Label, Label),
    /// `table(c(x), c(y))`: the table allows this tuple of labels.
    Allowed(Name, Vec<Label>),
    /// A use of a definition.
    Call(Name, Vec<Variable>),
    /// `connected[x, y: node | ψ. φ]`: steps, taken either way, join any two elements that
    /// satisfy ψ through such elements. ψ sees `x` but not `y`; without it, all elements take part.
    Connected(Step, Option<Formula>),
    /// `acyclic[x, y: node. φ]`: the steps have no directed cycle, of any length from 1 up.
    Acyclic(Step),
    /// `forest[x, y: node. φ]`: the simple graph that joins distinct elements with a step
    /// between them, either way, has no cycle.
    Forest(Step),
    /// `reachable[x, y: node. φ](s, t)`: zero or more steps lead to every element of `t` from
    /// some element of `s`. Each of `s` and `t` is an element or a set.
    Reachable(Step, Variable, Variable),
    /// `|A| = |B|`, `sum[pop](S) <= 10`, `components(S) = 2`: such a comparison, once it is
    /// [expanded](crate::Problem::expanded).
    Linear(Linear),
    /// Any other construct. An [expanded](crate::Problem::expanded) problem has none.
    Shorthand(Shorthand),
}

impl Form {
    /// The immediate subformulas, from left to right.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Formula> {
        let (chain, pair): (&[Formula], _) = match self {
            Form::And(parts) | Form::Or(parts) => (parts, [None, None]),
            Form::Implies(left, right) | Form::Iff(left, right) => (&[], [Some(left), Some(right)]),
            Form::Not(body)
            | Form::Forall(_, body)
            | Form::Exists(_, body)
            | Form::Counting(_, _, body)
            | Form::Partition(_, Some((_, body))) => (&[], [Some(body), None]),
            Form::Connected(step, within) => (&[], [within.as_ref(), Some(&step.holds)]),
            Form::Acyclic(step) | Form::Forest(step) | Form::Reachable(step, ..) => {
                (&[], [Some(&step.holds), None])
            }
            Form::Shorthand(shorthand) => match &*shorthand.0 {
                Short::Quantified(_, _, body) | Short::Range(_, _, _, body) => {
                    (&[], [Some(body), None])
                }
                _ => (&[], [None, None]),
            },
            _ => (&[], [None, None]),
        };
        let measured = match self {
            Form::Linear(linear) => linear.counted().flat_map(Counted::parts).collect(),
            Form::Shorthand(short) => {
                short.0.measures().into_iter().flat_map(Measure::parts).collect()
            }
            _ => Vec::new(),
        };
        chain.iter().chain(pair.into_iter().flatten()).chain(measured)
    }

    /// The same construct around new subformulas. `new` also gets the binders that the construct
    /// puts around each. A shorthand is left as it is.
    pub(crate) fn with_parts<E>(
        &self,
        mut new: impl FnMut(&[Binder], &Formula) -> Result<Formula, E>,
    ) -> Result<Form, E> {
        let mut form = self.clone();
        if let Form::Linear(linear) = &mut form {
            for counted in linear.summands.iter_mut().flat_map(|summand| &mut summand.counted) {
                *counted = counted.with_parts(&mut new)?;
            }
        }
        let mut renew = |binders: &[Binder], part: &mut Formula| {
            new(binders, part).map(|renewed| *part = renewed)
        };
        if let Form::Connected(step, Some(within)) = &mut form {
            renew(from_ref(&step.from), within)?;
        }
        match &mut form {
            Form::Not(body) => renew(&[], body),
            Form::And(parts) | Form::Or(parts) => parts.iter_mut().try_for_each(|x| renew(&[], x)),
            Form::Implies(left, right) | Form::Iff(left, right) => {
                renew(&[], left).and_then(|()| renew(&[], right))
            }
            Form::Forall(binders, body) | Form::Exists(binders, body) => renew(binders, body),
            Form::Counting(_, binder, body) | Form::Partition(_, Some((binder, body))) => {
                renew(from_ref(binder), body)
            }
            Form::Connected(step, _)
            | Form::Acyclic(step)
            | Form::Forest(step)
            | Form::Reachable(step, ..) => {
                renew(&[step.from.clone(), step.to.clone()], &mut step.holds)
            }
            _ => Ok(()),
        }?;
        Ok(form)
    }

    /// The binders of this construct that state their sort.
    pub(crate) fn binders(&self) -> Vec<&Binder> {
        match self {
            Form::Forall(binders, _) | Form::Exists(binders, _) => binders.iter().collect(),
            Form::Counting(_, binder, _) | Form::Partition(_, Some((binder, _))) => vec![binder],
            Form::Connected(step, _)
            | Form::Acyclic(step)
            | Form::Forest(step)
            | Form::Reachable(step, ..) => vec![&step.from, &step.to],
            Form::Linear(linear) => linear.counted().flat_map(Counted::binders).collect(),
            Form::Shorthand(shorthand) => {
                let Short::Quantified(_, ranges, _) = &*shorthand.0 else {
                    return shorthand.0.measures().into_iter().flat_map(Measure::binders).collect();
                };
                let sorted = ranges.iter().filter_map(|range| match range {
                    Ranging::Over(binder) => Some(binder),
                    Ranging::In(..) => None,
                });
                sorted.collect()
            }
            _ => Vec::new(),
        }
    }

    /// The variables that this construct itself uses, leaving out those of its subformulas.
    pub(crate) fn variables(&self) -> Vec<&Variable> {
        fn of_label(label: &Label) -> [&Variable; 2] {
            [&label.labelling, &label.element]
        }
        match self {
            Form::Equal(left, right)
            | Form::Member(left, right)
            | Form::Subset(left, right)
            | Form::Reachable(_, left, right) => vec![left, right],
            Form::Partition(list, _) | Form::Relation(_, list) | Form::Call(_, list) => {
                list.iter().collect()
            }
            Form::Size(set, _) => vec![set],
            Form::LabelIs(label, _) => of_label(label).to_vec(),
            Form::LabelsEqual(left, right) => [of_label(left), of_label(right)].concat(),
            Form::Allowed(_, labels) => labels.iter().flat_map(of_label).collect(),
            Form::Linear(linear) => {
                let factors = linear
                    .summands
                    .iter()
                    .flat_map(|each| each.labels.iter().chain(&each.attributes));
                factors.flat_map(of_label).collect()
            }
            Form::Shorthand(shorthand) => shorthand.0.variables(),
            _ => Vec::new(),
        }
    }

    /// The levels of nesting that this construct adds. Each quantified element is a loop inside
    /// the one before, so each takes a level.
    pub(crate) fn levels(&self) -> usize {
        match self {
            Form::Forall(binders, _) | Form::Exists(binders, _) => {
                binders.iter().filter(|binder| binder.kind == Kind::Element).count().max(1)
            }
            Form::Shorthand(shorthand) => match &*shorthand.0 {
                Short::Quantified(_, ranges, _) => ranges.len(),
                _ => 1,
            },
            _ => 1,
        }
    }
}

/// A formula. Cloning shares it.
///
/// Any formula can be dropped and checked. Comparing, hashing and debug printing recurse, so they
/// are for formulas within [`limits::NESTING`](crate::limits::NESTING).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Formula {
    pub(crate) form: Arc<Form>,
    pub(crate) span: Span,
    /// The levels down to the deepest atom, without looking into definitions.
    pub(crate) depth: usize,
    /// Whether it is free of shorthands and given numbers, so that no rewriting need enter it.
    pub(crate) is_plain: bool,
}

impl Formula {
    /// The outermost construct.
    pub fn form(&self) -> &Form {
        &self.form
    }

    /// Where the formula stands in its source.
    pub fn span(&self) -> Span {
        self.span
    }

    pub(crate) fn at(mut self, span: Span) -> Self {
        self.span = span;
        self
    }

    /// If nothing shares this formula, empties it and hands its subformulas to `orphans`.
    fn release(&mut self, orphans: &mut Vec<Formula>) {
        if self.depth > crate::limits::NESTING
            && let Some(form) = Arc::get_mut(&mut self.form)
        {
            orphans.extend(form.parts().cloned());
            *form = Form::Constant(true);
        }
    }
}

/// Forms that have no spelling become their meaning: a chain of no parts is a constant, a chain of
/// one is that part, and a quantifier without binders is its body.
impl From<Form> for Formula {
    fn from(form: Form) -> Self {
        match &form {
            Form::And(parts) if parts.is_empty() => Form::Constant(true).into(),
            Form::Or(parts) if parts.is_empty() => Form::Constant(false).into(),
            Form::And(parts) | Form::Or(parts) if parts.len() == 1 => parts[0].clone(),
            Form::Forall(binders, body) | Form::Exists(binders, body) if binders.is_empty() => {
                body.clone()
            }
            _ => {
                let below = form.parts().map(|part| part.depth).max().unwrap_or(0);
                let depth = below.saturating_add(form.levels());
                let is_plain = !matches!(form, Form::Shorthand(_))
                    && form.parts().all(|part| part.is_plain)
                    && form.binders().iter().all(|binder| binder.labels.is_none());
                Formula { form: Arc::new(form), span: Span::default(), depth, is_plain }
            }
        }
    }
}

// A tree built in Rust can be too deep to drop by recursion.
impl Drop for Formula {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        self.release(&mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            orphan.release(&mut orphans);
        }
    }
}
