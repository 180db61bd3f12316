//! Random atoms.

use rand::Rng;
use rand::seq::SliceRandom;

use super::Generator;
use super::scope::{Scope, effort};
use crate::build::all;
use crate::{
    Binder, Form, Formula, Kind, Label, Name, Placement, Quantity, Sort, Symbol, Table, Variable,
};

impl Generator<'_> {
    pub(super) fn literal(&mut self, scope: &Scope) -> Formula {
        if self.limits.shorthands
            && self.chance(20)
            && let Some(atom) = self.short_atom(scope)
        {
            return atom;
        }
        let elements = scope.matching(|binder| binder.kind == Kind::Element);
        let atom = (0..8).find_map(|_| match self.rng.random_range(0..100) {
            0 => Some(Form::Constant(self.chance(50)).into()),
            1..8 => self.repeated_call(scope),
            8..14 => self.set_atom(scope),
            _ => match self.recent(&elements) {
                Some(element) => self.about(&element, scope),
                None => self.set_atom(scope),
            },
        });
        let atom = atom.or_else(|| self.degree(&elements, scope));
        let atom = atom.unwrap_or_else(|| self.sort_size(scope));
        if self.chance(30) { !atom } else { atom }
    }

    /// Something to say of an element that nothing else in scope relates to.
    fn degree(&mut self, elements: &[Binder], scope: &Scope) -> Option<Formula> {
        scope.effort.checked_sub(effort(Kind::Element))?;
        let element = self.recent(elements)?;
        let sort =
            if element.sort == Sort::Arc { Sort::Node } else { self.other_sort(element.sort)? };
        let other = self.binder(sort, Kind::Element, scope, std::slice::from_ref(&element));
        let mut related = self.relation(&element, &other)?;
        if element.sort == Sort::Arc {
            // Every arc has two ends, so ask something of them.
            let inner = scope.with(&other, self.vocabulary);
            let end = inner.visible.last()?.clone();
            let condition = self.membership(&end, &inner).or_else(|| self.degree(&[end], &inner));
            related = all([related].into_iter().chain(condition));
        }
        Some(Form::Counting(self.quantity(), other, related).into())
    }

    /// Something to say with no variable at all.
    fn sort_size(&mut self, scope: &Scope) -> Formula {
        let element = self.any_element(scope, &[]);
        let modulus = self.rng.random_range(2..=3);
        let quantity = Quantity::Modulo(self.rng.random_range(0..modulus), modulus);
        Form::Counting(quantity, element, Form::Constant(true).into()).into()
    }

    fn other_sort(&mut self, sort: Sort) -> Option<Sort> {
        let mut others = self.vocabulary.sorts();
        others.retain(|&other| other != sort);
        self.pick(&others)
    }

    pub(super) fn quantity(&mut self) -> Quantity {
        let bound = self.pick(&[0, 1, 1, 1, 1, 2, 2, 2, 2, 3]).unwrap_or(1);
        let modulus = self.pick(&[1, 2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 4]).unwrap_or(2);
        match self.rng.random_range(0..4) {
            0 if bound == 0 && self.chance(70) => Quantity::AtLeast(2),
            0 => Quantity::AtLeast(bound),
            1 => Quantity::AtMost(bound),
            2 => Quantity::Exactly(bound),
            _ => Quantity::Modulo(self.rng.random_range(0..modulus), modulus),
        }
    }

    /// An atom that mentions the element.
    pub(super) fn about(&mut self, element: &Binder, scope: &Scope) -> Option<Formula> {
        let element = &Binder { sort: self.vocabulary.resolve(element.sort), ..element.clone() };
        match self.rng.random_range(0..100) {
            0..65 => self.membership(element, scope),
            65..80 => self.link(element, scope),
            80..88 => self.equality(element, scope),
            _ if element.sort == Sort::Arc => {
                let colour = self.pick(&self.limits.colours)?;
                Some(Form::Relation(Symbol::Colour(colour), vec![element.variable()]).into())
            }
            _ => None,
        }
    }

    /// Another variable of the same type; rarely the same one.
    fn alike(&mut self, binder: &Binder, scope: &Scope) -> Option<Variable> {
        let mut alike = scope.of_type(binder.sort, binder.kind);
        if self.chance(97) {
            alike.retain(|other| other.name() != binder.name());
        }
        self.pick(&alike).map(|other| other.variable())
    }

    fn equality(&mut self, binder: &Binder, scope: &Scope) -> Option<Formula> {
        Some(Form::Equal(binder.variable(), self.alike(binder, scope)?).into())
    }

    /// What a set or a labelling makes of the element.
    pub(super) fn membership(&mut self, element: &Binder, scope: &Scope) -> Option<Formula> {
        let fitting = scope.matching(|b| b.sort == element.sort && b.kind != Kind::Element);
        let whole = self.recent(&fitting)?;
        let Kind::Labelling(size) = whole.kind else {
            return Some(Form::Member(element.variable(), whole.variable()).into());
        };
        let label = Label::new(whole.variable(), element.variable());
        let mut others = Vec::new();
        for (labelling, size) in scope.labellings() {
            let elements = scope.of_type(labelling.sort, Kind::Element);
            let labels = elements.iter().map(|x| Label::new(labelling.variable(), x.variable()));
            others.extend(labels.map(|other| (other, size)));
        }
        if self.chance(95) {
            others.retain(|(other, _)| *other != label);
        }
        let form = match (self.rng.random_range(0..10), self.pick(&others)) {
            (0..3, Some((other, _))) => Form::LabelsEqual(label, other),
            (3..7, second) => {
                let third = self.pick(&others).filter(|_| self.chance(20));
                let (labels, sizes) =
                    [(label, size)].into_iter().chain(second).chain(third).unzip();
                Form::Allowed(self.table(sizes, 4), labels)
            }
            _ => Form::LabelIs(label, self.rng.random_range(0..size)),
        };
        Some(form.into())
    }

    /// An earlier table of these sizes, or a new one that is full with the given chance.
    pub(super) fn table(&mut self, sizes: Vec<u32>, full_percent: u32) -> Name {
        let earlier = self.tables.iter().find(|table| table.sizes() == sizes);
        if let Some(name) = earlier.map(|table| table.name().clone())
            && self.chance(50)
        {
            return name;
        }
        let name = Name::from(format!("t{}", self.tables.len()));
        let full = Table::full(name.clone(), sizes.clone());
        let mut tuples: Vec<_> = full.tuples().collect();
        tuples.shuffle(&mut self.rng);
        let (fewest, most) = (tuples.len().div_ceil(3), (tuples.len() - 1).max(1));
        let kept = if self.chance(3) { 0 } else { self.rng.random_range(fewest..=most) };
        tuples.truncate(kept);
        let table = if self.chance(full_percent) {
            full
        } else if self.chance(70) {
            Table::listed(name.clone(), sizes, tuples)
        } else {
            Table::from_fn(name.clone(), sizes, move |labels| tuples.iter().any(|t| t == labels))
        };
        self.tables.push(table);
        name
    }

    /// An atom about sets or labellings as wholes.
    pub(super) fn set_atom(&mut self, scope: &Scope) -> Option<Formula> {
        let whole = self.recent(&scope.matching(|binder| binder.kind != Kind::Element))?;
        if whole.kind != Kind::Set {
            return self.equality(&whole, scope);
        }
        let form = match (self.rng.random_range(0..10), self.alike(&whole, scope)) {
            (0, Some(other)) => Form::Equal(whole.variable(), other),
            (1..3, Some(other)) => Form::Subset(whole.variable(), other),
            (3, Some(other)) => Form::Subset(other, whole.variable()),
            (4..8, Some(_)) | (0, None) => Form::Partition(self.parts(scope)?.1, None),
            _ => Form::Size(whole.variable(), self.quantity()),
        };
        Some(form.into())
    }

    /// Sets of one sort, of which one is rarely repeated.
    pub(super) fn parts(&mut self, scope: &Scope) -> Option<(Sort, Vec<Variable>)> {
        let set = self.recent(&scope.matching(|binder| binder.kind == Kind::Set))?;
        let mut parts = scope.of_type(set.sort, Kind::Set);
        parts.retain(|part| if *part == set { self.chance(3) } else { self.chance(90) });
        parts.push(set.clone());
        parts.shuffle(&mut self.rng);
        Some((set.sort, parts.iter().map(Binder::variable).collect()))
    }

    /// An atom of the input that relates the element to another in scope.
    pub(super) fn link(&mut self, element: &Binder, scope: &Scope) -> Option<Formula> {
        let sort = self.vocabulary.resolve(element.sort);
        let others = scope.matching(|other| {
            let related = other.sort != sort || sort == Sort::Node;
            related && other.kind == Kind::Element && other.name() != element.name()
        });
        let other = self.recent(&others)?;
        let is_loop = sort == Sort::Node && self.chance(2);
        self.relation(element, if is_loop { element } else { &other })
    }

    /// Two elements of one sort are adjacent, or meet at a third.
    pub(super) fn neighbours(
        &mut self,
        x: &Binder,
        y: &Binder,
        sort: Sort,
        scope: &Scope,
    ) -> Option<Formula> {
        if sort == Sort::Node && self.chance(70) {
            return self.relation(x, y);
        }
        let middle_sort = self.other_sort(sort)?;
        let middle = self.binder(middle_sort, Kind::Element, scope, &[x.clone(), y.clone()]);
        let mut parts = vec![self.relation(x, &middle)?, self.relation(y, &middle)?];
        if self.chance(60) {
            parts.extend(self.about(&middle, &scope.with(&middle, self.vocabulary)));
        }
        let meet = Formula::from(Form::Exists(vec![middle], all(parts)));
        let distinct = !Formula::from(Form::Equal(x.variable(), y.variable()));
        Some(if self.chance(70) { distinct & meet } else { meet })
    }

    fn relation(&mut self, x: &Binder, y: &Binder) -> Option<Formula> {
        let mut pair = [x, y].map(|b| (self.vocabulary.resolve(b.sort), b.variable()));
        pair.shuffle(&mut self.rng);
        pair.sort_by_key(|(sort, _)| *sort);
        let [(low, first), (high, second)] = pair;
        let is_directed = self.limits.directed && self.chance(40);
        let (symbol, arguments) = match (low, high) {
            (Sort::Node, Sort::Node) if is_directed => (Symbol::To, vec![first, second]),
            (Sort::Node, Sort::Arc) if is_directed => {
                (self.pick(&[Symbol::Tail, Symbol::Head])?, vec![second, first])
            }
            (Sort::Node, Sort::Node) => {
                let colour = self.pick(&self.limits.colours).filter(|_| self.chance(45));
                (Symbol::Adjacent(colour), vec![first, second])
            }
            (Sort::Node, Sort::Arc) => (Symbol::Incident, vec![second, first]),
            (Sort::Face(low), Sort::Face(high)) if low < high => {
                (Symbol::Subface(self.placement(low, high)), vec![first, second])
            }
            _ => return None,
        };
        Some(Form::Relation(symbol, arguments).into())
    }

    fn placement(&mut self, low: u8, high: u8) -> Placement {
        let mut vertices: Vec<_> = (0..=high).collect();
        vertices.shuffle(&mut self.rng);
        vertices.truncate(usize::from(low) + 1);
        match self.rng.random_range(0..10) {
            0..4 => Placement::Any,
            4..7 => Placement::Sequence(vertices),
            7..9 => {
                vertices.sort_unstable();
                Placement::Vertices(vertices)
            }
            _ => Placement::Once,
        }
    }
}
