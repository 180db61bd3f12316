//! A formula together with everything that a file declares for it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{
    Binder, Error, Formula, Label, Name, Objective, Relation, Span, Table, Vocabulary, check,
};

/// `def name(parameters) = body;`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    name: Name,
    parameters: Vec<Binder>,
    body: Formula,
    pub(crate) span: Span,
}

impl Definition {
    /// A body sees its parameters and the problem's free variables, never those of a caller.
    pub fn new(name: impl Into<Name>, parameters: Vec<Binder>, body: Formula) -> Self {
        Definition { name: name.into(), parameters, body, span: Span::default() }
    }

    /// The name that calls use.
    pub fn name(&self) -> &Name {
        &self.name
    }

    /// The parameters, in order.
    pub fn parameters(&self) -> &[Binder] {
        &self.parameters
    }

    /// The formula that a call stands for.
    pub fn body(&self) -> &Formula {
        &self.body
    }
}

/// `weigh v, w: node | adj(v, w). energy(c(v), c(w));`
///
/// For each tuple of elements that satisfies the guard, the table's weight for their labels is one
/// more weight of a solution. The weights themselves are input. A weighing constrains nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weighing {
    binders: Vec<Binder>,
    guard: Formula,
    table: Name,
    labels: Vec<Label>,
    pub(crate) span: Span,
}

impl Weighing {
    /// The binders are elements, and the labels apply free labellings to them. The guard uses no
    /// set, labelling, free variable or graph built-in, even through a definition.
    pub fn new(
        binders: Vec<Binder>,
        guard: Formula,
        table: impl Into<Name>,
        labels: Vec<Label>,
    ) -> Self {
        Weighing { binders, guard, table: table.into(), labels, span: Span::default() }
    }

    /// The elements of a tuple.
    pub fn binders(&self) -> &[Binder] {
        &self.binders
    }

    /// Which tuples carry a weight; `true` if the text gives no guard.
    pub fn guard(&self) -> &Formula {
        &self.guard
    }

    /// The name of the table that is weighted.
    pub fn table(&self) -> &Name {
        &self.table
    }

    /// The label for each position of the table.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Items {
    dimension: Option<(u8, Span)>,
    definitions: Vec<Definition>,
    definition_positions: FxHashMap<Name, usize>,
    tables: Vec<Table>,
    table_positions: FxHashMap<Name, usize>,
    free: Vec<Binder>,
    objective: Option<Objective>,
    weighings: Vec<Weighing>,
    formula: Formula,
}

/// The contents of a formula file. Cloning shares it.
///
/// Parsing and building accept any names and sorts; [`check`](Self::check) judges them. A `with_`
/// method takes constant time, unless the problem is shared, when it first copies the lists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem(Arc<Items>);

impl Problem {
    /// A formula with nothing declared yet.
    pub fn new(formula: impl Into<Formula>) -> Self {
        Problem(Arc::new(Items {
            dimension: None,
            definitions: Vec::new(),
            definition_positions: FxHashMap::default(),
            tables: Vec::new(),
            table_positions: FxHashMap::default(),
            free: Vec::new(),
            objective: None,
            weighings: Vec::new(),
            formula: formula.into(),
        }))
    }

    fn with(mut self, change: impl FnOnce(&mut Items)) -> Self {
        change(Arc::make_mut(&mut self.0));
        self
    }

    /// Restricts the problem to triangulations of this dimension, as `dimension 2;` does.
    #[must_use]
    pub fn with_dimension(self, dimension: u8) -> Self {
        self.with_dimension_at(dimension, Span::default())
    }

    pub(crate) fn with_dimension_at(self, dimension: u8, span: Span) -> Self {
        self.with(|items| items.dimension = Some((dimension, span)))
    }

    /// Adds a definition, which may come before or after those that it calls.
    #[must_use]
    pub fn with_definition(self, definition: Definition) -> Self {
        self.with(|items| {
            let position = items.definitions.len();
            items.definition_positions.entry(definition.name.clone()).or_insert(position);
            items.definitions.push(definition);
        })
    }

    /// Adds a table.
    #[must_use]
    pub fn with_table(self, table: Table) -> Self {
        self.with(|items| {
            items.table_positions.entry(table.name().clone()).or_insert(items.tables.len());
            items.tables.push(table);
        })
    }

    /// Adds a free variable after the others.
    #[must_use]
    pub fn with_free(self, binder: impl Into<Binder>) -> Self {
        self.with(|items| items.free.push(binder.into()))
    }

    /// Sets or replaces the objective.
    #[must_use]
    pub fn with_objective(self, objective: Objective) -> Self {
        self.with(|items| items.objective = Some(objective))
    }

    /// Adds a weighing.
    #[must_use]
    pub fn with_weighing(self, weighing: Weighing) -> Self {
        self.with(|items| items.weighings.push(weighing))
    }

    /// Replaces the formula.
    #[must_use]
    pub fn with_formula(self, formula: impl Into<Formula>) -> Self {
        self.with(|items| items.formula = formula.into())
    }

    /// The dimension that a triangulation has to have, if the problem states one.
    pub fn dimension(&self) -> Option<u8> {
        self.placed_dimension().map(|(dimension, _)| dimension)
    }

    pub(crate) fn placed_dimension(&self) -> Option<(u8, Span)> {
        self.0.dimension
    }

    /// The definitions, in the order given.
    pub fn definitions(&self) -> &[Definition] {
        &self.0.definitions
    }

    /// The definition of this name, in constant time.
    pub fn definition(&self, name: &str) -> Option<&Definition> {
        self.definition_position(name).map(|position| &self.0.definitions[position])
    }

    pub(crate) fn definition_position(&self, name: &str) -> Option<usize> {
        self.0.definition_positions.get(name).copied()
    }

    /// The tables, in the order given.
    pub fn tables(&self) -> &[Table] {
        &self.0.tables
    }

    /// The table of this name, in constant time.
    pub fn table(&self, name: &str) -> Option<&Table> {
        self.0.table_positions.get(name).map(|&position| &self.0.tables[position])
    }

    /// The free variables, in the order given.
    pub fn free(&self) -> &[Binder] {
        &self.0.free
    }

    /// The objective, if there is one.
    pub fn objective(&self) -> Option<&Objective> {
        self.0.objective.as_ref()
    }

    /// The weighings, in the order given.
    pub fn weighings(&self) -> &[Weighing] {
        &self.0.weighings
    }

    /// The formula that a solution satisfies.
    pub fn formula(&self) -> &Formula {
        &self.0.formula
    }

    /// Checks the stated dimension, and names, sorts, arities and [`limits`](crate::limits), in
    /// unused definitions too.
    ///
    /// Takes time linear in the size that [`limits::EXPANSION`](crate::limits::EXPANSION) bounds.
    ///
    /// # Errors
    /// The first mistake found, with its place if the problem was parsed.
    pub fn check(&self, vocabulary: Vocabulary) -> Result<(), Error> {
        check::analyse(self, vocabulary)?.check_expansion()
    }

    /// The relations that the formula and the weighings use, directly or through definitions,
    /// ascending and each once. Takes time about linear in the problem as written.
    ///
    /// The problem must pass [`check`](Self::check); otherwise the list may be empty.
    pub fn relations(&self, vocabulary: Vocabulary) -> Vec<Relation> {
        check::analyse(self, vocabulary).map(|calls| calls.relations()).unwrap_or_default()
    }
}
