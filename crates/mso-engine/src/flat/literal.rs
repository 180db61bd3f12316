//! Conditions on one variable.

use std::ops::Not;

/// The variable has one of these letters, which have a bit each. Those past its last mean nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Literal {
    pub(crate) variable: u32,
    pub(crate) letters: u64,
}

impl Literal {
    pub(crate) fn is(variable: u32, letter: u32) -> Self {
        Literal { variable, letters: 1 << letter }
    }

    /// The letters whose numbers pass a test.
    pub(crate) fn with(variable: u32, numbers: &[i64], test: impl Fn(i64) -> bool) -> Self {
        Literal {
            variable,
            letters: numbers
                .iter()
                .rev()
                .fold(0, |letters, &own| letters << 1 | u64::from(test(own))),
        }
    }

    pub(crate) fn allows(self, letter: u32) -> bool {
        self.letters >> letter & 1 == 1
    }

    pub(crate) fn holds(self, letters: &[u32]) -> bool {
        self.allows(letters[self.variable as usize])
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Literal { letters: !self.letters, ..self }
    }
}
