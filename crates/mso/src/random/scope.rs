//! The variables in scope, and the choice of new ones.

use rand::Rng;

use super::Generator;
use crate::{Binder, Kind, Sort, Vocabulary};

/// Among the names are unreserved keywords, either case, and those that expansions prefer.
const ELEMENTS: [&str; 8] = ["x", "y", "z", "u", "v", "x'", "mod", "V"];
const SETS: [&str; 6] = ["X", "Y", "R", "S", "forest", "d"];
const LABELLINGS: [&str; 4] = ["c", "k", "col", "table"];

#[derive(Clone)]
pub(super) struct Scope {
    /// The binders that no other hides, outermost first, with their sorts resolved.
    pub(super) visible: Vec<Binder>,
    /// What is left of [`Limits::effort`](super::Limits::effort).
    pub(super) effort: u32,
    /// Whether only elements may be used, as in the guard of a weighing.
    pub(super) is_guard: bool,
}

/// About the logarithm of the number of values, in a sort of five elements.
pub(super) fn effort(kind: Kind) -> u32 {
    match kind {
        Kind::Element | Kind::Labelling(1) => 2,
        Kind::Set | Kind::Labelling(2) => 5,
        Kind::Labelling(_) => 8,
    }
}

impl Scope {
    pub(super) fn new(effort: u32) -> Self {
        Scope { visible: Vec::new(), effort, is_guard: false }
    }

    pub(super) fn for_guard() -> Self {
        Scope { is_guard: true, ..Scope::new(10) }
    }

    pub(super) fn with(&self, binder: &Binder, vocabulary: Vocabulary) -> Self {
        let mut inner = self.clone();
        inner.visible.retain(|outer| outer.name() != binder.name());
        inner.visible.push(Binder { sort: vocabulary.resolve(binder.sort), ..binder.clone() });
        inner.effort = self.effort.saturating_sub(effort(binder.kind));
        inner
    }

    pub(super) fn matching(&self, test: impl Fn(&Binder) -> bool) -> Vec<Binder> {
        self.visible.iter().filter(|binder| test(binder)).cloned().collect()
    }

    pub(super) fn of_type(&self, sort: Sort, kind: Kind) -> Vec<Binder> {
        self.matching(|binder| (binder.sort, binder.kind) == (sort, kind))
    }

    /// Each labelling with its number of labels.
    pub(super) fn labellings(&self) -> Vec<(Binder, u32)> {
        let sized = self.visible.iter().filter_map(|binder| match binder.kind {
            Kind::Labelling(size) => Some((binder.clone(), size)),
            _ => None,
        });
        sized.collect()
    }
}

impl Generator<'_> {
    /// Mostly one of the last choices, so that quantifiers bind something that is used.
    pub(super) fn recent(&mut self, choices: &[Binder]) -> Option<Binder> {
        choices.iter().rev().find(|_| self.chance(65)).or(choices.last()).cloned()
    }

    /// A binder whose name is not `taken`, but at times hides one in scope.
    pub(super) fn binder(
        &mut self,
        sort: Sort,
        kind: Kind,
        scope: &Scope,
        taken: &[Binder],
    ) -> Binder {
        let has = |binders: &[Binder], name: &str| binders.iter().any(|b| &**b.name() == name);
        let stems: &[&str] = match kind {
            Kind::Element => &ELEMENTS,
            Kind::Set => &SETS,
            Kind::Labelling(_) => &LABELLINGS,
        };
        let hidden = self.pick(&scope.matching(|outer| !has(taken, outer.name())));
        let name = match hidden {
            Some(outer) if self.chance(if outer.kind == kind { 12 } else { 2 }) => {
                outer.name().to_string()
            }
            _ => {
                let stem = stems[self.rng.random_range(0..stems.len())];
                let (mut name, mut suffix) = (stem.to_owned(), 0);
                while has(taken, &name) || has(&scope.visible, &name) {
                    suffix += 1;
                    name = format!("{stem}{suffix}");
                }
                name
            }
        };
        let is_top = self.vocabulary.resolve(Sort::Simplex) == sort;
        Binder::new(name, if is_top && self.chance(30) { Sort::Simplex } else { sort }, kind)
    }

    /// Mostly a sort that a set or labelling in scope ranges over.
    pub(super) fn sort(&mut self, scope: &Scope) -> Sort {
        match self.recent(&scope.matching(|binder| binder.kind != Kind::Element)) {
            Some(binder) if self.chance(70) => binder.sort,
            _ if self.vocabulary == Vocabulary::Graph && self.chance(30) => Sort::Node,
            _ => self.pick(&self.vocabulary.sorts()).unwrap_or(Sort::Node),
        }
    }

    pub(super) fn any_element(&mut self, scope: &Scope, taken: &[Binder]) -> Binder {
        let sort = self.sort(scope);
        self.binder(sort, Kind::Element, scope, taken)
    }

    /// A set or a labelling, if one leaves the effort to quantify over two elements.
    pub(super) fn many_valued(&mut self, scope: &Scope, taken: &[Binder]) -> Option<Binder> {
        let size = self.pick(&[1, 2, 2, 2, 2, 3, 3, 3])?;
        let kind = if self.chance(72) { Kind::Set } else { Kind::Labelling(size) };
        let sort = Some(self.sort(scope)).filter(|sort| self.cheap_sorts.contains(sort));
        let sort = sort.or(self.pick(&self.cheap_sorts.clone()))?;
        let affordable = scope.effort >= effort(kind) + 2 * effort(Kind::Element);
        (affordable && !scope.is_guard).then(|| self.binder(sort, kind, scope, taken))
    }

    pub(super) fn quantified_set(&mut self, scope: &Scope, taken: &[Binder]) -> Option<Binder> {
        let left = self.set_quantifiers.checked_sub(1)?;
        let binder = self.many_valued(scope, taken)?;
        self.set_quantifiers = left;
        Some(binder)
    }
}
