//! The finite structures that formulas speak of.

use std::collections::BTreeMap;
use std::ops::Range;

use num_rational::BigRational;

use crate::{Binder, Error, Kind, Name, Sort, Span, Symbol};

/// The class of inputs that a problem is about, which fixes its sorts and relations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Vocabulary {
    /// Graphs, whose arcs may have colours.
    Graph,
    /// Triangulations of this dimension.
    Triangulation(u8),
    /// Oriented link diagrams.
    Link,
}

impl Vocabulary {
    /// Turns [`Sort::Simplex`] and [`Sort::Facet`] into faces of their dimensions, and leaves other
    /// sorts alone.
    pub fn resolve(self, sort: Sort) -> Sort {
        match (self, sort) {
            (Vocabulary::Triangulation(dimension), Sort::Simplex) => Sort::Face(dimension),
            (Vocabulary::Triangulation(top @ 1..), Sort::Facet) => Sort::Face(top - 1),
            _ => sort,
        }
    }

    /// Nodes then arcs, crossings then strands, or the faces by rising dimension.
    pub fn sorts(self) -> Vec<Sort> {
        match self {
            Vocabulary::Graph => vec![Sort::Node, Sort::Arc],
            Vocabulary::Link => vec![Sort::Crossing, Sort::Strand],
            Vocabulary::Triangulation(dimension) => (0..=dimension).map(Sort::Face).collect(),
        }
    }

    /// Where the sort stands in [`sorts`](Self::sorts).
    pub(crate) fn position(self, sort: Sort) -> Option<usize> {
        match (self, self.resolve(sort)) {
            (Vocabulary::Graph, Sort::Node) | (Vocabulary::Link, Sort::Crossing) => Some(0),
            (Vocabulary::Graph, Sort::Arc) | (Vocabulary::Link, Sort::Strand) => Some(1),
            (Vocabulary::Triangulation(top), Sort::Face(i)) if i <= top => Some(i.into()),
            _ => None,
        }
    }
}

/// A symbol with the sorts of its arguments: `<=` is one relation for each pair of dimensions.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Relation {
    symbol: Symbol,
    sorts: Vec<Sort>,
}

impl Relation {
    /// The sorts must be [resolved](Vocabulary::resolve).
    pub fn new(symbol: Symbol, sorts: Vec<Sort>) -> Self {
        Relation { symbol, sorts }
    }

    /// How formulas refer to it.
    pub fn symbol(&self) -> &Symbol {
        &self.symbol
    }

    /// The sort of each argument.
    pub fn sorts(&self) -> &[Sort] {
        &self.sorts
    }
}

/// Elements, the relations between them, and what else an input gives to a problem.
///
/// Elements are numbered from 0, sort after sort in the order of [`Vocabulary::sorts`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Structure {
    vocabulary: Vocabulary,
    /// The first element of each sort, then the number of elements.
    starts: Vec<u32>,
    relations: BTreeMap<Relation, Vec<u32>>,
    attributes: BTreeMap<Name, Vec<BigRational>>,
}

fn invalid(message: String) -> Error {
    Error::new(Span::default(), message)
}

impl Structure {
    /// A structure with `sizes[i]` elements of the `i`th sort, and no relations yet.
    ///
    /// # Errors
    /// If there is not one size for each sort, or the total does not fit a `u32`.
    pub fn new(vocabulary: Vocabulary, sizes: &[usize]) -> Result<Structure, Error> {
        let (sorts, given) = (vocabulary.sorts().len(), sizes.len());
        if given != sorts {
            return Err(invalid(format!("expected the sizes of {sorts} sorts, found {given}")));
        }
        let mut starts = vec![0];
        let mut total = 0u32;
        for &size in sizes {
            let sum = u32::try_from(size).ok().and_then(|size| total.checked_add(size));
            total = sum.ok_or_else(|| {
                invalid(format!("the input has more than the limit of {} elements", u32::MAX))
            })?;
            starts.push(total);
        }
        Ok(Structure {
            vocabulary,
            starts,
            relations: BTreeMap::new(),
            attributes: BTreeMap::new(),
        })
    }

    /// Sets or replaces a relation, in time linear in `tuples`: the elements of one tuple after
    /// another. A tuple may be repeated.
    ///
    /// # Errors
    /// If a sort is unresolved or foreign, a tuple is cut short, or an element has the wrong sort.
    pub fn insert(&mut self, relation: Relation, tuples: Vec<u32>) -> Result<(), Error> {
        let (symbol, sorts) = (relation.symbol(), relation.sorts());
        let arity = match symbol {
            Symbol::Colour(_) | Symbol::Given(..) | Symbol::Ideal => 1,
            Symbol::Link(word) => word.arguments().0.len(),
            _ => 2,
        };
        if sorts.len() != arity || !tuples.len().is_multiple_of(arity) {
            return Err(invalid(format!("`{symbol}` needs sorts and tuples of length {arity}")));
        }
        for (position, &sort) in sorts.iter().enumerate() {
            if matches!(sort, Sort::Simplex | Sort::Facet)
                || self.vocabulary.position(sort).is_none()
            {
                return Err(invalid(format!(
                    "`{symbol}` uses `{sort}`, which is not a resolved sort of this structure"
                )));
            }
            let elements = self.elements(sort);
            let mut column = tuples.chunks_exact(arity).map(|tuple| &tuple[position]);
            if let Some(stray) = column.find(|element| !elements.contains(element)) {
                return Err(invalid(format!(
                    "`{symbol}` has element {stray} where the sort `{sort}` is {elements:?}"
                )));
            }
        }
        self.relations.insert(relation, tuples);
        Ok(())
    }

