//! What a program depends on beside the problem, so that one problem can have several programs.

use crate::base::{Budget, Optimisation};

/// All that a program depends on, other than the problem.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Variant {
    /// A bit for each sort that has no elements.
    pub(super) empty_sorts: u64,
    /// Whether outer existential sets are *lifted*, that is, treated like free ones.
    pub(super) lifting: bool,
    /// A bit for each optimisation that is off.
    disabled: u64,
    pub(crate) pair_facts: PairFacts,
    pub(crate) wording: Wording,
}

/// What is known of all the input's relations between two elements of one sort.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PairFacts {
    pub(crate) symmetric: bool,
    pub(crate) irreflexive: bool,
}

/// Which of the optional rewording rules are applied. These help on some inputs and
/// do harm on others, so the solver tries each wording. The default applies none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Wording {
    /// Split quantifiers that look far into single steps, and name subformulas as sets.
    pub(super) chains: bool,
    /// Keep the members of a connected set in a set variable of their own.
    pub(super) members: bool,
}

impl Wording {
    /// Every wording but the default.
    pub(crate) const ALL: [Wording; 3] = [
        Wording { chains: true, members: false },
        Wording { chains: false, members: true },
        Wording { chains: true, members: true },
    ];
}

impl Variant {
    /// `lift` makes variables of outer existential sets, which is sound unless solutions are counted.
    pub(crate) fn new(empty_sorts: u64, lift: bool, budget: &Budget) -> Self {
        let lifting = lift && budget.uses(Optimisation::Lifting);
        Variant { empty_sorts, lifting, disabled: budget.options.disabled, ..Variant::default() }
    }

    pub(crate) fn uses(self, optimisation: Optimisation) -> bool {
        self.disabled & optimisation.bit() == 0
    }
}
