//! Counts kept only as precisely as a condition on them needs.

use std::ops::Not;

use mso::Quantity;
use num_integer::Integer;

use super::halt::Halt;

/// A condition on a count, in normal form: "at most" is the negation of "at least".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Test {
    AtLeast(u32),
    Exactly(u32),
    Modulo { remainder: u32, modulus: u32 },
}

/// What is left of a test once some of the things counted are known.
pub(crate) enum Residue {
    Decided(bool),
    Open(Test),
}

impl Test {
    /// More things than any test tells apart.
    pub(crate) const MANY: u64 = u64::MAX >> 1;
    pub(crate) const SOME: Test = Test::AtLeast(1);
    pub(crate) const EVEN: Test = Test::Modulo { remainder: 0, modulus: 2 };

    /// Applies `build` to the normal form of `quantity`, negating the result if need be.
    pub(crate) fn normal<R: Not<Output = R>>(
        quantity: Quantity,
        build: impl FnOnce(Test) -> R,
    ) -> Option<R> {
        Some(match quantity {
            Quantity::AtLeast(bound) => build(Test::AtLeast(bound)),
            Quantity::AtMost(bound) => !build(Test::AtLeast(bound.saturating_add(1))),
            Quantity::Exactly(0) => !build(Test::SOME),
            Quantity::Exactly(bound) => build(Test::Exactly(bound)),
            Quantity::Modulo(remainder, modulus) => build(Test::Modulo { remainder, modulus }),
            _ => return None,
        })
    }

    pub(crate) fn admits(self, count: u64) -> bool {
        match self {
            Test::AtLeast(bound) => count >= u64::from(bound),
            Test::Exactly(bound) => count == u64::from(bound),
            Test::Modulo { remainder, modulus } => {
                count % u64::from(modulus) == u64::from(remainder)
            }
        }
    }

    /// How many counts the test tells apart.
    pub(crate) fn range(self) -> u64 {
        match self {
            Test::AtLeast(bound) => u64::from(bound) + 1,
            Test::Exactly(bound) => u64::from(bound) + 2,
            Test::Modulo { modulus, .. } => u64::from(modulus),
        }
    }

    /// The least count that the test never tells from `count`.
    #[inline]
    pub(crate) fn reduce(self, count: u64) -> u32 {
        match self {
            Test::Modulo { modulus, .. } => (count % u64::from(modulus)) as u32,
            _ => count.min(self.range() - 1) as u32,
        }
    }

    /// The test on `open` undecided things, beside `known` that count.
    pub(crate) fn after(self, known: u64, open: u64) -> Residue {
        let (exact, needed) = match self {
            Test::AtLeast(bound) => (false, u64::from(bound).checked_sub(known)),
            Test::Exactly(bound) => (true, u64::from(bound).checked_sub(known)),
            Test::Modulo { modulus: 1, .. } => return Residue::Decided(true),
            Test::Modulo { remainder, modulus } => {
                let wide = u64::from(modulus);
                let needed = (u64::from(remainder) + wide - known % wide) % wide;
                if needed + wide <= open {
                    return Residue::Open(Test::Modulo { remainder: needed as u32, modulus });
                }
                (true, Some(needed))
            }
        };
        match needed {
            None => Residue::Decided(!exact),
            Some(0) if !exact || open == 0 => Residue::Decided(true),
            Some(needed) if needed > open => Residue::Decided(false),
            Some(needed) if exact => Residue::Open(Test::Exactly(needed as u32)),
            Some(needed) => Residue::Open(Test::AtLeast(needed as u32)),
        }
    }

    /// Words that identify the test in a cache key.
    pub(crate) fn words(self) -> [u32; 3] {
        match self {
            Test::AtLeast(bound) => [0, bound, 0],
            Test::Exactly(bound) => [1, bound, 0],
            Test::Modulo { remainder, modulus } => [2, remainder, modulus],
        }
    }
}

/// A condition on a sum whose terms may be large, and of either sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SumTest {
    AtLeast(i64),
    Exactly(i64),
    Modulo { remainder: i64, modulus: i64 },
}

impl From<Test> for SumTest {
    fn from(test: Test) -> Self {
        match test {
            Test::AtLeast(bound) => SumTest::AtLeast(bound.into()),
            Test::Exactly(bound) => SumTest::Exactly(bound.into()),
            Test::Modulo { remainder, modulus } => {
                SumTest::Modulo { remainder: remainder.into(), modulus: modulus.into() }
            }
        }
    }
}