    /// Sets or replaces the value of a given variable, as one [`Symbol::Given`] relation for a set
    /// or an element, and one for each label of a labelling. Takes near-linear time.
    ///
    /// # Errors
    /// If the value has another kind or sort than the variable, or a labelling does not give each
    /// element of the sort one label in range.
    pub fn insert_given(&mut self, variable: &Binder, value: &Value) -> Result<(), Error> {
        let misfit = |cause: &str| invalid(format!("the value of `{variable}` {cause}"));
        let elements = self.elements(variable.sort);
        let classes = match (variable.kind, value) {
            (Kind::Element, Value::Element(element)) => vec![vec![*element]],
            (Kind::Set, Value::Set(members)) => vec![members.clone()],
            (Kind::Labelling(labels), Value::Labelling(pairs)) => {
                let mut labelled: Vec<u32> = pairs.iter().map(|pair| pair.0).collect();
                labelled.sort_unstable();
                if !labelled.into_iter().eq(elements.clone()) {
                    return Err(misfit("has to label each element of its sort once"));
                }
                let mut classes = vec![Vec::new(); labels as usize];
                for &(element, label) in pairs {
                    let class = classes.get_mut(label as usize);
                    class.ok_or_else(|| misfit(&format!("has the label {label}")))?.push(element);
                }
                classes
            }
            _ => return Err(misfit("is of another kind")),
        };
        if !classes.iter().flatten().all(|element| elements.contains(element)) {
            return Err(misfit("has an element of another sort"));
        }
        let mut relations = self.relations_of(variable).into_iter().zip(classes);
        relations.try_for_each(|(relation, class)| self.insert(relation, class))
    }

    /// The value of a given variable, if it was inserted.
    pub fn given(&self, variable: &Binder) -> Option<Value> {
        let mut pairs = Vec::new();
        for (relation, label) in self.relations_of(variable).iter().zip(0..) {
            pairs.extend(self.tuples(relation)?.iter().map(|&element| (element, label)));
        }
        pairs.sort_unstable();
        pairs.dedup();
        match (variable.kind, &pairs[..]) {
            (Kind::Element, &[(element, _)]) => Some(Value::Element(element)),
            (Kind::Element, _) => None,
            (Kind::Set, _) => Some(Value::Set(pairs.iter().map(|pair| pair.0).collect())),
            (Kind::Labelling(_), _) => Some(Value::Labelling(pairs)),
        }
    }

    fn relations_of(&self, given: &Binder) -> Vec<Relation> {
        let labels = if let Kind::Labelling(labels) = given.kind { 0..labels } else { 1..2 };
        let sorts = vec![self.vocabulary.resolve(given.sort)];
        labels
            .map(|x| Relation::new(Symbol::Given(given.name().clone(), x), sorts.clone()))
            .collect()
    }

    /// Sets or replaces the numbers that `sum[name](X)` adds up.
    ///
    /// # Errors
    /// Unless there is one for each element of the structure.
    pub fn insert_attribute(
        &mut self,
        name: impl Into<Name>,
        values: Vec<BigRational>,
    ) -> Result<(), Error> {
        let (name, wanted) = (name.into(), self.element_count());
        if values.len() != wanted {
            return Err(invalid(format!("`{name}` needs {wanted} values, not {}", values.len())));
        }
        self.attributes.insert(name, values);
        Ok(())
    }

    /// The number that each element has for this attribute, if it was inserted.
    pub fn attribute(&self, name: &str) -> Option<&[BigRational]> {
        self.attributes.get(name).map(Vec::as_slice)
    }

    /// The class that it belongs to.
    pub fn vocabulary(&self) -> Vocabulary {
        self.vocabulary
    }

    /// The number of elements of all sorts.
    pub fn element_count(&self) -> usize {
        self.starts[self.starts.len() - 1] as usize
    }

    /// The elements of a sort; none if the vocabulary lacks it.
    pub fn elements(&self, sort: Sort) -> Range<u32> {
        self.vocabulary.position(sort).map_or(0..0, |i| self.starts[i]..self.starts[i + 1])
    }

    /// The tuples as they were inserted. `None` means that the relation was never inserted, which
    /// is a mistake to report rather than an empty relation.
    pub fn tuples(&self, relation: &Relation) -> Option<&[u32]> {
        self.relations.get(relation).map(Vec::as_slice)
    }
}

/// What a solution assigns to a variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Value<E = u32> {
    /// One element.
    Element(E),
    /// The members of a set, ascending.
    Set(Vec<E>),
    /// Every element of the sort, ascending, with its label.
    Labelling(Vec<(E, u32)>),
}
