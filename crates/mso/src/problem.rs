//! A formula together with everything that a file declares for it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::linear::Counted;
use crate::numbers::{Numbers, without_value};
use crate::shorthand::{Measure, Short, expand_problem};
use crate::{
    Binder, Error, Form, Formula, Label, Name, Objective, Relation, Sort, Span, Table, Variable,
    Vocabulary, check, limits,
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
    /// A body sees its parameters and the problem's free and given variables, never
    /// those of a caller.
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
    /// free variable, bound set or labelling, or graph built-in, even through a definition.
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
    numbers: Vec<Variable>,
    attributes: Vec<Binder>,
    given: Vec<Binder>,
    free: Vec<Binder>,
    objective: Option<Objective>,
    weighings: Vec<Weighing>,
    /// `weigh q: components(F);`
    weighed_measures: Vec<(Variable, Measure)>,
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
            numbers: Vec::new(),
            attributes: Vec::new(),
            given: Vec::new(),
            free: Vec::new(),
            objective: None,
            weighings: Vec::new(),
            weighed_measures: Vec::new(),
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

    /// Adds an element, set or labelling whose value belongs to the input, as `given` does.
    #[must_use]
    pub fn with_given(self, binder: impl Into<Binder>) -> Self {
        self.with(|items| items.given.push(binder.into()))
    }

    /// Declares that each element of a sort has a number, as `given pop: node -> number` does. The
    /// binder's kind is ignored.
    #[must_use]
    pub fn with_attribute(self, binder: impl Into<Binder>) -> Self {
        self.with(|items| {
            items.attributes.push(Binder { kind: crate::Kind::Element, ..binder.into() })
        })
    }

    pub(crate) fn with_given_number(self, number: Variable) -> Self {
        self.with(|items| items.numbers.push(number))
    }

    /// The problem with a literal in place of each given number, in linear time. Other names are
    /// ignored. The result has yet to be checked.
    ///
    /// ```
    /// let colouring: mso::Problem = "given k: number; free c: node -> k; true".parse()?;
    /// assert_eq!(colouring.with_numbers([("k", 3)])?.to_string(), "free c: node -> 3;\ntrue");
    /// # Ok::<(), mso::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a number gets no value, or one that is out of range where it is used.
    pub fn with_numbers<'a>(
        &self,
        values: impl IntoIterator<Item = (&'a str, u32)>,
    ) -> Result<Self, Error> {
        let values =
            Numbers::new(values.into_iter().map(|(name, value)| (name.into(), value)).collect());
        if self.numbers().is_empty() {
            return Ok(self.clone());
        }
        for number in self.numbers() {
            let (value, limit) = (values.value(number)?, limits::COUNT);
            if value > limit {
                let message = format!("`{number}` is {value}, beyond the limit of {limit}");
                return Err(Error::new(number.span, message));
            }
        }
        self.substituted(&values)
    }

    fn substituted(&self, values: &Numbers) -> Result<Self, Error> {
        let mut problem = self.with_bodies(|_, body| values.formula(body))?;
        let items = Arc::make_mut(&mut problem.0);
        items.numbers.clear();
        let parameters = items.definitions.iter_mut().map(|each| &mut each.parameters);
        for binders in parameters.chain([&mut items.given, &mut items.free]) {
            *binders = values.binders(binders)?;
        }
        for table in &mut items.tables {
            *table = table.with_numbers(values)?;
        }
        for (_, measure) in &mut items.weighed_measures {
            *measure = values.measure(measure)?;
        }
        items.objective = self.objective().map(|each| each.with_numbers(values)).transpose()?;
        Ok(problem)
    }

    /// Replaces the formula, the guards and the bodies of definitions. `new` also gets the binders
    /// around each.
    pub(crate) fn with_bodies(
        &self,
        mut new: impl FnMut(&[Binder], &Formula) -> Result<Formula, Error>,
    ) -> Result<Self, Error> {
        let mut items = Items::clone(&self.0);
        for definition in &mut items.definitions {
            definition.body = new(&definition.parameters, &definition.body)?;
        }
        for weighing in &mut items.weighings {
            weighing.guard = new(&weighing.binders, &weighing.guard)?;
        }
        items.formula = new(&[], &items.formula)?;
        Ok(Problem(items.into()))
    }

    /// Replaces what `weigh` items measure, and what the objective does beside free variables.
    pub(crate) fn with_measures(
        mut self,
        mut new: impl FnMut(&Measure) -> Result<Measure, Error>,
    ) -> Result<Self, Error> {
        let Items { objective, weighed_measures, .. } = Arc::make_mut(&mut self.0);
        let terms = objective.iter_mut().flat_map(|objective| &mut objective.open);
        let weighed = weighed_measures.iter_mut().map(|own| &mut own.1);
        for measure in terms.flat_map(|term| &mut term.measure).chain(weighed) {
            *measure = new(measure)?;
        }
        Ok(self)
    }

    fn measures(&self) -> impl Iterator<Item = &Measure> {
        let weighed = self.weighed_measures().iter().map(|own| &own.1);
        self.objective().into_iter().flat_map(Objective::measures).chain(weighed)
    }

    fn bodies(&self) -> impl Iterator<Item = &Formula> {
        let definitions = self.definitions().iter().map(Definition::body);
        let guards = self.weighings().iter().map(Weighing::guard);
        definitions
            .chain(guards)
            .chain([self.formula()])
            .chain(self.measures().flat_map(Measure::parts))
    }

    /// Whether some shorthand passes the test.
    fn has_shorthand(&self, test: impl Fn(&Short) -> bool) -> bool {
        let mut pending: Vec<_> = self.bodies().collect();
        while let Some(formula) = pending.pop() {
            if matches!(formula.form(), Form::Shorthand(short) if test(&short.0)) {
                return true;
            }
            pending.extend(formula.form().parts().filter(|part| !part.is_plain));
        }
        false
    }

    /// A checked problem whose numbers have values, with its quantifiers over numbers written out.
    pub(crate) fn without_ranges(&self, vocabulary: Vocabulary) -> Result<Self, Error> {
        if !self.has_shorthand(|short| matches!(short, Short::Range(..))) {
            return Ok(self.clone());
        }
        let problem = self.substituted(&Numbers::default())?;
        check::analyse(&problem, vocabulary)?.check_expansion().map(|()| problem)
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

    pub(crate) fn with_weighed_measure(self, name: Variable, measure: Measure) -> Self {
        self.with(|items| items.weighed_measures.push((name, measure)))
    }

    /// Gives each of the things counted the weight of this name.
    #[doc(hidden)]
    #[must_use]
    pub fn with_weighed_count(self, name: Name, counted: Counted) -> Self {
        self.with_weighed_measure(Variable::new(name), Measure::Counted(counted))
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

    /// The elements, sets and labellings whose values belong to the input, in the order declared.
    pub fn given(&self) -> &[Binder] {
        &self.0.given
    }

    /// The given numbers, which need [values](Self::with_numbers) before the problem is solved.
    pub fn numbers(&self) -> &[Variable] {
        &self.0.numbers
    }

    /// The attributes that are [declared](Self::with_attribute), each with its sort.
    pub fn declared_attributes(&self) -> &[Binder] {
        &self.0.attributes
    }

    /// The name of each attribute that is declared or summed anywhere, ascending and each once.
    pub fn attribute_names(&self) -> Vec<&Name> {
        let mut names: Vec<_> = self.declared_attributes().iter().map(Binder::name).collect();
        names.extend(self.objective().into_iter().flat_map(Objective::attributes));
        let mut pending: Vec<_> = self.bodies().collect();
        while let Some(formula) = pending.pop() {
            pending.extend(formula.form().parts());
            match formula.form() {
                Form::Shorthand(short) => {
                    names.extend(short.0.measures().into_iter().filter_map(Measure::attribute))
                }
                Form::Linear(linear) => {
                    names.extend(linear.counted().filter_map(Counted::attribute))
                }
                _ => {}
            }
        }
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Each attribute that an input has to supply, with each sort whose elements need it, ascending.
    ///
    /// The problem must pass [`check`](Self::check); otherwise the list may be empty.
    pub fn attributes(&self, vocabulary: Vocabulary) -> Vec<(Name, Sort)> {
        check::analyse(self, vocabulary).map(|calls| calls.attributes()).unwrap_or_default()
    }

    /// The sort of some variable, which tells whether a parsed problem is about graphs.
    #[doc(hidden)]
    pub fn first_sort(&self) -> Option<Sort> {
        let parameters = self.definitions().iter().flat_map(Definition::parameters);
        if let Some(binder) = self
            .free()
            .iter()
            .chain(self.given())
            .chain(self.declared_attributes())
            .chain(parameters)
            .chain(self.measures().flat_map(Measure::binders))
            .next()
        {
            return Some(binder.sort);
        }
        let mut pending: Vec<_> = self.bodies().collect();
        while let Some(formula) = pending.pop() {
            if let Some(binder) = formula.form().binders().first() {
                return Some(binder.sort);
            }
            let first_part = pending.len();
            pending.extend(formula.form().parts());
            pending[first_part..].reverse();
        }
        None
    }

    /// The objective, if there is one.
    pub fn objective(&self) -> Option<&Objective> {
        self.0.objective.as_ref()
    }

    /// The weighings, in the order given.
    pub fn weighings(&self) -> &[Weighing] {
        &self.0.weighings
    }

    pub(crate) fn weighed_measures(&self) -> &[(Variable, Measure)] {
        &self.0.weighed_measures
    }

    /// The names of the items such as `weigh q: components(F);`, in the order given.
    pub fn weighed_names(&self) -> impl Iterator<Item = &Name> {
        self.weighed_measures().iter().map(|own| own.0.name())
    }

    /// In an expanded problem, each of those names with what it counts.
    #[doc(hidden)]
    pub fn weighed_counts(&self) -> impl Iterator<Item = (&Name, &Counted)> {
        self.weighed_measures().iter().filter_map(|(name, measure)| match measure {
            Measure::Counted(counted) => Some((name.name(), counted)),
            _ => None,
        })
    }

    /// The formula that a solution satisfies.
    pub fn formula(&self) -> &Formula {
        &self.0.formula
    }

    /// Checks the stated dimension, and names, sorts, arities and [`limits`](crate::limits), in
    /// unused definitions too. What depends on a given number is checked once that has a value.
    ///
    /// Takes time linear in the size that [`limits::EXPANSION`](crate::limits::EXPANSION) bounds.
    ///
    /// # Errors
    /// The first mistake found, with its place if the problem was parsed.
    pub fn check(&self, vocabulary: Vocabulary) -> Result<(), Error> {
        match self.numbers() {
            [] => self.expanded(vocabulary).map(drop),
            _ => check::analyse(self, vocabulary)?.check_expansion(),
        }
    }

    /// Checks the problem, and writes out each [`Shorthand`](crate::Shorthand). The solutions stay
    /// the same, and comparisons of labels add tables after the others.
    ///
    /// # Errors
    /// As for [`check`](Self::check), or if a given number has no value.
    pub fn expanded(&self, vocabulary: Vocabulary) -> Result<Self, Error> {
        check::analyse(self, vocabulary)?.check_expansion()?;
        if let Some(number) = self.numbers().first() {
            return Err(without_value(number));
        }
        if self.bodies().all(|body| body.is_plain)
            && self.measures().all(|each| matches!(each, Measure::Counted(_)))
        {
            return Ok(self.clone());
        }
        let expanded = expand_problem(&self.without_ranges(vocabulary)?, vocabulary)?;
        check::analyse(&expanded, vocabulary)?.check_expansion()?;
        Ok(expanded)
    }

    /// The relations that the formula and the weighings use, directly or through definitions,
    /// ascending and each once. Given variables are not among them. Takes time
    /// about linear in the problem as written.
    ///
    /// The problem must pass [`check`](Self::check); otherwise the list may be empty.
    pub fn relations(&self, vocabulary: Vocabulary) -> Vec<Relation> {
        let expanded = self.has_words_about_faces(vocabulary).then(|| self.expanded(vocabulary));
        let problem = expanded.as_ref().and_then(|each| each.as_ref().ok()).unwrap_or(self);
        check::analyse(problem, vocabulary).map(|calls| calls.relations()).unwrap_or_default()
    }

    /// Whether it has a shorthand that only its expansion gives a meaning.
    pub(crate) fn has_words_about_faces(&self, vocabulary: Vocabulary) -> bool {
        matches!(vocabulary, Vocabulary::Triangulation(_))
            && self.has_shorthand(Short::is_about_faces)
    }
}