/// A total that is small enough to add a few more to.
pub(crate) fn summable(total: i128) -> Result<i64, Halt> {
    let bits = mso::limits::SUM_BITS;
    (total.unsigned_abs() < 1 << bits).then_some(total as i64).ok_or_else(|| {
        Halt::TooHard(format!("a comparison needs more than {bits} bits once its numbers are made whole; round its attributes"))
    })
}

impl SumTest {
    pub(crate) fn admits(self, total: i128) -> bool {
        match self {
            SumTest::AtLeast(bound) => total >= bound.into(),
            SumTest::Exactly(bound) => total == bound.into(),
            SumTest::Modulo { remainder, modulus } => {
                total.rem_euclid(modulus.into()) == remainder.into()
            }
        }
    }

    /// The verdict on all totals from `least` to `most`, if that is plain.
    pub(crate) fn settled(self, least: i128, most: i128) -> Option<bool> {
        match self {
            _ if least == most => Some(self.admits(least)),
            SumTest::AtLeast(_) => {
                (self.admits(least) == self.admits(most)).then(|| self.admits(least))
            }
            SumTest::Exactly(bound) => (!(least..=most).contains(&bound.into())).then_some(false),
            SumTest::Modulo { modulus, .. } => (modulus == 1).then_some(true),
        }
    }

    /// The test on the rest, once `known` is added.
    pub(crate) fn after(self, known: i64) -> Self {
        match self {
            SumTest::AtLeast(bound) => SumTest::AtLeast(bound - known),
            SumTest::Exactly(bound) => SumTest::Exactly(bound - known),
            SumTest::Modulo { remainder, modulus } => {
                SumTest::Modulo { remainder: (remainder - known).rem_euclid(modulus), modulus }
            }
        }
    }

    /// The test on the total with its sign changed, and whether that has to fail instead.
    pub(crate) fn mirrored(self) -> (Self, bool) {
        match self {
            SumTest::AtLeast(bound) => (SumTest::AtLeast(1 - bound), true),
            SumTest::Exactly(bound) => (SumTest::Exactly(-bound), false),
            SumTest::Modulo { remainder, modulus } => {
                (SumTest::Modulo { remainder: (-remainder).rem_euclid(modulus), modulus }, false)
            }
        }
    }

    /// A positive common factor of `terms` that can be taken out, and the test on what is left.
    /// That is `None` if no multiple of the factor passes.
    pub(crate) fn divided(self, terms: impl Iterator<Item = i64>) -> (i64, Option<Self>) {
        let start = if let SumTest::Modulo { modulus, .. } = self { modulus } else { 0 };
        let factor = terms.fold(start, |factor, term| factor.gcd(&term)).max(1);
        let exactly = |number: i64| (number % factor == 0).then_some(number / factor);
        let test = match self {
            SumTest::AtLeast(bound) => Some(SumTest::AtLeast(Integer::div_ceil(&bound, &factor))),
            SumTest::Exactly(bound) => exactly(bound).map(SumTest::Exactly),
            SumTest::Modulo { remainder, modulus } => exactly(remainder)
                .map(|remainder| SumTest::Modulo { remainder, modulus: modulus / factor }),
        };
        (factor, test)
    }

    /// As a test on a count, if its numbers fit.
    pub(crate) fn on_count(self) -> Option<Test> {
        let small = |number: i64| u32::try_from(number).ok().filter(|&number| number < u32::MAX);
        Some(match self {
            SumTest::AtLeast(bound) => Test::AtLeast(small(bound.max(0))?),
            SumTest::Exactly(bound) => Test::Exactly(small(bound)?),
            SumTest::Modulo { remainder, modulus } => {
                Test::Modulo { remainder: small(remainder)?, modulus: small(modulus)? }
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn residues_and_reductions_keep_the_verdict() {
        let moduli = (1..5).flat_map(|modulus| {
            (0..modulus).map(move |remainder| Test::Modulo { remainder, modulus })
        });
        for test in (0..5).flat_map(|n| [Test::AtLeast(n), Test::Exactly(n)]).chain(moduli) {
            for (known, open) in itertools::iproduct!(0..8, 0..8) {
                for more in 0..=open {
                    let verdict = match test.after(known, open) {
                        Residue::Decided(verdict) => verdict,
                        Residue::Open(rest) => rest.admits(more),
                    };
                    assert_eq!(
                        verdict,
                        test.admits(known + more),
                        "{test:?} {known} {open} {more}"
                    );
                    assert_eq!(verdict, test.admits(u64::from(test.reduce(known)) + more));
                }
            }
        }
    }
}
