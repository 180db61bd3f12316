//! What a program depends on beside the problem, so that one problem can have several programs.

use mso::{Name, Structure};
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_rational::BigRational;

use crate::base::{Budget, Halt, Optimisation, Result};

/// All that a program depends on, other than the problem and the [scales](AttributeScale) of its attributes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Variant {
    /// A bit for each sort that has no elements.
    pub(super) empty_sorts: u64,
    /// Whether outer existential sets are *lifted*, that is, treated like free ones.
    pub(crate) lifting: bool,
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

/// How the values of an attribute are made whole on some input. A program sees only their binary
/// digits, which are relations like any other, so that no later stage need know of attributes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct AttributeScale {
    pub(crate) name: Name,
    pub(super) denominator: BigInt,
    /// With negative values there is one more, whose weight is negative.
    pub(super) digits: u64,
    pub(super) has_negatives: bool,
}

impl AttributeScale {
    pub(crate) fn of(name: &Name, structure: &Structure) -> Result<Self> {
        let values = structure.attribute(name).ok_or_else(|| Halt::without_value(name))?;
        // One that has grown past any use is left as it is.
        let common = |common: BigInt, value: &BigRational| {
            if common.bits() > 64 || value.is_integer() {
                common
            } else {
                common.lcm(value.denom())
            }
        };
        let (denominator, has_negatives) = (
            values.iter().fold(1.into(), common),
            values.iter().any(|value| value.numer().sign() == Sign::Minus),
        );
        let scale = AttributeScale { name: name.clone(), denominator, digits: 0, has_negatives };
        let digits = values.iter().map(|value| scale.whole(value).bits()).max().unwrap_or(0);
        Ok(AttributeScale { digits, ..scale })
    }

    pub(crate) fn whole(&self, value: &BigRational) -> BigInt {
        value.numer() * (&self.denominator / value.denom())
    }
}
