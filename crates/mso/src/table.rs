//! Tables of allowed tuples of labels.

use std::fmt;
use std::sync::Arc;

use crate::arithmetic::{Expression, Unknown};
use crate::numbers::Numbers;
use crate::shorthand::Short;
use crate::{Error, Form, Formula, Group, Name, Span, Variable, Word, limits};

type Predicate = dyn Fn(&[u32]) -> bool + Send + Sync;

#[derive(Clone)]
enum Contents {
    Full,
    /// Ascending, without repeats.
    Listed(Arc<[Vec<u32>]>),
    Computed(Arc<Predicate>),
    /// A name for each position, and a condition on them.
    Described(Arc<[Variable]>, Formula),
}

/// The sizes and the list of a table that waits for given numbers.
#[derive(PartialEq)]
pub(crate) struct Written {
    pub(crate) sizes: Vec<Expression>,
    pub(crate) tuples: Option<Vec<Vec<Expression>>>,
}

/// The values of these expressions, if all are literals.
pub(crate) fn literals(expressions: &[Expression]) -> Option<Vec<u32>> {
    expressions.iter().map(literal).collect()
}

fn literal(expression: &Expression) -> Option<u32> {
    if let Expression::Literal(value) = expression { Some(*value) } else { None }
}

/// A named set of tuples of labels. Cloning shares it.
///
/// Position `i` of a tuple holds a label in `0..sizes[i]`.
#[derive(Clone)]
pub struct Table {
    name: Name,
    sizes: Arc<[u32]>,
    contents: Contents,
    /// The same contents, if they are known in this form.
    word: Option<Arc<Word>>,
    pub(crate) open: Option<Arc<Written>>,
    pub(crate) span: Span,
}

impl Table {
    fn new(name: Name, sizes: Vec<u32>, contents: Contents) -> Self {
        Table { name, sizes: sizes.into(), contents, word: None, open: None, span: Span::default() }
    }

    /// A full or listed table. A size that waits for a given number is 0 until then.
    pub(crate) fn written(
        name: Name,
        sizes: Vec<Expression>,
        tuples: Option<Vec<Vec<Expression>>>,
    ) -> Self {
        let known = sizes.iter().map(|size| literal(size).unwrap_or(0)).collect();
        let mut all = sizes.iter().chain(tuples.iter().flatten().flatten());
        let is_open = all.any(|each| literal(each).is_none());
        let table = match &tuples {
            None => Table::full(name, known),
            Some(list) => Table::listed(
                name,
                known,
                list.iter().filter(|_| !is_open).flat_map(|x| literals(x)),
            ),
        };
        Table { open: is_open.then(|| Written { sizes, tuples }.into()), ..table }
    }

    /// `{(i, j) | i < j}`, where the condition is made of connectives and comparisons.
    pub(crate) fn described(self, names: Vec<Variable>, condition: Formula) -> Self {
        Table { contents: Contents::Described(names.into(), condition), ..self }
    }

