//! What a counter has to decide, and the codes in which it counts.

use crate::base::Test;

/// A Boolean combination of tallies. Its counts are the digits of one mixed-radix *code*. For "exactly
/// two of these and none of those", which tell 4 and 2 counts apart, the code is these + 4·those.
#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub(crate) test: Test,
    pub(crate) negated: bool,
    /// The value of one count in the code; 0 if only `nested` verdicts are counted.
    pub(crate) unit: u32,
    pub(crate) nested: Vec<Verdict>,
}

impl Verdict {
    pub(crate) fn of(&self, code: u32) -> bool {
        let own =
            code.checked_div(self.unit).map_or(0, |units| u64::from(units) % self.test.range());
        let nested = self.nested.iter().filter(|verdict| verdict.of(code)).count();
        self.test.admits(own + nested as u64) != self.negated
    }

    fn digits(&self, digits: &mut Digits) {
        if self.unit > 0 {
            digits.0.push((self.unit, self.test));
        }
        self.nested.iter().for_each(|verdict| verdict.digits(digits));
    }

    pub(crate) fn write_key(&self, key: &mut impl Extend<u32>) {
        key.extend(self.test.words());
        key.extend([u32::from(self.negated), self.unit, self.nested.len() as u32]);
        self.nested.iter().for_each(|verdict| verdict.write_key(key));
    }
}

/// The unit and the test of each count in a code.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Digits(Vec<(u32, Test)>);

impl Digits {
    pub(crate) fn of(verdict: &Verdict) -> Self {
        let mut digits = Digits::default();
        verdict.digits(&mut digits);
        digits
    }

    pub(crate) fn code_count(&self) -> usize {
        self.0.iter().map(|(_, test)| test.range() as usize).product()
    }

    /// Whether there is one count, which stops at a bound.
    pub(crate) fn is_threshold(&self) -> bool {
        matches!(self.0[..], [(_, Test::AtLeast(_))])
    }

    pub(crate) fn add(&self, a: u32, b: u32) -> u32 {
        let digit = |&(unit, test): &(u32, Test)| {
            let count = |code: u32| u64::from(code / unit) % test.range();
            unit * test.reduce(count(a) + count(b))
        };
        self.0.iter().map(digit).sum()
    }
}