    pub(crate) fn description(&self) -> Option<(&[Variable], &Formula)> {
        match &self.contents {
            Contents::Described(names, condition) => Some((names, condition)),
            _ => None,
        }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub(crate) fn with_numbers(&self, values: &Numbers) -> Result<Self, Error> {
        let close = |list: &Vec<Expression>| -> Result<Vec<u32>, Error> {
            list.iter().map(|each| values.label(each, self.span)).collect()
        };
        let mut table = self.clone();
        if let Some(Written { sizes, tuples }) = self.open.as_deref() {
            let (name, sizes) = (self.name.clone(), close(sizes)?);
            table = match tuples {
                None => Table::full(name, sizes),
                Some(list) => Table::listed(
                    name,
                    sizes,
                    list.iter().map(close).collect::<Result<Vec<_>, _>>()?,
                ),
            };
        }
        if let Some((names, condition)) = self.description() {
            table = table.described(names.into(), values.formula(condition)?);
        }
        Ok(Table { span: self.span, ..table })
    }

    /// `table differ(2, 2) = {(0, 1), (1, 0)};` allows the given tuples, in any order.
    ///
    /// A tuple that does not fit `sizes` is reported by [`Problem::check`](crate::Problem::check).
    pub fn listed<T: AsRef<[u32]>>(
        name: impl Into<Name>,
        sizes: Vec<u32>,
        tuples: impl IntoIterator<Item = T>,
    ) -> Self {
        let mut tuples: Vec<_> = tuples.into_iter().map(|tuple| tuple.as_ref().to_vec()).collect();
        tuples.sort_unstable();
        tuples.dedup();
        Table::new(name.into(), sizes, Contents::Listed(tuples.into()))
    }

    /// `table energy(3, 3);` allows every tuple, and serves to carry weights.
    pub fn full(name: impl Into<Name>, sizes: Vec<u32>) -> Self {
        Table::new(name.into(), sizes, Contents::Full)
    }

    /// Allows the tuples that `allows` accepts. It is only asked about tuples that fit `sizes`.
    ///
    /// Printing or comparing such a table tries every tuple.
    pub fn from_fn(
        name: impl Into<Name>,
        sizes: Vec<u32>,
        allows: impl Fn(&[u32]) -> bool + Send + Sync + 'static,
    ) -> Self {
        Table::new(name.into(), sizes, Contents::Computed(Arc::new(allows)))
    }

    /// `table times = group S3;` allows the triples (a, b, ab).
    pub fn of_group(name: impl Into<Name>, group: &Group) -> Self {
        let table = Table::of_word(name.into(), Word::multiplication(group.clone()));
        match group.order() <= limits::LISTED_GROUP_ORDER {
            true => Table { contents: Contents::Listed(table.tuples().collect()), ..table },
            false => table,
        }
    }

    pub(crate) fn of_word(name: Name, word: Word) -> Self {
        let (sizes, word) = (vec![word.group.order(); 3], Arc::new(word));
        Table {
            word: Some(word.clone()),
            ..Table::from_fn(name, sizes, move |own| word.allows(own))
        }
    }

    #[doc(hidden)]
    pub fn word(&self) -> Option<&Word> {
        self.word.as_deref()
    }

    /// That of the group, if this is its table and too large to be written out.
    pub(crate) fn group_name(&self) -> Option<&str> {
        let word = self.word().filter(|word| word.is_multiplication())?;
        word.group.name().filter(|_| word.group.order() > limits::LISTED_GROUP_ORDER)
    }

    /// The name that atoms and weighings use.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// The number of labels at each position.
    pub fn sizes(&self) -> &[u32] {
        &self.sizes
    }

    /// Whether the tuple fits the sizes and is allowed. A listed table takes a binary search.
    pub fn allows(&self, labels: &[u32]) -> bool {
        self.fits(labels)
            && match &self.contents {
                Contents::Full => true,
                Contents::Listed(tuples) => {
                    tuples.binary_search_by(|tuple| tuple.as_slice().cmp(labels)).is_ok()
                }
                Contents::Computed(allows) => allows(labels),
                Contents::Described(_, condition) => describes(condition, labels),
            }
    }

    /// Whether it was declared to allow everything; a list that happens to be complete is not.
    pub fn is_full(&self) -> bool {
        matches!(self.contents, Contents::Full)
    }

    /// The allowed tuples in ascending order, if the table was given as a list.
    pub fn listed_tuples(&self) -> Option<impl ExactSizeIterator<Item = &[u32]>> {
        match &self.contents {
            Contents::Listed(tuples) => Some(tuples.iter().map(Vec::as_slice)),
            _ => None,
        }
    }

    pub(crate) fn fits(&self, labels: &[u32]) -> bool {
        labels.len() == self.sizes.len()
            && labels.iter().zip(self.sizes()).all(|(label, size)| label < size)
    }

    /// The allowed tuples in ascending order.
    pub(crate) fn tuples(&self) -> Box<dyn Iterator<Item = Vec<u32>> + '_> {
        if let Contents::Listed(tuples) = &self.contents {
            return Box::new(tuples.iter().cloned());
        }
        if let Some(word) = &self.word {
            return Box::new(word.tuples());
        }
        let first = Some(vec![0; self.sizes.len()]).filter(|zeros| self.fits(zeros));
        let all = std::iter::successors(first, |tuple| {
            let position = (0..tuple.len()).rfind(|&i| tuple[i] + 1 < self.sizes[i])?;
            let mut next = tuple.clone();
            next[position] += 1;
            next[position + 1..].fill(0);
            Some(next)
        });
        Box::new(all.filter(|tuple| self.allows(tuple)))
    }
}

fn describes(condition: &Formula, labels: &[u32]) -> bool {
    let holds = |part: &Formula| describes(part, labels);
    let values = &|unknown: &Unknown| match unknown {
        Unknown::Coordinate(position, _) => labels.get(*position).copied(),
        _ => None,
    };
    match condition.form() {
        Form::Not(denied) => !holds(denied),
        Form::And(parts) => parts.iter().all(holds),
        Form::Or(parts) => parts.iter().any(holds),
        Form::Implies(premise, conclusion) => !holds(premise) || holds(conclusion),
        Form::Iff(left, right) => holds(left) == holds(right),
        Form::Shorthand(shorthand) => matches!(&*shorthand.0, Short::Compare(left, right)
            if left.value(values).and_then(|left| right.admits(left, values)) == Some(true)),
        other => *other == Form::Constant(true),
    }
}

/// Tables are equal when they print alike.
impl PartialEq for Table {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
            && self.sizes == other.sizes
            && self.is_full() == other.is_full()
            && self.open == other.open
            && self.description() == other.description()
            && (self.is_full()
                || self.description().is_some()
                || self.word.is_some() && self.word == other.word
                || self.tuples().eq(other.tuples()))
    }
}

impl Eq for Table {}

impl fmt::Debug for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Table")
            .field("name", &self.name)
            .field("sizes", &self.sizes)
            .finish_non_exhaustive()
    }
}
